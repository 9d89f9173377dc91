//! What must be heard in each file of the jazz-soft/test-midi-files collection, measured in the
//! audio. Their notes last half a second each unless said otherwise.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use parlour_tests::Take;
use parlour_tests::measure::{cents, key_hz};

use crate::rendering::Rendering;

const MAJOR: [f64; 8] = [60.0, 62.0, 64.0, 65.0, 67.0, 69.0, 71.0, 72.0];

pub fn check(name: &str, file: &Path) -> Result<String> {
    let rendered = Rendering::new(file, &["--set", "effects=Off"]);
    if matches!(name, "empty-file" | "not-a-midi-file") {
        let Err(error) = rendered else { bail!("it was played") };
        let message = error.to_string();
        ensure!(message.contains(name) && message.contains("not a MIDI file: "), "{message}");
        return Ok("refused with the cause".to_owned());
    }
    Ok(judge(name, &rendered?)?.to_owned())
}

fn judge(name: &str, Rendering { take, notes }: &Rendering) -> Result<&'static str> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    let sharp = MAJOR.map(|key| key + 1.0);
    Ok(match name {
        "2-tracks-type-0" | "2-tracks-type-1" => {
            tune(take, 0.5, MAJOR).and(tune(take, 0.5, sharp))?;
            "two scales at once"
        }
        "2-tracks-type-2" => {
            tune(take, 0.5, MAJOR).and(tune(take, 5.0, sharp))?;
            "two scales in turn"
        }
        "c-major-scale"
        | "non-midi-track"
        | "smpte-offset"
        | "rpn-00-02-coarse-tuning"
        | "sysex-7f-04-04-master-coarse-tuning" => {
            tune(take, 0.0, MAJOR).map(|()| "a C major scale")?
        }
        _ if starts(&["corrupt-", "running-status-", "vlq-"]) => {
            tune(take, 0.0, MAJOR).map(|()| "a C major scale")?
        }
        _ if starts(&["multichannel-chords-"]) => {
            let degree = |step: usize| MAJOR[step % 7] + 12.0 * (step / 7) as f64;
            [0, 2, 4]
                .iter()
                .try_for_each(|third| tune(take, 0.0, (0..8).map(|root| degree(root + third))))?;
            "eight triads"
        }
        "rpn-00-01-fine-tuning" => {
            tune(take, 0.0, (0..25).map(|step| 64.0 + f64::from(step) / 2.0))
                .map(|()| "a quarter-tone scale")?
        }
        "sysex-7f-04-03-master-fine-tuning" => {
            tune(take, 0.0, [59.0, 59.5, 60.0, 60.5, 61.0]).map(|()| "five quarter tones")?
        }
        "rpn-00-00-pitch-bend-range" => {
            for (index, range) in [2.0, 0.64, 12.0, 24.0, 36.0].into_iter().enumerate() {
                let start = 6.0 * index as f64;
                sweeps(take, start + 0.1..start + 5.4, range)?;
            }
            "bends of five ranges"
        }
        "rpn-00-05-modulation-depth-range" => {
            ensure!(notes.len() == 5, "{} notes", notes.len());
            let starts = notes.iter().map(|note| note.seconds);
            for (start, depth) in starts.zip([0.5, 0.25, 2.0, 12.0, 24.0]) {
                sweeps(take, start + 0.1..start + notes[1].seconds - 0.6, depth)?;
            }
            "vibrato of five depths"
        }
        "control-40-damper" => {
            let first_key = |start: f64| take.sine_db(start + 1.6..start + 1.9, key_hz(60.0));
            ensure!(first_key(4.5) > first_key(0.0) + 20.0, "the pedal holds nothing");
            "the pedal holds the notes"
        }
        "control-41-portamento" => {
            let start_of_last = |start: f64| take.sine_db(start + 1.5..start + 1.53, key_hz(72.0));
            let phrase = |start: f64| take.mono(start + 0.5..start + 2.0);
            ensure!(
                phrase(0.0) != phrase(4.5) && start_of_last(0.0) != start_of_last(4.5),
                "no glide"
            );
            heard(take, 6.1..6.45, 72.0).map(|()| "the second phrase glides")?
        }
        "control-54-portamento-control" => {
            let early = take.pitch_hz(0.02..0.08, key_hz(52.0), 600.0);
            ensure!((key_hz(48.0)..key_hz(52.0)).contains(&early), "it starts at {early:.0} Hz");
            heard(take, 0.6..1.2, 60.0).map(|()| "a glide up an octave")?
        }
        "control-00-20-bank-select" | "sysex-gs-40-1x-15-drum-part-change" => {
            let swapped = notes.iter().all(|note| note.drum == (note.part == 1));
            ensure!(swapped && notes.len() == 8, "the parts did not swap");
            every_note_sounds(take, notes).map(|()| "drums on part 1, a melody on part 10")?
        }
        "note-on-velocity" => {
            let levels: Vec<_> =
                notes.iter().map(|note| take.rms_db(note.seconds..note.seconds + 0.4)).collect();
            ensure!(
                levels.len() == 9 && levels.is_sorted_by(|one, next| one < next),
                "{levels:.0?}"
            );
            "nine rising levels"
        }
        "track-length" => {
            ensure!(take.seconds() >= 1.5, "it ends at {} s", take.seconds());
            tune(take, 0.0, [60.0]).map(|()| "a note, then the track's silence")?
        }
        _ if starts(&["silence-"]) => {
            ensure!(
                take.onset().is_none() && take.seconds() == 5.0,
                "{} s, or not silent",
                take.seconds()
            );
            "five seconds of silence"
        }
        "all-gm-percussion" => {
            ensure!(
                notes.len() == 61 * 3 && notes.iter().all(|note| note.drum),
                "{} hits",
                notes.len()
            );
            every_note_sounds(take, notes).map(|()| "61 drums")?
        }
        "all-gm-sounds" => {
            ensure!(notes.len() == 128 * 4, "{} notes", notes.len());
            every_note_sounds(take, notes).map(|()| "128 programs")?
        }
        _ if notes.is_empty() => {
            ensure!(take.onset().is_none(), "there is sound without a note");
            "no notes, and silence"
        }
        // Other makers' sound sets fall back on General MIDI. The suite measures scale tuning.
        _ => every_note_sounds(take, notes).map(|()| "plays, with General MIDI sounds")?,
    })
}

