//! The MIDI monitor: the latest messages that left the two outputs.

use std::collections::VecDeque;

use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo};
use parlour_dsp::Port;
use parlour_dsp::midi::{Action, BEND_CENTRE, Message};

use super::super::widgets::{self, Places};
use super::super::{Frame, keyboard, theme};

const LINES: usize = 14;

/// Each line has whether OUT 1 and OUT 2 carried it, and its bytes.
#[derive(Default)]
pub struct Monitor(VecDeque<([bool; 2], Vec<u8>)>);

impl Monitor {
    pub fn add(&mut self, port: Port, bytes: &[u8]) {
        // What both carry arrives from OUT 1 and straight afterwards from OUT 2.
        match self.0.back_mut() {
            Some((outs @ [true, false], last)) if port == Port::Out2 && last == bytes => {
                outs[1] = true
            }
            _ => self.0.push_back(([port == Port::Out1, port == Port::Out2], bytes.to_vec())),
        }
        if self.0.len() > LINES {
            self.0.pop_front();
        }
    }
}

/// The channel, and the message in words.
fn describe(bytes: &[u8]) -> (String, String) {
    let Some(Message::Channel(part, action)) = Message::parse(bytes) else {
        let is_cut = bytes.first() == Some(&0xF0) && bytes.last() != Some(&0xF7);
        return (
            String::new(),
            bytes.iter().map(|byte| format!("{byte:02X} ")).collect::<String>()
                + if is_cut { "…" } else { "" },
        );
    };
    let words = match action {
        Action::NoteOn { key, velocity } | Action::RollStroke { key, velocity } => {
            format!("Note on {}, velocity {velocity}", keyboard::name(key))
        }
        Action::NoteOff { key, .. } => format!("Note off {}", keyboard::name(key)),
        Action::KeyPressure { key, pressure } => {
            format!("Pressure {pressure} on {}", keyboard::name(key))
        }
        Action::Control { number, value } => format!("CC {number} = {value}"),
        Action::Program(program) => format!("Program {}", program + 1),
        Action::Pressure(pressure) => format!("Pressure {pressure}"),
        Action::Bend(bend) => format!("Bend {:+}", i32::from(bend) - i32::from(BEND_CENTRE)),
    };
    (format!("ch {}", part.number()), words)
}

pub fn show(frame: &mut Frame, place: Rect) {
    frame.title(place.at(0.0, 0.0, place.width(), 14.0), "MIDI monitor");
    let screen = place.with_min_y(place.top() + 20.0);
    widgets::well(frame.painter(), screen);
    let lines = &frame.editor.monitor.0;
    let response = frame
        .ui
        .interact(screen, Id::unique("monitor"), Sense::hover())
        .on_hover_text("What left OUT 1 and OUT 2, the latest last");
    let latest = || lines.back().map_or(String::new(), |(_, bytes)| describe(bytes).1);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Label, true, format!("MIDI monitor: {}", latest()))
    });
    if lines.is_empty() {
        widgets::text(
            frame.painter(),
            screen,
            Align2::CENTER_CENTER,
            "Nothing has been sent yet",
            theme::NORMAL,
            theme::FAINT,
        );
    }
    for (row, (outs, bytes)) in lines.iter().enumerate() {
        let (line, (channel, words)) =
            (screen.shrink(7.0).cell([0, row], [1, LINES], 0.0), describe(bytes));
        let lit = |on| if on { theme::PAGE } else { theme::GRID };
        for (left, words, colour) in [
            (0.0, "1", lit(outs[0])),
            (10.0, "2", lit(outs[1])),
            (26.0, &channel, theme::DIM),
            (if channel.is_empty() { 26.0 } else { 64.0 }, &words, theme::SILK),
        ] {
            widgets::text(
                frame.painter(),
                line.with_min_x(line.left() + left),
                Align2::LEFT_CENTER,
                words,
                theme::SMALL,
                colour,
            );
        }
    }
}
