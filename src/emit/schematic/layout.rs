//! The search for a tidy layout: disturb the order of the parts, place and route them again, and
//! keep the result unless it is worse. The seed is fixed, so a circuit always looks the same.

use super::order::{Order, Sweep};
use super::place;
use super::route::{Channel, Trunk, route};
use super::sheet::{End, Join, Sheet};

/// The number of trials times the number of parts.
const EFFORT: usize = 80_000;
const FIRST_SWEEPS: usize = 4;

pub(super) struct Layout {
    order: Order,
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
        let mut best = Self::new(sheet, order);
        let mut rng = fastrand::Rng::with_seed(0);
        let size = sheet.parts.len().max(1);
        for _ in 0..(EFFORT / size).min(size * size / 2) {
            let mut order = best.order.clone();
            order.disturb(sheet, &mut rng);
            if order.columns != best.order.columns {
                best = std::cmp::min_by_key(Self::new(sheet, order), best, |it| it.untidiness);
            }
        }
        best
    }

    fn new(sheet: &Sheet, order: Order) -> Self {
        let offsets = order.input_offsets(sheet);
        let y = place::heights(sheet, &order, &offsets);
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
        // In pixels of wire.
        let mut untidiness = 2 * y.iter().copied().max().unwrap_or(0) as usize;
        for channel in &channels {
            untidiness += 160 * channel.crossings;
            for trunk in channel.trunks.iter().filter(|trunk| trunk.track.is_some()) {
                untidiness += 120 + trunk.span().0.abs_diff(trunk.span().1) as usize;
            }
        }
        Self { order, y, offsets, channels, untidiness }
    }
}
