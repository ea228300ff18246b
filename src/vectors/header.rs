//! Finding the header among the lines of a title, and filling in the headings that it leaves blank.

use rustc_hash::FxHashSet;

use super::columns::{Column, Meaning, Ports, Problem};
use super::table::{LAYOUTS, Layout, is_comment, is_rule};
use super::value::is_value;
use crate::import::fault::{Fault, Parsed};
use crate::netlist::Netlist;
use crate::text::listed;

/// How many lines of title may stand above the header, apart from comments and blank lines.
pub(super) const LONGEST_TITLE: usize = 50;

pub(super) struct Header<'a> {
    pub line: &'a str,
    /// The text below it.
    pub body: &'a str,
    pub layout: Layout,
    pub columns: Vec<Column>,
}

/// A line that names a port.
struct Candidate<'a> {
    line: &'a str,
    layout: Layout,
    headings: Vec<String>,
    meanings: Vec<Result<Meaning, Problem>>,
}

/// The header is the last line that names ports before the values begin.
pub(super) fn header<'a>(text: &'a str, netlist: &Netlist) -> Parsed<Header<'a>> {
    let ports = Ports::new(netlist);
    let (mut found, mut has_rows) = (None::<Candidate>, false);
    for line in lines_with_cells(text).take(LONGEST_TITLE + 1) {
        if let Some(held) = found.as_ref().filter(|held| held.is_header_of(line)) {
            // One name with a number under it may yet be a title.
            if held.named() > 1 {
                break;
            }
            has_rows = true;
        } else if let Some(next) = Candidate::of(line, &ports) {
            let beats = |held: &Candidate| match has_rows {
                true => next.is_understood() && next.named() > held.named(),
                false => next.is_understood() || !held.is_understood(),
            };
            if found.as_ref().is_none_or(beats) {
                (found, has_rows) = (Some(next), false);
            }
        }
    }
    let Some(mut found) = found else {
        let names: Vec<&str> =
            netlist.inputs().chain(netlist.outputs()).map(|it| &*it.name).collect();
        let message = format!("no header names the circuit's ports: {}", listed(&names, ", "));
        return Err(Fault::at(lines_with_cells(text).next().unwrap_or(text), message));
    };
    let (before, mut body) = around(text, found.line);
    let headed = found.headings.iter().filter(|it| !it.is_empty()).count();
    let first = lines_with_cells(body).next().unwrap_or_default();
    let has_places = found.layout.lined_up(first, headed).is_none();
    if has_places && found.is_understood() && found.layout != Layout::Spaces {
        found.inherit(lines_with_cells(before).next_back().unwrap_or_default(), body, &ports);
        body = found.spread(body, &ports)?;
    }
    let Candidate { line, layout, headings, meanings } = found;
    let column = |(heading, meaning): (String, Result<Meaning, Problem>)| match meaning {
        Ok(meaning) => Ok(Column { heading, meaning }),
        Err(problem) => Err(Fault::at(line, ports.explain(&heading, problem))),
    };
    let columns = headings.into_iter().zip(meanings).map(column).collect::<Parsed<_>>()?;
    let mut header = Header { line, body, layout, columns };
    if has_places {
        header.find_index();
    }
    Ok(header)
}

pub(super) fn lines_with_cells(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.lines().filter(|line| match line.trim_start().strip_prefix('#') {
        Some(rest) => rest.trim_start_matches(' ').starts_with([',', ';', '\t', '|']),
        None => line.contains(|c: char| !c.is_whitespace() && !",;|".contains(c)) && !is_rule(line),
    })
}

/// The text before and after a line of it.
pub(super) fn around<'a>(text: &'a str, line: &str) -> (&'a str, &'a str) {
    let start = line.as_ptr().addr() - text.as_ptr().addr();
    (&text[..start], &text[start + line.len()..])
}

impl<'a> Candidate<'a> {
    /// In the layout that makes the most of the line.
    fn of(line: &'a str, ports: &Ports) -> Option<Self> {
        let read = |layout: Layout| {
            let headings = layout.cells(line);
            let is_heading = headings
                .first()
                .is_some_and(|it| it == "#" && layout != Layout::Spaces || !is_comment(it));
            is_heading.then(|| Self { line, layout, meanings: ports.meanings(&headings), headings })
        };
        let all = LAYOUTS.into_iter().filter(|layout| layout.suits(line)).filter_map(read);
        all.filter(|it| it.named() > 0).rev().max_by_key(|it| (it.named(), it.is_understood()))
    }

    fn named(&self) -> usize {
        let known = self.meanings.iter().flatten().filter(|it| matches!(it, Meaning::Bits(..)));
        known.collect::<FxHashSet<_>>().len()
    }

    fn is_understood(&self) -> bool {
        self.meanings.iter().all(Result::is_ok)
    }

    /// A line with other words in it may be a title, so it takes more to show that it is not.
    fn is_header_of(&self, line: &str) -> bool {
        let cells = self.layout.cells(line);
        let mut pairs = self.meanings.iter().zip(&cells);
        match self.is_understood() {
            true => pairs.any(|(it, cell)| matches!(it, Ok(Meaning::Bits(..))) && is_value(cell)),
            false => {
                let is_unread = |it: &_| matches!(it, &Ok(Meaning::Unread | Meaning::Blank));
                cells.len() == self.headings.len()
                    && pairs.all(|(meaning, cell)| is_unread(meaning) || is_value(cell))
            }
        }
    }

