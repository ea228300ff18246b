//! The order of the parts in each column. Sorting a column by the mean place of each part's
//! neighbours in the next one leaves few crossings.

use super::part::{Part, Shape};
use super::sheet::{End, Sheet};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sweep {
    Leftward,
    Rightward,
}

#[derive(Clone)]
pub(super) struct Order {
    /// The parts of each column, from the top.
    pub columns: Vec<Vec<usize>>,
    /// By part: from 0 at the top of its column to 1 at the bottom.
    places: Vec<f64>,
}

impl Order {
    pub fn new(sheet: &Sheet) -> Self {
        let mut order =
            Self { columns: sheet.columns.clone(), places: vec![0.0; sheet.parts.len()] };
        (0..order.columns.len()).for_each(|column| order.tidy(sheet, column));
        order
    }

    /// Sorts each column past `start` by the one before it.
    pub fn sweep(&mut self, sheet: &Sheet, start: usize, sweep: Sweep) {
        let columns: Vec<usize> = match sweep {
            Sweep::Leftward => (0..start).rev().collect(),
            Sweep::Rightward => (start + 1..self.columns.len()).collect(),
        };
        let mut pulls = vec![(0.0, 0.0); sheet.parts.len()];
        for column in columns {
            let channel = if sweep == Sweep::Leftward { column } else { column - 1 };
            for join in &sheet.channels[channel] {
                let (own, far) = match sweep {
                    Sweep::Leftward => (&join.left, &join.right),
                    Sweep::Rightward => (&join.right, &join.left),
                };
                if far.is_empty() || sheet.is_control[join.left.first().unwrap_or(&far[0]).part] {
                    continue;
                }
                let mean =
                    far.iter().map(|end| self.places[end.part]).sum::<f64>() / far.len() as f64;
                own.iter().for_each(|end| {
                    pulls[end.part] = (pulls[end.part].0 + mean, pulls[end.part].1 + 1.0)
                });
            }
            let key = |&part: &usize| match pulls[part] {
                (_, 0.0) => self.places[part],
                (sum, count) => sum / count,
            };
            self.columns[column].sort_by(|a, b| key(a).total_cmp(&key(b)));
            self.tidy(sheet, column);
        }
    }

    /// Moves one part a few places, and perhaps lets the columns on either side follow.
    pub fn disturb(&mut self, sheet: &Sheet, rng: &mut fastrand::Rng) {
        // Not `usize`, whose random values depend on the platform.
        let mut below = |end: usize| rng.u32(..end.max(1) as u32) as usize;
        let column = below(self.columns.len());
        let parts = &mut self.columns[column];
        if !parts.is_empty() {
            let from = below(parts.len());
            let part = parts.remove(from);
            parts.insert((from + below(9)).saturating_sub(4).min(parts.len()), part);
        }
        self.tidy(sheet, column);
        for sweep in [Sweep::Leftward, Sweep::Rightward] {
            if below(2) == 0 {
                self.sweep(sheet, column, sweep);
            }
        }
    }

    /// Keeps the ports in their declared order, and the control wires at the bottom.
    fn tidy(&mut self, sheet: &Sheet, column: usize) {
        let parts = &mut self.columns[column];
        let is_port = |part: usize| sheet.parts[part].is_port();
        let mut ports = sheet.columns[column].iter().filter(|&&part| is_port(part));
        for slot in parts.iter_mut().filter(|part| is_port(**part)) {
            *slot = *ports.next().expect("the same ports");
        }
        parts.sort_by_key(|&part| sheet.is_control[part].then(|| sheet.parts[part].outputs[0].net));
        for (at, &part) in parts.iter().enumerate() {
            self.places[part] = (at as f64 + 0.5) / parts.len() as f64;
        }
    }

    /// By part and pin, how far each input is below the part's line. Where a gate's inputs
    /// commute, they take the order in which their wires arrive.
    pub fn input_offsets(&self, sheet: &Sheet) -> Vec<Vec<i32>> {
        let mut arrivals: Vec<Vec<(f64, usize)>> = vec![Vec::new(); sheet.parts.len()];
        for join in sheet.channels.iter().flatten() {
            let lane = |end: &&End| !matches!(sheet.parts[end.part].shape, Shape::Gate(_));
            for end in join.right.iter().filter(|end| sheet.parts[end.part].inputs_commute()) {
                let from = match (join.left.first(), join.right.iter().find(lane)) {
                    (Some(source), _) => self.places[source.part],
                    // Feedback that turns round here comes from right above or right below.
                    (_, Some(lane)) if self.places[lane.part] < self.places[end.part] => 0.0,
                    _ => 1.0,
                };
                arrivals[end.part].push((from, end.pin));
            }
        }
        let offsets = |(part, mut arrivals): (&Part, Vec<(f64, usize)>)| {
            let mut offsets: Vec<i32> = part.inputs.iter().map(|pin| pin.dy).collect();
            arrivals.sort_by(|a, b| a.0.total_cmp(&b.0));
            arrivals
                .iter()
                .zip(&part.inputs)
                .for_each(|(arrival, slot)| offsets[arrival.1] = slot.dy);
            offsets
        };
        sheet.parts.iter().zip(arrivals).map(offsets).collect()
    }
}
