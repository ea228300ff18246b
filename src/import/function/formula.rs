//! An expression as it was typed, and its gates. NOT binds first, then AND, then XOR, then OR.

use rustc_hash::FxHashMap;

use super::tokens::{Kind, Token};
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::Limit;
use crate::logic::Inverters;
use crate::netlist::GateKind::{self, And, Nand, Nor, Not, Or, Xnor, Xor};
use crate::netlist::{Builder, Net};
use crate::text::digit;

const BRACKETS: Limit = Limit::new("the depth of brackets", 100);

pub(super) enum Formula {
    Constant(bool),
    Name(String),
    Gate(GateKind, Vec<Formula>),
}

/// Gives the factors that a word stands for.
pub(super) type Reading<'a> = &'a mut dyn FnMut(Token) -> Parsed<Vec<Formula>>;

impl Formula {
    /// `tokens` finish with an end.
    pub fn parse(tokens: &[Token], reading: Reading) -> Parsed<Self> {
        let mut parser = Parser { tokens, reading, depth: 0 };
        let formula = parser.expression()?;
        match parser.tokens[0] {
            Token { kind: Kind::End, .. } => Ok(formula),
            Token { kind: Kind::Close, text } => {
                Err(Fault::at(text, "this bracket was never opened"))
            }
            token => Err(token.unexpected("an operator")),
        }
    }

    /// What `m5` or `M5` stands for in a function of `variables`.
    pub fn row(name: &str, variables: &[String]) -> Option<Self> {
        let (row, is_minterm) = (row_named(name)?, name.starts_with('m'));
        let bit = |at: usize| row.checked_shr(at as u32).unwrap_or(0);
        let literal = |(at, name): (usize, &String)| {
            Self::Name(name.clone()).inverted((bit(at) & 1 == 1) != is_minterm)
        };
        let literals = (0..variables.len()).rev().zip(variables).map(literal).collect();
        (bit(variables.len()) == 0)
            .then(|| Self::joined(if is_minterm { And } else { Or }, literals))
    }

    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Name(name) => vec![name],
            Self::Gate(_, operands) => operands.iter().flat_map(Self::names).collect(),
        }
    }

    pub fn build(
        &self,
        b: &mut Builder,
        nets: &FxHashMap<&str, Net>,
        inverters: &mut Inverters,
    ) -> Net {
        match self {
            Self::Constant(value) => b.constant(*value),
            Self::Name(name) => nets[name.as_str()],
            Self::Gate(kind, operands) => {
                let pins: Vec<Net> =
                    operands.iter().map(|it| it.build(b, nets, inverters)).collect();
                match kind {
                    Not => *inverters.entry(pins[0]).or_insert_with(|| b.not(pins[0])),
                    _ => b.gate(*kind, &pins),
                }
            }
        }
    }

    fn joined(kind: GateKind, mut operands: Vec<Self>) -> Self {
        match operands.len() {
            1 if kind.inverts() => operands.remove(0).inverted(true),
            1 => operands.remove(0),
            _ => Self::Gate(kind, operands),
        }
    }

    /// `(AB)'` is one NAND gate.
    fn inverted(self, inverts: bool) -> Self {
        match self {
            _ if !inverts => self,
            Self::Gate(And, operands) => Self::Gate(Nand, operands),
            Self::Gate(Or, operands) => Self::Gate(Nor, operands),
            Self::Gate(Xor, operands) => Self::Gate(Xnor, operands),
            _ => Self::Gate(Not, vec![self]),
        }
    }
}

/// The 5 of `m5`, `M_5` or `m₅`.
pub(super) fn row_named(name: &str) -> Option<usize> {
    let digits = name.strip_prefix(['m', 'M'])?.trim_start_matches('_').chars().map(digit);
    String::from_iter(digits.collect::<Option<Vec<char>>>()?).parse().ok()
}

struct Parser<'a, 'r> {
    tokens: &'a [Token<'a>],
    reading: Reading<'r>,
    depth: usize,
}

