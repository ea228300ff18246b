//! Binding a FIFO.

use super::cast::{Candidate, Cast, Part, Rank};
use super::name::{
    ALMOST, DATA, EMPTY, FULL, LEVEL, Name, READY, REQUEST, ROOM, STALL, TAKE, VALID, Words,
    is_named_like_data,
};
use crate::circuits::{Circuit, Fifo};
use crate::error::Result;
use crate::netlist::Direction::{self, Input, Output};
use crate::spec::Subject;
use crate::spec::contract::Stated;
use crate::spec::probe::queueing;

const SIDES: [&str; 2] = ["wr", "rd"];
const WRITER: usize = 0;
const READER: usize = 1;

/// In the order of the built-in's ports.
pub(super) const ROLES: [(&str, &[Direction]); 16] = [
    ("wr_clk", &[Input]),
    ("wr_rst", &[Input]),
    ("wr_en", &[Input]),
    ("wr_data", &[Input]),
    ("rd_clk", &[Input]),
    ("rd_rst", &[Input]),
    ("rd_en", &[Input]),
    ("full", &[Output]),
    ("empty", &[Output]),
    ("rd_data", &[Output]),
    ("wr_busy", &[Output]),
    ("rd_busy", &[Output]),
    ("wr_level", &[Output]),
    ("rd_level", &[Output]),
    ("almost_full", &[Output]),
    ("almost_empty", &[Output]),
];

pub(super) fn bind(
    cast: &mut Cast,
    stated: &Stated,
    circuit_of: impl FnOnce(usize) -> Result<Circuit>,
) -> Result<Subject> {
    // The last are judged only if an option calls for them.
    for (role, directions) in &ROLES[..10] {
        // Beside a handshake, a port named `full` may be just a status.
        let request = [("full", "wr_en"), ("empty", "rd_en")].into_iter().find(|it| it.0 == *role);
        if request.is_none_or(|it| !cast.is_open(it.1)) {
            cast.find_namesake(role, directions);
        }
    }
    find_data(cast, stated.width);
    let sampled = cast.sampled();
    let writer = cast.part("wr_data").map(|it| cast.clocks_of(&it.signal, &sampled));
    cast.find_sides(SIDES, writer.filter(|it| it.len() == 1).map(|it| it[0]), false)?;
    cast.find_resets(SIDES);
    cast.find_busy_flags(SIDES);
    cast.find_request("wr_en", WRITER, &[REQUEST, VALID], &[]);
    cast.find_request("rd_en", READER, &[REQUEST, READY, TAKE, VALID], &[STALL]);
    let asks_by =
        |role, words| cast.part(role).is_some_and(|it| Name::new(&it.signal.name).has(&[words]));
    let shakes_hands = [asks_by("wr_en", VALID), asks_by("rd_en", READY)];
    find_flag(cast, "full", WRITER, [&[FULL, STALL], &[READY, ROOM]], shakes_hands[WRITER]);
    find_flag(cast, "empty", READER, [&[EMPTY], &[VALID, READY, ROOM]], shakes_hands[READER]);

    let found = cast.part("rd_data").or(cast.part("wr_data")).map(|it| it.signal.nets.len());
    let Circuit::Fifo(fifo) = circuit_of(stated.width.or(found).unwrap_or(1))? else {
        unreachable!("the role is a FIFO's")
    };
    find_levels(cast, &fifo);
    for (role, what) in [
        ("wr_en", "the input that writes a word"),
        ("wr_data", "the word to write"),
        ("rd_en", "the input that reads a word"),
        ("full", "the output that holds the writer off"),
        ("empty", "the output that holds the reader off"),
        ("rd_data", "the word that is read"),
    ] {
        cast.require(role, what);
    }
    cast.hold_spare_inputs();
    cast.answered()?;
    cast.heed(fifo.link())?;
    cast.check_widths(|role| match role {
        "wr_data" | "rd_data" => Some(fifo.width),
        "wr_level" | "rd_level" => None,
        _ => Some(1),
    })?;

    let netlist = cast.wrap(&ROLES, SIDES)?;
    if stated.depth.is_some() {
        fifo.validate()?;
    }
    // `valid` says that the word is there now.
    let is_valid = |it: &Part| it.is_inverted && Name::new(&it.signal.name).has(&[VALID]);
    let read_delay = stated.read_delay.or(cast.part("empty").is_some_and(is_valid).then_some(0));
    let (queueing, wake, remarks) = queueing(&netlist, &Stated { read_delay, ..stated.clone() });
    let fifo = Fifo { depth: *queueing.capacity.end(), ..fifo };
    fifo.validate_but_for_depth()?;
    cast.check_widths(|role| role.ends_with("_level").then_some(fifo.level_bits()))?;
    if fifo.resets.is_safe {
        return cast.safe_subject(netlist, fifo.into(), stated);
    }
    let mut subject = cast.subject(netlist, fifo.into(), remarks);
    (subject.contract.queueing, subject.contract.wake) = (queueing, wake);
    Ok(subject)
}

