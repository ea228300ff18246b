//! Which arrays are memories.
//!
//! The front end makes one of any array that it can. That hides the stages, the resets and the
//! attributes of a row of registers, and it takes an address as unsigned. It can only be told to make
//! none but those that an attribute asks for.

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::import::hdl::rtlil::{self, Statement};
use crate::import::hdl::tokens::{self, Language, is_any, is_in_word};
use crate::import::hdl::workspace::Workspace;

pub(super) const ONLY_MARKED: &str = "--no-implicit-memories";

/// The `src` attribute and the plain name of each memory, by what it should be.
#[derive(Default)]
pub(super) struct Memories {
    pub right: Vec<(String, String)>,
    pub has_registers: bool,
    pub has_signed_address: bool,
}

impl Memories {
    /// `signed` has the plain names of the arrays that a negative index could wrap into.
    pub fn of(rtlil: &str, signed: &FxHashSet<String>) -> Self {
        let mut found = Self::default();
        if !rtlil.contains("\n  memory ") {
            return found;
        }
        for module in rtlil::parse(rtlil) {
            let writes = || module.all("cell").filter(|it| it.word(1).starts_with("$memwr"));
            let varies = |it: &&Statement| it.setting("\\ADDR").contains(['\\', '$']);
            let name = |it: &Statement| it.setting("\\MEMID").trim_matches(['"', '\\']).to_owned();
            let addressed: FxHashSet<String> = writes().filter(varies).map(name).collect();
            let written: FxHashSet<String> = writes().map(name).collect();
            for memory in module.all("memory") {
                let path = memory.name().trim_start_matches('\\');
                let plain = path.rsplit('.').next().unwrap_or_default();
                if signed.contains(plain) {
                    found.has_signed_address = true;
                } else if written.contains(path) && !addressed.contains(path) {
                    found.has_registers = true;
                } else {
                    let source = memory.source().unwrap_or_default();
                    found.right.push((source.to_owned(), plain.to_owned()));
                }
            }
        }
        found
    }
}

/// Marks the declaration at each place. Returns the name of each file that it edits, and its text.
pub(super) fn mark(
    workspace: &Workspace,
    memories: &[(String, String)],
) -> Result<Vec<(String, String)>> {
    let (mut originals, mut seen) = (Vec::new(), FxHashSet::default());
    for (source, name) in memories.iter().filter(|&it| seen.insert(it)) {
        let place = source.rsplit_once(':').filter(|_| workspace.line(source).is_some());
        let Some((path, position)) = place else { continue };
        let file = path.rsplit(['/', '\\']).next().unwrap_or_default();
        let line = position.split('.').next().and_then(|it| it.parse().ok()).unwrap_or(1);
        let text = workspace.read(file)?;
        if let Some(at) = start_of_declaration(&text, line, name) {
            workspace.write(file, &[&text[..at], "(* ram_block *) ", &text[at..]].concat())?;
            originals.push((file.to_owned(), text));
        }
    }
    // The first text of a file is the one to end with.
    originals.reverse();
    Ok(originals)
}

fn start_of_declaration(text: &str, line: usize, name: &str) -> Option<usize> {
    let offset = |token: &str| token.as_ptr().addr() - text.as_ptr().addr();
    let from: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    let code = tokens::code(text, Language::Verilog);
    let declares = |it: &[&str]| offset(it[0]) >= from && it == [name, "["];
    let (mut start, mut depth) = (code.windows(2).position(declares)?, 0usize);
    while let [.., before, last] = code[..start] {
        let is_label = before == ":" && code[start.saturating_sub(3)] != ":";
        let is_keyword = is_any(last, "begin end else generate") || last.starts_with(['`']);
        let is_keyword = is_keyword || is_any(last, "endgenerate endfunction endtask endcase");
        match last {
            "]" | "}" => depth += 1,
            "[" | "{" => depth = depth.checked_sub(1)?,
            _ if depth > 0 => {}
            "," | ":" | "=" | "'" => {}
            _ if last.starts_with(is_in_word) && !is_label && !is_keyword => {}
            _ => break,
        }
        start -= 1;
    }
    Some(offset(code[start]))
}
