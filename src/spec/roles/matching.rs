//! Deciding which port plays which role.
//!
//! The user's word comes first, then usual names, then words within names, and last what only one
//! port can be by its width. Where two ports fit as well, nothing is guessed.

use rustc_hash::FxHashSet;

use super::Kind;
use super::names::{Fit, Role};
use super::report::{held_by_name, question_on_inputs};
use super::signals::{Signal, named, signals};
use crate::error::{Error, Result};
use crate::netlist::{Direction, Net, Netlist};
use crate::spec::reset::reset_level;
use crate::text::{listed, quoted};
use crate::word::Word;

/// Finding a reset by what it does costs two passes over the circuit for each input.
const MOST_PROBED: usize = 64;

/// A role, and what plays it.
pub(super) struct Part {
    pub role: Role,
    pub signal: Signal,
    /// Whether the name, or a `!` in `--map`, says that it is active low.
    pub inverted: bool,
}

/// The roles of a circuit's ports, as far as they are known.
pub(super) struct Matching<'a> {
    pub(super) netlist: &'a Netlist,
    pub(super) kind: Kind,
    pub(super) parts: Vec<Part>,
    pub(super) ties: Vec<(Signal, Word)>,
    /// The signals with no role yet.
    pub(super) free: Vec<Signal>,
    /// The roles that the user has settled, perhaps by leaving them out.
    pub settled: Vec<Role>,
    /// Whether what plays `load_value` takes a binary count, and not a Gray word.
    pub(super) loads_binary: bool,
    pub(super) assumptions: Vec<String>,
    /// What was guessed.
    pub(super) warnings: Vec<String>,
}

impl Kind {
    fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Bin2gray | Self::Gray2bin => &[Reset, Enable, Bin, Gray],
            _ => &[Reset, Load, Up, Enable, Increment, Decrement, Gray, Bin, LoadValue, Last],
        }
    }

    fn direction(self, role: Role) -> Direction {
        match (self, role) {
            (Self::Bin2gray, Role::Bin) | (Self::Gray2bin, Role::Gray) => Direction::Input,
            (_, Role::Gray | Role::Bin | Role::Last) => Direction::Output,
            _ => Direction::Input,
        }
    }
}

impl<'a> Matching<'a> {
    pub fn new(netlist: &'a Netlist, kind: Kind) -> Self {
        Self {
            netlist,
            kind,
            parts: vec![],
            ties: vec![],
            free: signals(netlist),
            settled: vec![],
            loads_binary: false,
            assumptions: vec![],
            warnings: vec![],
        }
    }

    /// `--map ROLE=PORT`. An empty `port` leaves the role out.
    pub fn map(&mut self, role: &str, port: &str) -> Result<()> {
        let roles = self.kind.roles().iter().copied().chain([Role::Clock]);
        self.loads_binary |= role == "load_bin";
        let (name, is_low) = match role {
            "rst_n" => ("rst", true),
            "load_bin" => ("load_value", false),
            _ => (role, false),
        };
        let Some(role) = roles.clone().find(|it| it.name() == name) else {
            let (role, roles) =
                (quoted(role), roles.map(Role::name).collect::<Vec<_>>().join(", "));
            return Err(Error::invalid(format!("--map has no role {role}: use one of {roles}")));
        };
        if self.settled.contains(&role) {
            return Err(Error::invalid(format!("--map gives {name} twice")));
        }
        self.settled.push(role);
        if port.is_empty() {
            return Ok(());
        }
        let (port, inverted) = port.strip_prefix(['!', '~']).map_or((port, false), |it| (it, true));
        let signal = named(self.netlist, self.kind.direction(role), port)?;
        if role == Role::Clock {
            return match self.netlist.clocks().any(|clock| clock.nets == signal.nets) {
                true => Ok(()),
                false => Err(Error::invalid(format!("{} clocks no flip-flop", quoted(port)))),
            };
        }
        self.take(&signal)?;
        self.parts.push(Part { role, signal, inverted: inverted != is_low });
        Ok(())
    }

    /// `--tie PORT=VALUE`.
    pub fn tie(&mut self, port: &str, value: &str) -> Result<()> {
        let signal = named(self.netlist, Direction::Input, port)?;
        let value = Word::parse(signal.nets.len(), value)?;
        self.take(&signal)?;
        self.ties.push((signal, value));
        Ok(())
    }

