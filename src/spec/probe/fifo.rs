//! A FIFO's capacity, the timing of its data and its flags, and what it needs of its users.

use super::rig::{BOTH, LONGEST_SLEEP, SENDER, rounds_of_sleep};
use super::traffic::{PATIENCE, READER, Traffic, WRITER};
use super::{Remarks, sleeps_unannounced};
use crate::netlist::{Netlist, PropertyKind};
use crate::spec::contract::{Queueing, Stated, Wake};
use crate::text::counted;

/// Enough to tell what a FIFO does just after its reset.
const FIRST_WORDS: usize = 8;
/// A slow fill is slow for this many words at each end.
const TRICKLED_WORDS: usize = 40;
const RANDOM_ROUNDS: usize = 300;

/// The contract of the FIFO `netlist`, as far as the user has left it open.
pub(in crate::spec) fn queueing(netlist: &Netlist, stated: &Stated) -> (Queueing, Wake, Remarks) {
    let (width, storage) = storage(netlist);
    let mut start = Traffic::new(netlist, width);
    start.rest(stated.wake.unwrap_or(0));
    let longest_wake = LONGEST_SLEEP + storage;
    let takes_a_word =
        |it: &Traffic| it.clone().try_until_moved(WRITER, BOTH, longest_wake).is_some();
    start.insists[WRITER] = !takes_a_word(&start);
    start.insists[WRITER] &= takes_a_word(&start);
    let sleep = rounds_of_sleep(|rounds| Waking::of(&start, rounds, longest_wake).is_intact);
    let waking = Waking::of(&start, sleep.unwrap_or(0), longest_wake);

    let mut steady = start.clone();
    steady.rest(sleep.unwrap_or(0) + waking.until_written + waking.until_read);
    let filling = Filling::of(&steady, storage);
    let mut wake = waking.rounds(filling.latencies[WRITER]);
    if start.rig.has_resets() {
        // A reset that the block stretches by itself ends later, the shorter it was.
        let mut brief = steady.clone();
        brief.rig.reset(1);
        let waking = Waking::of(&brief, 0, longest_wake);
        wake =
            wake.max(if waking.is_intact { waking.rounds(filling.latencies[WRITER]) } else { 0 });
    }

    let [least, most] = filling.taken.map(|words| words.clamp(1, storage.max(1)));
    let (least, most) = stated.depth.map_or((least, most), |depth| (depth, depth));
    let queueing = Queueing {
        capacity: least..=most,
        storage: if stated.depth.is_some() { most } else { storage },
        read_delay: stated.read_delay.unwrap_or(filling.polite.read_delay()),
        // One more for an edge that comes too close to see a change.
        latency: stated.latency.unwrap_or(filling.settling + 1),
        is_latency_stated: stated.latency.is_some(),
        is_unguarded: stated.is_unguarded,
        waits_to_be_asked: start.insists[WRITER],
    };
    let waited = stated.wake.unwrap_or(0) + sleep.unwrap_or(0);
    let mut remarks = Remarks { observed: filling.describe(waited + wake), ..Remarks::default() };
    if queueing.waits_to_be_asked {
        remarks.observed.push("It shows room only to a writer who asks.".to_owned());
    }
    // The probe heeds no assumption, so it may have done what the design's users never do.
    let has_assumptions = netlist.properties().iter().any(|it| it.kind == PropertyKind::Assume);
    if filling.polite.is_intact() && !has_assumptions {
        let asleep = sleep.map(|_| sleeps_unannounced("writes", waited));
        remarks.other_interface.extend(filling.differences(stated).into_iter().chain(asleep));
        remarks.warnings.extend(unused_words(netlist, most).filter(|_| stated.depth.is_none()));
    }
    let wake = Wake { rounds: stated.wake.unwrap_or(wake), is_awaited: stated.wake.is_some() };
    (queueing, wake, remarks)
}

