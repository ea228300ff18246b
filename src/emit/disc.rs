//! A shaft encoder's disc, to be printed at its true size. Lengths are in millimetres.

use std::f64::consts::TAU;

use askama::Template;
use num_bigint::BigUint;

use crate::error::{Error, Result, within_limit};
use crate::gray::{Controls, CounterModel};
use crate::word::Word;

const MOST_SECTORS: usize = 1 << 16;
const DIAMETERS: std::ops::RangeInclusive<f64> = 5.0..=2000.0;
/// Round the disc, for the numbers of its sectors.
const MARGIN: f64 = 8.0;
/// Below it, for the caption and the scale.
const FOOT: f64 = 22.0;
const NARROWEST_PAGE: f64 = 100.0;

/// Sector 0 starts at the top, and the rest follow clockwise. Bit 0 is the outermost track, and 1 is black.
pub(crate) struct Disc {
    pub sectors: usize,
    pub diameter: f64,
    /// The diameter of the shaft.
    pub hole: f64,
}

#[derive(Template)]
#[template(path = "disc.svg", escape = "html")]
struct Page<'a> {
    disc: &'a Disc,
    width: f64,
    height: f64,
    /// From the outermost.
    tracks: Vec<Track>,
    track_width: f64,
    /// Each with the degrees of its middle.
    numbers: Vec<(usize, f64)>,
}

struct Track {
    outer: f64,
    inner: f64,
    /// Where each black arc starts and ends, in turns.
    arcs: Vec<[f64; 2]>,
}

impl Disc {
    pub fn svg(&self) -> Result<String> {
        let &Self { sectors, diameter, hole } = self;
        within_limit("the number of sectors", sectors, MOST_SECTORS)?;
        if sectors == 0 || sectors % 2 == 1 {
            let rule = "each bit that turns on must turn off again, so a Gray disc has an even number of sectors";
            return Err(Error::invalid(format!("{rule}, from 2, and not {sectors}")));
        }
        if !DIAMETERS.contains(&diameter) || !(0.0..=0.8 * diameter).contains(&hole) {
            let (least, most) = DIAMETERS.into_inner();
            return Err(Error::invalid(format!(
                "a disc is {least} to {most} mm across, and its hole at most four fifths of that"
            )));
        }
        let bits = sectors.next_power_of_two().ilog2() as usize;
        let mut counter = CounterModel::new(bits, &sectors.into(), &BigUint::ZERO);
        let word = |_| {
            let word = counter.gray();
            counter.step(&Controls { enable: true, ..Controls::default() });
            word
        };
        let words: Vec<Word> = (0..sectors).map(word).collect();
        // The hub takes a quarter of what the hole leaves.
        let track_width = 0.75 * (diameter - hole) / 2.0 / bits as f64;
        let track = |bit: usize| {
            let mut end = 0;
            let runs = words.chunk_by(|a, b| a.bit(bit) == b.bit(bit)).filter_map(|run| {
                end += run.len();
                run[0].bit(bit).then(|| [end - run.len(), end].map(|it| it as f64 / sectors as f64))
            });
            let outer = diameter / 2.0 - bit as f64 * track_width;
            Track { outer, inner: outer - track_width, arcs: runs.collect() }
        };
        let every =
            ((8.0 * sectors as f64 / (diameter * TAU / 2.0)).ceil() as usize).next_power_of_two();
        let numbered = (0..=sectors.saturating_sub(every)).step_by(every);
        let page = Page {
            disc: self,
            width: (diameter + 2.0 * MARGIN).max(NARROWEST_PAGE),
            height: diameter + 2.0 * MARGIN + FOOT,
            tracks: (0..bits).map(track).collect(),
            track_width,
            numbers: numbered.map(|it| (it, 360.0 * (it as f64 + 0.5) / sectors as f64)).collect(),
        };
        Ok(page.render()? + "\n")
    }
}

impl Track {
    fn path(&self, &[start, end]: &[f64; 2]) -> String {
        let at = |turns: f64, radius: f64| {
            format!("{:.4} {:.4}", radius * (turns * TAU).sin(), -radius * (turns * TAU).cos())
        };
        let (outer, inner, middle) = (self.outer, self.inner, start.midpoint(end));
        // In two halves, so that no arc comes near the half circle at which its centre is ill-defined.
        let arc = |radius: f64, sweep: u8, to: f64| {
            [middle, to]
                .map(|it| format!("A{radius:.4} {radius:.4} 0 0 {sweep} {}", at(it, radius)))
                .concat()
        };
        format!(
            "M{}{}L{}{}Z",
            at(start, outer),
            arc(outer, 1, end),
            at(end, inner),
            arc(inner, 0, start)
        )
    }
}
