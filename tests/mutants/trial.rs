//! Puts a mutant to graysmith, and holds its verdicts against the oracle's.

use crate::common::{Ran, Scratch};
use crate::mutate::{Kind, Mutant};
use crate::oracle::{self, Truth};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Right,
    Wrong,
    Refused,
    Undecided,
    Crashed,
}

impl Verdict {
    pub fn of(ran: &Ran) -> Self {
        match ran.status {
            Some(0) => Self::Right,
            Some(1) => Self::Wrong,
            Some(2) => Self::Refused,
            Some(3) => Self::Undecided,
            _ => Self::Crashed,
        }
    }
}

pub struct Trial<'a> {
    pub mutant: &'a Mutant<'a>,
    pub truth: Truth,
    pub prove: Ran,
    pub check: Ran,
}

impl<'a> Trial<'a> {
    /// `None` if the mutant does not compile.
    pub fn run(mutant: &'a Mutant, binary: &str) -> Option<Self> {
        let truth = oracle::truth(mutant)?;
        let design = mutant.design;
        let folder = Scratch::new();
        folder.write(&design.file, &mutant.text);
        let subject =
            format!("{} --top {} {} --threads 1", design.file, design.top, design.options);
        let transfers = if design.role.has_two_clocks() { "--transfers 20000" } else { "" };
        let prove = folder.tool(binary, &format!("prove {subject}"));
        let check = folder.tool(binary, &format!("check {subject} {transfers}"));
        Some(Self { mutant, truth, prove, check })
    }

    fn verdicts(&self) -> [Verdict; 2] {
        [Verdict::of(&self.prove), Verdict::of(&self.check)]
    }

    /// Whether either command gave this verdict.
    pub fn got(&self, verdict: Verdict) -> bool {
        self.verdicts().contains(&verdict)
    }

    /// `check` only samples, so it may pass what `prove` refutes.
    pub fn is_missed_by_check(&self) -> bool {
        matches!(self.truth, Truth::Wrong(_)) && self.verdicts() == [Verdict::Wrong, Verdict::Right]
    }

    /// What graysmith got wrong, if anything.
    pub fn wrong_verdict(&self) -> Option<&'static str> {
        use Verdict::{Right, Wrong};
        let warned = self.prove.stdout.lines().any(|line| line.starts_with("warning:"));
        let is_unmutated = self.mutant.kind == Kind::Unmutated;
        Some(match (&self.truth, self.verdicts()) {
            _ if self.got(Verdict::Crashed) => "crashed",
            (Truth::Wrong(_), [Right, _]) => "proved a wrong design",
            (Truth::Wrong(_), [prove, Right]) if prove != Wrong => "passed a wrong design",
            (Truth::Right | Truth::RightWithWarning(_), [Wrong, _]) => "refuted a right design",
            (Truth::Right | Truth::RightWithWarning(_), [_, Wrong]) => "failed a right design",
            (Truth::RightWithWarning(_), [Right, _]) if !warned => "proved with no warning",
            (_, [Right, Wrong]) => "failed what it proved",
            (_, verdicts) if is_unmutated && verdicts != [Right; 2] => {
                "gave no verdict on a design"
            }
            _ => return None,
        })
    }
}
