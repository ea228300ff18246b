//! The software generator: the binary reflected Gray code, with no hardware in sight.
//!
//! It is the judge of every circuit, so no circuit is built from its output.

mod bulk;
mod convert;
mod model;
mod stream;
mod table;

pub(crate) use bulk::{Layout, write_codes};
pub use convert::{decode, encode};
pub(crate) use model::{Controls, CounterModel};
pub use stream::Codes;
pub use table::{MAX_TABLE_WIDTH, Method, fill, table};
