//! The ports that a vector file speaks of, when there is no circuit to read it against.
//!
//! Each line that could be the header is tried: the file is read against a circuit that has just
//! those ports. So a file that has an outline is known to be well formed.

use super::columns::{Meaning, loose, range_ends, special, subscripted, unescaped};
use super::header::{LONGEST_TITLE, around, lines_with_cells};
use super::rows::Vectors;
use super::table::{LAYOUTS, Layout, is_comment, is_rule};
use super::value::{PULSE, is_value, plain};
use crate::error::Result;
use crate::import::Source;
use crate::import::fault::{Fault, Spot};
use crate::literal::{Literal, Radix};
use crate::netlist::{Builder, Cell, Direction, FlipFlop, Netlist, Port, Range};
use crate::word::check_width;

/// A port, as far as its columns show it.
#[derive(Clone)]
pub(crate) struct Heading {
    pub name: String,
    /// The least that holds its values, unless it is stated.
    pub width: usize,
    pub is_width_stated: bool,
    pub range: Option<Range>,
    /// Whether it has Digital's `C`, and so is a clock.
    pub is_pulsed: bool,
    /// Whether it is skipped unless the circuit has such a port, as `step` is.
    pub is_optional: bool,
}

/// In the order of the columns.
pub(crate) fn headings(source: &Source, radix: Option<Radix>) -> Result<Vec<Heading>> {
    let mut refusal = None;
    for (line, layout) in likely_headers(&source.text) {
        let headings = read(layout.cells(line), layout, around(&source.text, line).1, radix);
        match check(source, &headings, radix) {
            Ok(()) => return Ok(headings),
            Err(error) => _ = refusal.get_or_insert(error),
        }
    }
    let message = "no line names ports and has values below it";
    Err(refusal.unwrap_or_else(|| source.error(Fault::new(Spot::NOWHERE, message))))
}

fn check(source: &Source, headings: &[Heading], radix: Option<Radix>) -> Result<()> {
    let ports = headings.iter().enumerate().filter(|it| !it.1.is_optional).map(|(place, it)| {
        // An output takes any value that an input does. Of two namesakes, the input is the first.
        let is_input = headings[place + 1..].iter().any(|later| later.name == it.name);
        (it.clone(), if is_input { Direction::Input } else { Direction::Output })
    });
    Vectors::read(source, &with_ports(ports)?, radix).map(drop)
}

/// A circuit that has these ports, and does nothing. One that is pulsed is a clock.
pub(crate) fn with_ports(ports: impl Iterator<Item = (Heading, Direction)>) -> Result<Netlist> {
    let mut b = Builder::new("the vectors");
    let low = b.constant(false);
    for (Heading { name, width, range, is_pulsed, .. }, direction) in ports {
        if is_pulsed {
            let clock = b.input(&name);
            b.add(FlipFlop::new(clock, low));
            continue;
        }
        check_width(width)?;
        let net = |_| if direction == Direction::Input { b.add(Cell::Input) } else { low };
        let nets: Vec<_> = (0..width).map(net).collect();
        let range = range.or((width > 1).then(|| Range::down_from(width)));
        b.add_port(Port::new(&name, direction, &nets, range));
    }
    b.finish()
}

fn is_number(cell: &str) -> bool {
    let text = plain(cell);
    is_value(cell)
        && (text.starts_with(|c: char| c.is_ascii_digit()) || text == "true" || text == "false")
}

/// The lines without numbers that have the most cells over the first row with some, nearest first.
fn likely_headers(text: &str) -> Vec<(&str, Layout)> {
    let lines: Vec<&str> = lines_with_cells(text).take(LONGEST_TITLE + 2).collect();
    let mut found = Vec::new();
    for (place, &line) in lines.iter().enumerate() {
        for layout in LAYOUTS.into_iter().filter(|it| it.suits(line)) {
            let names = layout.cells(line);
            let mut below = lines[place + 1..].iter().map(|it| layout.cells(it));
            let Some(row) = below.find(|it| it.iter().any(|cell| is_number(cell))) else {
                continue;
            };
            let fits = layout != Layout::Spaces || row.len() == names.len();
            if fits && !names.iter().any(|it| is_number(it) || is_value(it) && it.starts_with('-'))
            {
                let over_values = names.iter().zip(&row).filter(|(_, cell)| is_value(cell)).count();
                found.push((over_values, line, layout));
            }
        }
        // A row of values follows, so no later line is the header.
        let is_row = |it: &(usize, &str, Layout)| {
            let cells = it.2.cells(line);
            cells.iter().any(|it| is_number(it)) && cells.iter().all(|it| is_value(it))
        };
        if found.iter().any(is_row) {
            break;
        }
    }
    let most = found.iter().map(|it| it.0).max();
    found.iter().rev().filter(|it| Some(it.0) == most).map(|it| (it.1, it.2)).collect()
}

/// What the cells of a column show.
#[derive(Clone, Default)]
struct Values {
    /// The bits of the largest, if bare 0s and 1s are binary, and if they are not.
    bits: [usize; 2],
    /// The least and the most digits of bare 0s and 1s.
    digits: Option<(usize, usize)>,
    has_leading_zero: bool,
    has_other_digits: bool,
    has_pulse: bool,
}

