//! The solver's options under which clauses, lazy constraints and dropped atoms are known to be right.
//!
//! That is what `tools/random-sessions` covers. It varies each option of clingo 5.8 freely, but for
//! those below. A test fails for an option that is neither varied there nor listed here.

use super::clingo::Control;
use super::{Error, Result};
use crate::Options;

/// What a value that is not covered does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    /// Atoms on a positive cycle may support themselves.
    SupportedModels,
    /// Every variable of the solver counts, also those of helper atoms and of earlier steps.
    CountsVariables,
    /// clasp hangs on a choice whose atoms it already knows to be false, so rules must not come late.
    TranslatesChoices,
    /// On several threads, optimal answer sets have been seen to repeat with lazy constraints. One thread is covered.
    RepeatsOptima,
}

struct Restriction {
    group: &'static str,
    name: &'static str,
    allows: fn(&str) -> bool,
    effect: Effect,
}

const RESTRICTIONS: [Restriction; 5] = [
    Restriction {
        group: "solver",
        name: "opt_strategy",
        allows: repeats_no_optimum,
        effect: Effect::RepeatsOptima,
    },
    Restriction { group: "asp", name: "trans_ext", allows: keeps_choices, effect: Effect::TranslatesChoices },
    Restriction { group: "asp", name: "supp_models", allows: is_off, effect: Effect::SupportedModels },
    Restriction { group: "asp", name: "no_ufs_check", allows: is_off, effect: Effect::SupportedModels },
    Restriction {
        group: "solver",
        name: "dom_mod",
        allows: is_for_visible_atoms,
        effect: Effect::CountsVariables,
    },
];

fn keeps_choices(value: &str) -> bool {
    ["no", "card", "weight", "scc", "integ", "dynamic"].contains(&value)
}

fn repeats_no_optimum(value: &str) -> bool {
    !value.starts_with("usc,k") && !value.starts_with("usc,one")
}

fn is_off(value: &str) -> bool {
    value == "0"
}

/// The value is a list of modifiers, and then of the atoms that they are for. None is all.
fn is_for_visible_atoms(value: &str) -> bool {
    let is_modifier = |word: &&str| ["level", "pos", "neg", "true", "false", "init", "factor"].contains(word);
    let atoms: Vec<&str> = value.split(',').skip_while(is_modifier).collect();
    matches!(atoms[..], ["no"] | ["show"] | ["opt"] | ["opt", "show"])
}

/// The keys in clingo's configuration of which only some values are covered.
pub fn restricted_options() -> Vec<String> {
    RESTRICTIONS.iter().map(|Restriction { group, name, .. }| format!("{group}.{name}")).collect()
}

/// The options that have a value outside the list.
#[derive(Default)]
pub(super) struct Uncovered(Vec<(&'static Restriction, String)>);

impl Uncovered {
    /// A user may change them at any time.
    pub fn read(control: Control) -> Result<Uncovered> {
        let mut uncovered = Vec::new();
        for restriction in &RESTRICTIONS {
            let mut values = control.option(restriction.group, restriction.name)?.into_iter();
            if let Some(value) = values.find(|value| !(restriction.allows)(value))
                && (restriction.effect != Effect::RepeatsOptima || control.solver_threads()? > 1)
            {
                uncovered.push((restriction, value));
            }
        }
        Ok(Uncovered(uncovered))
    }

    fn spell((restriction, value): &(&Restriction, String)) -> String {
        format!("--{}={value}", restriction.name.replace('_', "-"))
    }

    /// One of them, as on the command line.
    pub fn first(&self) -> Option<String> {
        self.0.first().map(Uncovered::spell)
    }

    fn with_effect(&self, effect: Effect) -> Option<String> {
        self.0.iter().find(|(restriction, _)| restriction.effect == effect).map(Uncovered::spell)
    }

    /// One under which the variables of clauses would change the answers, and not just their order.
    pub fn enumerating_variables(&self, control: Control) -> Result<Option<String>> {
        let Some(option) = self.with_effect(Effect::CountsVariables) else { return Ok(None) };
        Ok((control.option("solve", "enum_mode")? == ["domRec"]).then_some(option))
    }

    /// Rules out the rewrites that they could tell from the source.
    pub fn restrict(&self, options: Options) -> Options {
        let options = if self.0.is_empty() { options } else { options.only_needed(false) };
        let options = if self.with_effect(Effect::CountsVariables).is_some() {
            options.without_default_rewrites()
        } else {
            options
        };
        options.supported_models(self.with_effect(Effect::SupportedModels).is_some())
    }
}

/// Refuses the one pair of options under which clasp itself loses answer sets, or crashes, on any route.
pub(super) fn check_optimization(control: Control) -> Result<()> {
    let strategies = control.option("solver", "opt_strategy")?;
    let uses_cores = |strategy: &String| strategy.starts_with("usc");
    if !strategies.iter().any(uses_cores) || !control.option("solve", "opt_mode")?[0].starts_with("opt") {
        return Ok(());
    }
    let option = |name| control.option("solver", name);
    let (lookahead, heuristics, no_lookback) =
        (option("lookahead")?, option("heuristic")?, option("no_lookback")?);
    let is_affected = |thread: usize| {
        let looks_ahead = !lookahead[thread].starts_with("no") || heuristics[thread].starts_with("unit");
        // A thread that learns nothing looks ahead by default, and has not been seen to go wrong.
        looks_ahead && uses_cores(&strategies[thread]) && no_lookback[thread] != "true"
    };
    if (0..strategies.len()).any(is_affected) {
        return Err(Error::Refused(
            "clasp can lose answer sets under `--opt-strategy=usc` with `--lookahead` or `--heuristic=unit`: \
             drop one of the two".into(),
        ));
    }
    Ok(())
}
