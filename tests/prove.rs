//! `graysmith prove`. The mutation tests are in `src/prove/tests.rs`.

mod common;

use common::{Scratch, graysmith, repository};
use graysmith::circuits::{Circuit, Counter, CounterArch, Decoder, DecoderArch};
use graysmith::netlist::{Builder, GateKind, Net, Netlist};
use graysmith::prove::{Prover, Verdict};

#[test]
fn every_architecture_is_proved_at_every_width() {
    let prover = Prover::new().megabytes(50);
    for width in (1..=70).chain([256]) {
        let decoders = [DecoderArch::Sklansky, DecoderArch::BrentKung, DecoderArch::Fast];
        let decoders = decoders.map(|arch| Decoder::new(width).arch(arch).stages(width % 4).into());
        let counters = [CounterArch::Parity, CounterArch::Lookahead];
        let counters = counters.map(|arch| Circuit::from(Counter::new(width).arch(arch)));
        for circuit in decoders.into_iter().chain(counters) {
            let proof = prover.prove(&circuit.build().unwrap(), &circuit).unwrap();
            assert_eq!(proof.verdict(), Verdict::Proved, "{circuit:?}: {proof}");
        }
    }
}

/// Past this width the flags of one chain would be too slow, and a second chain starts.
#[test]
fn the_look_ahead_counter_is_proved_where_its_chain_restarts() {
    assert!(graysmith("prove counter --width 800").ok().contains("builder's invariant"));
}

#[test]
fn limits_give_undecided() {
    assert!(graysmith("prove counter -w 4096 --timeout 0.01").exits(3).contains("timeout"));
    assert!(graysmith("prove counter -w 1000 --memory 1").exits(3).contains("memory limit"));
}

#[test]
fn an_output_that_can_glitch_is_reported() {
    let report = graysmith("prove naive-counter -w 4").ok();
    assert!(
        report.contains("gray[0] and 2 more do not come straight from a flip-flop"),
        "{report}"
    );
}

#[test]
fn a_wrong_converter_is_refuted_with_its_input_and_a_waveform() {
    let scratch = Scratch::new();
    let file = "INPUT(bin[0])\nINPUT(bin[1])\nOUTPUT(gray[0])\nOUTPUT(gray[1])\n\
                gray[0] = OR(bin[0], bin[1])\ngray[1] = BUF(bin[1])\n";
    scratch.write("or.bench", file);
    for claim in ["--as bin2gray", "--equal bin2gray"] {
        let report = scratch.graysmith(&format!("prove or.bench {claim} --vcd fault.vcd")).exits(1);
        assert!(report.contains("gray is 11, but should be 10 (bit 0 differs)"), "{report}");
        assert!(scratch.read("fault.vcd").contains("b11 "));
    }
    scratch.write("xor.bench", file.replace("OR(", "XOR("));
    scratch.graysmith("prove xor.bench --as bin2gray --vcd none.vcd").ok();
    assert!(!scratch.path("none.vcd").exists());
    scratch.graysmith("prove xor.bench --equal or.bench").exits(1);
    scratch.graysmith("prove xor.bench --equal gray2bin").refused("the ports differ");
}

/// An array multiplier, too large for a decision diagram. `style` picks how its adders are written,
/// and with `faulty` one product in 2^32 is wrong.
fn multiplier(style: bool, faulty: bool) -> Netlist {
    let mut b = Builder::new("multiplier");
    let (x, y) = (b.input_bus("x", 16), b.input_bus("y", 16));
    let zero = b.constant(false);
    let mut sum: Vec<Net> = vec![zero; 32];
    for (row, &y) in y.iter().enumerate() {
        let mut carry = zero;
        for (column, &x) in x.iter().enumerate() {
            let (p, s) = (b.and(x, y), sum[row + column]);
            let (half, both) = (b.xor(p, s), b.and(p, s));
            let (either, passed) = (b.or(p, s), b.and(half, carry));
            sum[row + column] =
                b.gate(GateKind::Xor, &if style { [p, s, carry] } else { [carry, s, p] });
            carry = if style { b.or(both, passed) } else { b.mux(carry, both, either) };
        }
        sum[row + 16] = carry;
    }
    if faulty {
        let all_ones = b.gate(GateKind::And, &[x, y].concat());
        sum[20] = b.xor(sum[20], all_ones);
    }
    b.output_bus("product", &sum);
    b.finish().unwrap()
}

