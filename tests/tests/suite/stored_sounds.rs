//! Sound files in projects, in presets and on the command line.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use parlour_dsp::midi::Key;
use parlour_presets::Preset;
use parlour_presets::sounds::{self, Progress, Slot, Source};
use parlour_tests::measure::key_hz;
use parlour_tests::sound_files::{chunk, sampler_chunk, sine, wav};
use parlour_tests::{ClapHost, Rig, Script, built};

use crate::clap::{plugin, reloaded};
use crate::command::Desk;
use crate::events::{self, SECONDS};
use crate::folder::{Folder, PART_1, RATE_HZ, assert_pitch, looped};
use crate::{fm_files, sound_font};

/// A preset that refers to one file of each sort.
pub fn preset(folder: &Folder) -> Preset {
    folder.write("Samples/a.wav", looped(440));
    let files = [
        (Slot::Bank, folder.write("bank.sf2", sound_font::rich())),
        (
            PART_1,
            folder
                .write("tone.sfz", "<region> sample=samples\\A.wav pitch_keycenter=69 cutoff=900"),
        ),
        (
            Slot::Pad(Key::new(49)),
            folder.write("pad.sbi", fm_files::sbi([1, 1, 20, 0, 0xF4, 0xF5, 0x45, 0x45, 6, 4, 8])),
        ),
        (Slot::Scale, folder.write("steps.scl", "Steps\n1\n90.0")),
    ];
    Preset {
        sounds: files.into_iter().map(|(slot, path)| (slot, Source::at(path))).collect(),
        ..Preset::default()
    }
}

fn song() -> Script {
    Script::new().hold(0.0..0.4, 1, &[62]).hold(0.0..0.4, 2, &[48]).hold(0.1..0.2, 10, &[49, 60])
}

fn rig(preset: &Preset) -> Rig {
    let files: Vec<_> =
        preset.sounds.iter().map(|(slot, source)| (*slot, source.path.as_path())).collect();
    let mut rig = Rig::with_files(RATE_HZ, &files).0;
    rig.instrument.load(&preset.state);
    rig.instrument.reset();
    rig
}

#[test]
fn a_project_embeds_small_files_and_plays_them_from_its_first_sample_once_they_are_gone() {
    let folder = Folder::new();
    let preset = preset(&folder);
    let state = plugin(RATE_HZ).restore_preset(&preset.to_text()).save();
    let expected = rig(&preset).play(&song(), 0.6);
    drop(folder);
    assert_eq!(reloaded(&state, RATE_HZ, &song(), 0.6).first_difference(&expected), None);
}

#[test]
fn a_large_file_is_referred_to_and_stays_in_the_project_while_it_is_missing() {
    let folder = Folder::new();
    let more = [sampler_chunk(69, 0.0, Some(0..40)), chunk(b"junk", &vec![0; 16 << 20])].concat();
    let file = folder.write("large.wav", wav(&sine(40.0, 40), 1, 44_000, &more));
    let preset = Preset { sounds: [(PART_1, Source::at(&file))].into(), ..Preset::default() };
    let text = plugin(RATE_HZ).restore_preset(&preset.to_text()).saved_preset();
    let source = &Preset::parse(&text).unwrap().sounds[&PART_1];
    assert!(
        text.len() < 20_000
            && source.path == file
            && source.hash.is_some()
            && !source.is_embedded()
    );

    let (away, script) = (folder.path("away"), Script::new().hold(0.0..0.4, 1, &[69]));
    fs::rename(&file, &away).unwrap();
    let mut host = plugin(RATE_HZ);
    assert_eq!(host.restore_preset(&text).saved_preset(), text);
    assert_pitch(&host.play(&script, 0.4), 0.1..0.4, 440.0, 10.0);
    fs::rename(&away, &file).unwrap();
    host.restore_preset(&text).reset();
    assert_pitch(&host.play(&script, 0.4), 0.1..0.4, 1100.0, 0.1);
}

