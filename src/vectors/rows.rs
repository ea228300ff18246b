//! A vector file, read against a circuit's ports.

use std::ops::Range;

use super::columns::{Column, Meaning};
use super::header::{Header, header};
use super::table::{Layout, is_comment, is_rule};
use super::value::{PULSE, Survey, is_value, plain};
use crate::error::Result;
use crate::import::Source;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::Limit;
use crate::literal::Radix;
use crate::netlist::{Direction, Netlist, Port};
use crate::sim::stimulus::reset_levels;
use crate::text::{listed, quoted};

const ROWS: Limit = Limit::new("the number of rows", 1 << 24);
const BITS: Limit = Limit::new("the number of rows times the port bits", 1 << 30);

/// The rows of a vector file, in the order in which they run.
pub(crate) struct Vectors<'a> {
    pub(super) netlist: &'a Netlist,
    pub(super) rows: Vec<Row>,
    /// Whether the file drives the clocks itself, in place of a pulse after each row.
    pub drives_clocks: bool,
    /// Whether the clocks change by themselves before each row's inputs, as Logisim-evolution's do.
    pub ticks: bool,
    /// Where each port's bits lie in a row, and last the length of a row.
    starts: Vec<usize>,
    /// The rows in the order of the file. `None` is "don't care", or for a clock a pulse.
    bits: Vec<Option<bool>>,
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub spot: Spot,
    /// Whether the circuit returns to its start state before this row.
    pub restarts: bool,
    /// Where its bits start.
    start: usize,
    set: u64,
    sequence: Option<u64>,
    /// The cell under `<clk>`.
    tick: Option<bool>,
}

