//! The mark for one submission.
//!
//! It is judged on one pairing of its pins, which is chosen before any proof. Other pairings are
//! tried only when that fails, and only one kind can make it right: the bits of a number read from
//! the other end, where the submission has not said which end is which.

use std::path::Path;

use super::designs::{Design, Reading};
use super::gates;
use super::key::{Budget, Key};
use super::mark::{Grade, Mark};
use super::pairing::{Order, Pairing, Ports, Rule};
use super::pins::{Group, groups};
use super::role::CONTROL_NAMES;
use crate::error::Result;
use crate::import::Imported;
use crate::netlist::{Builder, GateKind, Netlist};
use crate::text::quoted;

/// The orders of unnamed pins that are tried, if a quick test rules most out, and if each takes a proof.
const MOST_SIEVED: usize = 720;
const MOST_PROVED: usize = 6;

pub(crate) struct Marker<'a> {
    pub key: Key<'a>,
    pub reading: Reading,
    /// The kinds of gate that may be used. With none, any may.
    pub gates: Vec<GateKind>,
    pub budget: Budget,
}

impl Marker<'_> {
    /// `submission` is a file, or a student's folder.
    pub fn mark(&self, submission: &Path) -> Mark {
        let designs = match self.reading.designs(submission) {
            Ok(designs) => designs,
            Err(cause) => return Grade::Unreadable.saying(cause),
        };
        let mark = |design: &Design| {
            let mark =
                self.reading.read(submission, design).map(|it| self.mark_circuit(it, design));
            Mark {
                design: submission.is_dir().then(|| design.file.clone()),
                ..mark.unwrap_or_else(|it| *it)
            }
        };
        of_several(designs.iter().map(|it| (it, mark(it))).collect())
    }

    fn mark_circuit(&self, mut imported: Imported, design: &Design) -> Mark {
        let (warnings, has_gates) = (std::mem::take(&mut imported.warnings), !imported.is_function);
        // Its own `assume` could excuse any fault, and its `assert` is no part of the task.
        let netlist = imported.into_subject().without_properties().into_owned();
        let groups = groups(&netlist);
        let mut mark = self.behaviour(&netlist, &groups).unwrap_or_else(|it| *it);
        if mark.verdict == Grade::Right && !self.gates.is_empty() {
            let breach = match has_gates {
                true => gates::breach(&netlist, &self.gates, design.is_hdl()),
                false => Some(Grade::Undecided.saying(
                    "It behaves as it should, but gives only a function, and no gates to check.",
                )),
            };
            if let Some(Mark { verdict, message, .. }) = breach {
                mark = Mark { verdict, message, ..mark };
            }
        }
        Mark {
            gates: has_gates.then(|| gates::count(&netlist)),
            width: self.key.chosen_width(&netlist, &groups),
            warnings: [warnings, mark.warnings].concat(),
            ..mark
        }
    }

    /// The error is the mark for ports that do not fit.
    fn behaviour(&self, netlist: &Netlist, groups: &[Group]) -> Result<Mark, Box<Mark>> {
        if self.key.finds_ports_itself() {
            let mark = self.key.test(netlist, netlist, self.budget, true).map_err(Mark::from)?;
            return Ok(Mark { ports: Some("name".to_owned()), ..mark });
        }
        let ports = self.key.ports(netlist, groups)?;
        let pairing = Pairing::new(&ports, netlist, Rule::Usual)?;
        let test = |it: Netlist| self.key.test(&it, &ports.wanted, self.budget, true);
        let mut mark =
            pairing.rewired().and_then(test).unwrap_or_else(Mark::from).adding(&pairing.legend());
        if mark.verdict == Grade::Wrong {
            mark = self.second_thoughts(mark, &pairing, &ports, netlist);
        }
        Ok(Mark { ports: Some(pairing.method().to_owned()), ..mark })
    }

    /// What becomes of the `failure` on `pairing`, once the other ways to read the pins are tried.
    fn second_thoughts(
        &self,
        failure: Mark,
        pairing: &Pairing,
        ports: &Ports,
        given: &Netlist,
    ) -> Mark {
        let test = |netlist: Result<Netlist>, budget| {
            netlist.and_then(|it| self.key.test(&it, &ports.wanted, budget, false)).ok()
        };
        let verdict = |netlist| test(netlist, self.budget).map_or(Grade::Wrong, |it| it.verdict);
        let as_it_stands = lowercase_first(&failure.message);
        let reworded = |verdict, opening: String| Mark {
            verdict,
            message: format!("{opening}; as it stands, {as_it_stands}"),
            ..failure.clone()
        };
        let mut is_in_doubt = false;
        for other in pairing.reversals() {
            let is_stated = other.order == Order::Stated;
            let budget = if is_stated { self.budget.first_part() } else { self.budget };
            let Some(mark) = test(other.pairing.rewired(), budget) else { continue };
            let reversed = format!("with its {} bits in the other order", other.sides);
            match (mark.verdict, other.order) {
                (Grade::Right, Order::Open) => {
                    let message = format!("It is right, {reversed}{}.", other.pairing.legend());
                    return Mark { message, ..mark };
                }
                (Grade::Right, Order::Placed) => {
                    return reworded(
                        Grade::Undecided,
                        format!("It is right only {reversed}, so label its pins as the task does"),
                    );
                }
                (Grade::Right, Order::Stated) => {
                    return reworded(Grade::Wrong, format!("It would be right {reversed}"));
                }
                (verdict, _) => is_in_doubt |= verdict == Grade::Undecided && !is_stated,
            }
        }
        let rules = [Rule::Alphabet, Rule::Position].into_iter().filter(|_| !pairing.is_by_name());
        let others = rules.filter_map(|rule| Pairing::new(ports, given, rule).ok());
        let sieve = self.key.sieve(&ports.wanted, given);
        let shuffles = pairing.shuffles(if sieve.is_some() { MOST_SIEVED } else { MOST_PROVED });
        for other in others.filter(|it| !it.is_same_as(pairing)).chain(shuffles) {
            let Ok(netlist) = other.rewired() else { continue };
            if sieve.as_ref().is_none_or(|passes| passes(&netlist))
                && verdict(Ok(netlist)) == Grade::Right
            {
                let opening =
                    format!("It is right only if its pins are matched otherwise{}", other.legend());
                return reworded(Grade::Undecided, opening + ", so label them as the task does");
            }
        }
        let guesses = self.guessed_controls(ports);
        let could_be_other = match guesses[..] {
            [] => false,
            [guess] => CONTROL_NAMES.iter().filter(|&&it| it != guess).any(|name| {
                verdict(pairing.rewired().and_then(|it| with_input_renamed(&it, guess, name)))
                    != Grade::Wrong
            }),
            _ => true,
        };
        // Vectors with no column for a reset leave it idle anyway.
        if could_be_other || pairing.holds_inputs() && !matches!(self.key, Key::Vectors(_)) {
            let opening = "Its control inputs are not those of the task, so label or remove them";
            return reworded(Grade::Undecided, opening.to_owned());
        }
        match is_in_doubt {
            true => reworded(
                Grade::Undecided,
                "It may be right with its bits in the other order".into(),
            ),
            false => failure,
        }
    }

    /// The controls of a counter that were given to pins by their position alone.
    fn guessed_controls<'p>(&self, ports: &'p Ports) -> Vec<&'p str> {
        let is_role = matches!(self.key, Key::Role(..));
        let controls = ports.wanted.inputs().map(|it| it.name.as_str());
        controls.filter(|it| is_role && matches!(*it, "en" | "up" | "load")).collect()
    }
}

