//! Induction on a builder's hints.
//!
//! The hints say what each flip-flop holds at each position, and when a flag may hold anything.
//! That is an invariant if reset establishes it and every step keeps it, and it is a proof if no
//! fault can then show. All three are checked, so a wrong hint only fails to prove.

use super::controls::{self, CONTROL_BITS};
use crate::circuits::counter::Meaning;
use crate::netlist::Logic;
use crate::prove::bdd::{Bdd, Bdds, functions};
use crate::prove::proof::{Limits, Stop};
use crate::spec::{Claim, CounterMonitor, Sequence};

pub(super) fn is_inductive(
    claim: &Claim,
    monitor: &CounterMonitor,
    hints: &[Meaning],
    limits: Limits,
) -> Result<bool, Stop> {
    let (model, options, width) = (&claim.model, &monitor.options, monitor.options.width);
    if hints.len() != claim.subject.state_bits() || !model.memories().is_empty() {
        return Ok(false);
    }
    let bdds = &mut Bdds::new(limits)?;
    // With the high bits nearest the root, each carry adds one node to the carry below it.
    let from_top: Vec<usize> = (0..width).rev().collect();
    let mut inputs = bdds.variables(&[(); CONTROL_BITS]);
    inputs.extend(bdds.variables(&from_top[..if options.load { width } else { 0 }]));
    let position = functions(&bdds.variables(&from_top));
    let anything = functions(&bdds.variables(&(0..model.state_bits()).rev().collect::<Vec<_>>()));
    inputs.extend(bdds.variables(&vec![(); claim.subject.undefined_nets().count()]));
    let pins = controls::on_pins(bdds, claim, options, &functions(&inputs));

    let at_rest = monitor.state_at_rest(claim);
    // Only a load can leave the cycle.
    let cycle = (!options.load).then(|| Sequence::new(options));
    let invariant = Invariant { hints, position: claim.places(&monitor.position), at_rest, cycle };
    let (state, is_allowed) =
        (invariant.state_at(bdds, &position, &anything), invariant.allows(bdds, &position));
    let step = claim.step(bdds, &pins, &state);
    let wrong = claim.is_wrong(bdds, &step.nets);
    let wrong = bdds.and(&wrong, &is_allowed);
    if !bdds.is_empty(&wrong)? || !invariant.holds(bdds, &step.next, &is_allowed)? {
        return Ok(false);
    }

    let stated = model.power_up_state().zip(anything);
    let mut start: Vec<Bdd> =
        stated.map(|(value, free)| value.map_or(free, |it| bdds.constant(it))).collect();
    // No fault counts during the first reset, and a longer one never comes to rest in one step.
    if monitor.reset_edges > 0 {
        start = claim.step(bdds, &pins, &start).next;
    }
    let always = bdds.constant(true);
    invariant.holds(bdds, &start, &always)
}

/// The subject's flip-flops come first in the state. The other fields are places in it.
struct Invariant<'a> {
    hints: &'a [Meaning],
    position: Vec<usize>,
    at_rest: Vec<(usize, bool)>,
    cycle: Option<Sequence>,
}

impl Invariant<'_> {
    fn allows(&self, bdds: &mut Bdds, position: &[Bdd]) -> Bdd {
        match &self.cycle {
            Some(cycle) => cycle.holds(bdds, position),
            None => bdds.constant(true),
        }
    }

    /// Every state that it allows at `position`.
    fn state_at(&self, bdds: &mut Bdds, position: &[Bdd], anything: &[Bdd]) -> Vec<Bdd> {
        let mut state = anything.to_vec();
        for (hint, bit) in self.hints.iter().zip(&mut state) {
            let (settled, value) = (hint.is_settled(bdds, position), hint.value(bdds, position));
            *bit = bdds.mux(&settled, bit, &value);
        }
        self.position.iter().zip(position).for_each(|(&place, bit)| state[place] = bit.clone());
        self.at_rest.iter().for_each(|&(place, value)| state[place] = bdds.constant(value));
        state
    }

    fn holds(&self, bdds: &mut Bdds, state: &[Bdd], when: &Bdd) -> Result<bool, Stop> {
        let position: Vec<Bdd> = self.position.iter().map(|&place| state[place].clone()).collect();
        let (is_allowed, allowed) =
            (self.allows(bdds, &position), self.state_at(bdds, &position, state));
        for (allowed, bit) in allowed.iter().zip(state).chain([(&is_allowed, &bdds.constant(true))])
        {
            let broken = bdds.xor(allowed, bit);
            let broken = bdds.and(&broken, when);
            if !bdds.is_empty(&broken)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
