//! `dst_count` is what `src_count` was at an edge of `dst_clk` a fixed number of edges ago, or the
//! count before that if the two clocks' edges were close.

use super::{Sides, Watched};
use crate::circuits::Synchroniser;
use crate::netlist::Net;
use crate::spec::Arithmetic;
use crate::spec::claim::Detail;
use crate::spec::roles::latency;
use crate::text::counted;

const SOURCE: usize = 0;
const DESTINATION: usize = 1;

/// `grace` is how many more edges it may take to wake from its reset.
pub(super) fn watch(
    sides: &mut Sides,
    sync: &Synchroniser,
    grace: usize,
    is_close: Option<Net>,
) -> Watched {
    let (protocol, model) = (sides.protocol, &mut *sides.model);
    let (increment, arrived) =
        (model.input("src_inc"), model.output("dst_count").expect("the ports were checked"));
    let on_the_way = latency(&model.subject, &increment, &arrived);
    let stages_on = |side: usize| on_the_way.iter().filter(|&&it| it == sides.clocks[side]).count();
    let (lag, delay) = (stages_on(SOURCE).saturating_sub(1), stages_on(DESTINATION).max(1));

    let (never, counts) =
        (model.b.constant(false), model.b.and(increment[0], protocol.acts[SOURCE]));
    let count = model.b.wire_bus("model count", sync.width);
    let next = model.b.count(&count, &counts, &never);
    model.expect("src_count", count.clone(), protocol.acts[SOURCE]);
    sides.register(SOURCE, &count, &next);

    let sent = (0..lag)
        .fold(count, |word, stage| sides.delayed(SOURCE, &format!("model sent {stage}"), &word));
    let mut views = vec![("new", sent.clone())];
    if let Some(is_close) = is_close {
        let earlier = sides.delayed(SOURCE, "model earlier", &sent);
        views.push(("old", sides.model.b.select(&is_close, &sent, &earlier)));
    }
    let mut misses = Vec::new();
    for (name, word) in views {
        let due = (0..delay).fold(word, |word, stage| {
            sides.delayed(DESTINATION, &format!("model {name} {stage}"), &word)
        });
        misses.push(sides.model.b.differ(&arrived, &due));
    }
    // After its own reset, it may show 0 until a count has come through.
    let is_awake = (0..delay + grace).fold(protocol.runs[DESTINATION], |earlier, stage| {
        let (awake, next) = (
            sides.model.b.wire(&format!("model awake {stage}")),
            sides.model.b.and(earlier, protocol.runs[DESTINATION]),
        );
        sides.register(DESTINATION, &[awake], &[next]);
        awake
    });
    let model = &mut *sides.model;
    let (is_wrong, shows_some) = (model.b.all(misses), model.b.any(&arrived));
    let what = |edges| {
        format!(
            "dst_count is not the count that was due, after {} of dst_clk",
            counted(edges, "edge")
        )
    };
    let [shows, is_due] =
        [shows_some, is_awake].map(|it| model.b.and(it, protocol.acts[DESTINATION]));
    model.forbid(what(delay), shows, is_wrong);
    model.forbid_with(what(delay + grace), is_due, is_wrong, Detail::Overdue { held: None });
    let works = model.b.and(counts, is_awake);
    Watched {
        statement: "dst_count shows only counts that src_count had, in order and on time",
        works,
        latency: delay + 1,
        queue: None,
    }
}
