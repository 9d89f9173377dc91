//! TOML's own error messages, with a hint at what was meant.

use toml::de::Error;

use crate::text::suggestion;

/// A message quotes the file's line, which may hold megabytes of an embedded sound.
const LONGEST_LINE_CHARACTERS: usize = 400;

pub fn describe(error: &Error) -> String {
    let shortened = |line: &str| match line.char_indices().nth(LONGEST_LINE_CHARACTERS) {
        Some((end, _)) => format!("{}...", line[..end].trim_end()),
        None => line.to_owned(),
    };
    let lines: Vec<_> = error.to_string().trim_end().lines().map(shortened).collect();
    let shown = lines.join("\n");
    let hint = hint(error.message(), &shown).unwrap_or_default();
    shown + &hint
}

/// Serde gives its details only as words, such as "unknown field `a`, expected `b` or `c`".
fn hint(message: &str, shown: &str) -> Option<String> {
    if let Some(names) = message.strip_prefix("unknown ") {
        let mut names = names.split('`').skip(1).step_by(2).map(str::to_owned);
        return Some(suggestion(&names.next()?, names));
    }
    if let Some(rest) = message.strip_prefix("invalid type: string \"") {
        let (value, expected) = rest.split_once("\", expected ")?;
        let fits = match expected {
            "a boolean" => value.parse::<bool>().is_ok(),
            _ => expected.starts_with(['i', 'u', 'f']) && value.parse::<f64>().is_ok(),
        };
        return fits.then(|| format!("; write {value} without quotes"));
    }
    let has_curly_quotes = shown.contains(['“', '”', '„', '‘', '’']);
    has_curly_quotes.then(|| "; the quotes around a value must be straight ones (\")".to_owned())
}
