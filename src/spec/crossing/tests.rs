//! The checks must pass a sound FIFO that is not ours, and catch the faults that others have shipped.

use crate::cdc::{Clock, ClockEdges, FreeRun, Rules, Structure};
use crate::check::Check;
use crate::circuits::{Circuit, Fifo, Synchroniser};
use crate::netlist::{Builder, Cell, FlipFlop, Gate, GateKind, Memory, Net, Netlist, Timing};
use crate::prove::{Prover, Verdict};
use crate::sim::stimulus::Stimulus;
use crate::spec::Arithmetic;
use crate::word::Word;

#[derive(Clone, Copy, PartialEq)]
enum Pointers {
    Gray,
    Binary,
    UnregisteredGray,
}

/// Counts from `start` modulo `period`, and gives the count and the next one.
fn count(b: &mut Builder, side: [Net; 3], bits: usize, period: u64, start: u64) -> [Vec<Net>; 2] {
    let [clock, reset, step] = side;
    let now: Vec<Net> = (0..bits).map(|_| b.push(None, None)).collect();
    let zero = b.constant(false);
    let at_end = b.equals(&now, &Word::from_u64(bits, period - 1));
    let (wraps, counted) = (b.and(at_end, step), b.count(&now, &step, &zero));
    let next = b.select(&wraps, &counted, &vec![zero; bits]);
    for bit in 0..bits {
        b.drive(
            now[bit],
            FlipFlop::new(clock, next[bit]).with_reset(Timing::Sync, reset, start >> bit & 1 == 1),
        );
    }
    [now, next]
}

fn register(
    b: &mut Builder,
    [clock, reset, _]: [Net; 3],
    name: &str,
    data: &[Net],
    value: bool,
) -> Vec<Net> {
    let bus = b.wire_bus(name, data.len());
    for (&q, &data) in bus.iter().zip(data) {
        b.drive(q, FlipFlop::new(clock, data).with_reset(Timing::Sync, reset, value));
    }
    bus
}

/// Binary counts modulo twice the depth, sent over as `pointers`. Unless the depth is a power of
/// two, their Gray words wrap with several flips.
fn typed_fifo(depth: u64, pointers: Pointers, stages: usize) -> Netlist {
    let b = &mut Builder::new("typed_fifo");
    let bits = depth.next_power_of_two().ilog2() as usize;
    let [wr_clk, wr_rst, wr_en] = ["wr_clk", "wr_rst", "wr_en"].map(|name| b.input(name));
    let write_data = b.input_bus("wr_data", 2);
    let [rd_clk, rd_rst, rd_en] = ["rd_clk", "rd_rst", "rd_en"].map(|name| b.input(name));
    let (full, empty) = (b.wire("full"), b.wire("empty"));
    let writer = [wr_clk, wr_rst, b.without(&wr_en, &full)];
    let reader = [rd_clk, rd_rst, b.without(&rd_en, &empty)];

    let code = |b: &mut Builder, count: &[Net]| match pointers {
        Pointers::Binary => count.to_vec(),
        _ => b.gray_of(count),
    };
    for (name, from, to, flag, offset) in
        [("wr", writer, reader, empty, 0), ("rd", reader, writer, full, depth)]
    {
        let [now, next] = count(b, from, bits + 1, 2 * depth, 0);
        let mut word = code(b, if pointers == Pointers::UnregisteredGray { &now } else { &next });
        if pointers != Pointers::UnregisteredGray {
            word = register(b, from, name, &word, false);
        }
        for stage in 0..stages {
            word = register(b, to, &format!("{name}_stage{stage}"), &word, false);
        }
        let [_, own] = count(b, to, bits + 1, 2 * depth, offset);
        let own = code(b, &own);
        let meets = b.equal(&own, &word);
        b.drive(flag, FlipFlop::new(to[0], meets).with_reset(Timing::Sync, to[1], offset == 0));
    }
    let ([write_address, _], [_, read_address]) =
        (count(b, writer, bits, depth, 0), count(b, reader, bits, depth, 0));
    let read_data = vec![b.add(Cell::MemoryRead), b.add(Cell::MemoryRead)];
    b.output("full", full);
    b.output("empty", empty);
    b.output_bus("rd_data", &read_data);
    let memory = Memory::new("words", depth as usize, wr_clk, writer[2], write_address, write_data);
    b.add_memory(memory.with_registered_read(rd_clk, read_address, read_data));
    b.clone().finish().unwrap()
}

fn check(netlist: &Netlist, circuit: impl Into<Circuit>) -> String {
    Check::new().transfers(100_000).run(netlist, &circuit.into()).unwrap().to_string()
}

fn prove(netlist: &Netlist, circuit: impl Into<Circuit>) -> Verdict {
    Prover::new().megabytes(200).prove(netlist, &circuit.into()).unwrap().verdict()
}

#[test]
fn a_sound_fifo_that_is_not_ours_passes() {
    let netlist = typed_fifo(2, Pointers::Gray, 2);
    assert!(check(&netlist, Fifo::new(2, 2)).contains("PASS"));
    assert_eq!(prove(&netlist, Fifo::new(2, 2)), Verdict::Proved);
}

