//! The search, which tries tones on the model.

use std::rc::Rc;

use parlour_dsp::tone::Layer;
use parlour_tests::programs::Program;

use super::envelope::{STEPS_PER_OCTAVE, peak_octaves};
use super::model::{self, Prediction};
use super::moves::{self, ALL_NUDGES, LEVEL_NUDGES, Random};
use super::objective::{Objective, Verdict};
use super::rules;
use super::timbres::Timbres;
use crate::distance::{energy, quick_decibels};
use crate::notes::Note;
use crate::player::Player;
use crate::report::mean;
use crate::spectrogram::{BANDS, Spectrogram};

/// The voice lets no operator go further over full level than this.
const LOUDEST_OCTAVES: f32 = -1.0;
/// The most that the left and right of a pair may differ.
const PAIR_DIFFERENCE_DB: f32 = 5.0;
/// A wave that is offset from zero thumps as it starts and stops.
const OFFSET_WEIGHT: f32 = 4.0;

#[derive(Clone)]
pub struct Candidate {
    pub layers: Vec<Layer>,
    /// Of each layer, so that changing one does not cost the other.
    predictions: Vec<Rc<Prediction>>,
    pub verdict: Verdict,
}

pub struct Search<'a> {
    pub program: Program,
    pub notes: Vec<Note>,
    pub objective: Objective,
    pub timbres: &'a Timbres,
    pub player: Player,
    pub random: Random,
    /// Factors on the model's powers, for what it leaves out: beats, vibrato and onsets.
    pub corrections: Option<Vec<Spectrogram>>,
}

fn cells(notes: &[Spectrogram]) -> &[f32] {
    notes.as_flattened().as_flattened()
}

fn cells_mut(notes: &mut [Spectrogram]) -> &mut [f32] {
    notes.as_flattened_mut().as_flattened_mut()
}

fn sum(predictions: &[Rc<Prediction>]) -> Vec<Spectrogram> {
    let mut sum = predictions[0].notes.clone();
    for other in &predictions[1..] {
        cells_mut(&mut sum)
            .iter_mut()
            .zip(cells(&other.notes))
            .for_each(|(sum, power)| *sum += power);
    }
    sum
}

/// Turns a tone down.
pub fn attenuate(layers: &mut [Layer], decibels: f32) {
    for operator in layers.iter_mut().flat_map(rules::heard) {
        operator.attenuation =
            (operator.attenuation + decibels / 6.02 * STEPS_PER_OCTAVE).clamp(-32.0, 127.0);
    }
}

impl Search<'_> {
    /// Brings layers within the rules and judges them, reusing what `known` has in common.
    pub fn candidate(&mut self, mut layers: Vec<Layer>, known: Option<&Candidate>) -> Candidate {
        let mut predictions = Vec::with_capacity(layers.len());
        for (index, layer) in layers.iter_mut().enumerate() {
            predictions.push(match known.filter(|known| known.layers.get(index) == Some(layer)) {
                Some(known) => known.predictions[index].clone(),
                None => {
                    rules::enforce(self.program, layer, index == 0);
                    Rc::new(model::predict(layer, &self.notes, self.timbres, &mut self.player))
                }
            });
        }
        let mut notes = sum(&predictions);
        let offset_share = mean(notes.iter().enumerate().map(|(at, note)| {
            predictions.iter().map(|layer| layer.offsets[at]).sum::<f32>() / energy(note)
        }));
        if let Some(corrections) = &self.corrections {
            let pairs = cells_mut(&mut notes).iter_mut().zip(cells(corrections));
            pairs.for_each(|(power, factor)| *power *= factor);
        }
        let mut verdict = self.objective.judge(&layers, &notes);
        verdict.cost += OFFSET_WEIGHT * offset_share
            + self.design_cost(&layers, verdict.excess_db)
            + lopsidedness(&layers, &predictions);
        Candidate { layers, predictions, verdict }
    }

    /// What the spectrograms do not show.
    fn design_cost(&self, layers: &[Layer], excess_db: f32) -> f32 {
        let mut cost = 0.0;
        for mut layer in layers.iter().copied() {
            for operator in rules::heard(&mut layer) {
                let peak = peak_octaves(operator, *self.program.keys().start()) + excess_db / 6.02;
                cost += 3.0 * (LOUDEST_OCTAVES - peak).max(0.0);
                // A long release holds a channel.
                cost += 0.03 * (8.0 - operator.release).max(0.0);
            }
        }
        cost
    }

    /// Makes the model agree with what the voice played for this candidate.
    pub fn correct(&mut self, candidate: &Candidate, played: &[Spectrogram]) {
        let mut factors = sum(&candidate.predictions);
        for (factors, played) in factors.iter_mut().zip(played) {
            let floor =
                1e-7 * played.iter().flat_map(|row| &row[..BANDS]).fold(1e-12f32, |a, &b| a.max(b));
            for (factor, played) in factors.as_flattened_mut().iter_mut().zip(played.as_flattened())
            {
                *factor = (played + floor) / (*factor + floor);
            }
        }
        self.corrections = Some(factors);
    }

    /// Keeps each nudge that helps, to one layer or to any.
    pub fn descend(
        &mut self,
        mut best: Candidate,
        steps: usize,
        only: Option<usize>,
        kinds: usize,
    ) -> Candidate {
        for _ in 0..steps {
            let mut layers = best.layers.clone();
            let index = only.unwrap_or_else(|| self.random.below(layers.len()));
            for _ in 0..1 + self.random.below(5) / 3 {
                moves::nudge(self.program, &mut layers[index], kinds, &mut self.random);
            }
            let tried = self.candidate(layers, Some(&best));
            if tried.verdict.cost < best.verdict.cost {
                best = tried;
            }
        }
        best
    }

    pub fn settle(&mut self, layers: Vec<Layer>, steps: usize) -> Candidate {
        let start = self.candidate(layers, None);
        self.descend(start, steps, None, ALL_NUDGES)
    }

    /// Tries other timbres. Each gets more steps for as long as it is catching up with the best.
    pub fn explore(&mut self, mut best: Candidate, trials: usize) -> Candidate {
        for _ in 0..trials {
            let mut layers = best.layers.clone();
            let index = self.random.below(layers.len());
            if rules::keeps_timbre(self.program, &layers[index]) {
                best = self.descend(best, 40, None, ALL_NUDGES);
                continue;
            }
            if index == 1 && !rules::is_pair(&layers) && self.random.unit() < 0.25 {
                layers[1] = moves::companion(&layers[0]);
            }
            moves::reshape(self.program, &mut layers[index], index == 0, &mut self.random);
            let mut tried = self.candidate(layers, Some(&best));
            for (steps, only, kinds, handicap) in [
                (30, Some(index), LEVEL_NUDGES, 1.2),
                (100, Some(index), ALL_NUDGES, 1.07),
                (250, None, ALL_NUDGES, 1.02),
                (600, None, ALL_NUDGES, 1.0),
            ] {
                tried = self.descend(tried, steps, only, kinds);
                if tried.verdict.cost > best.verdict.cost * handicap {
                    break;
                }
            }
            if tried.verdict.cost < best.verdict.cost {
                best = tried;
            }
        }
        best
    }
}

fn lopsidedness(layers: &[Layer], predictions: &[Rc<Prediction>]) -> f32 {
    let ([left, right], true) = (predictions, rules::is_pair(layers)) else { return 0.0 };
    let gaps = left.notes.iter().zip(&right.notes).map(|(left, right)| {
        (quick_decibels(energy(left) / energy(right)).abs() - PAIR_DIFFERENCE_DB).max(0.0)
    });
    0.5 * mean(gaps)
}
