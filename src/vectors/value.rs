//! The value in a cell, and the radix of a column's bare digits.
//!
//! `10` is two or ten, and a spreadsheet drops the leading zeros that would tell. So a whole column
//! is surveyed before any of it is read, and it is refused if both readings remain.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::import::fault::{Fault, Parsed, Spot};
use crate::literal::{Literal, Radix};
use crate::text::quoted;
use crate::word::power_of_two;

/// Digital's sign for a pulse of a clock, as [`plain`] gives it.
pub(super) const PULSE: &str = "c";

/// A cell without what keeps it text in a spreadsheet (`'0110`, `="0110"`), and without grouping.
pub(super) fn plain(cell: &str) -> Cow<'_, str> {
    if cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return cell.into();
    }
    let formula = cell.strip_prefix('=').filter(|rest| rest.starts_with('"')).unwrap_or(cell);
    let text = formula.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(formula);
    let text =
        text.strip_prefix('\'').filter(|it| !it.starts_with(['b', 'o', 'd', 'h'])).unwrap_or(text);
    // Data tools write whole numbers as `6.0`.
    let text = text.strip_suffix(".0").unwrap_or(text);
    let text = text.replace(|c: char| c.is_whitespace() || c == '_', "");
    text.replace(['\u{2212}', '\u{2013}', '\u{2014}'], "-").to_ascii_lowercase().into()
}

/// Whether a cell is spelled like a value, in some radix.
pub(super) fn is_value(cell: &str) -> bool {
    let text = plain(cell);
    let is_digit = |c: char| c.is_ascii_hexdigit() || "x?-".contains(c);
    !text.is_empty() && text.chars().all(is_digit)
        || ["true", "false", "<dc>"].contains(&&*text)
        || Literal::parse(&text.replace(['x', '?'], "0"), Radix::Hex).is_ok()
}

fn is_zeros_and_ones(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| digit == b'0' || digit == b'1')
}

/// A cell that is evidence.
type Witness = Option<(Spot, String)>;

/// What a column's bare digits say of their radix. 0 and 1 say nothing.
#[derive(Clone, Default)]
pub(super) struct Survey {
    /// A cell with a digit past 1.
    beyond_binary: Witness,
    /// Cells of 0s and 1s that have the port's width, and that do not.
    full: Witness,
    short: Witness,
    /// Whether some cell of 0s and 1s is too large for the port in decimal.
    overflows_decimal: bool,
    /// Whether some cell with a digit past 1 has a leading zero.
    is_padded: bool,
}

/// How to read a column's bare digits.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    radix: Radix,
    /// Logisim-evolution's rule, by which a cell of the port's width is binary in any column.
    full_is_binary: bool,
}

impl Survey {
    pub fn add(&mut self, text: &str, width: usize, spot: Spot) {
        let significant = text.trim_start_matches('0');
        let witness = || (spot, text.to_owned());
        if is_zeros_and_ones(text) {
            if significant.len() > 1 {
                if text.len() == width { &mut self.full } else { &mut self.short }
                    .get_or_insert_with(witness);
                let too_large = |it: Literal| it.value.bits() > width as u64;
                self.overflows_decimal = self.overflows_decimal
                    || 3 * (significant.len() - 1) >= width
                    || Literal::parse(significant, Radix::Dec).is_ok_and(too_large);
            }
        } else if !text.is_empty()
            && text.bytes().all(|it| it.is_ascii_hexdigit())
            && !is_prefixed_binary(text)
        {
            self.beyond_binary.get_or_insert_with(witness);
            self.is_padded |= text.starts_with('0');
        }
    }

    /// `chosen` is `--radix`. It settles what the cells leave open.
    pub fn reading(
        &self,
        heading: &str,
        chosen: Option<Radix>,
        is_logisim: bool,
    ) -> Parsed<Reading> {
        let all = |radix| Ok(Reading { radix, full_is_binary: false });
        let heading = quoted(heading);
        match (&self.beyond_binary, &self.full, &self.short, chosen) {
            (None, _, None, _) => all(Radix::Bin),
            (None, .., Some(radix)) | (.., Some(radix @ (Radix::Dec | Radix::Hex))) => all(radix),
            (None, ..) if self.overflows_decimal => all(Radix::Bin),
            (None, _, Some((spot, cell)), _) => Err(Fault::new(
                *spot,
                format!(
                    "{} in the column {heading} could be decimal, or binary that has lost its leading \
                 zeros: choose with --radix bin|dec|hex",
                    quoted(cell)
                ),
            )),
            (Some((spot, cell)), Some((first, binary)), ..) if !self.is_padded && !is_logisim => {
                let (cell, binary) = (quoted(cell), quoted(binary));
                let message = format!(
                    "{cell} makes the column {heading} decimal, but {binary} looks binary: mend \
                     the cell, or choose with --radix dec|hex"
                );
                Err(Fault::new(*spot, message).clashing_with(*first))
            }
            _ => Ok(Reading { radix: Radix::Dec, full_is_binary: !self.is_padded }),
        }
    }
}

