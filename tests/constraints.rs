//! The timing constraints for clock crossings.

mod common;

use common::{Scratch, graysmith};

/// No vendor tool is at hand, so Tcl runs the files with stand-ins that print what they are given.
#[test]
#[ignore = "needs tclsh"]
fn constraints_are_valid_tcl_and_name_registers_that_exist() {
    let stand_ins = "proc unknown args {puts $args}\n\
        proc get_property args {expr {[string match *wr* $args] ? 10 : 4}}\n\
        foreach get {get_cells get_registers get_ports get_clocks} {proc $get args {lindex $args end}}\n";
    let scratch = Scratch::new();
    let run = |dialect: &str| {
        let constraints = scratch.graysmith(&format!("emit fifo --lang {dialect}")).ok();
        scratch.write("run.tcl", format!("{stand_ins}{constraints}"));
        scratch.tool("tclsh", "run.tcl").ok()
    };
    let (xdc, sdc, verilog) = (run("xdc"), run("sdc"), graysmith("emit fifo --lang verilog").ok());
    for side in ["wr", "rd"] {
        let (from, to) = (format!("{side}_pointer"), format!("{side}_pointer_sync1"));
        assert!(verilog.contains(&format!("{to} <= {from};")));
        let ends = format!("-from {{{from}_reg[*]}} -to {{{to}_reg[*]}} 4");
        assert!(
            xdc.contains(&format!("set_bus_skew {ends}"))
                && xdc.contains(&format!("-datapath_only {ends}")),
            "{xdc}"
        );
        for command in ["set_max_skew", "set_net_delay"] {
            assert!(
                sdc.contains(&format!("{command} -from {{*{from}[*]}} -to {{*{to}[*]}}")),
                "{sdc}"
            );
        }
    }
}
