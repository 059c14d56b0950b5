//! clingo's C API, looked up at run time in the library that Python has loaded, behind safe wrappers.
//!
//! Every call here passes pointers that are valid for as long as it lasts, with the lengths that
//! belong to them, to a function whose type is copied from `clingo.h` 5.8.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::sync::OnceLock;
use std::{ptr, slice};

use asp_ground::WeightedLiteral;
use libloading::Library;

type Handle = *mut c_void;
type Text = *const c_char;
type SymbolCallback = unsafe extern "C" fn(*const Symbol, usize, Handle) -> bool;
type GroundCallback =
    unsafe extern "C" fn(Handle, Text, *const Symbol, usize, Handle, SymbolCallback, Handle) -> bool;

#[repr(C)]
struct Part {
    name: Text,
    parameters: *const Symbol,
    size: usize,
}

macro_rules! functions {
    ($($name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        struct Api {
            $($name: unsafe extern "C" fn($($parameter),*) $(-> $result)?,)*
            _library: Library,
        }

        impl Api {
            unsafe fn find(library: Library) -> std::result::Result<Api, libloading::Error> {
                Ok(Api {
                    // SAFETY: the types are those of the header, and the library stays loaded.
                    $($name: *unsafe { library.get(concat!("clingo_", stringify!($name), "\0").as_bytes()) }?,)*
                    _library: library,
                })
            }
        }
    };
}

functions! {
    error_message() -> Text;
    set_error(c_int, Text);

    symbol_create_number(c_int, *mut Symbol);
    symbol_create_infimum(*mut Symbol);
    symbol_create_supremum(*mut Symbol);
    symbol_create_string(Text, *mut Symbol) -> bool;
    symbol_create_function(Text, *const Symbol, usize, bool, *mut Symbol) -> bool;
    symbol_type(Symbol) -> c_int;
    symbol_number(Symbol, *mut c_int) -> bool;
    symbol_string(Symbol, *mut Text) -> bool;
    symbol_name(Symbol, *mut Text) -> bool;
    symbol_is_negative(Symbol, *mut bool) -> bool;
    symbol_arguments(Symbol, *mut *const Symbol, *mut usize) -> bool;

    control_add(Handle, Text, *const Text, usize, Text) -> bool;
    control_ground(Handle, *const Part, usize, GroundCallback, Handle) -> bool;
    control_cleanup(Handle) -> bool;
    control_get_enable_cleanup(Handle) -> bool;
    control_symbolic_atoms(Handle, *mut Handle) -> bool;
    control_backend(Handle, *mut Handle) -> bool;
    control_register_propagator(Handle, *const propagation::Callbacks, Handle, bool) -> bool;

    assignment_decision_level(Handle) -> u32;
    assignment_has_conflict(Handle) -> bool;
    assignment_truth_value(Handle, i32, *mut c_int) -> bool;
    propagate_init_assignment(Handle) -> Handle;
    propagate_init_number_of_threads(Handle) -> c_int;
    propagate_init_solver_literal(Handle, i32, *mut i32) -> bool;
    propagate_init_add_literal(Handle, bool, *mut i32) -> bool;
    propagate_init_freeze_literal(Handle, i32) -> bool;
    propagate_init_add_watch(Handle, i32) -> bool;
    propagate_init_add_clause(Handle, *const i32, usize, *mut bool) -> bool;
    propagate_init_add_weight_constraint(Handle, i32, *const WeightedLiteral, usize, i32, c_int, bool, *mut bool) -> bool;
    propagate_init_propagate(Handle, *mut bool) -> bool;
    propagate_control_assignment(Handle) -> Handle;
    propagate_control_thread_id(Handle) -> u32;
    propagate_control_add_clause(Handle, *const i32, usize, c_int, *mut bool) -> bool;

    symbolic_atoms_find(Handle, Symbol, *mut u64) -> bool;
    symbolic_atoms_is_valid(Handle, u64, *mut bool) -> bool;
    symbolic_atoms_is_fact(Handle, u64, *mut bool) -> bool;
    symbolic_atoms_literal(Handle, u64, *mut i32) -> bool;

    backend_begin(Handle) -> bool;
    backend_end(Handle) -> bool;
    backend_add_atom(Handle, *const Symbol, *mut i32) -> bool;
    backend_rule(Handle, bool, *const i32, usize, *const i32, usize) -> bool;
    backend_weight_rule(Handle, bool, *const i32, usize, i32, *const WeightedLiteral, usize) -> bool;
    backend_minimize(Handle, i32, *const WeightedLiteral, usize) -> bool;
    backend_project(Handle, *const i32, usize) -> bool;
    backend_external(Handle, i32, c_int) -> bool;
    backend_heuristic(Handle, i32, c_int, c_int, c_uint, *const i32, usize) -> bool;
    backend_acyc_edge(Handle, c_int, c_int, *const i32, usize) -> bool;
    backend_theory_term_number(Handle, c_int, *mut Id) -> bool;
    backend_theory_term_string(Handle, Text, *mut Id) -> bool;
    backend_theory_term_sequence(Handle, c_int, *const Id, usize, *mut Id) -> bool;
    backend_theory_term_function(Handle, Text, *const Id, usize, *mut Id) -> bool;
    backend_theory_element(Handle, *const Id, usize, *const i32, usize, *mut Id) -> bool;
    backend_theory_atom(Handle, u32, Id, *const Id, usize, *mut i32) -> bool;
    backend_theory_atom_with_guard(Handle, u32, Id, *const Id, usize, Text, Id, *mut i32) -> bool;
}

static API: OnceLock<Api> = OnceLock::new();

/// Finds the functions in clingo's library. It must come before any other call.
pub fn load(path: &str) -> Result<()> {
    // SAFETY: Python has loaded this library already, so opening it runs no code.
    let found = unsafe { Library::new(path).and_then(|library| Api::find(library)) };
    let api = found.map_err(|error| Error(format!("{path} is not the library of clingo 5.8: {error}")))?;
    _ = API.set(api);
    Ok(())
}

fn api() -> &'static Api {
    API.get().expect("the package loads clingo when it is imported")
}

