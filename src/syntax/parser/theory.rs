//! Theory atoms and `#theory` definitions.

use super::{Parser, Result};
use crate::symbol::{Name, Symbol};
use crate::syntax::ast::{
    Atom, Fixity, OperatorDefinition, Placement, TermKind, TheoryAtom, TheoryAtomDefinition,
    TheoryDefinition, TheoryElement, TheoryTerm, TheoryTermDefinition, TheoryTermKind,
};
use crate::syntax::lexer::Mode;
use crate::syntax::token::{Bracket, Kind};

const PLACEMENTS: &[(&str, Placement)] = &[
    ("head", Placement::Head),
    ("body", Placement::Body),
    ("any", Placement::Any),
    ("directive", Placement::Directive),
];

impl Parser<'_> {
    pub(super) fn theory_atom(&mut self) -> Result<TheoryAtom> {
        let first = self.bump();
        let start = self.token;
        let (name, alternatives) = (self.name("a theory atom")?, self.argument_lists()?);
        let name = Atom { name, negative: false, alternatives, span: self.span_from(start) };
        let (mut elements, mut guard) = (Vec::new(), None);
        if self.at(Kind::Open(Bracket::Curly)) {
            self.switch_to(Mode::Theory);
            elements = self.list(Bracket::Curly, Kind::Semicolon, Self::theory_element)?;
            if self.token.kind.is_theory_operator() {
                guard = Some((self.theory_operator()?, self.theory_term()?));
            }
            self.switch_to(Mode::Normal);
        }
        Ok(TheoryAtom { name, elements, guard, span: self.span_from(first) })
    }

    fn theory_element(&mut self) -> Result<TheoryElement> {
        let terms =
            if self.at(Kind::Colon) { Vec::new() } else { self.separated(Kind::Comma, Self::theory_term)? };
        // The mode changes without a second look at the next token: `;-` after a condition is two tokens.
        self.mode = Mode::Normal;
        let condition = self.condition()?;
        self.mode = Mode::Theory;
        Ok(TheoryElement { terms, condition })
    }

    fn theory_operator(&mut self) -> Result<Name> {
        if !self.token.kind.is_theory_operator() {
            return Err(self.unexpected("an operator"));
        }
        let operator = self.bump();
        Ok(self.intern(operator))
    }

    fn theory_term(&mut self) -> Result<TheoryTerm> {
        self.nested(|parser| {
            let first = parser.token;
            let mut operands = Vec::new();
            while operands.is_empty() || parser.token.kind.is_theory_operator() {
                let mut operators = Vec::new();
                while parser.token.kind.is_theory_operator() {
                    operators.push(parser.theory_operator()?);
                }
                let operand = parser.theory_operand()?;
                if operators.is_empty() && !parser.token.kind.is_theory_operator() {
                    return Ok(operand);
                }
                operands.push((operators, operand));
            }
            // Once precedence is known, each operator may add a level.
            parser.deepen(operands.iter().map(|(operators, _)| operators.len()).sum())?;
            Ok(TheoryTerm { kind: TheoryTermKind::Operators(operands), span: parser.span_from(first) })
        })
    }

    fn theory_operand(&mut self) -> Result<TheoryTerm> {
        let first = self.token;
        let kind = match first.kind {
            Kind::Open(Bracket::Curly) => TheoryTermKind::Set(self.theory_terms(Bracket::Curly)?),
            Kind::Open(Bracket::Square) => TheoryTermKind::List(self.theory_terms(Bracket::Square)?),
            Kind::Open(Bracket::Round) => self.enclosed(Bracket::Round, Self::theory_tuple)?,
            Kind::Name => {
                let name = self.name("a function")?;
                if self.at(Kind::Open(Bracket::Round)) {
                    TheoryTermKind::Function(name, self.theory_terms(Bracket::Round)?)
                } else {
                    TheoryTermKind::Plain(self.term_since(first, TermKind::Value(Symbol::constant(name))))
                }
            }
            _ => TheoryTermKind::Plain(self.leaf()?),
        };
        Ok(TheoryTerm { kind, span: self.span_from(first) })
    }

    fn theory_terms(&mut self, bracket: Bracket) -> Result<Vec<TheoryTerm>> {
        self.list(bracket, Kind::Comma, Self::theory_term)
    }

    /// The inside of `()`, `(a)`, `(a,)` or `(a,b)`.
    fn theory_tuple(&mut self) -> Result<TheoryTermKind> {
        let mut items = Vec::new();
        if !self.at(Kind::Close(Bracket::Round)) {
            let first = self.theory_term()?;
            if !self.eat(Kind::Comma) {
                return Ok(first.kind);
            }
            items.push(first);
        }
        if !self.at(Kind::Close(Bracket::Round)) {
            items.extend(self.separated(Kind::Comma, Self::theory_term)?);
        }
        Ok(TheoryTermKind::Function(Name::EMPTY, items))
    }

    pub(super) fn theory_definition(&mut self) -> Result<TheoryDefinition> {
        let mut theory =
            TheoryDefinition { name: self.name("a theory")?, terms: Vec::new(), atoms: Vec::new() };
        self.list(Bracket::Curly, Kind::Semicolon, |parser| {
            if parser.at(Kind::Ampersand) {
                theory.atoms.push(parser.theory_atom_definition()?);
            } else {
                theory.terms.push(parser.theory_term_definition()?);
            }
            Ok(())
        })?;
        self.dot("`.`")?;
        Ok(theory)
    }

    fn theory_term_definition(&mut self) -> Result<TheoryTermDefinition> {
        let first = self.token;
        let name = self.name("a term definition")?;
        let operators = self.list(Bracket::Curly, Kind::Semicolon, Self::operator_definition)?;
        Ok(TheoryTermDefinition { name, operators, span: self.span_from(first) })
    }

    /// An operator amid the normal tokens of a definition.
    fn declared_operator(&mut self) -> Result<Name> {
        self.switch_to(Mode::Theory);
        self.mode = Mode::Normal;
        self.theory_operator()
    }

    /// `+ : 1, binary, left`
    fn operator_definition(&mut self) -> Result<OperatorDefinition> {
        let first = self.token;
        let operator = self.declared_operator()?;
        self.expect(Kind::Colon, "a space, `:` and a priority")?;
        let priority = self.number(false)?;
        self.expect(Kind::Comma, "`, unary` or `, binary`")?;
        let fixity = if self.one_of(&[("unary", true), ("binary", false)])? {
            Fixity::Unary
        } else {
            self.expect(Kind::Comma, "`, left` or `, right`")?;
            self.one_of(&[("left", Fixity::Left), ("right", Fixity::Right)])?
        };
        Ok(OperatorDefinition { operator, priority, fixity, span: self.span_from(first) })
    }

    /// `&name/0 : term, {<=, =}, term, any`, where the guard is optional.
    fn theory_atom_definition(&mut self) -> Result<TheoryAtomDefinition> {
        let first = self.bump();
        let signature = self.signature(false)?;
        self.expect(Kind::Colon, "`:`")?;
        let elements = self.term_definition_name()?;
        let mut guard = None;
        if self.at(Kind::Open(Bracket::Curly)) {
            let operators = self.list(Bracket::Curly, Kind::Comma, Self::declared_operator)?;
            self.expect(Kind::Comma, "`,`")?;
            guard = Some((operators, self.term_definition_name()?));
        }
        let placement = self.one_of(PLACEMENTS)?;
        Ok(TheoryAtomDefinition { signature, elements, guard, placement, span: self.span_from(first) })
    }

    /// The name and the comma after it.
    fn term_definition_name(&mut self) -> Result<Name> {
        let name = self.name("a term definition")?;
        self.expect(Kind::Comma, "`,`")?;
        Ok(name)
    }
}
