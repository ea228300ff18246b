//! What is said of a submission.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::Error;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Grade {
    Right,
    Wrong,
    #[default]
    Undecided,
    Unreadable,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub verdict: Grade,
    /// Absent unless it was read, and has gates of its own.
    pub gates: Option<usize>,
    /// How its ports were matched, if they were.
    pub ports: Option<String>,
    /// One sentence, for the student.
    pub message: String,
    /// The file that was marked, within a student's folder.
    pub design: Option<String>,
    /// The width that it was held to, where it was free to choose.
    pub width: Option<usize>,
    pub counterexample: Option<Value>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Row {
    pub file: String,
    pub student: String,
    #[serde(flatten)]
    pub mark: Mark,
}

impl Grade {
    pub const ALL: [Self; 4] = [Self::Right, Self::Wrong, Self::Undecided, Self::Unreadable];

    pub fn word(self) -> &'static str {
        ["right", "wrong", "undecided", "unreadable"][self as usize]
    }

    pub(super) fn saying(self, message: impl Into<String>) -> Mark {
        Mark { verdict: self, message: message.into(), ..Mark::default() }
    }
}

impl Mark {
    /// Adds `clause` to the end of the sentence.
    pub(super) fn adding(self, clause: &str) -> Self {
        Self { message: format!("{}{clause}.", self.message.trim_end_matches('.')), ..self }
    }
}

/// What stops a judgement is no proof of a fault.
impl From<Error> for Mark {
    fn from(error: Error) -> Self {
        Grade::Undecided
            .saying(format!("It could not be judged: {}.", one_line(&error.to_string())))
    }
}

/// A message of several lines, as a part of a sentence.
pub(super) fn one_line(text: &str) -> String {
    const LONGEST: usize = 600;
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let line = lines.join("; ").replace(":; ", ": ");
    line[..line.floor_char_boundary(LONGEST)].trim_end_matches('.').to_owned()
}
