//! The `.f` lists that simulators take.

use std::path::{Path, PathBuf};

use super::inputs::Inputs;
use crate::error::{Error, Result};
use crate::import::Source;
use crate::import::fault::{Fault, Spot};
use crate::import::limits::LISTS;
use crate::text::quoted;

/// Options of simulators that take a value, and do not bear on what the sources mean.
const WITH_IDLE_VALUE: [&str; 10] = [
    "-timescale",
    "--timescale",
    "-top",
    "--top",
    "--top-module",
    "-s",
    "-o",
    "-l",
    "-work",
    "-access",
];

pub(super) fn read(path: &Path, inputs: &mut Inputs) -> Result<()> {
    Lists { inputs, open: Vec::new(), count: 0 }.read(path, &[PathBuf::new()], true)
}

struct Lists<'a> {
    inputs: &'a mut Inputs,
    /// The list being read, and those that led to it.
    open: Vec<PathBuf>,
    count: usize,
}

impl Lists<'_> {
    /// Simulators differ on what a path is relative to, so it is looked for both beside the list and
    /// in each of `outer`.
    fn read(&mut self, path: &Path, outer: &[PathBuf], is_beside_first: bool) -> Result<()> {
        self.inputs.reader.permit(path)?;
        let list = Source::read(path)?;
        self.open.push(path.canonicalize().map_err(Error::file("read", path))?);
        let mut bases = outer.to_vec();
        let place = if is_beside_first { 0 } else { bases.len() };
        bases.insert(place, path.parent().unwrap_or(path).to_owned());
        let mut words = words(&list.text).into_iter();
        while let Some(word) = words.next() {
            let fail = |message: String| list.error(Fault::at(word, message));
            let find = |name: &str| find(name, &bases).map_err(fail);
            let mut value = |flag: &str| match word.strip_prefix(flag) {
                Some("") | None => {
                    words.next().ok_or_else(|| fail(format!("{flag} needs a value")))
                }
                Some(rest) => Ok(rest),
            };
            let (plus, values) = word.strip_prefix('+').and_then(|it| it.split_once('+')).unzip();
            let values = parted_by_plus(values.unwrap_or_default());
            match (plus.unwrap_or_default(), word) {
                ("incdir", _) => {
                    for folder in values {
                        self.inputs.include_folders.push(find(folder)?);
                    }
                }
                ("define", _) => {
                    values.into_iter().try_for_each(|it| self.define(it)).map_err(fail)?
                }
                ("undefine", _) => values.into_iter().for_each(|it| self.inputs.undefine(it)),
                ("libext", _) => {
                    let endings = values.iter().map(|it| it.trim_start_matches('.').to_lowercase());
                    self.inputs.endings.extend(endings);
                }
                (_, "-f" | "-F" | "-file" | "-c") => {
                    let inner = find(value(word)?)?;
                    if inner.is_dir() {
                        return Err(fail(format!("{word} needs a list, and this is a folder")));
                    }
                    if inner.canonicalize().is_ok_and(|it| self.open.contains(&it)) {
                        return Err(fail("this list leads back to itself".to_owned()));
                    }
                    self.count += 1;
                    LISTS.check(self.count, Spot::of(word)).map_err(|it| list.error(it))?;
                    self.read(&inner, &bases, word == "-F")?;
                }
                (_, "-y") => self.inputs.folders.push(find(value(word)?)?),
                (_, "-v") => self.inputs.listed.push(find(value(word)?)?),
                (_, "-incdir") => self.inputs.include_folders.push(find(value(word)?)?),
                (_, "-define" | "--define" | "-d") => self.define(value(word)?).map_err(fail)?,
                _ if word.starts_with("-I") => {
                    self.inputs.include_folders.push(find(value("-I")?)?)
                }
                _ if word.starts_with("-U") => self.inputs.undefine(value("-U")?),
                _ if word.starts_with("-D") => self.define(value("-D")?).map_err(fail)?,
                _ if ["-G", "-P", "-pvalue+", "+parameter+", "-defparam"]
                    .iter()
                    .any(|it| word.starts_with(it)) =>
                {
                    return Err(fail("a list cannot set a parameter: use --param".to_owned()));
                }
                _ if WITH_IDLE_VALUE.contains(&word) => _ = value(word)?,
                _ if word.starts_with(['-', '+']) => {}
                _ => match find(word)? {
                    folder if folder.is_dir() => self.inputs.folders.push(folder),
                    file => self.inputs.listed.push(file),
                },
            }
        }
        self.open.pop();
        Ok(())
    }

    fn define(&mut self, definition: &str) -> Result<(), String> {
        let definition = expanded(definition)?.replace("\\\"", "\"");
        let (name, value) = definition.split_once('=').unwrap_or((&definition, "1"));
        self.inputs.define(name, value)
    }
}

/// What stands between spaces and comments. Quotes keep a word together.
fn words(text: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let after = |end: &str| rest.split_once(end).map_or("", |(_, after)| after);
        rest = if rest.starts_with("//") || rest.starts_with('#') {
            after("\n")
        } else if rest.starts_with("/*") {
            after("*/")
        } else {
            let mut is_quoted = false;
            let ends = |c: char| {
                is_quoted ^= c == '"';
                c == '\n' || c.is_whitespace() && !is_quoted
            };
            let (word, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
            // A backslash continues the line, which is what a new line does anyway.
            let ends_line = after.lines().next().is_none_or(|it| it.trim().is_empty());
            let word = word
                .strip_suffix('\\')
                .filter(|it| ends_line && !it.ends_with('\\'))
                .unwrap_or(word);
            words.extend(Some(word).filter(|&it| !matches!(it, "" | "\\")));
            after
        }
        .trim_start();
    }
    words
}

fn parted_by_plus(text: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = |c: char| {
        is_quoted ^= c == '"';
        c == '+' && !is_quoted
    };
    text.split(parts).filter(|it| !it.is_empty()).collect()
}

fn find(written: &str, bases: &[PathBuf]) -> Result<PathBuf, String> {
    let name = expanded(written)?.replace('"', "");
    // A list may have been written on Windows, but its root is not ours.
    let ours = (!name.starts_with('\\')).then(|| name.replace('\\', "/"));
    let spellings: Vec<String> = [name.clone()].into_iter().chain(ours).collect();
    let mut paths = bases.iter().flat_map(|base| spellings.iter().map(|it| base.join(it)));
    paths.find(|path| path.exists()).ok_or_else(|| format!("cannot find {}", quoted(&name)))
}

/// The text with the values of `$NAME`, `${NAME}` and `$(NAME)`.
fn expanded(text: &str) -> Result<String, String> {
    let mut pieces = text.split('$');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let (name, rest) = match piece.strip_prefix(['{', '(']) {
            Some(inner) => inner.split_once(['}', ')']).ok_or("a `${` is never closed")?,
            None => piece.split_at(piece.find(|c| !is_in_name(c)).unwrap_or(piece.len())),
        };
        let unset = |_| format!("the environment variable {} is not set", quoted(name));
        result += &std::env::var(name).map_err(unset)?;
        result += rest;
    }
    Ok(result)
}
