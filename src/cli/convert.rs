//! `graysmith convert`.

use std::io::{self, BufRead, BufReader, Read, Write};

use super::Status;
use crate::error::{Error, Result, within_limit};
use crate::explain::{Direction, conversion};
use crate::gray;
use crate::literal::{BareDigits, Literal, Radix};
use crate::word::{MAX_WIDTH, Word, check_width};

const LONGEST_LINE: usize = 1 << 24;

/// Convert words between binary and Gray code, answering in the notation given
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith convert --to gray 100 0x2a \"4'b0110\"
  graysmith convert --to binary --steps 110
  graysmith codes --width 3 | graysmith convert --to binary")]
pub(super) struct Args {
    /// The code to convert to
    #[arg(long)]
    to: Target,

    /// 0b0110, 0x6, 4'b0110 or bare digits. Without any, they are read from standard input
    #[arg(value_name = "VALUE")]
    values: Vec<String>,

    /// The radix of bare digits [default: binary, unless one has a digit from 2 to 9]
    #[arg(long)]
    radix: Option<Radix>,

    /// Pad the answers to this many bits, and refuse wider values
    #[arg(short, long, value_name = "N")]
    width: Option<usize>,

    /// Work each value bit by bit
    #[arg(long)]
    steps: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    Gray,
    #[value(alias = "bin")]
    Binary,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        self.width.map(check_width).transpose()?;
        let mut bare = BareDigits::new(self.radix, "give --radix bin|dec|hex");
        if self.values.is_empty() {
            self.convert_standard_input(&mut bare, out)?;
        }
        let radix = bare.decide(self.values.iter().map(|value| value.trim()))?;
        let answers: Result<String> = self.values.iter().map(|v| self.answer(v, radix)).collect();
        out.write_all(answers?.as_bytes())?;
        Ok(Status::Success)
    }

    /// Answers whatever has arrived, so that it works on an endless pipe and at a keyboard.
    fn convert_standard_input(&self, bare: &mut BareDigits, out: &mut dyn Write) -> Result<()> {
        let mut decoder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        let mut input =
            BufReader::with_capacity(1 << 20, decoder.strip_bom(true).build(io::stdin()));
        let mut line_number = 0;
        loop {
            let mut batch = Vec::new();
            while batch.is_empty() || input.buffer().contains(&b'\n') {
                let line =
                    input.by_ref().take(LONGEST_LINE as u64 + 1).read_until(b'\n', &mut batch)?;
                within_limit("the length of a line of standard input", line, LONGEST_LINE)?;
                if line == 0 {
                    return Ok(());
                }
            }
            let text = String::from_utf8_lossy(&batch);
            let radix = bare.decide(text.split_whitespace())?;
            for line in text.lines() {
                line_number += 1;
                for value in line.split_whitespace() {
                    let answer = self.answer(value, radix).map_err(|error| {
                        Error::invalid(format!("standard input, line {line_number}: {error}"))
                    })?;
                    out.write_all(answer.as_bytes())?;
                }
            }
            out.flush()?;
        }
    }

    fn answer(&self, value: &str, bare: Radix) -> Result<String> {
        let literal = Literal::parse(value, bare)?;
        let width = self.width.unwrap_or(literal.width());
        within_limit("the width of a value", width, MAX_WIDTH)?;
        let word = Word::exact(width, literal.value.clone())?;
        let answer = match self.to {
            Target::Gray => gray::encode(&word),
            Target::Binary => gray::decode(&word),
        };
        let styled = literal.restyle(answer.value(), self.width);
        if !self.steps {
            return Ok(styled + "\n");
        }
        let working = match self.to {
            Target::Gray => conversion(Direction::ToGray, &word, &answer),
            Target::Binary => conversion(Direction::ToBinary, &word, &answer),
        };
        Ok(format!("{working}{} → {styled}\n\n", value.trim()))
    }
}
