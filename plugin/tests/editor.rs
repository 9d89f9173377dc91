//! The editor as a player uses it, judged by the sound and the MIDI that result.

mod player;
mod sound_files;

use std::fs;
use std::sync::Arc;

use egui::{Event, Key, Modifiers, MouseWheelUnit, TouchPhase, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use parlour_dsp::Port;
use parlour_dsp::midi::Part;
use parlour_dsp::style::{Role, Style};
use parlour_plugin::stage::{SIZE, Stage};
use parlour_tests::Take;

use player::Player;

const PAGES: [&str; 6] =
    ["Faders page", "Pattern page", "Parts page", "Tone page", "Routing page", "Sounds page"];

/// Middle C for half a second, and the silence after it.
fn note(player: &mut Player) -> Take {
    let take = player.play(&[&[0x90, 60, 100]], 0.5);
    player.play(&[&[0xB0, 120, 0], &[0x80, 60, 0]], 0.1);
    take
}

fn dry() -> Player {
    let mut player = Player::new();
    player.click("Parts page").click("Effects").click("Faders page");
    player
}

/// Waits for a file dialog's thread.
#[track_caller]
fn wait_until(player: &mut Player, is_done: impl Fn(&mut Player) -> bool) {
    for _ in 0..1000 {
        player.wait(0.02);
        if is_done(player) {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("it never happened");
}

#[test]
fn choosing_a_tone_and_moving_a_slider_are_heard_and_choosing_it_again_undoes_the_slider() {
    let mut player = dry();
    let brightness = |player: &mut Player| note(player).centroid_hz(0.2..0.5);
    let piano = brightness(&mut player);
    let standard = brightness(player.click("Brass 1"));
    assert!(
        player.value("part1.tone") == "Brass 1" && standard > 1.2 * piano,
        "{piano} {standard}"
    );

    let dull = brightness(player.drag("DS Modulation", vec2(0.0, 60.0)));
    assert!(player.value("ds.modulation") == "1" && dull < 0.8 * standard, "{dull} {standard}");
    let again = brightness(player.click("Brass 1"));
    assert!((again / standard - 1.0).abs() < 0.02, "{again} {standard}");
}

#[test]
fn every_drag_is_one_gesture() {
    let mut player = Player::new();
    let panel = ["DS Wave", "ABC Bass", "ABC Split", "Volume", "Rhythm Tempo", "Fader 3"];
    for (page, name) in panel
        .map(|name| (PAGES[0], name))
        .into_iter()
        .chain([(PAGES[1], "Rhythm Roll Period"), (PAGES[2], "Part 9 Pan")])
    {
        player.click(page).stage().gestures();
        player.drag(name, vec2(0.0, -45.0)).wait(0.1);
        let gestures = player.stage().gestures();
        assert!(gestures.iter().all(|(_, moved)| moved == name), "{gestures:?}");
        let mut kinds: Vec<_> = gestures.iter().map(|(kind, _)| *kind).collect();
        assert!(kinds.len() > 3, "{name}: {kinds:?}");
        kinds.dedup_by(|one, other| (*one, *other) == ("set", "set"));
        assert_eq!(kinds, ["begin", "set", "end"], "{name}");
    }
}

#[test]
fn a_value_takes_typing_arrows_the_wheel_and_a_double_click() {
    let mut player = Player::new();
    assert_eq!(player.click("Fader 2").enter("37").value("fader2"), "37");
    player.wait(1.0);
    assert_eq!(player.click("Fader 2").key(Key::ArrowUp).key(Key::ArrowUp).value("fader2"), "39");
    let wheel = Event::MouseWheel {
        unit: MouseWheelUnit::Line,
        delta: vec2(0.0, -1.0),
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
        modifiers: Modifiers::NONE,
    };
    assert_eq!(player.point_at(player.place_of("Fader 2")).send(wheel).value("fader2"), "38");

    player.wait(1.0);
    assert_eq!(player.click("Fader 2").enter("500").value("fader2"), "38");
    assert!(player.sees("0 to 127"));
    player.wait(1.0);
    player.press("Fader 2").button(false).button(true).button(false);
    assert_eq!(player.value("fader2"), "100");
}

#[test]
fn a_pattern_with_a_roll_is_recorded_played_undone_and_redone() {
    let mut player = Player::new();
    player.click("Pattern page").click("Clear pattern").wait(0.1);
    player.click("Rhythm Program").wait(0.5);
    player.click("Pad Cowbell").wait(0.3);
    player.click("Rhythm Roll").press("Pad Acoustic Snare").wait(0.5);
    player.button(false).click("Rhythm Roll").click("Rhythm Program").click("Rhythm Run On");

    let strokes = |player: &mut Player| {
        player.wait(0.1);
        let notes = player.wait(4.0).sent;
        [56, 38].map(|key| {
            notes
                .iter()
                .filter(|(_, port, bytes)| {
                    *port == Port::Out1 && bytes[..2] == [0x99, key] && bytes[2] > 0
                })
                .count()
        })
    };
    let [cowbell, snare] = strokes(&mut player);
    // Half a second of roll at 50 ms, in each pass of the pattern.
    assert!(cowbell > 0 && (9 * cowbell..=13 * cowbell).contains(&snare), "{cowbell} {snare}");
    assert!(player.sees("Steps of Acoustic Snare roll"));

    assert_eq!(strokes(player.click("Undo")), [cowbell, 0]);
    assert_eq!(strokes(player.click("Undo")), [0, 0]);
    assert_eq!(strokes(player.click("Redo").click("Redo")), [cowbell, snare]);
}

#[test]
fn a_pattern_in_another_metre_survives_export_and_import_and_a_bad_file_changes_nothing() {
    let mut player = Player::new();
    let file = player.folder.path().join("pattern.toml");
    *player.chosen_file.lock().unwrap() = Some(file.clone());
    player
        .click("Pattern page")
        .click("Triplet steps")
        .click("Metre")
        .click("3/4")
        .click("Show section Fill");
    player.click("Add a track").enter("cowbell").click("Steps of Cowbell").click("Export pattern");
    wait_until(&mut player, |player| player.sees("Saved"));
    let pattern =
        |player: &mut Player| -> Style { player.stage().state().library.patterns[0].clone() };
    let exported = pattern(&mut player);
    assert_eq!(exported.steps_per_bar(), 36);
    assert!(
        exported.section(Role::Fill).unwrap().tracks.iter().any(|track| track.drum.number() == 56)
    );

    assert!(pattern(player.click("Clear pattern")) != exported);
    wait_until(player.click("Import pattern"), |player| pattern(player) == exported);
    fs::write(&file, "format = ").unwrap();
    wait_until(player.click("Import pattern"), |player| player.sees("pattern.toml was not loaded"));
    assert!(pattern(&mut player) == exported);
}

#[test]
fn an_edited_template_is_what_its_fader_sends_and_a_bad_one_is_refused() {
    let mut player = Player::new();
    player.click("Fader Mode Exclusive").click("Template 3");
    player.click("Template bytes").enter("41 10 42 12 40 00 04 ## CS").wait(0.1);
    let sent = player.drag("Fader 3", vec2(0.0, -300.0)).wait(0.1);
    let last = [0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x00, 0x04, 0x7F, 0x3D, 0xF7];
    assert_eq!(sent.messages(Port::Host).last().unwrap().1, last);

    let before = player.stage().state();
    player.click("Template bytes").enter(" ZZ");
    assert!(player.sees("The template was not changed") && player.stage().state() == before);
    player.click("Undo").wait(0.1);
    assert!(player.drag("Fader 3", vec2(0.0, 50.0)).wait(0.1).sent.is_empty());
}

#[test]
fn a_saved_preset_comes_back_with_its_sound() {
    let mut player = dry();
    let shown = |player: &Player| player.harness.get_by_label("Preset").value().unwrap();
    player.click("Oboe").drag("DS Spectrum", vec2(0.0, -50.0)).wait(0.2);
    assert_eq!(shown(&player), "Init *");
    let (sound, state) = (note(&mut player), player.stage().state());
    player.click("Save preset").enter("My reed").wait(0.1);
    assert!(
        shown(&player) == "My reed" && player.folder.path().join("presets/My reed.toml").is_file()
    );

    player.click("Next preset").wait(0.2);
    assert_eq!((shown(&player), player.value("part1.tone")), ("Init".into(), "Piano".into()));
    player.click("Preset").click("My reed").wait(0.2);
    assert!(shown(&player) == "My reed" && player.stage().state() == state);
    let again = note(&mut player);
    assert!((again.centroid_hz(0.1..0.5) / sound.centroid_hz(0.1..0.5) - 1.0).abs() < 0.01);
    assert!((again.rms_db(0.1..0.5) - sound.rms_db(0.1..0.5)).abs() < 0.1);
}

#[test]
fn a_tone_edit_reaches_a_held_note_is_kept_by_the_project_and_can_be_undone() {
    let mut player = dry();
    player.click("Clarinet").click("Tone page").click("Carrier multiple").enter("2").wait(1.0);
    assert_eq!(player.value("part1.tone"), "User 1");
    let before = player.play(&[&[0x90, 60, 100]], 1.0).rms_db(0.5..1.0);
    let softer = player.click("Carrier attenuation").enter("19").wait(1.0).rms_db(0.5..1.0);
    assert!(softer < before - 6.0, "{before} {softer}");

    let mut other = Stage::new(Arc::new(|_, _| None), None);
    other.restore_from(player.stage());
    other.process(&[], 64);
    assert!(other.state() == player.stage().state());
    let undone = player.click("Undo").wait(1.0).rms_db(0.5..1.0);
    assert!((undone - before).abs() < 0.5, "{before} {undone}");
}

#[test]
fn a_stored_setup_brings_its_mix_back() {
    let mut player = Player::new();
    player.click("Fader 4").enter("25").click("Setups").click("Store setup");
    player.click("Fader 4").enter("90").wait(0.1);
    let sent = player.click("Recall setup").wait(0.1);
    assert!(sent.messages(Port::Host).iter().any(|(_, bytes)| *bytes == [0xB3, 7, 25]));
    assert_eq!(player.value("part4.volume"), "25");
}

#[test]
fn it_shows_what_midi_has_changed() {
    let mut player = Player::new();
    player.click("ABC Mode Fingered");
    player.play(
        &[&[0xC0, 73], &[0xB1, 7, 33], &[0x90, 45, 90], &[0x90, 48, 90], &[0x90, 52, 90]],
        0.2,
    );
    assert!(player.sees("Chord: Am") && player.sees("Part 2 is at volume 33"));
    assert_eq!(
        player.click("Parts page").harness.get_by_label("Part 1 Tone").value().unwrap(),
        "Flute"
    );
    assert_eq!(
        player.click("Part 2 Tone").enter("church org").value("part2.tone"),
        "GM 20 Church Organ"
    );
}

#[test]
fn closing_with_a_key_down_ends_its_note_and_closing_in_a_drag_ends_the_gesture() {
    let mut player = dry();
    let held = player.click("Pipe Organ").press("Key A4").wait(0.5);
    assert!(held.sine_db(0.2..0.5, 440.0) > -50.0);
    player.stage().close();
    player.stage().process(&[], 96_000);
    assert!(player.stage().process(&[], 4800).iter().flatten().all(|sample| *sample == 0.0));

    let mut player = Player::new();
    let higher = player.place_of("Fader 1") - vec2(0.0, 20.0);
    player.press("Fader 1").point_at(higher).stage().close();
    assert_eq!(player.stage().gestures().last().unwrap(), &("end", "Fader 1".to_owned()));
}

#[test]
fn frames_and_audio_go_on_while_a_file_dialog_is_open() {
    let mut player = Player::new();
    let answer = Arc::clone(&player.chosen_file);
    // The dialog cannot end while this lock is held.
    let _open = answer.lock().unwrap();
    player.click("Pattern page").click("Import pattern").click("Flute");
    assert!(player.value("part1.tone") == "Flute" && note(&mut player).peak() > 0.01);
}

#[test]
fn an_idle_editor_asks_for_no_frames_on_any_page() {
    let mut player = dry();
    for page in PAGES {
        note(player.click(page));
        assert!(player.stage().wakings() > 0);
        player.wait(2.0);
        player.stage().wakings();
        player.wait(1.0);
        assert!(
            player.stage().wakings() == 0 && !player.harness.ctx.has_requested_repaint(),
            "{page}"
        );
    }
}

#[test]
fn every_control_has_its_own_name_and_lies_inside_the_window_clear_of_the_others() {
    let mut player = Player::new();
    for page in PAGES {
        player.click(page);
        let is_control = |node: &egui_kittest::Node| {
            node.accesskit_node().data().supports_action(egui::accesskit::Action::Focus)
        };
        let controls: Vec<_> = player
            .harness
            .root()
            .children_recursive()
            .filter(is_control)
            .map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect()))
            .collect();
        assert!(controls.len() > 100, "{page}");
        // Black keys lie over white ones, and an envelope's handles may meet.
        let may_overlap = |name: &str| name.starts_with("Key ") || name.contains("handle");
        for (index, (name, place)) in controls.iter().enumerate() {
            assert!(
                !name.is_empty()
                    && egui::Rect::from_min_size(egui::Pos2::ZERO, SIZE).contains_rect(*place),
                "{page}: {name} {place}"
            );
            for (other, its_place) in &controls[..index] {
                assert!(
                    name != other
                        && (may_overlap(name) || !place.shrink(1.0).intersects(*its_place)),
                    "{page}: {name} and {other}"
                );
            }
        }
    }
}
