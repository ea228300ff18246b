//! What a handout needs in a terminal: columns that line up, and lines that fit.

use askama::Template;
use textwrap::core::display_width;

use super::function::Function;
use super::handout::{Page, Prime, Table};
use super::kmap::{Kmap, Square};

pub(super) const LINE: usize = 100;

#[derive(Template)]
#[template(path = "explain/handout.txt")]
pub(super) struct Text<'a> {
    pub page: Page<'a>,
}

impl Text<'_> {
    fn paragraph(&self, text: &str, indent: &str) -> String {
        let rest = indent.repeat(2);
        textwrap::fill(
            text,
            textwrap::Options::new(LINE).initial_indent(indent).subsequent_indent(&rest),
        )
    }

    fn table(&self, Table { parts, header, rows, .. }: &Table) -> String {
        let mut widths: Vec<usize> = header.iter().map(|name| display_width(name)).collect();
        widths[0] = (self.page.all.rows.len() - 1).to_string().len();
        let line = |cells: &Vec<String>| {
            let mut padded =
                cells.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:^width$}"));
            let rest = parts[1..]
                .iter()
                .map(|&count| format!(" │{}", String::from_iter(padded.by_ref().take(count))));
            format!("  {:>2$}{}", cells[0], String::from_iter(rest), widths[0])
                .trim_end()
                .to_owned()
        };
        [header].into_iter().chain(rows).map(line).collect::<Vec<_>>().join("\n")
    }

    fn row_lists(&self, function: &Function) -> String {
        let (name, variables) = (self.page.name(function), self.page.variables().join(", "));
        self.paragraph(&format!("{name}({variables}) = {}", self.page.row_lists(function)), "  ")
    }

    fn primes(&self, primes: &[Prime]) -> String {
        let width = primes.iter().map(|prime| display_width(&prime.term)).max().unwrap_or(0);
        let has_groups = primes.iter().any(|prime| prime.letter.is_some());
        let line = |Prime { letter, term, rows, remark }: &Prime| {
            let group = letter
                .map_or(" ".repeat(9 * usize::from(has_groups)), |it| format!("group {it}: "));
            format!("    {group}{term:width$}  {remark:9}  {rows}")
        };
        primes.iter().map(line).collect::<Vec<_>>().join("\n")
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
        let (down, across) = (
            self.page.names(&kmap.rows.variables).join(" "),
            self.page.names(&kmap.columns.variables),
        );
        let text = |square: &Square| format!("{} {}", square.digit(), square.groups);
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
