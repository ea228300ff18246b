//! T and JK flip-flops.
//!
//! Each is a D flip-flop behind the gates of its characteristic equation, so that simulators,
//! provers and HDL need know only one kind. Pictures and counts take those gates as its inside.

use std::cell::LazyCell;

use super::{Cell, FlipFlop, Gate, GateKind, Net, Netlist};

/// What a flip-flop's inputs mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum FlipFlopKind {
    /// It stores D
    #[default]
    D,
    /// It toggles when T is 1
    T,
    /// J sets it, K clears it, and both toggle it
    Jk,
}

impl FlipFlopKind {
    /// The letter of each input.
    pub(crate) fn pins(self) -> &'static [&'static str] {
        match self {
            Self::D => &["D"],
            Self::T => &["T"],
            Self::Jk => &["J", "K"],
        }
    }

    /// What each of its [`pins`](Self::pins) must be for a step. `None` is either value.
    pub(crate) fn excitation(self, now: bool, next: bool) -> Vec<Option<bool>> {
        match self {
            Self::D => vec![Some(next)],
            Self::T => vec![Some(now != next)],
            Self::Jk if now => vec![None, Some(!next)],
            Self::Jk => vec![Some(next), None],
        }
    }
}

impl FlipFlop {
    /// A flip-flop of `kind` for the net `q`, with a net for each of the kind's pins. `add` adds a
    /// gate, and gives its net.
    pub(crate) fn of_kind<E>(
        kind: FlipFlopKind,
        clock: Net,
        q: Net,
        pins: &[Net],
        mut add: impl FnMut(Gate) -> Result<Net, E>,
    ) -> Result<Self, E> {
        let data = match kind {
            FlipFlopKind::D => pins[0],
            FlipFlopKind::T => add(Gate::new(GateKind::Xor, &[q, pins[0]]))?,
            FlipFlopKind::Jk => {
                let stays = add(Gate::new(GateKind::Not, &[pins[1]]))?;
                add(Gate::new(GateKind::Mux, &[q, pins[0], stays]))?
            }
        };
        Ok(Self { kind, ..Self::new(clock, data) })
    }
}

/// A flip-flop as it is drawn.
pub(crate) struct Excitation {
    pub kind: FlipFlopKind,
    /// The net on each of the kind's pins.
    pub pins: Vec<Net>,
    /// The gates of its characteristic equation.
    pub inside: Vec<Net>,
}

impl Netlist {
    /// Each of [`flip_flops`](Self::flip_flops), as it is drawn. One whose gates are not those of
    /// its kind, or are not its alone, is a D flip-flop.
    pub(crate) fn excitations(&self) -> Vec<Excitation> {
        // Most circuits have only D flip-flops, and are spared the count.
        let readers = LazyCell::new(|| self.reader_counts());
        let own_gate = |net: Net, kind: GateKind| match self.cell(net) {
            Cell::Gate(gate) if gate.kind() == kind && readers[net.index()] == 1 => gate.inputs(),
            _ => &[],
        };
        let drawn = |(q, &FlipFlop { kind, data, .. })| match kind {
            FlipFlopKind::T
                if let &[own, t] = own_gate(data, GateKind::Xor)
                    && own == q =>
            {
                Excitation { kind, pins: vec![t], inside: vec![data] }
            }
            FlipFlopKind::Jk
                if let &[own, j, stays] = own_gate(data, GateKind::Mux)
                    && own == q
                    && let &[k] = own_gate(stays, GateKind::Not) =>
            {
                Excitation { kind, pins: vec![j, k], inside: vec![data, stays] }
            }
            _ => Excitation { kind: FlipFlopKind::D, pins: vec![data], inside: vec![] },
        };
        self.flip_flops().map(drawn).collect()
    }

    /// By net: whether it is a gate within a T or JK flip-flop.
    pub(crate) fn inside_flip_flops(&self) -> Vec<bool> {
        let mut is_inside = vec![false; self.net_count()];
        let gates = self.excitations().into_iter().flat_map(|it| it.inside);
        gates.for_each(|net| is_inside[net.index()] = true);
        is_inside
    }
}
