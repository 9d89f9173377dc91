use proptest::prelude::*;

use super::oscillator::{MODULATION_TURN, Ramp};
use super::*;
use crate::Engine;
use crate::midi::Key;
use crate::note::PartSound;
use crate::pitch::Pitch;
use crate::tone::{Layer, Operator, Wave};

/// One lane, in plain units. Pairs are the modulator's and the carrier's, or a ramp's two ends.
#[derive(Clone, Debug)]
struct Plain {
    waves: [usize; 2],
    steps: [u32; 2],
    gains: [[f32; 2]; 2],
    sides: [[f32; 2]; 2],
    feedback_turns: f32,
    additive: bool,
    sends: [f32; 2],
}

impl Plain {
    fn any() -> impl Strategy<Value = Self> {
        let pair = || [0.0..1f32, 0.0..1f32];
        let wave = || prop_oneof![30 => 0..4usize, 1 => 4..8usize];
        let steps = [1..1u32 << 28, 1..1u32 << 28];
        // Stronger feedback is chaotic, so that any rounding grows without bound.
        (
            [wave(), wave()],
            steps,
            [pair(), pair()],
            [pair(), pair()],
            0.0..0.07f32,
            any::<bool>(),
            pair(),
        )
            .prop_map(|(waves, steps, gains, sides, feedback_turns, additive, sends)| {
                Self { waves, steps, gains, sides, feedback_turns, additive, sends }
            })
    }

    /// The scalar reference: adds one tick to the four buses. Returns `None` if a phase came so
    /// near a waveform's edge that rounding could put it on either side.
    fn render(&self, buses: &mut [[f64; TICK_FRAMES]; 4]) -> Option<()> {
        let mut history = [0.0; 2];
        for frame in 0..TICK_FRAMES {
            let ramp = |[from, to]: [f32; 2]| {
                f64::from(from + (to - from) * (frame + 1) as f32 / TICK_FRAMES as f32)
            };
            let operator = |index: usize, offset: f64| {
                let turns = (f64::from(self.steps[index]) / 2f64.powi(32) * (frame + 1) as f64
                    + offset)
                    .rem_euclid(1.0);
                let wave = Wave::OPL3[self.waves[index]];
                let on_edge = (wave.at(turns - 1e-5) - wave.at(turns + 1e-5)).abs() > 0.01;
                (!on_edge).then(|| wave.at(turns) * ramp(self.gains[index]))
            };
            let modulation =
                operator(0, f64::from(self.feedback_turns) * (history[0] + history[1]))?;
            history = [modulation, history[0]];
            let output = if self.additive {
                modulation + operator(1, 0.0)?
            } else {
                operator(1, 4.0 * modulation)?
            };
            let [left, right] = self.sides.map(|side| output * ramp(side));
            let [chorus, reverb] = self.sends.map(|send| (left + right) * f64::from(send));
            buses
                .iter_mut()
                .zip([left, right, chorus, reverb])
                .for_each(|(bus, sample)| bus[frame] += sample);
        }
        Some(())
    }

    fn write(&self, group: &mut Group, lane: usize) {
        let ramp = |ramp: &mut Ramp, [from, to]: [f32; 2]| {
            (ramp.end[lane], ramp.slope[lane]) = (to, (from - to) / TICK_FRAMES as f32);
        };
        let signals = &mut group.signals;
        for (index, oscillator) in signals.oscillators.iter_mut().enumerate() {
            oscillator.set_wave(lane, Wave::OPL3[self.waves[index]]);
            oscillator.step[lane] = self.steps[index];
            ramp(&mut oscillator.gain, self.gains[index]);
        }
        ramp(&mut signals.left, self.sides[0]);
        ramp(&mut signals.right, self.sides[1]);
        signals.feedback[lane] = self.feedback_turns * MODULATION_TURN;
        (signals.direct[lane], signals.depth[lane]) =
            if self.additive { (1.0, 0.0) } else { (0.0, 4.0 * MODULATION_TURN) };
        [signals.chorus[lane], signals.reverb[lane]] = self.sends;
        group.active |= 1 << lane;
        group.wide |= u16::from(self.waves.iter().any(|wave| *wave >= 4)) << lane;
    }
}

