//! Building a claim's netlist around a copy of its subject.
//!
//! The model has one clock. Each of the subject's clocks becomes an input that says whether it
//! pulses in this step, and each `x` becomes an input too.

use std::sync::Arc;

use super::claim::{Assumption, Claim, Detail, Fault, Occasion, Shape};
use super::{Arithmetic, Timer};
use crate::error::Result;
use crate::netlist::{
    Builder, Cell, Direction, Edge, FlipFlop, Net, Netlist, Property, PropertyKind, Timing,
};

pub(super) struct Model {
    pub b: Builder,
    pub subject: Arc<Netlist>,
    /// As in [`Claim::pulses`].
    pub pulses: Vec<Net>,
    pub trusts_power_up: bool,
    pub timers: Vec<Timer>,
    assumptions: Vec<Assumption>,
    faults: Vec<Fault>,
    occasions: Vec<Occasion>,
    /// Whether some flip-flops act when the clock falls, after the others have.
    has_mixed_edges: bool,
    /// The nets before this one are on the subject's clocks.
    own_nets: usize,
}

/// The clocks of `netlist` that act on both of their edges.
pub(super) fn clocks_with_mixed_edges(netlist: &Netlist) -> Vec<Net> {
    let uses = |clock: Net, edge: Edge| {
        let mut memories = netlist.memories().iter().flat_map(|it| [it.write_clock, it.read_clock]);
        netlist.flip_flops().any(|(_, it)| (it.clock, it.edge) == (clock, edge))
            || edge == Edge::Rising && memories.any(|it| it == clock)
    };
    netlist.clock_nets().filter(|&it| uses(it, Edge::Falling) && uses(it, Edge::Rising)).collect()
}

/// `cell`, deaf to its clock while `pulse` is low.
pub(super) fn store_only_when(b: &mut Builder, mut cell: FlipFlop, pulse: Net) -> FlipFlop {
    cell.enable = Some(cell.enable.map_or(pulse.into(), |it| b.gated(it, pulse)));
    for reset in cell.resets.iter_mut().filter(|reset| reset.timing == Timing::Sync) {
        reset.control = b.gated(reset.control, pulse);
    }
    cell
}

impl Model {
    /// Unless `trusts_power_up`, the subject starts in any state.
    pub fn new(subject: &Arc<Netlist>, trusts_power_up: bool) -> Self {
        let mut b = Builder::from_netlist(subject);
        if !trusts_power_up {
            b.memories_mut().iter_mut().for_each(|memory| memory.power_up.clear());
            for (net, _) in subject.flip_flops() {
                if let Some(Cell::FlipFlop(cell)) = b.cell_mut(net) {
                    cell.power_up = None;
                }
            }
        }
        let has_mixed_edges = !clocks_with_mixed_edges(subject).is_empty();
        let (assumptions, faults, own_nets) = (Vec::new(), Vec::new(), subject.net_count());
        let mut model = Self {
            b,
            subject: subject.clone(),
            pulses: Vec::new(),
            trusts_power_up,
            timers: Vec::new(),
            assumptions,
            faults,
            occasions: Vec::new(),
            has_mixed_edges,
            own_nets,
        };
        model.free_undefined_bits();
        model.pulses = match subject.clocks().count() {
            1 => vec![model.b.constant(true)],
            _ => subject
                .clocks()
                .map(|port| model.choice(&format!("{} pulses", port.name)))
                .collect(),
        };
        model
    }

    fn free_undefined_bits(&mut self) {
        let nets: Vec<Net> = self.subject.undefined_nets().collect();
        if nets.is_empty() {
            return;
        }
        self.b.make_inputs("x", &nets);
        self.state("An `x`, an undriven bit or a select out of range may be either value, anew in each cycle.");
    }

    pub fn replace(&mut self, net: Net, cell: impl Into<Cell>) {
        *self.b.cell_mut(net).expect("a driven net") = cell.into();
    }

    /// Adds an input that is no port of the subject's.
    pub fn choice(&mut self, name: &str) -> Net {
        let name = self.b.unused_input_name(name);
        self.b.input(&name)
    }

    pub fn input(&self, name: &str) -> Vec<Net> {
        self.subject.input(name).expect("the ports were checked").nets.clone()
    }

    pub fn output(&self, name: &str) -> Option<Vec<Net>> {
        self.subject.output(name).map(|port| port.nets.clone())
    }

    /// The net that is high in a step that pulses the subject's `clock`.
    pub fn pulse_of(&self, clock: Net) -> Net {
        self.pulses[self.subject.clock_nets().position(|it| it == clock).expect("a clock")]
    }

