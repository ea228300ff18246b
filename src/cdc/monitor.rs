//! What the two-clock blocks must do, as logic beside them. It sees only their ports, and counts in
//! plain binary with a view of both clocks that no real circuit has.

use super::Order;
use crate::circuits::{Fifo, Synchroniser};
use crate::netlist::{Builder, Cell, FlipFlop, Memory, Net, Netlist};
use crate::symbolic::Words;
use crate::word::Word;

/// The nets of a monitor.
pub(crate) struct Watch {
    /// What has gone wrong if the net is high.
    pub faults: Vec<(&'static str, Net)>,
    /// High if the next edge of the sending clock moves a word in, or counts.
    pub sends: Net,
    /// High if a FIFO holds its depth.
    pub is_full: Net,
    /// High if the next edge of the receiving clock takes a word.
    pub takes: Net,
}

fn input(netlist: &Netlist, name: &str) -> Vec<Net> {
    netlist.input(name).expect("the ports were checked").nets.clone()
}

fn output(netlist: &Netlist, name: &str) -> Option<Vec<Net>> {
    netlist.output(name).map(|port| port.nets.clone())
}

/// Drives `bus` with flip-flops that start at 0.
fn register(b: &mut Builder, bus: &[Net], next: &[Net], clock: Net, enable: Net) {
    for (&q, &data) in bus.iter().zip(next) {
        b.drive(q, FlipFlop::new(clock, data).with_enable(enable).with_power_up(false));
    }
}

/// `dst_count` is what `src_count` was at an edge of `dst_clk` as many edges ago as there are
/// stages, or the count before that if the two clocks' edges were close.
pub(super) fn count(b: &mut Builder, netlist: &Netlist, sync: &Synchroniser, close: Net) -> Watch {
    let [source, destination, increment] =
        ["src_clk", "dst_clk", "src_inc"].map(|it| input(netlist, it)[0]);
    let [shown, arrived] =
        ["src_count", "dst_count"].map(|it| output(netlist, it).expect("the ports were checked"));
    let (never, always) = (b.constant(false), b.constant(true));
    let (count, earlier) =
        (b.wire_bus("model count", sync.width), b.wire_bus("model earlier", sync.width));
    let next = b.count(&count, &increment, &never);
    register(b, &count, &next, source, always);
    register(b, &earlier, &count, source, always);

    let oldest = b.select(&close, &count, &earlier);
    let [not_old, not_new] = [("old", oldest), ("new", count.clone())].map(|(name, mut word)| {
        for stage in 0..sync.sync_stages {
            let delayed = b.wire_bus(&format!("model {name} {stage}"), sync.width);
            register(b, &delayed, &word, destination, always);
            word = delayed;
        }
        b.differ(&arrived, &word)
    });
    let faults = vec![
        ("src_count is not the number of increments", b.differ(&shown, &count)),
        ("dst_count is not the count that was due", b.and(not_old, not_new)),
    ];
    Watch { faults, sends: increment, is_full: never, takes: never }
}

/// A side's place in the queue.
struct Place {
    slot: Vec<Net>,
    next_slot: Vec<Net>,
    lap: Net,
}

impl Place {
    fn new(b: &mut Builder, fifo: &Fifo, name: &str, clock: Net, moves: Net) -> Self {
        let bits = fifo.level_bits();
        let (slot, lap) = (
            b.wire_bus(&format!("model {name}"), bits),
            b.wire(&format!("model {name} lap[{bits}]")),
        );
        let (never, always) = (b.constant(false), b.constant(true));
        let at_end = b.equals(&slot, &Word::from_u64(bits, fifo.depth as u64 - 1));
        let wraps = b.and(at_end, moves);
        let counted = b.count(&slot, &moves, &never);
        let (next_slot, next_lap) =
            (b.select(&wraps, &counted, &vec![never; bits]), b.xor(lap, wraps));
        register(b, &slot, &next_slot, clock, always);
        register(b, &[lap], &[next_lap], clock, always);
        Self { slot, next_slot, lap }
    }
}

pub(super) fn fifo(
    b: &mut Builder,
    netlist: &Netlist,
    fifo: &Fifo,
    order: Order,
    settled: Net,
) -> Watch {
    let [wr_clk, rd_clk, wr_en, rd_en] =
        ["wr_clk", "rd_clk", "wr_en", "rd_en"].map(|it| input(netlist, it)[0]);
    let [full, empty, rd_data] =
        ["full", "empty", "rd_data"].map(|it| output(netlist, it).expect("the ports were checked"));
    let (full, empty, wr_data) = (full[0], empty[0], input(netlist, "wr_data"));
    let (sends, takes) = (b.without(&wr_en, &full), b.without(&rd_en, &empty));
    let (tail, head) =
        (Place::new(b, fifo, "tail", wr_clk, sends), Place::new(b, fifo, "head", rd_clk, takes));

    let number =
        |b: &mut Builder, value: usize| b.word(&Word::from_u64(fifo.level_bits(), value as u64));
    let (zero, depth) = (number(b, 0), number(b, fifo.depth));
    let (never, always, lapped) = (b.constant(false), b.constant(true), b.xor(tail.lap, head.lap));
    let negated: Vec<Net> = head.slot.iter().map(|&bit| b.not(bit)).collect();
    let (gap, lap) =
        (Words::add(b, &tail.slot, &negated, &always), b.select(&lapped, &zero, &depth));
    let held = Words::add(b, &gap, &lap, &never);

    let (expected, is_known) = match order {
        Order::EveryWord => {
            let read_data: Vec<Net> = wr_data.iter().map(|_| b.add(Cell::MemoryRead)).collect();
            b.add_memory(Memory {
                name: "model queue".to_owned(),
                depth: fifo.depth,
                write_clock: wr_clk,
                write_enable: sends,
                write_address: tail.slot[..fifo.address_bits()].to_vec(),
                write_data: wr_data,
                read_clock: rd_clk,
                read_address: head.next_slot[..fifo.address_bits()].to_vec(),
                read_data: read_data.clone(),
                lookups: Vec::new(),
                power_up: Vec::new(),
            });
            (read_data, always)
        }
        Order::OneSlot => {
            let (watched, kept) =
                (b.wire_bus("watched", fifo.level_bits()), b.wire_bus("model word", fifo.width));
            watched.iter().for_each(|&bit| b.drive(bit, FlipFlop::new(wr_clk, bit)));
            let at_tail = b.equal(&tail.slot, &watched);
            let keeps = b.and(at_tail, sends);
            kept.iter()
                .zip(wr_data)
                .for_each(|(&q, data)| b.drive(q, FlipFlop::new(wr_clk, data).with_enable(keeps)));
            (kept, b.equal(&head.slot, &watched))
        }
    };
    let (is_full, is_empty) = (b.equal(&held, &depth), b.equal(&held, &zero));
    let (differs, shows_word) = (b.differ(&rd_data, &expected), b.without(&is_known, &empty));
    let mut faults = vec![
        ("overflow: full is low with no room left", b.without(&is_full, &full)),
        ("underflow: empty is low with no word left", b.without(&is_empty, &empty)),
        (
            "rd_data is not the oldest word: one was lost, repeated or reordered",
            b.and(differs, shows_word),
        ),
    ];

    // Each of these is high too long at times, but never too short, and is exact once settled.
    let mut flags = vec![(full, is_full), (empty, is_empty)];
    if let (Some(words), Some(flag)) = (fifo.almost_full, output(netlist, "almost_full")) {
        let below = number(b, words - 1);
        flags.push((flag[0], b.less(&below, &held)));
        faults.push((
            "almost_full is low with that many words held",
            b.without(&flags[flags.len() - 1].1, &flag[0]),
        ));
    }
    if let (Some(words), Some(flag)) = (fifo.almost_empty, output(netlist, "almost_empty")) {
        let above = number(b, words + 1);
        flags.push((flag[0], b.less(&held, &above)));
        faults.push((
            "almost_empty is low with that few words held",
            b.without(&flags[flags.len() - 1].1, &flag[0]),
        ));
    }
    let mut inexact: Vec<Net> = flags.into_iter().map(|(flag, truth)| b.xor(flag, truth)).collect();
    if let (Some(wr_level), Some(rd_level)) =
        (output(netlist, "wr_level"), output(netlist, "rd_level"))
    {
        let out_of_range =
            [b.less(&wr_level, &held), b.less(&depth, &wr_level), b.less(&held, &rd_level)];
        faults.push(("a level is on the unsafe side of the words held", b.any(&out_of_range)));
        inexact.extend([b.differ(&wr_level, &held), b.differ(&rd_level, &held)]);
    }
    let inexact = b.any(&inexact);
    faults
        .push(("a flag or a level has not caught up within its latency", b.and(inexact, settled)));
    Watch { faults, sends, is_full, takes }
}
