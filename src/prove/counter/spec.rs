//! What a counter must do, on symbolic bits.
//!
//! Its state is the *position*: the index of its word in the full code of its width, in binary.

use crate::circuits::{Counter, ResetKind};
use crate::netlist::{Logic, Netlist};
use crate::prove::bdd::{Bdd, Bdds, Variable, functions};
use crate::prove::proof::{Limits, Stop};
use crate::symbolic::{Words, on_port};
use crate::word::{Word, power_of_two};

/// The variables for reset, enable, down and load.
pub(super) const CONTROL_BITS: usize = 4;

/// The inputs in one cycle, each high when it acts. One that the counter lacks is 0.
pub(super) struct Controls {
    pub reset: Bdd,
    enable: Bdd,
    down: Bdd,
    load: Bdd,
    /// The position whose word is on `load_value`. Each word has one, so this loses no case.
    loaded: Vec<Bdd>,
}

impl Controls {
    /// `variables` are the control bits, and then the loaded position if there is a load.
    pub fn new(bdds: &mut Bdds, options: &Counter, variables: &[Variable]) -> Self {
        let present = [options.reset_port().is_some(), true, options.up_down, options.load];
        let [reset, enable, down, load] = std::array::from_fn(|at| match present[at] {
            true => variables[at].bdd.clone(),
            false => bdds.constant(false),
        });
        Self { reset, enable, down, load, loaded: functions(&variables[CONTROL_BITS..]) }
    }

    /// The values of `variables` that just count up.
    pub fn counting(variables: &[Variable]) -> impl Iterator<Item = (&Variable, bool)> {
        variables.iter().enumerate().map(|(at, variable)| (variable, at == 1))
    }

    /// A bit for each input net.
    pub fn on_pins(&self, bdds: &mut Bdds, netlist: &Netlist) -> Vec<Bdd> {
        let mut pins = Vec::new();
        for port in netlist.inputs() {
            match port.name.as_str() {
                "rst" => pins.push(self.reset.clone()),
                "rst_n" => pins.push(bdds.not(&self.reset)),
                "en" => pins.push(self.enable.clone()),
                "up" => pins.push(bdds.not(&self.down)),
                "load" => pins.push(self.load.clone()),
                _ => pins.extend(bdds.gray_of(&self.loaded)),
            }
        }
        pins
    }
}

pub(super) struct Spec<'a> {
    pub options: &'a Counter,
    /// The position after reset.
    pub home: Word,
    /// The positions of the indices M/2 - 1 and M/2, between which a modulus M cuts the code.
    cut: [Word; 2],
}

impl<'a> Spec<'a> {
    pub fn new(options: &'a Counter) -> Self {
        let (width, half) = (options.width, options.period() / 2u8);
        let position = |index| match index < half {
            true => Word::wrapping(width, index),
            false => Word::wrapping(width, power_of_two(width) - options.period() + index),
        };
        let cut = [position(&half - 1u8), position(half.clone())];
        Self { options, home: position(options.init.clone()), cut }
    }

    pub fn is_in_cycle(&self, bdds: &mut Bdds, position: &[Bdd]) -> Bdd {
        let [before_cut, after_cut] = [0, 1].map(|side| bdds.word(&self.cut[side]));
        let (above, below) = (bdds.less(&before_cut, position), bdds.less(position, &after_cut));
        let cut_out = bdds.and(&above, &below);
        bdds.not(&cut_out)
    }

    pub fn next(&self, bdds: &mut Bdds, position: &[Bdd], controls: &Controls) -> Vec<Bdd> {
        let up = bdds.not(&controls.down);
        let mut next = bdds.count(position, &up, &controls.down);
        if self.options.short_period().is_some() {
            for (from, direction) in [(0, &up), (1, &controls.down)] {
                let (there, across) =
                    (bdds.equals(position, &self.cut[from]), bdds.word(&self.cut[1 - from]));
                let crossing = bdds.and(&there, direction);
                next = bdds.select(&crossing, &next, &across);
            }
        }
        next = bdds.select(&controls.enable, position, &next);
        if self.options.load {
            next = bdds.select(&controls.load, &next, &controls.loaded);
        }
        self.unless_reset(bdds, &next, controls)
    }

    /// High if any output among `nets` is wrong.
    pub fn mismatch(
        &self,
        bdds: &mut Bdds,
        (netlist, nets): (&Netlist, &[Bdd]),
        position: &[Bdd],
        controls: &Controls,
    ) -> Bdd {
        let shown = match self.options.reset {
            ResetKind::Async => self.unless_reset(bdds, position, controls),
            _ => position.to_vec(),
        };
        let mut faults = Vec::new();
        for port in netlist.outputs() {
            let expected = match port.name.as_str() {
                "gray" => bdds.gray_of(&shown),
                "bin" => self.index(bdds, &shown),
                _ => vec![bdds.all(shown.clone())],
            };
            faults.push(bdds.differ(&on_port(port, nets), &expected));
        }
        bdds.any(&faults)
    }

    /// In the second half, the position less 2^N - M.
    fn index(&self, bdds: &mut Bdds, position: &[Bdd]) -> Vec<Bdd> {
        let period = bdds.word(&Word::wrapping(position.len(), self.options.period()));
        let no_carry = bdds.constant(false);
        let shifted = bdds.add(position, &period, &no_carry);
        bdds.select(&position[position.len() - 1], position, &shifted)
    }

    fn unless_reset(&self, bdds: &mut Bdds, position: &[Bdd], controls: &Controls) -> Vec<Bdd> {
        let home = bdds.word(&self.home);
        bdds.select(&controls.reset, position, &home)
    }
}

/// The specification's own guarantee, which a circuit that follows it then shares: from every
/// position and in each direction, a step flips exactly one bit.
pub(super) fn steps_flip_one_bit(options: &Counter, limits: Limits) -> Result<bool, Stop> {
    let bdds = &mut Bdds::new(limits);
    let down = bdds.variables(&[()]).remove(0).bdd;
    let position = functions(&bdds.variables(&(0..options.width).rev().collect::<Vec<_>>()));
    let (enable, idle) = (bdds.constant(true), bdds.constant(false));
    let stepping =
        Controls { reset: idle.clone(), enable, down, load: idle, loaded: position.clone() };
    let next = Spec::new(options).next(bdds, &position, &stepping);
    let (before, after) = (bdds.gray_of(&position), bdds.gray_of(&next));
    let fine = bdds.one_flip_apart(&before, &after);
    let wrong = bdds.not(&fine);
    bdds.is_empty(&wrong)
}
