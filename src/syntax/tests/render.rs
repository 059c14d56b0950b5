//! Prints what was read in a form that shows its structure: every operation is in parentheses,
//! a pool in angle brackets, and each guard after its aggregate.

use crate::symbol::{Name, Relation, Signature, Symbol, Symbols};
use crate::syntax::Input;
use crate::syntax::ast::*;

/// The facts that took the fast path.
pub fn facts(input: &Input) -> Vec<String> {
    let mut facts = Vec::new();
    for table in &input.facts.tables {
        let arity = table.signature.arity as usize;
        for row in 0..table.rows {
            facts.push(
                input
                    .symbols
                    .show(input.symbols.function(table.signature, &table.cells[row * arity..][..arity])),
            );
        }
    }
    facts
}

/// The statements, each block after its part unless that is plain `base`.
pub fn blocks(input: &Input) -> String {
    let printer = Printer(&input.symbols);
    join(&input.blocks, " ", |block| printer.block(block))
}

pub fn term(input: &Input, term: &Term) -> String {
    Printer(&input.symbols).term(term)
}

fn join<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

fn prefixed(prefix: &str, text: String) -> String {
    if text.is_empty() { text } else { format!("{prefix}{text}") }
}

fn sign(sign: Sign) -> &'static str {
    match sign {
        Sign::Positive => "",
        Sign::Not => "not ",
        Sign::NotNot => "not not ",
    }
}

struct Printer<'a>(&'a Symbols);

