//! A `clingo_control_t`, with its tables of atoms, options and statistics.

use std::ffi::{CStr, c_int};
use std::ptr;

use super::{Clingo, Handle, Id, Literal, Symbol, Text, slice, with_text, with_texts};
use crate::ExternalValue;
use crate::solve::Result;

type SymbolCallback = unsafe extern "C" fn(*const Symbol, usize, Handle) -> bool;
pub(super) type GroundCallback =
    unsafe extern "C" fn(Handle, Text, *const Symbol, usize, Handle, SymbolCallback, Handle) -> bool;
pub(super) type Logger = extern "C" fn(c_int, Text, Handle);

#[repr(C)]
pub(super) struct Part {
    name: Text,
    parameters: *const Symbol,
    size: usize,
}

/// The members of `clingo_ground_program_observer_t`.
pub(super) const OBSERVER_CALLBACKS: usize = 19;

/// The signal with which clasp ends a search in which something has thrown an exception.
const ERROR_SIGNAL: f64 = 128.0;

/// Whoever owns the `clingo_control_t` keeps it for as long as any copy of this is used.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Control {
    pub clingo: Clingo,
    address: usize,
}

/// A control that is freed with this value.
pub(in crate::solve) struct OwnedControl(pub Control);

impl OwnedControl {
    pub fn new(clingo: Clingo, arguments: &[String]) -> Result<OwnedControl> {
        // Without a logger, clasp would print its warnings.
        extern "C" fn ignore(_: c_int, _: Text, _: Handle) {}
        let handle: Handle = with_texts(arguments, |texts| {
            get!(clingo, control_new(texts.as_ptr(), texts.len(), ignore, ptr::null_mut(), u32::MAX))
        })?;
        Ok(OwnedControl(Control { clingo, address: handle as usize }))
    }
}

impl Drop for OwnedControl {
    fn drop(&mut self) {
        ask!(self.0.clingo, control_free(self.0.handle()));
    }
}

/// An entry in clingo's table of symbolic atoms.
#[derive(Clone, Copy)]
pub(in crate::solve) struct SymbolicAtom {
    pub literal: Literal,
    pub is_fact: bool,
}

/// A symbol, and where it was last found in that table.
pub(in crate::solve) struct TableEntry {
    symbol: Symbol,
    place: u64,
}

impl TableEntry {
    pub fn new(symbol: Symbol) -> TableEntry {
        TableEntry { symbol, place: 0 }
    }
}

impl Control {
    /// # Safety
    ///
    /// `address` must be that of a `clingo_control_t` of this library, which outlasts all use of this.
    pub unsafe fn borrow(clingo: Clingo, address: usize) -> Control {
        Control { clingo, address }
    }

    pub(super) fn handle(self) -> Handle {
        self.address as Handle
    }

    /// Gives text to clingo's own parser.
    pub fn add(self, part: &str, text: &str) -> Result<()> {
        with_text(part, |part| {
            with_text(text, |text| call!(self.clingo, control_add(self.handle(), part, ptr::null(), 0, text)))
        })
    }

    pub fn load_aspif(self, paths: &[String]) -> Result<()> {
        with_texts(paths, |texts| {
            call!(self.clingo, control_load_aspif(self.handle(), texts.as_ptr(), texts.len()))
        })
    }

    /// Starts a step, unless one is open. After a search, clingo cleans up first if that is enabled.
    pub fn start_step(self) -> Result<()> {
        call!(self.clingo, control_ground(self.handle(), ptr::null(), 0, None, ptr::null_mut()))
    }

