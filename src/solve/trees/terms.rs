//! Terms, and the atoms that are written as terms.

use super::{Converted, Converter, invalid, one_of};
use crate::solve::clingo::{Attribute, Kind, Node, Place};
use crate::solve::terms::deeper;
use crate::symbol::{BinaryOp, Name, Signature, Symbol, UnaryOp, View};
use crate::syntax::ast::{Atom, Term, TermKind};

const UNARY: &[UnaryOp] = &[UnaryOp::Minus, UnaryOp::Complement, UnaryOp::Absolute];
const BINARY: &[BinaryOp] = {
    use BinaryOp::*;
    &[Xor, Or, And, Add, Subtract, Multiply, Divide, Remainder, Power]
};

/// A predicate's name, whether it has a minus, and its arguments.
type Alternative = (Name, bool, Vec<Term>);

impl Converter<'_, '_> {
    pub(super) fn term(&mut self, node: &Node) -> Converted<Term> {
        let place = node.place().map_err(|_| invalid("term expected"))?;
        let (kind, span) =
            self.nested(1, |this| this.spanned_at(&place, |this| this.term_kind(node, &place)))?;
        Ok(Term { kind, span })
    }

    pub(super) fn child_term(&mut self, node: &Node, attribute: Attribute) -> Converted<Term> {
        self.term(&node.child(attribute)?)
    }

    fn term_kind(&mut self, node: &Node, place: &Place) -> Converted<TermKind> {
        let mut operand = |attribute| self.child_term(node, attribute).map(Box::new);
        Ok(match node.kind()? {
            Kind::UNARY_OPERATION => TermKind::Unary(
                one_of(node, Attribute::OperatorType, UNARY, "unary operator")?,
                operand(Attribute::Argument)?,
            ),
            Kind::BINARY_OPERATION => TermKind::Binary(
                one_of(node, Attribute::OperatorType, BINARY, "binary operator")?,
                operand(Attribute::Left)?,
                operand(Attribute::Right)?,
            ),
            Kind::INTERVAL => TermKind::Interval(operand(Attribute::Left)?, operand(Attribute::Right)?),
            Kind::VARIABLE => match node.text(Attribute::Name)? {
                "_" => TermKind::Anonymous,
                name => TermKind::Variable(self.symbols.name(name)),
            },
            Kind::SYMBOLIC_TERM => {
                let value = self.value(node)?;
                self.opened(value, place)?.unwrap_or(TermKind::Value(value))
            }
            Kind::FUNCTION => self.function(node)?,
            Kind::POOL => {
                let mut alternatives = self.list(node, Attribute::Arguments, Self::term)?;
                self.has_mixed_pool |= alternatives.is_empty();
                match alternatives.len() {
                    1 => alternatives.remove(0).kind,
                    _ => TermKind::Pool(alternatives),
                }
            }
            _ => return Err(invalid("term expected")),
        })
    }

    fn function(&mut self, node: &Node) -> Converted<TermKind> {
        let name = self.name(node, Attribute::Name)?;
        let arguments = self.list(node, Attribute::Arguments, Self::term)?;
        Ok(match node.flag(Attribute::External)? {
            true if name == Name::EMPTY => return Err(invalid("external functions must have a name")),
            true => {
                self.called_functions.push(name);
                TermKind::Call(name, arguments)
            }
            false if arguments.is_empty() => TermKind::Value(Symbol::constant(name)),
            false => TermKind::Function(name, arguments),
        })
    }

    fn value(&mut self, node: &Node) -> Converted<Symbol> {
        Ok(self.terms.import(node.symbol()?, self.symbols, self.pace)?)
    }

