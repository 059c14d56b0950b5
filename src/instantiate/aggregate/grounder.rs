//! What grounding an aggregate may touch.

use crate::instantiate::atoms::Atoms;
use crate::instantiate::settings::Settings;
use crate::instantiate::supervisor::Supervisor;

pub(in crate::instantiate) struct AggregateGrounder<'e, 'a> {
    pub settings: &'e Settings<'a>,
    pub atoms: &'e mut Atoms<'a>,
    pub supervisor: &'e mut Supervisor<'a>,
}
