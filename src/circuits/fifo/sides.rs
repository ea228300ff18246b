//! The two sides of a FIFO, and the memory between them.
//!
//! Every flag is a flip-flop, worked out from its side's next pointer and the other side's as it
//! has arrived. The memory reads the reader's next slot at every edge, so the oldest word is on
//! `rd_data` by the time that `empty` falls.

use super::Fifo;
use super::pointer::{Pointer, differs_after_a_lap, slot_of};
use crate::circuits::crossing::Domain;
use crate::circuits::gates::Gates;
use crate::netlist::{Cell, FlipFlop, GateKind, Memory, Net};

pub(super) fn build(b: &mut Gates, fifo: &Fifo) {
    let (link, requests, flag_ports) = (fifo.link(), fifo.request_ports(), fifo.flag_ports());
    let writer = link.domain(b, 0);
    let (wr_en, write_data) = (b.input(requests[0]), b.input_bus("wr_data", fifo.width));
    let domains = [writer, link.domain(b, 1)];
    let rd_en = b.input(requests[1]);
    let [writer, reader] = link.interlock().map_or(domains, |it| it.build(b, domains));
    // A flag lets its side move while it is at this level.
    let (flags, open) = (flag_ports.map(|name| b.wire(name)), fifo.handshake);

    let [has_room, has_word] = flags.map(|flag| b.is(flag, open));
    let (writes, reads) = (b.all(&[wr_en, has_room]), b.all(&[rd_en, has_word]));
    let (writes, reads) = (b.name(writes, "writes"), b.name(reads, "reads"));
    let write = Pointer::new(b, fifo, "wr", writer, writes, has_room);
    let read = Pointer::new(b, fifo, "rd", reader, reads, has_word);
    let read_seen = writer.synchronise(b, &read.word, &fifo.chain("rd"));
    let write_seen = reader.synchronise(b, &write.word, &fifo.chain("wr"));

    let a_lap_ahead =
        write.will_differ_by(b, &read_seen, "wr_differs", |bit| differs_after_a_lap(fifo, bit));
    let caught_up = read.will_differ_by(b, &write_seen, "rd_differs", |_| false);
    let closings = [(writer, a_lap_ahead, fifo.refuses_in_reset()), (reader, caught_up, true)];
    for (side, (domain, closes, is_closed_in_reset)) in closings.into_iter().enumerate() {
        let next = b.is(closes, !open);
        b.drive(flags[side], domain.flip_flop(next, is_closed_in_reset != open));
        b.output(flag_ports[side], flags[side]);
    }

    let read_data: Vec<Net> = write_data.iter().map(|_| b.add(Cell::MemoryRead)).collect();
    b.output_bus("rd_data", &read_data);
    let mut address = write.slot.clone();
    if fifo.has_write_address() {
        address = b.wire_bus("wr_address", address.len());
        for (&q, &data) in address.iter().zip(&write.next_slot) {
            b.drive(q, FlipFlop::new(writer.clock, data));
        }
    }
    let storage = Memory::new("storage", fifo.depth, writer.clock, writes, address, write_data);
    b.add_memory(storage.with_registered_read(reader.clock, read.next_slot.clone(), read_data));

    if fifo.levels || fifo.almost_full.is_some() {
        let behind = slot_of(b, fifo, &read_seen, "rd_slot_seen");
        let level = distance(
            b,
            fifo,
            [&write.next_slot, &behind],
            [&write.next_word, &read_seen],
            "wr_level",
        );
        level_outputs(
            b,
            fifo,
            writer,
            (&level, fifo.writers_level_in_reset()),
            "wr_level",
            fifo.almost_full.map(|words| ("almost_full", words, true)),
        );
    }
    if fifo.levels || fifo.almost_empty.is_some() {
        let ahead = slot_of(b, fifo, &write_seen, "wr_slot_seen");
        let level = distance(
            b,
            fifo,
            [&ahead, &read.next_slot],
            [&write_seen, &read.next_word],
            "rd_level",
        );
        let flag = fifo.almost_empty.map(|words| ("almost_empty", words + 1, false));
        level_outputs(b, fifo, reader, (&level, 0), "rd_level", flag);
    }
}

/// The slot that is ahead less the one behind, plus the depth if their words are in different laps.
fn distance(
    b: &mut Gates,
    fifo: &Fifo,
    slots: [&[Net]; 2],
    words: [&[Net]; 2],
    name: &str,
) -> Vec<Net> {
    let (bits, zero, one) = (fifo.level_bits(), b.constant(false), b.constant(true));
    let [ahead, behind] = slots.map(|slot| (0..bits).map(|bit| *slot.get(bit).unwrap_or(&zero)));
    let (ahead, negated): (Vec<Net>, Vec<Net>) =
        (ahead.collect(), behind.map(|bit| b.not(bit)).collect());
    let in_lap = b.sum(&ahead, &negated, one, &format!("{name}_gap"));
    let in_lap = b.name_bus(in_lap, &format!("{name}_gap"));
    let laps_differ = b.xor(words[0][fifo.address_bits()], words[1][fifo.address_bits()]);
    let laps_differ = b.name(laps_differ, &format!("{name}_lapped"));
    let lap: Vec<Net> =
        (0..bits).map(|bit| if fifo.depth >> bit & 1 == 1 { laps_differ } else { zero }).collect();
    let level = b.sum(&in_lap, &lap, zero, name);
    b.name_bus(level, &format!("{name}_next"))
}

/// `in_reset` is the level during a reset or a halt. `flag` is a port's name, a threshold, and the
/// port's value from that level up.
fn level_outputs(
    b: &mut Gates,
    fifo: &Fifo,
    domain: Domain,
    (next_level, in_reset): (&[Net], usize),
    name: &str,
    flag: Option<(&str, usize, bool)>,
) {
    if fifo.levels {
        let level = b.wire_bus(name, next_level.len());
        for (bit, (&q, &data)) in level.iter().zip(next_level).enumerate() {
            b.drive(q, domain.flip_flop(data, in_reset >> bit & 1 == 1));
        }
        b.output_bus(name, &level);
    }
    if let Some((name, threshold, when_reached)) = flag {
        let mut reached = b.constant(true);
        for (bit, &net) in next_level.iter().enumerate() {
            let kind = if threshold >> bit & 1 == 1 { GateKind::And } else { GateKind::Or };
            reached = b.combine(kind, &[net, reached]);
        }
        let (flag, next) = (b.wire(name), b.is(reached, when_reached));
        b.drive(flag, domain.flip_flop(next, (in_reset >= threshold) == when_reached));
        b.output(name, flag);
    }
}
