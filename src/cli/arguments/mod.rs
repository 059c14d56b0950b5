//! The command line. The doc comments on the fields are the text of `--help`.

mod gringo;
mod values;
mod warnings;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use asp_ground::{Format, Options, PreserveFacts, Strategy};
use clap::{ArgAction, Args, CommandFactory, FromArgMatches, Parser, ValueEnum};

use gringo::IgnoredArguments;
pub use values::{Predicate, Shard};
pub use warnings::Switch;

const AFTER_HELP: &str = "\
Examples:
  ground encoding.lp instance.lp | clasp
  ground --profile --time-limit 10 encoding.lp instance.lp > /dev/null
  ground encoding.lp --batch instances/ --out-dir out/

The exit code is 0 if the program was grounded, even if it has no answer set, and 1 after an error.";

/// Grounds an answer set program for a solver such as clasp.
#[derive(Parser, Debug)]
#[command(name = "ground", version, after_help = AFTER_HELP, max_term_width = 100)]
#[command(disable_help_flag = true, disable_version_flag = true, args_override_self = true)]
#[command(infer_long_args = true)]
pub struct Arguments {
    /// The program's files; `-` or none reads standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Another way to name a FILE
    #[arg(short = 'f', long = "file", value_name = "FILE", help_heading = "Program")]
    named_files: Vec<PathBuf>,
    #[command(flatten, next_help_heading = "Program")]
    pub program: ProgramArguments,
    #[command(flatten, next_help_heading = "Output")]
    pub output: OutputArguments,
    #[command(flatten, next_help_heading = "Grounding")]
    pub grounding: GroundingArguments,
    #[command(flatten, next_help_heading = "Limits")]
    pub limits: Limits,
    #[command(flatten, next_help_heading = "Messages")]
    pub messages: MessageArguments,
    #[command(flatten, next_help_heading = "Batches")]
    pub batch: BatchArguments,
    #[command(flatten, next_help_heading = "Accepted for gringo's sake, without effect")]
    _ignored: IgnoredArguments,
    #[command(flatten, next_help_heading = "About")]
    pub about: AboutArguments,
}

impl Arguments {
    pub fn of_process() -> Result<Arguments, clap::Error> {
        let matches = Arguments::command().try_get_matches_from(gringo::respell(std::env::args_os()))?;
        let mut arguments = Arguments::from_arg_matches(&matches)?;
        // Files are read in the order given, however they are named.
        let positions =
            ["files", "named_files"].into_iter().filter_map(|id| matches.indices_of(id)).flatten();
        let files = arguments.files.drain(..).chain(arguments.named_files.drain(..));
        let files: BTreeMap<usize, PathBuf> = positions.zip(files).collect();
        arguments.files.extend(files.into_values());
        Ok(arguments)
    }

    /// The format of the ground program that goes to standard output, if one does.
    pub fn format_on_stdout(&self) -> Option<Format> {
        (!self.output.check && self.batch.out_dir.is_none()).then(|| self.output.format())
    }

    /// What single runs and batches have in common.
    pub fn options(&self) -> Options {
        let mut options = Options::new().strategy(self.grounding.strategy).threads(self.grounding.threads);
        // Text names every atom, so its reader, or a program that is grounded with it, may ask for any.
        options = options.only_needed(self.output.format() != Format::Text);
        if let Some(bytes) = self.limits.memory() {
            options = options.memory_limit(bytes);
        }
        if let Some(rules) = self.limits.rules() {
            options = options.max_rules(rules);
        }
        options
    }
}

#[derive(Args, Debug)]
pub struct ProgramArguments {
    /// Replace the constant ID by TERM
    #[arg(short = 'c', long = "const", value_name = "ID=TERM")]
    pub constants: Vec<String>,
    /// Show these predicates, as in `p/1,-q/2`, and hide the rest
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true)]
    pub show_preds: Vec<Predicate>,
    /// Also ground this `#program` part, with its rules decoupled
    #[arg(long, value_name = "NAME")]
    pub decouple_part: Vec<String>,
    /// Turn each cost into a shown `_criteria(Priority,Weight,Tuple)`
    #[arg(long)]
    pub rewrite_minimize: bool,
    /// Keep facts in the bodies of rules, in the conditions of shown atoms, or in both
    #[arg(long, value_name = "WHERE", default_value = "none", value_parser = values::preserve_facts())]
    pub preserve_facts: PreserveFacts,
    /// Keep facts in the bodies of rules, as `--preserve-facts=body` does
    #[arg(long)]
    pub keep_facts: bool,
}

impl ProgramArguments {
    pub fn preserved_facts(&self) -> PreserveFacts {
        match (self.preserve_facts, self.keep_facts) {
            (PreserveFacts::None, true) => PreserveFacts::Body,
            (PreserveFacts::Symtab, true) => PreserveFacts::All,
            (places, _) => places,
        }
    }
}

