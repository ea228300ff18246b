//! A counter through any cycle of states, designed as a textbook does it.
//!
//! The state table and the flip-flop's excitation table give a function for each input of each
//! flip-flop. Unused states are don't-cares, and each function is minimised alone.

use std::convert::Infallible;

use super::ResetKind;
use crate::error::{Error, Result, within_limit};
use crate::logic::{Expression, Form, Inverters, MAX_VARIABLES, decision_tree};
use crate::netlist::{Builder, Control, FlipFlop, FlipFlopKind, Net, Netlist, Timing};

/// By width: how many ways out of a trap are compared. A wider counter sends every unused state
/// to the first.
const WAYS_TRIED: [usize; 7] = [64, 64, 64, 64, 64, 12, 2];

/// A counter with the inputs `clk`, `rst` and `en`, whose output `q` steps through a cycle of states.
///
/// ```
/// use graysmith::circuits::Sequence;
/// use graysmith::netlist::FlipFlopKind;
///
/// let johnson = Sequence::new([0, 1, 3, 7, 6, 4]).flip_flop(FlipFlopKind::Jk).self_starting(true);
/// assert_eq!(johnson.build()?.flip_flops().count(), 3);
/// # Ok::<(), graysmith::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    pub(crate) states: Vec<usize>,
    pub(crate) width: usize,
    pub(crate) flip_flop: FlipFlopKind,
    pub(crate) form: Form,
    pub(crate) self_starting: bool,
    pub(crate) reset: ResetKind,
    pub(crate) reset_low: bool,
}

/// The working.
pub(crate) struct Design {
    /// By state: the one that it must go to, unless that does not matter.
    pub next: Vec<Option<usize>>,
    /// For each flip-flop from the most significant, one for each of its pins.
    pub inputs: Vec<Input>,
}

pub(crate) struct Input {
    pub name: String,
    pub table: Vec<Option<bool>>,
    pub expression: Expression,
}

impl Sequence {
    /// D flip-flops, as many as the largest state needs. The reset gives the first state.
    pub fn new(states: impl IntoIterator<Item = usize>) -> Self {
        let states: Vec<usize> = states.into_iter().collect();
        Self {
            width: states.iter().fold(1, |all, state| all | state).ilog2() as usize + 1,
            states,
            flip_flop: FlipFlopKind::D,
            form: Form::Sop,
            self_starting: false,
            reset: ResetKind::Sync,
            reset_low: false,
        }
    }

    /// Sets the number of flip-flops, from 1 to 12.
    pub fn width(self, width: usize) -> Self {
        Self { width, ..self }
    }

    /// Sets the kind of flip-flop.
    pub fn flip_flop(self, flip_flop: FlipFlopKind) -> Self {
        Self { flip_flop, ..self }
    }

    /// Sets the form of the logic before the flip-flops.
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Makes every unused state lead into the cycle, at the cost of gates if it must.
    pub fn self_starting(self, self_starting: bool) -> Self {
        Self { self_starting, ..self }
    }

    /// Sets the kind of reset. With none, it powers up in the first state.
    pub fn reset(self, reset: ResetKind) -> Self {
        Self { reset, ..self }
    }

    /// Makes the reset active low, and names it `rst_n`.
    pub fn reset_low(self, reset_low: bool) -> Self {
        Self { reset_low, ..self }
    }

    /// Builds the counter.
    pub fn build(&self) -> Result<Netlist> {
        self.build_from(&self.design()?)
    }

    pub(crate) fn build_from(&self, design: &Design) -> Result<Netlist> {
        let mut inverters = Inverters::default();
        self.frame(self.flip_flop, |b, q, place| {
            let Input { name, expression, .. } = &design.inputs[place];
            expression.build_as(name, b, q, &mut inverters)
        })
    }

    /// The state table as it stands, for the counter to be proved against.
    pub(crate) fn specification(&self) -> Result<Netlist> {
        let next = self.state_table()?;
        self.frame(FlipFlopKind::D, |b, q, place| {
            let bit =
                |next: &Option<usize>| Some(next.unwrap_or(0) >> (q.len() - 1 - place) & 1 == 1);
            decision_tree(b, q, &Vec::from_iter(next.iter().map(bit)))
        })
    }

    pub(crate) fn design(&self) -> Result<Design> {
        let mut design = self.design_for(self.state_table()?);
        while self.self_starting
            && let Some(trap) = self.trap(&design)
        {
            let Some(&most) = WAYS_TRIED.get(self.width) else {
                let next = design.next.iter().map(|next| next.or(Some(self.states[0])));
                return Ok(self.design_for(next.collect()));
            };
            let ways = self.states.iter().flat_map(|&to| trap.iter().map(move |&from| (from, to)));
            let with = |(from, to): (usize, usize)| {
                let mut next = design.next.clone();
                next[from] = Some(to);
                self.design_for(next)
            };
            let cost = |design: &Design| {
                let literals = design.inputs.iter().map(|it| it.expression.literal_count());
                (self.trap(design).is_some(), literals.sum::<usize>())
            };
            design = ways.take(most).map(with).min_by_key(cost).expect("a trap has a state");
        }
        Ok(design)
    }

