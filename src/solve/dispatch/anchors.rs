//! Gives the completed atoms that the backend has, for a name or a directive, what their clauses tie down.
//!
//! Each variable of the circuit gets one free choice. Further atoms that are equal to it get a rule, and those that
//! always hold a fact, so that clasp knows of them what it would know from their own rules.

use crate::completion::{Completed, Finding};
use crate::solve::Result;
use crate::solve::atoms::Pair;
use crate::solve::clingo::Literal;
use crate::solve::sender::Sender;

/// Returns the atoms whose solver literals the clauses need. The kept rules and the externals must have been sent.
pub(super) fn send(completed: &Completed, sender: &mut Sender<'_>) -> Result<Vec<Pair>> {
    let (mut links, mut chosen) = (Vec::new(), Vec::new());
    let mut anchors = vec![Literal::default(); completed.variable_limit()];
    for ours in completed.new_atoms().chain(completed.old_atoms()) {
        let Some(theirs) = sender.atoms.get(ours) else {
            if completed.defines(ours) {
                sender.atoms.mark_as_completed(ours);
            } else if completed.new_atoms().contains(&ours) {
                // Its clauses are in the numbers of the circuit, and must not make it a free variable.
                links.push((ours, sender.atoms.literal(ours, sender.backend)?));
            }
            continue;
        };
        match completed.defines(ours).then(|| completed.finding(ours)) {
            None => links.push((ours, theirs)),
            Some(Finding::Constant(false)) => {}
            Some(Finding::Constant(true)) => sender.plain_rule(theirs, &[])?,
            Some(Finding::Variable { number, is_negated }) => {
                let signed = |literal: Literal| if is_negated { -literal } else { literal };
                if anchors[number] == Literal::default() {
                    anchors[number] = signed(theirs);
                    links.push((ours, theirs));
                    chosen.push(theirs);
                } else {
                    sender.plain_rule(theirs, &[signed(anchors[number])])?;
                }
            }
        }
    }
    // Under `--trans-ext`, clasp never gets past an empty choice.
    if !chosen.is_empty() {
        sender.backend.choice(&chosen, &[])?;
    }
    Ok(links)
}
