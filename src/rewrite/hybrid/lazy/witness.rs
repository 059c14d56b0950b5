//! Ties the head of a lazy rule to its body. With `b(X) :- body(X,Y).`, the solver guesses `b(X)`
//! and, if that is true, one value of `Y` on a ladder:
//!
//! ```text
//! { b(X) }.      { above(X,1) } :- b(X).      { above(X,2) } :- above(X,1).      ...
//! is(X,2) :- above(X,1), not above(X,2).      ...
//! ```
//!
//! Only that is grounded. The rest is lazy:
//!
//! ```text
//! :- body(X,Y), not b(X).                 % the body forces the head
//! :- is(X,Y), not literal(X,Y).           % for each literal: the witness is one
//! :- body(X,Y), above(X,Y).               % and the least, so each answer set appears once
//! ```

use super::tables::Tables;
use crate::ir::{Var, VarSet};
use crate::lazy::{Body, Check, Member, Relation};
use crate::output::Stream;
use crate::store::Lit;
use crate::watch::{Halt, Watch};

/// The members that tell the witness of one variable.
struct Pick {
    variable: Var,
    is: Member,
    above: Member,
}

/// The bodies that must not hold, and each head with the choices for its witness. The values must have been sorted.
pub(super) fn write(
    body: &Body,
    head: &Member,
    tables: &mut Tables,
    stream: &mut Stream<'_>,
    watch: &Watch<'_>,
) -> Result<(Vec<Body>, Vec<Vec<Lit>>), Halt> {
    let heads = &tables.relations[head.relation];
    heads.literals.iter().for_each(|&atom| stream.batch.choice(atom, &[]));
    let false_heads = Relation {
        arity: heads.arity,
        cells: heads.cells.clone(),
        literals: heads.literals.iter().map(|atom| -atom).collect(),
    };
    let false_head = Member { relation: tables.add(false_heads), ..head.clone() };

    let all: VarSet = body.members.iter().flat_map(|member| member.variables.iter().copied()).collect();
    let mut picks = Vec::new();
    for variable in all.iter().filter(|variable| !head.variables.contains(variable)) {
        picks.push(pick(variable, &tables.codes_of(variable, &body.members), head, tables, stream, watch)?);
    }

    let with = |extra: Vec<Member>| Body {
        members: [extra, body.members.clone()].concat(),
        checks: body.checks.clone(),
    };
    let mut bodies = vec![with(vec![false_head])];
    for (position, pick) in picks.iter().enumerate() {
        bodies.push(with(
            picks[..position].iter().map(|earlier| &earlier.is).chain([&pick.above]).cloned().collect(),
        ));
    }
    let witness_of = |variables: &VarSet| {
        let values = picks.iter().filter(|pick| variables.contains(pick.variable));
        let values: Vec<Member> = values.map(|pick| pick.is.clone()).collect();
        if values.is_empty() { vec![head.clone()] } else { values }
    };
    for member in &body.members {
        let mut members = witness_of(&member.variables.iter().copied().collect());
        members.push(Member { is_negated: !member.is_negated, ..member.clone() });
        bodies.push(Body { members, checks: Vec::new() });
    }
    for check in &body.checks {
        let failed = Check { is_negated: true, ..check.clone() };
        bodies.push(Body { members: witness_of(&check.literal.variables()), checks: vec![failed] });
    }
    Ok((bodies, choices(head, &picks, tables)))
}

fn choices(head: &Member, picks: &[Pick], tables: &Tables) -> Vec<Vec<Lit>> {
    let heads = &tables.relations[head.relation].literals;
    let ladders = || picks.iter().map(|pick| &tables.relations[pick.above.relation].literals);
    let of_head = |(row, &atom): (usize, &Lit)| {
        // All heads have equally many rungs.
        let rungs =
            ladders().flat_map(|all| &all[row * (all.len() / heads.len())..][..all.len() / heads.len()]);
        std::iter::once(atom).chain(rungs.copied()).collect()
    };
    heads.iter().enumerate().map(of_head).collect()
}

fn pick(
    variable: Var,
    codes: &[u32],
    head: &Member,
    tables: &mut Tables,
    stream: &mut Stream<'_>,
    watch: &Watch<'_>,
) -> Result<Pick, Halt> {
    let heads = &tables.relations[head.relation];
    let [mut is, mut above] = [(); 2].map(|()| Relation { arity: heads.arity + 1, ..Relation::default() });
    for (row, &head_atom) in (0..).zip(&heads.literals) {
        let add = |relation: &mut Relation, code: u32, literal: Lit| {
            relation.cells.extend(heads.row(row).iter().chain([&code]));
            relation.literals.push(literal);
        };
        let Some((&last, lower)) = codes.split_last() else {
            stream.batch.constraint(&[head_atom]);
            continue;
        };
        let mut reached = head_atom;
        for &code in lower {
            let passed = stream.batch.new_atom();
            stream.batch.choice(passed, &[reached]);
            add(&mut is, code, stream.batch.define(&[reached, -passed]));
            add(&mut above, code, passed);
            reached = passed;
        }
        add(&mut is, last, reached);
        stream.flush_if_full()?;
        watch.check_size(stream.rules(), stream.atoms())?;
        watch.check_time()?;
    }
    let variables = [&head.variables[..], &[variable]].concat();
    let [is, above] = [is, above].map(|relation| Member {
        relation: tables.add(relation),
        variables: variables.clone(),
        is_negated: false,
    });
    Ok(Pick { variable, is, above })
}
