//! Judges a mutant with nothing of graysmith's.
//!
//! One set of software monitors watches two simulations. Icarus or GHDL runs the source, which is
//! the truth about what the text means. A simulator of our own runs Yosys's gates, to try what
//! those cannot: any first state, and either value for each `x`. A walk over the same gates finds
//! unsound crossings.

mod bench;
mod cache;
mod machine;
mod monitor;
mod netlist;
mod pins;
mod stimulus;
mod structure;
mod synthesis;

use serde::{Deserialize, Serialize};

use crate::common::Scratch;
use crate::design::{Design, Role};
use crate::mutate::Mutant;
use machine::Machine;
use monitor::Fault;
use netlist::{Net, Netlist};
use stimulus::Plan;

/// A design must pass these two runs to be right.
const SOURCE_RUN: Plan = Plan { steps: 5_000, restarts: false, ..LONG_RESETS };
const LONG_RESETS: Plan = Plan { steps: 50_000, reset_edges: 8, restarts: true, any_state: false };
/// A design that fails only this run leans on a longer reset or on power-up values.
const SHORTEST_RESETS: Plan =
    Plan { steps: 30_000, reset_edges: 1, restarts: true, any_state: true };

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Truth {
    Right,
    /// Right, but not to be proved without a warning, for this reason.
    RightWithWarning(String),
    Wrong(String),
    /// There is no single right answer, for this reason.
    Moot(String),
}

/// The truth about a mutant, or `None` if it does not compile.
pub fn truth(mutant: &Mutant) -> Option<Truth> {
    cache::remembered(mutant, || {
        let design = mutant.design;
        let folder = Scratch::new();
        folder.write(&design.file, &mutant.text);
        let named_low = design.ports.iter().any(|port| port.name.ends_with("_n"));
        let gates = synthesis::synthesise(&folder, design)
            .and_then(|module| Netlist::read(design, &module));
        let subject = Subject { design, folder, gates };
        let truth = subject.truth(named_low)?;
        // A counter's reset has whichever level makes it work.
        if matches!((design.role, &truth), (Role::Counter { .. }, Truth::Wrong(_)))
            && subject.gates_work(!named_low)
            && let Some(Truth::Right | Truth::RightWithWarning(_)) = subject.truth(!named_low)
        {
            return Some(Truth::RightWithWarning("the reset's level contradicts its name".into()));
        }
        Some(truth)
    })
}

struct Subject<'a> {
    design: &'a Design,
    /// Holds the mutant's source.
    folder: Scratch,
    /// Or why there are none.
    gates: Result<Netlist, String>,
}

impl Subject<'_> {
    fn truth(&self, reset_low: bool) -> Option<Truth> {
        let steps = stimulus::run(self.design, self.scaled(SOURCE_RUN));
        let outputs = bench::simulate(&self.folder, self.design, &steps, reset_low);
        // GHDL finds a mismatch of widths only when it first runs the statement.
        let stopped = outputs.len() < steps.len();
        if outputs.is_empty() || stopped && self.gates.is_err() {
            return None;
        }
        let source = monitor::check(self.design, steps.iter().zip(outputs));
        let gates = match &self.gates {
            Ok(gates) => self.truth_of_gates(gates, reset_low),
            Err(reason) => Truth::Moot(format!("it has no plain gates: {reason}")),
        };
        Some(match (source, gates) {
            (Err(Fault::Value(fault) | Fault::Unknown(fault)), Truth::Wrong(_)) => {
                Truth::Wrong(format!("source and gates: {fault}"))
            }
            (_, Truth::Wrong(fault)) => Truth::Wrong(format!("gates alone: {fault}")),
            (Err(Fault::Value(fault) | Fault::Unknown(fault)), _) if self.gates.is_err() => {
                Truth::Wrong(format!("source, with no plain gates: {fault}"))
            }
            (Err(Fault::Value(fault)), _) => Truth::Wrong(format!("source alone: {fault}")),
            (Err(Fault::Unknown(fault)), _) => {
                Truth::Moot(format!("in the source {fault}, but no choice of 0 or 1 fails"))
            }
            _ if stopped => {
                Truth::Moot("the source stops with an error, but its gates work".into())
            }
            (_, gates) => gates,
        })
    }

    fn gates_work(&self, reset_low: bool) -> bool {
        self.gates.as_ref().is_ok_and(|gates| self.run(gates, reset_low, &[], LONG_RESETS).is_ok())
    }

    fn truth_of_gates(&self, gates: &Netlist, reset_low: bool) -> Truth {
        let mut buses = Vec::new();
        let mut has_foreign_reset = false;
        let mut unsound = None;
        if self.design.role.has_two_clocks() {
            match structure::crossings(self.design, gates, reset_low) {
                Ok(crossings) => {
                    buses = crossings.sent.into();
                    has_foreign_reset = crossings.has_foreign_reset;
                }
                Err(fault) => unsound = Some(fault),
            }
        }
        match (self.run(gates, reset_low, &buses, LONG_RESETS), unsound) {
            (Err(Fault::Value(fault) | Fault::Unknown(fault)), _) | (_, Some(fault)) => {
                Truth::Wrong(fault)
            }
            (Err(Fault::EarlyCount), _) => {
                Truth::Moot("dst_count shows a true count that it sampled in reset".into())
            }
            _ if has_foreign_reset => Truth::Moot("the other side resets it asynchronously".into()),
            _ if self.run(gates, reset_low, &buses, SHORTEST_RESETS).is_ok() => Truth::Right,
            _ if matches!(self.design.role, Role::Encoder | Role::Decoder { .. }) => {
                Truth::Wrong("it needs its power-up values".into())
            }
            _ => Truth::RightWithWarning("it needs a longer reset, or its power-up values".into()),
        }
    }

    /// Simulates the gates. Each of `buses` may change in one bit at a time.
    fn run(
        &self,
        gates: &Netlist,
        reset_low: bool,
        buses: &[Vec<Net>],
        plan: Plan,
    ) -> Result<(), Fault> {
        let steps = stimulus::run(self.design, self.scaled(plan));
        let mut machine = Machine::new(gates, !plan.any_state);
        let mut jumped = false;
        let run = steps.iter().map(|step| {
            let sent = |machine: &Machine, bus: &[Net]| {
                bus.iter().fold(0_u64, |word, &net| word << 1 | u64::from(machine.value(net)))
            };
            let before: Vec<_> = buses.iter().map(|bus| sent(&machine, bus)).collect();
            let outputs = machine.step(step, reset_low);
            let mut changes = buses.iter().zip(before).map(|(bus, old)| old ^ sent(&machine, bus));
            jumped |= step.judged && changes.any(|change| change.count_ones() > 1);
            (step, outputs)
        });
        match monitor::check(self.design, run) {
            Ok(()) | Err(Fault::EarlyCount) if jumped => {
                Err(Fault::Value("a bus that crosses changes in several bits at once".into()))
            }
            checked => checked,
        }
    }

    /// A design with one clock or none has far fewer states, and gets a shorter run.
    fn scaled(&self, plan: Plan) -> Plan {
        let divisor = if self.design.role.has_two_clocks() { 1 } else { 3 };
        Plan { steps: plan.steps / divisor, ..plan }
    }
}
