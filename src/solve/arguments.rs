//! Picks the grounder's options out of clingo's arguments. clingo gets them too, and checks them.

use std::ops::Range;

use super::Result;
use crate::{Format, PreserveFacts, Program};

/// Each with the fewest letters that clingo accepts for it.
const WITH_VALUE: [(&str, usize); 8] = [
    ("const", 4),
    ("warn", 1),
    ("preserve-facts", 4),
    ("show-preds", 3),
    ("output", 6),
    ("output-debug", 8),
    ("mode", 4),
    ("lemma-out", 9),
];
const FLAGS: [(&str, usize); 9] = [
    ("rewrite-minimize", 3),
    ("keep-facts", 1),
    ("reify-sccs", 8),
    ("reify-steps", 8),
    ("single-shot", 3),
    ("fast-exit", 2),
    ("pre", 3),
    ("text", 2),
    ("version", 4),
];
const SHORT: [(&str, &str); 3] = [("-c", "const"), ("-W", "warn"), ("-o", "output")];
/// The values of `--output-debug`, each with what starts the lines of its copies of the program.
const DEBUG_PREFIXES: [(&str, &[&str]); 3] =
    [("text", &["% "]), ("translate", &["%% "]), ("all", &["% ", "%% "])];

struct Found<'a> {
    name: &'static str,
    value: &'a str,
    /// Its one or two arguments.
    words: Range<usize>,
}

impl Found<'_> {
    fn asks_for_text(&self) -> bool {
        self.name == "text" || self.name == "output" && self.value.eq_ignore_ascii_case("text")
    }

    fn debug_prefixes(&self) -> Option<&'static [&'static str]> {
        let found = DEBUG_PREFIXES.iter().find(|(value, _)| value.eq_ignore_ascii_case(self.value));
        found.filter(|_| self.name == "output-debug").map(|&(_, prefixes)| prefixes)
    }
}

fn find(arguments: &[String]) -> Vec<Found<'_>> {
    let complete = |start: &str, names: &[(&'static str, usize)]| {
        names
            .iter()
            .find(|(name, least)| start.len() >= *least && name.starts_with(start))
            .map(|known| known.0)
    };
    let (mut rest, mut options) = (arguments.iter().map(String::as_str), Vec::new());
    while let Some(argument) = rest.next().filter(|&argument| argument != "--") {
        let first = arguments.len() - rest.len() - 1;
        let mut or_next = |value: Option<_>| value.or_else(|| rest.next()).unwrap_or_default();
        let found = if let Some(option) = argument.strip_prefix("--") {
            let (start, value) =
                option.split_once('=').map_or((option, None), |(start, value)| (start, Some(value)));
            match complete(start, &WITH_VALUE) {
                Some(name) => Some((name, or_next(value))),
                None => complete(start, &FLAGS).map(|name| (name, value.unwrap_or_default())),
            }
        } else if let Some((short, name)) = SHORT.into_iter().find(|(short, _)| argument.starts_with(short)) {
            Some((name, or_next(Some(&argument[short.len()..]).filter(|value| !value.is_empty()))))
        } else {
            (argument == "-v").then_some(("version", ""))
        };
        let words = first..arguments.len() - rest.len();
        options.extend(found.map(|(name, value)| Found { name, value, words }));
    }
    options
}

/// The full name and the value of each option that concerns the grounder.
pub fn grounder_options(arguments: &[String]) -> Vec<(&'static str, &str)> {
    find(arguments).into_iter().map(|option| (option.name, option.value)).collect()
}

/// What clingo is to get, since we print all text: under `--text` it would have no backend, and its debugging
/// output would have no names. Only an application takes an output format.
pub fn arguments_for_clingo(arguments: &[String], of_application: bool) -> Vec<String> {
    let mut replaced = arguments.to_vec();
    for option in find(arguments).into_iter().rev() {
        if of_application && option.asks_for_text() {
            replaced.splice(option.words, ["--output=intermediate".into()]);
        } else if option.debug_prefixes().is_some() {
            replaced.splice(option.words, ["--output-debug=none".into()]);
        }
    }
    replaced
}

