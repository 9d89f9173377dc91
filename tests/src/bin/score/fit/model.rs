//! Predicts a layer's spectrograms from its timbre and envelopes, far faster than playing it.

use std::sync::LazyLock;

use parlour_dsp::tone::{Connection, Layer, Operator};

use super::envelope::{SILENT_OCTAVES, STEPS_PER_OCTAVE, envelope, peak_octaves, touch_octaves};
use super::timbres::{Timbre, Timbres};
use crate::notes::{FITTED_VELOCITIES, HOP_SECONDS, Note};
use crate::player::Player;
use crate::spectrogram::{COLUMNS, STRETCHES, Spectrogram, stretch_hops, window};

const MOMENTS: usize = 4;
/// The mean square of the window, over the two hops that it covers.
const WINDOW_POWER: f32 = 0.75;

/// The seconds at which each stretch is sampled, and the weight that its windows give them.
static SAMPLES: LazyLock<[[(f32, f32); MOMENTS]; STRETCHES]> = LazyLock::new(|| {
    std::array::from_fn(|stretch| {
        let hops = stretch_hops(stretch);
        let (start, end) = ((hops.start as f32 - 0.7).max(0.0), hops.end as f32 - 0.3);
        let width = (end - start) / MOMENTS as f32;
        std::array::from_fn(|moment| {
            let at = start + width * (moment as f32 + 0.5);
            let cover: f32 = hops.clone().map(|hop| window(at - hop as f32).powi(2)).sum();
            (at * HOP_SECONDS, cover * width / WINDOW_POWER / hops.len() as f32)
        })
    })
});

/// What one layer plays, note by note.
pub struct Prediction {
    pub notes: Vec<Spectrogram>,
    /// The energy of the wave's offset from zero.
    pub offsets: Vec<f32>,
}

/// `notes` has each key at the fitted velocities.
pub fn predict(
    layer: &Layer,
    notes: &[Note],
    timbres: &Timbres,
    player: &mut Player,
) -> Prediction {
    let mut sum = Prediction {
        notes: vec![[[0.0; COLUMNS]; STRETCHES]; notes.len()],
        offsets: vec![0.0; notes.len()],
    };
    let mut add_layer = |layer: &Layer| add(&mut sum, layer, notes, &timbres.of(layer, player));
    if layer.connection == Connection::Fm {
        add_layer(layer);
    } else {
        let modulator =
            Operator { attenuation: SILENT_OCTAVES * STEPS_PER_OCTAVE, ..Operator::default() };
        for carrier in [layer.modulator, layer.carrier] {
            add_layer(&Layer { modulator, carrier, ..Layer::default() });
        }
    }
    sum
}

fn add(sum: &mut Prediction, layer: &Layer, notes: &[Note], timbre: &Timbre) {
    let Layer { modulator, carrier, .. } = layer;
    let softnesses = FITTED_VELOCITIES.map(touch_octaves);
    for (first, &Note { key, .. }) in notes.iter().enumerate().step_by(softnesses.len()) {
        let (depth, level) = (envelope(modulator, key), envelope(carrier, key));
        let peaks = softnesses.map(|softness| {
            let peak = |operator| {
                // A tremolo takes half its depth away on average.
                peak_octaves(operator, key) + operator.touch * softness + operator.tremolo_db / 12.0
            };
            (peak(modulator), (-2.0 * peak(carrier)).exp2())
        });
        for (stretch, samples) in SAMPLES.iter().enumerate() {
            let (mut power, mut weighted_depth) = (1e-20, 0.0);
            for &(seconds, weight) in samples {
                let share = weight * (-2.0 * level(seconds)).exp2();
                power += share;
                weighted_depth += share * depth(seconds);
            }
            for (note, (peak_depth, peak_power)) in (first..).zip(peaks) {
                let octaves = peak_depth + weighted_depth / power;
                let offset =
                    timbre.add(&mut sum.notes[note][stretch], key, octaves, power * peak_power);
                sum.offsets[note] += offset * stretch_hops(stretch).len() as f32;
            }
        }
    }
}
