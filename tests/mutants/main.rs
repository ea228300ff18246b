//! Holds the verdicts of `prove` and `check` on mutated designs against an independent oracle.
//!
//! ```sh
//! GRAYSMITH_MUTANTS=all cargo test --test mutants -- --ignored --nocapture
//! ```
//!
//! | Variable | Meaning | Default |
//! |---|---|---|
//! | `GRAYSMITH_MUTANTS` | How many mutants: a number, or `all` | 120, and 4 deep ones |
//! | `GRAYSMITH_MUTANTS_DESIGN` | Only the designs whose file name holds this | All |
//! | `GRAYSMITH_MUTANTS_BINARY` | The graysmith to try, as an absolute path | This build |
//! | `GRAYSMITH_MUTANTS_SEED` | Picks the mutants | 1 |
//! | `GRAYSMITH_MUTANTS_THREADS` | Mutants judged at once | Every core |
//!
//! The report, and the mutants that it lists, go to `target/tmp/mutants/report/`.

#[path = "../common/mod.rs"]
mod common;
mod deep;
mod design;
mod mutate;
mod oracle;
mod report;
mod source;
mod trial;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Mutex;
use std::{env, fs, thread};

use design::Design;
use mutate::Mutant;
use oracle::Truth;
use trial::Trial;

const MUTANTS_IN_SLICE: usize = 120;

#[test]
#[ignore = "needs Yosys, Icarus and GHDL"]
fn no_verdict_on_a_mutant_is_wrong() {
    let mut designs = Design::all();
    let filter: String = setting("_DESIGN").unwrap_or_default();
    designs.retain(|design| design.file.contains(&filter));
    assert!(!designs.is_empty(), "no design's name holds `{filter}`");

    let unmutated: Vec<_> = designs.iter().map(Mutant::unmutated).collect();
    for mutant in &unmutated {
        let truth = oracle::truth(mutant);
        let is_right = matches!(truth, Some(Truth::Right | Truth::RightWithWarning(_)));
        assert!(is_right, "{} is not right to begin with: {truth:?}", mutant.design.file);
    }
    let wanted = match setting::<String>("").as_deref() {
        Some("all") => usize::MAX,
        _ => setting("").unwrap_or(MUTANTS_IN_SLICE),
    };
    let candidates = mutate::candidates(&designs, setting("_SEED").unwrap_or(1));
    let mut trials = run_trials(&unmutated);
    trials.extend(first_that_compile(&candidates, wanted));

    fs::remove_dir_all(output_folder("report")).unwrap();
    let folder = output_folder("report");
    let findings = report::table(&trials) + &report::wrong_verdicts(&trials, &folder);
    let path = folder.join("report.md");
    fs::write(&path, findings.clone() + &report::open_cases(&trials, &folder)).unwrap();
    println!("\n{findings}\nThe whole report is {}", path.display());
    let wrong = trials.iter().filter(|trial| trial.wrong_verdict().is_some()).count();
    assert!(wrong == 0, "{wrong} wrong verdicts");
}

/// The value of `GRAYSMITH_MUTANTS` with this suffix.
fn setting<T: FromStr>(suffix: &str) -> Option<T> {
    let name = format!("GRAYSMITH_MUTANTS{suffix}");
    let text = env::var(&name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} cannot be `{text}`")))
}

fn binary() -> String {
    setting("_BINARY").unwrap_or_else(|| common::BINARY.into())
}

/// A folder under `target/`, made if need be.
fn output_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mutants").join(name);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn first_that_compile<'a>(mut candidates: &'a [Mutant], wanted: usize) -> Vec<Trial<'a>> {
    let mut trials = Vec::new();
    while trials.len() < wanted && !candidates.is_empty() {
        let (batch, rest) = candidates.split_at(candidates.len().min(wanted - trials.len()));
        trials.extend(run_trials(batch));
        candidates = rest;
    }
    trials
}

/// The trials of those mutants that compile, in order.
fn run_trials<'a>(mutants: &'a [Mutant]) -> Vec<Trial<'a>> {
    let binary = binary();
    let threads = setting("_THREADS").unwrap_or_else(|| thread::available_parallelism().unwrap());
    let mut trials: Vec<_> = mutants.iter().map(|_| None).collect();
    let queue = Mutex::new(mutants.iter().zip(&mut trials));
    let take = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..threads.get() {
            scope.spawn(|| {
                while let Some((mutant, trial)) = take() {
                    *trial = Trial::run(mutant, &binary);
                }
            });
        }
    });
    trials.into_iter().flatten().collect()
}
