//! Keeping `x` and `z` from the passes, which would choose values for them.
//!
//! - Each `x` of the user's becomes a cell. Any `x` that is left, or that Yosys makes later, is a
//!   filler that cannot show.
//! - A `case` loses `full_case` and `parallel_case`, and the items that no 0s and 1s match.
//! - `===` with an `x` or a `z` is false.

use super::Additions;
use crate::import::hdl::rtlil::{Statement, sides};

/// The width and the digits of a constant such as `4'01xz`, if some are `x` or `z`.
fn unknown_constant(word: &str) -> Option<(usize, &str)> {
    let (width, digits) = word.split_once('\'')?;
    Some((width.parse().ok().filter(|&width| width > 0)?, digits))
        .filter(|_| digits.contains(['x', 'z']))
}

fn has_unknown(signal: &str) -> bool {
    signal.contains('\'') && signal.split(' ').any(|word| unknown_constant(word).is_some())
}

/// Yosys gives a memory write or an assertion a group of variables, such as `$1$memwr$..._ADDR`
/// and `$1$memwr$..._EN`, and fills them with `x` where the enable is low. This is the group that
/// a statement assigns to, and the rest of the variable's name.
fn group<'a>(statement: &'a Statement) -> Option<(&'a str, &'a str)> {
    let target = statement.word(1);
    target[target.find("$memwr$").or_else(|| target.find("$formal$"))?..].rsplit_once('_')
}

/// The group whose enable the statement sets to something other than 0.
fn enabled_group(statement: &Statement) -> Option<String> {
    let (name, _) = group(statement).filter(|(_, member)| member.starts_with("EN"))?;
    // A constant of exactly 32 bits is written as a plain number.
    let value = sides(statement.rest(1)).1;
    let digits = value.split_once('\'').map_or(value, |(_, digits)| digits);
    digits.bytes().any(|digit| digit != b'0').then(|| name.to_owned())
}

impl<'a> Additions<'a> {
    pub(super) fn cell(&mut self, cell: &mut Statement<'a>, source: &'a str) {
        let kind = cell.word(1).to_owned();
        if matches!(&*kind, "$eqx" | "$nex") && cell.inner.iter().any(|it| has_unknown(&it.line)) {
            self.warnings.push((
                source,
                "no signal equals `x`, `z` or `-` in hardware, so they are read as unequal",
            ));
            for line in &mut cell.inner {
                line.line = match line.word(1) {
                    "\\A" => "connect \\A 1'0".into(),
                    "\\B" => "connect \\B 1'1".into(),
                    width @ ("\\A_WIDTH" | "\\B_WIDTH") => format!("parameter {width} 1").into(),
                    _ => continue,
                };
            }
        }
        // An instance's port at `z` is an open port.
        let is_logic = kind.starts_with('$') && !kind.starts_with("$paramod") && kind != "$buf";
        for pin in cell.inner.iter_mut().filter(|it| it.word(0) == "connect") {
            if !kind.starts_with("$mem") || pin.word(1) == "\\ADDR" {
                self.replace_unknowns(pin, source, is_logic);
            }
        }
    }

    pub(super) fn process(&mut self, process: &mut Statement<'a>, source: &'a str) {
        let mut pending = vec![(process, source)];
        while let Some((statement, outer)) = pending.pop() {
            // The place of a `case` is that of its values alone.
            let source =
                statement.source().filter(|_| statement.word(0) == "switch").unwrap_or(outer);
            if statement.word(0) == "switch" {
                let is_hint =
                    |it: &str| it.contains(" \\full_case ") || it.contains(" \\parallel_case ");
                statement.attributes.retain(|it| !is_hint(it));
                statement.inner.retain_mut(|case| self.can_match(case, source));
                statement.line =
                    format!("switch {}", self.signal(statement.rest(1), source, true)).into();
            }
            let enabled: Vec<String> = statement.inner.iter().filter_map(enabled_group).collect();
            for inner in &mut statement.inner {
                if !matches!(inner.word(0), "assign" | "update") {
                    pending.push((inner, source));
                } else if group(inner).is_none_or(|(it, _)| enabled.iter().any(|on| on == it)) {
                    self.replace_unknowns(inner, source, true);
                }
            }
        }
    }

    /// Drops the values of a `case` that hold an `x` or a `z`, and tells whether any is left.
    fn can_match(&mut self, case: &mut Statement, source: &'a str) -> bool {
        if !has_unknown(&case.line) {
            return true;
        }
        self.warnings.push((source, "an item of this `case` holds an `x`, `z` or `?` that is no wildcard here, so it never matches"));
        let values: Vec<&str> = case.rest(1).split(" , ").filter(|it| !has_unknown(it)).collect();
        let is_left = !values.is_empty();
        case.line = format!("case {}", values.join(" , ")).into();
        is_left
    }

    /// For a statement that gives a value to a wire or a pin.
    pub(super) fn replace_unknowns(
        &mut self,
        statement: &mut Statement,
        source: &str,
        is_logic: bool,
    ) {
        if !has_unknown(&statement.line) {
            return;
        }
        let (target, value) = sides(statement.rest(1));
        let value = self.signal(value, source, is_logic);
        statement.line = format!("{} {target} {value}", statement.word(0)).into();
    }

    /// The signal with wires in place of its unknown bits. A `z` that logic chooses is a tri-state
    /// driver, and any other is as unknown as an `x`.
    fn signal(&mut self, signal: &str, source: &str, is_logic: bool) -> String {
        let mut word = |word: &str| {
            let Some((width, digits)) = unknown_constant(word) else { return word.to_owned() };
            // A single digit stands for all.
            let repeat = if digits.len() == 1 { width } else { 1 };
            let mut run = |run: &[u8]| match run[0] {
                b'x' if is_logic && digits == "x" && (self.has_z)(source) => {
                    self.marked_wire(width, "floating 1", source)
                }
                b'z' if is_logic => self.marked_wire(run.len() * repeat, "floating 1", source),
                b'x' | b'z' => self.marked_wire(run.len() * repeat, "unknown 1", source),
                _ => format!("{}'{}", run.len(), String::from_utf8_lossy(run)),
            };
            let runs: Vec<String> = digits.as_bytes().chunk_by(u8::eq).map(&mut run).collect();
            format!("{{ {} }}", runs.join(" "))
        };
        signal.split(' ').map(&mut word).collect::<Vec<_>>().join(" ")
    }
}
