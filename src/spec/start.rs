//! Where a circuit with no role starts: which inputs reset it, and how long they are held.
//!
//! As with [terms](super::terms), the strictest start is tried first. What the circuit needs
//! beyond that becomes a warning.

use std::sync::Arc;

use super::model::Model;
use super::reset::{LONGEST_RESET, Restored, allowed_edges};
use super::roles::{is_named_as_negated, is_named_like_a_reset};
use super::warnings::register_names;
use super::{Arithmetic, Claim, Finding, Verdict};
use crate::error::Result;
use crate::netlist::{Control, Gate, GateKind, Net, Netlist};
use crate::text::{counted, listed, quoted};

/// What gives a verdict on a claim.
pub(crate) type Test<'a> = &'a dyn Fn(&Arc<Claim>) -> Result<Finding>;

/// With no resets, it is power-up.
#[derive(Clone, Default)]
pub(super) struct Start {
    /// Each input, and the level at which it resets.
    pub resets: Vec<(String, bool)>,
    /// Of every clock, in turn.
    pub edges: usize,
}

/// A finding, with the claim that it is on.
pub(super) struct Attempt {
    pub claim: Arc<Claim>,
    pub finding: Finding,
    pub warnings: Vec<String>,
}

/// Where a model is in its resets.
pub(super) struct Phases {
    pub is_after_first_reset: Net,
    /// That, and no reset acts.
    pub runs: Net,
    /// For each number of edges from 1, whether the reset has had them.
    pub has_lasted: Vec<Net>,
}

impl Phases {
    pub fn with_no_reset(always: Net) -> Self {
        Self { is_after_first_reset: always, runs: always, has_lasted: Vec::new() }
    }
}

impl Attempt {
    pub fn new(claim: Claim, test: Test) -> Result<Self> {
        let claim = Arc::new(claim);
        Ok(Self { finding: test(&claim)?, claim, warnings: Vec::new() })
    }

    pub fn is(&self, verdict: Verdict) -> bool {
        self.finding.verdict == verdict
    }

    fn fault(&self) -> Option<&str> {
        self.finding.counterexample.as_ref().map(|it| &*it.fault)
    }
}

/// Tries `circuits` from the strictest start that they can meet. They have the same inputs, and
/// the first that has a reset says what it is.
pub(super) fn settle(
    circuits: &[&Netlist],
    attempt: impl Fn(&Start) -> Result<Attempt>,
) -> Result<Attempt> {
    let is_preset = circuits.iter().all(|it| it.power_up_state().all(|bit| bit.is_some()));
    let resets = circuits.iter().map(|it| evident_resets(it)).find(|it| !it.is_empty());
    let Some(resets) = resets else { return attempt(&Start::default()) };
    let from = |edges| Start { resets: resets.clone(), edges };
    let mut warnings = Vec::new();
    if is_preset {
        let unreset = attempt(&Start::default())?;
        if unreset.is(Verdict::Proved) {
            return Ok(unreset);
        }
        warnings.extend(unreset.fault().map(|it| format!("from power-up with no reset, {it}")));
    }

    let mut best = attempt(&from(1))?;
    let longest = circuits.iter().map(|it| from(1).edges_that_help(it)).max().unwrap_or(1);
    let longest =
        circuits.iter().fold(longest, |most, it| allowed_edges(it, &from(1).controls(it), most));
    if !best.is(Verdict::Proved) && longest > 1 {
        let (mut edges, lenient) = (longest, attempt(&from(longest))?);
        // The same fault is easier to follow without a long reset before it.
        if lenient.fault() != best.fault() || lenient.is(Verdict::Proved) {
            best = lenient;
        }
        let mut too_few = 1;
        while best.is(Verdict::Proved) && too_few + 1 < edges {
            let middle = too_few.midpoint(edges);
            match attempt(&from(middle))? {
                shorter if shorter.is(Verdict::Proved) => (best, edges) = (shorter, middle),
                _ => too_few = middle,
            }
        }
        warnings.extend(
            best.is(Verdict::Proved).then(|| format!("it needs reset held for {edges} edges")),
        );
    }
    if best.is(Verdict::Proved) {
        best.warnings.extend(warnings);
    }
    for (name, level) in resets.iter().filter(|it| it.1 == is_named_as_negated(&it.0)) {
        best.warnings.push(format!(
            "against its name, the reset {} is taken as active {}, since that decides more flip-flops",
            quoted(name),
            if *level { "high" } else { "low" }
        ));
    }
    Ok(best)
}

