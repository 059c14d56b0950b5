//! What is stored about a finished output, for `--resume`. `docs/batches.md` specifies the format.
//!
//! A record holds no time and no path, so equal batches leave equal folders.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Record {
    version: u32,
    /// Of everything that the output depends on.
    pub fingerprint: String,
    pub output_hash: String,
    #[serde(flatten)]
    pub sizes: Sizes,
}

#[derive(Serialize, Deserialize, Clone, Copy)]
pub struct Sizes {
    pub ground_rules: u64,
    pub facts: u64,
    pub atoms: u64,
    pub bytes: u64,
}

impl Record {
    pub fn new(fingerprint: String, output_hash: String, sizes: Sizes) -> Record {
        Record { version: VERSION, fingerprint, output_hash, sizes }
    }

    /// `None` for a damaged record or one from a later format. Its instance is then grounded again.
    pub fn parse(text: &[u8]) -> Option<Record> {
        serde_json::from_slice(text).ok().filter(|record: &Record| record.version == VERSION)
    }
}

pub fn hexadecimal(hash: u128) -> String {
    format!("{hash:032x}")
}

/// Hashes and counts the bytes on their way to a writer.
pub struct Tally<W> {
    out: W,
    hasher: Xxh3Default,
    pub bytes: u64,
}

impl<W> Tally<W> {
    pub fn new(out: W) -> Tally<W> {
        Tally { out, hasher: Xxh3Default::new(), bytes: 0 }
    }

    pub fn hash(&self) -> String {
        hexadecimal(self.hasher.digest128())
    }
}

impl<W: Write> Write for Tally<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
