//! What the integration tests share. A test that runs an outside tool is `#[ignore]`d, and fails if
//! the tool is missing.

#![allow(dead_code, reason = "each test binary uses its own part")]

pub mod hdl;

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_graysmith");

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A finished command.
#[derive(Debug)]
pub struct Ran {
    pub command: String,
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// Asserts the exit status, and gives standard output.
    #[track_caller]
    pub fn exits(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}\n{}{}", self.command, self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn ok(self) -> String {
        self.exits(0)
    }

    /// Asserts success with no warning on either stream, and gives standard output.
    #[track_caller]
    pub fn clean(self) -> String {
        let text = format!("{}{}", self.stdout, self.stderr);
        assert!(!text.to_lowercase().contains("warning"), "{}\n{text}", self.command);
        self.ok()
    }

    /// Asserts exit status 2, with `cause` in the message.
    #[track_caller]
    pub fn refused(self, cause: &str) -> String {
        assert!(self.stderr.contains(cause), "{}: no `{cause}` in: {}", self.command, self.stderr);
        let message = self.stderr.clone();
        self.exits(2);
        message
    }
}

/// A temporary folder to run commands in.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Runs graysmith with arguments that are split as a shell would.
    pub fn graysmith(&self, arguments: &str) -> Ran {
        self.tool(BINARY, arguments)
    }

    pub fn tool(&self, program: &str, arguments: &str) -> Ran {
        self.run(program, shlex::split(arguments).unwrap(), b"")
    }

    pub fn run(
        &self,
        program: &str,
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
        input: &[u8],
    ) -> Ran {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap_or_else(|error| {
            panic!("cannot run {program} (scripts/test installs the tools): {error}")
        });
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        Ran {
            command: format!("{command:?}"),
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

/// Runs graysmith in a folder of its own.
pub fn graysmith(arguments: &str) -> Ran {
    Scratch::new().graysmith(arguments)
}
