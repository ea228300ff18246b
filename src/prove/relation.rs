//! A machine's steps, as a conjunction of parts.
//!
//! As one diagram, the steps of a FIFO are huge, since they also cover every state that cannot
//! occur. So parts are joined only while that stays small. A set of states meets them one by one,
//! and each variable is dropped as soon as no later part reads it.

use super::bdd::{Bdd, Bdds, Variable, size, support};
use crate::netlist::Logic;

/// Parts are joined if the result has at most this many nodes, or not many more than they had.
const SMALL: usize = 2000;

pub(super) struct Relation {
    parts: Vec<Part>,
}

struct Part {
    whole: Bdd,
    /// Without the inputs that only this part reads.
    for_some_input: Bdd,
    /// The variables to drop after this part, going forwards and going backwards.
    last_read: [Bdd; 2],
}

impl Relation {
    pub fn new(bdds: &mut Bdds, parts: Vec<Bdd>, [state, inputs, next]: [&[Variable]; 3]) -> Self {
        let parts = match parts.is_empty() {
            true => vec![bdds.constant(true)],
            false => join_neighbours(bdds, parts),
        };
        let supports: Vec<_> = parts.iter().map(support).collect();
        let readers = |variable: &Variable| {
            let reads = |part: &usize| supports[*part].contains(&variable.rank());
            ((0..parts.len()).find(reads), (0..parts.len()).rfind(reads))
        };
        let part = |(at, whole): (usize, &Bdd)| {
            let local = bdds.group(inputs.iter().filter(|it| readers(it) == (Some(at), Some(at))));
            // A variable that no part reads is dropped with the first.
            let ends_here = |it: &&Variable| readers(it).1.unwrap_or(0) == at;
            let last_read =
                [state, next].map(|it| bdds.group(it.iter().chain(inputs).filter(ends_here)));
            Part { whole: whole.clone(), for_some_input: bdds.exists(whole, &local), last_read }
        };
        Self { parts: parts.iter().enumerate().map(part).collect() }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Bdd> {
        self.parts.iter().map(|part| &part.whole)
    }

    /// The successors of `states`, over the next-state variables.
    pub fn forwards(&self, bdds: &mut Bdds, states: &Bdd) -> Bdd {
        self.apply(bdds, states, 0)
    }

    /// The states that have a step among `ends`, a set of states and next states.
    pub fn backwards(&self, bdds: &mut Bdds, ends: &Bdd) -> Bdd {
        self.apply(bdds, ends, 1)
    }

    fn apply(&self, bdds: &mut Bdds, set: &Bdd, direction: usize) -> Bdd {
        self.parts.iter().fold(set.clone(), |set, part| {
            bdds.and_exists(&set, &part.for_some_input, &part.last_read[direction])
        })
    }
}

/// Pairwise, in rounds. Two neighbours that once proved too large together stay apart.
fn join_neighbours(bdds: &mut Bdds, parts: Vec<Bdd>) -> Vec<Bdd> {
    // Each part, and whether it may still join the one after it.
    let mut parts: Vec<(Bdd, bool)> = parts.into_iter().map(|part| (part, true)).collect();
    while parts[..parts.len() - 1].iter().any(|(_, is_open)| *is_open) {
        let mut rest = std::mem::take(&mut parts).into_iter().peekable();
        while let Some((first, is_open)) = rest.next() {
            let joined = rest.peek().filter(|_| is_open).and_then(|(second, is_open)| {
                let both = bdds.and(&first, second);
                (size(&both) <= SMALL.max(2 * (size(&first) + size(second))))
                    .then_some((both, *is_open))
            });
            if joined.is_some() {
                rest.next();
            }
            parts.push(joined.unwrap_or((first, false)));
        }
    }
    parts.into_iter().map(|(part, _)| part).collect()
}
