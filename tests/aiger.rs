//! `prove --aiger`. ABC is the judge of what the file means.

mod common;

use common::Scratch;
use graysmith::circuits::{Circuit, Counter};
use graysmith::prove::Prover;

#[test]
fn both_forms_hold_the_same_claim_whatever_the_verdict() {
    let scratch = Scratch::new();
    scratch.graysmith("prove counter -w 3 --aiger c.aag --timeout 0").exits(3);
    let counter = Circuit::from(Counter::new(3));
    let proof = Prover::new().prove(&counter.build().unwrap(), &counter).unwrap();
    proof.save_aiger(scratch.path("c.aig")).unwrap();
    let (ascii, binary) = (scratch.read("c.aag"), std::fs::read(scratch.path("c.aig")).unwrap());

    let lines: Vec<&str> = ascii.lines().collect();
    let numbers =
        |line: &str| line.split(' ').filter_map(|it| it.parse().ok()).collect::<Vec<usize>>();
    let [_, inputs, latches, 1, ands] = numbers(lines[0])[..] else { panic!("{ascii}") };
    let (of_latches, rest) = lines[1 + inputs..].split_at(latches);
    let mut expected = format!("{}\n", lines[0].replace("aag", "aig"));
    expected.extend(of_latches.iter().map(|line| format!("{}\n", numbers(line)[1])));
    let mut expected = format!("{expected}{}\n", rest[0]).into_bytes();
    for gate in rest[1..=ands].iter().map(|line| numbers(line)) {
        for delta in [gate[0] - gate[1], gate[1] - gate[2]] {
            expected.extend((delta > 127).then_some(delta as u8 | 128));
            expected.push(if delta > 127 { delta >> 7 } else { delta } as u8);
        }
    }
    expected.extend(rest[1 + ands..].iter().flat_map(|line| format!("{line}\n").into_bytes()));
    assert_eq!(binary, expected);
    assert!(ascii.contains("\ni1 en\n") && ascii.contains("\no0 fault\n"), "{ascii}");
}

#[test]
fn a_refusal_leaves_the_old_file() {
    let scratch = Scratch::new();
    scratch.write("old.aig", "old");
    scratch.graysmith("prove fifo --depth 65536 --aiger old.aig").refused("stored bits");
    scratch.graysmith("prove counter --equal bin2gray --aiger old.aig").refused("the ports differ");
    assert_eq!(scratch.read("old.aig"), "old");
    scratch.graysmith("prove counter --aiger missing/c.aig").refused("cannot write");
}

/// Gives our verdict, once ABC has given the same.
#[track_caller]
fn is_proved_by_both(scratch: &Scratch, arguments: &str) -> bool {
    let ours = scratch.graysmith(&format!("prove {arguments} --aiger claim.aig"));
    let is_proved = ours.status == Some(0);
    ours.exits(i32::from(!is_proved));
    let theirs = scratch.tool("berkeley-abc", "-c 'read claim.aig; pdr'").ok();
    let verdict = if is_proved { "Property proved" } else { "was asserted in frame" };
    assert!(theirs.contains(verdict), "{arguments}\n{theirs}");
    is_proved
}

#[test]
#[ignore = "needs Yosys and ABC"]
fn abc_agrees_on_each_role_when_it_is_right_and_when_it_is_wrong() {
    let scratch = Scratch::new();
    for (circuit, role, [right, wrong]) in [
        ("bin2gray -w 3", "--as bin2gray", [" ^ ", " | "]),
        ("bin2gray -w 3", "--equal bin2gray", [" ^ ", " | "]),
        ("gray2bin -w 4 --stages 2", "--as gray2bin", [" ^ ", " | "]),
        ("counter -w 4 --reset none --init 5", "--as counter --init 5", [" ^ ", " | "]),
        (
            "counter -w 3 --reset async",
            "--equal counter --reset async --arch two-stage",
            [" ^ ", " | "],
        ),
        ("sync -w 2", "--as sync", [" ^ ", " | "]),
        ("fifo -w 1 --depth 2", "--as fifo", ["<= wr_data", "<= ~wr_data"]),
        ("fifo -w 1 --depth 2", "--equal fifo --depth 2", ["<= wr_data", "<= ~wr_data"]),
    ] {
        let source = scratch.graysmith(&format!("emit {circuit} --lang verilog")).ok();
        scratch.write("right.v", &source);
        scratch.write("wrong.v", source.replace(right, wrong));
        assert!(is_proved_by_both(&scratch, &format!("right.v {role}")), "{circuit} {role}");
        assert!(!is_proved_by_both(&scratch, &format!("wrong.v {role}")), "{circuit} {role}");
    }
}

#[test]
#[ignore = "needs Yosys and ABC"]
fn abc_agrees_on_power_up_values_assumptions_and_awkward_names() {
    let scratch = Scratch::new();
    for (start, statements, holds) in [
        (" = 1", "assert (q);", true),
        ("", "assert (q);", false),
        ("", "assert (!q);", false),
        (" = 0", "assume (!q_in); assert (!q);", true),
        (" = 0", "assert (q || !q); assert (!q);", false),
    ] {
        let source = format!(
            "module d(input clk, q_in, fault); reg q{start};
             always @(posedge clk) begin q <= q | q_in; {statements} end endmodule"
        );
        scratch.write("d.sv", source);
        assert_eq!(is_proved_by_both(&scratch, "d.sv"), holds, "{start} {statements}");
    }
}
