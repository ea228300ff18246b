//! Every engine against the reference evaluator, on random netlists.

use fastrand::Rng;

use super::digest::Digest;
use super::engine::{Backend, Kernel, Lanes, Program};
use super::run::{Engine, Run};
use super::stepper::Stepper;
use super::stimulus::Stimulus;
use crate::netlist::{
    Builder, Cell, Control, Edge, FlipFlop, Gate, GateKind, Memory, Net, Netlist, Timing,
};
use crate::progress::Progress;

/// Every kind of gate and of flip-flop, with two clocks and at times a memory with any ports.
fn random_netlist(rng: &mut Rng, gates: usize, flip_flops: usize) -> Netlist {
    let mut b = Builder::new("random");
    let mut nets = b.input_bus("in", rng.usize(2..8 + gates / 8));
    let async_resets = nets.clone();
    nets.extend([b.constant(false), b.constant(true), b.add(Cell::Undefined)]);
    let stored: Vec<Net> = (0..flip_flops).map(|_| b.push(None, None)).collect();
    let width = if flip_flops > 0 { rng.usize(..3) } else { 0 };
    let read_bits = if rng.bool() { width } else { 0 };
    let read_data: Vec<Net> = (0..read_bits).map(|_| b.add(Cell::MemoryRead)).collect();
    nets.extend(stored.iter().chain(&read_data));

    // Near operands make logic that reconverges, and far ones make values that must be spilled.
    let pick = |rng: &mut Rng, nets: &[Net], count: usize| -> Vec<Net> {
        let mut one = || {
            let reach = if rng.bool() { nets.len().min(6) } else { nets.len() };
            nets[nets.len() - 1 - rng.usize(..reach)]
        };
        (0..count).map(|_| one()).collect()
    };
    let mut lookups: Vec<Vec<Net>> = Vec::new();
    for _ in 0..gates {
        if width > 0 && lookups.len() < 3 && rng.usize(..gates) < 2 {
            let lookup = Cell::MemoryLookup(pick(rng, &nets, 2).into());
            lookups.push((0..width).map(|_| b.add(lookup.clone())).collect());
            nets.extend(&lookups[lookups.len() - 1]);
        }
        let (kind, pins) = (rng.choice(GateKind::ALL).unwrap(), rng.usize(1..5));
        let pins = [pins, 1, 3].into_iter().find(|&pins| kind.accepts(pins)).unwrap();
        nets.push(b.gate(kind, &pick(rng, &nets, pins)));
    }
    let clocks = [b.input("clk_a"), b.input("clk_b")];
    for q in stored {
        let control =
            |rng: &mut Rng, nets: &[Net]| Control { net: pick(rng, nets, 1)[0], level: rng.bool() };
        let mut cell = FlipFlop::new(clocks[rng.usize(..2)], nets[rng.usize(..nets.len())]);
        cell.edge = if rng.u8(..16) == 0 { Edge::Falling } else { Edge::Rising };
        cell.enable = rng.bool().then(|| control(rng, &nets));
        cell.power_up = rng.bool().then(|| rng.bool());
        for (timing, nets) in [(Timing::Async, &async_resets), (Timing::Sync, &nets)] {
            while rng.u8(..5) == 0 {
                cell = cell.with_reset(timing, control(rng, nets), rng.bool());
            }
        }
        b.drive(q, cell);
    }
    if width > 0 {
        let (depth, enable) = (rng.usize(3..=4), pick(rng, &nets, 1)[0]);
        let (address, data) = (pick(rng, &nets, 2), pick(rng, &nets, width));
        let mut memory = Memory::new("words", depth, clocks[0], enable, address, data);
        if read_bits > 0 {
            memory = memory.with_registered_read(clocks[1], pick(rng, &nets, 2), read_data);
        }
        if rng.bool() {
            memory.power_up = (0..depth * width).map(|_| rng.bool().then(|| rng.bool())).collect();
        }
        b.add_memory(Memory { lookups: lookups.clone(), ..memory });
    }
    let outputs = rng.usize(1..4 + gates / 4);
    b.output_bus("out", &[pick(rng, &nets, outputs), lookups.concat()].concat());
    b.finish().unwrap()
}

fn digest(
    netlist: &Netlist,
    cycles: u64,
    streams: u64,
    backend: Option<Backend>,
    threads: usize,
) -> Digest {
    let run = Run { netlist, stimulus: Stimulus::random(netlist, 7), cycles, streams, backend };
    run.digest(threads, &Progress::new("", 0))
}

