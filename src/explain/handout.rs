//! An explanation as text, Markdown, LaTeX or JSON. `templates/explain/` holds the layout.

use std::io::Write;

use askama::Template;

use super::equation::Equation;
use super::explanation::{Explanation, Row};
use super::figure::{self, Picture};
use super::function::{Function, Grouping, Hazard};
use super::machine::Machine;
use super::notation::Notation;
use super::terminal::Text;
use crate::error::Result;
use crate::logic::{EXACT_VARIABLES, Expression, Form};
use crate::netlist::FlipFlopKind;
use crate::text::counted;

/// A longer list is cut short. The JSON has all of it.
const LONGEST_LIST: usize = 32;
const MOST_HAZARDS: usize = 8;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    /// For the terminal
    Text,
    /// With tables as GitHub reads them
    #[value(alias = "md")]
    Markdown,
    /// A whole document
    #[value(alias = "tex")]
    Latex,
    /// The K-maps and the state diagram, as one picture
    Svg,
    /// For other programs
    Json,
}

#[derive(Template)]
#[template(path = "explain/handout.md", escape = "none")]
struct Markdown<'a> {
    page: Page<'a>,
}

#[derive(Template)]
#[template(path = "explain/handout.tex", escape = "none")]
struct Latex<'a> {
    page: Page<'a>,
}

pub(crate) fn write(mut all: Explanation, format: Format, out: &mut dyn Write) -> Result<()> {
    let page = |notation| Page { all: &all, notation };
    let text = match format {
        Format::Text => Text { page: page(Notation::Text) }.render()?,
        Format::Markdown => Markdown { page: page(Notation::Markdown) }.render()?,
        Format::Latex => Latex { page: page(Notation::Latex) }.render()?,
        Format::Svg => figure::sheet(&all, None)?,
        Format::Json => {
            let counts =
                "Gate counts are of inverters and two-input gates, for each function alone.";
            all.notes.insert(0, counts.to_owned());
            serde_json::to_string_pretty(&all).map_err(std::io::Error::from)?
        }
    };
    Ok(writeln!(out, "{}", text.trim_end())?)
}

/// An explanation in one notation.
pub(super) struct Page<'a> {
    pub all: &'a Explanation,
    pub notation: Notation,
}

pub(super) struct Table {
    pub title: &'static str,
    pub note: Option<&'static str>,
    /// The number of columns between each two rules.
    pub parts: Vec<usize>,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

pub(super) struct Prime {
    /// That of its group on the K-map.
    pub letter: Option<char>,
    pub term: String,
    pub rows: String,
    pub remark: &'static str,
}

/// A sentence, and the terms of any equation that follows it.
pub(super) struct Statement {
    pub text: String,
    pub terms: Vec<String>,
}

impl Page<'_> {
    pub fn title(&self) -> String {
        self.notation.escape(&self.all.circuit)
    }

    pub fn notes(&self) -> Vec<String> {
        let Explanation { state_bits, held, functions, .. } = self.all;
        let mut notes = Vec::new();
        if *state_bits > 0 {
            notes.push("A raised plus marks a flip-flop's value after the clock edge.".to_owned());
        }
        if functions.iter().any(|function| !function.working.dont_cares.is_empty()) {
            notes.push(
                "An x is a don't-care: either value will do. d(...) lists those rows.".to_owned(),
            );
        }
        if !held.is_empty() {
            let held: Vec<String> =
                held.iter().map(|it| format!("{} = {}", it.input, it.value)).collect();
            notes.push(format!(
                "Resets and enables are held so that the circuit runs: {}.",
                held.join(", ")
            ));
        }
        notes.push(
            "Each equation has been built as gates, and proved against every row of the table."
                .to_owned(),
        );
        notes.extend(self.all.notes.iter().cloned());
        if functions.iter().any(|it| !(it.working.ones.minimal && it.working.zeros.minimal)) {
            notes.push(format!(
                "A sum or a product is always minimal up to {EXACT_VARIABLES} variables. Past that \
                 the search has a limit, and one whose search was cut short is marked."
            ));
        }
        notes.iter().map(|note| self.notation.escape(note)).collect()
    }

