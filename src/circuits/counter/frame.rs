//! What every architecture shares: the ports, the registers, and the outputs that follow `gray`.

use std::collections::HashMap;

use super::meaning::spread;
use super::{Counter, CounterArch, Meaning, ResetKind, binary, header};
use crate::circuits::decoder::decode_fast;
use crate::circuits::gates::Gates;
use crate::error::Result;
use crate::netlist::{Control, FlipFlop, Lanes64, Net, Netlist, Timing};
use crate::word::{Word, power_of_two};

/// A counter under construction. An input that the options leave out is a constant.
pub(super) struct Frame<'a> {
    pub b: Gates,
    pub options: &'a Counter,
    pub en: Net,
    pub up: Net,
    /// `load` and `load_value`.
    pub load: Option<(Net, Vec<Net>)>,
    clk: Net,
    reset: Option<Control>,
    /// The position after reset.
    home: Vec<u64>,
    meanings: HashMap<String, Meaning>,
}

/// What an architecture hands back.
pub(super) struct Outputs {
    pub gray: Vec<Net>,
    /// The position in binary, if it has that anyway.
    pub position: Option<Vec<Net>>,
}

impl<'a> Frame<'a> {
    pub fn new(options: &'a Counter) -> Self {
        let Counter { width, ref init, .. } = *options;
        let kind = if options.naive { "naive" } else { "gray" };
        let mut b = Gates::new(&format!("{kind}_counter_{width}"));
        let clk = b.input("clk");
        let level = !options.reset_low;
        let reset = options.reset_port().map(|name| Control { net: b.input(name), level });
        let en = b.input("en");
        let up = if options.up_down { b.input("up") } else { b.constant(true) };
        let load = options.load.then(|| (b.input("load"), b.input_bus("load_value", width)));

        let period = options.period();
        let home =
            if init * 2u8 < period { init.clone() } else { power_of_two(width) - period + init };
        let home = spread(&Word::wrapping(width, home));
        Self { b, options, en, up, load, clk, reset, home, meanings: HashMap::new() }
    }

    /// High in a cycle that loads or counts.
    pub fn changing(&mut self) -> Net {
        let Some((load, _)) = self.load else { return self.en };
        let changing = self.b.any(&[load, self.en]);
        self.b.name(changing, "load_or_count")
    }

    /// Drives the named net `q` with a flip-flop that resets to what its meaning calls for.
    pub fn register(&mut self, q: Net, meaning: Meaning, data: Net, enable: Option<Net>) {
        let value = meaning.value(&mut Lanes64, &self.home) != 0;
        let mut flip_flop = FlipFlop::new(self.clk, data);
        flip_flop.enable = enable.map(Control::from);
        let timing =
            if self.options.reset == ResetKind::Async { Timing::Async } else { Timing::Sync };
        let flip_flop = match self.reset {
            Some(reset) => flip_flop.with_reset(timing, reset, value),
            None => flip_flop.with_power_up(value),
        };
        self.b.drive(q, flip_flop);
        self.meanings.insert(self.b.net_name(q).expect("a named register").to_owned(), meaning);
    }

    /// What a flip must wait for: `en`, unless the enable pins see to that.
    pub fn step(&mut self) -> Net {
        if self.options.has_enable_pins() { self.b.constant(true) } else { self.en }
    }

    /// Drives `q` with a flip-flop that a count inverts if `flip`, which has [`step`](Self::step) in it.
    pub fn toggle(&mut self, q: Net, meaning: Meaning, flip: Net) {
        let next = self.b.xor(q, flip);
        self.register(q, meaning, next, self.options.has_enable_pins().then_some(self.en));
    }

    /// Drives `q` with a flip-flop that notes, at each count, whether `all_of` were high.
    pub fn follow(&mut self, q: Net, meaning: Meaning, all_of: &[Net]) {
        let step = self.step();
        // Synthesis would turn a multiplexer back into an enable pin.
        let stalled = self.b.not(step);
        let ways = [self.b.all(&[&[step], all_of].concat()), self.b.all(&[stalled, q])];
        let next = self.b.any(&ways);
        self.register(q, meaning, next, self.options.has_enable_pins().then_some(self.en));
    }