impl Start {
    pub fn controls(&self, netlist: &Netlist) -> Vec<Control> {
        let control = |(name, level): &(String, bool)| Control {
            net: netlist.input(name).expect("the circuits have the same inputs").nets[0],
            level: *level,
        };
        self.resets.iter().map(control).collect()
    }

    /// The edges after which a longer reset decides no more.
    fn edges_that_help(&self, netlist: &Netlist) -> usize {
        Restored::by(netlist, &self.controls(netlist), LONGEST_RESET).edges
    }

    /// The edges of this start after which it flushes no more unknown first values out. With the
    /// inputs held, nothing else is unknown.
    pub fn edges_that_flush(&self, netlist: &Netlist) -> usize {
        let with_inputs_at = |level| {
            let others = netlist.input_nets().map(|net| Control { net, level });
            let held: Vec<Control> = self.controls(netlist).into_iter().chain(others).collect();
            let mut state: Vec<_> = netlist.flip_flops().map(|(_, cell)| cell.power_up).collect();
            let step = |_| {
                state = Restored::from_state(netlist, &held, state.clone(), 1).after_one_edge;
                state.iter().flatten().count()
            };
            let known: Vec<usize> = (0..self.edges).map(step).collect();
            known.iter().rposition(|it| Some(it) != known.last()).map_or(1, |at| at + 2)
        };
        with_inputs_at(false).max(with_inputs_at(true))
    }

    /// The flip-flops with no power-up value whose first value may outlast this start: in
    /// themselves, or in one that has a power-up value but no reset.
    pub fn open_flip_flops(&self, netlist: &Netlist) -> Vec<Net> {
        let decided = match self.edges == 0 {
            true => vec![None; netlist.flip_flops().count()],
            false => Restored::by(netlist, &self.controls(netlist), self.edges).in_the_end,
        };
        let all = || netlist.flip_flops().zip(&decided);
        let heirs = all().filter(|((_, cell), it)| it.is_none() && cell.power_up.is_some());
        let is_passed_on = netlist.cone(heirs.map(|it| it.0.0).filter(|_| self.edges > 0));
        let open = all().filter(|((net, cell), it)| {
            cell.power_up.is_none() && (it.is_none() || is_passed_on[net.index()])
        });
        open.map(|it| it.0.0).collect()
    }

    /// What may be behind a fault of `netlist` that shows at `roots`.
    pub fn suspicion(
        &self,
        netlist: &Netlist,
        roots: impl IntoIterator<Item = Net>,
    ) -> Option<String> {
        let (mut open, matters) = (self.open_flip_flops(netlist), netlist.cone(roots));
        open.retain(|net| matters[net.index()]);
        let names = register_names(netlist, &open);
        let hint = if self.resets.is_empty() { ": a reset is known by its name" } else { "" };
        (!open.is_empty())
            .then(|| format!("there is no reset and no power-up value for {names}{hint}"))
    }

    /// How a claim opens.
    pub fn origin(&self) -> &'static str {
        if self.resets.is_empty() { "From power-up" } else { "From reset" }
    }

    /// Keeps the resets active from power-up, until each of `ticks` has been high `edges` times in
    /// turn. If `is_always_as_long`, a later reset lasts that long too.
    pub fn hold(&self, model: &mut Model, ticks: &[Net], is_always_as_long: bool) -> Phases {
        let always = model.b.constant(true);
        let mut phases = Phases::with_no_reset(always);
        for reset in self.controls(&model.subject.clone()) {
            let acts = model.b.active(reset);
            let goes_on = if is_always_as_long { acts } else { always };
            phases.has_lasted = count_rounds(model, ticks, self.edges, goes_on);
            let is_long_enough = phases.has_lasted[self.edges - 1];
            let stopped = model.b.not(goes_on);
            let was_idle = model.delayed("model reset was idle", &[stopped])[0];
            let is_free = model.b.or(was_idle, is_long_enough);
            let is_held = model.b.not(is_free);
            let is_held = model.steady(is_held);
            let request = Control { net: model.intercept(reset.net), ..reset };
            let kind = if reset.level { GateKind::Or } else { GateKind::Nor };
            let request = model.b.active(request);
            model.replace(reset.net, Gate::new(kind, &[request, is_held]));

            let was_free = model.b.wire("model has started");
            phases.is_after_first_reset = model.b.or(was_free, is_free);
            model.register(&[was_free], &[phases.is_after_first_reset]);
            phases.runs = model.b.without(&phases.runs, &acts);
        }
        if !self.resets.is_empty() {
            let [high, low] = [(true, "high"), (false, "low")].map(|(level, word)| {
                let names: Vec<_> =
                    self.resets.iter().filter(|it| it.1 == level).map(|it| &it.0).collect();
                (!names.is_empty()).then(|| format!("{} {word}", listed(&names, " and ")))
            });
            let levels = high.into_iter().chain(low).collect::<Vec<_>>().join(" and ");
            let (edges, each) = (
                counted(self.edges, "cycle"),
                if ticks.len() > 1 { " of every clock" } else { "" },
            );
            let later = if is_always_as_long { "lasts as long" } else { "may be of any length" };
            model.state(format!(
                "It is reset first, with {levels} for {edges}{each}. A later reset {later}."
            ));
        }
        model.state(match self.resets.is_empty() {
            true => "It starts from its power-up values, and a bit that has none as either.",
            false => "Before that it has its power-up values, and a bit that has none is either.",
        });
        phases
    }
}

