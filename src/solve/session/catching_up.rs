//! Tells the grounder what clingo's user and the solver have done.
//!
//! That only matters if there is another call of `ground`. So the grounder catches up then, and a
//! program in one shot pays nothing for it.

use super::Session;
use crate::output::Ending;
use crate::solve::call::Call;
use crate::solve::clingo::{Literal, Symbol};
use crate::solve::recording::Recording;
use crate::solve::terms::{TERMS_PER_CHECK, Terms};
use crate::solve::transfer::Bridge;
use crate::solve::{Result, lock};
use crate::store::FACT;
use crate::{ExternalValue, Grounder};

/// What the grounder's tables take at most for an atom from the backend, with room to double.
const BYTES_PER_ADOPTED_ATOM: usize = 256;

/// What has happened in clingo that the grounder has not heard of.
#[derive(Default)]
pub(super) struct Unheard {
    /// The symbols that have got an atom from elsewhere.
    pub atoms: Vec<Symbol>,
    /// The atoms that may have been made external. Their values only concern the solver, and the grounder
    /// hears of a release when clingo's clean-up drops the atom.
    pub externals: Vec<Literal>,
    /// Whether a search has been started. It comes after the others.
    pub has_solved: bool,
}

impl Session {
    /// Opens a step in clingo, and tells the grounder what has happened there. The backend must be closed.
    pub(super) fn start_step(&mut self, call: &Call) -> Result<()> {
        let control = self.bridge.control;
        self.drop_stale_assignment()?;
        if self.is_untouched || self.news.has_solved {
            control.start_step()?;
        }
        self.release_expired()?;
        if self.is_untouched {
            // `ast.parse_files` gives aspif to a control past its methods, but only before all else.
            self.notice_all_atoms()?;
        }
        let news = std::mem::take(&mut self.news);
        self.is_step_empty |= news.has_solved;
        let Some(grounder) = self.grounder.as_mut().filter(|grounder| !grounder.has_failed()) else {
            return Ok(());
        };
        catch_up(grounder, news, &mut self.bridge, &mut lock(&self.terms), call)
            .inspect_err(|_| grounder.give_up())
    }

    pub(super) fn release_expired(&mut self) -> Result<()> {
        for (ours, theirs) in self.expiring.extract_if(.., |_| self.news.has_solved) {
            self.bridge.control.assign_external(theirs, ExternalValue::Release)?;
            self.bridge.dispatcher.externals.release(Some(ours), theirs);
        }
        Ok(())
    }

    pub(super) fn notice_all_atoms(&mut self) -> Result<()> {
        let Unheard { atoms, externals, .. } = &mut self.news;
        let before = atoms.len();
        self.bridge.control.for_each_atom(|symbol, external| {
            atoms.push(symbol);
            externals.extend(external);
        })?;
        if atoms.len() > before {
            (self.is_untouched, self.is_step_empty, self.bridge.dispatcher.has_unseen_input) =
                (false, false, true);
        }
        Ok(())
    }
}

/// Lets later rules match what clingo has got from elsewhere, ends the step that it has solved, and takes
/// over what the solver has decided for good.
fn catch_up(
    grounder: &mut Grounder,
    news: Unheard,
    bridge: &mut Bridge,
    terms: &mut Terms,
    call: &Call,
) -> Result<()> {
    let Unheard { atoms: symbols, externals, has_solved } = news;
    if symbols.is_empty() && externals.is_empty() && !has_solved {
        return Ok(());
    }
    let Bridge { control, atoms, names, dispatcher, .. } = bridge;
    let pace = &mut call.pace(TERMS_PER_CHECK);
    call.reserve(symbols.len() * BYTES_PER_ADOPTED_ATOM)?;
    for symbol in symbols {
        let Some(found) = control.find(symbol)? else { continue };
        let Some((signature, arguments)) = terms.import_atom(symbol, grounder.symbols(), pace)? else {
            continue;
        };
        let ours = grounder.declare_row(signature, &arguments, found.is_fact);
        if ours != FACT && atoms.get(ours).is_none() {
            atoms.set(ours, found.literal);
            atoms.remember_name(ours, found.literal);
            dispatcher.adopt(ours);
            names.follow(ours, symbol);
        }
    }
    for ours in externals.into_iter().filter_map(|theirs| atoms.ours(theirs)) {
        grounder.declare_external(ours, ExternalValue::False);
    }
    // clingo has all of that already.
    let ending = if has_solved { Ending::Step } else { Ending::Pause };
    grounder.flush_declarations(&mut Recording::default(), ending)?;
    if has_solved {
        grounder.fix(&names.take_decided()?);
    }
    Ok(())
}
