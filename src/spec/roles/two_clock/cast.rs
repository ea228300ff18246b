//! Which port of a two-clock block plays which role, as far as that is known.
//!
//! The user's word comes first, then the built-in's own names, and then the port that suits best by
//! its name, its width and its clock. Where two suit as well, nothing is guessed, and every such
//! question is put at once.

use super::name::{Name, Words};
use crate::error::{Error, Result};
use crate::netlist::{Cell, Direction, Net, Netlist};
use crate::spec::roles::signals::{Signal, named};
use crate::text::{listed, quoted};
use crate::word::Word;

/// A port that has no role yet.
pub(super) struct Candidate {
    pub signal: Signal,
    pub name: Name,
    /// The sender's is 0, and the receiver's 1.
    pub side: Option<usize>,
}

pub(super) struct Part {
    pub role: String,
    pub signal: Signal,
    pub is_inverted: bool,
    /// Whether the user has chosen it, or it has the role's own name.
    pub is_certain: bool,
}

pub(super) struct Cast<'a> {
    pub netlist: &'a Netlist,
    /// Several may play one reset.
    pub parts: Vec<Part>,
    pub ties: Vec<(Signal, Word)>,
    pub free: Vec<Candidate>,
    /// The roles that the user has given, or left out.
    pub settled: Vec<String>,
    pub questions: Vec<String>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
}

/// How well a port suits a role. The greater is the better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub is_on_its_side: bool,
    /// How clearly the name tells the job.
    pub clarity: usize,
    pub names_its_side: bool,
    /// The name's other words, negated.
    pub plainness: isize,
    pub width: usize,
}

impl Candidate {
    pub fn is(&self, direction: Direction, width: usize) -> bool {
        (self.signal.direction, self.signal.nets.len()) == (direction, width)
    }

    /// Its rank for a role of `side`, whose name would be made of `lists`.
    pub fn rank(&self, side: usize, clarity: usize, lists: &[Words]) -> Rank {
        Rank {
            is_on_its_side: self.side != Some(1 - side),
            clarity,
            names_its_side: self.name.sure_side().or(self.name.likely_side()) == Some(side),
            plainness: -(self.name.extras(lists) as isize),
            width: self.signal.nets.len(),
        }
    }
}

