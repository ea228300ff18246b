//! The ports that a role asks of a submission.
//!
//! Only the words are paired here, and controls that have no telling name. The rest keep their
//! names, and the role's own [binding](crate::spec::roles) finds them.

use super::mark::{Grade, Mark};
use super::pairing::{Ports, resetting_pin};
use super::pins::{Group, pin_count};
use crate::circuits::{Counter, ResetKind};
use crate::error::Result;
use crate::netlist::{Builder, Netlist};
use crate::spec::roles::{Kind, Role};

const CONVERTER_CONTROLS: [Role; 2] = [Role::Reset, Role::Enable];
const COUNTER_CONTROLS: [Role; 6] =
    [Role::Reset, Role::Enable, Role::Up, Role::Increment, Role::Decrement, Role::Load];

/// The names by which a binding knows each thing that a counter's control could be.
pub(super) const CONTROL_NAMES: [&str; 6] = ["en", "hold", "rst", "rst_n", "up", "down"];

/// The input and the output that are words.
fn words(kind: Kind) -> (Option<Role>, Role) {
    match kind {
        Kind::Bin2gray => (Some(Role::Bin), Role::Gray),
        Kind::Gray2bin => (Some(Role::Gray), Role::Bin),
        _ => (None, Role::Gray),
    }
}

/// The groups that the binding will know by their names, and the others.
fn parted(all: &[Group], kind: Kind) -> (Vec<Group>, Vec<Group>) {
    let outputs = pin_count(all.iter().filter(|it| !it.is_input()));
    all.iter().cloned().partition(|it| match (kind, it.is_input()) {
        (Kind::Counter, true) => it.suits_any(&COUNTER_CONTROLS) || it.is_word(),
        (Kind::Counter, false) => {
            let is_beside_gray =
                it.is_word() && outputs >= 2 * it.width() && !it.suits_any(&[Role::Gray]);
            it.suits_any(&[Role::Last]) || it.suits_any(&[Role::Bin]) && is_beside_gray
        }
        (_, is_input) => is_input && it.suits_any(&CONVERTER_CONTROLS),
    })
}

/// The width that a one-clock submission seems to be meant to have.
pub(super) fn likely_width(netlist: &Netlist, groups: &[Group], kind: Kind) -> usize {
    let ((input, output), (_, offered)) = (words(kind), parted(groups, kind));
    let (inputs, outputs): (Vec<&Group>, Vec<&Group>) =
        offered.iter().partition(|it| it.is_input());
    let widest = |side: &[&Group], role: Option<Role>| {
        let words =
            side.iter().filter(|it| it.is_word() && role.is_none_or(|role| it.suits_any(&[role])));
        words.map(|it| it.width()).max()
    };
    let (input_pins, output_pins) =
        (pin_count(inputs.iter().copied()), pin_count(outputs.iter().copied()));
    let matters = netlist.cone(netlist.output_nets());
    let read = inputs.iter().flat_map(|it| &it.pins).filter(|it| matters[it.net.index()]).count();
    let width = match input {
        // An output may have been forgotten, and so may an input.
        Some(_) => match (widest(&inputs, input), widest(&outputs, Some(output))) {
            (Some(input), Some(output)) => input.max(output),
            _ => read.max(input_pins.min(output_pins)),
        },
        None => widest(&outputs, Some(output))
            .or(widest(&outputs, None))
            .unwrap_or(output_pins.min(netlist.state_bits())),
    };
    width.max(1)
}

/// `counter` has the options of that role, and `needs_reset` says that its reset was stated.
pub(super) fn ports(
    netlist: &Netlist,
    groups: &[Group],
    kind: Kind,
    width: usize,
    counter: Option<&Counter>,
    needs_reset: bool,
) -> Result<Ports, Box<Mark>> {
    let ((input, output), (kept, offered)) = (words(kind), parted(groups, kind));
    let mut b = Builder::new(netlist.name());
    if let Some(role) = input {
        b.input_bus(role.name(), width);
    }
    if let Some(options) = counter {
        if !netlist.is_sequential() {
            return Err(Grade::Wrong.saying("It has no flip-flops, so it cannot count.").into());
        }
        let needs_reset = options.reset_low || needs_reset && options.reset != ResetKind::None;
        for role in unnamed_controls(netlist, &kept, &offered, options, needs_reset)? {
            b.input(role.name());
        }
    }
    let low = b.constant(false);
    b.output_bus(output.name(), &vec![low; width]);
    Ok(Ports { wanted: b.finish().map_err(Mark::from)?, offered, kept })
}

/// The controls that a counter's inputs with no telling name are taken for, in their order.
fn unnamed_controls(
    netlist: &Netlist,
    kept: &[Group],
    offered: &[Group],
    options: &Counter,
    needs_reset: bool,
) -> Result<Vec<Role>, Box<Mark>> {
    let matters = netlist.cone(netlist.output_nets());
    let inputs = offered.iter().filter(|it| it.is_input()).flat_map(|it| &it.pins);
    let unnamed = inputs.filter(|it| matters[it.net.index()]).count();
    let lacks = |roles: &[Role]| !kept.iter().any(|it| it.is_input() && it.suits_any(roles));
    let has_reset = needs_reset || resetting_pin(netlist, offered).is_some();
    let needed = [
        (Role::Reset, has_reset && lacks(&[Role::Reset])),
        (Role::Up, options.up_down && lacks(&[Role::Up, Role::Decrement])),
        (Role::Load, options.load && lacks(&[Role::Load])),
    ];
    let mut roles: Vec<Role> = needed.iter().filter(|it| it.1).map(|it| it.0).collect();
    if let Some(role) = roles.get(unnamed) {
        let message = format!("It has no input for `{}`, which the task asks for.", role.name());
        return Err(Grade::Wrong.saying(message).into());
    }
    if unnamed > roles.len() && lacks(&[Role::Enable]) {
        roles.insert(usize::from(roles.first() == Some(&Role::Reset)), Role::Enable);
    }
    Ok(roles)
}
