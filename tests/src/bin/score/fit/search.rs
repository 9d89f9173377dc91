//! The search, which tries tones on the model.

use std::rc::Rc;

use parlour_dsp::tone::Layer;
use parlour_tests::programs::Program;

use super::envelope::STEPS_PER_OCTAVE;
use super::model::{self, Prediction};
use super::moves::{self, ALL_NUDGES, LEVEL_NUDGES, Random};
use super::objective::{Objective, Verdict};
use super::timbres::Timbres;
use super::{design, rules};
use crate::notes::Note;
use crate::player::Player;
use crate::spectrogram::{BANDS, Spectrogram};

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
        if let Some(corrections) = &self.corrections {
            let pairs = cells_mut(&mut notes).iter_mut().zip(cells(corrections));
            pairs.for_each(|(power, factor)| *power *= factor);
        }
        let mut verdict = self.objective.judge(&layers, &notes);
        verdict.cost += design::cost(self.program, &layers, &predictions, verdict.excess_db);
        Candidate { layers, predictions, verdict }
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
