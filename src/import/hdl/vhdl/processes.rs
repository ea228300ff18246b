//! What GHDL's synthesis passes over in processes: sensitivity lists, waits and one-off checks.
//!
//! A process must list every signal that it reads outside the branch of a clock edge.

use rustc_hash::FxHashMap;

use super::latches;
use super::text::{Insertions, Text, Unit};
use crate::import::fault::Fault;
use crate::import::hdl::messages::UNREAD;
use crate::import::hdl::sensitivity::{self, Part};
use crate::import::hdl::tokens::{find_outer, is_any, spelled};

/// Attributes that tell of a signal's type, and not of its value.
const OF_THE_TYPE: &str =
    "length range reverse_range left right high low ascending subtype element";

struct Signal {
    declared: Part,
    is_input: bool,
}

/// By name, in lower case.
type Signals = FxHashMap<String, Signal>;

pub(super) fn incomplete_lists(units: &[&Unit]) -> Vec<Fault> {
    let mut faults = Vec::new();
    for unit in units {
        let is_own = |other: &&&Unit| {
            other.entity.zip(unit.entity).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
        };
        let signals: Signals =
            units.iter().filter(is_own).flat_map(|it| declared(it.code)).collect();
        let code = unit.code;
        for start in (0..code.len())
            .filter(|&at| is_any(code[at], "process") && code.get(at + 1) == Some(&"("))
        {
            let Some(close) = find_outer(code, start + 2, ")") else { continue };
            let length = code[close..].iter().position(|it| is_any(it, "process")).unwrap_or(0);
            let gaps = gaps(&code[start + 2..close], &code[close..close + length], &signals);
            faults.extend(sensitivity::warning(gaps).map(|it| Fault::at(code[start], it)));
        }
    }
    faults
}

/// The ports of an entity, or the signals of an architecture.
fn declared(code: &[&str]) -> Signals {
    let is_entity = is_any(code[0], "entity");
    let (mut signals, mut depth, mut in_ports) = (Signals::default(), 0usize, false);
    for (place, &token) in code.iter().enumerate() {
        depth = (depth + usize::from(token == "(")).saturating_sub(usize::from(token == ")"));
        if depth == 0 {
            in_ports = is_entity && is_any(token, "port");
        }
        let opens = if in_ports {
            depth == 1 && is_any(token, "( ;")
        } else {
            depth == 0 && is_any(token, "signal") && code[place - 1] != ":"
        };
        if let Some(colon) = opens.then(|| find_outer(code, place + 1, ":")).flatten() {
            let kind = &code[colon + 1..find_outer(code, colon, "; ) :=").unwrap_or(colon + 1)];
            let is_input =
                in_ports && !kind.first().is_some_and(|it| is_any(it, "out buffer inout"));
            let bits = part(&kind[kind.iter().position(|&it| it == "(").unwrap_or(0)..]);
            let signal =
                |name: &&str| (name.to_lowercase(), Signal { declared: bits.clone(), is_input });
            signals.extend(
                code[place + 1..colon].iter().filter(|it| !is_any(it, ", signal")).map(signal),
            );
        }
    }
    signals
}

/// The part that the tokens after a name select.
fn part(after: &[&str]) -> Part {
    let bounds = match *after {
        ["(", index, ")", ..] => [index, index],
        ["(", left, direction, right, ")", ..] if is_any(direction, "to downto") => [left, right],
        ["(" | ".", ..] => return Part::Other,
        _ => return Part::Whole,
    };
    match bounds.map(str::parse::<u32>) {
        [Ok(left), Ok(right)] => Part::Bits(left.min(right)..=left.max(right)),
        _ => Part::Other,
    }
}

