//! The small values that statements hold.

/// A literal and its weight.
pub type WeightedLiteral = [i32; 2];

/// The initial truth of an external atom. The discriminants are aspif's.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum ExternalValue {
    /// The solver chooses.
    Free = 0,
    /// It holds.
    True = 1,
    /// It does not hold.
    False = 2,
    /// It is no longer external, and so false for good.
    Release = 3,
}

impl ExternalValue {
    pub(crate) const ALL: [(Self, &str); 4] =
        [(Self::Free, "free"), (Self::True, "true"), (Self::False, "false"), (Self::Release, "release")];
}

/// What a `#heuristic` statement changes. The discriminants are aspif's.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum HeuristicModifier {
    /// Atoms of a higher level are decided first.
    Level = 0,
    /// The truth value to try first.
    Sign = 1,
    /// Multiplies the atom's score.
    Factor = 2,
    /// The atom's initial score.
    Init = 3,
    /// A level, and a positive sign.
    True = 4,
    /// A level, and a negative sign.
    False = 5,
}

impl HeuristicModifier {
    pub(crate) const ALL: [(Self, &str); 6] = [
        (Self::Level, "level"),
        (Self::Sign, "sign"),
        (Self::Factor, "factor"),
        (Self::Init, "init"),
        (Self::True, "true"),
        (Self::False, "false"),
    ];
}

/// What holds the arguments of a compound theory term together.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum TheoryFunctor {
    /// The function name or operator that has this term number.
    Term(i32),
    /// `(a,b)`
    Tuple,
    /// `{a,b}`
    Set,
    /// `[a,b]`
    List,
}

impl TheoryFunctor {
    pub(crate) fn code(self) -> i32 {
        match self {
            TheoryFunctor::Term(id) => id,
            TheoryFunctor::Tuple => -1,
            TheoryFunctor::Set => -2,
            TheoryFunctor::List => -3,
        }
    }

    pub(crate) fn from_code(code: i32) -> TheoryFunctor {
        let brackets = [TheoryFunctor::Tuple, TheoryFunctor::Set, TheoryFunctor::List];
        brackets.into_iter().find(|functor| functor.code() == code).unwrap_or(TheoryFunctor::Term(code))
    }
}