/// The words go in and come out by the ports that say so, or else by the widest that are joined.
fn find_data(cast: &mut Cast, width: Option<usize>) {
    let netlist = cast.netlist;
    let width =
        width.or(cast.part("wr_data").or(cast.part("rd_data")).map(|it| it.signal.nets.len()));
    let rank = |it: &Candidate, direction| {
        let (is_named, bits) = (is_named_like_data(&it.signal.name), it.signal.nets.len());
        let is_other =
            bits == 1 && (!is_named || it.name.has(&[VALID, READY, REQUEST, FULL, EMPTY]));
        let rank = Rank { clarity: usize::from(is_named), width: bits, ..Rank::default() };
        let plainness = if is_named { -(it.name.extras(&[DATA]) as isize) } else { 0 };
        (it.is(direction, width.unwrap_or(bits)) && !is_other)
            .then_some((Rank { plainness, ..rank }, false))
    };
    cast.find("wr_data", |it| rank(it, Input));
    let written = cast.part("wr_data").map(|it| it.signal.nets.clone());
    let slices = netlist.slices(written.as_deref().unwrap_or_default());
    cast.find("rd_data", |it| {
        let is_joined = it.signal.nets.iter().any(|net| slices[net.index()] != 0);
        let (rank, _) = rank(it, Output).filter(|it| is_joined || it.0.clarity > 0)?;
        Some((Rank { is_on_its_side: is_joined, ..rank }, false))
    });
}

/// `senses` are the words for the flag, and those for its inverse, which go with a handshake.
fn find_flag(cast: &mut Cast, role: &str, side: usize, senses: [&[Words]; 2], shakes_hands: bool) {
    cast.find(role, |it| {
        let sense = senses.iter().position(|words| it.name.has(words))?;
        let is_own_word = it.name.has(&senses[0][..1]);
        let is_usual = if shakes_hands { sense == 1 } else { is_own_word };
        let is_exact = !it.name.has(&[ALMOST]);
        let rank =
            it.rank(side, 2 * usize::from(is_exact) + usize::from(is_usual), &senses.concat());
        let is_possible = it.is(Output, 1) && (rank.is_on_its_side || is_own_word);
        is_possible.then_some((rank, it.name.is_negated() != (sense == 1)))
    });
}

fn find_levels(cast: &mut Cast, fifo: &Fifo) {
    for (role, is_wanted, side, words) in [
        ("wr_level", fifo.levels, WRITER, &[LEVEL][..]),
        ("rd_level", fifo.levels, READER, &[LEVEL]),
        ("almost_full", fifo.almost_full.is_some(), WRITER, &[ALMOST, FULL]),
        ("almost_empty", fifo.almost_empty.is_some(), READER, &[ALMOST, EMPTY]),
    ] {
        if is_wanted {
            cast.find_namesake(role, &[Output]);
            cast.find(role, |it| {
                let is_named = words.iter().all(|&words| it.name.has(&[words]));
                let is_possible =
                    is_named && it.signal.direction == Output && it.side == Some(side);
                is_possible.then(|| (it.rank(side, 0, words), it.name.is_negated()))
            });
            cast.require(role, "which an option calls for");
        } else if cast.part(role).is_some() {
            let option =
                if role.ends_with("level") { "levels".to_owned() } else { role.replace('_', "-") };
            cast.questions.push(format!("{role} is judged only with --{option}"));
        }
    }
}
