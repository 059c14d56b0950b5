//! Lowers `#external`, and ranks declarations that may give one atom different values.
//!
//! gringo writes them all, and the solver follows the last. So each gets its place in gringo's
//! order of grounding as its rank.

use hashbrown::{HashMap, HashSet};

use super::body::Body;
use super::lowering::Lowering;
use crate::analysis::{gringo_order, lone_patterns, pattern};
use crate::diagnostic::Span;
use crate::ir::{Atom, Directive, Head, Literal, Node, Precedence, PredicateId, Rule, Sign, Term, VarSet};
use crate::symbol::{Symbol, Symbols};
use crate::syntax::ast::{self, BodyItem, LiteralKind};

/// One of the copies that pools make of an `#external` statement.
pub(super) struct Declaration {
    /// The statement and the number of the copy, which are the same for all values of the parameters.
    source: (Span, usize),
    /// The node that writes the declaration. The next one makes its atom possible.
    node: usize,
}

/// Makes a lowering list the statements as gringo does. There a parameter is a variable, and most atoms
/// with `_` are read by a rule of their own, which comes after all statements.
#[derive(Default)]
pub(super) struct GringoView {
    /// Whether a positive atom at the current place of the statement gets such a rule.
    projects_positive_atoms: bool,
    /// The heads of those rules, once for each use.
    projections: Vec<PredicateId>,
}

impl GringoView {
    pub fn enter_item(&mut self, item: &BodyItem, rule: &ast::Rule) {
        let is_comparison = |item: &&BodyItem| matches!(item, BodyItem::Literal(literal) if !matches!(literal.kind, LiteralKind::Atom(_)));
        let is_alone = rule.body.iter().filter(|item| !is_comparison(item)).count() == 1;
        let is_normal = matches!(&rule.head, ast::Head::Disjunction(elements)
            if elements.len() <= 1 && elements.iter().all(|element| element.condition.is_empty()));
        self.projects_positive_atoms = matches!(item, BodyItem::Literal(_)) && !(is_normal && is_alone);
    }

    /// The literal before the colon of a conditional literal, until this is called with `false`.
    pub fn mark_consequence(&mut self, is_inside: bool) {
        self.projects_positive_atoms = is_inside;
    }

    pub fn enter_head(&mut self, head: &ast::Head) {
        self.projects_positive_atoms = !matches!(head, ast::Head::Theory(..) | ast::Head::Project(..));
    }
}

impl Lowering<'_> {
    pub(super) fn project_as_gringo(&mut self, atom: Atom, sign: Sign) -> Atom {
        let Some(mut view) = self.gringo_view.take() else { return atom };
        let source = atom.predicate;
        let is_projected = sign != Sign::Positive || view.projects_positive_atoms;
        let atom = if is_projected { self.project_anonymous(atom) } else { atom };
        view.projections.extend(Some(atom.predicate).filter(|&predicate| predicate != source));
        self.gringo_view = Some(view);
        atom
    }

    /// The ranks of the declarations that were lowered under a [`GringoView`].
    pub(super) fn into_ranks(self) -> Ranks {
        let projections: HashSet<_> =
            self.gringo_view.into_iter().flat_map(|view| view.projections).collect();
        let is_projection = |node: &Node| matches!(node, Node::Rule(rule) if rule.head.atoms().iter().any(|head| projections.contains(&head.predicate)));
        let mut nodes = self.program.nodes;
        let mut listed: Vec<u32> = (0..nodes.len() as u32).collect();
        listed.sort_by_key(|&node| is_projection(&nodes[node as usize]));
        let places = gringo_order(&mut nodes, &listed, self.symbols);
        let rank = |declaration: &Declaration| (declaration.source, places[declaration.node + 1]);
        Ranks(self.declarations.iter().map(rank).collect())
    }

    pub(super) fn external(&mut self, atom: &ast::Atom, value: Option<&ast::Term>, mut body: Body) {
        let atom = self.head_atom(atom, &mut body.literals);
        let value = match value {
            Some(value) => self.term(value, &mut body.literals),
            None => Term::Value(Symbol::constant(self.symbols.name("false"))),
        };
        let (in_value, in_atom) = (value.variables(), VarSet::of_terms(&atom.arguments));
        let Some(body) = self.flatten(body, in_value.union(&in_atom)) else { return };
        let binds_both = |bound: VarSet| bound.intersects(&in_value) && bound.intersects(&in_atom);
        let takes_first_value = !in_value.is_empty() && !body.iter().map(Literal::variables).any(binds_both);
        let directive = Directive::External(atom.predicate, Precedence { rank: 0, takes_first_value });
        let terms = [value].into_iter().chain(atom.arguments.iter().cloned()).collect();
        self.declarations
            .push(Declaration { source: (self.span, self.copies), node: self.program.nodes.len() });
        self.add_rule(Head::Directive(directive, terms), body.iter().map(Literal::silenced).collect());
        self.add_rule(Head::Candidate(atom), body);
    }
}

/// Whether two declarations of one atom may have different values.
pub(super) fn may_conflict(declarations: &[Declaration], nodes: &[Node], symbols: &Symbols) -> bool {
    let mut by_predicate: HashMap<PredicateId, Vec<&[Term]>> = HashMap::new();
    for declaration in declarations {
        let Node::Rule(Rule { head: Head::Directive(Directive::External(predicate, _), terms), .. }) =
            &nodes[declaration.node]
        else {
            unreachable!("the node is a declaration")
        };
        by_predicate.entry(*predicate).or_default().push(terms);
    }
    by_predicate.values().any(|declared| {
        let value = declared[0][0].as_value();
        let patterns = || declared.iter().map(|terms| pattern(&terms[1..])).collect();
        declared.iter().any(|terms| value.is_none() || terms[0].as_value() != value)
            && lone_patterns(patterns(), symbols).count() < declared.len()
    })
}

/// The rank of each declaration, by its source.
pub(super) struct Ranks(HashMap<(Span, usize), u32>);

impl Ranks {
    pub fn assign(&self, declarations: &[Declaration], nodes: &mut [Node]) {
        for declaration in declarations {
            if let Node::Rule(rule) = &mut nodes[declaration.node]
                && let Head::Directive(Directive::External(_, precedence), _) = &mut rule.head
                && let Some(&rank) = self.0.get(&declaration.source)
            {
                precedence.rank = rank;
            }
        }
    }
}
