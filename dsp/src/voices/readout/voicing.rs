//! How a zone or a region is to be played under the controllers of the moment.

use std::f32::consts::SQRT_2;

use super::envelope::{Lfo, RANGE_DECIBELS, Stages};
use crate::midi::{Key, control};
use crate::note::{PartSound, midi_gain};
use crate::pitch::Pitch;
use crate::tone::{Generator, Generators, Input, Region};
use crate::voices::{
    DECIBELS_PER_OCTAVE, LONGEST_SLOWED_RELEASE_SECONDS, PRESSURE_VIBRATO_CENTS, Playing,
    SUSTAIN_SWITCH_SECONDS, TIME_CONTROL_OCTAVES, VOICE_GAIN,
};

/// The attack that CC 73 gives at its top, where a sample has none to lengthen.
const SLOWEST_ATTACK_SECONDS: f32 = 0.5;
/// How far CC 74 at either end moves the cutoff, and CC 71 the filter's peak.
const BRIGHTNESS_CENTS: f32 = 4800.0;
const RESONANCE_CENTIBELS: f32 = 120.0;
/// The frequency of 0 cents.
pub const LOWEST_HZ: f32 = 8.175_799;
/// The filter's range. At the top it is left out, unless it rings.
pub const CUTOFF_CENTS: [f32; 2] = [1500.0, 13_500.0];
const FULL_SCALE: f32 = 32_768.0;
const CENTIBELS_PER_OCTAVE: f32 = 10.0 * DECIBELS_PER_OCTAVE;

/// What a factory zone's tone or drum says about it.
#[derive(Clone, Copy, Debug)]
pub struct Plain {
    /// The logarithm of `fs / fx`.
    pub reference: Pitch,
    pub gain: f32,
    /// For a fall of 60 dB.
    pub release_seconds: f32,
    pub pan: f32,
    pub send: f32,
    /// No key-off will come for it.
    pub is_drum: bool,
}

/// How much the modulation envelope and the modulation LFO move something.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Depths {
    pub envelope: f32,
    pub lfo: f32,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Voicing {
    /// The logarithm of the samples read each second.
    pub speed: Pitch,
    /// Left and right gain, then the chorus and reverb sends.
    pub mix: [f32; 4],
    pub volume: Stages,
    pub modulation: Stages,
    pub modulation_lfo: Lfo,
    pub vibrato_lfo: Lfo,
    pub pitch_cents: Depths,
    /// Depths by the region's own vibrato LFO, and by the one that all voices share.
    pub own_vibrato_cents: f32,
    pub shared_vibrato_cents: f32,
    pub tremolo_octaves: f32,
    /// The most that the tremolo may add, which is what attenuation has taken.
    pub headroom_octaves: f32,
    /// How far it is below a voice at full level, without its part's volume.
    pub softness_octaves: f32,
    pub cutoff: f32,
    pub cutoff_cents: Depths,
    /// 1 / Q.
    pub damping: f32,
    pub is_filtered: bool,
    /// Samples skipped at the start.
    pub start: usize,
}

impl Voicing {
    pub fn of_zone(zone: &Plain, playing: &Playing) -> Self {
        let sound = &playing.sound;
        let gain = zone.gain * midi_gain(playing.velocity.into()) * VOICE_GAIN / FULL_SCALE;
        let (left, right) = sound.stereo_gains(zone.pan);
        let release = zone.release_seconds.min(100.0) * RANGE_DECIBELS / 60.0;
        Self {
            speed: zone.reference + playing.pitch,
            mix: [left * gain, right * gain, sound.chorus * zone.send, sound.reverb * zone.send],
            volume: retimed(Stages { sustain: 1.0, release, ..Stages::default() }, sound),
            shared_vibrato_cents: playing.vibrato_cents(),
            ..Self::default()
        }
    }

