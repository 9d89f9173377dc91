//! Puts the bytes of RPN and NRPN messages back in order.
//!
//! VST3 delivers each controller as a parameter with a queue of its own, so on one sample only
//! the order within each controller survives. Taking the first value of every queue, then the
//! second, with selections before data, restores the sequences that songs use.

use arrayvec::ArrayVec;
use parlour_dsp::midi::{Action, Message, Part, control};

const ORDER: [u8; 6] = [
    control::NON_REGISTERED,
    control::NON_REGISTERED_FINE,
    control::REGISTERED,
    control::REGISTERED_FINE,
    control::DATA_ENTRY,
    control::DATA_ENTRY_FINE,
];

#[derive(Default)]
pub struct Reorder {
    /// The part, which value of its controller this is, the place in `ORDER`, and the value.
    held: ArrayVec<(Part, u16, u8, u8), 512>,
}

impl Reorder {
    /// Holds a controller back if it is one of the six, and says whether it did.
    pub fn hold(&mut self, part: Part, number: u8, value: u8) -> bool {
        ORDER.iter().position(|&known| known == number).is_some_and(|place| {
            let place = place as u8;
            let round = self.held.iter().filter(|held| (held.0, held.2) == (part, place)).count();
            self.held.try_push((part, round as u16, place, value)).is_ok()
        })
    }

    pub fn release(&mut self, mut play: impl FnMut(Message)) {
        self.held.sort_unstable();
        for (part, _, place, value) in self.held.drain(..) {
            play(Message::Channel(
                part,
                Action::Control { number: ORDER[usize::from(place)], value },
            ));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_parameters_and_a_closing_null_come_back_in_order() {
        let sent = [
            (101, 0),
            (100, 0),
            (6, 12),
            (38, 0),
            (101, 0),
            (100, 2),
            (6, 66),
            (101, 127),
            (100, 127),
        ];
        let mut by_controller = sent;
        by_controller.sort_by_key(|(number, _)| *number);

        let mut reorder = Reorder::default();
        assert!(by_controller.iter().all(|&(number, value)| reorder.hold(
            Part::DRUMS,
            number,
            value
        )));
        assert!(!reorder.hold(Part::DRUMS, control::VOLUME, 1));
        let mut played = Vec::new();
        reorder.release(|message| played.extend(message.bytes()));
        assert_eq!(played, sent.map(|(number, value)| [0xB9, number, value]).concat());
    }
}
