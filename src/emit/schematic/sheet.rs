//! The parts in their columns, and what must be joined in each channel between two columns.

use std::collections::BTreeMap;

use super::columns;
use super::part::{self, Part, Role, Shape};
use crate::netlist::{Net, Netlist};

/// A pin of a part: an output on the left of a channel, or an input on its right.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub part: usize,
    pub pin: usize,
}

/// The ends of one net in one channel. Where feedback turns round, one side has none.
pub(super) struct Join {
    pub net: Net,
    pub left: Vec<End>,
    pub right: Vec<End>,
}

pub(super) struct Sheet {
    pub parts: Vec<Part>,
    pub columns: Vec<Vec<usize>>,
    /// Channel `i` is to the right of column `i`.
    pub channels: Vec<Vec<Join>>,
    /// By part: it carries a net that is read only by clock, reset and enable pins.
    pub is_control: Vec<bool>,
}

impl Sheet {
    pub fn of(netlist: &Netlist) -> Self {
        let mut parts = part::parts(netlist);
        let mut column_of = columns::assign(&parts);
        let mut readers = vec![Vec::new(); netlist.net_count()];
        let mut carries_data = vec![false; netlist.net_count()];
        for (part, &column) in parts.iter().zip(&column_of) {
            for pin in &part.inputs {
                readers[pin.net.index()].push(column);
                carries_data[pin.net.index()] |= pin.role == Role::Data;
            }
        }
        for at in 0..parts.len() {
            for net in parts[at].outputs.iter().map(|pin| pin.net).collect::<Vec<_>>() {
                let (readers, own) = (readers[net.index()].iter(), column_of[at]);
                let (Some(&first), Some(&last)) = (readers.clone().min(), readers.max()) else {
                    continue;
                };
                if first <= own {
                    parts[at].add_return(net);
                }
                column_of.extend((first..own).chain(own + 1..last));
                parts.resize(column_of.len(), Part::lane(net));
            }
        }
        let mut columns = vec![Vec::new(); column_of.iter().max().map_or(1, |last| last + 1)];
        column_of.iter().enumerate().for_each(|(at, &column)| columns[column].push(at));
        let is_control = |part: &Part| {
            matches!(part.shape, Shape::Input | Shape::Clock | Shape::Lane)
                && !carries_data[part.outputs[0].net.index()]
        };
        Self {
            channels: columns.windows(2).map(|pair| joins(&parts, &pair[0], &pair[1])).collect(),
            is_control: parts.iter().map(is_control).collect(),
            parts,
            columns,
        }
    }
}

fn joins(parts: &[Part], left: &[usize], right: &[usize]) -> Vec<Join> {
    let mut joins = BTreeMap::new();
    let empty = |net| Join { net, left: Vec::new(), right: Vec::new() };
    for &part in left {
        for (pin, net) in parts[part].outputs.iter().map(|pin| pin.net).enumerate() {
            joins.entry(net).or_insert_with(|| empty(net)).left.push(End { part, pin });
        }
    }
    for &part in right {
        for (pin, net) in parts[part].inputs.iter().map(|pin| pin.net).enumerate() {
            joins.entry(net).or_insert_with(|| empty(net)).right.push(End { part, pin });
        }
    }
    joins.into_values().collect()
}
