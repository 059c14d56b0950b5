//! The numbers of the theory terms, elements and atoms that have been written.

use hashbrown::{HashMap, HashTable};

use crate::symbol::{Symbol, hash_symbols};

const UNKNOWN: i32 = -1;
const NO_LINE: usize = usize::MAX;

#[derive(Default)]
pub(super) struct TermIds {
    /// By [`Symbol::place`]. Most terms are written right after they were made, so this stays in the cache.
    stored: Vec<i32>,
    others: HashMap<Symbol, i32>,
    len: i32,
}

impl TermIds {
    #[inline]
    pub fn get(&self, term: Symbol) -> Option<i32> {
        match term.place() {
            Some(place) => self.stored.get(place).copied().filter(|&id| id != UNKNOWN),
            None => self.others.get(&term).copied(),
        }
    }

    pub fn add(&mut self, term: Symbol) -> i32 {
        if let Some(place) = term.place() {
            self.stored.resize(self.stored.len().max(place + 1), UNKNOWN);
            self.stored[place] = self.len;
        } else {
            self.others.insert(term, self.len);
        }
        self.len += 1;
        self.len - 1
    }
}

/// Keyed by the numbers of an aspif line.
///
/// Most lines are the first to hold their newest part. Filing them under its id, which is seldom far
/// from the last one, spares the cache miss of a hash table.
#[derive(Default)]
pub(super) struct LineIds {
    /// By the id of a part, where its first line starts in `lines`.
    first_of_part: Vec<usize>,
    /// Each is its id, its length and its numbers.
    lines: Vec<i32>,
    others: HashTable<usize>,
    len: i32,
}

fn line_at(lines: &[i32], start: usize) -> &[i32] {
    &lines[start + 2..][..lines[start + 1] as usize]
}

fn hash(line: &[i32]) -> u64 {
    hash_symbols(0, line.iter().map(|&word| Symbol::from_bits(word as u32)))
}

impl LineIds {
    /// `part` must follow from the line. For a new line, `add` gets the number of those before it, and
    /// returns its id.
    #[inline]
    pub fn get_or_add(&mut self, line: &[i32], part: i32, add: impl FnOnce(i32) -> i32) -> i32 {
        let LineIds { first_of_part, lines, others, len } = self;
        first_of_part.resize(first_of_part.len().max(part as usize + 1), NO_LINE);
        let first = &mut first_of_part[part as usize];
        if *first == NO_LINE {
            *first = lines.len();
        }
        let is_same = |start: &usize| line_at(lines, *start) == line;
        let start = if *first == lines.len() || is_same(first) {
            *first
        } else {
            *others
                .entry(hash(line), is_same, |&start| hash(line_at(lines, start)))
                .or_insert(lines.len())
                .get()
        };
        if start == lines.len() {
            lines.extend([add(*len), line.len() as i32]);
            lines.extend_from_slice(line);
            *len += 1;
        }
        lines[start]
    }
}
