//! An explanation as text, Markdown, LaTeX or JSON. `templates/explain/` holds the wording.

use std::io::Write;

use askama::Template;
use textwrap::core::display_width;

use super::cover::EXACT_VARIABLES;
use super::explanation::{Explanation, Form, Function, Row};
use super::kmap::{Axis, Kmap, Square};
use super::notation::Notation;
use crate::error::Result;

pub(super) const LINE: usize = 100;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    /// For the terminal
    Text,
    /// With tables as GitHub reads them
    #[value(alias = "md")]
    Markdown,
    /// A whole document
    #[value(alias = "tex")]
    Latex,
    /// For other programs
    Json,
}

#[derive(Template)]
#[template(path = "explain/handout.txt")]
struct Text<'a> {
    page: Page<'a>,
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

pub(crate) fn write(all: &Explanation, format: Format, out: &mut dyn Write) -> Result<()> {
    let page = |notation| Page { all, notation };
    let text = match format {
        Format::Text => Text { page: page(Notation::Text) }.render()?,
        Format::Markdown => Markdown { page: page(Notation::Markdown) }.render()?,
        Format::Latex => Latex { page: page(Notation::Latex) }.render()?,
        Format::Json => serde_json::to_string_pretty(all).map_err(std::io::Error::from)?,
    };
    Ok(writeln!(out, "{}", text.trim_end())?)
}

/// An explanation in one notation.
struct Page<'a> {
    all: &'a Explanation,
    notation: Notation,
}

impl Page<'_> {
    fn title(&self) -> String {
        self.notation.escape(&self.all.circuit)
    }

    fn table_title(&self) -> &'static str {
        if self.all.state_bits == 0 { "Truth table" } else { "State table" }
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.all.state_bits > 0 {
            notes.push("A raised plus marks a flip-flop's value after the clock edge.".to_owned());
        }
        let held = self.all.held.iter().map(|held| format!("{} = {}", held.input, held.value));
        if !self.all.held.is_empty() {
            let held = held.collect::<Vec<_>>().join(", ");
            notes.push(format!("Resets and enables are held so that the circuit runs: {held}."));
        }
        notes.extend(self.all.notes.iter().cloned());
        if self.all.functions.iter().any(|function| !function.minimal) {
            notes.push(format!(
                "A sum of products is always minimal up to {EXACT_VARIABLES} variables. Past that \
                 the search has a limit, and a sum whose search was cut short is marked."
            ));
        }
        notes.iter().map(|note| self.notation.escape(note)).collect()
    }

    fn names(&self, names: &[String]) -> Vec<String> {
        names.iter().map(|name| self.notation.name(name)).collect()
    }

    fn variables(&self) -> Vec<String> {
        self.names(&self.all.variables)
    }

    fn name(&self, function: &Function) -> String {
        let spell = if function.next_state { Notation::next } else { Notation::name };
        spell(self.notation, &function.name)
    }

    /// The heads of the table's columns.
    fn header(&self) -> Vec<String> {
        let functions = self.all.functions.iter().map(|function| self.name(function));
        ["m".to_owned()].into_iter().chain(self.variables()).chain(functions).collect()
    }

    fn rows(&self, reachable: bool) -> Vec<Vec<String>> {
        let cells = |row: &Row| {
            let digits = row.variables.chars().chain(row.functions.chars()).map(String::from);
            [row.minterm.to_string()].into_iter().chain(digits).collect()
        };
        self.all.rows.iter().filter(|row| row.reachable == reachable).map(cells).collect()
    }

    /// The rows that can be reached, then any others, each with its heading.
    fn tables(&self) -> Vec<(&'static str, Vec<Vec<String>>)> {
        let mut tables = vec![(self.table_title(), self.rows(true))];
        let others = self.rows(false);
        tables.extend((!others.is_empty()).then_some(("States that are never reached", others)));
        tables
    }

    fn axis(&self, axis: &Axis) -> Vec<String> {
        self.names(&axis.variables)
    }

    /// Each group's letter and product.
    fn groups(&self, function: &Function) -> Vec<(char, String)> {
        let products = function.sum_of_products.cubes.iter();
        let products = products.map(|&cube| self.notation.product(cube, &self.all.variables));
        products.enumerate().map(|(at, product)| (Kmap::letter(at), product)).collect()
    }

    /// Each form's title and terms.
    fn forms(&self, function: &Function) -> [(String, Vec<String>); 2] {
        let sum = match function.minimal {
            true => "Minimal sum of products",
            false => "Sum of products, which may not be minimal",
        };
        let titled = |title: &str, form: &Form| {
            let terms = self.notation.sum(&form.cubes, form.is_xor, &self.all.variables);
            (format!("{title} ({})", form.gates), terms)
        };
        [titled(sum, &function.sum_of_products), titled("XOR form", &function.xor_form)]
    }
}

