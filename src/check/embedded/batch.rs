//! Trying 64 rows at once, on a circuit with no state.

use super::run::{Cell, Column, Row};
use crate::netlist::{Lanes64, Netlist, Port};

pub(super) const BATCH: usize = u64::BITS as usize;

/// The place of the first of `rows` that does not pass. An input with no column has its default.
pub(super) fn first_failure(
    netlist: &Netlist,
    defaults: &[(&Port, u64)],
    columns: &[(&str, Column)],
    rows: &[Row],
) -> Option<usize> {
    let lanes = |column: usize, holds: &dyn Fn(Cell) -> bool| {
        rows.iter().rev().fold(0_u64, |lanes, row| lanes << 1 | u64::from(holds(row.cells[column])))
    };
    let ones = |column, bit: usize| {
        lanes(column, &|cell| matches!(cell, Cell::Value(it) if it >> bit & 1 == 1))
    };
    let mut nets = vec![0; netlist.net_count()];
    for (port, value) in defaults {
        (0..)
            .zip(&port.nets)
            .for_each(|(bit, net)| nets[net.index()] = (value >> bit & 1_u64).wrapping_neg());
    }
    for (number, (_, column)) in columns.iter().enumerate() {
        let Column::Input(port) = column else { continue };
        (0..).zip(&port.nets).for_each(|(bit, net)| nets[net.index()] = ones(number, bit));
    }
    let inputs: Vec<u64> = netlist.input_nets().map(|net| nets[net.index()]).collect();
    let (nets, mut failures) = (netlist.settle(&mut Lanes64, &inputs, &[]), 0);
    for (number, (_, column)) in columns.iter().enumerate() {
        let Column::Output(port) = column else { continue };
        let differ = (0..)
            .zip(&port.nets)
            .fold(0, |all, (bit, net)| all | nets[net.index()] ^ ones(number, bit));
        failures |= differ & lanes(number, &|cell| cell != Cell::DontCare);
        failures |= lanes(number, &|cell| cell == Cell::Pulse);
    }
    (failures != 0).then(|| failures.trailing_zeros() as usize)
}
