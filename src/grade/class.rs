//! The submissions in a class's folder. Nothing here opens one.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// What file managers and archivers leave behind.
const LITTER: [&str; 3] = ["__MACOSX", "Thumbs.db", "desktop.ini"];

pub(crate) struct Submission {
    /// A file, or a student's folder.
    pub path: PathBuf,
}

/// In the order of their names. `own` is the teacher's file, which may lie among them.
pub(crate) fn submissions(folder: &Path, own: Option<&Path>) -> Result<Vec<Submission>> {
    let failed = || Error::file("read the folder", folder);
    let (real, own) = (folder.canonicalize().map_err(failed())?, own.map(Path::canonicalize));
    let own = own.and_then(|it| it.ok());
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(failed())? {
        names.push(entry.map_err(failed())?.file_name());
    }
    names.retain(|name| !is_litter(name) && Some(real.join(name)) != own);
    names.sort();
    if names.is_empty() {
        return Err(Error::invalid(format!("{} holds no submissions", folder.display())));
    }
    Ok(names.into_iter().map(|name| Submission { path: real.join(name) }).collect())
}

pub(super) fn is_litter(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
        || LITTER.iter().any(|it| name.eq_ignore_ascii_case(it))
}

impl Submission {
    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The name without what a course site has added, and without an ending.
    pub fn student(&self) -> String {
        let name = self.name();
        let is_number = |it: &str| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit());
        // `Ada Lovelace_123_assignsubmission_file_`
        let moodle = || Some(name.split_once("_assignsubmission_")?.0.rsplit_once('_')?.0);
        // `lovelaceada_LATE_123_4567_gray.dig`
        let canvas = || match name.split('_').filter(|&it| it != "LATE").collect::<Vec<_>>()[..] {
            [student, user, file, _, ..] if is_number(user) && is_number(file) => Some(student),
            _ => None,
        };
        let stem = || self.path.file_stem()?.to_str().filter(|_| !self.path.is_dir());
        moodle().or_else(canvas).or_else(stem).unwrap_or(&name).to_owned()
    }
}