    /// Takes the headings if all have a meaning.
    fn adopt(&mut self, headings: Vec<String>, ports: &Ports) -> bool {
        let meanings = ports.meanings(&headings);
        let is_understood = meanings.iter().all(Result::is_ok);
        if is_understood {
            (self.headings, self.meanings) = (headings, meanings);
        }
        is_understood
    }

    /// A heading that is merged over two rows is saved in the upper one.
    fn inherit(&mut self, above: &str, body: &str, ports: &Ports) {
        let first = self.layout.cells(lines_with_cells(body).next().unwrap_or_default());
        let pairs = self.layout.cells(above).into_iter().zip(first).enumerate();
        for (place, (heading, _)) in
            pairs.filter(|(_, (it, cell))| !it.is_empty() && !cell.is_empty())
        {
            let mut headings = self.headings.clone();
            headings.resize(headings.len().max(place + 1), String::new());
            if headings[place].is_empty() {
                headings[place] = heading;
                self.adopt(headings, ports);
            }
        }
    }

    /// A heading that is merged over a column for each bit is saved in the first. The next row may
    /// number the bits, and the rest of `body` is returned.
    fn spread(&mut self, body: &'a str, ports: &Ports) -> Parsed<&'a str> {
        let Some(line) = lines_with_cells(body).next() else { return Ok(body) };
        let (cells, mut headings) = (self.layout.cells(line), self.headings.clone());
        headings.resize(headings.len().max(cells.len()), String::new());
        let mut spans = Vec::new();
        for (start, meaning) in self.meanings.iter().enumerate() {
            let Ok(Meaning::Bits(port, bits)) = meaning else { continue };
            let (port, end) = (&ports.all[*port], start + bits.len());
            let is_merged = cells.get(start..end).is_some_and(|cells| {
                let mut others = cells.iter().zip(&headings[start..]).skip(1);
                others.all(|(cell, heading)| !cell.is_empty() && heading.is_empty())
            });
            if let Some(range) = port.range.filter(|_| is_merged && bits.len() > 1) {
                let indices: Vec<i32> = bits.clone().rev().map(|bit| range.index(bit)).collect();
                spans.push((start, &port.name, indices));
            }
        }
        let numbers = |&(start, _, ref indices): &(usize, _, Vec<i32>)| {
            let found = cells[start..][..indices.len()].iter().map(|it| bit_number(it));
            let found: Vec<i32> = found.collect::<Option<_>>()?;
            (found == *indices || found.iter().rev().eq(indices)).then_some(found)
        };
        if spans.is_empty() {
            return Ok(body);
        }
        let numbered = spans.iter().map(numbers).collect::<Option<Vec<_>>>();
        let mut spanned = spans.iter().flat_map(|(start, _, it)| &cells[*start..][..it.len()]);
        if numbered.is_some() && spanned.all(|cell| cell == "0" || cell == "1") {
            let message = "this row could number the bits or be their values: give each column a \
                           heading, such as `gray[1]`";
            return Err(Fault::at(line, message));
        }
        for (place, (start, name, indices)) in spans.iter().enumerate() {
            let indices = numbered.as_ref().map_or(indices, |all| &all[place]);
            for (heading, index) in headings[*start..].iter_mut().zip(indices) {
                *heading = format!("{name}[{index}]");
            }
        }
        let is_adopted = self.adopt(headings, ports);
        Ok(if is_adopted && numbered.is_some() { around(body, line).1 } else { body })
    }
}

/// The number in `3`, `b3`, `bit 3` or `b[3]`.
fn bit_number(label: &str) -> Option<i32> {
    label.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok()
}

impl Header<'_> {
    /// pandas and R label each row in a first column with an empty heading, or with none at all.
    /// A column that has merely lost its heading must not pass for that.
    fn find_index(&mut self) {
        // In Markdown, every line opens with a bar.
        let place = usize::from(self.line.trim_start().starts_with('|'));
        let is_blank = self.columns.get(place).is_some_and(|it| it.meaning == Meaning::Blank);
        let indent = self.line.len() - self.line.trim_start().len();
        let (mut labels, mut last) = (FxHashSet::default(), None);
        let mut is_label = |line: &str, cells: &[&str]| {
            let label = cells.get(place).map_or("", |it| it.trim_matches('"'));
            let is_padded = label.starts_with("00") || label.starts_with("01");
            if is_blank {
                return !label.is_empty() && !is_padded && labels.insert(label.to_owned());
            }
            // R quotes it, and a printed frame has it to the left of the header.
            let is_outside = self.layout == Layout::Spaces && line.find(label) < Some(indent);
            let number = label.parse::<u64>().ok().filter(|_| !is_padded);
            let counts = number > std::mem::replace(&mut last, number);
            cells.len() == self.columns.len() + 1 && counts && (line.starts_with('"') || is_outside)
        };
        let all = self.layout.rows(self.body, |line, cells| {
            match is_comment(cells[0]) || is_rule(line) || is_label(line, cells) {
                true => Ok(()),
                false => Err(Fault::at(line, "")),
            }
        });
        match all {
            Ok(()) if is_blank => self.columns[place].meaning = Meaning::Unread,
            Ok(()) if last.is_some() => {
                self.columns.insert(0, Column { heading: String::new(), meaning: Meaning::Unread });
            }
            _ => {}
        }
    }
}
