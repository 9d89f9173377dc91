//! What the fit makes small: the score, and terms that keep it from being met the wrong way. All
//! are weighed in the score's decibels.

use parlour_dsp::tone::Layer;
use parlour_tests::programs::{Partials, Program};

use super::rules::is_harmonic;
use crate::distance::{Yardstick, energy, quick_decibels};
use crate::reference::Measured;
use crate::report::{BANK_GAIN_DB, mean};
use crate::spectrogram::{
    BANDS, COLUMNS, FUNDAMENTAL, ODD, Row, STRAY, STRETCHES, Spectrogram, TOTAL, band_hz, dot,
    stretch_hops,
};

/// The logarithm minds a faint band as much as a strong one; the fourth root minds the strong.
const STRONG_BANDS_WEIGHT: f32 = 14.0;
const UNEVEN_LOUDNESS_WEIGHT: f32 = 0.4;
/// The most power between the harmonics, which is aliasing or chaotic feedback.
const STRAY_DB: f32 = -36.0;
/// The least rise in the spectrum's centre from the soft velocity to the hard one: 6 %.
const BRIGHTENING_DB: f32 = 0.25;
/// The stretches in which pitch is checked: just after the onset, and the last one held.
const PITCH_STRETCHES: [usize; 2] = [3, 7];

struct Target {
    yardstick: Yardstick,
    roots: [[f32; BANDS]; STRETCHES],
    root_power: f32,
    level_db: f32,
    /// For each of `PITCH_STRETCHES`, the least share of the fundamental and of the odd harmonics.
    least_shares_db: [[f32; 2]; 2],
}

pub struct Objective {
    partials: Partials,
    /// None where the reference is silent.
    targets: Vec<Option<Target>>,
    centres_hz: [f32; BANDS],
    /// The K-weighting of EBU R 128, roughly.
    hearing: [f32; BANDS],
}

#[derive(Clone, Copy)]
pub struct Verdict {
    pub cost: f32,
    /// How much too loud the notes are on average. It is not part of the cost.
    pub excess_db: f32,
}

fn roots(row: &Row, scale: f32) -> [f32; BANDS] {
    let mut roots = [0.0; BANDS];
    roots.iter_mut().zip(row).for_each(|(root, power)| *root = (power * scale).sqrt().sqrt());
    roots
}

fn share_db(row: &Row, column: usize) -> f32 {
    quick_decibels((row[column] + 1e-20) / (row[TOTAL] + 1e-20))
}

/// The energy in each column.
pub fn whole(note: &Spectrogram) -> Row {
    let mut sum = [0.0; COLUMNS];
    for (stretch, row) in note.iter().enumerate() {
        let hops = stretch_hops(stretch).len() as f32;
        sum.iter_mut().zip(row).for_each(|(sum, power)| *sum += power * hops);
    }
    sum
}

impl Objective {
    pub fn new(program: Program, reference: &[Measured]) -> Self {
        let centres_hz: [f32; BANDS] = std::array::from_fn(band_hz);
        let above = |hz: f32, corner_hz: f32| hz * hz / (hz * hz + corner_hz * corner_hz);
        let hearing =
            centres_hz.map(|hz| above(hz, 38.0).powi(2) * (1.0 + 1.5 * above(hz, 1700.0)));
        let target = |note: &Spectrogram| {
            let scale = energy(note).recip();
            let roots = note.each_ref().map(|row| roots(row, scale));
            Target {
                yardstick: Yardstick::new(note),
                roots,
                root_power: dot(roots.as_flattened(), roots.as_flattened()),
                level_db: quick_decibels(dot(&whole(note), &hearing)) + BANK_GAIN_DB,
                least_shares_db: PITCH_STRETCHES.map(|stretch| {
                    let share = |column| share_db(&note[stretch], column);
                    [
                        (share(FUNDAMENTAL) - 5.0).clamp(-17.0, -8.0),
                        (share(ODD) - 2.0).clamp(-8.0, -5.0),
                    ]
                }),
            }
        };
        let targets =
            reference.iter().map(|note| note.is_heard().then(|| target(&note.spectrogram)));
        Self { partials: program.partials(), targets: targets.collect(), centres_hz, hearing }
    }

    /// `notes` has each key soft and then hard.
    pub fn judge(&self, layers: &[Layer], notes: &[Spectrogram]) -> Verdict {
        let wholes: Vec<_> = notes.iter().map(whole).collect();
        let (mut cost, mut excesses_db) = (0.0, Vec::with_capacity(notes.len()));
        for ((note, whole), target) in notes.iter().zip(&wholes).zip(&self.targets) {
            let Some(target) = target else { continue };
            cost += target.yardstick.distance(note)
                + STRONG_BANDS_WEIGHT * strong_bands(note, target)
                + self.lost_pitch(note, target);
            excesses_db.push(quick_decibels(dot(whole, &self.hearing) + 1e-20) - target.level_db);
        }
        let excess_db = mean(excesses_db.iter().copied());
        let unevenness = mean(excesses_db.iter().map(|one| (one - excess_db).powi(2))).sqrt();
        cost = cost / excesses_db.len() as f32 + UNEVEN_LOUDNESS_WEIGHT * unevenness;
        cost += mean(wholes.chunks(2).map(|pair| {
            let rise = quick_decibels(self.centre_hz(&pair[1]) / self.centre_hz(&pair[0]));
            6.0 * (BRIGHTENING_DB - rise).max(0.0)
        }));
        if self.partials == Partials::Harmonic && layers.iter().all(is_harmonic) {
            cost += 0.25 * notes.iter().map(aliasing_db).fold(0.0, f32::max);
        }
        Verdict { cost, excess_db }
    }

    /// The centre of gravity of the amplitudes.
    fn centre_hz(&self, row: &Row) -> f32 {
        let amplitudes: [f32; BANDS] = std::array::from_fn(|band| row[band].sqrt() + 1e-15);
        dot(&amplitudes, &self.centres_hz) / dot(&amplitudes, &[1.0; BANDS])
    }

    /// Without its fundamental or its odd harmonics a note is heard too high.
    fn lost_pitch(&self, note: &Spectrogram, target: &Target) -> f32 {
        let columns: &[usize] = match self.partials {
            Partials::Harmonic => &[FUNDAMENTAL, ODD],
            Partials::Inharmonic => &[FUNDAMENTAL],
            Partials::Unpitched | Partials::Effect => &[],
        };
        let losses =
            PITCH_STRETCHES.iter().zip(&target.least_shares_db).flat_map(|(&at, least)| {
                let loss =
                    move |(&column, least): (&usize, &f32)| least - share_db(&note[at], column);
                columns.iter().zip(least).map(loss)
            });
        0.7 * losses.map(|loss| loss.max(0.0)).sum::<f32>()
    }
}

fn strong_bands(note: &Spectrogram, target: &Target) -> f32 {
    let (scale, mut errors) = (energy(note).recip(), [0.0; BANDS]);
    for (row, wanted) in note.iter().zip(&target.roots) {
        for ((error, found), wanted) in errors.iter_mut().zip(roots(row, scale)).zip(wanted) {
            *error += (found - wanted).powi(2);
        }
    }
    (dot(&errors, &[1.0; BANDS]) / target.root_power).sqrt()
}

/// By how much the power between the harmonics is over its limit, once the onset has passed.
fn aliasing_db(note: &Spectrogram) -> f32 {
    let sum = |column: usize| note[2..7].iter().map(|row| row[column]).sum::<f32>() + 1e-20;
    quick_decibels(sum(STRAY) / sum(TOTAL)) - STRAY_DB
}
