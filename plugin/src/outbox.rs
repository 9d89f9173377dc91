//! Sends the instrument's messages to the host, and never loses one that ends a note.

use arrayvec::ArrayVec;
use nice_plug::context::process::SendEventError;
use nice_plug::prelude::{NoteEvent, ProcessContext};
use parlour_dsp::midi::{Action, Key, KeySet, Message, Part, control};
use parlour_dsp::{Listener, Port};

use crate::Parlour;
use crate::exclusive::Ring;

/// Keys, and controllers by their number, for each part.
#[derive(Clone, Copy, Default)]
struct Switches {
    keys: KeySet,
    controls: KeySet,
}

#[derive(Default)]
pub struct Outbox {
    ring: Ring,
    /// What the host has been told is down.
    down: [Switches; Part::COUNT],
    /// Note-offs, and controllers to be sent as 0, that the host's queue had no room for.
    owed: [Switches; Part::COUNT],
    in_debt: bool,
}

impl Outbox {
    /// After a reset nothing will end the notes that were sent, so the next block does.
    pub fn owe_everything(&mut self) {
        for (owed, down) in self.owed.iter_mut().zip(self.down) {
            down.keys.iter().for_each(|key| owed.keys.insert(key));
            down.controls.iter().for_each(|number| owed.controls.insert(number));
        }
        self.in_debt = true;
    }

    /// Starts a block, whose first frame the instrument counts as `first_frame`.
    pub fn open<'a, const IS_MULTI: bool, C: ProcessContext<Parlour<IS_MULTI>>>(
        &'a mut self,
        context: &'a mut C,
        first_frame: u64,
    ) -> Host<'a, IS_MULTI, C> {
        let mut host = Host { outbox: self, context, first_frame };
        host.pay();
        host
    }
}

/// The host during one block.
pub struct Host<'a, const IS_MULTI: bool, C> {
    outbox: &'a mut Outbox,
    pub context: &'a mut C,
    first_frame: u64,
}

impl<const IS_MULTI: bool, C: ProcessContext<Parlour<IS_MULTI>>> Host<'_, IS_MULTI, C> {
    /// Sends what is owed, at the start of the block.
    fn pay(&mut self) {
        if std::mem::take(&mut self.outbox.in_debt) {
            for (part, owed) in Part::all().zip(std::mem::take(&mut self.outbox.owed)) {
                let controls = owed
                    .controls
                    .iter()
                    .map(|number| Action::Control { number: number.number(), value: 0 });
                for action in owed.keys.iter().map(Action::release).chain(controls) {
                    self.send(0, part, action);
                }
            }
        }
    }

    /// Once something is owed nothing overtakes it, or a late note-off could end a newer note.
    fn send(&mut self, timing: u32, part: Part, action: Action) {
        let bytes: ArrayVec<u8, 3> = Message::Channel(part, action).bytes().take(3).collect();
        let Ok(event) = NoteEvent::from_midi(timing, &bytes) else { return };
        let refused = self.outbox.in_debt
            || matches!(
                self.context.try_send_event(event),
                Err((_, SendEventError::HostBufferFull))
            );

        let (down, owed) =
            (&mut self.outbox.down[part.index()], &mut self.outbox.owed[part.index()]);
        let (down, owed, switch, pressed) = match action {
            Action::NoteOn { key, .. } | Action::RollStroke { key, .. } => {
                (&mut down.keys, &mut owed.keys, key, true)
            }
            Action::NoteOff { key, .. } => (&mut down.keys, &mut owed.keys, key, false),
            // Half way still counts, for instruments with a continuous pedal.
            Action::Control {
                number: number @ (control::DAMPER | control::SOSTENUTO | control::SOFT),
                value,
            } => (&mut down.controls, &mut owed.controls, Key::new(number), value > 0),
            Action::Control {
                number:
                    number @ (control::ALL_SOUND_OFF
                    | control::RESET_CONTROLLERS
                    | control::ALL_NOTES_OFF),
                ..
            } => (&mut down.controls, &mut owed.controls, Key::new(number), false),
            _ => return,
        };
        match (pressed, refused) {
            (true, false) => down.insert(switch),
            (true, true) => {}
            (false, false) => _ = down.remove(switch),
            (false, true) => {
                owed.insert(switch);
                self.outbox.in_debt = true;
            }
        }
    }
}

impl<const IS_MULTI: bool, C: ProcessContext<Parlour<IS_MULTI>>> Listener
    for Host<'_, IS_MULTI, C>
{
    fn sent(&mut self, frame: u64, port: Port, message: Message) {
        let timing = (frame - self.first_frame) as u32;
        match message {
            _ if port != Port::Host => {}
            Message::Channel(part, action) => self.send(timing, part, action),
            Message::Exclusive(_) => {
                let message = self.outbox.ring.store(message.bytes());
                // With the host's queue full it is dropped, like a note-on.
                let _ = self.context.try_send_event(NoteEvent::MidiSysEx { timing, message });
            }
            // The framework has no way to send these.
            Message::System(_) => {}
        }
    }
}