#[test]
fn multipliers_are_compared_by_sat() {
    let (prover, reference) = (Prover::new().megabytes(5), multiplier(true, false));
    assert_eq!(
        prover.equal(&multiplier(false, false), &reference).unwrap().verdict(),
        Verdict::Proved
    );
    let report = prover.equal(&multiplier(false, true), &reference).unwrap().to_string();
    assert!(
        report.contains("refuted") && report.contains("1111111111111111  1111111111111111"),
        "{report}"
    );
}

fn prove_verilog(source: &str, options: &str) -> common::Ran {
    let scratch = Scratch::new();
    scratch.write("counter.v", source);
    scratch.graysmith(&format!("prove counter.v --as counter {options}"))
}

#[test]
#[ignore = "needs Yosys"]
fn typed_counters_are_settled_at_64_bits_with_no_hints() {
    let source = std::fs::read_to_string(repository("benches/hdl/baselines.v")).unwrap();
    for (top, next) in [
        ("two_stage_ahead", "ahead ^ (ahead >> 1)"),
        ("two_stage", "next ^ (next >> 1)"),
        ("round_trip", "next ^ (next >> 1)"),
    ] {
        let options = format!("--top {top} --param N=64");
        assert!(prove_verilog(&source, &options).ok().contains("found an invariant"));
        let faulty = source.replace(next, &format!("({next}) & ~(64'd1 << 50)"));
        let report = prove_verilog(&faulty, &options).exits(1);
        assert!(
            report.contains(&format!("first count that goes wrong is {}.", 1u64 << 50)),
            "{report}"
        );
    }
}

#[test]
#[ignore = "needs Yosys"]
fn our_own_counters_are_proved_when_they_are_read_back() {
    for options in
        ["-w 64", "-w 64 --reset none", "-w 32 --load --up-down --binary-out --reset async"]
    {
        let verilog = graysmith(&format!("emit counter {options} --lang verilog")).ok();
        assert!(prove_verilog(&verilog, "").ok().contains(": proved"));
    }
}

/// The low M+1 bits count by parity. The others flip on a tick, by one flag for every three bits.
const FLAG_CHAIN: &str = "
module flag_chain #(parameter N = 64, M = 5) (input clk, rst, en, output reg [N-1:0] gray);
  reg odd;
  reg [N/3:0] flags;
  reg [N-1:0] flip;
  reg [N/3:0] next_flags;
  reg seek, clear;
  integer i;
  always @* begin
    {flip, next_flags, seek, clear} = {{N-1{1'b0}}, !odd, {N/3+1{1'b1}}, odd, 1'b1};
    for (i = 1; i < N; i = i + 1) begin
      if (i > M + 1 && (i - M - 1) % 3 == 0) begin
        next_flags[(i - M - 1) / 3] = clear;
        clear = flags[(i - M - 1) / 3];
      end
      flip[i] = seek && clear && (gray[i-1] || i == N - 1 && gray[i]);
      if (i <= M) seek = seek && !gray[i-1]; else clear = clear && !gray[i-1];
    end
  end
  always @(posedge clk) begin
    flags <= rst ? ~0 : next_flags;
    if (rst) {gray, odd} <= 0; else if (en) {gray, odd} <= {gray ^ flip, !odd};
  end
endmodule";

#[test]
#[ignore = "needs Yosys"]
fn a_flag_chain_is_proved_only_if_it_is_fast_enough() {
    prove_verilog(FLAG_CHAIN, "--param M=5").ok();
    // Fifteen cycles reach fifteen flags. Bit 53 is the first to need a sixteenth.
    let report = prove_verilog(FLAG_CHAIN, "--param M=4").exits(1);
    assert!(
        report.contains(&format!("first count that goes wrong is {}.", 1u64 << 53)),
        "{report}"
    );
}

#[test]
#[ignore = "needs Yosys"]
fn faults_in_the_controls_are_refuted_from_reset() {
    let source = |step: &str, reset: &str| {
        format!(
            "module c (input clk, rst, en, output reg [63:0] gray); reg [63:0] n;\n\
             always @(posedge clk) if (rst) begin gray <= 0; {reset} end\n\
             else if ({step}) begin n <= n + 1; gray <= n ^ (n >> 1); end endmodule"
        )
    };
    prove_verilog(&source("en", "n <= 1;"), "").ok();
    let report = prove_verilog(&source("en", ""), "").exits(1);
    assert!(report.contains("In cycle 2"), "{report}");
    let report = prove_verilog(&source("en || n == 64'h4000000000000", "n <= 1;"), "").exits(1);
    assert!(
        report.contains(&format!("proved right for its first {} steps", (1u64 << 50) - 1)),
        "{report}"
    );
}