    /// Finds the other roles, and returns the width of the Gray word.
    pub fn complete(&mut self, width: Option<usize>) -> Result<usize> {
        let given = self.parts.iter().find(|part| part.role.is_word());
        let width =
            width.or(given.map(|part| part.signal.nets.len())).unwrap_or(self.likely_width());
        self.find_requests()?;
        for fit in [Fit::Whole, Fit::Word] {
            for &role in self.kind.roles() {
                self.find(role, width, |it| role.fits(&it.name, it.nets.len(), fit))?;
            }
        }
        let netlist = self.netlist;
        let is_counter = self.kind == Kind::Counter;
        if is_counter && self.free.len() <= MOST_PROBED {
            let was_open = self.part(Role::Reset).is_none();
            self.find(Role::Reset, width, |it| reset_level(netlist, it.nets[0]).map(|high| !high))?;
            if let Some(reset) = self.part(Role::Reset).filter(|_| was_open) {
                let name = quoted(&reset.signal.name);
                self.warnings.push(format!(
                    "{name} is taken as the reset by what it does, and not by its name"
                ));
            }
        }
        self.hold_clears();
        let needed = match is_counter {
            true => [Some(Role::Gray), self.part(Role::Load).map(|_| Role::LoadValue)],
            false => [Some(Role::Bin), Some(Role::Gray)],
        };
        for role in needed.into_iter().flatten() {
            self.find(role, width, |_| Some(false))?;
        }
        let mut missing: Vec<String> =
            needed.into_iter().flatten().filter_map(|role| self.missing(role, width)).collect();
        if missing.is_empty() {
            self.check_widths(width)?;
        }
        missing.extend(self.free_inputs());
        match missing.is_empty() {
            true => Ok(width),
            false => Err(Error::invalid(missing.join("\n  "))),
        }
    }

    /// Holds idle each input that clears the circuit beside its reset.
    fn hold_clears(&mut self) {
        let is_low = |it: &Signal| {
            let is_clear = (it.direction, it.nets.len()) == (Direction::Input, 1)
                && Role::Reset.remoteness(&it.name) > 0;
            Role::Reset.fits(&it.name, 1, Fit::Word).filter(|_| is_clear)
        };
        if self.part(Role::Reset).is_some() {
            for signal in self.free.extract_if(.., |it| is_low(it).is_some()) {
                let idle = Word::from_bool(is_low(&signal) == Some(true));
                self.assumptions.push(held_by_name(&signal, &idle));
                self.ties.push((signal, idle));
            }
        }
    }

    /// Finds an input that counts up and one that counts down, if there are both.
    fn find_requests(&mut self) -> Result<()> {
        let pair = [Role::Increment, Role::Decrement];
        // A name such as `up_down` is of one input that does both.
        let fits = |role: Role, it: &Signal| {
            let fits = |role: Role| role.fits(&it.name, it.nets.len(), Fit::Word);
            fits(role).filter(|_| pair.iter().any(|&other| fits(other).is_none()))
        };
        let is_there = |role: &Role| {
            let is_bit = |it: &&Signal| (it.direction, it.nets.len()) == (Direction::Input, 1);
            self.part(*role).is_some()
                || self.free.iter().filter(is_bit).any(|it| fits(*role, it).is_some())
        };
        if self.kind == Kind::Counter && self.part(Role::Up).is_none() && pair.iter().all(is_there)
        {
            pair.into_iter().try_for_each(|role| self.find(role, 1, |it| fits(role, it)))?;
        }
        self.settled.extend(pair);
        match (pair.map(|role| self.part(role).is_some()), self.part(Role::Up)) {
            ([false, false], _) => {}
            ([true, true], None) => self.settled.push(Role::Up),
            _ => return Err(Error::invalid("inc and dec go together, in the place of up")),
        }
        Ok(())
    }

    pub(super) fn part(&self, role: Role) -> Option<&Part> {
        self.parts.iter().find(|part| part.role == role)
    }

    /// That of the output with the usual name, else of the widest output.
    fn likely_width(&self) -> usize {
        let role = if self.kind == Kind::Gray2bin { Role::Bin } else { Role::Gray };
        let outputs = self.free.iter().filter(|it| it.direction == Direction::Output);
        let is_usual = |it: &Signal| {
            [Fit::Whole, Fit::Word].map(|fit| {
                role.fits(&it.name, it.nets.len(), fit).is_some()
                    && (fit == Fit::Whole || it.nets.len() > 1)
            })
        };
        outputs.map(|it| (is_usual(it), it.nets.len())).max().map_or(1, |(_, width)| width)
    }

