//! Bits of one bus that take different times through their synchronisers.
//!
//! A bus that changes one bit at a time is no safer for that if one bit can overtake another.

use super::arrivals::Arrivals;
use super::buses::Reach;
use super::chain::Chain;
use crate::netlist::Net;
use crate::text::quoted;

impl Arrivals<'_> {
    /// Marks the bits of `word` that are out of step with one that they are read with.
    pub(super) fn mark_skew(&mut self, word: Vec<&Chain>) {
        let chains: Vec<Chain> = word.into_iter().map(|it| self.plain_part(it)).collect();
        let paces: Vec<_> = chains.iter().map(|it| self.pace(it)).collect();
        if paces.iter().all(|pace| *pace == paces[0]) {
            return;
        }
        // Bits that meet only after more logic may be a pipeline that evens them out.
        let meetings = self.meetings(&chains.iter().collect::<Vec<_>>(), Reach::ThisCycle);
        for (place, chain) in chains.iter().enumerate() {
            let other = meetings.find(place);
            if paces[place] != paces[other] {
                let [one, other] = [chain, &chains[other]]
                    .map(|it| quoted(&self.domains.netlist.label(it.sender)));
                let fault = format!(
                    "{one} and {other} are read together, but their synchronisers differ in length \
                     or enable: one bit can overtake the other"
                );
                self.mark(chain, &fault);
            }
        }
    }

    /// `chain` without the last stages that do more than pass the bit on.
    fn plain_part(&self, chain: &Chain) -> Chain {
        let (netlist, mut chain) = (self.domains.netlist, chain.clone());
        while let [_, .., before, last] = chain.stages[..]
            && let Some(cell) = self.domains.flip_flop(last)
            && (netlist.leaves([cell.data]) != [before]
                || self.enabling(last) != self.enabling(before)
                || self.resetting(last) != self.resetting(before))
        {
            chain.stages.pop();
        }
        chain
    }

    fn pace(&self, chain: &Chain) -> Vec<Vec<Net>> {
        chain.stages.iter().map(|&stage| self.enabling(stage)).collect()
    }

    fn enabling(&self, stage: Net) -> Vec<Net> {
        self.causes(self.domains.flip_flop(stage).and_then(|it| it.enable).map(|it| it.net))
    }

    fn resetting(&self, stage: Net) -> Vec<Net> {
        let resets = self.domains.flip_flop(stage).into_iter().flat_map(|it| &it.resets);
        self.causes(resets.map(|it| it.control.net))
    }

    fn causes(&self, pins: impl IntoIterator<Item = Net>) -> Vec<Net> {
        let mut leaves = self.domains.netlist.leaves(pins);
        leaves.sort();
        leaves
    }
}
