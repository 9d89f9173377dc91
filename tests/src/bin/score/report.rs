//! Scores programs and drums, and prints the figures.

use std::sync::Arc;

use anyhow::Result;
use parlour_dsp::collection::Bank;
use parlour_dsp::tone::{Layer, drums};
use parlour_tests::programs::Program;

use crate::distance::Yardstick;
use crate::notes::{self, Audio, FITTED_VELOCITIES, NOTE_FRAMES, Note};
use crate::player::Player;
use crate::reference::{Measured, Reference};
use crate::sheet::{self, Strip};
use crate::spectrogram::{analyse, loudness};

/// How much louder Parlour is than the reference at FluidSynth's default gain. A sound that is
/// louder by just this much has its place in the reference's balance.
pub const BANK_GAIN_DB: f32 = 6.0;
const BALANCE_TOLERANCE_DB: f32 = 3.0;

/// Each pair is for the fitted notes and the held-out ones.
pub struct Score {
    program: Program,
    layers: usize,
    distances_db: [f32; 2],
    rival_distances_db: Option<[f32; 2]>,
    balance_db: [f32; 2],
}

pub fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// How much too loud some notes are on average, leaving out any that the reference does not sound.
pub fn balance_db(audio: &[Audio], reference: &[Measured]) -> f32 {
    let heard = audio.iter().zip(reference).filter(|(_, wanted)| wanted.is_heard());
    mean(heard.map(|(audio, wanted)| loudness(audio) - wanted.lufs)) - BANK_GAIN_DB
}

fn distance_db(audio: &[Audio], notes: &[Note], reference: &[Measured]) -> f32 {
    let heard = audio.iter().zip(notes).zip(reference).filter(|(_, wanted)| wanted.is_heard());
    mean(heard.map(|((audio, note), wanted)| {
        Yardstick::new(&wanted.spectrogram).distance(&analyse(audio, note.key))
    }))
}

pub fn score(
    program: Program,
    layers: &[Layer],
    reference: &Reference,
    rival: Option<&Arc<Bank>>,
) -> Result<(Score, Strip)> {
    let mut player = Player::new();
    let mut score = Score {
        program,
        layers: layers.len(),
        distances_db: [0.0; 2],
        rival_distances_db: None,
        balance_db: [0.0; 2],
    };
    for (set, notes) in [notes::fitted(program), notes::held_out(program)].iter().enumerate() {
        let wanted = reference.measure(Some(program), notes)?;
        let audio = player.tone(layers, notes, NOTE_FRAMES);
        score.distances_db[set] = distance_db(&audio, notes, &wanted);
        score.balance_db[set] = balance_db(&audio, &wanted);
        if let Some(rival) = rival {
            score.rival_distances_db.get_or_insert_default()[set] =
                distance_db(&player.bank(rival, program, notes), notes, &wanted);
        }
    }

    let notes = notes::drawn(program);
    let mut groups: Vec<_> =
        reference.pictures(program, &notes)?.into_iter().map(|picture| vec![picture]).collect();
    let rival = rival.map(|rival| player.bank(rival, program, &notes));
    for audio in [player.tone(layers, &notes, NOTE_FRAMES)].into_iter().chain(rival) {
        groups.iter_mut().zip(&audio).for_each(|(group, audio)| group.push(sheet::picture(audio)));
    }
    Ok((score, (program, groups)))
}

pub fn print_programs(scores: &[Score]) {
    println!("{:33}{:18}{:18}Balance, dB", "", "Distance, dB", "The rival's");
    println!("{:25}Layers{}", "Program", "  fitted  held out".repeat(3));
    for score in scores {
        let pair = |[fitted, held_out]: [f32; 2]| format!("{fitted:8.2}{held_out:10.2}");
        let (name, rival) = (score.program.id().to_string(), score.rival_distances_db.map(pair));
        let (own, balance) = (pair(score.distances_db), pair(score.balance_db));
        println!("{name:29}{:2}{own}{:18}{balance}", score.layers, rival.unwrap_or_default());
    }
    for (set, name) in ["Fitted", "Held-out"].into_iter().enumerate() {
        let own = mean(scores.iter().map(|score| score.distances_db[set]));
        println!("\n{name} notes: mean distance {own:.2} dB");
        let pairs = scores
            .iter()
            .filter_map(|score| Some((score.distances_db[set], score.rival_distances_db?[set])));
        if pairs.clone().next().is_some() {
            let closer = pairs.clone().filter(|(own, rival)| own < rival).count();
            let rival = mean(pairs.map(|(_, rival)| rival));
            println!("Closer than the rival ({rival:.2} dB) on {closer} of {}", scores.len());
        }
        print_balance(&scores.iter().map(|score| score.balance_db[set]).collect::<Vec<_>>());
    }
}

pub fn print_drums(reference: &Reference) -> Result<()> {
    let (mut player, mut balances) = (Player::new(), Vec::new());
    let strikes = |key: u8| FITTED_VELOCITIES.map(|velocity| Note { key, velocity });
    let notes: Vec<_> = drums::all().flat_map(|(key, _)| strikes(key.number())).collect();
    let wanted = reference.measure(None, &notes)?;
    println!("\n{:27}Balance, dB", "Drum");
    for ((key, name), wanted) in drums::all().zip(wanted.chunks(FITTED_VELOCITIES.len())) {
        if wanted.iter().any(Measured::is_heard) {
            let balance = balance_db(&strikes(key.number()).map(|note| player.drum(note)), wanted);
            println!("{} {name:28}{balance:7.2}", key.number());
            balances.push(balance);
        }
    }
    print_balance(&balances);
    Ok(())
}

fn print_balance(balances_db: &[f32]) {
    let sizes = balances_db.iter().map(|balance| balance.abs());
    println!(
        "Within {BALANCE_TOLERANCE_DB} dB of the balance: {} of {}; mean {:+.2} dB, furthest {:.2} dB",
        sizes.clone().filter(|&size| size <= BALANCE_TOLERANCE_DB).count(),
        balances_db.len(),
        mean(balances_db.iter().copied()),
        sizes.fold(0.0, f32::max),
    );
}
