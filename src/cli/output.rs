//! Where a command's results go.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::Path;

use crate::error::Result;
use crate::files;

/// How a command that ran to its end came out. The value is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Success = 0,
    Wrong = 1,
    Undecided = 3,
}

/// The option that long work takes.
#[derive(clap::Args)]
pub(super) struct Threads {
    /// Threads to use [default: every core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads.map_or_else(cores, usize::from)
    }
}

/// Standard output without its line buffer, which would split every large write in two.
pub(super) fn standard_output() -> BufWriter<Box<dyn Write>> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return BufWriter::with_capacity(1 << 15, Box::new(std::fs::File::from(descriptor)));
    }
    BufWriter::new(Box::new(io::stdout()))
}

/// For bulk output. With the usual 64 KiB, the two ends of a pipe mostly wait for each other.
pub(super) fn widen_pipe() {
    // It fails if standard output is no pipe, or the user's quota is spent, and then nothing changes.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(io::stdout(), 1 << 20);
}

/// A line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(super) fn remark(message: impl Display) {
    _ = writeln!(io::stderr(), "{message}");
}

pub(super) fn warn(message: impl Display) {
    remark(format_args!("warning: {message}"));
}

/// Writes `text` to the file, or else to `out`.
pub(super) fn deliver(text: &str, file: Option<&Path>, out: &mut dyn Write) -> Result<Status> {
    match file {
        Some(path) => files::write(path, text)?,
        None => out.write_all(text.as_bytes())?,
    }
    Ok(Status::Success)
}
