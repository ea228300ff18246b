//! Numbers as people type them: `0b0110`, `0x6`, `4'b0110` or bare digits.

use num_bigint::BigUint;

use crate::error::{Error, Result, within_limit};
use crate::text::quoted;

/// Reading decimal takes quadratic time, and no port needs more.
const MAX_LENGTH: usize = 1 << 20;

/// The base of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Radix {
    Bin,
    #[value(skip)]
    Oct,
    Dec,
    Hex,
}

impl Radix {
    pub fn base(self) -> u32 {
        match self {
            Self::Bin => 2,
            Self::Oct => 8,
            Self::Dec => 10,
            Self::Hex => 16,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Bin => "binary",
            Self::Oct => "octal",
            Self::Dec => "decimal",
            Self::Hex => "hexadecimal",
        }
    }

    /// The bits that one digit stands for, if that is a whole number.
    fn digit_bits(self) -> Option<usize> {
        (self != Self::Dec).then(|| self.base().ilog2() as usize)
    }
}

/// A number, and how it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Literal {
    pub value: BigUint,
    pub radix: Radix,
    /// What stood before the digits, such as `0x` or `4'b`. Empty for bare digits.
    pub prefix: String,
    /// The 4 of `4'b0110`.
    pub size: Option<usize>,
    digits: String,
}

impl Literal {
    /// Reads `text`, taking digits without a prefix to be in the radix `bare`.
    pub fn parse(text: &str, bare: Radix) -> Result<Self> {
        let text = text.trim();
        within_limit("the length of a number", text.len(), MAX_LENGTH)?;
        let (prefix, size, radix) = split_prefix(text, bare)?;
        let digits = text[prefix.len()..].replace('_', "");
        let value = Some(&digits)
            .filter(|digits| digits.chars().all(|digit| digit.is_digit(radix.base())))
            .and_then(|digits| BigUint::parse_bytes(digits.as_bytes(), radix.base()))
            .ok_or_else(|| {
                Error::invalid(format!("{} is not a {} number", quoted(text), radix.name()))
            })?;
        if let Some(size) = size.filter(|&size| size == 0 || value.bits() > size as u64) {
            return Err(Error::invalid(format!("{} does not fit in {size} bits", quoted(text))));
        }
        Ok(Self { value, radix, prefix: prefix.to_owned(), size, digits })
    }

    /// The width that the writing implies: its size, else that of its digits, else of its value.
    pub fn width(&self) -> usize {
        let written = self.radix.digit_bits().map(|bits| bits * self.digits.len());
        self.size.or(written).unwrap_or(self.value.bits().max(1) as usize)
    }

    /// Writes `value` as this literal was written, with the digits that `width` bits take.
    pub fn restyle(&self, value: &BigUint, width: Option<usize>) -> String {
        let mut digits = value.to_str_radix(self.radix.base());
        if self.digits.chars().any(|digit| digit.is_ascii_uppercase()) {
            digits.make_ascii_uppercase();
        }
        let count = match (self.radix.digit_bits(), width) {
            (None, _) => 0,
            (Some(bits), Some(width)) if self.size.is_none() => width.div_ceil(bits),
            (Some(_), _) => self.digits.len(),
        };
        format!("{}{}{digits}", self.prefix, "0".repeat(count.saturating_sub(digits.len())))
    }
}

/// Decides the radix of bare digits once for all values, so that `9 10 11` is all decimal.
pub(crate) struct BareDigits {
    radix: Option<Radix>,
    /// A value that was answered as binary and would have read otherwise as decimal.
    taken_as_binary: Option<String>,
    /// What to do if they could be either.
    advice: &'static str,
}

impl BareDigits {
    pub fn new(radix: Option<Radix>, advice: &'static str) -> Self {
        Self { radix, taken_as_binary: None, advice }
    }

    pub fn decide<'a>(&mut self, values: impl Iterator<Item = &'a str> + Clone) -> Result<Radix> {
        if let Some(radix) = self.radix {
            return Ok(radix);
        }
        let mut bare = values.filter(|v| v.bytes().all(|c| c.is_ascii_digit() || c == b'_'));
        let Some(decimal) = bare.clone().find(|value| value.contains(|c| ('2'..='9').contains(&c)))
        else {
            if self.taken_as_binary.is_none() {
                self.taken_as_binary = bare.find(|value| value.len() > 1).map(quoted);
            }
            return Ok(Radix::Bin);
        };
        let looks_binary = |value: &&str| value.len() > 1 && value.starts_with('0');
        match self.taken_as_binary.clone().or_else(|| bare.find(looks_binary).map(quoted)) {
            None => Ok(*self.radix.insert(Radix::Dec)),
            Some(binary) => Err(Error::invalid(format!(
                "cannot tell the radix: {binary} looks binary, but {} has a digit above 1; {}",
                quoted(decimal),
                self.advice
            ))),
        }
    }
}

fn split_prefix(text: &str, bare: Radix) -> Result<(&str, Option<usize>, Radix)> {
    let radix_of = |letter: Option<&u8>| match letter?.to_ascii_lowercase() {
        b'b' => Some(Radix::Bin),
        b'o' => Some(Radix::Oct),
        b'd' => Some(Radix::Dec),
        b'h' => Some(Radix::Hex),
        _ => None,
    };
    if let Some((size, rest)) = text.split_once('\'') {
        let bad = || Error::invalid(format!("{} is not a literal like 4'b0110", quoted(text)));
        let radix = radix_of(rest.as_bytes().first()).ok_or_else(bad)?;
        let width = if size.is_empty() { None } else { Some(size.parse().map_err(|_| bad())?) };
        return Ok((&text[..size.len() + 2], width, radix));
    }
    let radix = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => Radix::Hex,
        // In bare hexadecimal, 0b is the number eleven.
        [b'0', b'b' | b'B', ..] if bare != Radix::Hex => Radix::Bin,
        [b'0', b'o' | b'O', ..] => Radix::Oct,
        _ => return Ok(("", None, bare)),
    };
    Ok((&text[..2], None, radix))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_notation_gives_six() {
        for text in ["6", "0b0110", "0B1_10", "0x6", "0o6", "4'b0110", "4'd6", "'h6", " 6 "] {
            assert_eq!(Literal::parse(text, Radix::Dec).unwrap().value, 6u8.into(), "{text}");
        }
    }

    #[test]
    fn malformed_numbers_are_refused() {
        for text in ["", "0x", "-1", "+1", "0b2", "2'b111", "0'b0", "4'", "4'é", "1.0E+3", "x'b1"]
        {
            assert!(Literal::parse(text, Radix::Dec).is_err(), "{text}");
        }
    }
}
