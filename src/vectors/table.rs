//! Cutting text into rows of cells.

use crate::import::fault::{Fault, Parsed};

/// What stands between cells.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// CSV, with this separator.
    Delimited(u8),
    /// As in Logisim-evolution, with `#` comments.
    Spaces,
}

pub(super) const LAYOUTS: [Layout; 4] =
    [Layout::Delimited(b','), Layout::Delimited(b';'), Layout::Delimited(b'\t'), Layout::Spaces];

impl Layout {
    /// Whether a header could be in this layout. One cell alone counts as comma-separated.
    pub fn suits(self, header: &str) -> bool {
        match self {
            Self::Delimited(b',') | Self::Spaces => true,
            Self::Delimited(separator) => header.as_bytes().contains(&separator),
        }
    }

    /// Calls `visit` with the text and the trimmed cells of each row that is not blank.
    pub fn rows<'a>(
        self,
        text: &'a str,
        mut visit: impl FnMut(&'a str, &[&str]) -> Parsed,
    ) -> Parsed {
        let mut visit = |line, cells: &[&str]| match cells.iter().all(|cell| cell.is_empty()) {
            true => Ok(()),
            false => visit(line, cells),
        };
        let Self::Delimited(separator) = self else {
            return text.lines().try_for_each(|line| visit(line, &words(line)));
        };
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true);
        let (mut reader, mut record) =
            (builder.from_reader(text.as_bytes()), csv::StringRecord::new());
        let mut start = 0;
        while reader.read_record(&mut record).map_err(|error| Fault::at(&text[start..], error))? {
            let end = reader.position().byte() as usize;
            let line = text[start..end].trim_matches('\n');
            start = end;
            if line.contains('\n') && line.matches('"').count() % 2 == 1 {
                return Err(Fault::at(line, "a quotation mark is never closed"));
            }
            visit(line, &record.iter().map(str::trim).collect::<Vec<_>>())?;
        }
        Ok(())
    }
}

/// The words of a line, up to any comment. A word in double quotes keeps them, and may hold anything.
pub(super) fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), line.trim_start());
    while !rest.is_empty() && !rest.starts_with('#') {
        let (mut is_quoted, mut is_escaped) = (false, false);
        let ends_word = |c: char| {
            is_quoted ^= c == '"' && !is_escaped;
            is_escaped = is_quoted && c == '\\' && !is_escaped;
            !is_quoted && (c.is_whitespace() || c == '#')
        };
        let (word, after) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
        words.push(word);
        rest = after.trim_start();
    }
    words
}

/// Whether a row is a comment. A spreadsheet's `#N/A` or `#REF!` is a cell, and a wrong one.
pub(super) fn is_comment(cells: &[&str]) -> bool {
    cells[0].starts_with('#') && cells[0] != "#N/A" && !cells[0].ends_with(['!', '?'])
        || cells[0].starts_with("# ")
}
