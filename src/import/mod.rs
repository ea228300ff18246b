//! Reading circuits from files.

/// The netlist as versioned JSON.
pub fn to_json(_netlist: &crate::netlist::Netlist) -> String {
    unimplemented!()
}
