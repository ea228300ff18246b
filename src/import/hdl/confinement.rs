//! Keeping the tools from opening any file but the copies in their workspace.
//!
//! The scans find the files that a design names, and refuse those that it may not read. But a tool
//! can see what a scan does not, as in another branch of an `ifdef` or in a word that macros have
//! joined. So in the copies, whatever else could open a file is misspelled. That is done on the raw
//! text: in a comment it changes nothing, and in code the tool refuses it.

use super::project::outline::synthesised;
use super::tokens::{Language, is_any};
use super::workspace::COPY;
use crate::error::Result;
use crate::import::Source;
use crate::import::fault::Fault;

const MISSPELLING: &str = "not_in_a_submission_";

/// VHDL can open a file only by declaring one, or by reopening one of those in `textio`.
const VHDL_OPENERS: &str = "file file_open";

pub(super) fn refuse_vhdl_files(source: &Source) -> Result<()> {
    let code = synthesised(&source.text, Language::Vhdl);
    let opener = code.into_iter().find(|token| is_any(token, VHDL_OPENERS));
    opener.map_or(Ok(()), |it| Err(source.error(Fault::at(it, "a submission cannot open a file"))))
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub(super) fn disarmed_vhdl(text: &str) -> String {
    let disarmed = |piece: &str| {
        let word = piece.trim_end_matches(|c| !is_in_name(c));
        let is_opener = is_any(word.trim_start_matches(|c: char| c.is_ascii_digit()), VHDL_OPENERS);
        format!("{}{piece}", if is_opener { MISSPELLING } else { "" })
    };
    text.split_inclusive(|c| !is_in_name(c)).map(disarmed).collect()
}

pub(super) fn disarmed_verilog(text: &str) -> String {
    let (mut disarmed, mut copied) = (String::with_capacity(text.len()), 0);
    for (at, sign) in text.match_indices(['`', '$', '"']) {
        let rest = &text[at + 1..];
        let (word, after) = rest.split_at(rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()));
        // Macros can complete the start of a word.
        let begins = |whole: &str| whole.starts_with(word);
        let is_armed = match sign {
            "`" => begins("include") && !names_own_file(after, COPY),
            "$" => {
                let argument = after.trim_start().strip_prefix('(').unwrap_or_default();
                (begins("readmemh") || begins("readmemb"))
                    && !names_own_file(argument, "graysmith_")
            }
            // Yosys would call the C function that such an import names.
            _ => word == "DPI",
        };
        if is_armed {
            disarmed.extend([&text[copied..=at], MISSPELLING]);
            copied = at + 1;
        }
    }
    disarmed + &text[copied..]
}

/// Whether `text` opens with the name, in quotes, of a file of ours in the workspace.
fn names_own_file(text: &str, prefix: &str) -> bool {
    let name = text.trim_start().strip_prefix('"').and_then(|it| it.strip_prefix(prefix));
    name.is_some_and(|it| it.trim_start_matches(|c| is_in_name(c) || c == '.').starts_with('"'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_could_open_another_file_is_misspelled() {
        for harmless in [
            "`include \"graysmith_source_1.v\"\n`ifdef A `define inc2 1",
            "$readmemh( \"graysmith_image_0\", rom); $signed(a) + $clog2(4)",
        ] {
            assert_eq!(disarmed_verilog(harmless), harmless);
        }
        for armed in [
            "`include \"../key.v\"",
            "`include \"graysmith_source_/../../key.v\"",
            "`M(`inc)lude \"key.v\"",
            "$readmemb(NAME, rom);",
            "$read``memh(\"key.hex\", rom);",
            "import \"DPI-C\" function int f();",
        ] {
            assert!(disarmed_verilog(armed).contains(MISSPELLING), "{armed}");
        }
        assert_eq!(disarmed_vhdl("signal profile, file_1 : bit;"), "signal profile, file_1 : bit;");
        assert_eq!(disarmed_vhdl("FILE f; file_open(input)").matches(MISSPELLING).count(), 2);
    }
}
