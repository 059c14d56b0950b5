//! A hash set of row numbers, in one array.
//!
//! A slot holds a row in its low bits and part of the hash in the rest. A probe thus touches one
//! cache line before the row itself, where a general table with separate tags touches two.

const EMPTY: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct RowHash {
    /// Linear probing. The length is a power of two, and greater than any row.
    slots: Vec<u32>,
}

impl RowHash {
    /// Has room for more than `rows` rows.
    pub fn with_room(rows: usize) -> RowHash {
        RowHash { slots: vec![EMPTY; (2 * rows + 2).next_power_of_two().max(8)] }
    }

    /// Fuller tables have runs so long that mispredicted branches cost more than the memory saved.
    #[inline]
    pub fn is_full_at(&self, rows: u32) -> bool {
        8 * rows as usize >= 5 * self.slots.len()
    }

    /// The row that `is_it` accepts, or else the slot where it belongs.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_it: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mask = self.slots.len().wrapping_sub(1);
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots.get(at).copied().unwrap_or(EMPTY);
            if slot == EMPTY {
                return Err(at);
            }
            let row = slot ^ self.tag(hash);
            if row as usize <= mask && is_it(row) {
                return Ok(row);
            }
            at = (at + 1) & mask;
        }
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (hash >> 32) as u32 & (self.slots.len() as u32).wrapping_neg()
    }

    #[inline(always)]
    pub fn fill(&mut self, slot: usize, hash: u64, row: u32) {
        self.slots[slot] = self.tag(hash) | row;
    }

    pub fn remove_newest(&mut self, hash: u64, row: u32) {
        let (mask, entry) = (self.slots.len() - 1, self.tag(hash) | row);
        let mut probes = (hash as usize & mask..).map(|at| at & mask);
        let at = probes.find(|&at| self.slots[at] == entry).expect("the row was added");
        self.slots[at] = EMPTY;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