    /// Gives an open role to the one free signal that `fits`, which also says if it is inverted.
    fn find(
        &mut self,
        role: Role,
        width: usize,
        fits: impl Fn(&Signal) -> Option<bool>,
    ) -> Result<()> {
        let lacks_load = role == Role::LoadValue && self.part(Role::Load).is_none();
        if self.settled.contains(&role) || self.part(role).is_some() || lacks_load {
            return Ok(());
        }
        let shape = (self.kind.direction(role), if role.is_word() { width } else { 1 });
        let shaped =
            self.free.iter().enumerate().filter(|(_, it)| (it.direction, it.nets.len()) == shape);
        let mut fitting: Vec<_> =
            shaped.filter_map(|(place, it)| Some((place, fits(it)?))).collect();
        let remoteness = |it: &(usize, bool)| role.remoteness(&self.free[it.0].name);
        let least = fitting.iter().map(remoteness).min();
        fitting.retain(|it| Some(remoteness(it)) == least);
        match fitting[..] {
            [] => {}
            [(place, inverted)] => {
                let signal = self.free.remove(place);
                self.parts.push(Part { role, signal, inverted });
            }
            ref several => {
                let names: Vec<&str> = several.iter().map(|it| &*self.free[it.0].name).collect();
                let advice = match role.is_word() {
                    true => {
                        format!("list its bits from the highest, as in --map {}=A,B,C", role.name())
                    }
                    false => "hold the others with --tie PORT=VALUE".to_owned(),
                };
                let (role, names) = (role.name(), listed(&names, ", "));
                return Err(Error::invalid(format!(
                    "{role} could be any of {names}: choose with --map {role}=PORT, or {advice}"
                )));
            }
        }
        Ok(())
    }

    /// Marks a signal that the user has named as spoken for.
    fn take(&mut self, signal: &Signal) -> Result<()> {
        let mut nets = self.driven_inputs();
        nets.extend(self.netlist.clock_nets());
        if signal.direction == Direction::Input && !signal.nets.iter().all(|&net| nets.insert(net))
        {
            return Err(Error::invalid(format!("{} already has a role", quoted(&signal.name))));
        }
        let taken: FxHashSet<&Net> = signal.nets.iter().collect();
        let is_taken = |it: &Signal| match it.direction {
            Direction::Input => it.nets.iter().any(|net| taken.contains(net)),
            Direction::Output => {
                it.name == signal.name || signal.name.split(',').any(|n| n == it.name)
            }
        };
        self.free.retain(|it| it.direction != signal.direction || !is_taken(it));
        Ok(())
    }

    fn driven_inputs(&self) -> FxHashSet<Net> {
        let signals =
            self.parts.iter().map(|it| &it.signal).chain(self.ties.iter().map(|it| &it.0));
        let inputs = signals.filter(|signal| signal.direction == Direction::Input);
        inputs.flat_map(|signal| signal.nets.iter().copied()).collect()
    }

    fn missing(&self, role: Role, width: usize) -> Option<String> {
        if self.part(role).is_some() {
            return None;
        }
        let (kind, ports): (_, Vec<&str>) = match self.kind.direction(role) {
            Direction::Input => ("input", self.netlist.inputs().map(|it| &*it.name).collect()),
            Direction::Output => ("output", self.netlist.outputs().map(|it| &*it.name).collect()),
        };
        let ports = if ports.is_empty() { "none".to_owned() } else { listed(&ports, ", ") };
        let role = role.name();
        Some(format!(
            "no {width}-bit {kind} is there to be {role} (the {kind}s: {ports}): name it with \
             --map {role}=PORT"
        ))
    }

    fn check_widths(&self, width: usize) -> Result<()> {
        for Part { role, signal, .. } in &self.parts {
            let (wanted, found) = (if role.is_word() { width } else { 1 }, signal.nets.len());
            if wanted != found {
                let (role, name) = (role.name(), quoted(&signal.name));
                return Err(Error::invalid(format!(
                    "{role} has width {wanted}, but {name} has {found}"
                )));
            }
        }
        match (self.part(Role::Load), self.part(Role::LoadValue)) {
            (None, Some(_)) => Err(Error::invalid("load_value needs load: add --map load=PORT")),
            _ => Ok(()),
        }
    }

    /// An input with no role is a question for the user, unless nothing that is judged reads it.
    fn free_inputs(&self) -> Option<String> {
        let netlist = self.netlist;
        let judged = self.parts.iter().filter(|it| it.signal.direction == Direction::Output);
        let properties = netlist.properties().iter().map(|it| it.holds);
        let mut is_open =
            netlist.cone(judged.flat_map(|it| it.signal.nets.clone()).chain(properties));
        self.driven_inputs().iter().for_each(|net| is_open[net.index()] = false);
        let open = netlist.inputs().filter(|port| port.nets.iter().any(|net| is_open[net.index()]));
        question_on_inputs(&open.map(|port| &*port.name).collect::<Vec<_>>())
    }
}
