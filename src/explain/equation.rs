//! One form of a function: its text, and the gates that it stands for.

use std::fmt;

use serde::Serialize;

use super::notation::Notation;
use super::tabulate::{Controls, Tables};
use crate::error::{Error, Result};
use crate::logic::{Expression, Form, Inverters, Table};
use crate::netlist::{Builder, Netlist};
use crate::stats::Stats;
use crate::text::{counted, quoted};

#[derive(Serialize)]
pub(crate) struct Equation {
    #[serde(skip)]
    pub expression: Expression,
    pub text: String,
    /// For each term, the rows that it stands for: a `1`, `0` or `-` for each variable.
    pub products: Vec<String>,
    #[serde(rename = "gates", skip_serializing_if = "Option::is_none")]
    two_input_gates: Option<TwoInputGates>,
    /// As they are built.
    #[serde(skip)]
    pub gates: Gates,
}

pub(crate) struct Gates(Stats);

/// Inverters and two-input gates. The terms share their inverters, and nothing else.
#[derive(Serialize)]
struct TwoInputGates {
    not: usize,
    and: usize,
    or: usize,
    xor: usize,
    total: usize,
}

impl Equation {
    /// Builds the gates, and holds them to `table` in every row.
    pub(super) fn proved(
        expression: Expression,
        table: &Table,
        variables: &[String],
    ) -> Result<Self> {
        let mut b = Builder::new("equation");
        let mut inputs = match variables.len() {
            0 => Vec::new(),
            count => b.input_bus("x", count),
        };
        inputs.reverse();
        let output = expression.build(&mut b, &inputs, &mut Inverters::default());
        b.output("y", output);
        let netlist = b.finish()?;
        let text = Notation::Text.expression(&expression, variables).join(" ");
        let built = &Tables::of(&netlist, Controls::Free)?.outputs[0].table;
        if let Some(row) =
            (0..table.len()).find(|&row| table[row].is_some() && table[row] != built[row])
        {
            return Err(Error::invalid(format!(
                "{} is wrong in row {row}: this is a bug in graysmith",
                quoted(&text)
            )));
        }
        Ok(Self {
            text,
            products: expression.terms.iter().map(|term| term.pattern(variables.len())).collect(),
            two_input_gates: (!expression.form.inverts()).then(|| TwoInputGates::of(&expression)),
            gates: Gates(Stats::of(&netlist)),
            expression,
        })
    }

    /// Its gates alone, with an input for each of `variables` that it has.
    pub fn circuit(&self, output: &str, variables: &[String]) -> Result<Netlist> {
        let mut b = Builder::new(output);
        let used = self.expression.terms.iter().fold(0, |used, term| used | term.care);
        let input = |(at, name): (usize, &String)| match used >> at & 1 {
            1 => b.input(name),
            _ => b.constant(false),
        };
        let inputs: Vec<_> = (0..variables.len()).rev().zip(variables).map(input).collect();
        let net = self.expression.build(&mut b, &inputs, &mut Inverters::default());
        b.output(output, net);
        b.sweep();
        b.finish()
    }
}

impl TwoInputGates {
    fn of(Expression { form, terms }: &Expression) -> Self {
        let full = terms.iter().filter(|term| term.care != 0);
        let complemented = terms.iter().fold(0, |so_far, term| {
            so_far | if form.level() { term.care & !term.value } else { term.value }
        });
        // An XOR with the constant 1 is an inverter.
        let inverts = terms.len() > 1 && terms.iter().any(|term| term.care == 0);
        let not = complemented.count_ones() as usize + usize::from(inverts);
        let within = full.clone().map(|term| term.literal_count() - 1).sum();
        let joins = full.count().saturating_sub(1);
        let (and, or, xor) = match form {
            Form::Xor => (within, 0, joins),
            Form::Pos => (joins, within, 0),
            _ => (within, joins, 0),
        };
        Self { not, and, or, xor, total: not + within + joins }
    }
}

/// Such as `5 gates: 2 NOT, 2 AND, 1 OR`.
impl fmt::Display for Gates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |kind: &str| {
            Some(format!("{} {}", self.0.gates_by_kind.get(kind)?, kind.to_uppercase()))
        };
        let kinds: Vec<String> =
            ["not", "and", "or", "xor", "nand", "nor"].into_iter().filter_map(count).collect();
        match self.0.gates {
            0 => write!(f, "no gates"),
            total => write!(f, "{}: {}", counted(total, "gate"), kinds.join(", ")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_form_that_misses_a_row_is_caught() {
        let (table, names) =
            ([Some(false), Some(true), Some(true), None], ["A", "B"].map(String::from));
        let mut expression = Expression::minimal(&table, Form::Nand);
        assert_eq!(
            Equation::proved(expression.clone(), &table, &names).unwrap().text,
            "(A' · B')'"
        );
        expression.terms.pop();
        let error = Equation::proved(expression, &table, &names).err().unwrap();
        assert!(error.to_string().contains("wrong in row 1"), "{error}");
    }
}
