//! The built command, with songs and options as people bring them.

use std::fs::{self, File};
use std::process::Command;

use parlour_dsp::parameters::Parameter;
use parlour_presets::Preset;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use tempfile::TempDir;

/// Middle C for a quarter of a second.
const SONG: &[u8] =
    b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0C\0\x90\x3C\x64\x30\x80\x3C\0\0\xFF\x2F\0";

fn folder_with(name: &str, song: &[u8]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), song).unwrap();
    folder
}

/// The exit status, and what was said on standard error.
fn render(folder: &TempDir, arguments: &[&str]) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_parlour"));
    let output = command.current_dir(folder).arg("render").args(arguments).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into())
}

#[test]
fn songs_keep_their_names_in_any_script() {
    let names = ["песня", "歌 1.2", "أغنية 🎹"];
    let songs = ["песня.MID", "歌 1.2.kar", "أغنية 🎹.rmi"];
    let folder = tempfile::tempdir().unwrap();
    songs.iter().for_each(|song| fs::write(folder.path().join(song), SONG).unwrap());
    assert_eq!(render(&folder, &[&songs[..], &["-o", "音"]].concat()), (Some(0), String::new()));
    let audio = names.map(|name| fs::read(folder.path().join(format!("音/{name}.wav"))).unwrap());
    assert!(audio.iter().all(|one| one.len() > 72_000 && *one == audio[0]));
}

#[test]
fn a_guessed_encoding_is_mentioned_when_the_file_is_refused() {
    let folder = folder_with("song.mid", SONG);
    // In Shift JIS, the second byte of this letter is a backslash.
    fs::write(folder.path().join("old.toml"), b"format = 1\nname = \"\x83\x5C\"").unwrap();
    let (status, said) = render(&folder, &["song.mid", "-o", "out.wav", "--preset", "old.toml"]);
    assert_eq!(status, Some(1));
    assert!(said.starts_with("warning: old.toml: it is not UTF-8 or UTF-16"), "{said}");
}

#[test]
fn a_song_too_long_for_wav_or_too_large_is_refused_before_it_is_rendered() {
    // One event, after 4 hours.
    let long = [&SONG[..18], b"\0\0\0\x07\x81\xA8\xE0\0\xFF\x2F\0"].concat();
    let folder = folder_with("song.mid", &long);
    let refusal = "error: out.wav: cannot write it: a WAV file holds at most 4 GB; use .flac\n";
    let arguments = ["song.mid", "-o", "out.wav", "--format", "f32"];
    assert_eq!(render(&folder, &arguments), (Some(1), refusal.to_owned()));

    File::create(folder.path().join("song.mid")).unwrap().set_len((32 << 20) + 1).unwrap();
    let refusal = "error: song.mid: it is larger than 32 MB, the most that a song may be\n";
    assert_eq!(render(&folder, &arguments), (Some(1), refusal.to_owned()));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

/// A `--set` or an `--at`: right, with a slip in it, or noise.
fn option() -> impl Strategy<Value = String> {
    let assignment =
        (select(Parameter::all().collect::<Vec<_>>()), 0f32..=1.0).prop_map(|(one, fraction)| {
            let (min, max) = one.values().range().into_inner();
            format!("{}={}", one.id(), one.values().format(min + fraction * (max - min)))
        });
    let times = ["0", "-0", "0.1", " .25", "9", "1e-320", "1e308", "-1", "nan", "inf", "0:01", ""];
    let slip = prop::option::weighted(0.4, (any::<Index>(), "[-=:.,e0-9 ]{1,2}|\\PC"));
    let text = prop_oneof![7 => assignment, 1 => "\\PC{0,12}"];
    (prop::option::of(select(times.to_vec())), text, slip).prop_map(|(time, text, slip)| {
        let mut text = time.map_or(String::new(), |time| format!("{time}:")) + &text;
        if let Some((place, slip)) = slip {
            text.insert_str(text.floor_char_boundary(place.index(text.len() + 1)), &slip);
        }
        format!("--{}={text}", if time.is_some() { "at" } else { "set" })
    })
}

proptest! {
    // Each case starts the command. `PROPTEST_CASES` overrides the count.
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn any_move_is_refused_as_a_wrong_option_or_played_and_saved(option in option()) {
        let folder = folder_with("song.mid", SONG);
        let arguments = ["song.mid", "-o", "out.wav", "--rate=8000", "--save-preset=end.toml", &option];
        match render(&folder, &arguments) {
            (Some(0), _) => _ = Preset::parse(&fs::read_to_string(folder.path().join("end.toml"))?)?,
            (Some(2), said) => prop_assert!(said.starts_with("error: invalid value"), "{said}"),
            other => prop_assert!(false, "{other:?}"),
        }
    }
}
