//! Refuses numbers past 32 bits in atoms and shown terms, for a solver whose terms cannot hold them.

use hashbrown::HashSet;

use crate::diagnostic::{Report, Span};
use crate::ir::{Atom, Node, Predicate, Program};
use crate::store::{Archive, Growth};
use crate::symbol::{Signature, Symbol, Symbols, View};

const MOST_PLAIN_STEPS: usize = 256;

/// Checks the new atoms of `predicates`, or of all.
pub(super) fn check_atoms(
    growth: &[Growth],
    predicates: Option<&[Signature]>,
    archive: &Archive,
    program: &Program,
    symbols: &Symbols,
) -> Result<(), Report> {
    if !symbols.has_wide_numbers() {
        return Ok(());
    }
    for (signature, rows) in growth {
        let is_checked = predicates.is_none_or(|predicates| predicates.contains(signature));
        let Some(table) = archive.get(*signature).filter(|_| is_checked) else { continue };
        if let Some(number) = rows.clone().find_map(|row| wide_number(table.row(row), symbols)) {
            // Rows do not remember their rule.
            let predicate = symbols.show_signature(*signature);
            let report =
                refusal(number, &format!("an atom of `{predicate}`"), first_rule(*signature, program));
            return Err(report.label(format!("it comes from this rule or another one for `{predicate}`")));
        }
    }
    Ok(())
}

pub(super) fn check_term(term: Symbol, place: Option<Span>, symbols: &Symbols) -> Result<(), Report> {
    let number = symbols.has_wide_numbers().then(|| wide_number(&[term], symbols)).flatten();
    number.map_or(Ok(()), |number| Err(refusal(number, "a shown term", place)))
}

fn refusal(number: i64, holder: &str, place: Option<Span>) -> Report {
    Report::error(place, format!("{number} in {holder} does not fit the solver's 32 bits"))
        .help("scale the numbers down")
}

fn wide_number(terms: &[Symbol], symbols: &Symbols) -> Option<i64> {
    let mut unseen = smallvec::SmallVec::<[Symbol; 8]>::from_slice(terms);
    // A term may share its parts, and be far larger as a tree. Most are too small for that to matter.
    let (mut steps, mut seen) = (0, HashSet::new());
    while let Some(term) = unseen.pop() {
        steps += 1;
        if steps > MOST_PLAIN_STEPS && !seen.insert(term) {
            continue;
        }
        match symbols.view(term) {
            View::Number(number) if i32::try_from(number).is_err() => return Some(number),
            View::Function(_, arguments) => unseen.extend(arguments.iter()),
            _ => {}
        }
    }
    None
}

fn first_rule(signature: Signature, program: &Program) -> Option<Span> {
    let is_of_predicate = |atom: &Atom| matches!(program.predicates[atom.predicate.index()], Predicate::User(own) if own == signature);
    program.nodes.iter().find_map(|node| match node {
        Node::Rule(rule) if rule.head.atoms().iter().any(is_of_predicate) => {
            Some(program.source_rules.get(rule.origin.0 as usize)?.span)
        }
        _ => None,
    })
}
