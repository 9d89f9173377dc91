//! Sound files and stored states, as a player meets them in the editor.

use std::fs;

use parlour_presets::sounds::Slot;
use parlour_tests::sound_files::{SoundFont, Zone, sine};

use super::*;

/// A sine of 1100 Hz on every key, as a bank.
fn whistle_bank() -> Vec<u8> {
    let mut font = SoundFont::default();
    font.sample(&sine(40.0, 160), 44_000, 60, 40..120);
    let zone = |semitones| vec![Zone::new(&[(51, semitones), (54, 1), (53, 0)])];
    font.preset(0, 0, zone(0)).preset(8, 0, zone(12)).bytes()
}

fn choose(player: &mut Player, name: &str, bytes: &[u8]) -> std::path::PathBuf {
    let file = player.folder.path().join(name);
    fs::write(&file, bytes).unwrap();
    player.chosen_file.lock().unwrap().insert(file).clone()
}

fn is_heard(player: &mut Player, hz: f64) -> bool {
    note(player).sine_db(0.1..0.5, hz) > -30.0
}

#[test]
fn a_bank_is_loaded_browsed_kept_through_a_bad_file_and_removed() {
    let mut player = dry();
    choose(&mut player, "Whistles.sf2", &whistle_bank());
    wait_until(player.click("Sounds page").click("Load bank"), |player| {
        player.sees("bank: Whistles.sf2. Kept")
    });
    assert!(is_heard(&mut player, 1100.0));
    player.click("Parts page").click("Part 1 Tone").enter("8:1");
    assert!(is_heard(&mut player, 2200.0));

    choose(&mut player, "Cut.sf2", &whistle_bank()[..100]);
    wait_until(player.click("Sounds page").click("Replace bank"), |player| {
        player.sees("Cut.sf2 was not loaded: it is cut off")
    });
    assert!(is_heard(player.click("Dismiss"), 2200.0));
    player.click("Remove bank").stage().wait_for_sounds();
    assert!(!is_heard(&mut player, 2200.0) && !player.sees("Whistles"));
}

#[test]
fn a_missing_file_is_reported_and_can_be_located() {
    let mut player = dry();
    let padded = [whistle_bank(), vec![0; 17 << 20]].concat();
    let file = choose(&mut player, "Large.sf2", &padded);
    player.stage().load(Slot::Part(Part::ORCHESTRA), file.clone());
    wait_until(player.click("Sounds page"), |player| {
        player.sees("Large.sf2. Read from its folder")
    });

    let mut later = Player::new();
    fs::remove_file(file).unwrap();
    later.stage().restore_from(player.stage());
    later.wait(0.1);
    assert!(later.sees("Large.sf2: there is no such file") && !is_heard(&mut later, 1100.0));
    choose(&mut later, "Moved.sf2", &padded);
    wait_until(later.click("Dismiss").click("Locate part 1"), |player| {
        player.sees("part 1: Moved.sf2")
    });
    assert!(is_heard(&mut later, 1100.0) && !later.sees("not the same"));
    later.click("Flute").stage().wait_for_sounds();
    assert!(!is_heard(&mut later, 1100.0));
}

#[test]
fn an_offline_render_waits_for_the_file_that_is_loading() {
    let mut player = dry();
    let file = choose(&mut player, "Large.sf2", &[whistle_bank(), vec![0; 40 << 20]].concat());
    let stage = player.stage();
    stage.load(Slot::Part(Part::ORCHESTRA), file);
    stage.wait_for_sounds();
    let [left, right] = stage.process(&[&[0x90, 60, 100]], 24_000);
    assert!(
        Take { rate_hz: 48_000.0, left, right, ..Take::default() }.sine_db(0.0..0.5, 1100.0)
            > -30.0
    );
}

#[test]
fn a_tone_goes_out_and_comes_back_as_an_sbi_patch() {
    let mut player = dry();
    let file = choose(&mut player, "reed.sbi", b"");
    player.click("Oboe").click("Tone page").click("Carrier log saw").click("Export tone");
    wait_until(&mut player, |player| player.sees("but an SBI patch holds only"));
    assert_eq!(fs::read(file).unwrap()[45], 7);
    wait_until(player.click("Dismiss").click("Load tone"), |player| {
        player.value("part1.tone") == "User 2"
    });
    assert!(note(&mut player).peak() > 0.01);
}

#[test]
fn a_state_from_a_newer_release_is_reported_kept_and_recovered_by_one_that_can_read_it() {
    let (mut player, newer) = (Player::new(), "format = 99\nanything = true");
    player.stage().restore(&[("instrument", newer)]);
    player.wait(0.1);
    assert!(player.sees("a newer Parlour saved this in format 99"));
    let mut later = Player::new();
    later.stage().restore_from(player.stage());
    let file = choose(&mut later, "unread.toml", b"");
    wait_until(later.click("Preset").enter("kept unread"), |player| player.sees("Saved"));
    assert_eq!(fs::read_to_string(file).unwrap(), newer);

    later.stage().restore(&[("unread", "format = 2\n[parameters]\npart1.tone = 'Oboe'")]);
    assert_eq!(later.click("Preset").enter("kept unread").value("part1.tone"), "Oboe");
}
