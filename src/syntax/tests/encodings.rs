//! Files as people save them.

use super::{messages, read_valid, render};
use crate::syntax::decode::Text;

const PROGRAM: &str = "% é\np(\"ü𝄞\").\n\nq :- r.\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_clean_text() {
    for mark in ["", "\u{FEFF}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            for tail in ["", "\u{1A}", "\u{1A}\u{1A}\r\n"] {
                let text = format!("{mark}{}{tail}", PROGRAM.replace('\n', line_end));
                let saved = [
                    text.clone().into_bytes(),
                    utf16(&text, u16::to_le_bytes),
                    utf16(&text, u16::to_be_bytes),
                    utf32(&text, u32::to_le_bytes),
                    utf32(&text, u32::to_be_bytes),
                ];
                for bytes in saved {
                    assert_eq!(*Text::decode(bytes.clone()).content, PROGRAM, "for {bytes:?}");
                }
            }
        }
    }
}

#[test]
fn clean_text_is_not_copied() {
    let bytes = PROGRAM.as_bytes().to_vec();
    let address = bytes.as_ptr();
    assert_eq!(Text::decode(bytes).content.as_ptr(), address);
}

#[test]
fn latin_1_is_harmless_in_comments() {
    let input = read_valid(b"% caf\xE9\np(\"\xEF\xBF\xBD\"). %* \xFC *% q :- r.");
    assert_eq!(render::facts(&input), ["p(\"\u{FFFD}\")"]);
    assert_eq!(render::blocks(&input), "q :- r.");
}

#[test]
fn undecodable_bytes_elsewhere_are_located() {
    assert_eq!(messages(b"a.\r\np(\"caf\xE9\")."), ["t:2:7: error: these bytes are not valid UTF-8"]);
    assert_eq!(messages(b"caf\xE9."), ["t:1:4: error: these bytes are not valid UTF-8"]);
    assert_eq!(messages(b"a\0.\0\x00\xD8.\0"), ["t:1:3: error: these bytes are not valid UTF-16"]);
    assert_eq!(messages(b"a\0.\0b"), ["t:1:3: error: these bytes are not valid UTF-16"]);
}
