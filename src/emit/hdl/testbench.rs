//! Self-checking testbenches that play a [`Script`], one line for each cycle.

use askama::Template;

use super::header::Header;
use super::interface::Interface;
use super::names::Names;
use super::syntax::{Syntax, tidy};
use super::{Hdl, Language};
use crate::error::Result;
use crate::netlist::{Edge, Netlist};
use crate::spec::script::{Row, Script};
use crate::word::Word;

/// Every name that the templates declare or rely on.
const OWN_NAMES: &str = "apply tick cycle errors dut want care image bits text filled at message line \
    write writeline output natural integer string character ns error failure";

/// A signal of the bench, joined to a port.
pub(super) struct Pin {
    pub port: String,
    pub signal: String,
    pub shape: String,
    pub is_bus: bool,
    pub is_input: bool,
    pub is_clock: bool,
    /// For an input, the argument of `apply` that sets it. For an output, the task that checks it.
    pub helper: String,
}

/// What every kind of bench has.
pub(super) struct Fixture {
    pub header: Header,
    pub module: String,
    pub pins: Vec<Pin>,
    /// Verilog takes a clock's first 0 for a falling edge, so the clocks then start unknown.
    pub has_falling_edges: bool,
}

impl Fixture {
    pub fn new(netlist: &Netlist, options: &Hdl, about: &str) -> Result<Self> {
        let Interface { module, ports, .. } = Interface::new(netlist, options)?;
        let mut names = Names::new(options.language);
        OWN_NAMES.split_whitespace().for_each(|name| _ = names.take_exactly(name));
        names.take_exactly(&format!("{module}_tb"));
        let signals: Vec<String> = ports.iter().map(|view| names.take(&view.name, "s")).collect();
        let pin = |(view, signal): (super::interface::PortView, String)| Pin {
            helper: match view.is_input {
                true => names.take(&format!("{signal}_value"), "v"),
                false => names.take(&format!("expect_{signal}"), "t"),
            },
            is_bus: view.range.is_some(),
            is_input: view.is_input,
            is_clock: netlist.is_clock(view.port),
            port: view.name,
            shape: view.shape,
            signal,
        };
        let pins = ports.into_iter().zip(signals).map(pin).collect();
        let mut header = Header::default();
        header.paragraph(&format!("{module}_tb"));
        header.paragraph(&format!(
            "Self-checking testbench for {module}. {about} It prints PASS, or ends with an error."
        ));
        header.origin(options);
        let has_falling_edges = netlist.flip_flops().any(|(_, cell)| cell.edge == Edge::Falling);
        Ok(Self { header, module, pins, has_falling_edges })
    }

    pub fn inputs(&self) -> Vec<&Pin> {
        self.pins.iter().filter(|pin| pin.is_input && !pin.is_clock).collect()
    }

    pub fn outputs(&self) -> Vec<&Pin> {
        self.pins.iter().filter(|pin| !pin.is_input).collect()
    }

    pub fn clocks(&self) -> Vec<&Pin> {
        self.pins.iter().filter(|pin| pin.is_clock).collect()
    }
}

struct Bench<'a> {
    f: Fixture,
    /// Whether any expected word has "don't care" bits beside bits that count.
    masked: bool,
    cycles: Vec<Cycle<'a>>,
}

struct Cycle<'a> {
    remark: Option<&'a str>,
    inputs: String,
    /// A task, and its arguments.
    checks: Vec<(String, String)>,
    clocked: bool,
}

#[derive(Template)]
#[template(path = "hdl/testbench.v", escape = "none")]
struct Verilog<'a> {
    b: &'a Bench<'a>,
    f: &'a Fixture,
    system: bool,
}

#[derive(Template)]
#[template(path = "hdl/testbench.vhd", escape = "none")]
struct Vhdl<'a> {
    b: &'a Bench<'a>,
    f: &'a Fixture,
}

pub(super) fn render(netlist: &Netlist, script: &Script, options: &Hdl) -> Result<String> {
    let f = Fixture::new(netlist, options, &script.about)?;
    let syntax = Syntax(options.language);
    let mut expected = script.rows.iter().flat_map(|row| row.expected.iter().flatten());
    let masked = expected.any(|expected| expected.care != Word::ones(expected.care.width()));
    let (inputs, outputs) = (f.inputs(), f.outputs());
    let cycle = |row: &Row| {
        let values = inputs.iter().zip(&row.inputs).map(|(pin, w)| syntax.literal(w, pin.is_bus));
        let checks = outputs.iter().zip(&row.expected).filter_map(|(pin, expected)| {
            let expected = expected.as_ref()?;
            let mut arguments = syntax.literal(&expected.value, pin.is_bus);
            if masked {
                arguments = format!("{arguments}, {}", syntax.literal(&expected.care, pin.is_bus));
            }
            Some((pin.helper.clone(), arguments))
        });
        let inputs = values.collect::<Vec<_>>().join(", ");
        Cycle { remark: row.remark, inputs, checks: checks.collect(), clocked: row.clocked }
    };
    let cycles = script.rows.iter().map(cycle).collect();
    let b = &Bench { f, masked, cycles };
    Ok(tidy(&match options.language {
        Language::Vhdl => Vhdl { b, f: &b.f }.render()?,
        language => Verilog { b, f: &b.f, system: language == Language::SystemVerilog }.render()?,
    }))
}
