//! A writer of value change dumps (IEEE 1364, clause 18). It writes only what changed.

use std::collections::HashSet;
use std::io::{self, Write};

use super::{UNKNOWN, digit, push_decimal};
use crate::netlist::{Port, Range};
use crate::word::Word;

const FLUSH_AT: usize = 1 << 16;

/// A wire or a bus to declare. Its name may be any text.
pub(crate) struct Signal {
    pub name: String,
    /// Absent for a single bit that is not a bus.
    pub range: Option<Range>,
}

impl From<&Port> for Signal {
    fn from(port: &Port) -> Self {
        Self { name: port.name.clone(), range: port.range }
    }
}

struct Variable {
    /// Where its bits are in [`Vcd::values`].
    bits: std::ops::Range<usize>,
    /// What follows its value on a line, padded to a size that one instruction can copy.
    ending: [u8; 8],
    ending_length: usize,
}

impl Variable {
    #[inline(always)]
    fn write(&self, bits: &[u8], text: &mut Vec<u8>) {
        if bits.len() > 1 {
            text.push(b'b');
        }
        text.extend(bits.iter().rev().map(|&bit| digit(bit)));
        let end = text.len() + self.ending_length;
        text.extend_from_slice(&self.ending);
        text.truncate(end);
    }
}

/// Signals are known by their place in the list. One that is not set at time 0 starts as `x`.
pub(crate) struct Vcd<W: Write> {
    out: W,
    text: Vec<u8>,
    variables: Vec<Variable>,
    values: Vec<u8>,
    time: u64,
    /// The last time stamp written. The values at time 0 are held back until time moves on.
    stamped: Option<u64>,
}

impl<W: Write> Vcd<W> {
    /// Writes the header. `timescale` is the unit of time, such as `1ns`.
    pub fn new(mut out: W, scope: &str, timescale: &str, signals: &[Signal]) -> io::Result<Self> {
        writeln!(out, "$version graysmith $end\n$timescale {timescale} $end")?;
        writeln!(out, "$scope module {} $end", identifier(scope))?;
        let (mut variables, mut values) = (Vec::new(), Vec::new());
        for (signal, name) in signals.iter().zip(distinct_names(signals)) {
            let (width, code) = (signal.range.map_or(1, Range::width), code(variables.len()));
            let range = signal.range.map(|range| format!(" [{}:{}]", range.msb, range.lsb));
            writeln!(out, "$var wire {width} {code} {name}{} $end", range.unwrap_or_default())?;
            let line_end = format!("{}{code}\n", if width > 1 { " " } else { "" });
            let (mut ending, ending_length) = ([0; 8], line_end.len());
            ending[..ending_length].copy_from_slice(line_end.as_bytes());
            variables.push(Variable {
                bits: values.len()..values.len() + width,
                ending,
                ending_length,
            });
            values.resize(values.len() + width, UNKNOWN);
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end")?;
        Ok(Self { out, text: Vec::new(), variables, values, time: 0, stamped: None })
    }

    /// Moves on to `time`, which must not be in the past.
    pub fn at(&mut self, time: u64) -> io::Result<()> {
        debug_assert!(time >= self.time);
        if time > 0 && self.stamped.is_none() {
            self.dump_all();
        }
        self.time = time;
        if self.text.len() >= FLUSH_AT {
            self.out.write_all(&self.text)?;
            self.text.clear();
        }
        Ok(())
    }

    pub fn set(&mut self, signal: usize, value: &Word) {
        self.set_bits(signal, value.bits().map(Some));
    }

    /// Takes every bit of the signal, least significant first. `None` is `x`.
    pub fn set_bits(&mut self, signal: usize, bits: impl IntoIterator<Item = Option<bool>>) {
        let bits: Vec<u8> = bits.into_iter().map(|bit| bit.map_or(UNKNOWN, u8::from)).collect();
        self.set_row(signal..signal + 1, &bits);
    }

    /// Sets neighbouring signals from a row.
    ///
    /// Whether a bit changes cannot be predicted, so its line is always written and then perhaps
    /// taken back, which needs no branch.
    pub(super) fn set_row(&mut self, signals: std::ops::Range<usize>, mut row: &[u8]) {
        let (stamped, before_stamp) = (self.stamped, self.text.len());
        self.stamp();
        let after_stamp = self.text.len();
        for variable in &self.variables[signals] {
            let old = &mut self.values[variable.bits.clone()];
            let new = row.split_off(..old.len()).expect("a byte for each bit");
            if let ([old], [new]) = (&mut *old, new) {
                let start = self.text.len();
                variable.write(&[*new], &mut self.text);
                let end = std::hint::select_unpredictable(old == new, start, self.text.len());
                self.text.truncate(end);
                *old = *new;
            } else if old != new {
                variable.write(new, &mut self.text);
                old.copy_from_slice(new);
            }
        }
        if stamped.is_none() || self.text.len() == after_stamp {
            self.text.truncate(before_stamp);
            self.stamped = stamped;
        }
    }

    /// Ends the dump at the current time.
    pub fn finish(mut self) -> io::Result<W> {
        if self.stamped.is_none() {
            self.dump_all();
        }
        self.stamp();
        self.out.write_all(&self.text)?;
        Ok(self.out)
    }

    fn stamp(&mut self) {
        if self.stamped.replace(self.time) != Some(self.time) {
            self.text.push(b'#');
            push_decimal(&mut self.text, self.time);
            self.text.push(b'\n');
        }
    }

    fn dump_all(&mut self) {
        self.stamp();
        self.text.extend_from_slice(b"$dumpvars\n");
        for variable in &self.variables {
            variable.write(&self.values[variable.bits.clone()], &mut self.text);
        }
        self.text.extend_from_slice(b"$end\n");
    }
}

/// A short code of printable characters. It has no `$` or `#`, which would read as a command.
fn code(index: usize) -> String {
    const FIRST: u8 = b'%';
    const BASE: usize = (b'~' - FIRST + 1) as usize;
    let quotients = std::iter::successors(Some(index), |rest| (rest / BASE).checked_sub(1));
    quotients.map(|rest| char::from(FIRST + (rest % BASE) as u8)).collect()
}

/// Viewers give a meaning to `[`, `:`, `.` and `$`, so only letters, digits and `_` are kept.
fn identifier(name: &str) -> String {
    let kept = name.strip_suffix(']').unwrap_or(name).chars();
    let text: String = kept.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if text.is_empty() { "_".to_owned() } else { text }
}

/// A name that needs no change goes to the first signal that has it. The others yield.
fn distinct_names(signals: &[Signal]) -> Vec<String> {
    let reserved: HashSet<&str> = signals.iter().map(|signal| signal.name.as_str()).collect();
    let mut taken = HashSet::new();
    let mut suffix = 1;
    let distinct = |signal: &Signal| {
        let stem = identifier(&signal.name);
        let mut name = stem.clone();
        while (name != signal.name && reserved.contains(&*name)) || !taken.insert(name.clone()) {
            suffix += 1;
            name = format!("{stem}_{suffix}");
        }
        name
    };
    signals.iter().map(distinct).collect()
}
