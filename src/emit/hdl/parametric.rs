//! One module for every width. These templates alone hold logic of their own, so the tests prove
//! them equal to the netlists.

use askama::Template;

use super::header::Header;
use super::interface::Interface;
use super::syntax::tidy;
use super::{Hdl, Language};
use crate::circuits::{Circuit, Counter, CounterArch, Decoder, ResetKind};
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::text::quoted;

/// Every name that the templates declare or rely on.
const OWN_NAMES: &str =
    "WIDTH gray_q odd flips decode word is_odd seek sum result i positive natural";

enum Block {
    Encoder,
    Decoder,
    Counter { reset: Option<ResetPort> },
}

struct ResetPort {
    name: &'static str,
    is_async: bool,
    is_low: bool,
}

struct View<'a> {
    header: Header,
    interface: Interface<'a>,
    width: usize,
    block: Block,
}

#[derive(Template)]
#[template(path = "hdl/parametric.v", escape = "none")]
struct Verilog<'a> {
    v: &'a View<'a>,
    system: bool,
}

#[derive(Template)]
#[template(path = "hdl/parametric.vhd", escape = "none")]
struct Vhdl<'a> {
    v: &'a View<'a>,
}

/// The module, and the netlist that it equals at its default width.
pub(crate) fn render(circuit: Option<&Circuit>, options: &Hdl) -> Result<(String, Netlist)> {
    let (block, name, about) = classify(circuit)?;
    let netlist = circuit.expect("it was classified").build()?.renamed(name);
    let mut interface = Interface::new(&netlist, options)?;
    if !OWN_NAMES.split(' ').all(|name| interface.names.take_exactly(name)) {
        let name = quoted(&interface.module);
        return Err(Error::invalid(format!(
            "{name} cannot name this module: it is used inside it"
        )));
    }
    let mut header = Header::default();
    header.paragraph(&interface.module);
    header.paragraph(&format!("{about}, for any WIDTH from 1."));
    // The first note is about one width.
    netlist.notes().iter().skip(1).for_each(|note| header.paragraph(note));
    header.ports(&interface);
    header.origin(options);
    let width = netlist.output_nets().count();
    let v = &View { header, interface, width, block };
    let text = match options.language {
        Language::Vhdl => Vhdl { v }.render()?,
        language => Verilog { v, system: language == Language::SystemVerilog }.render()?,
    };
    Ok((tidy(&text), netlist))
}

/// The block, its default name and its description.
fn classify(circuit: Option<&Circuit>) -> Result<(Block, &'static str, &'static str)> {
    let refuse = |what: &str| {
        Err(Error::invalid(format!(
            "--style parametric cannot take {what}: only the encoder, the ripple decoder and the \
             parity counter with --reset and --reset-low have one structure for every width"
        )))
    };
    match circuit {
        Some(Circuit::Encoder(_)) => Ok((Block::Encoder, "bin2gray", "Binary to Gray converter")),
        Some(Circuit::Decoder(decoder)) if decoder.stages > 0 => refuse("--stages"),
        Some(Circuit::Decoder(decoder)) if *decoder != Decoder::new(decoder.width) => {
            refuse("this --arch")
        }
        Some(Circuit::Decoder(_)) => Ok((Block::Decoder, "gray2bin", "Gray to binary converter")),
        Some(Circuit::Counter(counter)) if !counter.naive => match extra_option(counter) {
            Some(option) => refuse(option),
            None => {
                let (is_async, is_low) = (counter.reset == ResetKind::Async, counter.reset_low);
                let reset = counter.reset_port().map(|name| ResetPort { name, is_async, is_low });
                Ok((
                    Block::Counter { reset },
                    "gray_counter",
                    "Gray counter with a parity flip-flop",
                ))
            }
        },
        _ => refuse("this circuit"),
    }
}

fn extra_option(counter: &Counter) -> Option<&'static str> {
    let options = [
        ("this --arch", !matches!(counter.arch, CounterArch::Auto | CounterArch::Parity)),
        ("--init", counter.init.bits() > 0),
        ("--modulus", counter.modulus.is_some()),
        ("--up-down", counter.up_down),
        ("--load", counter.load),
        ("--binary-out", counter.binary_out),
        ("--last", counter.last),
    ];
    options.into_iter().find(|(_, given)| *given).map(|(option, _)| option)
}
