//! What lets either side of a two-clock block be reset alone.
//!
//! A side that is *halted* has its count at 0, and is deaf to the other's. The sender halts when it
//! is reset or the receiver *asks*, and goes on once it has seen the receiver halted too. The
//! receiver is halted while it sees that the sender is. Its own reset makes it ask until then.
//!
//! Each side waits for a sample that was taken after its own count jumped, since its reset clears
//! the chain. So no old answer can be taken for a new one, however often a reset cuts in, and a
//! reset can set every flip-flop. A count jumps at the edge that tells the other side to halt, and
//! either may be seen first. So the count takes one stage more, and the halt is always in time.
//!
//! A wire may take up to a period, so an answer can be seen just after it has ended. So a side is
//! still deaf at the edge that ends its halt, and by the next the other's jump has arrived.

use super::crossing::{Chain, Domain, Link};
use super::gates::Gates;
use crate::netlist::{Gate, GateKind, Net};

/// Its flip-flops, by name. Each pair is the sender's and then the receiver's.
pub(crate) struct Interlock {
    link: Link,
    pub halted: [String; 2],
    pub asks: String,
}

impl Interlock {
    pub(super) fn new(link: Link) -> Self {
        let halted = link.sides.map(|side| format!("{side}_in_reset"));
        Self { link, halted, asks: format!("{}_asks_reset", link.sides[1]) }
    }

    /// The chain through which the flip-flop `name` crosses.
    pub fn chain(&self, name: &str) -> Chain {
        self.link.chain(name, None, self.link.sync_stages)
    }

    /// The rounds after the last reset by which neither side is halted. Each ends once both clocks
    /// have had an edge. Three wires rise and fall in turn, and each change may be seen an edge late.
    pub fn rounds(&self) -> usize {
        6 * self.link.sync_stages + 11
    }

    /// Gives the domains for the rest of the block, which a halt resets too.
    pub(super) fn build(&self, b: &mut Gates, [sender, receiver]: [Domain; 2]) -> [Domain; 2] {
        let [sender_halted, receiver_halted] = self.halted.each_ref().map(|name| b.wire(name));
        let (asks, [from, to]) = (b.wire(&self.asks), self.link.sides);
        let cross = |b: &mut Gates, domain: Domain, net: Net, name: &str| {
            domain.synchronise(b, &[net], &self.chain(name))[0]
        };

        let is_asked = cross(b, sender, asks, &self.asks);
        let waits = b.wire(&format!("{from}_waits"));
        let is_idle = b.not(waits);
        let listener = sender.cleared_by(b, is_idle, &format!("{from}_forgets"));
        let is_answered = cross(b, listener, receiver_halted, &self.halted[1]);
        let still = [sender_halted, b.not(is_asked), b.not(is_answered)];
        b.drive(waits, Gate::new(GateKind::And, &still));
        let halts = b.any(&[is_asked, waits]);
        b.drive(sender_halted, sender.flip_flop(halts, true));
        let sender_stops = b.any(&[is_asked, sender_halted]);

        let is_told = cross(b, receiver, sender_halted, &self.halted[0]);
        let is_untold = b.not(is_told);
        let (goes_on_asking, halts) = (b.all(&[asks, is_untold]), b.any(&[asks, is_told]));
        b.drive(asks, receiver.flip_flop(goes_on_asking, true));
        b.drive(receiver_halted, receiver.flip_flop(halts, true));
        // One that asks is halted already.
        let receiver_stops = b.any(&[is_told, receiver_halted]);
        [
            sender.cleared_by(b, sender_stops, &format!("{from}_clears")),
            receiver.cleared_by(b, receiver_stops, &format!("{to}_clears")),
        ]
    }
}
