//! The monitors know a two-clock block by its plainest ports, whatever its options call them.

use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::{Builder, Cell, Direction, Gate, GateKind, Netlist};

/// `netlist`, which has the ports of `circuit`, with resets that are active high and no handshake.
pub(in crate::spec) fn with_plain_ports(netlist: Netlist, circuit: &Circuit) -> Result<Netlist> {
    // Each port's name, its plain name, and whether that is its inverse.
    let mut renamings: Vec<(String, String, bool)> = Vec::new();
    if let Some(link) = circuit.link().filter(|it| it.resets.is_low) {
        let plain = |side: usize| format!("{}_rst", link.sides[side]);
        renamings.extend([0, 1].map(|side| (link.reset_port(side), plain(side), true)));
    }
    if let Circuit::Fifo(fifo) = circuit
        && fifo.handshake
    {
        let plain = fifo.clone().handshake(false);
        let requests = fifo.request_ports().into_iter().zip(plain.request_ports());
        let flags = fifo.flag_ports().into_iter().zip(plain.flag_ports());
        renamings.extend(requests.map(|(own, plain)| (own.into(), plain.into(), false)));
        renamings.extend(flags.map(|(own, plain)| (own.into(), plain.into(), true)));
    }
    if renamings.is_empty() {
        return Ok(netlist);
    }
    let mut b = Builder::from_netlist(&netlist);
    for (own, plain, is_inverse) in renamings {
        let place = b.ports().iter().position(|it| it.name == own).expect("a checked port");
        let net = b.ports()[place].nets[0];
        let outer = match (is_inverse, b.ports()[place].direction) {
            (false, _) => b.name(net, &plain),
            (true, Direction::Output) => b.not(net),
            (true, Direction::Input) => {
                let outer = b.push(Some(Cell::Input), Some(&plain));
                *b.cell_mut(net).expect("an input") = Gate::new(GateKind::Not, &[outer]).into();
                outer
            }
        };
        let port = &mut b.ports_mut()[place];
        (port.name, port.nets) = (plain, vec![outer]);
    }
    b.finish()
}