    /// The value as a tree, if it has to be one: parameters, and constants in the definitions of others, are
    /// only replaced at leaves.
    fn opened(&mut self, value: Symbol, place: &Place) -> Converted<Option<TermKind>> {
        if self.parameters.is_empty() && !self.is_in_definition {
            return Ok(None);
        }
        let View::Function(Signature { name, arity, negative }, arguments) = self.symbols.view(value) else {
            return Ok(None);
        };
        if arity == 0 {
            let is_replaced = self.is_in_definition || self.parameters.contains(&name);
            return is_replaced.then(|| self.check_depth(1).map(|()| TermKind::Value(value))).transpose();
        }
        let (arguments, first_mark) = (Vec::from_iter(arguments.iter()), self.marks.len());
        let levels = 1 + usize::from(negative);
        let mut is_open = false;
        self.depth += levels;
        let (arguments, span) = self.spanned_at(place, |this| {
            let argument = |value| {
                let (kind, span) = this.spanned_at(place, |this| deeper(|| this.opened(value, place)))?;
                is_open |= kind.is_some();
                Ok(Term { kind: kind.unwrap_or(TermKind::Value(value)), span })
            };
            arguments.into_iter().map(argument).collect()
        })?;
        self.depth -= levels;
        if !is_open {
            self.marks.truncate(first_mark);
            return Ok(None);
        }
        let kind = TermKind::Function(name, arguments);
        Ok(Some(if negative { TermKind::Unary(UnaryOp::Minus, Box::new(Term { kind, span })) } else { kind }))
    }

    /// From a `SymbolicAtom`.
    pub(super) fn symbolic_atom(&mut self, node: &Node) -> Converted<Atom> {
        if node.kind()? != Kind::SYMBOLIC_ATOM {
            return Err(invalid("symbolic atom expected"));
        }
        self.atom(&node.child(Attribute::Symbol)?)
    }

    /// From a term.
    pub(super) fn atom(&mut self, node: &Node) -> Converted<Atom> {
        let mut found = Vec::with_capacity(1);
        let ((), span) = self.spanned(node, |this| this.alternatives(node, false, &mut found))?;
        let (name, negative) = found.first().map_or((Name::EMPTY, false), |first| (first.0, first.1));
        self.has_mixed_pool |=
            found.is_empty() || found.iter().any(|other| (other.0, other.1) != (name, negative));
        Ok(Atom { name, negative, alternatives: found.into_iter().map(|one| one.2).collect(), span })
    }

    fn alternatives(&mut self, node: &Node, negative: bool, found: &mut Vec<Alternative>) -> Converted<()> {
        let alternative = match node.kind()? {
            Kind::FUNCTION if !node.flag(Attribute::External)? => {
                let arguments = self.nested(1, |this| this.list(node, Attribute::Arguments, Self::term))?;
                Some((self.name(node, Attribute::Name)?, negative, arguments))
            }
            Kind::SYMBOLIC_TERM => self.alternative_of_value(node, negative)?,
            Kind::UNARY_OPERATION
                if one_of(node, Attribute::OperatorType, UNARY, "unary operator")? == UnaryOp::Minus =>
            {
                return self.nested(1, |this| {
                    this.alternatives(&node.child(Attribute::Argument)?, !negative, found)
                });
            }
            Kind::POOL => {
                self.pace.step()?;
                let mut children = node.children(Attribute::Arguments)?;
                return self.nested(1, |this| {
                    children.try_for_each(|child| this.alternatives(&child?, negative, found))
                });
            }
            _ => None,
        };
        found.push(alternative.filter(|one| one.0 != Name::EMPTY).ok_or_else(|| invalid("atom expected"))?);
        Ok(())
    }

    fn alternative_of_value(&mut self, node: &Node, negative: bool) -> Converted<Option<Alternative>> {
        let (value, place) = (self.value(node)?, node.place()?);
        let View::Function(signature, arguments) = self.symbols.view(value) else { return Ok(None) };
        let arguments = Vec::from_iter(arguments.iter()).into_iter().map(|value| {
            let (kind, span) = self.spanned_at(&place, |this| this.opened(value, &place))?;
            Ok(Term { kind: kind.unwrap_or(TermKind::Value(value)), span })
        });
        Ok(Some((signature.name, signature.negative != negative, arguments.collect::<Converted<_>>()?)))
    }
}
