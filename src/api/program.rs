//! Putting a program together.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::prepared::Prepared;
use super::{Error, with_large_stack};
use crate::diagnostic::{Report, Span};
use crate::instantiate::PreserveFacts;
use crate::normalize::{PartInstance, Selection};
use crate::symbol::{Functions, Signature, Symbol, Symbols, Term, UnaryOp, Value};
use crate::syntax::{Input, ast};
use crate::workers::with_stack_for;

/// A logic program that is being put together, from files, strings and typed facts.
///
/// Grounding consumes it. To ground one encoding with many instances, [`prepare`](Program::prepare)
/// it once and clone it for each, on any thread: clones share the analysed rules for as long as
/// only facts are added.
///
/// ```
/// use asp_ground::{Format, Options, Program, Value};
///
/// let mut encoding = Program::new();
/// encoding.add_source("pick.lp", "1 { pick(X) : item(X) } 1.")?;
/// encoding.prepare()?;
/// for size in 1..=3 {
///     let mut instance = encoding.clone();
///     for item in 1..=size {
///         instance.add_fact(&Value::function("item", [item.into()]))?;
///     }
///     let mut aspif = Vec::new();
///     instance.write(Format::Aspif, &mut aspif, &Options::new())?;
///     assert!(aspif.starts_with(b"asp 1 0 0\n"));
/// }
/// # Ok::<(), asp_ground::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    pub(super) input: Input,
    pub(super) selection: Selection,
    pub(super) functions: Functions,
    pub(super) preserved: PreserveFacts,
    /// Dropped whenever the rules or their selection change.
    pub(super) prepared: Option<Arc<Prepared>>,
    /// Warnings and infos that nobody has been given yet.
    pub(super) pending: Vec<Report>,
    /// Whether `pending` has had the messages that depend on the current facts.
    pub(super) has_checked_usage: bool,
    /// The errors of a source that was only read in part, which must never be grounded.
    pub(super) errors: Vec<Report>,
    pub(super) parse_time: Duration,
}

impl Default for Program {
    fn default() -> Program {
        Program::new()
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Program").finish_non_exhaustive()
    }
}

impl Program {
    /// An empty program.
    pub fn new() -> Program {
        Program {
            input: Input::new(),
            selection: Selection::default(),
            functions: Functions::default(),
            preserved: PreserveFacts::None,
            prepared: None,
            pending: Vec::new(),
            has_checked_usage: false,
            errors: Vec::new(),
            parse_time: Duration::ZERO,
        }
    }

    /// An empty program that keeps a [digest](Program::digest) of what it reads.
    pub fn with_digest() -> Program {
        let mut program = Program::new();
        program.input.digest = Some(0);
        program
    }

    /// A hash of all files, included files, sources and definitions in the order read, for telling
    /// whether a stored result is out of date. It covers neither their names nor typed facts, and is
    /// not cryptographic. `None` unless the program was made by [`Program::with_digest`].
    pub fn digest(&self) -> Option<u128> {
        self.input.digest
    }

