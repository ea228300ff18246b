//! How a caller says which outputs it will not read.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::netlist::Direction;

/// A port of the top module, before any logic is known.
#[derive(Clone, Debug)]
pub(crate) struct PortShape {
    pub name: String,
    pub direction: Direction,
    pub width: usize,
}

/// From all the ports, in order, to the names of the outputs that will not be read.
pub(crate) trait ChooseOutputs:
    Fn(&[PortShape]) -> Vec<String> + Send + Sync + RefUnwindSafe + 'static
{
}

impl<F> ChooseOutputs for F where
    F: Fn(&[PortShape]) -> Vec<String> + Send + Sync + RefUnwindSafe + 'static
{
}

#[derive(Clone)]
pub(super) struct UnreadOutputs(pub Arc<dyn ChooseOutputs>);

impl fmt::Debug for UnreadOutputs {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("UnreadOutputs")
    }
}
