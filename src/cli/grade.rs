//! `graysmith grade`.

use std::io::Write;

use super::Status;
use crate::error::{Error, Result};

/// Mark a folder of submissions
#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    pub fn run(self, _out: &mut dyn Write) -> Result<Status> {
        Err(Error::invalid("nothing is marked yet"))
    }
}
