//! GHDL's memories, each with a chain of ports.
//!
//! The ports stand in the order of the source. Of two writes to a word the later wins, and a
//! variable that is read after a write, at the same edge, gives the new word. GHDL also cuts an
//! index to the width of an address, which is undone where the array is numbered from 0.

use super::dump::{Gate, Net};
use super::names::leaf;
use super::text::Text;
use super::verilog::{Writer, range};
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::tokens::{find_outer, is_any};
use crate::text::quoted;

pub(super) const GAPS: &str = "this memory has several dimensions and its size is no power of two, \
    for which GHDL may address the wrong word: it needs GHDL 5.1 or later";

struct Write<'a> {
    port: &'a Gate<'a>,
    /// Such as `posedge clk`.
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

/// Writes a memory under this name, with all its ports.
pub(super) fn write<'a>(writer: &mut Writer<'a>, memory: &'a Gate, name: &str) -> Parsed {
    let module = writer.module;
    let next = |gate: &&'a Gate| module.readers(gate.output()?).next().filter(|it| !it.is_memory());
    let ports: Vec<&Gate> = std::iter::successors(Some(memory), next).skip(1).collect();
    let word = |port: &&Gate| port.input(4).or(port.outputs.get(1).copied()).map(|it| it.width);
    let Some(width) = ports.iter().find_map(word).filter(|&it| it > 0) else { return Ok(()) };
    if ports.iter().any(|port| word(port) != Some(width)) {
        return Err(writer.fault(memory, "GHDL gives this memory ports of several widths"));
    }
    let depth = memory.output().map_or(0, |it| it.width) / width;
    writer.push(memory, &format!("reg {}{name}[{}:0];", range(width), depth.max(1) - 1));
    if memory.kind == "$memory_init" {
        let digits = writer.initial_value(memory)?;
        let words = (0..depth).map(|at| (depth - 1 - at, &digits[at * width..][..width]));
        let known = words.filter(|(_, word)| word.contains(['0', '1']));
        let lines = known.rev().map(|(at, word)| format!("@{at:x} {}\n", word.replace('Z', "X")));
        // Yosys takes quadratic time over assignments in place of a file.
        let file = writer.add_image(lines.collect());
        writer.push(memory, &format!("initial $readmemb(\"{file}\", {name});"));
    }
    let (uses, unknown) = (Uses::of(memory.name, writer.text), format!("{width}'bx"));
    let mut writes = Vec::<Write>::new();
    for port in ports {
        let (address, input) = (writer.input(port, 1)?, |pin| writer.input(port, pin));
        refuse_gaps(writer, port, depth)?;
        let index = whole_index(writer, memory, writer.net(port, 1)?);
        let in_range = index.map(|it| format!("{} < {depth}", writer.bits(it, 0, it.width)));
        let edge = (port.kind != "$mem_rd").then(|| writer.edge(port, 2)).transpose()?;
        if let ("$mem_wr_sync", Some(edge)) = (port.kind, edge.clone()) {
            let enable = input(3)? + &in_range.map_or(String::new(), |it| format!(" && {it}"));
            writes.push(Write { port, edge, enable, address, data: input(4)? });
            continue;
        }
        let mut value = format!("{name}[{address}]");
        if !writes.is_empty() && uses.reads_see_writes()? {
            for write in writes.iter().filter(|it| edge.as_ref().is_none_or(|own| *own == it.edge))
            {
                let new = if uses.is_shared { &unknown } else { &write.data };
                let is_hit = format!("{} && {} == {address}", write.enable, write.address);
                value = format!("{is_hit} ? {new} : {value}");
            }
        }
        if let Some(in_range) = in_range {
            value = format!("{in_range} ? ({value}) : {unknown}");
        }
        let target = writer.name(port.outputs[port.outputs.len() - 1]);
        let statement = match edge {
            Some(edge) => format!("always @({edge}) if ({}) {target} <= {value};", input(3)?),
            None => format!("assign {target} = {value};"),
        };
        writer.push(port, &statement);
    }
    // Only within one block do writes have an order.
    for group in writes.chunk_by(|a, b| a.edge == b.edge && !uses.is_shared) {
        let store =
            |it: &Write| format!("if ({}) {name}[{}] <= {}; ", it.enable, it.address, it.data);
        let stores: String = group.iter().map(store).collect();
        writer.push(group[0].port, &format!("always @({}) begin {stores}end", group[0].edge));
    }
    Ok(())
}

/// Up to 5.0 GHDL joins the indices of several dimensions into an address, which leaves gaps unless
/// each inner length is a power of two. It does not tell the lengths.
fn refuse_gaps(writer: &Writer, port: &Gate, depth: usize) -> Parsed {
    let join = writer.module.source(port, 1).filter(|it| it.kind.starts_with("$concat"));
    let is_users = |join: &Gate| writer.text.at(join.place).first() == Some(&"&");
    if writer.release >= (5, 1) || depth.is_power_of_two() || join.is_none_or(is_users) {
        return Ok(());
    }
    let index = join.and_then(|it| writer.module.source(it, 0)).filter(|it| !it.place.is_empty());
    Err(writer.fault(index.unwrap_or(port), GAPS))
}

/// The index that an address was cut from.
fn whole_index(writer: &Writer, memory: &Gate, address: Net) -> Option<Net> {
    let (module, text) = (writer.module, writer.text);
    let mut cut = module.driver(address)?;
    // GHDL 2.0 stores an ascending array in reverse, so its index is subtracted from the last.
    if cut.kind == "$sub" && module.digits(cut.input(0)?).is_some() {
        cut = module.source(cut, 1).filter(|it| it.place == cut.place)?;
    }
    let arrays = text.indexed_at(cut.place);
    let array = arrays.iter().find(|it| is_any(it[0], leaf(memory.name))).or(arrays.first())?;
    cut.input(0).filter(|_| cut.kind.ends_with("trunc") && starts_at_zero(array[0], text))
}

/// Whether all that is declared by this name is plainly numbered `0 to` or `downto 0`.
pub(super) fn starts_at_zero(name: &str, text: &Text) -> bool {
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

impl<'a> Uses<'a> {
    fn of(memory: &str, text: &Text<'a>) -> Self {
        let mut uses = Self::default();
        let is_named = |name: &str| name.eq_ignore_ascii_case(leaf(memory));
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
