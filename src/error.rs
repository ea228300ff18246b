//! The crate's one error type.

use std::io;
use std::path::PathBuf;

use crate::net::{GateKind, Net};
use crate::text::{listed, quoted};

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request could not be carried out. A circuit that is merely wrong is a verdict, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option or value that makes no sense.
    #[error("{0}")]
    Invalid(String),

    /// An input past a stated limit.
    #[error("{what} is {found}, but the limit is {limit}")]
    #[non_exhaustive]
    Limit {
        /// The quantity that is too large.
        what: String,
        /// Its value.
        found: u64,
        /// The largest value allowed.
        limit: u64,
    },

    /// A circuit that is not well formed.
    #[error(transparent)]
    Netlist(#[from] NetlistError),

    /// A fault at a known line of a user's file.
    #[error("{}:{line}{}: {message}\n  {line} | {text}", path.display(), column.map(|it| format!(":{it}")).unwrap_or_default())]
    #[non_exhaustive]
    Source {
        /// The file.
        path: PathBuf,
        /// The line, counted from 1.
        line: usize,
        /// The character of that line, counted from 1, in a format whose faults have one.
        column: Option<usize>,
        /// What stands on that line.
        text: String,
        /// What is wrong with it.
        message: String,
    },

    /// A file that could not be read or written.
    #[error("cannot {action} {}: {source}", path.display())]
    #[non_exhaustive]
    File {
        /// A verb such as `read` or `write`.
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },

    /// A stream that could not be read or written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Why a circuit is not well formed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is the offending net, or its name")]
pub enum NetlistError {
    /// Nets that were declared and never driven.
    #[error("nothing drives {}", listed(names, ", "))]
    #[non_exhaustive]
    Undriven { nets: Vec<Net>, names: Vec<String> },

    /// A net with a second driver.
    #[error("{} has two drivers", quoted(name))]
    #[non_exhaustive]
    DoublyDriven { net: Net, name: String },

    /// A loop with no flip-flop in it. Each net feeds the next, and the last feeds the first.
    /// Nets with no name are left out, unless none has one.
    #[error("combinational loop: {} -> {}", listed(names, " -> "), quoted(&names[0]))]
    #[non_exhaustive]
    Loop { nets: Vec<Net>, names: Vec<String> },

    /// A gate with a number of inputs that its kind does not take.
    #[error("the {kind} gate that drives {} cannot take {inputs} inputs", quoted(name))]
    #[non_exhaustive]
    Arity { net: Net, name: String, kind: GateKind, inputs: usize },

    /// A clock that is not a one-bit input port, or that is also read as data.
    #[error("the clock {} {problem}", quoted(name))]
    #[non_exhaustive]
    Clock { net: Net, name: String, problem: &'static str },

    /// A port, memory or cell whose parts do not fit together.
    #[error("{} {problem}", quoted(name))]
    #[non_exhaustive]
    Malformed { name: String, problem: &'static str },

    /// A net that this builder did not make.
    #[error("a net from another circuit is used")]
    ForeignNet,
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    /// An adapter for `map_err` that names the file.
    pub(crate) fn file(
        action: &'static str,
        path: impl Into<PathBuf>,
    ) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::File { action, path: path.into(), source }
    }
}

/// Refuses `found` if it is past `limit`.
pub(crate) fn within_limit(what: &str, found: usize, limit: usize) -> Result<()> {
    if found <= limit {
        return Ok(());
    }
    Err(Error::Limit { what: what.to_owned(), found: found as u64, limit: limit as u64 })
}

#[doc(hidden)]
impl From<askama::Error> for Error {
    fn from(error: askama::Error) -> Self {
        Self::Io(io::Error::other(error))
    }
}