    /// Has clingo instantiate parts of its own, which have no parameters. `@values(n)` stands for `values[n]`.
    pub fn instantiate(self, parts: &[&CStr], values: &[&[Symbol]]) -> Result<()> {
        type Answers<'a> = (Clingo, &'a [&'a [Symbol]]);
        unsafe extern "C" fn answer(
            _location: Handle,
            _name: Text,
            arguments: *const Symbol,
            size: usize,
            answers: Handle,
            deliver: SymbolCallback,
            recipient: Handle,
        ) -> bool {
            // SAFETY: `answers` is what was passed below, during which call clingo calls this.
            let ((clingo, values), arguments) =
                unsafe { (*answers.cast::<Answers<'_>>(), slice(arguments, size)) };
            let number: Option<c_int> =
                arguments.first().and_then(|&first| get!(clingo, symbol_number(first)).ok());
            let values = number.and_then(|number| values.get(number as usize).copied()).unwrap_or_default();
            // SAFETY: clingo has passed the two together.
            unsafe { deliver(values.as_ptr(), values.len(), recipient) }
        }
        let part = |name: &&CStr| Part { name: name.as_ptr(), parameters: ptr::null(), size: 0 };
        let (parts, mut answers): (Vec<Part>, Answers<'_>) =
            (parts.iter().map(part).collect(), (self.clingo, values));
        call!(
            self.clingo,
            control_ground(
                self.handle(),
                parts.as_ptr(),
                parts.len(),
                Some(answer),
                (&raw mut answers).cast()
            )
        )
    }

    /// Puts an observer that does nothing in the place of clingo's output.
    pub fn discard_output(self) -> Result<()> {
        let callbacks = [ptr::null_mut(); OBSERVER_CALLBACKS];
        call!(self.clingo, control_register_observer(self.handle(), &callbacks, true, ptr::null_mut()))
    }

    pub fn assign_external(self, literal: Literal, value: ExternalValue) -> Result<()> {
        call!(self.clingo, control_assign_external(self.handle(), literal, value as c_int))
    }

    pub fn update_projection(self, atoms: &[Literal], appends: bool) -> Result<()> {
        call!(self.clingo, control_update_project(self.handle(), atoms.as_ptr(), atoms.len(), appends))
    }

    pub fn remove_minimize(self) -> Result<()> {
        call!(self.clingo, control_remove_minimize(self.handle()))
    }

    pub fn clean_up(self) -> Result<()> {
        call!(self.clingo, control_cleanup(self.handle()))
    }

    /// Starts a step, and forgoes the clean-up after the last search.
    pub fn start_step_without_clean_up(self) -> Result<()> {
        let is_enabled = ask!(self.clingo, control_get_enable_cleanup(self.handle()));
        call!(self.clingo, control_set_enable_cleanup(self.handle(), false))?;
        self.start_step().and(call!(self.clingo, control_set_enable_cleanup(self.handle(), is_enabled)))
    }

    /// With that assumption, clasp would not see that its first answer is the only one.
    pub fn drop_enumeration_assumption(self) -> Result<()> {
        call!(self.clingo, control_set_enable_enumeration_assumption(self.handle(), false))
    }

    pub fn is_conflicting(self) -> bool {
        ask!(self.clingo, control_is_conflicting(self.handle()))
    }

    /// Any thread may call it. Without a search, it holds for the next one.
    pub fn interrupt(self) {
        ask!(self.clingo, control_interrupt(self.handle()));
    }

    fn statistics(self) -> Result<Handle> {
        get!(self.clingo, control_statistics(self.handle()))
    }

    /// clingo has no call for that, but withholds its statistics exactly during a search.
    pub fn is_searching(self) -> bool {
        self.statistics().is_err()
    }

    /// Whether the search that has just ended did so by an error.
    pub fn has_search_failed(self) -> Result<bool> {
        Ok(self.summary(c"signal")? == ERROR_SIGNAL)
    }

    pub fn was_search_parallel(self) -> Result<bool> {
        Ok(self.summary(c"concurrency")? > 1.0)
    }

    fn summary(self, name: &CStr) -> Result<f64> {
        let (clingo, statistics) = (self.clingo, self.statistics()?);
        let mut key = get!(clingo, statistics_root(statistics))?;
        for name in [c"summary", name] {
            key = get!(clingo, statistics_map_at(statistics, key, name.as_ptr()))?;
        }
        get!(clingo, statistics_value_get(statistics, key))
    }

    /// The value of an option. One of the group `solver` has a value for each thread.
    pub fn option(self, group: &str, name: &str) -> Result<Vec<String>> {
        let clingo = self.clingo;
        let options: Handle = get!(clingo, control_configuration(self.handle()))?;
        let child =
            |key: Id, name| with_text(name, |name| get!(clingo, configuration_map_at(options, key, name)));
        let value = |parent: Id| {
            let key = child(parent, name)?;
            let mut text = vec![0_u8; get!(clingo, configuration_value_get_size(options, key))?];
            call!(clingo, configuration_value_get(options, key, text.as_mut_ptr().cast(), text.len()))?;
            Ok(String::from_utf8_lossy(&text).trim_end_matches('\0').to_owned())
        };
        let parent = child(get!(clingo, configuration_root(options))?, group)?;
        if group != "solver" {
            return Ok(vec![value(parent)?]);
        }
        let threads = 0..get!(clingo, configuration_array_size(options, parent))?;
        threads.map(|thread| value(get!(clingo, configuration_array_at(options, parent, thread))?)).collect()
    }

    pub fn solver_threads(self) -> Result<usize> {
        let mode = self.option("solve", "parallel_mode")?;
        Ok(mode[0].split(',').next().and_then(|threads| threads.parse().ok()).unwrap_or(1).max(1))
    }

    /// In the open step.
    pub fn has_theory_atoms(self) -> Result<bool> {
        let atoms = get!(self.clingo, control_theory_atoms(self.handle()))?;
        get!(self.clingo, theory_atoms_size(atoms)).map(|size: usize| size > 0)
    }

    pub fn find(self, symbol: Symbol) -> Result<Option<SymbolicAtom>> {
        let clingo = self.clingo;
        let atoms = get!(clingo, control_symbolic_atoms(self.handle()))?;
        let place = get!(clingo, symbolic_atoms_find(atoms, symbol))?;
        if !get!(clingo, symbolic_atoms_is_valid(atoms, place))? {
            return Ok(None);
        }
        let literal = get!(clingo, symbolic_atoms_literal(atoms, place))?;
        Ok(Some(SymbolicAtom { literal, is_fact: get!(clingo, symbolic_atoms_is_fact(atoms, place))? }))
    }

    /// Keeps the atoms that are open, and visits the others with their truth. One that clingo has dropped is false.
    pub fn retain_open<T>(
        self,
        open: &mut Vec<(T, TableEntry)>,
        mut decided: impl FnMut(&T, bool),
    ) -> Result<()> {
        let clingo = self.clingo;
        let atoms = get!(clingo, control_symbolic_atoms(self.handle()))?;
        let truth = |TableEntry { symbol, place }: &mut TableEntry| {
            // Only dropping atoms moves others, and looking at a place is several times quicker than a search.
            let is_valid = |place| get!(clingo, symbolic_atoms_is_valid(atoms, place));
            if !is_valid(*place)?
                || *symbol != get!(clingo, symbolic_atoms_symbol(atoms, *place)).map(|found: Symbol| found)?
            {
                *place = get!(clingo, symbolic_atoms_find(atoms, *symbol))?;
                if !is_valid(*place)? {
                    return Ok(Some(false));
                }
            }
            get!(clingo, symbolic_atoms_is_fact(atoms, *place)).map(|is_fact: bool| is_fact.then_some(true))
        };
        let mut failure = None;
        open.retain_mut(|(own, entry)| {
            let truth = truth(entry).unwrap_or_else(|error| failure.replace(error).and(None));
            truth.inspect(|&truth| decided(own, truth)).is_none()
        });
        failure.map_or(Ok(()), Err)
    }

    /// Visits the symbol of each atom in the table, with its literal if it is external.
    pub fn for_each_atom(self, mut visit: impl FnMut(Symbol, Option<Literal>)) -> Result<()> {
        let clingo = self.clingo;
        let atoms = get!(clingo, control_symbolic_atoms(self.handle()))?;
        let mut place = get!(clingo, symbolic_atoms_begin(atoms, ptr::null()))?;
        while get!(clingo, symbolic_atoms_is_valid(atoms, place))? {
            let is_external: bool = get!(clingo, symbolic_atoms_is_external(atoms, place))?;
            let literal = get!(clingo, symbolic_atoms_literal(atoms, place))?;
            visit(get!(clingo, symbolic_atoms_symbol(atoms, place))?, is_external.then_some(literal));
            place = get!(clingo, symbolic_atoms_next(atoms, place))?;
        }
        Ok(())
    }
}
