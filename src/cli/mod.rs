//! The command line. It is public only for the binary's sake, and is no part of the library's API.

mod build;
mod cdc;
mod check;
mod circuit;
mod codes;
mod convert;
mod design;
mod disc;
mod emit;
mod explain;
mod file;
mod grade;
mod lesson;
mod output;
mod prove;
mod reference;
mod role;
mod sim;
mod sim_clocks;
mod sim_run;
mod sim_timed;
mod sim_vectors;
mod stats;
mod verdict;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::{Error, Result};
use output::Status;

const BAD_INPUT: u8 = 2;

const AFTER_HELP: &str = "\
Start with:
  graysmith build --width 8

Exit status: 0 success; 1 the circuit is wrong; 2 bad usage or input; 3 undecided.";

/// Build, simulate, prove and emit Gray-code hardware
#[derive(Parser)]
#[command(name = "graysmith", version, after_help = AFTER_HELP, max_term_width = 100)]
enum Command {
    Build(build::Args),
    Codes(codes::Args),
    Convert(convert::Args),
    Sim(sim::Args),
    Check(check::Args),
    Prove(prove::Args),
    Cdc(cdc::Args),
    Grade(grade::Args),
    Emit(emit::Args),
    Stats(stats::Args),
    Explain(explain::Args),
    Lesson(lesson::Args),
    Disc(disc::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  graysmith completions bash > graysmith.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self, out: &mut dyn Write) -> Result<Status> {
        match self {
            Self::Build(args) => args.run(out),
            Self::Codes(args) => args.run(out),
            Self::Convert(args) => args.run(out),
            Self::Sim(args) => args.run(out),
            Self::Check(args) => args.run(out),
            Self::Prove(args) => args.run(out),
            Self::Cdc(args) => args.run(out),
            Self::Grade(args) => args.run(out),
            Self::Emit(args) => args.run(out),
            Self::Stats(args) => args.run(out),
            Self::Explain(args) => args.run(out),
            Self::Lesson(args) => args.run(out),
            Self::Disc(args) => args.run(out),
            Self::Completions { shell } => {
                // The generator panics if its writer fails.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "graysmith", &mut script);
                out.write_all(&script)?;
                Ok(Status::Success)
            }
        }
    }
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    let command = match Command::try_parse() {
        Ok(command) => command,
        // A bad value gets its cause on one line, like every other refusal.
        Err(error) if error.kind() == clap::error::ErrorKind::ValueValidation => {
            output::remark(error.to_string().lines().next().unwrap_or_default());
            return ExitCode::from(BAD_INPUT);
        }
        Err(error) => error.exit(),
    };
    if matches!(
        command,
        Command::Build(_)
            | Command::Check(_)
            | Command::Prove(_)
            | Command::Cdc(_)
            | Command::Grade(_)
    ) {
        crate::prove::address_space::restart_if_limited();
    }
    crate::progress::enable();
    let mut out = output::standard_output();
    let result = command.run(&mut out);
    let is_closed_pipe = |error: &std::io::Error| error.kind() == ErrorKind::BrokenPipe;
    let result = match out.flush() {
        Err(error) if !is_closed_pipe(&error) => result.and(Err(error.into())),
        _ => result,
    };
    match result {
        Ok(status) => ExitCode::from(status as u8),
        Err(Error::Io(error)) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::remark(format_args!("error: {error}"));
            ExitCode::from(BAD_INPUT)
        }
    }
}