    pub fn of_region(region: &Region, playing: &Playing) -> Self {
        use Generator::*;
        let (sound, following) = (&playing.sound, region.following);
        let key = region.fixed_key.map_or(playing.key, Key::new);
        let values = modulated(region, key, playing);
        let get = |generator| values.limited(generator);

        let keys_above = f32::from(key.number()) - f32::from(region.root_key);
        let cents = keys_above * get(ScaleTuning) + 100.0 * get(CoarseTune) + get(FineTune);
        let expression = playing.pitch - Pitch::of_key(playing.key);
        let bend = sound.bend.scaled(following.bend - 1.0);
        let vibrato = sound.vibrato_cents * following.wheel
            + playing.pressure * PRESSURE_VIBRATO_CENTS * following.pressure;
        let own_vibrato = if region.own_vibrato { vibrato } else { 0.0 };

        // No voice is louder than its samples, but it may take back what its part has lost.
        let part_gain: f32 = [control::VOLUME, control::EXPRESSION]
            .map(|number| midi_gain(sound.controllers.get(number).max(1.0)))
            .iter()
            .product();
        let lost = -part_gain.log2();
        let headroom_octaves = (get(Attenuation) / CENTIBELS_PER_OCTAVE + lost).max(0.0);
        // The filter loses half the height of its peak at all frequencies.
        let peak = get(Resonance) / CENTIBELS_PER_OCTAVE;
        let octaves = lost - headroom_octaves - peak / 2.0;
        let gain = region.gain * octaves.exp2() * VOICE_GAIN / FULL_SCALE;
        let (left, right) = sound.stereo_gains_following(get(Pan) / 500.0, following.pan);
        let send = |part: f32, own| (part + get(own) / 1000.0).clamp(0.0, 1.0);

        let cutoff_cents =
            Depths { envelope: get(EnvelopeToCutoff), lfo: get(ModulationLfoToCutoff) };
        let lfo = |delay, frequency| Lfo {
            delay_seconds: seconds(get(delay)),
            hz: LOWEST_HZ * (get(frequency) / 1200.0).exp2(),
            offset_turns: 0.0,
        };
        let [volume, modulation] = envelopes(&values, key);
        Self {
            speed: Pitch::of(region.rate_hz.into()) + Pitch::cents(cents) + expression + bend,
            mix: [
                left * gain,
                right * gain,
                send(sound.chorus * following.chorus, Chorus),
                send(sound.reverb * following.reverb, Reverb),
            ],
            volume: retimed(volume, sound),
            modulation,
            modulation_lfo: lfo(ModulationLfoDelay, ModulationLfoFrequency),
            vibrato_lfo: lfo(VibratoLfoDelay, VibratoLfoFrequency),
            pitch_cents: Depths { envelope: get(EnvelopeToPitch), lfo: get(ModulationLfoToPitch) },
            own_vibrato_cents: get(VibratoLfoToPitch) + own_vibrato,
            shared_vibrato_cents: vibrato - own_vibrato,
            tremolo_octaves: get(ModulationLfoToVolume) / CENTIBELS_PER_OCTAVE,
            headroom_octaves,
            // A resonant filter gives back at its peak what it takes.
            softness_octaves: (-octaves - peak - region.gain.log2()).max(0.0),
            cutoff: get(Cutoff),
            cutoff_cents,
            damping: SQRT_2 * (-peak).exp2(),
            is_filtered: get(Cutoff) < CUTOFF_CENTS[1]
                || peak > 0.0
                || cutoff_cents != Depths::default(),
            start: (get(Start) + 32_768.0 * get(StartCoarse)) as usize,
        }
    }
}

/// A region's generators, with what its modulators and the sound controllers add.
fn modulated(region: &Region, key: Key, playing: &Playing) -> Generators {
    let (sound, mut values) = (&playing.sound, region.generators);
    let input = |input| match input {
        Input::Velocity => region.fixed_velocity.unwrap_or(playing.velocity).into(),
        Input::Key => key.number().into(),
        Input::KeyPressure => playing.key_pressure * 127.0,
        Input::Pressure => sound.pressure * 127.0,
        Input::Bend => 64.0 + 64.0 * sound.controllers.bend,
        Input::BendRange => sound.controllers.bend_semitones,
        Input::Control(number) => sound.controllers.get(number),
    };
    for modulator in region.modulators.iter() {
        values[modulator.target] += modulator.output(input);
    }
    values[Generator::Cutoff] += sound.brightness * BRIGHTNESS_CENTS;
    values[Generator::Resonance] += sound.resonance * RESONANCE_CENTIBELS;
    values
}

/// The shortest time, a millisecond, is every default and means none.
fn seconds(timecents: f32) -> f32 {
    if timecents <= -12_000.0 { 0.0 } else { (timecents.min(8000.0) / 1200.0).exp2() }
}

/// The volume envelope, then the modulation envelope.
fn envelopes(values: &Generators, key: Key) -> [Stages; 2] {
    use Generator::*;
    let get = |generator| values.limited(generator);
    let keyed = |time, by_key| seconds(get(time) + get(by_key) * (60.0 - f32::from(key.number())));
    let volume = Stages {
        delay: seconds(get(VolumeDelay)),
        attack: seconds(get(VolumeAttack)),
        hold: keyed(VolumeHold, KeyToVolumeHold),
        decay: keyed(VolumeDecay, KeyToVolumeDecay),
        sustain: 1.0 - get(VolumeSustain) / 1000.0,
        release: seconds(get(VolumeRelease)),
    };
    let modulation = Stages {
        delay: seconds(get(ModulationDelay)),
        attack: seconds(get(ModulationAttack)),
        hold: keyed(ModulationHold, KeyToModulationHold),
        decay: keyed(ModulationDecay, KeyToModulationDecay),
        sustain: 1.0 - get(ModulationSustain) / 1000.0,
        release: seconds(get(ModulationRelease)),
    };
    [volume, modulation]
}

/// A volume envelope under CC 72, CC 73 and the Sustain switch.
fn retimed(stages: Stages, sound: &PartSound) -> Stages {
    // Any quicker is a click.
    const SHORTEST_RELEASE_SECONDS: f32 = 0.016;
    let scaled = |seconds: f32, control: f32| seconds * (control * TIME_CONTROL_OCTAVES).exp2();
    let slowed = sound.attack_time.max(0.0).powi(2) * SLOWEST_ATTACK_SECONDS;
    let shortest = if sound.sustain { SUSTAIN_SWITCH_SECONDS } else { SHORTEST_RELEASE_SECONDS };
    let longest = stages.release.max(LONGEST_SLOWED_RELEASE_SECONDS);
    Stages {
        attack: scaled(stages.attack, sound.attack_time).max(slowed),
        release: scaled(stages.release, sound.release_time).min(longest).max(shortest),
        ..stages
    }
}
