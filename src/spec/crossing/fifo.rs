//! A FIFO holds exactly its depth, keeps its words in order, and makes progress.

use super::protocol::last_of_rounds;
use super::{Queue, Sides, Watched};
use crate::circuits::Fifo;
use crate::netlist::{Builder, Memory, Net};
use crate::spec::Arithmetic;
use crate::spec::claim::Detail;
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
    fn new(sides: &mut Sides, fifo: &Fifo, side: usize, moves: Net) -> Self {
        let (b, bits, name) = (&mut sides.model.b, fifo.address_bits(), ["tail", "head"][side]);
        let (slot, lap) = (
            b.wire_bus(&format!("model {name}"), bits),
            b.wire(&format!("model {name} lap[{bits}]")),
        );
        let (never, at_end) =
            (b.constant(false), b.equals(&slot, &Word::from_u64(bits, fifo.depth as u64 - 1)));
        let (wraps, counted) = (b.and(at_end, moves), b.count(&slot, &moves, &never));
        let (next_slot, next_lap) =
            (b.select(&wraps, &counted, &vec![never; bits]), b.xor(lap, wraps));
        sides.register(side, &slot, &next_slot);
        sides.register(side, &[lap], &[next_lap]);
        Self { slot, lap }
    }
}

fn number(b: &mut Builder, fifo: &Fifo, value: usize) -> Vec<Net> {
    b.word(&Word::from_u64(fifo.level_bits(), value as u64))
}

fn words_held(b: &mut Builder, fifo: &Fifo, tail: &Place, head: &Place) -> Vec<Net> {
    let (never, always, lapped) = (b.constant(false), b.constant(true), b.xor(tail.lap, head.lap));
    let bit = |place: &Place, bit: usize| place.slot.get(bit).copied().unwrap_or(never);
    let (ahead, behind): (Vec<Net>, Vec<Net>) =
        (0..fifo.level_bits()).map(|at| (bit(tail, at), b.not(bit(head, at)))).unzip();
    let (zero, depth) = (number(b, fifo, 0), number(b, fifo, fifo.depth));
    let (gap, lap) =
        (Arithmetic::add(b, &ahead, &behind, &always), b.select(&lapped, &zero, &depth));
    Arithmetic::add(b, &gap, &lap, &never)
}

pub(super) fn watch(sides: &mut Sides, fifo: &Fifo, latency: usize, times_lulls: Net) -> Watched {
    let (acts, model) = (sides.protocol.acts, &mut *sides.model);
    let output = |name| model.output(name).expect("the ports were checked");
    let (full, empty, rd_data) = (output("full")[0], output("empty")[0], output("rd_data"));
    let (has_room, has_word) =
        (model.b.without(&acts[WRITER], &full), model.b.without(&acts[READER], &empty));
    let (writes, reads) = (
        model.b.and(has_room, model.input("wr_en")[0]),
        model.b.and(has_word, model.input("rd_en")[0]),
    );
    let (tail, head) =
        (Place::new(sides, fifo, WRITER, writes), Place::new(sides, fifo, READER, reads));
    let is_settled = lull(sides, [writes, reads], latency, times_lulls);

    let model = &mut *sides.model;
    let held = words_held(&mut model.b, fifo, &tail, &head);
    let [is_full, is_empty] =
        [fifo.depth, 0].map(|it| model.b.equals(&held, &Word::from_u64(held.len(), it as u64)));
    model.forbid("overflow: full is low with no room left", has_room, is_full);
    model.forbid("underflow: empty is low with no word left", has_word, is_empty);

    let fills = model.b.and(is_full, acts[WRITER]);
    model.call_for(format!("holds {}", counted(fifo.depth, "word")), fills);

    let oldest = model.look_up(&head.slot, acts[READER], fifo.width);
    let clock = model.flip_flop(writes).clock;
    let mut queue =
        Memory::new("model queue", fifo.depth, clock, writes, tail.slot, model.input("wr_data"));
    queue.lookups.push(oldest.clone());
    model.b.add_memory(queue);
    let differs = model.b.differ(&rd_data, &oldest);
    model.forbid(
        "rd_data is not the oldest word: one was lost, repeated or reordered",
        has_word,
        differs,
    );

    // Each of these may stay on the safe side for a while, but must be exact after a lull.
    let stuck_full =
        format!("it does not take {}: full has not caught up", counted(fifo.depth, "word"));
    let mut overdue = vec![
        (WRITER, stuck_full, model.b.without(&full, &is_full)),
        (READER, "empty has not caught up".to_owned(), model.b.without(&empty, &is_empty)),
    ];
    let depth = number(&mut model.b, fifo, fifo.depth);
    for (side, name, threshold) in
        [(WRITER, "almost_full", fifo.almost_full), (READER, "almost_empty", fifo.almost_empty)]
    {
        let (Some(words), Some(flag)) = (threshold, model.output(name)) else { continue };
        let bound = number(&mut model.b, fifo, words);
        let (is_clear, amount) = match side {
            WRITER => (model.b.less(&held, &bound), "many"),
            _ => (model.b.less(&bound, &held), "few"),
        };
        let is_safe = model.b.or(flag[0], is_clear);
        let is_unsafe = model.b.not(is_safe);
        model.forbid(format!("{name} is low with that {amount} words held"), acts[side], is_unsafe);
        overdue.push((side, format!("{name} has not caught up"), model.b.and(flag[0], is_clear)));
    }
    for (side, name) in [(WRITER, "wr_level"), (READER, "rd_level")] {
        let Some(level) = model.output(name) else { continue };
        let is_unsafe = match side {
            WRITER => vec![model.b.less(&level, &held), model.b.less(&depth, &level)],
            _ => vec![model.b.less(&held, &level)],
        };
        let is_unsafe = model.b.any(&is_unsafe);
        model.forbid("a level is on the unsafe side of the words held", acts[side], is_unsafe);
        overdue.push((side, format!("{name} has not caught up"), model.b.differ(&level, &held)));
    }
    for (side, what, net) in overdue {
        let what = format!(
            "{what}, though nothing has moved for {} of each clock",
            counted(latency, "edge")
        );
        let when = model.b.and(is_settled, acts[side]);
        model.forbid_with(what, when, net, Detail::Overdue { held: Some(held.clone()) });
    }

    Watched {
        statement: "it holds exactly its depth, never overflows or underflows, keeps its words in \
                    order, and always makes progress",
        works: reads,
        latency,
        queue: Some(Queue { memory: model.b.memories().len() - 1, is_full }),
    }
}

/// The net that is high once both sides have run for `rounds` with no word moving.
fn lull(sides: &mut Sides, moves: [Net; 2], rounds: usize, is_timed: Net) -> Net {
    let (model, protocol) = (&mut *sides.model, sides.protocol);
    let (both_run, moves) =
        (model.b.all(vec![is_timed, protocol.runs[0], protocol.runs[1]]), model.b.any(&moves));
    let (is_quiet, is_settled) =
        (model.b.without(&both_run, &moves), model.b.wire("model settled"));
    let counts = model.b.without(&is_quiet, &is_settled);
    let completes = last_of_rounds(model, "model lull", counts, protocol.pulses, rounds);
    let stays = model.b.and(is_quiet, is_settled);
    let next = model.b.or(stays, completes);
    model.register(&[is_settled], &[next]);
    is_settled
}
