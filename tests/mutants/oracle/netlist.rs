//! Gates and flip-flops, read from Yosys's JSON. Only what an output depends on is kept.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::pins::{INPUT_BITS, Place, place};
use crate::design::Design;

/// An index into `Netlist::nodes`.
pub type Net = usize;

#[derive(Clone, Copy)]
pub enum Node {
    Constant(bool),
    /// A bit of `Step::pins`.
    Input(usize),
    /// An `x`, or a net with no driver.
    Undefined,
    /// The output of this one of `Netlist::flops`.
    Flop(usize),
    /// Bit `a + 2b + 4c` of the table is the output. The inputs are earlier nodes.
    Gate {
        table: u8,
        inputs: [Net; 3],
    },
}

pub struct Flop {
    pub output: Net,
    pub data: Net,
    /// Which clock it has.
    pub side: usize,
    pub rising: bool,
    /// While this net is high, the flip-flop holds `reset_value`.
    pub reset: Net,
    pub reset_value: Net,
    pub power_up: Option<bool>,
}

pub struct Netlist {
    pub nodes: Vec<Node>,
    pub flops: Vec<Flop>,
    /// Each output bit's place in the fields, and its net.
    pub outputs: Vec<(usize, Net)>,
}

const LOW: Net = 0;
const NOT: u8 = 0b0101_0101;
const BUFFER: u8 = !NOT;
const AND: u8 = 0b1000_1000;
const OR: u8 = 0b1110_1110;
const XOR: u8 = 0b0110_0110;
const MUX: u8 = 0b1100_1010;

impl Netlist {
    /// Fails on a latch, a loop, a second driver or a clock that is not an input.
    pub fn read(design: &Design, module: &Value) -> Result<Self, String> {
        let nodes = [false, true].map(Node::Constant).into_iter();
        let nodes = nodes.chain((0..INPUT_BITS).map(Node::Input)).collect();
        let netlist = Self { nodes, flops: Vec::new(), outputs: Vec::new() };
        let mut reader = Reader {
            netlist,
            drivers: drivers(module)?,
            power_up: power_up_values(module),
            nets: HashMap::new(),
            entered: HashSet::new(),
            unconnected: Vec::new(),
        };
        let mut outputs = Vec::new();
        for port in &design.ports {
            for (offset, bit) in bits(&module["ports"][&port.name]["bits"]).iter().enumerate() {
                match place(design, &port.name) {
                    Place::Input(low) => {
                        let wire = bit.as_u64().ok_or("an input is driven")?;
                        reader.nets.insert(wire, 2 + low + offset);
                    }
                    Place::Output(low) => outputs.push((low + offset, bit)),
                }
            }
        }
        for (position, bit) in outputs {
            let net = reader.net(bit)?;
            reader.netlist.outputs.push((position, net));
        }
        while let Some((flop, cell, index)) = reader.unconnected.pop() {
            reader.connect_flop(flop, cell, index)?;
        }
        Ok(reader.netlist)
    }
}

