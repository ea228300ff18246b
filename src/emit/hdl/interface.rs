//! A module's name and ports, as its body, its testbench and its constraints all see them.

use super::names::Names;
use super::syntax::Syntax;
use super::{Hdl, Language};
use crate::error::{Error, Result};
use crate::netlist::{Direction, Netlist, Port, Range};
use crate::text::quoted;

/// Names that the VHDL declares or relies on when it has attributes.
const VHDL_ATTRIBUTE_NAMES: &str =
    "string boolean true keep async_reg syn_preserve altera_attribute";

pub(super) struct PortView<'a> {
    pub port: &'a Port,
    pub name: String,
    pub range: Option<Range>,
    pub is_input: bool,
    /// `[7:0]` or `std_logic_vector(7 downto 0)`.
    pub shape: String,
}

pub(super) struct Interface<'a> {
    pub module: String,
    pub ports: Vec<PortView<'a>>,
    /// The module's scope, with its own name and its ports taken.
    pub names: Names,
}

impl<'a> Interface<'a> {
    pub fn new(netlist: &'a Netlist, options: &Hdl) -> Result<Self> {
        let language = options.language;
        let mut names = Names::new(language);
        if language == Language::Vhdl && netlist.nets().any(|net| netlist.attribute(net).is_some())
        {
            VHDL_ATTRIBUTE_NAMES.split(' ').for_each(|name| _ = names.take_exactly(name));
        }
        // Legal names go first, so that none loses its place to a renamed one.
        let kept: Vec<bool> = netlist.ports().iter().map(|p| names.take_exactly(&p.name)).collect();
        let module = match &options.name {
            None => names.take(netlist.name(), "top"),
            Some(name) if names.take_exactly(name) => name.clone(),
            Some(name) => {
                let why = names.fault(name).unwrap_or("a port or an attribute has that name");
                let (name, language) = (quoted(name), language.title());
                return Err(Error::invalid(format!(
                    "{name} cannot name a module in {language}: {why}"
                )));
            }
        };
        let view = |(port, kept): (&'a Port, bool)| {
            let is_input = port.direction == Direction::Input;
            let suffix = if is_input { "i" } else { "o" };
            let name = if kept { port.name.clone() } else { names.take(&port.name, suffix) };
            // A VHDL vector has no negative indices.
            let range = port.range.map(|range| match range.msb.min(range.lsb) {
                ..0 if language == Language::Vhdl => Range::down_from(port.width()),
                _ => range,
            });
            PortView { port, name, range, is_input, shape: Syntax(language).shape(range) }
        };
        let ports = netlist.ports().iter().zip(kept).map(view).collect();
        Ok(Self { module, ports, names })
    }

    /// The same names, for a netlist that has the same ports on other nets.
    pub fn for_netlist(mut self, netlist: &'a Netlist) -> Self {
        self.ports.iter_mut().zip(netlist.ports()).for_each(|(view, port)| view.port = port);
        self
    }

    /// The lengths of the longest port name and the longest shape, for lining up columns.
    pub fn columns(&self) -> (usize, usize) {
        const WIDEST_COLUMN: usize = 32;
        let widest = |length: fn(&PortView) -> usize| {
            self.ports.iter().map(length).max().unwrap_or(0).min(WIDEST_COLUMN)
        };
        (widest(|port| port.name.len()), widest(|port| port.shape.len()))
    }
}
