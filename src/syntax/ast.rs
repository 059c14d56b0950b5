//! The syntax tree: a program as it was written.

use crate::diagnostic::Span;
use crate::symbol::{BinaryOp, Name, Relation, Signature, Symbol, UnaryOp};

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum TermKind {
    /// A number, string, constant, `#inf` or `#sup`. `f()` is the constant `f`.
    Value(Symbol),
    Variable(Name),
    Anonymous,
    Unary(UnaryOp, Box<Term>),
    Binary(BinaryOp, Box<Term>, Box<Term>),
    Interval(Box<Term>, Box<Term>),
    /// A function term, or a tuple if the name is empty.
    Function(Name, Vec<Term>),
    /// `@name(arguments)`.
    Call(Name, Vec<Term>),
    /// Two or more alternatives. `f(a,b;c)` is the pool of `f(a,b)` and `f(c)`.
    Pool(Vec<Term>),
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Atom {
    pub name: Name,
    /// Classical negation.
    pub negative: bool,
    /// One argument list, or several for a pool: `p(a,b;c)`. Never empty.
    pub alternatives: Vec<Vec<Term>>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Sign {
    Positive,
    Not,
    NotNot,
}

impl Sign {
    pub fn text(self) -> &'static str {
        match self {
            Sign::Positive => "",
            Sign::Not => "not ",
            Sign::NotNot => "not not ",
        }
    }
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Literal {
    pub sign: Sign,
    pub kind: LiteralKind,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum LiteralKind {
    Atom(Atom),
    /// `#true` or `#false`.
    Boolean(bool),
    /// `a < b <= c` is `a` and the links `< b`, `<= c`.
    Comparison(Term, Vec<(Relation, Term)>),
}

/// `literal : condition`. Without a colon, or with nothing after it, the condition is empty.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Conditional {
    pub literal: Literal,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum AggregateFunction {
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
}

impl AggregateFunction {
    pub fn text(self) -> &'static str {
        match self {
            AggregateFunction::Count => "#count",
            AggregateFunction::Sum => "#sum",
            AggregateFunction::SumPlus => "#sum+",
            AggregateFunction::Min => "#min",
            AggregateFunction::Max => "#max",
        }
    }
}

/// Reads `aggregate relation term`, whichever side it was written on.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Guard {
    pub relation: Relation,
    pub term: Term,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Aggregate {
    /// `Count` for the set form `{ literal : condition }`.
    pub function: AggregateFunction,
    pub guards: Vec<Guard>,
    pub elements: Vec<Element>,
    pub span: Span,
}

/// `tuple : literal : condition` in a head, `tuple : condition` in a body, and
/// `literal : condition` in the set form.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Element {
    pub tuple: Option<Vec<Term>>,
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum BodyItem {
    Literal(Literal),
    /// Written with a colon.
    Conditional(Conditional),
    Aggregate(Sign, Aggregate),
    Theory(Sign, TheoryAtom),
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Head {
    /// No element for a constraint, one for a normal rule.
    Disjunction(Vec<Conditional>),
    Aggregate(Aggregate),
    Theory(TheoryAtom),
    /// A weak constraint, or one element of `#minimize`. `#maximize` negates the weight.
    Minimize {
        weight: Term,
        priority: Option<Term>,
        tuple: Vec<Term>,
    },
    /// `#show term : body.`
    Show(Term),
    External {
        atom: Atom,
        value: Option<Term>,
    },
    Project(Atom),
    Heuristic {
        atom: Atom,
        bias: Term,
        priority: Option<Term>,
        modifier: Term,
    },
    /// `#edge (a,b;c,d) : body.`
    Edge(Vec<(Term, Term)>),
}

/// The method that a `%@ method` comment asks for the rule after it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Pragma {
    Standard,
    Decompose,
    Decouple,
    Count,
    Chain,
    Lazy,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<BodyItem>,
    pub pragma: Option<Pragma>,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum StatementKind {
    Rule(Rule),
    /// `atom?`
    Query(Atom),
    /// `#show p/1.`, or `#show.` without a signature.
    ShowSignature(Option<Signature>),
    ProjectSignature(Signature),
    Defined(Signature),
    Const(Definition),
    Theory(TheoryDefinition),
}

/// `#const name = value.` The value has no variable, interval or pool.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Definition {
    pub name: Name,
    pub value: Term,
    pub overrides: bool,
}

/// A run of statements under one `#program` line, or at the start of a file.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Block {
    pub part: Name,
    pub parameters: Vec<Name>,
    /// The `#program` line, if there is one.
    pub span: Option<Span>,
    pub statements: Vec<Statement>,
}

/// `&name(arguments) { terms : condition; ... } operator term`
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct TheoryAtom {
    pub name: Atom,
    pub elements: Vec<TheoryElement>,
    pub guard: Option<(Name, TheoryTerm)>,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct TheoryElement {
    pub terms: Vec<TheoryTerm>,
    pub condition: Vec<Literal>,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct TheoryTerm {
    pub kind: TheoryTermKind,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum TheoryTermKind {
    /// A value or a variable.
    Plain(Term),
    /// A function term, or a tuple if the name is empty.
    Function(Name, Vec<TheoryTerm>),
    Set(Vec<TheoryTerm>),
    List(Vec<TheoryTerm>),
    /// Operands, each after its operators. Precedence is only known from the `#theory`
    /// definition. From the second operand on, the first operator is the binary one.
    Operators(Vec<(Vec<Name>, TheoryTerm)>),
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct TheoryDefinition {
    pub name: Name,
    pub terms: Vec<TheoryTermDefinition>,
    pub atoms: Vec<TheoryAtomDefinition>,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct TheoryTermDefinition {
    pub name: Name,
    pub operators: Vec<OperatorDefinition>,
    pub span: Span,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct OperatorDefinition {
    pub operator: Name,
    pub priority: i64,
    pub fixity: Fixity,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Fixity {
    Unary,
    Left,
    Right,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct TheoryAtomDefinition {
    pub signature: Signature,
    /// The term definition for its elements.
    pub elements: Name,
    /// The operators that may guard it, and the term definition for the guard.
    pub guard: Option<(Vec<Name>, Name)>,
    pub placement: Placement,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Placement {
    Head,
    Body,
    Any,
    Directive,
}

/// `#script (language) code #end.`
#[derive(Clone)]
pub(crate) struct Script {
    pub language: String,
    pub code: String,
    pub span: Span,
}
