//! Gives the session to one call at a time, and tells the others why they cannot have it.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, TryLockError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::session::Session;
use super::state::Request;
use super::{Error, Result, lock};

/// A look takes microseconds, unless it has rules to send. It may then need a lock of the host's that we hold.
const MOST_WAITING: Duration = Duration::from_secs(1);

type Holder = Mutex<Option<(ThreadId, Request)>>;

pub(super) struct Turns {
    session: Mutex<Session>,
    holder: Holder,
}

pub(super) struct Turn<'a> {
    session: MutexGuard<'a, Session>,
    holder: &'a Holder,
}

impl Turns {
    pub fn new(session: Session) -> Turns {
        Turns { session: Mutex::new(session), holder: Mutex::new(None) }
    }

    /// `None` if the call that has the session is on this thread, and so has called back.
    pub fn take(&self, request: Request) -> Result<Option<Turn<'_>>> {
        let (own, mut since) = (thread::current().id(), None);
        loop {
            let mut holder = lock(&self.holder);
            match self.session.try_lock() {
                Ok(session) => {
                    *holder = Some((own, request));
                    return Ok(Some(Turn { session, holder: &self.holder }));
                }
                Err(TryLockError::Poisoned(_)) => {
                    return Err(Error::Refused("the grounder has crashed".into()));
                }
                Err(TryLockError::WouldBlock) => {}
            }
            match *holder {
                Some((thread, _)) if thread == own => return Ok(None),
                // A thread that only looks must not make the real call fail.
                None | Some((_, Request::Inspect))
                    if since.get_or_insert_with(Instant::now).elapsed() < MOST_WAITING => {}
                _ => return Err(Error::Refused("the control is busy grounding on another thread".into())),
            }
            drop(holder);
            thread::yield_now();
        }
    }

    /// For a change that no other call may keep from happening.
    pub fn wait(&self) -> MutexGuard<'_, Session> {
        lock(&self.session)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        *lock(self.holder) = None;
    }
}

impl Deref for Turn<'_> {
    type Target = Session;

    fn deref(&self) -> &Session {
        &self.session
    }
}

impl DerefMut for Turn<'_> {
    fn deref_mut(&mut self) -> &mut Session {
        &mut self.session
    }
}