/// Why clingo has refused a call, or could not be given its arguments.
#[derive(Debug)]
pub struct Error(pub String);

pub type Result<T> = std::result::Result<T, Error>;

/// Calls a function that tells whether it has succeeded.
macro_rules! call {
    ($name:ident($($argument:expr),*)) => {
        // SAFETY: see the module's comment.
        if unsafe { (api().$name)($($argument),*) } { Ok(()) } else { Err(last_error()) }
    };
}

/// Calls a function whose last parameter is for its result.
macro_rules! get {
    ($name:ident($($argument:expr),*)) => {{
        let mut result = Default::default();
        call!($name($($argument,)* &mut result)).map(|()| result)
    }};
}

// It must follow the macros.
mod propagation;
pub use propagation::{Assignment, Init, Propagator, Search};

#[cold]
fn last_error() -> Error {
    // SAFETY: the message is null or a C string that lasts until this thread's next call.
    Error(unsafe { text((api().error_message)()) })
}

unsafe fn text(text: Text) -> String {
    // SAFETY: the caller passes null or a C string.
    if text.is_null() { String::new() } else { unsafe { CStr::from_ptr(text) }.to_string_lossy().into() }
}

/// Lends the text as a C string. Names are short, and too many to allocate for each.
fn with_text<T>(text: &str, work: impl FnOnce(Text) -> Result<T>) -> Result<T> {
    let refusal = || Error(format!("clingo cannot hold the null character in {text:?}"));
    let mut short = [0; 64];
    if text.len() >= short.len() {
        return work(CString::new(text).map_err(|_| refusal())?.as_ptr());
    }
    short[..text.len()].copy_from_slice(text.as_bytes());
    work(CStr::from_bytes_with_nul(&short[..=text.len()]).map_err(|_| refusal())?.as_ptr())
}

/// One of clingo's ground terms. They last as long as the process.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Symbol(u64);

pub enum SymbolView {
    Infimum,
    Number(i32),
    String(String),
    Function { name: String, arguments: &'static [Symbol], negative: bool },
    Supremum,
}

impl Symbol {
    /// `bits` must be the `_rep` of a `clingo.Symbol`.
    pub fn from_python(bits: u64) -> Symbol {
        Symbol(bits)
    }

    pub fn to_python(self) -> u64 {
        self.0
    }

