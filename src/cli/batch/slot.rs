//! The files of the output folder.
//!
//! ```text
//! NAME.aspif                 whole, or absent
//! .ground/NAME.aspif.json    its record
//! .ground/NAME.aspif.part    while it is being written
//! ```
//!
//! Nothing is synced to the disk. A record counts only if the output has the hash that it names, so
//! whatever a kill or a power cut leaves behind is grounded again. The temporary's name is fixed, so
//! that doing so also removes it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use asp_ground::Format;

use super::record::{Record, Tally};
use crate::console::json_line;

const STATE: &str = ".ground";
/// None is `lp`, so that an output never replaces an instance.
const EXTENSIONS: [&str; 4] = ["aspif", "text", "smodels", "reify"];

pub struct Folder {
    path: PathBuf,
    identity: PathBuf,
    extension: &'static str,
}

impl Folder {
    pub fn create(path: &Path, format: Format) -> io::Result<Folder> {
        fs::create_dir_all(path.join(STATE))?;
        let [aspif, text, smodels, reify] = EXTENSIONS;
        let extension = match format {
            Format::Text => text,
            Format::Smodels => smodels,
            Format::Reify { .. } => reify,
            _ => aspif,
        };
        Ok(Folder { path: path.to_owned(), identity: path.canonicalize()?, extension })
    }

    /// Whether the file with this canonical path is an output, of this batch or another.
    pub fn has_output(&self, file: &Path) -> bool {
        file.parent() == Some(&self.identity)
            && file.extension().is_some_and(|own| EXTENSIONS.iter().any(|&extension| own == extension))
    }

    pub fn slot(&self, name: &str) -> Slot {
        let (file, state) = (format!("{name}.{}", self.extension), self.path.join(STATE));
        Slot {
            record: state.join(format!("{file}.json")),
            temporary: state.join(format!("{file}.part")),
            output: self.path.join(file),
        }
    }
}

/// The files of one instance.
pub struct Slot {
    pub output: PathBuf,
    record: PathBuf,
    temporary: PathBuf,
}

impl Slot {
    /// The record, if the output was made from what has this fingerprint and is unchanged.
    pub fn finished(&self, fingerprint: &str) -> Option<Record> {
        let record = Record::parse(&fs::read(&self.record).ok()?)?;
        let is_intact = || {
            let mut tally = Tally::new(io::sink());
            let read = File::open(&self.output).and_then(|mut output| io::copy(&mut output, &mut tally));
            read.is_ok() && tally.hash() == record.output_hash
        };
        (record.fingerprint == fingerprint && is_intact()).then_some(record)
    }

    pub fn begin(&self) -> io::Result<File> {
        File::create(&self.temporary)
    }

    pub fn commit(&self, record: &Record) -> io::Result<()> {
        fs::write(&self.record, json_line(record))?;
        fs::rename(&self.temporary, &self.output)
    }

    pub fn remove_temporary(&self) {
        _ = fs::remove_file(&self.temporary);
    }

    /// The output of an earlier run must not pass for that of an instance that has failed.
    pub fn clear(&self) {
        for file in [&self.output, &self.record, &self.temporary] {
            _ = fs::remove_file(file);
        }
    }
}
