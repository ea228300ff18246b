//! Copying cells between circuits: instances, edits, and the removal of unused logic.

use std::collections::BTreeMap;

use super::builder::Slot;
use super::graph::Node;
use super::{Builder, Cell, Direction, Net, Netlist, Port};

impl Builder {
    /// A builder that holds `netlist`, with its nets under the same numbers.
    pub(crate) fn from_netlist(netlist: &Netlist) -> Self {
        let slot = |node: &Node| Slot { cell: Some(node.cell.clone()), name: node.name.clone() };
        let slots = netlist.graph.node_weights().map(slot).collect();
        Self { outline: netlist.outline.clone(), slots, fault: None }
    }

    /// Copies `inner` in, with `prefix` before its names, and returns its outputs by name.
    /// `connect` gives the nets for each of its inputs and clocks.
    pub(crate) fn instantiate(
        &mut self,
        inner: &Netlist,
        prefix: &str,
        connect: impl FnMut(&Port) -> Vec<Net>,
    ) -> BTreeMap<String, Vec<Net>> {
        let copies = self.copy_in(inner, prefix, connect);
        let bus = |port: &Port| port.nets.iter().map(|net| copies[net.index()]).collect();
        inner.outputs().map(|port| (port.name.clone(), bus(port))).collect()
    }

    /// Like [`instantiate`](Self::instantiate), but returns the copy of every net.
    pub(crate) fn copy_in(
        &mut self,
        inner: &Netlist,
        prefix: &str,
        mut connect: impl FnMut(&Port) -> Vec<Net>,
    ) -> Vec<Net> {
        let mut copies = vec![None; inner.net_count()];
        for port in inner.ports().iter().filter(|port| port.direction == Direction::Input) {
            let outer = connect(port);
            assert_eq!(outer.len(), port.width(), "the connection to {}", port.name);
            port.nets.iter().zip(outer).for_each(|(net, outer)| copies[net.index()] = Some(outer));
        }
        let copies: Vec<Net> = (inner.nets().zip(copies))
            .map(|(net, connected)| {
                let name = inner.net_name(net).map(|name| format!("{prefix}{name}"));
                connected.unwrap_or_else(|| self.push(None, name.as_deref()))
            })
            .collect();
        let copy = |net: Net| copies[net.index()];
        for net in inner.nets().filter(|&net| *inner.cell(net) != Cell::Input) {
            self.drive(copy(net), inner.cell(net).rewired(copy));
            if let Some(attribute) = inner.attribute(net) {
                self.set_attribute(copy(net), attribute);
            }
        }
        for memory in inner.memories() {
            self.add_memory(memory.rewired(copy));
        }
        for property in inner.properties() {
            self.add_property(property.rewired(copy));
        }
        copies
    }

    /// Drops the cells that no port depends on. It renumbers the nets, so it comes last.
    pub(crate) fn sweep(&mut self) {
        self.retain(&self.live_nets());
    }

    /// By net, whether a port, a memory or a property depends on it.
    pub(crate) fn live_nets(&self) -> Vec<bool> {
        let mut live = vec![false; self.slots.len()];
        let mut pending: Vec<Net> =
            self.outline.ports.iter().flat_map(|p| p.nets.clone()).collect();
        for memory in &self.outline.memories {
            pending.extend(memory.operands().chain(memory.outputs()));
        }
        pending.extend(
            self.outline.properties.iter().flat_map(|it| it.clock.into_iter().chain([it.holds])),
        );
        while let Some(net) = pending.pop() {
            if !std::mem::replace(&mut live[net.index()], true) {
                pending.extend(self.cell(net).into_iter().flat_map(Cell::operands));
                if let Some(Cell::FlipFlop(flip_flop)) = self.cell(net) {
                    pending.push(flip_flop.clock);
                }
            }
        }
        live
    }

    /// Keeps the nets that are `live`, which must read no others, and renumbers them.
    pub(crate) fn retain(&mut self, live: &[bool]) {
        let mut kept = 0;
        let mut place = |&live: &bool| {
            kept += usize::from(live);
            Net::at(kept.saturating_sub(1))
        };
        let places: Vec<Net> = live.iter().map(&mut place).collect();
        let moved = |net: Net| places[net.index()];
        self.slots = (std::mem::take(&mut self.slots).into_iter().zip(live))
            .filter(|(_, live)| **live)
            .map(|(slot, _)| Slot { cell: slot.cell.map(|cell| cell.rewired(moved)), ..slot })
            .collect();
        let outline = &mut self.outline;
        outline.ports.iter_mut().flat_map(|port| &mut port.nets).for_each(|net| *net = moved(*net));
        outline.memories.iter_mut().for_each(|memory| *memory = memory.rewired(moved));
        outline.properties.iter_mut().for_each(|property| *property = property.rewired(moved));
        outline.attributes = (outline.attributes.iter())
            .filter(|(net, _)| live[net.index()])
            .map(|(&net, &attribute)| (moved(net), attribute))
            .collect();
    }
}

#[cfg(test)]
impl Netlist {
    /// The same circuit with another driver on `net`: a planted fault.
    pub(crate) fn with_cell(&self, net: Net, cell: impl Into<Cell>) -> crate::Result<Netlist> {
        let mut builder = Builder::from_netlist(self);
        builder.slots[net.index()].cell = Some(cell.into());
        builder.finish()
    }

    /// The net of this name.
    pub(crate) fn find(&self, name: &str) -> Net {
        let found = self.nets().find(|&net| self.net_name(net) == Some(name));
        found.unwrap_or_else(|| panic!("no net is named {name}"))
    }
}
