//! What the name of a two-clock block's port says.
//!
//! A name is read as words, and a word such as `wrreq` or `tvalid` as the known parts that it is
//! glued from.

use std::cmp::Reverse;

use crate::spec::roles::names::words;

/// Words, with a space between each two.
pub(super) type Words = &'static str;

pub(super) const CLOCK: Words = "clk clock ck";
pub(super) const RESET: Words = "rst reset res por";
/// These reset a block only if nothing else does.
pub(super) const CLEAR: Words = "clr clear";
pub(super) const DATA: Words = "data dat d q di do word payload bits";
pub(super) const VALID: Words = "valid vld val v dv";
pub(super) const READY: Words = "ready rdy";
pub(super) const REQUEST: Words = "en ena enb enable e inc incr increment req request stb strobe";
pub(super) const TAKE: Words = "ack take next yumi";
pub(super) const TICK: Words = "tick event pulse step";
pub(super) const STALL: Words = "stall busy wait hold";
pub(super) const ROOM: Words = "space room accept avail available";
pub(super) const FULL: Words = "full";
pub(super) const EMPTY: Words = "empty";
pub(super) const ALMOST: Words = "almost alm prog a";
pub(super) const LEVEL: Words = "level count cnt used usedw fill";
pub(super) const COUNT: Words = "count counter cnt";
pub(super) const BINARY: Words = "bin binary";
pub(super) const GRAY: Words = "gray grey gry";

/// For each side, the words that leave no doubt.
const SIDES: [Words; 2] =
    ["wr write writer push put enq enqueue", "rd read reader pop get deq dequeue"];
/// And those that usually mean it. A `source` may also be where the words come out.
const LIKELY_SIDES: [Words; 2] = [
    "w s src source in input tx prod producer slave",
    "r m dst dest out output rx cons consumer master",
];
/// Words that say nothing of a port's job.
const FILLERS: Words = "i o io t axis axi fifo sig flag";
const NEGATIONS: Words = "n ni no b l bar low not";

/// Inputs that leave the traffic alone when they act, and those that do when they are idle.
const HELD_ACTIVE: Words = "last eop eof sop sof keep strb be en ena enable ce cen cke cs sel";
const HELD_IDLE: Words = "user id dest tag err error channel pause flush drop discard sleep test \
    testmode scan bist inject bypass mode rst reset clr clear";

const KNOWN: [Words; 28] = [
    CLOCK,
    RESET,
    CLEAR,
    DATA,
    VALID,
    READY,
    REQUEST,
    TAKE,
    TICK,
    STALL,
    ROOM,
    FULL,
    EMPTY,
    ALMOST,
    LEVEL,
    COUNT,
    BINARY,
    GRAY,
    SIDES[0],
    SIDES[1],
    LIKELY_SIDES[0],
    LIKELY_SIDES[1],
    FILLERS,
    NEGATIONS,
    HELD_ACTIVE,
    HELD_IDLE,
    "ptr",
    "sync async",
];
/// A longer word is not taken apart.
const LONGEST_WORD: usize = 24;

fn is_in(list: Words, word: &str) -> bool {
    list.split_whitespace().any(|it| it == word)
}

/// The fewest known parts that make up `word`, if any do.
fn parts(word: &str) -> Option<Vec<&str>> {
    let mut best: Vec<Option<Vec<&str>>> = vec![Some(Vec::new())];
    for end in 1..=word.len() {
        let ways = (0..end).filter_map(|start| {
            let part =
                word.get(start..end).filter(|it| KNOWN.iter().any(|list| is_in(list, it)))?;
            Some([best[start].as_deref()?, &[part]].concat())
        });
        best.push(ways.min_by_key(|parts| (parts.len(), Reverse(parts[0].len()))));
    }
    // Letters alone can spell too much, as in `mem` or `sample`.
    best.pop()?.filter(|parts| {
        parts.len() <= 2 || parts.iter().any(|it| it.len() > 2) || word.ends_with('n')
    })
}

#[derive(Clone)]
pub(super) struct Name {
    words: Vec<String>,
    /// The side whose clock shares a word with it, as `en_b` does with `clk_b`.
    clock_side: Option<usize>,
}

impl Name {
    pub fn new(name: &str) -> Self {
        let mut all = Vec::new();
        for word in words(name) {
            let (stem, number) =
                word.split_at(word.trim_end_matches(|c: char| c.is_ascii_digit()).len());
            let known = Some(stem).filter(|it| it.len() <= LONGEST_WORD).and_then(parts);
            all.extend(known.unwrap_or(vec![stem]).into_iter().chain([number]).map(str::to_owned));
        }
        all.retain(|word| !word.is_empty());
        Self { words: all, clock_side: None }
    }

