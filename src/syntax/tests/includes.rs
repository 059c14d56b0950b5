//! Files and `#include`.

use std::fs;

use tempfile::TempDir;

use super::{render, resolve};
use crate::diagnostic::{Category, Diagnostic, Severity};
use crate::syntax::Input;
use crate::syntax::limits::{MAX_INCLUDE_DEPTH, MAX_SOURCE_BYTES};

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, names: &[&str]) -> (Input, Vec<Diagnostic>) {
        let mut input = Input::new();
        let reports = names.iter().flat_map(|name| input.read_file(&self.0.path().join(name))).collect();
        let diagnostics = resolve(&input, reports);
        (input, diagnostics)
    }

    /// The first line of each message, without the folder's own path.
    fn messages(&self, names: &[&str]) -> Vec<String> {
        let prefix = self.0.path().join("").display().to_string();
        self.read(names).1.iter().map(|diagnostic| diagnostic.to_string().replace(&prefix, "")).collect()
    }
}

#[test]
fn an_included_file_starts_in_the_includers_part_and_base_follows_it() {
    let folder = Folder::with(&[
        ("main.lp", r#"#program p(t). a. #include "sub dir/é.lp". b."#),
        ("sub dir/é.lp", r#"c. #program q(u). #include "next.lp"."#),
        ("sub dir/next.lp", "d."),
    ]);
    let (input, diagnostics) = folder.read(&["main.lp"]);
    assert_eq!(diagnostics, []);
    assert_eq!(render::blocks(&input), "p t[a.] p t[c.] q u[] q u[d.]");
    assert_eq!(render::facts(&input), ["b"]);
}

#[test]
fn a_file_is_read_once_and_skipping_it_leaves_the_part() {
    let folder =
        Folder::with(&[("sub/a.lp", "a."), ("b.lp", r#"#program p(t). #include "sub/../sub/a.lp". b."#)]);
    let (input, diagnostics) = folder.read(&["sub/a.lp", "b.lp", "b.lp"]);
    let kinds: Vec<_> =
        diagnostics.iter().map(|it| (it.severity, it.category, it.location.is_some())).collect();
    assert_eq!(kinds, [true, false].map(|located| (Severity::Warning, Category::FileIncluded, located)));
    assert_eq!((render::facts(&input), render::blocks(&input)), (vec!["a".into()], "p t[b.]".into()));
}

#[test]
fn a_cycle_is_a_warning() {
    let folder = Folder::with(&[("a.lp", r#"#include "b.lp"."#), ("b.lp", r#"b. #include "a.lp"."#)]);
    let expected = "b.lp:1:4: warning: `a.lp` is part of an include cycle and is read only once";
    assert_eq!(folder.messages(&["a.lp"]), [expected]);
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = Folder::with(&[("a.lp", "#include \"none.lp\".\n#include \"sub\"."), ("sub/b.lp", "")]);
    let expected = [
        "a.lp:1:1: error: cannot include `none.lp`: there is no such file",
        "a.lp:2:1: error: cannot read `sub`: it is a folder, not a file",
        "error: cannot read `none.lp`: there is no such file",
        "error: cannot read `sub`: it is a folder, not a file",
    ];
    assert_eq!(folder.messages(&["a.lp", "none.lp", "sub"]), expected);
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::with(&[]);
    let sparse = fs::File::create(folder.0.path().join("huge.lp")).unwrap();
    sparse.set_len(MAX_SOURCE_BYTES as u64 + 1).unwrap();
    assert_eq!(folder.messages(&["huge.lp"]), ["error: cannot read `huge.lp`: it is 4 GiB or larger"]);
}

#[test]
fn include_depth_is_limited() {
    let folder = Folder::with(&[(&format!("{MAX_INCLUDE_DEPTH}.lp"), "")]);
    for level in 0..MAX_INCLUDE_DEPTH {
        folder.write(&format!("{level}.lp"), &format!("#include \"{}.lp\".", level + 1));
    }
    assert_eq!(folder.messages(&["1.lp"]), [""; 0]);
    assert_eq!(folder.messages(&["0.lp"]), ["199.lp:1:1: error: includes are nested more than 200 deep"]);
}
