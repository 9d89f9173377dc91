//! SoundFonts. Generators go by their numbers in the specification.

use parlour_presets::sounds::{self, Progress, Slot};
use parlour_tests::measure::key_hz;
use parlour_tests::sound_files::{SoundFont, Zone, sine};
use parlour_tests::{Rig, Script, Take};

use crate::folder::{Folder, assert_near, assert_pitch, note};

const VIBRATO_DEPTH: u16 = 6;
const ENVELOPE_TO_PITCH: u16 = 7;
const CUTOFF: u16 = 8;
const RESONANCE: u16 = 9;
const TREMOLO_DEPTH: u16 = 13;
const PAN: u16 = 17;
const INSTRUMENT: u16 = 41;
const KEYS: u16 = 43;
const VELOCITIES: u16 = 44;
const ATTENUATION: u16 = 48;
const SEMITONES: u16 = 51;
const SAMPLE: u16 = 53;
const LOOP_MODE: u16 = 54;
const SCALE_TUNING: u16 = 56;
const CLASS: u16 = 57;
/// 440 Hz in the format's cents.
const A_440: i16 = 6900;

/// Its sample 0 is a looped sine of 440 Hz on key 69.
fn font() -> SoundFont {
    let mut font = SoundFont::default();
    font.sample(&sine(100.0, 400), 44_000, 69, 100..300);
    font
}

fn zone(generators: &[(u16, i16)]) -> Zone {
    Zone::new(&[generators, &[(LOOP_MODE, 1), (SAMPLE, 0)]].concat())
}

fn range(low: u8, high: u8) -> i16 {
    i16::from_le_bytes([low, high])
}

fn load(font: &SoundFont) -> Rig {
    Folder::new().rig(Slot::Bank, "bank.sf2", font.bytes())
}

fn one(zone: Zone) -> Rig {
    load(font().preset(0, 0, vec![zone]))
}

/// A plain note's level at velocity 127.
fn full_db() -> f64 {
    note(&mut one(zone(&[])), 69, 127).sine_db(0.1..0.4, 440.0)
}

/// Uses much of the format: layers, a filter, both envelopes, both LFOs, a modulator and a kit.
pub fn rich() -> Vec<u8> {
    let mut font = font();
    let mut moving =
        zone(&[(CUTOFF, 7000), (RESONANCE, 90), (11, 2400), (26, -3000), (34, -6000), (38, -3000)]);
    moving.generators.splice(0..0, [(TREMOLO_DEPTH, 30), (VIBRATO_DEPTH, 20), (PAN, -300)]);
    moving.modulators.push((0x0081, CUTOFF, 2000, 0));
    let leaving = Zone::new(&[(LOOP_MODE, 3), (SEMITONES, 7), (38, -1200), (SAMPLE, 0)]);
    (0..128)
        .step_by(2)
        .for_each(|program| _ = font.preset(0, program, vec![moving.clone(), leaving.clone()]));
    font.preset(128, 0, vec![zone(&[(CLASS, 1), (36, 0), (37, 1000), (38, -1200)])]).bytes()
}

#[test]
fn zones_stored_at_any_rate_are_within_a_tenth_of_a_cent_at_every_output_rate() {
    let (mut font, stored) =
        (SoundFont::default(), [(8_000, 31), (11_025, 50), (44_100, 101), (96_000, 257)]);
    for (program, (rate_hz, period)) in (0..).zip(stored) {
        let sample = font.sample(&sine(period as f64, 3 * period), rate_hz, 60, period..2 * period);
        font.preset(0, program, vec![Zone::new(&[(LOOP_MODE, 1), (52, -13), (SAMPLE, sample)])]);
    }
    let folder = Folder::new();
    let file = folder.write("rates.sf2", font.bytes());
    for output_hz in [22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0] {
        let (mut rig, _) = Rig::with_files(output_hz, &[(Slot::Bank, &file)]);
        for (program, (rate_hz, period)) in (0..).zip(stored) {
            let take =
                rig.play(&Script::new().program(0.0, 1, program).hold(0.0..0.45, 1, &[79]), 0.5);
            let hz = rate_hz as f64 / period as f64 * ((19.0 - 0.13) / 12f64).exp2();
            assert_pitch(&take, 0.05..0.45, hz, 0.1);
        }
    }
}

