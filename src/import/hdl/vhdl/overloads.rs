//! Our own versions of the IEEE operators on a vector and an integer that GHDL synthesises wrongly.
//!
//! It cuts the integer to the vector's length before it compares them, and its netlist then shows
//! neither the integer's sign nor which package was meant. So each architecture and package body of
//! the copies declares these operators anew, which hides those of the package.

use super::text::{Insertions, Text};
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::project::outline::{self, Kind, Unit};
use crate::import::hdl::tokens::{Language, find_outer, is_any};

/// In the texts, `@` is the operator, `#` opens a name of ours, and `$` one of `numeric_std`. The
/// vector is `#v`, its length `#n`, and the integer `#i`.
struct Overload {
    package: &'static str,
    operators: &'static str,
    /// The types of the vector and of the integer.
    types: [&'static str; 2],
    form: Form,
}

enum Form {
    /// The two vectors to compare, with the integer on either side.
    Relation([&'static str; 2]),
    /// The integer as a factor, on either side.
    Product(&'static str),
    /// The declarations and statements of a function that has the vector on the left.
    VectorFirst(&'static str),
    IntegerFirst(&'static str),
    /// The integer less the vector, both as its own type and as a `std_logic_vector`.
    Difference,
}

const RELATIONS: &str = "= /= < <= > >=";

const LOGIC_VECTOR: &str = "ieee.std_logic_1164.std_logic_vector";

const OVERLOADS: [Overload; 14] = [
    Overload {
        package: "numeric_std",
        operators: RELATIONS,
        types: ["$unsigned", "natural"],
        form: Form::Relation(["#v", "$to_unsigned(#i, 31)"]),
    },
    Overload {
        package: "numeric_std",
        operators: RELATIONS,
        types: ["$signed", "integer"],
        form: Form::Relation(["#v", "$to_signed(#i, 32)"]),
    },
    Overload {
        package: "numeric_std_unsigned",
        operators: RELATIONS,
        types: ["ieee.std_logic_1164.std_ulogic_vector", "natural"],
        form: Form::Relation(["$unsigned(#v)", "$to_unsigned(#i, 31)"]),
    },
    // This package does cut the integer, but to a signed number of one more bit.
    Overload {
        package: "std_logic_unsigned",
        operators: RELATIONS,
        types: [LOGIC_VECTOR, "integer"],
        form: Form::Relation(["$signed($resize($unsigned(#v), #n + 1))", "$to_signed(#i, #n + 1)"]),
    },
    // The result keeps its sign when it is cut.
    Overload {
        package: "numeric_std",
        operators: "mod",
        types: ["$signed", "integer"],
        form: Form::VectorFirst(
            "variable #r : $signed(#wide - 1 downto 0); begin #r := #v mod $to_signed(#i, #wide); \
             #r(#n - 1) := #r(#wide - 1); return #r(#n - 1 downto 0);",
        ),
    },
    // A divisor that does not fit gives 0, even for the lowest number.
    Overload {
        package: "numeric_std",
        operators: "/",
        types: ["$signed", "integer"],
        form: Form::VectorFirst(
            "begin if #n < 32 and #i = 2 ** ((#n - 1) mod 31) then return $to_signed(0, #n); \
             else return #v / $to_signed(#i, 32); end if;",
        ),
    },
    // The quotient has as many bits as the dividend needs, so a power of two over -1 overflows.
    Overload {
        package: "numeric_std",
        operators: "/",
        types: ["$signed", "integer"],
        form: Form::IntegerFirst(
            "variable #r : $signed(#wide - 1 downto 0); begin #r := $to_signed(#i, #wide) / #v; \
             #r(#n - 1) := #r(#wide - 1); for #k in #n - 1 to 30 loop \
             if #i = -(2 ** #k) and #v = $to_signed(-1, #n) then #r(#n - 1) := '1'; end if; \
             end loop; return #r(#n - 1 downto 0);",
        ),
    },
    // Here the package cuts the integer, and GHDL does not.
    Overload {
        package: "numeric_std",
        operators: "*",
        types: ["$unsigned", "natural"],
        form: Form::Product("$to_unsigned(#i, #n)"),
    },
    Overload {
        package: "numeric_std",
        operators: "*",
        types: ["$signed", "integer"],
        form: Form::Product("$to_signed(#i, #n)"),
    },
    // GHDL swaps the operands of these.
    Overload {
        package: "numeric_std",
        operators: "-",
        types: ["$signed", "integer"],
        form: Form::IntegerFirst("begin return $to_signed(#i, #n) - #v;"),
    },
    Overload {
        package: "std_logic_signed",
        operators: "-",
        types: [LOGIC_VECTOR, "integer"],
        form: Form::IntegerFirst(
            "begin return ieee.std_logic_1164.std_logic_vector($to_signed(#i, #n) - $signed(#v));",
        ),
    },
    Overload {
        package: "std_logic_arith",
        operators: "-",
        types: ["ieee.std_logic_arith.signed", "integer"],
        form: Form::Difference,
    },
    Overload {
        package: "numeric_std",
        operators: "sra",
        types: ["$unsigned", "integer"],
        form: Form::VectorFirst("begin return #v srl #i;"),
    },
    Overload {
        package: "numeric_std",
        operators: "sla",
        types: ["$unsigned", "integer"],
        form: Form::VectorFirst("begin return #v sll #i;"),
    },
];

/// A library unit with its context clause, and the tokens of its file.
type Located<'u, 'a> = (&'u Unit<'a>, &'u [&'a str]);

pub(super) fn insertions<'a>(text: &Text<'a>) -> Insertions<'a> {
    let files: Vec<Vec<&str>> =
        text.sources().map(|it| outline::synthesised(it, Language::Vhdl)).collect();
    let units: Vec<Vec<Unit>> = files.iter().map(|it| outline::vhdl_units(it)).collect();
    let all = units.iter().zip(&files).flat_map(|(own, code)| own.iter().map(|it| (it, &code[..])));
    let all: Vec<Located> = all.collect();
    let mut insertions = Vec::new();
    for &(unit, code) in all.iter().filter(|it| it.0.kind == Kind::Body) {
        let Some(is) = find_outer(code, unit.head, "is") else { continue };
        let packages = packages_in_sight((unit, code), &all);
        // A package within the unit ends its range, but not its text.
        let rest = &code[is..];
        for overload in &OVERLOADS {
            let is_in_sight = packages.iter().any(|it| is_any(it, overload.package));
            for operator in overload.operators.split(' ').filter(|_| is_in_sight) {
                if rest.iter().any(|it| is_any(it.trim_matches('"'), operator))
                    && !files.iter().any(|it| overload.is_declared(operator, it))
                {
                    insertions.push((code[is], overload.declarations(operator)));
                }
            }
        }
    }
    insertions
}

/// A call that names the operator's package gets past ours. A comparison is then refused, since any
/// bound that is one past the vector's range goes wrong.
pub(super) fn check_bypasses(text: &Text, warnings: &mut Vec<Fault>) -> Parsed {
    let message = "GHDL can get this operator wrong for a vector and an integer: write it with no \
                   package before it";
    for source in text.sources() {
        for call in outline::synthesised(source, Language::Vhdl).windows(4) {
            let operator = call[2].trim_matches('"');
            let is_named =
                |it: &Overload| is_any(call[0], it.package) && is_any(operator, it.operators);
            if call[1] == "." && ["(", "["].contains(&call[3]) && OVERLOADS.iter().any(is_named) {
                if is_any(operator, RELATIONS) {
                    return Err(Fault::at(call[2], message));
                }
                warnings.push(Fault::at(call[2], message));
            }
        }
    }
    Ok(())
}

/// Those that a body, its primary unit or their contexts use in full.
fn packages_in_sight<'a>(body: Located<'_, 'a>, all: &[Located<'_, 'a>]) -> Vec<&'a str> {
    let (mut packages, mut names, mut next) = (Vec::new(), vec![body.0.name], 0);
    let mut pending = vec![body];
    while let Some(&name) = names.get(next) {
        next += 1;
        let is_it = |it: &&Located| it.0.kind != Kind::Body && it.0.name.eq_ignore_ascii_case(name);
        let mut namesakes: Vec<Located> = all.iter().filter(is_it).copied().collect();
        // Another library may have a unit of the same name.
        if namesakes.iter().any(|it| std::ptr::eq(it.1, body.1)) {
            namesakes.retain(|it| std::ptr::eq(it.1, body.1));
        }
        pending.extend(namesakes);
        for (unit, code) in pending.drain(..) {
            for clause in code[unit.range.clone()].split(|&it| it == ";") {
                let is_context = clause.iter().any(|it| is_any(it, "context"));
                for name in clause.windows(3).filter(|it| it[1] == ".") {
                    if is_any(name[2], "all") || name[2].starts_with('"') {
                        packages.push(name[0]);
                    } else if is_any(name[2], "ieee_std_context") {
                        packages.push("numeric_std");
                    } else if is_context && !names.contains(&name[2]) {
                        names.push(name[2]);
                    }
                }
            }
        }
    }
    packages
}

impl Overload {
    /// Whether the user has an operator of their own for these types.
    fn is_declared(&self, operator: &str, code: &[&str]) -> bool {
        let vector = self.types[0].rsplit(['$', '.']).next().unwrap_or_default();
        (0..code.len().saturating_sub(2)).any(|at| {
            is_any(code[at], "function") && is_any(code[at + 1].trim_matches('"'), operator) && {
                let parameters = &code[at..find_outer(code, at + 3, ")").unwrap_or(at)];
                let has = |words| parameters.iter().any(|it| is_any(it, words));
                has(vector) && has("integer natural positive")
            }
        })
    }

    /// On one line, so that the lines of the source keep their numbers.
    fn declarations(&self, operator: &str) -> String {
        let [vector, integer] = self.types;
        let (v, i) = (format!("#v : {vector}"), format!("#i : std.standard.{integer}"));
        let function = |left: &str, right: &str, result: &str, body: &str| {
            format!(
                " function \"@\"({left}; {right}) return {result} is \
                 use ieee.std_logic_1164.all; use ieee.numeric_std.all; \
                 constant #n : std.standard.natural := #v'length; \
                 constant #wide : std.standard.natural := 32 + (#n - 32) * boolean'pos(#n > 32); \
                 {body} end;"
            )
        };
        let declarations = match self.form {
            Form::Relation([a, b]) => {
                // GHDL 2.0 has no `/=` for two constant vectors.
                let (not, sign) = if operator == "/=" { ("not", "=") } else { ("", operator) };
                function(&v, &i, "boolean", &format!("begin return {not} ({a} {sign} {b});"))
                    + &function(&i, &v, "boolean", &format!("begin return {not} ({b} {sign} {a});"))
            }
            Form::Product(factor) => {
                let body = format!("begin return #v * {factor};");
                function(&v, &i, vector, &body) + &function(&i, &v, vector, &body)
            }
            Form::VectorFirst(body) => function(&v, &i, vector, body),
            Form::IntegerFirst(body) => function(&i, &v, vector, body),
            Form::Difference => {
                let body = |it| format!("begin return {it}($to_signed(#i, #n) - $signed(#v));");
                [vector, LOGIC_VECTOR].map(|it| function(&i, &v, it, &body(it))).concat()
            }
        };
        let named = declarations.replace('#', "graysmith_").replace('$', "ieee.numeric_std.");
        named.replace('@', operator)
    }
}
