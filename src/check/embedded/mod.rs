//! Running the tests that a Digital drawing holds.
//!
//! A test is a header of signal names, and rows of values among loops and variables. Each starts
//! from power-up. Unlike a vector, a row shows the outputs after its clock edges.

mod batch;
mod expression;
mod levels;
mod run;
mod script;
mod tokens;

use std::time::{Duration, Instant};

use self::run::{Run, Stop};
use self::script::Script;
use crate::error::{Error, Result};
use crate::import::Imported;
use crate::import::drawing::{EmbeddedTest, EmbeddedTests};
use crate::spec::{Caveats, Counterexample, Finding, Method, Outcome};
use crate::text::{counted, quoted};

const TIME_LIMIT: Duration = Duration::from_secs(60);
const FAILURES_SHOWN: usize = 20;

/// What is wrong with a test itself, on one of its lines.
struct Slip {
    /// Counted from 1, as in Digital's editor.
    line: usize,
    message: String,
}

impl Slip {
    fn new(line: usize, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }
}

/// Runs each test to its first fault. `seed` is for `random`.
pub(crate) fn judge(drawing: Imported, embedded: &EmbeddedTests, seed: u64) -> Result<Outcome> {
    let Imported { netlist, warnings, .. } = drawing;
    let refusal = |test, Slip { line, message }| {
        Error::invalid(format!(
            "{}: {}: {message}",
            netlist.name().escape_debug(),
            place(test, line)
        ))
    };
    let deadline = Instant::now() + TIME_LIMIT;
    let (mut rows, mut failures, mut unfinished) = (0, Vec::<Counterexample>::new(), None);
    for test in &embedded.tests {
        let script = Script::parse(&test.text).map_err(|slip| refusal(test, slip))?;
        match Run::through(&script, &netlist, &embedded.defaults, seed, deadline) {
            Ok(count) => rows += count,
            Err(Stop::Slip(slip)) => return Err(refusal(test, slip)),
            Err(Stop::Mismatch(line, mut example)) => {
                example.fault = format!("{}: {}", place(test, line), example.fault);
                failures.push(example);
            }
            Err(Stop::Limit(limit)) => {
                unfinished = Some(format!("{} did not end within {limit}", test.title));
                break;
            }
        }
    }
    let tests = counted(embedded.tests.len(), "embedded test");
    let finding = match (failures.first(), unfinished) {
        (Some(first), unfinished) => {
            let faults = failures.iter().take(FAILURES_SHOWN).map(|it| it.fault.clone());
            let headline = format!(": {} of {tests}", failures.len());
            Finding::fails(headline, faults.chain(unfinished).collect(), first.clone())
        }
        (None, Some(why)) => Finding::undecided(why),
        (None, None) => Finding::holds(format!(": {tests}, {}", counted(rows, "row")), &[]),
    };
    Ok(Outcome {
        name: netlist.name().to_owned(),
        method: Method::Check,
        statement: "It gives the values that the tests in its file expect.".to_owned(),
        claim: None,
        finding,
        caveats: Caveats { warnings, ..Caveats::default() },
        crossings: None,
    })
}

fn place(test: &EmbeddedTest, line: usize) -> String {
    let text = test.text.lines().nth(line - 1).unwrap_or_default();
    let words: Vec<&str> = text.split_whitespace().collect();
    format!("line {line} of {}, {}", test.title, quoted(&words.join(" ")))
}
