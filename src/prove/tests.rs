//! Mutation: change one cell, and require the verdict that exhaustive exploration gives.

use std::collections::HashSet;

use super::{Prover, Verdict};
use crate::circuits::{Circuit, Counter, CounterArch, Decoder, DecoderArch, Encoder, ResetKind};
use crate::gray::{self, Controls, CounterModel};
use crate::netlist::{Cell, Gate, GateKind, Netlist};
use crate::sim::Simulator;
use crate::word::Word;

pub(super) fn verdict(netlist: &Netlist, circuit: &Circuit) -> Verdict {
    Prover::new().megabytes(20).prove(netlist, circuit).unwrap().verdict()
}

/// Each gate as another kind, stuck, and with an operand moved; each flip-flop wrongly reset.
pub(super) fn mutants(netlist: &Netlist) -> Vec<Netlist> {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut mutants = Vec::new();
    for net in netlist.nets() {
        let cells: Vec<Cell> = match netlist.cell(net) {
            Cell::Gate(gate) => {
                let fits =
                    |kind: &GateKind| kind.accepts(gate.inputs().len()) && *kind != gate.kind();
                let kind = rng.choice(GateKind::ALL.into_iter().filter(fits).collect::<Vec<_>>());
                let mut moved = gate.inputs().to_vec();
                moved[rng.usize(..gate.inputs().len())] = rng.choice(netlist.nets()).unwrap();
                let gates =
                    [Gate::new(kind.unwrap(), gate.inputs()), Gate::new(gate.kind(), &moved)];
                gates.map(Cell::from).into_iter().chain([Cell::Const(rng.bool())]).collect()
            }
            Cell::FlipFlop(flip_flop) => {
                let mut wrong = flip_flop.clone();
                wrong.resets.iter_mut().for_each(|reset| reset.value ^= true);
                wrong.power_up = wrong.power_up.map(|value| !value);
                vec![Cell::FlipFlop(wrong)]
            }
            _ => Vec::new(),
        };
        // A moved operand may close a loop, or read a clock.
        mutants.extend(cells.into_iter().filter_map(|cell| netlist.with_cell(net, cell).ok()));
    }
    mutants
}

fn assert_verdicts_match(circuit: Circuit, is_right: impl Fn(&Netlist) -> bool) -> [usize; 2] {
    let netlist = circuit.build().unwrap();
    assert_eq!(verdict(&netlist, &circuit), Verdict::Proved, "{circuit:?}");
    let mut tally = [0; 2];
    for mutant in mutants(&netlist) {
        let right = is_right(&mutant);
        let expected = if right { Verdict::Proved } else { Verdict::Refuted };
        assert_eq!(verdict(&mutant, &circuit), expected, "{circuit:?}\n{mutant:?}");
        tally[usize::from(right)] += 1;
    }
    tally
}

/// Visits every reachable state with every input, in the reference simulator.
fn counter_is_right(netlist: &Netlist, options: &Counter) -> bool {
    let input_nets: Vec<_> = netlist.input_nets().collect();
    let model = CounterModel::new(options.width, &options.period(), &options.init);
    let mut pending = vec![(Simulator::new(netlist), model)];
    let mut seen = HashSet::new();
    while let Some((state, model)) = pending.pop() {
        for inputs in 0..1u32 << input_nets.len() {
            let (mut sim, mut model) = (state.clone(), model.clone());
            input_nets
                .iter()
                .enumerate()
                .for_each(|(at, &net)| sim.force(net, inputs >> at & 1 == 1));
            let controls = Controls::from_ports(|name| Some(sim.word(&netlist.input(name)?.nets)));
            if controls.reset && options.reset == ResetKind::Async {
                model.reset();
            }
            if netlist.outputs().any(|port| model.output(&port.name) != Some(sim.word(&port.nets)))
            {
                return false;
            }
            sim.step();
            model.step(&controls);
            // With the reset idle, the flip-flops show what they hold.
            input_nets.iter().for_each(|&net| sim.force(net, options.reset_low));
            let stored = Word::from_bits(netlist.flip_flops().map(|(net, _)| sim.value(net)));
            if seen.insert((stored, model.position().clone())) {
                pending.push((sim, model));
            }
        }
    }
    true
}

