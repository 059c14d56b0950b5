//! The messages for the usual slips, and what is read after them.

use super::{messages, read, render};
use crate::syntax::limits::MAX_ERRORS;

/// Each source gets exactly one message, with this first line and these words in its help.
#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for (source, line, help) in cases {
        let (_, diagnostics) = read(source);
        assert_eq!(messages(source), [format!("t:{line}")], "for {source}");
        let given = diagnostics[0].help.as_deref().unwrap_or_default();
        assert!(given.contains(help) && given.is_empty() == help.is_empty(), "for {source}: {given}");
    }
}

#[test]
fn a_missing_dot_is_reported_where_it_belongs() {
    check(&[
        ("a :- b % c\n\nd :- e.", "1:7: error: missing `.` at the end of the statement", "or a `,`"),
        ("p(1)\np(2).", "1:5: error: missing `.` at the end of the statement", "end each"),
        ("a :- b\n", "1:7: error: missing `.` at the end of the statement", "end each"),
        ("#show p/1\n#show q/1.", "1:10: error: missing `.` at the end of the statement", "end each"),
        ("a :- b c.", "1:8: error: unexpected `c`, expected `,` or `.`", ""),
    ]);
}

#[test]
fn numbers() {
    check(&[
        ("p(12.50).", "1:3: error: `12.50` is not an integer", "scale"),
        (":- X < 0.5, p(X).", "1:8: error: `0.5` is not an integer", "scale"),
        ("#const e = 2.7.", "1:12: error: `2.7` is not an integer", "scale"),
        ("p(007).", "1:3: error: `007` is not a number", "leading zeros"),
        ("p(2X).", "1:3: error: `2X` is not a number", "`*`"),
        ("p(9223372036854775808).", "1:3: error: integer does not fit 64 bits", "string"),
        ("p(-9223372036854775809).", "1:3: error: integer does not fit 64 bits", "string"),
        ("p(0x10000000000000000).", "1:3: error: integer does not fit 64 bits", "string"),
        ("#show p/4294967296.", "1:9: error: arity does not fit 32 bits", ""),
    ]);
}

#[test]
fn stray_characters_are_named() {
    check(&[
        ("p(“a”).", "1:3: error: unexpected typographic quote `“`", "straight"),
        ("p('a b').", "1:6: error: unexpected `b'`, expected `,` or `)`", "double quotes"),
        ("p('a').\u{A0}q.", "1:8: error: unexpected non-breaking space (U+00A0)", "plain space"),
        ("p\u{200B}(1).", "1:2: error: unexpected zero-width space (U+200B)", "delete"),
        ("a :– b.", "1:4: error: unexpected typographic dash `–`", "`-`"),
        ("café.", "1:4: error: unexpected letter `é`", "ASCII"),
    ]);
}

#[test]
fn capitals() {
    check(&[
        ("Edge(1,2).", "1:1: error: `Edge` cannot be the name of a predicate or function", "`edge`"),
        ("a :- not IsOn.", "1:10: error: `IsOn` cannot be the name of a predicate", "`isOn`"),
        ("#const MAX = 3.", "1:8: error: `MAX` cannot be the name of a constant", "`max`"),
    ]);
}

