//! The options for a circuit that comes from a file.

use crate::{Result, circuits::Circuit, netlist::Netlist};

#[derive(clap::Args)]
pub(super) struct FileArgs {}

impl FileArgs {
    pub fn read(&self, _path: &std::path::Path) -> Result<Netlist> {
        Err(crate::error::Error::invalid("not built yet"))
    }

    /// The options that were given, as on a command line.
    pub fn words(&self) -> Vec<String> {
        Vec::new()
    }
}

#[derive(clap::Args)]
pub(super) struct RoleArgs {}

impl RoleArgs {
    pub fn is_given(&self) -> bool {
        false
    }

    /// Wraps `netlist` in the ports of the built-in that `--as` names, and returns both.
    pub fn adapt(
        &self,
        _netlist: &Netlist,
        _options: &super::circuit::Options,
    ) -> Result<(Netlist, Circuit)> {
        Err(crate::error::Error::invalid("not built yet"))
    }
}
