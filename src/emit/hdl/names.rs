//! Turning any text into distinct, legal identifiers.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Language;
use super::keywords::is_reserved;

/// Well inside every tool's limit, and leaving room for a file name's ending.
const LONGEST_NAME: usize = 200;

/// The names in one scope.
#[derive(Clone)]
pub(super) struct Names {
    language: Language,
    /// For each name that is taken, the last number put after it to make another.
    taken: FxHashMap<String, usize>,
}

impl Names {
    pub fn new(language: Language) -> Self {
        Self { language, taken: FxHashMap::default() }
    }

    /// Why `name` is not legal, if it is not.
    pub fn fault(&self, name: &str) -> Option<&'static str> {
        let vhdl = self.language == Language::Vhdl;
        if !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            Some("only ASCII letters, digits and underscores are allowed")
        } else if !name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
            Some("it must start with a letter")
        } else if vhdl && (name.starts_with('_') || name.ends_with('_') || name.contains("__")) {
            Some("an underscore must stand between two letters or digits")
        } else if is_reserved(self.language, &self.key(name)) {
            Some("it is a reserved word")
        } else if name.len() > LONGEST_NAME {
            Some("it is longer than 200 characters")
        } else {
            None
        }
    }

    /// Takes exactly `name`, if it is legal and free.
    pub fn take_exactly(&mut self, name: &str) -> bool {
        let free = self.fault(name).is_none() && !self.taken.contains_key(&*self.key(name));
        if free {
            self.taken.insert(self.key(name).into_owned(), 0);
        }
        free
    }

    /// Takes the legal name nearest to `wanted`. If that is not free, it tries `suffix`, then numbers.
    pub fn take(&mut self, wanted: &str, suffix: &str) -> String {
        if self.take_exactly(wanted) {
            return wanted.to_owned();
        }
        let words = wanted.split(|c: char| !c.is_ascii_alphanumeric()).filter(|w| !w.is_empty());
        let mut plain = words.collect::<Vec<_>>().join("_");
        if !plain.starts_with(|first: char| first.is_ascii_alphabetic()) {
            plain.insert(0, 'n');
        }
        plain.truncate(plain[..plain.len().min(LONGEST_NAME - 30)].trim_end_matches('_').len());
        if self.take_exactly(&plain) {
            return plain;
        }
        let stem = format!("{plain}_{suffix}");
        let mut name = stem.clone();
        while !self.take_exactly(&name) {
            let count = self.taken.entry(self.key(&stem).into_owned()).or_default();
            *count += 1;
            name = format!("{stem}{count}");
        }
        name
    }

    fn key<'a>(&self, name: &'a str) -> Cow<'a, str> {
        match self.language {
            Language::Vhdl => name.to_ascii_lowercase().into(),
            _ => name.into(),
        }
    }
}
