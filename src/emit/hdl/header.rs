//! The comment at the top of a file. Whatever a user's text holds, it stays a comment.

use super::Hdl;
use super::interface::Interface;
use super::syntax::{COLUMNS, wrapping};

/// A comment that starts with one of these is an instruction to some tool.
const DIRECTIVES: [&str; 12] = [
    "verilator",
    "synopsys",
    "synthesis",
    "pragma",
    "psl",
    "altera",
    "cadence",
    "ambit",
    "exemplar",
    "rtl_synthesis",
    "translate_",
    "surefire",
];

/// The lines of a header, without their comment marks.
#[derive(Default)]
pub(super) struct Header {
    pub lines: Vec<String>,
}

impl Header {
    pub fn paragraph(&mut self, text: &str) {
        if !self.lines.is_empty() {
            self.lines.push(String::new());
        }
        self.wrap(text, "", "");
    }

    /// Lists the ports that have a description or were renamed.
    pub fn ports(&mut self, interface: &Interface) {
        let (column, _) = interface.columns();
        let mut started = false;
        for view in &interface.ports {
            let mut remarks = vec![view.port.description.clone()];
            remarks.retain(|description| !description.is_empty());
            if view.name != view.port.name {
                remarks.push(format!("renamed from \"{}\"", view.port.name));
            }
            if let Some(range) = view.port.range.filter(|&range| Some(range) != view.range) {
                remarks.push(format!("renumbered from [{}:{}]", range.msb, range.lsb));
            }
            if remarks.is_empty() {
                continue;
            }
            if !std::mem::replace(&mut started, true) {
                self.paragraph("Ports:");
            }
            let direction = if view.is_input { "in " } else { "out" };
            let start = format!("  {direction} {:column$}  ", view.name);
            self.wrap(&remarks.join("; "), &start, &" ".repeat(column + 8));
        }
    }

    pub fn origin(&mut self, options: &Hdl) {
        match &options.command {
            None => self.paragraph("Made by graysmith."),
            Some(command) => {
                self.paragraph("Made by:");
                // Unwrapped, so that it can be copied.
                self.lines.push(format!("  {}", printable(command)));
            }
        }
    }

    fn wrap(&mut self, text: &str, first: &str, rest: &str) {
        for line in textwrap::wrap(&printable(text), wrapping(first, rest, COLUMNS - 5)) {
            let start = line.trim_start().to_ascii_lowercase();
            let is_directive = DIRECTIVES.iter().any(|directive| start.starts_with(directive));
            self.lines.push(format!("{}{line}", if is_directive { "> " } else { "" }));
        }
    }
}

fn printable(text: &str) -> String {
    let mut ascii = String::new();
    for character in text.chars() {
        match character {
            ' '..='~' => ascii.push(character),
            _ => ascii.extend(character.escape_default()),
        }
    }
    // Yosys turns line comments into block comments.
    ascii.replace("*/", "* /").replace("/*", "/ *")
}
