//! The syntax tree that `read_slang --dump-ast` prints: elaborated, with types but with no places.
//!
//! Each instance is written out in the form of `read_verilog`'s tree, so that the same checks apply.
//! In that, the place of a block is the word that opens it and a variable that it assigns.

use std::fmt::Write;

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::Value;

/// An expression or a chain of `else if` nests as deep as it is long.
const STACK_BYTES: usize = 1 << 28;

/// The parts of a statement that act before the others.
const FIRST: [&str; 6] = ["initializers", "conditions", "cond", "expr", "stopExpr", "ifTrue"];

#[derive(Default)]
pub(super) struct Facts {
    /// Those of the top module, in order.
    pub ports: Vec<String>,
    /// Those of the top module that can be set, each with its width if it holds a sized number.
    pub parameters: Vec<(String, Option<usize>)>,
    /// The arrays that have an index which is signed, and narrow enough to wrap into them.
    pub signed_arrays: FxHashSet<String>,
    /// The signals to which the source may assign an `x` or a `z`.
    pub given_unknowns: FxHashSet<String>,
    /// A tree for each different body of a module.
    pub trees: Vec<String>,
    /// The module and the place of a block that waits for an event in its midst.
    pub wait: Option<(String, String)>,
    /// A task or a function that is called, and has a `ref` argument.
    pub by_reference: Option<String>,
}

pub(super) fn read(dump: &str) -> Option<Facts> {
    let parse = || {
        let mut json = serde_json::Deserializer::from_str(&dump[dump.find('{')?..]);
        json.disable_recursion_limit();
        let root = Value::deserialize(&mut json).ok()?;
        let top = &members(&root).find(|it| kind(it) == "Instance")?["body"];
        let mut facts = Facts::default();
        facts.note_interface(top);
        facts.module(top);
        facts.note_uses(&root);
        facts.by_reference = by_reference(&root).map(str::to_owned);
        facts.trees.sort();
        facts.trees.dedup();
        Some(facts)
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    std::thread::scope(|scope| thread.spawn_scoped(scope, parse).ok()?.join().ok()?)
}

fn text<'a>(node: &'a Value, key: &str) -> &'a str {
    node[key].as_str().unwrap_or_default()
}

fn kind(node: &Value) -> &str {
    text(node, "kind")
}

fn list<'a>(node: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> {
    node[key].as_array().into_iter().flatten()
}

fn members(node: &Value) -> impl Iterator<Item = &Value> {
    list(node, "members")
}

/// Itself and all the values under it.
fn all(node: &Value) -> impl Iterator<Item = &Value> {
    let mut pending = vec![node];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        pending.extend(node.as_array().into_iter().flatten().rev());
        pending.extend(node.as_object().into_iter().flat_map(|it| it.values()));
        Some(node)
    })
}

/// The variable that an expression is a part of, as its address and its name.
fn variable(mut node: &Value) -> Option<(&str, &str)> {
    while node["value"].is_object() {
        node = &node["value"];
    }
    text(node, "symbol").split_once(' ')
}

/// The value of an expression, if it is a plain number.
fn number(node: &Value) -> Option<u32> {
    text(node, "constant").parse().ok()
}

/// Whether a type such as `logic signed[2:0]` can be negative, and is narrower than an `int`. One
/// that has a name of its own gets the doubt, if the design has such a type.
fn is_narrow_and_signed(name: &str, aliases: &FxHashSet<String>) -> bool {
    matches!(name, "byte" | "shortint")
        || name.contains(" signed") && !name.ends_with("[31:0]")
        || name.split_once(' ').is_some_and(|(address, _)| aliases.contains(address))
}

fn by_reference(root: &Value) -> Option<&str> {
    let is_reference = |it: &Value| text(it, "direction") == "Ref";
    let routines = all(root).filter(|it| kind(it) == "Subroutine");
    let routines = routines.filter(|it| members(it).chain(list(it, "arguments")).any(is_reference));
    let names: FxHashSet<&str> = routines.map(|it| text(it, "name")).collect();
    // A call with a constant value has been carried out by slang itself.
    let calls = all(root).filter(|it| kind(it) == "Call" && it["constant"].is_null());
    calls.filter_map(|it| text(it, "subroutine").rsplit(' ').next()).find(|it| names.contains(it))
}

impl Facts {
    fn note_interface(&mut self, top: &Value) {
        for member in members(top) {
            let name = text(member, "name").to_owned();
            match kind(member) {
                "Port" | "InterfacePort" | "MultiPort" => self.ports.push(name),
                "Parameter" | "TypeParameter" if member["isLocal"] != true => {
                    let size = text(member, "value").split_once('\'').map(|(size, _)| size);
                    self.parameters.push((name, size.and_then(|it| it.parse().ok())));
                }
                _ => {}
            }
        }
    }

