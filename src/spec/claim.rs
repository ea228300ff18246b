//! A claim: a circuit beside its monitors, and the nets that must never rise.

use std::fmt;
use std::sync::Arc;

use super::{Arithmetic, CounterMonitor, CrossingMonitor};
use crate::error::Error;
use crate::netlist::{Clocking, Logic, Net, Netlist};

/// The most bits that a circuit may store, where each word of its memories becomes flip-flops.
pub(crate) const MOST_STATE_BITS: usize = 1 << 18;

/// From any start that the model's power-up values allow, and under any inputs that keep the
/// assumptions, no fault ever shows.
#[derive(Clone)]
pub(crate) struct Claim {
    pub subject: Arc<Netlist>,
    /// It has at most one clock, and holds the subject's nets under the same numbers. Its inputs
    /// are the subject's, and then the choices that the claim leaves open, such as each `x`.
    pub model: Netlist,
    /// For each of the subject's clocks, the net that is high in a step that pulses it.
    pub pulses: Vec<Net>,
    pub statement: String,
    pub assumptions: Vec<Assumption>,
    pub faults: Vec<Fault>,
    /// High in a step in which the subject does its job. If that cannot be, the claim says nothing.
    pub works: Net,
    /// What else must be able to happen, or a part of the claim is never put to the test.
    pub occasions: Vec<Occasion>,
    /// What a search or a stimulus may want to know. Nothing here changes what is claimed.
    pub shape: Shape,
}

#[derive(Clone)]
pub(crate) enum Shape {
    /// The monitor remembers just this many cycles of the inputs.
    Converter {
        latency: usize,
    },
    /// It has no state.
    Combinational,
    Counter(Box<CounterMonitor>),
    Crossing(Box<CrossingMonitor>),
    Other,
    /// It asks only whether something can happen, so a long run is as good as the shortest.
    Possibility,
}

#[derive(Clone)]
pub(crate) struct Assumption {
    pub text: String,
    /// Low in a step that breaks it. Without one, the model cannot break it.
    pub holds: Option<Net>,
}

#[derive(Clone)]
pub(crate) struct Occasion {
    /// What the subject does, as in "it never …".
    pub what: String,
    pub happens: Net,
}

/// It shows in a step in which `when` and any of `nets` are high.
#[derive(Clone)]
pub(crate) struct Fault {
    pub what: String,
    pub when: Net,
    pub nets: Vec<Net>,
    pub detail: Detail,
}

/// What helps to describe a fault.
#[derive(Clone)]
pub(crate) enum Detail {
    None,
    /// The fault's nets say which bits of the output `what` are wrong.
    Mismatch,
    /// A FIFO offers room for one more word than it is held to.
    Overflow,
    /// Something is overdue. A FIFO then holds this many words.
    Overdue {
        held: Option<Vec<Net>>,
    },
    /// A bus has just gone from the first word to the second.
    Change([Vec<Net>; 2]),
}

/// One step of a model.
pub(crate) struct Move<Bit> {
    /// The value of every net.
    pub nets: Vec<Bit>,
    /// The next state. A step that breaks an assumption leaves the state as it was.
    pub next: Vec<Bit>,
    pub is_allowed: Bit,
}

impl fmt::Debug for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.statement.fmt(f)
    }
}

impl Claim {
    /// The nets of the assumptions that a step can break.
    pub fn constraints(&self) -> impl Iterator<Item = Net> {
        self.assumptions.iter().filter_map(|assumption| assumption.holds)
    }

    pub fn is_constrained(&self) -> bool {
        self.constraints().next().is_some()
    }

    pub fn step<L: Logic>(
        &self,
        logic: &mut L,
        inputs: &[L::Bit],
        state: &[L::Bit],
    ) -> Move<L::Bit> {
        self.step_of(&self.model, logic, inputs, state)
    }

    /// A step of `model`, which is this claim's with its memories held in another way.
    pub fn step_of<L: Logic>(
        &self,
        model: &Netlist,
        logic: &mut L,
        inputs: &[L::Bit],
        state: &[L::Bit],
    ) -> Move<L::Bit> {
        let step = model.step(logic, inputs, state, Clocking::All);
        let is_allowed =
            logic.all(self.constraints().map(|net| step.nets[net.index()].clone()).collect());
        let next = if self.is_constrained() {
            logic.select(&is_allowed, state, &step.next)
        } else {
            step.next
        };
        Move { nets: step.nets, next, is_allowed }
    }

    /// High if any fault shows.
    pub fn is_wrong<L: Logic>(&self, logic: &mut L, nets: &[L::Bit]) -> L::Bit {
        let shown: Vec<L::Bit> = self.faults.iter().map(|fault| fault.shows(logic, nets)).collect();
        logic.any(&shown)
    }

    /// For each bus that crosses, the fault that it has just changed in several bits.
    pub fn jumps(&self) -> impl Iterator<Item = &Fault> {
        self.faults.iter().filter(|it| matches!(it.detail, Detail::Change(_)))
    }

    /// The places of these flip-flops in the model's state.
    pub fn places(&self, flip_flops: &[Net]) -> Vec<usize> {
        let all: Vec<Net> = self.model.flip_flops().map(|(net, _)| net).collect();
        flip_flops.iter().map(|net| all.binary_search(net).expect("a flip-flop")).collect()
    }

    /// The claim that `net` never rises.
    pub fn never(&self, net: Net) -> Self {
        let what = "it happens".to_owned();
        let faults = vec![Fault { what, when: net, nets: vec![net], detail: Detail::None }];
        let shape = match &self.shape {
            Shape::Other => Shape::Possibility,
            shape => shape.clone(),
        };
        Self { faults, shape, ..self.clone() }
    }

    /// The error for assumptions that leave nothing to judge. `runs` are those that were tried.
    pub fn contradiction(&self, runs: &str) -> Error {
        let broken = self.assumptions.iter().filter(|it| it.holds.is_some());
        let listed: String = broken.map(|it| format!("\n  {}", it.text)).collect();
        Error::invalid(format!(
            "the assumptions contradict each other, or the circuit's job: it does that job in no \
             {runs} that keeps them, so a verdict would say nothing. They are:{listed}"
        ))
    }
}

impl Occasion {
    /// Why there is no verdict, if this never happens.
    pub fn missed(&self) -> String {
        format!("under the assumptions it never {}, so the claim is not tested in full", self.what)
    }
}

impl Fault {
    pub fn shows<L: Logic>(&self, logic: &mut L, nets: &[L::Bit]) -> L::Bit {
        let bits: Vec<L::Bit> = self.nets.iter().map(|net| nets[net.index()].clone()).collect();
        let any = logic.any(&bits);
        logic.and(&nets[self.when.index()], &any)
    }
}
