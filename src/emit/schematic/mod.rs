//! Schematics.

use crate::netlist::Netlist;

pub(crate) fn svg(_netlist: &Netlist) -> crate::Result<String> {
    Err(crate::error::Error::invalid("not built yet"))
}

pub(crate) fn dot(_netlist: &Netlist) -> crate::Result<String> {
    Err(crate::error::Error::invalid("not built yet"))
}
