//! The outputs that no role can read, as far as their names and widths alone tell. A reader need
//! not lower the logic behind those.

use super::names::{Fit, Role};
use super::{Binding, Kind, two_clock};
use crate::import::PortShape;
use crate::netlist::Direction;

impl Binding {
    pub fn spare_outputs(&self, ports: &[PortShape]) -> Vec<String> {
        let outputs = || ports.iter().filter(|port| port.direction == Direction::Output);
        let fits =
            |role: Role, port: &PortShape| role.fits(&port.name, port.width, Fit::Word).is_some();
        let word = match self.kind {
            Kind::Gray2bin => Role::Bin,
            _ => Role::Gray,
        };
        let is_word = |port: &PortShape| match self.kind {
            Kind::Fifo => two_clock::is_named_like_data(&port.name),
            Kind::Sync => port.name == "dst_count" || port.name == "dst_gray",
            _ => fits(word, port),
        };
        let could_play = |port: &PortShape| match self.kind {
            Kind::Fifo | Kind::Sync => two_clock::could_play_a_role(&port.name),
            Kind::Counter => [Role::Gray, Role::Bin, Role::Last].iter().any(|&it| fits(it, port)),
            _ => is_word(port),
        };
        let is_mapped = |port: &PortShape| {
            let stem = port.name.trim_end_matches(|c: char| !c.is_alphabetic());
            self.map.iter().any(|(_, ports)| ports.contains(stem))
        };
        // Unless the main word has its name, it may be any output.
        let suits = |port: &PortShape| {
            port.width > 1 && self.stated.width.is_none_or(|it| it == port.width)
        };
        let main_roles = [word.name(), "rd_data", "dst_count", "dst_gray"];
        let is_known =
            self.map.iter().any(|(role, port)| main_roles.contains(&&**role) && !port.is_empty())
                || outputs().any(|port| is_word(port) && suits(port));
        let spare = outputs().filter(|port| is_known && !could_play(port) && !is_mapped(port));
        spare.map(|port| port.name.clone()).collect()
    }
}
