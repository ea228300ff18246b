//! The verdict on a run of vectors.

use super::play::{Mismatch, Played};
use crate::import::Source;
use crate::text::quoted;

const MOST_LISTED: usize = 100;

/// The comparisons of a run.
#[derive(Default)]
pub(crate) struct Tally<'a> {
    compared: usize,
    wrong: usize,
    listed: Vec<Mismatch<'a>>,
    /// The rows in which delays kept an output from its settled value.
    late: usize,
}

impl<'a> Tally<'a> {
    pub fn add(&mut self, played: Played<'a>) {
        self.compared += played.compared;
        self.wrong += played.mismatches.len();
        self.listed.extend(played.mismatches.into_iter().take(MOST_LISTED - self.listed.len()));
    }

    /// A row of a run with delays, whose outputs had or had not settled when they were recorded.
    pub fn add_timed(&mut self, played: Played<'a>, has_settled: bool) {
        self.late += usize::from(played.compared > 0 && !has_settled);
        self.add(played);
    }

    pub fn passed(&self) -> bool {
        self.wrong == 0 && self.late == 0
    }

    /// Lines that end with the verdict. `source` is the vector file.
    pub fn report(&self, source: &Source) -> Vec<String> {
        let (Self { compared, wrong, listed, late }, path) = (self, source.path.display());
        if *late > 0 {
            return vec![format!(
                "FAIL: in {late} of the rows, the delays keep an output from its settled value"
            )];
        }
        let line = |Mismatch { spot, port, expected, actual }: &Mismatch| {
            let (line, port) = (source.line_of(*spot).unwrap_or_default(), quoted(&port.name));
            format!("{path}:{line}: {port} is {actual}, expected {expected}")
        };
        let mut lines: Vec<String> = listed.iter().map(line).collect();
        lines.extend((*wrong > listed.len()).then(|| format!("({} more)", wrong - listed.len())));
        lines.push(match (compared, wrong) {
            (0, _) => "nothing was compared: the vectors expect no output".to_owned(),
            (_, 0) => format!("PASS: {compared} of {compared} expected values match"),
            _ => format!("FAIL: {wrong} of {compared} expected values differ"),
        });
        lines
    }
}
