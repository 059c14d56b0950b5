//! What grounding a rule may touch.

use crate::instantiate::atoms::Atoms;
use crate::instantiate::directives::Instances;
use crate::instantiate::settings::Settings;
use crate::instantiate::supervisor::Supervisor;

pub(in crate::instantiate) struct RuleGrounder<'e, 'a> {
    pub settings: &'e Settings<'a>,
    pub atoms: &'e mut Atoms<'a>,
    pub supervisor: &'e mut Supervisor<'a>,
    pub directives: &'e mut Instances,
}