fn gaps(list: &[&str], body: &[&str], signals: &Signals) -> Vec<String> {
    let mut entries: FxHashMap<String, Vec<Part>> = FxHashMap::default();
    for entry in list.split(|&token| token == ",") {
        let [name, after @ ..] = entry else { continue };
        // `all`, or an alias, which may stand for any signal.
        if !signals.contains_key(&name.to_lowercase()) {
            return Vec::new();
        }
        entries.entry(name.to_lowercase()).or_default().push(part(after));
    }
    // What the process declares hides a signal of its name.
    let declares =
        |pair: &&[&str]| is_any(pair[0], "variable constant for alias") || pair[1] == ":";
    let locals: Vec<&str> =
        body.windows(2).filter(declares).map(|it| it[usize::from(it[1] != ":")]).collect();
    let gap = |(place, is_argument): (usize, bool)| {
        let name = body[place].to_lowercase();
        // A procedure may drive its argument.
        let signal = signals.get(&name).filter(|it| it.is_input || !is_argument)?;
        let listed = entries.get(&name).map_or(&[][..], Vec::as_slice);
        let gap = sensitivity::gap(
            body[place],
            listed,
            part(&body[place + 1..]),
            signal.declared.clone(),
        );
        gap.filter(|_| !locals.iter().any(|it| it.eq_ignore_ascii_case(&name)))
    };
    unclocked_reads(body)
        .into_iter()
        .filter_map(gap)
        .map(|it| it.replace('[', "(").replace(']', ")"))
        .collect()
}

/// The place of each name that is read at any time, and whether it is in a procedure's call.
fn unclocked_reads(body: &[&str]) -> Vec<(usize, bool)> {
    // For each open `if`: whether its present branch is that of a clock edge.
    let (mut branches, mut reads) = (Vec::<bool>::new(), Vec::new());
    let mut start = body.iter().position(|it| is_any(it, "begin")).map_or(body.len(), |at| at + 1);
    while start < body.len() {
        if body.get(start + 1) == Some(&":") {
            start += 2;
            continue;
        }
        let first = body[start].to_lowercase();
        let closing = match &*first {
            "if" | "elsif" => "then",
            "case" => "is",
            "when" => "=>",
            "for" | "while" | "loop" => "loop",
            "else" | "begin" => &first,
            _ => ";",
        };
        let end = find_outer(body, start, closing).unwrap_or(body.len());
        let clock = (start..end).find_map(|at| clock_at(body, at));
        if matches!(&*first, "elsif" | "else")
            || (first == "end" && body.get(start + 1).is_some_and(|it| is_any(it, "if")))
        {
            branches.pop();
        }
        if !branches.contains(&true) {
            let is_call = closing == ";"
                && !is_any(&first, "assert exit next return")
                && find_outer(&body[..end], start, "<= :=").is_none();
            let last = find_outer(&body[..end], start, "report").unwrap_or(end);
            let names = (start + 1..last)
                .filter(|&at| is_value(body, at) && clock.is_none_or(|it| it == at));
            reads.extend(names.map(|at| (at, is_call)));
        }
        branches.extend(matches!(&*first, "if" | "elsif" | "else").then_some(clock.is_some()));
        start = end + 1;
    }
    reads
}

/// The place of the clock, if a test for an edge starts at `place`.
fn clock_at(body: &[&str], place: usize) -> Option<usize> {
    match body[place..] {
        [function, "(", _, ..] if is_any(function, "rising_edge falling_edge") => Some(place + 2),
        [_, "'", attribute, ..] if is_any(attribute, "event stable") => Some(place),
        [_, "(", _, ")", "'", attribute, ..] if is_any(attribute, "event stable") => Some(place),
        _ => None,
    }
}

/// Whether a name is there for its value, and not as a field, a formal or a type.
fn is_value(body: &[&str], place: usize) -> bool {
    match body[place - 1..] {
        ["." | "'", ..] | [_, _, "=>", ..] => false,
        [_, _, "'", attribute, ..] => !is_any(attribute, OF_THE_TYPE),
        _ => true,
    }
}

