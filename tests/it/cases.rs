//! Programs that state their expected result in `%%` comments. `asp-core-2-suite/README.md` has the format.

use std::fs;

use walkdir::WalkDir;

use crate::support::{Answer, Answers, in_repository};

/// One `.lp` file.
pub struct Case {
    /// From the repository's root.
    pub path: String,
    pub expected: Expected,
    /// The terms that clasp's cautious mode must end with.
    pub cautious: Option<Answer>,
    /// Whether the case says that clingo gets another result.
    pub clingo_differs: bool,
    options: Vec<String>,
}

pub enum Expected {
    Answers(Answers),
    /// The place of the first error, as `line` or `line:column`.
    Error(String),
}

impl Case {
    /// All cases below a folder of the repository.
    pub fn find(folder: &str) -> Vec<Case> {
        let root = in_repository("");
        let entries = WalkDir::new(root.join(folder)).sort_by_file_name().into_iter();
        let files = entries.map(|entry| entry.expect("the folder is readable").into_path());
        let cases: Vec<Case> = files
            .filter(|file| file.extension().is_some_and(|extension| extension == "lp"))
            .map(|file| {
                let text = fs::read_to_string(&file).expect("the case is readable");
                let path = file.strip_prefix(&root).expect("the walk starts below the root").display();
                Case::parse(path.to_string(), &text).unwrap_or_else(|problem| panic!("{path}: {problem}"))
            })
            .collect();
        assert!(!cases.is_empty(), "no cases in {folder}");
        cases
    }

    /// The command line that grounds the case.
    pub fn args(&self) -> Vec<&str> {
        self.options.iter().chain([&self.path]).map(String::as_str).collect()
    }

    fn parse(path: String, text: &str) -> Result<Case, String> {
        let (mut answers, mut options) = (Vec::new(), Vec::new());
        let (mut error, mut cautious) = (None, None);
        let (mut unsatisfiable, mut clingo_differs) = (false, false);
        for line in text.lines().filter_map(|line| line.strip_prefix("%%")) {
            let (key, value) = line.split_once(':').unwrap_or((line, ""));
            match key.trim() {
                "answer" => answers.push(value),
                "unsatisfiable" => unsatisfiable = true,
                "error" => error = Some(value.trim().to_owned()),
                "cautious" => cautious = Some(Answer::parse(value)),
                "options" => options.extend(value.split_whitespace().map(String::from)),
                "clingo differs" => clingo_differs = true,
                unknown => return Err(format!("unknown expectation `{unknown}`")),
            }
        }
        let expected = match (error, answers.is_empty(), unsatisfiable) {
            (Some(place), true, false) => Expected::Error(place),
            (None, false, false) | (None, true, true) => Expected::Answers(Answers::parse(answers)),
            _ => return Err("expected exactly one of `answer`, `unsatisfiable` and `error`".into()),
        };
        Ok(Case { path, expected, cautious, clingo_differs, options })
    }
}
