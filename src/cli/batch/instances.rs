//! Finds the files that `--batch` names.

use std::collections::{HashMap, HashSet};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::slot::Folder;
use crate::arguments::Arguments;
use crate::console::{Console, Reported};
use crate::load;

pub struct Found {
    /// As the user spelt it.
    pub path: PathBuf,
    /// The same however it was spelt. A link to a file keeps its own name.
    pub identity: PathBuf,
}

/// Each file once, in the order given, without the encoding and without earlier outputs.
pub fn find(arguments: &Arguments, out: &Folder, console: &Console) -> Result<Vec<Found>, Reported> {
    let mut files = Vec::new();
    for path in &arguments.batch.paths {
        let paths = if load::is_stdin(path) { list(&load::read_stdin(console)?) } else { vec![path.clone()] };
        for path in paths {
            expand(path, &mut files)
                .map_err(|error| console.fail(format!("cannot list the instances: {error}")))?;
        }
    }
    let mut identities = Identities::default();
    let mut seen: HashSet<PathBuf> = arguments.files.iter().map(|file| identities.of(file)).collect();
    let found = files.into_iter().map(|path| Found { identity: identities.of(&path), path });
    let found: Vec<Found> = found
        .filter(|found| !out.has_output(&found.identity) && seen.insert(found.identity.clone()))
        .collect();
    if found.is_empty() {
        return Err(console.fail("`--batch` found no instances"));
    }
    Ok(found)
}

/// One path on each line.
fn list(text: &[u8]) -> Vec<PathBuf> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let lines = text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.trim_ascii().is_empty());
    #[cfg(unix)]
    let path = |line| PathBuf::from(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(line));
    #[cfg(not(unix))]
    let path = |line| PathBuf::from(String::from_utf8_lossy(line).into_owned());
    lines.map(path).collect()
}

/// A missing file or a broken link is kept, to fail as an instance.
fn expand(path: PathBuf, files: &mut Vec<PathBuf>) -> Result<(), walkdir::Error> {
    if !path.is_dir() {
        files.push(path);
        return Ok(());
    }
    let walk = WalkDir::new(path).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| !is_hidden(entry.path())) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            Ok(_) => {}
            Err(error) if error.io_error().is_some_and(|error| error.kind() == ErrorKind::NotFound) => {
                files.extend(error.path().filter(|path| !is_hidden(path)).map(Path::to_owned));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Remembers the canonical form of each folder, since most instances share theirs.
#[derive(Default)]
struct Identities(HashMap<PathBuf, PathBuf>);

impl Identities {
    fn of(&mut self, file: &Path) -> PathBuf {
        let file = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
        let (Some(folder), Some(name)) = (file.parent(), file.file_name()) else { return file };
        let canonical = || folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        self.0.entry(folder.to_owned()).or_insert_with(canonical).join(name)
    }
}
