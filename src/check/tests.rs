//! The lanes' generator against the real one, and faults that only a deep start can reach.

use std::collections::BTreeMap;

use super::report::{Failure, Findings};
use super::script::{Player, random_controls};
use super::track::Track;
use super::{Check, Report, counter, model, period, rig};
use crate::Word;
use crate::circuits::counter::Meaning;
use crate::circuits::{Circuit, Counter, CounterArch, Decoder, Encoder, ResetKind};
use crate::gray;
use crate::netlist::{Builder, Cell, FlipFlop, Gate, GateKind, Net, Netlist};
use crate::sim::engine::{Backend, Kernel, Lanes, Program};

#[test]
fn the_converter_models_agree_with_the_generator() {
    let mut rng = fastrand::Rng::with_seed(1);
    for width in [1, 2, 64, 65, 200] {
        let words: Vec<Word> = (0..Lanes::COUNT).map(|_| Word::random(width, &mut rng)).collect();
        let program = Program::new(width, 0, |logic, inputs, _| {
            ([model::encode(logic, inputs), model::decode(logic, inputs)].concat(), Vec::new())
        });
        let mut outputs = vec![Lanes::default(); 2 * width];
        Kernel::new(&program, Backend::fastest()).machine().run(
            &rig::spread(&words),
            &mut outputs,
            1,
        );
        for (lane, word) in words.iter().enumerate() {
            let found = |bits: &[Lanes]| Word::from_bits(bits.iter().map(|bit| bit.lane(lane)));
            assert_eq!(found(&outputs[..width]), gray::encode(word));
            assert_eq!(found(&outputs[width..]), gray::decode(word));
        }
    }
}

#[test]
fn the_counter_model_agrees_with_the_generator() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let width = rng.usize(1..=5);
        let modulus = if rng.bool() { 1 << width } else { 2 * rng.u128(1..=1 << (width - 1)) };
        let reset = rng.choice([ResetKind::Sync, ResetKind::Async, ResetKind::None]).unwrap();
        let options = Counter::new(width)
            .modulus(modulus)
            .init(rng.u128(..modulus))
            .reset(reset)
            .reset_low(reset != ResetKind::None && rng.bool())
            .up_down(rng.bool())
            .load(rng.bool())
            .binary_out(rng.bool())
            .last(rng.bool());
        let netlist = options.build().unwrap();
        let mut player = Player::new(&options, &netlist);
        player.play("", (0..200).map(|_| random_controls(&options, &mut rng)).collect());

        let program = model::counter(&netlist, &options);
        let mut machine = Kernel::<u64>::new(&program, Backend::Portable).machine();
        let home = gray::CounterModel::new(width, &options.period(), &options.init);
        machine.start(&home.position().bits().collect::<Vec<_>>());
        for row in player.rows.iter().filter(|row| row.expected[0].is_some()) {
            let inputs: Vec<u64> = row.inputs.iter().flat_map(Word::bits).map(u64::from).collect();
            let expected: Vec<bool> =
                row.expected.iter().flatten().flat_map(|it| it.value.bits()).collect();
            let mut outputs = vec![0; expected.len()];
            machine.run(&inputs, &mut outputs, 1);
            assert!(outputs.iter().map(|bit| bit & 1 == 1).eq(expected), "{options:?}");
        }
    }
}

fn text(outcome: Result<Findings, Failure>) -> String {
    Report::new("faulty", outcome).to_string()
}

/// The report on a counter whose flip-flops keep their meanings.
fn with_fault(options: &Counter, plant: impl Fn(&Netlist) -> (Net, Cell)) -> String {
    let (netlist, meanings) = options.build_with_meanings().unwrap();
    let (net, cell) = plant(&netlist);
    let faulty = netlist.with_cell(net, cell).unwrap();
    text(counter::check(&Check::new(), &faulty, options, Some(meanings)).unwrap())
}

