//! Judging emitted HDL with real tools. Each method takes the module's name, and finds its files.

use super::{Ran, Scratch};

pub const LANGUAGES: [&str; 3] = ["verilog", "systemverilog", "vhdl"];

impl Scratch {
    /// Emits `circuit` (a name or a file, and options) as `name`, with testbenches in each language.
    pub fn emit_all(&self, circuit: &str, name: &str) {
        for language in LANGUAGES {
            let command =
                format!("emit {circuit} --lang {language} --name {name} --testbench -o .");
            self.graysmith(&command).ok();
        }
    }

    /// Runs `name_tb` under Icarus. `ending` is `v` or `sv`.
    pub fn icarus(&self, name: &str, ending: &str) -> Ran {
        let standard = if ending == "v" { "-g2001" } else { "-g2012" };
        let files = format!("{name}.{ending} {name}_tb.{ending}");
        self.tool("iverilog", &format!("{standard} -Wall -o {name}.vvp {files}")).clean();
        self.tool("vvp", &format!("-n {name}.vvp"))
    }

    /// Runs `name_tb` under GHDL. `standard` is `93` or `08`.
    pub fn ghdl(&self, name: &str, standard: &str) -> Ran {
        self.tool("ghdl", &format!("-a --std={standard} {name}.vhd {name}_tb.vhd")).clean();
        self.tool("ghdl", &format!("--elab-run --std={standard} {name}_tb"))
    }

    /// The testbench's run in every language and standard.
    pub fn benches(&self, name: &str) -> [Ran; 4] {
        [
            self.icarus(name, "v"),
            self.icarus(name, "sv"),
            self.ghdl(name, "93"),
            self.ghdl(name, "08"),
        ]
    }

    #[track_caller]
    pub fn assert_benches_pass(&self, name: &str) {
        for ran in self.benches(name) {
            let printed = ran.ok();
            assert!(printed.lines().any(|line| line == "PASS"), "{name}: {printed}");
        }
    }

    #[track_caller]
    pub fn assert_benches_fail(&self, name: &str) {
        for ran in self.benches(name) {
            let text = format!("{}{}", ran.stdout, ran.stderr);
            assert!(ran.status != Some(0) && text.contains("FAIL"), "{}: {text}", ran.command);
            assert!(!text.contains("PASS"), "{}: {text}", ran.command);
        }
    }

    /// Verilator's lint, Yosys and GHDL's synthesis, with no warning and no latch.
    #[track_caller]
    pub fn assert_lints_and_synthesises(&self, name: &str) {
        for (ending, flag) in [("v", ""), ("sv", "-sv")] {
            self.tool("verilator", &format!("--lint-only -Wall {name}.{ending}")).clean();
            let script = format!(
                "read_verilog {flag} {name}.{ending}; synth -noabc -top {name}; check -assert; \
                 select -assert-none t:*DLATCH*"
            );
            // Yosys remarks on every flip-flop that has both a set and a clear.
            let arguments = ["-q", "-w", "Complex async reset", "-p", &script];
            self.run("yosys", arguments, b"").clean();
        }
        for standard in ["93", "08"] {
            let mut ran =
                self.tool("ghdl", &format!("--synth --std={standard} {name}.vhd -e {name}"));
            // GHDL remarks on every attribute that is meant for another tool.
            for attribute in ["async_reg", "syn_preserve", "altera_attribute"] {
                ran.stderr = ran
                    .stderr
                    .replace(&format!("warning: unhandled attribute \"{attribute}\""), "");
            }
            ran.clean();
        }
    }
}
