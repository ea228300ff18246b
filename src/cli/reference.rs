//! The reference of `prove --equal`, and which of the two circuits each option is for.

use std::path::{Path, PathBuf};

use super::circuit::{CircuitArgs, DEFAULT_WIDTH, built_in_name, import_file, options_of};
use super::design::SEQUENCE;
use super::file::assignment;
use crate::error::{Error, Result};
use crate::import::Reader;
use crate::netlist::Netlist;
use crate::spec::Caveats;

#[derive(clap::Args)]
#[command(next_help_heading = "Comparing two circuits")]
pub(super) struct ReferenceArgs {
    /// Compare with this reference, a file or a built-in, from reset and matching ports by name.
    /// Where it gives x, anything is right
    #[arg(long, value_name = "OTHER")]
    pub equal: Option<PathBuf>,

    /// The top module of the other file, if it has several
    #[arg(long, value_name = "NAME", requires = "equal")]
    equal_top: Option<String>,

    /// As --param, for the other file
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment, requires = "equal")]
    equal_param: Vec<(String, String)>,

    /// As --with, for the other file
    #[arg(long, value_name = "PATH", requires = "equal")]
    equal_with: Vec<PathBuf>,

    /// As --arch, for the other built-in. Two built-ins share every other option
    #[arg(long, value_name = "ARCH", requires = "equal")]
    equal_arch: Option<String>,
}

impl ReferenceArgs {
    /// `first` and `other`, and what reading them warned of. The options for a file go to the first
    /// file, and a built-in with no `--width` is as wide as the file.
    pub fn load_pair(&self, first: &CircuitArgs, other: &Path) -> Result<([Netlist; 2], Caveats)> {
        let names = [built_in_name(&first.circuit), built_in_name(other)];
        self.refuse_misplaced_options(first, names)?;
        let (mut caveats, mut files) = (Caveats::default(), [None, None]);
        let mut is_function = [false; 2];
        let plain = if names[0].is_some() { first.file.reader() } else { Reader::new() };
        let readers = [(&*first.circuit, first.file.reader()), (other, self.complete(plain))];
        for (side, (path, reader)) in readers.iter().enumerate().filter(|it| names[it.0].is_none())
        {
            let mut imported =
                if side == 0 { first.import(reader) } else { import_file(path, reader) }?;
            caveats.add(Caveats {
                warnings: std::mem::take(&mut imported.warnings),
                ..Caveats::default()
            });
            is_function[side] = imported.is_function;
            files[side] =
                Some(if side == 0 { imported.into_subject() } else { imported.into_reference() });
        }

        let (mut options, file) = (first.options.clone(), files.iter().flatten().next());
        let name = names.into_iter().flatten().next().unwrap_or_default();
        let width = options.width.or(file.map(|it| width_as(name, it))).unwrap_or(DEFAULT_WIDTH);
        let form = |side: usize| first.form.filter(|_| side == 0);
        let mut load = |side: usize| {
            let Some(name) = names[side] else {
                return Ok(files[side].take().expect("it was read"));
            };
            if name == SEQUENCE {
                return options.sequence()?.form(form(side).unwrap_or_default()).build();
            }
            let mut own = options.clone();
            own.arch = options.arch.take_if(|_| has_arch(name));
            own.arch = self.equal_arch.clone().filter(|_| side == 1).or(own.arch);
            let netlist = own.circuit_with_own_options(name, width)?.build()?;
            if form(side).is_some() { first.in_form(netlist) } else { Ok(netlist) }
        };
        let [mut subject, mut reference] = [load(0)?, load(1)?];
        // An equation does not mention a variable that has dropped out of it.
        if is_function[0] {
            subject = subject.with_inputs_of(&reference);
        }
        if is_function[1] {
            reference = reference.with_inputs_of(&subject);
        }
        if is_function[1] && reference.name() == subject.name() {
            reference = reference.renamed("the reference");
        }
        Ok(([subject, reference], caveats))
    }

    fn complete(&self, reader: Reader) -> Reader {
        let reader = self.equal_top.as_deref().into_iter().fold(reader, Reader::top);
        let reader = self.equal_with.iter().fold(reader, Reader::with);
        self.equal_param.iter().fold(reader, |it, (name, value)| it.parameter(name, value))
    }

    fn refuse_misplaced_options(
        &self,
        first: &CircuitArgs,
        names: [Option<&str>; 2],
    ) -> Result<()> {
        let mut built_ins: Vec<&str> = names.into_iter().flatten().collect();
        built_ins.dedup();
        let allowed: Vec<String> = built_ins.iter().map(|name| options_of(name)).collect();
        let owners =
            if built_ins.is_empty() { "a file".to_owned() } else { built_ins.join(" or ") };
        first.options.refuse_all_but(&allowed.join(" "), &owners)?;
        let for_a_file = [
            ("--equal-top", self.equal_top.is_some()),
            ("--equal-param", !self.equal_param.is_empty()),
            ("--equal-with", !self.equal_with.is_empty()),
        ];
        let unclaimed = first.file.words().into_iter().next().filter(|_| names[0].is_some());
        let flag = for_a_file.iter().find(|it| it.1).map(|it| it.0).or(unclaimed.as_deref());
        if let (Some(flag), Some(name)) = (flag, names[1]) {
            return Err(Error::invalid(format!("{flag} is for a file, not for {name}")));
        }
        if self.equal_arch.is_some() && !names[1].is_some_and(has_arch) {
            return Err(Error::invalid("--equal-arch is for --equal counter or --equal gray2bin"));
        }
        Ok(())
    }
}

fn has_arch(name: &str) -> bool {
    options_of(name).split(' ').any(|it| it == "arch")
}

/// The width at which the built-in `name` would have the ports of `file`.
fn width_as(name: &str, file: &Netlist) -> usize {
    let word = match name {
        "bin2gray" => "bin",
        "sync" => "src_count",
        "fifo" => "wr_data",
        _ => "gray",
    };
    file.ports().iter().find(|port| port.name == word).map_or(DEFAULT_WIDTH, |port| port.width())
}
