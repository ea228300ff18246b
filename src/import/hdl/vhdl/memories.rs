//! The order of a memory's ports, which GHDL's Verilog loses by giving each a block of its own.
//!
//! The ports stand in the order of the source. Of two writes to a word the later wins, and a
//! variable that is read after a write, at the same edge, gives the new word. GHDL also cuts an
//! index to the width of an address, which is undone where the array is numbered from 0.

use rustc_hash::FxHashMap;

use super::statements::Statement;
use super::text::Text;
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::tokens::{find_outer, is_any};
use crate::text::quoted;

struct Memory {
    name: String,
    /// A word of `x`.
    unknown: String,
    depth: usize,
}

struct Write {
    statement: usize,
    /// Such as `always @(posedge clk)`.
    edge: String,
    enable: String,
    address: String,
    data: String,
}

/// Where the source uses the variables that a memory may stand for.
#[derive(Default)]
struct Uses<'a> {
    declaration: Option<&'a str>,
    is_read_at_edge: bool,
    is_read_after_edge: bool,
    /// By several processes, which a simulator runs in any order.
    is_shared: bool,
}

/// By an address: the index that it was cut from.
type Indices = FxHashMap<String, String>;

pub(super) fn mend(module: &mut [Statement], text: &Text) -> Parsed {
    let memories: Vec<Memory> = module.iter().filter_map(Memory::declared_by).collect();
    if memories.is_empty() {
        return Ok(());
    }
    let indices = whole_indices(module, text);
    memories.iter().try_for_each(|it| mend_ports(module, it, &Uses::of(&it.name, text), &indices))
}

impl Memory {
    /// Such as `reg [7:0] words[3:0] ; // memory`.
    fn declared_by(statement: &Statement) -> Option<Self> {
        let line = statement.line(0).strip_suffix(" ; // memory")?;
        let (word, array) = line.rsplit_once(' ')?;
        let size = |it: &str| Some(it.split(['[', ':']).nth(1)?.parse::<usize>().ok()? + 1);
        Some(Self {
            name: array.split('[').next()?.to_owned(),
            unknown: format!("{}'bx", size(word).unwrap_or(1)),
            depth: size(array)?,
        })
    }
}

fn whole_indices(module: &[Statement], text: &Text) -> Indices {
    let (mut indices, mut verdicts) = (Indices::default(), FxHashMap::default());
    for statement in module {
        let Some((target, value, remark)) = statement.assignment() else { continue };
        let Some(array) = text.indexed_at(&statement.place) else { continue };
        // An ascending array is stored in reverse, so its index is subtracted from the last.
        let whole = match value.split_once(" - ") {
            Some((last, cut)) if last.contains('\'') => indices.get(cut).map(String::as_str),
            _ => value.split('[').next().filter(|_| remark == "trunc"),
        };
        if let Some(whole) = whole.map(str::to_owned)
            && *verdicts.entry(array).or_insert_with(|| starts_at_zero(array, text))
        {
            indices.insert(target.to_owned(), whole);
        }
    }
    indices
}

/// Whether all that is declared by this name is plainly numbered `0 to` or `downto 0`.
fn starts_at_zero(name: &str, text: &Text) -> bool {
    let after = |name: &str, sign: &str| -> Vec<&[&str]> {
        let tails = text.code.iter().flat_map(|code| (1..code.len()).map(|at| &code[at - 1..]));
        let declares = |it: &&[&str]| {
            let is_listed = |pair: &&[&str]| pair.len() == 2 && pair[1] == ",";
            is_any(it[0], name) && {
                let last = 2 * it.chunks(2).take_while(is_listed).count();
                it.get(last + 1).is_some_and(|it| is_any(it, sign))
            }
        };
        tails.filter(declares).filter_map(|it| Some(&it[find_outer(it, 0, sign)? + 1..])).collect()
    };
    // Takes a type's name or the word `array`, and the range after it.
    let has_zero = |code: &[&str]| {
        let close = find_outer(code, 2, ")").filter(|_| code[1] == "(")?;
        Some(match code[2..close] {
            ["0", to, ..] => is_any(to, "to"),
            [.., downto, "0"] => is_any(downto, "downto"),
            _ => false,
        })
    };
    let is_zero_based = |object: &&[&str]| {
        has_zero(object).unwrap_or_else(|| {
            let types = after(object.first().unwrap_or(&""), "is");
            !types.is_empty() && types.iter().all(|it| has_zero(it) == Some(true))
        })
    };
    let objects = after(name, ":");
    !objects.is_empty() && objects.iter().all(is_zero_based)
}

