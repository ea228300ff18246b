//! Writes up the trials in Markdown, and saves the mutants that someone may want to look at.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::common::Ran;
use crate::oracle::Truth;
use crate::source::Language;
use crate::trial::{Trial, Verdict};

type Filter = fn(&Trial) -> bool;

/// Right, wrong and moot are the oracle's findings, and add up. The rest are about graysmith.
const COLUMNS: [(&str, Filter); 8] = [
    ("Mutants", |_| true),
    ("Right", is_right),
    ("Wrong", |trial| matches!(trial.truth, Truth::Wrong(_))),
    ("Moot", is_moot),
    ("Refused", |trial| trial.got(Verdict::Refused)),
    ("Undecided", |trial| trial.got(Verdict::Undecided)),
    ("Missed by `check`", |trial| trial.is_missed_by_check()),
    ("Wrong verdicts", |trial| trial.wrong_verdict().is_some()),
];

fn is_right(trial: &Trial) -> bool {
    matches!(trial.truth, Truth::Right | Truth::RightWithWarning(_))
}

fn is_moot(trial: &Trial) -> bool {
    matches!(trial.truth, Truth::Moot(_))
}

/// A row for each kind and language. The total leaves out the unmutated designs.
pub fn table(trials: &[Trial]) -> String {
    let mut groups: BTreeMap<_, Vec<&Trial>> = BTreeMap::new();
    for trial in trials {
        groups.entry((trial.mutant.kind, trial.mutant.design.language)).or_default().push(trial);
    }
    let row = |kind: &str, language: &str, trials: &[&Trial]| {
        let counts = COLUMNS.map(|(_, counts)| trials.iter().filter(|trial| counts(trial)).count());
        format!("| {kind} | {language} | {} |\n", counts.map(|count| count.to_string()).join(" | "))
    };
    let headings = COLUMNS.map(|(heading, _)| heading).join(" | ");
    let mut table = format!("| Kind | Language | {headings} |\n|---|---|");
    table += &format!("{}\n", "--:|".repeat(COLUMNS.len()));
    for ((kind, language), trials) in &groups {
        let language = if *language == Language::Vhdl { "VHDL" } else { "Verilog" };
        table += &row(&format!("{kind:?}"), language, trials);
    }
    let mutated = trials.iter().filter(|trial| trial.mutant.text != trial.mutant.design.text);
    table + &row("All mutants", "Both", &mutated.collect::<Vec<_>>())
}

/// Lists the wrong verdicts, and saves their sources in `folder`.
pub fn wrong_verdicts(trials: &[Trial], folder: &Path) -> String {
    list("Wrong verdicts", trials, |trial| trial.wrong_verdict().is_some(), folder)
}

/// Lists the trials with no verdict to compare, and saves their sources in `folder`.
pub fn open_cases(trials: &[Trial], folder: &Path) -> String {
    let sections: [(&str, Filter); 4] = [
        ("Moot", is_moot),
        ("Right, but refused", |trial| is_right(trial) && trial.got(Verdict::Refused)),
        ("Undecided", |trial| trial.got(Verdict::Undecided)),
        ("Missed by `check`", |trial| trial.is_missed_by_check()),
    ];
    sections.map(|(title, belongs)| list(title, trials, belongs, folder)).concat()
}

fn list(title: &str, trials: &[Trial], belongs: Filter, folder: &Path) -> String {
    let mut entries = Vec::new();
    for (number, trial) in trials.iter().enumerate().filter(|(_, trial)| belongs(trial)) {
        let mutant = trial.mutant;
        let file = format!("{number}-{}", mutant.design.file);
        fs::write(folder.join(&file), &mutant.text).unwrap();
        let complaint = trial.wrong_verdict().map(|what| format!(": {what}")).unwrap_or_default();
        let mut entry =
            format!("- `{file} {}`, {:?}{complaint}\n", mutant.design.options, mutant.kind);
        for change in mutant.difference() {
            entry += &format!("  - line {change}\n");
        }
        entry += &format!("  - oracle: {:?}\n", trial.truth);
        entry += &format!("  - prove: {}\n", summary(&trial.prove));
        entry += &format!("  - check: {}\n", summary(&trial.check));
        entries.push((&mutant.design.file, entry));
    }
    if entries.is_empty() {
        return String::new();
    }
    entries.sort();
    format!("\n## {title}\n\n{}", entries.into_iter().map(|(_, entry)| entry).collect::<String>())
}

/// The first two lines of a verdict, or the error.
fn summary(ran: &Ran) -> String {
    let error =
        ran.stderr.lines().filter(|line| line.starts_with("error") || line.contains("panic"));
    ran.stdout.lines().chain(error).take(2).map(str::trim).collect::<Vec<_>>().join(" ")
}
