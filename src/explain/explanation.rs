//! Everything that is said about a circuit. It is also the JSON format.

use serde::Serialize;

use super::function::{Function, Use};
use super::machine::Machine;
use super::tabulate::{Column, Controls, Held, Tables};
use crate::circuits::{Circuit, Sequence};
use crate::error::Result;
use crate::logic::Form;
use crate::netlist::{FlipFlopKind, Netlist};

#[derive(Serialize)]
pub(crate) struct Explanation {
    pub circuit: String,
    /// The bits of a minterm's number, from the most significant: the inputs, then the state.
    pub variables: Vec<String>,
    pub state_bits: usize,
    pub held: Vec<Held>,
    pub notes: Vec<String>,
    /// The truth table, the state table, or a sequence's excitation table.
    pub rows: Vec<Row>,
    /// The next state and then the outputs, or the inputs of a sequence's flip-flops.
    pub functions: Vec<Function>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub form: Option<Form>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) machine: Option<Machine>,
    /// That of a sequence.
    #[serde(skip)]
    pub(super) flip_flop: Option<FlipFlopKind>,
}

#[derive(Serialize)]
pub(crate) struct Row {
    pub minterm: usize,
    /// A digit for each variable.
    pub variables: String,
    /// A digit or an `x` for each function.
    pub functions: String,
    pub reachable: bool,
    /// In a sequence: the state that must follow, or an `x` for each bit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<String>,
}

impl Explanation {
    /// With no `form`, it has the sum of products, the product of sums and the XOR form.
    pub fn of(netlist: &Netlist, controls: Controls, form: Option<Form>) -> Result<Self> {
        let tables = Tables::of(netlist, controls)?;
        let next = tables.next.iter().map(|column| (column, Use::NextState));
        let columns: Vec<_> =
            next.chain(tables.outputs.iter().map(|it| (it, Use::Output))).collect();
        let machine = Machine::of(&tables, form.unwrap_or_default());
        let mut explanation = Self::new(netlist, &tables, &machine, &columns, form)?;
        if netlist.clocks().count() > 1 {
            explanation.note("The next state is the one after every clock has pulsed together.");
        } else if !tables.next.is_empty() {
            explanation.machine = Some(match controls {
                Controls::Held => machine,
                _ => Machine::of(
                    &Tables::of(netlist, Controls::ResetsHeld)?,
                    form.unwrap_or_default(),
                ),
            });
        }
        if tables.next.iter().any(|column| column.table.contains(&None)) {
            explanation.note(
                "Where the next state is a don't-care, it is followed through the first equation that is \
                 shown for each bit. A synthesis tool may choose otherwise.",
            );
        }
        Ok(explanation)
    }

    /// The working behind a sequence. What its unused states do is read from its gates.
    pub fn of_sequence(sequence: &Sequence) -> Result<Self> {
        let design = sequence.design()?;
        let netlist = sequence.build_from(&design)?;
        let tables = Tables::of(&netlist, Controls::Held)?;
        let machine = Machine::of(&tables, sequence.form);
        let inputs = design.inputs.into_iter().map(|it| Column { name: it.name, table: it.table });
        let inputs: Vec<Column> = inputs.collect();
        let columns: Vec<_> = inputs.iter().map(|column| (column, Use::Excitation)).collect();
        let mut explanation =
            Self::new(&netlist, &tables, &machine, &columns, Some(sequence.form))?;
        for row in &mut explanation.rows {
            row.next = Some(
                design.next[row.minterm].map_or("x".repeat(sequence.width), |it| machine.word(it)),
            );
        }
        if design.next.iter().flatten().count() > sequence.states.len() {
            explanation.note(
                "With every unused state as a don't-care, the counter could be trapped. So the table gives \
                 some of them a next state.",
            );
        }
        let has_choice = |it: &Function| {
            it.grouping(sequence.form).is_some_and(|it| !it.other_answers.is_empty())
        };
        if !machine.unused.is_empty() && explanation.functions.iter().any(has_choice) {
            explanation.note("Of several minimal answers the first is built. Another may send unused states elsewhere.");
        }
        Ok(Self { machine: Some(machine), flip_flop: Some(sequence.flip_flop), ..explanation })
    }

    fn new(
        netlist: &Netlist,
        Tables { variables, held, next, .. }: &Tables,
        machine: &Machine,
        columns: &[(&Column, Use)],
        form: Option<Form>,
    ) -> Result<Self> {
        let (states, rows) = (1 << next.len(), 1 << variables.len());
        let reachable = machine.used.iter().flat_map(|&state| (state..rows).step_by(states));
        let others = (0..rows).filter(|row| !machine.is_used(row % states));
        let row = |minterm: usize| Row {
            minterm,
            variables: (0..variables.len())
                .rev()
                .map(|at| digit(Some(minterm >> at & 1 == 1)))
                .collect(),
            functions: columns.iter().map(|(column, _)| digit(column.table[minterm])).collect(),
            reachable: machine.is_used(minterm % states),
            next: None,
        };
        let names: Vec<&str> = columns.iter().map(|(column, _)| column.name.as_str()).collect();
        let function = |&(column, used_as)| Function::new(column, used_as, form, variables, &names);
        Ok(Self {
            circuit: netlist.name().to_owned(),
            variables: variables.clone(),
            state_bits: next.len(),
            held: held.clone(),
            notes: Vec::new(),
            rows: reachable.chain(others).map(row).collect(),
            functions: columns.iter().map(function).collect::<Result<_>>()?,
            form,
            machine: None,
            flip_flop: None,
        })
    }

    pub fn note(&mut self, sentence: impl Into<String>) {
        self.notes.push(sentence.into());
    }

    /// Leaves the JSON with just the keys of release 0.1.0.
    pub fn leave_out_working(&mut self) {
        self.machine = None;
        self.functions.iter_mut().for_each(|function| function.working.is_left_out = true);
    }

    /// Points to the paper's equations and figures, if `circuit` is one that it works through.
    pub fn cite_paper(&mut self, circuit: &Circuit) {
        let (letter, first_equation, figure) = match circuit {
            Circuit::Encoder(encoder) if encoder.width == 3 => ('g', 4, 1),
            Circuit::Decoder(decoder) if (decoder.width, decoder.stages) == (3, 0) => ('b', 11, 3),
            _ => return,
        };
        self.note(format!(
            "These are the K-maps of Figure {figure} in Ahmad and Bait Suwailam's paper. It numbers \
             bits from 1 and graysmith from 0: its b1 is bin[0], and its g1 is gray[0]."
        ));
        for (at, function) in self.functions.iter_mut().enumerate() {
            let (bit, equation) = (3 - at, first_equation + at);
            function.paper = Some(format!("{letter}{bit} in the paper's equation ({equation})"));
        }
    }
}

pub(super) fn digit(value: Option<bool>) -> char {
    value.map_or('x', |value| if value { '1' } else { '0' })
}
