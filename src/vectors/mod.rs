//! Vector files: tables of inputs and expected outputs, from spreadsheets and Logisim-evolution.

mod columns;
#[cfg(test)]
mod fuzz;
mod hdl_model;
mod header;
mod outline;
mod play;
mod rows;
mod tally;
mod testbench;
mod value;

use crate::import::table;
pub(crate) use columns::loose;
pub(crate) use outline::{Heading, headings, with_ports};
pub(crate) use play::{Mismatch, Played, Player};
pub(crate) use rows::Vectors;
pub(crate) use tally::Tally;
pub(crate) use testbench::{Bench, from_random_inputs, from_vectors};
