//! The invariant of a built-in block, from its builder's hints. Any circuit whose registers have
//! those names is given it, and one that it does not suit only fails to be proved by it.

mod arrivals;
mod halts;
mod queue;

use rustc_hash::{FxHashMap, FxHashSet};

use super::count::{Code, Ring};
use super::layout::Layout;
use super::model::{Reduced, reduce};
use super::origin::Origin;
use super::variables;
use super::words::{Found, Meaning};
use crate::circuits::{Carried, Carriers, Chain, Circuit, Link, Target};
use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Logic, Net};
use crate::prove::bdd::Bdds;
use crate::prove::induction::{Definition, Invariant, Suspects};
use crate::prove::proof::{Limits, Stop};
use crate::spec::{Arithmetic, Claim, CrossingMonitor};
use halts::{Emptiness, Halting};

const WRITER: usize = 0;
const READER: usize = 1;

pub(in crate::prove::crossing) fn is_inductive(
    claim: &Claim,
    monitor: &CrossingMonitor,
    suspects: Suspects,
    limits: Limits,
) -> Result<bool, Stop> {
    let named = |(net, _)| Some((claim.subject.net_name(net)?, net));
    let names: FxHashMap<&str, Net> = claim.subject.flip_flops().filter_map(named).collect();
    let carriers_for = |&target: &Target| match monitor.circuit.clone() {
        Circuit::Fifo(fifo) => {
            let fifo = fifo.target(target);
            (vec![fifo.carriers("wr"), fifo.carriers("rd")], fifo.has_gray_slots())
        }
        Circuit::Synchroniser(sync) => (Vec::from_iter(sync.target(target).carriers().ok()), false),
        _ => unreachable!("only these have two clocks"),
    };
    // A file need not say which target it was made for.
    let stated = monitor.circuit.link().map(|it| it.target);
    let mut forms = stated.iter().chain(&Target::ALL).map(carriers_for);
    let Some((carriers, is_gray)) = forms.find(|(carriers, _)| {
        carriers.iter().flat_map(|it| &it.own).all(|it| names.contains_key(it.0.as_str()))
    }) else {
        return Ok(false);
    };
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
    /// High once either side has left its reset.
    is_under_way: Bit,
    /// High while a side is as its reset left it.
    is_cleared: [Bit; 2],
    /// By place, what a flip-flop holds while the block runs.
    meanings: FxHashMap<usize, Bit>,
    halting: Option<Halting>,
    /// The places of the flip-flops that a halt does not reset.
    never_halted: FxHashSet<usize>,
    /// Those of the flags beside chains. The first is read from a file as its reset, inverted.
    valid_flags: FxHashSet<usize>,
    invariant: Invariant,
}

