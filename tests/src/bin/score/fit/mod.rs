//! Refines a tone towards the reference. A fast model proposes, and the real voice decides.

mod design;
mod envelope;
mod model;
mod moves;
mod objective;
mod rules;
mod search;
mod timbres;

use parlour_dsp::tone::{Layer, Operator};
use parlour_tests::programs::Program;

use crate::notes::{self, NOTE_FRAMES};
use crate::player::Player;
use crate::reference::Measured;
use crate::report::balance_db;
use crate::spectrogram::{Spectrogram, analyse};
use moves::Random;
use objective::Objective;
use search::{Candidate, Search, attenuate};
pub use timbres::Timbres;

const SETTLING_STEPS: usize = 2000;
const CORRECTIONS: usize = 4;
/// A value goes back to its default if that costs less than this.
const NEGLIGIBLE_COST: f32 = 0.01;

#[derive(clap::Args)]
pub struct Effort {
    /// How many other waveforms and multiples the fit tries for each tone; 0 keeps them
    #[arg(long, value_name = "COUNT", default_value_t = 800, requires = "fit")]
    trials: usize,
    /// What a second layer must gain, since it doubles the work of a note
    #[arg(long, value_name = "DB", default_value_t = 1.0, requires = "fit")]
    layer_cost: f32,
    /// Starts the fit's random numbers
    #[arg(long, default_value_t = 0, requires = "fit")]
    seed: u32,
}

pub struct Fitted {
    pub layers: Vec<Layer>,
    pub cost_before: f32,
    pub cost: f32,
}

pub fn fit(
    program: Program,
    present: &[Layer],
    reference: &[Measured],
    timbres: &Timbres,
    &Effort { trials, layer_cost, seed }: &Effort,
) -> Fitted {
    let mut search = Search {
        program,
        notes: notes::fitted(program),
        objective: Objective::new(program, reference),
        timbres,
        player: Player::new(),
        random: Random(u64::from(seed) << 8 | u64::from(program.number())),
        corrections: None,
    };
    let played = play(&mut search, present);
    let cost_before = search.objective.judge(present, &played).cost;

    let mut proposals = propose(&mut search, present, trials);
    proposals.push(present.to_vec());
    let weighed =
        |candidate: &Candidate| candidate.verdict.cost + layer_cost * candidate.layers.len() as f32;
    let Candidate { mut layers, verdict, .. } = proposals
        .into_iter()
        .map(|layers| verify(&mut search, layers))
        .min_by(|one, other| weighed(one).total_cmp(&weighed(other)))
        .expect("the present tone is among them");

    let audio = search.player.tone(&layers, &search.notes, NOTE_FRAMES);
    attenuate(&mut layers, balance_db(&audio, reference));
    layers.iter_mut().for_each(round);
    Fitted { layers, cost_before, cost: verdict.cost }
}

fn play(search: &mut Search, layers: &[Layer]) -> Vec<Spectrogram> {
    let audio = search.player.tone(layers, &search.notes, NOTE_FRAMES);
    audio.iter().zip(&search.notes).map(|(audio, note)| analyse(audio, note.key)).collect()
}

/// The ends of several searches: of one layer where that is allowed, and of two.
fn propose(search: &mut Search, present: &[Layer], trials: usize) -> Vec<Vec<Layer>> {
    if trials == 0 {
        return Vec::new();
    }
    let program = search.program;
    let mut run = |layers: Vec<Layer>| {
        let start = search.settle(layers, SETTLING_STEPS);
        let end = search.explore(start, trials / 3);
        search.settle(end.layers, SETTLING_STEPS).layers
    };
    if rules::is_pair(present) || present.iter().any(|layer| rules::keeps_timbre(program, layer)) {
        return vec![run(present.to_vec()), run(present.to_vec())];
    }
    let single = run(present[..1].to_vec());
    let second = present.get(1).copied().unwrap_or_else(|| moves::companion(&present[0]));
    vec![run(vec![single[0], moves::companion(&single[0])]), run(vec![present[0], second]), single]
}

/// Plays a tone, corrects the model by it and descends a little, several times over. The best that
/// was played is returned.
fn verify(search: &mut Search, mut layers: Vec<Layer>) -> Candidate {
    search.corrections = None;
    let mut best: Option<Candidate> = None;
    for _ in 0..CORRECTIONS {
        let mut start = search.candidate(layers, None);
        attenuate(&mut start.layers, start.verdict.excess_db);
        let start = search.candidate(start.layers, None);
        let played = play(search, &start.layers);
        search.correct(&start, &played);
        let start = search.candidate(start.layers, None);
        if best.as_ref().is_none_or(|best| start.verdict.cost < best.verdict.cost) {
            best = Some(start.clone());
        }
        let end = search.settle(start.layers, SETTLING_STEPS / 4);
        layers = simplify(search, end).layers;
    }
    best.expect("there is at least one round")
}

/// Drops what the search left behind in values that hardly matter.
fn simplify(search: &mut Search, mut best: Candidate) -> Candidate {
    let resets: [fn(&mut Operator); 4] = [
        |operator| operator.attack = Operator::default().attack,
        |operator| (operator.decay, operator.decay_level) = (0.0, 0.0),
        |operator| operator.second_decay = 0.0,
        |operator| operator.key_level = 0.0,
    ];
    for index in 0..best.layers.len() {
        for (reset, is_carrier) in resets.iter().flat_map(|reset| [(reset, false), (reset, true)]) {
            let mut layers = best.layers.clone();
            let Layer { modulator, carrier, .. } = &mut layers[index];
            reset(if is_carrier { carrier } else { modulator });
            let tried = search.candidate(layers, Some(&best));
            if tried.verdict.cost < best.verdict.cost + NEGLIGIBLE_COST {
                best = tried;
            }
        }
    }
    best
}

fn round(layer: &mut Layer) {
    for operator in [&mut layer.modulator, &mut layer.carrier] {
        for field in Operator::FIELDS {
            let steps = match field.name {
                "multiple" | "touch" => 100.0,
                "key_rate" => 20.0,
                _ => 10.0,
            };
            let value = (field.of)(operator);
            *value = (*value * steps).round() / steps;
        }
        if operator.decay_level == 0.0 {
            operator.decay = 0.0;
        }
    }
}
