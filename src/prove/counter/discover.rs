//! Proof and refutation with no hints.
//!
//! A search from reset would take 2^N steps. This goes the other way. `candidates` starts as every
//! state whose outputs suit its position, and so holds the true state at each count up to the first
//! wrong one. Keeping only the reset states and the successors of candidates preserves that, and
//! after j rounds each candidate ends a run of j right steps. That soon pins down a parity bit, a
//! binary count or a chain of flags at all 2^N positions at once. Then:
//!
//! - If no controls lead from a candidate to a wrong output, the counter is proved.
//! - If some do, take the earliest such count. Every earlier step has been proved right, so the true
//!   state there is a candidate. If it is the only one, the fault is reachable.
//!
//! Otherwise the search from reset is the last resort. It is exact, and ends for a small counter.

use super::controls::{self, CONTROL_BITS};
use super::refute::{Start, refute};
use crate::netlist::Logic;
use crate::prove::bdd::{Bdd, Bdds, Valuation, functions};
use crate::prove::machine::{Machine, Search};
use crate::prove::order::bit_of_each_state_bit;
use crate::prove::proof::{Limits, Stop};
use crate::prove::relation::Relation;
use crate::spec::{Arithmetic, Claim, CounterMonitor, Finding, Sequence};
use crate::word::Word;

/// Enough for hidden state that shows itself once in 2^10 counts.
const MOST_ROUNDS: usize = 2048;

/// A claim's model, as decision diagrams.
struct Product<'a> {
    claim: &'a Claim,
    monitor: &'a CounterMonitor,
    sequence: Sequence,
    machine: Machine,
    position: Vec<Bdd>,
    pins: Vec<Bdd>,
    counting: Moves,
    any: Moves,
    /// The states in which an assumption forbids counting up.
    halted: Bdd,
    /// The states at power-up, and after each step of the first reset.
    resetting: Vec<Bdd>,
}

/// The steps and the wrong outputs under some choice of controls.
struct Moves {
    relation: Relation,
    /// A set of states and inputs.
    wrong: Bdd,
    wrong_states: Bdd,
}

pub(super) fn prove(
    claim: &Claim,
    monitor: &CounterMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    let bdds = &mut Bdds::new(limits)?;
    let product = Product::new(bdds, claim, monitor);
    let (Product { machine, counting, any, sequence, position, .. }, first) =
        (&product, product.first());

    if bdds.is_empty(first)? {
        return Ok(Finding::proved(claim, "found that no reset keeps the assumptions"));
    }
    let at_rest = bdds.cube(
        monitor
            .state_at_rest(claim)
            .into_iter()
            .map(|(place, value)| (&machine.state[place], value)),
    );
    let in_cycle = sequence.holds(bdds, position);
    let in_cycle = bdds.and(&in_cycle, &at_rest);
    let home = bdds.equals(position, &sequence.home);
    // The first lap ends at home. What follows it is left to the search under any controls.
    let excluded = bdds.or(&counting.wrong_states, &home);
    let mut successors = in_cycle;
    let mut candidates = bdds.constant(true);
    for round in 1..=MOST_ROUNDS {
        let later = bdds.without(&successors, &excluded);
        let narrowed = bdds.or(first, &later);
        let is_stable = narrowed == candidates;
        candidates = narrowed;
        successors = machine.image(bdds, &counting.relation, &candidates);
        if is_stable || (round > 1 && round.is_power_of_two()) {
            let steps = if is_stable { usize::MAX } else { round };
            if let Some(finding) = product.judge(bdds, &candidates, steps)? {
                return Ok(finding);
            }
        }
        if is_stable {
            break;
        }
    }
    match machine.search(bdds, &any.relation, [first, &any.wrong_states], usize::MAX)? {
        Search::Found(rings) => product.refute_from_reset(bdds, any, &rings),
        _ => Ok(Finding::proved(claim, "searched every reachable state")),
    }
}