    /// Declares the Gray word, and returns it and the bits of it that ever flip. A short period
    /// leaves the bits below the top one at 0, and the rest count as a narrower counter does.
    pub fn moving_bits(&mut self) -> (Vec<Net>, Vec<Net>) {
        let gray = self.b.wire_bus("gray", self.options.width);
        let (still, zero) = (self.options.index_bits() - 1..gray.len() - 1, self.b.constant(false));
        still.clone().for_each(|bit| self.register(gray[bit], Meaning::Gray(bit), zero, None));
        let moving = [&gray[..still.start], &gray[still.end..]].concat();
        (gray, moving)
    }

    /// The meaning of one of the bits that move.
    pub fn gray_meaning(&self, moving: &[Net], bit: usize) -> Meaning {
        Meaning::Gray(if bit + 1 == moving.len() { self.options.width - 1 } else { bit })
    }

    /// Whether `bin` is to come from the position. With a modulus it is quicker to count the index
    /// apart, unless a load can put the counter outside its cycle.
    pub fn needs_position(&self) -> bool {
        self.options.binary_out && (self.options.load || self.options.short_period().is_none())
    }

    /// High when the next step crosses the cut that a modulus makes. The two words at the cut
    /// differ in their top bit alone, so it is the one to flip. `lower_bits_match` must compare
    /// the bits below it with the word at the position that it is given.
    pub fn at_cut(
        &mut self,
        top: Net,
        lower_bits_match: impl FnOnce(&mut Gates, &Word) -> Net,
    ) -> Net {
        let Some(period) = self.options.short_period() else { return self.b.constant(false) };
        let before_cut = Word::wrapping(self.options.width, (period >> 1u8) - 1u8);
        let beside_cut = lower_bits_match(&mut self.b, &before_cut);
        let facing_it = self.b.xor(top, self.up);
        let at_cut = self.b.all(&[beside_cut, facing_it]);
        self.b.name(at_cut, "at_cut")
    }

    pub fn finish(mut self, outputs: Outputs) -> Result<(Netlist, Vec<Meaning>)> {
        let Outputs { gray, position } = outputs;
        self.b.output_bus("gray", &gray);
        if self.options.binary_out {
            let is_minimal = self.options.chosen_arch() == CounterArch::Minimal;
            let bin = match position {
                None if !is_minimal => binary::index(&mut self),
                _ => self.index(&gray, position),
            };
            self.b.output_bus("bin", &bin);
        }
        if self.options.last {
            let last = self.b.equals(&gray, |bit| bit == gray.len() - 1);
            let last = self.b.name(last, "last");
            self.b.output("last", last);
        }
        header::document(&mut self.b, self.options);
        let netlist = self.b.finish()?;
        let meaning = |(q, _)| self.meanings[&netlist.label(q)].clone();
        let meanings = netlist.flip_flops().map(meaning).collect();
        Ok((netlist, meanings))
    }

    /// Past the cut, the index is the position less 2^N - M, which is the position plus M.
    fn index(&mut self, gray: &[Net], position: Option<Vec<Net>>) -> Vec<Net> {
        let (b, period) = (&mut self.b, self.options.short_period());
        let name = if period.is_some() { "position" } else { "bin" };
        let position = position.unwrap_or_else(|| decode_fast(b, gray, self.options.target, name));
        let Some(period) = period else { return position };
        let (past_cut, zero) = (position[gray.len() - 1], b.constant(false));
        let offset: Vec<Net> = (0..gray.len() as u64)
            .map(|bit| if period.bit(bit) { past_cut } else { zero })
            .collect();
        let bin = b.sum(&position, &offset, zero, "index");
        b.name_bus(bin, "bin")
    }
}
