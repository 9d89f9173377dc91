//! MPE zones: which channels play another part's tone, each with one note's bend, pressure and timbre.

use crate::midi::{Action, Part, control};
use crate::parameters::{Parameter, PartParameter, Settings};

const LOWER_LEADER: Part = Part::new(0);
const UPPER_LEADER: Part = Part::new(15);

/// The part whose sound a channel plays: the leader of its zone, or itself. Where the zones
/// overlap, the lower one wins.
pub fn leader(part: Part, settings: &Settings) -> Part {
    let [lower, upper] = [Parameter::MpeLower, Parameter::MpeUpper].map(|zone| settings.get(zone));
    let index = part.index() as f32;
    if lower > 0.0 && index <= lower {
        LOWER_LEADER
    } else if 15.0 - index <= upper && lower < 15.0 {
        UPPER_LEADER
    } else {
        part
    }
}

/// The members of the zone that `part` leads.
pub fn members(part: Part, settings: &Settings) -> impl Iterator<Item = Part> + use<> {
    let is_member = |other: &Part| *other != part && leader(*other, settings) == part;
    let bits = Part::all().filter(is_member).fold(0u16, |bits, member| bits | 1 << member.index());
    crate::bits::ones(bits).map(|index| Part::new(index as u8))
}

/// Whether a message on a leader's channel is also for the keys of its members.
pub fn reaches_members(action: Action) -> bool {
    use control::*;
    matches!(
        action,
        Action::Control {
            number: DAMPER | SOSTENUTO | SOFT | ALL_SOUND_OFF | RESET_CONTROLLERS | ALL_NOTES_OFF,
            ..
        }
    )
}

/// Obeys the configuration message, RPN 6. The other zone shrinks to make room.
pub fn configure(part: Part, members: u8, settings: &mut Settings) {
    let (own, other) = match part {
        LOWER_LEADER => (Parameter::MpeLower, Parameter::MpeUpper),
        UPPER_LEADER => (Parameter::MpeUpper, Parameter::MpeLower),
        _ => return,
    };
    settings.set(own, members.into());
    if members > 0 {
        settings.set(other, settings.get(other).min(14.0 - f32::from(members)));
        for range in [Parameter::MpeBendRange, Parameter::Part(part, PartParameter::BendRange)] {
            settings.set(range, range.default());
        }
    }
}
