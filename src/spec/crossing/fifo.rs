//! A FIFO holds its depth, keeps its words in order, and makes progress.

use super::protocol::has_lasted;
use super::{Queue, Sides, Watched, handshake};
use crate::circuits::Fifo;
use crate::error::Result;
use crate::netlist::{Builder, Memory, Net, Netlist};
use crate::spec::Arithmetic;
use crate::spec::claim::Detail;
use crate::spec::contract::Queueing;
use crate::spec::terms::Terms;
use crate::text::counted;
use crate::word::Word;

const WRITER: usize = 0;
const READER: usize = 1;

/// A side's place in the queue.
struct Place {
    slot: Vec<Net>,
    lap: Net,
}

impl Place {
    fn new(sides: &mut Sides, slots: usize, side: usize, moves: Net) -> Self {
        let (b, bits, name) = (
            &mut sides.model.b,
            slots.next_power_of_two().ilog2() as usize,
            ["tail", "head"][side],
        );
        let (slot, lap) = (
            b.wire_bus(&format!("model {name}"), bits),
            b.wire(&format!("model {name} lap[{bits}]")),
        );
        let (never, at_end) =
            (b.constant(false), b.equals(&slot, &Word::from_u64(bits, slots as u64 - 1)));
        let (wraps, counted) = (b.and(at_end, moves), b.count(&slot, &moves, &never));
        let (next_slot, next_lap) =
            (b.select(&wraps, &counted, &vec![never; bits]), b.xor(lap, wraps));
        let flushes = sides.protocol.halts.as_ref().map(|it| it.flushes);
        sides.register_until(flushes, side, &slot, &next_slot);
        sides.register_until(flushes, side, &[lap], &[next_lap]);
        Self { slot, lap }
    }
}

/// The slots of the monitor's queue. A search meets the fewest states if these wrap when the
/// subject's own pointers do.
fn slots_for(subject: &Netlist, words: usize) -> usize {
    let rows = subject.memories().iter().map(|memory| memory.depth).max();
    match rows.filter(|&rows| rows <= 2 * words) {
        Some(rows) => words.next_multiple_of(rows).max(2),
        None => words.next_power_of_two().max(2),
    }
}

fn number(b: &mut Builder, bits: usize, value: usize) -> Vec<Net> {
    b.word(&Word::from_u64(bits, value as u64))
}

fn words_held(b: &mut Builder, slots: usize, tail: &Place, head: &Place) -> Vec<Net> {
    let bits = slots.ilog2() as usize + 1;
    let (never, always, lapped) = (b.constant(false), b.constant(true), b.xor(tail.lap, head.lap));
    let bit = |place: &Place, bit: usize| place.slot.get(bit).copied().unwrap_or(never);
    let (ahead, behind): (Vec<Net>, Vec<Net>) =
        (0..bits).map(|at| (bit(tail, at), b.not(bit(head, at)))).unzip();
    let (zero, depth) = (number(b, bits, 0), number(b, bits, slots));
    let (gap, lap) =
        (Arithmetic::add(b, &ahead, &behind, &always), b.select(&lapped, &zero, &depth));
    Arithmetic::add(b, &gap, &lap, &never)
}

/// Something that may stay on the safe side for a while, but must be exact after a lull.
struct Overdue {
    side: usize,
    what: String,
    shows: Net,
}

