//! Cutting text into rows of cells.

use super::fault::{Fault, Parsed};

/// What stands between cells.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    /// CSV, with this separator.
    Delimited(u8),
    /// As in Logisim-evolution, with `#` comments.
    Spaces,
}

pub(crate) const LAYOUTS: [Layout; 5] = [
    Layout::Delimited(b','),
    Layout::Delimited(b';'),
    Layout::Delimited(b'|'),
    Layout::Delimited(b'\t'),
    Layout::Spaces,
];

impl Layout {
    /// Whether a header could be in this layout. One cell alone counts as comma-separated.
    pub fn suits(self, header: &str) -> bool {
        match self {
            Self::Delimited(b',') | Self::Spaces => true,
            Self::Delimited(separator) => header.as_bytes().contains(&separator),
        }
    }

    /// Tabs may only line the columns up, so their number says nothing if a line has a word for
    /// each of `count` headings.
    pub fn lined_up(self, line: &str, count: usize) -> Option<Vec<&str>> {
        let words = (self == Self::Delimited(b'\t') && !line.contains('"')).then(|| words(line));
        words.filter(|words| words.len() == count)
    }

    /// The cells of one line.
    pub fn cells(self, line: &str) -> Vec<String> {
        let mut found = Vec::new();
        // Only a row of several lines can be at fault.
        _ = self.rows(line, |_, cells| {
            found.extend(cells.iter().map(|&cell| cell.to_owned()));
            Ok(())
        });
        found
    }

    /// Calls `visit` with the text and the trimmed cells of each row that is not blank.
    pub fn rows<'a>(
        self,
        text: &'a str,
        mut visit: impl FnMut(&'a str, &[&str]) -> Parsed,
    ) -> Parsed {
        let is_blank =
            |line, cells: &[&str]| is_fence(line) || cells.iter().all(|it| it.is_empty());
        let mut visit = |line, cells: &[&str]| match is_blank(line, cells) {
            true => Ok(()),
            false => visit(line, cells),
        };
        let Self::Delimited(separator) = self else {
            // A line that starts with `#` is left for the caller to judge.
            let cells = |line: &'a str| match line.trim_start().starts_with('#') {
                true => line.split_whitespace().collect(),
                false => words(line),
            };
            return text.lines().try_for_each(|line| visit(line, &cells(line)));
        };
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true);
        let (mut reader, mut record) =
            (builder.from_reader(text.as_bytes()), csv::StringRecord::new());
        // Markdown marks code and emphasis.
        let marks: &[char] = if separator == b'|' { &['`', '*'] } else { &[] };
        let mut start = 0;
        while reader.read_record(&mut record).map_err(|error| Fault::at(&text[start..], error))? {
            let end = reader.position().byte() as usize;
            let line = text[start..end].trim_matches('\n');
            start = end;
            if line.contains('\n') && line.matches('"').count() % 2 == 1 {
                return Err(Fault::at(line, "a quotation mark is never closed"));
            }
            visit(
                line,
                &record.iter().map(|it| it.trim().trim_matches(marks)).collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }
}

/// The words of a line, up to any comment. A word in double quotes keeps them, and may hold anything.
fn words(line: &str) -> Vec<&str> {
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

/// Whether a row's first cell opens a comment. A spreadsheet's `#N/A` or `#REF!` is a wrong value.
pub(crate) fn is_comment(first: &str) -> bool {
    first.starts_with('#') && first != "#N/A" && !first.ends_with(['!', '?'])
        || first.starts_with("# ")
}

/// Whether a line opens or closes a block of code in Markdown.
fn is_fence(line: &str) -> bool {
    line.starts_with("```")
}

/// Whether a line is drawn across a table. Dashes alone could also be values that do not matter.
pub(crate) fn is_rule(line: &str) -> bool {
    line.contains(['-', '=']) && line.chars().all(|c| c.is_whitespace() || "-=+:|".contains(c))
}
