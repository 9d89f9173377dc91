use super::*;
use crate::style::{BassNote, Degree, Grip};

fn keys(numbers: &[u8]) -> KeySet {
    numbers.iter().copied().map(Key::new).collect()
}

fn name(chord: Option<Chord>) -> String {
    chord.map_or_else(String::new, |chord| chord.to_string())
}

fn all_chords() -> impl Iterator<Item = Chord> {
    QUALITIES.iter().flat_map(|quality| (0..12).map(move |root| Chord { root, quality }))
}

fn classes(notes: impl Iterator<Item = u8>) -> KeySet {
    notes.map(|note| Key::new(note % 12)).collect()
}

#[test]
fn every_kind_is_found_in_twelve_keys_and_all_inversions() {
    for chord in all_chords() {
        for (inversion, bass) in chord.notes().enumerate() {
            let played: KeySet =
                chord.notes().map(|note| Key::new(36 + bass + (note + 24 - bass) % 12)).collect();
            let played =
                if chord.quality.suffix == "8" { keys(&[36 + bass, 48 + bass]) } else { played };
            let found = Chord::fingered(played).unwrap();
            // Where the same notes make two chords, the one on the lowest key is right.
            let same_notes = |other: &Chord| classes(other.notes()) == classes(chord.notes());
            let mut readings = all_chords().filter(same_notes);
            match readings.find(|other| other.root == bass % 12) {
                Some(on_lowest) => {
                    assert_eq!(found, if inversion == 0 { chord } else { on_lowest })
                }
                // The remaining order of the notes of sus2 and sus4 is a 7sus4 without its fifth.
                None if chord.quality.suffix.starts_with("sus") => {
                    assert_eq!(found, Chord { root: bass % 12, quality: &QUALITIES[15] })
                }
                None => assert!(same_notes(&found), "{found} for {chord}"),
            }
        }
    }
}

#[test]
fn the_fifth_is_optional_in_sevenths() {
    for chord in
        all_chords().filter(|chord| matches!(chord.quality.intervals, [_, _, 7, 10 | 11, ..]))
    {
        let played =
            chord.notes().filter(|note| *note != chord.root + 7).map(|note| Key::new(36 + note));
        assert_eq!(Chord::fingered(played.collect()), Some(chord));
    }
}

#[test]
fn the_lowest_key_settles_ambiguity_and_clusters_make_no_chord() {
    let cases: [(&[u8], &str); 8] = [
        (&[48, 52, 55, 57], "C6"),
        (&[45, 48, 52, 55], "Am7"),
        (&[48, 50, 55], "Csus2"),
        (&[43, 48, 50], "Gsus4"),
        (&[36, 41, 46], "C7sus4"),
        (&[43, 48], "C5"),
        (&[48], ""),
        (&[48, 49, 50], ""),
    ];
    assert_eq!(
        cases.map(|(played, _)| name(Chord::fingered(keys(played)))),
        cases.map(|case| case.1)
    );
}

#[test]
fn single_finger_reads_the_colour_of_the_keys_below_the_root() {
    for root in 42..54 {
        let letter = Key::new(root).letter();
        for (below, suffix) in [(&[][..], ""), (&[37], "m"), (&[36], "7"), (&[38, 39], "m7")] {
            assert_eq!(
                name(Chord::single_finger(keys(&[below, &[root]].concat()))),
                format!("{letter}{suffix}")
            );
        }
    }
}

#[test]
fn full_keyboard_looks_past_the_melody() {
    assert_eq!(name(Chord::within_playing(keys(&[41, 57, 60, 78, 80]))), "F");
    assert_eq!(name(Chord::within_playing(keys(&[60, 67, 72]))), "");
}

#[test]
fn comping_stays_in_the_chord_and_moves_smoothly() {
    for chord in all_chords() {
        let whole = chord.comping_keys(Grip::Whole);
        assert_eq!(classes(whole.iter().map(Key::number)), classes(chord.notes()), "{chord}");
        for grip in (0..6).map(Grip::Voice).chain([Grip::Power]) {
            let played = classes(chord.comping_keys(grip).iter().map(Key::number));
            assert!(
                !played.is_empty() && played.without(classes(chord.notes())).is_empty(),
                "{chord} {grip:?}"
            );
        }
        for degree in [Degree::Root, Degree::Third, Degree::Fifth, Degree::Seventh, Degree::Octave]
        {
            let key = chord.bass_key(BassNote { degree, low: false }).number();
            assert!(
                classes(chord.notes()).contains(Key::new(key % 12)) && (31..=54).contains(&key)
            );
        }
    }
    let triads = || all_chords().take(24).map(|chord| chord.comping_keys(Grip::Whole));
    for (from, to) in triads().flat_map(|from| triads().map(move |to| (from, to))) {
        assert!(
            from.iter()
                .zip(to.iter())
                .all(|(one, other)| one.number().abs_diff(other.number()) <= 5)
        );
    }
}
