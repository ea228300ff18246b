//! GHDL's operators as Verilog expressions, and those that it synthesises as other ones.

use super::dump::{Gate, Net};
use super::selects;
use super::text::{Insertions, Text};
use super::verilog::Writer;
use crate::import::fault::Parsed;
use crate::import::hdl::tokens::{find_outer, is_any};

/// GHDL makes one step of `resize(signed(resize(u, 8)), 4)`, in which the sign 0 is lost. Two
/// inversions keep the steps apart.
pub(super) fn insertions<'a>(text: &Text<'a>) -> Insertions<'a> {
    let mut insertions = Vec::new();
    for code in &text.code {
        for (place, call) in code.windows(3).enumerate() {
            if is_any(call[0], "resize")
                && is_any(call[2], "signed")
                && let Some(comma) = find_outer(code, place + 2, ",")
                && code[place + 2..comma].iter().any(|it| is_any(it, "resize"))
            {
                insertions.extend([
                    (call[1], "not (not (".to_owned()),
                    (code[comma - 1], "))".to_owned()),
                ]);
            }
        }
    }
    insertions
}

/// By a gate: its value, in which `A` to `C` stand for its inputs.
const FORMS: [(&str, &str); 38] = [
    ("$not", "~A"),
    ("$neg", "-A"),
    ("$abs", "$signed(A) < 0 ? -A : A"),
    ("$and", "A & B"),
    ("$or", "A | B"),
    ("$xor", "A ^ B"),
    ("$nand", "~(A & B)"),
    ("$nor", "~(A | B)"),
    ("$xnor", "~(A ^ B)"),
    ("$red_and", "&A"),
    ("$red_or", "|A"),
    ("$red_xor", "^A"),
    ("$add", "A + B"),
    ("$sub", "A - B"),
    ("$umul", "A * B"),
    ("$smul", "$signed(A) * $signed(B)"),
    ("$udiv", "A / B"),
    ("$sdiv", "$signed(A) / $signed(B)"),
    ("$umod", "A % B"),
    ("$srem", "$signed(A) % $signed(B)"),
    // VHDL's mod has the sign of the divisor, and Verilog's % that of the dividend.
    (
        "$smod",
        "$signed(A) % $signed(B) + (|($signed(A) % $signed(B)) \
         && ($signed(A) < 1'sb0) != ($signed(B) < 1'sb0) ? $signed(B) : 1'sb0)",
    ),
    ("$umin", "A < B ? A : B"),
    ("$umax", "A > B ? A : B"),
    ("$smin", "$signed(A) < $signed(B) ? A : B"),
    ("$smax", "$signed(A) > $signed(B) ? A : B"),
    ("$lsl", "A << B"),
    ("$lsr", "A >> B"),
    ("$asr", "$signed(A) >>> B"),
    ("$ult", "A < B"),
    ("$ule", "A <= B"),
    ("$ugt", "A > B"),
    ("$uge", "A >= B"),
    ("$slt", "$signed(A) < $signed(B)"),
    ("$sle", "$signed(A) <= $signed(B)"),
    ("$sgt", "$signed(A) > $signed(B)"),
    ("$sge", "$signed(A) >= $signed(B)"),
    ("$mux2", "A ? C : B"),
    ("$uextend", "A"),
];

/// The value of a gate that has one output, of this width, and holds no state.
pub(super) fn expression(writer: &Writer, gate: &Gate, width: usize) -> Parsed<String> {
    let (net, input) = (|pin| writer.net(gate, pin), |pin| writer.input(gate, pin));
    let is_at = |word| writer.text.at(gate.place).first().is_some_and(|it| is_any(it, word));
    Ok(match gate.kind {
        "$extract" => writer.bits(net(0)?, gate.parameter(0), width),
        "$strunc" if is_at("resize") => {
            // `resize` keeps the sign, where GHDL keeps the low bits alone.
            let whole = net(0)?;
            let sign = writer.bits(whole, whole.width - 1, 1);
            if width == 1 {
                sign
            } else {
                format!("{{{sign}, {}}}", writer.bits(whole, 0, width - 1))
            }
        }
        "$utrunc" | "$strunc" => writer.bits(net(0)?, 0, width),
        "$sextend" => format!("$signed({})", input(0)?),
        "$red_and" if net(0)?.width == 0 => "1'b1".to_owned(),
        "$eq" | "$ne" => equality(writer, gate, is_at("?"))?,
        "$tri" => format!("{} ? {} : {width}'bz", input(0)?, input(1)?),
        "$mux4" => selects::choice(writer, net(0)?, (1..=4).map(input).collect::<Parsed<_>>()?),
        "$dyn_extract" => selects::read(writer, gate, width)?,
        "$dyn_insert" | "$dyn_insert_en" => selects::write(writer, gate)?,
        "$rol" | "$ror" => {
            let (value, amount) = (input(0)?, format!("{} % {width}", input(1)?));
            let (along, back) = if gate.kind == "$rol" { ("<<", ">>") } else { (">>", "<<") };
            format!("{value} {along} {amount} | {value} {back} {width} - {amount}")
        }
        "$concat2" | "$concat3" | "$concat4" | "$concatn" => {
            let nets = (0..gate.inputs.len()).map(net).collect::<Parsed<Vec<Net>>>()?;
            let parts =
                nets.iter().filter(|it| it.width > 0).map(|&it| writer.bits(it, 0, it.width));
            format!("{{{}}}", parts.collect::<Vec<_>>().join(", "))
        }
        kind => {
            let form = FORMS.iter().find(|it| it.0 == kind);
            let (_, form) = form.ok_or_else(|| writer.fault(gate, unmodelled(kind)))?;
            let part = |c: char| match c {
                'A'..='C' => input(c as usize - 'A' as usize),
                _ => Ok(c.to_string()),
            };
            form.chars().map(part).collect::<Parsed<_>>()?
        }
    })
}

fn unmodelled(kind: &str) -> String {
    let what = match kind {
        "$dlatch" => "a level-sensitive latch",
        "$mdff" | "$midff" => "a register with several clocks",
        "$allconst" | "$anyconst" | "$allseq" | "$anyseq" => "a free value for formal tools",
        _ => &format!("GHDL's gate `{kind}`"),
    };
    format!("this is {what}, which is not modelled")
}

/// In VHDL `=` is false for an `X`, as `===` is. On a single bit or a number, GHDL makes the same
/// gate of `?=`, for which an `X` is a wildcard.
fn equality(writer: &Writer, gate: &Gate, is_match: bool) -> Parsed<String> {
    let operator = if gate.kind == "$eq" { "==" } else { "!=" };
    let (left, right) = (writer.input(gate, 0)?, writer.input(gate, 1)?);
    let unknown = |pin| writer.module.digits(gate.input(pin)?).filter(|it| it.contains(['X', 'Z']));
    Ok(match unknown(1).map(|it| (it, &left)).or(unknown(0).map(|it| (it, &right))) {
        Some((pattern, other)) if is_match && pattern.contains('X') => {
            let mask = writer.literal(&pattern.replace('0', "1").replace('X', "0"));
            format!("({other} & {mask}) {operator} {}", writer.literal(&pattern.replace('X', "0")))
        }
        Some(_) => format!("{left} {operator}= {right}"),
        None => format!("{left} {operator} {right}"),
    })
}
