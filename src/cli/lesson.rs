//! `graysmith lesson`.

use std::io::Write;
use std::path::PathBuf;

use super::Status;
use super::output::deliver;
use crate::error::{Error, Result};
use crate::lesson::{self, WIDTHS};

/// Write an interactive lesson on Gray codes, as one HTML file that works offline
#[derive(clap::Args)]
#[command(after_help = "Example:\n  graysmith lesson --width 3 -o lesson.html")]
pub(super) struct Args {
    /// Bits, from 2 to 6
    #[arg(short, long, value_name = "N", default_value_t = 4)]
    width: usize,

    /// Where to write it
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        if !WIDTHS.contains(&self.width) {
            let (least, most, width) = (WIDTHS.start(), WIDTHS.end(), self.width);
            return Err(Error::invalid(format!(
                "the lesson's width must be from {least} to {most}, not {width}"
            )));
        }
        deliver(&lesson::render(self.width)?, Some(&self.output), out)
    }
}