/// The bits of a word, and the most words that there is anywhere to keep.
fn storage(netlist: &Netlist) -> (usize, usize) {
    let data = &netlist.input("wr_data").expect("a checked port").nets;
    let slices = netlist.slices(data);
    let bits = netlist.flip_flops().filter(|(net, _)| slices[net.index()] != 0).count();
    let rows = netlist.memories().iter().map(|memory| {
        let rows = memory.depth + usize::from(!memory.read_data.is_empty());
        rows * (memory.width() / data.len()).max(1)
    });
    (data.len(), bits.div_ceil(data.len()) + rows.sum::<usize>())
}

/// One word may stay empty, so that equal pointers mean just one thing.
fn unused_words(netlist: &Netlist, capacity: usize) -> Option<String> {
    let rows = netlist.memories().iter().map(|memory| memory.depth).max()?;
    let words = counted(capacity, "word");
    (capacity + 1 < rows).then(|| format!("it takes only {words}, though its memory has {rows}"))
}

/// How the first words fare.
struct Waking {
    until_written: usize,
    /// The rounds from the first write to the first read.
    until_read: usize,
    is_intact: bool,
}

impl Waking {
    fn of(start: &Traffic, wait: usize, longest: usize) -> Self {
        let mut traffic = start.clone();
        traffic.rest(wait);
        let Some(until_written) = traffic.try_until_moved(WRITER, BOTH, longest) else {
            return Self { until_written: 0, until_read: 0, is_intact: false };
        };
        let until_read = traffic.clone().try_until_moved(READER, BOTH, LONGEST_SLEEP);
        (1..FIRST_WORDS).for_each(|_| _ = traffic.step(BOTH, [true, false]));
        traffic.rest(until_read.unwrap_or(0));
        traffic.drain();
        let is_intact = until_read.is_some() && traffic.is_intact();
        Self { until_written, until_read: until_read.unwrap_or(0), is_intact }
    }

    /// The rounds until both sides work, if a word usually takes `latency` to arrive.
    fn rounds(&self, latency: Option<usize>) -> usize {
        self.until_written + latency.map_or(0, |it| self.until_read.saturating_sub(it))
    }
}

/// What a FIFO does as it is filled and drained, once it is awake.
struct Filling<'a> {
    /// The fewest words that it has taken before it was full, and the most.
    taken: [usize; 2],
    is_ever_full: bool,
    /// The rounds until the other side's flag shows a write, and a read.
    latencies: [Option<usize>; 2],
    /// The most rounds that the flags took to come to rest.
    settling: usize,
    full: Traffic<'a>,
    /// After a fill, a drain and random traffic, in which no side asks against its flag.
    polite: Traffic<'a>,
}

impl<'a> Filling<'a> {
    fn of(empty: &Traffic<'a>, storage: usize) -> Self {
        let (mut burst, mut trickle, mut even) = (empty.clone(), empty.clone(), empty.clone());
        burst.fill(SENDER, storage);
        let after_burst = settle(&mut burst);
        [&mut burst, &mut even].into_iter().for_each(|traffic| traffic.fill(BOTH, storage));
        let mut latencies = [None; 2];
        // It is slow at first, which fills any stage behind the memory, and again near the end,
        // where a late flag would let more words in.
        for bound in [0, burst.held().min(even.held()).saturating_sub(TRICKLED_WORDS)] {
            if trickle.held() < bound {
                trickle.fill(BOTH, bound);
            }
            for _ in 0..TRICKLED_WORDS.min(storage + 1 - trickle.held()) {
                if trickle.try_until_moved(WRITER, BOTH, PATIENCE).is_none() {
                    break;
                }
                let arrival = || trickle.clone().try_until_moved(READER, BOTH, PATIENCE);
                latencies[WRITER] = latencies[WRITER].or_else(arrival);
                trickle.rest(2 * latencies[WRITER].unwrap_or(0));
            }
        }
        trickle.fill(BOTH, storage);
        let counts = [&burst, &trickle, &even].map(Traffic::held);
        let mut polite = trickle.clone();
        polite.try_until_moved(READER, BOTH, PATIENCE);
        latencies[READER] = polite.try_until_moved(WRITER, BOTH, PATIENCE);
        polite.drain();
        polite.stream(RANDOM_ROUNDS);
        polite.drain();
        let taken = [counts.iter().min(), counts.iter().max()].map(|it| *it.expect("three fills"));
        Self {
            taken,
            is_ever_full: taken[1] <= storage,
            latencies,
            settling: latencies.into_iter().flatten().fold(after_burst, usize::max),
            full: trickle,
            polite,
        }
    }

