//! Chains of flip-flops, known by what they do.
//!
//! A stage *copies* a net if that net reaches it by one path, on which other signals can at most
//! block it. So a reset or an enable may be a pin, an AND gate or a multiplexer.

use rustc_hash::{FxHashMap, FxHashSet};

use super::domains::{Domains, sampled_pins};
use crate::netlist::{Cell, GateKind, Net};

/// More gates than this behind a flip-flop are no link to a next stage.
const MOST_GATES_IN_A_LINK: usize = 32;

/// The flip-flops that one bit passes through before anything else reads it.
#[derive(Clone)]
pub(super) struct Chain {
    pub sender: Net,
    pub stages: Vec<Net>,
}

impl Chain {
    pub fn first(&self) -> Net {
        self.stages[0]
    }

    pub fn last(&self) -> Net {
        self.stages[self.stages.len() - 1]
    }
}

impl Domains<'_> {
    /// The register behind the one hot net among `pins`, if the way there is a copy.
    pub(super) fn copied(
        &self,
        pins: impl Iterator<Item = Net>,
        is_hot: impl Fn(Net) -> bool,
    ) -> Option<Net> {
        let only_hot = |nets: &mut dyn Iterator<Item = Net>| {
            let mut hot = nets.filter(|&net| is_hot(net));
            hot.next().filter(|_| hot.next().is_none())
        };
        let mut net = only_hot(&mut { pins })?;
        while let Cell::Gate(gate) = self.netlist.cell(net) {
            let operands = self.operands(net);
            net = only_hot(&mut operands.iter().copied())?;
            let mixes = match gate.kind() {
                GateKind::Xor | GateKind::Xnor => true,
                GateKind::Mux => net == gate.inputs()[0],
                _ => false,
            };
            if mixes && operands.len() > 1 {
                return None;
            }
        }
        (!matches!(self.netlist.cell(net), Cell::MemoryLookup(_))).then_some(net)
    }

    /// What the flip-flop `stage` copies at its edge. A hot enable copies nothing.
    pub(super) fn copied_by(&self, stage: Net, is_hot: impl Fn(Net) -> bool) -> Option<Net> {
        let cell = self.flip_flop(stage)?;
        let has_hot_enable = cell.enable.is_some_and(|enable| is_hot(enable.net));
        self.copied(sampled_pins(cell), is_hot).filter(|_| !has_hot_enable)
    }

    /// The select by which a multiplexer in front of a flip-flop loads a constant. That is how a
    /// synchronous reset is read in beside an asynchronous one.
    pub(super) fn clear_of(&self, stage: Net) -> Option<Net> {
        let cell = self.flip_flop(stage).filter(|it| it.async_resets().next().is_some())?;
        let Cell::Gate(gate) = self.netlist.cell(cell.data) else { return None };
        let (GateKind::Mux, &[select, low, high]) = (gate.kind(), gate.inputs()) else {
            return None;
        };
        (self.is_constant(low) || self.is_constant(high)).then_some(select)
    }

    /// Follows each chain as far as it goes. Chains that would run into one flip-flop end before it.
    pub(super) fn extend(&self, chains: &mut [Chain]) {
        let mut taken: FxHashSet<Net> = chains.iter().map(Chain::first).collect();
        let mut open: Vec<&mut Chain> = chains.iter_mut().collect();
        while !open.is_empty() {
            let mut claims: FxHashMap<Net, Vec<&mut Chain>> = FxHashMap::default();
            for chain in open.drain(..) {
                if let Some(next) = self.next_stage(chain.last()) {
                    claims.entry(next).or_default().push(chain);
                }
            }
            for (next, mut chains) in claims {
                if let (true, Some(chain), true) =
                    (taken.insert(next), chains.pop(), chains.is_empty())
                {
                    chain.stages.push(next);
                    open.push(chain);
                }
            }
        }
    }

    /// The flip-flop on the same clock that copies `stage`, if nothing else reads that.
    fn next_stage(&self, stage: Net) -> Option<Net> {
        let (mut carriers, mut next) = (vec![stage], None);
        for place in 0..MOST_GATES_IN_A_LINK {
            let Some(&carrier) = carriers.get(place) else {
                // It may hold its value, but one that steers its own reset has been read.
                let pins = self.flip_flop(stage)?.resets.iter().map(|it| it.control.net);
                if pins.chain(self.clear_of(stage)).any(|net| carriers.contains(&net)) {
                    return None;
                }
                let next = next.filter(|&next| self.owner(next) == self.owner(stage))?;
                return self.copied_by(next, |net| carriers.contains(&net)).map(|_| next);
            };
            if self.is_tapped(carrier) {
                return None;
            }
            for &reader in self.readers(carrier) {
                if self.flip_flop(reader).is_none() {
                    carriers.extend(Some(reader).filter(|it| !carriers.contains(it)));
                } else if reader != stage && *next.get_or_insert(reader) != reader {
                    return None;
                }
            }
        }
        None
    }

    /// The half periods that a bit has to settle in, from the chain's first stage to its last.
    pub(super) fn settling_halves(&self, chain: &Chain) -> usize {
        let edge = |stage: Net| self.flip_flop(stage).map(|cell| cell.edge);
        chain.stages.windows(2).map(|two| 1 + usize::from(edge(two[0]) == edge(two[1]))).sum()
    }
}
