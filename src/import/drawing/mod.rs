//! Drawn circuits: Digital's `.dig`, and Logisim's `.circ`.

use super::{Imported, Reader, Source};
use crate::error::{Error, Result};

/// Whether `text` is XML with the root element of one of these tools.
pub(super) fn is_drawing(text: &str) -> bool {
    text.trim_start().starts_with('<') && (text.contains("<circuit>") || text.contains("<project"))
}

pub(super) fn read(_reader: &Reader, _source: &Source) -> Result<Imported> {
    Err(Error::invalid("drawings are not read yet"))
}
