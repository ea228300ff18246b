//! Each rule on resets and handshakes catches a fault that is planted in the built-in.

use crate::check::Check;
use crate::circuits::{Circuit, Fifo, ResetKind, Synchroniser};
use crate::netlist::{Builder, Cell, FlipFlop, Netlist, Timing};
use crate::prove::{Prover, Verdict};
use crate::spec::Arithmetic;

/// `circuit` with `change` made to each flip-flop whose name starts with `register`.
fn planted(
    circuit: &Circuit,
    register: &str,
    change: impl Fn(&mut Builder, &Netlist, &mut FlipFlop),
) -> Netlist {
    let netlist = circuit.build().unwrap();
    let mut b = Builder::from_netlist(&netlist);
    for (net, cell) in netlist.flip_flops().filter(|it| netlist.label(it.0).starts_with(register)) {
        let mut cell = cell.clone();
        change(&mut b, &netlist, &mut cell);
        *b.cell_mut(net).unwrap() = Cell::from(cell);
    }
    b.sweep();
    let planted = b.finish().unwrap();
    assert!(planted != netlist, "nothing is named {register}");
    planted
}

fn skip_a_stage(_: &mut Builder, netlist: &Netlist, cell: &mut FlipFlop) {
    cell.data = netlist.flip_flop(cell.data).unwrap().data;
}

fn reset_only_by(port: &str) -> impl Fn(&mut Builder, &Netlist, &mut FlipFlop) {
    move |_, netlist, cell| cell.resets[0].control = netlist.find(port).into()
}

#[track_caller]
fn assert_refuted(netlist: &Netlist, circuit: &Circuit, fault: &str) {
    let proof = Prover::new().megabytes(200).prove(netlist, circuit).unwrap();
    assert_eq!(proof.verdict(), Verdict::Refuted, "{proof}");
    let checked = Check::new().transfers(300_000).run(netlist, circuit).unwrap().to_string();
    assert!(checked.contains("FAIL") && checked.contains(fault), "{checked}");
}

#[test]
fn a_count_that_can_overtake_its_halt_is_refuted() {
    let fifo = Fifo::new(2, 4).safe_reset(true).into();
    assert_refuted(&planted(&fifo, "wr_pointer_sync3", skip_a_stage), &fifo, "reset");
    assert_refuted(&planted(&fifo, "rd_pointer_sync3", skip_a_stage), &fifo, "reset");
}

#[test]
fn an_old_answer_that_is_taken_for_a_new_one_is_refuted() {
    let fifo = Circuit::from(Fifo::new(2, 2).safe_reset(true));
    for circuit in [fifo, Synchroniser::new(3).safe_reset(true).into()] {
        let [sender, receiver] = circuit.link().unwrap().sides;
        let (chain, reset) = (format!("{receiver}_in_reset_sync"), format!("{sender}_rst"));
        assert_refuted(&planted(&circuit, &chain, reset_only_by(&reset)), &circuit, "reset");
    }
}

/// It goes wrong only if a wire in each direction is late.
#[test]
fn a_receiver_that_listens_at_the_edge_that_ends_its_halt_is_refuted() {
    let fifo = Fifo::new(1, 2).safe_reset(true).into();
    let listens = |b: &mut Builder, netlist: &Netlist, cell: &mut FlipFlop| {
        let causes = ["rd_rst", "rd_asks_reset", "wr_in_reset_sync2"].map(|it| netlist.find(it));
        cell.resets[0].control = b.any(&causes).into();
    };
    let proof = Prover::new().prove(&planted(&fifo, "wr_pointer_sync", listens), &fifo).unwrap();
    assert_eq!(proof.verdict(), Verdict::Refuted, "{proof}");
}

