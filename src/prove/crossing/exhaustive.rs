//! A search of every state that a two-clock block and its monitor can reach.
//!
//! That suits small depths and widths. The width of a FIFO's words matters little. The plain
//! traffic is searched first, since it reaches most states and keeps the diagrams regular. Resets in
//! mid-run and timed lulls then add few.

use std::borrow::Cow;

use super::{one_word, order};
use crate::circuits::Circuit;
use crate::netlist::{Logic, Net, Netlist};
use crate::prove::bdd::{Bdd, Bdds, Variable, functions};
use crate::prove::machine::{Machine, Search};
use crate::prove::proof::{Limits, Stop};
use crate::prove::refutation::refute;
use crate::prove::relation::Relation;
use crate::spec::{Claim, CrossingMonitor, Finding};

const DEEPEST_FIFO: usize = 16;
const WIDEST_WORD: usize = 256;
const WIDEST_COUNT: usize = 16;

/// Whether its states are few enough.
pub(super) fn suits(monitor: &CrossingMonitor) -> bool {
    match &monitor.circuit {
        Circuit::Fifo(fifo) => fifo.depth <= DEEPEST_FIFO && fifo.width <= WIDEST_WORD,
        _ => monitor.counts[0].len() <= WIDEST_COUNT,
    }
}

pub(super) fn search(
    claim: &Claim,
    monitor: &CrossingMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    let model = match &monitor.queue {
        Some(queue) => Cow::Owned(
            one_word::follow(claim, queue).0.finish().expect("a slot stands in for a memory"),
        ),
        None => Cow::Borrowed(&claim.model),
    };
    let bdds = &mut Bdds::new(limits)?;
    let space = Space::new(bdds, claim, monitor, &model);
    for next in space.loose_next.iter().chain([&space.next]) {
        let Some(held) = space.first_unsafe_stage(bdds, monitor, next)? else {
            return Ok(super::proved(claim));
        };
        if let Some(refutation) = space.shortest_refutation(bdds, claim, monitor, &held)? {
            return Ok(refutation);
        }
    }
    unreachable!("on the true steps, both searches agree")
}

/// A model as decision diagrams.
struct Space<'a> {
    model: &'a Netlist,
    machine: Machine,
    next: Vec<Bdd>,
    /// The same, but a reset leaves anything in the flip-flops that carry data, if there are such.
    /// It really leaves "some word of the memory" there, and that takes a huge diagram to say.
    loose_next: Option<Vec<Bdd>>,
    start: Bdd,
    /// A set of states and inputs.
    wrong: Bdd,
    wrong_states: Bdd,
}

impl<'a> Space<'a> {
    fn new(bdds: &mut Bdds, claim: &Claim, monitor: &CrossingMonitor, model: &'a Netlist) -> Self {
        let (state_keys, mut input_keys) = order::keys(claim, monitor, model);
        let own =
            model.flip_flops().take_while(|it| it.0.index() < claim.subject.net_count()).count();
        let (data, inputs): (Vec<usize>, _) =
            ((0..own).filter(|&it| order::is_data(state_keys[it])).collect(), input_keys.len());
        input_keys.extend(data.iter().map(|&it| state_keys[it]));
        let machine = Machine::new(bdds, &state_keys, &input_keys);
        let step = claim.step_of(
            model,
            bdds,
            &functions(&machine.inputs[..inputs]),
            &functions(&machine.state),
        );
        let loose_next = (!data.is_empty()).then(|| {
            let (mut next, is_live) = (step.next.clone(), &step.nets[monitor.is_live.index()]);
            for (&bit, anything) in data.iter().zip(&machine.inputs[inputs..]) {
                next[bit] = bdds.mux(is_live, &anything.bdd, &next[bit]);
            }
            next
        });
        let wrong = claim.is_wrong(bdds, &step.nets);
        let start = machine.start(bdds, model.power_up_state(), &model.start_state());
        Self {
            model,
            wrong_states: machine.states_of(bdds, &wrong),
            machine,
            next: step.next,
            loose_next,
            start,
            wrong,
        }
    }

    fn variable(&self, input: Net) -> &Variable {
        &self.machine.inputs
            [self.model.input_nets().position(|net| net == input).expect("an input")]
    }

    /// The steps to `next` in which these inputs have these values.
    fn steps(
        &self,
        bdds: &mut Bdds,
        next: &[Bdd],
        held: impl Iterator<Item = (Net, bool)>,
    ) -> Relation {
        let chosen = bdds.cube(held.map(|(net, value)| (self.variable(net), value)));
        let next: Vec<Bdd> = next.iter().map(|bit| bdds.restrict(bit, &chosen)).collect();
        self.machine.relation(bdds, &next)
    }

    /// If steps to `next` can reach a fault, the inputs that can stay low on the way.
    fn first_unsafe_stage(
        &self,
        bdds: &mut Bdds,
        monitor: &CrossingMonitor,
        next: &[Bdd],
    ) -> Result<Option<Vec<Net>>, Stop> {
        let plain: Vec<Net> =
            monitor.resets.into_iter().flatten().chain([monitor.times_lulls]).collect();
        let (mut stages, mut reached) =
            (vec![&plain[..], &plain[..plain.len() - 1], &[]], self.start.clone());
        stages.dedup();
        for held in stages {
            let by_clock = [[true, false], [false, true], [true, true]].map(|pulses| {
                let low = held.iter().map(|&net| (net, false));
                self.steps(bdds, next, low.chain(monitor.pulses.into_iter().zip(pulses)))
            });
            match self.machine.closure(bdds, &by_clock, [&reached, &self.wrong_states])? {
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
            (&self.machine, self.steps(bdds, &self.next, held.iter().map(|&net| (net, false))));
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