/// What the arguments say about clingo's output.
#[derive(Clone, Copy, Default)]
pub(super) struct Printing {
    /// Whether the ground program is printed, or something in its terms.
    pub reads_rules: bool,
    /// Whether clingo shows only some predicates, also of the atoms that we name.
    pub filters_atoms: bool,
    /// That in which the ground program is printed instead of being solved.
    pub format: Option<Format>,
    /// The ground program goes to standard error once with each of these before its lines.
    pub debug_prefixes: &'static [&'static str],
    /// Whether clasp prints the atoms of an answer set as they are, with spaces between them.
    pub prints_plain_answers: bool,
}

/// Gives the program the options that are meant for it.
pub(super) fn apply(arguments: &[String], program: &mut Program) -> Result<Printing> {
    let (options, mut printing) = (find(arguments), Printing::default());
    let has = |name| options.iter().any(|option| option.name == name);
    for option @ &Found { name, value, .. } in &options {
        match (name, &*value.to_ascii_lowercase()) {
            ("const", _) => program.define(value)?,
            ("rewrite-minimize", _) => program.rewrite_minimize(),
            ("keep-facts", _) => program.preserve_facts(PreserveFacts::Body),
            ("preserve-facts", _) => {
                PreserveFacts::from_name(value).into_iter().for_each(|at| program.preserve_facts(at))
            }
            ("show-preds", _) => {
                printing.filters_atoms = true;
                let shown = value.split(',').filter(|predicate| !predicate.is_empty());
                let shown = shown.map(|predicate| format!("#show {predicate}. #defined {predicate}."));
                program.add_source("<cmd>", shown.collect::<String>())?;
            }
            _ if option.asks_for_text() => printing.format = Some(Format::Text),
            ("output", "smodels") => printing.format = Some(Format::Smodels),
            ("output", "reify") => {
                printing.format = Some(Format::Reify { sccs: has("reify-sccs"), steps: has("reify-steps") })
            }
            ("output", _) | ("mode", "gringo") => _ = printing.format.get_or_insert(Format::Aspif),
            ("output-debug", _) => printing.debug_prefixes = option.debug_prefixes().unwrap_or_default(),
            _ => {}
        }
    }
    printing.reads_rules =
        printing.format.is_some() || !printing.debug_prefixes.is_empty() || has("pre") || has("lemma-out");
    // All of clasp's options for the format start like this.
    let changes_format = arguments.iter().any(|argument| argument.starts_with("--out"));
    printing.prints_plain_answers = !printing.reads_rules && !changes_format && !printing.filters_atoms;
    Ok(printing)
}

#[cfg(test)]
mod tests {
    use super::{arguments_for_clingo, grounder_options};

    fn words(line: &str) -> Vec<String> {
        line.split(' ').map(String::from).collect()
    }

    #[test]
    fn options_are_found_however_clingo_lets_them_be_spelt() {
        let arguments =
            words("0 -cn=1 -c m=2 --cons k=3 --const=j=4 --pres=all --pre -t2 --lemma-out -c --sin -- -cz=1");
        let constants = ["n=1", "m=2", "k=3", "j=4"].map(|value| ("const", value));
        let others = [("preserve-facts", "all"), ("pre", ""), ("lemma-out", "-c"), ("single-shot", "")];
        assert_eq!(grounder_options(&arguments), [constants, others].concat());
    }

    #[test]
    fn clingo_is_not_asked_for_text() {
        let arguments = words("-o text a.lp --output-debug all --lemma-out --text --output-debug=wrong");
        let expected =
            "--output=intermediate a.lp --output-debug=none --lemma-out --text --output-debug=wrong";
        assert_eq!(arguments_for_clingo(&arguments, true), words(expected));
    }
}
