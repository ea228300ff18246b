//! What the options name: files, folders and macros.

use std::path::{Path, PathBuf};

use super::file_list;
use crate::error::{Error, Result};
use crate::import::hdl::tokens::{Language, is_in_word};
use crate::import::reader::Reader;
use crate::text::quoted;

#[derive(Default)]
pub(super) struct Inputs {
    /// It says which files may be read.
    pub reader: Reader,
    /// Files that were named one by one.
    pub named: Vec<PathBuf>,
    /// Files from lists, which are read if they are needed or can bear on others.
    pub listed: Vec<PathBuf>,
    /// Those of both kinds, in the order of the options.
    pub stated: Vec<PathBuf>,
    /// Folders to search, at any depth.
    pub folders: Vec<PathBuf>,
    /// More endings of Verilog files.
    pub endings: Vec<String>,
    pub include_folders: Vec<PathBuf>,
    pub defines: Vec<(String, String)>,
}

impl Inputs {
    pub fn gather(reader: &Reader, language: Language) -> Result<Self> {
        let is_for_verilog = !reader.include_folders.is_empty() || !reader.defines.is_empty();
        if is_for_verilog && language == Language::Vhdl {
            return Err(Error::invalid("-I and -D are for Verilog; set a generic with --param"));
        }
        let mut inputs = Self { reader: reader.clone(), ..Self::default() };
        for folder in &reader.include_folders {
            std::fs::read_dir(folder).map_err(Error::file("read the folder", folder))?;
            inputs.include_folders.push(folder.clone());
        }
        for path in &reader.others {
            let (named, listed) = (inputs.named.len(), inputs.listed.len());
            if path.is_dir() {
                inputs.folders.push(path.clone());
            } else if ["f", "flist", "vc"].contains(&ending(path).as_str()) {
                file_list::read(path, &mut inputs)?;
            } else {
                inputs.named.push(path.clone());
            }
            inputs.stated.extend([&inputs.named[named..], &inputs.listed[listed..]].concat());
        }
        // The later of two wins, so an option overrides a list.
        for (name, value) in &reader.defines {
            inputs.define(name, value).map_err(Error::invalid)?;
        }
        Ok(inputs)
    }

    pub fn define(&mut self, name: &str, value: &str) -> Result<(), String> {
        let is_plain = name.chars().all(|c| c.is_ascii() && is_in_word(c) && c != '`');
        if !is_plain || !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(format!("{} is not the name of a macro", quoted(name)));
        }
        if value.contains(char::is_control) || value.ends_with('\\') || value.contains("/*") {
            return Err(format!("the value of the macro {} must end on its line", quoted(name)));
        }
        self.undefine(name);
        self.defines.push((name.to_owned(), value.to_owned()));
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.defines.retain(|(other, _)| other != name);
    }

    /// The language that a file's ending stands for.
    pub fn language_of(&self, path: &Path) -> Option<Language> {
        match ending(path).as_str() {
            "v" | "sv" | "vh" | "svh" => Some(Language::Verilog),
            "vhd" | "vhdl" => Some(Language::Vhdl),
            other => self.endings.iter().any(|it| it == other).then_some(Language::Verilog),
        }
    }
}

pub(super) fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
