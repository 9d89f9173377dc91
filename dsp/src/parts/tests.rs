use super::*;
use crate::midi::Key;
use crate::note::{Note, PartSound};

#[derive(Default)]
struct Bench {
    parts: Parts,
    settings: Settings,
    events: Vec<NoteEvent>,
}

impl Bench {
    /// Takes messages in hexadecimal, separated by spaces.
    fn send(&mut self, messages: &str) -> &mut Self {
        self.events.clear();
        for message in messages.split_whitespace() {
            let byte = |at| u8::from_str_radix(&message[at..at + 2], 16).unwrap();
            let bytes: Vec<u8> = (0..message.len()).step_by(2).map(byte).collect();
            let send = &mut |event| self.events.push(event);
            self.parts.handle(Message::parse(&bytes).unwrap(), &mut self.settings, send);
        }
        self
    }

    /// The note events of the last `send`: `+60` starts a key, `~60` slides to it, `-60` releases it.
    fn notes(&self) -> String {
        let words = self.events.iter().filter_map(|event| match event {
            NoteEvent::Start(note) => {
                Some(format!("{}{}", if note.legato { '~' } else { '+' }, note.key.number()))
            }
            NoteEvent::Release(_, key) => Some(format!("-{}", key.number())),
            NoteEvent::CutNotes(_) => Some("cut".to_owned()),
            _ => None,
        });
        words.collect::<Vec<_>>().join(" ")
    }

    fn note(&self) -> Note {
        let started =
            |event: &NoteEvent| if let NoteEvent::Start(note) = event { Some(*note) } else { None };
        self.events.iter().rev().find_map(started).unwrap()
    }

    /// Part 1's latest sound.
    fn sound(&self) -> PartSound {
        let shaped = |event: &NoteEvent| match event {
            NoteEvent::Shape(Part::ORCHESTRA, sound) => Some(*sound),
            _ => None,
        };
        self.events.iter().rev().find_map(shaped).unwrap()
    }

    fn tone(&self, number: u8) -> String {
        self.settings.tone(Part::new(number - 1)).to_string()
    }
}

#[test]
fn the_damper_holds_keys_and_a_key_struck_again_releases_its_old_note() {
    let mut bench = Bench::default();
    assert_eq!(
        bench.send("B0407F 903C64 803C00 903C64 904064 803C00 B07B00").notes(),
        "+60 -60 +60 +64"
    );
    assert_eq!(bench.send("B04000").notes(), "-60 -64");
}

#[test]
fn the_sostenuto_holds_only_the_keys_it_caught() {
    let mut bench = Bench::default();
    assert_eq!(bench.send("903C64 B04250 904064 B0427F 803C00 804000").notes(), "+60 +64 -64");
    assert_eq!(bench.send("B04200").notes(), "-60");
}

#[test]
fn the_soft_pedal_softens_new_notes() {
    assert_eq!(Bench::default().send("B0437F 903C64").note().velocity, 75);
}

#[test]
fn mono_plays_one_key_returns_to_the_last_and_slides_under_portamento() {
    let mut bench = Bench::default();
    assert_eq!(
        bench.send("B07E01 903C64 904064 804000 803C00").notes(),
        "cut +60 cut +64 cut +60 -60"
    );
    assert_eq!(bench.send("B0417F 903E64 904064 804000 803E00").notes(), "cut +62 ~64 ~62 -62");
    assert_eq!(bench.send("B07F00 903C64 904064").notes(), "+60 +64");
}

#[test]
fn portamento_glides_from_the_last_key_or_once_from_the_key_of_cc_84() {
    let mut bench = Bench::default();
    let glide = bench.send("903C64 B00540 B0417F 904864").note().glide.unwrap();
    assert_eq!((glide.from, (glide.seconds * 100.0).round()), (Key::new(60), 35.0));
    assert_eq!(bench.send("B04100 B05430 904064").note().glide.unwrap().from, Key::new(48));
    assert_eq!(bench.send("904164").note().glide, None);
    assert_eq!(bench.send("B05441 904364 804100").notes(), "~67");
}

#[test]
fn volume_expression_and_master_volume_follow_the_40_log_curve() {
    let decibels = |messages| 20.0 * Bench::default().send(messages).sound().gain.log10();
    assert_eq!(decibels("B0077F"), 0.0);
    for messages in [
        "B00740",
        "B0077F B00B40",
        "B0077F F07F7F04010040F7",
        "B0077F F0411042124000044000F7",
        "B0077F F043104C00000440F7",
    ] {
        assert!((decibels(messages) - 40.0 * (64f32 / 127.0).log10()).abs() < 0.001, "{messages}");
    }
}

