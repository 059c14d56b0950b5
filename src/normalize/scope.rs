//! Numbers the variables of a rule. One that occurs outside all elements is global; any other is
//! a different variable in each element.

use hashbrown::{HashMap, HashSet};

use crate::diagnostic::Span;
use crate::ir::Var;
use crate::symbol::Name;
use crate::syntax::ast::{self, BodyItem, Head, LiteralKind, TermKind, TheoryTermKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Named(Name),
    Anonymous,
    /// Stands for an interval or a call.
    Invented,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub spelling: Spelling,
    /// Its first occurrence.
    pub span: Span,
    pub is_global: bool,
}

#[derive(Default)]
pub(super) struct Scope {
    global_names: HashSet<Name>,
    globals: HashMap<Name, Var>,
    /// The variables of the element being lowered, if any.
    locals: Option<HashMap<Name, Var>>,
    variables: Vec<Variable>,
}

impl Scope {
    /// Starts on a statement. Its pools are not expanded yet: a variable in one is global in all copies.
    pub fn enter_rule(&mut self, rule: &ast::Rule) {
        self.global_names.clear();
        self.mark_head(&rule.head);
        for item in &rule.body {
            match item {
                BodyItem::Literal(literal) => self.mark_literal(literal),
                BodyItem::Conditional(_) => {}
                BodyItem::Aggregate(_, aggregate) => self.mark_guards(aggregate),
                BodyItem::Theory(_, atom) => self.mark_theory_atom(atom),
            }
        }
    }

    /// Starts on the next copy of the statement.
    pub fn restart(&mut self) {
        self.globals.clear();
        self.variables.clear();
    }

    pub fn enter_element(&mut self) {
        self.locals = Some(HashMap::new());
    }

    pub fn leave_element(&mut self) {
        self.locals = None;
    }

    pub fn named(&mut self, name: Name, span: Span) -> Var {
        let is_global = self.locals.is_none() || self.global_names.contains(&name);
        let known = self.locals.as_mut().filter(|_| !is_global).unwrap_or(&mut self.globals);
        let variable = *known.entry(name).or_insert_with(|| {
            self.variables.push(Variable { spelling: Spelling::Named(name), span, is_global });
            Var { number: self.variables.len() as u32 - 1, name }
        });
        let first = &mut self.variables[variable.number as usize].span;
        *first = span.min(*first);
        variable
    }

    pub fn fresh(&mut self, spelling: Spelling, span: Span) -> Var {
        self.variables.push(Variable { spelling, span, is_global: self.locals.is_none() });
        Var::new(self.variables.len() as u32 - 1)
    }

    pub fn get(&self, variable: Var) -> Variable {
        self.variables[variable.number as usize]
    }

    fn mark_head(&mut self, head: &Head) {
        match head {
            Head::Disjunction(elements) => {
                let unconditional = elements.iter().filter(|element| element.condition.is_empty());
                unconditional.for_each(|element| self.mark_literal(&element.literal));
            }
            Head::Aggregate(aggregate) => self.mark_guards(aggregate),
            Head::Theory(atom) => self.mark_theory_atom(atom),
            Head::Minimize { weight, priority, tuple } => {
                self.mark([weight].into_iter().chain(priority).chain(tuple))
            }
            Head::Show(term) => self.mark([term]),
            Head::External { atom, value } => self.mark(atom.alternatives.iter().flatten().chain(value)),
            Head::Project(atom) => self.mark(atom.alternatives.iter().flatten()),
            Head::Heuristic { atom, bias, priority, modifier } => {
                self.mark(atom.alternatives.iter().flatten().chain([bias, modifier]).chain(priority));
            }
            Head::Edge(edges) => self.mark(edges.iter().flat_map(|(from, to)| [from, to])),
        }
    }

    fn mark_guards(&mut self, aggregate: &ast::Aggregate) {
        self.mark(aggregate.guards.iter().map(|guard| &guard.term));
    }

    fn mark_literal(&mut self, literal: &ast::Literal) {
        match &literal.kind {
            LiteralKind::Atom(atom) => self.mark(atom.alternatives.iter().flatten()),
            LiteralKind::Boolean(_) => {}
            LiteralKind::Comparison(first, links) => {
                self.mark(links.iter().map(|link| &link.1).chain([first]))
            }
        }
    }

    fn mark_theory_atom(&mut self, atom: &ast::TheoryAtom) {
        self.mark(atom.name.alternatives.iter().flatten());
        let mut pending: Vec<_> = atom.guard.iter().map(|(_, term)| term).collect();
        while let Some(term) = pending.pop() {
            match &term.kind {
                TheoryTermKind::Plain(term) => self.mark([term]),
                TheoryTermKind::Function(_, items)
                | TheoryTermKind::Set(items)
                | TheoryTermKind::List(items) => {
                    pending.extend(items);
                }
                TheoryTermKind::Operators(operands) => pending.extend(operands.iter().map(|(_, term)| term)),
            }
        }
    }

    fn mark<'t>(&mut self, terms: impl IntoIterator<Item = &'t ast::Term>) {
        terms.into_iter().for_each(|term| self.mark_term(term));
    }

    fn mark_term(&mut self, term: &ast::Term) {
        match &term.kind {
            TermKind::Value(_) | TermKind::Anonymous => {}
            TermKind::Variable(name) => _ = self.global_names.insert(*name),
            TermKind::Unary(_, operand) => self.mark_term(operand),
            TermKind::Binary(_, left, right) | TermKind::Interval(left, right) => self.mark([&**left, right]),
            TermKind::Function(_, items) | TermKind::Call(_, items) | TermKind::Pool(items) => {
                self.mark(items)
            }
        }
    }
}