    fn state_table(&self) -> Result<Vec<Option<usize>>> {
        within_limit("the width of a sequence", self.width, MAX_VARIABLES)?;
        if self.states.is_empty() || self.width == 0 {
            return Err(Error::invalid("a sequence needs a state, and a width of 1 or more"));
        }
        if self.reset_low && self.reset == ResetKind::None {
            return Err(Error::invalid("with no reset, there is none to make active low"));
        }
        let (mut next, width) = (vec![None; 1 << self.width], self.width);
        for (&state, &after) in self.states.iter().zip(self.states.iter().cycle().skip(1)) {
            let problem = match next.get_mut(state).map(|next| next.replace(after)) {
                Some(None) => continue,
                Some(Some(_)) => format!(
                    "({state:0width$b}) comes twice, and a state has one next state: add a bit that \
                     tells the two apart"
                ),
                None => format!("does not fit in {width} bits"),
            };
            return Err(Error::invalid(format!("the state {state} {problem}")));
        }
        Ok(next)
    }

    fn design_for(&self, next: Vec<Option<usize>>) -> Design {
        let input = |bit: usize, pin: usize| {
            let needed = |(state, next): (usize, &Option<usize>)| {
                self.flip_flop.excitation(state >> bit & 1 == 1, (*next)? >> bit & 1 == 1)[pin]
            };
            let table: Vec<Option<bool>> = next.iter().enumerate().map(needed).collect();
            let name = format!("{}[{bit}]", self.flip_flop.pins()[pin]);
            Input { name, expression: Expression::minimal(&table, self.form), table }
        };
        let pins = self.flip_flop.pins().len();
        let places = (0..self.width).rev().flat_map(|bit| (0..pins).map(move |pin| (bit, pin)));
        Design { inputs: places.map(|(bit, pin)| input(bit, pin)).collect(), next }
    }

    /// A loop of unused states, if the equations have one.
    fn trap(&self, design: &Design) -> Option<Vec<usize>> {
        let after = |state: usize| {
            let flip_flops =
                design.inputs.chunks(self.flip_flop.pins().len()).zip((0..self.width).rev());
            flip_flops.fold(0, |next, (pins, bit)| {
                let needed = self.flip_flop.excitation(state >> bit & 1 == 1, true);
                let is_met = |(pin, needed): (&Input, Option<bool>)| {
                    needed != Some(!pin.expression.value(state))
                };
                next | usize::from(pins.iter().zip(needed).all(is_met)) << bit
            })
        };
        let next: Vec<usize> = (0..design.next.len()).map(after).collect();
        // After as many steps as there are states, any walk is in its loop.
        let mut ends = next.clone();
        (0..self.width).for_each(|_| ends = ends.iter().map(|&state| ends[state]).collect());
        let first = ends.into_iter().find(|&state| design.next[state].is_none())?;
        let rest = |&state: &usize| Some(next[state]).filter(|&state| state != first);
        Some(std::iter::successors(Some(first), rest).collect())
    }

    /// The ports and the flip-flops. `input` gives the net for each pin of each in turn, from the
    /// state with its most significant bit first.
    fn frame(
        &self,
        kind: FlipFlopKind,
        mut input: impl FnMut(&mut Builder, &[Net], usize) -> Net,
    ) -> Result<Netlist> {
        let width = self.width;
        let mut b = Builder::new(&format!("sequence_{width}"));
        let clock = b.input("clk");
        let reset_name = if self.reset_low { "rst_n" } else { "rst" };
        let reset = (self.reset != ResetKind::None)
            .then(|| Control { net: b.input(reset_name), level: !self.reset_low });
        let timing = if self.reset == ResetKind::Async { Timing::Async } else { Timing::Sync };
        let (enable, q) = (b.input("en"), b.wire_bus("q", width));
        let state: Vec<Net> = q.iter().rev().copied().collect();
        for (place, &net) in state.iter().enumerate() {
            let count = kind.pins().len();
            let pins: Vec<Net> =
                (0..count).map(|pin| input(&mut b, &state, place * count + pin)).collect();
            let Ok(cell) =
                FlipFlop::of_kind(kind, clock, net, &pins, |gate| Ok::<_, Infallible>(b.add(gate)));
            let (cell, first) =
                (cell.with_enable(enable), self.states[0] >> (width - 1 - place) & 1 == 1);
            b.drive(
                net,
                match reset {
                    Some(reset) => cell.with_reset(timing, reset, first),
                    None => cell.with_power_up(first),
                },
            );
        }
        b.output_bus("q", &q);
        let states: Vec<String> = self.states.iter().map(usize::to_string).collect();
        b.note(format!(
            "{width}-bit counter of {} flip-flops, through the states {}.",
            kind.pins().concat(),
            states.join(", ")
        ));
        b.describe(reset_name, &format!("sets q to {}, and wins over en", states[0]));
        b.describe("en", "steps on each rising edge of clk while high");
        b.describe("q", "the state");
        b.finish()
    }
}