#[test]
fn controllers_reach_the_sound_and_their_reset_spares_the_mix() {
    let mut bench = Bench::default();
    let sound =
        bench.send("B0017F D07F E07F7F B00A00 B05B7F B05D7F B04700 B04860 B04920 B04A60").sound();
    let expected = PartSound {
        bend: Pitch::cents(200.0),
        vibrato_cents: 50.0,
        pan: -1.0,
        chorus: 1.0,
        reverb: 1.0,
        pressure: 1.0,
        resonance: -1.0,
        release_time: 0.5,
        attack_time: -0.5,
        brightness: 0.5,
        ..sound
    };
    assert_eq!(sound, expected);
    assert_eq!(bench.send("A03C7F").events, [NoteEvent::Press(Part::ORCHESTRA, Key::new(60), 1.0)]);
    assert_eq!(bench.send("B0407F 903C64 803C00 B07900").notes(), "+60 -60");
    let controllers = bench.sound().controllers;
    assert_eq!(
        bench.sound(),
        PartSound {
            bend: Pitch::UNISON,
            vibrato_cents: 0.0,
            pressure: 0.0,
            controllers,
            ..expected
        }
    );
    let raw = [1, 64, 74, 91].map(|number| controllers.get(number));
    assert_eq!((controllers.bend, raw), (0.0, [0.0, 0.0, 96.0, 127.0]));
}

#[test]
fn registered_parameters_set_bend_range_tuning_and_modulation_depth() {
    let sound = |messages| Bench::default().send(messages).sound();
    assert_eq!(sound("B06500 B06400 B0060C B02632 E00000").bend, Pitch::cents(-1250.0));
    assert_eq!(sound("B06500 B06401 B00660 B06402 B0063E").tuning, Pitch::cents(-150.0));
    assert_eq!(sound("B06500 B06405 B00601 B02640 B0017F").vibrato_cents, 150.0);
    for elsewhere in [
        "B0060C E00000",
        "B06500 B06400 B06301 B0060C E00000",
        "B06500 B06400 B07900 B0060C E00000",
    ] {
        assert_eq!(sound(elsewhere).bend, Pitch::cents(-200.0));
    }
}

#[test]
fn master_tuning_comes_in_three_dialects() {
    let tuning = |messages| Bench::default().send(messages).sound().tuning;
    assert_eq!(tuning("F07F7F04030060F7 F07F7F04040042F7"), Pitch::cents(250.0));
    assert_eq!(tuning("F04110421240000000040604 F0411042124000053F00F7"), Pitch::cents(-90.0));
    assert_eq!(tuning("F043104C0000000003090CF7 F043104C00000641F7"), Pitch::cents(90.0));
}

#[test]
fn banks_pick_panel_tones_or_drums_and_unknown_ones_fall_back() {
    let tone = |messages| Bench::default().send(messages).tone(1);
    assert_eq!(tone("B00064"), "Piano", "a bank waits for its program");
    assert_eq!(tone("B00064 C00D"), "Flute");
    assert_eq!(tone("B00064 C01A"), "Chord Piano");
    for general_midi in
        ["C028", "B00064 C028", "B00009 C028", "B00079 C028", "F04110421240007F0041F7 B0007F C028"]
    {
        assert_eq!(tone(general_midi), "GM 41 Violin");
    }
    for drums in ["B00078 C000", "B0007F C000", "F0411042124011150218F7 C008", "F043104C08000701F7"]
    {
        assert_eq!(tone(drums), "Drum Kit");
    }
    assert_eq!(Bench::default().send("B90000 C908").tone(10), "Drum Kit");
    assert_eq!(Bench::default().send("C918").tone(10), "Kit 2 Home Keyboard");
    assert_eq!(Bench::default().send("C919").tone(10), "Kit 3 Analogue");
    for melodic in ["B90079 C900", "F041104212401015001BF7", "F043104C08090700F7"] {
        assert_eq!(Bench::default().send(melodic).tone(10), "GM 1 Grand Piano");
    }
}

#[test]
fn every_reset_releases_the_notes_and_restores_general_midi() {
    for reset in ["F07E7F0901F7", "F07E7F0903F7", "F04110421240007F0041F7", "F043104C00007E00F7"] {
        let mut bench = Bench::default();
        let fresh = bench.send(reset).sound();
        bench.send("C028 B00710 B00A00 E00000 B0407F 903C64 B90079 C900 F07F7F04010010F7");
        assert_eq!(bench.send(reset).notes(), "-60");
        assert_eq!(
            (bench.sound(), bench.tone(1), bench.tone(10)),
            (fresh, "GM 1 Grand Piano".into(), "Drum Kit".into())
        );
    }
}

#[test]
fn all_sound_off_cuts_even_what_the_pedal_holds() {
    assert_eq!(Bench::default().send("B0407F 903C64 B07800 B04000").notes(), "+60 cut");
}
