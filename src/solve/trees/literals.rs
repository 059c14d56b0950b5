//! Literals, aggregates, heads and bodies.

use super::{Converted, Converter, invalid, one_of};
use crate::solve::clingo::{Attribute, Kind, Node};
use crate::symbol::Relation;
use crate::syntax::ast::{
    Aggregate, AggregateFunction, BodyItem, Conditional, Element, Guard, Head, Literal, LiteralKind, Sign,
    Term,
};

const SIGNS: &[Sign] = &[Sign::Positive, Sign::Not, Sign::NotNot];
const RELATIONS: &[Relation] = {
    use Relation::*;
    &[Greater, Less, LessOrEqual, GreaterOrEqual, NotEqual, Equal]
};
const FUNCTIONS: &[AggregateFunction] = {
    use AggregateFunction::*;
    &[Count, Sum, SumPlus, Min, Max]
};

impl Converter<'_, '_> {
    pub(super) fn head(&mut self, node: &Node) -> Converted<Head> {
        Ok(match node.kind()? {
            Kind::LITERAL => Head::Disjunction(match self.literal(node)? {
                Literal { sign: Sign::Positive, kind: LiteralKind::Boolean(false), .. } => Vec::new(),
                literal => vec![Conditional { literal, condition: Vec::new() }],
            }),
            Kind::DISJUNCTION => {
                Head::Disjunction(self.list(node, Attribute::Elements, Self::conditional)?)
            }
            Kind::AGGREGATE | Kind::HEAD_AGGREGATE => Head::Aggregate(self.aggregate(node)?),
            Kind::THEORY_ATOM => Head::Theory(self.theory_atom(node)?),
            _ => return Err(invalid("head literal expected")),
        })
    }

    pub(super) fn body(&mut self, statement: &Node) -> Converted<Vec<BodyItem>> {
        self.list(statement, Attribute::Body, Self::body_item)
    }

    fn body_item(&mut self, node: &Node) -> Converted<BodyItem> {
        match node.kind()? {
            Kind::LITERAL => {}
            Kind::CONDITIONAL_LITERAL => return self.conditional(node).map(BodyItem::Conditional),
            _ => return Err(invalid("body literal expected")),
        }
        let (sign, atom) = (one_of(node, Attribute::Sign, SIGNS, "sign")?, node.child(Attribute::Atom)?);
        Ok(match atom.kind()? {
            Kind::AGGREGATE | Kind::BODY_AGGREGATE => BodyItem::Aggregate(sign, self.aggregate(&atom)?),
            Kind::THEORY_ATOM => BodyItem::Theory(sign, self.theory_atom(&atom)?),
            _ => BodyItem::Literal(self.literal(node)?),
        })
    }

    fn literal(&mut self, node: &Node) -> Converted<Literal> {
        if node.kind()? != Kind::LITERAL {
            return Err(invalid("literal expected"));
        }
        let (sign, atom) = (one_of(node, Attribute::Sign, SIGNS, "sign")?, node.child(Attribute::Atom)?);
        let (kind, span) = self.spanned(node, |this| match atom.kind()? {
            Kind::SYMBOLIC_ATOM => this.symbolic_atom(&atom).map(LiteralKind::Atom),
            Kind::BOOLEAN_CONSTANT => Ok(LiteralKind::Boolean(atom.flag(Attribute::Value)?)),
            Kind::COMPARISON => {
                let first = this.child_term(&atom, Attribute::Term)?;
                let links = this.list(&atom, Attribute::Guards, Self::link)?;
                if links.is_empty() {
                    return Err(invalid("a comparison must have at least one guard"));
                }
                Ok(LiteralKind::Comparison(first, links))
            }
            _ => Err(invalid("atom expected")),
        })?;
        Ok(Literal { sign, kind, span })
    }

    /// From a `Guard`.
    fn link(&mut self, node: &Node) -> Converted<(Relation, Term)> {
        Ok((
            one_of(node, Attribute::Comparison, RELATIONS, "relation")?,
            self.child_term(node, Attribute::Term)?,
        ))
    }

    pub(super) fn condition(&mut self, node: &Node) -> Converted<Vec<Literal>> {
        self.list(node, Attribute::Condition, Self::literal)
    }

    fn conditional(&mut self, node: &Node) -> Converted<Conditional> {
        if node.kind()? != Kind::CONDITIONAL_LITERAL {
            return Err(invalid("conditional literal expected"));
        }
        Ok(Conditional {
            literal: self.literal(&node.child(Attribute::Literal)?)?,
            condition: self.condition(node)?,
        })
    }

    fn aggregate(&mut self, node: &Node) -> Converted<Aggregate> {
        let (kind, place) = (node.kind()?, node.place()?);
        let function = match kind {
            Kind::AGGREGATE => AggregateFunction::Count,
            _ => one_of(node, Attribute::Function, FUNCTIONS, "aggregate function")?,
        };
        let ((guards, elements), span) = self.spanned_at(&place, |this| {
            let left = this.guard(node, Attribute::LeftGuard)?;
            let left = left.map(|guard| Guard { relation: guard.relation.flipped(), ..guard });
            let elements = this.list(node, Attribute::Elements, |this, element| {
                let ((tuple, literal, condition), span) =
                    this.spanned_by_children(&place, |this| this.element(element, kind))?;
                Ok(Element { tuple, literal, condition, span })
            })?;
            Ok((left.into_iter().chain(this.guard(node, Attribute::RightGuard)?).collect(), elements))
        })?;
        Ok(Aggregate { function, guards, elements, span })
    }

    fn guard(&mut self, aggregate: &Node, side: Attribute) -> Converted<Option<Guard>> {
        let link = aggregate.optional_child(side)?.map(|node| self.link(&node)).transpose()?;
        Ok(link.map(|(relation, term)| Guard { relation, term }))
    }

    fn element(&mut self, node: &Node, aggregate: Kind) -> Converted<ElementParts> {
        let tuple = (aggregate != Kind::AGGREGATE).then(|| self.list(node, Attribute::Terms, Self::term));
        let tuple = tuple.transpose()?;
        let Conditional { literal, condition } = match aggregate {
            Kind::BODY_AGGREGATE => return Ok((tuple, None, self.condition(node)?)),
            Kind::HEAD_AGGREGATE => self.conditional(&node.child(Attribute::Condition)?)?,
            _ => self.conditional(node)?,
        };
        Ok((tuple, Some(literal), condition))
    }
}

/// An [`Element`] without its span.
type ElementParts = (Option<Vec<Term>>, Option<Literal>, Vec<Literal>);
