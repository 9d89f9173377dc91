//! A section's drum tracks as text.

use parlour_dsp::midi::Key;
use parlour_dsp::style::{MOST_STEPS, Section, Track};
use parlour_dsp::tone::drums;
use toml::{Table, Value};

use super::grid::Grid;
use crate::document::{Result, mistake, numbered, within};
use crate::text::suggestion;

/// The velocities that the digits 1 to 9 stand for.
const DIGITS: [u8; 10] = [0, 24, 38, 52, 65, 78, 90, 102, 114, 127];

/// A drum by its name, in any letter case, or by its key number.
pub fn find(name: &str) -> std::result::Result<Key, String> {
    let matches = |(key, known): &(Key, &str)| {
        known.eq_ignore_ascii_case(name) || name.parse() == Ok(key.number())
    };
    drums::all().find(matches).map(|(key, _)| key).ok_or_else(|| {
        format!(
            "there is no drum `{name}`{}",
            suggestion(name, drums::all().map(|(_, name)| name.to_owned()))
        )
    })
}

pub fn name(drum: Key) -> String {
    drums::name(drum).map_or_else(|| drum.number().to_string(), str::to_owned)
}

pub fn read(table: &Table, grid: Grid, section: &mut Section) -> Result<()> {
    for (title, line) in table {
        let place = format!("\"{title}\"");
        let (name, roll) = match title.trim().rsplit_once(' ') {
            Some((name, last)) if last.eq_ignore_ascii_case("roll") => (name.trim(), true),
            _ => (title.trim(), false),
        };
        let drum = find(name).map_err(|problem| mistake(&place, problem))?;
        let tracks_before = section.tracks.len();
        let track = section.track(drum, roll).map_err(|full| mistake(&place, full))?;
        match line {
            Value::String(line) => read_digits(line, grid, track).map_err(within(&place))?,
            Value::Table(steps) => read_steps(steps, grid, track).map_err(within(&place))?,
            _ => return Err(mistake(place, "expected cells in quotes, such as \"9... 7...\"")),
        }
        if section.tracks.len() == tracks_before {
            return Err(mistake(place, "this sound type already has a track"));
        }
    }
    Ok(())
}

fn read_digits(line: &str, grid: Grid, track: &mut Track) -> Result<()> {
    let cells = |bar: &str| bar.chars().filter(|cell| !cell.is_whitespace()).collect();
    grid.read(line, cells, |cell: char, steps| {
        let digit = if cell == '.' { Some(0) } else { cell.to_digit(10) };
        let digit = digit.ok_or_else(|| format!("`{cell}` is neither `.` nor a digit"))?;
        let covered = if track.roll { steps.len() } else { 1 };
        track.steps[steps.start..][..covered].fill(DIGITS[digit as usize]);
        Ok(())
    })
}

fn read_steps(steps: &Table, grid: Grid, track: &mut Track) -> Result<()> {
    for (number, velocity) in steps {
        let velocity = velocity.as_integer().filter(|velocity| (0..=127).contains(velocity));
        track.steps[numbered("step", number, grid.steps())?] = velocity
            .ok_or_else(|| mistake(format!("step {number}"), "expected a velocity from 0 to 127"))?
            as u8;
    }
    Ok(())
}

/// Digits where they are exact, else a table of steps and velocities.
pub fn write(section: &Section, grid: Grid) -> Table {
    // TOML puts tables after plain values, so tracks keep their order only if all that follow a
    // table are tables too.
    let mut in_digits = true;
    let entry = |track: &Track| {
        let digit = |step: usize| DIGITS.iter().position(|&velocity| velocity == track.steps[step]);
        in_digits &= (0..MOST_STEPS).all(|step| digit(step).is_some());
        let line = if in_digits {
            let cell = |step| {
                digit(step).filter(|&digit| digit > 0).map_or(".".into(), |digit| digit.to_string())
            };
            Value::String(grid.write("", cell))
        } else {
            let hits =
                (1..).zip(track.steps).take(grid.steps()).filter(|(_, velocity)| *velocity > 0);
            Value::Table(
                hits.map(|(step, velocity): (u8, u8)| (step.to_string(), velocity.into()))
                    .collect(),
            )
        };
        (name(track.drum) + if track.roll { " roll" } else { "" }, line)
    };
    section.tracks.iter().map(entry).collect()
}
