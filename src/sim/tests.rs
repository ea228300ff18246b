//! Every engine against the reference evaluator, on random netlists.

use fastrand::Rng;

use super::digest::Digest;
use super::engine::{Backend, Kernel, Lanes, Storage};
use super::run::{Engine, Run};
use super::stepper::{Stepper, cycle};
use super::stimulus::Stimulus;
use crate::netlist::{
    Builder, Cell, Clocking, Control, Edge, FlipFlop, Gate, GateKind, Lanes64, Logic, Memory, Net,
    Netlist, Timing,
};
use crate::progress::Progress;

/// A memory's depth and width. Words of over 8, 16 and 32 bits are each stored in another way.
fn random_shape(rng: &mut Rng) -> (usize, usize) {
    match rng.u8(..8) {
        0 => (rng.usize(1..4), rng.usize(30..70)),
        1 => (rng.usize(250..300), rng.usize(1..6)),
        2 => (rng.usize(1..12), rng.usize(8..20)),
        _ => (rng.usize(1..12), rng.usize(1..4)),
    }
}

/// Every kind of gate and of flip-flop, with two clocks and at times memories with any ports.
fn random_netlist(rng: &mut Rng, gates: usize, flip_flops: usize) -> Netlist {
    let mut b = Builder::new("random");
    let mut nets = b.input_bus("in", rng.usize(2..8 + gates / 8));
    let async_resets = nets.clone();
    let never = b.constant(false);
    nets.extend([never, b.constant(true), b.add(Cell::Undefined)]);
    let clocks = [b.input("clk_a"), b.input("clk_b")];
    let mut memories: Vec<Memory> = Vec::new();
    for place in 0..if flip_flops > 0 { rng.usize(..3) } else { 0 } {
        let (depth, width) = random_shape(rng);
        let address = vec![never; depth.max(2).next_power_of_two().ilog2() as usize];
        let (name, data) = (format!("words_{place}"), vec![never; width]);
        let mut memory = Memory::new(&name, depth, clocks[place], never, address.clone(), data);
        if rng.bool() {
            let word = (0..width).map(|_| b.add(Cell::MemoryRead)).collect();
            memory = memory.with_registered_read(clocks[rng.usize(..2)], address, word);
        }
        if rng.bool() {
            memory.power_up = (0..depth * width).map(|_| rng.bool().then(|| rng.bool())).collect();
        }
        memories.push(memory);
    }

    // Near operands make logic that reconverges, and far ones make values that must be spilled.
    let pick = |rng: &mut Rng, nets: &[Net], count: usize| -> Vec<Net> {
        let mut one = || {
            let reach = if rng.bool() { nets.len().min(6) } else { nets.len() };
            nets[nets.len() - 1 - rng.usize(..reach)]
        };
        (0..count).map(|_| one()).collect()
    };
    // A register that reads only a few nets past its own is in a short loop, or in none.
    let lookahead = rng.choice([0, 4, 30, usize::MAX / 2]).unwrap();
    let (mut stored, mut reaches) = (Vec::new(), vec![None; memories.len()]);
    let falling_odds = rng.choice([3, 16, 255]).unwrap();
    for at in 0..=gates {
        while stored.len() * (gates + 1) < flip_flops * (at + 1) {
            nets.push(b.push(None, None));
            stored.push((nets[nets.len() - 1], nets.len() + lookahead));
        }
        for (memory, reach) in memories.iter_mut().zip(&mut reaches) {
            if memory.lookups.len() < 3 && rng.usize(..=gates) < 2 {
                reach.get_or_insert(nets.len() + lookahead);
                let lookup =
                    Cell::MemoryLookup(pick(rng, &nets, memory.write_address.len()).into());
                memory.lookups.push((0..memory.width()).map(|_| b.add(lookup.clone())).collect());
                nets.extend(memory.outputs());
            }
        }
        let (kind, pins) = (rng.choice(GateKind::ALL).unwrap(), rng.usize(1..5));
        let pins = [pins, 1, 3].into_iter().find(|&pins| kind.accepts(pins)).unwrap();
        nets.push(b.gate(kind, &pick(rng, &nets, pins)));
    }
    for (q, reach) in stored {
        let nets = &nets[..nets.len().min(reach)];
        let control =
            |rng: &mut Rng, nets: &[Net]| Control { net: pick(rng, nets, 1)[0], level: rng.bool() };
        let mut cell = FlipFlop::new(clocks[rng.usize(..2)], pick(rng, nets, 1)[0]);
        cell.edge = if rng.u8(..falling_odds) == 0 { Edge::Falling } else { Edge::Rising };
        cell.enable = rng.bool().then(|| control(rng, nets));
        cell.power_up = rng.bool().then(|| rng.bool());
        for (timing, nets) in [(Timing::Async, &async_resets[..]), (Timing::Sync, nets)] {
            while rng.u8(..5) == 0 {
                cell = cell.with_reset(timing, control(rng, nets), rng.bool());
            }
        }
        b.drive(q, cell);
    }
    let count = rng.usize(1..4 + gates / 4);
    let mut outputs = pick(rng, &nets, count);
    for (mut memory, reach) in memories.into_iter().zip(reaches) {
        let nets = &nets[..nets.len().min(reach.unwrap_or(usize::MAX))];
        for bus in [&mut memory.write_address, &mut memory.write_data, &mut memory.read_address] {
            *bus = pick(rng, nets, bus.len());
        }
        let is_rom = !memory.power_up.is_empty() && rng.u8(..4) == 0;
        memory.write_enable = if is_rom { never } else { pick(rng, nets, 1)[0] };
        outputs.extend(memory.outputs());
        b.add_memory(memory);
    }
    b.output_bus("out", &outputs);
    b.finish().unwrap()
}