/// Changes the flip-flop of one bit of `gray`.
fn in_flip_flop(bit: usize, change: fn(&mut FlipFlop, Net)) -> impl Fn(&Netlist) -> (Net, Cell) {
    move |netlist| {
        let q = netlist.output("gray").unwrap().nets[bit];
        let Cell::FlipFlop(mut cell) = netlist.cell(q).clone() else {
            panic!("gray is registered")
        };
        change(&mut cell, q);
        (q, Cell::FlipFlop(cell))
    }
}

#[test]
fn a_stuck_bit_is_found_at_its_cycle_of_the_period() {
    for arch in [CounterArch::Parity, CounterArch::Lookahead] {
        let report =
            with_fault(&Counter::new(20).arch(arch), in_flip_flop(19, |cell, q| cell.data = q));
        assert!(report.contains("FAIL") && report.contains("counting up from reset"), "{report}");
        // The first slice to meet it may be the one in which the bit should rise or fall.
        assert!(report.contains("cycle 524288 ") || report.contains("cycle 1048576 "), "{report}");
    }
}

#[test]
fn faults_in_high_bits_are_found_at_a_boundary_or_by_a_reset() {
    for arch in [CounterArch::Parity, CounterArch::Lookahead, CounterArch::TwoStage] {
        let options = Counter::new(100).arch(arch);
        let stuck = with_fault(&options, in_flip_flop(90, |cell, q| cell.data = q));
        assert!(stuck.contains("FAIL") && stuck.contains("a run from index"), "{stuck}");
        let unreset = with_fault(&options, in_flip_flop(90, |cell, _| cell.resets.clear()));
        assert!(unreset.contains("cycle before  rst=1"), "{unreset}");
    }
    let options = Counter::new(100).arch(CounterArch::TwoStage);
    let unstalled = with_fault(&options, in_flip_flop(90, |cell, _| cell.enable = None));
    assert!(unstalled.contains("a stall before each count"), "{unstalled}");
}

#[test]
fn a_missed_cut_is_found() {
    let options = Counter::new(80).modulus(3 << 70).up_down(true);
    let report = with_fault(&options, |netlist| (netlist.find("at_cut"), Cell::Const(false)));
    assert!(report.contains("FAIL"), "{report}");
}

#[test]
fn slices_that_do_not_join_do_not_pass() {
    // A flip-flop that never reaches the outputs is said to hold what it does not.
    let options = Counter::new(14).arch(CounterArch::Parity);
    let (netlist, mut meanings) = options.build_with_meanings().unwrap();
    let mut b = Builder::new("extra");
    let inputs = BTreeMap::from(["clk", "rst", "en"].map(|name| (name, b.input(name))));
    let outputs = b.instantiate(&netlist, "", |port| vec![inputs[port.name.as_str()]]);
    b.output_bus("gray", &outputs["gray"]);
    let hidden = b.wire("hidden");
    b.drive(hidden, FlipFlop::new(inputs["clk"], hidden));
    let extra = b.finish().unwrap();
    meanings.push(Meaning::Binary(9));
    let outcome = period::sliced(&Track::new(&extra, &options, Some(&meanings), 2), 1 << 14, false);
    assert!(matches!(outcome, Err(Failure::Unjoined(513))), "{outcome:?}");
}

#[test]
fn every_changed_gate_of_a_converter_is_found() {
    let circuits: [Circuit; 4] = [
        Encoder::new(5).into(),
        Encoder::new(40).into(),
        Decoder::new(12).stages(2).into(),
        Decoder::new(40).stages(1).into(),
    ];
    for circuit in circuits {
        let netlist = circuit.build().unwrap();
        for net in netlist.nets() {
            let Cell::Gate(gate) = netlist.cell(net) else { continue };
            let faulty = netlist.with_cell(net, Gate::new(GateKind::Or, gate.inputs())).unwrap();
            let report = Check::new().run(&faulty, &circuit).unwrap();
            assert!(!report.passed() && !report.is_exhaustive(), "{report}");
        }
    }
}
