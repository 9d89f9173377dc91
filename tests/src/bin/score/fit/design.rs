//! The cost of faults in how a tone is built, which its spectrograms do not show.

use std::rc::Rc;

use parlour_dsp::tone::Layer;
use parlour_tests::programs::Program;

use super::envelope::peak_octaves;
use super::model::Prediction;
use super::objective::whole;
use super::rules;
use crate::distance::{energy, quick_decibels};
use crate::report::mean;
use crate::spectrogram::{BANDS, TOTAL, dot};

/// The voice lets no operator go further over full level than this.
const LOUDEST_OCTAVES: f32 = -1.0;
/// A wave that is offset from zero thumps as it starts and stops.
const OFFSET_WEIGHT: f32 = 7.0;
/// A long release holds a channel. This only settles what the reference leaves open.
const RELEASE_WEIGHT: f32 = 0.03;
/// The most that the left and right of a pair may differ.
const PAIR_DIFFERENCE_DB: f32 = 5.0;
/// Layers beat only on the partials that they share. This is the cosine between their spectra.
const UNISON_LIKENESS: f32 = 0.88;

/// The tone is yet to be turned down by `excess_db`.
pub fn cost(
    program: Program,
    layers: &[Layer],
    predictions: &[Rc<Prediction>],
    excess_db: f32,
) -> f32 {
    let mut cost = OFFSET_WEIGHT * offset_share(predictions);
    for mut layer in layers.iter().copied() {
        for operator in rules::heard(&mut layer) {
            let peak = peak_octaves(operator, *program.keys().start()) + excess_db / 6.02;
            cost += 3.0 * (LOUDEST_OCTAVES - peak).max(0.0);
            cost += RELEASE_WEIGHT * (8.0 - operator.release).max(0.0);
        }
    }
    match predictions {
        [left, right] if rules::is_pair(layers) => cost + pair_cost(program, left, right),
        _ => cost,
    }
}

fn offset_share(predictions: &[Rc<Prediction>]) -> f32 {
    mean((0..predictions[0].notes.len()).map(|note| {
        let offset: f32 = predictions.iter().map(|layer| layer.offsets[note]).sum();
        offset / predictions.iter().map(|layer| energy(&layer.notes[note])).sum::<f32>()
    }))
}

fn pair_cost(program: Program, left: &Prediction, right: &Prediction) -> f32 {
    mean(left.notes.iter().zip(&right.notes).map(|(left, right)| {
        let wholes = [whole(left), whole(right)];
        let difference_db = quick_decibels((wholes[0][TOTAL] + 1e-20) / (wholes[1][TOTAL] + 1e-20));
        let lopsided = 0.5 * (difference_db.abs() - PAIR_DIFFERENCE_DB).max(0.0);
        if !program.is_unison() {
            return lopsided;
        }
        let [left, right]: [[f32; BANDS]; 2] =
            wholes.map(|row| std::array::from_fn(|band| row[band].sqrt()));
        let likeness =
            dot(&left, &right) / (dot(&left, &left).sqrt() * dot(&right, &right).sqrt() + 1e-20);
        lopsided + 20.0 * (UNISON_LIKENESS - likeness).max(0.0)
    }))
}
