//! From six slider positions, each from 1 to 5, to a tone.

use arrayvec::ArrayVec;

use super::tables::{self, Multiples, Waves, synth};
use crate::tone::{FmTone, Layer, Operator, ToneFamily, ToneId};

/// The tables that the Wave, Spectrum, Attack and Decay sliders use for a tone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Groups([usize; 4]);

impl Groups {
    /// An orchestra tone has its groups from a table; any other gets those that suit its values.
    pub fn of(id: ToneId, tone: &FmTone) -> Self {
        if id.family() == ToneFamily::Orchestra {
            return Self(tables::GROUPS[usize::from(id.position())]);
        }
        let layer = tone.layers.first().copied().unwrap_or_default();
        let above =
            |value: f32, bounds: &[f32]| bounds.iter().filter(|bound| value > **bound).count();
        Self([
            [0, 2, 1][above(layer.feedback, &[3.0, 5.5])],
            above(layer.modulator.multiple.max(layer.carrier.multiple), &[1.0, 2.5, 4.5]),
            above(layer.carrier.attack, &[8.0]),
            usize::from(tone.is_sustained()),
        ])
    }

    /// The Wave, Spectrum, Attack and Decay group, each from 0.
    pub const fn numbers(self) -> [usize; 4] {
        self.0
    }
}

/// A table's value at a position between its entries.
fn glide(table: &[f32; 5], position: f32) -> f32 {
    let position = position.clamp(1.0, 5.0) - 1.0;
    let index = (position as usize).min(3);
    table[index] + (table[index + 1] - table[index]) * (position - index as f32)
}

/// The entry that replaces a stored value; there is none at position 3.
fn replacement<T: Copy>(table: &[T; 4], position: f32) -> Option<T> {
    [Some(0), Some(1), None, Some(2), Some(3)][step(position)].map(|index| table[index])
}

fn step(position: f32) -> usize {
    (position.round() as usize).clamp(1, 5) - 1
}

/// Multiplies the speed of a rate, whose scale is linear below 1 and doubles from there.
fn quicken(rate: f32, doublings: f32) -> f32 {
    let speed = if rate < 1.0 { rate * doublings.exp2() } else { (rate - 1.0 + doublings).exp2() };
    if doublings == 0.0 {
        rate
    } else if speed < 1.0 {
        speed
    } else {
        (speed.log2() + 1.0).min(15.0)
    }
}

fn set_timbre(layer: &mut Layer, waves: Option<Waves>, multiples: Option<Multiples>) {
    if let Some(waves) = waves {
        (layer.modulator.wave, layer.carrier.wave, layer.feedback) = waves;
    }
    if let Some(multiples) = multiples {
        (layer.modulator.multiple, layer.carrier.multiple) = multiples;
    }
}

fn set_levels(layer: &mut Layer, modulation: f32, volume: f32) {
    let offset = glide(&tables::MODULATION, modulation);
    layer.modulator.attenuation += offset;
    // A louder modulator feeds itself back harder and would turn to noise. Eight steps of level
    // are one of feedback; taking back half of that leaves each position brighter than the last.
    layer.feedback = quicken(layer.feedback, offset.min(0.0) / 16.0);
    let offset = glide(&tables::VOLUME, volume);
    layer.carrier.attenuation += offset;
    if layer.connection == crate::tone::Connection::Additive {
        layer.modulator.attenuation += offset;
    }
}

/// Edit mode: with all six at 3 this is the stored tone.
pub fn edit(stored: &FmTone, Groups(groups): Groups, positions: [f32; 6]) -> FmTone {
    let [wave, spectrum, modulation, attack, decay, volume] = positions;
    let table = &tables::DECAY[groups[3]];
    let mut tone = stored.clone();
    for layer in &mut tone.layers {
        set_timbre(
            layer,
            replacement(&tables::WAVES[groups[0]], wave),
            replacement(&tables::MULTIPLES[groups[1]], spectrum),
        );
        set_levels(layer, modulation, volume);
        // Only the carrier's level is raised: a modulator's can make the note weaker.
        let scales = [1.0, glide(&table.level_scale, decay)];
        for (operator, level_scale) in
            [&mut layer.modulator, &mut layer.carrier].into_iter().zip(scales)
        {
            operator.attack =
                (operator.attack + glide(&tables::ATTACK[groups[2]], attack)).clamp(1.0, 15.0);
            // An operator that is stored without a first decay needs one to reach a lower level.
            let needs_decay = decay < 3.0 && operator.decay_level == 0.0;
            let speed = glide(&table.speed, decay);
            operator.decay = quicken(if needs_decay { 2.0 } else { operator.decay }, speed);
            operator.decay_level =
                operator.decay_level * level_scale + glide(&table.level_offset, decay);
            operator.second_decay = (quicken(operator.second_decay, speed)
                + glide(&table.second_decay, decay))
            .min(15.0);
        }
    }
    tone
}

/// Synth mode: the positions alone define the tone.
pub fn synthesise(positions: [f32; 6]) -> FmTone {
    let [wave, spectrum, modulation, attack, decay, volume] = positions;
    let envelope = Operator {
        attack: glide(&synth::ATTACK, attack),
        decay: glide(&synth::DECAY, decay),
        decay_level: glide(&synth::DECAY_LEVEL, decay),
        second_decay: glide(&synth::SECOND_DECAY, decay),
        release: glide(&synth::RELEASE, decay),
        ..Operator::default()
    };
    let mut layer = Layer {
        modulator: Operator {
            attenuation: synth::MODULATOR_ATTENUATION,
            release: envelope.release - 1.5,
            key_level: 1.5,
            touch: 0.3,
            ..envelope
        },
        carrier: Operator {
            attenuation: synth::CARRIER_ATTENUATION,
            key_level: 0.5,
            touch: 1.0,
            ..envelope
        },
        ..Layer::default()
    };
    set_timbre(&mut layer, Some(synth::WAVES[step(wave)]), Some(synth::MULTIPLES[step(spectrum)]));
    set_levels(&mut layer, modulation, volume);
    FmTone { layers: ArrayVec::from_iter([layer]), truncate_limit: FmTone::DEFAULT_TRUNCATE_LIMIT }
}
