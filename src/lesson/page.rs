//! What the lesson's templates show, and the data for its scripts.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use askama::Template;
use serde::Serialize;

use super::derivation::Derivation;
use super::export::Export;
use super::glitch::Recordings;
use super::scripts::script;
use super::specimens::{binary_synchroniser, lone_gate};
use crate::circuits::{Counter, CounterArch, Decoder, Encoder, Synchroniser};
use crate::emit::schematic::{Drawing, Purpose};
use crate::emit::{Hdl, Language, Style};
use crate::error::Result;
use crate::explain::{Controls, Explanation, Kmap, reflections};
use crate::netlist::GateKind;

pub(crate) const WIDTHS: RangeInclusive<usize> = 2..=6;

/// The synchroniser has three flip-flops for each bit, and more bits would teach no more.
const SYNCHRONISER_WIDTH: usize = 3;

/// Exercises on words are never narrower than this, so that there are enough to go round.
const NARROWEST_EXERCISE: usize = 4;

#[derive(Template)]
#[template(path = "lesson/page.html")]
struct Page<'a> {
    width: usize,
    /// The number of words in the code.
    words: usize,
    encoder: Drawing,
    decoder: Drawing,
    minimal_counter: Drawing,
    parity_counter: Drawing,
    synchroniser: Drawing,
    derivations: Vec<Derivation<'a>>,
    listings: Vec<Listing>,
    /// Each kind of gate, with what it computes.
    symbols: Vec<(&'static str, Drawing)>,
    seed: u64,
    data: String,
    script: String,
}

struct Listing {
    circuit: &'static str,
    language: Language,
    text: String,
}

#[derive(Serialize)]
struct Data<'a> {
    circuits: BTreeMap<&'static str, Export>,
    /// The codes of 1 bit, 2 bits and so on, to past the lesson's own width.
    reflections: Vec<Vec<u32>>,
    exercise_width: usize,
    kmap: &'a Kmap,
    recordings: Recordings,
}

pub(crate) fn render(width: usize) -> Result<String> {
    let encoder = Encoder::new(width).build()?;
    let decoder = Decoder::new(width).build()?;
    let minimal = Counter::new(width).arch(CounterArch::Minimal).build()?;
    let parity = Counter::new(width).arch(CounterArch::Parity).build()?;
    let synchroniser = Synchroniser::new(SYNCHRONISER_WIDTH).build()?;
    let in_binary = binary_synchroniser(SYNCHRONISER_WIDTH)?;
    let circuits = [
        ("bin2gray", &encoder),
        ("gray2bin", &decoder),
        ("minimal", &minimal),
        ("parity", &parity),
    ];

    let explanations = [
        Explanation::of(&encoder, Controls::Held, None)?,
        Explanation::of(&decoder, Controls::Held, None)?,
    ];
    let derivations = (explanations.iter())
        .flat_map(|all| all.functions.iter().map(move |function| Derivation::new(all, function)))
        .collect::<Result<Vec<_>>>()?;
    let mut listings = Vec::new();
    for (circuit, netlist) in circuits {
        for language in [Language::Verilog, Language::Vhdl] {
            let text = Hdl::new(language).style(Style::Gates).module(netlist)?;
            listings.push(Listing { circuit, language, text });
        }
    }
    let live = circuits.into_iter().chain([("sync", &synchroniser), ("sync_binary", &in_binary)]);
    let exercise_width = width.max(NARROWEST_EXERCISE);
    let data = Data {
        circuits: live.map(|(name, netlist)| (name, Export::of(netlist))).collect(),
        reflections: reflections(exercise_width + 1)?,
        exercise_width,
        kmap: derivations[0].kmap,
        recordings: Recordings::new(width)?,
    };
    let page = Page {
        width,
        words: 1 << width,
        encoder: Drawing::new(&encoder, Purpose::Live)?,
        decoder: Drawing::new(&decoder, Purpose::Live)?,
        minimal_counter: Drawing::new(&minimal, Purpose::Live)?,
        parity_counter: Drawing::new(&parity, Purpose::Live)?,
        synchroniser: Drawing::new(&synchroniser, Purpose::Live)?,
        derivations,
        listings,
        symbols: symbols()?,
        seed: data.recordings.seed,
        data: serde_json::to_string(&data).map_err(std::io::Error::from)?.replace('<', r"\u003c"),
        script: script(),
    };
    Ok(page.render()? + "\n")
}

fn symbols() -> Result<Vec<(&'static str, Drawing)>> {
    let kinds = [
        ("NOT: F = A'", GateKind::Not),
        ("AND: F = A·B", GateKind::And),
        ("OR: F = A + B", GateKind::Or),
        ("XOR: F = A ⊕ B", GateKind::Xor),
    ];
    let draw = |(title, kind)| Ok((title, Drawing::new(&lone_gate(kind)?, Purpose::Figure)?));
    kinds.into_iter().map(draw).collect()
}