    pub fn number(number: i32) -> Symbol {
        let mut symbol = Symbol::default();
        // SAFETY: see the module's comment.
        unsafe { (api().symbol_create_number)(number, &mut symbol) };
        symbol
    }

    /// `#sup` or `#inf`
    pub fn extreme(is_greatest: bool) -> Symbol {
        let create = if is_greatest { api().symbol_create_supremum } else { api().symbol_create_infimum };
        let mut symbol = Symbol::default();
        // SAFETY: see the module's comment.
        unsafe { create(&mut symbol) };
        symbol
    }

    pub fn string(content: &str) -> Result<Symbol> {
        with_text(content, |content| get!(symbol_create_string(content)))
    }

    pub fn function(name: &str, arguments: &[Symbol], negative: bool) -> Result<Symbol> {
        with_text(name, |name| {
            get!(symbol_create_function(name, arguments.as_ptr(), arguments.len(), !negative))
        })
    }

    pub fn view(self) -> Result<SymbolView> {
        // SAFETY: a symbol's texts and arguments are never freed.
        let content = |pointer| unsafe { text(pointer) };
        // SAFETY: see the module's comment.
        Ok(match unsafe { (api().symbol_type)(self) } {
            0 => SymbolView::Infimum,
            1 => SymbolView::Number(get!(symbol_number(self))?),
            4 => SymbolView::String(content(get!(symbol_string(self))?)),
            5 => {
                let mut start = ptr::null();
                let size = get!(symbol_arguments(self, &mut start))?;
                // SAFETY: as for the texts.
                let arguments = if size == 0 { &[] } else { unsafe { slice::from_raw_parts(start, size) } };
                let name = content(get!(symbol_name(self))?);
                SymbolView::Function { name, arguments, negative: get!(symbol_is_negative(self))? }
            }
            _ => SymbolView::Supremum,
        })
    }
}

/// The address of a `clingo_control_t`. Its Python owner also owns the session, and so outlives this.
#[derive(Clone, Copy)]
pub struct Control(usize);

/// What clingo's table of symbolic atoms says of a symbol.
pub enum Status {
    Absent,
    Fact,
    Atom(i32),
}

impl Control {
    /// `address` must be the `_rep` of a `clingo.Control`.
    pub fn from_python(address: usize) -> Control {
        Control(address)
    }

    fn handle(self) -> Handle {
        self.0 as Handle
    }

    /// Gives text to clingo's own parser.
    pub fn add(self, part: &str, text: &str) -> Result<()> {
        with_text(part, |part| {
            with_text(text, |text| call!(control_add(self.handle(), part, ptr::null(), 0, text)))
        })
    }

    /// Has clingo instantiate a part of `add`, in which every `@` term stands for `values`.
    pub fn instantiate(self, part: &str, mut values: &[Symbol]) -> Result<()> {
        unsafe extern "C" fn answer(
            _location: Handle,
            _name: Text,
            _arguments: *const Symbol,
            _size: usize,
            values: Handle,
            deliver: SymbolCallback,
            recipient: Handle,
        ) -> bool {
            // SAFETY: `values` is what was passed below, during which call clingo calls this.
            unsafe {
                let values = *values.cast::<&[Symbol]>();
                deliver(values.as_ptr(), values.len(), recipient)
            }
        }
        with_text(part, |name| {
            let part = Part { name, parameters: ptr::null(), size: 0 };
            call!(control_ground(self.handle(), &part, 1, answer, (&raw mut values).cast()))
        })
    }

    /// Does now what clingo would do before its next step.
    pub fn clean_up_if_enabled(self) -> Result<()> {
        // SAFETY: see the module's comment.
        let is_enabled = unsafe { (api().control_get_enable_cleanup)(self.handle()) };
        if is_enabled { call!(control_cleanup(self.handle())) } else { Ok(()) }
    }

    pub fn status(self, symbol: Symbol) -> Result<Status> {
        let atoms = get!(control_symbolic_atoms(self.handle()))?;
        let place = get!(symbolic_atoms_find(atoms, symbol))?;
        Ok(if !get!(symbolic_atoms_is_valid(atoms, place))? {
            Status::Absent
        } else if get!(symbolic_atoms_is_fact(atoms, place))? {
            Status::Fact
        } else {
            Status::Atom(get!(symbolic_atoms_literal(atoms, place))?)
        })
    }

