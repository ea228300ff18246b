//! Timing constraints for the crossings in a netlist, under the names that its HDL gives them.

use askama::Template;

use super::Hdl;
use super::header::Header;
use super::interface::Interface;
use super::signals::Signals;
use super::syntax::Syntax;
use crate::cdc::{Crossing, Rules, Structure};
use crate::circuits::DEFAULT_SYNC_STAGES;
use crate::error::{Error, Result};
use crate::netlist::{Net, Netlist};

#[derive(Clone, Copy)]
pub(crate) enum Dialect {
    /// For AMD Vivado.
    Xdc,
    /// For Intel Quartus.
    Sdc,
}

struct View {
    header: Header,
    module: String,
    clocks: Vec<String>,
    buses: Vec<Bus>,
    /// For each memory: its write clock, and its read register.
    memories: Vec<(String, String)>,
}

struct Bus {
    from: Register,
    to: Register,
    bits: usize,
}

struct Register {
    name: String,
    is_vector: bool,
    clock: String,
}

#[derive(Template)]
#[template(path = "hdl/constraints.xdc", escape = "none")]
struct Xdc<'a> {
    v: &'a View,
}

#[derive(Template)]
#[template(path = "hdl/constraints.sdc", escape = "none")]
struct Sdc<'a> {
    v: &'a View,
}

pub(crate) fn render(netlist: &Netlist, dialect: Dialect, options: &Hdl) -> Result<String> {
    let structure =
        Structure::new(netlist, &Rules { stages: DEFAULT_SYNC_STAGES, ..Rules::default() })?;
    if !structure.is_sound() {
        return Err(Error::invalid(format!(
            "no constraint can make these crossings safe:{structure}"
        )));
    } else if structure.synchronisers().next().is_none() {
        return Err(Error::invalid(
            "no synchroniser crosses clock domains here, so there is nothing to constrain",
        ));
    }
    let interface = Interface::new(netlist, options)?;
    let signals = Signals::new(netlist, &interface, Syntax(options.language), options.style);
    let signal = |net: Net| &signals.all[signals.place(net).expect("a register or a port").signal];
    let register = |net: Net| Register {
        name: signal(net).name.clone(),
        is_vector: signal(net).range.is_some(),
        clock: signal(structure.domains.owner(net).expect("a register")).name.clone(),
    };
    let bits = |it: &Crossing| {
        it.senders.iter().zip(&it.receivers).map(|(&from, &to)| [from, to]).collect::<Vec<_>>()
    };
    let mut pairs: Vec<_> = structure.synchronisers().flat_map(bits).collect();
    let names = |pair: &[Net; 2]| pair.map(|net| &signal(net).name);
    pairs.sort_by_key(names);
    let bus = |alike: &[[Net; 2]]| Bus {
        from: register(alike[0][0]),
        to: register(alike[0][1]),
        bits: alike.len(),
    };

    let mut header = Header::default();
    header.paragraph(&format!(
        "Timing constraints for the clock crossings of {}. They follow the vendor's manuals, but no \
         vendor tool has run them: check its reports. A false path or an asynchronous clock group \
         over the same paths can override them.",
        interface.module
    ));
    header.origin(options);
    let name = |net| signal(net).name.clone();
    let v = &View {
        header,
        module: interface.module.clone(),
        clocks: netlist.clocks().map(|port| name(port.nets[0])).collect(),
        buses: pairs.chunk_by(|a, b| names(a) == names(b)).map(bus).collect(),
        memories: netlist
            .memories()
            .iter()
            .filter_map(|it| Some((name(it.write_clock), name(*it.read_data.first()?))))
            .collect(),
    };
    let text = match dialect {
        Dialect::Xdc => Xdc { v }.render()?,
        Dialect::Sdc => Sdc { v }.render()?,
    };
    Ok(text.lines().map(|line| format!("{}\n", line.trim_end())).collect())
}
