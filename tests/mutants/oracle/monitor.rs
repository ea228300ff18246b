//! What each role must show at its outputs, as plain software.

use std::collections::VecDeque;

use super::pins::{Outputs, Step};
use super::stimulus::{PAUSE_ROUNDS, Rounds};
use crate::design::{Design, Role};

#[derive(Clone, Debug)]
pub enum Fault {
    /// An output has a wrong value.
    Value(String),
    /// An output has an `x` or a `U` in it.
    Unknown(String),
    /// `dst_count` is right, but for showing a count that it sampled during its own reset.
    EarlyCount,
}

type Checked = Result<(), Fault>;

/// Holds the outputs of a run to the design's role, up to the first fault.
pub fn check<'a>(design: &Design, run: impl Iterator<Item = (&'a Step, Outputs)>) -> Checked {
    match design.role {
        Role::Encoder => check_encoder(run),
        Role::Decoder { stages } => check_decoder(stages, run),
        Role::Counter { asynchronous, init, modulus } => {
            check_counter(design, asynchronous, init, modulus, run)
        }
        Role::Synchroniser => check_synchroniser(design.width, run),
        Role::Fifo { depth } => check_fifo(depth, run),
    }
}

fn known(name: &str, shown: Option<u8>) -> Result<u8, Fault> {
    shown.ok_or_else(|| Fault::Unknown(format!("{name} is unknown")))
}

fn expect(name: &str, shown: Option<u8>, due: u8) -> Checked {
    let shown = known(name, shown)?;
    require(shown == due, || format!("{name} is {shown} where {due} is due"))
}

fn require(holds: bool, complaint: impl Fn() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Fault::Value(complaint())) }
}

/// The reflected code of four bits. Its first 2^N words are the code of N bits.
const CODE: [u8; 16] = [0, 1, 3, 2, 6, 7, 5, 4, 12, 13, 15, 14, 10, 11, 9, 8];

fn index_of(word: u8) -> u8 {
    CODE.iter().position(|&other| other == word).unwrap() as u8
}

fn check_encoder<'a>(mut run: impl Iterator<Item = (&'a Step, Outputs)>) -> Checked {
    run.try_for_each(|(step, [gray, ..])| expect("gray", gray, CODE[usize::from(step.word)]))
}

fn check_decoder<'a>(stages: usize, run: impl Iterator<Item = (&'a Step, Outputs)>) -> Checked {
    let mut given = Vec::new();
    for (step, [_, bin, _]) in run {
        given.push(step.word);
        if step.judged {
            expect("bin", bin, index_of(given[given.len() - 1 - stages]))?;
        }
    }
    Ok(())
}

fn check_counter<'a>(
    design: &Design,
    asynchronous: bool,
    init: u8,
    modulus: u8,
    run: impl Iterator<Item = (&'a Step, Outputs)>,
) -> Checked {
    let [has_bin, has_last, has_up, has_load] =
        ["bin", "last", "up", "load"].map(|port| design.has_port(port));
    let skipped = (1 << design.width) - modulus;
    let mut index = init;
    for (step, [gray, bin, last]) in run {
        if asynchronous && step.reset[0] {
            index = init;
        }
        if step.judged {
            let place = if index < modulus / 2 { index } else { index + skipped };
            expect("gray", gray, CODE[usize::from(place)])?;
            if has_bin {
                expect("bin", bin, index)?;
            }
            if has_last {
                expect("last", last, (index == modulus - 1).into())?;
            }
        }
        index = match step {
            Step { reset: [true, _], .. } => init,
            Step { load: true, .. } if has_load => index_of(step.word),
            Step { request: [false, _], .. } => index,
            Step { up: false, .. } if has_up => (index + modulus - 1) % modulus,
            _ => (index + 1) % modulus,
        };
    }
    Ok(())
}

/// The source may send its count up to two of its own edges late.
const LAGS: usize = 3;

/// The count at an edge of `dst_clk`.
#[derive(Clone, Copy, Default)]
struct Sample {
    /// For each lag, before and after an edge of `src_clk` in the same step. Either may be caught.
    counts: [[u8; 2]; LAGS],
    in_reset: bool,
}

fn check_synchroniser<'a>(width: usize, run: impl Iterator<Item = (&'a Step, Outputs)>) -> Checked {
    const LONGEST_LATENCY: usize = 8;
    // The latencies that fit so far, if a sample taken in reset may show, and if it must be 0.
    let mut loose = [true; LONGEST_LATENCY * LAGS];
    let mut exact = loose;
    let mut samples = [Sample::default(); LONGEST_LATENCY];
    let mut counts = [0; LAGS];
    for (step, [src_count, dst_count, _]) in run {
        if !step.judged {
            (counts, samples) = Default::default();
            continue;
        }
        if !step.reset[0] {
            expect("src_count", src_count, counts[0])?;
        }
        if !step.reset[1] {
            let shown = known("dst_count", dst_count)?;
            let views = samples.iter().flat_map(|it| it.counts.map(|counts| (it, counts)));
            for (latency, (sample, counts)) in views.enumerate() {
                let is_sampled = counts.contains(&shown);
                let fits = if sample.in_reset { shown == 0 } else { is_sampled };
                exact[latency] &= fits;
                loose[latency] &= fits || is_sampled;
            }
            require(loose.contains(&true), || "dst_count fits no fixed latency".into())?;
        }
        let before = counts;
        if step.pulse[0] {
            counts.rotate_right(1);
            counts[0] = (before[0] + u8::from(step.request[0] && !step.reset[0])) % (1 << width);
        }
        if step.pulse[1] {
            samples.rotate_right(1);
            let counts = std::array::from_fn(|lag| [before[lag], counts[lag]]);
            samples[0] = Sample { counts, in_reset: step.reset[1] };
        }
    }
    if exact.contains(&true) { Ok(()) } else { Err(Fault::EarlyCount) }
}

fn check_fifo<'a>(depth: usize, run: impl Iterator<Item = (&'a Step, Outputs)>) -> Checked {
    let mut words = VecDeque::new();
    let mut quiet = Rounds::default();
    for (step, [full, empty, rd_data]) in run {
        if !step.judged {
            words.clear();
            quiet = Rounds::default();
            continue;
        }
        let may_write = !step.reset[0] && known("full", full)? == 0;
        let may_read = !step.reset[1] && known("empty", empty)? == 0;
        let (has_room, has_word) = (words.len() < depth, !words.is_empty());
        require(has_room || !may_write, || "full is low with no room".into())?;
        require(has_word || !may_read, || "empty is low with no word".into())?;
        if may_read {
            expect("rd_data", rd_data, words[0])?;
        }
        let in_reset = step.reset.contains(&true);
        if quiet.complete >= PAUSE_ROUNDS && !in_reset {
            require(may_write == has_room, || "full stays high with room".into())?;
            require(may_read == has_word, || "empty stays high with a word".into())?;
        }
        let writes = may_write && step.pulse[0] && step.request[0];
        let reads = may_read && step.pulse[1] && step.request[1];
        if writes {
            words.push_back(step.word);
        }
        if reads {
            words.pop_front();
        }
        quiet.advance(step.pulse);
        if writes || reads || in_reset {
            quiet = Rounds::default();
        }
    }
    Ok(())
}
