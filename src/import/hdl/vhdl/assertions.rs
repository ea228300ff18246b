//! GHDL's assertions and assumptions, as Verilog that Yosys reads.
//!
//! GHDL makes of each a test of one net. It leaves out the severity, which is taken from the
//! source, and the clock: that of the flip-flop which alone feeds the test, or in PSL that of the
//! flip-flops which have the directive's place.

use rustc_hash::FxHashMap;

use super::dump::{Gate, Module};
use super::verilog::Writer;
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::messages::UNREAD;
use crate::import::hdl::tokens::{find_outer, is_any};

const STRONG: &str = "that this must happen in the end is not read, and is not part of the claim";

/// By a place: a flip-flop that has it.
pub(super) struct Clocks<'a>(FxHashMap<&'a str, &'a Gate<'a>>);

impl<'a> Clocks<'a> {
    pub fn of(module: &'a Module) -> Self {
        let flip_flops = module.gates.iter().filter(|it| it.is_flip_flop());
        Self(flip_flops.map(|it| (it.place, it)).collect())
    }
}

/// Nothing, if the test is no part of the claim.
pub(super) fn statement(
    writer: &Writer,
    test: &Gate,
    clocks: &Clocks,
    warnings: &mut Vec<Fault>,
) -> Parsed<String> {
    let source = writer.text.at(test.place);
    if !is_claimed(&source[..find_outer(source, 0, ";").unwrap_or(source.len())], warnings) {
        return Ok(String::new());
    }
    let net = writer.net(test, 0)?;
    let is_sampler = |it: &&Gate| it.is_flip_flop() && writer.module.readers(net).count() == 1;
    let (event, condition) = match writer.module.driver(net).filter(is_sampler) {
        Some(sampler) => (writer.edge(sampler, 0)?, stored(writer, sampler)?),
        None => {
            let edge = clocks.0.get(test.place).map(|it| writer.edge(it, 0)).transpose()?;
            (edge.unwrap_or_else(|| "*".to_owned()), writer.input(test, 0)?)
        }
    };
    Ok(format!("always @({event}) {} ({condition});", &test.kind[1..]))
}

/// What a flip-flop holds after its edge.
fn stored(writer: &Writer, flip_flop: &Gate) -> Parsed<String> {
    let input = |pin| writer.input(flip_flop, pin);
    match flip_flop.kind.ends_with("adff") {
        true => Ok(format!("{} ? {} : {}", input(2)?, input(3)?, input(1)?)),
        false => input(1),
    }
}

/// Whether the statement with these tokens is the user's, and its failure an error.
fn is_claimed(source: &[&str], warnings: &mut Vec<Fault>) -> bool {
    let Some(first) = source.first() else { return false };
    if source.iter().any(|token| token.starts_with('!')) {
        warnings.push(Fault::at(first, STRONG));
    }
    match find_outer(source, 0, "severity").map(|at| &source[at + 1..]) {
        None => true,
        Some([level]) if is_any(level, "note warning error failure") => {
            is_any(level, "error failure")
        }
        Some(_) => {
            warnings.push(Fault::at(first, format!("its severity is no plain word, so {UNREAD}")));
            false
        }
    }
}
