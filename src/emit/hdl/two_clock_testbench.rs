//! Testbenches with two free-running clocks and a scoreboard.

use askama::Template;

use super::syntax::tidy;
use super::testbench::Fixture;
use super::{Hdl, Language};
use crate::circuits::{Fifo, Link, Synchroniser};
use crate::error::Result;
use crate::netlist::Netlist;

/// What both benches know of the clocks and the resets. Each pair is the sender's and then the
/// receiver's.
struct Sides {
    prefixes: [&'static str; 2],
    resets: [String; 2],
    /// The levels at which a reset is active, and idle.
    levels: [u8; 2],
    is_async: bool,
    sync_stages: usize,
    /// If either side may be reset alone, the rounds after which both work again.
    recovery: Option<usize>,
}

impl Sides {
    fn new(link: Link) -> Self {
        Self {
            prefixes: link.sides,
            resets: [0, 1].map(|side| link.reset_port(side)),
            levels: if link.resets.is_low { [0, 1] } else { [1, 0] },
            is_async: link.is_async(),
            sync_stages: link.sync_stages,
            recovery: link.interlock().map(|it| it.rounds()),
        }
    }

    /// The sentence of the header on what the bench does after its `traffic`.
    fn about(&self, traffic: &str) -> String {
        let stopped = if self.is_async { " with the clocks stopped" } else { "" };
        let alone = if self.recovery.is_some() { ", and then each side alone" } else { "" };
        format!("{traffic} It resets both sides in mid-run{stopped}{alone}.")
    }
}

#[derive(Template)]
#[template(path = "hdl/fifo_tb.v", escape = "none")]
struct FifoVerilog<'a> {
    f: &'a Fixture,
    s: &'a Sides,
    fifo: &'a Fifo,
    system: bool,
}

#[derive(Template)]
#[template(path = "hdl/fifo_tb.vhd", escape = "none")]
struct FifoVhdl<'a> {
    f: &'a Fixture,
    s: &'a Sides,
    fifo: &'a Fifo,
}

#[derive(Template)]
#[template(path = "hdl/sync_tb.v", escape = "none")]
struct SyncVerilog<'a> {
    f: &'a Fixture,
    s: &'a Sides,
    sync: &'a Synchroniser,
    system: bool,
}

#[derive(Template)]
#[template(path = "hdl/sync_tb.vhd", escape = "none")]
struct SyncVhdl<'a> {
    f: &'a Fixture,
    s: &'a Sides,
    sync: &'a Synchroniser,
}

pub(super) fn for_fifo(netlist: &Netlist, fifo: &Fifo, options: &Hdl) -> Result<String> {
    let s = &Sides::new(fifo.link());
    let about = s.about(
        "It fills it, streams through it at three clock ratios, and drains it. No flag may change \
         sooner than its synchroniser allows.",
    );
    let f = &Fixture::new(netlist, options, &about)?;
    Ok(tidy(&match options.language {
        Language::Vhdl => FifoVhdl { f, s, fifo }.render()?,
        language => {
            FifoVerilog { f, s, fifo, system: language == Language::SystemVerilog }.render()?
        }
    }))
}

pub(super) fn for_synchroniser(
    netlist: &Netlist,
    sync: &Synchroniser,
    options: &Hdl,
) -> Result<String> {
    let s = &Sides::new(sync.link());
    let about = s.about("It counts at three clock ratios, and expects each count when it is due.");
    let f = &Fixture::new(netlist, options, &about)?;
    Ok(tidy(&match options.language {
        Language::Vhdl => SyncVhdl { f, s, sync }.render()?,
        language => {
            SyncVerilog { f, s, sync, system: language == Language::SystemVerilog }.render()?
        }
    }))
}
