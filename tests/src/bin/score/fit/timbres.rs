//! The spectrum of a layer at every level of its modulator, measured once on the real voice.

use std::collections::HashMap;
use std::f32::consts::TAU;
use std::sync::{Arc, Mutex};

use parlour_dsp::tone::{Layer, Operator};

use super::envelope::{STEPS_PER_OCTAVE, fall_rate};
use crate::notes::{HOP_FRAMES, HOP_SECONDS, Note, RATE_HZ};
use crate::player::Player;
use crate::spectrogram::{Row, TOTAL, dot, row};

/// All fitted keys are among these.
const LOWEST_KEY: u8 = 24;
const KEY_STEP: u8 = 6;
const KEYS: u8 = 14;
/// The modulator falls slowly while the spectrum changes much, and then fast. In octaves per hop.
const SLOW_FALL: f32 = 0.2;
const FAST_FALL: f32 = 0.7;
const SLOW_HOPS: usize = 30;
const LEVELS: usize = 40;
/// The hops that the onset would disturb.
const LEAD_HOPS: usize = 2;

/// The corner of the output's high-pass.
const HIGH_PASS_HZ: f32 = 7.0;

/// For each key and level, the spectrum and the power of the wave's offset from zero.
pub struct Timbre(Vec<[(Row, f32); LEVELS]>);

/// For each hop, the power of the offset over that of the sound. The high-pass has taken the offset
/// away, by an amount that is the running sum of what it let through.
fn offset_shares(side: &[f32]) -> Vec<f32> {
    let mut offset = 0.0;
    let share = |hop: &[f32]| {
        offset += TAU * HIGH_PASS_HZ / RATE_HZ as f32 * dot(hop, &[1.0; HOP_FRAMES]);
        offset * offset / (dot(hop, hop) / HOP_FRAMES as f32 + 1e-12)
    };
    side.chunks(HOP_FRAMES).map(share).collect()
}

/// A few cents make no difference to the bands.
fn transposition_cents(layer: &Layer) -> f32 {
    if layer.detune_cents.abs() < 50.0 { 0.0 } else { layer.detune_cents }
}

impl Timbre {
    fn measure(layer: &Layer, player: &mut Player) -> Self {
        let plain = |Operator { wave, multiple, .. }| Operator {
            wave,
            multiple,
            key_rate: 0.0,
            ..Operator::default()
        };
        let lead = SLOW_FALL * LEAD_HOPS as f32;
        let modulator = Operator {
            attenuation: -lead * STEPS_PER_OCTAVE,
            decay: fall_rate(SLOW_FALL / HOP_SECONDS),
            decay_level: 2.0 * (lead + SLOW_FALL * SLOW_HOPS as f32),
            second_decay: fall_rate(FAST_FALL / HOP_SECONDS),
            ..plain(layer.modulator)
        };
        let (feedback, carrier) = (layer.feedback, plain(layer.carrier));
        let sweep = Layer {
            feedback,
            detune_cents: transposition_cents(layer),
            modulator,
            carrier,
            ..Layer::default()
        };
        let notes: Vec<_> =
            (0..KEYS).map(|at| Note { key: LOWEST_KEY + at * KEY_STEP, velocity: 127 }).collect();
        let audio = player.tone(&[sweep], &notes, (LEAD_HOPS + LEVELS) * HOP_FRAMES);
        let rows = audio.iter().zip(notes).map(|(audio, note)| {
            let shares = offset_shares(&audio[0]);
            std::array::from_fn(|at| {
                let row = row(audio, note.key, LEAD_HOPS + at..LEAD_HOPS + at + 1);
                (row, row[TOTAL] * shares[LEAD_HOPS + at])
            })
        });
        Self(rows.collect())
    }

    /// Adds the spectrum with the modulator some octaves under full level, times `power`.
    /// Returns the power of the offset.
    pub fn add(&self, sum: &mut Row, key: u8, octaves: f32, power: f32) -> f32 {
        let fast = (octaves - SLOW_FALL * SLOW_HOPS as f32) / FAST_FALL + SLOW_HOPS as f32;
        let place = (octaves / SLOW_FALL).min(fast).clamp(0.0, LEVELS as f32 - 1.001);
        let (rows, at) = (&self.0[usize::from((key - LOWEST_KEY) / KEY_STEP)], place as usize);
        let share = power * (place - at as f32);
        for (sum, (one, next)) in sum.iter_mut().zip(rows[at].0.iter().zip(&rows[at + 1].0)) {
            *sum += one * (power - share) + next * share;
        }
        rows[at].1 * (power - share) + rows[at + 1].1 * share
    }
}

/// The timbres measured so far, which all programs share. They are found by waves, multiples,
/// feedback and transposition.
#[derive(Default)]
pub struct Timbres(Mutex<HashMap<[u32; 6], Arc<Timbre>>>);

impl Timbres {
    pub fn of(&self, layer: &Layer, player: &mut Player) -> Arc<Timbre> {
        let Layer { modulator, carrier, feedback, .. } = layer;
        let name = [
            modulator.wave as u32,
            carrier.wave as u32,
            modulator.multiple.to_bits(),
            carrier.multiple.to_bits(),
            feedback.to_bits(),
            transposition_cents(layer).to_bits(),
        ];
        if let Some(timbre) = self.0.lock().unwrap().get(&name) {
            return timbre.clone();
        }
        let timbre = Arc::new(Timbre::measure(layer, player));
        self.0.lock().unwrap().insert(name, timbre.clone());
        timbre
    }
}
