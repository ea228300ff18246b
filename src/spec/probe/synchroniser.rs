//! What a synchroniser's outputs show as it counts, and when.

use super::rig::{RECEIVER, Rig, SENDER, rounds_of_sleep};
use super::sleeps_unannounced;
use crate::circuits::DEFAULT_SYNC_STAGES;
use crate::gray;
use crate::netlist::Netlist;
use crate::spec::contract::Delays;
use crate::word::Word;

/// The most edges that a count may take on the sender's side, and on the receiver's.
const SLOWEST: [usize; 2] = [12, 40];
/// The counts that tell one code from the other.
const COUNTS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::spec) enum Code {
    Binary,
    Gray,
}

impl Code {
    /// The role of a port that carries a count in this code, on the side of this prefix.
    pub fn role(self, side: &str) -> String {
        format!("{side}_{}", if self == Self::Gray { "gray" } else { "count" })
    }
}

pub(in crate::spec) struct Counting<'a> {
    after_reset: Rig<'a>,
    /// For each side, what it has shown after each edge of the sender's.
    shown: [Vec<Word>; 2],
    /// The receiver's edges that the first count took.
    received: Option<usize>,
}

fn output(rig: &mut Rig, side: &str) -> Option<Word> {
    rig.get(&Code::Binary.role(side)).or_else(|| rig.get(&Code::Gray.role(side)))
}

fn is_zero(word: &Word) -> bool {
    word.bits().all(|bit| !bit)
}

impl<'a> Counting<'a> {
    /// `wake` is the rounds that its users wait after a reset.
    pub fn of(netlist: &'a Netlist, wake: usize) -> Self {
        let mut after_reset = Rig::new(netlist, ["src", "dst"]);
        after_reset.wait(wake);
        let (mut rig, mut shown, mut received) = (after_reset.clone(), [vec![], vec![]], None);
        match netlist.input("src_inc") {
            Some(_) => rig.wait(SLOWEST[1]),
            None => (0..SLOWEST[1]).for_each(|_| rig.pulse(RECEIVER)),
        }
        rig.set_bit("src_inc", true);
        for _ in 0..SLOWEST[0] + COUNTS {
            rig.pulse(SENDER);
            for edges in 1..=received.unwrap_or(SLOWEST[1]) {
                rig.pulse(RECEIVER);
                if received.is_none() && output(&mut rig, "dst").is_some_and(|it| !is_zero(&it)) {
                    received = Some(edges);
                }
            }
            shown[0].extend(output(&mut rig, "src"));
            shown[1].extend(output(&mut rig, "dst"));
        }
        Self { after_reset, shown, received }
    }

    fn lag(&self, side: usize) -> usize {
        self.shown[side].iter().take(SLOWEST[0]).position(|word| !is_zero(word)).unwrap_or(0)
    }

    pub fn delays(&self) -> Delays {
        let received = self.received.unwrap_or(DEFAULT_SYNC_STAGES);
        Delays { shown: self.lag(0), sent: self.lag(1), received }
    }

    /// Whether a side's output has counted in this code.
    pub fn shows(&self, side: usize, code: Code) -> bool {
        let words = self.shown[side].iter().skip(self.lag(side)).take(COUNTS);
        words.zip(1..).all(|(word, count)| {
            let count = Word::wrapping(word.width(), u8::into(count));
            *word == if code == Code::Gray { gray::encode(&count) } else { count }
        })
    }

    /// The remark on a synchroniser that misses the counts just after its reset.
    pub fn sleep(&self) -> Option<String> {
        self.after_reset.netlist.input("src_inc")?;
        let counts = |rounds| {
            let mut rig = self.after_reset.clone();
            rig.wait(rounds);
            rig.set_bit("src_inc", true);
            rig.wait(1);
            rig.set_bit("src_inc", false);
            rig.wait(SLOWEST[0] + 2 * SLOWEST[1]);
            output(&mut rig, "dst").is_some_and(|it| !is_zero(&it))
        };
        rounds_of_sleep(counts).map(|rounds| sleeps_unannounced("src_inc", rounds))
    }
}
