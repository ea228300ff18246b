//! `graysmith emit`.

use std::io::Write;
use std::path::PathBuf;

use super::Status;
use super::circuit::{CircuitArgs, Loaded, built_in_name, spelling};
use super::output::{deliver, warn};
use super::sim_vectors::VectorArgs;
use crate::circuits::{Circuit, Target};
use crate::emit::hdl::constraints::{self, Dialect};
use crate::emit::hdl::parametric;
use crate::emit::{Hdl, Language, Style, schematic};
use crate::error::{Error, Result};
use crate::{files, import};

/// Write a circuit as HDL, a netlist, a schematic or timing constraints
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith emit counter --width 12 --lang vhdl --name frame_count -o frame_count.vhd
  graysmith emit gray2bin --width 32 --arch fast --lang verilog --testbench -o rtl")]
pub(super) struct Args {
    /// What to write
    #[arg(long)]
    lang: Lang,

    /// How the HDL is written
    #[arg(long, default_value = "equations")]
    style: StyleArg,

    /// The module's name [default: one with the width in it, such as gray_counter_8]
    #[arg(long)]
    name: Option<String>,

    /// Also write a self-checking testbench, NAME_tb. Then -o is a folder
    #[arg(long)]
    testbench: bool,

    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    #[command(flatten)]
    vectors: VectorArgs,

    #[command(flatten)]
    circuit: CircuitArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Lang {
    Verilog,
    #[value(alias = "sv")]
    Systemverilog,
    Vhdl,
    Json,
    Dot,
    Svg,
    /// Clock-crossing constraints for AMD Vivado
    Xdc,
    /// Clock-crossing constraints for Intel Quartus, or standard SDC with --target asic
    Sdc,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum StyleArg {
    /// One expression for each named net
    Equations,
    /// One gate on each line
    Gates,
    /// One module for every width, with a WIDTH parameter or generic
    Parametric,
}

impl Args {
    pub fn run(mut self, out: &mut dyn Write) -> Result<Status> {
        if self.vectors.is_given() && !self.testbench {
            return Err(Error::invalid("--vectors needs --testbench"));
        }
        if self.style == StyleArg::Parametric && self.circuit.form.is_some() {
            return Err(Error::invalid("a form is for one width, so it cannot be parametric"));
        }
        let subject = self.load()?;
        if let Some(Circuit::Counter(counter)) = &subject.built_in
            && counter.naive
        {
            warn("the naive counter's output glitches, so it must not cross clock domains");
        }
        let text = match self.lang {
            Lang::Verilog => return self.hdl(Language::Verilog, subject, out),
            Lang::Systemverilog => return self.hdl(Language::SystemVerilog, subject, out),
            Lang::Vhdl => return self.hdl(Language::Vhdl, subject, out),
            _ if self.testbench || self.style != StyleArg::Equations => {
                return Err(Error::invalid("--testbench and --style are for Verilog and VHDL"));
            }
            Lang::Xdc => self.constraints(Dialect::Vivado, &subject)?,
            Lang::Sdc if self.circuit.options.target == Some(Target::Asic) => {
                self.constraints(Dialect::Standard, &subject)?
            }
            Lang::Sdc => self.constraints(Dialect::Quartus, &subject)?,
            Lang::Json => import::to_json(&self.renamed(subject)),
            Lang::Dot => schematic::dot(&self.renamed(subject))?,
            Lang::Svg => schematic::svg(&self.renamed(subject))?,
        };
        deliver(&text, self.output.as_deref(), out)
    }

    /// No target shapes a file, but one still chooses the dialect of its SDC.
    fn load(&mut self) -> Result<Loaded> {
        let target = self.circuit.options.target;
        if self.lang == Lang::Sdc && built_in_name(&self.circuit.circuit).is_none() {
            self.circuit.options.target = None;
        }
        let subject = self.circuit.load();
        self.circuit.options.target = target;
        subject
    }

    fn constraints(&self, dialect: Dialect, subject: &Loaded) -> Result<String> {
        constraints::render(&subject.netlist, dialect, &self.options(Language::Verilog))
    }

    fn renamed(&self, subject: Loaded) -> crate::netlist::Netlist {
        match &self.name {
            Some(name) => subject.netlist.renamed(name),
            None => subject.netlist,
        }
    }

    fn options(&self, language: Language) -> Hdl {
        let style = if self.style == StyleArg::Gates { Style::Gates } else { Style::Equations };
        Hdl { language, style, name: self.name.clone(), command: Some(self.command()) }
    }

    fn hdl(&self, language: Language, subject: Loaded, out: &mut dyn Write) -> Result<Status> {
        subject.warn_of_undefined_bits("written");
        let hdl = self.options(language);
        let (module, netlist) = match self.style {
            StyleArg::Parametric => parametric::render(subject.built_in.as_ref(), &hdl)?,
            _ => (hdl.module(&subject.netlist)?, subject.netlist),
        };
        let netlist = &netlist;
        if !self.testbench {
            return deliver(&module, self.output.as_deref(), out);
        }
        let bench = match &subject.built_in {
            Some(circuit) if !self.vectors.is_given() => hdl.testbench_of(netlist, circuit)?,
            _ => hdl.scripted_testbench(netlist, &self.vectors.script(netlist)?)?,
        };
        let Some(folder) = &self.output else {
            return deliver(&format!("{module}\n{bench}"), None, out);
        };
        let (name, ending) = (hdl.module_name(netlist)?, language.extension());
        let files = [(format!("{name}.{ending}"), module), (format!("{name}_tb.{ending}"), bench)];
        files::write_all(folder, &files)?;
        Ok(Status::Success)
    }

    /// The command for the header. It leaves out `-o`, so that the text does not depend on it.
    fn command(&self) -> String {
        let mut words = vec!["graysmith".to_owned(), "emit".to_owned()];
        words.extend(self.circuit.words());
        words.extend(["--lang".to_owned(), spelling(&self.lang)]);
        if self.style != StyleArg::Equations {
            words.extend(["--style".to_owned(), spelling(&self.style)]);
        }
        words.extend(self.name.iter().flat_map(|name| ["--name".to_owned(), name.clone()]));
        words.extend(self.testbench.then(|| "--testbench".to_owned()));
        words.extend(self.vectors.words());
        shlex::try_join(words.iter().map(String::as_str)).expect("an argument has no NUL")
    }
}
