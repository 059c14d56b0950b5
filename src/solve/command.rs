//! What the `clingo` command does with a program that has no `main`.

use std::sync::Arc;

use super::Result;
use super::call::Host;
use super::clingo::{Mode, Symbol, SymbolView};
use super::link::{Link, Reading};
use super::session::Task;
use super::state::Request;
use crate::{ExternalValue, Grounder, Program};

/// What a link has read, on its way to another that has the same arguments for the grounder.
pub struct ReadProgram(Grounder);

impl Link {
    /// Whether [`Link::run`] will take steps.
    pub fn includes_incmode(&self) -> Result<bool> {
        self.enter(Request::Prepare, |session| Ok(session.grounder()?.includes_incmode()))
    }

    /// The link must only have read sources that [may wait](Reading::may_wait). It is left with none.
    pub fn take_program(&self) -> Result<ReadProgram> {
        let empty = Grounder::new(Program::new());
        self.enter(Request::Prepare, |session| Ok(ReadProgram(std::mem::replace(session.grounder()?, empty))))
    }

    /// The link must be new.
    pub fn put_program(&self, ReadProgram(program): ReadProgram) -> Result<()> {
        self.enter(Request::Prepare, |session| session.grounder().map(|grounder| *grounder = program))
    }

    /// Grounds and solves what has been read. `may_hide` promises that nobody will ask for a hidden atom.
    pub fn run(&self, may_hide: bool, host: &Arc<dyn Host>) -> Result<()> {
        if self.includes_incmode()? {
            return self.run_in_steps(host);
        }
        if may_hide && self.enter(Request::Extend, |session| Ok(session.can_write_program()))? {
            return self.perform(Task::Writing, Arc::clone(host));
        }
        self.control.drop_enumeration_assumption()?;
        let base = [("base", Vec::new())];
        self.perform(if may_hide { Task::WholeProgram } else { Task::WholeStep(&base) }, Arc::clone(host))?;
        // The command prints the outcome, and to it a signal is no error.
        self.search(false, Arc::clone(host), || self.control.start_search(Mode::ToTheEnd, &[])).map(drop)
    }

    /// `#include <incmode>.`
    fn run_in_steps(&self, host: &Arc<dyn Host>) -> Result<()> {
        let clingo = self.control.clingo;
        let constant =
            |name| self.constant(name, Arc::clone(host))?.map(|value| clingo.view(value)).transpose();
        let number = |name| {
            constant(name).map(|view| if let Some(SymbolView::Number(n)) = view { Some(n) } else { None })
        };
        let (least, most) = (number("imin")?.unwrap_or(0), number("imax")?.unwrap_or(i32::MAX));
        let goal = match constant("istop")? {
            Some(SymbolView::String(goal) | SymbolView::Function { name: goal, arguments: [], .. }) => goal,
            _ => "SAT".into(),
        };
        self.add(
            ("check", &["t"]),
            "<incmode>",
            b"#external query(t).",
            Reading::default(),
            Arc::clone(host),
        )?;
        let assign_query = |time: Symbol, value| {
            let query = self.control.find(clingo.function("query", &[time], false)?)?;
            query.map_or(Ok(()), |query| self.assign_external(query.literal, value, Arc::clone(host)))
        };
        for step in 0..most {
            let time = clingo.number(step);
            if step > 0 {
                assign_query(clingo.number(step - 1), ExternalValue::Release)?;
            }
            let parts =
                [("check", vec![time]), if step > 0 { ("step", vec![time]) } else { ("base", Vec::new()) }];
            self.perform(Task::WholeStep(&parts), Arc::clone(host))?;
            assign_query(time, ExternalValue::True)?;
            let outcome = self.search(false, Arc::clone(host), || {
                self.control.start_search(Mode::ToTheEnd, &[])?.outcome()
            })?;
            let result = outcome
                .is_satisfiable
                .map_or("UNKNOWN", |has_answer| if has_answer { "SAT" } else { "UNSAT" });
            if outcome.is_interrupted || step + 1 >= least && result == goal {
                break;
            }
        }
        Ok(())
    }
}
