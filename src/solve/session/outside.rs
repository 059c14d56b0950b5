//! The ways by which a user changes clingo's program past the grounder: the backend, aspif and externals.

use super::Session;
use crate::solve::call::Call;
use crate::solve::clingo::{Literal, Symbol};
use crate::solve::route::Obstacle;
use crate::solve::state::State;
use crate::solve::{Error, Result};
use crate::{ExternalValue, Format};

/// Looking at more of the new atoms would cost as much as a stack that does for any.
const MOST_MEASURED_NODES: usize = 200;

impl Session {
    /// clingo has one backend, and crashes if a block inside another closes it.
    pub(super) fn with_backend_closed<T>(
        &mut self,
        work: impl FnOnce(&mut Session) -> Result<T>,
    ) -> Result<T> {
        if self.open_backends == 0 {
            return work(self);
        }
        let (backend, blocks) = (self.bridge.control.backend()?, std::mem::take(&mut self.open_backends));
        self.close()?;
        let result = work(self);
        let reopened = backend.open().map(|()| self.open_backends = blocks);
        result.and_then(|value| reopened.map(|()| value))
    }

    /// Before rules reach clingo past the grounder.
    pub fn make_way(&mut self, call: &Call) -> Result<()> {
        if self.printing.format == Some(Format::Text) {
            // clingo's words. Such rules would be missing from the text.
            return Err(Error::Refused("backend not available".into()));
        }
        // The user may bring back a symbol that clingo has dropped, as another atom.
        self.with_backend_closed(|session| session.start_step(call))?;
        (self.is_untouched, self.is_step_empty) = (false, false);
        self.flush(&Obstacle::Backend, call)?;
        self.declare_shown()
    }

    pub fn open_backend(&mut self, call: &Call) -> Result<()> {
        if self.open_backends == 0 {
            self.make_way(call)?;
            self.bridge.control.backend()?.open()?;
        }
        self.open_backends += 1;
        Ok(())
    }

    pub fn close_backend(&mut self) -> Result<()> {
        let blocks = self.open_backends;
        self.open_backends = blocks.saturating_sub(1);
        if blocks != 1 {
            return Ok(());
        }
        self.close()
    }

    fn close(&mut self) -> Result<()> {
        let backend = self.bridge.control.backend()?;
        self.bridge.dispatcher.note_unseen_rules();
        // clingo prints the new atoms now.
        let is_small = self.bridge.control.clingo.have_at_most(MOST_MEASURED_NODES, &self.news.atoms)?;
        let levels = if is_small { MOST_MEASURED_NODES } else { usize::MAX };
        self.commit_shown(levels, |session| session.declare_shown().and_then(|()| backend.close()))
    }

    /// Whether the backend has stayed open across a search, and what it gets now is of the next step.
    pub fn is_backend_behind(&mut self) -> bool {
        self.news.has_solved && self.state() == State::BackendOpen
    }

    pub fn backend_atom(&mut self, symbol: Symbol) -> Result<Literal> {
        self.news.atoms.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        let atom = self.bridge.control.backend()?.atom(Some(symbol))?;
        self.news.atoms.push(symbol);
        Ok(atom)
    }

    pub fn backend_external(&mut self, atom: Literal, value: ExternalValue) -> Result<()> {
        self.news.externals.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        self.bridge.control.backend()?.external(atom, value)?;
        self.news.externals.push(atom);
        self.follow_external(atom, value);
        Ok(())
    }

    pub fn load_aspif(&mut self, paths: &[String], call: &Call) -> Result<()> {
        self.with_backend_closed(|session| {
            session.make_way(call)?;
            session.bridge.dispatcher.has_unseen_input = true;
            // clingo passes on what comes before an error.
            session.commit(|session| {
                session.bridge.control.load_aspif(paths).and_then(|()| session.notice_all_atoms())
            })
        })
    }

    pub fn assign_external(&mut self, literal: Literal, value: ExternalValue, call: &Call) -> Result<()> {
        let ours = self.bridge.atoms.ours(literal);
        let is_external =
            ours.zip(self.grounder.as_ref()).is_some_and(|(atom, grounder)| grounder.is_external(atom));
        if ours.is_some() && !is_external {
            // The solver makes an atom of this step external unless it has rules for it.
            self.flush(&Obstacle::KnownHead, call)?;
        }
        self.bridge.control.assign_external(literal, value)?;
        if !is_external && !self.news.has_solved {
            self.news.externals.push(literal);
        }
        // Only an atom of the open step can become an external, and clingo's zero stands for an unknown one.
        if value == ExternalValue::Release || !is_external && !self.news.has_solved && literal.0 != 0 {
            self.follow_external(literal, value);
        }
        Ok(())
    }

    /// For an external that has been declared or released past the grounder.
    fn follow_external(&mut self, literal: Literal, value: ExternalValue) {
        let (ours, theirs) = (self.bridge.atoms.ours(literal), Literal(literal.0.saturating_abs()));
        let dispatcher = &mut self.bridge.dispatcher;
        if value == ExternalValue::Release {
            dispatcher.externals.release(ours, theirs);
        } else {
            dispatcher.externals.declare_theirs(theirs);
            dispatcher.note_unseen_rules();
        }
    }
}
