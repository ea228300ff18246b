//! The expressions of a test. Values are signed, have 64 bits, and wrap.

use super::Slip;
use super::tokens::{Tokens, is_name};
use crate::text::quoted;

/// It gives `None` for a division by zero.
type Operator = fn(i64, i64) -> Option<i64>;
type Prefix = fn(i64) -> i64;

const PREFIXES: [(&str, Prefix); 3] =
    [("-", i64::wrapping_neg), ("~", |it| !it), ("!", |it| (it == 0).into())];

/// From the loosest to the tightest.
const OPERATORS: [&[(&str, Operator)]; 8] = [
    &[("|", |a, b| Some(a | b))],
    &[("^", |a, b| Some(a ^ b))],
    &[("&", |a, b| Some(a & b))],
    &[("=", |a, b| Some((a == b).into())), ("!=", |a, b| Some((a != b).into()))],
    &[
        ("<", |a, b| Some((a < b).into())),
        ("<=", |a, b| Some((a <= b).into())),
        (">", |a, b| Some((a > b).into())),
        (">=", |a, b| Some((a >= b).into())),
    ],
    &[("<<", |a, b| Some(a.wrapping_shl(b as u32))), (">>", |a, b| Some(a.wrapping_shr(b as u32)))],
    &[("+", |a, b| Some(a.wrapping_add(b))), ("-", |a, b| Some(a.wrapping_sub(b)))],
    &[
        ("*", |a, b| Some(a.wrapping_mul(b))),
        ("/", |a, b| (b != 0).then(|| a.wrapping_div(b))),
        ("%", |a, b| (b != 0).then(|| a.wrapping_rem(b))),
    ],
];

pub(super) enum Expression<'t> {
    Number(i64),
    Name(&'t str),
    Unary(Prefix, Box<Self>),
    /// From left to right. It is a list, so that a long one is not deep.
    Chain(Box<Self>, Vec<(Operator, Self)>),
    Choice(Box<[Self; 3]>),
    /// The width and the value.
    SignExtension(Box<[Self; 2]>),
    Random(Box<Self>),
}

/// What an expression reads.
pub(super) trait Scope {
    fn value_of(&mut self, name: &str) -> Option<i64>;
    fn random(&mut self) -> u64;
}

impl<'t> Expression<'t> {
    pub fn parse(tokens: &mut Tokens<'t>) -> Result<Self, Slip> {
        Self::chain(tokens, 0)
    }

    /// Parses the rest of `(expression)`.
    pub fn bracketed(tokens: &mut Tokens<'t>) -> Result<Self, Slip> {
        let inner = Self::parse(tokens)?;
        tokens.expect(")").map(|()| inner)
    }

    fn chain(tokens: &mut Tokens<'t>, level: usize) -> Result<Self, Slip> {
        let Some(operators) = OPERATORS.get(level) else { return tokens.nested(Self::operand) };
        let (first, mut rest) = (Self::chain(tokens, level + 1)?, Vec::new());
        while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| tokens.take_if(sign)) {
            rest.push((operator, Self::chain(tokens, level + 1)?));
        }
        Ok(if rest.is_empty() { first } else { Self::Chain(first.into(), rest) })
    }

    fn operand(tokens: &mut Tokens<'t>) -> Result<Self, Slip> {
        if let Some((_, operator)) = PREFIXES.into_iter().find(|(sign, _)| tokens.take_if(sign)) {
            return Ok(Self::Unary(operator, tokens.nested(Self::operand)?.into()));
        }
        if tokens.take_if("(") {
            return Self::bracketed(tokens);
        }
        if !is_name(tokens.peek()) {
            return tokens.number().map(Self::Number);
        }
        let name = tokens.take();
        if !tokens.take_if("(") {
            return Ok(Self::Name(name));
        }
        let mut before_comma = || {
            let argument = Self::parse(tokens)?;
            tokens.expect(",").map(|()| argument)
        };
        Ok(match name {
            "ite" => {
                Self::Choice([before_comma()?, before_comma()?, Self::bracketed(tokens)?].into())
            }
            "signExt" => Self::SignExtension([before_comma()?, Self::bracketed(tokens)?].into()),
            "random" => Self::Random(Self::bracketed(tokens)?.into()),
            _ => return Err(tokens.slip(format!("there is no function {}", quoted(name)))),
        })
    }

    pub fn value(&self, scope: &mut impl Scope) -> Result<i64, String> {
        let by_zero = || "it divides by zero".to_owned();
        match self {
            Self::Number(value) => Ok(*value),
            Self::Name(name) => scope
                .value_of(name)
                .ok_or_else(|| format!("{} is no variable and no output", quoted(name))),
            Self::Unary(operator, operand) => operand.value(scope).map(operator),
            Self::Chain(first, rest) => {
                rest.iter().try_fold(first.value(scope)?, |left, (operator, it)| {
                    operator(left, it.value(scope)?).ok_or_else(by_zero)
                })
            }
            Self::Choice(parts) => {
                parts[if parts[0].value(scope)? != 0 { 1 } else { 2 }].value(scope)
            }
            Self::SignExtension(parts) => match parts[0].value(scope)? {
                width @ 1..64 => Ok(parts[1].value(scope)? << (64 - width) >> (64 - width)),
                width => Err(format!("`signExt` takes 1 to 63 bits, not {width}")),
            },
            Self::Random(bound) => {
                let bound = bound.value(scope)?.cast_unsigned();
                scope.random().checked_rem(bound).map(u64::cast_signed).ok_or_else(by_zero)
            }
        }
    }
}
