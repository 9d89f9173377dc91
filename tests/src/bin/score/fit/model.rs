//! Predicts a layer's spectrograms from its timbre and envelopes, far faster than playing it.

use std::sync::LazyLock;

use parlour_dsp::tone::{Connection, Layer, Operator};

use super::envelope::{SILENT_OCTAVES, envelope, peak_octaves, touch_octaves};
use super::timbres::Timbres;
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

/// `notes` has each key at the fitted velocities.
pub fn predict(
    layer: &Layer,
    notes: &[Note],
    timbres: &Timbres,
    player: &mut Player,
) -> Vec<Spectrogram> {
    let mut sum = vec![[[0.0; COLUMNS]; STRETCHES]; notes.len()];
    if layer.connection == Connection::Fm {
        add(&mut sum, layer, notes, timbres, player);
    } else {
        let modulator = Operator { attenuation: SILENT_OCTAVES * 8.0, ..Operator::default() };
        for carrier in [layer.modulator, layer.carrier] {
            add(
                &mut sum,
                &Layer { modulator, carrier, ..Layer::default() },
                notes,
                timbres,
                player,
            );
        }
    }
    sum
}

fn add(
    sum: &mut [Spectrogram],
    layer: &Layer,
    notes: &[Note],
    timbres: &Timbres,
    player: &mut Player,
) {
    let (timbre, Layer { modulator, carrier, .. }) = (timbres.of(layer, player), layer);
    let softnesses = FITTED_VELOCITIES.map(touch_octaves);
    let each_key = sum.chunks_mut(softnesses.len()).zip(notes.iter().step_by(softnesses.len()));
    for (sums, &Note { key, .. }) in each_key {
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
            for (sum, (peak_depth, peak_power)) in sums.iter_mut().zip(peaks) {
                let octaves = peak_depth + weighted_depth / power;
                timbre.add(&mut sum[stretch], key, octaves, power * peak_power);
            }
        }
    }
}