    /// Opens the backend for `work`, and closes it whatever the outcome.
    pub fn with_backend<T, E: From<Error>>(
        self,
        work: impl FnOnce(&Backend) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let backend = Backend(get!(control_backend(self.handle()))?);
        call!(backend_begin(backend.0))?;
        let result = work(&backend);
        let closed = call!(backend_end(backend.0));
        result.and_then(|value| Ok(closed.map(|()| value)?))
    }
}

/// clingo's number of a theory term or element.
pub type Id = u32;

#[derive(Clone, Copy)]
pub enum Sequence {
    Tuple = 0,
    Set = 1,
    List = 2,
}

/// Asks for a new atom, where a theory atom could also be given one.
const NEW_ATOM: u32 = u32::MAX;

/// An open backend. All atoms and literals here are clingo's.
pub struct Backend(Handle);

impl Backend {
    /// The atom of the symbol, which is new unless clingo knows the symbol.
    pub fn atom(&self, symbol: Option<Symbol>) -> Result<i32> {
        get!(backend_add_atom(self.0, symbol.as_ref().map_or(ptr::null(), ptr::from_ref)))
    }

    pub fn rule(&self, is_choice: bool, head: &[i32], body: &[i32]) -> Result<()> {
        call!(backend_rule(self.0, is_choice, head.as_ptr(), head.len(), body.as_ptr(), body.len()))
    }

    pub fn weight_rule(&self, head: &[i32], bound: i32, body: &[WeightedLiteral]) -> Result<()> {
        call!(backend_weight_rule(self.0, false, head.as_ptr(), head.len(), bound, body.as_ptr(), body.len()))
    }

    pub fn minimize(&self, priority: i32, literals: &[WeightedLiteral]) -> Result<()> {
        call!(backend_minimize(self.0, priority, literals.as_ptr(), literals.len()))
    }

    pub fn project(&self, atoms: &[i32]) -> Result<()> {
        call!(backend_project(self.0, atoms.as_ptr(), atoms.len()))
    }

    pub fn external(&self, atom: i32, value: c_int) -> Result<()> {
        call!(backend_external(self.0, atom, value))
    }

    pub fn heuristic(&self, atom: i32, kind: c_int, bias: i32, priority: u32, body: &[i32]) -> Result<()> {
        call!(backend_heuristic(self.0, atom, kind, bias, priority, body.as_ptr(), body.len()))
    }

    pub fn edge(&self, from: i32, to: i32, condition: &[i32]) -> Result<()> {
        call!(backend_acyc_edge(self.0, from, to, condition.as_ptr(), condition.len()))
    }

    pub fn theory_number(&self, number: i32) -> Result<Id> {
        get!(backend_theory_term_number(self.0, number))
    }

    pub fn theory_symbol(&self, text: &str) -> Result<Id> {
        with_text(text, |text| get!(backend_theory_term_string(self.0, text)))
    }

    pub fn theory_sequence(&self, kind: Sequence, terms: &[Id]) -> Result<Id> {
        get!(backend_theory_term_sequence(self.0, kind as c_int, terms.as_ptr(), terms.len()))
    }

    pub fn theory_function(&self, name: &str, terms: &[Id]) -> Result<Id> {
        with_text(name, |name| get!(backend_theory_term_function(self.0, name, terms.as_ptr(), terms.len())))
    }

    pub fn theory_element(&self, terms: &[Id], body: &[i32]) -> Result<Id> {
        get!(backend_theory_element(self.0, terms.as_ptr(), terms.len(), body.as_ptr(), body.len()))
    }

    /// Returns the atom, which is zero for a directive.
    pub fn theory_atom(
        &self,
        is_directive: bool,
        name: Id,
        elements: &[Id],
        guard: Option<(&str, Id)>,
    ) -> Result<i32> {
        let (atom, start, size) =
            (if is_directive { 0 } else { NEW_ATOM }, elements.as_ptr(), elements.len());
        let Some((operator, term)) = guard else {
            return get!(backend_theory_atom(self.0, atom, name, start, size));
        };
        with_text(operator, |operator| {
            get!(backend_theory_atom_with_guard(self.0, atom, name, start, size, operator, term))
        })
    }
}
