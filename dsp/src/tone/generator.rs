//! The numbers that shape a region, in the units of SoundFont 2.

use std::ops::{Index, IndexMut};

macro_rules! generators {
    ($($(#[$doc:meta])* $name:ident = $number:literal, $default:literal, $min:literal..=$max:literal;)+) => {
        /// One such number. Times are in timecents, `1200·log2(seconds)`, and frequencies in cents
        /// above 8.176 Hz.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Generator {
            $($(#[$doc])* $name,)+
        }

        /// The default, the lowest and the highest value of each.
        const LIMITS: &[[f32; 3]] = &[$([$default as f32, $min as f32, $max as f32],)+];

        impl Generator {
            /// The one that has this number in a SoundFont.
            pub const fn from_number(number: u16) -> Option<Self> {
                match number {
                    $($number => Some(Self::$name),)+
                    _ => None,
                }
            }
        }
    };
}

generators! {
    /// Samples skipped at the start.
    Start = 0, 0, -32768..=2_000_000_000;
    /// The same, in units of 32768.
    StartCoarse = 4, 0, 0..=32767;
    /// Cents at the modulation LFO's peak.
    ModulationLfoToPitch = 5, 0, -12000..=12000;
    /// Cents at the vibrato LFO's peak.
    VibratoLfoToPitch = 6, 0, -12000..=12000;
    /// Cents at the modulation envelope's peak.
    EnvelopeToPitch = 7, 0, -12000..=12000;
    /// The low-pass filter's frequency. At the default it is open.
    Cutoff = 8, 13500, 1500..=13500;
    /// The height of the filter's peak, in centibels.
    Resonance = 9, 0, 0..=960;
    /// Cents at the modulation LFO's peak.
    ModulationLfoToCutoff = 10, 0, -12000..=12000;
    /// Cents at the modulation envelope's peak.
    EnvelopeToCutoff = 11, 0, -12000..=12000;
    /// Centibels gained at the modulation LFO's peak.
    ModulationLfoToVolume = 13, 0, -960..=960;
    /// Added to the part's send, in thousandths.
    Chorus = 15, 0, 0..=1000;
    /// Added to the part's send, in thousandths.
    Reverb = 16, 0, 0..=1000;
    /// -500 is left and 500 is right.
    Pan = 17, 0, -500..=500;
    /// A time.
    ModulationLfoDelay = 21, -12000, -12000..=5000;
    /// A frequency.
    ModulationLfoFrequency = 22, 0, -16000..=4500;
    /// A time.
    VibratoLfoDelay = 23, -12000, -12000..=5000;
    /// A frequency.
    VibratoLfoFrequency = 24, 0, -16000..=4500;
    /// A time of the modulation envelope.
    ModulationDelay = 25, -12000, -12000..=5000;
    /// A time of the modulation envelope.
    ModulationAttack = 26, -12000, -12000..=8000;
    /// A time of the modulation envelope.
    ModulationHold = 27, -12000, -12000..=5000;
    /// The time that a fall to nothing would take.
    ModulationDecay = 28, -12000, -12000..=8000;
    /// Thousandths below the peak.
    ModulationSustain = 29, 0, 0..=1000;
    /// The time that a fall from the peak would take.
    ModulationRelease = 30, -12000, -12000..=8000;
    /// Timecents added for each key below 60.
    KeyToModulationHold = 31, 0, -1200..=1200;
    /// Timecents added for each key below 60.
    KeyToModulationDecay = 32, 0, -1200..=1200;
    /// A time of the volume envelope.
    VolumeDelay = 33, -12000, -12000..=5000;
    /// A time of the volume envelope.
    VolumeAttack = 34, -12000, -12000..=8000;
    /// A time of the volume envelope.
    VolumeHold = 35, -12000, -12000..=5000;
    /// The time that a fall of 96 dB would take.
    VolumeDecay = 36, -12000, -12000..=8000;
    /// Thousandths of 96 dB below the peak.
    VolumeSustain = 37, 0, 0..=1000;
    /// The time that a fall of 96 dB would take.
    VolumeRelease = 38, -12000, -12000..=8000;
    /// Timecents added for each key below 60.
    KeyToVolumeHold = 39, 0, -1200..=1200;
    /// Timecents added for each key below 60.
    KeyToVolumeDecay = 40, 0, -1200..=1200;
    /// Centibels. Below 0 it can only give back what volume and expression take.
    Attenuation = 48, 0, -1440..=1440;
    /// Semitones.
    CoarseTune = 51, 0, -127..=127;
    /// Cents.
    FineTune = 52, 0, -12700..=12700;
    /// Cents from one key to the next.
    ScaleTuning = 56, 100, -1200..=1200;
}

/// A value for each generator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generators([f32; LIMITS.len()]);

impl Default for Generators {
    fn default() -> Self {
        Self(std::array::from_fn(|index| LIMITS[index][0]))
    }
}

impl Generators {
    /// A value, brought within its range. Sums may pass the range on the way.
    pub fn limited(&self, generator: Generator) -> f32 {
        let [default, min, max] = LIMITS[generator as usize];
        if self[generator].is_nan() { default } else { self[generator].clamp(min, max) }
    }

    /// Sets a time. The shortest, a millisecond, stands for none.
    pub fn set_seconds(&mut self, generator: Generator, seconds: f32) {
        self[generator] = 1200.0 * seconds.max(1e-6).log2();
    }
}

impl Index<Generator> for Generators {
    type Output = f32;

    fn index(&self, generator: Generator) -> &f32 {
        &self.0[generator as usize]
    }
}

impl IndexMut<Generator> for Generators {
    fn index_mut(&mut self, generator: Generator) -> &mut f32 {
        &mut self.0[generator as usize]
    }
}
