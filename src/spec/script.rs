//! Short scripts of inputs and expected outputs, for testbenches.

use crate::circuits::{Circuit, Counter, ResetKind};
use crate::gray::{self, Controls, CounterModel};
use crate::netlist::{Netlist, Port};
use crate::word::{Word, power_of_two};

/// Up to here a script holds every input, or a whole period.
const WIDEST_EXHAUSTIVE: usize = 8;
/// About how many bits of each port a wider script spends, so that its file stays small.
const BIT_BUDGET: usize = 1 << 18;
const SEED: u64 = 1;

/// What to apply and what to expect, cycle by cycle.
pub(crate) struct Script {
    /// A sentence on where the expected values come from, and what they cover.
    pub about: String,
    pub rows: Vec<Row>,
}

pub(crate) struct Row {
    /// A comment above the row.
    pub remark: Option<&'static str>,
    /// For each of [`Netlist::inputs`].
    pub inputs: Vec<Word>,
    /// For each of [`Netlist::outputs`], unless it does not matter.
    pub expected: Vec<Option<Expected>>,
    /// Whether the cycle ends after this row, with a pulse of the clocks.
    pub clocked: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expected {
    pub value: Word,
    /// The bits of `value` that count.
    pub care: Word,
}

impl From<Word> for Expected {
    fn from(value: Word) -> Self {
        Self { care: Word::ones(value.width()), value }
    }
}

/// A script from the software generator, for a netlist with the ports of a one-clock `circuit`.
pub(crate) fn for_circuit(circuit: &Circuit, netlist: &Netlist) -> Script {
    match circuit {
        Circuit::Encoder(encoder) => converter(encoder.width, 0, gray::encode),
        Circuit::Decoder(decoder) => converter(decoder.width, decoder.stages, gray::decode),
        Circuit::Counter(options) => counter(options, netlist),
        Circuit::Synchroniser(_) | Circuit::Fifo(_) => unreachable!("a script has one clock"),
    }
}

fn converter(width: usize, latency: usize, convert: fn(&Word) -> Word) -> Script {
    let (coverage, words): (_, Vec<Word>) = if width <= WIDEST_EXHAUSTIVE {
        ("every input", (0..1 << width).map(|word| Word::from_u64(width, word)).collect())
    } else {
        let mut rng = fastrand::Rng::with_seed(SEED);
        let stride = (2 * width * width).div_ceil(BIT_BUDGET);
        let boundaries = (0..width).rev().step_by(stride).flat_map(|bit| {
            [power_of_two(bit) - 1u8, power_of_two(bit)].map(|value| Word::wrapping(width, value))
        });
        let random = (0..64).map(|_| Word::random(width, &mut rng));
        let words = boundaries.chain([Word::ones(width)]).chain(random).collect();
        ("carry boundaries and random inputs", words)
    };
    let row = |cycle: usize| Row {
        remark: None,
        inputs: vec![words.get(cycle).cloned().unwrap_or_else(|| Word::zero(width))],
        expected: vec![cycle.checked_sub(latency).map(|then| convert(&words[then]).into())],
        clocked: true,
    };
    Script {
        about: format!("It applies {coverage}, and expects the software generator's words."),
        rows: (0..words.len() + latency).map(row).collect(),
    }
}

fn counter(options: &Counter, netlist: &Netlist) -> Script {
    let width = options.width;
    let mut player = Player::new(options, netlist);
    let count = Controls { enable: true, ..Controls::default() };
    let period = u32::try_from(options.period()).map_or(usize::MAX, |period| period as usize);
    let steps = period.min(1 << WIDEST_EXHAUSTIVE).min(BIT_BUDGET / width) + 2;
    player.play("Count.", vec![count.clone(); steps]);
    player.play("Hold.", vec![Controls::default(); 2]);
    if options.up_down {
        player.play("Count down.", vec![Controls { down: true, ..count.clone() }; steps + 2]);
    }
    if options.load {
        let stride = (4 * width * width).div_ceil(BIT_BUDGET);
        let crossings = (1..=width).rev().step_by(stride).flat_map(|bit| {
            let load = Some(gray::encode(&Word::wrapping(width, power_of_two(bit) - 1u8)));
            [Controls { load, ..count.clone() }, count.clone(), count.clone()]
        });
        player.play("Load, and cross carry boundaries.", crossings.collect());
    }
    let mut rng = fastrand::Rng::with_seed(SEED);
    let random = (0..64).map(|_| random_controls(options, &mut rng));
    player.play("Random controls.", random.collect());
    if options.reset_port().is_some() {
        let busy = Controls {
            reset: true,
            load: options.load.then(|| Word::ones(width)),
            ..count.clone()
        };
        let idle = Controls { reset: true, ..Controls::default() };
        player.play(
            "Reset wins, with and without en.",
            vec![count.clone(), busy, count.clone(), idle, count],
        );
    }
    let coverage = if steps > period { "a whole period" } else { "the start of the period" };
    let about = format!(
        "It counts through {coverage}, exercises every control, and expects the software \
         generator's words."
    );
    Script { about, rows: player.rows }
}

/// Controls that mostly count, and use every input that the counter has.
pub(crate) fn random_controls(options: &Counter, rng: &mut fastrand::Rng) -> Controls {
    Controls {
        reset: options.reset_port().is_some() && rng.u8(..32) == 0,
        load: (options.load && rng.u8(..8) == 0).then(|| Word::random(options.width, rng)),
        enable: rng.u8(..4) != 0,
        down: options.up_down && rng.bool(),
    }
}

/// Turns controls into rows, with the software model's outputs.
pub(crate) struct Player<'a> {
    options: &'a Counter,
    netlist: &'a Netlist,
    model: CounterModel,
    pub rows: Vec<Row>,
}

impl<'a> Player<'a> {
    /// Starts with a reset, if there is one. The HDL's outputs are unknown until then.
    pub fn new(options: &'a Counter, netlist: &'a Netlist) -> Self {
        let model = CounterModel::new(options.width, &options.period(), &options.init);
        let mut player = Self { options, netlist, model, rows: Vec::new() };
        if options.reset_port().is_some() {
            player.play("Reset.", vec![Controls { reset: true, ..Controls::default() }]);
            player.rows[0].expected.fill(None);
        }
        player
    }

    pub fn play(&mut self, remark: &'static str, cycles: Vec<Controls>) {
        let mut remark = Some(remark);
        for controls in cycles {
            if controls.reset && self.options.reset == ResetKind::Async {
                self.model.reset();
            }
            let input = |port: &Port| controls.on_port(&port.name, port.width());
            let output = |port: &Port| self.model.output(&port.name).map(Expected::from);
            self.rows.push(Row {
                remark: remark.take(),
                inputs: self.netlist.inputs().map(input).collect(),
                expected: self.netlist.outputs().map(output).collect(),
                clocked: true,
            });
            self.model.step(&controls);
        }
    }
}