#[test]
fn pointers_that_change_in_several_bits_are_caught_by_simulation_and_by_proof() {
    let torn = "so a synchroniser captures a word";
    for (depth, pointers, fault) in [
        (2, Pointers::Binary, torn),
        (2, Pointers::UnregisteredGray, "logic between"),
        (3, Pointers::Gray, torn),
    ] {
        let (netlist, fifo) = (typed_fifo(depth, pointers, 2), Fifo::new(2, depth as usize));
        let report = check(&netlist, fifo.clone());
        assert!(report.contains("FAIL") && report.contains(fault), "{report}");
        assert_eq!(prove(&netlist, fifo), Verdict::Refuted);
    }
}

#[test]
fn the_structural_check_finds_logic_and_short_chains() {
    let report = |pointers, stages, required| {
        let netlist = typed_fifo(4, pointers, stages);
        let structure =
            Structure::new(&netlist, &Rules { stages: required, ..Rules::default() }).unwrap();
        (structure.is_sound(), structure.to_string())
    };
    assert!(report(Pointers::Gray, 2, 2).0);
    for ((is_sound, text), fault) in [
        (report(Pointers::UnregisteredGray, 2, 2), "logic between"),
        (report(Pointers::Gray, 1, 2), "too few stages"),
        (report(Pointers::Gray, 2, 3), "too few stages"),
    ] {
        assert!(!is_sound && text.contains(fault), "{text}");
    }
    assert!(check(&typed_fifo(4, Pointers::Gray, 1), Fifo::new(2, 4)).contains("too few stages"));
}

#[test]
fn each_kind_of_fault_is_named() {
    for (name, stuck_at, fault) in [
        ("full", false, "overflow"),
        ("empty", false, "underflow"),
        ("full", true, "does not take 3 words"),
        ("empty", true, "has not caught up"),
        ("almost_full", false, "almost_full is low"),
        ("almost_empty", false, "almost_empty is low"),
        ("wr_level[1]", false, "a level is on the unsafe side"),
    ] {
        let fifo = match name {
            "almost_full" => Fifo::new(2, 3).almost_full(2),
            "almost_empty" => Fifo::new(2, 3).almost_empty(1),
            _ => Fifo::new(2, 3).levels(name.contains("level")),
        };
        let netlist = fifo.build().unwrap();
        let Cell::FlipFlop(register) = netlist.cell(netlist.find(name)) else { panic!("{name}") };
        let report = check(&netlist.with_cell(register.data, Cell::Const(stuck_at)).unwrap(), fifo);
        assert!(report.contains(fault), "{name} stuck at {stuck_at}: {report}");
    }

    // The memory reads the slot that the reader is leaving, and so repeats a word.
    let fifo = Fifo::new(2, 2);
    let netlist = fifo.build().unwrap();
    let [read, stale] = [netlist.memories()[0].read_address[0], netlist.find("rd_odd")];
    let repeating = netlist.with_cell(read, Gate::new(GateKind::Buf, &[stale])).unwrap();
    assert!(check(&repeating, fifo.clone()).contains("lost, repeated or reordered"));
    assert_eq!(prove(&repeating, fifo), Verdict::Refuted);
}

#[test]
fn a_synchroniser_that_is_early_or_misdecodes_is_caught() {
    let (two, three) = (Synchroniser::new(3), Synchroniser::new(3).sync_stages(3));
    let netlist = two.build().unwrap();
    assert!(check(&netlist, three.clone()).contains("too few stages"));
    assert_eq!(prove(&netlist, three), Verdict::Refuted);
    let Cell::FlipFlop(stage) = netlist.cell(netlist.find("src_gray_sync2[1]")) else {
        panic!("a stage")
    };
    let early = netlist
        .with_cell(netlist.find("src_gray_sync2[1]"), Gate::new(GateKind::Buf, &[stage.data]));
    assert!(check(&early.unwrap(), two.clone()).contains("not the count that was due"));
    let wrong = netlist.with_cell(netlist.find("src_count[0]"), Cell::Const(false)).unwrap();
    assert!(check(&wrong, two).contains("src_count is 000, but should be 001"));
}

/// The cycles of the slower clock in which nothing moves, once the FIFO is under way.
fn stalls(fifo: &Fifo, clocks: [(u64, u64); 2]) -> usize {
    let netlist = fifo.build().unwrap();
    let slower = usize::from(clocks[1].0 > clocks[0].0);
    let clocks = clocks.map(|(period, phase)| Clock { period, phase }).to_vec();
    let (run, stimulus) = (FreeRun::new(&netlist).unwrap(), Stimulus::in_order(&netlist));
    let rows = run.rows(ClockEdges::new(clocks, 0, 100, 1).unwrap(), &stimulus, 1);
    rows.skip(300)
        .take(1000)
        .filter(|row| row.clock == slower && row.outputs[slower].bit(0))
        .count()
}

#[test]
fn a_fifo_that_is_deep_enough_moves_a_word_in_every_cycle() {
    for stages in [2, 3] {
        let shallow = Fifo::new(1, 2 * stages + 2).sync_stages(stages);
        assert!(stalls(&shallow, [(1000, 0), (1000, 500)]) > 0);
        let fifo = Fifo { depth: shallow.round_trip(), ..shallow };
        for other in [(1000, 0), (1000, 50), (1000, 500), (1001, 0), (997, 0), (1500, 0), (300, 0)]
        {
            assert_eq!(stalls(&fifo, [(1000, 0), other]), 0, "{other:?}");
        }
    }
}
