//! The largest input that is read. docs/import.md states these.

use super::fault::{Fault, Parsed, Spot};
use crate::error::within_limit;

pub(crate) struct Limit {
    what: &'static str,
    pub most: usize,
}

pub(super) const FILE_BYTES: Limit = Limit::new("the size of the file in bytes", 1 << 30);
pub(super) const NETS: Limit = Limit::new("the number of nets and gates", 1 << 23);
pub(super) const PINS: Limit = Limit::new("the number of gate inputs and connections", 1 << 26);
pub(super) const NAME_BYTES: Limit = Limit::new("the length of all net names together", 1 << 30);
pub(super) const PORT_BITS: Limit = Limit::new("the number of port bits", 1 << 20);
pub(super) const MEMORY_BITS: Limit = Limit::new("the number of memory bits", 1 << 28);
pub(super) const MODULES: Limit = Limit::new("the number of modules", 1 << 16);
pub(super) const DEPTH: Limit = Limit::new("the depth of the hierarchy", 256);
pub(super) const FOLDER_ENTRIES: Limit = Limit::new("the number of files in the folder", 200_000);
pub(super) const LISTS: Limit = Limit::new("the number of lists within a list", 1000);
pub(super) const INCLUDES: Limit = Limit::new("the number of includes", 10_000);
pub(super) const NESTING: Limit = Limit::new("the depth of includes and macros", 100);
pub(super) const EXPANDED_TOKENS: Limit = Limit::new("the number of tokens from macros", 1 << 24);
/// A larger file in a folder is passed over.
pub(super) const SEARCHED_FILE_BYTES: u64 = 1 << 24;

impl Limit {
    pub const fn new(what: &'static str, most: usize) -> Self {
        Self { what, most }
    }

    pub fn check(&self, found: usize, spot: Spot) -> Parsed {
        within_limit(self.what, found, self.most).map_err(|error| Fault::new(spot, error))
    }
}
