//! The Verilog that GHDL writes, as statements. Each is one gate, and most have a place.

use crate::import::hdl::tokens::is_in_word;

#[derive(Clone)]
pub(super) struct Statement {
    /// `FILE:LINE:COLUMN` in the VHDL, or nothing.
    pub place: String,
    pub lines: Vec<String>,
}

/// One list for each module.
pub(super) fn modules(verilog: &str) -> Vec<Vec<Statement>> {
    let (mut modules, mut place) = (Vec::<Vec<Statement>>::new(), "");
    for line in verilog.lines().filter(|line| !line.trim().is_empty()) {
        modules.extend(line.starts_with("module ").then(Vec::new));
        let (Some(module), code) = (modules.last_mut(), line.trim().to_owned()) else { continue };
        if let Some(comment) = line.trim().strip_prefix("/* ") {
            place = comment.trim_end_matches(['*', '/', ' ']);
        } else if let Some(last) = module.last_mut().filter(|_| line.starts_with("   ")) {
            last.lines.push(code);
        } else {
            module.push(Statement {
                place: std::mem::take(&mut place).to_owned(),
                lines: vec![code],
            });
        }
    }
    modules
}

pub(super) fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c| !is_in_word(c) && c != '\'').filter(|word| !word.is_empty())
}

impl Statement {
    pub fn line(&self, place: usize) -> &str {
        self.lines.get(place).map_or("", String::as_str)
    }

    /// The target, the value and the remark of `assign TARGET = VALUE; // REMARK`, or of a signal
    /// with an initial value.
    pub fn assignment(&self) -> Option<(&str, &str, &str)> {
        let of_signal = || Some(self.line(1)).filter(|line| line.ends_with("// (isignal)"));
        let (target, rest) =
            self.line(0).strip_prefix("assign ").or_else(of_signal)?.split_once(" = ")?;
        let (value, remark) = rest.split_once(';')?;
        Some((target, value, remark.trim_start_matches([' ', '/'])))
    }
}