/// `wait until clk = '1'` waits for an event too, which GHDL sees only if it is spelled out.
pub(super) fn implied_edges<'a>(text: &Text<'a>) -> Insertions<'a> {
    let mut insertions = Vec::new();
    for code in &text.code {
        for (until, end) in level_waits(code) {
            let condition = code[until + 1..end].iter().filter(|it| !is_any(it, "( )")).count();
            let start = (until + 1..end).find(|&at| code[at] != "(").unwrap_or(end);
            let Some(sign) = find_outer(&code[..end], start, "=") else {
                if condition == 1 && is_any(code[until - 1], "wait") {
                    insertions.push((code[start], format!("'event and {} = '1'", code[start])));
                }
                continue;
            };
            let (clock, rest) = (&code[start..sign], &code[sign + 1..end]);
            // A change of any other signal in the condition would end the wait too.
            let is_alone = match *clock {
                [_] => condition == 3,
                [_, ".", _] => condition == 5,
                [_, "(", index, ")"] => condition == 4 && index.parse::<u32>().is_ok(),
                _ => false,
            };
            let on = code[..until].iter().rposition(|it| is_any(it, "wait on")).unwrap_or(until);
            let (list, clock) = (spelled(&code[on + 1..until]), spelled(clock));
            let is_listed = list.eq_ignore_ascii_case(&clock)
                && find_outer(&code[..end], start, "or xor nand nor xnor").is_none();
            if rest.first().is_some_and(|it| is_any(it, "'0' '1'"))
                && (is_listed || is_alone && list.is_empty())
            {
                insertions.push((code[start - 1], format!(" {clock}'event and ")));
            }
        }
    }
    insertions
}

/// Puts the refusal of a latch at the wait that has made it one, if there is such a wait.
pub(super) fn blame_wait(text: &Text, fault: Fault) -> Fault {
    let is_latch = |name: &str| fault.message.eq_ignore_ascii_case(&latches::message(name));
    let cause = text.code.iter().find_map(|code| {
        let assigns = |&(_, end): &(usize, usize)| {
            code[end..].iter().take_while(|it| !is_any(it, "process")).any(|it| is_latch(it))
        };
        level_waits(code).find(assigns).map(|(until, _)| code[until])
    });
    let message = "GHDL finds no clock edge in this wait: use `rising_edge` or `falling_edge`";
    cause.map_or(fault, |it| Fault::at(it, message))
}

/// The places of the `until` and the `;` of each wait that names no edge.
fn level_waits(code: &[&str]) -> impl Iterator<Item = (usize, usize)> {
    (0..code.len()).filter(|&at| is_any(code[at], "wait")).filter_map(|at| {
        let end = find_outer(code, at, ";")?;
        let until = find_outer(&code[..end], at, "until")?;
        let is_edge = |it: &&str| is_any(it, "rising_edge falling_edge event stable");
        (!code[until..end].iter().any(is_edge)).then_some((until, end))
    })
}

/// Leaves out the processes that only assert and then wait for ever, which GHDL cannot synthesise,
/// and gives a warning for each. There are none on a second call.
pub(super) fn remove_checkers(text: &mut Text) -> Vec<Fault> {
    let mut warnings = Vec::new();
    for code in &text.code {
        for end in 3..code.len() {
            let mut closing = code[end - 3..=end].iter().zip(["wait", ";", "end", "process"]);
            if !closing.all(|(token, word)| is_any(token, word)) {
                continue;
            }
            let Some(start) = code[..end].iter().rposition(|it| is_any(it, "process")) else {
                continue;
            };
            let body = code[start + 1..end - 2].split(|&it| it == ";");
            let mut first_words =
                body.filter_map(|it| it.iter().find(|it| !is_any(it, "is begin")));
            if first_words.all(|it| is_any(it, "assert report wait"))
                && !text.removals.iter().any(|it| it.as_ptr() == code[start].as_ptr())
                && let Some(last) = find_outer(code, end, ";")
            {
                let label = if start > 1 && code[start - 1] == ":" { 2 } else { 0 };
                text.removals.extend(&code[start - label..=last]);
                let assertion = code[start..end].iter().find(|it| is_any(it, "assert"));
                warnings.push(Fault::at(assertion.unwrap_or(&code[start]), UNREAD));
            }
        }
    }
    warnings
}
