//! Puts the words of a hand-edited file in lower case.
//!
//! This works on the text and not on the parsed tables, because to TOML a `[layer.carrier]` would
//! not belong to the `[[Layer]]` above it. Only ASCII letters change, so every place stays put.

use toml_parser::Source;
use toml_parser::parser::{Event, EventKind, RecursionGuard, parse_document};

/// The top-level table whose contents are the user's own names and data.
const VERBATIM_TABLE: &str = "sounds";
/// The keys whose values are variants of an enum.
const CHOICE_KEYS: [&str; 2] = ["connection", "wave"];
/// As in the `toml` crate. Without a limit, nested brackets would overflow the stack.
const DEEPEST_NESTING: u32 = 80;

/// Lowers table names, keys, choices, `true` and `false`. `None` if that changes nothing.
pub fn lowered(text: &str) -> Option<String> {
    let mut lowered: Option<String> = None;
    let (mut key, mut depth) = ("", 0u32);
    let (mut has_header, mut at_top_level, mut verbatim) = (false, true, false);
    let mut visit = |event: Event| {
        let span = event.span().start()..event.span().end();
        let word = text.get(span.clone()).unwrap_or_default();
        let mut lower = false;
        match event.kind() {
            EventKind::StdTableOpen | EventKind::ArrayTableOpen => {
                (has_header, at_top_level) = (true, true);
            }
            EventKind::InlineTableOpen | EventKind::ArrayOpen => depth += 1,
            EventKind::InlineTableClose | EventKind::ArrayClose => depth = depth.saturating_sub(1),
            EventKind::Newline => at_top_level = !has_header && depth == 0,
            EventKind::SimpleKey => {
                key = word.trim_matches(['"', '\'']);
                lower = at_top_level || !verbatim;
                if std::mem::take(&mut at_top_level) {
                    verbatim = key.eq_ignore_ascii_case(VERBATIM_TABLE);
                }
            }
            EventKind::Scalar => {
                lower = is_among(word, ["true", "false"]) || !verbatim && is_among(key, CHOICE_KEYS)
            }
            _ => {}
        }
        // The case of an escape matters: `\U` is not `\u`.
        if lower
            && word.contains(|letter: char| letter.is_ascii_uppercase())
            && !word.contains('\\')
        {
            lowered.get_or_insert_with(|| text.to_owned())[span].make_ascii_lowercase();
        }
    };
    let tokens = Source::new(text).lex().into_vec();
    parse_document(&tokens, &mut RecursionGuard::new(&mut visit, DEEPEST_NESTING), &mut ());
    lowered
}

fn is_among(word: &str, known: [&str; 2]) -> bool {
    known.iter().any(|known| known.eq_ignore_ascii_case(word))
}

#[cfg(test)]
mod tests {
    use super::lowered;

    #[test]
    fn names_comments_and_embedded_sounds_keep_their_case() {
        for (written, expected) in [
            ("Name = 'Big' # Note\n'WAVE' = 'Sine'", "name = 'Big' # Note\n'wave' = 'sine'"),
            (
                "[Sounds]\nWave = 'QUJD'\n[Tone.1]\nA = 1",
                "[sounds]\nWave = 'QUJD'\n[tone.1]\na = 1",
            ),
            ("[[SOUNDS.Own]]\nData = { B = 'Q' }", "[[sounds.Own]]\nData = { B = 'Q' }"),
            ("Sounds = {\nA = 'Q' }\nB = True", "sounds = {\nA = 'Q' }\nb = true"),
            ("[A.Sounds]\nB = 'True'", "[a.sounds]\nb = 'True'"),
        ] {
            assert_eq!(lowered(written).unwrap(), expected);
            assert_eq!(lowered(expected), None);
        }
    }
}
