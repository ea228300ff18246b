//! The one place where a user's file becomes text.
//!
//! Whatever the encoding and the line ends were, readers see UTF-8 with `\n`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::drawing::is_drawing;
use super::fault::{Fault, Parsed, Spot};
use super::limits::FILE_BYTES;
use crate::error::{Error, Result};

/// A decoded file.
pub(crate) struct Source {
    pub path: PathBuf,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let check = |size| FILE_BYTES.check(size, Spot::NOWHERE).map_err(|f| in_file(path, f));
        let file = File::open(path).map_err(Error::file("read", path))?;
        let size = file.metadata().map_or(0, |it| it.len().try_into().unwrap_or(usize::MAX));
        check(size)?;
        // A pipe has no size, so the limit also holds while reading.
        let mut bytes = Vec::with_capacity(size);
        let mut limited = file.take(FILE_BYTES.most as u64 + 1);
        limited.read_to_end(&mut bytes).map_err(Error::file("read", path))?;
        check(bytes.len())?;
        Self::new(path, bytes)
    }

    pub fn new(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let text = decode(bytes).map_err(|fault| in_file(path, fault))?;
        let source = Self { path: path.to_owned(), text };
        refuse_failed_download(&source.text).map_err(|fault| source.error(fault))?;
        Ok(source)
    }

    /// The file's name without its folder and its ending.
    pub fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The line that `spot` is on, counted from 1.
    pub fn line_of(&self, spot: Spot) -> Option<usize> {
        let before = &self.text.as_bytes()[..spot.offset_in(&self.text)?];
        Some(1 + before.iter().filter(|&&byte| byte == b'\n').count())
    }

    /// The fault with its file, its line and the text that stands there.
    pub fn error(&self, mut fault: Fault) -> Error {
        let (Some(offset), Some(line)) =
            (fault.spot.offset_in(&self.text), self.line_of(fault.spot))
        else {
            return in_file(&self.path, fault);
        };
        if let Some(first) = self.line_of(fault.first).filter(|&first| first != line) {
            fault.message += &format!(" (the other is on line {first})");
        }
        let (path, text) = (self.path.clone(), excerpt(&self.text, offset));
        Error::Source { path, line, column: None, text, message: fault.message }
    }

    /// The same, with its column.
    pub fn error_at_column(&self, fault: Fault) -> Error {
        let before = fault.spot.offset_in(&self.text).map(|offset| &self.text[..offset]);
        let mut error = self.error(fault);
        if let Error::Source { column, .. } = &mut error {
            *column = before.map(|text| 1 + text.chars().rev().take_while(|&c| c != '\n').count());
        }
        error
    }
}

fn in_file(path: &Path, fault: Fault) -> Error {
    Error::invalid(format!("{}: {}", path.display(), fault.message))
}

/// The line around `offset`, cut to fit a screen and safe to print.
fn excerpt(text: &str, offset: usize) -> String {
    const REACH: usize = 100;
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.split('\n').next().unwrap_or_default();
    let start = before.ceil_char_boundary(before.len().saturating_sub(REACH));
    let end = after.floor_char_boundary(REACH);
    let dots = |cut: bool| if cut { "..." } else { "" };
    let parts = [dots(start > 0), &before[start..], &after[..end], dots(end < after.len())];
    parts.concat().trim().replace(char::is_control, " ")
}

fn decode(bytes: Vec<u8>) -> Parsed<String> {
    let refuse = |what: &str| Err(Fault::new(Spot::NOWHERE, what));
    let mut text = match bytes.as_slice() {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return refuse("this is a workbook or a ZIP archive: save it as CSV, or unpack it");
        }
        [0x1f, 0x8b, ..] => return refuse("this file is compressed with gzip: unpack it"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return refuse("this file is in UTF-32: save it as UTF-8");
        }
        _ => match marked_encoding(&bytes) {
            Some(encoding) => encoding.decode(&bytes).0.into_owned(),
            // Every byte is a character in this code page, so distinct names stay distinct.
            None => String::from_utf8(bytes)
                .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
        },
    };
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\0') {
        return refuse("this is a binary file, not text");
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // Joining files, or saving one twice, leaves byte-order marks past the start.
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    if text.trim().is_empty() {
        return refuse("the file is empty");
    }
    Ok(text)
}

/// By the byte-order mark, or by the zeros that ASCII has in UTF-16.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, _, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(bytes).map(|(encoding, _)| encoding),
    }
}

fn refuse_failed_download(text: &str) -> Parsed {
    const PAGES: [&str; 7] =
        ["<!doctype", "<html", "<head>", "<body", "<?xml", "<!--", "404: not found"];
    let text = text.trim_start();
    let start = text[..text.floor_char_boundary(64)].to_ascii_lowercase();
    let what = if PAGES.iter().any(|opening| start.starts_with(opening)) && !is_drawing(text) {
        "this is a web page (HTML or XML), not the data: download the raw file"
    } else if start.starts_with("version https://git-lfs") {
        "this is a Git LFS pointer, not the data: run `git lfs pull`"
    } else {
        return Ok(());
    };
    Err(Fault::at(text, what))
}
