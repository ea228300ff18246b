//! Simulating a circuit against the software generator.

pub(crate) mod script;

use crate::{Result, circuits::Circuit, netlist::Netlist};

/// How to check.
#[derive(Clone, Debug, Default)]
pub struct Check {}

/// What a check covered and found.
#[derive(Clone, Debug)]
pub struct Report {}

#[allow(missing_docs)]
impl Check {
    pub fn new() -> Self {
        Self {}
    }
    pub fn full(self, _full: bool) -> Self {
        self
    }
    pub fn seed(self, _seed: u64) -> Self {
        self
    }
    pub fn threads(self, _threads: usize) -> Self {
        self
    }
    pub fn run(&self, _netlist: &Netlist, _circuit: &Circuit) -> Result<Report> {
        Err(crate::error::Error::invalid("not built yet"))
    }
}

#[allow(missing_docs)]
impl Report {
    pub fn passed(&self) -> bool {
        false
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, _f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Ok(())
    }
}
