//! Which pin of a submission stands for each pin that the key asks for.
//!
//! Names come first, then the usual names of a role, then what resets the circuit, then first
//! letters, and last the order of the ports. None of that looks at whether the circuit would then be right.

mod account;
mod position;
mod reversal;
mod rewire;

use super::mark::Mark;
use super::pins::{Group, Pin, folded, groups, numbered};
use crate::netlist::{Direction, Netlist};
use crate::spec::reset_level;
use crate::spec::roles::{Fit, Role};

const CONTROLS: [Role; 4] = [Role::Reset, Role::Enable, Role::Up, Role::Load];
const WORDS: [Role; 3] = [Role::Bin, Role::Gray, Role::LoadValue];
/// Finding a reset by what it does costs two passes over the circuit for each input.
const MOST_PROBED: usize = 16;

/// What to pair.
#[derive(Clone)]
pub(super) struct Ports {
    /// A circuit with the ports that are asked for.
    pub wanted: Netlist,
    /// The submission's pins.
    pub offered: Vec<Group>,
    /// More of them, which keep their names for the key to judge.
    pub kept: Vec<Group>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// By name, and what is left by position.
    Usual,
    /// By name, and what is left in alphabetical order.
    Alphabet,
    Position,
}

/// How firmly a submission has said which of some pins comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Order {
    /// They are the bits of a number, and nothing tells its ends apart.
    Open,
    /// They stand for separate signals, and only their places tell which.
    Placed,
    Stated,
}

#[derive(Clone)]
struct Link {
    pin: Pin,
    is_by_name: bool,
    is_inverted: bool,
    order: Order,
}

#[derive(Clone)]
pub(super) struct Pairing<'a> {
    ports: &'a Ports,
    given: &'a Netlist,
    rule: Rule,
    /// Each group that is asked for, and a link for each of its pins.
    wanted: Vec<(Group, Vec<Option<Link>>)>,
    /// What is left of the submission's groups.
    pool: Vec<Group>,
    /// Inputs that the key lacks, each at the level that lets the circuit run.
    held: Vec<(Pin, bool)>,
}

/// A pin that is asked for: the place of its group, and its place there.
type Slot = (usize, usize);

/// The one item, unless there are none or several.
fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

impl<'a> Pairing<'a> {
    /// The mark is for ports that cannot be paired.
    pub fn new(ports: &'a Ports, given: &'a Netlist, rule: Rule) -> Result<Self, Box<Mark>> {
        let open = |it: Group| (it.clone(), vec![None; it.width()]);
        let wanted = groups(&ports.wanted).into_iter().map(open).collect();
        let mut pairing =
            Self { ports, given, rule, wanted, pool: ports.offered.clone(), held: vec![] };
        if rule != Rule::Position {
            pairing.by_name(str::to_owned);
            pairing.by_name(folded);
            pairing.by_usual_name();
            pairing.by_resetting();
            pairing.by_initial();
        }
        if rule == Rule::Alphabet {
            pairing.pool.sort_by_key(|it| folded(&it.name));
        }
        pairing.by_position(Direction::Output)?;
        pairing.by_position(Direction::Input)?;
        Ok(pairing)
    }

    /// The groups of which no pin has a link yet.
    fn open_groups(&self) -> impl Iterator<Item = (usize, &Group)> {
        let open = self.wanted.iter().enumerate().filter(|it| it.1.1.iter().all(Option::is_none));
        open.map(|(place, it)| (place, &it.0))
    }

    fn slots(&self) -> impl Iterator<Item = (Slot, &Group, Option<&Link>)> {
        self.wanted.iter().enumerate().flat_map(|(place, (group, links))| {
            links.iter().enumerate().map(move |(at, link)| ((place, at), group, link.as_ref()))
        })
    }

    fn open_slots(&self, direction: Direction) -> Vec<Slot> {
        let open = self.slots().filter(|it| it.1.direction == direction && it.2.is_none());
        open.map(|it| it.0).collect()
    }

    fn wanted_pin(&self, (place, at): Slot) -> &Pin {
        &self.wanted[place].0.pins[at]
    }

