//! The pins that no name has placed.

use super::{Link, Order, Pairing, Rule, only};
use crate::grade::mark::Mark;
use crate::grade::pins::{Group, Pin, numbered, pin_count};
use crate::netlist::Direction;
use crate::spec::reset_level;
use crate::spec::roles::Role;

impl Pairing<'_> {
    pub(super) fn by_position(&mut self, direction: Direction) -> Result<(), Box<Mark>> {
        // Words go by their widths, so that a control may come before them or after.
        for place in self.open_groups().map(|it| it.0).collect::<Vec<_>>() {
            let group = &self.wanted[place].0;
            let alike = |it: &&Group| (it.direction, it.width()) == (direction, group.width());
            let found: Vec<usize> = self.shaped_as(group).map(|it| it.0).collect();
            let asked = self.open_groups().map(|it| it.1).filter(alike).count();
            if group.direction == direction && group.is_word() && asked > 0 && found.len() == asked
            {
                self.link_groups(place, found[0], false, false);
            }
        }
        let slots = self.open_slots(direction);
        let mut left: Vec<Group> =
            self.pool.extract_if(.., |it| it.direction == direction).collect();
        let offered = pin_count(&left);
        if offered > slots.len() {
            self.set_spares_aside(&mut left, slots.len());
        }
        match pin_count(&left) {
            count if count == slots.len() => {
                let are_separate = slots.iter().all(|it| !self.wanted[it.0].0.is_word());
                let pins = match self.rule {
                    Rule::Alphabet => left.into_iter().flat_map(|it| it.pins).collect(),
                    _ => in_their_places(left, are_separate),
                };
                slots
                    .into_iter()
                    .zip(pins)
                    .for_each(|(slot, pin)| self.link(slot, pin, false, false));
                (0..self.wanted.len()).for_each(|place| self.heed_labels(place));
                Ok(())
            }
            // The proof will tell whether it can do without them.
            _ if offered == 0 && direction == Direction::Input => Ok(()),
            _ => Err(self.misfit(direction, &slots, &left, offered).into()),
        }
    }

    /// Takes out of `left` the pins that cannot be among the `needed` ones.
    fn set_spares_aside(&mut self, left: &mut Vec<Group>, needed: usize) {
        if !left[0].is_input() {
            let word = only(left.iter().filter(|it| it.width() == needed && needed > 1)).cloned();
            if word.is_some() || needed == 0 {
                *left = Vec::from_iter(word);
            }
            return;
        }
        let outputs = self.slots().filter(|it| !it.1.is_input()).filter_map(|it| it.2);
        let kept = self.ports.kept.iter().filter(|it| !it.is_input()).flat_map(|it| &it.pins);
        let matters = self.given.cone(outputs.map(|it| &it.pin).chain(kept).map(|it| it.net));
        let is_read = |pin: &Pin| matters[pin.net.index()];
        left.retain(|group| {
            let pin = &group.pins[0];
            let idle = group
                .sense(Role::Reset)
                .map(|is_low| reset_level(self.given, pin.net).map_or(is_low, |acts| !acts));
            let level = idle.or(group.sense(Role::Enable).map(|is_low| !is_low));
            self.held.extend(level.filter(|_| is_read(pin)).map(|level| (pin.clone(), level)));
            level.is_none()
        });
        if pin_count(&*left) > needed {
            left.retain(|it| it.pins.iter().any(is_read));
        }
        if pin_count(&*left) > needed {
            left.iter_mut().filter(|it| !it.is_word()).for_each(|it| it.pins.retain(is_read));
        }
    }

    /// Some pins of the word at `place` may say which bits they are, though they make no family. Then
    /// it runs the way that they say.
    fn heed_labels(&mut self, place: usize) {
        let (group, links) = &mut self.wanted[place];
        let width = group.width();
        let is_open =
            links.iter().all(|it| it.as_ref().is_some_and(|it| it.order != Order::Stated));
        if !group.is_word() || !is_open {
            return;
        }
        let said = |pin: &Pin| match pin.name.to_lowercase() {
            _ if pin.is_unlabelled => None,
            name if name.contains("msb") => Some(width - 1),
            name if name.contains("lsb") => Some(0),
            name => numbered(&name).map(|it| it.1),
        };
        let bits: Vec<Option<usize>> = links.iter().flatten().map(|it| said(&it.pin)).collect();
        // Numbers that reach the width count from 1, and books differ on which end that is.
        if bits.iter().all(Option::is_none) || bits.contains(&Some(width)) {
            return;
        }
        let agree = |bit_at: &dyn Fn(usize) -> usize| {
            (0..width).all(|at| bits[at].is_none_or(|it| it == bit_at(at)))
        };
        let (falls, rises) = (agree(&|at| width - 1 - at), agree(&|at| at));
        let order = if falls != rises { Order::Stated } else { Order::Placed };
        links.iter_mut().flatten().for_each(|link| link.order = order);
        let holder = |bit: usize| only((0..width).filter(|&at| bits[at] == Some(bit)));
        let said = bits.iter().flatten().count();
        if rises && !falls {
            links.reverse();
        } else if !falls && said > 1 && (0..width).filter_map(holder).count() == said {
            // They run neither way, so each goes where it says, and the others fill the gaps.
            let mut others = (0..width).filter(|&at| bits[at].is_none());
            let link_for = |bit: usize| match holder(bit) {
                Some(at) => links[at].clone().map(|link| Link { order: Order::Stated, ..link }),
                None => links[others.next()?].clone(),
            };
            *links = (0..width).rev().map(link_for).collect();
        }
    }
}

/// The pins of `groups` as they stand in the circuit. If `keeps_words`, those of a number of several
/// bits run from the most significant instead.
fn in_their_places(groups: Vec<Group>, keeps_words: bool) -> Vec<Pin> {
    let mut placed = Vec::new();
    for group in groups {
        let first = group.pins.iter().map(|pin| pin.port).min();
        let first = first.filter(|_| keeps_words && group.is_word() && group.width() > 2);
        placed.extend(group.pins.into_iter().map(|pin| (first.unwrap_or(pin.port), pin)));
    }
    placed.sort_by_key(|it| it.0);
    placed.into_iter().map(|it| it.1).collect()
}
