//! Binding a synchroniser of counts.

use super::cast::{Candidate, Cast, Part};
use super::name::{BINARY, COUNT, DATA, GRAY, Name, REQUEST, TICK, VALID};
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::Direction::{self, Input, Output};
use crate::netlist::Net;
use crate::spec::Subject;
use crate::spec::contract::{Stated, Wake};
use crate::spec::probe::{Code, Counting, Remarks};
use crate::text::{counted, quoted};

const SIDES: [&str; 2] = ["src", "dst"];
const SOURCE: usize = 0;
const DESTINATION: usize = 1;

/// In the order of the built-in's ports.
pub(super) const ROLES: [(&str, &[Direction]); 9] = [
    ("src_clk", &[Input]),
    ("src_rst", &[Input]),
    ("src_inc", &[Input]),
    ("dst_clk", &[Input]),
    ("dst_rst", &[Input]),
    ("src_count", &[Output, Input]),
    ("src_gray", &[Output, Input]),
    ("dst_count", &[Output]),
    ("dst_gray", &[Output]),
];

pub(super) fn bind(
    cast: &mut Cast,
    stated: &Stated,
    circuit_of: impl FnOnce(usize) -> Result<Circuit>,
) -> Result<Subject> {
    for (role, directions) in ROLES {
        let is_rival =
            |side: &&&str| role == Code::Gray.role(side) || role == Code::Binary.role(side);
        if !SIDES.iter().filter(is_rival).any(|side| is_settled(cast, side)) {
            cast.find_namesake(role, directions);
        }
    }
    cast.find_sides(SIDES, only_sender(cast), true)?;
    cast.find_resets(SIDES);
    find_count(cast, DESTINATION, Output, stated.width);
    let found = count_of(cast, DESTINATION).map(|it| it.signal.nets.len());
    let width = stated.width.or(found).unwrap_or(1);
    if cast.part("src_inc").is_none() {
        find_count(cast, SOURCE, Input, Some(width));
    }
    let is_driven = count_of(cast, SOURCE).is_some_and(|it| it.signal.direction == Input);
    if is_driven {
        choose_input_code(cast);
    } else {
        cast.find_request("src_inc", SOURCE, &[REQUEST, TICK, VALID, COUNT], &[]);
        find_count(cast, SOURCE, Output, Some(width));
        cast.require("src_clk", "the clock that counts");
    }
    if count_of(cast, DESTINATION).is_none() {
        cast.require("dst_count", "the count that has crossed");
    }
    for side in SIDES {
        if [Code::Binary, Code::Gray].iter().all(|it| cast.part(&it.role(side)).is_some()) {
            cast.questions.push(format!("only one of {side}_count and {side}_gray can be judged"));
        }
    }
    if is_driven && cast.part("src_inc").is_some() {
        cast.questions.push("a block that is given its count has no src_inc".to_owned());
    }
    cast.hold_spare_inputs();
    cast.answered()?;
    cast.check_widths(|role| {
        Some(if role.ends_with("_count") || role.ends_with("_gray") { width } else { 1 })
    })?;
    let circuit = circuit_of(width)?;
    if let Circuit::Synchroniser(sync) = &circuit {
        sync.validate()?;
        cast.heed(sync.link())?;
        if sync.resets.is_safe {
            return cast.safe_subject(cast.wrap(&ROLES, SIDES)?, circuit, stated);
        }
    }

    let probed = cast.wrap(&ROLES, SIDES)?;
    if probed.input("src_inc").is_none() && stated.wake.is_some() {
        return Err(Error::invalid(
            "--wake needs an input that counts, and this block counts by itself",
        ));
    }
    let counting = Counting::of(&probed, stated.wake.unwrap_or(0));
    let mut delays = counting.delays();
    if count_of(cast, SOURCE).is_none_or(|it| it.is_certain) {
        delays.shown = 0;
    }
    let mut remarks = Remarks::default();
    for side in [SOURCE, DESTINATION] {
        remarks.other_interface.extend(choose_output_code(cast, side, &counting));
    }
    remarks.other_interface.extend(counting.sleep());
    let code = if cast.part("dst_gray").is_some() { "as a Gray word" } else { "in binary" };
    remarks.observed.push(format!(
        "A count shows {code} after {} of src_clk and {} of dst_clk.",
        counted(delays.sent + 1, "edge"),
        delays.received
    ));
    // With no reset, a count that stands still washes out whatever the stages powered up with.
    let washes_out = is_driven && probed.input("dst_rst").is_none();
    let wake = stated.wake.or(washes_out.then_some(delays.sent + delays.received + 1));

    let mut subject = cast.subject(cast.wrap(&ROLES, SIDES)?, circuit, remarks);
    subject.contract.delays = delays;
    subject.contract.wake = Wake { rounds: wake.unwrap_or(0), is_awaited: wake.is_some() };
    Ok(subject)
}

fn count_of<'c>(cast: &'c Cast, side: usize) -> Option<&'c Part> {
    [Code::Binary, Code::Gray].iter().find_map(|code| cast.part(&code.role(SIDES[side])))
}

