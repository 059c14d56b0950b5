//! The way of one statement through the rewrites.

use super::Constants;
use super::body::Body;
use super::lowering::Lowering;
use crate::diagnostic::Span;
use crate::ir::{self, Origin, Pragma};
use crate::symbol::Symbol;
use crate::syntax::ast::{self, Block, BodyItem, Statement, StatementKind};

impl<'a> Lowering<'a> {
    /// Takes note of a statement that holds for the whole program, whichever part it is in.
    pub fn declare(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::ShowSignature(signature) => {
                self.program.shown.get_or_insert_default().extend(*signature);
                self.usage.shown.extend(signature.map(|signature| (signature, statement.span)));
            }
            StatementKind::Defined(signature) => _ = self.usage.defined.insert(*signature),
            StatementKind::Theory(definition) => self.define_theory(definition, statement.span),
            StatementKind::Query(_) => self.has_query = true,
            StatementKind::Rule(_) | StatementKind::ProjectSignature(_) | StatementKind::Const(_) => {}
        }
    }

    /// Lowers the statements of a block, with these values for its parameters.
    pub fn block(
        &mut self,
        block: &Block,
        values: &[Symbol],
        constants: &'a Constants,
        pragma: Option<Pragma>,
    ) {
        self.constants = constants;
        self.parameters = block.parameters.iter().copied().zip(values.iter().copied()).collect();
        block.statements.iter().for_each(|statement| self.statement(statement, pragma));
    }

    fn statement(&mut self, statement: &Statement, part_pragma: Option<Pragma>) {
        match &statement.kind {
            _ if self.permit.is_withdrawn() => {}
            // A query decides alone what is shown.
            StatementKind::Rule(ast::Rule { head: ast::Head::Show(_), .. }) if self.has_query => {}
            StatementKind::Rule(rule) => {
                self.begin(statement.span, rule.pragma.or(part_pragma));
                self.scope.enter_rule(rule);
                self.for_each_copy(|lowering| lowering.rule(rule));
            }
            StatementKind::Query(atom) => {
                self.begin(statement.span, None);
                self.for_each_copy(|lowering| lowering.query(atom));
            }
            StatementKind::ProjectSignature(signature) => {
                self.begin(statement.span, None);
                self.project_signature(*signature);
            }
            StatementKind::ShowSignature(_)
            | StatementKind::Defined(_)
            | StatementKind::Const(_)
            | StatementKind::Theory(_) => {}
        }
    }

    fn begin(&mut self, span: Span, pragma: Option<Pragma>) {
        self.origin = Origin(self.program.source_rules.len() as u32);
        self.program.source_rules.push(ir::SourceRule { span, pragma });
        (self.span, self.copies, self.is_refused) = (span, 0, false);
    }

    fn for_each_copy(&mut self, mut lower: impl FnMut(&mut Self)) {
        self.for_each_pick(|lowering| {
            lowering.scope.restart();
            lower(lowering);
        });
    }

    fn rule(&mut self, rule: &ast::Rule) {
        let mut body = Body { literals: Vec::with_capacity(rule.body.len()), groups: Vec::new() };
        for item in &rule.body {
            if let Some(view) = &mut self.gringo_view {
                view.enter_item(item, rule);
            }
            match item {
                BodyItem::Literal(literal) => self.literal(literal, &mut body.literals),
                BodyItem::Conditional(conditional) => body.groups.push(self.conjunction(conditional)),
                BodyItem::Aggregate(sign, aggregate) => {
                    body.groups.push(self.body_aggregate(*sign, aggregate, &mut body.literals));
                }
                BodyItem::Theory(sign, atom) => {
                    body.groups.extend(self.theory_atom(atom, Some(*sign), false, &mut body.literals));
                }
            }
        }
        if let Some(view) = &mut self.gringo_view {
            view.enter_head(&rule.head);
        }
        self.head(&rule.head, body, rule.body.is_empty());
    }
}