#[test]
fn every_backend_gives_the_outputs_of_the_reference() {
    let mut rng = Rng::with_seed(1);
    // The last has more slots than the short offsets of AVX-512 reach.
    let sizes = (0..150).map(|case| (case * 2, case % 4 * case / 4)).chain([(4000, 3000)]);
    for (gates, flip_flops) in sizes {
        let netlist = random_netlist(&mut rng, gates, flip_flops);
        let (stimulus, program) = (Stimulus::random(&netlist, 1), Program::of(&netlist));
        let (mut rows, mut reference) = (stimulus.rows(), Stepper::new(&netlist, None));
        let inputs: Vec<Vec<u8>> = (0..24).map(|_| rows.advance().to_vec()).collect();
        let outputs: Vec<Vec<u8>> =
            inputs.iter().map(|row| reference.cycle(row).to_vec()).collect();

        for backend in Backend::available() {
            let mut narrow = Stepper::new(&netlist, Some(&Kernel::new(&program, backend)));
            let found: Vec<Vec<u8>> = inputs.iter().map(|row| narrow.cycle(row).to_vec()).collect();
            assert_eq!(found, outputs, "one stream of {gates} gates on {backend:?}");

            // One lane has the same inputs, and the others have noise.
            let lane = rng.usize(..Lanes::COUNT);
            let own = Lanes::first(lane as u64) ^ Lanes::first(lane as u64 + 1);
            let among_noise = |&bit: &u8| {
                Lanes::splat(bit == 1) & own | Lanes::from_words(|_| rng.u64(..)) & !own
            };
            let wide_inputs: Vec<Lanes> = inputs.concat().iter().map(among_noise).collect();
            let mut wide_outputs = vec![Lanes::default(); outputs.concat().len()];
            let mut wide = Kernel::new(&program, backend).machine();
            wide.start(&netlist.start_state());
            wide.run(&wide_inputs, &mut wide_outputs, inputs.len());
            let found: Vec<u8> = wide_outputs.iter().map(|bit| bit.lane(lane).into()).collect();
            assert_eq!(found, outputs.concat(), "lane {lane} of {gates} gates on {backend:?}");
        }
    }
}

#[test]
fn digests_do_not_depend_on_the_engine_or_the_threads() {
    let mut rng = Rng::with_seed(2);
    let runs = [
        (0, 1),
        (1, 1),
        (63, 1),
        (64, 1),
        (513, 1),
        (1100, 1),
        (9, 2),
        (5, 64),
        (4, 65),
        (3, 1100),
    ];
    for (cycles, streams) in runs {
        for flip_flops in [0, 9] {
            let netlist = random_netlist(&mut rng, 40, flip_flops);
            let expected = digest(&netlist, cycles, streams, None, 1);
            for backend in Backend::available().map(Some).chain([None]) {
                let found = digest(&netlist, cycles, streams, backend, rng.usize(1..4));
                assert_eq!(found, expected, "{cycles} cycles of {streams} streams on {backend:?}");
            }
        }
    }
}

#[test]
fn a_run_of_many_jobs_has_one_digest() {
    let mut b = Builder::new("long");
    let inputs = b.input_bus("in", 2);
    // Jobs are sized by the number of gates, needed or not.
    (0..20_000).fold(inputs[0], |chain, _| b.gate(GateKind::Nand, &[chain, inputs[1]]));
    let output = b.xor(inputs[0], inputs[1]);
    b.output("out", output);
    let long = b.finish().unwrap();
    let mut b = Builder::new("short");
    let inputs = b.input_bus("in", 2);
    let output = b.xor(inputs[0], inputs[1]);
    b.output("out", output);
    let short = b.finish().unwrap();
    for (cycles, streams) in [(250_000, 1), (450, 520)] {
        let found = digest(&long, cycles, streams, Some(Backend::fastest()), 3);
        assert_eq!(found, digest(&short, cycles, streams, None, 1));
    }
}

#[test]
fn the_digest_sees_a_planted_fault() {
    let netlist = crate::circuits::Decoder::new(9).build().unwrap();
    let output = netlist.output_nets().next().unwrap();
    let Cell::Gate(gate) = netlist.cell(output) else { panic!("bit 0 is a gate") };
    let faulty = netlist.with_cell(output, Gate::new(GateKind::Or, gate.inputs())).unwrap();
    for (backend, streams) in Backend::available().flat_map(|it| [(Some(it), 1), (Some(it), 3)]) {
        assert_ne!(
            digest(&faulty, 20, streams, backend, 1),
            digest(&netlist, 20, streams, backend, 1)
        );
    }
}

#[test]
fn a_large_memory_goes_to_the_reference() {
    let mut b = Builder::new("ram");
    let (clock, address, data) = (b.input("clk"), b.input_bus("address", 20), b.input("data"));
    let read_data = vec![b.add(Cell::MemoryRead)];
    b.output_bus("q", &read_data);
    let memory = Memory::new("words", 1 << 20, clock, data, address.clone(), vec![data]);
    b.add_memory(memory.with_registered_read(clock, address, read_data));
    let netlist = b.finish().unwrap();
    assert_eq!(Engine::Auto.backend(&netlist, 1000).unwrap(), None);
    let refusal = Engine::Portable.backend(&netlist, 1000).unwrap_err().to_string();
    assert!(refusal.contains("memory bits"), "{refusal}");
}
