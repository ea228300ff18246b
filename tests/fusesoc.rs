//! The FuseSoC generator, under the FuseSoC that `scripts/setup` installs.

mod common;

use std::fs;

use common::{BINARY, Ran, Scratch, repository};

/// Runs FuseSoC with settings of its own, and then these changes to the environment.
fn fusesoc_with(scratch: &Scratch, environment: &[&str], arguments: &str) -> Ran {
    let home = scratch.path("home").display().to_string();
    let mut words = ["CACHE", "CONFIG", "DATA"].map(|it| format!("XDG_{it}_HOME={home}")).to_vec();
    words.push(format!("GRAYSMITH={BINARY}"));
    words.extend(environment.iter().map(|&it| it.to_owned()));
    words.push(repository("target/venv/bin/fusesoc").display().to_string());
    words.extend(shlex::split(arguments).unwrap());
    scratch.run("env", words, b"")
}

/// Runs the core `user`, which asks for a block with these parameters. `target` is more YAML.
fn run_core(
    scratch: &Scratch,
    environment: &[&str],
    parameters: &str,
    target: &str,
    options: &str,
) -> Ran {
    let core = format!(
        "CAPI=2:
name: ::user:1
filesets: {{generator: {{depend: ['::graysmith']}}}}
generate: {{block: {{generator: graysmith, parameters: {{{parameters}}}}}}}
targets: {{default: {{filesets: [generator], generate: [block], toplevel: unit_tb, {target}}}}}
"
    );
    scratch.write("user.core", core);
    let generator = repository("fusesoc").display().to_string();
    let roots = format!("--cores-root . --cores-root {}", shlex::try_quote(&generator).unwrap());
    fusesoc_with(scratch, environment, &format!("{roots} run --work-root work {options} user"))
}

const ICARUS: &str = "flow: sim, flow_options: {tool: icarus, iverilog_options: [-g2012]}";
const VIVADO: &str = "flow: vivado, flow_options: {part: xc7a35tcpg236-1}";
const QUARTUS: &str =
    "default_tool: quartus, tools: {quartus: {family: Cyclone V, device: 5CSXFC6D6F31C8ES}}";

/// The name and the type of each file that the tool is given.
fn files_given(scratch: &Scratch, parameters: &str, target: &str) -> String {
    run_core(scratch, &[], parameters, target, "--setup").ok();
    let description = scratch.read("work/user_1.eda.yml");
    let files = description.split("\nfiles:\n").nth(1).unwrap().lines();
    let files: Vec<_> = files.take_while(|line| line.starts_with([' ', '-'])).collect();
    let values = |key| files.iter().filter_map(move |line| line[2..].strip_prefix(key));
    let names = values("name: ").map(|path| path.rsplit('/').next().unwrap());
    let both = names.zip(values("file_type: ")).map(|(name, kind)| format!("{name}:{kind}"));
    both.collect::<Vec<_>>().join(" ")
}

fn generated(scratch: &Scratch, name: &str) -> String {
    scratch.read(&format!("work/src/user-block_1/{name}"))
}

#[track_caller]
fn assert_passes(ran: Ran) {
    let printed = ran.ok();
    assert!(printed.lines().any(|line| line == "PASS"), "{printed}");
}

#[track_caller]
fn assert_stops(ran: Ran, cause: &str) {
    let is_clear = ran.stderr.contains(cause) && !ran.stderr.contains("Traceback");
    assert!(ran.status == Some(1) && is_clear, "no `{cause}` in {ran:?}");
}

#[test]
#[ignore = "needs FuseSoC and Icarus"]
fn the_example_passes_from_a_library_that_is_this_repository() {
    let (scratch, root) = (Scratch::new(), repository("").display().to_string());
    let root = shlex::try_quote(&root).unwrap();
    fusesoc_with(&scratch, &[], &format!("library add graysmith {root}")).ok();
    assert_passes(fusesoc_with(&scratch, &[], "run --target sim graysmith-example"));
}

#[test]
#[ignore = "needs FuseSoC, Icarus and GHDL"]
fn each_block_and_language_reaches_a_passing_simulation() {
    for (parameters, target) in [
        ("circuit: bin2gray, style: parametric", ICARUS),
        ("circuit: gray2bin, arch: fast, stages: 1, lang: systemverilog", ICARUS),
        ("circuit: counter, w: 5, up_down: true, reset-low: true, load: false", ICARUS),
        ("circuit: sync, sync-stages: 3, style: gates, lang: vhdl", "default_tool: ghdl"),
    ] {
        let parameters = format!("{parameters}, name: unit, testbench: true");
        assert_passes(run_core(&Scratch::new(), &[], &parameters, target, ""));
    }
}

