//! What is designed here rather than read or ready-made: a sequence, and a circuit in a `--form`.

use std::path::Path;

use super::circuit::{CircuitArgs, Options, built_in_name, import_file, options_of};
use super::output::warn;
use crate::circuits::Sequence;
use crate::error::{Error, Result, within_limit};
use crate::explain::rebuilt;
use crate::import::{Imported, Reader};
use crate::literal::{BareDigits, Literal};
use crate::logic::MAX_VARIABLES;
use crate::netlist::Netlist;

pub(super) const SEQUENCE: &str = "sequence";

pub(super) fn is_sequence(circuit: &Path) -> bool {
    built_in_name(circuit) == Some(SEQUENCE)
}

impl Options {
    /// The sequence that these options give, passing over those that it does not take.
    pub fn sequence(&self) -> Result<Sequence> {
        let Some(list) = &self.states else {
            return Err(Error::invalid("sequence needs its cycle, such as --states 0,1,3,2"));
        };
        let list = list.replace("->", ",");
        // One dash alone, or a dash among commas, could mean a range.
        let has_dashes = list.matches('-').count() > 1 && !list.contains(',');
        let parts =
            |c: char| c.is_whitespace() || ",;→{}()[]".contains(c) || has_dashes && c == '-';
        let words = list.split(parts).filter(|word| !word.is_empty());
        let radix =
            BareDigits::new(None, "start each state with 0b or 0x").decide(words.clone())?;
        let literals = words.map(|word| Literal::parse(word, radix)).collect::<Result<Vec<_>>>()?;
        let width = self.width.or(literals.iter().map(Literal::width).max()).unwrap_or(1);
        let state = |literal: &Literal| {
            within_limit("the width of a sequence", literal.value.bits() as usize, MAX_VARIABLES)?;
            Ok(usize::try_from(&literal.value).expect("it is small"))
        };
        let mut states = literals.iter().map(state).collect::<Result<Vec<_>>>()?;
        // A cycle is often written back round to its start.
        if states.len() > 1 && states.first() == states.last() {
            states.pop();
        }
        Ok(Sequence::new(states)
            .width(width)
            .flip_flop(self.flip_flop.unwrap_or_default())
            .self_starting(self.self_starting)
            .reset(self.reset.unwrap_or_default())
            .reset_low(self.reset_low))
    }

    /// Those that are left for a role, once a sequence has taken its own.
    pub fn without_sequence(&self) -> Self {
        let mut options = self.clone();
        (options.states, options.flip_flop, options.self_starting) = (None, None, false);
        options
    }
}

impl CircuitArgs {
    pub fn sequence(&self) -> Result<Option<Sequence>> {
        if !is_sequence(&self.circuit) {
            return Ok(None);
        }
        self.options.refuse_all_but(&options_of(SEQUENCE), SEQUENCE)?;
        self.refuse_file_options(SEQUENCE)?;
        Ok(Some(self.options.sequence()?.form(self.form.unwrap_or_default())))
    }

    /// The sequence or the file, in any form that was asked for. It refuses no circuit option.
    pub fn import(&self, reader: &Reader) -> Result<Imported> {
        if is_sequence(&self.circuit) {
            self.refuse_file_options(SEQUENCE)?;
            let sequence = self.options.sequence()?.form(self.form.unwrap_or_default());
            return Ok(Imported::new(sequence.build()?, Vec::new()));
        }
        let mut imported = import_file(&self.circuit, reader)?;
        if self.form.is_some() {
            let warnings = std::mem::take(&mut imported.warnings);
            let is_function = imported.is_function;
            imported = Imported {
                is_function,
                ..Imported::new(self.in_form(imported.into_reference())?, warnings)
            };
        }
        Ok(imported)
    }

    pub fn in_form(&self, netlist: Netlist) -> Result<Netlist> {
        match self.form {
            Some(form) => rebuilt(&netlist, form),
            None => Ok(netlist),
        }
    }

    /// The circuit with `x` for each don't-care, and what reading it warned of.
    fn specification(&self) -> Result<(Netlist, Vec<String>)> {
        if let Some(circuit) = self.built_in()? {
            return Ok((circuit.build()?, Vec::new()));
        } else if let Some(sequence) = self.sequence()? {
            return Ok((sequence.build()?, Vec::new()));
        }
        self.options.refuse_all_but("", "a file")?;
        let mut imported = import_file(&self.circuit, &self.file.reader())?;
        let warnings = std::mem::take(&mut imported.warnings);
        Ok((imported.into_reference(), warnings))
    }

    pub fn load_specification(&self) -> Result<Netlist> {
        let (netlist, warnings) = self.specification()?;
        warnings.iter().for_each(warn);
        Ok(netlist)
    }

    /// The gates of a sequence or of a file in a form, what they were designed from, and any warnings.
    pub fn load_design(&self) -> Result<Option<([Netlist; 2], Vec<String>)>> {
        if let Some(sequence) = self.sequence()? {
            let table = sequence.specification()?.renamed("its state table");
            return Ok(Some(([sequence.build()?, table], Vec::new())));
        } else if self.form.is_none() || self.built_in()?.is_some() {
            return Ok(None);
        }
        let (specification, warnings) = self.specification()?;
        let netlist = self.in_form(specification.clone())?;
        Ok(Some(([netlist, specification.renamed("its specification")], warnings)))
    }
}
