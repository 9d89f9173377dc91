//! "Front Room", the demo song.

use crate::Script;

/// The tempo.
pub const BEATS_PER_MINUTE: f64 = 112.0;
const BEAT: f64 = 60.0 / BEATS_PER_MINUTE;
const BAR: f64 = 4.0 * BEAT;
/// With the last chord's tail.
pub const SECONDS: f64 = 20.0 * BAR + 3.0;

/// A bar's chord, and its tune as keys with lengths in eighth notes; key 0 is a rest.
type Bar = (&'static [u8], &'static [(u8, u8)]);

const INTRO: [Bar; 2] = [(&[41, 45, 48], &[]), (&[36, 41, 43, 46], &[])];

const VERSE: [Bar; 8] = [
    (&[41, 45, 48], &[(0, 1), (72, 1), (77, 1), (79, 1), (81, 3), (79, 1)]),
    (&[45, 48, 52], &[(76, 3), (72, 1), (76, 2), (79, 2)]),
    (&[46, 50, 53], &[(77, 3), (74, 1), (70, 1), (74, 1), (77, 1), (81, 1)]),
    (&[36, 40, 43], &[(79, 6), (0, 2)]),
    (&[38, 41, 45], &[(0, 1), (74, 1), (77, 1), (81, 1), (84, 3), (81, 1)]),
    (&[43, 47, 50, 53], &[(83, 3), (79, 1), (74, 2), (77, 2)]),
    (&[43, 46, 50, 53], &[(82, 2), (81, 1), (79, 2), (77, 1), (74, 2)]),
    (&[36, 40, 43, 46], &[(76, 3), (77, 1), (79, 3), (0, 1)]),
];

const CHORUS: [Bar; 8] = [
    (&[46, 50, 53], &[(74, 1), (77, 2), (82, 3), (81, 1), (79, 1)]),
    (&[36, 40, 43], &[(79, 3), (76, 3), (72, 2)]),
    (&[45, 48, 52], &[(72, 1), (76, 2), (81, 3), (79, 1), (77, 1)]),
    (&[38, 41, 45], &[(77, 3), (74, 3), (0, 2)]),
    (&[43, 46, 50, 53], &[(70, 1), (74, 2), (79, 3), (81, 1), (82, 1)]),
    (&[46, 49, 53], &[(85, 3), (82, 3), (77, 2)]),
    (&[41, 45, 48], &[(84, 3), (81, 1), (77, 2), (81, 2)]),
    (&[36, 40, 43, 46], &[(79, 3), (72, 1), (74, 2), (76, 2)]),
];

const LAST_BAR: Bar = (&[41, 45, 48], &[(77, 8)]);

/// The song, as a host would send it: the left hand names the chords, and the band does the rest.
pub fn song() -> Script {
    let bar = |number: u8| f64::from(number) * BAR;
    let mut script = Script::new()
        .roll_from(0.0, 0.0, BEATS_PER_MINUTE)
        .set_all(
            0.0,
            "volume=5, part1.tone=Vibes, part1.volume=120, part1.reverb=60, part12.chorus=60",
        )
        .set_all(0.0, "abc.mode=Fingered, abc.bass=2, abc.chord=1, abc.chord_level=88")
        .set_all(0.0, "rhythm.style=Pops, rhythm.run=Host, rhythm.intro=On")
        .set(bar(9), "rhythm.fill", "On")
        .set(bar(9) + BEAT, "rhythm.fill", "Off")
        .set_all(bar(10), "part1.tone=Brass 1, ds.attack=2.2, rhythm.variation=B")
        .set(bar(18), "rhythm.ending", "On");
    for (index, (chord, tune)) in
        INTRO.iter().chain(&VERSE).chain(&CHORUS).chain([&LAST_BAR]).enumerate()
    {
        let mut at = index as f64 * BAR;
        script = script.hold(at..at + BAR / 2.0, 1, chord);
        for &(key, eighths) in *tune {
            let length = f64::from(eighths) * BEAT / 2.0;
            if key != 0 {
                script = script.on(at, 1, key, 96 + 3 * eighths).off(at + length - 0.04, 1, key);
            }
            at += length;
        }
    }
    script
}
