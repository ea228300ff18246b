//! Elaborating a design with `read_slang`, which a current Yosys has, or else its plugin.
//!
//! It gives one flat module, and slang's syntax tree as JSON.

mod arrays;
mod diagnostics;
mod elaborate;
mod mend;
mod options;
mod run;
mod syntax;

pub(super) use elaborate::{Outcome, elaborate};
