//! Mends the no-break spaces of text that was copied from a web page.

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

const NO_BREAK: char = '\u{A0}';

/// Makes those outside strings and comments plain. Each byte becomes a space, so every place stays
/// put. `None` if there are none.
pub fn plain(text: &str) -> Option<String> {
    let mut plain: Option<Vec<u8>> = None;
    for token in Source::new(text).lex().filter(|token| token.kind() == TokenKind::Atom) {
        let (start, end) = (token.span().start(), token.span().end());
        let word = &text[start..end];
        let before = start..end - word.trim_start_matches(NO_BREAK).len();
        let after = start + word.trim_end_matches(NO_BREAK).len()..end;
        for gap in [before, after].into_iter().filter(|gap| !gap.is_empty()) {
            plain.get_or_insert_with(|| text.into())[gap].fill(b' ');
        }
    }
    String::from_utf8(plain?).ok()
}