/// One stage of a chain, as places.
struct Stage {
    bits: Vec<usize>,
    valid: Option<usize>,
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
        let is_under_way = graph.any(&has_left);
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
            is_under_way,
            is_cleared,
            meanings: FxHashMap::default(),
            halting: None,
            never_halted: FxHashSet::default(),
            valid_flags: FxHashSet::default(),
            invariant: Invariant { split: layout.is_running?, ..Invariant::default() },
        };
        had_edge.into_iter().for_each(|it| _ = draft.require(it, Bit::ZERO));
        let is_low = |net: Net| Some(origin.value(net)?.inverted_if(true));
        for fault in claim.jumps() {
            draft.require(origin.value(fault.when)?, is_low(fault.nets[0])?);
        }
        draft.invariant.lemmas.extend(monitor.never.iter().filter_map(|&net| is_low(net)));
        Some(draft)
    }

    /// The invariant, and the registers that it takes for pointers.
    fn write(&mut self, carriers: &[Carriers]) -> Option<(Invariant, Vec<Found>)> {
        let code = if self.monitor.queue.is_some() { Code::Repeated } else { Code::GRAY };
        let interlock = self.monitor.circuit.link().and_then(Link::interlock);
        if let Some((interlock, halts)) = interlock.zip(self.monitor.halts.as_ref()) {
            self.halting = Some(self.halting(&interlock, halts, carriers)?);
        }
        let mut stages = Vec::new();
        for (side, Carriers { own, chain }) in carriers.iter().enumerate() {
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
            stages.push(self.stages(chain)?);
            self.zero(self.is_cleared[side], &self.layout.counts[side]);
        }
        let emptiness = match &self.monitor.circuit {
            Circuit::Fifo(fifo) => self.queue(fifo, &stages)?,
            _ => self.arrivals(&stages.pop()?)?,
        };
        let mut pointers: Vec<_> = stages.into_iter().flatten().map(|it| it.bits).collect();
        if let Some(halting) = self.halting.clone() {
            self.interlock(&halting, emptiness)?;
            pointers.extend(halting.sent.into_iter().filter(|_| self.monitor.queue.is_some()));
        }
        self.define_the_subject();
        let found = |places| Found { places, meaning: Meaning::Pointer { code, lead: 0 } };
        Some((std::mem::take(&mut self.invariant), pointers.into_iter().map(found).collect()))
    }

    /// A flip-flop has its reset value while its side is cleared, and else any meaning that it has.
    fn define_the_subject(&mut self) {
        for (net, cell) in self.claim.subject.flip_flops() {
            let Some(place) = self.origin.place(net) else { continue };
            let side = usize::from(self.layout.is_readers[place]);
            let is_cleared = match self.never_halted.contains(&place) {
                true => self.is_cleared[side],
                false => self.is_cleared_or_halted(side),
            };
            let reset_value = cell.resets.first().map(|reset| reset.value);
            let Some(reset_value) = reset_value.or(self.valid_flags.get(&place).map(|_| false))
            else {
                let when = self.graph.without(&self.is_running, &is_cleared);
                let definition =
                    self.meanings.get(&place).map(|&value| Definition { place, when, value });
                self.invariant.definitions.extend(definition);
                continue;
            };
            let cleared = self.graph.constant(reset_value);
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

    fn is_cleared_or_halted(&mut self, side: usize) -> Bit {
        let halted = self.halting.as_ref().map_or(Bit::ZERO, |it| it.halted[side]);
        let halted = self.graph.and(&halted, &self.is_running);
        self.graph.or(&self.is_cleared[side], &halted)
    }

    fn stages(&mut self, chain: &Chain) -> Option<Vec<Stage>> {
        let stages = chain.stages().map(|it| {
            let bits = it.bits.iter().map(|name| self.place_of(name)).collect::<Option<_>>()?;
            Some(Stage { bits, valid: self.place_of(&it.valid) })
        });
        let stages: Vec<Stage> = stages.collect::<Option<_>>()?;
        self.valid_flags.extend(stages.iter().filter_map(|it| it.valid));
        Some(stages)
    }

    /// What a stage counts as holding.
    fn word(&mut self, stage: &Stage) -> Vec<Bit> {
        let is_valid = stage.valid.map_or(self.graph.constant(true), |it| self.state[it]);
        stage.bits.iter().map(|&place| self.graph.and(&self.state[place], &is_valid)).collect()
    }

    fn is_zero(&mut self, stage: &Stage) -> Bit {
        let word = self.word(stage);
        self.graph.any(&word).inverted_if(true)
    }

    /// The place of the monitor's copy of what the sender at this place showed in the last step.
    fn before(&self, place: usize) -> Option<usize> {
        let sender = self.origin.flip_flops[place];
        self.origin.place(self.monitor.companions.iter().find(|it| it.1 == sender)?.0)
    }

    /// Adds the lemma that, while the block runs, `holds` is high if `when` is. Gives its place.
    fn require(&mut self, when: Bit, holds: Bit) -> usize {
        let is_broken = self.graph.all(vec![self.is_running, when, holds.inverted_if(true)]);
        self.invariant.lemmas.push(is_broken.inverted_if(true));
        self.invariant.lemmas.len() - 1
    }

    /// These flip-flops of the monitor's are 0 while `when` is high.
    fn zero(&mut self, when: Bit, places: &[usize]) {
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
