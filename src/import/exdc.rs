//! BLIF's external don't-cares: a second network with names of its own, whose outputs say when those
//! of the first do not matter.

use std::collections::BTreeMap;

use super::draft::Draft;
use super::fault::{Fault, Parsed, Spot};
use super::named::NamedDraft;
use crate::netlist::{Cell, Direction, Gate, GateKind, Net};
use crate::text::quoted;

#[derive(Default)]
pub(super) struct DontCares<'a>(BTreeMap<&'a str, Net>);

impl<'a> DontCares<'a> {
    pub fn net(&mut self, name: &'a str, draft: &mut Draft) -> Parsed<Net> {
        match self.0.get(name) {
            Some(&net) => Ok(net),
            None => draft.wire(None, Spot::of(name)).inspect(|&net| _ = self.0.insert(name, net)),
        }
    }

    /// Joins what it reads to the model's nets, and makes each output or next state that it names
    /// an `x` while that is 1.
    pub fn apply(self, model: &mut NamedDraft<'a>) -> Parsed {
        let mut lenient = BTreeMap::new();
        for (name, own) in self.0 {
            let (net, spot) = (model.net(name)?, Spot::of(name));
            let draft = &mut model.draft;
            if draft.builder.cell(own).is_some() {
                let unknown = draft.add(Cell::Undefined, spot)?;
                lenient.insert(net, draft.gate(GateKind::Mux, &[own, net, unknown], spot)?);
            } else if draft.builder.cell(net).is_some() {
                draft.drive(own, Gate::new(GateKind::Buf, &[net]), spot)?;
            } else {
                return Err(Fault::at(name, format!("{} is no input of the model", quoted(name))));
            }
        }
        let b = &mut model.draft.builder;
        let loosen = |net: &mut Net| *net = lenient.get(net).copied().unwrap_or(*net);
        let outputs = b.ports_mut().iter_mut().filter(|port| port.direction == Direction::Output);
        outputs.flat_map(|port| &mut port.nets).for_each(loosen);
        for net in b.nets() {
            if let Some(Cell::FlipFlop(cell)) = b.cell_mut(net) {
                loosen(&mut cell.data);
            }
        }
        model.draft.has_scraps = true;
        Ok(())
    }
}