fn mend_ports(module: &mut [Statement], memory: &Memory, uses: &Uses, indices: &Indices) -> Parsed {
    let (opening, mut writes) = (format!("{}[", memory.name), Vec::<Write>::new());
    let in_range = |address: &str| Some(format!("{} < {}", indices.get(address)?, memory.depth));
    for (number, statement) in module.iter_mut().enumerate() {
        if let Some(mut write) = write(number, statement, &opening) {
            if let Some(is_in_range) = in_range(&write.address) {
                write.enable = format!("({} && {is_in_range})", write.enable);
                statement.lines[1] = format!("if {}", write.enable);
            }
            writes.push(write);
            continue;
        }
        let edge = Some(statement.line(0).to_owned()).filter(|it| it.starts_with("always"));
        let Some(line) = statement.lines.last_mut() else { continue };
        let Some((target, rest)) = line.split_once(&format!("= {opening}")) else { continue };
        let address = rest.trim_end_matches(';').strip_suffix(']').unwrap_or(rest);
        let mut value = format!("{opening}{address}]");
        if !writes.is_empty() && uses.reads_see_writes()? {
            for write in writes.iter().filter(|it| edge.as_ref().is_none_or(|own| *own == it.edge))
            {
                let new = if uses.is_shared { &memory.unknown } else { &write.data };
                let is_hit = format!("{} && {} == {address}", write.enable, write.address);
                value = format!("{is_hit} ? {new} : {value}");
            }
        }
        if let Some(is_in_range) = in_range(address) {
            value = format!("{is_in_range} ? ({value}) : {}", memory.unknown);
        }
        *line = format!("{target}= {value};");
    }
    if uses.is_shared {
        return Ok(());
    }
    for group in writes.chunk_by(|a, b| a.edge == b.edge).filter(|it| it.len() > 1) {
        let mut lines = vec![format!("{} begin", group[0].edge)];
        for write in group {
            lines.extend(module[write.statement].lines.drain(..).skip(1));
        }
        lines.push("end".to_owned());
        module[group[0].statement].lines = lines;
    }
    Ok(())
}

fn write(number: usize, statement: &Statement, opening: &str) -> Option<Write> {
    let enable = statement.line(1).strip_prefix("if ")?;
    let (address, data) = statement.line(2).strip_prefix(opening)?.split_once("] <= ")?;
    Some(Write {
        statement: number,
        edge: statement.line(0).to_owned(),
        enable: enable.to_owned(),
        address: address.to_owned(),
        data: data.strip_suffix(';')?.to_owned(),
    })
}

impl<'a> Uses<'a> {
    /// GHDL puts the label of its process before a variable's name, and may put a lane's after it.
    fn of(memory: &str, text: &Text<'a>) -> Self {
        let (mut uses, memory) = (Self::default(), format!("_{memory}_").to_lowercase());
        let is_named = |name: &str| {
            let name = format!("_{name}_").to_lowercase();
            memory.rsplit_once(&name).is_some_and(|(_, lane)| {
                lane.trim_matches(['n', '_']).bytes().all(|it| it.is_ascii_digit())
            })
        };
        for code in &text.code {
            for start in (1..code.len()).filter(|&at| is_any(code[at], "variable")) {
                let end = find_outer(code, start, ":").unwrap_or(start + 1);
                for &name in code[start + 1..end].iter().filter(|it| is_named(it)) {
                    uses.declaration = Some(name);
                    uses.add(name, &code[end..], is_any(code[start - 1], "shared"));
                }
            }
        }
        uses
    }

    /// Whether a read that follows a write gives the word which the coming edge stores.
    fn reads_see_writes(&self) -> Parsed<bool> {
        let Some(variable) = self.declaration else { return Ok(false) };
        if self.is_read_after_edge && self.is_read_at_edge {
            let message = format!(
                "the array {} is read both at its clock edge and apart from it, and GHDL does not \
                 tell which read sees a write: make it a signal",
                quoted(variable)
            );
            return Err(Fault::at(variable, message));
        }
        Ok(!self.is_read_after_edge)
    }

    /// Follows a variable through the code after its declaration.
    fn add(&mut self, name: &str, code: &[&str], is_shared: bool) {
        // The depth of the `if` that tests the clock, while inside it.
        let (mut depth, mut clocked, mut has_edge) = (0usize, None, is_shared);
        let (mut process, mut first_user) = (0, None);
        for (place, &token) in code.iter().enumerate().skip(1) {
            let closes = is_any(code[place - 1], "end");
            if is_any(token, "architecture") || closes && is_any(token, "process") && !is_shared {
                return;
            } else if is_any(token, "process") {
                (process, depth, clocked) = (process + 1, 0, None);
            } else if is_any(token, "if") && closes {
                clocked = clocked.filter(|&it| it < depth);
                depth = depth.saturating_sub(1);
            } else if is_any(token, "if") {
                depth += 1;
            } else if is_any(token, "rising_edge falling_edge event stable wait") {
                (clocked, has_edge) = (clocked.or(Some(depth)), true);
            } else if is_any(token, name) {
                self.is_shared |= *first_user.get_or_insert(process) != process;
                let next = find_outer(code, place, ":= <= ; then");
                let is_written = next.is_some_and(|it| code[it] == ":=");
                self.is_read_at_edge |= !is_written && clocked.is_some();
                self.is_read_after_edge |= !is_written && clocked.is_none() && has_edge;
            }
        }
    }
}