proptest! {
    #[test]
    fn every_back_end_agrees_with_the_scalar_reference(
        lanes in prop::collection::vec(Plain::any(), 1..100),
        split in 0..TICK_FRAMES,
    ) {
        let mut expected = [[0.0; TICK_FRAMES]; 4];
        prop_assume!(lanes.iter().all(|lane| lane.render(&mut expected).is_some()));
        for engine in Engine::every_back_end() {
            let mut groups = vec![Group::default(); 7];
            lanes.iter().enumerate().for_each(|(index, lane)| lane.write(&mut groups[index / WIDTH], index % WIDTH));
            let (mut scratch, mut buses) = (Scratch::default(), Buses::default());
            for frames in [0..split, split..TICK_FRAMES] {
                dispatch!(engine.vectors, simd => kernel::render::<_, true>(simd, &mut groups, frames, &mut scratch, &mut buses, None));
            }
            let found = [buses.left, buses.right, buses.chorus, buses.reverb];
            for (found, expected) in found.as_flattened().iter().zip(expected.as_flattened()) {
                prop_assert!((f64::from(*found) - expected).abs() < 2e-4, "{engine:?}: {found} for {expected}");
            }
        }
    }
}

fn playing() -> Playing {
    let sound = PartSound { gain: 1.0, ..PartSound::default() };
    Playing {
        key: Key::new(69),
        velocity: 127,
        pitch: Pitch::of(440.0),
        sound,
        ..Playing::default()
    }
}

fn voices_with_a_tone() -> FmVoices {
    let mut voices = FmVoices::new(SampleRate::new(48_000.0).unwrap(), Level::new());
    let layer = Layer {
        modulator: Operator { attenuation: 20.0, ..Operator::default() },
        ..Layer::default()
    };
    (0..CHANNELS).for_each(|channel| voices.load(channel, &FmTone::new(&[layer; 2]).unwrap()));
    voices
}

fn tick(voices: &mut FmVoices) -> Buses {
    let mut buses = Buses::default();
    voices.render(0..TICK_FRAMES, Lfos::default(), false, &mut buses, None);
    voices.finish_tick(|_| ());
    buses
}

#[test]
fn a_note_plays_from_the_channels_cached_values_and_leaves_them_alone() {
    let mut voices = voices_with_a_tone();
    let cached = voices.channels[200].tone.clone();
    let mut play = || {
        voices.start(200, &playing());
        assert_eq!(voices.groups_in_use, 1, "a high channel still takes the lowest lanes");
        let first = tick(&mut voices);
        voices.cut(200);
        let fade: Vec<_> = (0..3).map(|_| tick(&mut voices)).collect();
        assert!(voices.is_silent() && fade[2].left[0] != 0.0, "the fade takes 2 ms");
        first
    };
    assert_eq!(play(), play());
    assert_eq!(voices.channels[200].tone, cached);
}

#[test]
fn stealing_every_channel_over_and_over_never_takes_a_live_lane() {
    let mut voices = voices_with_a_tone();
    for _ in 0..4 {
        for channel in 0..CHANNELS {
            voices.cut(channel);
            voices.start(channel, &playing());
        }
        tick(&mut voices);
        for (index, channel) in voices.channels.iter().enumerate() {
            assert_eq!(channel.lanes.map(|lane| voices.owners[lane.unwrap()]), [Some(index); 2]);
        }
    }
}

#[test]
fn a_note_that_moves_into_a_gap_sounds_as_if_it_had_been_there_all_along() {
    let [mut crowded, mut alone] = [voices_with_a_tone(), voices_with_a_tone()];
    (0..=20).for_each(|channel| crowded.start(channel, &playing()));
    alone.start(20, &playing());
    tick(&mut crowded);
    assert_eq!(crowded.groups_in_use, 3);
    (0..20).for_each(|channel| crowded.cut(channel));
    for _ in 0..3 {
        tick(&mut crowded);
    }
    for _ in 0..4 {
        tick(&mut alone);
    }
    assert_eq!(crowded.groups_in_use, 1);
    assert_eq!(tick(&mut crowded), tick(&mut alone));
    for voices in [&mut crowded, &mut alone] {
        voices.release(20, &Playing { released: true, ..playing() });
    }
    assert_eq!(tick(&mut crowded), tick(&mut alone));
}
