//! Waveforms for a terminal, a page at a time.
//!
//! Time is not to scale: each moment at which a port changes gets its own column, so that no glitch
//! is too short to see.

use std::io::{self, Write};

use textwrap::core::display_width;

use super::engine::Cycle;
use super::level::Level;
use crate::netlist::{Net, Netlist};

const LINE: usize = 100;
/// A wider bus is one row of hexadecimal numbers.
const WIDEST_IN_BITS: usize = 8;

pub(crate) struct Wave {
    rows: Vec<Row>,
    /// The cycle numbers over this page.
    ruler: String,
    /// The length of the longest name.
    margin: usize,
    /// The least width of a column in which a wide bus can show its value.
    number_width: usize,
    inputs: Vec<Net>,
    outputs: Vec<Net>,
    clocks: Vec<Net>,
    /// By net.
    levels: Vec<Level>,
    cycle: u64,
}

struct Row {
    name: String,
    nets: Vec<Net>,
    /// What the last column showed.
    shown: Vec<Level>,
    lines: [String; 2],
}

impl Wave {
    pub fn new(netlist: &Netlist) -> Self {
        let mut rows = Vec::new();
        let row = |name: &str, nets: &[Net]| Row {
            name: name.escape_debug().to_string(),
            nets: nets.to_vec(),
            shown: Vec::new(),
            lines: Default::default(),
        };
        for port in netlist.clocks().chain(netlist.inputs()).chain(netlist.outputs()) {
            match port.width() {
                width @ ..=WIDEST_IN_BITS => rows.extend(
                    (0..width).rev().map(|bit| row(&port.bit_name(bit), &port.nets[bit..=bit])),
                ),
                _ => rows.push(row(&port.name, &port.nets)),
            }
        }
        Self {
            ruler: String::new(),
            margin: rows.iter().map(|row| display_width(&row.name)).fold("cycle".len(), usize::max),
            number_width: rows.iter().map(|row| 1 + row.nets.len().div_ceil(4)).fold(2, usize::max),
            rows,
            inputs: netlist.input_nets().collect(),
            outputs: netlist.output_nets().collect(),
            clocks: netlist.clock_nets().collect(),
            levels: vec![Level::Unknown; netlist.net_count()],
            cycle: 0,
        }
    }

    /// Adds a cycle with no delays, given a 0 or 1 for each input and output bit. The clocks rise
    /// at its end.
    pub fn add_settled(
        &mut self,
        inputs: &[u8],
        outputs: &[u8],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for (net, &bit) in self.inputs.iter().zip(inputs).chain(self.outputs.iter().zip(outputs)) {
            self.levels[net.index()] = (bit == 1).into();
        }
        let half = self.number_width.max(self.cycle.to_string().len() + 1).div_ceil(2).max(2);
        self.start_cycle(2 * half, out)?;
        self.clocks.iter().for_each(|net| self.levels[net.index()] = (self.cycle > 1).into());
        self.column(half);
        self.clocks.iter().for_each(|net| self.levels[net.index()] = Level::Low);
        self.column(half);
        Ok(())
    }

    /// Adds a timed cycle, of which the ports were watched.
    pub fn add_timed(&mut self, cycle: &Cycle, out: &mut dyn Write) -> io::Result<()> {
        let is_shown = |net: Net| self.rows.iter().any(|row| row.nets.contains(&net));
        let instants: Vec<_> =
            cycle.instants().filter(|it| it.iter().any(|change| is_shown(change.net))).collect();
        // Settled values last longer than those on the way.
        let rest = 2 + self.cycle.to_string().len();
        self.start_cycle(instants.len() * self.number_width + rest, out)?;
        for instant in instants {
            if self.length() + self.number_width > self.room() {
                self.write_page(out)?;
            }
            instant.iter().for_each(|change| self.levels[change.net.index()] = change.level);
            self.column(self.number_width);
        }
        self.column(rest);
        Ok(())
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.write_page(out)
    }

    fn room(&self) -> usize {
        LINE.saturating_sub(self.margin + 1)
    }

    fn length(&self) -> usize {
        self.rows.first().map_or(self.ruler.len(), |row| row.lines[0].chars().count())
    }

    fn start_cycle(&mut self, width: usize, out: &mut dyn Write) -> io::Result<()> {
        if self.length() + width > self.room() {
            self.write_page(out)?;
        }
        self.ruler += &" ".repeat(self.length().saturating_sub(self.ruler.len()));
        self.ruler += &self.cycle.to_string();
        self.cycle += 1;
        Ok(())
    }

    fn column(&mut self, width: usize) {
        self.rows.iter_mut().for_each(|row| row.extend(&self.levels, width));
    }

    fn write_page(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.length() == 0 {
            return Ok(());
        }
        let mut line = |name: &str, text: String| {
            let padding = " ".repeat(self.margin - display_width(name));
            writeln!(out, "{}", format!("{padding}{name} {text}").trim_end())
        };
        line("cycle", std::mem::take(&mut self.ruler))?;
        for row in &mut self.rows {
            let [upper, lower] = std::mem::take(&mut row.lines);
            line("", upper)?;
            line(&row.name, lower)?;
        }
        writeln!(out)
    }
}

impl Row {
    fn extend(&mut self, levels: &[Level], width: usize) {
        use Level::{High, Low, Unknown};
        let now: Vec<Level> = self.nets.iter().map(|net| levels[net.index()]).collect();
        let before = std::mem::replace(&mut self.shown, now);
        let [level] = self.shown[..] else {
            return self.extend_bus(before != self.shown || self.lines[0].is_empty(), width);
        };
        let run = match level {
            Low => [' ', '─'],
            High => ['─', ' '],
            Unknown => [' ', 'x'],
        };
        let edge = match (before.first(), level) {
            (Some(Low), High) => ['┌', '┘'],
            (Some(High), Low) => ['┐', '└'],
            _ => run,
        };
        for (line, (edge, run)) in self.lines.iter_mut().zip(edge.into_iter().zip(run)) {
            line.extend([edge].into_iter().chain(std::iter::repeat_n(run, width - 1)));
        }
    }

    /// A number may run on into the next column, which then only fills up.
    fn extend_bus(&mut self, is_new: bool, width: usize) {
        let digit = |bits: &[Level]| {
            let value =
                bits.iter().rev().try_fold(0, |it, bit| Some(it << 1 | u32::from(bit.known()?)));
            value.and_then(|value| char::from_digit(value, 16)).unwrap_or('x')
        };
        let [upper, lower] = &mut self.lines;
        upper.push(if is_new { '┬' } else { '─' });
        upper.extend(std::iter::repeat_n('─', width - 1));
        if is_new {
            lower.push('│');
            lower.extend(self.shown.chunks(4).rev().map(digit));
        }
        let missing = upper.chars().count().saturating_sub(lower.chars().count());
        lower.extend(std::iter::repeat_n(' ', missing));
    }
}
