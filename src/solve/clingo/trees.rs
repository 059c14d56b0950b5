//! The two statements that clingo gets as syntax trees, because no text could give them.

use std::ffi::{CStr, c_int};
use std::ptr;

use super::{Control, Handle, Kind, Node, Place, with_text};
use crate::Location;
use crate::solve::Result;

const NO_SIGN: c_int = 0;
const NOT: c_int = 1;
const EQUAL: c_int = 5;

/// The attributes must have the types and the order that clingo's constructor of this kind has.
macro_rules! node {
    ($clingo:expr, $kind:expr $(, $attribute:expr)*) => {{
        let mut handle = ptr::null_mut();
        call!($clingo, ast_build($kind, &mut handle $(, $attribute)*)).map(|()| Node($clingo, handle))
    }};
}

impl Control {
    /// clingo knows which languages are enabled, and refuses the others.
    pub fn run_script(self, at: &Location, language: &str, code: &str) -> Result<()> {
        let script = with_text(&at.file, |file| {
            let (lines, columns) = ([at.line, at.end_line], [at.column, at.end_column]);
            let place = Place { files: [file; 2], lines, columns };
            with_text(language, |language| {
                with_text(code, |code| node!(self.clingo, Kind::SCRIPT, &raw const place, language, code))
            })
        })?;
        self.add_trees(&[script])
    }

    /// Adds `#program part. #show T : (N,T) = @values(0), not predicate(N).`
    pub fn add_show_term(self, part: &CStr, predicate: &CStr) -> Result<()> {
        let clingo = self.clingo;
        let place = Place { files: [c"<asp_ground>".as_ptr(); 2], lines: [1; 2], columns: [1; 2] };
        let place = &raw const place;
        let function = |name: &CStr, arguments: &[Handle], is_call: bool| {
            let (start, size) = (arguments.as_ptr(), arguments.len());
            node!(clingo, Kind::FUNCTION, place, name.as_ptr(), start, size, c_int::from(is_call))
        };
        let number = node!(clingo, Kind::VARIABLE, place, c"N".as_ptr())?;
        let term = node!(clingo, Kind::VARIABLE, place, c"T".as_ptr())?;
        let zero = node!(clingo, Kind::SYMBOLIC_TERM, place, clingo.number(0).bits())?;
        let (pair, values) =
            (function(c"", &[number.1, term.1], false)?, function(c"values", &[zero.1], true)?);
        let guard = node!(clingo, Kind::GUARD, EQUAL, values.1)?;
        let equation = node!(clingo, Kind::COMPARISON, pair.1, &raw const guard.1, 1_usize)?;
        let name = function(predicate, &[number.1], false)?;
        let atom = node!(clingo, Kind::SYMBOLIC_ATOM, name.1)?;
        let literals = [
            node!(clingo, Kind::LITERAL, place, NO_SIGN, equation.1)?,
            node!(clingo, Kind::LITERAL, place, NOT, atom.1)?,
        ];
        let body = literals.each_ref().map(|literal| literal.1);
        self.add_trees(&[
            node!(clingo, Kind::PROGRAM, place, part.as_ptr(), ptr::null::<Handle>(), 0_usize)?,
            node!(clingo, Kind::SHOW_TERM, place, term.1, body.as_ptr(), body.len())?,
        ])
    }

    pub fn add_trees(self, statements: &[Node]) -> Result<()> {
        let clingo = self.clingo;
        let builder: Handle = get!(clingo, program_builder_init(self.handle()))?;
        call!(clingo, program_builder_begin(builder))?;
        let added =
            statements.iter().try_for_each(|node| call!(clingo, program_builder_add(builder, node.1)));
        added.and(call!(clingo, program_builder_end(builder)))
    }
}
