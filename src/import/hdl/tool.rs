//! Running Yosys or GHDL.

use std::io::ErrorKind;
use std::process::{Command, Stdio};

use super::messages::{is_noise, is_warning};
use super::workspace::Workspace;
use crate::error::Result;
use crate::import::fault::{Fault, Spot};

#[derive(Clone, Copy)]
pub(super) enum Tool {
    Yosys,
    Ghdl,
}

/// What a tool that succeeded has printed.
pub(super) struct Printed {
    pub output: String,
    pub warnings: Vec<Fault>,
}

impl Tool {
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Yosys => ("Yosys", "yosys"),
            Self::Ghdl => ("GHDL", "ghdl"),
        }
    }
}

impl Workspace<'_> {
    /// Runs a tool in the main file's folder, where its includes and memory images are.
    pub fn run(
        &self,
        tool: Tool,
        arguments: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Result<Printed> {
        let (title, program) = tool.names();
        let mut command = Command::new(program);
        if let Some(folder) = self.sources[0].path.parent().filter(|folder| folder.is_dir()) {
            command.current_dir(folder);
        }
        let ran =
            arguments(&mut command).stdin(Stdio::null()).output().map_err(|error| {
                self.error(Fault::new(Spot::NOWHERE, match error.kind() {
                ErrorKind::NotFound => format!(
                    "reading it needs {title}, and `{program}` is not on the PATH: install it, \
                     such as with `apt install {program}` or `brew install {program}`"
                ),
                _ => format!("cannot run {program}: {error}"),
            }))
            })?;
        let messages = String::from_utf8_lossy(&ran.stderr);
        if ran.status.success() {
            let warnings = messages.lines().filter(|line| is_warning(line) && !is_noise(line));
            let warnings = warnings.map(|line| self.relay(title, line)).collect();
            return Ok(Printed {
                output: String::from_utf8_lossy(&ran.stdout).into_owned(),
                warnings,
            });
        }
        // GHDL follows each message with the line that it is about, and a caret under it.
        let lines: Vec<&str> = messages.lines().filter(|line| !line.trim().is_empty()).collect();
        let is_excerpt = |at: usize| lines[at..].iter().take(2).any(|line| line.trim() == "^");
        let mut others = (0..lines.len()).filter(|&at| !is_excerpt(at)).map(|at| lines[at]);
        let cause =
            messages.lines().find(|line| line.contains("ERROR:") || line.starts_with("raised "));
        let cause =
            cause.or_else(|| others.find(|line| !is_warning(line) && !line.contains(":note:")));
        Err(self.error(self.relay(title, cause.unwrap_or(&ran.status.to_string()))))
    }
}
