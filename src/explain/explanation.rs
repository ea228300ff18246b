//! Everything that is said about a circuit. It is also the JSON format.

use serde::Serialize;

use super::cube::{Cube, minterms, spread, support};
use super::kmap::{self, Kmap};
use super::notation::Notation;
use super::tabulate::{Column, Controls, Held, Tables};
use super::{cover, xor_form};
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::Netlist;

#[derive(Serialize)]
pub(crate) struct Explanation {
    pub circuit: String,
    /// The bits of a minterm's number, from the most significant: the inputs, then the state.
    pub variables: Vec<String>,
    pub state_bits: usize,
    pub held: Vec<Held>,
    pub notes: Vec<String>,
    /// The truth table, or the state table.
    pub rows: Vec<Row>,
    /// The next state, then the outputs.
    pub functions: Vec<Function>,
}

#[derive(Serialize)]
pub(crate) struct Row {
    pub minterm: usize,
    /// A digit for each variable.
    pub variables: String,
    /// A digit for each function.
    pub functions: String,
    pub reachable: bool,
}

#[derive(Serialize)]
pub(crate) struct Function {
    pub name: String,
    pub next_state: bool,
    pub minterms: Vec<usize>,
    pub kmap: Option<Kmap>,
    pub sum_of_products: Form,
    /// Whether that sum is known to be minimal.
    pub minimal: bool,
    pub xor_form: Form,
    /// Where the paper has this function.
    pub paper: Option<String>,
}

/// Products joined by OR or by XOR.
#[derive(Serialize)]
pub(crate) struct Form {
    #[serde(skip)]
    pub cubes: Vec<Cube>,
    #[serde(skip)]
    pub is_xor: bool,
    pub text: String,
    /// For each product, a `1`, `0` or `-` for each variable.
    pub products: Vec<String>,
    pub gates: Gates,
}

/// Inverters and two-input gates. The products share their inverters, and nothing else.
#[derive(Serialize)]
pub(crate) struct Gates {
    not: usize,
    and: usize,
    or: usize,
    xor: usize,
    total: usize,
}

impl Explanation {
    pub fn of(netlist: &Netlist, controls: Controls) -> Result<Self> {
        let tables = Tables::of(netlist, controls)?;
        let Tables { variables, next, outputs, .. } = &tables;
        let reachable = tables.reachable_rows();
        let others = (0..1 << variables.len()).filter(|row| !reachable.contains(row));
        let digit = |bit: bool| if bit { '1' } else { '0' };
        let row = |(place, minterm): (usize, usize)| Row {
            minterm,
            variables: (0..variables.len()).rev().map(|at| digit(minterm >> at & 1 == 1)).collect(),
            functions: next.iter().chain(outputs).map(|it| digit(it.table[minterm])).collect(),
            reachable: place < reachable.len(),
        };
        let functions = next.iter().map(|column| Function::new(column, true, variables));
        let outputs = outputs.iter().map(|column| Function::new(column, false, variables));
        Ok(Self {
            circuit: netlist.name().to_owned(),
            state_bits: next.len(),
            notes: notes(netlist),
            rows: reachable.iter().copied().chain(others).enumerate().map(row).collect(),
            functions: functions.chain(outputs).collect(),
            variables: tables.variables,
            held: tables.held,
        })
    }

    /// Points to the paper's equations and figures, if `circuit` is one that it works through.
    pub fn cite_paper(&mut self, circuit: &Circuit) {
        let (letter, first_equation, figure) = match circuit {
            Circuit::Encoder(encoder) if encoder.width == 3 => ('g', 4, 1),
            Circuit::Decoder(decoder) if (decoder.width, decoder.stages) == (3, 0) => ('b', 11, 3),
            _ => return,
        };
        self.notes.push(format!(
            "These are the K-maps of Figure {figure} in Ahmad and Bait Suwailam's paper. It numbers \
             bits from 1 and graysmith from 0: its b1 is bin[0], and its g1 is gray[0]."
        ));
        for (at, function) in self.functions.iter_mut().enumerate() {
            let (bit, equation) = (3 - at, first_equation + at);
            function.paper = Some(format!("{letter}{bit} in the paper's equation ({equation})"));
        }
    }
}

fn notes(netlist: &Netlist) -> Vec<String> {
    let mut notes = vec![
        "Gate counts are of inverters and two-input gates, for each function alone.".to_owned(),
    ];
    if netlist.clocks().count() > 1 {
        notes.push("The next state is the one after every clock has pulsed together.".to_owned());
    }
    notes
}

impl Function {
    fn new(column: &Column, next_state: bool, variables: &[String]) -> Self {
        let table = &column.table;
        let support = support(table);
        let reduced: Vec<bool> =
            (0..1 << support.len()).map(|row| table[spread(row, &support)]).collect();
        let form = |cubes: Vec<Cube>, is_xor| {
            Form::new(cubes.iter().map(|cube| cube.spread(&support)).collect(), is_xor, variables)
        };
        let cover = cover::minimise(&reduced);
        let sum_of_products = form(cover.products, false);
        let all: Vec<usize> = (0..variables.len()).collect();
        let shown = [&all, &support].into_iter().find(|it| kmap::VARIABLES.contains(&it.len()));
        Self {
            name: column.name.clone(),
            next_state,
            minterms: minterms(table).collect(),
            kmap: shown.map(|shown| Kmap::new(table, &sum_of_products.cubes, shown, variables)),
            sum_of_products,
            minimal: cover.is_minimal,
            xor_form: form(xor_form::products(&reduced), true),
            paper: None,
        }
    }
}

impl Form {
    fn new(mut cubes: Vec<Cube>, is_xor: bool, variables: &[String]) -> Self {
        cubes.sort_by_key(|it| {
            (it.care == 0, it.literal_count(), std::cmp::Reverse(it.care), it.value)
        });
        let pattern = |cube: &Cube| {
            let digit = |at| ['-', '0', '1'][(cube.care >> at & 1) + (cube.value >> at & 1)];
            (0..variables.len()).rev().map(digit).collect()
        };
        Self {
            text: Notation::Text.sum(&cubes, is_xor, variables).join(" "),
            products: cubes.iter().map(pattern).collect(),
            gates: Gates::of(&cubes, is_xor),
            cubes,
            is_xor,
        }
    }
}

impl Gates {
    fn of(cubes: &[Cube], is_xor: bool) -> Self {
        let products = cubes.iter().filter(|cube| cube.care != 0);
        let complemented = cubes.iter().fold(0, |so_far, cube| so_far | cube.care & !cube.value);
        // An XOR with the constant 1 is an inverter.
        let inverts = cubes.len() > 1 && cubes.iter().any(|cube| cube.care == 0);
        let not = complemented.count_ones() as usize + usize::from(inverts);
        let and = products.clone().map(|cube| cube.literal_count() - 1).sum();
        let joins = products.count().saturating_sub(1);
        let (or, xor) = if is_xor { (0, joins) } else { (joins, 0) };
        Self { not, and, or, xor, total: not + and + joins }
    }
}

/// Such as `5 gates: 2 NOT, 2 AND, 1 OR`.
impl std::fmt::Display for Gates {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let kinds = [(self.not, "NOT"), (self.and, "AND"), (self.or, "OR"), (self.xor, "XOR")];
        let used =
            kinds.iter().filter(|it| it.0 > 0).map(|(count, kind)| format!("{count} {kind}"));
        let used = used.collect::<Vec<_>>().join(", ");
        match self.total {
            0 => write!(f, "no gates"),
            1 => write!(f, "1 gate: {used}"),
            total => write!(f, "{total} gates: {used}"),
        }
    }
}