impl<'a> Parser<'a, '_> {
    fn take(&mut self, is_wanted: impl Fn(Kind) -> bool) -> Option<Token<'a>> {
        let token = Some(self.tokens[0]).filter(|it| it.kind != Kind::End && is_wanted(it.kind))?;
        self.tokens = &self.tokens[1..];
        Some(token)
    }

    fn take_gate(&mut self, kinds: &[GateKind]) -> Option<(GateKind, Token<'a>)> {
        let Kind::Gate(kind) = self.tokens[0].kind else { return None };
        Some((kind, self.take(|_| kinds.contains(&kind))?))
    }

    fn expression(&mut self) -> Parsed<Formula> {
        let start = self.tokens;
        let mut terms = vec![self.parity()?];
        while self.take_gate(&[Or]).is_some() {
            terms.push(self.parity()?);
        }
        let Some((kind, sign)) = self.take_gate(&[Nand, Nor]) else {
            return Ok(Formula::joined(Or, terms));
        };
        // Neither is associative, and books differ on how tightly they bind.
        terms.push(self.product()?);
        let mut depth = 0;
        let outermost = start[..start.len() - self.tokens.len()].iter().filter(|token| {
            depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
            depth == 0 && matches!(token.kind, Kind::Gate(_))
        });
        match outermost.count() > 1 || matches!(self.tokens[0].kind, Kind::Gate(_)) {
            true => {
                Err(Fault::at(sign.text, "put brackets round a NAND or a NOR and its two operands"))
            }
            false => Ok(Formula::Gate(kind, terms)),
        }
    }

    fn parity(&mut self) -> Parsed<Formula> {
        let (mut terms, mut inverts) = (vec![self.product()?], false);
        while let Some((kind, _)) = self.take_gate(&[Xor, Xnor]) {
            inverts ^= kind == Xnor;
            terms.push(self.product()?);
        }
        Ok(Formula::joined(Xor, terms).inverted(inverts))
    }

    fn product(&mut self) -> Parsed<Formula> {
        let mut factors = self.factors()?;
        while self.take_gate(&[And]).is_some() || self.tokens[0].starts_operand() {
            factors.extend(self.factors()?);
        }
        Ok(Formula::joined(And, factors))
    }

    /// One operand, or the several of a word such as `AB`. A NOT takes only its nearest.
    fn factors(&mut self) -> Parsed<Vec<Formula>> {
        let is_odd = |parser: &mut Self, kind: Kind| {
            std::iter::from_fn(|| parser.take(|it| it == kind)).count() % 2 == 1
        };
        let before = is_odd(self, Kind::Not);
        let factors = self.operand()?;
        let (after, last) = (is_odd(self, Kind::Prime), factors.len() - 1);
        let signed = |(at, factor): (usize, Formula)| {
            factor.inverted((before && at == 0) ^ (after && at == last))
        };
        Ok(factors.into_iter().enumerate().map(signed).collect())
    }

    fn operand(&mut self) -> Parsed<Vec<Formula>> {
        let token = self.tokens[0];
        self.take(|_| true);
        Ok(match (token.kind, token.text) {
            (Kind::Word, _) => (self.reading)(token)?,
            (Kind::Constant(value), _) => vec![Formula::Constant(value)],
            (Kind::Open, _) => self.bracketed(token, false)?,
            (Kind::Gate(kind), word)
                if word.starts_with(char::is_alphabetic)
                    && let Some(open) = self.take(|it| it == Kind::Open) =>
            {
                vec![Formula::joined(kind, self.bracketed(open, true)?)]
            }
            (Kind::List(_), _) => {
                let rule =
                    "a list of rows stands alone, or adds don't-cares at the end of an expression";
                return Err(Fault::at(token.text, rule));
            }
            _ => return Err(token.unexpected("a variable, 0, 1 or a bracket")),
        })
    }

    fn bracketed(&mut self, open: Token, has_commas: bool) -> Parsed<Vec<Formula>> {
        self.depth += 1;
        BRACKETS.check(self.depth, Spot::of(open.text))?;
        let mut inside = vec![self.expression()?];
        while self.take(|it| has_commas && it == Kind::Comma).is_some() {
            inside.push(self.expression()?);
        }
        self.depth -= 1;
        match self.take(|it| it == Kind::Close) {
            Some(close) if "() [] {}".contains(&[open.text, close.text].concat()) => Ok(inside),
            Some(close) => {
                Err(Fault::at(close.text, format!("this does not close `{}`", open.text)))
            }
            None if self.tokens[0].kind == Kind::End => {
                Err(Fault::at(open.text, "this bracket is never closed"))
            }
            None => Err(self.tokens[0].unexpected("an operator or a closing bracket")),
        }
    }
}
