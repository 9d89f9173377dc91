//! Auto bass chord: three selectors, the chord, the split and the levels.

use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo, pos2, vec2};
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::panel::Selection;
use parlour_dsp::parameters::Parameter;

use super::super::widgets::{self, Places};
use super::super::{Frame, keyboard, theme, tips};

pub fn show(frame: &mut Frame, place: Rect) {
    frame.section(place, "Auto bass chord", theme::ABC);
    let fifth = |part, own| {
        if Selection::of(part, &frame.state.settings) == Selection::Synth { "DS Tone" } else { own }
    };
    let bass = ["Bass", "Electric Bass", "Tuba", "Synth Bass", fifth(Part::BASS, "Slap Bass")];
    let chord = ["Piano", "Guitar", "Brass", "Synth", fifth(Part::CHORD, "Strings")];
    let modes = ["Off", "Single Finger", "Fingered", "Full Keyboard", "Manual Bass"];
    selector(frame, place.at(10.0, 21.0, 118.0, 108.0), "Mode", Parameter::AbcMode, modes);
    selector(frame, place.at(132.0, 21.0, 110.0, 108.0), "Bass", Parameter::AbcBass, bass);
    selector(frame, place.at(248.0, 21.0, 84.0, 108.0), "Chord", Parameter::AbcChord, chord);

    let readout = place.at(10.0, 133.0, 68.0, 21.0);
    let chord = frame.feed.status.chord.map(|chord| chord.to_string());
    let response = frame
        .ui
        .interact(readout, Id::unique("chord"), Sense::hover())
        .on_hover_text("The chord that the band follows");
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Label,
            true,
            format!("Chord: {}", chord.as_deref().unwrap_or("none")),
        )
    });
    widgets::well(frame.painter(), readout);
    let (words, size, colour) = chord
        .as_deref()
        .map_or(("no chord", theme::SMALL, theme::FAINT), |name| (name, theme::LARGE, theme::ABC));
    widgets::text(frame.painter(), readout, Align2::CENTER_CENTER, words, size, colour);

    let row = place.at(84.0, 133.0, 248.0, 21.0);
    frame.readout_as(row.cell([0, 0], [3, 1], 6.0), "Split", Parameter::AbcSplit, |key| {
        keyboard::name(Key::new(key as u8))
    });
    frame.readout(row.cell([1, 0], [3, 1], 6.0), "Bass", Parameter::AbcBassLevel);
    frame.readout(row.cell([2, 0], [3, 1], 6.0), "Chord", Parameter::AbcChordLevel);
}

/// A five-position slider whose legends can be clicked.
fn selector(
    frame: &mut Frame,
    place: Rect,
    heading: &str,
    parameter: Parameter,
    legends: [&str; 5],
) {
    widgets::caption(
        frame.painter(),
        place.at(2.0, 0.0, place.width(), 14.0),
        Align2::LEFT_CENTER,
        heading,
        theme::mix(theme::DIM, theme::ABC, 0.35),
    );
    let (track, first) =
        (place.at(0.0, 17.0, 28.0, place.height() - 18.0), *parameter.values().range().start());
    let shown = frame.slider(track, 5, parameter, theme::ABC);
    for (index, legend) in legends.into_iter().enumerate() {
        let (value, height) =
            (first + index as f32, widgets::cap_height(track, index as f32 / 4.0));
        let line = Rect::from_min_size(
            pos2(track.right() + 4.0, height - 9.0),
            vec2(place.width() - 32.0, 18.0),
        );
        let response = frame
            .ui
            .interact(line, Id::unique((parameter, index)), Sense::click())
            .on_hover_text(tips::tip(parameter));
        response.widget_info(|| {
            WidgetInfo::selected(
                Role::RadioButton,
                true,
                shown == value,
                format!("{} {legend}", parameter.name()),
            )
        });
        let colour = if shown == value {
            theme::ABC
        } else if response.hovered() {
            theme::SILK
        } else {
            theme::DIM
        };
        widgets::text(frame.painter(), line, Align2::LEFT_CENTER, legend, theme::NORMAL, colour);
        if response.clicked() {
            frame.set(parameter, value);
        }
    }
}
