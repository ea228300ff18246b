//! The `always` blocks that a simulator runs otherwise than the circuit which they stand for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Module, Node};
use crate::import::hdl::sensitivity::{self, Part};
use crate::text::quoted;

pub(super) const LOAD: &str = "this asynchronous load is read as following its value for as long as \
    it acts, as hardware does, while a simulator loads only at an edge";

/// The use of a variable by a statement.
#[derive(Clone, Copy)]
struct Use<'a> {
    identifier: Node<'a>,
    access: Access,
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    Blocking,
    NonBlocking,
}

/// What a module declares, by name.
struct Scope<'a> {
    signals: FxHashMap<&'a str, Node<'a>>,
    subroutines: FxHashMap<&'a str, Node<'a>>,
}

/// Each mismatch, after the place of its block.
pub(super) fn mismatches<'a>(module: &'a Module) -> Vec<(&'a str, String)> {
    let scope = Scope::of(module.root());
    let (mut found, mut clocked) = (Vec::new(), Vec::new());
    for process in module.processes() {
        let uses = scope.uses(process);
        if edges(process).next().is_some() {
            clocked.push((process, uses));
        } else {
            let problems = [scope.unlisted(process, &uses), stale_reads(&uses)];
            found.extend(problems.into_iter().flatten().map(|it| (process.place(), it)));
        }
    }
    for assignment in module.root().all().filter(|it| it.kind() == "ASSIGN") {
        found.extend(scope.unlisted_by_calls(assignment).map(|it| (assignment.place(), it)));
    }
    found.extend(races(&clocked));
    found.extend(scope.initial_reads(module.root()));
    found
}

pub(super) fn at<'a>(module: &'a Module, place: &str) -> Option<Node<'a>> {
    module.processes().find(|process| process.place() == place)
}

/// Why a block that loads a signal with no clock edge is refused, if it is.
pub(super) fn judge_load(process: Node) -> Result<(), String> {
    let condition =
        process.all().find(|it| it.kind() == "CASE").and_then(|it| it.children().next());
    if let Some((signal, level)) = condition.and_then(tested_level)
        && let Some((_, rises)) = edges(process).find(|(it, _)| it.spelling() == signal.spelling())
        && rises != level
    {
        let (edge, state) = if rises { ("posedge", "low") } else { ("negedge", "high") };
        return Err(format!(
            "the asynchronous reset {} is tested at the wrong level: the block wakes on its \
             {edge}, but resets while it is {state}",
            quoted(signal.name())
        ));
    }
    Ok(())
}

/// The signal that a condition tests, and the level at which the condition holds.
fn tested_level(mut condition: Node) -> Option<(Node, bool)> {
    let mut level = true;
    loop {
        let operands: Vec<Node> = condition.children().collect();
        condition = match (condition.kind(), &operands[..]) {
            ("IDENTIFIER", _) => return Some((condition, level)),
            ("REDUCE_BOOL" | "REDUCE_OR", &[operand]) => operand,
            ("LOGIC_NOT" | "BIT_NOT", &[operand]) => {
                level = !level;
                operand
            }
            (kind @ ("EQ" | "EQX" | "NE" | "NEX"), &[left, right]) => {
                let (signal, value) =
                    left.number().map(|it| (right, it)).or(right.number().map(|it| (left, it)))?;
                level ^= (value == 0) == kind.starts_with("EQ");
                signal
            }
            _ => return None,
        };
    }
}

/// Each signal whose edge wakes the block, and whether that edge rises.
fn edges(process: Node<'_>) -> impl Iterator<Item = (Node<'_>, bool)> {
    let edges = process.children().filter(|it| matches!(it.kind(), "POSEDGE" | "NEGEDGE"));
    edges.filter_map(|edge| Some((edge.children().next()?, edge.kind() == "POSEDGE")))
}

/// What a node's first range selects or declares.
fn part(node: Node) -> Part {
    let Some(range) = node.children().next() else { return Part::Whole };
    let bounds = range.children().map(Node::number).collect::<Option<Vec<u32>>>();
    match bounds.as_deref().filter(|_| range.kind() == "RANGE" && node.kind() != "MEMORY") {
        Some(&[index]) => Part::Bits(index..=index),
        Some(&[left, right]) => Part::Bits(left.min(right)..=left.max(right)),
        _ => Part::Other,
    }
}