    /// The same, without the words that tell the design's two `clocks` apart.
    pub fn beside(mut self, clocks: &[Option<Self>; 2]) -> Self {
        for (side, sure) in SIDES.into_iter().enumerate() {
            let has = |side: usize, word: &String| {
                clocks[side].as_ref().is_some_and(|it| it.words.contains(word))
            };
            let is_mark = |word: &String| {
                has(side, word)
                    && !has(1 - side, word)
                    && ![CLOCK, FILLERS, sure].iter().any(|it| is_in(it, word))
            };
            if let Some(place) =
                self.words.iter().position(is_mark).filter(|_| self.words.len() > 1)
            {
                self.words.remove(place);
                self.clock_side.get_or_insert(side);
            }
        }
        self
    }

    pub fn has(&self, lists: &[Words]) -> bool {
        self.words.iter().any(|word| lists.iter().any(|list| is_in(list, word)))
    }

    /// Its words that are in none of `lists`, and say more than its side and its level.
    pub fn extras(&self, lists: &[Words]) -> usize {
        let plain = [FILLERS, NEGATIONS].iter().chain(&SIDES).chain(&LIKELY_SIDES).chain(lists);
        self.words.iter().filter(|word| !plain.clone().any(|list| is_in(list, word))).count()
    }

    /// Whether it is `role`, but for words such as the `o` of `dst_count_o`.
    pub fn is_like(&self, role: &str) -> bool {
        let is_affix = |word: &&String| is_in(FILLERS, word) || is_in("in out", word);
        self.words.iter().filter(|it| !is_affix(it)).eq(role.split('_'))
    }

    pub fn is_negated(&self) -> bool {
        self.words.len() > 1 && self.has(&[NEGATIONS])
    }

    fn side_among(&self, lists: [Words; 2]) -> Option<usize> {
        match lists.map(|list| self.has(&[list])) {
            [true, false] => Some(0),
            [false, true] => Some(1),
            _ => None,
        }
    }

    pub fn sure_side(&self) -> Option<usize> {
        self.side_among(SIDES)
    }

    pub fn likely_side(&self) -> Option<usize> {
        // In `s_data_out`, only the first word is of the side.
        let first = |word: &String| LIKELY_SIDES.iter().position(|list| is_in(list, word));
        self.clock_side.or(self.words.iter().find_map(first))
    }

    /// The level at which an input of this name leaves the traffic alone, if the name tells.
    pub fn idle_level(&self) -> Option<bool> {
        let is_active = !self.has(&[HELD_IDLE]);
        self.has(&[HELD_IDLE, HELD_ACTIVE]).then_some(is_active != self.is_negated())
    }

    /// Whether it rides along with the words, or sets a mode, and so asks for no move.
    pub fn is_sideband(&self) -> bool {
        let is_other =
            |word: &String| is_in(HELD_ACTIVE, word) && !is_in(REQUEST, word) && word != "ce";
        let is_mode = |word: &String| is_in(HELD_IDLE, word) && word != "dest";
        self.words.iter().any(|word| is_other(word) || is_mode(word))
    }
}

pub(in crate::spec::roles) fn is_named_like_data(port: &str) -> bool {
    let name = Name::new(port);
    name.has(&[DATA]) && !name.has(&[LEVEL])
}

/// Whether an output of this name can have a role, if the word that crosses has its own name.
pub(in crate::spec::roles) fn could_play_a_role(output: &str) -> bool {
    Name::new(output)
        .has(&[DATA, FULL, EMPTY, READY, VALID, STALL, ROOM, RESET, LEVEL, COUNT, BINARY, GRAY])
}

pub(in crate::spec) fn is_named_as_negated(name: &str) -> bool {
    Name::new(name).is_negated()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glued_words_come_apart() {
        for (name, parts) in [
            ("wrreq", "wr req"),
            ("wrstn", "w rst n"),
            ("wen", "w en"),
            ("rstb", "rst b"),
            ("s_axis_tvalid", "s axis t valid"),
            ("awfull", "a w full"),
            ("dEMPTY_N", "d empty n"),
            ("In_RstOut", "in rst out"),
            ("clk2", "clk 2"),
            ("burst", "burst"),
            ("mem", "mem"),
        ] {
            assert_eq!(Name::new(name).words.join(" "), parts);
        }
    }

    #[test]
    fn a_letter_that_names_a_clock_negates_nothing() {
        let clocks = ["clk_a", "clk_b"].map(|it| Some(Name::new(it)));
        assert!(Name::new("en_b").is_negated());
        let name = Name::new("en_b").beside(&clocks);
        assert_eq!((name.is_negated(), name.likely_side()), (false, Some(1)));
        assert!(Name::new("rst_b_n").beside(&clocks).is_negated());
    }
}
