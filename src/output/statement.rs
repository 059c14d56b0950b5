//! The statements of a ground program, and the trait that receives them.

use std::io;

use crate::lazy::Constraint;
use crate::packed::{ExternalValue, HeuristicModifier, TheoryFunctor, WeightedLiteral};
use crate::symbol::Term;

/// Receives a ground program, statement by statement, on the thread that started the grounding.
///
/// Atoms are positive numbers. A literal is an atom, or its negative for `not`.
pub trait Backend {
    /// Takes the next statement. An error ends the grounding.
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()>;

    /// Called where a [`Grounder`](crate::Grounder) ends a step: the program so far can be solved.
    fn end_step(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Called once after the last statement, and only if the program is whole.
    fn finish(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Whether to send [`Statement::Name`] and [`Statement::Fact`], which a solver has no use for.
    fn wants_names(&self) -> bool {
        false
    }

    /// Whether a solver behind this backend runs a [`Propagator`](crate::lazy::Propagator). Then a
    /// dense rule may come as a [`Constraint`], in place of its instances.
    fn takes_lazy_constraints(&self) -> bool {
        false
    }

    /// Only called if the backend says that it [takes them](Backend::takes_lazy_constraints).
    fn lazy_constraint(&mut self, _constraint: Constraint) -> io::Result<()> {
        Err(io::Error::other("this backend takes no lazy constraints"))
    }
}

/// One statement of a ground program. Most are those of the aspif format.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Statement<'a> {
    /// `head :- body.` The head is a disjunction, and empty in a constraint.
    #[non_exhaustive]
    Rule {
        /// The atoms of the head.
        head: &'a [i32],
        /// The literals of the body.
        body: &'a [i32],
    },
    /// `{ head } :- body.`
    #[non_exhaustive]
    Choice {
        /// The atoms that may be chosen.
        head: &'a [i32],
        /// The literals of the body.
        body: &'a [i32],
    },
    /// `head` holds if the weights of the true literals add up to `bound` or more.
    #[non_exhaustive]
    WeightRule {
        /// The derived atom.
        head: i32,
        /// The least sum that derives it.
        bound: i32,
        /// Literals with positive weights.
        body: &'a [WeightedLiteral],
    },
    /// The weights of the true literals count towards the cost at `priority`.
    #[non_exhaustive]
    Minimize {
        /// Higher priorities matter more.
        priority: i32,
        /// Literals with weights of either sign.
        literals: &'a [WeightedLiteral],
    },
    /// Projective enumeration tells answer sets apart by these atoms, and those of other such statements.
    #[non_exhaustive]
    Project {
        /// May be empty, which still turns projection on.
        atoms: &'a [i32],
    },
    /// An atom of a shown predicate.
    #[non_exhaustive]
    ShowAtom {
        /// The atom as written.
        term: Term<'a>,
        /// Its number, or nothing for a fact.
        condition: &'a [i32],
    },
    /// `#show term : condition.`
    #[non_exhaustive]
    ShowTerm {
        /// What to print.
        term: Term<'a>,
        /// The literals that must hold.
        condition: &'a [i32],
    },
    /// `#external atom. [value]`
    #[non_exhaustive]
    External {
        /// The atom whose truth comes from outside.
        atom: i32,
        /// Its initial truth.
        value: ExternalValue,
    },
    /// `#heuristic atom : condition. [bias@priority, modifier]`
    #[non_exhaustive]
    Heuristic {
        /// The atom that the solver is advised on.
        atom: i32,
        /// What the bias changes.
        modifier: HeuristicModifier,
        /// By how much.
        bias: i32,
        /// Decides between several pieces of advice. Never negative.
        priority: i32,
        /// The literals that must hold.
        condition: &'a [i32],
    },
    /// `#edge (from,to) : condition.` Vertices are numbered from zero.
    #[non_exhaustive]
    Edge {
        /// Where the edge starts.
        from: i32,
        /// Where it ends.
        to: i32,
        /// The literals that must hold.
        condition: &'a [i32],
    },
    /// A `#theory` definition. It comes before the theory atoms that it defines.
    #[non_exhaustive]
    TheoryDefinition {
        /// The definition on one line, as [`Format::Text`](crate::Format::Text) writes it.
        text: &'a str,
    },
    /// A theory term that is a number. Terms are defined before they are used, and numbered afresh in each step.
    #[non_exhaustive]
    TheoryNumber {
        /// The number of the term.
        id: i32,
        /// Its value.
        value: i32,
    },
    /// A theory term that is a name, an operator or a quoted string.
    #[non_exhaustive]
    TheorySymbol {
        /// The number of the term.
        id: i32,
        /// The term as written.
        text: &'a str,
    },
    /// A theory term with arguments.
    #[non_exhaustive]
    TheoryCompound {
        /// The number of the term.
        id: i32,
        /// What holds the arguments together.
        functor: TheoryFunctor,
        /// The numbers of the argument terms.
        arguments: &'a [i32],
    },
    /// `terms : condition` inside a theory atom.
    #[non_exhaustive]
    TheoryElement {
        /// The number of the element.
        id: i32,
        /// The numbers of its terms.
        terms: &'a [i32],
        /// The literals that must hold.
        condition: &'a [i32],
    },
    /// `&name { elements } operator term`. It comes before the rules that use its atom.
    #[non_exhaustive]
    TheoryAtom {
        /// The atom that stands for it in rules, or zero for a directive.
        atom: i32,
        /// The number of the term that names it.
        name: i32,
        /// The numbers of its elements.
        elements: &'a [i32],
        /// The numbers of the operator and of the term after it.
        guard: Option<(i32, i32)>,
    },
    /// The name of an atom, before its first use. Helper atoms have none.
    #[non_exhaustive]
    Name {
        /// The atom's number.
        atom: i32,
        /// The atom as written.
        term: Term<'a>,
    },
    /// A fact that needs no number, shown or not.
    #[non_exhaustive]
    Fact {
        /// The atom as written.
        term: Term<'a>,
    },
}