impl Values {
    fn add(&mut self, text: &str, radix: Option<Radix>) {
        if text == PULSE && radix != Some(Radix::Hex) {
            self.has_pulse = true;
            return;
        }
        let is_prefixed = text.starts_with("0x") && text.len() > 2;
        if text.contains(['0', '1']) && text.chars().all(|c| "01x?".contains(c)) && !is_prefixed {
            let (least, most) = self.digits.unwrap_or((usize::MAX, 0));
            self.digits = Some((least.min(text.len()), most.max(text.len())));
            self.has_leading_zero |= text.len() > 1 && text.starts_with('0');
        } else {
            self.has_other_digits |= !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
        }
        let (prefix, digits) = text.split_at(if is_prefixed { 2 } else { 0 });
        let number = format!("{prefix}{}", digits.trim_start_matches('-').replace(['x', '?'], "1"));
        let bits = |radix| Literal::parse(&number, radix).ok().map(|it| it.value.bits() as usize);
        let other = bits(radix.filter(|&it| it != Radix::Bin).unwrap_or(Radix::Dec)).unwrap_or(0);
        let sign = usize::from(text.starts_with('-') && other > 0 && !is_power_of_two(&number));
        let found = [bits(Radix::Bin).unwrap_or(other), other];
        self.bits = [0, 1].map(|it| self.bits[it].max(found[it] + sign));
    }

    /// The width, and whether a wider port would not do.
    fn width(&self, radix: Option<Radix>) -> (usize, bool) {
        let is_binary = !self.has_other_digits && radix.is_none_or(|it| it == Radix::Bin);
        let (least, most) = self.digits.unwrap_or((0, 0));
        match self.has_leading_zero && radix.is_none() {
            true => (most.max(self.bits[0]), is_binary && least == most),
            false => (self.bits[usize::from(!is_binary)].max(1), false),
        }
    }
}

/// The negative of such a number needs no bit more than it does.
fn is_power_of_two(number: &str) -> bool {
    Literal::parse(number, Radix::Dec).is_ok_and(|it| it.value.count_ones() == 1)
}

fn read(names: Vec<String>, layout: Layout, body: &str, radix: Option<Radix>) -> Vec<Heading> {
    let mut columns = Vec::new();
    // A fault shows when the file is read in earnest.
    _ = layout.rows(body, |line, cells| {
        if !is_comment(cells[0]) && !is_rule(line) {
            columns.resize(columns.len().max(cells.len()), Values::default());
            columns.iter_mut().zip(cells).for_each(|(it, cell)| it.add(&plain(cell), radix));
        }
        Ok(())
    });
    columns.resize(columns.len().max(names.len()), Values::default());
    let names: Vec<String> = names.iter().map(|it| unescaped(it)).collect();
    let mut headings: Vec<Heading> = Vec::new();
    for (place, values) in columns.iter().enumerate() {
        let name = names.get(place).map_or("", String::as_str);
        let (width, is_width_stated) = values.width(radix);
        let mut heading = Heading {
            name: name.to_owned(),
            width,
            is_width_stated,
            range: None,
            is_pulsed: values.has_pulse && width == 1,
            is_optional: false,
        };
        match (special(name), headings.last_mut()) {
            (None, _) => {}
            (Some(Meaning::Unread), _) => heading.is_optional = true,
            // A heading that is merged over a column for each bit.
            (Some(Meaning::Blank), Some(last)) if values.digits.is_some() => {
                (last.width, last.is_width_stated) = (last.width + 1, true);
                continue;
            }
            _ => continue,
        }
        add(&mut headings, heading, &names);
    }
    headings
}

/// Takes in a subscript, which is a width if it is its port's only one. Several make one bus.
fn add(headings: &mut Vec<Heading>, heading: Heading, names: &[String]) {
    fn bracketed(name: &str) -> Option<(&str, &str)> {
        subscripted(name).filter(|_| name.ends_with([']', ')']))
    }
    let Some((stem, inside)) = bracketed(&heading.name) else { return headings.push(heading) };
    let (high, low) = range_ends(inside).unwrap_or((inside, inside));
    let [Ok(msb), Ok(lsb)] = [high, low].map(|it| it.trim().parse::<u16>().map(i32::from)) else {
        return headings.push(heading);
    };
    let siblings = names.iter().filter_map(|it| bracketed(it));
    let is_alone = siblings.filter(|it| loose(it.0) == loose(stem)).all(|it| it.1 == inside);
    let bus = |range: Range| Heading {
        name: stem.trim().to_owned(),
        width: range.width(),
        is_width_stated: true,
        range: Some(range),
        ..heading.clone()
    };
    let earlier = headings.iter_mut().find(|it| !is_alone && loose(&it.name) == loose(stem));
    match earlier.and_then(|it| Some((it.range?, it))) {
        Some((known, earlier)) => {
            let (msb, lsb) = (msb.max(known.msb), lsb.min(known.lsb));
            *earlier = bus(Range { msb, lsb });
        }
        None if is_alone && range_ends(inside).is_none() && msb > 0 => {
            headings.push(bus(Range::down_from(msb as usize)));
        }
        None => headings.push(bus(Range { msb, lsb })),
    }
}
