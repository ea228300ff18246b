//! `--as`: giving a user's circuit the ports of a built-in, so that it can be checked as one.

mod behaviour;
mod by_name;
mod matching;
mod names;
mod signals;
mod wrapper;

pub(crate) use by_name::ByName;
pub(crate) use matching::{Kind, Matching};
