//! A circuit's ports as single pins, in the groups that their names make.

use rustc_hash::FxHashMap;

use crate::netlist::{Direction, Net, Netlist};
use crate::spec::roles::{Fit, Role, numbered};
use crate::vectors::loose;

#[derive(Clone)]
pub(super) struct Pin {
    pub name: String,
    pub net: Net,
    /// The place of its port, and its bit there.
    pub port: usize,
    pub bit: usize,
    /// Whether it is a bit of a bus, or of a family that is numbered from 0. Where numbers start
    /// at 1, books differ on which end is the most significant.
    pub has_weight: bool,
}

/// A bus, a family such as `b0 b1 b2`, or a pin by itself.
#[derive(Clone)]
pub(super) struct Group {
    pub name: String,
    pub direction: Direction,
    /// From the most significant.
    pub pins: Vec<Pin>,
    pub is_bus: bool,
    /// Whether it has no label, so that its name is the reader's and says nothing.
    pub is_unlabelled: bool,
}

impl Group {
    pub fn width(&self) -> usize {
        self.pins.len()
    }

    /// Whether its pins are the bits of one number.
    pub fn is_word(&self) -> bool {
        self.width() > 1 && self.pins[0].has_weight
    }

    /// Whether its name suits `role`, and if so whether it says that it is inverted.
    pub fn fits(&self, role: Role, fit: Fit) -> Option<bool> {
        role.fits(&self.name, self.width(), fit).filter(|_| role.is_word() || self.width() == 1)
    }

    /// The same, for a name that suits it in any way.
    pub fn sense(&self, role: Role) -> Option<bool> {
        self.fits(role, Fit::Whole).or_else(|| self.fits(role, Fit::Word))
    }

    pub fn suits_any(&self, roles: &[Role]) -> bool {
        roles.iter().any(|&role| self.sense(role).is_some())
    }

    pub fn is_input(&self) -> bool {
        self.direction == Direction::Input
    }
}

/// The same for `B3`, `b_3` and `b[3]`.
pub(super) fn folded(name: &str) -> String {
    loose(name).replace(['[', ']', '(', ')', '<', '>', '.'], "")
}

pub(super) fn pin_count<'a>(groups: impl IntoIterator<Item = &'a Group>) -> usize {
    groups.into_iter().map(Group::width).sum()
}

/// The same as [`groups`], for a drawing. Its pins with no label are named as `in0` and `out0` are.
pub(super) fn drawn_groups(netlist: &Netlist) -> Vec<Group> {
    let mut groups = groups(netlist);
    for group in &mut groups {
        let name = &netlist.ports()[group.pins[0].port].name;
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        group.is_unlabelled = stem != name && stem == if group.is_input() { "in" } else { "out" };
        group.pins.iter_mut().for_each(|it| it.has_weight &= group.is_bus || !group.is_unlabelled);
    }
    groups
}

/// Every port but the clocks, in the order in which each group first comes.
pub(super) fn groups(netlist: &Netlist) -> Vec<Group> {
    let ports = || netlist.ports().iter().enumerate().filter(|it| !netlist.is_clock(it.1));
    let family_of = |place: usize| {
        let port = &netlist.ports()[place];
        numbered(port).map(|(stem, number)| ((stem, port.direction == Direction::Input), number))
    };
    let mut families = FxHashMap::<_, Vec<(u32, usize)>>::default();
    for (place, _) in ports() {
        if let Some((family, number)) = family_of(place) {
            families.entry(family).or_default().push((number, place));
        }
    }
    families.retain(|_, members| {
        let rises = members[0].0 < members[members.len() - 1].0;
        members.sort_unstable();
        let is_whole = members.len() > 1 && members.windows(2).all(|it| it[1].0 - it[0].0 == 1);
        if members[0].0 == 0 || !rises {
            members.reverse();
        }
        is_whole
    });
    let pin = |port: usize, bit: usize, has_weight| {
        let it = &netlist.ports()[port];
        let name = if it.width() > 1 { it.bit_name(bit) } else { it.name.clone() };
        Pin { name, net: it.nets[bit], port, bit, has_weight }
    };
    let mut groups = Vec::new();
    for (place, port) in ports() {
        let family = family_of(place).and_then(|(it, _)| Some((it.0, families.get_mut(&it)?)));
        let (name, pins): (_, Vec<Pin>) = match family {
            Some((stem, members)) => {
                let has_weight = members.iter().any(|it| it.0 == 0);
                (stem, members.drain(..).map(|it| pin(it.1, 0, has_weight)).collect())
            }
            None => {
                let bits = (0..port.width()).rev();
                (&*port.name, bits.map(|bit| pin(place, bit, port.width() > 1)).collect())
            }
        };
        let (name, direction, is_bus) = (name.to_owned(), port.direction, port.width() > 1);
        groups.extend((!pins.is_empty()).then_some(Group {
            name,
            direction,
            pins,
            is_bus,
            is_unlabelled: false,
        }));
    }
    groups
}