#[test]
fn zones_split_and_layer_and_a_preset_narrows_and_adds_to_its_instrument() {
    let mut font = font();
    let global = Zone::new(&[(SEMITONES, 12)]);
    let low = zone(&[(KEYS, range(0, 69)), (SEMITONES, 0)]);
    font.instruments.push(vec![global, low, zone(&[(VELOCITIES, range(100, 127))])]);
    let outer = Zone::new(&[(KEYS, range(60, 127)), (SEMITONES, 7), (INSTRUMENT, 0)]);
    font.presets.push((0, 0, vec![Zone::new(&[(ATTENUATION, 150)]), outer]));
    let mut rig = load(&font);
    let mut heard = |key: u8, velocity| {
        let take = note(&mut rig, key, velocity);
        [7.0, 19.0].map(|shift| take.sine_db(0.1..0.4, key_hz(f64::from(key) + shift)))
    };
    // Stored attenuation counts for 0.4 of its value.
    heard(69, 127).into_iter().for_each(|level| assert_near(level, full_db() - 6.0, 0.05));
    let sounding = [(69, 99), (70, 127), (70, 99), (59, 127)]
        .map(|(key, velocity)| heard(key, velocity).map(|level| level > -60.0));
    assert_eq!(sounding, [[true, false], [false, true], [false, false], [false, false]]);
}

#[test]
fn a_stereo_pair_keeps_its_sides() {
    let pair = vec![zone(&[(PAN, -500)]), zone(&[(PAN, 500), (SEMITONES, 12)])];
    let [left, right] = note(&mut load(font().preset(0, 0, pair)), 69, 127).sides();
    let levels =
        [&left, &right].map(|side| [440.0, 880.0].map(|hz| side.sine_db(0.1..0.4, hz) > -80.0));
    assert_eq!(levels, [[true, false], [false, true]]);
}

#[test]
fn the_volume_envelope_has_six_stages() {
    // Every time is half a second, and the sustain is 24 dB down.
    let stages = [(33, -1200), (34, -1200), (35, -1200), (36, -1200), (37, 250), (38, -1200)];
    let take = one(zone(&stages)).play(&Script::new().on(0.0, 1, 69, 127).off(2.0, 1, 69), 2.6);
    let at = |seconds: f64| take.sine_db(seconds - 0.01..seconds + 0.01, 440.0) - full_db();
    assert_near(take.onset().unwrap() as f64 / take.rate_hz, 0.5, 0.002);
    for (seconds, decibels) in
        [(0.75, -6.0), (1.25, 0.0), (1.5625, -12.0), (1.9, -24.0), (2.125, -48.0)]
    {
        assert_near(at(seconds), decibels, 0.3);
    }
    assert!(take.rms_db(2.5..2.6) < -120.0);
}

#[test]
fn the_modulation_envelope_and_both_lfos_reach_pitch_and_level() {
    // It holds for a quarter of a second, then falls at once by half.
    let take = note(&mut one(zone(&[(ENVELOPE_TO_PITCH, 1200), (27, -2400), (29, 500)])), 69, 127);
    assert_pitch(&take, 0.02..0.22, 880.0, 0.5);
    assert_pitch(&take, 0.3..0.5, key_hz(75.0), 0.5);

    // Both run at 1.022 Hz, so they peak at 0.245 s.
    let lfos = [(VIBRATO_DEPTH, 100), (24, -3600), (TREMOLO_DEPTH, -120), (22, -3600)];
    let take = note(&mut one(zone(&lfos)), 69, 127);
    assert_pitch(&take, 0.22..0.27, key_hz(70.0), 6.0);
    assert_near(take.sine_db(0.235..0.255, key_hz(70.0)), full_db() - 12.0, 0.3);
}

