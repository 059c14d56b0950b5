//! A `#theory` definition as text output writes it.

use crate::symbol::Symbols;
use crate::syntax::ast::{Fixity, Placement, TheoryAtomDefinition, TheoryDefinition, TheoryTermDefinition};

/// It takes one line, so that it is easy to filter out. Its name gets a prefix, because a solver
/// such as clingo-dl brings its own definition and refuses a second one of that name.
pub(super) fn definition_text(theory: &TheoryDefinition, symbols: &Symbols) -> String {
    let terms = theory.terms.iter().map(|term| term_text(term, symbols));
    let parts: Vec<String> = terms.chain(theory.atoms.iter().map(|atom| atom_text(atom, symbols))).collect();
    format!("#theory ground_{} {{ {} }}.", symbols.text(theory.name), parts.join("; "))
}

fn term_text(term: &TheoryTermDefinition, symbols: &Symbols) -> String {
    let mut operators: Vec<_> =
        term.operators.iter().map(|it| (symbols.text(it.operator), it.priority, it.fixity)).collect();
    // A variable can bring a negative value into any term, and that is written with this operator.
    if !operators.iter().any(|operator| matches!(operator, ("-", _, Fixity::Unary))) {
        operators.push(("-", 0, Fixity::Unary));
    }
    let operator_text = |(operator, priority, fixity)| match fixity {
        Fixity::Unary => format!("{operator} : {priority}, unary"),
        Fixity::Left => format!("{operator} : {priority}, binary, left"),
        Fixity::Right => format!("{operator} : {priority}, binary, right"),
    };
    let operators: Vec<String> = operators.into_iter().map(operator_text).collect();
    format!("{} {{ {} }}", symbols.text(term.name), operators.join("; "))
}

fn atom_text(atom: &TheoryAtomDefinition, symbols: &Symbols) -> String {
    let guard = atom.guard.as_ref().map_or_else(String::new, |(operators, term)| {
        let operators: Vec<&str> = operators.iter().map(|&operator| symbols.text(operator)).collect();
        format!("{{{}}}, {}, ", operators.join(", "), symbols.text(*term))
    });
    let placement = match atom.placement {
        Placement::Head => "head",
        Placement::Body => "body",
        Placement::Any => "any",
        Placement::Directive => "directive",
    };
    format!(
        "&{} : {}, {guard}{placement}",
        symbols.show_signature(atom.signature),
        symbols.text(atom.elements)
    )
}
