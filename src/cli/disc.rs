//! `graysmith disc`.

use std::io::Write;
use std::path::PathBuf;

use super::Status;
use super::output::deliver;
use crate::emit::disc::Disc;
use crate::error::Result;

/// Draw a shaft encoder's Gray-code disc, as SVG that prints at its true size
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  graysmith disc --sectors 360 --diameter 120 --hole 6 -o disc.svg"
)]
pub(super) struct Args {
    /// Any even number, up to 65536. The words are those of `counter --modulus N`
    #[arg(long, value_name = "N", default_value_t = 16)]
    sectors: usize,

    /// That of the disc, in millimetres
    #[arg(long, value_name = "MM", default_value_t = 100.0, value_parser = millimetres)]
    diameter: f64,

    /// The diameter of the hole for the shaft, in millimetres [default: a twentieth of the disc's]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    hole: Option<f64>,

    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn millimetres(text: &str) -> Result<f64, &'static str> {
    text.trim_end_matches("mm").trim().parse().map_err(|_| "it is not a length in millimetres")
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let Self { sectors, diameter, hole, output } = self;
        let disc = Disc { sectors, diameter, hole: hole.unwrap_or(diameter / 20.0) };
        deliver(&disc.svg()?, output.as_deref(), out)
    }
}
