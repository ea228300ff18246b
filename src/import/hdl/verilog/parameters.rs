//! The values that the user gives to parameters.

use crate::error::{Error, Result};
use crate::literal::{Literal, Radix};
use crate::text::quoted;

pub(super) enum Value<'a> {
    /// As a Verilog literal.
    Number(String),
    Text(&'a str),
}

impl<'a> Value<'a> {
    pub fn parse(value: &'a str) -> Result<Self> {
        let is_decimal = value.bytes().all(|c| c.is_ascii_digit() || b"-.e".contains(&c));
        if is_decimal && value.parse::<f64>().is_ok() {
            return Ok(Self::Number(value.to_owned()));
        }
        if let Ok(literal) = Literal::parse(value, Radix::Dec) {
            let size = literal.size.unwrap_or(literal.width().max(32));
            return Ok(Self::Number(format!("{size}'h{:x}", literal.value)));
        }
        if value.contains('\'') && value.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(Error::invalid(format!("{} is not a literal like 4'b0110", quoted(value))));
        }
        let inside = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        Ok(Self::Text(inside.unwrap_or(value)))
    }

    /// As a number, which for a string is its bytes.
    pub fn number(self) -> String {
        match self {
            Self::Number(number) => number,
            Self::Text(text) => {
                let digits: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
                format!("{}'h0{digits}", 8 * text.len().max(1))
            }
        }
    }

    /// A string goes as escapes, so that none of it can be taken for code.
    pub fn literal(self) -> String {
        match self {
            Self::Number(number) => number,
            Self::Text(text) => {
                let escapes: String = text.bytes().map(|byte| format!("\\{byte:03o}")).collect();
                format!("\"{escapes}\"")
            }
        }
    }
}
