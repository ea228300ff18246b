//! A pairing in words, and why there is none.

use super::{Link, Pairing, Slot};
use crate::grade::mark::{Grade, Mark};
use crate::grade::pins::{Group, Pin, folded, pin_count};
use crate::netlist::Direction;
use crate::text::{counted, listed, quoted};

impl Pairing<'_> {
    /// `left` is what remains for `slots` of the pins that were `offered`, without the spare ones.
    pub(super) fn misfit(
        &self,
        direction: Direction,
        slots: &[Slot],
        left: &[Group],
        offered: usize,
    ) -> Mark {
        let side = if direction == Direction::Input { "input" } else { "output" };
        let (asked, has) = (self.names(slots), pin_count(left));
        let names = listed(&left.iter().flat_map(shown).collect::<Vec<_>>(), ", ");
        let word = slots.first().map(|it| &self.wanted[it.0].0);
        let word = word.filter(|it| it.is_word() && it.width() == slots.len());
        match (word, left) {
            (Some(word), [own]) if own.is_word() && offered == has => Grade::Wrong.saying(format!(
                "Its {side} {} has {has} bits, but {} should have {}.",
                quoted(&own.name),
                quoted(&word.name),
                word.width()
            )),
            _ if direction == Direction::Output && has == 0 => {
                Grade::Wrong.saying(format!("It has no output for {asked}."))
            }
            _ if direction == Direction::Output && has < slots.len() => Grade::Wrong.saying(format!(
                "It has {} ({names}) for {asked}, and needs {}.",
                counted(has, "output pin"),
                slots.len()
            )),
            _ if slots.is_empty() => Grade::Undecided.saying(format!(
                "Its outputs depend on {names}, for which the task has no input: label or remove \
                 what is not asked for."
            )),
            _ => Grade::Undecided.saying(format!(
                "It has {} for the {} of {asked}, so they cannot be matched by position: label them.",
                counted(offered, &format!("{side} pin")),
                slots.len()
            )),
        }
    }

    /// For a message. A bus that is there whole goes by its own name.
    fn names(&self, slots: &[Slot]) -> String {
        let part = |run: &[Slot]| match &self.wanted[run[0].0].0 {
            group if group.width() == run.len() => shown(group),
            _ => run.iter().map(|&it| self.wanted_pin(it).name.clone()).collect(),
        };
        listed(&slots.chunk_by(|a, b| a.0 == b.0).flat_map(part).collect::<Vec<_>>(), ", ")
    }

    pub fn method(&self) -> &'static str {
        let has = |by_name| self.slots().filter_map(|it| it.2).any(|it| it.is_by_name == by_name);
        match (has(true), has(false)) {
            (true, true) => "name and position",
            (false, true) => "position",
            _ => "name",
        }
    }

    /// What a student cannot take for granted, as clauses to end a sentence with.
    pub fn legend(&self) -> String {
        let mut parts = Vec::new();
        for run in self.runs() {
            let links = || run.iter().filter_map(|&(place, at)| self.wanted[place].1[at].as_ref());
            let is_plain = |(&slot, link): (&Slot, &Link)| {
                !link.is_inverted && folded(&link.pin.name) == folded(&self.wanted_pin(slot).name)
            };
            if run.iter().zip(links()).all(is_plain) {
                continue;
            }
            let own: Vec<Pin> = links().map(|it| it.pin.clone()).collect();
            let port = &self.given.ports()[own[0].port];
            let is_bus = own
                .iter()
                .map(|it| (it.port, it.bit))
                .eq((0..port.width()).rev().map(|it| (own[0].port, it)));
            let own = match is_bus {
                true => quoted(&port.name),
                false => listed(&own.iter().map(|it| &it.name).collect::<Vec<_>>(), " "),
            };
            let inverse = if links().any(|it| it.is_inverted) { "the inverse of " } else { "" };
            parts.push(format!("{own} as {inverse}{}", self.names(&run).replace("`, `", "` `")));
        }
        parts.extend(
            self.held.iter().map(|(pin, it)| format!("{} as {}", quoted(&pin.name), u8::from(*it))),
        );
        let mut legend = String::new();
        legend.extend((!parts.is_empty()).then(|| format!(", taking {}", parts.join(", "))));
        let missing = self.open_slots(Direction::Input);
        legend.extend(
            (!missing.is_empty())
                .then(|| format!("; it has no input for {}", self.names(&missing))),
        );
        legend
    }
}

fn shown(group: &Group) -> Vec<String> {
    match group.is_bus {
        true => vec![group.name.clone()],
        false => group.pins.iter().map(|it| it.name.clone()).collect(),
    }
}
