//! The value of a `--param` as VHDL of its generic's type. It is only ever a literal or a name.

use num_bigint::BigInt;
use num_traits::Signed;

use super::constants::VECTORS;
use super::text::{Text, type_mark};
use crate::import::hdl::tokens::{find_outer, is_any, spelled};
use crate::literal::{Literal, Radix};

/// The most bits that a port or a size such as that of `8'h5` may ask for.
const WIDEST: u64 = 1 << 20;

/// The error says what the type takes.
pub(super) fn literal(text: &Text, subtype: &[&str], value: &str) -> Result<String, &'static str> {
    let chain = text.definitions(subtype);
    let root = chain.last().copied().unwrap_or(subtype);
    let kind = match *root {
        [array, .., element]
            if is_any(array, "array") && is_any(element, "std_logic std_ulogic bit") =>
        {
            "bit_vector"
        }
        [range, ..] if is_any(range, "range") => {
            if root.contains(&".") {
                "real"
            } else {
                "integer"
            }
        }
        ["(", ..] => "(",
        _ => type_mark(root),
    };
    let within = |mark: char| value.strip_prefix(mark)?.strip_suffix(mark);
    let word = Some(value).filter(|it| is_name(it)).map(str::to_owned);
    let character = Some(within('\'').unwrap_or(value))
        .filter(|it| it.len() == 1 && !it.contains(char::is_control))
        .map(|it| format!("'{it}'"));
    let bit = || number(value).map(|it| it.to_string()).filter(|it| it == "0" || it == "1");
    if is_any(kind, "string") {
        let inner = within('"').unwrap_or(value);
        let string = format!("\"{}\"", inner.replace('"', "\"\""));
        Some(string)
            .filter(|_| !inner.contains(char::is_control))
            .ok_or("a string holds no control characters")
    } else if is_any(kind, "boolean") {
        let word = bit().map(|it| (it == "1").to_string()).or(word);
        word.filter(|it| is_any(it, "true false")).ok_or("it takes `true` or `false`")
    } else if is_any(kind, "std_logic std_ulogic bit x01 x01z ux01 ux01z") {
        let character = bit().map(|it| format!("'{it}'")).or(character);
        character.map(|it| it.to_uppercase()).ok_or("it takes one bit, such as `0` or `1`")
    } else if is_any(kind, "character") {
        character.or(word).ok_or("it takes one character")
    } else if is_any(kind, "integer natural positive") {
        let number = number(value).and_then(|it| i32::try_from(it).ok());
        number
            .map(|it| it.to_string())
            .ok_or("it takes a whole number of 32 bits, such as `16` or `0x10`")
    } else if is_any(kind, "real") {
        real(value).ok_or("it takes a number, such as `1.5` or `50e6`")
    } else if is_any(kind, "time delay_length") {
        let (amount, unit) = value.split_at(value.trim_end_matches(char::is_alphabetic).len());
        let amount = real(amount.trim()).filter(|_| is_any(unit, "fs ps ns us ms sec min hr"));
        amount.map(|it| format!("{it} {unit}")).ok_or("it takes a time, such as `10ns`")
    } else if is_any(kind, VECTORS) {
        vector(&chain, kind.to_lowercase().ends_with("_signed") || is_any(kind, "signed"), value)
    } else if kind == "(" {
        let listed =
            |it: &String| root.iter().any(|own| own == it || is_name(it) && is_any(own, it));
        word.filter(listed)
            .or(character.filter(listed))
            .ok_or("it takes one of the values that its type lists")
    } else {
        let scalar = word.or(number(value).map(|it| it.to_string()));
        scalar.ok_or("for this type it takes the name of a constant")
    }
}

/// The number of a port's bits.
pub(super) fn width(value: &str) -> Result<u64, &'static str> {
    let bits = number(value).and_then(|it| u64::try_from(it).ok());
    bits.filter(|it| (1..=WIDEST).contains(it))
        .ok_or("it takes the port's width, from 1 to 1048576")
}

