//! Just enough reading of Verilog and VHDL to mutate them. It leans on the layout of the designs:
//! one statement a line, and indentation that follows the nesting.

use std::ops::Range;

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)]
pub enum Language {
    Verilog,
    Vhdl,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    /// The offset of its first byte in the file.
    pub start: usize,
}

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_alphabetic())
    }

    pub fn is_clock(&self) -> bool {
        is_clock(self.text)
    }

    pub fn is_reset(&self) -> bool {
        is_reset(self.text)
    }
}

pub fn is_clock(name: &str) -> bool {
    name.ends_with("clk")
}

pub fn is_reset(name: &str) -> bool {
    name.split('_').any(|part| part == "rst")
}

/// A line that holds code.
pub struct Line<'a> {
    pub tokens: Vec<Token<'a>>,
    pub indent: usize,
    /// Which module or entity of the file it is in.
    pub unit: usize,
}

impl Line<'_> {
    pub fn first(&self) -> &str {
        self.tokens[0].text
    }

    pub fn position(&self, text: &str) -> Option<usize> {
        self.tokens.iter().position(|token| token.text == text)
    }

    pub fn has(&self, text: &str) -> bool {
        self.position(text).is_some()
    }

    pub fn span(&self) -> Range<usize> {
        span_of(&self.tokens)
    }

    pub fn is_condition(&self) -> bool {
        self.first() != "end" && self.has("elsif") || self.has("if") && !self.has(";")
    }
}

/// The bytes from the first token to the last.
pub fn span_of(tokens: &[Token]) -> Range<usize> {
    tokens[0].start..tokens[tokens.len() - 1].span().end
}

#[derive(Clone, Debug, Hash)]
pub struct Signal {
    pub name: String,
    /// Its range in Verilog, and its type in VHDL.
    pub shape: String,
    /// `None` for an array.
    pub width: Option<usize>,
    pub is_port: bool,
    pub unit: usize,
    /// The index of the line that declares it.
    pub line: usize,
}

pub struct Assignment<'a> {
    pub line: usize,
    /// The name assigned to, and any index.
    pub target: Vec<Token<'a>>,
    pub value: Vec<Token<'a>>,
}

impl Assignment<'_> {
    pub fn name(&self) -> &str {
        self.target[0].text
    }

    /// From the target to the semicolon.
    pub fn span(&self) -> Range<usize> {
        self.target[0].start..span_of(&self.value).end + 1
    }
}

