//! `graysmith build`: the main job.

use std::io::Write;
use std::path::PathBuf;

use super::Status;
use super::circuit::DEFAULT_WIDTH;
use super::output::Threads;
use super::verdict::Limits;
use crate::check::Check;
use crate::circuits::{Circuit, Counter, Decoder, Encoder};
use crate::emit::{Hdl, Language};
use crate::error::Result;
use crate::files;
use crate::netlist::Netlist;
use crate::spec::{Subject, Verdict};

/// Build the encoder, decoder and counter, check and prove them, and write their HDL
#[derive(clap::Args)]
#[command(after_help = "Example:\n  graysmith build --width 16 -o rtl")]
pub(super) struct Args {
    /// Bits, from 1 to 4096
    #[arg(short, long, value_name = "N", default_value_t = DEFAULT_WIDTH, allow_negative_numbers = true)]
    width: usize,

    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "hdl_out")]
    output: PathBuf,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    threads: Threads,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let width = self.width;
        let circuits: [Circuit; 3] =
            [Encoder::new(width).into(), Decoder::new(width).into(), Counter::new(width).into()];
        let build = |circuit: Circuit| Ok((circuit.build()?, circuit));
        let blocks = circuits.into_iter().map(build).collect::<Result<Vec<_>>>()?;
        self.deliver(&blocks, out)
    }

    /// The report comes last, so that a closed pipe cannot stop the files.
    fn deliver(&self, blocks: &[(Netlist, Circuit)], out: &mut dyn Write) -> Result<Status> {
        files::check_writable(&self.output)?;
        let mut report = String::new();
        let mut verdicts = Vec::new();
        for (netlist, circuit) in blocks {
            let subject = Subject::new(netlist.clone(), circuit.clone())?;
            let check = Check::new().threads(self.threads.count()).judge(&subject)?;
            let proof = self.limits.prover().judge(&subject)?;
            report += &format!("{}\n{proof}\n\n", check.grounds());
            verdicts.extend([check.verdict(), proof.verdict()]);
        }
        let status = Status::from(Verdict::of_all(verdicts));
        if status == Status::Success {
            let files = self.render(blocks)?;
            files::write_all(&self.output, &files)?;
            let (count, folder) = (files.len(), self.output.display());
            report += &format!(
                "Wrote {count} files to {folder}: Verilog, SystemVerilog and VHDL, with testbenches.\n"
            );
        } else {
            report += "Nothing was written.\n";
        }
        out.write_all(report.as_bytes())?;
        Ok(status)
    }

    fn render(&self, blocks: &[(Netlist, Circuit)]) -> Result<Vec<(String, String)>> {
        let mut files = Vec::new();
        for (netlist, circuit) in blocks {
            for language in Language::ALL {
                let hdl =
                    Hdl::new(language).command(&format!("graysmith build --width {}", self.width));
                let (name, ending) = (netlist.name(), language.extension());
                files.push((format!("{name}.{ending}"), hdl.module(netlist)?));
                files.push((format!("{name}_tb.{ending}"), hdl.testbench_of(netlist, circuit)?));
            }
        }
        Ok(files)
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::cli::Command;
    use crate::netlist::Cell;

    #[test]
    fn nothing_is_written_if_a_check_fails() {
        let folder = tempfile::tempdir().unwrap();
        let words = ["graysmith", "build", "-o", folder.path().to_str().unwrap()];
        let Command::Build(args) = Command::parse_from(words) else { panic!("it is a build") };
        let circuit = Circuit::from(Encoder::new(4));
        let good = circuit.build().unwrap();
        let bad = good.with_cell(good.find("gray[1]"), Cell::Const(false)).unwrap();

        let mut report = Vec::new();
        let status = args.deliver(&[(bad, circuit.clone()), (good, circuit)], &mut report);
        let report = String::from_utf8(report).unwrap();
        assert_eq!(status.unwrap(), Status::Wrong);
        assert!(report.contains("FAIL") && report.contains("refuted"), "{report}");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