impl<'a> Product<'a> {
    fn new(bdds: &mut Bdds, claim: &'a Claim, monitor: &'a CounterMonitor) -> Self {
        let (model, options, places) =
            (&claim.model, &monitor.options, claim.places(&monitor.position));
        // The controls and the low bits decide what the rest do, so they are nearest the root.
        let gray = &claim.subject.output("gray").expect("the ports were checked").nets;
        let mut state_keys: Vec<_> = bit_of_each_state_bit(model, &claim.subject, gray)
            .into_iter()
            .map(|bit| (bit, 1))
            .collect();
        places.iter().for_each(|&place| state_keys[place].1 = 0);
        let mut input_keys = vec![(0, 0); CONTROL_BITS];
        input_keys.extend((0..options.width).filter(|_| options.load).map(|bit| (bit, 0)));
        input_keys.extend(claim.subject.undefined_nets().map(|_| (options.width, 2)));
        let machine = Machine::new(bdds, &state_keys, &input_keys);
        let state = functions(&machine.state);

        let pins = controls::on_pins(bdds, claim, options, &functions(&machine.inputs));
        let step = claim.step(bdds, &pins, &state);
        let (wrong, relation) =
            (claim.is_wrong(bdds, &step.nets), machine.relation(bdds, &step.next));

        let just_count = bdds.cube(controls::counting(&machine.inputs));
        let wrong_counting = bdds.and(&wrong, &just_count);
        let counting = Moves {
            relation: machine.restricted(bdds, &relation, &just_count),
            wrong_states: machine.states_of(bdds, &wrong_counting),
            wrong: wrong_counting,
        };
        let forbidden = bdds.without(&just_count, &step.is_allowed);
        let halted = machine.states_of(bdds, &forbidden);

        let relation = match claim.is_constrained() {
            true => machine.restricted(bdds, &relation, &step.is_allowed),
            false => relation,
        };
        let mut resetting = vec![machine.start(bdds, model.power_up_state(), &model.start_state())];
        for edge in 0..monitor.reset_edges {
            resetting.push(machine.image(bdds, &relation, &resetting[edge]));
        }
        let any = Moves { relation, wrong_states: machine.states_of(bdds, &wrong), wrong };
        let (position, sequence) =
            (places.iter().map(|&it| state[it].clone()).collect(), Sequence::new(options));
        Self { claim, monitor, sequence, machine, position, pins, counting, any, halted, resetting }
    }

    /// The states that counting starts from.
    fn first(&self) -> &Bdd {
        &self.resetting[self.resetting.len() - 1]
    }

    /// A verdict, unless the candidates are still too loose for one.
    fn judge(
        &self,
        bdds: &mut Bdds,
        candidates: &Bdd,
        steps: usize,
    ) -> Result<Option<Finding>, Stop> {
        for (moves, steps) in [(&self.counting, 1), (&self.any, steps)] {
            let ends = [candidates, &moves.wrong_states];
            match self.machine.search(bdds, &moves.relation, ends, steps)? {
                Search::Found(rings) => return self.refute(bdds, moves, candidates, rings),
                Search::Closed if std::ptr::eq(moves, &self.any) => {
                    let method = "found an invariant, and checked it by induction";
                    return Ok(Some(Finding::proved(self.claim, method)));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn refute(
        &self,
        bdds: &mut Bdds,
        moves: &Moves,
        candidates: &Bdd,
        mut rings: Vec<Bdd>,
    ) -> Result<Option<Finding>, Stop> {
        let right_after_reset = bdds.and(&rings[0], self.first());
        if !bdds.is_empty(&right_after_reset)? {
            rings[0] = right_after_reset;
            return self.refute_from_reset(bdds, moves, &rings).map(Some);
        }
        let halted = bdds.and(candidates, &self.halted);
        if !bdds.is_empty(&halted)? {
            return Ok(None);
        }
        let position = self.earliest(bdds, &rings[0])?;
        let there = bdds.equals(&self.position, &position);
        let possible = bdds.and(candidates, &there);
        let some_state = bdds.pick(&possible)?.expect("the search started there");
        if self.machine.only(bdds, &some_state) != possible {
            return Ok(None);
        }
        let path =
            self.machine.path(bdds, &moves.relation, &possible, &rings[1..], &moves.wrong)?;
        Ok(Some(self.replay(Start::Counted(position), &path)))
    }

    fn refute_from_reset(
        &self,
        bdds: &mut Bdds,
        moves: &Moves,
        rings: &[Bdd],
    ) -> Result<Finding, Stop> {
        let mut path =
            self.machine.path(bdds, &moves.relation, &rings[0], &rings[1..], &moves.wrong)?;
        for earlier in self.resetting.iter().rev().skip(1) {
            let later = self.machine.only(bdds, &path[0]);
            path.insert(0, self.machine.step_into(bdds, &self.any.relation, earlier, &later)?);
        }
        Ok(self.replay(Start::PowerUp, &path))
    }

    /// The position in `states` that counting up from home comes to first.
    fn earliest(&self, bdds: &mut Bdds, states: &Bdd) -> Result<Word, Stop> {
        let home = bdds.word(&self.sequence.home);
        let wrapped = bdds.less(&self.position, &home);
        let (mut left, mut bits) = (states.clone(), Vec::new());
        for bit in std::iter::once(&wrapped).chain(self.position.iter().rev()) {
            let with_zero = bdds.without(&left, bit);
            bits.push(bdds.is_empty(&with_zero)?);
            if !bits[bits.len() - 1] {
                left = with_zero;
            }
        }
        Ok(Word::from_bits(bits[1..].iter().rev().copied()))
    }

    fn replay(&self, start: Start, path: &[Valuation]) -> Finding {
        let state = path[0].of(&self.machine.state);
        let pins = |cycle: &Valuation| self.pins.iter().map(|pin| cycle.evaluate(pin)).collect();
        refute(self.claim, self.monitor, start, state, path.iter().map(pins).collect())
    }
}