#[test]
fn the_filter_falls_by_twelve_decibels_an_octave_and_peaks_by_its_resonance() {
    let gain = |generators: &[(u16, i16)], key: u8| {
        note(&mut one(zone(generators)), key, 127).sine_db(0.2..0.4, key_hz(key.into())) - full_db()
    };
    assert_near(gain(&[(CUTOFF, A_440)], 69), -3.0, 0.1);
    assert_near(gain(&[(CUTOFF, A_440)], 93), -24.1, 0.2);
    // A peak of 20 dB costs 10 dB everywhere.
    assert_near(gain(&[(CUTOFF, A_440), (RESONANCE, 200)], 69), 7.0, 0.1);
    assert_near(gain(&[(CUTOFF, A_440), (RESONANCE, 200)], 33), -9.9, 0.2);
}

#[test]
fn modulators_replace_the_defaults_and_add_their_own() {
    let with = |modulators: &[_]| one(Zone { modulators: modulators.to_vec(), ..zone(&[]) });
    let level = |take: Take| take.sine_db(0.3..0.5, 440.0) - full_db();
    assert_near(level(note(&mut with(&[]), 69, 64)), -11.9, 0.1);
    assert_near(level(note(&mut with(&[(0x0502, ATTENUATION, 0, 0)]), 69, 64)), 0.0, 0.1);

    let breath = Script::new().on(0.0, 1, 69, 127).control(0.1, 1, 2, 127);
    assert_near(level(with(&[(0x0082, ATTENUATION, 200, 0)]).play(&breath, 0.5)), -20.0, 0.1);

    let bent = Script::new().midi(0.0, &[0xE0, 0, 0]).on(0.0, 1, 69, 127);
    assert_pitch(&with(&[]).play(&bent, 0.5), 0.1..0.5, key_hz(67.0), 0.1);
    assert_pitch(
        &with(&[(0x020E, 52, -12_700, 0x0010)]).play(&bent, 0.5),
        0.1..0.5,
        key_hz(71.0),
        0.1,
    );
}

#[test]
fn a_loop_goes_on_through_the_release_unless_it_is_only_for_the_held_key() {
    let ringing = |mode| {
        let take =
            note(&mut one(Zone::new(&[(38, 2400), (LOOP_MODE, mode), (SAMPLE, 0)])), 69, 127);
        [0.3..0.5, 0.6..0.8].map(|time| take.sine_db(time, 440.0) > -60.0)
    };
    assert_eq!([0, 1, 3].map(ringing), [[false, false], [true, true], [true, false]]);
}

#[test]
fn banks_and_kits_are_selected_and_what_is_missing_falls_back() {
    let mut font = font();
    for (bank, program, semitones) in
        [(0, 0, 0), (8, 0, 2), (128, 0, 4), (128, 16, 5), (128, 25, 7)]
    {
        font.preset(bank, program, vec![zone(&[(SEMITONES, semitones)])]);
    }
    let mut rig = load(&font);
    let mut play = |part, bank, program| {
        rig.play(
            &Script::new().control(0.0, part, 0, bank).program(0.0, part, program).hold(
                0.0..0.3,
                part,
                &[69],
            ),
            0.4,
        )
    };
    for (part, bank, program, key) in
        [(2, 8, 0, 71), (2, 9, 0, 69), (10, 0, 16, 74), (10, 0, 25, 76), (10, 0, 40, 73)]
    {
        assert_pitch(&play(part, bank, program), 0.05..0.3, key_hz(key.into()), 0.1);
    }
    let flute =
        Script::new().set(0.0, "effects", "Off").program(0.0, 2, 73).hold(0.0..0.3, 2, &[69]);
    let factory = Rig::new(48_000.0).play(&flute, 0.4);
    assert_eq!(load(&font).play(&flute, 0.4).first_difference(&factory), None);
}

#[test]
fn drums_of_one_exclusive_class_cut_each_other_off_and_others_ring_on_under_their_next_hit() {
    let drum = |key, class| zone(&[(KEYS, range(key, key)), (38, 3600), (CLASS, class)]);
    let mut rig = load(font().preset(128, 0, vec![drum(69, 1), drum(76, 1), drum(81, 0)]));
    let hits =
        Script::new().hold(0.0..0.0, 10, &[69, 81]).hold(0.2..0.2, 10, &[76]).on(0.2, 10, 81, 1);
    let take = rig.play(&hits, 0.6);
    let sounding = |time: std::ops::Range<f64>| {
        [69.0, 76.0, 81.0].map(|key| take.sine_db(time.clone(), key_hz(key)) > -50.0)
    };
    assert_eq!(
        [sounding(0.0..0.2), sounding(0.35..0.6)],
        [[true, false, true], [false, true, true]]
    );
}

