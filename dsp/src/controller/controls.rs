//! The messages behind the sixteen controls of Channel Data and Controller mode.

use arrayvec::ArrayVec;

use crate::midi::{Action, BEND_CENTRE, control};
use crate::parameters::FaderControl;

/// What a channel has after a reset, in the order of [`FaderControl`].
pub const CHANNEL_DATA_DEFAULTS: [u8; 16] =
    [100, 0, 64, 0, 0, 0, 64, 64, 127, 0, 0, 0, 2, 64, 64, 0];

/// `any_number` is the controller of [`FaderControl::AnyCc`].
pub fn actions(which: FaderControl, any_number: u8, value: u8) -> ArrayVec<Action, 3> {
    use FaderControl::*;
    let change = |number, value| Action::Control { number, value };
    let single = match which {
        Volume => change(control::VOLUME, value),
        Modulation => change(control::MODULATION, value),
        Breath => change(control::BREATH, value),
        Foot => change(control::FOOT, value),
        PortamentoTime => change(control::PORTAMENTO_TIME, value),
        Balance => change(control::BALANCE, value),
        Pan => change(control::PAN, value),
        Expression => change(control::EXPRESSION, value),
        Damper => change(control::DAMPER, value),
        AnyCc => change(any_number, value),
        Pressure => Action::Pressure(value),
        Program => Action::Program(value),
        // 64 is the centre, and 127 the very top.
        Bend if value <= 64 => Action::Bend(u16::from(value) << 7),
        Bend => Action::Bend(BEND_CENTRE + (u32::from(value - 64) * 8191 / 63) as u16),
        BendRange | FineTuning | CoarseTuning | TuningProgram => {
            let number = which as u8 - BendRange as u8;
            return [
                change(control::REGISTERED, 0),
                change(control::REGISTERED_FINE, number),
                change(control::DATA_ENTRY, value),
            ]
            .into();
        }
    };
    ArrayVec::from_iter([single])
}
