//! The invariant of a built-in block, from its builder's hints. Any circuit whose registers have
//! those names is given it, and one that it does not suit only fails to be proved by it.

mod queue;

use rustc_hash::FxHashMap;

use super::count::{Code, Ring};
use super::layout::Layout;
use super::model::{Reduced, reduce};
use super::origin::Origin;
use super::variables;
use super::words::{Found, Meaning};
use crate::circuits::{Carried, Carriers, Circuit};
use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Logic, Net};
use crate::prove::bdd::Bdds;
use crate::prove::induction::{Definition, Invariant, Suspects};
use crate::prove::proof::{Limits, Stop};
use crate::spec::{Arithmetic, Claim, CrossingMonitor};

const WRITER: usize = 0;
const READER: usize = 1;

pub(in crate::prove::crossing) fn is_inductive(
    claim: &Claim,
    monitor: &CrossingMonitor,
    suspects: Suspects,
    limits: Limits,
) -> Result<bool, Stop> {
    let (carriers, is_gray) = match &monitor.circuit {
        Circuit::Fifo(fifo) => {
            (vec![fifo.carriers("wr"), fifo.carriers("rd")], fifo.has_gray_slots())
        }
        Circuit::Synchroniser(sync) => (Vec::from_iter(sync.carriers().ok()), false),
        _ => unreachable!("only these have two clocks"),
    };
    let named = |(net, _)| Some((claim.subject.net_name(net)?, net));
    let names: FxHashMap<&str, Net> = claim.subject.flip_flops().filter_map(named).collect();
    if !carriers.iter().flat_map(|it| &it.own).all(|it| names.contains_key(it.0.as_str())) {
        return Ok(false);
    }
    let Reduced { mut system, layout, origin } = reduce(claim, monitor, &[is_gray]);
    let state = system.state();
    let graph = &mut system.graph;
    let mut draft = Draft::new(claim, monitor, &origin, &layout, names, graph, state);
    let Some((invariant, pointers)) = draft.as_mut().and_then(|it| it.write(&carriers)) else {
        return Ok(false);
    };
    let bdds = &mut Bdds::new(limits)?;
    let space = variables::by_register(bdds, &system, &layout, &pointers);
    invariant.proves(&system, bdds, space, suspects)
}

/// Each pair is the sender's and then the receiver's.
struct Draft<'a> {
    claim: &'a Claim,
    monitor: &'a CrossingMonitor,
    origin: &'a Origin,
    layout: &'a Layout,
    ring: Ring,
    names: FxHashMap<&'a str, Net>,
    graph: &'a mut Graph,
    state: Vec<Bit>,
    is_running: Bit,
    /// High while a side is as its reset left it.
    is_cleared: [Bit; 2],
    /// By place, what a flip-flop holds while the block runs.
    meanings: FxHashMap<usize, Bit>,
    invariant: Invariant,
}

impl<'a> Draft<'a> {
    fn new(
        claim: &'a Claim,
        monitor: &'a CrossingMonitor,
        origin: &'a Origin,
        layout: &'a Layout,
        names: FxHashMap<&'a str, Net>,
        graph: &'a mut Graph,
        state: Vec<Bit>,
    ) -> Option<Self> {
        let (is_running, has_left) =
            (state[layout.is_running?], origin.word(&monitor.has_left_reset?));
        let had_edge = layout.timers.first()?.had_edge.map(|place| state[place]);
        let is_cleared = [WRITER, READER].map(|side| {
            let waits = graph.without(&is_running, &has_left[side]);
            graph.or(&had_edge[side], &waits)
        });
        let mut draft = Self {
            claim,
            monitor,
            origin,
            layout,
            ring: layout.ring,
            names,
            graph,
            state,
            is_running,
            is_cleared,
            meanings: FxHashMap::default(),
            invariant: Invariant { split: layout.is_running?, ..Invariant::default() },
        };
        had_edge.into_iter().for_each(|it| _ = draft.require(it, Bit::ZERO));
        let is_under_way = draft.graph.any(&has_left);
        for jumps in origin.word(&claim.jumps()) {
            draft.require(is_under_way, jumps.inverted_if(true));
        }
        Some(draft)
    }