impl<'a> Vectors<'a> {
    pub fn read(source: &Source, netlist: &'a Netlist, radix: Option<Radix>) -> Result<Self> {
        Self::parse(&source.text, netlist, radix).map_err(|fault| source.error(fault))
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// Whether each row is the next cycle of one run.
    pub fn is_one_run(&self) -> bool {
        let restarts = self.rows.iter().skip(1).any(|row| row.restarts);
        !(self.drives_clocks || restarts && self.netlist.is_sequential())
    }

    /// Each port, with its bits in `row`. Those of an input are all known, unless a clock pulses.
    pub(super) fn ports(&self, row: &Row) -> impl Iterator<Item = (&'a Port, &[Option<bool>])> {
        let bits = &self.bits[row.start..];
        let slices = self.starts.windows(2).map(|ends| &bits[ends[0]..ends[1]]);
        self.netlist.ports().iter().zip(slices)
    }

    fn parse(text: &str, netlist: &'a Netlist, radix: Option<Radix>) -> Parsed<Self> {
        let header = header(text, netlist)?;
        let mut starts = vec![0];
        netlist
            .ports()
            .iter()
            .for_each(|port| starts.push(starts[starts.len() - 1] + port.width()));
        let mut vectors = Self {
            netlist,
            rows: vec![],
            drives_clocks: false,
            ticks: false,
            starts,
            bits: vec![],
        };
        let blank = vectors.blank_row(&header)?;

        // Only under a clock, since anywhere else it is a hexadecimal digit.
        let is_pulse = |port: usize, cell: &str| {
            netlist.is_clock(&netlist.ports()[port]) && plain(cell) == PULSE
        };
        let (mut surveys, mut count) = (vec![Survey::default(); header.columns.len()], 0);
        each_row(&header, netlist, |spot, cells| {
            count += 1;
            ROWS.check(count, spot)?;
            BITS.check(count * blank.len(), spot)?;
            for ((column, survey), cell) in header.columns.iter().zip(&mut surveys).zip(cells) {
                if let Meaning::Bits(port, bits) = &column.meaning
                    && !is_pulse(*port, cell)
                {
                    survey.add(&plain(cell), bits.len(), spot);
                }
            }
            Ok(())
        })?;
        if count == 0 {
            return Err(Fault::at(header.line, "there are no rows below the header"));
        }
        let is_logisim = header.layout == Layout::Spaces || header.line.contains('[');
        let readings = (header.columns.iter().zip(&surveys))
            .map(|(column, survey)| survey.reading(&column.heading, radix, is_logisim))
            .collect::<Parsed<Vec<_>>>()?;

        let has = |meaning| header.columns.iter().any(|column| column.meaning == meaning);
        if has(Meaning::Tick) && vectors.drives_clocks {
            return Err(Fault::at(
                header.line,
                "a clock has a column, so there cannot be a `<clk>`",
            ));
        }
        let sequence = has(Meaning::Tick).then_some(0);
        vectors.bits = blank.repeat(count);
        each_row(&header, netlist, |spot, cells| {
            let start = vectors.rows.len() * blank.len();
            let mut row = Row { spot, restarts: false, start, set: 0, sequence, tick: None };
            let cells = cells.iter().copied().chain(std::iter::repeat(""));
            for ((column, reading), cell) in header.columns.iter().zip(&readings).zip(cells) {
                let fault = |problem: &str| {
                    Fault::new(
                        spot,
                        format!("in the column {}, {problem}", quoted(&column.heading)),
                    )
                };
                let number = || cell.parse().map_err(|_| fault("a whole number is needed"));
                match &column.meaning {
                    Meaning::Set => row.set = number()?,
                    Meaning::Sequence => row.sequence = Some(number()?),
                    Meaning::Tick => {
                        let level = std::slice::from_mut(&mut row.tick);
                        reading.read(&plain(cell), level).map_err(|problem| fault(&problem))?;
                    }
                    Meaning::Unread | Meaning::Blank => {}
                    Meaning::Bits(port, _) if is_pulse(*port, cell) => {
                        vectors.bits[start + vectors.starts[*port]] = None;
                    }
                    Meaning::Bits(port, bits) => {
                        let places = vectors.places(*port, bits);
                        let bits = &mut vectors.bits[start..][places];
                        reading.read(&plain(cell), bits).map_err(|problem| fault(&problem))?;
                        if netlist.ports()[*port].direction == Direction::Input
                            && bits.contains(&None)
                        {
                            return Err(fault("a value is needed, since it is an input"));
                        }
                    }
                }
            }
            vectors.rows.push(row);
            Ok(())
        })?;
        order(&mut vectors.rows);
        if (has(Meaning::Tick) || has(Meaning::Sequence)) && !vectors.drives_clocks {
            vectors.tick()?;
        }
        Ok(vectors)
    }

    /// Sets the clocks as Logisim-evolution does: low after a restart, and changed in each other row.
    fn tick(&mut self) -> Parsed {
        let ports = self.netlist.ports().iter().zip(&self.starts);
        let clocks: Vec<usize> = ports
            .filter(|(port, _)| self.netlist.is_clock(port))
            .map(|(_, &start)| start)
            .collect();
        let mut is_high = true;
        for row in &self.rows {
            is_high = !is_high && !row.restarts;
            if row.tick == Some(!is_high) {
                let message = format!(
                    "`<clk>` is {} here: it starts each <set> at 0, and changes with each <seq>. To \
                     drive a clock, put its port's name above the column",
                    u8::from(is_high)
                );
                return Err(Fault::new(row.spot, message));
            }
            clocks.iter().for_each(|clock| self.bits[row.start + clock] = Some(is_high));
        }
        self.ticks = !clocks.is_empty();
        self.drives_clocks = self.ticks;
        Ok(())
    }

    fn places(&self, port: usize, bits: &Range<usize>) -> Range<usize> {
        self.starts[port] + bits.start..self.starts[port] + bits.end
    }

    /// A row before its cells are read. Clocks and resets may go without a column, and are idle.
    fn blank_row(&mut self, header: &Header) -> Parsed<Vec<Option<bool>>> {
        let netlist = self.netlist;
        let mut covered = vec![false; self.starts[netlist.ports().len()]];
        for Column { heading, meaning } in &header.columns {
            let Meaning::Bits(port, bits) = meaning else { continue };
            self.drives_clocks |= netlist.is_clock(&netlist.ports()[*port]);
            let covered = &mut covered[self.places(*port, bits)];
            if covered.contains(&true) {
                let message = format!("the column {} overlaps another", quoted(heading));
                return Err(Fault::at(header.line, message));
            }
            covered.fill(true);
        }
        let (resets, mut row, mut missing) =
            (reset_levels(netlist), vec![None; covered.len()], vec![]);
        for (port, &start) in netlist.ports().iter().zip(&self.starts) {
            if port.direction == Direction::Output
                || !covered[start..][..port.width()].contains(&false)
            {
                continue;
            }
            match resets.get(&port.nets[0]) {
                Some(level) => row[start] = Some(!level),
                None if netlist.is_clock(port) && !self.drives_clocks => row[start] = Some(false),
                None => missing.push(port.name.as_str()),
            }
        }
        if missing.is_empty() {
            return Ok(row);
        }
        Err(Fault::at(
            header.line,
            format!("the header lacks the input {}", listed(&missing, ", ")),
        ))
    }
}

/// Calls `visit` on each row of data. A row of CSV may end early, as spreadsheets save them.
fn each_row(
    header: &Header,
    netlist: &Netlist,
    mut visit: impl FnMut(Spot, &[&str]) -> Parsed,
) -> Parsed {
    let columns = &header.columns;
    let headed = columns.iter().filter(|column| column.meaning != Meaning::Blank).count();
    let is_input = |it: &Column| matches!(it.meaning, Meaning::Bits(port, _) if netlist.ports()[port].direction == Direction::Input);
    let has_input = columns.iter().any(is_input);
    let mut is_under_bars = header.layout == Layout::Delimited(b'|');
    header.layout.rows(header.body, |line, cells| {
        let is_markdown = std::mem::take(&mut is_under_bars);
        if is_rule(line)
            && (is_markdown || line.contains(['+', '=', ':']) || has_input && line.contains("--"))
        {
            return Ok(());
        }
        if is_comment(cells[0]) || header.layout == Layout::Spaces && cells[0].starts_with('#') {
            return match is_labelled_row(header, line, cells)? {
                true => visit(Spot::of(line), cells),
                false => Ok(()),
            };
        }
        if let Some(words) = header.layout.lined_up(line, headed) {
            let mut words = words.into_iter();
            let cell = |column: &Column| match column.meaning {
                Meaning::Blank => "",
                _ => words.next().unwrap_or_default(),
            };
            return visit(Spot::of(line), &columns.iter().map(cell).collect::<Vec<_>>());
        }
        let is_headed =
            |place: usize| columns.get(place).is_some_and(|it| it.meaning != Meaning::Blank);
        let is_stray = |&(place, cell): &(usize, &&str)| !cell.is_empty() && !is_headed(place);
        // A last cell that starts with `#` has gone as a comment.
        let lacks_remark = line.contains('#')
            && cells.len() + 1 == headed
            && columns[cells.len()].meaning == Meaning::Unread;
        if header.layout == Layout::Spaces && cells.len() != headed && !lacks_remark {
            let message =
                format!("the header has {headed} columns, but this row has {}", cells.len());
            return Err(Fault::at(line, message));
        }
        match cells.iter().enumerate().find(is_stray) {
            Some((_, cell)) => {
                Err(Fault::at(line, format!("{} has no heading above it", quoted(cell))))
            }
            None => visit(Spot::of(line), cells),
        }
    })
}

/// Whether a row that starts with `#` is data, with that in a first column of remarks or counts.
fn is_labelled_row(header: &Header, line: &str, cells: &[&str]) -> Parsed<bool> {
    let [first, others @ ..] = header.columns.as_slice() else { return Ok(false) };
    if !matches!(first.meaning, Meaning::Unread | Meaning::Blank) {
        return Ok(false);
    }
    let is_port = |(column, _): &(&Column, &&str)| matches!(column.meaning, Meaning::Bits(..));
    if header.layout != Layout::Spaces {
        return Ok(others.iter().zip(&cells[1..]).filter(is_port).any(|(_, cell)| is_value(cell)));
    }
    let Some(last) = cells[1..].rchunks_exact(others.len().max(1)).next() else { return Ok(false) };
    match others.iter().zip(last).filter(is_port).all(|(_, cell)| is_value(cell)) {
        true if cells.len() > header.columns.len() => {
            Err(Fault::at(line, "this could be a comment or a row: put its remark in quotes"))
        }
        is_row => Ok(is_row),
    }
}

/// Each `<set>` runs from the start state in the order of `<seq>`, and a `<seq>` of 0 stands alone.
fn order(rows: &mut [Row]) {
    rows.sort_by_key(|row| (row.set, row.sequence));
    for place in 1..rows.len() {
        let before = rows[place - 1];
        rows[place].restarts = before.set != rows[place].set || before.sequence == Some(0);
    }
}