pub(super) fn watch(
    sides: &mut Sides,
    fifo: &Fifo,
    queueing: &Queueing,
    Terms { latency, most_words: most, .. }: Terms,
    times_lulls: Net,
) -> Result<Watched> {
    let (least, slots) = (*queueing.capacity.start(), slots_for(&sides.model.subject, most));
    let (protocol, model) = (sides.protocol, &mut *sides.model);
    let (acts, is_put_to_other_use) = (protocol.acts, sides.has_other_interface);
    let flags = ["full", "empty"].map(|name| model.output(name).expect("a checked port")[0]);
    let asks = ["wr_en", "rd_en"].map(|name| model.input(name)[0]);
    let mut requests = [None; 2];
    for side in [WRITER, READER] {
        let unless =
            protocol.busy[side].into_iter().chain(queueing.is_unguarded.then_some(flags[side]));
        requests[side] = Some(protocol.restrain(model, asks[side], unless.collect())?);
    }
    if queueing.is_unguarded {
        model.state("Nothing is written while it is full, or read while it is empty.");
    }
    let [full, empty] = [WRITER, READER]
        .map(|it| protocol.busy[it].map_or(flags[it], |busy| model.b.or(flags[it], busy)));
    let (has_room, has_word) =
        (model.b.without(&acts[WRITER], &full), model.b.without(&acts[READER], &empty));
    let (writes, reads) =
        (model.b.and(has_room, asks[WRITER]), model.b.and(has_word, asks[READER]));
    let (tail, head) =
        (Place::new(sides, slots, WRITER, writes), Place::new(sides, slots, READER, reads));
    let is_settled = lulls(sides, queueing, [writes, reads], latency, times_lulls);
    if fifo.handshake {
        handshake::watch(sides, empty, reads);
    }

    let model = &mut *sides.model;
    let mut held = words_held(&mut model.b, slots, &tail, &head);
    if let Some(halts) = &protocol.halts {
        held.iter_mut().for_each(|bit| *bit = model.b.without(bit, &halts.flushes));
    }
    let [is_full, is_empty] =
        [most, 0].map(|it| model.b.equals(&held, &Word::from_u64(held.len(), it as u64)));
    // A block that is only used in the wrong way has lost nothing of its own.
    let [overflow, underflow, disorder] = match is_put_to_other_use {
        true => [
            format!("full is low with {} written and not read", counted(most, "word")),
            "empty is low with every word read".to_owned(),
            String::new(),
        ],
        false => [
            "overflow: full is low with no room left",
            "underflow: empty is low with no word left",
            ": one was lost, repeated or reordered",
        ]
        .map(str::to_owned),
    };
    model.forbid_with(overflow, has_room, is_full, Detail::Overflow);
    model.forbid(underflow, has_word, is_empty);
    let is_filled = match least == most {
        true => is_full,
        false => {
            let bound = number(&mut model.b, held.len(), least - 1);
            model.b.less(&bound, &held)
        }
    };
    let fills = model.b.and(is_filled, acts[WRITER]);
    model.call_for(format!("holds {}", counted(least, "word")), fills);

    let counts = [&tail, &head].map(|it| [&it.slot[..], &[it.lap]].concat());
    let oldest = model.look_up(&head.slot, acts[READER], fifo.width);
    let clock = model.flip_flop(writes).clock;
    let mut queue =
        Memory::new("model queue", slots, clock, writes, tail.slot, model.input("wr_data"));
    queue.lookups.push(oldest.clone());
    model.b.add_memory(queue);
    let (memory, is_compared) = (model.b.memories().len() - 1, model.b.constant(true));
    let shows = if queueing.read_delay == 0 { has_word } else { reads };
    let shows = model.b.and(shows, is_compared);
    compare_words(sides, oldest, shows, queueing.read_delay, &disorder);

    let model = &mut *sides.model;
    let stuck_full = match least {
        1 => "it does not take a word: full has not caught up".to_owned(),
        _ => format!("it does not take {least} words: full has not caught up"),
    };
    let stuck_empty = "empty has not caught up".to_owned();
    let mut overdue = vec![
        Overdue { side: WRITER, what: stuck_full, shows: model.b.without(&full, &is_filled) },
        Overdue { side: READER, what: stuck_empty, shows: model.b.without(&empty, &is_empty) },
    ];
    overdue.extend(watch_levels(sides, fifo, &held));
    let model = &mut *sides.model;
    for Overdue { side, what, shows } in overdue {
        let what = format!(
            "{what}, though nothing has moved for {} of each clock",
            counted(latency, "edge")
        );
        let when = model.b.and(is_settled[side], acts[side]);
        model.forbid_with(what, when, shows, Detail::Overdue { held: Some(held.clone()) });
    }

    Ok(Watched {
        statement: match least == most {
            true => {
                "it holds exactly its depth, never overflows or underflows, keeps its words in \
                 order, and always makes progress"
            }
            false => {
                "it holds its depth, never overflows or underflows, keeps its words in order, and \
                 always makes progress"
            }
        },
        works: reads,
        takes_part: [full, empty].map(|flag| model.b.not(flag)),
        requests,
        counts: counts.into(),
        latency,
        arrivals: Vec::new(),
        last_count: Vec::new(),
        queue: Some(Queue { memory, capacity: least..=most, is_filled, is_compared }),
    })
}