    pub fn names(&self, names: &[String]) -> Vec<String> {
        names.iter().map(|name| self.notation.name(name)).collect()
    }

    pub fn variables(&self) -> Vec<String> {
        self.names(&self.all.variables)
    }

    pub fn name(&self, function: &Function) -> String {
        let spell = if function.next_state { Notation::next } else { Notation::name };
        spell(self.notation, &function.name)
    }

    pub fn tables(&self) -> Vec<Table> {
        type Part<'a> = (Vec<String>, fn(&Row) -> &str);
        let all = self.all;
        let table = |title, parts: &[&Part], is_shown: fn(&Row) -> bool| {
            let cells = |row: &Row| {
                let digits = parts.iter().flat_map(|part| part.1(row).chars()).map(String::from);
                [row.minterm.to_string()].into_iter().chain(digits).collect()
            };
            Table {
                title,
                note: None,
                parts: [1]
                    .into_iter()
                    .chain(parts.iter().map(|it| it.0.len()))
                    .filter(|&it| it > 0)
                    .collect(),
                header: ["m".to_owned()]
                    .into_iter()
                    .chain(parts.iter().flat_map(|it| it.0.clone()))
                    .collect(),
                rows: all.rows.iter().filter(|row| is_shown(row)).map(cells).collect(),
            }
        };
        let now: Part = (self.variables(), |row| &row.variables);
        let values: Part =
            (all.functions.iter().map(|it| self.name(it)).collect(), |row| &row.functions);
        let Some(kind) = all.flip_flop else {
            let title = if all.state_bits == 0 { "Truth table" } else { "State table" };
            let others =
                table("States that are never reached", &[&now, &values], |row| !row.reachable);
            let tables = [table(title, &[&now, &values], |row| row.reachable), others];
            return tables.into_iter().filter(|table| !table.rows.is_empty()).collect();
        };
        let next: Part = (all.variables.iter().map(|it| self.notation.next(it)).collect(), |row| {
            row.next.as_deref().unwrap_or_default()
        });
        let note = Some(match kind {
            FlipFlopKind::D => "A D flip-flop needs D to be its next value.",
            FlipFlopKind::T => "A T flip-flop needs T = 1 to change, and T = 0 to stay.",
            FlipFlopKind::Jk => {
                "A JK flip-flop needs J K = 0 x for 0 → 0, 1 x for 0 → 1, x 1 for 1 → 0, and x 0 for 1 → 1."
            }
        });
        let excitation =
            Table { note, ..table("Excitation table", &[&now, &next, &values], |_| true) };
        vec![table("State table", &[&now, &next], |_| true), excitation]
    }

    /// Such as `Σm(1, 2) + d(3)`.
    pub fn row_lists(&self, function: &Function) -> String {
        let is_latex = self.notation == Notation::Latex;
        let list = |rows: &[usize]| {
            let numbers: Vec<String> = rows.iter().map(usize::to_string).collect();
            numbers.join(if is_latex { r",\allowbreak " } else { ", " })
        };
        let level = function.main_equation().expression.form.level();
        let rows = if level { &function.minterms } else { &function.working.maxterms };
        let (sign, join) = match (level, is_latex) {
            (true, false) => ("Σm", "+"),
            (true, true) => (r"\Sigma m", "+"),
            (false, false) => ("ΠM", "·"),
            (false, true) => (r"\Pi M", r"\cdot"),
        };
        match &function.working.dont_cares[..] {
            [] => format!("{sign}({})", list(rows)),
            open => format!("{sign}({}) {join} d({})", list(rows), list(open)),
        }
    }

