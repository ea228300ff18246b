//! The main job, and what every command promises: clear refusals, quiet pipes and atomic files.

mod common;

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use common::{BINARY, Scratch, graysmith, repository};

fn files_in(folder: &Path) -> BTreeMap<String, String> {
    let file = |entry: std::io::Result<fs::DirEntry>| {
        let entry = entry.unwrap();
        (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
    };
    fs::read_dir(folder).unwrap().map(file).collect()
}

#[test]
fn hdl_out_holds_the_default_build() {
    let scratch = Scratch::new();
    let report = scratch.graysmith("build").ok();
    assert_eq!(
        (report.matches("PASS, exhaustive").count(), report.matches(": proved").count()),
        (3, 3)
    );
    let (built, kept) = (files_in(&scratch.path("hdl_out")), files_in(&repository("hdl_out")));
    assert_eq!(built.len(), 18);
    assert!(built == kept, "hdl_out/ is stale: run `cargo run -- build`");
}

#[test]
fn a_build_that_is_not_proved_writes_nothing() {
    let scratch = Scratch::new();
    assert!(scratch.graysmith("build --timeout 0").exits(3).contains("Nothing was written"));
    assert_eq!(fs::read_dir(scratch.path(".")).unwrap().count(), 0);
}

#[test]
fn a_build_that_cannot_write_every_file_replaces_none() {
    let scratch = Scratch::new();
    scratch.write("bin2gray_8.v", "mine");
    fs::create_dir(scratch.path("gray_counter_8_tb.vhd")).unwrap();
    scratch.graysmith("build -o .").refused("gray_counter_8_tb.vhd");
    assert_eq!(scratch.read("bin2gray_8.v"), "mine");
    assert_eq!(fs::read_dir(scratch.path(".")).unwrap().count(), 2);
}

#[test]
fn bad_input_gets_a_one_line_cause() {
    let scratch = Scratch::new();
    scratch.write("file", "");
    for (command, cause) in [
        ("build --width 0", "from 1 to 4096, not 0"),
        ("build --width 4097", "from 1 to 4096, not 4097"),
        ("build --width -1", "--width"),
        ("build --width many", "--width"),
        ("build -o file/inside", "cannot write to the folder file/inside"),
        ("emit counter --lang vhdl -o missing/c.vhd", "cannot write missing/c.vhd"),
        ("codes --width 0", "from 1 to 4096"),
        ("codes --width 3 --start 8", "past the last index, 7"),
        ("convert --to gray --width 3 1111", "needs 4 bits"),
        ("convert --to gray \"3'b1111\"", "does not fit in 3 bits"),
        ("check counter --width 64 --full", "takes too long"),
        ("stats countr", "no file and no built-in"),
        ("stats bin2gray --load", "--load is not an option of bin2gray"),
        ("stats gray2bin --arch parity", "use one of ripple, sklansky, brent-kung, fast"),
        ("stats gray2bin --stages 65", "the limit is 64"),
    ] {
        let message = scratch.graysmith(command).refused(cause);
        assert_eq!(message.lines().count(), 1, "{message}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for command in [
        "codes --width 64",
        "codes --width 64 --format table",
        "emit counter --width 4096 --lang vhdl",
        "sim counter --cycles 100000000000",
    ] {
        let mut child = Command::new(BINARY);
        let child = child.args(command.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = child.spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{command}");
    }
}

#[test]
fn every_command_has_an_example_and_completions() {
    let help = graysmith("--help").ok();
    let listed =
        help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed.filter_map(|line| line.split(' ').nth(2)).collect();
    assert!(commands.contains(&"prove"));
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| graysmith(&format!("completions {shell}")).ok());
    for command in commands.into_iter().filter(|name| !["", "help"].contains(name)) {
        assert!(
            graysmith(&format!("{command} --help"))
                .ok()
                .contains(&format!("\n  graysmith {command} "))
        );
        assert!(scripts.iter().all(|script| script.contains(command)));
    }
}

#[test]
fn stats_count_gates_and_trace_the_critical_path() {
    assert_eq!(
        graysmith("stats gray2bin --width 4").ok(),
        "circuit        gray2bin_4\ninput bits     4\noutput bits    4\ngates          3\n  xor          3\n\
         flip-flops     0\nlogic depth    3\ncritical path  gray[3] -> bin[2] -> bin[1] -> bin[0]\n"
    );
}

#[test]
#[ignore = "builds the crate again, and needs git"]
fn an_installed_binary_does_the_main_job() {
    let (scratch, root) = (Scratch::new(), repository("").display().to_string());
    let cargo = |arguments: &[&str]| {
        let arguments = arguments.iter().chain(&["--locked", "--target-dir=target"]);
        scratch.run(env!("CARGO"), arguments, b"").ok()
    };
    let manifest = format!("--manifest-path={root}/Cargo.toml");
    cargo(&["package", "--allow-dirty", "--no-verify", &manifest]);
    let name = format!("graysmith-{}", env!("CARGO_PKG_VERSION"));
    scratch.tool("tar", &format!("xzmf target/package/{name}.crate")).ok();

    // The dependencies are those that were built for this test. The binary still goes to a folder
    // of its own, so it does not replace the one that other tests are running.
    let built = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    scratch.write("reuse.toml", format!("build.build-dir = {}", serde_json::json!(built)));

    // One build serves both ways to install: it is from git, of just the files in the package.
    let identity = "-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false";
    for command in ["init -q", "add -A", "commit -qm package"] {
        scratch.tool("git", &format!("-C {name} {identity} {command}")).ok();
    }
    let source = format!("--git=file://{}", scratch.path(&name).display());
    let profile = ["opt-level=0", "incremental=false", "codegen-units=16"]
        .map(|setting| format!("--config=profile.dev.package.graysmith.{setting}"));
    let install = ["install", "--debug", "--config=reuse.toml", "--root=installed", &source];
    cargo(&[&install[..], &profile.each_ref().map(String::as_str)].concat());
    let binary = scratch.path("installed/bin/graysmith");
    scratch.tool(binary.to_str().unwrap(), "build -o hdl").ok();
    assert_eq!(files_in(&scratch.path("hdl")).len(), 18);
}
