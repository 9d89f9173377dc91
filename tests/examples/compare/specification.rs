//! S. Christian Collins's SoundFont specification test, part by part.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use parlour_cli::song::Song;
use parlour_dsp::midi::{Action, Message, Part};
use parlour_tests::measure::{cents, percentile};
use parlour_tests::{Take, peers};

const STEP_SECONDS: f64 = 0.1;
const EDGE_DB: f64 = 12.0;
/// Nine tenths of a test's steps must be within these.
const LEVEL_DB: f64 = 1.0;
const CENTRE_CENTS: f64 = 25.0;
/// A voice announces each test with the key of its number plus this, and its letters with these.
const FIRST_ANNOUNCEMENT: u8 = 20;
const ANNOUNCEMENTS: Range<u8> = 21..43;
const LETTERS: Range<u8> = 51..57;

/// Each part's name and its time, without its announcement.
fn parts(song: &Song) -> Vec<(String, Range<f64>)> {
    let (mut parts, mut number) = (Vec::<(String, Range<f64>)>::new(), 0);
    let mut is_announced = false;
    for (seconds, message) in song.messages() {
        let Message::Channel(part, Action::NoteOn { key, .. }) = message else { continue };
        let key = Some(key.number()).filter(|_| part == Part::ORCHESTRA).unwrap_or(0);
        if !ANNOUNCEMENTS.contains(&key) && !LETTERS.contains(&key) {
            if let Some((_, time)) = parts.last_mut().filter(|_| std::mem::take(&mut is_announced))
            {
                time.start = seconds;
            }
            continue;
        }
        parts.pop_if(|_| is_announced);
        parts.last_mut().into_iter().for_each(|(_, time)| time.end = time.end.min(seconds));
        let letter = key.checked_sub(LETTERS.start).map(|place| char::from(b'A' + place));
        number = if letter.is_some() { number } else { key - FIRST_ANNOUNCEMENT };
        parts.push((format!("{number}{}", String::from_iter(letter)), seconds..song.end_seconds));
        is_announced = true;
    }
    parts
}

/// The centre of the spectrum's power, which for a plain tone is its pitch.
fn centre_hz(take: &Take, time: Range<f64>) -> f64 {
    let bins = take
        .spectrum(time)
        .into_iter()
        .filter(|(hz, _)| (30.0..16_000.0).contains(hz))
        .map(|(hz, level)| (hz, level * level));
    let (moment, power) =
        bins.fold((0.0, 0.0), |sums, (hz, power)| (sums.0 + hz * power, sums.1 + power));
    moment / power
}

pub fn compare(folder: &Path) -> Result<bool> {
    let (bank, file) = (folder.join("sf_spec_test.sf2"), folder.join("sf_spec_test.mid"));
    let (dry, wet) = (peers::both(&bank, &file, false)?, peers::both(&bank, &file, true)?);
    let (parts, sides) = (parts(&Song::open(&file)?), dry.each_ref().map(Take::sides));
    // Test 6 is one plain tone.
    let plain =
        parts.iter().find(|(name, _)| name == "6").map_or(0.0..1.0, |(_, time)| time.clone());
    let offset = dry[0].rms_db(plain.clone()) - dry[1].rms_db(plain);

    for (name, time) in parts {
        let starts = (0..((time.end - time.start) / STEP_SECONDS) as usize)
            .map(|step| time.start + step as f64 * STEP_SECONDS);
        // FluidSynth starts and ends notes a few milliseconds late, so steps with an edge are skipped.
        let is_even = |start: &f64| {
            let [early, late] = [0.0, 0.75]
                .map(|share| start + share * STEP_SECONDS)
                .map(|from| dry[1].rms_db(from..from + STEP_SECONDS / 4.0));
            (early - late).abs() < EDGE_DB
        };
        let steps: Vec<_> =
            starts.filter(is_even).map(|start| start..start + STEP_SECONDS).collect();
        let floor = percentile(steps.iter().map(|step| dry[1].rms_db(step.clone())), 1.0) - 40.0;
        let (mut levels, mut centres) = (Vec::new(), Vec::new());
        for step in steps {
            for (ours, theirs) in sides[0].iter().zip(&sides[1]) {
                let [ours, theirs] = [ours, theirs].map(|side| side.rms_db(step.clone()));
                if (ours - offset).max(theirs) > floor {
                    levels.push(((ours - offset).max(floor) - theirs.max(floor)).abs());
                }
            }
            if dry[1].rms_db(step.clone()) > floor {
                centres
                    .push(cents(centre_hz(&dry[0], step.clone()), centre_hz(&dry[1], step)).abs());
            }
        }
        let (level, centre) = (percentile(levels, 0.9), percentile(centres, 0.9));
        let verdict = if level < LEVEL_DB && centre < CENTRE_CENTS { "agrees" } else { "differs" };
        println!("{name:>4}  {verdict:8} level {level:5.2} dB, centre {centre:6.1} cents");
        if name.starts_with("17") || name.starts_with("18") {
            let [ours, theirs] = [0, 1].map(|who| sends(&dry[who], &wet[who], time.start));
            println!("      wet over dry: {ours:.1?} dB; FluidSynth {theirs:.1?}");
        }
    }
    Ok(true)
}

/// What the effects add to each of four notes that are two seconds apart.
fn sends(dry: &Take, wet: &Take, start: f64) -> [f64; 4] {
    [0.0, 2.0, 4.0, 6.0].map(|offset| {
        let time = start + offset..start + offset + 1.9;
        let (dry, wet) = (dry.mono(time.clone()), wet.mono(time));
        let added: f64 = dry.iter().zip(wet).map(|(dry, wet)| (wet - dry).powi(2)).sum();
        (10.0 * (added / dry.iter().map(|sample| sample * sample).sum::<f64>()).log10()).max(-60.0)
    })
}