impl<'a> Scope<'a> {
    fn of(module: Node<'a>) -> Self {
        let mut scope = Self { signals: Default::default(), subroutines: Default::default() };
        let mut pending = vec![module];
        while let Some(node) = pending.pop() {
            match node.kind() {
                "WIRE" | "MEMORY" => _ = scope.signals.insert(node.name(), node),
                "FUNCTION" | "TASK" => _ = scope.subroutines.insert(node.name(), node),
                "MODULE" | "GENBLOCK" | "GENIF" | "GENFOR" | "GENCASE" | "COND" => {
                    pending.extend(node.children())
                }
                _ => {}
            }
        }
        scope
    }

    /// The uses of signals by a block and by what it calls, in the order in which they happen.
    fn uses(&self, process: Node<'a>) -> Vec<Use<'a>> {
        let locals: FxHashSet<&str> =
            process.all().filter(|it| it.kind() == "WIRE").map(Node::name).collect();
        let (mut uses, mut called) = (Vec::new(), FxHashSet::default());
        let body = process.children().filter(|it| it.kind() == "BLOCK");
        let mut pending: Vec<(Node, Access)> = body.map(|it| (it, Access::Read)).collect();
        while let Some((node, access)) = pending.pop() {
            let mut next: Vec<(Node, Access)> =
                node.children().map(|it| (it, Access::Read)).collect();
            match (node.kind(), &mut next[..]) {
                ("IDENTIFIER", _) if self.signals.contains_key(node.name()) => {
                    uses.push(Use { identifier: node, access })
                }
                (kind @ ("ASSIGN_EQ" | "ASSIGN_LE"), [target, value]) => {
                    target.1 =
                        if kind == "ASSIGN_EQ" { Access::Blocking } else { Access::NonBlocking };
                    std::mem::swap(target, value);
                }
                ("CONCAT", parts) => parts.iter_mut().for_each(|part| part.1 = access),
                (kind @ ("FCALL" | "TCALL"), arguments) => {
                    match self.subroutines.get(node.name()) {
                        Some(&callee) => {
                            let ports =
                                callee.children().filter(|it| it.kind() == "WIRE" && it.is_port());
                            for (argument, _) in
                                arguments.iter_mut().zip(ports).filter(|(_, it)| it.is_output())
                            {
                                argument.1 = Access::Blocking;
                            }
                            if called.insert(node.name()) {
                                uses.extend(self.outer_uses(callee));
                            }
                        }
                        // Printing a signal, or asking for its size, builds nothing.
                        None if kind == "TCALL" || matches!(node.name(), "$bits" | "$size") => {
                            next.clear()
                        }
                        None => {}
                    }
                }
                _ => {}
            }
            pending.extend(next.into_iter().rev());
        }
        uses.retain(|it| !locals.contains(it.identifier.name()));
        uses
    }

    /// The module's signals that a function or a task names by itself.
    fn outer_uses(&self, callee: Node<'a>) -> Vec<Use<'a>> {
        let named = |kind| callee.all().filter(move |it| it.kind() == kind);
        let locals: FxHashSet<&str> = named("WIRE").map(Node::name).collect();
        let targets =
            |kind| named(kind).filter_map(|it| it.children().next()).map(Node::name).collect();
        let [blocking, deferred]: [FxHashSet<&str>; 2] = ["ASSIGN_EQ", "ASSIGN_LE"].map(targets);
        let outer = named("IDENTIFIER")
            .filter(|it| self.signals.contains_key(it.name()) && !locals.contains(it.name()));
        let access = |name| match (blocking.contains(name), deferred.contains(name)) {
            (true, _) => Access::Blocking,
            (_, true) => Access::NonBlocking,
            _ => Access::Read,
        };
        outer.map(|identifier| Use { identifier, access: access(identifier.name()) }).collect()
    }

    fn unlisted(&self, process: Node<'a>, uses: &[Use<'a>]) -> Option<String> {
        let events = process.children().filter(|it| it.kind() == "EDGE");
        let mut list: Vec<Node> =
            events.flat_map(Node::all).filter(|it| it.kind() == "IDENTIFIER").collect();
        // `@*` lists what the block names, and not what its functions read by themselves.
        let is_implicit = list.is_empty();
        if is_implicit && (self.subroutines.is_empty() || process.has_attribute("always_comb")) {
            return None;
        } else if is_implicit {
            list.extend(process.all().filter(|it| it.kind() == "IDENTIFIER"));
        }
        let own: FxHashSet<&str> = names(uses, Access::Blocking).collect();
        let reads = uses
            .iter()
            .filter(|it| it.access == Access::Read && !own.contains(it.identifier.name()));
        sensitivity::warning(reads.filter_map(|read| self.gap(&list, read)).collect())
    }

    /// An `assign` wakes for what it names, and not for what its functions read by themselves.
    fn unlisted_by_calls(&self, assignment: Node<'a>) -> Option<String> {
        let named: Vec<Node> = assignment.all().filter(|it| it.kind() == "IDENTIFIER").collect();
        let (mut pending, mut called) = (vec![assignment], FxHashSet::default());
        let mut gaps = Vec::new();
        while let Some(caller) = pending.pop() {
            let calls = caller.all().filter(|it| it.kind() == "FCALL" && called.insert(it.name()));
            for &callee in calls.filter_map(|it| self.subroutines.get(it.name())) {
                pending.push(callee);
                for read in self.outer_uses(callee).iter().filter(|it| it.access == Access::Read) {
                    gaps.extend(self.gap(&named, read));
                }
            }
        }
        sensitivity::warning(gaps)
    }

    fn gap(&self, list: &[Node], read: &Use) -> Option<String> {
        let name = read.identifier.name();
        let entries: Vec<Part> =
            list.iter().filter(|it| it.name() == name).map(|&it| part(it)).collect();
        sensitivity::gap(name, &entries, part(read.identifier), part(self.signals[name]))
    }

    /// Yosys takes `initial y = a` for `assign y = a`.
    fn initial_reads(&self, module: Node<'a>) -> Option<(&'a str, String)> {
        let claims = |block: &Node| block.all().any(|it| matches!(it.kind(), "ASSERT" | "ASSUME"));
        let blocks = module.all().filter(|it| it.kind() == "INITIAL" && !claims(it));
        let uses: Vec<Use> = blocks.flat_map(|block| self.uses(block)).collect();
        let set: FxHashSet<&str> =
            names(&uses, Access::Blocking).chain(names(&uses, Access::NonBlocking)).collect();
        let read = uses.iter().map(|it| it.identifier).find(|it| !set.contains(it.name()))?;
        let message = format!(
            "an initial value depends on {}, which a simulator reads once and synthesis may follow",
            quoted(read.name())
        );
        Some((read.place(), message))
    }
}

fn names<'a>(uses: &[Use<'a>], access: Access) -> impl Iterator<Item = &'a str> {
    uses.iter().filter(move |it| it.access == access).map(|it| it.identifier.name())
}

