//! What only gringo's users type: options that change nothing here, and spellings that clap lacks.

use std::ffi::OsString;

use clap::Args;

#[derive(Args, Debug)]
pub struct IgnoredArguments {
    #[arg(long, value_name = "WHAT", value_parser = ["none", "text", "translate", "all"], ignore_case = true)]
    output_debug: Option<String>,
    #[arg(long)]
    single_shot: bool,
    #[arg(long)]
    fast_exit: bool,
    #[arg(short = 'V', long, value_name = "N", num_args = 0..=1, require_equals = true, value_parser = level)]
    verbose: Option<Option<u32>>,
    #[arg(long, value_parser = ["gringo"], ignore_case = true)]
    mode: Option<String>,
    #[command(flatten)]
    _solving: SolvingArguments,
}

/// `clingo --mode=gringo` lists these, though they are about solving.
#[derive(Args, Debug)]
struct SolvingArguments {
    #[arg(hide = true, short, long, num_args = 0..=1, require_equals = true)]
    quiet: Option<Option<String>>,
    #[arg(hide = true, long, num_args = 0..=1, require_equals = true)]
    #[arg(value_parser = ["aspif", "smodels"], ignore_case = true)]
    pre: Option<Option<String>>,
    #[arg(hide = true, long)]
    print_portfolio: bool,
    #[arg(hide = true, long, value_parser = ["0", "1", "2", "3"])]
    outf: Option<String>,
    #[arg(hide = true, long, allow_hyphen_values = true)]
    out_atomf: Option<String>,
    #[arg(hide = true, long, allow_hyphen_values = true)]
    out_ifs: Option<String>,
    #[arg(hide = true, long)]
    out_hide_aux: bool,
    #[arg(hide = true, long)]
    lemma_in: Option<OsString>,
    #[arg(hide = true, long)]
    lemma_out: Option<OsString>,
    #[arg(hide = true, long, value_parser = level)]
    lemma_out_lbd: Option<u32>,
    #[arg(hide = true, long, value_parser = level)]
    lemma_out_max: Option<u32>,
    #[arg(hide = true, long, value_parser = ["input", "output"], ignore_case = true)]
    lemma_out_dom: Option<String>,
    #[arg(hide = true, long)]
    lemma_out_txt: bool,
    #[arg(hide = true, long)]
    hcc_out: Option<OsString>,
    #[arg(hide = true, long, allow_negative_numbers = true)]
    compute: Option<i32>,
    #[arg(hide = true, long, alias = "no-enable-python")]
    enable_python: bool,
}

/// A count, which gringo also lets one give as the largest there is.
fn level(text: &str) -> Result<u32, std::num::ParseIntError> {
    if matches!(text, "umax" | "imax" | "-1") { Ok(u32::MAX) } else { text.parse() }
}

/// Rewrites gringo's optional values, as in `-V10`, which clap would take for more short options.
pub fn respell(words: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let mut are_files = false;
    words.map(move |word| {
        are_files |= word == "--";
        word.to_str().filter(|_| !are_files).and_then(respelt).map_or(word, OsString::from)
    })
}

fn respelt(word: &str) -> Option<String> {
    let (option, value) = word.split_at(word.find(|letter: char| letter.is_ascii_digit())?);
    match option {
        "-V" | "-q" => Some(format!("{option}={value}")),
        "-h" | "--help=" => Some("--help".to_owned()),
        _ => None,
    }
}
