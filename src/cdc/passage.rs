//! What can block the paths from a net to a receiver.
//!
//! That each path has a guard is not enough: `s ? a + x : a - x` guards both paths of `x` by `s`,
//! and one of them is always open.

use smallvec::SmallVec;

use crate::netlist::Net;

/// Longer conditions, and any more of them, are forgotten. That only makes a passage look safer.
const MOST_GUARDS: usize = 3;
const MOST_CONDITIONS: usize = 8;

/// A set of synchronisers. Past 64 of them, some share a bit.
pub(super) type Mask = u64;

pub(super) fn mask_of(synchroniser: usize) -> Mask {
    1 << (synchroniser % Mask::BITS as usize)
}

/// The synchronisers that can block every path from a net to a receiver.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Blockers {
    /// By an enable or a multiplexer's select.
    pub selecting: Mask,
    /// In any way, an AND gate or a reset included.
    pub any: Mask,
}

impl Blockers {
    pub fn selecting(mask: Mask) -> Self {
        Self { selecting: mask, any: mask }
    }

    pub fn gating(mask: Mask) -> Self {
        Self { selecting: 0, any: mask }
    }

    pub fn with(self, other: Self) -> Self {
        Self { selecting: self.selecting | other.selecting, any: self.any | other.any }
    }

    pub fn shared_with(self, other: Self) -> Self {
        Self { selecting: self.selecting & other.selecting, any: self.any & other.any }
    }
}

/// A net that lets a path through at `level`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Guard {
    pub net: Net,
    pub level: bool,
    pub blockers: Blockers,
}

type Condition = SmallVec<[Guard; MOST_GUARDS]>;

pub(super) struct Passage {
    on_each_path: Blockers,
    /// Some path is open whenever all the guards of one of these are.
    conditions: Vec<Condition>,
}

impl Passage {
    /// From the pin `net` of a receiver.
    pub fn at_pin(net: Net, blockers: Blockers) -> Self {
        let open = Self { on_each_path: Blockers::default(), conditions: vec![Condition::new()] };
        open.behind([Guard { net, level: true, blockers }])
    }

    pub fn blockers(&self) -> Blockers {
        let of = |condition: &Condition| {
            condition.iter().fold(Blockers::default(), |all, it| all.with(it.blockers))
        };
        self.conditions.iter().map(of).fold(self.on_each_path, Blockers::shared_with)
    }

    /// From a net that must pass `guards` to get here.
    pub fn behind(&self, guards: impl IntoIterator<Item = Guard>) -> Self {
        let (mut on_each_path, mut conditions) = (self.on_each_path, self.conditions.clone());
        for guard in guards.into_iter().filter(|it| it.blockers.any != 0) {
            on_each_path = on_each_path.with(guard.blockers);
            conditions.retain(|it| it.contains(&guard) || it.len() < MOST_GUARDS);
            conditions.iter_mut().filter(|it| !it.contains(&guard)).for_each(|it| it.push(guard));
        }
        Self { on_each_path, conditions }
    }

    /// The same, if only enables and selects count.
    pub fn without_gates(&self) -> Self {
        let mut conditions = self.conditions.clone();
        conditions.iter_mut().for_each(|guards| guards.retain(|it| it.blockers.selecting != 0));
        Self { on_each_path: Blockers::selecting(self.on_each_path.selecting), conditions }
    }

    /// Adds other paths from the same net.
    pub fn merge(&mut self, other: Self) {
        self.on_each_path = self.on_each_path.shared_with(other.on_each_path);
        other.conditions.into_iter().for_each(|condition| self.add(condition));
    }

    fn add(&mut self, condition: Condition) {
        let includes = |all: &Condition, some: &Condition| some.iter().all(|it| all.contains(it));
        if self.conditions.iter().any(|known| includes(&condition, known)) {
            return;
        }
        // A guard that another condition wants the other way round does not matter.
        for place in 0..condition.len() {
            let mut mirrored = condition.clone();
            mirrored[place].level ^= true;
            if self.conditions.iter().any(|known| includes(&mirrored, known)) {
                mirrored.remove(place);
                return self.add(mirrored);
            }
        }
        self.conditions.retain(|known| !includes(known, &condition));
        self.conditions.push(condition);
        self.conditions.sort_by_key(Condition::len);
        self.conditions.truncate(MOST_CONDITIONS);
    }
}
