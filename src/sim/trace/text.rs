//! A trace as a table, CSV or JSON. Every line has the same text between its values, so that is
//! laid out once, and a cycle only fills in its digits.

use std::io::{self, Write};

use super::{Printer, digit, push_decimal};
use crate::netlist::{Netlist, Port};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Aligned columns
    #[default]
    Table,
    /// For spreadsheets, and for --vectors
    Csv,
    /// An array with an object for each cycle
    Json,
    /// Waveforms, for the terminal
    Wave,
}

pub(crate) struct Text {
    format: Format,
    /// The columns that number a line, with their widths in a table.
    counters: Vec<(&'static str, usize)>,
    /// The rest of a line.
    values: Vec<u8>,
    /// Where each input bit and then each output bit stands in `values`.
    places: Vec<usize>,
    start: Vec<u8>,
    cycles: u64,
    lines: u64,
}

impl Text {
    /// Writes the header. The streams come one after another, and each has `cycles` cycles.
    /// With only one, that number just sizes a column.
    pub fn new(
        netlist: &Netlist,
        format: Format,
        cycles: u64,
        streams: u64,
        out: &mut dyn Write,
    ) -> io::Result<Self> {
        let counters = &[("stream", streams), ("cycle", cycles)][usize::from(streams == 1)..];
        let column = |&(name, count): &(&'static str, u64)| {
            (name, count.saturating_sub(1).to_string().len().max(name.len()))
        };
        let mut text = Self {
            format,
            counters: counters.iter().map(column).collect(),
            values: Vec::new(),
            places: Vec::new(),
            start: Vec::new(),
            cycles,
            lines: 0,
        };
        match format {
            Format::Table | Format::Wave => text.lay_out_table(netlist, out)?,
            Format::Csv => text.lay_out_csv(netlist, out)?,
            Format::Json => text.lay_out_json(netlist, out)?,
        }
        Ok(text)
    }

    fn lay_out_table(&mut self, netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
        let mut header: Vec<String> = Vec::new();
        let mut column = |name: &str, width: usize| {
            header.push(" ".repeat(width.saturating_sub(name.chars().count())) + name);
        };
        self.counters.iter().for_each(|&(name, width)| column(name, width));
        for port in netlist.inputs().chain(netlist.outputs()) {
            let name = table_name(&port.name);
            column(&name, port.width());
            self.field(&" ".repeat(2 + name.chars().count().saturating_sub(port.width())), port);
        }
        self.values.push(b'\n');
        writeln!(out, "{}", header.join("  "))
    }

    fn lay_out_csv(&mut self, netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
        let mut header: Vec<String> = self.counters.iter().map(|it| it.0.to_owned()).collect();
        for port in netlist.inputs().chain(netlist.outputs()) {
            header.push(inert(&port.name));
            self.field(",", port);
        }
        self.values.push(b'\n');
        // The csv crate's errors would hide a closed pipe, so it writes to memory.
        let mut line = Vec::new();
        csv::Writer::from_writer(&mut line).write_record(header)?;
        out.write_all(&line)
    }

    fn lay_out_json(&mut self, netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
        let sides: [(_, Vec<&Port>); 2] =
            [("inputs", netlist.inputs().collect()), ("outputs", netlist.outputs().collect())];
        for (side, ports) in sides {
            write!(self.values, ", \"{side}\": {{")?;
            for (index, port) in ports.into_iter().enumerate() {
                let comma = if index == 0 { "" } else { ", " };
                self.field(&format!("{comma}{}: \"", serde_json::to_string(&port.name)?), port);
                self.values.push(b'"');
            }
            self.values.push(b'}');
        }
        self.values.push(b'}');
        out.write_all(b"[")
    }

    fn field(&mut self, before: &str, port: &Port) {
        self.values.extend_from_slice(before.as_bytes());
        let start = self.values.len();
        self.values.resize(start + port.width(), b'0');
        self.places.extend((start..self.values.len()).rev());
    }
}

impl Printer for Text {
    fn cycle(&mut self, inputs: &[u8], outputs: &[u8], out: &mut dyn Write) -> io::Result<()> {
        let numbers: &[u64] = match self.counters.len() {
            1 => &[self.lines],
            _ => &[self.lines / self.cycles, self.lines % self.cycles],
        };
        let start = &mut self.start;
        start.clear();
        for (index, (&(name, width), &number)) in self.counters.iter().zip(numbers).enumerate() {
            match self.format {
                Format::Table | Format::Wave => {
                    let digits = number.max(1).ilog10() as usize + 1;
                    let gap = if index == 0 { 0 } else { 2 };
                    start.resize(start.len() + gap + width.saturating_sub(digits), b' ');
                }
                Format::Csv => start.extend((index > 0).then_some(b',')),
                Format::Json if index > 0 => write!(start, ", \"{name}\": ")?,
                Format::Json if self.lines == 0 => write!(start, "\n  {{\"{name}\": ")?,
                Format::Json => write!(start, ",\n  {{\"{name}\": ")?,
            }
            push_decimal(start, number);
        }
        self.lines += 1;
        let (input_places, output_places) = self.places.split_at(inputs.len());
        for (places, row) in [(input_places, inputs), (output_places, outputs)] {
            places.iter().zip(row).for_each(|(&place, &bit)| self.values[place] = digit(bit));
        }
        out.write_all(start)?;
        out.write_all(&self.values)
    }

    fn finish(self: Box<Self>, out: &mut dyn Write) -> io::Result<()> {
        if self.format == Format::Json { out.write_all(b"\n]\n") } else { Ok(()) }
    }
}

/// An apostrophe stops a spreadsheet from taking a name for a formula.
fn inert(name: &str) -> String {
    let is_risky = name.starts_with(|c: char| "=+-@'".contains(c) || c.is_whitespace());
    format!("{}{name}", if is_risky { "'" } else { "" })
}

/// A name that would not read back as one column is written as a JSON string.
fn table_name(name: &str) -> String {
    let is_plain = |c: char| !(c.is_whitespace() || c.is_control() || "#,;\"'".contains(c));
    if !name.is_empty() && name.chars().all(is_plain) {
        return name.to_owned();
    }
    serde_json::Value::from(name).to_string()
}
