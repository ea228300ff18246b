//! What is never assigned keeps its initial value, where GHDL's synthesis lets it float.

use super::dump::{Gate, Module, Net};
use super::text::Text;
use super::verilog::Writer;
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::tokens::{find_outer, is_any};

/// The value of a signal that has a driver and an initial value. GHDL mends this from 5.0 on.
pub(super) fn of_signal(writer: &Writer, signal: &Gate) -> Parsed<String> {
    let parts = writer.module.parts(writer.net(signal, 0)?);
    if writer.has_tri_states || !parts.iter().any(|&it| floats(writer.module, it)) {
        return writer.input(signal, 0);
    }
    Ok(filled(writer, &parts, &writer.initial_value(signal)?))
}

/// The value of an output, whose default GHDL does not tell. One that is all 0 or all 1 is read
/// from the source.
pub(super) fn of_output(writer: &Writer, boundary: &Gate, pin: usize) -> Parsed<String> {
    let (module, net) = (writer.module, writer.net(boundary, pin)?);
    let (parts, name) = (module.parts(net), super::names::leaf(module.outputs[pin].name));
    let entity = writer.text.at(boundary.place);
    let is_needed = !writer.has_tri_states && parts.iter().any(|&it| floats(module, it));
    let digit = || {
        let end = entity.iter().position(|it| is_any(it, "end"))?;
        let is_port = |it: &[&str]| it[0].eq_ignore_ascii_case(name) && is_any(it[1], ", :");
        uniform_digit(initial_value(&entity[entity[..end].windows(2).position(is_port)?..])?)
    };
    let is_whole_port = !module.outputs[pin].name.contains('.');
    match (is_needed && is_whole_port).then(digit).flatten() {
        Some(digit) => Ok(filled(writer, &parts, &digit.repeat(net.width))),
        None => writer.input(boundary, pin),
    }
}

/// Whether a warning says that something is never assigned whose initial value then stands, as is
/// usual for a feature that a generic turns off.
pub(super) fn is_harmless(warning: &Fault, text: &Text) -> bool {
    let is_of_port = warning.message.contains("no assignment for port");
    if !is_of_port && !warning.message.ends_with("is never assigned") {
        return false;
    }
    let name = warning.message.split('"').nth(1).unwrap_or_default();
    let line = text.line_at(warning.spot);
    let start = line.iter().position(|it| it.eq_ignore_ascii_case(name));
    let value = start.and_then(|at| initial_value(&line[at..]));
    value.is_some_and(|it| !is_of_port || uniform_digit(it).is_some() && !text.has_tri_states())
}

fn floats(module: &Module, net: Net) -> bool {
    module.driver(net).is_some_and(|it| it.kind == "$const_Z")
}

/// The parts, with `digits` where they float.
fn filled(writer: &Writer, parts: &[Net], mut digits: &str) -> String {
    let part = |&net: &Net| {
        let own;
        (own, digits) = digits.split_at(net.width.min(digits.len()));
        if floats(writer.module, net) {
            writer.literal(own)
        } else {
            writer.bits(net, 0, net.width)
        }
    };
    format!("{{{}}}", parts.iter().map(part).collect::<Vec<_>>().join(", "))
}

/// What follows `:=` in the declaration that starts with these tokens.
fn initial_value<'t, 'a>(code: &'t [&'a str]) -> Option<&'t [&'a str]> {
    let own = &code[..find_outer(code, 0, "; )")?];
    Some(&own[find_outer(own, 0, ":=")? + 1..])
}

fn uniform_digit(value: &[&str]) -> Option<&'static str> {
    match *value {
        ["'0'" | "0"] => Some("0"),
        ["'1'"] => Some("1"),
        [word] if is_any(word, "false") => Some("0"),
        [word] if is_any(word, "true") => Some("1"),
        ["(", others, "=>", ref inner @ .., ")"] if is_any(others, "others") => {
            uniform_digit(inner)
        }
        _ => None,
    }
}
