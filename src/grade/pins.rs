//! A circuit's ports as single pins, in the groups that their names make.

use rustc_hash::FxHashMap;

use crate::import::drawing::UNLABELLED;
use crate::netlist::{Direction, Net, Netlist, Port};
use crate::spec::roles::{Fit, Role};
use crate::text::digit;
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
    /// Whether it has no label, so that its name is the reader's and says nothing.
    pub is_unlabelled: bool,
}

/// A bus, a family such as `b0 b1 b2`, or a pin by itself.
#[derive(Clone)]
pub(super) struct Group {
    pub name: String,
    pub direction: Direction,
    /// From the most significant.
    pub pins: Vec<Pin>,
    pub is_bus: bool,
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

    pub fn is_unlabelled(&self) -> bool {
        self.pins[0].is_unlabelled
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

/// A name with one number in it, such as `B3`, `b[3]`, `b3_in` or `B₃`: the rest of it, and the number.
pub(super) fn numbered(name: &str) -> Option<(String, usize)> {
    let (start, end) = (
        name.find(|c| digit(c).is_some())?,
        name.char_indices().rfind(|it| digit(it.1).is_some())?,
    );
    let (before, after) = (&name[..start], &name[end.0 + end.1.len_utf8()..]);
    let digits: Option<String> = name[start..name.len() - after.len()].chars().map(digit).collect();
    let stem = before.trim_end_matches(['[', '<', '(', '_', '.', ' ']).to_owned()
        + after.trim_start_matches([']', '>', ')']);
    Some((stem.trim_end_matches('_').to_owned(), digits?.parse().ok()?))
}

/// Every port but the clocks, in the order in which each group first comes.
pub(super) fn groups(netlist: &Netlist) -> Vec<Group> {
    let ports = || netlist.ports().iter().enumerate().filter(|it| !netlist.is_clock(it.1));
    let is_unlabelled = |port: &Port| port.description.starts_with(UNLABELLED);
    let family_of = |port: &Port| {
        let (stem, number) =
            numbered(&port.name).filter(|it| port.width() == 1 && !it.0.is_empty())?;
        Some((
            (stem.to_lowercase(), port.direction == Direction::Input, is_unlabelled(port)),
            stem,
            number,
        ))
    };
    let mut families = FxHashMap::<_, Vec<(usize, usize)>>::default();
    for (place, port) in ports() {
        if let Some((family, _, number)) = family_of(port) {
            families.entry(family).or_default().push((number, place));
        }
    }
    families.retain(|_, members| {
        let rises = members[0].0 < members[members.len() - 1].0;
        members.sort_unstable();
        // `B8 B4 B2 B1` are numbered by their weights.
        if members.len() > 2
            && (0..).zip(&*members).all(|(bit, it)| 1_usize.checked_shl(bit) == Some(it.0))
        {
            members.iter_mut().enumerate().for_each(|(bit, it)| it.0 = bit);
        }
        let is_whole = members.len() > 1 && members.windows(2).all(|it| it[1].0 - it[0].0 == 1);
        if members[0].0 == 0 || !rises {
            members.reverse();
        }
        is_whole
    });
    let pin = |port: usize, bit: usize, has_weight| {
        let it = &netlist.ports()[port];
        let name = if it.width() > 1 { it.bit_name(bit) } else { it.name.clone() };
        Pin { name, net: it.nets[bit], port, bit, has_weight, is_unlabelled: is_unlabelled(it) }
    };
    let mut groups = Vec::new();
    for (place, port) in ports() {
        let family = family_of(port).and_then(|(it, stem, _)| Some((stem, families.get_mut(&it)?)));
        let (name, pins): (_, Vec<Pin>) = match family {
            Some((stem, members)) => {
                let has_weight = members.iter().any(|it| it.0 == 0) && !is_unlabelled(port);
                (stem, members.drain(..).map(|it| pin(it.1, 0, has_weight)).collect())
            }
            None => {
                let bits = (0..port.width()).rev();
                (port.name.clone(), bits.map(|bit| pin(place, bit, port.width() > 1)).collect())
            }
        };
        let (direction, is_bus) = (port.direction, port.width() > 1);
        groups.extend((!pins.is_empty()).then_some(Group { name, direction, pins, is_bus }));
    }
    groups
}
