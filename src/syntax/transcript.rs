//! Writes a built statement as text, for messages and reports to quote. Nothing reads it back.

use super::ast::{
    Aggregate, Atom, BodyItem, Conditional, Head, Literal, LiteralKind, Rule, Statement, StatementKind, Term,
    TermKind, TheoryAtom, TheoryTerm, TheoryTermKind,
};
use crate::diagnostic::{Mark, Span};
use crate::symbol::{Name, Symbols, UnaryOp};

pub(super) struct Transcript<'a> {
    symbols: &'a Symbols,
    text: String,
    /// Those of a node that is not written stay at the start of the text.
    marks: Vec<Mark>,
}

impl<'a> Transcript<'a> {
    pub fn new(symbols: &'a Symbols, marks: Vec<Mark>) -> Transcript<'a> {
        Transcript { symbols, text: String::new(), marks }
    }

    pub fn finish(mut self) -> (String, Vec<Mark>) {
        self.marks.shrink_to_fit();
        (self.text, self.marks)
    }

    /// Only rules are ever quoted as a whole.
    pub fn statement(&mut self, statement: &Statement) {
        self.spanned(statement.span, |this| match &statement.kind {
            StatementKind::Rule(rule) => this.rule(rule),
            StatementKind::Const(definition) => this.term(&definition.value),
            StatementKind::ProjectSignature(signature) => {
                this.text += &format!("#project {}.", this.symbols.show_signature(*signature));
            }
            _ => {}
        });
    }

    fn spanned(&mut self, span: Span, write: impl FnOnce(&mut Self)) {
        self.marks[span.start as usize].offset = self.text.len() as u32;
        write(self);
        self.marks[span.end as usize].offset = self.text.len() as u32;
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    fn name(&mut self, name: Name) -> &mut Self {
        self.put(self.symbols.text(name))
    }

    /// Writes nothing if there are no items.
    fn list<T>(
        &mut self,
        [start, between]: [&str; 2],
        items: &[T],
        mut write: impl FnMut(&mut Self, &T),
    ) -> &mut Self {
        for (position, item) in items.iter().enumerate() {
            write(self.put(if position == 0 { start } else { between }), item);
        }
        self
    }

    fn terms(&mut self, start: &str, terms: &[Term]) -> &mut Self {
        self.list([start, ","], terms, Self::term)
    }

    fn rule(&mut self, Rule { head, body, .. }: &Rule) {
        let neck = match head {
            Head::Disjunction(elements) => {
                self.list(["", "; "], elements, Self::conditional);
                if elements.is_empty() { ":- " } else { " :- " }
            }
            Head::Aggregate(aggregate) => {
                self.aggregate(aggregate);
                " :- "
            }
            Head::Theory(atom) => {
                self.theory_atom(atom);
                " :- "
            }
            Head::Minimize { .. } => ":~ ",
            directive => {
                self.directive(directive);
                " : "
            }
        };
        let has_condition = body.iter().any(|item| matches!(item, BodyItem::Conditional(_)));
        self.list([neck, if has_condition { "; " } else { ", " }], body, Self::body_item).put(".");
        match head {
            Head::Minimize { weight, priority, tuple } => {
                self.put(" [").term(weight);
                self.terms("@", priority.as_slice()).terms(",", tuple).put("]");
            }
            Head::External { value: Some(value), .. } => {
                _ = self.terms(" [", std::slice::from_ref(value)).put("]")
            }
            Head::Heuristic { bias, priority, modifier, .. } => {
                self.put(" [").term(bias);
                self.terms("@", priority.as_slice()).put(",").term(modifier);
                self.put("]");
            }
            _ => {}
        }
    }

    fn directive(&mut self, head: &Head) {
        match head {
            Head::Show(term) => self.put("#show ").term(term),
            Head::External { atom, .. } => self.put("#external ").atom(atom),
            Head::Project(atom) => self.put("#project ").atom(atom),
            Head::Heuristic { atom, .. } => self.put("#heuristic ").atom(atom),
            Head::Edge(edges) => {
                self.list(["#edge (", ";"], edges, |this, (from, to)| {
                    this.term(from);
                    this.put(",").term(to);
                });
                self.put(")");
            }
            Head::Disjunction(_) | Head::Aggregate(_) | Head::Theory(_) | Head::Minimize { .. } => {}
        }
    }

    fn body_item(&mut self, item: &BodyItem) {
        match item {
            BodyItem::Literal(literal) => self.literal(literal),
            BodyItem::Conditional(conditional) => self.conditional(conditional),
            BodyItem::Aggregate(sign, aggregate) => self.put(sign.text()).aggregate(aggregate),
            BodyItem::Theory(sign, atom) => self.put(sign.text()).theory_atom(atom),
        }
    }

    fn conditional(&mut self, conditional: &Conditional) {
        self.literal(&conditional.literal);
        self.condition(&conditional.condition);
    }

    fn condition(&mut self, literals: &[Literal]) {
        self.list([" : ", ", "], literals, Self::literal);
    }

    fn literal(&mut self, literal: &Literal) {
        self.spanned(literal.span, |this| match (this.put(literal.sign.text()), &literal.kind) {
            (this, LiteralKind::Atom(atom)) => this.atom(atom),
            (this, LiteralKind::Boolean(value)) => _ = this.put(if *value { "#true" } else { "#false" }),
            (this, LiteralKind::Comparison(first, links)) => {
                this.term(first);
                links
                    .iter()
                    .for_each(|(relation, term)| this.put(" ").put(relation.text()).put(" ").term(term));
            }
        });
    }

    fn atom(&mut self, atom: &Atom) {
        self.spanned(atom.span, |this| {
            this.put(if atom.negative { "-" } else { "" }).name(atom.name);
            if !matches!(&atom.alternatives[..], [only] if only.is_empty()) {
                this.list(["(", ";"], &atom.alternatives, |this, terms| _ = this.terms("", terms)).put(")");
            }
        });
    }

    fn aggregate(&mut self, aggregate: &Aggregate) {
        self.spanned(aggregate.span, |this| {
            let (left, right) = aggregate.guards.split_at(aggregate.guards.len().saturating_sub(1));
            for guard in left {
                this.term(&guard.term);
                this.put(" ").put(guard.relation.flipped().text()).put(" ");
            }
            if aggregate.elements.first().is_none_or(|element| element.tuple.is_some()) {
                this.put(aggregate.function.text()).put(" ");
            }
            this.put("{").list([" ", "; "], &aggregate.elements, |this, element| {
                this.spanned(element.span, |this| {
                    this.terms("", element.tuple.as_deref().unwrap_or_default());
                    let before_literal = if element.tuple.is_some() { " : " } else { "" };
                    this.list([before_literal, ""], element.literal.as_slice(), Self::literal);
                    this.condition(&element.condition);
                });
            });
            this.put(" }");
            right
                .iter()
                .for_each(|guard| this.put(" ").put(guard.relation.text()).put(" ").term(&guard.term));
        });
    }

    fn term(&mut self, term: &Term) {
        self.spanned(term.span, |this| match &term.kind {
            TermKind::Value(value) => this.text += &this.symbols.show_briefly(*value),
            TermKind::Variable(name) => _ = this.name(*name),
            TermKind::Anonymous => _ = this.put("_"),
            TermKind::Unary(UnaryOp::Minus, operand) => this.put("-").operand(operand),
            TermKind::Unary(UnaryOp::Complement, operand) => this.put("~").operand(operand),
            TermKind::Unary(UnaryOp::Absolute, operand) => {
                this.put("|").term(operand);
                this.put("|");
            }
            TermKind::Binary(operator, left, right) => {
                this.operand(left);
                this.put(operator.text()).operand(right);
            }
            TermKind::Interval(low, high) => {
                this.operand(low);
                this.put("..").operand(high);
            }
            TermKind::Function(Name::EMPTY, items) if items.len() == 1 => {
                _ = this.terms("(", items).put(",)")
            }
            TermKind::Function(name, arguments) => _ = this.name(*name).terms("(", arguments).put(")"),
            TermKind::Call(name, arguments) => {
                _ = this.put("@").name(*name).put("(").terms("", arguments).put(")")
            }
            TermKind::Pool(alternatives) => _ = this.list(["(", ";"], alternatives, Self::term).put(")"),
        });
    }

    fn operand(&mut self, term: &Term) {
        let is_operation = matches!(term.kind, TermKind::Binary(..) | TermKind::Interval(..));
        self.put(if is_operation { "(" } else { "" }).term(term);
        self.put(if is_operation { ")" } else { "" });
    }

    fn theory_atom(&mut self, atom: &TheoryAtom) {
        self.spanned(atom.span, |this| {
            this.put("&").atom(&atom.name);
            this.put(" {").list([" ", "; "], &atom.elements, |this, element| {
                this.list(["", ","], &element.terms, Self::theory_term).condition(&element.condition);
            });
            this.put(" }");
            atom.guard
                .iter()
                .for_each(|(operator, term)| this.put(" ").name(*operator).put(" ").theory_term(term));
        });
    }

    fn theory_term(&mut self, term: &TheoryTerm) {
        self.spanned(term.span, |this| {
            let (start, items, end) = match &term.kind {
                TheoryTermKind::Plain(term) => return this.term(term),
                TheoryTermKind::Operators(operands) => {
                    this.list(["(", " "], operands, |this, (operators, operand)| {
                        operators.iter().for_each(|&operator| _ = this.name(operator).put(" "));
                        this.theory_term(operand);
                    });
                    this.put(")");
                    return;
                }
                TheoryTermKind::Function(name, items) => {
                    this.name(*name);
                    ("(", items, if *name == Name::EMPTY && items.len() == 1 { ",)" } else { ")" })
                }
                TheoryTermKind::Set(items) => ("{", items, "}"),
                TheoryTermKind::List(items) => ("[", items, "]"),
            };
            this.put(start).list(["", ","], items, Self::theory_term).put(end);
        });
    }
}
