//! Turns the host's events into MIDI messages.

use std::borrow::Borrow;

use nice_plug::midi::{Channel, Key as HostKey, MidiResult, VoiceID};
use nice_plug::prelude::NoteEvent;
use parlour_dsp::Expression;
use parlour_dsp::midi::{Action, Key, KeySet, Message, Part};

use crate::echo::Echo;
use crate::exclusive::Exclusive;
use crate::reorder::Reorder;

pub struct Inbox {
    /// The keys that the host holds and the id it gave each, to resolve wildcards.
    down: [KeySet; Part::COUNT],
    ids: Box<[[VoiceID; 128]; Part::COUNT]>,
    echo: Echo,
    reorder: Reorder,
}

impl Default for Inbox {
    fn default() -> Self {
        let ids = Box::new([[VoiceID::Wildcard; 128]; Part::COUNT]);
        Self { down: Default::default(), ids, echo: Echo::default(), reorder: Reorder::default() }
    }
}

impl Inbox {
    /// Plays an event. A VST3 host may shuffle a sample's controllers, or echo them all.
    pub fn receive(
        &mut self,
        event: &NoteEvent<Exclusive>,
        is_vst3: bool,
        mut play: impl FnMut(Message),
    ) {
        match (event, event.as_midi()) {
            (&NoteEvent::NoteOff { voice_id, channel, key, .. }, _)
                if channel.is_wildcard() || key.is_wildcard() =>
            {
                self.release_matching(voice_id, channel, key, play);
            }
            (&NoteEvent::Choke { voice_id, channel, key, .. }, _) => {
                self.release_matching(voice_id, channel, key, play)
            }
            (
                NoteEvent::NoteOn { channel, key, .. }
                | NoteEvent::PolyPressure { channel, key, .. },
                _,
            ) if channel.is_wildcard() || key.is_wildcard() => {}
            (_, Some(MidiResult::SysEx(bytes, _))) => {
                Message::parse(bytes.borrow()).into_iter().for_each(play)
            }
            (_, Some(MidiResult::Basic(bytes))) => {
                let Some(message @ Message::Channel(part, action)) = Message::parse(&bytes) else {
                    return;
                };
                match action {
                    _ if is_vst3 && self.echo.hold(event, part, action) => return,
                    Action::Control { number, value }
                        if is_vst3 && self.reorder.hold(part, number, value) =>
                    {
                        return;
                    }
                    Action::NoteOn { key, .. } => {
                        self.down[part.index()].insert(key);
                        self.ids[part.index()][key.index()] =
                            event.voice_id().unwrap_or(VoiceID::Wildcard);
                    }
                    Action::NoteOff { key, .. } => _ = self.down[part.index()].remove(key),
                    _ => {}
                }
                play(message);
            }
            (_, None) => {}
        }
    }

    /// Passes on a note expression, for each note that it addresses.
    pub fn express(
        &self,
        event: &NoteEvent<Exclusive>,
        mut apply: impl FnMut(Part, Key, Expression),
    ) {
        let (id, channel, key, change) = match *event {
            NoteEvent::PolyTuning { voice_id, channel, key, tuning, .. } => {
                (voice_id, channel, key, Expression::Tuning(tuning))
            }
            NoteEvent::PolyVolume { voice_id, channel, key, gain, .. } => {
                (voice_id, channel, key, Expression::Volume(gain))
            }
            NoteEvent::PolyPan { voice_id, channel, key, pan, .. } => {
                (voice_id, channel, key, Expression::Pan(pan))
            }
            NoteEvent::PolyBrightness { voice_id, channel, key, brightness, .. } => {
                (voice_id, channel, key, Expression::Brightness(2.0 * brightness - 1.0))
            }
            _ => return,
        };
        match channel.number().zip(key.number()) {
            // A note in its release can still be addressed this way.
            Some((channel, key)) => apply(Part::new(channel), Key::new(key), change),
            None => {
                for part in Part::all() {
                    self.matching(part, id, channel, key)
                        .iter()
                        .for_each(|key| apply(part, key, change));
                }
            }
        }
    }

    /// Plays what was held back. Call it before rendering on.
    pub fn finish_sample(&mut self, mut play: impl FnMut(Message)) {
        for (part, action) in self.echo.meant() {
            match action {
                Action::Control { number, value } if self.reorder.hold(part, number, value) => {}
                _ => play(Message::Channel(part, action)),
            }
        }
        self.reorder.release(play);
    }

    fn release_matching(
        &mut self,
        id: VoiceID,
        channel: Channel,
        key: HostKey,
        mut play: impl FnMut(Message),
    ) {
        for part in Part::all() {
            for down in self.matching(part, id, channel, key).iter() {
                self.down[part.index()].remove(down);
                play(Message::Channel(part, Action::release(down)));
            }
        }
    }

    /// The keys down on a part that an address with wildcards means.
    fn matching(&self, part: Part, id: VoiceID, channel: Channel, key: HostKey) -> KeySet {
        let on_channel = channel.number().is_none_or(|index| Part::new(index) == part);
        let matches = |down: &Key| match key.number() {
            Some(number) => number == down.number(),
            None => id.is_wildcard() || id == self.ids[part.index()][down.index()],
        };
        self.down[part.index()].iter().filter(|down| on_channel && matches(down)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn played(controllers: impl Iterator<Item = (u8, u8, f32)>, inbox: &mut Inbox) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (channel, cc, value) in controllers {
            let event = NoteEvent::MidiCC { timing: 0, channel, cc, value };
            inbox.receive(&event, true, |message| bytes.extend(message.bytes()));
        }
        inbox.finish_sample(|message| bytes.extend(message.bytes()));
        bytes
    }

    #[test]
    fn an_echo_of_every_controller_is_dropped_and_real_values_are_not() {
        let mut inbox = Inbox::default();
        let echo = (0..16).flat_map(|channel| (0..128).map(move |cc| (channel, cc, 0.5)));
        assert_eq!(played(echo.chain([(1, 7, 64.0 / 127.0)]), &mut inbox), [0xB1, 7, 64]);
        assert_eq!(played([(2, 10, 0.5)].into_iter(), &mut inbox), [0xB2, 10, 64]);
    }
}
