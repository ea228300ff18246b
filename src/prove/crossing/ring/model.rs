//! A two-clock claim as a system with at most one watched word, and the layout of that.

use std::collections::{BTreeMap, BTreeSet};

use super::count::Ring;
use super::layout::{Holder, Layout, Timer};
use super::origin::Origin;
use super::twins::spare_nets;
use crate::circuits::Circuit;
use crate::netlist::{Builder, Cell, FlipFlop, Gate, GateKind, Net, Netlist, split_bus_bit};
use crate::prove::crossing::one_word;
use crate::prove::induction::System;
use crate::spec::{Arithmetic, Claim, CrossingMonitor};
use crate::word::Word;

pub(super) struct Reduced {
    pub system: System,
    pub layout: Layout,
    pub origin: Origin,
}

/// What is left of the memories.
#[derive(Default)]
struct Rows {
    /// For each memory, where it writes.
    addresses: Vec<Vec<Net>>,
    kept: Vec<Vec<Net>>,
    /// Each input that stands for a bit of the other rows, with that bit of the kept one.
    others: Vec<[Net; 2]>,
}

/// Keeps just the row of each memory that the watched word should go to. Any other row reads as
/// anything, so what holds of the result holds of the memory.
fn keep_one_row(b: &mut Builder, watched: &[Net], is_gray: &[bool]) -> Rows {
    let (memories, mut rows) = (std::mem::take(b.memories_mut()), Rows::default());
    for (place, memory) in memories.into_iter().enumerate() {
        let (bits, never) = (memory.depth.next_power_of_two().ilog2() as usize, b.constant(false));
        let mut row: Vec<Net> = watched.iter().copied().take(bits).collect();
        if is_gray.get(place) == Some(&true) {
            row = b.gray_of(&row);
        }
        let is_row = |b: &mut Builder, address: &[Net]| {
            let bit = |word: &[Net], at: usize| word.get(at).copied().unwrap_or(never);
            let same = (0..row.len().max(address.len()))
                .map(|at| b.same(&bit(&row, at), &bit(address, at)))
                .collect();
            b.all(same)
        };
        let depth = b.word(&Word::from_u64(bits + 1, memory.depth as u64));
        let exists = b.less(&[&row[..], &vec![never; bits + 1 - row.len()]].concat(), &depth);
        let is_written = is_row(b, &memory.write_address);
        let writes = b.and(is_written, memory.write_enable);
        let kept = b.wire_bus(&format!("{} row", memory.name), memory.width());
        for (&q, &data) in kept.iter().zip(&memory.write_data) {
            b.drive(q, FlipFlop::new(memory.write_clock, data).with_enable(writes));
        }
        for word in &memory.lookups {
            let Some(Cell::MemoryLookup(address)) = b.cell(word[0]).cloned() else {
                unreachable!("a lookup")
            };
            let is_read = is_row(b, &address);
            let is_read = b.and(is_read, exists);
            let others = b.input_bus(&b.unused_input_name("other rows"), word.len());
            for ((&bit, other), &q) in word.iter().zip(others).zip(&kept) {
                rows.others.push([other, q]);
                *b.cell_mut(bit).expect("a lookup") =
                    Gate::new(GateKind::Mux, &[is_read, other, q]).into();
            }
        }
        rows.addresses.push(memory.write_address.iter().copied().take(bits).collect());
        rows.kept.push(kept);
    }
    rows
}

/// The register of a flip-flop, and its indices there.
fn register_of(model: &Netlist, net: Net) -> (String, Vec<usize>) {
    let (mut name, mut indices) = (model.net_name(net).unwrap_or_default(), Vec::new());
    while let Some((bus, index)) = split_bus_bit(name) {
        name = bus;
        indices.insert(0, index);
    }
    (name.to_owned(), indices)
}