#[test]
fn a_file_is_shared_until_it_changes() {
    let folder = Folder::new();
    let open = |file: &Path| sounds::open(Slot::Bank, file, &Progress::default()).unwrap();
    let first = open(&folder.write("bank", sound_font::rich()));
    assert!(Arc::ptr_eq(&first, &open(&folder.path("bank"))));
    assert!(Arc::ptr_eq(
        &first,
        &sounds::restore(Slot::Bank, &first.source, &Progress::default()).unwrap()
    ));
    assert_ne!(open(&folder.write("bank", fm_files::op2())).source.hash, first.source.hash);
}

#[test]
fn loaded_sounds_do_not_depend_on_the_block_size_and_leave_no_note_hanging() {
    let folder = Folder::new();
    let mut preset = preset(&folder);
    let wide = Source::at(folder.write("bank.wopl", fm_files::wopl()));
    for (index, script) in
        events::examples(events::performance(), 12).into_iter().chain([events::flood()]).enumerate()
    {
        if index == 9 {
            preset.sounds.insert(Slot::Bank, wide.clone());
        }
        let script = script.and(&events::hands_off(SECONDS));
        let (mut whole, mut pieces) = (rig(&preset), rig(&preset));
        pieces.block_frames = 7 + index;
        assert_eq!(whole.play(&script, 1.6).first_difference(&pieces.play(&script, 1.6)), None);
        assert!(
            (0..120).any(|_| whole.play(&Script::new(), 1.0).peak() == 0.0),
            "performance {index}"
        );
    }
}

/// The guarded build aborts the process if the audio thread frees the sounds that it lets go.
#[test]
fn sounding_notes_outlive_their_bank_and_the_audio_thread_frees_nothing() {
    let mut host = ClapHost::load(&built::guarded_clap());
    host.activate(RATE_HZ);
    for script in events::examples(events::performance(), 6) {
        host.restore_preset(&preset(&Folder::new()).to_text()).reset();
        host.play(&Script::new().on(0.0, 1, 60, 100), 0.1);
        let held = host.restore_preset("format = 2").play(&Script::new(), 0.4);
        assert_pitch(&held, 0.1..0.4, key_hz(60.0), 0.5);
        host.restore_preset(&preset(&Folder::new()).to_text()).play(&script, SECONDS);
    }
}

#[test]
fn the_command_loads_every_sort_of_file_and_saves_them_in_a_preset() {
    let (folder, desk) = (Folder::new(), Desk::new(&song()));
    let mut preset = preset(&folder);
    let flags = ["--bank ", "--scale ", "--load 1=", "--pad crash_cymbal_1="];
    let options = flags
        .iter()
        .zip(preset.sounds.values())
        .map(|(flag, source)| format!("{flag}{}", source.path.display()));
    let take =
        desk.render(&format!("{} --save-preset all.toml", options.collect::<Vec<_>>().join(" ")));
    // With a bank, part 1 starts on its piano.
    preset.state.set(parlour_dsp::parameters::Parameter::ORCHESTRA, 31.0);
    let script = Script::of_song(&parlour_cli::song::Song::open(&desk.path("song.mid")).unwrap());
    assert_eq!(take.first_difference(&rig(&preset).play(&script, take.seconds())), None);
    drop(folder);
    assert_eq!(desk.render("--preset all.toml").first_difference(&take), None);

    let before = fs::read(desk.path("out.wav")).unwrap();
    fs::write(desk.path("gone.toml"), "format = 2\n[sounds.bank]\npath = 'gone.sf2'").unwrap();
    for options in ["--bank gone.sf2", "--preset gone.toml"] {
        assert_eq!(
            desk.fail(&format!("render song.mid -o out.wav {options}")),
            "error: gone.sf2: there is no such file\n"
        );
    }
    assert!(desk.fail("render song.mid -o out.wav --load 1=out.wav").contains("both an input and"));
    assert_eq!(fs::read(desk.path("out.wav")).unwrap(), before);
}

#[test]
fn the_command_exports_a_tone_as_sbi_and_takes_it_back() {
    let desk = Desk::new(&song());
    assert!(
        desk.warn("export tone Flute -o flute.SBI")
            .starts_with("warning: flute.SBI: an SBI patch holds only")
    );
    desk.succeed("export tone User_2 --tone 2=flute.SBI -o flute.toml");
    let loaded = desk.render("--load 1=flute.SBI");
    assert_eq!(
        desk.render("--tone 5=flute.toml --set part1.tone=User_5").first_difference(&loaded),
        None
    );
}