/// A key sounds within 8 cents, and is no mere trace beside the rest.
fn heard(take: &Take, time: Range<f64>, key: f64) -> Result<()> {
    let hz = take.pitch_hz(time.clone(), key_hz(key), 45.0);
    let (level, whole) = (take.sine_db(time.clone(), hz), take.rms_db(time.clone()));
    let right = cents(hz, key_hz(key)).abs() < 8.0 && level > whole - 15.0 && level > -60.0;
    ensure!(right, "key {key} is not heard in {time:?}: {hz:.1} Hz at {level:.0} dB");
    Ok(())
}

fn tune(take: &Take, start: f64, keys: impl IntoIterator<Item = f64>) -> Result<()> {
    keys.into_iter().enumerate().try_for_each(|(index, key)| {
        let at = start + 0.5 * index as f64;
        heard(take, at + 0.05..at + 0.5, key)
    })
}

fn every_note_sounds(take: &Take, notes: &[crate::rendering::Note]) -> Result<()> {
    let silent = notes.iter().find(|note| take.rms_db(note.seconds..note.seconds + 0.5) < -70.0);
    silent.map_or(Ok(()), |note| bail!("the note at {:.1} s is silent", note.seconds))
}

/// Middle C goes this many semitones each way, judged by the length of the waveform's cycles.
fn sweeps(take: &Take, time: Range<f64>, semitones: f64) -> Result<()> {
    // Three poles far below the note leave little but its fundamental, at any of its pitches.
    let mut signal = take.mono(time.clone());
    for _ in 0..3 {
        let mut state = 0.0;
        for sample in &mut signal {
            state += 0.01 * (*sample - state);
            *sample = state;
        }
    }
    // Peaks and not zero crossings, which the filters' own ringing would shift.
    let slopes: Vec<_> = signal.windows(2).map(|pair| pair[1] - pair[0]).skip(2400).collect();
    let peaks: Vec<_> = (slopes.windows(2).enumerate())
        .filter(|(_, pair)| pair[0] > 0.0 && pair[1] <= 0.0)
        .map(|(index, pair)| index as f64 + pair[0] / (pair[0] - pair[1]))
        .collect();
    let offsets = peaks
        .windows(2)
        .map(|pair| cents(take.rate_hz / (pair[1] - pair[0]), key_hz(60.0)) / 100.0);
    let (low, high) =
        offsets.fold((0.0f64, 0.0f64), |(low, high), offset| (low.min(offset), high.max(offset)));
    let near = |found: f64| (found / semitones - 1.0).abs() < 0.1;
    ensure!(
        near(-low) && near(high),
        "in {time:?} it goes from {low:.2} to {high:.2}, not {semitones} each way"
    );
    Ok(())
}