    fn link(&mut self, slot: Slot, pin: Pin, is_by_name: bool, is_inverted: bool) {
        let wanted = self.wanted_pin(slot);
        let order = match (wanted.has_weight, pin.has_weight) {
            _ if is_by_name && folded(&pin.name) == folded(&wanted.name) => Order::Stated,
            (true, true) => Order::Stated,
            (true, false)
                if pin.is_unlabelled
                    || pin.name.chars().count() == 1
                    || numbered(&pin.name).is_some() =>
            {
                Order::Open
            }
            _ => Order::Placed,
        };
        self.wanted[slot.0].1[slot.1] = Some(Link { pin, is_by_name, is_inverted, order });
    }

    /// Links the wanted group at `place` to the one at `found` in the pool.
    fn link_groups(&mut self, place: usize, found: usize, is_by_name: bool, is_inverted: bool) {
        for (at, pin) in self.pool.remove(found).pins.into_iter().enumerate() {
            self.link((place, at), pin, is_by_name, is_inverted);
        }
    }

    /// The groups in the pool that have the direction and the width of `group`.
    fn shaped_as<'s>(&'s self, group: &'s Group) -> impl Iterator<Item = (usize, &'s Group)> {
        let fits = |it: &Group| (it.direction, it.width()) == (group.direction, group.width());
        self.pool.iter().enumerate().filter(move |it| fits(it.1))
    }

    fn by_name(&mut self, fold: fn(&str) -> String) {
        for place in self.open_groups().map(|it| it.0).collect::<Vec<_>>() {
            let (group, name) = (&self.wanted[place].0, fold(&self.wanted[place].0.name));
            let is_namesake = |it: &Group| {
                it.is_word() && group.is_word() && !it.is_unlabelled() && fold(&it.name) == name
            };
            if let Some((found, _)) = only(self.shaped_as(group).filter(|it| is_namesake(it.1))) {
                self.link_groups(place, found, true, false);
            }
        }
        for mut group in std::mem::take(&mut self.pool) {
            let open = self.open_slots(group.direction).into_iter();
            let open: Vec<_> = open.map(|it| (it, fold(&self.wanted_pin(it).name))).collect();
            let namesake = |pin: &Pin| {
                let name = fold(&pin.name);
                only(open.iter().filter(|it| it.1 == name && !group.is_unlabelled())).map(|it| it.0)
            };
            let slots: Vec<Option<Slot>> = group.pins.iter().map(namesake).collect();
            // In `b1 b2 b3 b4`, the first three are not those of `b0 b1 b2 b3`.
            let is_shifted =
                slots.iter().flatten().any(|it| self.wanted[it.0].0.width() == group.width());
            if !slots.contains(&None) || !group.is_bus && !is_shifted {
                for (pin, slot) in std::mem::take(&mut group.pins).into_iter().zip(slots) {
                    match slot {
                        Some(slot) => self.link(slot, pin, true, false),
                        None => group.pins.push(pin),
                    }
                }
            }
            self.pool.extend(Some(group).filter(|it| it.width() > 0));
        }
    }

    fn by_usual_name(&mut self) {
        let roles = |fit| CONTROLS.into_iter().chain(WORDS).map(move |role| (fit, role));
        for (fit, role) in [Fit::Whole, Fit::Word].into_iter().flat_map(roles) {
            let asked = self.open_groups().filter_map(|it| Some((it, it.1.fits(role, fit)?)));
            let Some(((place, group), is_low)) = only(asked) else { continue };

            let offers = self.shaped_as(group).filter_map(|it| Some((it.0, it.1.sense(role)?)));
            if let Some((found, is_inverted)) = only(offers) {
                self.link_groups(place, found, true, is_inverted != is_low);
            }
        }
    }

    /// `Sum` for `S`, `Carry` for `Cout`, `A>B` for `GT`.
    fn by_initial(&mut self) {
        let initial = |group: &Group| {
            let name = group.name.to_lowercase();
            let signs = [('>', 'g'), ('<', 'l'), ('=', 'e'), ('σ', 's')];
            let by_sign = signs.into_iter().find(|it| name.contains(it.0)).map(|it| it.1);
            by_sign
                .or(name.chars().next())
                .filter(|_| group.width() == 1 && numbered(&name).is_none())
        };
        let kin = |group: &Group| initial(group).map(|it| (it, group.direction));
        for place in self.open_groups().map(|it| it.0).collect::<Vec<_>>() {
            let own = kin(&self.wanted[place].0);
            let is_alone =
                own.is_some() && only(self.open_groups().filter(|it| kin(it.1) == own)).is_some();
            if let Some(found) =
                only((0..self.pool.len()).filter(|&at| is_alone && kin(&self.pool[at]) == own))
            {
                self.link_groups(place, found, true, false);
            }
        }
    }

    fn by_resetting(&mut self) {
        let is_reset = |it: &Group| it.is_input() && it.suits_any(&[Role::Reset]);
        let Some((place, _)) = only(self.open_groups().filter(|it| is_reset(it.1))) else { return };
        let Some((found, at)) = resetting_pin(self.given, &self.pool) else { return };
        let pin = self.pool[found].pins.remove(at);
        self.pool.retain(|it| it.width() > 0);
        self.link((place, 0), pin, false, false);
    }

    pub fn is_by_name(&self) -> bool {
        self.slots().filter_map(|it| it.2).all(|it| it.is_by_name)
    }

    pub fn holds_inputs(&self) -> bool {
        !self.held.is_empty()
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        let pin = |it: (_, _, Option<&Link>)| it.2.map(|it| (it.pin.port, it.pin.bit));
        self.slots().map(pin).eq(other.slots().map(pin))
    }

    /// The linked pins of each word, of each control that is known for one, and on each side the rest.
    fn runs(&self) -> Vec<Vec<Slot>> {
        let (mut runs, mut others) =
            (vec![Vec::new(); self.wanted.len()], [Vec::new(), Vec::new()]);
        for (slot, group, link) in self.slots().filter_map(|it| Some((it.0, it.1, it.2?))) {
            let is_known = || link.is_by_name || reset_level(self.given, link.pin.net).is_some();
            let is_apart = group.is_word() || group.suits_any(&CONTROLS) && is_known();
            if is_apart { &mut runs[slot.0] } else { &mut others[usize::from(!group.is_input())] }
                .push(slot);
        }
        runs.extend(others);
        runs.retain(|it| !it.is_empty());
        runs.sort_by_key(|it| !self.wanted[it[0].0].0.is_input());
        runs
    }
}