    /// Reads a file, which may be aspif, and those that it includes. After an error, further sources can still be read
    /// for their messages, but the program can no longer be grounded.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.read(|input| input.read_file(path.as_ref()))
    }

    /// Reads text or bytes as [`Program::add_file`] does. Messages call it `name`.
    pub fn add_source(&mut self, name: &str, text: impl Into<Vec<u8>>) -> Result<(), Error> {
        self.read(|input| input.read_bytes(name, text.into()))
    }

    /// Adds a fact, with no text in between. As in a source, a constant that has a definition is
    /// replaced by its value.
    pub fn add_fact(&mut self, atom: &Value) -> Result<(), Error> {
        self.add_fact_to("base", atom)
    }

    pub(super) fn add_fact_to(&mut self, part: &str, atom: &Value) -> Result<(), Error> {
        let (signature, arguments) = self.intern_atom(atom)?;
        let part = self.input.symbols.name(part);
        self.input.facts_of_mut(part).push(signature, &arguments);
        self.has_checked_usage = false;
        Ok(())
    }

    pub(super) fn intern_atom(&mut self, atom: &Value) -> Result<(Signature, Vec<Symbol>), Error> {
        let (Value::Function { name, arguments, negative }, false) = (atom, atom.is_tuple()) else {
            return Err(self.refusal(format!("`{atom}` is not an atom")));
        };
        self.check_names(atom)?;
        let arguments: Vec<Symbol> =
            arguments.iter().map(|argument| argument.intern(&self.input.symbols)).collect();
        Ok((Signature::new(self.input.symbols.name(name), arguments.len(), *negative), arguments))
    }

    /// Defines a constant from text such as `n=10`, as gringo's `-c` does. This beats a plain `#const`.
    pub fn define(&mut self, definition: &str) -> Result<(), Error> {
        let parsed = with_stack_for(definition.len(), || self.input.read_definition(definition));
        let definition = parsed.map_err(|report| Error::of_input(vec![report], &self.input.sources))?;
        self.selection_mut().definitions.push(ast::Definition { overrides: true, ..definition });
        Ok(())
    }

    /// Defines a constant as [`Program::define`] does, from a value.
    pub fn set_constant(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        self.check_names(&Value::function(name, [value.clone()]))?;
        // The text serves messages and the digest. It cannot carry the value: strings have no escape for CR.
        self.define(&format!("{name}={value}").replace('\r', r"\\r"))?;
        let definition = self.selection.definitions.last_mut().expect("it was just defined");
        definition.value = as_written(value, definition.value.span, &self.input.symbols);
        Ok(())
    }

    /// Grounds the `#program` part with these values for its parameters. It may be called several
    /// times for one part. Once any part is selected, `base` is only grounded if it is selected too.
    /// All selected parts are grounded together, as one program.
    pub fn select_part(&mut self, name: &str, parameters: &[Value]) -> Result<(), Error> {
        let instance = self.part_instance(name, parameters)?;
        self.selection_mut().parts.push(instance);
        Ok(())
    }

    pub(super) fn part_instance(&mut self, name: &str, parameters: &[Value]) -> Result<PartInstance, Error> {
        parameters.iter().try_for_each(|value| self.check_names(value))?;
        let values = parameters.iter().map(|value| value.intern(&self.input.symbols)).collect();
        Ok((self.input.symbols.name(name), values))
    }

    /// Also grounds this `#program` part, and decouples its rules wherever that is sound.
    pub fn decouple_part(&mut self, name: &str) {
        let name = self.input.symbols.name(name);
        self.selection_mut().decoupled_parts.push(name);
    }

    /// Shows the atoms of this predicate and hides those of predicates that nothing shows, as
    /// `#show name/arity.` does. Write `-p` for the classical negation of `p`.
    pub fn show_predicate(&mut self, name: &str, arity: usize) {
        let positive = name.strip_prefix('-');
        let signature =
            Signature::new(self.input.symbols.name(positive.unwrap_or(name)), arity, positive.is_some());
        self.selection_mut().shown.push(signature);
        self.input.hides_atoms = true;
    }

    /// Turns each cost into a shown atom `_criteria(Priority,Weight,Tuple)`, as gringo's
    /// `--rewrite-minimize` does for meta-encodings. The solver then optimises nothing.
    pub fn rewrite_minimize(&mut self) {
        self.selection_mut().rewrites_minimize = true;
    }

    /// Keeps facts in the ground program, as gringo's `--preserve-facts` does.
    pub fn preserve_facts(&mut self, places: PreserveFacts) {
        self.preserved = places;
    }

    /// Makes `@name(...)` call a function. The term stands for each value returned, so none drops
    /// the instance, and an `Err` ends the grounding with that message.
    ///
    /// The function may be called on any thread, and more than once with the same arguments. It
    /// must give the same result each time.
    ///
    /// ```
    /// use asp_ground::{Options, Program, Value};
    ///
    /// let mut program = Program::new();
    /// program.register_function("divisors", |arguments| {
    ///     let number = arguments.first().and_then(|term| term.as_number()).ok_or("expected a number")?;
    ///     Ok((1..=number).filter(|divisor| number % divisor == 0).map(Value::from).collect())
    /// });
    /// program.add_source("divisors.lp", "divides(@divisors(6)).")?;
    /// assert_eq!(program.evaluate(&Options::new())?.facts("divides", 1).count(), 4);
    /// # Ok::<(), asp_ground::Error>(())
    /// ```
    pub fn register_function(
        &mut self,
        name: &str,
        function: impl Fn(&[Term<'_>]) -> Result<Vec<Value>, String> + Send + Sync + 'static,
    ) {
        self.functions.insert(self.input.symbols.name(name), Arc::new(function));
        // A constant's value may call it.
        self.prepared = None;
    }

    /// Answers the calls of all functions that are not [registered](Program::register_function) by
    /// name. It gets the name and the arguments.
    pub fn register_fallback(
        &mut self,
        fallback: impl Fn(&str, &[Term<'_>]) -> Result<Vec<Value>, String> + Send + Sync + 'static,
    ) {
        self.functions.fallback = Some(Arc::new(fallback));
        self.prepared = None;
    }

    fn selection_mut(&mut self) -> &mut Selection {
        self.prepared = None;
        &mut self.selection
    }

    pub(super) fn read(&mut self, read: impl FnOnce(&mut Input) -> Vec<Report>) -> Result<(), Error> {
        with_large_stack(|| self.read_in_place(read))
    }

    pub(super) fn read_in_place(
        &mut self,
        read: impl FnOnce(&mut Input) -> Vec<Report>,
    ) -> Result<(), Error> {
        let (started, blocks) = (Instant::now(), self.input.blocks.len());
        let reports = read(&mut self.input);
        self.parse_time += started.elapsed();
        self.has_checked_usage = false;
        self.prepared.take_if(|_| self.input.blocks.len() > blocks);
        if reports.iter().any(Report::is_error) {
            self.errors.extend(reports.iter().filter(|report| report.is_error()).cloned());
            return Err(Error::of_input(reports, &self.input.sources));
        }
        self.pending.extend(reports);
        Ok(())
    }

    fn check_names(&self, value: &Value) -> Result<(), Error> {
        self.functions
            .refused_name(value)
            .map_or(Ok(()), |name| Err(self.refusal(format!("`{name}` is not a valid name"))))
    }

    pub(super) fn refusal(&self, message: String) -> Error {
        Error::of_input(vec![Report::error(None::<Span>, message)], &self.input.sources)
    }
}

/// The value as the parser would deliver it, so that constants inside it are replaced.
fn as_written(value: &Value, span: Span, symbols: &Symbols) -> ast::Term {
    let kind = match value {
        Value::Function { name, arguments, negative } if !arguments.is_empty() => {
            let arguments = arguments.iter().map(|argument| as_written(argument, span, symbols)).collect();
            let kind = ast::TermKind::Function(symbols.name_shared(name), arguments);
            if *negative {
                ast::TermKind::Unary(UnaryOp::Minus, ast::Term { kind, span }.into())
            } else {
                kind
            }
        }
        leaf => ast::TermKind::Value(leaf.intern(symbols)),
    };
    ast::Term { kind, span }
}
