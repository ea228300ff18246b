//! The wires in one channel.
//!
//! A net whose ends are not level takes an upright track, with a level run to each end. Where one
//! net's left end is level with another's right end, the first must have the track further left, or
//! the two runs would overlap. If such demands form a circle, one net is split in two by a jog.

use super::place::GRID;
use crate::netlist::Net;

/// A net's run down a channel, and the heights at which it meets each side.
pub(super) struct Trunk {
    pub net: Net,
    pub left: Vec<i32>,
    pub right: Vec<i32>,
    /// From the left. A straight wire needs none.
    pub track: Option<usize>,
    top: i32,
    bottom: i32,
}

pub(super) struct Channel {
    pub trunks: Vec<Trunk>,
    pub tracks: usize,
    pub crossings: usize,
}

/// A jog lies between the heights that pins can have.
pub(super) fn is_jog(y: i32) -> bool {
    y % GRID != 0
}

impl Trunk {
    pub fn new(net: Net, left: Vec<i32>, right: Vec<i32>) -> Self {
        let heights = left.iter().chain(&right).copied();
        let (top, bottom) = (heights.clone().min().unwrap_or(0), heights.max().unwrap_or(0));
        Self { net, left, right, track: None, top, bottom }
    }

    pub fn span(&self) -> (i32, i32) {
        (self.top, self.bottom)
    }

    fn meets(&self, other: &Self) -> bool {
        self.top <= other.bottom && other.top <= self.bottom
    }

    fn passes(&self, heights: &[i32]) -> usize {
        heights.iter().filter(|&&y| self.top < y && y < self.bottom).count()
    }

    /// The crossings with `other` if this one lies to its left.
    fn crossings(&self, other: &Self) -> usize {
        other.passes(&self.right) + self.passes(&other.left)
    }

    fn must_precede(&self, other: &Self) -> bool {
        self.left.iter().any(|y| !is_jog(*y) && other.right.contains(y))
            || self.right.iter().any(|y| is_jog(*y) && other.left.contains(y))
    }

    /// What speaks against taking the next track while `other` waits: a demand, then crossings.
    fn objection(&self, other: &Self) -> (usize, usize) {
        if !self.meets(other) {
            return (0, 0);
        }
        let extra = self.crossings(other).saturating_sub(other.crossings(self));
        (other.must_precede(self).into(), extra)
    }
}

pub(super) fn route(trunks: Vec<Trunk>) -> Channel {
    let (mut placed, mut waiting): (Vec<Trunk>, Vec<Trunk>) =
        trunks.into_iter().partition(|trunk| trunk.top == trunk.bottom);
    let (mut tracks, mut crossings) = (0, 0);
    let mut objections = all_objections(&waiting);
    while let Some(next) = (0..waiting.len()).min_by_key(|&at| objections[at]) {
        if objections[next].0 > 0 {
            split_one(&mut waiting, &placed);
            objections = all_objections(&waiting);
            continue;
        }
        let mut trunk = waiting.remove(next);
        objections.remove(next);
        for (other, sum) in waiting.iter().zip(&mut objections) {
            let lifted = other.objection(&trunk);
            *sum = (sum.0 - lifted.0, sum.1 - lifted.1);
        }
        let neighbours = placed.iter().filter(|other| other.meets(&trunk));
        crossings += neighbours.clone().map(|other| other.crossings(&trunk)).sum::<usize>();
        let track = neighbours.filter_map(|other| other.track).max().map_or(0, |it| it + 1);
        (trunk.track, tracks) = (Some(track), tracks.max(track + 1));
        placed.push(trunk);
    }
    Channel { trunks: placed, tracks, crossings }
}

fn all_objections(waiting: &[Trunk]) -> Vec<(usize, usize)> {
    let against = |at: usize| {
        let others = (0..waiting.len()).filter(|&other| other != at);
        let each = others.map(|other| waiting[at].objection(&waiting[other]));
        each.fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1))
    };
    (0..waiting.len()).map(against).collect()
}

/// The left half of a split trunk waits for none, and none waits for the right half.
fn split_one(waiting: &mut Vec<Trunk>, placed: &[Trunk]) {
    let is_awaited = |at: usize| {
        let trunk = &waiting[at];
        !trunk.right.iter().any(|&y| is_jog(y))
            && (0..waiting.len()).any(|other| other != at && trunk.must_precede(&waiting[other]))
    };
    let at = (0..waiting.len()).find(|&at| is_awaited(at)).expect("a trunk on the circle");
    let Trunk { net, left, right, top, bottom, .. } = waiting.remove(at);
    let middle = (top + bottom).div_euclid(2 * GRID) * GRID + GRID / 2;
    let is_free = |y: &i32| !waiting.iter().chain(placed).any(|trunk| trunk.right.contains(y));
    let jog = (0..).map(|step| middle + step * GRID).find(is_free).expect("a free height");
    waiting.extend([Trunk::new(net, left, vec![jog]), Trunk::new(net, vec![jog], right)]);
}
