//! What the lesson's templates show, and the data for its scripts.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use askama::Template;
use serde::Serialize;

use super::derivation::Derivation;
use super::export::Export;
use super::glitch::Recordings;
use crate::circuits::{Counter, Decoder, Encoder, Synchroniser};
use crate::emit::schematic::{Drawing, Purpose};
use crate::emit::{Hdl, Language, Style};
use crate::error::Result;
use crate::explain::{Controls, Explanation, Kmap, reflections};
use crate::netlist::Netlist;
use crate::sim::Simulator;
use crate::word::Word;

pub(crate) const WIDTHS: RangeInclusive<usize> = 2..=6;

/// The synchroniser has three flip-flops for each bit, and more bits would teach no more.
const SYNCHRONISER_WIDTH: usize = 3;

/// Each comes after those that it imports.
const SCRIPTS: [&str; 11] = [
    include_str!("../../templates/lesson/scripts/dom.js"),
    include_str!("../../templates/lesson/scripts/circuit.js"),
    include_str!("../../templates/lesson/scripts/code.js"),
    include_str!("../../templates/lesson/scripts/waveform.js"),
    include_str!("../../templates/lesson/scripts/disc.js"),
    include_str!("../../templates/lesson/scripts/reflection.js"),
    include_str!("../../templates/lesson/scripts/walk.js"),
    include_str!("../../templates/lesson/scripts/live.js"),
    include_str!("../../templates/lesson/scripts/glitch.js"),
    include_str!("../../templates/lesson/scripts/forms.js"),
    include_str!("../../templates/lesson/scripts/main.js"),
];

#[derive(Template)]
#[template(path = "lesson/page.html")]
struct Page<'a> {
    width: usize,
    /// The number of words in the code.
    words: usize,
    encoder: Drawing,
    decoder: Drawing,
    counter: Drawing,
    synchroniser: Drawing,
    derivations: Vec<Derivation<'a>>,
    listings: Vec<Listing>,
    /// A binary word, its Gray word and the next Gray word, for each of three exercises.
    examples: Vec<[String; 3]>,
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
    reflections: Vec<Vec<u32>>,
    kmap: &'a Kmap,
    recordings: Recordings,
}

pub(crate) fn render(width: usize) -> Result<String> {
    let encoder = Encoder::new(width).build()?;
    let decoder = Decoder::new(width).build()?;
    let counter = Counter::new(width).build()?;
    let synchroniser = Synchroniser::new(SYNCHRONISER_WIDTH).build()?;
    let circuits = [("bin2gray", &encoder), ("gray2bin", &decoder), ("counter", &counter)];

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
    let live = circuits.into_iter().chain([("sync", &synchroniser)]);
    let data = Data {
        circuits: live.map(|(name, netlist)| (name, Export::of(netlist))).collect(),
        reflections: reflections(width)?,
        kmap: derivations[0].kmap,
        recordings: Recordings::new(width)?,
    };
    let page = Page {
        width,
        words: 1 << width,
        encoder: Drawing::new(&encoder, Purpose::Live)?,
        decoder: Drawing::new(&decoder, Purpose::Live)?,
        counter: Drawing::new(&counter, Purpose::Live)?,
        synchroniser: Drawing::new(&synchroniser, Purpose::Live)?,
        derivations,
        listings,
        examples: examples(&encoder, width)?,
        seed: data.recordings.seed,
        data: serde_json::to_string(&data).map_err(std::io::Error::from)?.replace('<', r"\u003c"),
        script: script(),
    };
    Ok(page.render()? + "\n")
}

/// The modules as one, which has no need of their imports.
fn script() -> String {
    let lines = SCRIPTS.iter().flat_map(|script| script.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
}

fn examples(encoder: &Netlist, width: usize) -> Result<Vec<[String; 3]>> {
    let mut sim = Simulator::new(encoder);
    let mut encode = |binary: &Word| {
        sim.set("bin", binary)?;
        sim.get("gray").map(|gray| gray.to_string())
    };
    // The top bits of these make words in which the two codes differ at any width.
    let example = |bits: u64| {
        let binary = Word::from_u64(width, bits >> (WIDTHS.end() - width));
        Ok([binary.to_string(), encode(&binary)?, encode(&binary.wrapping_add(1))?])
    };
    [0b101_101, 0b111_010, 0b011_111].into_iter().map(example).collect()
}
