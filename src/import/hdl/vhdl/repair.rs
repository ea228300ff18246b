//! Mending the Verilog that GHDL writes.
//!
//! GHDL 2.0 synthesises well, but its Verilog leaves out `when others` and the power-up value of a
//! flip-flop with an asynchronous reset, writes wide constants as strings, and treats some signed
//! operators as unsigned. Its VHDL for the same netlist is right and names the nets alike, so the
//! missing values come from there. A line without one of these faults keeps its meaning.

use rustc_hash::{FxHashMap, FxHashSet};

use super::statements::Statement;

/// The words with which GHDL begins a line. Anywhere else they are a user's names.
const OPENING_KEYWORDS: &str = "module endmodule input output inout wire reg localparam parameter \
    assign always initial case endcase default if else end assert assume";
const INNER_KEYWORDS: [&str; 4] = ["posedge", "negedge", "or", "begin"];

/// The repaired Verilog, or else GHDL's `FILE:LINE` of what cannot be read, and why.
pub(super) fn repair(
    statements: &[Statement],
    vhdl: &str,
) -> Result<String, (String, &'static str)> {
    let twin = Twin::new(vhdl);
    let ports = port_names(statements);
    let (mut text, mut place, mut previous) = (String::new(), "", "");
    let mut lines =
        statements.iter().flat_map(|it| it.lines.iter().map(|line| (&*it.place, &**line)));
    while let Some((own_place, line)) = lines.next() {
        if !own_place.is_empty() {
            place = own_place;
        }
        let mended = if line == "initial" && previous.ends_with("// (isignal)") {
            // The flip-flop behind the signal has this value too.
            lines.next();
            continue;
        } else if line.ends_with("// posedge") || line.ends_with("// negedge") {
            return Err((place.to_owned(), "GHDL finds no flip-flop for this clock edge"));
        } else if line == "endcase" {
            twin.missing_default(previous).into_iter().chain([line.to_owned()]).collect()
        } else if let Some(power_up) = twin.missing_power_up(line, previous) {
            vec![line.to_owned(), power_up]
        } else {
            vec![signed_operator(line).unwrap_or_else(|| exact_equality(line))]
        };
        if line.starts_with("module ") {
            place = "";
        }
        // Yosys then reports the lines of the VHDL as its own.
        let mut parts =
            place.rsplit(['/', '\\']).find(|it| it.contains(':')).unwrap_or("ghdl.v:1").split(':');
        let (file, number) = (parts.next().unwrap_or_default(), parts.next().unwrap_or("1"));
        for line in mended {
            text += &format!("`line {number} \"{file}\" 0\n{}\n", respell(&line, &ports));
        }
        previous = line;
    }
    Ok(text)
}

/// What GHDL's VHDL says, by the name of the net. Those names are unique across its modules.
#[derive(Default)]
struct Twin<'a> {
    defaults: FxHashMap<&'a str, &'a str>,
    power_ups: FxHashMap<&'a str, &'a str>,
}

impl<'a> Twin<'a> {
    fn new(vhdl: &'a str) -> Self {
        let (mut twin, mut selected) = (Self::default(), "");
        for line in vhdl.lines().map(str::trim) {
            if line.starts_with("with ") {
                selected = line.rsplit(' ').nth(1).unwrap_or_default();
            } else if let Some(value) = line.strip_suffix(" when others;") {
                twin.defaults.insert(selected, value);
            } else if let Some((declaration, value)) = line.split_once(" := ")
                && let Some(name) = declaration.strip_prefix("signal ")
            {
                let name = name.split(' ').next().unwrap_or_default();
                twin.power_ups.insert(name, value.trim_end_matches(';'));
            }
        }
        twin
    }

    /// The default for a `case` whose last arm is this, as in `2'b01: y <= a;`.
    fn missing_default(&self, arm: &str) -> Option<String> {
        let target = arm.split(' ').nth(1).filter(|_| !arm.starts_with("default:"))?;
        Some(format!("default: {target} <= {};", verilog_value(self.defaults.get(target)?)))
    }

    /// The `initial` for a flip-flop with an asynchronous reset, whose last line this is.
    fn missing_power_up(&self, line: &str, previous: &str) -> Option<String> {
        let (target, _) = line.split_once(" <= ").filter(|_| previous == "else")?;
        Some(format!("initial {target} = {};", verilog_value(self.power_ups.get(target)?)))
    }
}

