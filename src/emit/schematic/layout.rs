//! The search for a tidy layout: disturb the order of the parts, place and route them again, and
//! go on from there unless it is worse by more than an allowance that shrinks to nothing. The seed
//! is fixed, so a circuit always looks the same.

use super::order::{Order, Sweep};
use super::place;
use super::route::{Channel, Trunk, route};
use super::sheet::{End, Join, Sheet};

/// The number of trials times the number of parts.
const EFFORT: usize = 50_000;
const FIRST_SWEEPS: usize = 4;

// What is as untidy as this many pixels of wire.
const CROSSING: usize = 160;
const BEND: usize = 120;

pub(super) struct Layout {
    /// By part.
    pub y: Vec<i32>,
    /// By part and input pin.
    pub offsets: Vec<Vec<i32>>,
    pub channels: Vec<Channel>,
    untidiness: usize,
}

impl Layout {
    pub fn search(sheet: &Sheet) -> Self {
        let mut order = Order::new(sheet);
        for _ in 0..FIRST_SWEEPS {
            order.sweep(sheet, 0, Sweep::Rightward);
            order.sweep(sheet, sheet.channels.len(), Sweep::Leftward);
        }
        order.sweep(sheet, 0, Sweep::Rightward);
        let mut best = Self::new(sheet, &order);
        let mut untidiness = best.untidiness;
        let mut rng = fastrand::Rng::with_seed(0);
        let size = sheet.parts.len().max(1);
        let trials = (EFFORT / size).min(size * size);
        for left in (0..trials).rev() {
            let mut trial = order.clone();
            trial.disturb(sheet, &mut rng);
            if trial.columns == order.columns {
                continue;
            }
            let layout = Self::new(sheet, &trial);
            if layout.untidiness <= untidiness + 2 * CROSSING * left / trials {
                (order, untidiness) = (trial, layout.untidiness);
                best = std::cmp::min_by_key(best, layout, |it| it.untidiness);
            }
        }
        best
    }

    fn new(sheet: &Sheet, order: &Order) -> Self {
        let offsets = order.input_offsets(sheet);
        let y = place::heights(sheet, order, &offsets);
        let trunk = |join: &Join| {
            let output = |end: &End| y[end.part] + sheet.parts[end.part].outputs[end.pin].dy;
            let input = |end: &End| y[end.part] + offsets[end.part][end.pin];
            Trunk::new(
                join.net,
                join.left.iter().map(output).collect(),
                join.right.iter().map(input).collect(),
            )
        };
        let channels: Vec<Channel> =
            sheet.channels.iter().map(|joins| route(joins.iter().map(trunk).collect())).collect();
        let mut untidiness = 2 * y.iter().copied().max().unwrap_or(0) as usize;
        for channel in &channels {
            untidiness += CROSSING * channel.crossings;
            for trunk in channel.trunks.iter().filter(|trunk| trunk.track.is_some()) {
                untidiness += BEND + trunk.span().0.abs_diff(trunk.span().1) as usize;
            }
        }
        Self { y, offsets, channels, untidiness }
    }
}
