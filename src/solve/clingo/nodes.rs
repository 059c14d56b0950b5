//! Reads the nodes of clingo's syntax trees.

use std::ffi::{CStr, c_int};
use std::ptr;

use super::{Clingo, Handle, Symbol, Text};
use crate::solve::{Error, Result};

/// `clingo_ast_type_e`, by its numbers. A node of another kind is only known by its attributes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(in crate::solve) struct Kind(c_int);

impl Kind {
    pub const ID: Kind = Kind(0);
    pub const VARIABLE: Kind = Kind(1);
    pub const SYMBOLIC_TERM: Kind = Kind(2);
    pub const UNARY_OPERATION: Kind = Kind(3);
    pub const BINARY_OPERATION: Kind = Kind(4);
    pub const INTERVAL: Kind = Kind(5);
    pub const FUNCTION: Kind = Kind(6);
    pub const POOL: Kind = Kind(7);
    pub const BOOLEAN_CONSTANT: Kind = Kind(8);
    pub const SYMBOLIC_ATOM: Kind = Kind(9);
    pub const COMPARISON: Kind = Kind(10);
    pub const GUARD: Kind = Kind(11);
    pub const CONDITIONAL_LITERAL: Kind = Kind(12);
    pub const AGGREGATE: Kind = Kind(13);
    pub const BODY_AGGREGATE: Kind = Kind(15);
    pub const HEAD_AGGREGATE: Kind = Kind(17);
    pub const DISJUNCTION: Kind = Kind(18);
    pub const THEORY_SEQUENCE: Kind = Kind(19);
    pub const THEORY_FUNCTION: Kind = Kind(20);
    pub const THEORY_UNPARSED_TERM: Kind = Kind(22);
    pub const THEORY_ATOM: Kind = Kind(25);
    pub const LITERAL: Kind = Kind(26);
    pub const RULE: Kind = Kind(31);
    pub const DEFINITION: Kind = Kind(32);
    pub const SHOW_SIGNATURE: Kind = Kind(33);
    pub const SHOW_TERM: Kind = Kind(34);
    pub const MINIMIZE: Kind = Kind(35);
    pub const SCRIPT: Kind = Kind(36);
    pub const PROGRAM: Kind = Kind(37);
    pub const EXTERNAL: Kind = Kind(38);
    pub const EDGE: Kind = Kind(39);
    pub const HEURISTIC: Kind = Kind(40);
    pub const PROJECT_ATOM: Kind = Kind(41);
    pub const PROJECT_SIGNATURE: Kind = Kind(42);
    pub const DEFINED: Kind = Kind(43);
    pub const THEORY_DEFINITION: Kind = Kind(44);
    pub const COMMENT: Kind = Kind(45);
}

/// `clingo_ast_attribute_e`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::solve) enum Attribute {
    Argument = 0,
    Arguments,
    Arity,
    Atom,
    Atoms,
    AtomType,
    Bias,
    Body,
    Comparison = 10,
    Condition,
    Elements,
    External,
    ExternalType,
    Function,
    Guard,
    Guards,
    Head,
    IsDefault,
    Left,
    LeftGuard,
    Literal,
    Location,
    Modifier,
    Name,
    NodeU,
    NodeV,
    OperatorName,
    OperatorType,
    Operators,
    Parameters,
    Positive,
    Priority,
    Right,
    RightGuard,
    SequenceType,
    Sign,
    Symbol,
    Term,
    Terms,
    Value,
    Weight = 43,
}

/// `clingo_location_t`: where a node begins, and where it ends.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(in crate::solve) struct Place {
    pub(super) files: [Text; 2],
    pub lines: [usize; 2],
    pub columns: [usize; 2],
}

/// Spares the nodes of one file a look at its name.
#[derive(Default)]
pub(in crate::solve) struct LatestFile(Text, &'static str);

impl LatestFile {
    /// The file in which the place begins.
    pub fn of(&mut self, place: &Place) -> &'static str {
        if self.0 != place.files[0] {
            // SAFETY: only a node gives a place to other modules.
            *self = LatestFile(place.files[0], unsafe { interned(place.files[0]) }.unwrap_or("<tree>"));
        }
        self.1
    }
}

