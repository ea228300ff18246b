//! What the header of a counter's HDL tells its user.

use super::{Counter, CounterArch, ResetKind};
use crate::netlist::Builder;
use crate::word::brief;

pub(super) fn document(b: &mut Builder, options: &Counter) {
    let structure = match options.chosen_arch() {
        _ if options.naive => "a binary counter and an encoder, with no register after it",
        CounterArch::Minimal => "the Gray word is its only state",
        CounterArch::TwoStage => "a binary counter, an encoder and a Gray register",
        CounterArch::Lookahead => {
            "a count flips the bit above the lowest 1, which registered flags find ahead of time. \
             clear_H_L means that bits H down to L are 0, and pair_B that the lowest 1 of a tier is \
             bit B or the next. A flag may lag, but is right by the time that it is needed. tick and \
             go_B mean that the next flip is at bit 2 or B, or higher"
        }
        _ => {
            "from a word with an even number of ones, counting up flips bit 0, and from an odd one \
             the bit above the lowest 1"
        }
    };
    let period = brief(&options.period());
    b.note(format!("{}-bit Gray counter with a period of {period}: {structure}.", options.width));
    if options.chosen_arch() == CounterArch::Lookahead && options.short_period().is_some() {
        b.note(
            "In mid-period, at_cut flips the top bit in place of another. match_H_L means that bits \
             H down to L are as they are just before that, and cut_in_K that it is K counts away.",
        );
    }
    b.note(match options.naive {
        true => "WARNING: gray comes from gates and can glitch. It must not cross clock domains.",
        false => {
            "Latency: gray comes straight from flip-flops, and shows a step after the edge that \
             takes it. A step flips exactly one bit, the wrap included. Reset and load are outside \
             that guarantee: they can flip many bits at once."
        }
    });
    if options.load {
        b.note("Priority: reset, then load, then en.");
    }
    if options.load && options.short_period().is_some() {
        b.note(
            "A loaded word outside the cycle is taken as it is. The counter then follows the full \
             Gray code, one flip a step, until it meets the cycle. Until then bin is no index.",
        );
    }

    let init = brief(&options.init);
    if options.reset == ResetKind::None {
        b.note(format!("There is no reset. The count powers up at index {init}."));
    }
    if let Some(port) = options.reset_port() {
        let timing = if options.reset == ResetKind::Async { "asynchronous" } else { "synchronous" };
        let level = if options.reset_low { "low" } else { "high" };
        b.describe(port, &format!("{timing} reset to index {init}, active {level}"));
    }
    b.describe("clk", "clock, rising edge");
    b.describe("en", "count at this edge");
    b.describe("up", "1 counts up, 0 down");
    b.describe("load", "take load_value at this edge");
    b.describe("load_value", "a Gray word");
    b.describe("gray", "the count, in Gray code");
    b.describe("bin", "the index of the word on gray; not for clock crossing");
    b.describe("last", "high while the index is the highest; not for clock crossing");
}