    /// A heading, and the primes behind the equation that the K-map shows.
    pub fn primes(&self, function: &Function) -> Option<(String, Vec<Prime>)> {
        let Expression { form, terms } = &function.main_equation().expression;
        let (variables, all) = (&self.all.variables, &function.grouping(*form)?.primes);
        let prime = |prime: &super::function::Prime| {
            let cube = prime.term.cube;
            let groups = function.kmap.iter().flat_map(|kmap| &kmap.groups);
            let mut rows: Vec<String> =
                cube.rows(variables.len()).take(9).map(|it| it.to_string()).collect();
            rows.iter_mut().skip(8).for_each(|more| *more = "...".to_owned());
            Prime {
                letter: groups.filter(|it| it.1 == cube).map(|it| it.0).next(),
                term: self.notation.term(cube, *form, variables),
                rows: format!(
                    "{} {}",
                    if rows.len() == 1 { "row" } else { "rows" },
                    rows.join(", ")
                ),
                remark: match (prime.essential, terms.contains(&cube)) {
                    (true, _) => "essential",
                    (false, true) => "chosen",
                    (false, false) => "left out",
                },
            }
        };
        let mut primes: Vec<Prime> = all.iter().map(prime).collect();
        primes.sort_by_key(|prime| prime.remark == "left out");
        primes.truncate(2 * LONGEST_LIST);
        let heading = if form.level() {
            "Prime implicants"
        } else {
            "Prime implicates, from the groups of 0s"
        };
        match all.len() - primes.len() {
            _ if primes.is_empty() => None,
            0 => Some((heading.to_owned(), primes)),
            _ => Some((format!("{heading}, {} of {}", primes.len(), all.len()), primes)),
        }
    }

    /// Each form, with its other answers and its hazards.
    pub fn statements(&self, function: &Function) -> Vec<Statement> {
        let equations = match &function.working.chosen {
            Some(chosen) => vec![chosen],
            None => vec![
                &function.sum_of_products,
                &function.working.product_of_sums,
                &function.xor_form,
            ],
        };
        let mut statements = Vec::new();
        let mut say = |text: &str, expression: Option<&Expression>| {
            let terms = expression.map(|it| self.notation.expression(it, &self.all.variables));
            statements.push(Statement {
                text: self.notation.escape(text),
                terms: terms.unwrap_or_default(),
            });
        };
        for Equation { expression, gates, .. } in equations {
            let (form, grouping) = (expression.form, function.grouping(expression.form));
            let title = match form {
                Form::Sop => "Minimal sum of products",
                Form::Pos => "Minimal product of sums",
                Form::Nand => "NAND form of the minimal sum of products",
                Form::Nor => "NOR form of the minimal product of sums",
                Form::Xor => "XOR form",
            };
            let title = match grouping.is_none_or(|it| it.minimal) {
                true => title.to_owned(),
                false => {
                    title.replace("Minimal", "A").replace("the minimal", "a")
                        + ", which may not be minimal"
                }
            };
            say(&format!("{title} ({gates})"), Some(expression));
            let Some(grouping @ Grouping { other_answers, hazards, .. }) = grouping else {
                continue;
            };
            for (at, answer) in other_answers.iter().enumerate() {
                let heading = if at == 0 { several(grouping) } else { String::new() };
                say(&heading, Some(&Expression { form, terms: answer.terms.clone() }));
            }
            if grouping.minimal && other_answers.is_empty() && !grouping.has_every_answer {
                say("The search for other minimal answers was cut short.", None);
            }
            if hazards.is_empty() || function.is_sampled {
                continue;
            }
            hazards.iter().take(MOST_HAZARDS).for_each(|it| say(&self.hazard(it, form), None));
            if hazards.len() > MOST_HAZARDS {
                say(
                    &format!(
                        "Its other hazards need {}.",
                        counted(hazards.len() - MOST_HAZARDS, "more term")
                    ),
                    None,
                );
            } else {
                let terms =
                    expression.terms.iter().copied().chain(hazards.iter().map(|it| it.remedy.cube));
                say("With no static hazard", Some(&Expression { form, terms: terms.collect() }));
            }
        }
        statements
    }

    fn hazard(&self, Hazard { steps, remedy }: &Hazard, form: Form) -> String {
        const SHOWN: usize = 2;
        let variables = &self.all.variables;
        let step = |&[low, high]: &[usize; 2]| {
            let name = &variables[variables.len() - 1 - (low ^ high).ilog2() as usize];
            format!("as {name} changes between rows {low} and {high}")
        };
        let mut places: Vec<String> = steps.iter().take(SHOWN).map(step).collect();
        places.extend(
            (steps.len() > SHOWN)
                .then(|| format!("in {}", counted(steps.len() - SHOWN, "more place"))),
        );
        let (level, term) =
            (u8::from(form.level()), Notation::Text.term(remedy.cube, form, variables));
        let term = if form.level() { term } else { format!("({term})") };
        format!(
            "It has a static-{level} hazard {}: the term {term} removes it.",
            places.join(", and ")
        )
    }

