//! What to emit.

use super::two_clock_testbench;
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::Netlist;
use crate::spec::script;

/// A hardware description language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Verilog-2001.
    Verilog,
    /// SystemVerilog.
    SystemVerilog,
    /// VHDL that is legal as both -93 and -2008.
    Vhdl,
}

impl Language {
    pub(crate) const ALL: [Self; 3] = [Self::Verilog, Self::SystemVerilog, Self::Vhdl];

    /// The usual ending of a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Verilog => "v",
            Self::SystemVerilog => "sv",
            Self::Vhdl => "vhd",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Verilog => "Verilog",
            Self::SystemVerilog => "SystemVerilog",
            Self::Vhdl => "VHDL",
        }
    }
}

/// How the logic is written out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// One expression for each named net.
    #[default]
    Equations,
    /// One gate on each line, to read beside the schematic.
    Gates,
}

/// Writes HDL. The same netlist and options always give the same text.
///
/// ```
/// use graysmith::circuits::Encoder;
/// use graysmith::emit::{Hdl, Language};
///
/// let verilog = Hdl::new(Language::Verilog).name("to_gray").module(&Encoder::new(2).build()?)?;
/// assert!(verilog.contains("assign gray[0] = bin[1] ^ bin[0];"));
/// # Ok::<(), graysmith::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hdl {
    pub(crate) language: Language,
    pub(crate) style: Style,
    pub(crate) name: Option<String>,
    pub(crate) command: Option<String>,
}

impl Hdl {
    /// Equations in `language`, under the netlist's own name.
    pub fn new(language: Language) -> Self {
        Self { language, style: Style::default(), name: None, command: None }
    }

    /// Chooses the style.
    pub fn style(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Names the module. A name that is illegal in the language is refused, not changed.
    pub fn name(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }

    /// Records in the header the command that makes this file.
    pub fn command(self, command: &str) -> Self {
        Self { command: Some(command.to_owned()), ..self }
    }

    /// The name that the module gets, which is also the name to give its file.
    pub fn module_name(&self, netlist: &Netlist) -> Result<String> {
        Ok(super::interface::Interface::new(netlist, self)?.module)
    }

    /// The module, or the entity and its architecture.
    pub fn module(&self, netlist: &Netlist) -> Result<String> {
        super::module::render(netlist, self)
    }

    /// A self-checking testbench, `NAME_tb`, whose expected values do not come from the netlist.
    /// It prints PASS, or ends the simulation with an error.
    pub fn testbench(&self, circuit: &Circuit) -> Result<String> {
        self.testbench_of(&circuit.build()?, circuit)
    }

    /// [`testbench`](Self::testbench), for a netlist with the ports of `circuit`.
    pub(crate) fn testbench_of(&self, netlist: &Netlist, circuit: &Circuit) -> Result<String> {
        match circuit {
            Circuit::Fifo(fifo) => two_clock_testbench::for_fifo(netlist, fifo, self),
            Circuit::Synchroniser(sync) => {
                two_clock_testbench::for_synchroniser(netlist, sync, self)
            }
            _ => self.scripted_testbench(netlist, &script::for_circuit(circuit, netlist)),
        }
    }

    /// A testbench that plays `script`.
    pub(crate) fn scripted_testbench(
        &self,
        netlist: &Netlist,
        script: &script::Script,
    ) -> Result<String> {
        super::testbench::render(netlist, script, self)
    }
}
