//! The panel of JPH0792665: which tone the orchestra, the bass and the chord play.

mod fresh_moves;
mod sliders;
mod tables;

pub(crate) use fresh_moves::FreshMoves;
pub use sliders::{Groups, edit, synthesise};

use crate::midi::Part;
use crate::note::PartSound;
use crate::parameters::{AbcMode, DsMode, Parameter, Settings};
use crate::tone::{FmTone, ToneFamily, ToneId, ToneRef};

/// The six sliders of the digital synthesizer, from left to right.
pub const SLIDERS: [Parameter; 6] = [
    Parameter::DsWave,
    Parameter::DsSpectrum,
    Parameter::DsModulation,
    Parameter::DsAttack,
    Parameter::DsDecay,
    Parameter::DsVolume,
];

/// The position of an ABC selector that takes the DS tone in Synth mode.
const DS_POSITION: f32 = 5.0;

/// The depth that the Vibrato switch adds, each way.
const VIBRATO_CENTS: f32 = 16.0;
/// Keeps the orchestra as loud with Stereo Symphonic as without.
const SYMPHONIC_GAIN: f32 = 0.75;

/// What the Stereo Symphonic, Vibrato and Sustain switches do to the orchestra.
pub(crate) fn apply_switches(sound: &mut PartSound, settings: &Settings) {
    if settings.is_on(Parameter::Symphonic) && settings.is_on(Parameter::Effects) {
        (sound.chorus, sound.gain) = (1.0, sound.gain * SYMPHONIC_GAIN);
    }
    if settings.is_on(Parameter::Vibrato) {
        sound.vibrato_cents += VIBRATO_CENTS;
    }
    sound.sustain = settings.is_on(Parameter::Sustain);
}

/// What a part's next note will play.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// A tone as stored.
    Stored(ToneId),
    /// A tone under the sliders that are in effect.
    Edited(ToneId),
    /// The tone that the sliders alone define.
    Synth,
}

impl Selection {
    /// Works it out from the settings alone, so that leaving a state by any route undoes it.
    pub fn of(part: Part, settings: &Settings) -> Self {
        let accompanied = settings.choice::<AbcMode>(Parameter::AbcMode) != AbcMode::Off;
        let synth = settings.choice::<DsMode>(Parameter::DsMode) == DsMode::Synth;
        let takes_ds = |selector| accompanied && synth && settings.get(selector) == DS_POSITION;
        let selected = |selector, family: ToneFamily| {
            if takes_ds(selector) {
                Self::Synth
            } else {
                Self::Stored(family.tone(settings.get(selector) as u8 - 1))
            }
        };
        match part {
            Part::BASS if accompanied => selected(Parameter::AbcBass, ToneFamily::Bass),
            Part::CHORD if accompanied => selected(Parameter::AbcChord, ToneFamily::Chord),
            Part::ORCHESTRA
                if synth && !takes_ds(Parameter::AbcBass) && !takes_ds(Parameter::AbcChord) =>
            {
                Self::Synth
            }
            Part::ORCHESTRA if !synth && settings.sliders_in_effect().contains(&true) => {
                Self::Edited(settings.tone(part))
            }
            _ => Self::Stored(settings.tone(part)),
        }
    }

    /// The stored tone it starts from.
    pub fn id(self) -> Option<ToneId> {
        match self {
            Self::Stored(id) | Self::Edited(id) => Some(id),
            Self::Synth => None,
        }
    }
}

/// The tone that the sliders make, and the stored tone it starts from. The sliders edit only FM
/// tones.
pub fn ds_tone<'a>(
    settings: &Settings,
    find: impl Fn(ToneId) -> Option<ToneRef<'a>>,
) -> Option<(Option<ToneId>, FmTone)> {
    let positions = SLIDERS.map(|slider| settings.get(slider));
    if settings.choice::<DsMode>(Parameter::DsMode) == DsMode::Synth {
        return Some((None, synthesise(positions)));
    }
    let id = settings.tone(Part::ORCHESTRA);
    let ToneRef::Fm(stored) = find(id)? else { return None };
    let in_effect = settings.sliders_in_effect();
    let positions =
        std::array::from_fn(|index| if in_effect[index] { positions[index] } else { 3.0 });
    Some((Some(id), edit(stored, Groups::of(id, stored), positions)))
}
