//! From geometry to signals: which bits of which pins are one and the same.
//!
//! Wires and tunnels join points into buses, and splitters then join the bits of buses.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::sheet::{Behaviour, Part, Pin, Point, Sheet};
use crate::import::fault::{Fault, Parsed};
use crate::text::counted;

pub(super) struct Wiring {
    /// Every pin and every end of a wire, in order.
    points: Vec<Point>,
    /// By point: whether two things or more meet there.
    is_junction: Vec<bool>,
    /// By point: where its bus lies in `signals`.
    buses: Vec<std::ops::Range<usize>>,
    /// By bit of a bus: its signal, which is a number below the count of all such bits.
    signals: Vec<usize>,
}

impl Wiring {
    pub fn of(sheet: &Sheet) -> Parsed<Self> {
        let pins = sheet.parts.iter().flat_map(|part| &part.pins).map(|pin| pin.at);
        let mut all: Vec<Point> = pins.chain(sheet.wires.iter().flatten().copied()).collect();
        all.sort_unstable();
        let (points, is_junction) = all.chunk_by(Point::eq).map(|it| (it[0], it.len() > 1)).unzip();
        let mut wiring = Self { points, is_junction, buses: Vec::new(), signals: Vec::new() };
        let bus_of_point = wiring.join_points(sheet);
        let bit_count = wiring.lay_out_buses(sheet, &bus_of_point)?;
        wiring.signals = wiring.join_bits(sheet, bit_count);
        Ok(wiring)
    }

    pub fn signal_count(&self) -> usize {
        self.signals.len()
    }

    /// The signal on each bit of `pin`, least significant first.
    pub fn signals(&self, pin: &Pin) -> &[usize] {
        &self.signals[self.buses[self.number(pin.at)].clone()]
    }

    pub fn is_touched(&self, pin: &Pin) -> bool {
        self.is_junction[self.number(pin.at)]
    }

    fn number(&self, point: Point) -> usize {
        self.points.partition_point(|&other| other < point)
    }

    /// By point: the one that stands for its bus.
    fn join_points(&mut self, sheet: &Sheet) -> Vec<usize> {
        let mut joined = UnionFind::new(self.points.len());
        for &[from, to] in &sheet.wires {
            joined.union(self.number(from), self.number(to));
        }
        if sheet.joins_along_wires {
            self.join_along(&sheet.wires, |it| (it.y, it.x), &mut joined);
            self.join_along(&sheet.wires, |it| (it.x, it.y), &mut joined);
        }
        let mut tunnels = FxHashMap::default();
        let is_tunnel =
            |it: &&Part| matches!(it.behaviour, Behaviour::Tunnel) && !it.name.is_empty();
        for tunnel in sheet.parts.iter().filter(is_tunnel) {
            let point = self.number(tunnel.pins[0].at);
            joined.union(*tunnels.entry(&tunnel.name).or_insert(point), point);
        }
        joined.into_labeling()
    }

    /// Joins the points under the wires of one direction. `key` gives a point's line, and how far
    /// along it lies. In that order a wire covers a run of points, so one sweep joins them all.
    fn join_along(
        &mut self,
        wires: &[[Point; 2]],
        key: fn(Point) -> (i64, i64),
        joined: &mut UnionFind<usize>,
    ) {
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.sort_unstable_by_key(|&point| key(self.points[point]));
        let rank = |end| order.partition_point(|&point| key(self.points[point]) < end);
        let mut reach = vec![0; order.len()];
        for [from, to] in wires.iter().map(|ends| ends.map(key)).filter(|[a, b]| a.0 == b.0) {
            let start = rank(from.min(to));
            reach[start] = reach[start].max(rank(from.max(to)));
        }
        let mut covered = 0;
        for rank in 1..order.len() {
            covered = covered.max(reach[rank - 1]);
            if rank <= covered {
                joined.union(order[rank - 1], order[rank]);
                self.is_junction[order[rank]] = true;
            }
        }
    }

    /// Gives each bus the width of its pins, and returns the sum of these.
    fn lay_out_buses(&mut self, sheet: &Sheet, bus_of_point: &[usize]) -> Parsed<usize> {
        let mut widths: Vec<Option<(usize, &Part)>> = vec![None; self.points.len()];
        for part in &sheet.parts {
            for (pin, width) in part.pins.iter().filter_map(|pin| Some((pin, pin.width?))) {
                let bus = bus_of_point[self.number(pin.at)];
                let (known, other) = *widths[bus].get_or_insert((width, part));
                if known != width {
                    let message = format!(
                        "the widths differ: a pin of {} has {}, and is joined to {} of {}",
                        part.place,
                        counted(width, "bit"),
                        counted(known, "bit"),
                        other.place
                    );
                    return Err(Fault::new(part.place.spot, message));
                }
            }
        }
        let mut end = 0;
        let lay_out = |width: &Option<(usize, &Part)>| {
            let start = end;
            end += width.map_or(1, |(width, _)| width);
            start..end
        };
        let ranges: Vec<_> = widths.iter().map(lay_out).collect();
        self.buses = bus_of_point.iter().map(|&bus| ranges[bus].clone()).collect();
        Ok(end)
    }

    fn join_bits(&self, sheet: &Sheet, bit_count: usize) -> Vec<usize> {
        let mut joined = UnionFind::new(bit_count);
        for part in &sheet.parts {
            let Behaviour::Splitter(carried) = &part.behaviour else { continue };
            let mut firsts = FxHashMap::default();
            for (pin, indices) in part.pins.iter().zip(carried) {
                for (bit, index) in self.buses[self.number(pin.at)].clone().zip(indices) {
                    joined.union(*firsts.entry(index).or_insert(bit), bit);
                }
            }
        }
        joined.into_labeling()
    }
}
