//! Testbenches with two free-running clocks and a scoreboard.

use askama::Template;

use super::syntax::tidy;
use super::testbench::Fixture;
use super::{Hdl, Language};
use crate::circuits::{Fifo, Synchroniser};
use crate::error::Result;
use crate::netlist::Netlist;

#[derive(Template)]
#[template(path = "hdl/fifo_tb.v", escape = "none")]
struct FifoVerilog<'a> {
    f: &'a Fixture,
    fifo: &'a Fifo,
    system: bool,
}

#[derive(Template)]
#[template(path = "hdl/fifo_tb.vhd", escape = "none")]
struct FifoVhdl<'a> {
    f: &'a Fixture,
    fifo: &'a Fifo,
}

#[derive(Template)]
#[template(path = "hdl/sync_tb.v", escape = "none")]
struct SyncVerilog<'a> {
    f: &'a Fixture,
    sync: &'a Synchroniser,
    system: bool,
}

#[derive(Template)]
#[template(path = "hdl/sync_tb.vhd", escape = "none")]
struct SyncVhdl<'a> {
    f: &'a Fixture,
    sync: &'a Synchroniser,
}

pub(super) fn for_fifo(netlist: &Netlist, fifo: &Fifo, options: &Hdl) -> Result<String> {
    let about = "It fills it, streams through it at three clock ratios, and drains it.";
    let f = &Fixture::new(netlist, options, about)?;
    Ok(tidy(&match options.language {
        Language::Vhdl => FifoVhdl { f, fifo }.render()?,
        language => {
            FifoVerilog { f, fifo, system: language == Language::SystemVerilog }.render()?
        }
    }))
}

pub(super) fn for_synchroniser(
    netlist: &Netlist,
    sync: &Synchroniser,
    options: &Hdl,
) -> Result<String> {
    let about = "It counts at three clock ratios, and expects each count when it is due.";
    let f = &Fixture::new(netlist, options, about)?;
    Ok(tidy(&match options.language {
        Language::Vhdl => SyncVhdl { f, sync }.render()?,
        language => {
            SyncVerilog { f, sync, system: language == Language::SystemVerilog }.render()?
        }
    }))
}