impl<'a> Cast<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let candidate = |port| {
            let signal = Signal::of(port);
            Candidate { name: Name::new(&signal.name), signal, side: None }
        };
        Self {
            netlist,
            parts: vec![],
            ties: vec![],
            free: netlist.inputs().chain(netlist.outputs()).map(candidate).collect(),
            settled: vec![],
            questions: vec![],
            assumptions: vec![],
            warnings: vec![],
        }
    }

    /// `--map ROLE=PORT`, where the port may point in any of `directions`. An empty one leaves the
    /// role out.
    pub fn map(&mut self, role: &str, port: &str, directions: &[Direction]) -> Result<()> {
        self.parts.retain(|part| part.role != role);
        self.settled.push(role.to_owned());
        if port.is_empty() {
            return Ok(());
        }
        let (port, is_inverted) =
            port.strip_prefix(['!', '~']).map_or((port, false), |it| (it, true));
        let mut found = directions.iter().map(|&direction| named(self.netlist, direction, port));
        let first = found.next().expect("a direction");
        let signal = first.or_else(|error| found.find_map(Result::ok).ok_or(error))?;
        if is_inverted && role.ends_with("_clk") {
            return Err(Error::invalid(format!(
                "--map cannot invert the clock {role}: either edge is judged as it is"
            )));
        }
        self.take(&signal, role.ends_with("_rst"))?;
        self.parts.push(Part { role: role.to_owned(), signal, is_inverted, is_certain: true });
        Ok(())
    }

    /// `--tie PORT=VALUE`.
    pub fn tie(&mut self, port: &str, value: &str) -> Result<()> {
        let signal = named(self.netlist, Direction::Input, port)?;
        let value = Word::parse(signal.nets.len(), value)?;
        if self.netlist.clock_nets().any(|clock| signal.nets.contains(&clock)) {
            return Err(Error::invalid(format!("{} is a clock, and cannot be tied", quoted(port))));
        }
        self.take(&signal, false)?;
        self.ties.push((signal, value));
        Ok(())
    }

    fn take(&mut self, signal: &Signal, is_reset: bool) -> Result<()> {
        let overlaps = |other: &Signal| match (signal.direction, other.direction) {
            (Direction::Input, Direction::Input) => {
                other.nets.iter().any(|it| signal.nets.contains(it))
            }
            (own, other_direction) => own == other_direction && other.name == signal.name,
        };
        let parts = self.parts.iter().filter(|it| !(is_reset && it.role.ends_with("_rst")));
        let mut driven = parts.map(|it| &it.signal).chain(self.ties.iter().map(|it| &it.0));
        if signal.direction == Direction::Input && driven.any(overlaps) {
            return Err(Error::invalid(format!("{} already has a role", quoted(&signal.name))));
        }
        self.free.retain(|it| !overlaps(&it.signal));
        Ok(())
    }

    pub fn part(&self, role: &str) -> Option<&Part> {
        self.parts.iter().find(|part| part.role == role)
    }

    pub fn is_open(&self, role: &str) -> bool {
        self.part(role).is_none() && !self.settled.iter().any(|it| it == role)
    }

    pub fn give(&mut self, place: usize, role: &str, is_inverted: bool) {
        let signal = self.free.remove(place).signal;
        let is_certain = signal.name == role;
        self.parts.push(Part { role: role.to_owned(), signal, is_inverted, is_certain });
    }

    /// Gives an open role to the port of its own name, if there is one.
    pub fn find_namesake(&mut self, role: &str, directions: &[Direction]) {
        let is_namesake =
            |it: &Candidate| it.signal.name == role && directions.contains(&it.signal.direction);
        if let Some(place) = self.free.iter().position(is_namesake).filter(|_| self.is_open(role)) {
            self.give(place, role, false);
        }
    }

    /// Gives an open role to the port that `suits` best, which also says if it is inverted.
    pub fn find(&mut self, role: &str, suits: impl Fn(&Candidate) -> Option<(Rank, bool)>) {
        if !self.is_open(role) {
            return;
        }
        let mut ranked: Vec<_> = self
            .free
            .iter()
            .enumerate()
            .filter_map(|(place, it)| Some((place, suits(it)?)))
            .collect();
        let best = ranked.iter().map(|it| it.1.0).max();
        ranked.retain(|it| Some(it.1.0) == best);
        match ranked[..] {
            [] => {}
            [(place, (_, is_inverted))] => self.give(place, role, is_inverted),
            _ => {
                let names: Vec<&str> =
                    ranked.iter().map(|it| &*self.free[it.0].signal.name).collect();
                self.questions.push(format!(
                    "{role} could be any of {}: choose with --map {role}=PORT",
                    listed(&names, ", ")
                ));
                self.settled.push(role.to_owned());
            }
        }
    }

    /// Asks for `role`, which is `what`, unless it is filled or already in question.
    pub fn require(&mut self, role: &str, what: &str) {
        let hint = format!("--map {role}=PORT");
        if self.part(role).is_none() && !self.questions.iter().any(|it| it.contains(&hint)) {
            self.questions.push(format!("no port is found for {role}, {what}: give {hint}"));
        }
    }

    /// The clocks whose flip-flops read this input, or drive this output, through gates alone.
    pub fn clocks_of(&self, signal: &Signal, sampled: &[(Net, Vec<Net>)]) -> Vec<Net> {
        let netlist = self.netlist;
        let mut clocks: Vec<Net> = match signal.direction {
            Direction::Input => {
                let reads = |it: &&(Net, Vec<Net>)| {
                    signal.nets.iter().any(|net| it.1.binary_search(net).is_ok())
                };
                sampled.iter().filter(reads).map(|it| it.0).collect()
            }
            Direction::Output => {
                let clock = |net: Net| match netlist.cell(net) {
                    Cell::FlipFlop(cell) => Some(cell.clock),
                    _ => netlist
                        .memories()
                        .iter()
                        .find(|it| it.read_data.contains(&net))
                        .map(|it| it.read_clock),
                };
                netlist.leaves(signal.nets.iter().copied()).into_iter().filter_map(clock).collect()
            }
        };
        clocks.sort();
        clocks.dedup();
        clocks
    }

    /// Each clock, with the inputs and registers that its flip-flops and memories read, in order.
    pub fn sampled(&self) -> Vec<(Net, Vec<Net>)> {
        let netlist = self.netlist;
        let by = |clock: Net| {
            let cells = netlist.flip_flops().filter(|it| it.1.clock == clock);
            let mut pins: Vec<Net> = cells.flat_map(|it| it.1.operands()).collect();
            for memory in netlist.memories() {
                let is_own = |net: &Net| match memory.read_address.contains(net) {
                    true => memory.read_clock == clock,
                    false => memory.write_clock == clock,
                };
                pins.extend(memory.operands().filter(is_own));
            }
            let mut leaves = netlist.leaves(pins);
            leaves.sort();
            (clock, leaves)
        };
        netlist.clock_nets().map(by).collect()
    }

    /// The one error that puts every open question.
    pub fn answered(&self) -> Result<()> {
        let names = |direction| {
            let free = self.free.iter().filter(|it| it.signal.direction == direction);
            let names: Vec<&str> = free.map(|it| &*it.signal.name).collect();
            if names.is_empty() { "none".to_owned() } else { listed(&names, ", ") }
        };
        let lines: String = self.questions.iter().map(|it| format!("\n  {it}")).collect();
        match lines.is_empty() {
            true => Ok(()),
            false => Err(Error::invalid(format!(
                "the ports of {} need options:{lines}\n  The inputs with no role: {}. The outputs: {}.",
                quoted(self.netlist.name()),
                names(Direction::Input),
                names(Direction::Output),
            ))),
        }
    }
}
