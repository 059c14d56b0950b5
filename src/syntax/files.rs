//! Finding and reading files.

use std::env;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::Permit;
use super::limits::MAX_SOURCE_BYTES;
use crate::diagnostic::{Headline, Report, Span};

const UNREADABLE: &str = "file could not be opened";

/// Where `#include "name".` leads: the working directory, the including file's, or `CLINGOPATH`.
pub(super) fn find_included(name: &str, includer: Option<&Path>, place: Span) -> Result<PathBuf, Report> {
    let search_path = env::var_os("CLINGOPATH").unwrap_or_default();
    let folders = [Some(Path::new("")), includer.and_then(Path::parent)].into_iter().flatten();
    let folders = folders.map(Path::to_owned).chain(env::split_paths(&search_path));
    let found = folders.map(|folder| folder.join(name)).filter(|path| path.try_exists().unwrap_or(true));
    found.min_by_key(|path| path.is_dir()).ok_or_else(|| {
        Report::error(place, format!("cannot include `{name}`: there is no such file"))
            .headline(Headline::about(UNREADABLE, name))
            .help("it was looked for in the working directory, beside this file, and along `CLINGOPATH`")
    })
}

/// The same for all paths to one file. A pipe has no canonical path and keeps the given one.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// `place` is the `#include` that asks for the file.
pub(super) fn read(path: &Path, place: Option<Span>, permit: &Permit) -> Result<Vec<u8>, Report> {
    let name = path.display().to_string();
    let unreadable = |cause: &str| {
        Report::error(place, format!("cannot read `{name}`: {cause}"))
            .headline(Headline::about(UNREADABLE, &name))
    };
    if path.is_dir() {
        return Err(unreadable("it is a folder, not a file").help("name the files in it"));
    }
    read_up_to_limit(path).map_err(|error| match error.kind() {
        ErrorKind::FileTooLarge => too_large(&name, place),
        ErrorKind::OutOfMemory => {
            permit.note_exhaustion();
            unreadable("out of memory")
        }
        ErrorKind::NotFound => unreadable("there is no such file"),
        ErrorKind::PermissionDenied => unreadable("permission denied"),
        _ => unreadable(&error.to_string()),
    })
}

pub(super) fn too_large(name: &str, place: Option<Span>) -> Report {
    Report::error(place, format!("cannot read `{name}`: it is 4 GiB or larger"))
        .help("split it into several files")
}

fn read_up_to_limit(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let (size, limit) = (file.metadata()?.len(), MAX_SOURCE_BYTES as u64);
    if size > limit {
        return Err(ErrorKind::FileTooLarge.into());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize)?;
    // A pipe has no size, and may have no end.
    if file.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}