impl Printer<'_> {
    fn name(&self, name: Name) -> &str {
        self.0.text(name)
    }

    fn names(&self, names: &[Name]) -> String {
        join(names, " ", |&name| self.name(name).to_owned())
    }

    fn signature(&self, signature: Signature) -> String {
        format!(
            "{}{}/{}",
            if signature.negative { "-" } else { "" },
            self.name(signature.name),
            signature.arity
        )
    }

    fn terms(&self, terms: &[Term]) -> String {
        join(terms, ",", |term| self.term(term))
    }

    fn optional(&self, prefix: &str, term: &Option<Term>) -> String {
        prefixed(prefix, self.terms(term.as_slice()))
    }

    fn term(&self, term: &Term) -> String {
        match &term.kind {
            TermKind::Value(symbol) if *symbol == Symbol::constant(Name::EMPTY) => "tuple()".to_owned(),
            TermKind::Value(symbol) => self.0.show(*symbol),
            TermKind::Variable(name) => self.name(*name).to_owned(),
            TermKind::Anonymous => "_".to_owned(),
            TermKind::Unary(operator, operand) => format!("({})", operator.show(&self.term(operand))),
            TermKind::Binary(operator, left, right) => {
                format!("({}{}{})", self.term(left), operator.text(), self.term(right))
            }
            TermKind::Interval(low, high) => format!("({}..{})", self.term(low), self.term(high)),
            TermKind::Function(Name::EMPTY, items) => format!("tuple({})", self.terms(items)),
            TermKind::Function(name, arguments) => format!("{}({})", self.name(*name), self.terms(arguments)),
            TermKind::Call(name, arguments) => format!("@{}({})", self.name(*name), self.terms(arguments)),
            TermKind::Pool(terms) => format!("<{}>", join(terms, ";", |term| self.term(term))),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        let name = format!("{}{}", if atom.negative { "-" } else { "" }, self.name(atom.name));
        let arguments = join(&atom.alternatives, ";", |terms| self.terms(terms));
        if arguments.is_empty() { name } else { format!("{name}({arguments})") }
    }

    fn literal(&self, literal: &Literal) -> String {
        let link = |(relation, term): &(Relation, Term)| relation.text().to_owned() + &self.term(term);
        let kind = match &literal.kind {
            LiteralKind::Atom(atom) => self.atom(atom),
            LiteralKind::Boolean(value) => format!("#{value}"),
            LiteralKind::Comparison(first, links) => self.term(first) + &join(links, "", link),
        };
        format!("{}{kind}", sign(literal.sign))
    }

    fn condition(&self, literals: &[Literal]) -> String {
        prefixed(":", join(literals, ",", |literal| self.literal(literal)))
    }

    fn conditional(&self, conditional: &Conditional) -> String {
        self.literal(&conditional.literal) + &self.condition(&conditional.condition)
    }

    fn aggregate(&self, aggregate: &Aggregate) -> String {
        let elements = join(&aggregate.elements, ";", |element| {
            let tuple = join(element.tuple.as_slice(), "", |tuple| format!("[{}]", self.terms(tuple)));
            let literal = join(element.literal.as_slice(), "", |literal| self.literal(literal));
            tuple + &literal + &self.condition(&element.condition)
        });
        let guards =
            join(&aggregate.guards, "", |guard| guard.relation.text().to_owned() + &self.term(&guard.term));
        format!("{:?}{{{elements}}}{guards}", aggregate.function)
    }

    fn theory_terms(&self, terms: &[TheoryTerm]) -> String {
        join(terms, ",", |term| self.theory_term(term))
    }

    fn theory_term(&self, term: &TheoryTerm) -> String {
        match &term.kind {
            TheoryTermKind::Plain(term) => self.term(term),
            TheoryTermKind::Function(Name::EMPTY, items) => format!("tuple({})", self.theory_terms(items)),
            TheoryTermKind::Function(name, items) => {
                format!("{}({})", self.name(*name), self.theory_terms(items))
            }
            TheoryTermKind::Set(items) => format!("{{{}}}", self.theory_terms(items)),
            TheoryTermKind::List(items) => format!("[{}]", self.theory_terms(items)),
            TheoryTermKind::Operators(operands) => {
                let operand = |(names, term): &(Vec<Name>, _)| {
                    format!("{} {}", self.names(names), self.theory_term(term))
                };
                format!("({})", join(operands, " ", operand).trim_start())
            }
        }
    }

    fn theory_atom(&self, atom: &TheoryAtom) -> String {
        let elements = join(&atom.elements, "; ", |element| {
            self.theory_terms(&element.terms) + &self.condition(&element.condition)
        });
        let guard = join(atom.guard.as_slice(), "", |(name, term)| {
            format!(" {} {}", self.name(*name), self.theory_term(term))
        });
        format!("&{}{{{elements}}}{guard}", self.atom(&atom.name))
    }

    fn theory(&self, theory: &TheoryDefinition) -> String {
        let operator =
            |it: &OperatorDefinition| format!("{} {} {:?}", self.name(it.operator), it.priority, it.fixity);
        let terms = join(&theory.terms, " ", |term| {
            format!("{}{{{}}}", self.name(term.name), join(&term.operators, "; ", operator))
        });
        let atoms = join(&theory.atoms, "", |atom| {
            let guard = join(atom.guard.as_slice(), "", |(names, term)| {
                format!(" {{{}}} {}", self.names(names), self.name(*term))
            });
            format!(
                " &{} {}{guard} {:?}",
                self.signature(atom.signature),
                self.name(atom.elements),
                atom.placement
            )
        });
        format!("#theory {} {terms}{atoms}", self.name(theory.name))
    }

    fn head(&self, head: &Head) -> String {
        match head {
            Head::Disjunction(elements) => join(elements, "|", |element| self.conditional(element)),
            Head::Aggregate(aggregate) => self.aggregate(aggregate),
            Head::Theory(atom) => self.theory_atom(atom),
            Head::Minimize { weight, priority, tuple } => {
                format!(
                    "#cost {}{}{}",
                    self.term(weight),
                    self.optional("@", priority),
                    prefixed(",", self.terms(tuple))
                )
            }
            Head::Show(term) => format!("#term {}", self.term(term)),
            Head::External { atom, value } => {
                format!("#external {}{}", self.atom(atom), self.optional("=", value))
            }
            Head::Project(atom) => format!("#project {}", self.atom(atom)),
            Head::Heuristic { atom, bias, priority, modifier } => {
                let bias = self.term(bias) + &self.optional("@", priority);
                format!("#heuristic {} {bias} {}", self.atom(atom), self.term(modifier))
            }
            Head::Edge(edges) => {
                format!(
                    "#edge {}",
                    join(edges, ";", |(from, to)| format!("{}>{}", self.term(from), self.term(to)))
                )
            }
        }
    }

    fn rule(&self, rule: &Rule) -> String {
        let body = join(&rule.body, "; ", |item| match item {
            BodyItem::Literal(literal) => self.literal(literal),
            BodyItem::Conditional(conditional) => format!("[{}]", self.conditional(conditional)),
            BodyItem::Aggregate(prefix, aggregate) => sign(*prefix).to_owned() + &self.aggregate(aggregate),
            BodyItem::Theory(prefix, atom) => sign(*prefix).to_owned() + &self.theory_atom(atom),
        });
        let pragma = join(rule.pragma.as_slice(), "", |pragma| format!("{pragma:?}! "));
        format!("{pragma}{}{}", self.head(&rule.head), prefixed(" :- ", body)).trim_start().to_owned()
    }

    fn statement(&self, statement: &Statement) -> String {
        match &statement.kind {
            StatementKind::Rule(rule) => self.rule(rule),
            StatementKind::Query(atom) => format!("#query {}", self.atom(atom)),
            StatementKind::ShowSignature(None) => "#show".to_owned(),
            StatementKind::ShowSignature(Some(signature)) => format!("#show {}", self.signature(*signature)),
            StatementKind::ProjectSignature(signature) => format!("#project {}", self.signature(*signature)),
            StatementKind::Defined(signature) => format!("#defined {}", self.signature(*signature)),
            StatementKind::Const(Definition { name, value, overrides }) => {
                format!(
                    "#const {}={}{}",
                    self.name(*name),
                    self.term(value),
                    if *overrides { "!" } else { "" }
                )
            }
            StatementKind::Theory(theory) => self.theory(theory),
        }
    }

    fn block(&self, block: &Block) -> String {
        let part = self.name(block.part).to_owned() + &prefixed(" ", self.names(&block.parameters));
        let statements = join(&block.statements, " ", |statement| self.statement(statement) + ".");
        if part == "base" { statements } else { format!("{part}[{statements}]") }
    }
}
