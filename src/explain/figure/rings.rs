//! Where the states of a diagram stand. The used ones make a ring, and so does each trap. Every other
//! state hangs outside the one that it leads to.

use std::cmp::Reverse;
use std::f64::consts::PI;

use super::picture::{Point, bounds, pack};
use crate::explain::machine::{Machine, walk};

/// By state. No two are nearer than `pitch`.
pub(super) fn places(machine: &Machine, pitch: f64) -> Vec<Point> {
    let traps =
        machine.traps.iter().filter(|trap| !trap.has_way_out).map(|trap| trap.states.clone());
    let rings: Vec<Vec<usize>> = [depth_first(machine)].into_iter().chain(traps).collect();
    let mut earlier = vec![Vec::new(); machine.next.len()];
    for (state, next) in machine.next.iter().enumerate() {
        next.iter().for_each(|&to| earlier[to].push(state));
    }
    let order = walk(&earlier, &rings.concat());
    let (mut children, mut leaves) = (vec![Vec::new(); earlier.len()], vec![0; earlier.len()]);
    for &(state, parent) in order.iter().rev() {
        leaves[state] = leaves[state].max(1);
        if let Some(parent) = parent {
            children[parent].push(state);
            leaves[parent] += leaves[state];
        }
    }
    let groups: Vec<_> = rings.iter().map(|ring| round(ring, &children, &leaves, pitch)).collect();
    let boxes: Vec<_> = groups.iter().map(|group| bounds(group.iter().map(|it| it.1))).collect();
    let mut places = vec![Point::default(); earlier.len()];
    for (group, shift) in groups.iter().zip(pack(&boxes, 1.4 * pitch)) {
        group.iter().for_each(|&(state, place)| places[state] = place + shift);
    }
    places
}

/// An order in which most states are next to one that they lead to.
fn depth_first(machine: &Machine) -> Vec<usize> {
    let (mut order, mut waiting) = (Vec::new(), vec![machine.used[0]]);
    while let Some(state) = waiting.pop() {
        if !order.contains(&state) {
            order.push(state);
            let mut next = machine.next[state].clone();
            next.sort_by_key(|to| Reverse(machine.used.iter().position(|it| it == to)));
            waiting.extend(next);
        }
    }
    order
}

/// A ring about the origin, and the trees on it. Each state has a share of the circle for each leaf.
fn round(
    ring: &[usize],
    children: &[Vec<usize>],
    leaves: &[usize],
    pitch: f64,
) -> Vec<(usize, Point)> {
    let total = ring.iter().map(|&state| leaves[state]).sum::<usize>() as f64;
    let share = |state: usize| leaves[state] as f64 / total;
    // Each state with the middle of its share, in turns.
    let side_by_side = |states: &[usize], mut start: f64| -> Vec<(usize, f64)> {
        let middle = |&state: &usize| {
            start += share(state);
            (state, start - share(state) / 2.0)
        };
        states.iter().map(middle).collect()
    };
    let (mut level, mut least, mut places) =
        (side_by_side(ring, -share(ring[0]) / 2.0), 0.0, Vec::new());
    while !level.is_empty() {
        let gaps = level.windows(2).map(|pair| pair[1].1 - pair[0].1);
        let gap = gaps.fold(1.0 + level[0].1 - level[level.len() - 1].1, f64::min);
        let radius =
            if level.len() == 1 { least } else { (pitch / 2.0 / (PI * gap).sin()).max(least) };
        places.extend(level.iter().map(|&(state, turns)| (state, Point::polar(turns, radius))));
        let outer = level
            .iter()
            .flat_map(|&(state, turns)| side_by_side(&children[state], turns - share(state) / 2.0));
        (level, least) = (outer.collect(), radius + pitch);
    }
    places
}