fn outputs_of(stepper: &mut Stepper, inputs: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let (mut rows, mut found) = (inputs.iter(), Vec::new());
    stepper.restart(inputs.len() as u64);
    while let Some((applied, outputs)) = stepper.next(|it| it.copy_from_slice(rows.next().unwrap()))
    {
        assert_eq!(applied, inputs[found.len()]);
        found.push(outputs.to_vec());
    }
    found
}

fn random_rows(rng: &mut Rng, cycles: usize, bits: usize) -> Vec<Vec<u8>> {
    (0..cycles).map(|_| (0..bits).map(|_| rng.u8(..2)).collect()).collect()
}

/// With every memory as an array, or with none, or as a run would have them.
fn any_storage<'a>(rng: &mut Rng, netlist: &'a Netlist, lanes: u64) -> Storage<'a> {
    let storage = Storage::new(netlist, lanes);
    match rng.u8(..4) {
        0 => storage,
        1 => storage.with_arrays_over(usize::MAX),
        _ => storage.with_arrays_over(0),
    }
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

/// The last has more slots than the short offsets of AVX-512 reach.
fn random_netlists(seed: u64) -> impl Iterator<Item = Netlist> {
    let mut rng = Rng::with_seed(seed);
    let sizes = (0..150).map(|case| (case * 2, case % 4 * case / 4)).chain([(4000, 3000)]);
    sizes.map(move |(gates, flip_flops)| random_netlist(&mut rng, gates, flip_flops))
}

#[test]
fn one_stream_gives_the_outputs_of_the_reference() {
    let mut rng = Rng::with_seed(1);
    for (case, netlist) in random_netlists(3).enumerate() {
        let storage = any_storage(&mut rng, &netlist, 1);
        let (start, pulses): (fn(_, _, _) -> _, _) = match rng.bool() {
            true => (Stepper::clock_by_clock, netlist.clocks().count()),
            false => (Stepper::new, 0),
        };
        let cycles = if case == 150 { 40 } else { rng.choice([20, 100, 512, 1100]).unwrap() };
        let inputs = random_rows(&mut rng, cycles, netlist.input_nets().count() + pulses);
        let expected = outputs_of(&mut start(storage, None, 0), &inputs);
        for backend in Backend::available() {
            let mut stepper = start(storage, Some(backend), cycles as u64);
            for run in 0..2 {
                let is_same = outputs_of(&mut stepper, &inputs) == expected;
                assert!(is_same, "run {run} of case {case} on {backend:?}");
            }
        }
    }
}