    fn module(&mut self, body: &Value) {
        let (mut items, mut pending) = (Vec::new(), vec![body]);
        while let Some(scope) = pending.pop() {
            for member in members(scope).filter(|it| it["isUninstantiated"] != true) {
                match kind(member) {
                    "GenerateBlock" | "GenerateBlockArray" | "InstanceArray" => {
                        pending.push(member)
                    }
                    "Instance" => self.module(&member["body"]),
                    _ => items.push(member),
                }
            }
        }
        let signals = items.iter().filter(|it| matches!(kind(it), "Variable" | "Net"));
        let signals = signals.map(|it| it["addr"].to_string()).collect();
        let (mut tree, name) = (Tree { text: String::new(), signals }, text(body, "name"));
        tree.line(0, "MODULE", "", name);
        for item in items {
            let place = place_of(item);
            if all(statements_of(item)).any(is_wait) {
                self.wait.get_or_insert((name.to_owned(), place.clone()));
            }
            tree.item(item, &place);
        }
        self.trees.push(tree.text);
    }

    fn note_uses(&mut self, root: &Value) {
        let mut aliases = FxHashSet::default();
        for alias in all(root).filter(|it| kind(it) == "TypeAlias") {
            if is_narrow_and_signed(text(alias, "target"), &aliases) {
                aliases.insert(alias["addr"].to_string());
            }
        }
        let has_unknown = |value: &Value| {
            let digits = |it| ["value", "constant"].map(|key| text(it, key).rsplit('\'').next());
            all(value).flat_map(digits).flatten().any(|it| it.contains(['x', 'z', 'X', 'Z']))
        };
        for node in all(root) {
            match kind(node) {
                "ElementSelect" if !node["selector"]["constant"].is_string() => {
                    let is_signed = is_narrow_and_signed(text(&node["selector"], "type"), &aliases);
                    let array = variable(node).filter(|_| is_signed);
                    self.signed_arrays.extend(array.map(|(_, name)| name.to_owned()));
                }
                "Assignment" if has_unknown(&node["right"]) => {
                    let targets = all(&node["left"]).filter_map(variable);
                    self.given_unknowns.extend(targets.map(|(_, name)| name.to_owned()));
                }
                "Net" | "Variable" if has_unknown(&node["initializer"]) => {
                    self.given_unknowns.insert(text(node, "name").to_owned());
                }
                _ => {}
            }
        }
    }
}

/// The body of a block or a task, after the event that starts it.
fn statements_of(item: &Value) -> &Value {
    let body = &item["body"];
    let is_started = kind(body) == "Timed" && text(item, "procedureKind").starts_with("Always");
    if is_started { &body["stmt"] } else { body }
}

fn is_wait(node: &Value) -> bool {
    let timing = if kind(node) == "Timed" { &node["timing"] } else { &node["timingControl"] };
    timing.is_object() && !kind(timing).starts_with("Delay")
}

fn place_of(item: &Value) -> String {
    let opening = match text(item, "procedureKind") {
        "" => "assign",
        "Initial" => "initial",
        "AlwaysComb" => "always_comb",
        "AlwaysFF" => "always_ff",
        _ => "always",
    };
    let assignments = all(item).filter(|it| kind(it) == "Assignment");
    let target = assignments.filter_map(|it| variable(&it["left"])).next();
    format!("{opening} {}", target.map_or("", |(_, name)| name))
}

struct Tree {
    text: String,
    /// The addresses of the module's own variables and nets.
    signals: FxHashSet<String>,
}

impl Tree {
    fn line(&mut self, depth: usize, kind: &str, place: &str, name: &str) {
        _ = writeln!(self.text, "{:depth$}AST_{kind} <{place}> str='{name}'", "");
    }

    fn range(&mut self, depth: usize, bounds: &[Option<u32>]) {
        self.line(depth, "RANGE", "", "");
        for bound in bounds {
            let bits = bound.map(|it| format!("{it:b}")).unwrap_or_default();
            _ = writeln!(self.text, "{:depth$} AST_CONSTANT <> bits='{bits}'", "");
        }
    }

