//! Headers and opcodes. A value may hold spaces, so it runs until the next of either.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Header(&'a str),
    Opcode(&'a str, &'a str),
}

fn is_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_' || letter == '$'
}

/// Where the name before an equals sign starts, if `text` leads up to one.
fn name_start(text: &str) -> usize {
    text.trim_end().trim_end_matches(is_name).len()
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    text.lines().flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let (before, after) = rest.split_at(rest.find(['<', '='])?);
            if let Some(after) = after.strip_prefix('<') {
                let name;
                (name, rest) = after.split_once('>')?;
                return Some(Token::Header(name.trim()));
            }
            let after = &after[1..];
            // An equals sign inside a file's name has no space before its word.
            let end = after.match_indices(['<', '=']).find_map(|(at, sign)| {
                match name_start(&after[..at]) {
                    _ if sign == "<" => Some(at),
                    start => after[..start].ends_with(char::is_whitespace).then_some(start),
                }
            });
            let value;
            (value, rest) = after.split_at(end.unwrap_or(after.len()));
            Some(Token::Opcode(before[name_start(before)..].trim_end(), value.trim()))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_keep_their_spaces_and_end_at_the_next_opcode_or_header() {
        let found: Vec<_> =
            tokens("<region>sample=My Piano\\a=1 c#4.wav key = 60<group>\n  tune=-3").collect();
        let expected = [
            Token::Header("region"),
            Token::Opcode("sample", "My Piano\\a=1 c#4.wav"),
            Token::Opcode("key", "60"),
            Token::Header("group"),
            Token::Opcode("tune", "-3"),
        ];
        assert_eq!(found, expected);
    }
}
