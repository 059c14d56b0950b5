//! The answer sets of one search.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::Duration;

use super::Result;
use super::call::{Call, Host};
use super::clingo::Search;
use super::link::Link;
use super::terms::{TERMS_PER_CHECK, Terms};
use crate::symbol::{Symbol, Symbols, Term};

/// How often a search in the background looks at its monitor.
const WATCHING_INTERVAL: Duration = Duration::from_millis(20);

/// A running search, which yields its answer sets. Dropping it ends the search.
///
/// Under optimisation each answer costs less than the one before, and the last is optimal if the search
/// [is exhausted](Answers::is_exhausted).
pub struct Answers<'a> {
    /// `None` once it has ended.
    search: Option<Search>,
    /// The search must end before its control is used again, or dropped.
    control: PhantomData<&'a mut Link>,
    call: Call,
    is_in_background: bool,
    /// The answers have a table of their own, so that they can outlast the control.
    symbols: Arc<Symbols>,
    terms: Terms,
    has_model: bool,
    is_exhausted: bool,
}

/// One answer set.
#[derive(Clone)]
pub struct Answer {
    symbols: Arc<Symbols>,
    shown: Vec<Symbol>,
    costs: Vec<i64>,
    is_proven_optimal: bool,
}

impl<'a> Answers<'a> {
    pub(super) fn new(
        search: Search,
        link: &'a Link,
        host: Arc<dyn Host>,
        is_in_background: bool,
    ) -> Answers<'a> {
        Answers {
            search: Some(search),
            control: PhantomData,
            call: Call::new(host),
            is_in_background,
            symbols: Arc::new(Symbols::new()),
            terms: Terms::new(link.control.clingo),
            has_model: false,
            is_exhausted: false,
        }
    }

    /// Whether the search has ended, and has shown that there is no further answer, or no better one.
    /// It may end before that, as it does by default after the first answer of a program without costs.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    fn advance(&mut self, search: &mut Search) -> Result<Option<Answer>> {
        if std::mem::replace(&mut self.has_model, true) {
            search.resume()?;
        }
        let mut is_ready = !self.is_in_background;
        while !is_ready {
            self.call.host().poll(None)?;
            is_ready = search.wait(WATCHING_INTERVAL);
        }
        let Some(model) = search.model()? else {
            self.is_exhausted = search.outcome()?.is_exhausted;
            return Ok(None);
        };
        let shown =
            self.terms.import_all(&model.shown, &self.symbols, &mut self.call.pace(TERMS_PER_CHECK))?;
        let (symbols, costs) = (Arc::clone(&self.symbols), model.costs);
        Ok(Some(Answer { symbols, shown, costs, is_proven_optimal: model.is_proven_optimal }))
    }
}

/// Without this, the borrow of the control could end before the search does.
impl Drop for Answers<'_> {
    fn drop(&mut self) {
        self.search = None;
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer>;

    fn next(&mut self) -> Option<Result<Answer>> {
        let mut search = self.search.take()?;
        let answer = self.advance(&mut search).transpose();
        if let Some(Ok(_)) = answer {
            self.search = Some(search);
        }
        answer
    }
}

impl Answer {
    /// The shown atoms and terms, in no order. [`Term::to_value`] makes an owned copy of one.
    pub fn shown(&self) -> impl ExactSizeIterator<Item = Term<'_>> {
        self.shown.iter().map(|&symbol| Term::new(&self.symbols, symbol))
    }

    /// One for each priority, the highest first.
    pub fn costs(&self) -> &[i64] {
        &self.costs
    }

    /// Whether the solver knew when it found the answer that none costs less, as it does under `--opt-mode=optN`.
    pub fn is_proven_optimal(&self) -> bool {
        self.is_proven_optimal
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answer")
            .field("shown", &Vec::from_iter(self.shown()))
            .field("costs", &self.costs)
            .finish()
    }
}

impl fmt::Debug for Answers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").field("is_exhausted", &self.is_exhausted).finish_non_exhaustive()
    }
}