#[test]
#[ignore = "needs FuseSoC"]
fn each_tool_gets_its_own_constraints() {
    let (xdc, sdc) = (" f.xdc:xdc f_scope.tcl:tclSource", " f.sdc:SDC");
    for (parameters, target, constraints, text) in [
        ("circuit: fifo", VIVADO, xdc, Some(("f_scope.tcl", "SCOPED_TO_REF f [get_files f.xdc]"))),
        ("circuit: fifo", QUARTUS, sdc, Some(("f.sdc", "set_max_skew"))),
        ("circuit: sync, target: asic", ICARUS, sdc, Some(("f.sdc", "-ignore_clock_latency"))),
        ("circuit: sync, constraints: sdc", ICARUS, sdc, None),
        ("circuit: fifo, constraints: none", VIVADO, "", None),
        ("circuit: counter, target: xilinx", VIVADO, "", None),
    ] {
        let scratch = Scratch::new();
        let files = files_given(&scratch, &format!("{parameters}, name: f"), target);
        assert_eq!(files, format!("f.v:verilogSource{constraints}"), "{parameters}");
        assert!(text.is_none_or(|(name, text)| generated(&scratch, name).contains(text)));
    }
}

#[test]
#[ignore = "needs FuseSoC and Yosys"]
fn a_file_is_found_beside_the_core_and_its_name_stays_text() {
    let (scratch, name) = (Scratch::new(), "-a $(touch made); `b`.v");
    fs::copy(repository("tests/fixtures/crossings.v"), scratch.path(name)).unwrap();
    let parameters =
        format!("circuit: '{name}', param: {{WIDTH: 5}}, D: [A, B=2], target: asic, lang: vhdl");
    let files = files_given(&scratch, &parameters, ICARUS);
    assert_eq!(files, "crossings.vhd:vhdlSource crossings.sdc:SDC");
    let hdl = generated(&scratch, "crossings.vhd");
    assert!(hdl.contains("(4 downto 0)") && hdl.contains("-D A -D 'B=2'"), "{hdl}");
    assert!(!scratch.path("made").exists());
}

#[test]
#[ignore = "needs FuseSoC"]
fn bad_parameters_and_a_missing_program_get_their_cause() {
    let scratch = Scratch::new();
    for (parameters, cause) in [
        ("width: 8", "`circuit` must name a block"),
        ("circuit: fifo, depth: 1", "from 2 to 65536"),
        ("circuit: fifo, dpeth: 4", "unexpected argument '--dpeth'"),
        ("circuit: fifo, levles: false", "`levles` is not a switch"),
        ("circuit: counter, reset: no", "`reset` is not a switch"),
        ("circuit: fifo, width: 8.5", "`width` needs a whole number or text"),
        ("circuit: fifo, lang: svg", "`lang` must be one of"),
        ("circuit: fifo, output: elsewhere.v", "`output` cannot be set"),
        ("circuit: fifo, --depth: 4", "without its dashes"),
        ("circuit: fifo, name: '--levels; ls'", "cannot name a module"),
    ] {
        assert_stops(run_core(&scratch, &[], parameters, ICARUS, "--setup"), cause);
    }
    let run = |environment| run_core(&scratch, environment, "circuit: fifo", ICARUS, "--setup");
    assert_stops(run(&["GRAYSMITH=missing"]), "GRAYSMITH is 'missing', which is no program");
    let path = format!("PATH={}", repository("target/venv/bin").display());
    assert_stops(run(&["GRAYSMITH=", &path]), "graysmith is not on the PATH: run `cargo install");
}

#[test]
#[ignore = "needs FuseSoC and Icarus"]
fn the_python_on_the_path_needs_no_yaml() {
    let scratch = Scratch::new();
    scratch.tool("python3", "-m venv --without-pip bare").ok();
    let path =
        format!("PATH={}:{}", scratch.path("bare/bin").display(), std::env::var("PATH").unwrap());
    let parameters = "circuit: counter, name: unit, testbench: true";
    assert_passes(run_core(&scratch, &[&path], parameters, ICARUS, ""));
}
