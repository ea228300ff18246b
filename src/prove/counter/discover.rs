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

use super::order::bit_of_each_flip_flop;
use super::refute::{Start, refute};
use super::spec::{CONTROL_BITS, Controls, Spec};
use crate::circuits::Counter;
use crate::netlist::{Clocking, Logic, Netlist};
use crate::prove::bdd::{Bdd, Bdds, Valuation, functions};
use crate::prove::machine::{Machine, Search};
use crate::prove::proof::{Finding, Limits, Stop};
use crate::prove::relation::Relation;
use crate::symbolic::Words;
use crate::word::Word;

/// Enough for hidden state that shows itself once in 2^10 counts.
const MOST_ROUNDS: usize = 2048;

/// The circuit and the specification side by side. The state is the position, then the circuit's.
struct Product<'a> {
    netlist: &'a Netlist,
    spec: Spec<'a>,
    machine: Machine,
    position: Vec<Bdd>,
    pins: Vec<Bdd>,
    counting: Moves,
    any: Moves,
    /// The states at power-up and the steps under reset, if there is a reset.
    reset: Option<(Bdd, Relation)>,
    /// The states that the claim starts from.
    first: Bdd,
}

/// The steps and the wrong outputs under some choice of controls.
struct Moves {
    relation: Relation,
    /// A set of states and inputs.
    wrong: Bdd,
    wrong_states: Bdd,
}

pub(super) fn prove(netlist: &Netlist, options: &Counter, limits: Limits) -> Result<Finding, Stop> {
    let bdds = &mut Bdds::new(limits);
    let product = Product::new(bdds, netlist, options);
    let Product { machine, counting, any, first, spec, position, .. } = &product;

    let in_cycle = spec.is_in_cycle(bdds, position);
    let home = bdds.equals(position, &spec.home);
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
        _ => Ok(super::proved(options, "searched every reachable state")),
    }
}

impl<'a> Product<'a> {
    fn new(bdds: &mut Bdds, netlist: &'a Netlist, options: &'a Counter) -> Self {
        let (spec, width) = (Spec::new(options), options.width);
        // The controls and the low bits decide what the rest do, so they are nearest the root.
        let mut state_keys: Vec<usize> = (0..width).chain(bit_of_each_flip_flop(netlist)).collect();
        state_keys.resize(width + netlist.state_bits(), width);
        let mut input_keys = vec![0; CONTROL_BITS];
        input_keys.extend((0..width).filter(|_| options.load));
        let machine = Machine::new(bdds, &state_keys, &input_keys);
        let state = functions(&machine.state);
        let (position, stored) = state.split_at(width);

        let controls = Controls::new(bdds, options, &machine.inputs);
        let pins = controls.on_pins(bdds, netlist);
        let step = netlist.step(bdds, &pins, stored, Clocking::All);
        let wrong = spec.mismatch(bdds, (netlist, &step.nets), position, &controls);
        let next = [spec.next(bdds, position, &controls), step.next].concat();
        let relation = machine.relation(bdds, &next);

        let just_count = bdds.cube(Controls::counting(&machine.inputs));
        let wrong_counting = bdds.and(&wrong, &just_count);
        let counting = Moves {
            relation: machine.restricted(bdds, &relation, &just_count),
            wrong_states: machine.states_of(bdds, &wrong_counting),
            wrong: wrong_counting,
        };

        let flip_flops = || machine.state[width..].iter().zip(netlist.flip_flops());
        flip_flops().for_each(|(variable, (_, cell))| bdds.prefer(variable, cell.start_value()));
        let stated =
            flip_flops().filter_map(|(variable, (_, cell))| Some((variable, cell.power_up?)));
        let power_up = bdds.cube(stated.chain(machine.state.iter().zip(spec.home.bits())));
        let reset =
            options.reset_port().map(|_| machine.restricted(bdds, &relation, &controls.reset));
        let first =
            reset.as_ref().map_or(power_up.clone(), |it| machine.image(bdds, it, &power_up));
        let any = Moves { relation, wrong_states: machine.states_of(bdds, &wrong), wrong };
        let (position, reset) = (position.to_vec(), reset.map(|relation| (power_up, relation)));
        Self { netlist, spec, machine, position, pins, counting, any, reset, first }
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
                    return Ok(Some(super::proved(self.spec.options, method)));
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
        let right_after_reset = bdds.and(&rings[0], &self.first);
        if !bdds.is_empty(&right_after_reset)? {
            rings[0] = right_after_reset;
            return self.refute_from_reset(bdds, moves, &rings).map(Some);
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
        if let Some((power_up, resetting)) = &self.reset {
            let after_reset = self.machine.only(bdds, &path[0]);
            path.insert(0, self.machine.step_into(bdds, resetting, power_up, &after_reset)?);
        }
        Ok(self.replay(Start::PowerUp, &path))
    }

    /// The position in `states` that counting up from home comes to first.
    fn earliest(&self, bdds: &mut Bdds, states: &Bdd) -> Result<Word, Stop> {
        let home = bdds.word(&self.spec.home);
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
        let state = path[0].of(&self.machine.state[self.position.len()..]);
        let pins = |cycle: &Valuation| self.pins.iter().map(|pin| cycle.evaluate(pin)).collect();
        refute(self.netlist, self.spec.options, start, state, path.iter().map(pins).collect())
    }
}
