//! How an `x` spreads through the reference.

use crate::netlist::{Builder, Cell, Clocking, Lanes64, Logic, Net, Netlist};
use crate::spec::Counterexample;
use crate::word::Word;

/// A bit that may be `x`, in which case its value means nothing.
#[derive(Clone, Copy)]
pub(super) struct Rails {
    pub value: Net,
    /// Absent if it never is.
    pub is_unknown: Option<Net>,
}

impl Rails {
    pub fn known(value: Net) -> Self {
        Self { value, is_unknown: None }
    }

    pub fn may_be_high(&self, b: &mut Builder) -> Net {
        self.is_unknown.map_or(self.value, |it| b.or(it, self.value))
    }
}

/// Gates that follow `x` as a Verilog simulator does.
pub(super) struct ThreeValued<'a> {
    b: &'a mut Builder,
    /// The values for the next `x`s, from the last. With the subject's own, two circuits that are
    /// built alike stay equal inside, which a proof is quick to find.
    stand_ins: Vec<Net>,
}

impl<'a> ThreeValued<'a> {
    pub fn new(b: &'a mut Builder, subject: &Netlist) -> Self {
        let nets = subject.order().iter().rev().copied();
        Self { b, stand_ins: nets.filter(|&net| *subject.cell(net) == Cell::Undefined).collect() }
    }

    fn either(&mut self, a: Option<Net>, b: Option<Net>) -> Option<Net> {
        a.zip(b).map(|(a, b)| self.b.or(a, b)).or(a).or(b)
    }
}

impl Logic for ThreeValued<'_> {
    type Bit = Rails;

    fn constant(&mut self, value: bool) -> Rails {
        Rails { value: self.b.constant(value), is_unknown: None }
    }

    fn undefined(&mut self) -> Rails {
        let value = self.stand_ins.pop().unwrap_or_else(|| self.b.constant(false));
        Rails { value, is_unknown: Some(self.b.constant(true)) }
    }

    fn not(&mut self, a: &Rails) -> Rails {
        Rails { value: self.b.not(a.value), ..*a }
    }

    fn and(&mut self, a: &Rails, b: &Rails) -> Rails {
        let is_unknown = self.either(a.is_unknown, b.is_unknown).map(|either| {
            let (a, b) = (a.may_be_high(self.b), b.may_be_high(self.b));
            let neither_is_low = self.b.and(a, b);
            self.b.and(either, neither_is_low)
        });
        Rails { value: self.b.and(a.value, b.value), is_unknown }
    }

    fn xor(&mut self, a: &Rails, b: &Rails) -> Rails {
        Rails {
            value: self.b.xor(a.value, b.value),
            is_unknown: self.either(a.is_unknown, b.is_unknown),
        }
    }

    fn mux(&mut self, select: &Rails, low: &Rails, high: &Rails) -> Rails {
        let never = self.b.constant(false);
        let [if_low, if_high] = [low, high].map(|it| it.is_unknown.unwrap_or(never));
        let mut is_unknown = self.b.mux(select.value, if_low, if_high);
        if let Some(is_open) = select.is_unknown {
            let difference = self.xor(low, high);
            let may_differ = difference.may_be_high(self.b);
            is_unknown = self.b.mux(is_open, is_unknown, may_differ);
        }
        Rails {
            value: self.b.mux(select.value, low.value, high.value),
            is_unknown: Some(is_unknown),
        }
    }
}

/// Whether each bit that the subject gives at the end of `example` is one that `reference` gives
/// there from some start. It tries 64, with every `x` at random.
pub(super) fn can_excuse(reference: &Netlist, example: &Counterexample) -> bool {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut anything = || rng.u64(..) & !3 | 1;
    let mut b = Builder::from_netlist(reference);
    b.make_inputs("x", &reference.undefined_nets().collect::<Vec<_>>());
    let reference = b.finish().expect("an input stands in for each `x`");
    let lanes = |bit| Lanes64.constant(bit);
    let word = |words: &[(String, Word)], name: &str| {
        words.iter().find(|it| it.0 == name).map(|it| it.1.bits().map(lanes).collect::<Vec<_>>())
    };
    let mut state: Vec<u64> =
        reference.power_up_state().map(|it| it.map_or_else(&mut anything, lanes)).collect();
    let mut nets = Vec::new();
    for cycle in &example.cycles {
        let inputs = reference.inputs().flat_map(|port| {
            word(&cycle.inputs, &port.name)
                .unwrap_or_else(|| port.nets.iter().map(|_| anything()).collect())
        });
        let pulses = |name: &str| cycle.pulses.iter().any(|it| it.0 == name && it.1);
        let pulses: Vec<u64> = reference.clocks().map(|port| lanes(pulses(&port.name))).collect();
        let step = reference.step(
            &mut Lanes64,
            &inputs.collect::<Vec<_>>(),
            &state,
            Clocking::Chosen(&pulses),
        );
        (nets, state) = (step.nets, step.next);
    }
    reference.outputs().all(|port| {
        let given = example.cycles.last().and_then(|it| word(&it.outputs, &port.name));
        given.is_some_and(|given| {
            port.nets.iter().zip(given).all(|(net, bit)| nets[net.index()] != !bit)
        })
    })
}
