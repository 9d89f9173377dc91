//! Bass lines and comping as text.

use parlour_dsp::style::{Accent, BassNote, Degree, Grip, Line, MOST_STEPS, Stroke};

use super::grid::Grid;
use crate::document::Result;

/// What a line's strokes play.
pub trait Symbol: Copy + PartialEq {
    /// For error messages.
    const EXPECTED: &str;

    fn all() -> impl Iterator<Item = (String, Self)>;
}

impl Symbol for BassNote {
    const EXPECTED: &str = "1, 2, 3, 5, 6, 7 or 8, with `,` for an octave lower";

    fn all() -> impl Iterator<Item = (String, Self)> {
        use Degree::*;
        let degrees =
            [(1, Root), (2, Second), (3, Third), (5, Fifth), (6, Sixth), (7, Seventh), (8, Octave)];
        degrees.into_iter().flat_map(|(number, degree)| {
            [("", false), (",", true)]
                .map(|(mark, low)| (format!("{number}{mark}"), Self { degree, low }))
        })
    }
}

impl Symbol for Grip {
    const EXPECTED: &str = "x, p, or a voice from 1 to 6";

    fn all() -> impl Iterator<Item = (String, Self)> {
        let voices = (0..6).map(|index| ((index + 1).to_string(), Self::Voice(index)));
        voices.chain([("x".to_owned(), Self::Whole), ("p".to_owned(), Self::Power)])
    }
}

pub fn read<P: Symbol>(text: &str, grid: Grid) -> Result<Line<P>> {
    let mut line: Line<P> = [None; MOST_STEPS];
    // The step of the stroke that a `-` would lengthen.
    let mut open: Option<usize> = None;
    grid.read(
        text,
        |bar| bar.split_whitespace().collect(),
        |cell: &str, steps| {
            let size = steps.len() as u8;
            match cell {
                "." => open = None,
                "-" => {
                    open.and_then(|step| line[step].as_mut())
                        .ok_or("`-` has no note to lengthen")?
                        .steps += size
                }
                _ => {
                    let symbol = cell.replace(['!', '?', '\''], "").to_lowercase();
                    let pitch = P::all().find(|(text, _)| *text == symbol);
                    let (_, pitch) = pitch
                        .ok_or_else(|| format!("`{cell}` is not `.`, `-`, {}", P::EXPECTED))?;
                    let marked = [('!', Accent::Strong), ('?', Accent::Ghost)]
                        .into_iter()
                        .find(|(mark, _)| cell.contains(*mark));
                    let accent = marked.map_or(Accent::Normal, |(_, accent)| accent);
                    let short = cell.contains('\'');
                    line[steps.start] = Some(Stroke {
                        pitch,
                        accent,
                        steps: if short { size.div_ceil(2) } else { size },
                    });
                    open = (!short).then_some(steps.start);
                }
            }
            Ok(())
        },
    )?;
    Ok(line)
}

pub fn write<P: Symbol>(line: &Line<P>, grid: Grid) -> String {
    grid.write(" ", |step| {
        let latest = (0..=step).rev().find_map(|start| Some((step - start, line[start]?)));
        match latest {
            Some((0, stroke)) => {
                let symbol = P::all()
                    .find(|(_, pitch)| *pitch == stroke.pitch)
                    .map_or(".".into(), |(text, _)| text);
                symbol + ["?", "", "!"][stroke.accent as usize]
            }
            Some((age, stroke)) if age < stroke.steps.into() => "-".into(),
            _ => ".".into(),
        }
    })
}