/// The variables that a block reads before it has assigned any part of them with `=`.
fn early_reads<'a>(uses: &[Use<'a>]) -> Vec<Node<'a>> {
    let mut assigned = FxHashSet::default();
    let is_early = |it: &&Use<'a>| {
        assigned.extend((it.access == Access::Blocking).then_some(it.identifier.name()));
        it.access == Access::Read && !assigned.contains(it.identifier.name())
    };
    uses.iter().filter(is_early).map(|it| it.identifier).collect()
}

/// A block does not wake for its own `=`, so what it reads before that is from its last run.
fn stale_reads(uses: &[Use]) -> Option<String> {
    let assigned: FxHashSet<&str> = names(uses, Access::Blocking).collect();
    let stale = early_reads(uses)
        .into_iter()
        .find(|&it| matches!(part(it), Part::Whole) && assigned.contains(it.name()))?;
    Some(format!(
        "{} is read before the block assigns it, which its sensitivity cannot make up for: the \
         new value is taken, as in synthesis, and a simulator takes the old one",
        quoted(stale.name())
    ))
}

/// The variables that one block assigns with `=` and another reads at the same edge.
fn races<'a>(clocked: &[(Node<'a>, Vec<Use<'a>>)]) -> Vec<(&'a str, String)> {
    let mut writers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (place, (_, uses)) in clocked.iter().enumerate() {
        let assigned: FxHashSet<&str> = names(uses, Access::Blocking).collect();
        assigned.into_iter().for_each(|name| writers.entry(name).or_default().push(place));
    }
    let share_edge = |a, b| {
        edges(a)
            .any(|(x, up)| edges(b).any(|(y, rises)| up == rises && x.spelling() == y.spelling()))
    };
    let mut found = Vec::new();
    for (place, (reader, uses)) in clocked.iter().enumerate() {
        for name in early_reads(uses).into_iter().map(Node::name) {
            let rivals = writers.get(name).into_iter().flatten().filter(|&&it| it != place);
            if let Some(writer) =
                rivals.map(|&it| clocked[it].0).find(|&it| share_edge(it, *reader))
            {
                let message = format!(
                    "{} is assigned with `=` here and read by another block at the same edge, \
                     which is a race in a simulator: it is read as if assigned with `<=`",
                    quoted(name)
                );
                found.push((writer.place(), message));
            }
        }
    }
    found
}