    fn describe(&self, wake: usize) -> Vec<String> {
        let capacity = match self.taken {
            [_, 0] => return vec!["It never takes a word.".to_owned()],
            [_, most] if !self.is_ever_full => {
                format!(
                    "It takes {} or more, and has nowhere to keep them all.",
                    counted(most, "word")
                )
            }
            [least, most] if least == most => format!("It takes {}.", counted(most, "word")),
            [least, most] => format!("It takes {least} to {most} words, by how fast they come."),
        };
        if !self.polite.is_intact() {
            return vec![capacity];
        }
        let edges = |side: usize| self.latencies[side].map(|it| counted(it, "edge"));
        let write = edges(WRITER).map(|it| format!("A write reaches the reader after {it}"));
        let read = edges(READER).map(|it| format!("a read makes room after {it}"));
        let rest = format!("the flags settle within {}", counted(self.settling + 1, "edge"));
        let latency: Vec<String> = write.into_iter().chain(read).collect();
        let wake = match wake {
            0 => "It needs no time to wake.".to_owned(),
            rounds => format!("It needs {} to wake.", counted(rounds, "edge")),
        };
        let data = data_timing(self.polite.read_delay());
        vec![format!("{capacity} {data}."), format!("{}, and {rest}. {wake}", latency.join(", "))]
    }

    /// How a FIFO that works differs from what the user has said of it.
    fn differences(&self, stated: &Stated) -> Vec<String> {
        let mut differences = Vec::new();
        if let Some(depth) = stated.depth.filter(|&it| [it; 2] != self.taken) {
            let words = counted(self.taken[usize::from(self.taken[1] > depth)], "word");
            differences.push(format!(
                "It holds {words}, not {depth}. Without --depth, it is held to what it takes."
            ));
        }
        let delay = self.polite.read_delay();
        if stated.read_delay.is_some_and(|it| it != delay) {
            let data = data_timing(delay);
            differences.push(format!("{data}. If that is meant, give --read-delay {delay}."));
        }
        let abuses = [(WRITER, "a write while it is full"), (READER, "a read while it is empty")];
        let obeyed = abuses.iter().filter(|it| !stated.is_unguarded && !self.is_guarded(it.0));
        let obeyed: Vec<&str> = obeyed.map(|it| it.1).collect();
        if !obeyed.is_empty() {
            differences.push(format!(
                "It does not ignore {}. If its users never do that, give --unguarded.",
                obeyed.join(", or ")
            ));
        }
        differences
    }

    fn is_guarded(&self, side: usize) -> bool {
        let survives = |is_abused: bool| {
            let mut traffic = if side == WRITER { self.full.clone() } else { self.polite.clone() };
            let insisted = std::mem::replace(&mut traffic.insists[side], true);
            traffic.step(BOTH, [WRITER, READER].map(|it| is_abused && it == side));
            traffic.insists[side] = insisted;
            traffic.drain();
            traffic.stream(PATIENCE);
            traffic.drain();
            traffic.is_intact()
        };
        // What goes wrong without the abuse is not owed to it.
        survives(true) || !survives(false)
    }
}

/// Rests, and gives the rounds after which the flags changed no more.
fn settle(traffic: &mut Traffic) -> usize {
    let flags = |it: &mut Traffic| [WRITER, READER].map(|side| it.is_blocked(side));
    let changes = |_: &usize| {
        let before = flags(traffic);
        traffic.rest(1);
        before != flags(traffic)
    };
    (1..=PATIENCE).filter(changes).max().unwrap_or(0)
}

fn data_timing(read_delay: usize) -> String {
    match read_delay {
        0 => "The oldest word falls through to rd_data".to_owned(),
        edges => format!("A word shows on rd_data {} after its read", counted(edges, "edge")),
    }
}
