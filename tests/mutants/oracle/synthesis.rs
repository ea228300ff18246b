//! Lowers a mutant to gates with GHDL and Yosys, optimising nothing, so that each `x` survives.

use std::collections::HashMap;

use serde_json::Value;

use crate::common::{Ran, Scratch};
use crate::design::Design;
use crate::source::Language;

/// The flattened top module in Yosys's JSON, or the tool's complaint.
pub fn synthesise(folder: &Scratch, design: &Design) -> Result<Value, String> {
    let top = &design.top;
    let verilog = match design.language {
        Language::Verilog => &design.file,
        Language::Vhdl => {
            let ghdl = |form| {
                let arguments = format!("--synth --std=08 --out={form} {} -e {top}", design.file);
                succeeded(folder.tool("ghdl", &arguments))
            };
            let mut verilog = ghdl("verilog")?;
            if verilog.contains("endcase") {
                verilog = restore_defaults(&verilog, &ghdl("vhdl")?);
            }
            folder.write("ghdl.v", verilog);
            "ghdl.v"
        }
    };
    // `techmap` would pick a value for the `x` in these cells, so they go by other names meanwhile.
    let kept_whole = ["adff", "aldff", "dff", "shiftx"];
    let hide = kept_whole.map(|cell| format!("chtype -map ${cell} kept_{cell};")).join(" ");
    let reveal = kept_whole.map(|cell| format!("chtype -map kept_{cell} ${cell};")).join(" ");
    let script = format!(
        "read_verilog -noopt {verilog}; hierarchy -check -top {top}; proc -noopt -norom; flatten; \
         memory_collect; memory_map; {hide} techmap; {reveal} opt_clean; write_json"
    );
    let json = succeeded(folder.run("yosys", ["-q", "-p", &script], b""))?;
    let mut json: Value = serde_json::from_str(&json).unwrap();
    Ok(json["modules"][top].take())
}

fn succeeded(ran: Ran) -> Result<String, String> {
    if ran.status == Some(0) {
        return Ok(ran.stdout);
    }
    let error = ran.stderr.lines().find(|line| line.starts_with("ERROR"));
    Err(error.or(ran.stderr.lines().next()).unwrap_or_default().into())
}

/// GHDL 2.0 leaves `when others` out of its Verilog. Its VHDL has it, under the same net names.
fn restore_defaults(verilog: &str, vhdl: &str) -> String {
    let mut defaults: HashMap<&str, String> = HashMap::new();
    let mut target = "";
    for line in vhdl.lines().map(str::trim) {
        if let Some((_, rest)) = line.split_once(" select ") {
            target = rest.trim_end_matches(" <=");
        } else if let Some(value) = line.strip_suffix(" when others;") {
            defaults.insert(target, verilog_value(value));
        }
    }
    let mut restored = String::new();
    let mut previous = "";
    for line in verilog.lines() {
        if line.trim() == "endcase" && !previous.contains("default") {
            let target = previous.split_whitespace().nth(1).unwrap();
            if let Some(value) = defaults.get(target) {
                restored += &format!("default: {target} <= {value};\n");
            }
        }
        restored += &format!("{line}\n");
        previous = line;
    }
    restored
}

/// A constant or a net of GHDL's VHDL, as its Verilog spells it.
fn verilog_value(vhdl: &str) -> String {
    if let Some((high, _)) = vhdl.strip_prefix('(').and_then(|rest| rest.split_once(" downto ")) {
        let bit = vhdl.split('\'').nth(1).unwrap();
        return format!("{{{high} + 1{{1'b{bit}}}}}");
    }
    match vhdl.trim_matches(['"', '\'']) {
        name if name == vhdl => name.trim_start_matches("wrap_").into(),
        bits => format!("{}'b{bits}", bits.len()),
    }
}
