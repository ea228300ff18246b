//! A two-clock block under the sampling model, with its monitor, as one netlist.
//!
//! `check` simulates it, and `prove` shows that none of its fault outputs can rise.

use super::Metastable;
use super::monitor::{self, Watch};
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::{Net, Netlist};

/// How the monitor follows a FIFO's words.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    /// It keeps a copy of every word.
    EveryWord,
    /// It keeps the words of one slot, which the register `watched` names. That has no start value,
    /// so a proof covers every slot.
    OneSlot,
}

pub(crate) struct Harness {
    /// It has the block's ports first, and the block's nets under the same numbers.
    pub netlist: Netlist,
    /// The sending clock and the receiving one, as places in [`Netlist::clocks`].
    pub clocks: [usize; 2],
    /// The inputs of [`Metastable`].
    pub stale: Vec<(Net, usize)>,
    /// An input: the other clock has just had an edge.
    pub close: Net,
    /// An input: nothing has moved for as long as the block's latency, so its outputs must be exact.
    pub settled: Net,
    pub watch: Watch,
}

impl Harness {
    /// `netlist` must have the ports of `circuit`, which is `sync` or `fifo`.
    pub fn new(netlist: &Netlist, circuit: &Circuit, order: Order) -> Result<Self> {
        let names = match circuit {
            Circuit::Fifo(_) => ["wr_clk", "rd_clk"],
            _ => ["src_clk", "dst_clk"],
        };
        let place = |name| netlist.clocks().position(|port| port.name == name);
        let ([Some(sender), Some(receiver)], 2) = (names.map(place), netlist.clocks().count())
        else {
            let [first, second] = names;
            return Err(crate::Error::invalid(format!("the clocks must be {first} and {second}")));
        };
        let Metastable { mut builder, stale, torn } = Metastable::new(netlist)?;
        let (close, settled) = (builder.input("close"), builder.input("settled"));
        let mut watch = match circuit {
            Circuit::Fifo(fifo) => monitor::fifo(&mut builder, netlist, fifo, order, settled),
            Circuit::Synchroniser(sync) => monitor::count(&mut builder, netlist, sync, close),
            _ => unreachable!("only these have two clocks"),
        };
        watch.faults.push(("a synchroniser captures a word that its source never had", torn));
        Ok(Self {
            netlist: builder.finish()?,
            clocks: [sender, receiver],
            stale,
            close,
            settled,
            watch,
        })
    }
}