    fn item(&mut self, item: &Value, place: &str) {
        let (name, body) = (text(item, "name"), &item["body"]);
        match (kind(item), text(item, "procedureKind")) {
            ("Variable" | "Net", _) => {
                self.line(1, "WIRE", "", name);
                if let Some((_, bounds)) = text(item, "type").split_once('[') {
                    let bounds = bounds.trim_end_matches(']').split(':').map(|it| it.parse().ok());
                    self.range(2, &bounds.collect::<Vec<_>>());
                }
                if kind(item) == "Net" && item["initializer"].is_object() {
                    self.line(1, "ASSIGN", &format!("wire {name}"), "");
                    self.node(2, &item["initializer"], place);
                }
            }
            ("Subroutine", _) => {
                self.line(1, "FUNCTION", "", name);
                self.node(2, body, place);
            }
            ("ContinuousAssign", _) => {
                self.line(1, "ASSIGN", place, "");
                self.node(2, &item["assignment"]["right"], place);
            }
            ("ProceduralBlock", "Final") => {}
            ("ProceduralBlock", procedure) => {
                self.line(1, if procedure == "Initial" { "INITIAL" } else { "ALWAYS" }, place, "");
                if kind(body) != "Timed" {
                    self.text += "  ATTR \\always_comb:\n";
                }
                for event in all(&body["timing"]).filter(|it| kind(it) == "SignalEvent") {
                    let edge = text(event, "edge").to_uppercase();
                    self.line(2, if edge == "NONE" { "EDGE" } else { &edge }, "", "");
                    self.node(3, &event["expr"], place);
                }
                self.line(2, "BLOCK", "", "");
                self.node(3, statements_of(item), place);
            }
            _ => {}
        }
    }

    /// Writes one node, with those under it, for a statement or an expression.
    fn node(&mut self, depth: usize, node: &Value, place: &str) {
        let steps = text(node, "op").ends_with("crement");
        let own = variable(node).filter(|(address, _)| self.signals.contains(*address));
        let (kind, name, parts) = match (kind(node), own) {
            _ if node["constant"].is_string() => ("CONSTANT", "", vec![]),
            ("VariableDeclaration", _) => ("NONE", "", vec![]),
            ("Assignment", _) if node["op"].is_null() => {
                let kind = if node["isNonBlocking"] == true { "ASSIGN_LE" } else { "ASSIGN_EQ" };
                (kind, "", vec![&node["left"], &node["right"]])
            }
            ("Assignment", _) => {
                self.line(depth, "BLOCK", "", "");
                self.node(depth + 1, &node["left"], place);
                self.line(depth + 1, "ASSIGN_EQ", "", "");
                return [&node["left"], &node["right"]]
                    .iter()
                    .for_each(|it| self.node(depth + 2, it, place));
            }
            ("UnaryOp", _) if steps => ("ASSIGN_EQ", "", vec![&node["operand"]; 2]),
            ("Concatenation", _) => ("CONCAT", "", list(node, "operands").collect()),
            ("Call", _) => {
                let kind = if node["type"] == "void" { "TCALL" } else { "FCALL" };
                let name = text(node, "subroutine").rsplit(' ').next().unwrap_or_default();
                (kind, name, list(node, "arguments").collect())
            }
            (_, Some((_, name))) => return self.identifier(depth, node, name, place),
            _ => ("NONE", "", parts_of(node)),
        };
        self.line(depth, kind, "", name);
        parts.into_iter().for_each(|part| self.node(depth + 1, part, place));
    }

    fn identifier(&mut self, depth: usize, mut node: &Value, name: &str, place: &str) {
        self.line(depth, "IDENTIFIER", place, name);
        match (kind(node), kind(&node["value"])) {
            ("ElementSelect", "NamedValue") => self.range(depth + 1, &[number(&node["selector"])]),
            ("RangeSelect", "NamedValue") if node["selectionKind"] == "Simple" => {
                self.range(depth + 1, &[number(&node["left"]), number(&node["right"])]);
            }
            (_, "") => {}
            _ => self.range(depth + 1, &[None]),
        }
        while node["value"].is_object() {
            let indices = ["selector", "left"].map(|key| &node[key]).into_iter();
            indices.filter(|it| it.is_object()).for_each(|it| self.node(depth + 1, it, place));
            node = &node["value"];
        }
    }
}

fn parts_of(node: &Value) -> Vec<&Value> {
    let mut fields: Vec<_> = node.as_object().into_iter().flatten().collect();
    fields.sort_by_key(|(key, _)| FIRST.iter().position(|it| it == key).unwrap_or(FIRST.len()));
    let values = fields.into_iter().map(|(_, value)| value);
    let values = values.chain(node.as_array().into_iter().flatten());
    values.filter(|it| it.is_object() || it.is_array()).collect()
}
