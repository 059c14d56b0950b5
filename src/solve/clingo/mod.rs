//! clingo's C API, looked up at run time, behind safe wrappers. Nothing else makes a foreign call.
//!
//! Every call here passes pointers that are valid for as long as it lasts, with the lengths that
//! belong to them, to a function whose type is copied from `clingo.h` 5.8.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, CString, c_char, c_void};
use std::ops::Neg;

use super::{Error, Result};

/// Calls a function that cannot fail.
macro_rules! ask {
    ($clingo:expr, $name:ident($($argument:expr),*)) => {
        // SAFETY: see the comment of the module `clingo`.
        unsafe { ($clingo.0.$name)($($argument),*) }
    };
}

/// Calls a function that tells whether it has succeeded.
macro_rules! call {
    ($clingo:expr, $name:ident($($argument:expr),*)) => {
        if ask!($clingo, $name($($argument),*)) { Ok(()) } else { Err($clingo.last_error()) }
    };
}

/// Calls a function whose last parameter is for its result.
macro_rules! get {
    ($clingo:expr, $name:ident($($argument:expr),*)) => {{
        let mut result = Default::default();
        call!($clingo, $name($($argument,)* &mut result)).map(|()| result)
    }};
}

mod backend;
mod control;
mod functions;
mod library;
mod nodes;
mod propagation;
mod search;
mod symbol;
mod trees;

pub(super) use backend::{Backend, Id, Sequence};
pub(super) use control::{Control, OwnedControl, TableEntry};
pub use library::Clingo;
pub(super) use nodes::{Attribute, Kind, LatestFile, Node, Place};
pub(super) use propagation::{Assignment, Init, Propagator, SolverThread};
pub(super) use search::{Mode, Search};
pub use symbol::Symbol;
pub(super) use symbol::SymbolView;

type Handle = *mut c_void;
type Text = *const c_char;

/// An atom of clingo's ground program, or its negative. The default, zero, is none.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Literal(pub i32);

/// A variable of clasp's, or its negative. The default, zero, is none.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub(super) struct SolverLiteral(pub i32);

impl SolverLiteral {
    pub const TRUE: SolverLiteral = SolverLiteral(1);

    /// For the lazy constraints, which know no solver.
    #[inline]
    pub fn numbers(literals: &[SolverLiteral]) -> &[i32] {
        // SAFETY: the type is transparent.
        unsafe { slice(literals.as_ptr().cast(), literals.len()) }
    }

    #[inline]
    pub fn from_numbers(numbers: &[i32]) -> &[SolverLiteral] {
        // SAFETY: the type is transparent, and takes any number.
        unsafe { slice(numbers.as_ptr().cast(), numbers.len()) }
    }
}

impl Neg for Literal {
    type Output = Literal;

    #[inline]
    fn neg(self) -> Literal {
        Literal(-self.0)
    }
}

impl Neg for SolverLiteral {
    type Output = SolverLiteral;

    #[inline]
    fn neg(self) -> SolverLiteral {
        SolverLiteral(-self.0)
    }
}

/// A literal of either kind, and its weight.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Weighted<L>(pub L, pub i32);

const RUNTIME_ERROR: i32 = 1;
const OUT_OF_MEMORY: i32 = 3;

impl Clingo {
    /// A thread's first exception allocates its state in the C++ library, and glibc ends the process if that fails.
    /// So the first must not be the one for a lack of memory.
    pub(super) fn prepare_thread(self) {
        thread_local!(static IS_PREPARED: Cell<bool> = const { Cell::new(false) });
        if !IS_PREPARED.replace(true) {
            ask!(self, symbol_number(self.infimum(), &mut 0));
        }
    }

    #[cold]
    fn last_error(self) -> Error {
        if ask!(self, error_code()) == OUT_OF_MEMORY {
            return Error::OutOfMemory;
        }
        let message = ask!(self, error_message());
        // SAFETY: the message is null or a C string that lasts until this thread's next call.
        Error::Solver(unsafe { text(message) })
    }

    /// Tells clingo why a callback fails.
    #[cold]
    fn set_error(self, error: &Error) {
        if let Error::OutOfMemory = error {
            return ask!(self, set_error(OUT_OF_MEMORY, c"out of memory".as_ptr()));
        }
        let message = CString::new(error.to_string().replace('\0', "")).unwrap_or_default();
        ask!(self, set_error(RUNTIME_ERROR, message.as_ptr()));
    }
}

unsafe fn text(text: Text) -> String {
    // SAFETY: the caller passes null or a C string.
    if text.is_null() { String::new() } else { unsafe { CStr::from_ptr(text) }.to_string_lossy().into() }
}

/// `start` may be null if there are no items.
unsafe fn slice<'a, T>(start: *const T, size: usize) -> &'a [T] {
    // SAFETY: the caller passes an array that lasts for as long as it uses the slice.
    if size == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, size) } }
}

fn null_character(text: &str) -> Error {
    Error::Solver(format!("clingo cannot hold the null character in {text:?}"))
}

/// Lends the text as a C string. Names are short, and too many to allocate for each.
fn with_text<T>(text: &str, work: impl FnOnce(Text) -> Result<T>) -> Result<T> {
    let mut short = [0; 64];
    if text.len() >= short.len() {
        return work(CString::new(text).map_err(|_| null_character(text))?.as_ptr());
    }
    short[..text.len()].copy_from_slice(text.as_bytes());
    work(CStr::from_bytes_with_nul(&short[..=text.len()]).map_err(|_| null_character(text))?.as_ptr())
}

/// Lends the texts as an array of C strings.
fn with_texts<T>(texts: &[String], work: impl FnOnce(&[Text]) -> Result<T>) -> Result<T> {
    let owned = texts.iter().map(|text| CString::new(text.as_str()).map_err(|_| null_character(text)));
    let owned: Vec<CString> = owned.collect::<Result<_>>()?;
    work(&owned.iter().map(|text| text.as_ptr()).collect::<Vec<_>>())
}
