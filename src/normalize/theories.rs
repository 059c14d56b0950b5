//! The `#theory` definitions of all steps so far.

use hashbrown::HashMap;

use crate::symbol::{Name, Signature};
use crate::syntax::ast::{self, Fixity};

/// The operators of one term definition, keyed by their text and by whether they are unary.
pub(super) type Operators = HashMap<(Name, bool), (i64, Fixity)>;

#[derive(Default)]
pub(super) struct Theories {
    pub names: Vec<Name>,
    /// Keyed by the names of the theory and of the term definition.
    pub terms: HashMap<(Name, Name), Operators>,
    pub atoms: HashMap<Signature, (Name, ast::TheoryAtomDefinition)>,
}
