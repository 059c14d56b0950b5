//! Rules and directives.

use super::{Converted, Converter, invalid};
use crate::diagnostic::Span;
use crate::solve::clingo::{Attribute, Kind, Node};
use crate::symbol::{Name, Signature};
use crate::syntax::Built;
use crate::syntax::ast::{Atom, Definition, Head, Rule, StatementKind};

impl Converter<'_, '_> {
    pub(super) fn statement(&mut self, node: &Node) -> Converted<(Built, Span)> {
        let place = node.place().map_err(|_| invalid("statement expected"))?;
        self.spanned_at(&place, |this| {
            Ok(match node.kind()? {
                Kind::PROGRAM => {
                    let parameters =
                        this.list(node, Attribute::Parameters, |this, id| match id.kind()? {
                            Kind::ID => this.name(id, Attribute::Name),
                            _ => Err(invalid("id required")),
                        })?;
                    Built::Part(this.name(node, Attribute::Name)?, parameters)
                }
                Kind::COMMENT => Built::Comment(node.text(Attribute::Value).unwrap_or_default()),
                kind => Built::Statement(this.statement_kind(node, kind)?),
            })
        })
    }

    fn statement_kind(&mut self, node: &Node, kind: Kind) -> Converted<StatementKind> {
        Ok(match kind {
            Kind::DEFINITION => {
                self.is_in_definition = true;
                StatementKind::Const(Definition {
                    name: self.name(node, Attribute::Name)?,
                    value: self.child_term(node, Attribute::Value)?,
                    overrides: !node.flag(Attribute::IsDefault)?,
                })
            }
            Kind::SHOW_SIGNATURE => StatementKind::ShowSignature(
                Some(self.signature(node)?).filter(|shown| shown.name != Name::EMPTY),
            ),
            Kind::PROJECT_SIGNATURE => StatementKind::ProjectSignature(self.signature(node)?),
            Kind::DEFINED => StatementKind::Defined(self.signature(node)?),
            Kind::THEORY_DEFINITION => StatementKind::Theory(self.theory_definition(node)?),
            _ => StatementKind::Rule(Rule {
                head: self.head_of(node, kind)?,
                body: self.body(node)?,
                pragma: None,
            }),
        })
    }

    fn head_of(&mut self, node: &Node, kind: Kind) -> Converted<Head> {
        Ok(match kind {
            Kind::RULE => self.head(&node.child(Attribute::Head)?)?,
            Kind::SHOW_TERM => Head::Show(self.child_term(node, Attribute::Term)?),
            Kind::MINIMIZE => Head::Minimize {
                weight: self.child_term(node, Attribute::Weight)?,
                priority: Some(self.child_term(node, Attribute::Priority)?),
                tuple: self.list(node, Attribute::Terms, Self::term)?,
            },
            Kind::EXTERNAL => Head::External {
                atom: self.subject(node)?,
                value: Some(self.child_term(node, Attribute::ExternalType)?),
            },
            Kind::EDGE => Head::Edge(vec![(
                self.child_term(node, Attribute::NodeU)?,
                self.child_term(node, Attribute::NodeV)?,
            )]),
            Kind::HEURISTIC => Head::Heuristic {
                atom: self.subject(node)?,
                bias: self.child_term(node, Attribute::Bias)?,
                priority: Some(self.child_term(node, Attribute::Priority)?),
                modifier: self.child_term(node, Attribute::Modifier)?,
            },
            Kind::PROJECT_ATOM => Head::Project(self.subject(node)?),
            _ => return Err(invalid("statement expected")),
        })
    }

    /// The atom that a directive is about.
    fn subject(&mut self, directive: &Node) -> Converted<Atom> {
        self.symbolic_atom(&directive.child(Attribute::Atom)?)
    }

    fn signature(&mut self, node: &Node) -> Converted<Signature> {
        Ok(Signature { negative: !node.flag(Attribute::Positive)?, ..self.name_and_arity(node)? })
    }

    pub(super) fn name_and_arity(&mut self, node: &Node) -> Converted<Signature> {
        let arity = usize::try_from(node.number(Attribute::Arity)?).map_err(|_| invalid("invalid arity"))?;
        Ok(Signature::new(self.name(node, Attribute::Name)?, arity, false))
    }
}