/// What a terminal needs besides: columns that line up, and lines that fit.
impl Text<'_> {
    fn paragraph(&self, text: &str) -> String {
        textwrap::fill(text, LINE)
    }

    fn table(&self, rows: &[Vec<String>]) -> String {
        let header = self.page.header();
        let mut widths: Vec<usize> = header.iter().map(|name| display_width(name)).collect();
        widths[0] = (self.page.all.rows.len() - 1).to_string().len();
        let line = |cells: &Vec<String>| {
            let mut line = format!("  {:>1$} │", cells[0], widths[0]);
            for (at, (cell, width)) in cells.iter().zip(&widths).enumerate().skip(1) {
                let bar = if at == 1 + self.page.all.variables.len() { " │" } else { "" };
                line += &format!("{bar} {cell:^width$}");
            }
            line.trim_end().to_owned()
        };
        [&header].into_iter().chain(rows).map(line).collect::<Vec<_>>().join("\n")
    }

    fn minterms(&self, function: &Function) -> String {
        let (name, variables) = (self.page.name(function), self.page.variables().join(", "));
        let numbers: Vec<String> = function.minterms.iter().map(usize::to_string).collect();
        let equation = format!("{name}({variables}) = Σm({})", numbers.join(", "));
        textwrap::fill(
            &equation,
            textwrap::Options::new(LINE).initial_indent("  ").subsequent_indent("      "),
        )
    }

    fn equation(&self, function: &Function, terms: &[String]) -> String {
        let mut lines = vec![format!("    {} =", self.page.name(function))];
        let indent = " ".repeat(display_width(&lines[0]) - 1);
        for (at, term) in terms.iter().enumerate() {
            let line = lines.last_mut().expect("a line");
            if at == 0 || display_width(line) + display_width(term) < LINE {
                *line += &format!(" {term}");
            } else {
                lines.push(format!("{indent}{term}"));
            }
        }
        lines.join("\n")
    }

    fn kmap(&self, kmap: &Kmap) -> String {
        let (down, across) = (self.page.axis(&kmap.rows).join(" "), self.page.axis(&kmap.columns));
        let text = |square: &Square| format!("{} {}", square.value, square.groups);
        let width = kmap.cells.iter().flatten().map(|it| text(it).len()).max().unwrap_or(0).max(3);
        let margin = display_width(&down) + 2;
        let line = |head: &str, bar: &str, cells: Vec<String>| {
            let cells: String = cells.iter().map(|cell| format!(" {cell:width$} {bar}")).collect();
            format!("{head:>margin$} {bar}{cells}").trim_end().to_owned()
        };
        let rule = |left: &str, middle: &str, right: &str| {
            let spans = vec!["─".repeat(width + 2); kmap.columns.labels.len()];
            format!("{:margin$} {left}{}{right}", "", spans.join(middle))
        };
        let mut lines = vec![line("", " ", vec![across.join(" ")])];
        lines.push(line(&down, " ", kmap.columns.labels.clone()));
        for (at, (label, row)) in kmap.rows.labels.iter().zip(&kmap.cells).enumerate() {
            lines.push(if at == 0 { rule("┌", "┬", "┐") } else { rule("├", "┼", "┤") });
            lines.push(line(label, "│", row.iter().map(text).collect()));
        }
        lines.push(rule("└", "┴", "┘"));
        lines.join("\n")
    }
}
