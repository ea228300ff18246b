//! The two-clock blocks, by a search of every state that the block and its monitor can reach.
//!
//! That suits small depths and widths. The width of a FIFO's words matters little. The plain
//! traffic is searched first, since it reaches most states and keeps the diagrams regular. Resets in
//! mid-run and timed lulls then add few.

mod one_word;
mod order;

use std::borrow::Cow;

use super::bdd::{Bdd, Bdds, Variable, functions};
use super::machine::{Machine, Search};
use super::proof::{Limits, Stop};
use super::refutation::refute;
use super::relation::Relation;
use crate::circuits::Circuit;
use crate::netlist::{Logic, Net, Netlist};
use crate::spec::{Claim, CrossingMonitor, Finding};

const DEEPEST_FIFO: usize = 16;
const WIDEST_WORD: usize = 256;
const WIDEST_COUNT: usize = 16;

pub(super) fn prove(
    claim: &Claim,
    monitor: &CrossingMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    if let Some(limit) = limit_passed_by(&monitor.circuit) {
        return Ok(Finding::undecided(format!(
            "past {limit} there are too many states to search: use `graysmith check`"
        )));
    }
    let model = match &monitor.queue {
        Some(queue) => Cow::Owned(one_word::follow(claim, queue)),
        None => Cow::Borrowed(&claim.model),
    };
    let bdds = &mut Bdds::new(limits)?;
    let space = Space::new(bdds, claim, monitor, &model);
    let widened = space.with_any_data_after_reset(bdds, claim, monitor)?;
    for start in widened.iter().chain([&space.start]) {
        let Some(held) = space.first_unsafe_stage(bdds, monitor, start)? else {
            return Ok(Finding::proved(claim, "searched every reachable state"));
        };
        if let Some(refutation) = space.shortest_refutation(bdds, claim, monitor, &held)? {
            return Ok(refutation);
        }
    }
    unreachable!("from the true start, both searches take the same steps")
}

/// A model as decision diagrams.
struct Space<'a> {
    model: &'a Netlist,
    machine: Machine,
    next: Vec<Bdd>,
    start: Bdd,
    /// A set of states and inputs.
    wrong: Bdd,
    wrong_states: Bdd,
}

impl<'a> Space<'a> {
    fn new(bdds: &mut Bdds, claim: &Claim, monitor: &CrossingMonitor, model: &'a Netlist) -> Self {
        let (state_keys, input_keys) = order::keys(claim, monitor, model);
        let machine = Machine::new(bdds, &state_keys, &input_keys);
        let step =
            claim.step_of(model, bdds, &functions(&machine.inputs), &functions(&machine.state));
        let wrong = claim.is_wrong(bdds, &step.nets);
        let start = machine.start(bdds, model.power_up_state(), &model.start_state());
        Self {
            model,
            wrong_states: machine.states_of(bdds, &wrong),
            machine,
            next: step.next,
            start,
            wrong,
        }
    }

    fn variable(&self, input: Net) -> &Variable {
        &self.machine.inputs
            [self.model.input_nets().position(|net| net == input).expect("an input")]
    }

    /// The steps in which these inputs have these values.
    fn steps(&self, bdds: &mut Bdds, held: impl Iterator<Item = (Net, bool)>) -> Relation {
        let chosen = bdds.cube(held.map(|(net, value)| (self.variable(net), value)));
        let next: Vec<Bdd> = self.next.iter().map(|bit| bdds.restrict(bit, &chosen)).collect();
        self.machine.relation(bdds, &next)
    }

    /// The steps with either clock or both, in which the inputs `held` are at `level`.
    fn by_clock(
        &self,
        bdds: &mut Bdds,
        monitor: &CrossingMonitor,
        held: &[Net],
        level: bool,
    ) -> [Relation; 3] {
        [[true, false], [false, true], [true, true]].map(|pulses| {
            self.steps(
                bdds,
                held.iter().map(|&net| (net, level)).chain(monitor.pulses.into_iter().zip(pulses)),
            )
        })
    }

    /// The states of the first reset, with anything in the registers that carry data, if there are
    /// such. A reset leaves "some word of the memory" in one, and that takes a huge diagram to say.
    fn with_any_data_after_reset(
        &self,
        bdds: &mut Bdds,
        claim: &Claim,
        monitor: &CrossingMonitor,
    ) -> Result<Option<Bdd>, Stop> {
        let subject = &claim.subject;
        let slices = subject.slices(subject.input("wr_data").map_or(&[], |port| &port.nets));
        let carries_data = |net: Net| slices.get(net.index()).is_some_and(|&slice| slice > 0);
        let flip_flops = self.machine.state.iter().zip(self.model.flip_flops());
        let data: Vec<&Variable> =
            flip_flops.filter(|it| carries_data(it.1.0)).map(|it| it.0).collect();
        if data.is_empty() {
            return Ok(None);
        }
        let (group, never) = (bdds.group(data), bdds.constant(false));
        let resetting = self.by_clock(bdds, monitor, &monitor.resets, true);
        let reset = self.machine.closure(bdds, &resetting, [&self.start, &never])?;
        Ok(reset.map(|states| bdds.exists(&states, &group)))
    }

    /// If a fault can be reached from `start`, the inputs that can stay low on the way.
    fn first_unsafe_stage(
        &self,
        bdds: &mut Bdds,
        monitor: &CrossingMonitor,
        start: &Bdd,
    ) -> Result<Option<Vec<Net>>, Stop> {
        let (plain, mut reached) =
            ([monitor.resets[0], monitor.resets[1], monitor.times_lulls], start.clone());
        for held in [&plain[..], &plain[..2], &[]] {
            let relations = self.by_clock(bdds, monitor, held, false);
            match self.machine.closure(bdds, &relations, [&reached, &self.wrong_states])? {
                Some(closure) => reached = closure,
                None => return Ok(Some(held.to_vec())),
            }
        }
        Ok(None)
    }

    /// The shortest in which the inputs `held` are low until the last step, if there is one.
    fn shortest_refutation(
        &self,
        bdds: &mut Bdds,
        claim: &Claim,
        monitor: &CrossingMonitor,
        held: &[Net],
    ) -> Result<Option<Finding>, Stop> {
        let (machine, relation) =
            (&self.machine, self.steps(bdds, held.iter().map(|&net| (net, false))));
        monitor.pulses.iter().for_each(|&net| bdds.prefer(self.variable(net), true));
        let Search::Found(rings) =
            machine.search(bdds, &relation, [&self.start, &self.wrong_states], usize::MAX)?
        else {
            return Ok(None);
        };
        let path = machine.path(bdds, &relation, &rings[0], &rings[1..], &self.wrong)?;
        let steps: Vec<Vec<bool>> = path.iter().map(|step| step.of(&machine.inputs)).collect();
        // The claim's own model lacks the last flip-flops, and has one more memory at the end.
        let mut state = path[0].of(&machine.state);
        state.drain(claim.model.flip_flops().count()..self.model.flip_flops().count());
        state.resize(claim.model.state_bits(), false);
        Ok(Some(refute(claim, &state, &steps)))
    }
}

fn limit_passed_by(circuit: &Circuit) -> Option<String> {
    match circuit {
        Circuit::Fifo(fifo) if fifo.depth > DEEPEST_FIFO || fifo.width > WIDEST_WORD => {
            Some(format!("{DEEPEST_FIFO} words of {WIDEST_WORD} bits"))
        }
        Circuit::Synchroniser(sync) if sync.width > WIDEST_COUNT => {
            Some(format!("{WIDEST_COUNT} bits"))
        }
        _ => None,
    }
}
