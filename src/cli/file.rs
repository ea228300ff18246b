//! The options for a circuit that comes from a file.

use std::path::PathBuf;
use std::time::Duration;

use crate::import::Reader;

#[derive(clap::Args)]
#[command(
    next_help_heading = "Options for a file (.bench, .blif, .json, .v, .sv, .vhd, .eq, .csv, .pla, .dig, .circ)"
)]
pub(super) struct FileArgs {
    /// The top module, entity or model, if the file has several
    #[arg(long, value_name = "NAME")]
    top: Option<String>,

    /// Set a Verilog parameter or a VHDL generic
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    param: Vec<(String, String)>,

    /// Another Verilog or VHDL file, or a folder or a .f list in which to find what the top needs
    #[arg(long, value_name = "PATH")]
    with: Vec<PathBuf>,

    /// A folder of Verilog include files
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,

    /// Define a Verilog macro, as 1 if it has no value
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,

    /// How long Yosys and GHDL may take over the file [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u64).range(1..))]
    read_timeout: Option<u64>,
}

pub(super) fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("it has no `=`")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

impl FileArgs {
    pub fn reader(&self) -> Reader {
        let reader = self.top.iter().fold(Reader::new(), |reader, top| reader.top(top));
        let reader = self.param.iter().fold(reader, |it, (name, value)| it.parameter(name, value));
        let reader = self.include.iter().fold(reader, Reader::include_folder);
        let defines = self.define.iter().map(|it| it.split_once('=').unwrap_or((it, "1")));
        let reader = defines.fold(reader, |it, (name, value)| it.define(name, value));
        let limit = self.read_timeout.map(Duration::from_secs);
        let reader = limit.into_iter().fold(reader, Reader::time_limit);
        self.with.iter().fold(reader, Reader::with)
    }

    /// The options that were given, as on a command line.
    pub fn words(&self) -> Vec<String> {
        let top = self.top.iter().map(|top| ("--top", top.clone()));
        let parameters = self.param.iter().map(|(name, it)| ("--param", format!("{name}={it}")));
        let others = self.with.iter().map(|path| ("--with", path.to_string_lossy().into_owned()));
        let folders = self.include.iter().map(|path| ("-I", path.to_string_lossy().into_owned()));
        let others = others.chain(folders).chain(self.define.iter().map(|it| ("-D", it.clone())));
        let limit = self.read_timeout.iter().map(|it| ("--read-timeout", it.to_string()));
        let given = top.chain(parameters).chain(others).chain(limit);
        given.flat_map(|(flag, value)| [flag.to_owned(), value]).collect()
    }
}
