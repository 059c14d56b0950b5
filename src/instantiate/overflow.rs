//! Decides whether an overflow that some join has met is an error.
//!
//! It is one if it happens where the rest of a body, as written, can hold. So no join order and no
//! rewrite makes an error of a value that the body rules out. The literals without such an operation are
//! joined first, and the others then run for each match.

use super::atoms::Atoms;
use super::settings::Settings;
use super::supervisor::Supervisor;
use crate::diagnostic::Report;
use crate::ir::{Join, Literal, Node, Term, VarSet, safe_part, variables_of};
use crate::join::{Context, Overflows};
use crate::store::Store;
use crate::symbol::Symbol;
use crate::watch::Halt;

/// Fails if one of the operations that have overflowed does so in an instance of these nodes.
#[cold]
pub(super) fn confirm<'n>(
    nodes: impl Iterator<Item = &'n Node>,
    settings: &Settings<'_>,
    atoms: &mut Atoms<'_>,
    supervisor: &mut Supervisor<'_>,
) -> Result<(), Halt> {
    for node in nodes {
        supervisor.enter_rule(node.origin(), atoms);
        for join in node.joins() {
            // The first part may meet further operations that overflow, and then has too few matches.
            let mut places = 0;
            while std::mem::replace(&mut places, settings.overflows.place_count()) != places {
                if let Some(error) = error_in(&join, settings, &mut atoms.store) {
                    return Err(error.into());
                }
            }
        }
        supervisor.checkpoint(atoms)?;
        supervisor.leave_rule(atoms);
    }
    Ok(())
}

fn is_suspect(term: &Term, overflows: &Overflows) -> bool {
    matches!(term, Term::Unary(.., place) | Term::Binary(.., place) if overflows.includes(*place))
        || term.children().iter().any(|child| is_suspect(child, overflows))
}

fn error_in(join: &Join<'_>, settings: &Settings<'_>, store: &mut Store) -> Option<Report> {
    let is_suspect = |term: &Term| is_suspect(term, settings.overflows);
    let outputs: Vec<Term> = join.outputs.iter().copied().filter(|term| is_suspect(term)).cloned().collect();
    let (mut late, early): (Vec<Literal>, Vec<Literal>) =
        join.body.iter().map(Literal::silenced).partition(|literal| literal.terms().iter().any(is_suspect));
    if late.is_empty() && outputs.is_empty() {
        return None;
    }
    let (early, waiting) = safe_part(early, &VarSet::default());
    late.extend(waiting);
    let shared = variables_of(&early).intersection(&variables_of(&late).union(&VarSet::of_terms(&outputs)));

    let mut bench = settings.workbench(store);
    let early = bench.plan(&early, &shared.terms(), &VarSet::default());
    let late = bench.plan(&late, &outputs, &shared);
    let (confirmed, mut registers) = (Overflows::default(), Vec::new());
    let context = Context { overflows: &confirmed, ..bench.context() };
    early.run(bench.context(), &[], u64::MAX, &mut Vec::new(), &mut |found: &[Symbol]| {
        let values: Vec<Symbol> = early.outputs.iter().map(|&output| found[output as usize]).collect();
        late.run(context, &values, u64::MAX, &mut registers, &mut |_: &[Symbol]| confirmed.count() == 0);
        confirmed.count() == 0
    });
    confirmed.first_error()
}
