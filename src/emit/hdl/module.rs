//! The view of a module that the Verilog and VHDL templates share.

use std::collections::BTreeSet;

use askama::Template;

use super::async_controls::{self, AsyncControls};
use super::header::Header;
use super::interface::Interface;
use super::marks::Mark;
use super::memories::MemoryView;
use super::processes::{Process, processes};
use super::signals::{Assignment, Place, Role, Signal, Signals};
use super::syntax::{Syntax, tidy};
use super::{Hdl, Language, Style};
use crate::error::Result;
use crate::netlist::{Cell, GateKind, Net, Netlist};

/// So that no tool meets a list of a million names.
const NAMES_IN_A_DECLARATION: usize = 32;

struct Module<'a> {
    header: Header,
    interface: Interface<'a>,
    declarations: Vec<Declaration>,
    memories: Vec<MemoryView>,
    logic: Vec<Statement>,
    controls: ControlProcess,
    processes: Vec<Process>,
    outputs: Vec<Statement>,
    /// What nothing reads. Verilog lint accepts it once it feeds a net named `unused`.
    unused: Option<Assignment>,
}

/// One or more signals of the same kind.
struct Declaration {
    names: String,
    shape: String,
    is_register: bool,
    keep: bool,
    synchroniser: bool,
    first_stage: bool,
    power_up: Option<String>,
}

struct Statement {
    assignment: Assignment,
    /// In Verilog's gate style, the primitive. The value is then its list of inputs.
    primitive: Option<GateKind>,
}

/// The one process that works out asynchronous controls.
struct ControlProcess {
    /// What it reads from outside.
    sources: String,
    /// Lists of the names that are its own.
    variables: Vec<String>,
    /// Each after those that it reads.
    steps: Vec<Assignment>,
    results: Vec<Assignment>,
}

#[derive(Template)]
#[template(path = "hdl/module.v", escape = "none")]
struct Verilog<'a> {
    m: &'a Module<'a>,
    system: bool,
}

#[derive(Template)]
#[template(path = "hdl/module.vhd", escape = "none")]
struct Vhdl<'a> {
    m: &'a Module<'a>,
}

pub(super) fn render(netlist: &Netlist, options: &Hdl) -> Result<String> {
    // The ports are named as the testbench names them, from the whole netlist.
    let interface = Interface::new(netlist, options)?;
    let hardware = netlist.without_properties();
    let hardware = async_controls::with_standing_resets_applied(&hardware);
    let (netlist, controls) = async_controls::gather(&hardware);
    let m = &Module::new(&netlist, &controls, interface.for_netlist(&netlist), options);
    Ok(tidy(&match options.language {
        Language::Vhdl => Vhdl { m }.render()?,
        language => Verilog { m, system: language == Language::SystemVerilog }.render()?,
    }))
}

impl<'a> Module<'a> {
    fn new(
        netlist: &'a Netlist,
        controls: &AsyncControls,
        interface: Interface<'a>,
        options: &Hdl,
    ) -> Self {
        let mut signals =
            Signals::new(netlist, &interface, Syntax(options.language), options.style);
        let controls = ControlProcess::new(netlist, controls, &mut signals);
        let mut header = Header::default();
        header.paragraph(&interface.module);
        netlist.notes().iter().for_each(|note| header.paragraph(note));
        header.ports(&interface);
        header.origin(options);

        let statement = |net: Net| define(netlist, &signals, net, options.style);
        let is_wire = |&net: &Net| {
            signals.place(net).is_some_and(|place| signals.all[place.signal].role == Role::Wire)
                && !matches!(netlist.cell(net), Cell::MemoryLookup(_))
        };
        let mut logic: Vec<Statement> = netlist.nets().filter(is_wire).map(statement).collect();
        let mut outputs = Vec::new();
        for (signal, view) in interface.ports.iter().enumerate().filter(|(_, view)| !view.is_input)
        {
            let bits = view.port.nets.iter().enumerate();
            let moves: Vec<_> = bits.map(|(bit, &net)| (Place { signal, bit }, net)).collect();
            let drives = |&(place, net): &(Place, Net)| signals.place(net) == Some(place);
            for run in moves.chunk_by(|a, b| drives(a) == drives(b)) {
                match drives(&run[0]) {
                    true => outputs.extend(run.iter().map(|&(_, net)| statement(net))),
                    false => outputs.extend(signals.copy(run).into_iter().map(Statement::from)),
                }
            }
        }
        let mut buses = Vec::new();
        let view = |memory| MemoryView::new(netlist, memory, &mut signals, &mut buses);
        let memories: Vec<MemoryView> = netlist.memories().iter().map(view).collect();
        logic.extend(buses.into_iter().map(Statement::from));

        let unread = netlist.nets().filter(|&net| signals.is_unread(net));
        let mut unread: Vec<String> = unread.map(|net| signals.read(net).text).collect();
        let write_only = memories.iter().filter(|memory| memory.is_unread());
        unread.extend(write_only.map(|memory| signals.syntax.index(&memory.name, 0)));
        let unused = (!unread.is_empty()).then(|| Assignment {
            target: signals.names.take("unused", "nets"),
            value: unread.join(", "),
        });
        let (declarations, processes) = (declarations(&signals), processes(netlist, &signals));
        Self {
            header,
            interface,
            declarations,
            memories,
            logic,
            controls,
            processes,
            outputs,
            unused,
        }
    }