/// # Safety
///
/// `text` must be from a node. clingo never frees those.
unsafe fn interned(text: Text) -> Result<&'static str> {
    // SAFETY: the caller vouches for it.
    unsafe { CStr::from_ptr(text) }.to_str().map_err(|_| Error::Solver("invalid ast: not UTF-8".into()))
}

pub(super) type NodeCallback = unsafe extern "C" fn(Handle, Handle) -> bool;

/// A counted reference. To ask for an attribute that the node does not have is an error.
pub(in crate::solve) struct Node(pub(super) Clingo, pub(super) Handle);

impl Drop for Node {
    fn drop(&mut self) {
        ask!(self.0, ast_release(self.1));
    }
}

impl Node {
    /// # Safety
    ///
    /// `address` must be that of a `clingo_ast_t` of this library, which no other thread uses meanwhile.
    pub unsafe fn acquire(clingo: Clingo, address: usize) -> Node {
        ask!(clingo, ast_acquire(address as Handle));
        Node(clingo, address as Handle)
    }

    pub fn kind(&self) -> Result<Kind> {
        get!(self.0, ast_get_type(self.1))
    }

    pub fn place(&self) -> Result<Place> {
        get!(self.0, ast_attribute_get_location(self.1, Attribute::Location))
    }

    pub fn number(&self, attribute: Attribute) -> Result<i32> {
        get!(self.0, ast_attribute_get_number(self.1, attribute))
    }

    pub fn flag(&self, attribute: Attribute) -> Result<bool> {
        self.number(attribute).map(|number| number != 0)
    }

    pub fn symbol(&self) -> Result<Symbol> {
        get!(self.0, ast_attribute_get_symbol(self.1, Attribute::Symbol))
    }

    pub fn text(&self, attribute: Attribute) -> Result<&'static str> {
        // SAFETY: it is from a node.
        get!(self.0, ast_attribute_get_string(self.1, attribute)).and_then(|text| unsafe { interned(text) })
    }

    pub fn texts(&self, attribute: Attribute) -> Result<Vec<&'static str>> {
        let size = get!(self.0, ast_attribute_size_string_array(self.1, attribute))?;
        let texts =
            (0..size).map(|index| get!(self.0, ast_attribute_get_string_at(self.1, attribute, index)));
        // SAFETY: they are from a node.
        texts.map(|text| unsafe { interned(text?) }).collect()
    }

    pub fn child(&self, attribute: Attribute) -> Result<Node> {
        get!(self.0, ast_attribute_get_ast(self.1, attribute)).map(|handle| Node(self.0, handle))
    }

    pub fn optional_child(&self, attribute: Attribute) -> Result<Option<Node>> {
        let handle: Handle = get!(self.0, ast_attribute_get_optional_ast(self.1, attribute))?;
        Ok((!handle.is_null()).then(|| Node(self.0, handle)))
    }

    pub fn children(&self, attribute: Attribute) -> Result<impl ExactSizeIterator<Item = Result<Node>>> {
        let size = get!(self.0, ast_attribute_size_ast_array(self.1, attribute))?;
        Ok((0..size).map(move |index| {
            get!(self.0, ast_attribute_get_ast_at(self.1, attribute, index))
                .map(|handle| Node(self.0, handle))
        }))
    }

    /// The statements without pools that this one stands for. clingo finds them by recursion.
    pub fn unpool(&self) -> Result<Vec<Node>> {
        const EVERYWHERE: c_int = 3;
        unsafe extern "C" fn keep(node: Handle, data: Handle) -> bool {
            // SAFETY: `data` is the pair below, and clingo lends a node.
            unsafe {
                let (clingo, nodes) = &mut *data.cast::<(Clingo, Vec<Node>)>();
                nodes.push(Node::acquire(*clingo, node as usize));
            }
            true
        }
        let mut found = (self.0, Vec::<Node>::new());
        call!(self.0, ast_unpool(self.1, EVERYWHERE, keep, ptr::from_mut(&mut found).cast()))?;
        Ok(found.1)
    }
}
