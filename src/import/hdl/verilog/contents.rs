//! What `initial` blocks put in an array.
//!
//! `read_verilog` takes time that grows with the square of the words that a block assigns, and it
//! loads every file before it makes any assignment. The usual loop that clears an array is free of
//! both faults once it is itself the loading of a file.

use rustc_hash::FxHashSet;

use super::tree::Module;
use crate::import::hdl::tokens::{self, Language, find_outer, is_any, spelled};

/// The file that a rewritten loop loads.
pub(super) const ZEROS: &str = "graysmith_zeros";
const MOST_ZEROS: usize = 1 << 20;

const LOADED_FIRST: &str = "Yosys loads this file before the assignments to the array that stand \
    before it, so those win: put their values in the file";

const IN_ORDER: &str = "Yosys makes the assignments of an `initial` block in their order, so this \
    one overrides the `<=` before it, unlike in a simulator: use `=` for both";

pub(super) fn zeros() -> String {
    "0\n".repeat(MOST_ZEROS)
}

/// `for (i = 0; i < COUNT; i = i + 1) ARRAY[i] = 0;`
struct Clearing<'a> {
    array: &'a str,
    /// Unless the loop declares it.
    counter: Option<&'a str>,
    count: String,
    /// The place of its last token.
    last: usize,
}

/// The arrays whose loops [`load_zeros`] rewrites.
pub(super) fn cleared_arrays(text: &str) -> Vec<&str> {
    clearings(&tokens::code(text, Language::Verilog)).map(|(_, it)| it.array).collect()
}

/// Every line keeps its number. The meaning is the same if Yosys takes the result and keeps those
/// arrays as memories.
pub(super) fn load_zeros(text: &str) -> String {
    let code = tokens::code(text, Language::Verilog);
    let offset = |token: &str| token.as_ptr().addr() - text.as_ptr().addr();
    let (mut edited, mut copied) = (String::new(), 0);
    for (start, Clearing { array, counter, count, last }) in clearings(&code) {
        let (from, to) = (offset(code[start]), offset(code[last]) + code[last].len());
        let counted =
            counter.map_or(String::new(), |it| format!("{it} = {count} > 0 ? {count} : 0;"));
        edited += &format!(
            "{}begin if ({count} > {MOST_ZEROS}) $stop; \
             if ({count} > 0) $readmemh(\"{ZEROS}\", {array} , 0, {count} - 1); {counted} end ",
            &text[copied..from]
        );
        edited.extend(text[from..to].matches('\n'));
        copied = to;
    }
    edited + &text[copied..]
}

/// Each with the place of its first token.
fn clearings<'a>(code: &[&'a str]) -> impl Iterator<Item = (usize, Clearing<'a>)> {
    let loops = (0..code.len()).filter(|&at| code[at] == "for");
    let found = loops.filter_map(|start| Some((start, clearing(code, start)?)));
    found.filter(|(start, it)| {
        let is_deferred = code[*start..it.last].windows(2).any(|it| it == ["]", "<="]);
        comes_first(&code[..*start], it.array)
            && !(is_deferred && is_initialised_again(&code[it.last..], it.array))
    })
}

fn clearing<'a>(code: &[&'a str], start: usize) -> Option<Clearing<'a>> {
    let close = find_outer(code, start + 2, ")")?;
    let header: Vec<&[&str]> = code[start + 2..close].split(|&it| it == ";").collect();
    let [first, [i, test @ ("<" | "<="), bound @ ..], step] = header[..] else { return None };
    let counter = match first {
        [it, "=", "0"] if it == i => Some(*i),
        ["int" | "integer", it, "=", "0"] if it == i => None,
        _ => return None,
    };
    let step: String = step.concat();
    let steps = [format!("{i}={i}+1"), format!("{i}++"), format!("++{i}"), format!("{i}+=1")];
    let is_odd = |it: &&str| {
        it == i || is_any(it, "& | ^ ? == != === !== <= >= inside `ifdef `ifndef `else `endif")
    };
    let has_block = code.get(close + 1) == Some(&"begin");
    let (first, end) = (close + 1 + usize::from(has_block), find_outer(code, close + 1, ";")?);
    let [array, "[", index, "]", "=" | "<=", value @ ..] = code.get(first..end)? else {
        return None;
    };
    let is_plain =
        steps.contains(&step) && !bound.iter().any(is_odd) && index == i && is_zero(value);
    let count = format!("(({} ){})", spelled(bound), if *test == "<" { "" } else { " + 1" });
    let last = end + usize::from(has_block);
    (is_plain && (!has_block || code.get(last) == Some(&"end"))).then_some(Clearing {
        array,
        counter,
        count,
        last,
    })
}

