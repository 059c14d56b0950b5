//! Finds a tuple by its coordinates, in tables that fill much of the product of their columns.
//!
//! Most large tables of an encoding do: robots by cells by time steps. A probe then costs one
//! memory access instead of a hash table's three, and neighbouring tuples lie side by side.

use crate::symbol::Symbol;

/// A grid is built if it has at most this many slots for each row, and given up at twice as many.
const SLOTS_PER_ROW: usize = 4;
/// The values of a column must fit the first-level cache.
const MAX_AXIS_VALUES: u32 = 1 << 12;
/// Moving the rows again and again must not cost more than this many moves for each row.
const MOVES_PER_ROW: usize = 6;

const VACANT: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Grid {
    axes: Box<[Axis]>,
    /// The columns, from the one that changes most often from row to row. The last can grow in place.
    order: Box<[usize]>,
    slots: Vec<u32>,
    moves: usize,
}

/// Numbers the values of one column in the order of their arrival.
#[derive(Clone)]
struct Axis {
    /// Open addressing, at most a quarter full.
    codes: Box<[(Symbol, u32)]>,
    len: u32,
    capacity: u32,
    stride: usize,
}

impl Axis {
    fn new(slots: usize) -> Axis {
        Axis { codes: vec![(Symbol::ZERO, VACANT); slots].into(), len: 0, capacity: 0, stride: 0 }
    }

    /// Where the value is or would go, and its code or `VACANT`.
    #[inline(always)]
    fn locate(&self, value: Symbol) -> (usize, u32) {
        // The golden ratio, halved for the tag bit: runs of integers never collide.
        let mut at =
            ((u64::from(value.bits().wrapping_mul(0x4F1B_BCDD)) * self.codes.len() as u64) >> 32) as usize;
        loop {
            let (known, code) = self.codes[at];
            if known == value || code == VACANT {
                return (at, code);
            }
            at = (at + 1) & (self.codes.len() - 1);
        }
    }

    fn add(&mut self, value: Symbol) {
        let (at, VACANT) = self.locate(value) else { return };
        self.codes[at] = (value, self.len);
        self.len += 1;
        if self.len as usize * 4 > self.codes.len() {
            let old = std::mem::replace(
                &mut self.codes,
                Axis::new(self.len.next_power_of_two() as usize * 4).codes,
            );
            for &(value, code) in old.iter().filter(|(_, code)| *code != VACANT) {
                self.codes[self.locate(value).0] = (value, code);
            }
        }
    }
}

impl Grid {
    /// `None` if the rows are too sparse. That is usually clear after the first few.
    pub fn new(cells: &[Symbol], arity: usize) -> Option<Grid> {
        let mut axes: Box<[Axis]> = (0..arity).map(|_| Axis::new(16)).collect();
        let (mut changes, mut previous) = (vec![0usize; arity], &cells[..arity]);
        axes.iter_mut().zip(previous).for_each(|(axis, &value)| axis.add(value));
        for rows in cells.chunks(256 * arity) {
            for row in rows.chunks_exact(arity) {
                for column in (0..arity).filter(|&column| row[column] != previous[column]) {
                    axes[column].add(row[column]);
                    changes[column] += 1;
                }
                previous = row;
            }
            axes.iter_mut().for_each(|axis| axis.capacity = axis.len);
            slot_count(&axes).filter(|&slots| slots <= SLOTS_PER_ROW * cells.len() / arity)?;
        }
        let mut order: Box<[usize]> = (0..arity).collect();
        order.sort_by_key(|&column| std::cmp::Reverse(changes[column]));
        let mut grid = Grid { axes, order, slots: Vec::new(), moves: 0 };
        grid.lay_out(cells);
        Some(grid)
    }

    fn lay_out(&mut self, cells: &[Symbol]) {
        let mut stride = 1;
        for &column in &self.order {
            self.axes[column].stride = stride;
            stride *= self.axes[column].capacity as usize;
        }
        self.slots.clear();
        self.slots.resize(stride, VACANT);
        for (row, tuple) in (0..).zip(cells.chunks_exact(self.axes.len())) {
            let slot = self.slot(tuple).expect("all values have codes");
            self.slots[slot] = row;
        }
    }

    #[inline(always)]
    fn slot(&self, tuple: &[Symbol]) -> Option<usize> {
        let mut slot = 0;
        for (&value, axis) in tuple.iter().zip(&self.axes[..tuple.len()]) {
            let (_, code) = axis.locate(value);
            if code == VACANT {
                return None;
            }
            slot += code as usize * axis.stride;
        }
        Some(slot)
    }

    #[inline(always)]
    pub fn find(&self, tuple: &[Symbol]) -> Option<u32> {
        Some(self.slots[self.slot(tuple)?]).filter(|&row| row != VACANT)
    }

    /// The tuple's row, which is `next_row` if it is new. `None` if the grid no longer pays.
    #[inline(always)]
    pub fn insert(&mut self, tuple: &[Symbol], next_row: u32, cells: &[Symbol]) -> Option<u32> {
        let slot = self.slot(tuple).or_else(|| self.make_room(tuple, cells))?;
        let row = &mut self.slots[slot];
        *row = (*row).min(next_row);
        Some(*row)
    }

    pub fn remove(&mut self, tuple: &[Symbol]) {
        let slot = self.slot(tuple).expect("the tuple was inserted");
        self.slots[slot] = VACANT;
    }

    #[cold]
    fn make_room(&mut self, tuple: &[Symbol], cells: &[Symbol]) -> Option<usize> {
        let rows = cells.len() / tuple.len();
        let mut moves_rows = false;
        for (column, (axis, &value)) in self.axes.iter_mut().zip(tuple).enumerate() {
            axis.add(value);
            if axis.len > axis.capacity {
                let is_outermost = self.order.last() == Some(&column);
                axis.capacity = if is_outermost { axis.len } else { axis.len + axis.len / 4 };
                moves_rows |= !is_outermost;
            }
        }
        self.moves += if moves_rows { rows } else { 0 };
        let slots = slot_count(&self.axes)
            .filter(|&slots| slots <= 2 * SLOTS_PER_ROW * rows && self.moves <= MOVES_PER_ROW * rows)?;
        if moves_rows {
            self.lay_out(cells);
        } else {
            self.slots.resize(slots, VACANT);
        }
        self.slot(tuple)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
            + self.axes.iter().map(|axis| size_of_val(&axis.codes[..])).sum::<usize>()
    }
}

fn slot_count(axes: &[Axis]) -> Option<usize> {
    let factor = |axis: &Axis| (axis.len <= MAX_AXIS_VALUES).then_some(axis.capacity as usize);
    axes.iter().try_fold(1usize, |slots, axis| slots.checked_mul(factor(axis)?))
}
