//! The two statements that clingo gets as syntax trees, because no text could give them.

use std::ffi::c_int;
use std::ptr;

use super::{Control, Handle, Kind, Node, Place, Symbol, with_text};
use crate::Location;
use crate::solve::Result;

const NO_SIGN: c_int = 0;
const NOT_EXTERNAL: c_int = 0;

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

    /// Adds `#program part(k). #show T : predicate(k,T).`, where no `-c` can replace the parameter.
    pub fn add_show_term(self, part: &str, predicate: &str) -> Result<()> {
        const PARAMETER: &str = "#batch";
        let clingo = self.clingo;
        let place = Place { files: [c"<asp_ground>".as_ptr(); 2], lines: [1; 2], columns: [1; 2] };
        let (place, one, two) = (&raw const place, 1_usize, 2_usize);
        let id = with_text(PARAMETER, |name| node!(clingo, Kind::ID, place, name))?;
        let program =
            with_text(part, |name| node!(clingo, Kind::PROGRAM, place, name, &raw const id.1, one))?;
        let parameter = clingo.function(PARAMETER, &[], false).map(Symbol::bits)?;
        let parameter = node!(clingo, Kind::SYMBOLIC_TERM, place, parameter)?;
        let term = node!(clingo, Kind::VARIABLE, place, c"T".as_ptr())?;
        let arguments = [parameter.1, term.1];
        let function = with_text(predicate, |name| {
            node!(clingo, Kind::FUNCTION, place, name, arguments.as_ptr(), two, NOT_EXTERNAL)
        })?;
        let atom = node!(clingo, Kind::SYMBOLIC_ATOM, function.1)?;
        let literal = node!(clingo, Kind::LITERAL, place, NO_SIGN, atom.1)?;
        self.add_trees(&[program, node!(clingo, Kind::SHOW_TERM, place, term.1, &raw const literal.1, one)?])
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