#[test]
fn counter_mutants_get_the_verdict_of_exhaustive_exploration() {
    use CounterArch::*;
    let counters = [
        Counter::new(1),
        Counter::new(5).arch(Parity).init(19),
        Counter::new(4).arch(Minimal).modulus(10).up_down(true).binary_out(true),
        Counter::new(3).arch(Parity).load(true).modulus(6).last(true).reset(ResetKind::Async),
        Counter::new(3).arch(TwoStage).up_down(true).load(true).reset_low(true),
        Counter::new(4).arch(TwoStage).modulus(14).init(9).reset(ResetKind::None),
        Counter::new(9).arch(Lookahead),
    ];
    let mut tally = [0; 2];
    for options in counters {
        let counts =
            assert_verdicts_match(options.clone().into(), |it| counter_is_right(it, &options));
        tally = [tally[0] + counts[0], tally[1] + counts[1]];
    }
    assert!(tally[0] > 300 && tally[1] >= 5, "both verdicts must be exercised: {tally:?}");
}

fn converter_is_right(netlist: &Netlist, latency: usize, convert: fn(&Word) -> Word) -> bool {
    let (input, width) = (netlist.inputs().next().unwrap(), netlist.input_nets().count());
    // Every sequence of as many words as the pipeline holds.
    (0..1u64 << (width * (latency + 1))).all(|words| {
        let word = |cycle: usize| Word::from_u64(width, words >> (width * cycle));
        let mut sim = Simulator::new(netlist);
        for cycle in 0..latency {
            sim.set_port(input, &word(cycle));
            sim.step();
        }
        sim.set_port(input, &word(latency));
        sim.outputs() == [convert(&word(0))]
    })
}

#[test]
fn converter_mutants_get_the_verdict_of_exhaustive_exploration() {
    let tally =
        assert_verdicts_match(Encoder::new(5).into(), |it| converter_is_right(it, 0, gray::encode));
    assert!(tally[0] > 8);
    for (arch, width, stages) in [
        (DecoderArch::Ripple, 4, 2),
        (DecoderArch::Sklansky, 5, 1),
        (DecoderArch::BrentKung, 8, 0),
        (DecoderArch::Fast, 9, 0),
    ] {
        let decoder = Decoder::new(width).arch(arch).stages(stages);
        let tally = assert_verdicts_match(decoder.into(), |it| {
            converter_is_right(it, stages, gray::decode)
        });
        assert!(tally[0] > 5);
    }
}

#[test]
fn equivalence_mutants_get_the_verdict_of_exhaustive_exploration() {
    let ripple = Decoder::new(8).build().unwrap();
    for mutant in mutants(&Decoder::new(8).arch(DecoderArch::Sklansky).build().unwrap()) {
        let proof = Prover::new().megabytes(20).equal(&mutant, &ripple).unwrap();
        assert_eq!(
            proof.verdict() == Verdict::Proved,
            converter_is_right(&mutant, 0, gray::decode)
        );
        assert_ne!(proof.verdict(), Verdict::Undecided);
    }
}

#[test]
fn a_fault_in_bit_50_of_the_look_ahead_counter_is_found_at_its_first_count() {
    let circuit = Circuit::from(Counter::new(64));
    let netlist = circuit.build().unwrap();
    let bit = netlist.find("gray[50]");
    let Cell::FlipFlop(flip_flop) = netlist.cell(bit) else { panic!("gray is registered") };
    let Cell::Gate(toggle) = netlist.cell(flip_flop.data) else { panic!("it toggles") };
    // It rises at 2^50 as it should, and then never falls.
    let sticky =
        netlist.with_cell(flip_flop.data, Gate::new(GateKind::Or, toggle.inputs())).unwrap();
    let report = Prover::new().prove(&sticky, &circuit).unwrap().to_string();
    assert!(
        report.contains(&format!("first count that goes wrong is {}.", 3u64 << 50)),
        "{report}"
    );
    assert!(report.contains("bit 50 differs"), "{report}");
}

#[test]
fn a_flag_chain_that_is_too_slow_is_refuted() {
    let options = Counter::new(64);
    let netlist = options.build_with_careless_flags().unwrap();
    assert_eq!(Prover::new().prove(&netlist, &options.into()).unwrap().verdict(), Verdict::Refuted);
}