fn is_settled(cast: &Cast, side: &str) -> bool {
    [Code::Binary, Code::Gray].iter().any(|code| !cast.is_open(&code.role(side)))
}

/// The clock whose flip-flops the other reads, if nothing crosses back.
fn only_sender(cast: &Cast) -> Option<Net> {
    let sampled = cast.sampled();
    let clock_of = |net: &Net| cast.netlist.flip_flop(*net).map(|cell| cell.clock);
    let senders = sampled
        .iter()
        .filter_map(|(clock, nets)| nets.iter().filter_map(clock_of).find(|it| it != clock));
    match senders.collect::<Vec<_>>()[..] {
        [sender] => Some(sender),
        _ => None,
    }
}

/// It plays the binary role, until its code is chosen.
fn find_count(cast: &mut Cast, side: usize, direction: Direction, width: Option<usize>) {
    if is_settled(cast, SIDES[side]) {
        return;
    }
    let suits = |it: &Candidate| {
        let (bits, is_named) = (it.signal.nets.len(), it.name.has(&[COUNT, BINARY, GRAY]));
        let is_possible = match (side, direction) {
            (SOURCE, Input) => bits > 1 || is_named && !it.name.has(&[REQUEST]),
            // What else the sender shows may be anything.
            (SOURCE, _) => is_named && it.side == Some(SOURCE),
            _ => it.side != Some(SOURCE),
        };
        // The decoded count has all of the Gray one behind it.
        let clarity = usize::from(is_named)
            + 2 * usize::from(bits > 1)
            + usize::from(is_named && !it.name.has(&[GRAY]));
        let rank = it.rank(side, clarity, &[COUNT, BINARY, GRAY, DATA]);
        (is_possible && it.is(direction, width.unwrap_or(bits))).then_some((rank, false))
    };
    cast.find(&Code::Binary.role(SIDES[side]), suits);
}

/// The code that the user or the port's name has given it.
fn declared_code(part: &Part) -> Option<Code> {
    let name = Name::new(&part.signal.name);
    match (name.has(&[BINARY]), name.has(&[GRAY])) {
        _ if part.is_certain && part.role.ends_with("_gray") => Some(Code::Gray),
        _ if part.is_certain || name.is_like(&part.role) => Some(Code::Binary),
        (true, false) => Some(Code::Binary),
        (false, true) => Some(Code::Gray),
        _ => None,
    }
}

fn recast(cast: &mut Cast, side: usize, code: Code) {
    let role = count_of(cast, side).map(|it| it.role.clone());
    let part = cast.parts.iter_mut().find(|it| Some(&it.role) == role.as_ref());
    part.expect("the side has a count").role = code.role(SIDES[side]);
}

/// Behaviour cannot tell: a bare chain is right for a Gray word, and wrong for a binary one.
fn choose_input_code(cast: &mut Cast) {
    let (netlist, part) = (cast.netlist, count_of(cast, SOURCE).expect("the count is an input"));
    let mixes_bits = |(_, cell): (_, &crate::netlist::FlipFlop)| {
        netlist.leaves([cell.data]).iter().filter(|net| part.signal.nets.contains(net)).count() > 1
    };
    let is_binary =
        || Name::new(&part.signal.name).has(&[COUNT]) || netlist.flip_flops().any(mixes_bits);
    let (port, name) = (part.signal.name.clone(), quoted(&part.signal.name));
    match declared_code(part).or_else(|| is_binary().then_some(Code::Binary)) {
        Some(code) => {
            recast(cast, SOURCE, code);
            let (word, other) = match code {
                Code::Binary => ("in binary", "For a Gray word, give --map src_gray"),
                Code::Gray => ("as a Gray word", "For a binary one, give --map src_count"),
            };
            cast.assumptions.push(format!(
                "{name} is a register on src_clk that counts up from 0 {word}, by at most one at \
                 an edge. {other}={}.",
                port.escape_debug()
            ));
        }
        None => cast.questions.push(format!(
            "nothing tells the code of {name}: give --map src_count={0} if it is binary, or --map \
             src_gray={0}",
            port.escape_debug()
        )),
    }
}

/// Gives the remark on an output that counts in another code than it was said to.
fn choose_output_code(cast: &mut Cast, side: usize, counting: &Counting) -> Option<String> {
    let part = count_of(cast, side).filter(|it| it.signal.direction == Output)?;
    let (declared, port) = (declared_code(part), part.signal.name.clone());
    let codes = declared.into_iter().chain([Code::Binary, Code::Gray]);
    let shown = codes.into_iter().find(|&code| counting.shows(side, code));
    recast(cast, side, declared.or(shown).unwrap_or(Code::Binary));
    if (declared, shown) == (None, Some(Code::Gray)) && Name::new(&port).has(&[COUNT]) {
        cast.warnings
            .push(format!("{} is a Gray word, though its name does not say so", quoted(&port)));
    }
    let shown = shown.filter(|&code| declared.is_some_and(|it| it != code))?;
    let word = if shown == Code::Gray { "Gray code" } else { "binary" };
    Some(format!(
        "{} counts in {word}. If that is meant, give --map {}={}.",
        quoted(&port),
        shown.role(SIDES[side]),
        port.escape_debug()
    ))
}
