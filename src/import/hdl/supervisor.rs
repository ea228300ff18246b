//! Holding the tools to a time limit, and ending them when we end.
//!
//! A killed process cleans nothing up, and a tool may be a script with children of its own. So the
//! tools run in the process group of a watchdog, which waits for a pipe from us to close.

use std::cell::{Cell, OnceCell};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::progress::Progress;

/// How yowasp tells that it is compiling its tool, which it does once for each installation.
const FIRST_RUN: &str = "Preparing to run ";

/// What such a run may take beyond the limit.
const FIRST_RUN_TIME: Duration = Duration::from_secs(1800);

pub(super) struct Supervisor {
    /// For all the runs together.
    pub limit: Duration,
    spent: Cell<Duration>,
    /// The workspace, which the watchdog removes if we cannot.
    folder: PathBuf,
    watchdog: OnceCell<Option<Watchdog>>,
}

pub(super) struct Ran {
    pub status: ExitStatus,
    pub output: String,
    pub messages: String,
}

impl Supervisor {
    pub fn new(folder: &Path, limit: Duration) -> io::Result<Self> {
        let folder = std::path::absolute(folder)?;
        Ok(Self { limit, spent: Cell::default(), folder, watchdog: OnceCell::new() })
    }

    /// Gives nothing once the time is up.
    pub fn run(&self, title: &str, command: &mut Command) -> io::Result<Option<Ran>> {
        let left = self.limit.saturating_sub(self.spent.get());
        if left.is_zero() {
            return Ok(None);
        }
        let [output, messages] = ["stdout.txt", "stderr.txt"].map(|it| self.folder.join(it));
        command.stdin(Stdio::null()).env("TMPDIR", &self.folder);
        command.stdout(File::create(&output)?).stderr(File::create(&messages)?);
        let watchdog = self.watchdog.get_or_init(|| Watchdog::start(&self.folder).ok());
        watchdog.iter().for_each(|it| it.adopt(command));
        let (mut child, start) = (command.spawn()?, Instant::now());
        let progress = Progress::endless(&format!("running {title}"));
        let mut is_first_run = false;
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if !is_first_run && begins_with(&messages, FIRST_RUN) {
                is_first_run = true;
                progress.relabel(&format!("compiling {title}, which takes minutes, but only once"));
            }
            let extra = if is_first_run { FIRST_RUN_TIME } else { Duration::ZERO };
            if start.elapsed() > left.saturating_add(extra) {
                self.spent.set(self.limit);
                // The tool's own children end with the watchdog.
                child.kill()?;
                return child.wait().map(|_| None);
            }
            progress.advance(0);
            let [least, most] = [1, 50].map(Duration::from_millis);
            std::thread::sleep((start.elapsed() / 32).clamp(least, most));
        };
        if !is_first_run {
            self.spent.set(self.spent.get() + start.elapsed());
        }
        let text = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ok(Some(Ran { status, output: text(output)?, messages: text(messages)? }))
    }
}

fn begins_with(path: &Path, words: &str) -> bool {
    let start = File::open(path).map(|file| io::Read::take(file, words.len() as u64));
    start.and_then(io::read_to_string).is_ok_and(|start| start == words)
}

struct Watchdog(Child);

#[cfg(unix)]
impl Watchdog {
    fn start(folder: &Path) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;
        // The last signal ends the shell too, so a milder one stops the tools from writing first.
        const SCRIPT: &str =
            r#"trap '' TERM; read -r line; kill -TERM 0; command -p rm -rf -- "$1"; kill -KILL 0"#;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT, "graysmith-watchdog"]).arg(folder).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Self)
    }

    fn adopt(&self, command: &mut Command) {
        std::os::unix::process::CommandExt::process_group(command, self.0.id().cast_signed());
    }
}

#[cfg(not(unix))]
impl Watchdog {
    fn start(_: &Path) -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn adopt(&self, _: &mut Command) {}
}

impl Drop for Watchdog {
    /// Waiting closes the pipe.
    fn drop(&mut self) {
        _ = self.0.wait();
    }
}
