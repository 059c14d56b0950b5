//! What can be told about a rule or a predicate, beyond what the answer sets show.

bitflags::bitflags! {
    /// A rule needs some of these to stay as standard grounding has them, and a rewrite keeps some.
    #[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
    pub(crate) struct Aspects: u16 {
        /// The instances as written.
        const WORDING = 1;
        /// The arguments that a function of the user's is called with. It may fail on others, or have effects.
        const CALLS = 1 << 1;
        /// All atoms of a predicate, whether or not a rule reads them.
        const ATOMS = 1 << 2;
        /// A predicate that is on a cycle, as a predicate.
        const RECURSION = 1 << 3;
        /// Exactly which heads are possible, which are facts, and which levels of costs exist.
        const POSSIBLE_ATOMS = 1 << 4;
        /// Whether the solver finds a rule for the head. An external or a theory atom is free without one.
        const HEAD_RULES = 1 << 5;
        /// The theory atoms of a body, which exist wherever an instance of their rule does.
        const THEORY_ATOMS = 1 << 6;
        /// How often each answer set is listed.
        const ANSWER_COUNT = 1 << 7;
        /// The tuples of costs, which count once with equal ones of other calls.
        const COST_TUPLES = 1 << 8;
        /// The meaning on a positive cycle that rules from elsewhere close.
        const UNSEEN_CYCLES = 1 << 9;
        /// The supported models, and not just the stable ones.
        const SUPPORTED_MODELS = 1 << 10;
        /// The absence of a theory atom whose instance the head drops. A helper rule would use it all the same.
        const UNUSED_THEORY_ATOMS = 1 << 11;
    }
}

impl Aspects {
    /// Why the first of these is needed, for an explanation. `None` if there is none.
    pub fn reason(self) -> Option<&'static str> {
        Some(match self.iter().next()? {
            Aspects::WORDING => "standard grounding was asked for",
            Aspects::CALLS => "it calls a function, which must only see the rule's own instances",
            Aspects::ATOMS => "more than rules may ask for its atoms",
            Aspects::RECURSION => "its head is on a cycle",
            Aspects::POSSIBLE_ATOMS => "other statements depend on which of its instances are possible",
            Aspects::HEAD_RULES => {
                "its head is an external or a theory atom, which is free unless it has a rule"
            }
            Aspects::THEORY_ATOMS | Aspects::UNUSED_THEORY_ATOMS => {
                "each of its instances makes a theory atom"
            }
            Aspects::ANSWER_COUNT => "decoupling it could list an answer set more than once",
            Aspects::COST_TUPLES => "another call may have the same tuples of costs",
            Aspects::UNSEEN_CYCLES => "rules from aspif, a backend or another call may put it on a cycle",
            _ => "the solver computes supported models",
        })
    }
}
