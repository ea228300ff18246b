//! The height of each part, chosen so that as many wires as possible run straight.
//!
//! Columns start packed at the top. Each wire in turn is straightened by pushing its upper end
//! down, along with all that is below that end or tied to it, unless the push comes round to its
//! other end. Then each group of tied parts slides towards the wires that are still bent.

use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;

use super::order::Order;
use super::part::{PITCH, Role};
use super::sheet::{End, Sheet};

/// Every pin lies on a multiple of this.
pub(super) const GRID: i32 = PITCH / 2;

/// A wire across a channel. It is straight if `y[to] == y[from] + offset`.
#[derive(Clone, Copy)]
struct Link {
    from: usize,
    to: usize,
    offset: i32,
}

struct Placement {
    y: Vec<i32>,
    /// By part: the parts that must lie at least some distance below it. A tie is two of these.
    below: Vec<Vec<(usize, i32)>>,
    groups: UnionFind<usize>,
}

pub(super) fn heights(sheet: &Sheet, order: &Order, offsets: &[Vec<i32>]) -> Vec<i32> {
    let count = sheet.parts.len();
    let mut placement = Placement {
        y: vec![0; count],
        below: vec![Vec::new(); count],
        groups: UnionFind::new(count),
    };
    for pair in order.columns.iter().flat_map(|column| column.windows(2)) {
        let room = sheet.parts[pair[0]].bottom + sheet.parts[pair[1]].headroom() + 10;
        let gap = (room + GRID - 1) / GRID * GRID;
        placement.y[pair[1]] = placement.y[pair[0]] + gap;
        placement.below[pair[0]].push((pair[1], gap));
    }
    let mut links = links(sheet, offsets);
    links.sort_by_key(|&(rank, link)| (rank, placement.y[link.to]));
    let mut bent: Vec<Link> = links.into_iter().map(|(_, link)| link).collect();
    bent.retain(|&link| !placement.straighten(link));
    placement.slide(&bent);
    placement.y
}

/// Each wire, and its rank. Long runs come first, then wires that do not branch.
fn links(sheet: &Sheet, offsets: &[Vec<i32>]) -> Vec<(u8, Link)> {
    let mut links = Vec::new();
    for join in sheet.channels.iter().flatten() {
        let output = |end: End| &sheet.parts[end.part].outputs[end.pin];
        let Some(&from) = join.left.first() else { continue };
        for &to in &join.right {
            let input = &sheet.parts[to.part].inputs[to.pin];
            let rank = match (output(from).role, input.role) {
                (_, Role::Control | Role::Clock) => 4,
                (Role::Through, Role::Through) => 0,
                (_, Role::Through) => 1,
                _ if join.right.len() == 1 => 2,
                _ => 3,
            };
            let offset = output(from).dy - offsets[to.part][to.pin];
            links.push((rank, Link { from: from.part, to: to.part, offset }));
        }
    }
    links
}

impl Placement {
    fn straighten(&mut self, Link { from, to, offset }: Link) -> bool {
        let slope = self.y[to] - self.y[from] - offset;
        let (upper, lower) = if slope > 0 { (from, to) } else { (to, from) };
        // The largest push goes first, so that each part moves once.
        let mut pushes = BinaryHeap::from([(slope.abs(), upper, self.y[upper] + slope.abs())]);
        let mut moved = Vec::new();
        while let Some((_, part, y)) = pushes.pop() {
            if y <= self.y[part] {
                continue;
            }
            if part == lower {
                moved.into_iter().rev().for_each(|(part, y)| self.y[part] = y);
                return false;
            }
            moved.push((part, std::mem::replace(&mut self.y[part], y)));
            let pushed =
                self.below[part].iter().map(|&(next, gap)| (y + gap - self.y[next], next, y + gap));
            pushes.extend(pushed.filter(|push| push.0 > 0));
        }
        self.below[from].push((to, offset));
        self.below[to].push((from, -offset));
        self.groups.union(from, to);
        true
    }

    /// Groups lie as high as they can, so each has only to look down, from the lowest group up.
    fn slide(&mut self, bent: &[Link]) {
        let group_of = self.groups.clone().into_labeling();
        let mut members = vec![Vec::new(); group_of.len()];
        group_of.iter().enumerate().for_each(|(part, &group)| members[group].push(part));
        let mut pulls = vec![Vec::new(); group_of.len()];
        for &Link { from, to, offset } in
            bent.iter().filter(|it| group_of[it.from] != group_of[it.to])
        {
            pulls[group_of[from]].push(Link { from, to, offset });
            pulls[group_of[to]].push(Link { from: to, to: from, offset: -offset });
        }
        let mut groups: Vec<usize> = (0..pulls.len()).filter(|&it| !pulls[it].is_empty()).collect();
        groups.sort_by_key(|&group| -self.y[group]);
        for group in groups {
            let y = &self.y;
            let mut slopes: Vec<i32> =
                pulls[group].iter().map(|it| y[it.to] - y[it.from] - it.offset).collect();
            slopes.sort_unstable();
            let slack = members[group].iter().flat_map(|&part| {
                let others = self.below[part].iter().filter(|it| group_of[it.0] != group);
                others.map(move |&(next, gap)| y[next] - y[part] - gap)
            });
            let distance = slack.fold(slopes[(slopes.len() - 1) / 2].max(0), i32::min);
            members[group].iter().for_each(|&part| self.y[part] += distance);
        }
    }
}
