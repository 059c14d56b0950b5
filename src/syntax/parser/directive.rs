//! The statements that start with `#`.

use super::{Parsed, Parser, Result};
use crate::diagnostic::Report;
use crate::symbol::{Relation, Signature};
use crate::syntax::ast::{Block, BodyItem, Definition, Head, StatementKind, Term, TermKind};
use crate::syntax::token::{Bracket, Directive, Kind};

impl Parser<'_> {
    pub(super) fn directive(&mut self, directive: Directive) -> Result<Parsed> {
        self.bump();
        let kind = match directive {
            Directive::Minimize => return self.optimisation(false).map(Parsed::Statements),
            Directive::Maximize => return self.optimisation(true).map(Parsed::Statements),
            Directive::Program => return self.program().map(Parsed::Program),
            Directive::Include => return self.include(),
            Directive::Script => return self.script().map(Parsed::Script),
            Directive::Const => StatementKind::Const(self.constant()?),
            Directive::Defined => StatementKind::Defined(self.signature_and_dot()?),
            Directive::Theory => StatementKind::Theory(self.theory_definition()?),
            Directive::Show => self.show()?,
            Directive::Project => self.project()?,
            Directive::External => self.external()?,
            Directive::Heuristic => self.heuristic()?,
            Directive::Edge => self.edge()?,
        };
        Ok(self.finish(kind))
    }

    /// `: body.` or just the dot.
    fn directive_body(&mut self) -> Result<Vec<BodyItem>> {
        if self.eat(Kind::Colon) { self.body() } else { self.dot("`:` or `.`").map(|()| Vec::new()) }
    }

    /// `name/arity`
    pub(super) fn signature(&mut self, negative: bool) -> Result<Signature> {
        let name = self.name("a predicate")?;
        self.expect(Kind::Slash, "`/` and an arity")?;
        Ok(Signature::new(name, self.arity()?, negative))
    }

    fn signature_and_dot(&mut self) -> Result<Signature> {
        let negative = self.eat(Kind::Minus);
        let signature = self.signature(negative)?;
        self.dot("`.`")?;
        Ok(signature)
    }

    /// Whether the rest of the statement is a signature, and not a division.
    fn at_signature(&mut self) -> bool {
        self.peek_with(|parser| {
            parser.eat(Kind::Minus);
            [Kind::Name, Kind::Slash, Kind::Number, Kind::Dot].into_iter().all(|kind| parser.eat(kind))
        })
    }

    fn show(&mut self) -> Result<StatementKind> {
        if self.eat(Kind::Dot) {
            return Ok(StatementKind::ShowSignature(None));
        }
        if self.at_signature() {
            return Ok(StatementKind::ShowSignature(Some(self.signature_and_dot()?)));
        }
        let (term, body) = (self.term()?, self.directive_body()?);
        Ok(self.make_rule(Head::Show(term), body))
    }

    fn project(&mut self) -> Result<StatementKind> {
        if self.at_signature() {
            return self.signature_and_dot().map(StatementKind::ProjectSignature);
        }
        let (atom, body) = (self.atom()?, self.directive_body()?);
        Ok(self.make_rule(Head::Project(atom), body))
    }

    fn external(&mut self) -> Result<StatementKind> {
        let (atom, body) = (self.atom()?, self.directive_body()?);
        let value = self.annotation(Self::term)?;
        Ok(self.make_rule(Head::External { atom, value }, body))
    }

    /// The optional `[...]` after a dot.
    fn annotation<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.at(Kind::Open(Bracket::Square)).then(|| self.enclosed(Bracket::Square, inside)).transpose()
    }

    fn heuristic(&mut self) -> Result<StatementKind> {
        let (atom, body) = (self.atom()?, self.directive_body()?);
        let head = self.enclosed(Bracket::Square, |parser| {
            let (bias, priority) = (parser.term()?, parser.priority()?);
            parser.expect(Kind::Comma, "`,` and a modifier such as `sign` or `level`")?;
            Ok(Head::Heuristic { atom, bias, priority, modifier: parser.term()? })
        })?;
        Ok(self.make_rule(head, body))
    }

    fn edge(&mut self) -> Result<StatementKind> {
        let edge = |parser: &mut Self| {
            let from = parser.term()?;
            parser.expect(Kind::Comma, "`,` and the other end of the edge")?;
            Ok((from, parser.term()?))
        };
        let edges = self.enclosed(Bracket::Round, |parser| parser.separated(Kind::Semicolon, edge))?;
        let body = self.directive_body()?;
        Ok(self.make_rule(Head::Edge(edges), body))
    }

    fn constant(&mut self) -> Result<Definition> {
        let definition = self.definition()?;
        self.dot("`.`")?;
        let overrides = self.annotation(|parser| parser.one_of(&[("default", false), ("override", true)]))?;
        Ok(Definition { overrides: overrides.unwrap_or(false), ..definition })
    }

    /// A text that is `name=term` and nothing else.
    pub fn lone_definition(&mut self) -> Result<Definition> {
        let definition = self.definition()?;
        self.expect(Kind::End, "nothing after the value")?;
        Ok(definition)
    }

    fn definition(&mut self) -> Result<Definition> {
        let name = self.name("a constant")?;
        self.expect(Kind::Relation(Relation::Equal), "`=` and a value")?;
        let value = self.term()?;
        check_constant_value(&value)?;
        Ok(Definition { name, value, overrides: false })
    }

    fn program(&mut self) -> Result<Block> {
        let part = self.name("a program part")?;
        let mut parameters = Vec::new();
        if self.at(Kind::Open(Bracket::Round)) {
            parameters = self.list(Bracket::Round, Kind::Comma, |parser| parser.name("a parameter"))?;
        }
        self.dot("`.`")?;
        Ok(Block::new(part, parameters, Some(self.span_from(self.first))))
    }

    fn include(&mut self) -> Result<Parsed> {
        if self.eat(Kind::Relation(Relation::Less)) {
            return self.library_include();
        }
        let name = self.string()?;
        self.dot("`.`")?;
        Ok(Parsed::Include(name, self.span_from(self.first)))
    }

    fn library_include(&mut self) -> Result<Parsed> {
        let is_incmode = self.text_of(self.token) == "incmode";
        self.eat(Kind::Name);
        let is_closed = self.eat(Kind::Relation(Relation::Greater));
        if !(is_incmode && is_closed) {
            return Err(Report::error(self.span_from(self.first), "there is no such built-in file")
                .help("a file of your own goes in double quotes: `#include \"file.lp\".`"));
        }
        self.dot("`.`")?;
        Ok(Parsed::IncrementalMode(self.span_from(self.first)))
    }
}

fn check_constant_value(term: &Term) -> Result<()> {
    let (what, help) = match &term.kind {
        TermKind::Value(_) => return Ok(()),
        TermKind::Unary(_, operand) => return check_constant_value(operand),
        TermKind::Binary(_, left, right) => {
            return check_constant_value(left).and(check_constant_value(right));
        }
        TermKind::Function(_, arguments) | TermKind::Call(_, arguments) => {
            return arguments.iter().try_for_each(check_constant_value);
        }
        TermKind::Variable(_) | TermKind::Anonymous => {
            ("a variable", "start a name with a lower-case letter, or put text in double quotes")
        }
        TermKind::Interval(..) => {
            ("an interval", "define its bounds as constants, and write the interval in a rule")
        }
        TermKind::Pool(_) => ("a pool", "list the alternatives as facts"),
    };
    Err(Report::error(term.span, format!("the value of a constant cannot contain {what}")).help(help))
}