    /// Each equation of a sequence again, with its name, since they make one circuit.
    pub fn summary(&self) -> Vec<(&Function, Vec<String>)> {
        let functions = self.all.functions.iter().filter(|_| self.all.flip_flop.is_some());
        let terms = |it: &Function| {
            self.notation.expression(&it.main_equation().expression, &self.all.variables)
        };
        functions.map(|function| (function, terms(function))).collect()
    }

    /// Where each unused state goes.
    pub fn unused_states(&self, machine: &Machine) -> Vec<String> {
        let line = |&state: &usize| {
            let ways = machine.transitions(state, false);
            let mut shown: Vec<String> = (ways.iter().take(4))
                .map(|way| {
                    let kind = if machine.is_used(way.to) { "used" } else { "unused" };
                    let inputs = format!(
                        " if {} = {}",
                        machine.input_names.join(" "),
                        way.inputs.join(" or ")
                    );
                    format!(
                        "{} ({kind}){}",
                        machine.word(way.to),
                        if ways.len() > 1 { &inputs } else { "" }
                    )
                })
                .collect();
            shown.extend(ways.get(4).map(|_| "...".to_owned()));
            self.notation.escape(&format!("{} → {}", machine.word(state), shown.join(", ")))
        };
        let mut lines: Vec<String> = machine.unused.iter().take(LONGEST_LIST).map(line).collect();
        let more = machine.unused.len() - lines.len();
        lines.extend((more > 0).then(|| format!("and {more} more")));
        lines
    }

    pub fn self_starting(&self, machine: &Machine) -> String {
        const SHOWN: usize = 4;
        let chain = |states: &[usize]| {
            let mut words: Vec<String> =
                states.iter().take(LONGEST_LIST).map(|&it| machine.word(it)).collect();
            words.extend(states.get(LONGEST_LIST).map(|_| "...".to_owned()));
            format!("{} → {}", words.join(" → "), words[0])
        };
        let is_alike =
            |trap: &&super::machine::Trap| trap.has_way_out == machine.traps[0].has_way_out;
        let traps: Vec<_> = machine.traps.iter().filter(is_alike).collect();
        let mut loops: Vec<String> =
            traps.iter().take(SHOWN).map(|it| format!("the loop {}", chain(&it.states))).collect();
        loops.extend((traps.len() > SHOWN).then(|| counted(traps.len() - SHOWN, "other loop")));
        let (loops, start) = (loops.join(", or "), machine.word(machine.used[0]));
        self.notation.escape(&match traps.first() {
            None if machine.unused.is_empty() => format!("It is self-starting: from {start}, it uses every state."),
            None => format!(
                "It is self-starting: every unused state leads to a used one within {}{}.",
                counted(machine.longest_way_in, "clock edge"),
                if machine.can_stop { ", not counting those at which its inputs stop it" } else { "" }
            ),
            Some(trap) if trap.has_way_out => {
                format!("It is not self-starting: some inputs keep it in {loops}, though others bring it back.")
            }
            Some(_) => format!("It is not self-starting: it can be trapped in {loops}, and never reach the states that follow {start}."),
        })
    }
}

fn several(grouping: &Grouping) -> String {
    let count = grouping.other_answers.len() + 1;
    match (grouping.has_every_answer, count) {
        (true, 2) => "There are several minimal answers, 2 in all. The other".to_owned(),
        (true, _) => format!("There are several minimal answers, {count} in all. The others"),
        (false, _) => format!("There are several minimal answers, {count} or more. Some others"),
    }
}

impl Latex<'_> {
    fn kmap(&self, function: &Function) -> Option<String> {
        Some(figure::kmap_picture(function.kmap.as_ref()?).tikz())
    }

    fn state_diagram(&self, machine: &Machine) -> Option<String> {
        figure::state_diagram(machine).ok().as_ref().map(Picture::tikz)
    }
}