/// `is_gray` says of each memory whether it is addressed in Gray code.
pub(super) fn reduce(claim: &Claim, monitor: &CrossingMonitor, is_gray: &[bool]) -> Reduced {
    let (mut b, watched) = match &monitor.queue {
        Some(queue) => one_word::follow(claim, queue),
        None => (Builder::from_netlist(&claim.model), Vec::new()),
    };
    let Rows { addresses, kept, others } = keep_one_row(&mut b, &watched, is_gray);
    let model = b.finish().expect("a row stands in for a memory");
    let is_spare = spare_nets(claim, &model);
    let (origin, system) = Origin::with_system(claim, model, &is_spare);

    let (model, flip_flops) = (&origin.model, &origin.flip_flops);
    let place = |net: &Net| origin.place(*net).expect("it is no twin's own");
    let places =
        |nets: &[Net]| nets.iter().filter_map(|&net| origin.place(net)).collect::<Vec<_>>();
    let input = |net: Net| origin.input(net).expect("it is no twin's own");
    let mut data = claim.subject.input("wr_data").map_or(Vec::new(), |port| port.nets.clone());
    data.retain(|net| !is_spare[net.index()]);
    let slices = model.slices(&data);
    let roots = claim.faults.iter().flat_map(|it| it.nets.iter().copied().chain([it.when]));
    let matters = model.cone(roots.chain(claim.constraints()));
    let is_placed = |net: &Net| monitor.counts.iter().chain([&watched]).any(|it| it.contains(net));

    let mut named: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for &net in flip_flops.iter().filter(|net| matters[net.index()] && !is_placed(net)) {
        let (name, indices) = register_of(model, net);
        named.entry((slices[net.index()] != 0, name)).or_default().push((indices, net));
    }
    let spares = model.flip_flops().filter(|it| is_spare[it.0.index()]);
    let has_twins: BTreeSet<String> = spares.map(|it| register_of(model, it.0).0).collect();
    let (mut registers, mut holders, mut copies) = (Vec::new(), Vec::new(), Vec::new());
    for ((is_data, name), mut bits) in named {
        bits.sort();
        let nets: Vec<Net> = bits.into_iter().map(|it| it.1).collect();
        let of_bit = |bit: &usize| {
            nets.iter().filter(|it| slices[it.index()] == bit + 1).map(place).collect()
        };
        let (bits, columns): (Vec<usize>, Vec<Vec<usize>>) = (0..data.len())
            .map(|bit| (bit, of_bit(&bit)))
            .filter(|it: &(_, Vec<_>)| !it.1.is_empty())
            .unzip();
        let row = |row| columns.iter().map(|column| column[row]).collect();
        let rows = (0..columns.iter().map(Vec::len).min().unwrap_or(0)).map(row);
        // Where the data steers the controls, those seem to carry one bit of it.
        match (is_data, name.starts_with("model "), bits.len()) {
            (true, true, width) if width == data.len() => copies.extend(rows),
            (true, false, width) if width > 1 || data.len() == 1 || has_twins.contains(&name) => {
                holders.push(Holder { rows: rows.collect(), bits })
            }
            _ => registers.push(places(&nets)),
        }
    }
    let is_readers = |net: &Net| {
        let own = (net.index() < claim.subject.net_count()).then(|| claim.subject.flip_flop(*net));
        own.flatten().is_some_and(|cell| cell.clock == monitor.clocks[1])
    };
    let timer = |it: &crate::spec::Timer| Timer {
        rounds: places(&it.rounds),
        had_edge: it.had_edge.each_ref().map(place),
        is_over: it.is_over.as_ref().map(place),
        most: it.most,
    };
    let bits = monitor.counts[0].len();
    let slots = monitor.queue.as_ref().map_or(1, |it| claim.model.memories()[it.memory].depth);
    let layout = Layout {
        registers,
        is_readers: flip_flops.iter().map(is_readers).collect(),
        holders,
        rows: kept.iter().map(|row| places(row)).collect(),
        copies,
        counts: [0, monitor.counts.len() - 1].map(|it| places(&monitor.counts[it])),
        watched: places(&watched),
        is_running: monitor.is_running.as_ref().map(place),
        timers: monitor.timers.iter().map(timer).collect(),
        pulses: monitor.pulses.map(input),
        requests: monitor.requests.map(|it| it.map(input)),
        resets: monitor.resets.into_iter().flatten().map(input).collect(),
        other_rows: others
            .iter()
            .filter_map(|&[other, kept]| {
                origin.place(kept).and_then(|it| Some((origin.input(other)?, it)))
            })
            .collect(),
        data: data.iter().map(|&net| input(net)).collect(),
        times_lulls: input(monitor.times_lulls),
        write_addresses: addresses.iter().map(|it| origin.word(it)).collect(),
        ring: Ring { bits, gap: slots.next_power_of_two() - slots },
        capacity: monitor.queue.as_ref().map_or(1 << (bits - 1).min(8), |it| *it.capacity.end()),
        thresholds: match &monitor.circuit {
            Circuit::Fifo(it) => {
                it.almost_full.into_iter().chain(it.almost_empty.map(|words| words + 1)).collect()
            }
            _ => Vec::new(),
        },
        patience: monitor.reset_rounds + monitor.wake_rounds + 2 * monitor.latency + 2,
    };
    Reduced { system, layout, origin }
}
