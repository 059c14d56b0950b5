//! Theory atoms and `#theory` definitions.

use super::{Converted, Converter, invalid, one_of};
use crate::solve::clingo::{Attribute, Kind, Node};
use crate::symbol::Name;
use crate::syntax::ast::{
    Fixity, OperatorDefinition, Placement, TheoryAtom, TheoryAtomDefinition, TheoryDefinition, TheoryElement,
    TheoryTerm, TheoryTermDefinition, TheoryTermKind,
};

const FIXITIES: &[Fixity] = &[Fixity::Unary, Fixity::Left, Fixity::Right];
const PLACEMENTS: &[Placement] = &[Placement::Head, Placement::Body, Placement::Any, Placement::Directive];
const SEQUENCES: &[fn(Vec<TheoryTerm>) -> TheoryTermKind] =
    &[|items| TheoryTermKind::Function(Name::EMPTY, items), TheoryTermKind::Set, TheoryTermKind::List];

impl Converter<'_, '_> {
    pub(super) fn theory_atom(&mut self, node: &Node) -> Converted<TheoryAtom> {
        let ((name, elements, guard), span) = self.spanned(node, |this| {
            let name = this.atom(&node.child(Attribute::Term)?)?;
            let elements = this.list(node, Attribute::Elements, |this, element| {
                let terms = this.list(element, Attribute::Terms, Self::theory_term)?;
                Ok(TheoryElement { terms, condition: this.condition(element)? })
            })?;
            let guard = node.optional_child(Attribute::Guard)?.map(|guard| {
                let operator = this.name(&guard, Attribute::OperatorName)?;
                this.theory_term(&guard.child(Attribute::Term)?).map(|term| (operator, term))
            });
            Ok((name, elements, guard.transpose()?))
        })?;
        Ok(TheoryAtom { name, elements, guard, span })
    }

    fn theory_term(&mut self, node: &Node) -> Converted<TheoryTerm> {
        let place = node.place().map_err(|_| invalid("theory term expected"))?;
        let (kind, span) = self.spanned_at(&place, |this| this.theory_term_kind(node))?;
        Ok(TheoryTerm { kind, span })
    }

    fn theory_term_kind(&mut self, node: &Node) -> Converted<TheoryTermKind> {
        let mut items = |attribute| self.nested(1, |this| this.list(node, attribute, Self::theory_term));
        Ok(match node.kind()? {
            Kind::THEORY_SEQUENCE => {
                one_of(node, Attribute::SequenceType, SEQUENCES, "theory sequence type")?(items(
                    Attribute::Terms,
                )?)
            }
            Kind::THEORY_FUNCTION => {
                let arguments = items(Attribute::Arguments)?;
                TheoryTermKind::Function(self.name(node, Attribute::Name)?, arguments)
            }
            Kind::THEORY_UNPARSED_TERM => self.operations(node)?,
            Kind::SYMBOLIC_TERM | Kind::VARIABLE => TheoryTermKind::Plain(self.term(node)?),
            _ => return Err(invalid("theory term expected")),
        })
    }

    fn operations(&mut self, node: &Node) -> Converted<TheoryTermKind> {
        let run = self.list(node, Attribute::Elements, |this, element| {
            Ok((this.operators(element)?, element.child(Attribute::Term)?))
        })?;
        let Some((_, later)) = run.split_first() else {
            return Err(invalid("unparsed term list must not be empty"));
        };
        if later.iter().any(|(operators, _)| operators.is_empty()) {
            return Err(invalid(
                "at least one operator necessary on right-hand-side of unparsed theory term",
            ));
        }
        // Once precedence is known, each operator may add a level.
        let levels = run.iter().map(|(operators, _)| operators.len()).sum::<usize>().max(1);
        // Stacks are sized by the length of a statement, which must so count these levels.
        self.marks.extend(std::iter::repeat_n(self.marks[0], levels));
        self.nested(levels, |this| {
            let operands = run.into_iter().map(|(operators, term)| Ok((operators, this.theory_term(&term)?)));
            operands.collect::<Converted<_>>().map(TheoryTermKind::Operators)
        })
    }

    fn operators(&mut self, node: &Node) -> Converted<Vec<Name>> {
        Ok(node.texts(Attribute::Operators)?.into_iter().map(|text| self.symbols.name(text)).collect())
    }

    pub(super) fn theory_definition(&mut self, node: &Node) -> Converted<TheoryDefinition> {
        Ok(TheoryDefinition {
            name: self.name(node, Attribute::Name)?,
            terms: self.list(node, Attribute::Terms, Self::term_definition)?,
            atoms: self.list(node, Attribute::Atoms, Self::atom_definition)?,
        })
    }

    fn term_definition(&mut self, node: &Node) -> Converted<TheoryTermDefinition> {
        let (operators, span) =
            self.spanned(node, |this| this.list(node, Attribute::Operators, Self::operator_definition))?;
        Ok(TheoryTermDefinition { name: self.name(node, Attribute::Name)?, operators, span })
    }

    fn operator_definition(&mut self, node: &Node) -> Converted<OperatorDefinition> {
        let (operator, span) = self.spanned(node, |this| this.name(node, Attribute::Name))?;
        let fixity = one_of(node, Attribute::OperatorType, FIXITIES, "theory operator type")?;
        Ok(OperatorDefinition { operator, priority: node.number(Attribute::Priority)?.into(), fixity, span })
    }

    fn atom_definition(&mut self, node: &Node) -> Converted<TheoryAtomDefinition> {
        let (signature, span) = self.spanned(node, |this| this.name_and_arity(node))?;
        let guard = node.optional_child(Attribute::Guard)?;
        let guard =
            guard.map(|guard| Converted::Ok((self.operators(&guard)?, self.name(&guard, Attribute::Term)?)));
        Ok(TheoryAtomDefinition {
            signature,
            guard: guard.transpose()?,
            elements: self.name(node, Attribute::Term)?,
            placement: one_of(node, Attribute::AtomType, PLACEMENTS, "theory atom type")?,
            span,
        })
    }
}