    /// Puts a new input on the port of the subject's input bit `net`, and gives it. The caller
    /// then [`replace`](Self::replace)s `net`.
    pub fn intercept(&mut self, net: Net) -> Net {
        let request = self.b.push(Some(Cell::Input), self.subject.net_name(net));
        let inputs = self.b.ports_mut().iter_mut().filter(|it| it.direction == Direction::Input);
        inputs
            .flat_map(|port| &mut port.nets)
            .filter(|it| **it == net)
            .for_each(|it| *it = request);
        request
    }

    /// `net`, a function of the monitor's state that starts high, as it was when this step began.
    /// The subject's falling edges come after the monitor has moved on.
    pub fn steady(&mut self, net: Net) -> Net {
        match self.has_mixed_edges {
            true => {
                self.b.add(FlipFlop::new(self.clock(), net).on(Edge::Falling).with_power_up(true))
            }
            false => net,
        }
    }

    fn clock(&self) -> Net {
        self.subject.clock_nets().next().expect("a monitor with state has a clock")
    }

    /// A flip-flop of the monitor's that stores in every step.
    pub fn flip_flop(&self, data: Net) -> FlipFlop {
        FlipFlop::new(self.clock(), data)
    }

    /// Drives `bus` with flip-flops that start at 0, and store in every step.
    pub fn register(&mut self, bus: &[Net], next: &[Net]) {
        for (&q, &data) in bus.iter().zip(next) {
            self.b.drive(q, self.flip_flop(data).with_power_up(false));
        }
    }

    /// `word` as it was a step ago, or 0 at first.
    pub fn delayed(&mut self, name: &str, word: &[Net]) -> Vec<Net> {
        let bus = self.b.wire_bus(name, word.len());
        self.register(&bus, word);
        bus
    }

    /// The nets so far are on the subject's clocks. Later flip-flops are the monitor's.
    pub fn end_subject(&mut self) {
        self.own_nets = self.b.nets().len();
    }

    /// Names something that the model takes for granted.
    pub fn state(&mut self, text: impl Into<String>) {
        self.assumptions.push(Assumption { text: text.into(), holds: None });
    }

    /// Says how several clocks are taken, where nothing constrains them.
    pub fn state_order_of_clocks(&mut self) {
        if self.pulses.len() > 1 {
            self.state("Its clocks pulse in any order, alone or together. No crossing is judged.");
        }
    }

    /// As in [`Claim::occasions`].
    pub fn call_for(&mut self, what: impl Into<String>, happens: Net) {
        self.occasions.push(Occasion { what: what.into(), happens });
    }

    /// A flip-flop that is high from the step after `runs` first is. From then on the design's own
    /// assertions are tested in a reset too, and a reset that `ends` is one in mid-run.
    pub fn watch_later_resets(&mut self, runs: Net, ends: Option<Net>) -> Option<Net> {
        if self.subject.properties().is_empty() {
            return None;
        }
        let has_run = self.b.wire("model has run");
        let next = self.b.or(has_run, runs);
        self.register(&[has_run], &[next]);
        if let Some(ends) = ends {
            let recovers = self.b.and(has_run, ends);
            self.call_for("has as long a reset in mid-run as it needs", recovers);
        }
        Some(has_run)
    }

    pub fn forbid(&mut self, what: impl Into<String>, when: Net, net: Net) {
        self.forbid_with(what, when, net, Detail::None);
    }

    pub fn forbid_with(&mut self, what: impl Into<String>, when: Net, net: Net, detail: Detail) {
        self.faults.push(Fault { what: what.into(), when, nets: vec![net], detail });
    }

    /// [`forbid`](Self::forbid), for any of `nets`.
    pub fn forbid_any(&mut self, what: String, when: Net, nets: Vec<Net>) {
        self.faults.push(Fault { what, when, nets, detail: Detail::None });
    }

    /// Requires the subject's output `port` to be `expected`.
    pub fn expect(&mut self, port: &str, expected: Vec<Net>, when: Net) {
        self.expect_where(port, expected, when, |_, _, differs| differs);
    }

    /// [`expect`](Self::expect), in which `matters` may excuse each bit that differs.
    pub fn expect_where(
        &mut self,
        port: &str,
        expected: Vec<Net>,
        when: Net,
        matters: impl Fn(&mut Builder, usize, Net) -> Net,
    ) {
        let actual = self.output(port).expect("the ports were checked");
        let differs = |(bit, (&actual, &expected)): (usize, (&Net, &Net))| {
            let differs = self.b.xor(actual, expected);
            matters(&mut self.b, bit, differs)
        };
        let nets = actual.iter().zip(&expected).enumerate().map(differs).collect();
        self.faults.push(Fault { what: port.to_owned(), when, nets, detail: Detail::Mismatch });
    }