/// For each number up to `rounds`, a flip-flop that is high once each of `ticks` has been, that many
/// times over, while `goes_on`.
fn count_rounds(model: &mut Model, ticks: &[Net], rounds: usize, goes_on: Net) -> Vec<Net> {
    let (seen, done) =
        (model.b.wire_bus("model ticked", ticks.len()), model.b.wire_bus("model rounds", rounds));
    let b = &mut model.b;
    let so_far: Vec<Net> = seen.iter().zip(ticks).map(|(&seen, &tick)| b.or(seen, tick)).collect();
    let is_round = b.all(so_far.clone());
    let keeps = b.without(&goes_on, &is_round);
    let still_seen: Vec<Net> = so_far.iter().map(|&it| b.and(it, keeps)).collect();
    let one_more = [&[b.constant(true)], &done[..rounds - 1]].concat();
    let counted = b.select(&is_round, &done, &one_more);
    let counted: Vec<Net> = counted.iter().map(|&it| b.and(it, goes_on)).collect();
    model.register(&seen, &still_seen);
    model.register(&done, &counted);
    done
}

/// `input` at the level at which it decides more flip-flops, beside `others`. Where both levels
/// decide as many, and some, its name tells.
fn stronger_level(netlist: &Netlist, others: &[Control], input: Net) -> Option<Control> {
    let [neither, low, high] = [None, Some(false), Some(true)].map(|level| {
        let resets = [others, level.map(|level| Control { net: input, level }).as_slice()].concat();
        Restored::by(netlist, &resets, LONGEST_RESET).in_the_end.iter().flatten().count()
    });
    let level = if low == high { !is_named_as_negated(&netlist.label(input)) } else { high > low };
    let control = Control { net: input, level };
    (low.max(high) > neither && allowed_edges(netlist, &[control], 1) == 1).then_some(control)
}

/// The inputs that are named like a reset or drive an asynchronous one, and that act as one. A
/// clear counts only if nothing else does. None is guessed from what it does alone: holding a mere
/// data input at first would hide faults.
pub(crate) fn evident_resets(netlist: &Netlist) -> Vec<(String, bool)> {
    let pins =
        netlist.flip_flops().flat_map(|(_, cell)| cell.async_resets()).map(|it| it.control.net);
    let on_pins = netlist.leaves(pins);
    let candidates = netlist.inputs().filter(|port| {
        port.width() == 1 && (is_named_like_a_reset(&port.name) || on_pins.contains(&port.nets[0]))
    });
    let rank = |name: &str| {
        let is_clear = ["clr", "clear"].iter().any(|it| name.to_lowercase().contains(it));
        (!is_named_like_a_reset(name), is_clear)
    };
    let mut candidates: Vec<_> = candidates.collect();
    candidates.sort_by_key(|port| rank(&port.name));
    let (mut resets, mut controls) = (Vec::new(), Vec::new());
    for alike in candidates.chunk_by(|a, b| rank(&a.name) == rank(&b.name)) {
        for port in alike {
            if let Some(control) = stronger_level(netlist, &controls, port.nets[0]) {
                resets.push((port.name.clone(), control.level));
                controls.push(control);
            }
        }
        if !resets.is_empty() {
            break;
        }
    }
    resets
}