fn is_prefixed_binary(text: &str) -> bool {
    text.strip_prefix("0b").is_some_and(is_zeros_and_ones)
}

impl Reading {
    /// Reads a [`plain`] cell into `bits`, least significant first. `None` is "don't care".
    pub fn read(self, text: &str, bits: &mut [Option<bool>]) -> Result<(), String> {
        let width = bits.len();
        let is_pattern = text.len() == width
            && text.bytes().all(|digit| b"01x?".contains(&digit))
            && !(text.starts_with("0x") && width > 2);
        if is_pattern && (self.radix == Radix::Bin || self.full_is_binary) {
            let digits =
                text.bytes().rev().map(|digit| digit.is_ascii_digit().then_some(digit == b'1'));
            bits.iter_mut().zip(digits).for_each(|(bit, digit)| *bit = digit);
            return Ok(());
        }
        if text == "<dc>" || ['x', '-', '?'].iter().any(|&it| text.chars().all(|c| c == it)) {
            bits.fill(None);
            return Ok(());
        }
        let (value, open) = match text {
            PULSE if width == 1 => {
                return Err(
                    "`C` is a pulse, which only an input that clocks something takes".into()
                );
            }
            "true" | "false" if width == 1 => (u8::from(text == "true").into(), BigUint::ZERO),
            _ => {
                self.number(text, width).map_err(|problem| format!("{} {problem}", quoted(text)))?
            }
        };
        for (place, bit) in (0..).zip(bits) {
            *bit = (!open.bit(place)).then(|| value.bit(place));
        }
        Ok(())
    }

    /// The value, and the bits that do not matter.
    fn number(self, text: &str, width: usize) -> Result<(BigUint, BigUint), String> {
        let too_wide =
            || format!("does not fit in {width} bit{}", if width == 1 { "" } else { "s" });
        let parse = |text: &str, radix| {
            Literal::parse(text, radix).map_err(|_| self.diagnosis(text).to_owned())
        };
        if let Some(magnitude) = text.strip_prefix('-') {
            let magnitude = parse(magnitude, Radix::Dec)?.value;
            if magnitude > power_of_two(width - 1) {
                return Err(too_wide());
            }
            return Ok((power_of_two(width) - magnitude, BigUint::ZERO));
        }
        let (prefix, digits) = text.split_at(if text.starts_with("0x") { 2 } else { 0 });
        let literal = parse(&format!("{prefix}{}", digits.replace(['x', '?'], "0")), self.radix)?;
        if literal.value.bits() > width as u64 {
            return Err(too_wide());
        }
        let mut open = BigUint::ZERO;
        for (place, _) in (0..).zip(digits.bytes().rev()).filter(|(_, digit)| b"x?".contains(digit))
        {
            if literal.radix == Radix::Dec
                || literal.prefix.is_empty() && literal.radix == Radix::Bin
            {
                return Err(format!(
                    "has an x or a ?, so it needs 0b, 0x or all {width} binary digits"
                ));
            }
            let size = u64::from(literal.radix.base().ilog2());
            (place * size..(place + 1) * size).for_each(|bit| open.set_bit(bit, true));
        }
        Ok((literal.value, open))
    }

    fn diagnosis(self, text: &str) -> &'static str {
        let is_digits =
            |text: &str| text.bytes().all(|c| c.is_ascii_digit() || b".,+-".contains(&c));
        let is_scientific = text.split_once('e').is_some_and(|(mantissa, exponent)| {
            is_digits(mantissa) && is_digits(exponent) && text.contains(['.', ',', '+'])
        });
        if is_scientific {
            "is in a spreadsheet's scientific notation, which has lost its digits: format the \
             column as text, or write 0b before each value"
        } else if text == "<float>" || text.chars().all(|c| c == 'z') {
            "is a floating value, and tri-states are not modelled"
        } else if self.radix != Radix::Hex && text.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            "is not decimal: write 0x before hexadecimal, or pass --radix hex"
        } else {
            "is not a value such as 0110, 6, 0b0110, 0x6 or 4'b0110"
        }
    }
}
