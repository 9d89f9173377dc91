//! The score: the level-normalised log-spectral distance between two notes.

use crate::spectrogram::{BANDS, STRETCHES, Spectrogram, TOTAL, dot, stretch_hops};

/// Nothing counts that is 60 dB under the reference's strongest band.
const FLOOR: f32 = 1e-6;

pub fn decibels(power: f32) -> f32 {
    10.0 * power.max(1e-30).log10()
}

/// Within 0.02 dB. Unlike the library's logarithm it is vectorised, which the fit depends on.
pub fn quick_decibels(power: f32) -> f32 {
    let bits = power.to_bits() as i32;
    let fraction = (bits & 0x7F_FFFF) as f32 / 8_388_608.0;
    let octaves = ((bits >> 23) - 127) as f32 + fraction;
    3.0103 * (octaves + fraction * (1.0 - fraction) * (0.4229 - 0.1592 * fraction))
}

/// The energy of a whole note. Notes are divided by it before they are compared.
pub fn energy(note: &Spectrogram) -> f32 {
    let parts = note.iter().enumerate().map(|(at, row)| row[TOTAL] * stretch_hops(at).len() as f32);
    parts.sum::<f32>().max(1e-20)
}

/// A note of the reference, ready to be compared with.
pub struct Yardstick {
    floor: f32,
    levels_db: [[f32; BANDS]; STRETCHES],
}

impl Yardstick {
    pub fn new(reference: &Spectrogram) -> Self {
        let scale = energy(reference).recip();
        let peak = reference.iter().flat_map(|row| &row[..BANDS]).copied().fold(0.0, f32::max);
        let floor = (peak * scale * FLOOR).max(1e-20);
        Self { floor, levels_db: reference.each_ref().map(|row| levels_db(row, scale, floor)) }
    }

    /// The root mean square of the difference over the bands, averaged over the stretches, in dB.
    pub fn distance(&self, note: &Spectrogram) -> f32 {
        let scale = energy(note).recip();
        let stretches = note.iter().zip(&self.levels_db).map(|(row, wanted)| {
            let found = levels_db(row, scale, self.floor);
            let gaps: [f32; BANDS] = std::array::from_fn(|band| found[band] - wanted[band]);
            (dot(&gaps, &gaps) / BANDS as f32).sqrt()
        });
        stretches.sum::<f32>() / STRETCHES as f32
    }
}

fn levels_db(row: &[f32], scale: f32, floor: f32) -> [f32; BANDS] {
    let mut levels = [0.0; BANDS];
    for (level, power) in levels.iter_mut().zip(row) {
        *level = quick_decibels(power * scale + floor);
    }
    levels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notes::NOTE_FRAMES;
    use crate::spectrogram::analyse;

    fn sine(radians_per_frame: f64, level: f64) -> Spectrogram {
        let sample = |frame| (level * (frame as f64 * radians_per_frame).sin()) as f32;
        let side: Vec<_> = (0..NOTE_FRAMES).map(sample).collect();
        analyse(&[side.clone(), side], 69)
    }

    #[test]
    fn the_distance_ignores_level_but_not_pitch() {
        let yardstick = Yardstick::new(&sine(0.06, 1.0));
        assert!(yardstick.distance(&sine(0.06, 0.01)) < 0.01);
        assert!(yardstick.distance(&sine(0.12, 1.0)) > 10.0);
    }

    #[test]
    fn the_quick_logarithm_is_close() {
        for power in (-500..500).map(|step| 1.07f32.powi(step)) {
            assert!((quick_decibels(power) - decibels(power)).abs() < 0.02);
        }
    }
}
