//! `graysmith codes`.

use std::io::Write;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Status;
use super::circuit::number;
use crate::error::{Error, Result};
use crate::explain::write_reflections;
use crate::gray::{Codes, Layout, Method, write_codes};
use crate::word::{Word, brief, check_width, power_of_two};

/// List the Gray code, from the software generator
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith codes --width 3 --format table
  graysmith codes --width 3 --steps
  graysmith codes --width 64 --start 0xffffffff --count 4")]
pub(super) struct Args {
    /// Bits, from 1 to 4096
    #[arg(short, long, value_name = "N")]
    width: usize,

    /// The index of the first word
    #[arg(long, value_name = "I", default_value = "0", value_parser = number)]
    start: BigUint,

    /// The most words to list [default: to the end of the code]
    #[arg(long, value_name = "K", value_parser = number)]
    count: Option<BigUint>,

    /// How the words are found
    #[arg(long, default_value = "reflect")]
    method: Method,

    /// How they are written
    #[arg(long, default_value = "bits")]
    format: Format,

    /// Show the code growing by reflection, up to 10 bits
    #[arg(long, conflicts_with_all = ["start", "count", "method", "format"])]
    steps: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// One binary word a line
    Bits,
    /// One decimal number a line
    Dec,
    /// One hexadecimal number a line
    Hex,
    /// Index, binary, Gray, minterm and flipped bit
    Table,
    /// The table, with commas
    Csv,
    /// ceil(N/8) bytes a word, least significant first
    Raw,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        check_width(self.width)?;
        if self.steps {
            write_reflections(self.width, out)?;
            return Ok(Status::Success);
        }
        let end = power_of_two(self.width);
        if self.start >= end {
            let (start, last) = (brief(&self.start), brief(&(end - 1u8)));
            return Err(Error::invalid(format!("--start {start} is past the last index, {last}")));
        }
        let left = end - &self.start;
        let count = self.count.clone().map_or(left.clone(), |count| count.min(left));
        let start = Word::wrapping(self.width, self.start.clone());
        let words = Codes::new(&start, self.method)?.take(count.to_usize().unwrap_or(usize::MAX));
        super::output::widen_pipe();
        match self.format {
            Format::Bits => write_codes(out, &start, &count, self.method, Layout::Bits)?,
            Format::Raw => write_codes(out, &start, &count, self.method, Layout::Raw)?,
            Format::Dec => {
                words.into_iter().try_for_each(|word| writeln!(out, "{}", word.value()))?
            }
            Format::Hex => {
                let digits = self.width.div_ceil(4);
                words
                    .into_iter()
                    .try_for_each(|word| writeln!(out, "{:0digits$x}", word.value()))?;
            }
            Format::Table | Format::Csv => self.table(start, words, out)?,
        }
        Ok(Status::Success)
    }

    fn table(
        &self,
        mut index: Word,
        words: impl Iterator<Item = Word>,
        out: &mut dyn Write,
    ) -> Result<()> {
        let digits = Word::ones(self.width).value().to_string().len();
        let (number, bits, minterm) = (digits.max(5), self.width.max(6), (digits + 1).max(7));
        let mut row = |[i, b, g, m, f]: [&str; 5]| match self.format {
            Format::Csv => writeln!(out, "{i},{b},{g},{m},{f}"),
            _ => writeln!(out, "{i:>number$}  {b:>bits$}  {g:>bits$}  {m:>minterm$}  {f:>7}"),
        };
        row(["index", "binary", "gray", "minterm", "flipped"])?;
        for word in words {
            // No step leads to the first word.
            let flipped = match index.value().trailing_zeros() {
                Some(bit) => bit.to_string(),
                None => if self.format == Format::Csv { "" } else { "-" }.to_owned(),
            };
            let (decimal, minterm) = (index.value().to_string(), format!("m{}", word.value()));
            row([&decimal, &index.to_string(), &word.to_string(), &minterm, &flipped])?;
            index = index.wrapping_add(1);
        }
        Ok(())
    }
}
