//! Functions as circuits: equations, truth tables and PLA files.
//!
//! Each gives two netlists with the same ports: gates that do the job, and a specification that is
//! `x` for each don't-care.

mod definitions;
mod equation;
mod equations;
mod formula;
mod lists;
mod names;
mod pla;
#[cfg(test)]
mod tests;
mod tokens;
mod truth_table;

use super::draft::Draft;
use super::fault::{Fault, Parsed, Spot};
use super::limits::{Limit, NETS};
use super::named::group_buses;
use super::{Imported, Source};
use crate::error::Result;
use crate::netlist::{Builder, Netlist};

const FILE_BYTES: Limit = Limit::new("the size of a function's file in bytes", 1 << 24);
const TABLE_VARIABLES: Limit = Limit::new("the number of variables of a table or a list", 16);
const OUTPUTS: Limit = Limit::new("the number of outputs", 256);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    Equations,
    TruthTable,
    Pla,
}

/// Which of the two netlists to build.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Gates,
    Specification,
}

pub(super) fn read(source: &Source, notation: Notation) -> Result<Imported> {
    let mut warnings = Vec::new();
    let [netlist, specification] =
        netlists(source, notation, &mut warnings).map_err(|fault| source.error_at_column(fault))?;
    let warnings = warnings.into_iter().map(|it| source.error_at_column(it).to_string()).collect();
    Ok(Imported { netlist, warnings, specification: Some(specification), is_function: true })
}

fn netlists(
    source: &Source,
    notation: Notation,
    warnings: &mut Vec<Fault>,
) -> Parsed<[Netlist; 2]> {
    FILE_BYTES.check(source.text.len(), Spot::NOWHERE)?;
    let both = |build: &dyn Fn(&mut Builder, Purpose)| {
        let netlist = |purpose| {
            let mut draft = Draft::new(&source.stem(), Spot::NOWHERE);
            build(&mut draft.builder, purpose);
            NETS.check(draft.builder.nets().len(), Spot::NOWHERE)?;
            group_buses(&mut draft);
            draft.builder.sweep();
            draft.builder.finish().map_err(|error| Fault::new(Spot::NOWHERE, error))
        };
        Ok([netlist(Purpose::Gates)?, netlist(Purpose::Specification)?])
    };
    let definitions = match notation {
        Notation::Equations => equations::parse(&source.text, warnings)?,
        Notation::TruthTable => truth_table::parse(&source.text, warnings)?,
        Notation::Pla => {
            let pla = pla::parse(&source.text, warnings)?;
            return both(&|b, purpose| pla.build(b, purpose));
        }
    };
    let order = definitions.order()?;
    both(&|b, purpose| definitions.build(&order, b, purpose))
}
