//! Our own versions of IEEE functions, for the calls that GHDL says it cannot synthesise.

use super::text::Text;
use crate::import::fault::{Fault, Spot};
use crate::import::hdl::tokens::is_any;

pub(super) const PACKAGE: &str = include_str!("stand_ins.vhd");

const FUNCTIONS: &str = "xor_reduce xnor_reduce nand_reduce nor_reduce to_01 to_x01 \
    to_stdlogicvector to_stdulogicvector";

/// They differ from `to_x01` only for `U` and `Z`.
const LIKE_TO_X01: &str = "to_ux01 to_x01z";

/// Turns the calls on the line of such a fault to the package, and tells whether there were any.
pub(super) fn call(text: &mut Text, fault: &Fault) -> bool {
    if !fault.message.contains("unhandled") {
        return false;
    }
    let line = text.line_at(fault.spot);
    let on_line = line.windows(2).take_while(|it| text.line_of(Spot::of(it[0])) == fault.spot);
    let mut calls = Vec::new();
    for pair in on_line.filter(|it| it[1] == "(" && !text.has_pair("function", it[0])) {
        let is_alike = is_any(pair[0], LIKE_TO_X01);
        let is_new = !text.removals.iter().any(|it| it.as_ptr() == pair[0].as_ptr());
        if (is_alike || is_any(pair[0], FUNCTIONS)) && is_new {
            let name = if is_alike { "to_x01" } else { pair[0] };
            calls.push((pair[0], format!("work.graysmith_stand_ins.{name}")));
        }
    }
    text.removals.extend(calls.iter().map(|(name, _)| name));
    let is_any_call = !calls.is_empty();
    text.insert(calls);
    is_any_call
}
