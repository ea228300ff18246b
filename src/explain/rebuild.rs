//! A small combinational circuit again, as the gates of one form.

use super::tabulate::{Controls, Tables};
use crate::check::against_specification;
use crate::error::{Error, Result};
use crate::logic::{Expression, Form, Inverters};
use crate::netlist::{Builder, Cell, Direction, Net, Netlist, Port};
use crate::spec::Verdict;
use crate::text::quoted;

/// It has the ports of `specification`, and has been compared with it on every input.
pub(crate) fn rebuilt(specification: &Netlist, form: Form) -> Result<Netlist> {
    if specification.is_sequential() {
        return Err(Error::invalid(format!(
            "{} has flip-flops: only a combinational circuit or a sequence is built in a form",
            quoted(specification.name())
        )));
    }
    let mut columns = Tables::of(specification, Controls::Free)?.outputs.into_iter();
    let mut b = Builder::new(specification.name());
    let mut ports: Vec<Port> = specification.ports().to_vec();
    let mut variables: Vec<Net> = Vec::new();
    for port in ports.iter_mut().filter(|port| port.direction == Direction::Input) {
        port.nets = (0..port.width())
            .map(|bit| b.push(Some(Cell::Input), Some(&port.bit_name(bit))))
            .collect();
        variables.extend(port.nets.iter().rev());
    }
    let mut inverters = Inverters::default();
    for port in ports.iter_mut().filter(|port| port.direction == Direction::Output) {
        for (net, column) in port.nets.iter_mut().rev().zip(&mut columns) {
            *net = Expression::minimal(&column.table, form).build_as(
                &column.name,
                &mut b,
                &variables,
                &mut inverters,
            );
        }
    }
    ports.into_iter().for_each(|port| b.add_port(port));
    let netlist = b.finish()?;
    match against_specification(&netlist, specification)? {
        outcome if outcome.verdict() == Verdict::Proved => Ok(netlist),
        outcome => {
            Err(Error::invalid(format!("this is a bug in graysmith: {}", outcome.grounds())))
        }
    }
}