    /// The invariant, and the registers that it takes for pointers.
    fn write(&mut self, carriers: &[Carriers]) -> Option<(Invariant, Vec<Found>)> {
        let code = if self.monitor.queue.is_some() { Code::Repeated } else { Code::GRAY };
        let mut stages = Vec::new();
        for (side, Carriers { own, stages: names }) in carriers.iter().enumerate() {
            let count = self.at(&self.layout.counts[side]);
            let word = self.ring.encode(self.graph, code, &count);
            for (name, carried) in own {
                let place = self.place_of(name)?;
                let value = match carried {
                    Carried::Word(bit) => *word.get(*bit)?,
                    Carried::Count(meaning) => {
                        let is_settled = meaning.is_settled(self.graph, &count);
                        let value = meaning.value(self.graph, &count);
                        self.graph.mux(&is_settled, &self.state[place], &value)
                    }
                };
                self.meanings.insert(place, value);
            }
            let bus = |name| {
                (0..count.len()).map(|bit| self.place_of(&format!("{name}[{bit}]"))).collect()
            };
            stages.push(names.iter().map(bus).collect::<Option<Vec<Vec<usize>>>>()?);
            self.clear(side, &self.layout.counts[side]);
        }
        let pointers = match &self.monitor.circuit {
            Circuit::Fifo(fifo) => {
                self.queue(fifo, &stages)?;
                stages.concat()
            }
            _ => {
                self.arrivals(stages.first()?)?;
                Vec::new()
            }
        };
        self.define_the_subject();
        let found = |places| Found { places, meaning: Meaning::Pointer { code, lead: 0 } };
        Some((std::mem::take(&mut self.invariant), pointers.into_iter().map(found).collect()))
    }

    /// A flip-flop has its reset value while its side is cleared, and else any meaning that it has.
    fn define_the_subject(&mut self) {
        for (net, cell) in self.claim.subject.flip_flops() {
            let (Some(place), Some(reset)) = (self.origin.place(net), cell.resets.first()) else {
                continue;
            };
            let is_cleared = self.is_cleared[usize::from(self.layout.is_readers[place])];
            let cleared = self.graph.constant(reset.value);
            let (when, value) = match self.meanings.get(&place) {
                Some(meaning) => (
                    self.graph.or(&is_cleared, &self.is_running),
                    self.graph.mux(&is_cleared, meaning, &cleared),
                ),
                None => (is_cleared, cleared),
            };
            self.invariant.definitions.push(Definition { place, when, value });
        }
    }

    /// Each stage of a synchroniser holds the count that is due there, or 0 until one is.
    fn arrivals(&mut self, stages: &[Vec<usize>]) -> Option<()> {
        for (stage, arrival) in stages.iter().zip(&self.monitor.arrivals) {
            let is_due = self.origin.place(arrival.is_due)?;
            let word = self.graph.gray_of(&self.origin.word(&arrival.count));
            for (&place, bit) in stage.iter().zip(word) {
                self.meanings.insert(place, self.graph.and(&bit, &self.state[is_due]));
            }
            self.clear(READER, &[is_due]);
        }
        Some(())
    }

    /// Adds the lemma that, while the block runs, `holds` is high if `when` is. Gives its place.
    fn require(&mut self, when: Bit, holds: Bit) -> usize {
        let is_broken = self.graph.all(vec![self.is_running, when, holds.inverted_if(true)]);
        self.invariant.lemmas.push(is_broken.inverted_if(true));
        self.invariant.lemmas.len() - 1
    }

    /// These flip-flops of the monitor's are 0 while a side is cleared.
    fn clear(&mut self, side: usize, places: &[usize]) {
        let when = self.is_cleared[side];
        self.invariant.definitions.extend(places.iter().map(|&place| Definition {
            place,
            when,
            value: Bit::ZERO,
        }));
    }

    fn at(&self, places: &[usize]) -> Vec<Bit> {
        places.iter().map(|&place| self.state[place]).collect()
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.origin.place(*self.names.get(name)?)
    }
}
