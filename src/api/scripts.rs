//! What a [`Grounder`] tells a caller who runs the program's scripts.

use super::Grounder;
use crate::diagnostic::Location;

/// `#script (language) code #end.`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Script {
    /// Such as `python`.
    pub language: String,
    /// All between the closing parenthesis and `#end`.
    pub code: String,
    /// Where the whole block stands.
    pub location: Location,
}

impl Grounder {
    /// From now on a `#script` is no error, but is kept for [`Grounder::take_scripts`]. The library
    /// runs none.
    ///
    /// ```
    /// use asp_ground::{Grounder, Program};
    ///
    /// let mut grounder = Grounder::new(Program::new());
    /// grounder.accept_scripts();
    /// grounder.add_source("a.lp", "p(@f(1)). #script (python) def f(x): return x #end.")?;
    /// assert_eq!(grounder.take_scripts()[0].code, " def f(x): return x ");
    /// assert!(grounder.called_functions().eq(["f"]));
    /// # Ok::<(), asp_ground::Error>(())
    /// ```
    pub fn accept_scripts(&mut self) {
        self.program.input.scripts.get_or_insert_default();
    }

    /// The scripts that have been read since the last call, in order.
    pub fn take_scripts(&mut self) -> Vec<Script> {
        let input = &mut self.program.input;
        let scripts = input.scripts.iter_mut().flat_map(std::mem::take);
        scripts
            .map(|script| Script {
                language: script.language,
                code: script.code,
                location: input.sources.locate(script.span),
            })
            .collect()
    }

    /// The names in the `@name(...)` terms of all sources so far, each once.
    pub fn called_functions(&self) -> impl Iterator<Item = &str> {
        let input = &self.program.input;
        input.called_functions.iter().map(|&name| input.symbols.text(name))
    }
}