fn is_name(value: &str) -> bool {
    value.starts_with(|c: char| c.is_ascii_alphabetic())
        && value.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_')
}

/// A number with no sign, also in VHDL's own forms `16#10#` and `x"10"`.
fn magnitude(value: &str) -> Option<Literal> {
    let value = value.to_lowercase();
    let forms =
        [("2#", "0b"), ("8#", "0o"), ("16#", "0x"), ("b\"", "0b"), ("o\"", "0o"), ("x\"", "0x")];
    let respelled = forms.iter().find_map(|(opening, prefix)| {
        let digits = value.strip_prefix(opening)?.strip_suffix(opening.chars().last()?)?;
        Some(format!("{prefix}{digits}"))
    });
    Literal::parse(&respelled.unwrap_or(value), Radix::Dec).ok()
}

fn number(value: &str) -> Option<BigInt> {
    let number = BigInt::from(magnitude(value.strip_prefix(['-', '+']).unwrap_or(value))?.value);
    Some(if value.starts_with('-') { -number } else { number })
}

fn real(value: &str) -> Option<String> {
    let value: f64 = value.replace('_', "").parse().ok().filter(|it: &f64| it.is_finite())?;
    Some(if value.fract() == 0.0 { format!("{value:.1}") } else { value.to_string() })
}

/// `chain` is the generic's subtype, and then the definitions that this rests on.
fn vector(chain: &[&[&str]], is_signed: bool, value: &str) -> Result<String, &'static str> {
    let bits = value.trim_matches('"').replace('_', "").to_uppercase();
    let is_bit = |c: char| "01UXZWLH-".contains(c);
    let is_number =
        number(value).is_some() && (bits.len() == 1 || !bits.chars().all(|c| "01".contains(c)));
    if !is_number {
        let string = Some(format!("\"{bits}\"")).filter(|_| bits.chars().all(is_bit));
        return string.ok_or("it takes all its bits, such as `0101`, or a number, such as `0x5`");
    }
    let number = number(value).filter(|it| is_signed || !it.is_negative());
    let number = number.ok_or("it takes no negative number")?;
    let written = magnitude(value).filter(|it| it.radix != Radix::Dec || it.size.is_some());
    let is_negative = number.is_negative();
    // A decimal number keeps its sign, and any other gives the bits.
    let size: BigInt = if is_negative { -&number - 1 } else { number.clone() };
    let width = (size.bits() + u64::from(is_signed && written.is_none())).max(1);
    let pattern = |width: u64| {
        (0..width).rev().map(|at| if number.bit(at) { '1' } else { '0' }).collect::<String>()
    };
    let own = chain[0];
    let length = match own.iter().position(|&it| it == "(") {
        Some(open) => {
            let range = &own[open + 1..own.len().max(open + 2) - 1];
            match (find_outer(range, 0, "to downto"), range) {
                (Some(at), _) => format!(
                    "abs (({}) - ({})) + 1",
                    spelled(&range[..at]),
                    spelled(&range[at + 1..])
                ),
                (_, [name @ .., "'", _]) => format!("{}'length", spelled(name)),
                _ => format!("{0}'high - {0}'low + 1", spelled(range)),
            }
        }
        None if chain.iter().any(|it| it.contains(&"(") && !it.contains(&"<")) => {
            format!("{}'length", spelled(own))
        }
        None => {
            let width =
                written.map(|it| it.width() as u64).or((bits == "0" || bits == "1").then_some(1));
            let string = width.filter(|&it| it <= WIDEST).map(|it| format!("\"{}\"", pattern(it)));
            return string.ok_or(
                "its type has no width, so it takes all its bits, such as `0101` or `0x05`",
            );
        }
    };
    // A number that is too large gives too many bits, which GHDL refuses.
    Ok(format!("(1 to {length} - {width} => '{}') & \"{}\"", u8::from(is_negative), pattern(width)))
}