#[test]
fn an_sf3_plays_its_vorbis_samples_with_their_loops() {
    let mut font = SoundFont::default();
    font.compressed(include_bytes!("../../fixtures/sine.ogg"), 32_000, 69, 3200..6400);
    font.preset(0, 0, vec![zone(&[(SCALE_TUNING, 50)])]);
    let take = note(&mut Folder::new().rig(Slot::Bank, "bank.sf3", font.bytes()), 81, 127);
    assert_pitch(&take, 0.3..0.5, key_hz(75.0), 0.5);
    assert_near(take.sine_db(0.3..0.5, key_hz(75.0)), full_db(), 0.3);
}

#[test]
fn a_bad_loop_or_zone_costs_only_itself_and_a_warning() {
    let mut font = font();
    let backwards =
        font.sample(&sine(100.0, 20_000), 44_000, 69, std::ops::Range { start: 900, end: 100 });
    let empty = font.sample(&[], 44_000, 69, 0..0);
    let bad = [backwards, empty, 99]
        .map(|sample| Zone::new(&[(LOOP_MODE, 1), (SEMITONES, 12), (SAMPLE, sample)]));
    font.preset(0, 0, [&bad[..], &[zone(&[])]].concat()).presets[0]
        .2
        .push(Zone::new(&[(INSTRUMENT, 7)]));
    let (mut rig, warnings) = Folder::new().load(Slot::Bank, "bank.sf2", font.bytes());
    let expected = [
        "these have a bad loop, and play once: Sample 1",
        "the zones of these samples are left out: Sample 2 (it is empty or lies outside the file)",
        "these presets lose a zone whose sample is missing: Preset 0:0",
        "these presets lose a zone whose instrument is missing: Preset 0:0",
    ];
    assert_eq!(warnings, expected.join("\n"));
    assert_near(note(&mut rig, 69, 127).sine_db(0.3..0.5, 440.0), full_db(), 0.05);
}

#[test]
fn an_unreadable_bank_is_refused_with_its_cause() {
    let (folder, whole) = (Folder::new(), font().preset(0, 0, vec![zone(&[])]).bytes());
    let refusal = |bytes: &[u8]| folder.refusal(Slot::Bank, "bank.sf2", bytes);
    assert_eq!(refusal(&whole[..500]), format!("it is cut off at 500 of {} bytes", whole.len()));
    assert_eq!(refusal(b""), "it is empty; a bank is an SF2, SF3, OP2 or WOPL file");
    assert!(refusal(b"PK\x03\x04").starts_with("it is an archive"));
}

#[test]
fn a_bank_past_a_limit_is_refused_before_its_samples_are_read() {
    let refusal = |mut font: SoundFont| {
        // Progress moves with the second megabyte.
        font.sample(&vec![0; 1 << 20], 44_000, 69, 0..0);
        let (folder, progress) = (Folder::new(), Progress::default());
        let refusal = sounds::open(Slot::Bank, &folder.write("bank.sf2", font.bytes()), &progress);
        assert_eq!(progress.share(), 0.0);
        refusal.unwrap_err().to_string()
    };
    let mut long = font();
    // Nine samples say on their last page that they last 93 minutes.
    let mut ogg = include_bytes!("../../fixtures/sine.ogg").to_vec();
    let last_page = ogg.windows(4).rposition(|mark| mark == b"OggS").unwrap();
    ogg[last_page + 6..][..8].copy_from_slice(&(1u64 << 28).to_le_bytes());
    (0..9).for_each(|_| _ = long.compressed(&ogg, 48_000, 69, 0..0));
    assert!(refusal(long).starts_with("its samples decode to more than 4 GB"));

    let mut crowded = font();
    crowded.instruments.push(vec![Zone::new(&[(SAMPLE, 0)]); 501]);
    crowded.presets.push((0, 0, vec![Zone::new(&[(INSTRUMENT, 0)]); 500]));
    assert!(refusal(crowded).starts_with("it has more than 250000 zones"));
}
