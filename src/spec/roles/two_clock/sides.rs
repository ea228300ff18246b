//! What both two-clock roles find in the same way: clocks, resets, requests and spare inputs.

use super::cast::{Candidate, Cast, Part, Rank};
use super::name::{self, Name, Words};
use crate::error::{Error, Result};
use crate::netlist::{Control, Direction, Net};
use crate::spec::reset::{LONGEST_RESET, Restored};
use crate::spec::roles::behaviour::contrary_reset;
use crate::spec::roles::report::{held_by_name, question_on_inputs};
use crate::spec::roles::signals::Signal;
use crate::text::{listed, quoted};
use crate::word::Word;

/// Something that may tell a clock's side.
type Sign<'a> = &'a dyn Fn(&Signal) -> Option<usize>;

impl Cast<'_> {
    /// Finds the clocks, and then each port's side. `sender` is the clock that the structure
    /// points to. A block that is `passive` may leave the sender's clock to its users.
    pub fn find_sides(
        &mut self,
        sides: [&str; 2],
        sender: Option<Net>,
        is_passive: bool,
    ) -> Result<()> {
        let netlist = self.netlist;
        let clocks: Vec<Signal> = netlist.clocks().map(Signal::of).collect();
        let roles = sides.map(|side| format!("{side}_clk"));
        if clocks.len() != 2 && !(is_passive && clocks.len() == 1) {
            let names: Vec<&str> = clocks.iter().map(|it| &*it.name).collect();
            let names = if names.is_empty() { "none".to_owned() } else { listed(&names, " and ") };
            return Err(Error::invalid(format!(
                "the clocks must be two, {} and {}, but the circuit's are {names}",
                roles[0], roles[1]
            )));
        }
        let mapped = roles.each_ref().map(|role| self.part(role).map(|it| it.signal.clone()));
        if let Some(idle) =
            mapped.iter().flatten().find(|it| clocks.iter().all(|clock| clock.nets != it.nets))
        {
            return Err(Error::invalid(format!("{} clocks no flip-flop", quoted(&idle.name))));
        }
        let signs: [Sign; 6] = [
            &|_| (clocks.len() == 1).then_some(1),
            &|clock| {
                mapped.iter().position(|it| it.as_ref().is_some_and(|it| it.nets == clock.nets))
            },
            &|clock| roles.iter().position(|role| *role == clock.name),
            &|clock| Name::new(&clock.name).sure_side(),
            &|clock| sender.map(|it| usize::from(clock.nets != [it])),
            &|clock| Name::new(&clock.name).likely_side(),
        ];
        let first_side =
            signs.iter().find_map(|sign| match (sign(&clocks[0]), clocks.get(1).and_then(sign)) {
                (first, second) if first == second => None,
                (first, second) => first.or(second.map(|it| 1 - it)),
            });
        let Some(first_side) = first_side else {
            return Err(Error::invalid(format!(
                "nothing tells which of {} and {} is {}: give --map {2}=PORT",
                quoted(&clocks[0].name),
                quoted(&clocks[1].name),
                roles[0]
            )));
        };
        let by_side = [clocks.get(first_side), clocks.get(1 - first_side)];
        self.parts.retain(|part| !roles.contains(&part.role));
        for (role, signal) in roles.into_iter().zip(by_side) {
            let part = |it: &Signal| Part {
                role,
                signal: it.clone(),
                is_inverted: false,
                is_certain: true,
            };
            self.parts.extend(signal.map(part));
        }

        let (sampled, names) = (self.sampled(), by_side.map(|it| it.map(|it| Name::new(&it.name))));
        for place in 0..self.free.len() {
            let clocks = self.clocks_of(&self.free[place].signal, &sampled);
            let candidate = &mut self.free[place];
            candidate.name = candidate.name.clone().beside(&names);
            let by_clock = by_side.iter().position(|it| it.is_some_and(|it| it.nets == clocks));
            candidate.side =
                candidate.name.sure_side().or(by_clock).or(candidate.name.likely_side());
        }
        Ok(())
    }

    /// Gives each side its resets. Unless each has some of its own, they all reset both sides.
    pub fn find_resets(&mut self, sides: [&str; 2]) {
        let roles = sides.map(|side| format!("{side}_rst"));
        let open = roles.each_ref().map(|role| !self.settled.contains(role));
        let mut is_shared = false;
        for words in [name::RESET, name::CLEAR] {
            let lacks = roles.each_ref().map(|role| self.is_open(role) && !is_shared);
            let is_wanted = |side: Option<usize>| match (words, side) {
                (name::RESET, Some(side)) => open[side],
                (name::RESET, None) => lacks != [false; 2],
                (_, Some(side)) => lacks[side],
                (_, None) => lacks != [false; 2],
            };
            let is_reset = |it: &Candidate| {
                it.is(Direction::Input, 1) && it.name.has(&[words]) && is_wanted(it.side)
            };
            while let Some(place) = self.free.iter().position(is_reset) {
                let Candidate { name, side, .. } = &self.free[place];
                is_shared |= side.is_none();
                self.give(place, &roles[side.unwrap_or(1)], name.is_negated());
            }
        }
        let is_mapped = |part: &Part| self.settled.contains(&part.role);
        let unmapped: Vec<usize> = (0..self.parts.len())
            .filter(|&it| roles.contains(&self.parts[it].role) && !is_mapped(&self.parts[it]))
            .collect();
        for place in unmapped {
            let reset = &mut self.parts[place];
            self.warnings.extend(contrary_reset(
                self.netlist,
                &reset.signal,
                &mut reset.is_inverted,
            ));
        }
        let played = roles.each_ref().map(|role| self.part(role).map(|it| &it.signal.nets));
        if is_shared || played[0].is_none() || played[1].is_none() || played[0] == played[1] {
            let resets = self.parts.iter_mut().filter(|part| part.role == roles[0]);
            resets.for_each(|part| part.role.clone_from(&roles[1]));
            self.parts.dedup_by(|a, b| a.role == b.role && a.signal.nets == b.signal.nets);
        }
    }

    /// Finds the outputs by which each side says that it is still in reset.
    pub fn find_busy_flags(&mut self, sides: [&str; 2]) {
        let netlist = self.netlist;
        let resets = self.parts.iter().filter(|part| part.role.ends_with("_rst"));
        let resets: Vec<Control> =
            resets.map(|it| Control { net: it.signal.nets[0], level: !it.is_inverted }).collect();
        let is_named = |it: &Candidate| it.is(Direction::Output, 1) && it.name.has(&[name::RESET]);
        if resets.is_empty() || !self.free.iter().any(is_named) {
            return;
        }
        let state = Restored::by(netlist, &resets, LONGEST_RESET).in_the_end;
        let in_reset = Restored::from_state(netlist, &resets, state, 1).at_once;
        for (side, prefix) in sides.into_iter().enumerate() {
            self.find(&format!("{prefix}_busy"), |it| {
                let level = in_reset[it.signal.nets[0].index()]
                    .filter(|_| is_named(it) && it.side == Some(side))?;
                Some((it.rank(side, 0, &[name::RESET, name::STALL]), !level))
            });
        }
    }

    /// Finds the input by which `side` asks for a move. Its name has one of `plain`, or of
    /// `inverse`, or says just the side.
    pub fn find_request(&mut self, role: &str, side: usize, plain: &[Words], inverse: &[Words]) {
        let all = [plain, inverse].concat();
        let is_possible = |it: &Candidate| {
            it.is(Direction::Input, 1)
                && it.side != Some(1 - side)
                && !it.name.is_sideband()
                && !it.name.has(&[name::CLOCK])
        };
        self.find(role, |it| {
            let is_bare = it.name.sure_side() == Some(side) && it.name.extras(&[]) == 0;
            let clarity = usize::from(is_bare || it.name.has(&all));
            let is_named = clarity > 0 || it.name.sure_side() == Some(side);
            let is_inverted = it.name.is_negated() != it.name.has(inverse);
            (is_possible(it) && is_named).then(|| (it.rank(side, clarity, &all), is_inverted))
        });
        let was_open = self.is_open(role);
        self.find(role, |it| {
            (is_possible(it) && it.side == Some(side))
                .then(|| (Rank::default(), it.name.is_negated()))
        });
        if let Some(part) = self.part(role).filter(|_| was_open) {
            let name = quoted(&part.signal.name);
            self.warnings
                .push(format!("{name} is taken as {role} by its clock, and not by its name"));
        }
    }

    /// Holds each input that is left and that matters at its idle value, or asks for one.
    pub fn hold_spare_inputs(&mut self) {
        let netlist = self.netlist;
        let judged = self.parts.iter().filter(|it| it.signal.direction == Direction::Output);
        let properties = netlist.properties().iter().map(|it| it.holds);
        let mut matters =
            netlist.cone(judged.flat_map(|it| it.signal.nets.clone()).chain(properties));
        let is_spare = |it: &mut Candidate| {
            it.signal.direction == Direction::Input
                && it.name.idle_level().is_some()
                && it.signal.nets.iter().any(|net| matters[net.index()])
        };
        for Candidate { signal, name, .. } in self.free.extract_if(.., is_spare) {
            let value =
                Word::from_bits(signal.nets.iter().map(|_| name.idle_level() == Some(true)));
            self.assumptions.push(held_by_name(&signal, &value));
            self.ties.push((signal, value));
        }
        let driven = self.parts.iter().map(|it| &it.signal).chain(self.ties.iter().map(|it| &it.0));
        let driven = driven.filter(|signal| signal.direction == Direction::Input);
        driven.flat_map(|it| &it.nets).for_each(|net| matters[net.index()] = false);
        let open = netlist.inputs().filter(|port| port.nets.iter().any(|net| matters[net.index()]));
        self.questions
            .extend(question_on_inputs(&open.map(|port| &*port.name).collect::<Vec<_>>()));
    }
}