#[test]
fn things_left_open() {
    check(&[
        ("p(\"a).\nq.", "1:3: error: unterminated string", "close it"),
        ("a. %* b", "1:4: error: unterminated block comment", "nest"),
        ("a :- p(f(X), q.", "1:7: error: unclosed `(`", "`)`"),
        ("{ p(X } :- q.", "1:4: error: unclosed `(`", "`)`"),
        ("a :- p(X)).", "1:10: error: unmatched `)`", ""),
        (r#"p("a\tb")."#, r"1:5: error: unknown escape `\t` in a string", r"`\\`"),
        (":~ a.", "1:6: error: unexpected end of input, expected `[`", "cost"),
    ]);
}

#[test]
fn directives() {
    check(&[
        ("#shwo p/1.", "1:1: error: unknown directive `#shwo`", "`#show`"),
        ("#minimze{1}.", "1:1: error: unknown directive `#minimze`", "`#minimize`"),
        ("#frobnicate.", "1:1: error: unknown directive `#frobnicate`", ""),
        ("#hide.", "1:1: error: unknown directive `#hide`", "`#show.`"),
        ("#show p/1, q/2.", "1:10: error: unexpected `,`, expected `:` or `.`", "one `#show`"),
        ("#const n = 1..3.", "1:12: error: the value of a constant cannot contain an interval", "bounds"),
        (
            "#script (python)\nx = a.b # c\n#end.",
            "1:1: error: `#script` is not supported",
            "register_function",
        ),
        ("#script (lua) a.b.c(", "1:1: error: this `#script` has no `#end.`", ""),
    ]);
}

#[test]
fn the_syntax_of_other_languages() {
    check(&[
        (r"a :- \+ b.", r"1:6: error: `\+` is not part of this language", "`not`"),
        (r":- X \= Y.", r"1:6: error: `\=` is not part of this language", "`!=`"),
        (":- X =< Y.", "1:6: error: `=<` is not part of this language", "`<=`"),
        ("a <- not b.", "1:3: error: `<-` is not part of this language", "`:-`"),
        ("<- b.", "1:1: error: `<-` is not part of this language", "`:-`"),
        ("a <- b.", "1:3: warning: `<-` is read as `<` and a minus", "`:-`"),
        ("// note\na.", "1:1: error: `//` is not part of this language", "`% ...`"),
        (":- X is 1.", "1:6: error: unexpected `is`, expected a comparison", "`=`"),
        ("a v b.", "1:3: error: unexpected `v`, expected `:-` or `.`", "`|`"),
        ("p([1]).", "1:3: error: unexpected `[`, expected a term", "tuple"),
    ]);
}

#[test]
fn misplaced_constructs() {
    check(&[
        (":- a : b, 2 {c}.", "1:13: error: an aggregate cannot stand here", "`;`"),
        ("{a, b}.", "1:3: error: unexpected `,`, expected `;` or `}`", "`;`"),
        ("a :- b,.", "1:8: error: unexpected `.`, expected a literal", "separator"),
        (":- (a).", "1:4: error: expected a literal, found the term `(a)`", "parentheses"),
        (":- is-on(X).", "1:4: error: expected a literal, found the term `is-on(X)`", "operators"),
    ]);
}

#[test]
fn reading_resumes_after_the_next_dot() {
    let (input, diagnostics) = read("a :- ). b :- c. :~ $. [1] d. &e{ ] }. f :- g.");
    assert_eq!(diagnostics.len(), 3);
    assert_eq!(render::blocks(&input), "b :- c. f :- g.");
    assert_eq!(render::facts(&input), ["d"]);
}

#[test]
fn errors_are_limited() {
    assert_eq!(messages("$. ".repeat(100)).len(), MAX_ERRORS);
}

#[test]
fn a_mistyped_pragma_gets_a_suggestion() {
    check(&[
        ("%@ decuple\n:- a.", "1:1: warning: unknown pragma `%@ decuple`", "`%@ decouple`?"),
        ("a. %@decompse as it is long\nb.", "1:4: warning: unknown pragma `%@decompse`", "`%@ decompose`?"),
        ("%@ Chain.\r\n:- a.", "1:1: warning: unknown pragma `%@ Chain.`", "`%@ chain`?"),
        ("% @lazy\n:- a.", "1:1: warning: unknown pragma `% @lazy`", "`%@ lazy`?"),
        ("a.\n%@ cuont", "2:1: warning: unknown pragma `%@ cuont`", "`%@ count`?"),
        ("%@ counting\n:- a.", "1:1: warning: unknown pragma `%@ counting`", "`standard`, `decompose`"),
    ]);
}

#[test]
fn a_pragma_without_a_rule_of_its_own_gets_a_warning() {
    for (source, place, tree) in [
        ("a :- b. %@ count", "1:9", "a :- b."),
        ("a :- %@ count\n b. c :- d.", "1:6", "a :- b. c :- d."),
        ("%@ count\n%@ chain\na :- b.", "1:1", "Chain! a :- b."),
        ("%@ count\n#program base. a :- b.", "1:1", "a :- b."),
    ] {
        check(&[(source, &format!("{place}: warning: pragma `%@ count` has no effect"), "just before")]);
        assert_eq!(render::blocks(&read(source).0), tree);
    }
    check(&[("#show p %@ count\n/1.", "1:9: warning: pragma `%@ count` has no effect", "just before")]);
}

#[test]
fn other_comments_with_an_at_sign_are_no_pragmas() {
    let comments = [
        "%@param n",
        "%@test",
        "%@@@@",
        "%@",
        "%@ ---",
        "%@ see below",
        "%@ X = 1.",
        "% @count of nodes",
        "%%@ count",
        "%@ é",
    ];
    for comment in comments {
        assert_eq!(messages(format!("{comment}\na :- b. {comment}")), [""; 0], "for {comment}");
    }
    assert_eq!(messages("a(\"%@ decuple\") :- b. %* %@ decuple\n*%"), [""; 0]);
}