fn with_input_renamed(netlist: &Netlist, old: &str, new: &str) -> Result<Netlist> {
    let mut b = Builder::from_netlist(netlist);
    b.ports_mut().iter_mut().filter(|it| it.name == old).for_each(|it| it.name = new.to_owned());
    b.finish()
}

fn lowercase_first(sentence: &str) -> String {
    let mut chars = sentence.chars();
    chars.next().into_iter().flat_map(char::to_lowercase).chain(chars).collect()
}

/// One mark for all the designs in a submission. Handing in several answers must not pay, so those
/// that could be the answer have to agree.
fn of_several(mut marks: Vec<(&Design, Mark)>) -> Mark {
    let is_unread = |mark: &Mark| mark.verdict == Grade::Unreadable;
    let mut prefer = |is_likely: &dyn Fn(&Design, &Mark) -> bool| {
        if marks.iter().any(|it| is_likely(it.0, &it.1)) {
            marks.retain(|it| is_likely(it.0, &it.1));
        }
    };
    prefer(&|design, mark| !(is_unread(mark) && design.could_be_data()));
    // One whose ports do not fit is for something else, unless it is merely unclear how they do.
    prefer(&|_, mark| mark.ports.is_some() || mark.verdict != Grade::Wrong);
    let first = &marks[0].1;
    if marks.iter().all(|it| (it.1.verdict, it.1.width) == (first.verdict, first.width)) {
        return marks.swap_remove(0).1;
    }
    let verdicts =
        marks.iter().map(|(design, it)| format!("{} is {}", design.title(), it.verdict.word()));
    let message = format!(
        "Several circuits could be the answer ({}): hand in just one.",
        verdicts.collect::<Vec<_>>().join(", ")
    );
    let warning =
        |(design, mark): &(&Design, Mark)| format!("{}: {}", quoted(&design.file), mark.message);
    Mark { warnings: marks.iter().map(warning).collect(), ..Grade::Undecided.saying(message) }
}
