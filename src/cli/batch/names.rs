//! Gives each instance a name of its own, and with that its shard.
//!
//! A name depends neither on the order of the instances, nor on how their paths are spelt, nor on
//! where their tree is mounted. So all shards and all resumed runs of a batch agree on it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use super::instances::Found;
use crate::arguments::Shard;

/// File systems take 255 bytes, and a hash and extensions may follow.
const MAX_NAME_BYTES: usize = 200;

pub struct Instance {
    pub path: PathBuf,
    /// Of its output, without the extension.
    pub name: String,
}

impl Instance {
    /// By hash and not by position, so that a new instance moves no other.
    pub fn is_in(&self, shard: Shard) -> bool {
        xxh3_64(self.name.as_bytes()) % shard.count == shard.number - 1
    }
}

/// A name is the file's stem. Files of equal stem also take the folders that tell them apart, as in
/// `easy-01` and `hard-01`. Where names still clash, a hash of that part of the path is added.
pub fn assign(files: Vec<Found>) -> Vec<Instance> {
    let stem = |file: &Found| fold(&file.identity.file_stem().unwrap_or_default().to_string_lossy());
    let mut shared_folders: HashMap<String, &Path> = HashMap::new();
    for file in &files {
        let own = file.identity.parent().unwrap_or(Path::new(""));
        let shared = shared_folders.entry(stem(file)).or_insert(own);
        *shared = shared.ancestors().find(|folder| own.starts_with(folder)).unwrap_or(Path::new(""));
    }
    let tails: Vec<&Path> = files
        .iter()
        .map(|file| file.identity.strip_prefix(shared_folders[&stem(file)]).unwrap_or(&file.identity))
        .collect();

    let names: Vec<String> = tails.iter().map(|tail| readable(tail)).collect();
    let mut uses: HashMap<String, usize> = HashMap::new();
    names.iter().for_each(|name| *uses.entry(fold(name)).or_default() += 1);
    let unique = names.into_iter().zip(tails).map(|(name, tail)| match uses[&fold(&name)] {
        1 => name,
        _ => format!("{name}-{:016x}", xxh3_64(tail.as_os_str().as_encoded_bytes())),
    });
    files.iter().zip(unique).map(|(file, name)| Instance { path: file.path.clone(), name }).collect()
}

fn readable(tail: &Path) -> String {
    let joined = tail.with_extension("").to_string_lossy().replace(std::path::is_separator, "-");
    let mut cuts = joined.len().saturating_sub(MAX_NAME_BYTES)..;
    cuts.find_map(|cut| joined.get(cut..)).unwrap_or_default().to_owned()
}

/// Some file systems ignore case.
fn fold(name: &str) -> String {
    name.to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(paths: &[&str]) -> Vec<String> {
        let files = paths.iter().map(|path| Found { path: path.into(), identity: path.into() }).collect();
        assign(files).into_iter().map(|instance| instance.name).collect()
    }

    #[test]
    fn only_equal_stems_take_their_folders() {
        let paths = ["/data/easy/01.lp", "/data/hard/01.lp", "/data/hard/big/01.lp", "/data/hard/v1.2.lp"];
        assert_eq!(names(&paths), ["easy-01", "hard-01", "hard-big-01", "v1.2"]);
    }

    #[test]
    fn clashes_are_resolved_whatever_the_order_and_the_mount_point() {
        let long = "x".repeat(MAX_NAME_BYTES);
        let tails =
            ["a/x.lp", "a/x.asp", "a/X.lp", "b/x.lp", "b-x.lp", &format!("a/{long}"), &format!("b/{long}")];
        let under = |root| tails.map(|tail| format!("{root}/{tail}"));
        let forward = names(&under("/mnt").each_ref().map(String::as_str));
        let mut backward = names(&under("/net/x").iter().rev().map(String::as_str).collect::<Vec<_>>());
        backward.reverse();
        assert_eq!(forward, backward);
        let distinct: std::collections::HashSet<_> = forward.iter().map(|name| fold(name)).collect();
        assert_eq!(distinct.len(), tails.len(), "{forward:?}");
    }
}
