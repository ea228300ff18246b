//! Giving a submission the ports of the key.

use super::{Link, Order, Pairing};
use crate::error::Result;
use crate::grade::pins::folded;
use crate::netlist::{Builder, Cell, Direction, FlipFlop, Net, Netlist, Port};

impl Pairing<'_> {
    /// The submission behind the ports that are asked for. Those come from the most significant.
    pub fn rewired(&self) -> Result<Netlist> {
        let given = self.given;
        let mut b = Builder::new(given.name());
        let low = b.constant(false);
        // By net of the submission: what drives each of its inputs.
        let mut outer = vec![low; given.net_count()];
        self.connect_clocks(&mut b, &mut outer, low);
        self.held.iter().for_each(|(pin, level)| outer[pin.net.index()] = b.constant(*level));
        let mut inputs: Vec<(Port, Vec<Option<Link>>)> = self.linked_ports();
        let outputs: Vec<_> =
            inputs.extract_if(.., |it| it.0.direction == Direction::Output).collect();
        let through =
            |b: &mut Builder, net, link: &Link| if link.is_inverted { b.not(net) } else { net };
        for (port, links) in inputs {
            let nets: Vec<Net> = links.iter().map(|_| b.add(Cell::Input)).collect();
            for (&net, link) in nets.iter().zip(&links) {
                link.iter().for_each(|it| outer[it.pin.net.index()] = through(&mut b, net, it));
            }
            nets.iter().enumerate().for_each(|(bit, &net)| _ = b.name(net, &port.bit_name(bit)));
            b.add_port(Port { nets, ..port });
        }
        let copies =
            b.copy_in(given, "", |port| port.nets.iter().map(|it| outer[it.index()]).collect());
        for (port, links) in outputs {
            let nets =
                links.iter().flatten().map(|it| through(&mut b, copies[it.pin.net.index()], it));
            let nets = nets.collect();
            b.add_port(Port { nets, ..port });
        }
        b.finish()
    }

    /// Each port that is asked for or kept, with a link for each of its bits.
    fn linked_ports(&self) -> Vec<(Port, Vec<Option<Link>>)> {
        let wanted = self.slots().map(|(slot, _, link)| {
            (
                &self.ports.wanted.ports()[self.wanted_pin(slot).port],
                self.wanted_pin(slot).bit,
                link.cloned(),
            )
        });
        let kept = self.ports.kept.iter().flat_map(|it| &it.pins).map(|pin| {
            let link = Link {
                pin: pin.clone(),
                is_by_name: true,
                is_inverted: false,
                order: Order::Stated,
            };
            (&self.given.ports()[pin.port], pin.bit, Some(link))
        });
        let pins: Vec<_> = wanted.chain(kept).collect();
        let port = |pins: &[(&Port, usize, Option<Link>)]| {
            let mut links = vec![None; pins[0].0.width()];
            pins.iter().for_each(|(_, bit, link)| links[*bit] = link.clone());
            (pins[0].0.clone(), links)
        };
        pins.chunk_by(|a, b| std::ptr::eq(a.0, b.0)).map(port).collect()
    }

    /// One clock stands for another whatever its name. A clock that the submission lacks gets an
    /// idle flip-flop, since an input is a clock only if something is on it.
    fn connect_clocks(&self, b: &mut Builder, outer: &mut [Net], low: Net) {
        let mut lacking: Vec<&Port> = self.ports.wanted.clocks().collect();
        let is_one_each = lacking.len() == 1 && self.given.clocks().count() == 1;
        for own in self.given.clocks() {
            let namesake =
                lacking.iter().position(|it| is_one_each || folded(&it.name) == folded(&own.name));
            outer[own.nets[0].index()] =
                b.input(&namesake.map_or(own, |at| lacking.remove(at)).name);
        }
        for port in lacking.into_iter().filter(|_| !self.given.is_sequential()) {
            let clock = b.input(&port.name);
            b.add(FlipFlop::new(clock, low).with_power_up(false));
        }
    }
}