/// Requires `rd_data` to be `oldest`, `delay` edges after one at which it `shows`.
fn compare_words(sides: &mut Sides, oldest: Vec<Net>, shows: Net, delay: usize, meaning: &str) {
    let (mut due, mut is_due) = (oldest, shows);
    for stage in 0..delay {
        // A word that is not due is 0, which spares a search many states.
        let word: Vec<Net> = due.iter().map(|&bit| sides.model.b.and(bit, is_due)).collect();
        due = sides.delayed(READER, &format!("model read {stage}"), &word);
        is_due = sides.delayed(READER, &format!("model is read {stage}"), &[is_due])[0];
    }
    let model = &mut *sides.model;
    let shown = model.output("rd_data").expect("a checked port");
    let differences = shown.into_iter().zip(due).map(|(a, b)| model.b.xor(a, b)).collect();
    let what = match delay {
        0 => format!("rd_data is not the oldest word{meaning}"),
        _ => format!("{} after a read, rd_data is not its word{meaning}", counted(delay, "edge")),
    };
    let when = model.b.and(is_due, sides.protocol.acts[READER]);
    model.forbid_any(what, when, differences);
}

/// The levels and the almost flags that the FIFO has must be on the safe side of the words `held`.
fn watch_levels(sides: &mut Sides, fifo: &Fifo, held: &[Net]) -> Vec<Overdue> {
    let (acts, model, mut overdue) = (sides.protocol.acts, &mut *sides.model, Vec::new());
    let mut expect = |side, name, shows| {
        overdue.push(Overdue { side, what: format!("{name} has not caught up"), shows });
    };
    let depth = number(&mut model.b, held.len(), fifo.depth);
    for (side, name, threshold) in
        [(WRITER, "almost_full", fifo.almost_full), (READER, "almost_empty", fifo.almost_empty)]
    {
        let (Some(words), Some(flag)) = (threshold, model.output(name)) else { continue };
        let bound = number(&mut model.b, held.len(), words);
        let (is_clear, amount) = match side {
            WRITER => (model.b.less(held, &bound), "many"),
            _ => (model.b.less(&bound, held), "few"),
        };
        let is_safe = model.b.or(flag[0], is_clear);
        let is_unsafe = model.b.not(is_safe);
        model.forbid(format!("{name} is low with that {amount} words held"), acts[side], is_unsafe);
        expect(side, name, model.b.and(flag[0], is_clear));
    }
    for (side, name) in [(WRITER, "wr_level"), (READER, "rd_level")] {
        let Some(mut level) = model.output(name) else { continue };
        level.resize(held.len(), model.b.constant(false));
        let is_unsafe = match side {
            WRITER => vec![model.b.less(&level, held), model.b.less(&depth, &level)],
            _ => vec![model.b.less(held, &level)],
        };
        let is_unsafe = model.b.any(&is_unsafe);
        model.forbid("a level is on the unsafe side of the words held", acts[side], is_unsafe);
        expect(side, name, model.b.differ(&level, held));
    }
    overdue
}

/// For each side, the net that is high once the FIFO has been awake for `rounds` with no word
/// moving.
fn lulls(
    sides: &mut Sides,
    queueing: &Queueing,
    moves: [Net; 2],
    rounds: usize,
    is_timed: Net,
) -> [Net; 2] {
    let (model, protocol) = (&mut *sides.model, sides.protocol);
    let (is_timed, moves) = (model.b.and(is_timed, protocol.is_awake), model.b.any(&moves));
    let is_quiet = model.b.without(&is_timed, &moves);
    let mut is_settled = [has_lasted(model, "model lull", is_quiet, protocol.pulses, rounds); 2];
    if queueing.waits_to_be_asked {
        let asks = model.input("wr_en")[0];
        let is_silent = model.b.without(&protocol.pulses[WRITER], &asks);
        let is_refused = model.b.without(&is_quiet, &is_silent);
        let was_refused = has_lasted(model, "model refusal", is_refused, protocol.pulses, rounds);
        is_settled[WRITER] = model.b.and(was_refused, asks);
    }
    is_settled
}