#[test]
fn a_second_halt_for_one_reset_is_refuted() {
    let fifo = Fifo::new(2, 2).safe_reset(true).into();
    let halts_again = |b: &mut Builder, netlist: &Netlist, cell: &mut FlipFlop| {
        let halted = netlist.find("wr_in_reset");
        let like = netlist.flip_flop(halted).unwrap();
        let was_halted = b.add(FlipFlop { data: halted, ..like.clone() });
        let has_ended = b.without(&was_halted, &halted);
        let is_first = b.push(None, None);
        let stays_first = b.without(&is_first, &has_ended);
        b.drive(is_first, FlipFlop { data: stays_first, ..like.clone() });
        let again = b.and(has_ended, is_first);
        cell.data = b.or(cell.data, again);
    };
    let netlist = planted(&fifo, "rd_asks_reset_sync2", halts_again);
    assert_refuted(&netlist, &fifo, "halts with no reset behind it");
}

/// No claim has glitches, so this goes by the structure.
#[test]
fn a_lone_asynchronous_reset_cannot_move_a_write() {
    for fifo in [Fifo::new(2, 4), Fifo::new(2, 5)] {
        let netlist = fifo.safe_reset(true).reset(ResetKind::Async).build().unwrap();
        let sources = netlist.leaves(netlist.memories()[0].write_address.iter().copied());
        assert!(sources.iter().all(|&net| netlist.flip_flop(net).unwrap().resets.is_empty()));
    }
}

#[test]
fn a_stage_that_clears_itself_is_no_synchroniser() {
    let fifo = Fifo::new(2, 2).safe_reset(true).into();
    let refusal = Prover::new().prove(&planted(&fifo, "rd_in_reset_sync2", skip_a_stage), &fifo);
    assert!(refusal.unwrap_err().to_string().contains("`rd_in_reset` has no synchroniser"));
}

#[test]
fn a_side_that_does_not_follow_the_others_reset_is_refuted() {
    let fifo = Fifo::new(2, 4).safe_reset(true).into();
    assert_refuted(&planted(&fifo, "rd_odd", reset_only_by("rd_rst")), &fifo, "reset");
    let sync = Synchroniser::new(3).safe_reset(true).into();
    assert_refuted(&planted(&sync, "src_gray_sync4", reset_only_by("dst_rst")), &sync, "reset");
    let never_asks = |_: &mut Builder, _: &Netlist, cell: &mut FlipFlop| {
        cell.resets[0].value = false;
    };
    assert_refuted(&planted(&sync, "dst_asks_reset", never_asks), &sync, "goes on before");
}

#[test]
fn a_halt_that_never_ends_is_refuted() {
    let sync = Synchroniser::new(3).safe_reset(true).into();
    let deaf = |b: &mut Builder, netlist: &Netlist, cell: &mut FlipFlop| {
        cell.data = b.and(cell.data, netlist.find("dst_asks_reset_sync2"));
    };
    assert_refuted(&planted(&sync, "dst_in_reset_sync2", deaf), &sync, "with no reset for 23");
}

#[test]
fn an_asynchronous_reset_that_waits_for_an_edge_is_refuted() {
    let fifo = Fifo::new(2, 4).reset(ResetKind::Async).reset_low(true).into();
    let waits = |_: &mut Builder, _: &Netlist, cell: &mut FlipFlop| {
        cell.resets[0].timing = Timing::Sync;
    };
    assert_refuted(&planted(&fifo, "empty", waits), &fifo, "wait for an edge");
    assert_refuted(&planted(&fifo, "wr_odd", waits), &fifo, "");
}

#[test]
fn a_word_that_is_withdrawn_breaks_the_handshake() {
    let fifo = Fifo::new(2, 4).handshake(true).into();
    // It blinks for one cycle whenever a word has just been written.
    let blinks = |b: &mut Builder, netlist: &Netlist, cell: &mut FlipFlop| {
        let [now, earlier] = [1, 2].map(|it| netlist.find(&format!("wr_pointer_sync{it}[0]")));
        let later = b.add(FlipFlop { data: earlier, ..netlist.flip_flop(now).unwrap().clone() });
        let changes = b.xor(earlier, later);
        cell.data = b.without(&cell.data, &changes);
    };
    assert_refuted(&planted(&fifo, "rd_valid", blinks), &fifo, "falls before its word is taken");
    let valid = |_: &mut Builder, _: &Netlist, cell: &mut FlipFlop| cell.resets[0].value = true;
    assert_refuted(&planted(&fifo, "rd_valid", valid), &fifo, "after an edge in reset");
}