/// The place of the one input among `groups` that resets `netlist`: of its group, and in that.
pub(super) fn resetting_pin(netlist: &Netlist, groups: &[Group]) -> Option<(usize, usize)> {
    let inputs = groups.iter().enumerate().filter(|it| it.1.is_input() && !it.1.is_bus);
    let places = inputs.flat_map(|(place, it)| (0..it.width()).map(move |at| (place, at)));
    let resets =
        |&(place, at): &(usize, usize)| reset_level(netlist, groups[place].pins[at].net).is_some();
    only(places.take(MOST_PROBED).filter(resets))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuits::{Circuit, Encoder};
    use crate::import::Reader;
    use crate::import::drawing::UNLABELLED;
    use crate::netlist::Builder;

    #[test]
    fn the_names_that_a_drawings_pins_are_given_state_no_order() {
        let text =
            "INPUT(in1)\nINPUT(in0)\nOUTPUT(out1)\nOUTPUT(out0)\nout1 = BUF(in1)\nout0 = NOT(in0)";
        let given = Reader::new().parse("given.bench", text).unwrap().netlist;
        let encoder = Circuit::from(Encoder::new(2)).build().unwrap();
        let mut b = Builder::from_netlist(&given);
        given.ports().iter().for_each(|port| b.describe(&port.name, UNLABELLED));
        let drawn = b.finish().unwrap();
        for (wanted, offered, method, order) in [
            (&encoder, groups(&given), "position", Order::Stated),
            (&encoder, groups(&drawn), "position", Order::Open),
            (&given, groups(&given), "name", Order::Stated),
            (&drawn, groups(&drawn), "position", Order::Placed),
        ] {
            let ports = Ports { wanted: wanted.clone(), offered, kept: Vec::new() };
            let pairing = Pairing::new(&ports, &given, Rule::Usual).unwrap();
            assert_eq!(pairing.method(), method);
            assert_eq!(Vec::from_iter(pairing.reversals().iter().map(|it| it.order)), [order; 3]);
        }
    }
}
