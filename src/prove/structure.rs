//! The verdict on the clock crossings of a circuit that has no role.

use std::sync::Arc;

use super::Prover;
use super::proof::Limits;
use crate::cdc::{Bus, Rules, Structure};
use crate::error::Result;
use crate::netlist::Netlist;
use crate::spec::{self, BusSubject, Caveats, Finding, Method, Outcome, Verdict};
use crate::text::{counted, quoted};

/// A wider bus may be a counter whose flags take long to search, and which has a method of its own.
const WIDEST_SEARCHED_FIRST: usize = 12;

impl Prover {
    /// Accounts for every crossing, and proves that each synchronised bus changes one bit at a time.
    pub(crate) fn judge_crossings(
        &self,
        netlist: &Netlist,
        rules: &Rules,
        mut caveats: Caveats,
    ) -> Result<Outcome> {
        let (structure, limits) = (Structure::new(netlist, rules)?, self.limits());
        caveats.warnings.extend(spec::general_warnings(netlist));
        let buses: Vec<&Bus> = structure
            .buses
            .iter()
            .filter(|it| it.senders.len() > 1 && structure.is_sound())
            .collect();
        let mut finding = match structure.crossings.len() {
            0 => Finding::holds(": no flip-flop samples another clock's.".to_owned(), &[]),
            _ => {
                let stages = counted(rules.stages, "stage");
                let proved = buses.iter().map(|it| {
                    format!("{} is proved to change one bit at a time.", quoted(&it.name))
                });
                let headline = format!(
                    ": every crossing is accounted for, and each synchroniser has {stages} or more."
                );
                Finding::holds(headline, &proved.collect::<Vec<_>>())
            }
        };
        for (done, bus) in buses.iter().enumerate() {
            // One bus that is hard to prove must leave time to refute another.
            let limits = limits.share((buses.len() - done) as u32);
            let found = self.judge_bus(netlist, bus, limits, &mut caveats)?;
            let name = quoted(&bus.name);
            match found.verdict {
                Verdict::Proved => {}
                Verdict::Refuted => {
                    finding = Finding { headline: ": a crossing is unsound.".to_owned(), ..found };
                    break;
                }
                Verdict::Undecided => {
                    let headline = format!(
                        ": it is open whether {name} changes one bit at a time{}",
                        found.headline
                    );
                    finding = Finding { headline, ..found };
                }
            }
        }
        let (name, statement) = (netlist.name().to_owned(), spec::CROSSINGS_STATEMENT.to_owned());
        let (method, claim) = (Method::Check, None);
        Ok(Outcome { name, method, statement, claim, finding, caveats, crossings: None }
            .with_structure(&structure)
            .trusting(&structure))
    }

    fn judge_bus(
        &self,
        netlist: &Netlist,
        bus: &Bus,
        limits: Limits,
        caveats: &mut Caveats,
    ) -> Result<Finding> {
        let subject = BusSubject::new(netlist, bus)?;
        let claim = Arc::new(subject.claim()?);
        caveats.add(subject.caveats.clone());
        caveats.add(Caveats {
            assumptions: claim.assumptions.iter().map(|it| it.text.clone()).collect(),
            ..Caveats::default()
        });
        if bus.senders.len() > WIDEST_SEARCHED_FIRST
            && let Some(counter) = subject.as_counter()
            && let Ok(outcome) =
                counter.judge(Method::Proof, None, |claim, _| self.decide(claim, limits.share(2)))
            && outcome.verdict_if(true) == Verdict::Proved
        {
            return Ok(outcome.finding);
        }
        let finding = self.decide(&claim, limits)?;
        if finding.verdict != Verdict::Refuted {
            return Ok(finding);
        }
        let Some((claim, warning)) = subject.lenient_claim()? else { return Ok(finding) };
        let finding = self.decide(&Arc::new(claim), limits)?;
        caveats.warnings.extend((finding.verdict == Verdict::Proved).then_some(warning));
        Ok(finding)
    }
}