/// A name, a slice such as `n4_o (4 downto 2)`, `'1'`, `"01"` or `(39 downto 0 => 'X')`.
fn verilog_value(vhdl: &str) -> String {
    let aggregate = vhdl.strip_prefix('(').and_then(|rest| rest.split_once(' '));
    match (vhdl.split('\'').nth(1), aggregate) {
        (Some(bit), Some((top, _))) => format!("{{{top} + 1{{\"{bit}\"}}}}"),
        (Some(bit), None) => format!("\"{bit}\""),
        _ => vhdl.replace(" (", "[").replace(" downto ", ":").replace(')', "]"),
    }
}

/// In VHDL `=` is false for an `X`, as `===` is.
fn exact_equality(line: &str) -> String {
    if !line.contains(['X', 'Z']) {
        return line.to_owned();
    }
    line.replace(" == ", " === ").replace(" != ", " !== ")
}

fn signed_operator(line: &str) -> Option<String> {
    let (code, remark) = line.split_once(';')?;
    let words: Vec<&str> = code.split(' ').collect();
    let signed = |operand: &str| format!("$signed({operand})");
    let (target, value) = match (words.as_slice(), remark.trim()) {
        (["assign", y, "=", a, ">>", b], _) if a.starts_with("$signed") => {
            (y, format!("{a} >>> {b}"))
        }
        (["assign", y, "=", a, operator, b], "// sdiv" | "// srem") => {
            (y, format!("{} {operator} {}", signed(a), signed(b)))
        }
        (["assign", y, "=", a, "%", b], "// smod") => {
            // VHDL's mod has the sign of the divisor, and Verilog's % that of the dividend.
            let (a, b) = (signed(a), signed(b));
            let differ = format!("({a} < 1'sb0) != ({b} < 1'sb0)");
            (y, format!("{a} % {b} + (|({a} % {b}) && {differ} ? {b} : 1'sb0)"))
        }
        ([y, "<=", "std_logic_vector(abs", a], _) => {
            let a = a.strip_suffix(')')?;
            (y, format!("{a} < 0 ? -{a} : {a}"))
        }
        ([y, "<=", a, "when", left, operator, right, "else", b], _) => {
            (y, format!("{left} {operator} {right} ? {a} : {b}"))
        }
        _ => return None,
    };
    Some(format!("assign {target} = {value};"))
}

fn port_names(statements: &[Statement]) -> FxHashSet<&str> {
    let lines = statements
        .iter()
        .flat_map(|it| &it.lines)
        .map(|line| line.trim_matches([' ', '(', ')', ',', ';']));
    let is_port =
        |line: &&str| ["input ", "output ", "inout "].iter().any(|it| line.starts_with(it));
    lines.filter(is_port).filter_map(|line| line.rsplit(' ').next()).collect()
}

/// Sizes the strings of bits, and escapes every name, since it may be a keyword of Verilog.
/// A name that GHDL made up gets the `$` of one that Yosys did.
fn respell(line: &str, ports: &FxHashSet<&str>) -> String {
    let is_word = |c: char| c.is_ascii_alphanumeric() || "_$'".contains(c);
    let (attributes, code) =
        line.split_at(line.find("*)").filter(|_| line.contains("(* ")).map_or(0, |at| at + 2));
    let mut rest = code.split("//").next().unwrap_or_default();
    let (mut text, mut is_first) = (attributes.to_owned(), true);
    while let Some(start) = rest.find(|c| is_word(c) || c == '"') {
        text += &rest[..start];
        rest = &rest[start..];
        if let Some((bits, after)) = rest.strip_prefix('"').and_then(|it| it.split_once('"')) {
            text += &format!("{}'b{bits}", bits.len());
            rest = after;
            continue;
        }
        let word;
        (word, rest) =
            rest.split_at(rest[1..].find(|c| !is_word(c)).map_or(rest.len(), |at| at + 1));
        let is_assigned = [" =", " <=", "["].iter().any(|next| rest.starts_with(next));
        let opens = is_first
            && !is_assigned
            && !text.ends_with('.')
            && OPENING_KEYWORDS.split(' ').any(|it| it == word);
        is_first = false;
        if opens || INNER_KEYWORDS.contains(&word) || !word.starts_with(char::is_alphabetic) {
            text += word;
        } else {
            let number = word.strip_prefix('n').and_then(|it| it.split('_').next());
            let is_made_up =
                number.is_some_and(|it| it.parse::<u32>().is_ok()) && word.contains('_');
            let mark = if is_made_up && !ports.contains(word) { "$" } else { "" };
            text += &format!("\\{mark}{word} ");
        }
    }
    text + rest
}
