//! The view of a module that the Verilog and VHDL templates share.

use askama::Template;

use super::header::Header;
use super::interface::Interface;
use super::processes::{Process, processes};
use super::signals::{Assignment, Place, Role, Signal, Signals};
use super::syntax::{Syntax, tidy};
use super::{Hdl, Language, Style};
use crate::error::Result;
use crate::netlist::{Attribute, Cell, GateKind, Memory, Net, Netlist};

/// So that no tool meets a list of a million names.
const NAMES_IN_A_DECLARATION: usize = 32;

struct Module<'a> {
    header: Header,
    interface: Interface<'a>,
    declarations: Vec<Declaration>,
    memories: Vec<MemoryView>,
    logic: Vec<Statement>,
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
    power_up: Option<String>,
}

struct Statement {
    assignment: Assignment,
    /// In Verilog's gate style, the primitive. The value is then its list of inputs.
    primitive: Option<GateKind>,
}

struct MemoryView {
    name: String,
    type_name: String,
    word_shape: String,
    last: usize,
    write_clock: String,
    write_condition: String,
    write_address: String,
    write_data: String,
    read_clock: String,
    read_address: String,
    read_data: String,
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
    let m = &Module::new(netlist, options)?;
    Ok(tidy(&match options.language {
        Language::Vhdl => Vhdl { m }.render()?,
        language => Verilog { m, system: language == Language::SystemVerilog }.render()?,
    }))
}

impl<'a> Module<'a> {
    fn new(netlist: &'a Netlist, options: &Hdl) -> Result<Self> {
        let interface = Interface::new(netlist, options)?;
        let mut signals =
            Signals::new(netlist, &interface, Syntax(options.language), options.style);
        let mut header = Header::default();
        header.paragraph(&interface.module);
        netlist.notes().iter().for_each(|note| header.paragraph(note));
        header.ports(&interface);
        header.origin(options);

        let statement = |net: Net| define(netlist, &signals, net, options.style);
        let is_wire = |&net: &Net| {
            signals.place(net).is_some_and(|place| signals.all[place.signal].role == Role::Wire)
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
        let memories = netlist.memories().iter();
        let memories =
            memories.map(|memory| memory_view(memory, &mut signals, &mut logic)).collect();

        let unread = netlist.nets().filter(|&net| signals.is_unread(net));
        let unread: Vec<String> = unread.map(|net| signals.read(net).text).collect();
        let unused = (!unread.is_empty()).then(|| Assignment {
            target: signals.names.take("unused", "nets"),
            value: unread.join(", "),
        });
        let (declarations, processes) = (declarations(&signals), processes(netlist, &signals));
        Ok(Self { header, interface, declarations, memories, logic, processes, outputs, unused })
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
        let Signal { range, role, attribute, power_up, .. } = &list[0];
        Declaration {
            names: list.iter().map(|signal| signal.name.as_str()).collect::<Vec<_>>().join(", "),
            shape: signals.syntax.shape(*range),
            is_register: *role == Role::Register,
            keep: *attribute == Some(Attribute::Keep),
            synchroniser: *attribute == Some(Attribute::Synchroniser),
            power_up: power_up.as_ref().map(|word| signals.syntax.literal(word, range.is_some())),
        }
    };
    inner
        .chunk_by(|a, b| {
            is_plain(a) && is_plain(b) && (a.role, a.attribute) == (b.role, b.attribute)
        })
        .flat_map(|alike| alike.chunks(NAMES_IN_A_DECLARATION))
        .map(declare)
        .collect()
}

fn memory_view(memory: &Memory, signals: &mut Signals, logic: &mut Vec<Statement>) -> MemoryView {
    let mut vector = |part: &str, nets: &[Net]| {
        let signal =
            signals.declare(&format!("{}_{part}", memory.name), Role::Wire, Some(nets.len()));
        let moves: Vec<_> =
            nets.iter().enumerate().map(|(bit, &n)| (Place { signal, bit }, n)).collect();
        match signals.copy(&moves).as_slice() {
            // A whole vector needs no second name.
            [whole] if whole.target == signals.all[signal].name => {
                signals.all.pop();
                whole.value.clone()
            }
            _ => {
                logic.extend(signals.copy(&moves).into_iter().map(Statement::from));
                signals.all[signal].name.clone()
            }
        }
    };
    let write_address = vector("write_address", &memory.write_address);
    let write_data = vector("write_data", &memory.write_data);
    let read_address = vector("read_address", &memory.read_address);
    let register = signals.place(memory.read_data[0]).expect("a register has a place").signal;
    MemoryView {
        name: signals.names.take(&memory.name, "ram"),
        type_name: signals.names.take(&format!("{}_type", memory.name), "t"),
        word_shape: signals.syntax.shape(signals.all[register].range),
        last: memory.depth - 1,
        write_clock: signals.read(memory.write_clock).text,
        write_condition: signals.syntax.condition(&signals.read(memory.write_enable), true),
        write_address,
        write_data,
        read_clock: signals.read(memory.read_clock).text,
        read_address,
        read_data: signals.all[register].name.clone(),
    }
}
