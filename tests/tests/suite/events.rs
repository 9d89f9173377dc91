//! Random performances, for properties that must hold whatever is played.

use parlour_dsp::parameters::Parameter;
use parlour_tests::Script;
use parlour_tests::script::Cue;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// Every performance is over by then.
pub const SECONDS: f64 = 1.5;
/// The longest release that CC 72 gives, and the reverb after it.
pub const LONGEST_TAIL_SECONDS: usize = 65;

const CONTROLS: &[u8] = &[
    0, 1, 5, 6, 7, 10, 11, 38, 64, 65, 66, 67, 71, 72, 73, 74, 84, 91, 93, 100, 101, 120, 121, 123,
    126, 127,
];
const EXCLUSIVES: &[&[u8]] = &[
    &[0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7],
    &[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x00, 0x7F, 0x00, 0x41, 0xF7],
    &[0xF0, 0x41, 0x10, 0x42, 0x12, 0x40, 0x11, 0x15, 0x02, 0x18, 0xF7],
    &[0xF0, 0x43, 0x10, 0x4C, 0x00, 0x00, 0x7E, 0x00, 0xF7],
    &[0xF0, 0x7F, 0x7F, 0x04, 0x04, 0x00, 0x45, 0xF7],
];

/// Few parts and few keys, so that events keep meeting each other.
pub fn message() -> impl Strategy<Value = Cue> {
    let on_a_part =
        |status: u8| prop::sample::select(&[0, 0, 1, 9][..]).prop_map(move |part| status + part);
    let key = || prop_oneof![4 => 48..62u8, 1 => 0..128u8];
    let value = || prop_oneof![Just(0), Just(127), 0..128u8];
    prop_oneof![
        12 => (on_a_part(0x90), key(), 1..128u8).prop_map(|bytes| <[u8; 3]>::from(bytes).to_vec()),
        6 => (on_a_part(0x80), key()).prop_map(|(status, key)| vec![status, key, 64]),
        6 => (on_a_part(0xB0), prop::sample::select(CONTROLS), value()).prop_map(|bytes| <[u8; 3]>::from(bytes).to_vec()),
        2 => (on_a_part(0xC0), 0..128u8).prop_map(|(status, program)| vec![status, program]),
        1 => (on_a_part(0xE0), value(), value()).prop_map(|bytes| <[u8; 3]>::from(bytes).to_vec()),
        1 => (on_a_part(0xA0), key(), value()).prop_map(|bytes| <[u8; 3]>::from(bytes).to_vec()),
        1 => (on_a_part(0xD0), value()).prop_map(|(status, pressure)| vec![status, pressure]),
        1 => prop::sample::select(EXCLUSIVES).prop_map(<[u8]>::to_vec),
    ]
    .prop_map(Cue::Midi)
}

/// Any parameter but those of the parts that are not played, whose solo would silence the rest.
pub fn parameter_move() -> impl Strategy<Value = Cue> {
    let played =
        |parameter: &Parameter| !matches!(parameter, Parameter::Part(part, _) if part.number() > 2);
    (prop::sample::select(Parameter::all().filter(played).collect::<Vec<_>>()), 0f32..1.0).prop_map(
        |(parameter, fraction)| {
            let (min, max) = parameter.values().range().into_inner();
            Cue::Set(parameter, parameter.values().nearest(min + fraction * (max - min)).unwrap())
        },
    )
}

pub fn timed(
    cue: impl Strategy<Value = Cue>,
    count: std::ops::Range<usize>,
) -> impl Strategy<Value = Script> {
    prop::collection::vec((0.0..SECONDS - 0.01, cue), count).prop_map(|cues| {
        cues.into_iter().fold(Script::new(), |script, (at, cue)| script.cue(at, cue))
    })
}

pub fn performance() -> impl Strategy<Value = Script> {
    timed(prop_oneof![8 => message(), 1 => parameter_move()], 0..400)
}

/// The same few values on every run.
pub fn examples<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Stops the rhythm, takes the faders off any pedal, and lifts every key and pedal one by one.
pub fn hands_off(at: f64) -> Script {
    let stopped =
        Script::new().set_all(at, "rhythm.program=Off, rhythm.run=Off, fader.mode=Volume");
    (1..=16).fold(stopped, |script, part| {
        (0..128)
            .fold(script, |script, key| script.off(at, part, key))
            .control(at, part, 64, 0)
            .control(at, part, 66, 0)
            .control(at, part, 67, 0)
    })
}

/// More notes than either pool has channels, with a program change every few.
pub fn flood() -> Script {
    (0..900u32).fold(Script::new(), |script, index| {
        let (at, part) = (f64::from(index / 30) * 0.001, (index % 16) as u8 + 1);
        let script =
            if index % 7 == 0 { script.program(at, part, (index % 128) as u8) } else { script };
        script.on(at, part, 27 + (index / 16) as u8, 90)
    })
}
