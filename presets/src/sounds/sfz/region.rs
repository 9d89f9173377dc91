//! From a region's opcodes and its sample to the readout's units.

use std::sync::Arc;

use parlour_dsp::tone::{Choke, Curve, Generator, Input, KeyOff, Modulator, Region, Source};

use super::opcodes::{LoopMode, Number, Opcodes};
use crate::sounds::Warnings;
use crate::sounds::audio::{Audio, fit_loop};

/// In its decay or release time an SFZ envelope falls by nine time constants, and ours by 96 dB.
const FALL_TIME_FACTOR: f32 = 96.0 / 78.2;
const FAST_CHOKE_SECONDS: f64 = 0.006;
/// The frequency of 0 cents.
const LOWEST_HZ: f32 = 8.175_799;
/// Far more than any instrument needs; a slip of the keyboard must not be deafening.
const MOST_DECIBELS: f32 = 36.0;

pub fn build(opcodes: &Opcodes, audio: &Audio, warnings: &mut Warnings) -> Region {
    use Number::*;
    let get = |which, default: f32| opcodes.get(which).map_or(default, |value| value as f32);
    let mut region = audio.region();
    let [low, high] = opcodes.keys.map(|key| key.clamp(0, 127) as u8);
    region.keys = low..=high;
    region.velocities = get(LowVelocity, 0.0) as u8..=get(HighVelocity, 127.0) as u8;
    region.turn = (get(RoundPosition, 1.0) as u8 - 1, get(RoundLength, 1.0) as u8);
    region.chance = get(LowChance, 0.0)..get(HighChance, 1.0);

    let group =
        |which| opcodes.get(which).map(|group| group as i64 as u32).filter(|group| *group != 0);
    let choke_seconds =
        opcodes.get(OffTime).unwrap_or(FAST_CHOKE_SECONDS) as f32 * FALL_TIME_FACTOR;
    let seconds = (!opcodes.chokes_slowly).then_some(choke_seconds);
    (region.group, region.choke) =
        (group(Group), group(OffBy).map(|group| Choke { group, seconds }));

    let decibels: f32 =
        [Volume, GroupVolume, MasterVolume, GlobalVolume].map(|which| get(which, 0.0)).iter().sum();
    region.gain *= 10f32.powf(decibels.min(MOST_DECIBELS) / 20.0) * get(Amplitude, 100.0) / 100.0;
    set_loop(&mut region, opcodes, warnings);

    let root_key = opcodes.root_key.or(audio.markers.root_key.map(i32::from)).unwrap_or(60);
    region.root_key = root_key.clamp(0, 127) as u8;
    let values = &mut region.generators;
    values[Generator::ScaleTuning] = get(KeyTrack, 100.0);
    values[Generator::CoarseTune] = get(Transpose, 0.0);
    values[Generator::FineTune] =
        get(Tune, 0.0) + opcodes.root_key.map_or(audio.markers.cents, |_| 0.0);
    values[Generator::Pan] = 5.0 * get(Pan, 0.0);
    values[Generator::Start] = get(Offset, 0.0);
    values[Generator::VolumeSustain] =
        -20.0 * (get(Sustain, 100.0).max(1e-4) / 100.0).log10() / 0.096;
    values.set_seconds(Generator::VolumeDelay, get(Delay, 0.0) + get(EnvelopeDelay, 0.0));
    values.set_seconds(Generator::VolumeAttack, get(Attack, 0.0));
    values.set_seconds(Generator::VolumeHold, get(Hold, 0.0));
    values.set_seconds(Generator::VolumeDecay, get(Decay, 0.0) * FALL_TIME_FACTOR);
    values.set_seconds(Generator::VolumeRelease, get(Release, 0.0) * FALL_TIME_FACTOR);

    let mut modulators = vec![touch(get(VelocityTrack, 100.0) / 100.0)];
    if let Some(hz) = opcodes.get(Cutoff).filter(|_| opcodes.is_low_pass) {
        values[Generator::Cutoff] = 1200.0 * (hz as f32 / LOWEST_HZ).log2();
        values[Generator::Resonance] = 10.0 * get(Resonance, 0.0);
        // Here a peak costs no level, as it does in a SoundFont.
        region.gain *= 10f32.powf(get(Resonance, 0.0) / 40.0);
        let velocity = Source {
            input: Input::Velocity,
            curve: Curve::Linear,
            reversed: false,
            bipolar: false,
        };
        modulators.push(Modulator {
            sources: [Some(velocity), None],
            target: Generator::Cutoff,
            amount: get(CutoffVelocityTrack, 0.0),
            absolute: false,
        });
    }
    region.modulators = Arc::from(modulators);
    region
}

/// A negative depth makes soft notes the loud ones.
fn touch(depth: f32) -> Modulator {
    let mut modulator = Modulator::touch(depth.abs());
    modulator.sources.iter_mut().flatten().for_each(|source| source.reversed = depth >= 0.0);
    modulator
}

/// Opcodes come before the sample's own loop. Their ends are the last sample played.
fn set_loop(region: &mut Region, opcodes: &Opcodes, warnings: &mut Warnings) {
    let after = |which| opcodes.get(which).map(|last| (last + 1.0) as usize);
    region.span.end = region.span.end.min(after(Number::End).unwrap_or(usize::MAX));
    let stored = region.repeat.take();
    let has_points = stored.is_some() || opcodes.get(Number::LoopEnd).is_some_and(|end| end > 0.0);
    let mode =
        opcodes.loop_mode.unwrap_or(if has_points { LoopMode::Continuous } else { LoopMode::None });
    region.key_off = match mode {
        LoopMode::OneShot => KeyOff::Ignore,
        LoopMode::Sustain => KeyOff::LeaveLoop,
        LoopMode::None | LoopMode::Continuous => KeyOff::Release,
    };
    if matches!(mode, LoopMode::Continuous | LoopMode::Sustain) && !region.span.is_empty() {
        let stored = stored.unwrap_or(region.span.clone());
        let start = opcodes.get(Number::LoopStart).map_or(stored.start, |start| start as usize);
        let end = after(Number::LoopEnd).unwrap_or(stored.end);
        region.repeat = fit_loop(start..end, region.span.len(), &opcodes.sample, warnings);
    }
}
