//! An SFZ file's text without comments, and with `#include` and `#define` carried out.

use std::collections::HashMap;

use crate::sounds::files::{Files, Limit};
use crate::sounds::{SoundError, Warnings};
use crate::text::decode;

/// For each file, and for all the text that is read or comes out.
const LARGEST_MEGABYTES: u64 = 32;
const DEEPEST_INCLUDE: usize = 32;
const MOST_INCLUDES: usize = 50_000;
const LONGEST_VARIABLE: usize = 64;

struct Expander<'a, 'b> {
    files: &'a mut Files<'b>,
    warnings: &'a mut Warnings,
    variables: HashMap<String, String>,
    /// Included files without their comments, since many are included again and again.
    texts: HashMap<String, Option<std::rc::Rc<str>>>,
    includes: usize,
    bytes_left: usize,
    output: String,
}

pub fn expand(files: &mut Files, warnings: &mut Warnings) -> Result<String, SoundError> {
    let text =
        without_comments(&decode(files.main(Limit::megabytes(LARGEST_MEGABYTES))?.bytes()).text);
    let (variables, texts, output) = Default::default();
    let bytes_left = (LARGEST_MEGABYTES as usize) << 20;
    let mut expander =
        Expander { files, warnings, variables, texts, includes: 0, bytes_left, output };
    expander.add(&text, 0)?;
    Ok(expander.output)
}

fn without_comments(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(slash) = text.find('/') {
        let (before, rest) = text.split_at(slash);
        plain.push_str(before);
        text = if rest.starts_with("//") {
            rest.find('\n').map_or("", |end| &rest[end..])
        } else if let Some(comment) = rest.strip_prefix("/*") {
            plain.push(' ');
            comment.split_once("*/").map_or("", |(_, after)| after)
        } else {
            plain.push('/');
            &rest[1..]
        };
    }
    plain + text
}

/// The first word, and what follows it.
fn word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()))
}

impl Expander<'_, '_> {
    fn add(&mut self, text: &str, depth: usize) -> Result<(), SoundError> {
        for mut line in text.lines() {
            self.spend(1)?;
            // A directive may stand anywhere in a line; other # signs are sharps.
            while let Some((at, directive)) = line.match_indices('#').find_map(|(at, _)| {
                let starts = |name: &&str| {
                    line.get(at..at + name.len())
                        .is_some_and(|text| text.eq_ignore_ascii_case(name))
                };
                ["#define", "#include"].into_iter().find(starts).map(|directive| (at, directive))
            }) {
                self.write(&line[..at])?;
                let rest = &line[at + directive.len()..];
                line = if directive == "#define" {
                    self.define(rest)?
                } else {
                    self.include(rest, depth)?
                };
            }
            self.write(line)?;
        }
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), SoundError> {
        let text = self.substitute(text)?;
        self.output.extend([text.as_str(), "\n"]);
        Ok(())
    }

    /// The value runs to the end of the line, or to a header, an opcode or a directive on it.
    fn define<'t>(&mut self, text: &'t str) -> Result<&'t str, SoundError> {
        let (name, value) = word(text);
        let mut rest = word(value).1;
        while !(word(rest).0.is_empty()
            || word(rest).0.starts_with(['#', '<'])
            || word(rest).0.contains('='))
        {
            rest = word(rest).1;
        }
        let value = self.substitute(value[..value.len() - rest.len()].trim())?;
        self.variables.insert(name.trim_start_matches('$').to_owned(), value);
        Ok(rest)
    }

    fn include<'t>(&mut self, text: &'t str, depth: usize) -> Result<&'t str, SoundError> {
        let quoted = text.trim_start().strip_prefix(['"', '\u{201C}']);
        let (name, rest) =
            quoted.and_then(|text| text.split_once(['"', '\u{201D}'])).unwrap_or(word(text));
        let name = self.substitute(name)?;
        self.includes += 1;
        if depth == DEEPEST_INCLUDE {
            return Err(SoundError::invalid(format!(
                "its includes go more than {DEEPEST_INCLUDE} deep, at {name}; does a file include itself?"
            )));
        }
        if self.includes > MOST_INCLUDES {
            return Err(SoundError::invalid(format!(
                "it has more than {MOST_INCLUDES} includes, the most that an instrument may have"
            )));
        }
        let included = self.texts.entry(name).or_insert_with_key(|name| {
            let file = self.files.other(name, Limit::megabytes(LARGEST_MEGABYTES));
            let warn = |error: &_| {
                self.warnings.add("these includes are left out", format!("{name} ({error})"))
            };
            file.inspect_err(warn)
                .ok()
                .map(|file| without_comments(&decode(file.bytes()).text).into())
        });
        if let Some(included) = included.clone() {
            self.spend(included.len())?;
            self.add(&included, depth + 1)?;
        }
        Ok(rest)
    }

    /// After a `$`, the longest name that is defined counts.
    fn substitute(&mut self, text: &str) -> Result<String, SoundError> {
        let mut pieces = text.split('$');
        let mut result = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let is_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
            let longest = piece.bytes().take(LONGEST_VARIABLE).take_while(is_name).count();
            let found = (1..=longest)
                .rev()
                .find_map(|length| Some((length, self.variables.get(&piece[..length])?)));
            let (length, value) =
                found.map_or((0, "$"), |(length, value)| (length, value.as_str()));
            result.extend([value, &piece[length..]]);
            let added = value.len();
            self.spend(added)?;
        }
        Ok(result)
    }

    fn spend(&mut self, bytes: usize) -> Result<(), SoundError> {
        let too_much = || {
            format!(
                "its text comes to more than {LARGEST_MEGABYTES} MB, the most that an instrument may have"
            )
        };
        self.bytes_left =
            self.bytes_left.checked_sub(bytes).ok_or_else(|| SoundError::invalid(too_much()))?;
        Ok(())
    }
}