pub struct Source<'a> {
    pub text: &'a str,
    pub language: Language,
    pub lines: Vec<Line<'a>>,
    pub signals: Vec<Signal>,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str, language: Language) -> Self {
        let mut source = Self { text, language, lines: Vec::new(), signals: Vec::new() };
        let (mut start, mut unit) = (0, 0);
        for line in text.split_inclusive('\n') {
            let tokens = tokens(line, start, language);
            start += line.len();
            if tokens.is_empty() || line.starts_with("//") || line.starts_with("--") {
                continue;
            }
            unit += usize::from(matches!(tokens[0].text, "module" | "entity"));
            source.lines.push(Line { tokens, indent: line.len() - line.trim_start().len(), unit });
            source.declare(source.lines.len() - 1);
        }
        source
    }

    /// Records the signals that a line declares.
    fn declare(&mut self, index: usize) {
        let line = &self.lines[index];
        let Some((names, shape)) = self.declaration(line) else { return };
        let bounds: Vec<usize> = shape.iter().filter_map(|token| token.text.parse().ok()).collect();
        let shape = if shape.is_empty() { "" } else { &self.text[span_of(shape)] };
        let is_array = shape == "storage" || names.iter().any(|token| token.text == "[");
        let width = match bounds[..] {
            _ if is_array => None,
            [left, right] => Some(left.abs_diff(right) + 1),
            _ => Some(1),
        };
        let is_port = ["input", "output", "in", "out"].iter().any(|word| line.has(word));
        let signals = names.iter().filter(|token| token.is_name()).map(|name| Signal {
            name: name.text.into(),
            shape: shape.into(),
            width,
            is_port,
            unit: line.unit,
            line: index,
        });
        let signals: Vec<_> = signals.collect();
        self.signals.extend(signals);
    }

    /// The names in a declaration, and their range or type.
    fn declaration<'l>(&self, line: &'l Line<'a>) -> Option<(&'l [Token<'a>], &'l [Token<'a>])> {
        let tokens = &line.tokens[..];
        let until_value = |from: usize| {
            let ends = |token: &Token| matches!(token.text, "=" | ":=" | ";");
            tokens[from..].split(ends).next().unwrap()
        };
        match self.language {
            Language::Verilog => {
                let rest = until_value(line.position("reg").or(line.position("wire"))? + 1);
                let (range, names) = rest.split_at(if rest[0].text == "[" { 5 } else { 0 });
                Some((names, range))
            }
            Language::Vhdl => {
                let colon = line.position(":")?;
                if matches!(line.first(), "signal" | "variable") {
                    Some((&tokens[1..colon], until_value(colon + 1)))
                } else {
                    let is_port = matches!(tokens[colon + 1].text, "in" | "out");
                    is_port.then(|| (&tokens[..colon], until_value(colon + 2)))
                }
            }
        }
    }

    pub fn top_unit(&self) -> usize {
        self.lines[self.lines.len() - 1].unit
    }

    pub fn top_ports(&self) -> Vec<Signal> {
        let top = self.top_unit();
        self.signals.iter().filter(|signal| signal.is_port && signal.unit == top).cloned().collect()
    }

    /// Picks the spelling for this source's language.
    pub fn spell<T>(&self, verilog: T, vhdl: T) -> T {
        if self.language == Language::Verilog { verilog } else { vhdl }
    }

    pub fn quote(&self, tokens: &[Token]) -> &'a str {
        &self.text[span_of(tokens)]
    }

    /// The signals that can be named on a line.
    pub fn visible(&self, line: usize) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(move |signal| signal.unit == self.lines[line].unit)
    }

    pub fn signal(&self, name: &str, line: usize) -> Option<&Signal> {
        self.visible(line).find(|signal| signal.name == name)
    }

    /// The lines that a mutation may touch: all but the headers and the ports.
    pub fn body(&self) -> impl Iterator<Item = usize> {
        let is_port = |index| self.signals.iter().any(|s| s.is_port && s.line == index);
        (0..self.lines.len()).filter(move |&index| self.lines[index].indent > 0 && !is_port(index))
    }

    pub fn assignments(&self) -> impl Iterator<Item = Assignment<'a>> {
        self.body().filter_map(|line| self.assignment(line))
    }

    pub fn assignment(&self, index: usize) -> Option<Assignment<'a>> {
        let line = &self.lines[index];
        let (end, tokens) = line.tokens.split_last()?;
        let blocking = self.spell("=", ":=");
        let arrow = tokens.iter().position(|token| token.text == "<=" || token.text == blocking)?;
        if end.text != ";" || line.first() == "signal" {
            return None;
        }
        let mut depth = 0;
        let name = tokens[..arrow].iter().rposition(|token| {
            depth += i32::from(matches!(token.text, "]" | ")"));
            depth -= i32::from(matches!(token.text, "[" | "("));
            depth == 0 && token.is_name()
        })?;
        let (target, value) = (tokens[name..arrow].to_vec(), tokens[arrow + 1..].to_vec());
        Some(Assignment { line: index, target, value })
    }

    /// The lines that are indented under a line.
    pub fn nested(&self, line: usize) -> Range<usize> {
        let deeper = |other: &&Line| other.indent > self.lines[line].indent;
        line + 1..line + 1 + self.lines[line + 1..].iter().take_while(deeper).count()
    }

    /// The lines of each clocked `always` or `process`, from its header on.
    pub fn clocked_blocks(&self) -> impl Iterator<Item = Range<usize>> {
        self.body().filter_map(|header| {
            let line = &self.lines[header];
            let is_clocked = matches!(line.first(), "always" | "process")
                && line.tokens.iter().any(Token::is_clock);
            let closes = |other: &Line| other.indent == line.indent && other.first() == "end";
            is_clocked
                .then(|| header..header + self.lines[header..].iter().position(closes).unwrap())
        })
    }

    pub fn clocked_block(&self, line: usize) -> Option<Range<usize>> {
        self.clocked_blocks().find(|block| block.contains(&line))
    }

    pub fn tokens_in(&self, lines: Range<usize>) -> impl Iterator<Item = Token<'a>> {
        self.lines[lines].iter().flat_map(|line| line.tokens.iter().copied())
    }

    pub fn tests_reset(&self, line: usize) -> bool {
        self.lines[line].is_condition() && self.lines[line].tokens.iter().any(Token::is_reset)
    }

    pub fn is_in_reset_branch(&self, line: usize) -> bool {
        (0..line).any(|test| self.tests_reset(test) && self.nested(test).contains(&line))
    }
}

fn tokens(line: &str, offset: usize, language: Language) -> Vec<Token<'_>> {
    const PAIRS: [&str; 13] =
        ["<=", ">=", "==", "!=", "/=", ":=", "=>", "&&", "||", "<<", ">>", "+:", "~|"];
    let mut tokens = Vec::new();
    let mut rest = line.trim_start();
    while let Some(first) = rest.chars().next() {
        let run = |also: &str| {
            rest.find(|c: char| !c.is_ascii_alphanumeric() && !also.contains(c))
                .unwrap_or(rest.len())
        };
        let length = match first {
            '0'..='9' if language == Language::Verilog => run("'?"),
            '"' | '\'' => rest[1..].find(first).unwrap() + 2,
            _ if first.is_ascii_alphanumeric() => run("_"),
            _ => 1 + usize::from(PAIRS.iter().any(|pair| rest.starts_with(pair))),
        };
        tokens.push(Token { text: &rest[..length], start: offset + line.len() - rest.len() });
        rest = rest[length..].trim_start();
    }
    tokens
}