#[test]
fn each_lane_gives_the_outputs_of_the_reference() {
    let mut rng = Rng::with_seed(1);
    for (case, netlist) in random_netlists(4).enumerate() {
        let inputs = random_rows(&mut rng, 24, netlist.input_nets().count());
        let expected = outputs_of(&mut Stepper::new(Storage::new(&netlist, 1), None, 0), &inputs);
        for backend in Backend::available() {
            // One lane has the same inputs, and the others have noise.
            let lane = rng.usize(..Lanes::COUNT);
            let own = Lanes::first(lane as u64) ^ Lanes::first(lane as u64 + 1);
            let among_noise = |&bit: &u8| {
                Lanes::splat(bit == 1) & own | Lanes::from_words(|_| rng.u64(..)) & !own
            };
            let wide_inputs: Vec<Lanes> = inputs.concat().iter().map(among_noise).collect();
            let mut wide_outputs = vec![Lanes::default(); expected.concat().len()];
            let storage = any_storage(&mut rng, &netlist, lane as u64 + 1);
            let mut wide = Kernel::new(&cycle(storage, 0), backend).machine();
            wide.start(&storage.start_state());
            wide.run(&wide_inputs, &mut wide_outputs, inputs.len());
            let found: Vec<u8> = wide_outputs.iter().map(|bit| bit.lane(lane).into()).collect();
            assert!(found == expected.concat(), "lane {lane} of case {case} on {backend:?}");
        }
    }
}

/// `check` powers up at random, and hands the state of a lane to the reference evaluator.
#[test]
fn a_lane_has_the_state_that_its_words_would_have_as_flip_flops() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..60 {
        let netlist = random_netlist(&mut rng, 40, 5);
        let storage = Storage::new(&netlist, 64).with_arrays_over(rng.usize(..30));
        let program = storage.program(netlist.input_nets().count() + 1, |logic, inputs, state| {
            let step = netlist.step(logic, &inputs[1..], state, Clocking::All);
            logic.write_only_if(inputs[0]);
            let kept = state.iter().zip(&step.next);
            (Vec::new(), kept.map(|(old, new)| logic.mux(&inputs[0], old, new)).collect())
        });
        let (mut machine, lane) =
            (Kernel::new(&program, Backend::fastest()).machine(), rng.usize(..64));
        storage.power_up(&mut machine, |_| rng.u64(..));
        let before = machine.state().to_vec();
        let mut state = storage.in_lane(&machine, &before, lane);
        let mut given = netlist.power_up_state().zip(&state);
        assert!(given.all(|(value, &bit)| value.is_none_or(|it| it == bit)));
        let open = || netlist.power_up_state().zip(&state).filter(|it| it.0.is_none());
        assert!(open().count() < 30 || open().filter(|it| *it.1).count() > open().count() / 5);

        for _ in 0..20 {
            let inputs: Vec<u64> =
                (0..=netlist.input_nets().count()).map(|_| rng.u64(..)).collect();
            let before = machine.state().to_vec();
            machine.run(&inputs, &mut [], 1);
            assert_eq!(storage.in_lane(&machine, &before, lane), state);
            if inputs[0] >> lane & 1 == 1 {
                let wide: Vec<u64> = state.iter().map(|&bit| u64::from(bit) << lane).collect();
                let next = netlist.step(&mut Lanes64, &inputs[1..], &wide, Clocking::All).next;
                state = next.iter().map(|lanes| lanes >> lane & 1 == 1).collect();
            }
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

fn ram(address_bits: usize, width: usize) -> Netlist {
    let mut b = Builder::new("ram");
    let (clock, enable) = (b.input("clk"), b.input("we"));
    let (address, data) = (b.input_bus("address", address_bits), b.input_bus("data", width));
    let word: Vec<Net> = (0..width).map(|_| b.add(Cell::MemoryRead)).collect();
    b.output_bus("q", &word);
    let memory = Memory::new("words", 1 << address_bits, clock, enable, address.clone(), data);
    b.add_memory(memory.with_registered_read(clock, address, word));
    b.finish().unwrap()
}

#[test]
fn a_memory_of_millions_of_bits_runs_on_every_engine() {
    let netlist = ram(17, 24);
    for (cycles, streams) in [(9000, 1), (600, 70)] {
        let expected = digest(&netlist, cycles, streams, None, 1);
        assert!(Engine::Auto.backend(Storage::new(&netlist, streams), cycles).unwrap().is_some());
        for backend in Backend::available() {
            assert_eq!(digest(&netlist, cycles, streams, Some(backend), 1), expected);
        }
    }
}

#[test]
fn too_many_copies_of_a_memory_go_to_the_reference() {
    let netlist = ram(24, 16);
    let storage = Storage::new(&netlist, 512);
    assert_eq!(Engine::Auto.backend(storage, 1000).unwrap(), None);
    let refusal = Engine::Portable.backend(storage, 1000).unwrap_err().to_string();
    assert!(refusal.contains("512 copies of the memories"), "{refusal}");
    assert!(Engine::Portable.backend(Storage::new(&netlist, 1), 1000).is_ok());
}
