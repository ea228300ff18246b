//! RTLIL, the text form of a design in Yosys, as a tree of statements.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

/// A statement, with the attributes before it and the statements inside it.
pub(super) struct Statement<'a> {
    pub attributes: Vec<&'a str>,
    pub line: Cow<'a, str>,
    pub inner: Vec<Statement<'a>>,
}

/// The indentation gives the nesting. An `end` is a statement like any other.
pub(super) fn parse(rtlil: &str) -> Vec<Statement<'_>> {
    fn close(open: &mut Vec<(usize, Statement)>, depth: usize) {
        while let Some((_, statement)) = open.pop_if(|(own, _)| *own >= depth) {
            open.last_mut().expect("the root is never closed").1.inner.push(statement);
        }
    }
    let statement = |attributes, line| Statement { attributes, ..Statement::new(line) };
    let (mut open, mut attributes) = (vec![(0, statement(Vec::new(), ""))], Vec::new());
    for line in rtlil.lines() {
        let code = line.trim_start();
        if code.starts_with("attribute ") {
            attributes.push(code);
        } else {
            let depth = 1 + line.len() - code.len();
            close(&mut open, depth);
            open.push((depth, statement(std::mem::take(&mut attributes), code)));
        }
    }
    close(&mut open, 1);
    open.swap_remove(0).1.inner
}

impl<'a> Statement<'a> {
    pub fn new(line: impl Into<Cow<'a, str>>) -> Self {
        Self { attributes: Vec::new(), line: line.into(), inner: Vec::new() }
    }

    pub fn word(&self, place: usize) -> &str {
        self.line.split(' ').nth(place).unwrap_or_default()
    }

    /// The line from a word on.
    pub fn rest(&self, place: usize) -> &str {
        self.line.splitn(place + 1, ' ').nth(place).unwrap_or_default()
    }

    pub fn source(&self) -> Option<&'a str> {
        let quoted = self.attributes.iter().find_map(|it| it.strip_prefix("attribute \\src \""));
        quoted?.strip_suffix('"')
    }

    /// The value of a cell's parameter or pin.
    pub fn setting(&self, name: &str) -> &str {
        self.inner.iter().find(|it| it.word(1) == name).map_or("", |it| it.rest(2))
    }

    /// What a `wire`, a `memory`, a `cell` or a `module` declares.
    pub fn name(&self) -> &str {
        self.line.rsplit(' ').next().unwrap_or_default()
    }

    /// The word after one such as `width` or `output` in a declaration.
    pub fn option(&self, key: &str) -> Option<&str> {
        self.line.split(' ').skip_while(|&word| word != key).nth(1)
    }

    pub fn width(&self) -> usize {
        self.option("width").and_then(|it| it.parse().ok()).unwrap_or(1)
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.attributes.iter().any(|it| it.split(' ').nth(1) == Some(name))
    }

    /// The statements directly inside it that begin with `keyword`.
    pub fn all(&self, keyword: &str) -> impl Iterator<Item = &Self> {
        self.inner.iter().filter(move |it| it.word(0) == keyword)
    }

    pub fn write_head(&self, text: &mut String, depth: usize) {
        for line in self.attributes.iter().chain([&&*self.line]) {
            text.extend(std::iter::repeat_n("  ", depth).chain([*line, "\n"]));
        }
    }

    pub fn write(&self, text: &mut String, depth: usize) {
        let mut pending = vec![(self, depth)];
        while let Some((statement, depth)) = pending.pop() {
            statement.write_head(text, depth);
            pending.extend(statement.inner.iter().rev().map(|it| (it, depth + 1)));
        }
    }
}

/// The widths of a module's wires.
#[derive(Default)]
pub(super) struct Widths(FxHashMap<String, usize>);

impl Widths {
    pub fn new(module: &Statement) -> Self {
        Self(module.all("wire").map(|wire| (wire.name().to_owned(), wire.width())).collect())
    }

    pub fn of(&self, signal: &str) -> usize {
        let number = |digits: &str| digits.parse::<usize>().unwrap_or(0);
        let mut parts = Vec::new();
        for word in signal.split(' ').filter(|it| !matches!(*it, "{" | "}" | "")) {
            let width = if let Some(bits) = word.strip_prefix('[') {
                parts.pop();
                let bounds = bits.trim_end_matches(']').split_once(':');
                bounds.map_or(1, |(high, low)| number(high).abs_diff(number(low)) + 1)
            } else {
                // A constant of exactly 32 bits is written as a plain number.
                let constant = || word.split_once('\'').map_or(32, |(width, _)| number(width));
                self.0.get(word).copied().unwrap_or_else(constant)
            };
            parts.push(width);
        }
        parts.iter().sum()
    }
}

/// The two signals of an `assign` or an `update`.
pub(super) fn sides(signals: &str) -> (&str, &str) {
    let mut depth = 0;
    let mut words = signals.split(' ').peekable();
    let mut length = 0;
    while let Some(word) = words.next() {
        depth += i32::from(word == "{") - i32::from(word == "}");
        length += word.len() + 1;
        if depth == 0 && !words.peek().is_some_and(|next| next.starts_with('[')) {
            break;
        }
    }
    let (target, value) = signals.split_at(length.min(signals.len()));
    (target.trim_end(), value)
}