fn is_zero(value: &[&str]) -> bool {
    let is_zeros =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|it| b"0_".contains(&it));
    match value {
        [digits] => is_zeros(digits),
        ["'", digits] => is_zeros(digits.strip_prefix(['b', 'd', 'h', 'o']).unwrap_or(digits)),
        [size, "'", _] => size.starts_with(tokens::is_in_word) && is_zero(&value[1..]),
        ["{", .., "{", "1", "'", "b0", "}", "}"] => {
            !value[1..value.len() - 6].iter().any(|it| is_any(it, ", ; { }"))
        }
        _ => false,
    }
}

/// Whether a statement after these tokens is in an `initial` block, and nothing that runs before it
/// can have assigned to the array.
fn comes_first(before: &[&str], array: &str) -> bool {
    let module = &before[before.iter().rposition(|&it| it == "module").unwrap_or(0)..];
    let is_initial = |it: &&str| *it == "initial";
    let (Some(first), Some(own)) =
        (module.iter().position(is_initial), module.iter().rposition(is_initial))
    else {
        return false;
    };
    let first = module[..first].iter().position(|&it| it == "function").unwrap_or(first);
    let is_in_block = matches!(module[own + 1..], [] | ["begin", ..])
        && !module[own..]
            .iter()
            .any(|it| is_any(it, "end if case casez casex for while repeat # @"));
    let may_assign = |it: &&str| *it == array || it.starts_with('`');
    is_in_block && !module[first..].iter().any(may_assign) && !module.contains(&"task")
}

/// Whether the rest of an `initial` block, or a later one, names the array.
fn is_initialised_again(after: &[&str], array: &str) -> bool {
    let mut is_initial = true;
    after.iter().take_while(|&&it| it != "endmodule").any(|&it| {
        is_initial = it == "initial" || is_initial && !it.starts_with("always") && it != "assign";
        is_initial && it == array
    })
}

/// Each file or assignment that Yosys takes out of turn, by its place, and the warning.
pub(super) fn out_of_turn<'a>(module: &'a Module) -> Vec<(&'a str, String)> {
    let (mut assigned, mut found) = (FxHashSet::default(), Vec::new());
    let mut deferred = FxHashSet::default();
    for node in module.root().all().filter(|it| it.kind() == "INITIAL").flat_map(|it| it.all()) {
        match node.kind() {
            "ASSIGN_EQ" | "ASSIGN_LE" => {
                let Some(target) = node.children().next() else { continue };
                assigned.insert(target.name());
                if node.kind() == "ASSIGN_LE" {
                    deferred.insert(target.name());
                } else if deferred.remove(target.name()) {
                    found.push((target.place(), IN_ORDER.to_owned()));
                }
            }
            "TCALL" if node.name().starts_with("$readmem") => {
                let array = node.children().nth(1).filter(|it| assigned.contains(it.name()));
                found.extend(array.map(|it| (it.place(), LOADED_FIRST.to_owned())));
            }
            _ => {}
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::cleared_arrays;

    #[test]
    fn only_a_loop_that_first_of_all_assigns_zero_is_rewritten() {
        let is_rewritten = |before: &str, value: &str| {
            let text = format!("module m; {before} for (i = 0; i < N; i = i + 1) r[i] = {value};");
            cleared_arrays(&text) == ["r"]
        };
        for zero in ["0", "'0", "'d0", "16'h00_00", "{W{1'b0}}"] {
            assert!(is_rewritten("initial", zero), "{zero}");
        }
        for other in ["1", "i", "8'hb0", "'hd0", "~'0", "!'b0", "4'b0x", "{1'b1, {W{1'b0}}}"] {
            assert!(!is_rewritten("initial", other), "{other}");
        }
        for before in ["always @*", "initial if (A)", "initial begin r[0] = 1;", "initial a = 0;"] {
            assert!(!is_rewritten(before, "0"), "{before}");
        }
        assert!(!is_rewritten("function f; r[1] = 7; endfunction initial begin z = f(1);", "0"));
        for (after, is_rewritten) in [("r[3] = 5; end", false), ("end assign q = r[a];", true)] {
            let text =
                format!("module m; initial begin for (i = 0; i < N; i++) r[i] <= 0; {after}");
            assert_eq!(cleared_arrays(&text) == ["r"], is_rewritten, "{after}");
        }
    }
}
