//! The built `parlour` command.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use parlour_cli::song::Song;
use parlour_dsp::parameters::Parameter;
use parlour_tests::{Script, Take, built};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::clap::plugin;
use crate::events;

/// A folder with `song.mid` in it.
pub struct Desk(TempDir);

impl Desk {
    pub fn new(song: &Script) -> Self {
        let desk = Self(TempDir::new().unwrap());
        fs::write(desk.path("song.mid"), song.to_midi_file()).unwrap();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// An underscore stands for a space within an argument.
    fn run(&self, arguments: &str) -> Output {
        let arguments = arguments.split(' ').map(|argument| argument.replace('_', " "));
        Command::new(built::command()).args(arguments).current_dir(self.0.path()).output().unwrap()
    }

    pub fn succeed(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn warn(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    pub fn fail(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(!output.status.success() && output.stdout.is_empty(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    pub fn render(&self, options: &str) -> Take {
        self.succeed(format!("render song.mid -o out.wav --format f32 {options}").trim_end());
        Take::read(&self.path("out.wav")).unwrap()
    }
}

fn duet() -> Script {
    Script::new().hold(0.0..0.5, 1, &[60]).hold(0.25..0.75, 3, &[67]).hold(0.5..0.6, 10, &[38])
}

#[test]
fn the_command_and_the_plugin_give_the_same_samples() {
    for song in events::examples(events::timed(events::message(), 200..400), 3) {
        let desk = Desk::new(&song);
        let mut rendered =
            desk.render("--rate 44100 --block 37 --set part2.tone=gm_5 --at 0.5:VOLUME=-3.3_db");
        let moves = Script::new().set(0.0, "part2.tone", "GM 5").set(0.5, "volume", "-3.3");
        let script = moves.and(&Script::of_song(&Song::open(&desk.path("song.mid")).unwrap()));
        // Short of where the command fades a sound that outlasts its limit.
        let hosted = plugin(44_100.0).play(&script, rendered.seconds().min(11.0));
        rendered.left.truncate(hosted.left.len());
        assert!(hosted.seconds() > 1.0 && hosted.onset().is_some());
        assert_eq!(rendered.first_difference(&hosted), None);
    }
}

#[test]
fn the_audio_ends_when_the_sound_does_whatever_the_block_size() {
    let desk = Desk::new(&duet());
    let take = desk.render("");
    assert!(
        (1.5..5.0).contains(&take.seconds())
            && take.rms_db(take.seconds() - 0.1..take.seconds()) < -100.0
    );
    for block in [1, 37, 4096] {
        assert_eq!(desk.render(&format!("--block {block}")).first_difference(&take), None);
    }
    let endless =
        Script::new().program(0.0, 1, 88).control(0.0, 1, 72, 127).hold(0.0..1.0, 1, &[40]);
    let take = Desk::new(&endless).render("");
    assert!(take.seconds() == 11.0 && take.left.last().unwrap().abs() < 1e-4);
}

#[test]
fn every_format_holds_the_same_audio() {
    let desk = Desk::new(&duet());
    let float = desk.render("");
    for (bits, option) in [(24, ""), (16, " --format 16")] {
        desk.succeed(&format!("render song.mid -o a.WAV{option}"));
        desk.succeed(&format!("render song.mid -o a.flac{option}"));
        let wav = hound::WavReader::open(desk.path("a.WAV")).unwrap();
        assert_eq!((wav.spec().bits_per_sample, wav.spec().sample_rate), (bits, 48_000));
        let samples: Vec<i32> = wav.into_samples().map(Result::unwrap).collect();
        let scale = f64::from(1 << (bits - 1));
        assert!(
            samples
                .chunks(2)
                .zip(&float.left)
                .all(|(frame, left)| (f64::from(frame[0]) - f64::from(*left) * scale).abs() <= 0.5)
        );
        let flac = flac_codec::decode::FlacSampleReader::open(desk.path("a.flac")).unwrap();
        assert!(flac.into_iter().map(Result::unwrap).eq(samples));
    }
}

#[test]
fn stems_add_up_to_the_mix() {
    let desk = Desk::new(&duet());
    let mix = desk.render("--stems stems");
    assert_eq!(fs::read_dir(desk.path("stems")).unwrap().count(), 3);
    let stems = ["01", "03", "10"]
        .map(|part| Take::read(&desk.path(&format!("stems/part{part}.wav"))).unwrap());
    assert_eq!(
        stems.each_ref().map(|stem| (stem.onset(), stem.left.len())),
        [0, 12_000, 24_000].map(|onset| (Some(onset), mix.left.len()))
    );
    for (frame, sample) in mix.left.iter().enumerate() {
        assert!((stems.iter().map(|stem| stem.left[frame]).sum::<f32>() - sample).abs() < 1e-4);
    }
}

#[test]
fn the_trace_and_the_midi_outputs_tell_what_was_played() {
    let desk = Desk::new(&duet().midi(0.1, &[0xF0, 0x7D, 1, 0xF7]).hold(4.0..4.1, 1, &[62]));
    desk.render("--trace trace --out1 one.mid --out2 two.mid --set voices.mode=classic");
    let trace = fs::read_to_string(desk.path("trace")).unwrap();
    let lines: Vec<Value> = trace.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        lines[2..],
        [
            json!({"sample": 24_000, "part": 10, "key": 38, "pool": "rhythm", "channel": 0, "rule": 2, "loaded": true}),
            json!({"sample": 192_000, "part": 1, "key": 62, "pool": "tone", "channel": 0, "rule": 1, "loaded": false}),
        ]
    );
    for output in ["one.mid", "two.mid"] {
        assert_eq!(fs::read(desk.path(output)).unwrap(), fs::read(desk.path("song.mid")).unwrap());
    }
}

#[test]
fn a_preset_by_name_or_from_a_windows_file_equals_its_settings() {
    let desk = Desk::new(&duet());
    let expected = desk.render(
        "--set part1.tone=Flute --set part1.tone=pipe_organ --set part1.reverb=110 --set volume=-1",
    );
    assert_eq!(desk.render("--preset CHAPEL").first_difference(&expected), None);
    let text = "\u{FEFF}format = 1\r\n[parameters]\r\npart1.tone = 'Pipe Organ'\r\npart1.reverb = 110\r\nvolume = -1\r\n";
    fs::write(
        desk.path("mine.toml"),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    )
    .unwrap();
    assert_eq!(desk.render("--preset mine.toml").first_difference(&expected), None);
}

#[test]
fn several_songs_fill_a_folder_and_a_bad_one_costs_only_itself() {
    let desk = Desk::new(&duet());
    fs::copy(desk.path("song.mid"), desk.path("песня.v2.mid")).unwrap();
    fs::write(desk.path("notes.mid"), "shopping list").unwrap();
    let errors = desk.fail("render song.mid notes.mid песня.v2.mid -o new/album");
    assert!(
        errors.contains("notes.mid: not a MIDI file") && errors.contains("1 of 3 songs"),
        "{errors}"
    );
    assert_eq!(
        fs::read(desk.path("new/album/song.wav")).unwrap(),
        fs::read(desk.path("new/album/песня.v2.wav")).unwrap()
    );
}

#[test]
fn an_error_names_its_cause_and_leaves_every_file_as_it_was() {
    let desk = Desk::new(&duet());
    fs::write(desk.path("out.wav"), "precious").unwrap();
    let song = fs::read(desk.path("song.mid")).unwrap();
    for (arguments, cause) in [
        ("gone.mid -o out.wav", "gone.mid: cannot read it"),
        ("song.mid -o out.mp3", "out.mp3: the name must end in .wav or .flac"),
        ("song.mid -o out.flac --format f32", "FLAC cannot hold f32"),
        ("song.mid -o out.wav --trace gone/trace", "the folder gone does not exist"),
        ("song.mid -o out.wav --out1 ./song.mid", "both an input and the --out1 file"),
        ("song.mid song.mid -o album", "song.wav: it would be both"),
        ("song.mid out.wav -o out.wav", "several songs need a folder"),
        ("song.mid -o out.wav --set volum=0", "did you mean `volume`?"),
        ("song.mid -o out.wav --set effects=loud", "expected Off, On"),
        ("song.mid -o out.wav --at -1:volume=0", "`-1` is not a time"),
        ("song.mid -o out.wav --preset chapl", "did you mean `Chapel`?"),
        ("song.mid -o out.wav --preset out.wav", "out.wav: "),
        ("song.mid -o out.wav --rate 5", "8000"),
    ] {
        let error = desk.fail(&format!("render {arguments}"));
        assert!(error.contains(cause), "{arguments}: {error}");
        assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 2, "{arguments}");
        assert!(
            fs::read(desk.path("out.wav")).unwrap() == b"precious"
                && fs::read(desk.path("song.mid")).unwrap() == song
        );
    }
}

#[test]
fn the_lists_come_as_tables_and_as_json() {
    let desk = Desk::new(&Script::new());
    let presets = parlour_presets::factory::presets().count();
    for (list, count, first) in [
        ("params", Parameter::COUNT, "Volume"),
        ("tones", 162, "Cosmic"),
        ("presets", presets, "Init"),
    ] {
        let entries: Vec<Value> =
            serde_json::from_str(&desk.succeed(&format!("{list} --json"))).unwrap();
        assert_eq!((entries.len(), &entries[0]["name"]), (count, &json!(first)));
        assert_eq!(desk.succeed(list).lines().count(), count + 1);
    }
}

#[test]
fn a_recorded_pattern_is_saved_exported_and_played_again() {
    let desk = Desk::new(&Script::new().hold(0.51..0.6, 10, &[56]).hold(7.9..8.0, 2, &[0]));
    desk.render("--set rhythm.style=user_2 --set rhythm.program=on --save-preset mine.toml");
    desk.succeed("export pattern user_2 --preset mine.toml -o cowbell.toml");
    let replay = Desk::new(&Script::new().hold(7.9..8.0, 2, &[0]));
    fs::copy(desk.path("cowbell.toml"), replay.path("cowbell.toml")).unwrap();
    replay.render(
        "--pattern 5=cowbell.toml --set rhythm.style=user_5 --set rhythm.run=on --out2 out.mid",
    );
    let song = Song::open(&replay.path("out.mid")).unwrap();
    let hits: Vec<_> = song
        .messages()
        .filter(|(_, message)| message.bytes().eq([0x99, 56, 100]))
        .map(|(at, _)| at)
        .collect();
    assert_eq!(hits, [0.5, 4.5]);

    fs::write(replay.path("cowbell.toml"), "format = 1\n[a.drums]\nCowbel = '9...'").unwrap();
    let error = replay.fail("render song.mid -o out.wav --pattern 5=cowbell.toml");
    assert!(
        error.contains(
            "cowbell.toml: [a], \"Cowbel\": there is no drum `Cowbel`; did you mean `Cowbell`?"
        ),
        "{error}"
    );
}

#[test]
fn setups_and_template_banks_go_out_to_files_and_come_back() {
    let desk = Desk::new(&duet());
    fs::write(desk.path("scene.toml"), "format = 1\nmaster = 0").unwrap();
    desk.succeed("export setup 9 --setup 9=scene.toml -o copy.toml");
    assert_eq!(desk.render("--setup 2=copy.toml --set setup=2").onset(), None);
    desk.succeed("export templates 5 -o universal.toml");
    assert_eq!(
        desk.render("--templates 1=universal.toml --set fader.mode=exclusive --set fader1=0")
            .onset(),
        None
    );
}

#[test]
fn the_band_follows_the_songs_tempo_map_as_it_does_a_hosts() {
    let desk = Desk::new(&Script::new().hold(0.0..1.0, 1, &[48]).hold(2.0..6.0, 1, &[45, 50]));
    let mut rendered =
        desk.render("--preset pop_band --set rhythm.tempo=77 --set rhythm.swing=40 --block 37");
    assert!((7.0..10.0).contains(&rendered.seconds()), "the rhythm stops with the song");
    let mut script = Script::new().roll_from(0.0, 0.0, 120.0).set(0.0, "rhythm.swing", "40");
    let preset = parlour_presets::factory::preset("Pop Band").unwrap().state.settings;
    for parameter in
        Parameter::all().filter(|parameter| preset.get(*parameter) != parameter.default())
    {
        script = script.cue(0.0, parlour_tests::script::Cue::Set(parameter, preset.get(parameter)));
    }
    let script = script.and(&Script::of_song(&Song::open(&desk.path("song.mid")).unwrap()));
    rendered.left.truncate(6 * 48_000);
    assert_eq!(rendered.first_difference(&plugin(48_000.0).play(&script, 6.0)), None);
}

#[test]
fn on_a_shared_sample_the_selection_comes_first_but_set_keeps_its_order() {
    let desk =
        Desk::new(&Script::new().program(0.0, 1, 40).program(0.05, 1, 71).hold(0.1..0.2, 1, &[60]));
    let same = |one: &str, other: &str| {
        assert_eq!(desk.render(one).first_difference(&desk.render(other)), None, "{one}")
    };
    assert!(desk.render("--at 0.06:ds.wave=5").first_difference(&desk.render("")).is_some());
    same("--at 0.05:ds.wave=5", "--at 0.06:ds.wave=5");
    same("--at 0.04:ds.wave=5", "");
    same(
        "--at 0.07:ds.wave=5 --at 0.07:part1.tone=Oboe",
        "--at 0.06:part1.tone=Oboe --at 0.07:ds.wave=5",
    );

    let desk = Desk::new(&Script::new().program(0.0, 1, 71).hold(0.1..0.2, 1, &[60]));
    let [plain, before, shared] =
        ["", "--set ds.wave=5", "--at 0:ds.wave=5"].map(|moves| desk.render(moves));
    assert!(before.first_difference(&plain).is_none() && shared.first_difference(&plain).is_some());
}

#[test]
fn a_move_after_the_songs_end_is_left_out_with_a_warning() {
    let desk = Desk::new(&duet());
    let plain = desk.render("");
    for late in ["0.8:volume=-20", "6:rhythm.run=On", "1e30:tune=5"] {
        let warning = desk.warn(&format!("render song.mid -o out.wav --format f32 --at {late}"));
        assert!(warning.contains("is not applied: the song ends at 0.7500 s"), "{warning}");
        assert!(Take::read(&desk.path("out.wav")).unwrap().left == plain.left, "{late}");
    }
    assert!(desk.render("--at 0.75:volume=-20").first_difference(&plain).is_some());
}

#[test]
fn a_guessed_encoding_is_reported() {
    let desk = Desk::new(&duet());
    fs::write(desk.path("old.toml"), b"format = 1\nname = 'Caf\xE9'").unwrap();
    let warning = desk.warn("export setup 1 --setup 1=old.toml -o new.toml");
    assert!(warning.starts_with("warning: old.toml: ") && warning.contains("Windows-1252"));
    assert!(fs::read_to_string(desk.path("new.toml")).unwrap().contains("Café"));
}

#[test]
fn the_manuals_lists_are_the_programs() {
    let desk = Desk::new(&Script::new());
    for (list, page) in [("params", "parameters"), ("tones", "tones"), ("presets", "presets")] {
        let page = fs::read_to_string(format!("{}/../docs/{page}.md", env!("CARGO_MANIFEST_DIR")));
        let is_current =
            page.unwrap().lines().eq(desk.succeed(&format!("{list} --markdown")).lines());
        assert!(is_current, "the list of {list} has changed; run `cargo xtask manual`");
    }
}
