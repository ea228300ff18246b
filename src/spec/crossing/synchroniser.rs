//! The receiver shows what the sender's count was at an edge of `dst_clk` a fixed number of edges
//! ago, or the count before that if the two clocks' edges were close.

use super::{Arrival, Sides, Watched};
use crate::circuits::Synchroniser;
use crate::error::Result;
use crate::netlist::Net;
use crate::spec::Arithmetic;
use crate::spec::claim::Detail;
use crate::spec::contract::Delays;
use crate::text::counted;

const SOURCE: usize = 0;
const DESTINATION: usize = 1;

/// `grace` is how many more edges it may take to wake from its reset.
pub(super) fn watch(
    sides: &mut Sides,
    sync: &Synchroniser,
    delays: Delays,
    grace: usize,
    is_close: Option<Net>,
) -> Result<Watched> {
    let (protocol, model, delay) = (sides.protocol, &mut *sides.model, delays.received);
    let increment = model.subject.input("src_inc").map(|port| port.nets[0]);
    let request = increment.map(|net| protocol.restrain(model, net, Vec::new())).transpose()?;
    let counts =
        increment.map_or(protocol.acts[SOURCE], |it| model.b.and(it, protocol.acts[SOURCE]));
    let (never, count) = (model.b.constant(false), model.b.wire_bus("model count", sync.width));
    let next = model.b.count(&count, &counts, &never);
    let halted = |side: usize| protocol.halts.as_ref().map(|it| it.halted[side]);
    let unless_halted = |sides: &mut Sides, side: usize, net: Net| {
        halted(side).map_or(net, |halted| sides.model.b.without(&net, &halted))
    };
    sides.register_until(halted(SOURCE), SOURCE, &count, &next);
    let mut past: Vec<Vec<Net>> =
        vec![count.iter().map(|&bit| unless_halted(sides, SOURCE, bit)).collect()];
    for stage in 0..delays.sent.max(delays.shown) {
        past.push(sides.delayed(SOURCE, &format!("model sent {stage}"), &past[stage]));
    }
    let model = &mut *sides.model;
    if model.output("src_count").is_some() {
        model.expect("src_count", past[delays.shown].clone(), protocol.acts[SOURCE]);
    } else if model.output("src_gray").is_some() {
        let expected = model.b.gray_of(&past[delays.shown]);
        model.expect("src_gray", expected, protocol.acts[SOURCE]);
    }

    let is_gray = model.output("dst_gray").is_some();
    let name = if is_gray { "dst_gray" } else { "dst_count" };
    let arrived = model.output(name).expect("the ports were checked");
    let sent = &past[delays.sent];
    let (mut views, mut last_count) = (vec![("new", sent.clone())], Vec::new());
    if let Some(halts) = &protocol.halts {
        let kept: Vec<Net> =
            sent.iter().map(|&bit| sides.model.b.and(bit, protocol.is_live)).collect();
        last_count = sides.model.delayed("model last count", &kept);
        views[0].1 = sides.model.b.select(&halts.is_late[SOURCE], sent, &last_count);
    }
    if let Some(is_close) = is_close {
        let earlier = sides.delayed(SOURCE, "model earlier", sent);
        views.push(("old", sides.model.b.select(&is_close, sent, &earlier)));
    }
    let (mut misses, mut on_the_way, mut wakings) = (Vec::new(), Vec::new(), Vec::new());
    for (view, word) in views {
        let due = (0..delay).fold(word, |word, stage| {
            let later = sides.delayed(DESTINATION, &format!("model {view} {stage}"), &word);
            on_the_way.push(later.clone());
            later
        });
        let due = if is_gray { sides.model.b.gray_of(&due) } else { due };
        misses.push(sides.model.b.differ(&arrived, &due));
    }
    // After its own reset, it may show 0 until a count has come through.
    let listens = unless_halted(sides, DESTINATION, protocol.runs[DESTINATION]);
    let is_awake = (0..delay + grace).fold(listens, |earlier, stage| {
        let (awake, next) = (
            sides.model.b.wire(&format!("model awake {stage}")),
            sides.model.b.and(earlier, protocol.runs[DESTINATION]),
        );
        sides.register(DESTINATION, &[awake], &[next]);
        wakings.push(awake);
        unless_halted(sides, DESTINATION, awake)
    });
    let arrivals = on_the_way.into_iter().zip(wakings).take(delay);
    let model = &mut *sides.model;
    let (is_wrong, shows_some) = (model.b.all(misses), model.b.any(&arrived));
    let what = |edges| {
        format!("{name} is not the count that was due, after {} of dst_clk", counted(edges, "edge"))
    };
    let [shows, is_due] =
        [shows_some, is_awake].map(|it| model.b.and(it, protocol.acts[DESTINATION]));
    model.forbid(what(delay), shows, is_wrong);
    model.forbid_with(what(delay + grace), is_due, is_wrong, Detail::Overdue { held: None });
    Ok(Watched {
        statement: match (is_gray, model.output("src_count").is_some()) {
            (false, true) => "dst_count shows only counts that src_count had, in order and on time",
            (false, false) => {
                "dst_count shows only counts that the sender had, in order and on time"
            }
            (true, _) => {
                "dst_gray shows only the Gray words of counts that the sender had, in order and on time"
            }
        },
        works: model.b.and(counts, is_awake),
        // The sender's count is held to its own monitor.
        takes_part: [never, shows_some],
        requests: [request, None],
        counts: vec![count],
        latency: delay + 1,
        arrivals: arrivals.map(|(count, is_due)| Arrival { count, is_due }).collect(),
        last_count,
        queue: None,
    })
}
