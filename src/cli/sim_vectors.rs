//! `--vectors`, for `sim` and for testbenches.

use crate::{Result, check::script::Script, netlist::Netlist};

#[derive(clap::Args)]
pub(super) struct VectorArgs {}

impl VectorArgs {
    pub fn is_given(&self) -> bool {
        false
    }

    /// The options that were given, as on a command line.
    pub fn words(&self) -> Vec<String> {
        Vec::new()
    }

    /// A testbench's script: the vectors, or without any the simulator's answers to random inputs.
    pub fn script(&self, _netlist: &Netlist) -> Result<Script> {
        Err(crate::error::Error::invalid("not built yet"))
    }
}