fn bits(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// The cell that drives each wire, and which bit of its output that is.
fn drivers(module: &Value) -> Result<HashMap<u64, (&Value, usize)>, String> {
    let mut drivers = HashMap::new();
    for cell in module["cells"].as_object().unwrap().values() {
        let pins = &cell["connections"];
        let output = pins.get("Y").or(pins.get("Q")).ok_or(format!("a {}", cell["type"]))?;
        for (index, bit) in bits(output).iter().enumerate() {
            let is_first = bit.as_u64().is_some_and(|w| drivers.insert(w, (cell, index)).is_none());
            if !is_first {
                return Err("a net has two drivers".into());
            }
        }
    }
    Ok(drivers)
}

fn power_up_values(module: &Value) -> HashMap<u64, bool> {
    let mut values = HashMap::new();
    for net in module["netnames"].as_object().unwrap().values() {
        let digits = net["attributes"]["init"].as_str().unwrap_or_default().chars().rev();
        for (bit, digit) in bits(&net["bits"]).iter().zip(digits) {
            if let (Some(wire), '0' | '1') = (bit.as_u64(), digit) {
                values.insert(wire, digit == '1');
            }
        }
    }
    values
}

/// One bit of a cell's parameter.
fn parameter(cell: &Value, name: &str, index: usize) -> Value {
    let digit = cell["parameters"][name].as_str().unwrap().chars().nth_back(index).unwrap();
    digit.to_string().into()
}

struct Reader<'a> {
    netlist: Netlist,
    drivers: HashMap<u64, (&'a Value, usize)>,
    power_up: HashMap<u64, bool>,
    nets: HashMap<u64, Net>,
    /// The wires whose reading has begun. To meet one again before it has a net is a loop.
    entered: HashSet<u64>,
    /// The flip-flops whose inputs are still to be read, each with its cell and bit.
    unconnected: Vec<(usize, &'a Value, usize)>,
}

impl Reader<'_> {
    fn add(&mut self, node: Node) -> Net {
        self.netlist.nodes.push(node);
        self.netlist.nodes.len() - 1
    }

    fn gate(&mut self, table: u8, inputs: [Net; 3]) -> Net {
        self.add(Node::Gate { table, inputs })
    }

    fn net(&mut self, bit: &Value) -> Result<Net, String> {
        let Some(wire) = bit.as_u64() else {
            return Ok(bit.as_str().unwrap().parse().unwrap_or_else(|_| self.add(Node::Undefined)));
        };
        if let Some(&net) = self.nets.get(&wire) {
            return Ok(net);
        }
        if !self.entered.insert(wire) {
            return Err("a combinational loop".into());
        }
        let net = match self.drivers.get(&wire).copied() {
            None => self.add(Node::Undefined),
            Some((cell, index)) => match cell["type"].as_str().unwrap() {
                "$dff" | "$adff" | "$aldff" => {
                    self.unconnected.push((self.netlist.flops.len(), cell, index));
                    self.add_flop(self.power_up.get(&wire).copied())
                }
                "$shiftx" => self.select(cell, index)?,
                kind => self.simple_gate(kind, cell)?,
            },
        };
        self.nets.insert(wire, net);
        Ok(net)
    }

    fn simple_gate(&mut self, kind: &str, cell: &Value) -> Result<Net, String> {
        let table = match kind {
            "$_NOT_" => NOT,
            "$_AND_" => AND,
            "$_OR_" => OR,
            "$_XOR_" => XOR,
            "$_XNOR_" => !XOR,
            "$_MUX_" => MUX,
            _ => return Err(format!("a {kind}")),
        };
        let mut inputs = [LOW; 3];
        for (input, pin) in inputs.iter_mut().zip(["A", "B", "S"]) {
            if let Some(list) = cell["connections"].get(pin) {
                *input = self.net(&list[0])?;
            }
        }
        Ok(self.gate(table, inputs))
    }

    /// One bit of a variable part-select, which is undefined out of range.
    fn select(&mut self, cell: &Value, index: usize) -> Result<Net, String> {
        let pins = &cell["connections"];
        let is_signed = parameter(cell, "B_SIGNED", 0) == "1";
        let width = bits(&pins["B"]).len();
        let reach = 1_i128 << (width - usize::from(is_signed));
        let mut result = self.add(Node::Undefined);
        for (position, bit) in bits(&pins["A"]).iter().enumerate() {
            let amount = position as i128 - index as i128;
            if !(if is_signed { -reach } else { 0 }..reach).contains(&amount) {
                continue;
            }
            let mut chosen = self.gate(NOT, [LOW; 3]);
            for (place, digit) in bits(&pins["B"]).iter().enumerate() {
                let digit = self.net(digit)?;
                let wanted = if amount >> place & 1 == 1 { BUFFER } else { NOT };
                chosen = self.gate(wanted & 0b1100_1100, [digit, chosen, LOW]);
            }
            let value = self.net(bit)?;
            result = self.gate(MUX, [result, value, chosen]);
        }
        Ok(result)
    }

    fn add_flop(&mut self, power_up: Option<bool>) -> Net {
        let output = self.add(Node::Flop(self.netlist.flops.len()));
        self.netlist.flops.push(Flop {
            output,
            data: LOW,
            side: 0,
            rising: true,
            reset: LOW,
            reset_value: LOW,
            power_up,
        });
        output
    }

    fn connect_flop(&mut self, flop: usize, cell: &Value, index: usize) -> Result<(), String> {
        let pins = &cell["connections"];
        let is_high = |pin: &str| parameter(cell, &format!("{pin}_POLARITY"), 0) == "1";
        let clock = self.net(&pins["CLK"][0])?;
        let Node::Input(side @ (0 | 1)) = self.netlist.nodes[clock] else {
            return Err("a clock that is no input".into());
        };
        let data = self.net(&pins["D"][index])?;
        let (mut reset, mut reset_value) = (LOW, LOW);
        if let Some(pin) = ["ARST", "ALOAD"].into_iter().find(|pin| pins.get(pin).is_some()) {
            let level = self.net(&pins[pin][0])?;
            reset = self.gate(if is_high(pin) { BUFFER } else { NOT }, [level, LOW, LOW]);
            reset_value = match pins.get("AD") {
                Some(values) => self.net(&values[index])?,
                None => self.net(&parameter(cell, "ARST_VALUE", index))?,
            };
        }
        let flop = &mut self.netlist.flops[flop];
        *flop = Flop { data, side, rising: is_high("CLK"), reset, reset_value, ..*flop };
        Ok(())
    }
}