#[derive(Args, Debug)]
pub struct OutputArguments {
    /// The format to write (not a file)
    #[arg(short, long, value_name = "FORMAT", default_value = "intermediate", ignore_case = true)]
    output: OutputFormat,
    /// Write a readable program, as `--output=text` does
    #[arg(short, long, overrides_with = "output")]
    text: bool,
    /// Add the positive cycles to reified output
    #[arg(long)]
    reify_sccs: bool,
    /// Add a step number to reified output
    #[arg(long)]
    reify_steps: bool,
    /// Only parse and check the program, and write nothing
    #[arg(long)]
    pub check: bool,
}

#[derive(ValueEnum, Clone, Copy, Debug)]
enum OutputFormat {
    #[value(alias = "aspif")]
    Intermediate,
    Text,
    Smodels,
    Reify,
}

impl OutputArguments {
    pub fn format(&self) -> Format {
        match if self.text { OutputFormat::Text } else { self.output } {
            OutputFormat::Intermediate => Format::Aspif,
            OutputFormat::Text => Format::Text,
            OutputFormat::Smodels => Format::Smodels,
            OutputFormat::Reify => Format::Reify { sccs: self.reify_sccs, steps: self.reify_steps },
        }
    }
}

#[derive(Args, Debug)]
pub struct GroundingArguments {
    /// How each rule's method is chosen; all give the same answer sets
    #[arg(long, value_name = "NAME", default_value_t, value_parser = values::strategy())]
    pub strategy: Strategy,
    /// How many threads may work, with the same output for any number; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = values::threads)]
    pub threads: usize,
}

/// As in gringo, a limit of zero is no limit.
#[derive(Args, Clone, Copy, Default, Debug)]
pub struct Limits {
    /// Fail after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    time_limit: Option<Duration>,
    /// Fail on taking more memory than this, as in `500M` or `2G`
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    memory_limit: Option<usize>,
    /// Fail on making more ground rules and facts than this
    #[arg(long, value_name = "N")]
    max_rules: Option<u64>,
}

impl Limits {
    pub fn time(&self) -> Option<Duration> {
        self.time_limit.filter(|limit| !limit.is_zero())
    }

    pub fn memory(&self) -> Option<usize> {
        self.memory_limit.filter(|&limit| limit > 0)
    }

    pub fn rules(&self) -> Option<u64> {
        self.max_rules.filter(|&limit| limit > 0)
    }
}

#[derive(Args, Debug)]
pub struct MessageArguments {
    /// Turn a class of warnings and infos on or off; all are on by default
    #[arg(short = 'W', long, value_name = "CLASS", value_parser = warnings::switch())]
    pub warn: Vec<Switch>,
    /// The form of everything on standard error
    #[arg(long, value_name = "FORM", default_value = "text")]
    pub message_format: Form,
    /// Say how each rule was grounded, and why
    #[arg(long, value_name = "FORM", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    pub explain: Option<Form>,
    /// Rank the rules by what they cost
    #[arg(long)]
    pub profile: bool,
    /// Print the time of each phase, and the size of the result
    #[arg(long)]
    pub stats: bool,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq, Debug)]
pub enum Form {
    #[value(alias = "human")]
    Text,
    Json,
}

#[derive(Args, Debug)]
pub struct BatchArguments {
    /// Ground each of these instances with the FILEs: a file, a folder, or `-` for a list on standard input
    #[arg(long = "batch", value_name = "PATH", num_args = 1.., requires = "out_dir")]
    #[arg(conflicts_with_all = ["check", "explain", "profile", "stats"])]
    pub paths: Vec<PathBuf>,
    /// Where the outputs go
    #[arg(long, value_name = "DIR", requires = "paths", value_hint = clap::ValueHint::DirPath)]
    pub out_dir: Option<PathBuf>,
    /// How many instances to ground at once [default: one for each core]
    #[arg(short, long, value_name = "N", requires = "paths")]
    pub jobs: Option<NonZeroUsize>,
    /// Skip the instances that are already done from the same inputs and options
    #[arg(long, requires = "paths")]
    pub resume: bool,
    /// Take share I of N, counted from 1
    #[arg(long, value_name = "I/N", requires = "paths")]
    pub shard: Option<Shard>,
}

#[derive(Args, Debug)]
pub struct AboutArguments {
    /// Print the completions for a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long)]
    pub man: bool,
    /// Print this help
    #[arg(short, long, action = ArgAction::Help)]
    help: (),
    /// Print the version
    #[arg(short, long, action = ArgAction::Version)]
    version: (),
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_definition_is_consistent() {
        super::Arguments::command().debug_assert();
    }
}
