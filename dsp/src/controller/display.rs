//! The text of the 2 x 16 display, as a pure function of the state.

use super::TemplateBank;
use crate::parameters::{FaderMode, LearnTarget, Parameter};
use crate::state::State;

/// A fader's height in eighths; the lowest is for exactly 0.
pub const BARS: [char; 9] = ['_', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// One place on the display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glyph {
    /// What it shows.
    pub character: char,
    /// In reverse video, which marks a negative value.
    pub reverse: bool,
}

/// The first line names the mode and what it acts on; the second has a bar for each fader.
pub fn display(state: &State, factory_banks: &[TemplateBank]) -> [[Glyph; 16]; 2] {
    let (left, right) = heading(state, factory_banks);
    let right = if state.settings.is_on(Parameter::FaderLock) { "LOCK".to_owned() } else { right };
    let room = 16 - right.len();
    let heading = format!("{left:room$.room$}{right}");
    let mut letters = heading.chars();

    let signed = matches!(state.fader_mode(), FaderMode::VelocityOffset | FaderMode::KeyBalance);
    let bar = |value: u8| {
        let eighths = if signed { value.abs_diff(64).div_ceil(8) } else { value.div_ceil(16) };
        Glyph { character: BARS[usize::from(eighths).min(8)], reverse: signed && value < 64 }
    };
    [
        std::array::from_fn(|_| Glyph { character: letters.next().unwrap_or(' '), reverse: false }),
        state.desk.faders[state.fader_mode() as usize].map(bar),
    ]
}

fn heading(state: &State, factory_banks: &[TemplateBank]) -> (String, String) {
    let settings = &state.settings;
    let shown = |parameter: Parameter| parameter.values().format(settings.get(parameter));
    if settings.choice::<LearnTarget>(Parameter::Learn) != LearnTarget::Off {
        return (shown(Parameter::Learn), "CC?".to_owned());
    }
    let setup = (settings.get(Parameter::Setup) as usize)
        .checked_sub(1)
        .map(|index| &state.library.setups[index].name);
    let (left, right) = match state.fader_mode() {
        FaderMode::Volume => (
            setup.filter(|name| !name.is_empty()).map_or("Volume".to_owned(), ToString::to_string),
            format!(" M{}", shown(Parameter::FaderMaster)),
        ),
        FaderMode::VelocityOffset => ("Velocity Offset".to_owned(), String::new()),
        FaderMode::VelocityAbsolute => ("Velocity Fixed".to_owned(), String::new()),
        FaderMode::KeyBalance => {
            ("Key Balance".to_owned(), format!("Ch{}", shown(Parameter::FaderKeyChannel)))
        }
        FaderMode::ChannelData => {
            ("Chan. Data".to_owned(), format!("Ch{}", shown(Parameter::FaderDataChannel)))
        }
        FaderMode::Controller => match settings.choice(Parameter::FaderControl) {
            crate::parameters::FaderControl::AnyCc => {
                (format!("CC {}", shown(Parameter::FaderCc)), String::new())
            }
            _ => (shown(Parameter::FaderControl), String::new()),
        },
        FaderMode::Exclusive => {
            let name = state
                .template_bank(factory_banks)
                .map(|bank| &bank.name)
                .filter(|name| !name.is_empty());
            (
                name.map_or(
                    format!("Exclusive {}", shown(Parameter::FaderBank)),
                    ToString::to_string,
                ),
                String::new(),
            )
        }
    };
    (left, right)
}
