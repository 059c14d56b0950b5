//! Picks the grounder's options out of clingo's arguments. clingo gets them too, and checks them.

use super::Result;
use crate::{PreserveFacts, Program};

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
const FLAGS: [(&str, usize); 5] =
    [("rewrite-minimize", 3), ("single-shot", 3), ("fast-exit", 2), ("pre", 3), ("text", 2)];
const SHORT: [(&str, &str); 3] = [("-c", "const"), ("-W", "warn"), ("-o", "output")];

/// The full name and the value of each option that concerns the grounder.
pub fn grounder_options(arguments: &[String]) -> Vec<(&'static str, &str)> {
    let complete = |start: &str, names: &[(&'static str, usize)]| {
        names
            .iter()
            .find(|(name, least)| start.len() >= *least && name.starts_with(start))
            .map(|known| known.0)
    };
    let (mut rest, mut options) = (arguments.iter().map(String::as_str), Vec::new());
    while let Some(argument) = rest.next().filter(|&argument| argument != "--") {
        let mut or_next = |value: Option<_>| value.or_else(|| rest.next()).unwrap_or_default();
        if let Some(option) = argument.strip_prefix("--") {
            let (start, value) =
                option.split_once('=').map_or((option, None), |(start, value)| (start, Some(value)));
            match complete(start, &WITH_VALUE) {
                Some(name) => options.push((name, or_next(value))),
                None => options.extend(complete(start, &FLAGS).map(|name| (name, value.unwrap_or_default()))),
            }
        } else if let Some((short, name)) = SHORT.into_iter().find(|(short, _)| argument.starts_with(short)) {
            options.push((name, or_next(Some(&argument[short.len()..]).filter(|value| !value.is_empty()))));
        }
    }
    options
}

/// What the arguments say about clingo's output.
#[derive(Clone, Copy)]
pub(super) struct Printing {
    /// Whether clingo prints the ground program, or something in its terms.
    pub reads_rules: bool,
    /// Whether clingo shows only some predicates, also of the atoms that we name.
    pub filters_atoms: bool,
    /// In this mode clingo has no backend.
    pub prints_text: bool,
    /// Whether clasp prints the atoms of an answer set as they are, with spaces between them.
    pub prints_plain_answers: bool,
}

/// Gives the program the options that are meant for it.
pub(super) fn apply(arguments: &[String], program: &mut Program) -> Result<Printing> {
    let (mut reads_rules, mut prints_text, mut filters_atoms) = (false, false, false);
    for (name, value) in grounder_options(arguments) {
        match name {
            "const" => program.define(value)?,
            "rewrite-minimize" => program.rewrite_minimize(),
            "preserve-facts" => {
                PreserveFacts::from_name(value).into_iter().for_each(|at| program.preserve_facts(at))
            }
            "show-preds" => {
                filters_atoms = true;
                let shown: String = value.split(',').map(|predicate| format!("#show {predicate}.")).collect();
                program.add_source("<cmd>", shown)?;
            }
            "pre" | "text" | "output" | "output-debug" | "lemma-out" => reads_rules = true,
            "mode" => reads_rules |= value.eq_ignore_ascii_case("gringo"),
            _ => {}
        }
        prints_text |= name == "text" || name == "output" && value.eq_ignore_ascii_case("text");
    }
    // All of clasp's options for the format start like this.
    let changes_format = arguments.iter().any(|argument| argument.starts_with("--out"));
    let prints_plain_answers = !reads_rules && !changes_format && !filters_atoms;
    Ok(Printing { reads_rules, filters_atoms, prints_text, prints_plain_answers })
}

#[cfg(test)]
mod tests {
    use super::grounder_options;

    #[test]
    fn options_are_found_however_clingo_lets_them_be_spelt() {
        let arguments =
            "0 -cn=1 -c m=2 --cons k=3 --const=j=4 --pres=all --pre -t2 --lemma-out -c --sin -- -cz=1";
        let arguments: Vec<String> = arguments.split(' ').map(String::from).collect();
        let constants = ["n=1", "m=2", "k=3", "j=4"].map(|value| ("const", value));
        let others = [("preserve-facts", "all"), ("pre", ""), ("lemma-out", "-c"), ("single-shot", "")];
        assert_eq!(grounder_options(&arguments), [constants, others].concat());
    }
}
