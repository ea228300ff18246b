//! A netlist for the page's evaluator, `templates/lesson/scripts/circuit.js`.

use serde::Serialize;

use crate::netlist::{Cell, Control, Edge, Net, Netlist, Port};

#[derive(Serialize)]
pub(super) struct Export {
    clocks: Vec<Bus>,
    inputs: Vec<Bus>,
    outputs: Vec<Bus>,
    /// Each after those that it reads.
    gates: Vec<Gate>,
    flip_flops: Vec<FlipFlop>,
}

#[derive(Serialize)]
struct Bus {
    name: String,
    nets: Vec<usize>,
}

#[derive(Serialize)]
struct Gate {
    net: usize,
    kind: &'static str,
    inputs: Vec<usize>,
}

/// A net, and the level at which it acts.
type Condition = (usize, u8);

#[derive(Serialize)]
struct FlipFlop {
    name: String,
    net: usize,
    clock: usize,
    data: usize,
    enable: Option<Condition>,
    /// In order of priority, each with the value that it forces.
    resets: Vec<(Condition, u8)>,
    start: u8,
}

impl Export {
    /// The page knows only what the lesson's circuits use: rising edges and synchronous resets.
    pub fn of(netlist: &Netlist) -> Self {
        assert!(netlist.memories().is_empty());
        let indices = |nets: &[Net]| nets.iter().map(|net| net.index()).collect();
        let bus = |port: &Port| Bus { name: port.name.clone(), nets: indices(&port.nets) };
        let condition = |control: Control| (control.net.index(), control.level.into());
        let gate = |&net: &Net| {
            let (kind, inputs) = match netlist.cell(net) {
                Cell::Gate(gate) => (gate.kind().name(), indices(gate.inputs())),
                Cell::Const(true) => ("one", Vec::new()),
                Cell::Const(false) | Cell::Undefined => ("zero", Vec::new()),
                Cell::Input | Cell::FlipFlop(_) => return None,
                Cell::MemoryRead | Cell::MemoryLookup(_) => unreachable!("it has no memory"),
            };
            Some(Gate { net: net.index(), kind, inputs })
        };
        let flip_flops = netlist.flip_flops().map(|(net, cell)| {
            assert!(cell.edge == Edge::Rising && cell.async_resets().next().is_none());
            FlipFlop {
                name: netlist.label(net),
                net: net.index(),
                clock: cell.clock.index(),
                data: cell.data.index(),
                enable: cell.enable.map(condition),
                resets: cell
                    .resets
                    .iter()
                    .map(|it| (condition(it.control), it.value.into()))
                    .collect(),
                start: cell.start_value().into(),
            }
        });
        Self {
            clocks: netlist.clocks().map(bus).collect(),
            inputs: netlist.inputs().map(bus).collect(),
            outputs: netlist.outputs().map(bus).collect(),
            gates: netlist.order().iter().filter_map(gate).collect(),
            flip_flops: flip_flops.collect(),
        }
    }
}