    /// Requires that `bus` changes at most one bit from step to step. `remembers` is high in a
    /// step whose word counts, and `when` in one that follows such a step.
    pub fn expect_single_flips(
        &mut self,
        name: &str,
        bus: &[Net],
        remembers: Net,
        when: Net,
    ) -> Vec<Net> {
        let kept: Vec<Net> = bus.iter().map(|&bit| self.b.and(bit, remembers)).collect();
        let before = self.delayed(&format!("{name} before"), &kept);
        let [_, several] = self.b.flips(&before, bus);
        let what = format!(
            "{} changes in several bits at once, so a synchroniser captures a word that its \
             source never had",
            crate::text::quoted(name)
        );
        self.forbid_with(what, when, several, Detail::Change([before.clone(), bus.to_vec()]));
        before
    }

    /// The design's own assertions are tested while `is_judged`, and its assumptions always.
    pub fn finish(
        mut self,
        statement: String,
        shape: Shape,
        is_judged: Net,
        works: Net,
    ) -> Result<Claim> {
        for property in std::mem::take(self.b.properties_mut()) {
            self.include(property, is_judged);
        }
        self.fold_clocks();
        let Self { mut b, subject, pulses, assumptions, mut faults, mut occasions, .. } = self;
        let mut works = works;
        let constraints: Vec<Net> = assumptions.iter().filter_map(|it| it.holds).collect();
        if !constraints.is_empty() {
            let is_allowed = b.all(constraints);
            let guarded = faults.iter_mut().map(|fault| &mut fault.when).chain([&mut works]);
            let guarded = guarded.chain(occasions.iter_mut().map(|it| &mut it.happens));
            guarded.for_each(|net| *net = b.and(*net, is_allowed));
        }
        Ok(Claim {
            subject,
            model: b.finish()?,
            pulses,
            statement,
            assumptions,
            faults,
            works,
            occasions,
            shape,
        })
    }

    fn include(&mut self, Property { kind, holds, clock, place }: Property, is_judged: Net) {
        let mut is_broken = self.b.not(holds);
        if let Some(clock) = clock.filter(|it| self.subject.clock_nets().any(|own| own == *it)) {
            is_broken = self.b.and(is_broken, self.pulse_of(clock));
        }
        let place = place.escape_debug();
        match kind {
            PropertyKind::Assert => {
                self.forbid(format!("the assertion at {place} fails"), is_judged, is_broken)
            }
            PropertyKind::Assume => {
                let (text, holds) =
                    (format!("The assumption at {place} holds."), Some(self.b.not(is_broken)));
                self.assumptions.push(Assumption { text, holds });
            }
        }
    }

    /// Puts everything on the first clock, with the pulses as enables.
    fn fold_clocks(&mut self) {
        let (subject, mixed) = (self.subject.clone(), clocks_with_mixed_edges(&self.subject));
        for net in self.b.nets().take(self.own_nets) {
            let Some(Cell::FlipFlop(mut cell)) = self.b.cell(net).cloned() else { continue };
            if !mixed.contains(&cell.clock) {
                cell.edge = Edge::Rising;
            }
            if self.pulses.len() > 1 {
                let (clock, pulse) = (self.clock(), self.pulse_of(cell.clock));
                *cell = FlipFlop { clock, ..store_only_when(&mut self.b, *cell, pulse) };
            }
            self.replace(net, Cell::FlipFlop(cell));
        }
        (0..subject.memories().len()).for_each(|memory| self.fold_memory(memory));
        for clock in subject.clock_nets().skip(1) {
            self.b.ports_mut().retain(|port| port.nets != [clock]);
            self.replace(clock, Cell::Const(false));
        }
    }

    /// A registered read has no enable, so it becomes a lookup and flip-flops.
    fn fold_memory(&mut self, place: usize) {
        let mut memory = self.b.memories()[place].clone();
        let (writing, reading) =
            (self.pulse_of(memory.write_clock), self.pulse_of(memory.read_clock));
        memory.write_enable = self.b.and(memory.write_enable, writing);
        (memory.write_clock, memory.read_clock) = (self.clock(), self.clock());
        let (address, register) =
            (std::mem::take(&mut memory.read_address), std::mem::take(&mut memory.read_data));
        if !register.is_empty() {
            let word = self.look_up(&address, reading, register.len());
            for (&q, &data) in register.iter().zip(&word) {
                self.replace(q, self.flip_flop(data).with_enable(reading));
            }
            memory.lookups.push(word);
        }
        self.b.memories_mut()[place] = memory;
    }

    /// The word for a new read port, which is needed only `when`. At other times it reads row 0,
    /// which costs a simulation little.
    pub fn look_up(&mut self, address: &[Net], when: Net, width: usize) -> Vec<Net> {
        let address: Box<[Net]> = address.iter().map(|&bit| self.b.and(bit, when)).collect();
        (0..width).map(|_| self.b.add(Cell::MemoryLookup(address.clone()))).collect()
    }
}
