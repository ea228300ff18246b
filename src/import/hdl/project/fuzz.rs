//! Fuzzing the scans, which see a file before any tool has judged it.

use std::path::Path;

use super::{Guess, Project};
use crate::import::fuzz::fuzz;
use crate::import::hdl::tokens::Language;
use crate::import::{Reader, Source};

#[track_caller]
fn fuzz_scan(sample: &str, language: Language) {
    let with_top = fuzz(sample, |text| {
        let Ok(main) = Source::new(Path::new("a"), text.to_vec()) else { return false };
        let found = Project::find(&Reader::new(), &main, language, &Guess::default());
        let Ok(project) = found else { return false };
        // Places in the copy are shown as places in the file.
        assert_eq!(project.sources[0].text.lines().count(), main.text.lines().count());
        project.top.is_some()
    });
    assert!(with_top > 0.02, "{with_top}");
}

#[test]
fn verilog() {
    let sample = "`define M(a, b = 1) a``_x #(b) u [1:0] (); \\\n `undef M\n`define F `\"a.vh`\"\n\
        `include `F\npackage p; endpackage : p\n(* keep *) module a import p::*; #(N) (i.m y);\n\
        `ifdef A\n`elsif B\n`else `M(c) `endif\ninitial $readmemh(\"a\", m);\nendmodule\n\
        // synthesis translate_off\n`include \"b\"\n// synthesis translate_on\n\
        module tb; a u(); endmodule";
    fuzz_scan(sample, Language::Verilog);
}

#[test]
fn vhdl() {
    let sample = "context c is library l; use l.all; end context;\n\
        package p is component k end component; end;\npackage body p is end;\n\
        context work.c; use work.p.all, l.q.all; use r.all;\nentity a is port (y : bit); end;\n\
        architecture x of a is begin u : entity work.b(z); v : component k port map (y); end;\n\
        entity b is end;\narchitecture z of b is begin end;\nconfiguration g of a is end;";
    fuzz_scan(sample, Language::Vhdl);
}
