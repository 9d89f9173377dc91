//! Which outputs carry a message, and where those lead.

use super::memory::Outs;
use crate::midi::{Action, Message, Part};
use crate::parameters::{Destination, Parameter, SplitMode};
use crate::state::State;

/// A set of the four places that a message can reach.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Targets(u8);

impl Targets {
    pub const OUT_1: Self = Self(1);
    pub const OUT_2: Self = Self(2);
    pub const SOUND: Self = Self(4);
    pub const HOST: Self = Self(8);
    pub const ALL: Self = Self(15);

    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The outputs that the split gives a message, and their destinations.
    pub fn of(message: Message, state: &State) -> Self {
        let outs = outs(message, state);
        let through = |out: Self, only: Outs, parameter| {
            let destination = match state.settings.choice(parameter) {
                Destination::Sound => Self::SOUND.0,
                Destination::Host => Self::HOST.0,
                Destination::Both => Self::SOUND.0 | Self::HOST.0,
                Destination::Off => 0,
            };
            if outs == only || outs == Outs::Both { out.0 | destination } else { 0 }
        };
        Self(
            through(Self::OUT_1, Outs::First, Parameter::Out1To)
                | through(Self::OUT_2, Outs::Second, Parameter::Out2To),
        )
    }
}

fn outs(message: Message, State { settings, desk, .. }: &State) -> Outs {
    let first_if = |first| if first { Outs::First } else { Outs::Second };
    let by_point = |value: u8| {
        first_if(
            (f32::from(value) < settings.get(Parameter::SplitPoint))
                != settings.is_on(Parameter::SplitSwap),
        )
    };
    let applies = |part: Part| desk.split_channels[part.index()];
    match (settings.choice(Parameter::SplitMode), message) {
        (SplitMode::Realtime, _) => first_if(!matches!(message, Message::System(_))),
        (SplitMode::Channel, Message::Channel(part, _)) => desk.channel_outs[part.index()],
        (SplitMode::OddEven, Message::Channel(part, action)) if applies(part) => {
            action.key().map_or(Outs::Both, |key| first_if(key.number() % 2 == 1))
        }
        (SplitMode::Key, Message::Channel(part, action)) if applies(part) => {
            action.key().map_or(Outs::Both, |key| by_point(key.number()))
        }
        (
            SplitMode::Velocity,
            Message::Channel(
                part,
                Action::NoteOn { velocity, .. } | Action::RollStroke { velocity, .. },
            ),
        ) if applies(part) => by_point(velocity),
        _ => Outs::Both,
    }
}