    fn has_keep(&self) -> bool {
        self.declarations.iter().any(|declaration| declaration.keep)
    }

    fn has_synchroniser(&self) -> bool {
        self.declarations.iter().any(|declaration| declaration.synchroniser)
    }
}

impl From<Assignment> for Statement {
    fn from(assignment: Assignment) -> Self {
        Self { assignment, primitive: None }
    }
}

fn define(netlist: &Netlist, signals: &Signals, net: Net, style: Style) -> Statement {
    let target = signals.read(net).text;
    match netlist.cell(net) {
        Cell::Gate(gate)
            if style == Style::Gates
                && !signals.syntax.is_vhdl()
                && gate.kind() != GateKind::Mux =>
        {
            let inputs: Vec<_> = gate.inputs().iter().map(|&net| signals.read(net).text).collect();
            let assignment = Assignment { target, value: inputs.join(", ") };
            let lone = if gate.kind().inverts() { GateKind::Not } else { GateKind::Buf };
            Statement {
                assignment,
                primitive: Some(if inputs.len() == 1 { lone } else { gate.kind() }),
            }
        }
        _ => Assignment { target, value: signals.define(net).text }.into(),
    }
}

fn declarations(signals: &Signals) -> Vec<Declaration> {
    let inner = &signals.all[signals.all.partition_point(|signal| signal.role == Role::Port)..];
    let is_plain = |signal: &Signal| signal.range.is_none() && signal.power_up.is_none();
    let declare = |list: &[Signal]| {
        let Signal { range, role, mark, power_up, .. } = &list[0];
        Declaration {
            names: list.iter().map(|signal| signal.name.as_str()).collect::<Vec<_>>().join(", "),
            shape: signals.syntax.shape(*range),
            is_register: *role != Role::Wire,
            keep: *mark == Some(Mark::Keep),
            synchroniser: matches!(mark, Some(Mark::FirstStage | Mark::LaterStage)),
            first_stage: *mark == Some(Mark::FirstStage),
            power_up: power_up.as_ref().map(|word| signals.syntax.literal(word, range.is_some())),
        }
    };
    inner
        .chunk_by(|a, b| is_plain(a) && is_plain(b) && (a.role, a.mark) == (b.role, b.mark))
        .filter(|alike| alike[0].role != Role::Variable)
        .flat_map(|alike| alike.chunks(NAMES_IN_A_DECLARATION))
        .map(declare)
        .collect()
}

impl ControlProcess {
    /// Gives the process's signals their roles.
    fn new(netlist: &Netlist, nets: &AsyncControls, signals: &mut Signals) -> Self {
        let (mut sources, mut steps, mut results) = (BTreeSet::new(), Vec::new(), Vec::new());
        let is_inside = |net: &Net| nets.steps.contains(net) || nets.results.contains(net);
        let mut own: Vec<Net> = netlist.order().iter().copied().filter(is_inside).collect();
        own.sort_by_key(|net| nets.results.contains(net).then_some(*net));
        for net in own {
            let outside = netlist.cell(net).operands().filter(|net| !is_inside(net));
            sources.extend(outside.filter_map(|net| signals.place(net)).map(|it| it.signal));
            let Some(place) = signals.place(net) else { continue };
            let (role, list) = match nets.results.contains(&net) {
                true => (Role::Control, &mut results),
                false => (Role::Variable, &mut steps),
            };
            signals.all[place.signal].role = role;
            list.push(Assignment { target: signals.text(place), value: signals.define(net).text });
        }
        let sources: Vec<&str> = sources.iter().map(|&at| signals.all[at].name.as_str()).collect();
        let variables: Vec<&str> = steps.iter().map(|step| step.target.as_str()).collect();
        let variables = variables.chunks(NAMES_IN_A_DECLARATION).map(|it| it.join(", ")).collect();
        Self { sources: sources.join(", "), variables, steps, results }
    }
}
