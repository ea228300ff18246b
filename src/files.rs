//! Atomic file output: a reader finds the old file or the whole new one, never a part.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// A file that takes its name on [`commit`](Self::commit), and vanishes if it is dropped before.
pub(crate) struct AtomicFile {
    writer: BufWriter<File>,
    /// Absent for a device or a pipe, which is written in place and must not be replaced.
    staged: Option<TempPath>,
    path: PathBuf,
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(Error::file("write", path))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            let writer = BufWriter::new(File::options().write(true).open(path)?);
            return Ok(Self { writer, staged: None, path: path.to_owned() });
        }
        // Writing through a symbolic link keeps the link.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let (file, staged) = tempfile::Builder::new()
            .prefix(".graysmith-")
            .make_in(folder.unwrap_or(Path::new(".")), |name| File::create_new(name))?
            .into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), staged: Some(staged), path })
    }

    pub fn commit(mut self) -> Result<()> {
        self.writer.flush().map_err(Error::file("write", &self.path))?;
        let Some(staged) = self.staged else { return Ok(()) };
        staged.persist(&self.path).map_err(|failure| Error::file("write", self.path)(failure.error))
    }

    fn named(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.path.display()))
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(error))
    }
}

/// Writes one file.
pub(crate) fn write(path: &Path, contents: &str) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents.as_bytes())?;
    file.commit()
}

/// Writes `(name, contents)` pairs into a folder, replacing none until all are on disk.
pub(crate) fn write_all(folder: &Path, files: &[(String, String)]) -> Result<()> {
    fs::create_dir_all(folder).map_err(Error::file("create the folder", folder))?;
    let mut staged = Vec::new();
    for (name, contents) in files {
        let mut file = AtomicFile::create(&folder.join(name))?;
        file.write_all(contents.as_bytes())?;
        file.flush()?;
        staged.push(file);
    }
    staged.into_iter().try_for_each(AtomicFile::commit)
}

/// Refuses a folder that could not be made or written, without making it.
pub(crate) fn check_writable(folder: &Path) -> Result<()> {
    let nearest = folder.ancestors().find(|path| path.exists()).unwrap_or(Path::new("."));
    let probe = tempfile::Builder::new().make_in(nearest, |name| File::create_new(name));
    probe.map(drop).map_err(Error::file("write to the folder", folder))
}
