//! The words and signs of a test, below its header.

use super::Slip;
use crate::text::quoted;

/// Parsing and running both recurse into loops and brackets.
const DEEPEST: usize = 64;
const PAIRS: [&str; 5] = ["<<", ">>", "<=", ">=", "!="];
pub(super) const LINE_END: &str = "\n";

/// A cursor. A token is a slice of the text, and the empty one is its end.
pub(super) struct Tokens<'t> {
    rest: &'t str,
    pub line: usize,
    depth: usize,
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub(super) fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| is_word_character(c) && !c.is_ascii_digit())
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str, line: usize) -> Self {
        Self { rest: text, line, depth: 0 }
    }

    pub fn peek(&mut self) -> &'t str {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        if self.rest.starts_with('#') {
            self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
        }
        let length = match self.rest.find(|c| !is_word_character(c)).unwrap_or(self.rest.len()) {
            0 if PAIRS.iter().any(|pair| self.rest.starts_with(pair)) => 2,
            0 => self.rest.chars().next().map_or(0, char::len_utf8),
            word => word,
        };
        &self.rest[..length]
    }

    pub fn take(&mut self) -> &'t str {
        let token = self.peek();
        self.rest = &self.rest[token.len()..];
        self.line += usize::from(token == LINE_END);
        token
    }

    pub fn take_if(&mut self, token: &str) -> bool {
        self.peek() == token && self.take() == token
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Slip> {
        if self.take_if(token) { Ok(()) } else { Err(self.unexpected(&quoted(token))) }
    }

    pub fn name(&mut self) -> Result<&'t str, Slip> {
        if is_name(self.peek()) { Ok(self.take()) } else { Err(self.unexpected("a name")) }
    }

    /// As in Java, a leading 0 makes it octal.
    pub fn number(&mut self) -> Result<i64, Slip> {
        let token = self.peek().to_ascii_lowercase();
        let prefixes = [("0x", 16), ("0b", 2), ("0", 8)].into_iter();
        let mut prefixed =
            prefixes.filter_map(|(it, radix)| Some((token.strip_prefix(it)?, radix)));
        let (digits, radix) = prefixed.next().filter(|_| token != "0").unwrap_or((&token, 10));
        let value = u64::from_str_radix(digits, radix).map_err(|_| self.unexpected("a value"))?;
        self.take();
        Ok(value.cast_signed())
    }

    pub fn unexpected(&mut self, wanted: &str) -> Slip {
        let found = match self.peek() {
            "" => "the end of the test".to_owned(),
            LINE_END => "the end of the line".to_owned(),
            token => quoted(token),
        };
        self.slip(format!("expected {wanted}, but found {found}"))
    }

    pub fn slip(&self, message: impl Into<String>) -> Slip {
        Slip::new(self.line, message)
    }

    pub fn nested<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, Slip>,
    ) -> Result<T, Slip> {
        if self.depth == DEEPEST {
            return Err(
                self.slip(format!("loops and brackets are nested more than {DEEPEST} deep"))
            );
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }
}
