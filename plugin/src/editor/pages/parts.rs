//! The Parts page: a row for each part, and the channel pool.

use egui::Rect;
use parlour_dsp::State;
use parlour_dsp::midi::Part;
use parlour_dsp::panel::Selection;
use parlour_dsp::parameters::{Parameter, PartParameter};
use parlour_dsp::tone::ToneId;

use super::super::tips::tip;
use super::super::widgets::{self, Item, Key, Menu, Places};
use super::super::{Frame, names, theme};
use super::{pool, tone_name};

/// Each column's heading, left edge and width.
const COLUMNS: [(&str, f32, f32, PartParameter); 6] = [
    ("Level", 184.0, 44.0, PartParameter::Volume),
    ("Pan", 231.0, 38.0, PartParameter::Pan),
    ("Rev", 272.0, 36.0, PartParameter::Reverb),
    ("Cho", 311.0, 36.0, PartParameter::Chorus),
    ("Notes", 350.0, 38.0, PartParameter::Voices),
    ("Bend", 391.0, 36.0, PartParameter::BendRange),
];

/// The name of what a part really plays, which the panel may decide.
pub fn heard_name(state: &State, part: Part) -> String {
    Selection::of(part, &state.settings)
        .id()
        .map_or("DS Tone".to_owned(), |id| tone_name(state, id))
}

pub fn show(frame: &mut Frame, place: Rect) {
    for half in 0..2 {
        let table = place.at(492.0 * half as f32, 0.0, 478.0, place.height());
        widgets::caption(
            frame.painter(),
            table.at(32.0, 0.0, 100.0, 14.0),
            egui::Align2::LEFT_CENTER,
            "Tone",
            theme::DIM,
        );
        COLUMNS.iter().for_each(|(heading, left, width, _)| {
            frame.caption(table.at(*left, 0.0, *width, 14.0), heading)
        });
        for index in 0..8 {
            row(
                frame,
                table.with_min_y(table.top() + 17.0).cell([0, index], [1, 8], 5.0),
                Part::new((8 * half + index) as u8),
            );
        }
    }
    pool::show(frame, place.at(986.0, 0.0, 210.0, place.height()));
}

fn row(frame: &mut Frame, place: Rect, part: Part) {
    let (at, number) =
        (|left, width| place.at(left, 0.0, width, place.height()), part.number().to_string());
    let tip_of_number = "The keys below play this part, and the Tone page shows its tone";
    if frame.latch(
        at(0.0, 24.0),
        &number,
        &format!("Play part {number}"),
        tip_of_number,
        frame.editor.choices.part == part,
    ) {
        frame.editor.choices.part = part;
    }
    tone_menu(frame, at(27.0, 154.0), part);
    let level = widgets::meter_share(2.0 * frame.feed.status.levels[part.index()]);
    let colour = theme::tone_colour(
        Selection::of(part, &frame.state.settings).id().map_or(ToneId::COUNT, ToneId::index),
    );
    frame.painter().rect_filled(
        place.at(29.0, place.height() - 2.0, 4.0 + 146.0 * level, 2.0),
        0.0,
        colour,
    );

    for (_, left, width, which) in COLUMNS {
        frame.readout_as(at(left, width), "", Parameter::Part(part, which), |value| {
            value.to_string()
        });
    }
    for (left, text, which, colour) in [
        (431.0, "M", PartParameter::Mute, theme::LAMP),
        (456.0, "S", PartParameter::Solo, theme::DS),
    ] {
        let switch = Parameter::Part(part, which);
        let (name, is_on) = (switch.name(), frame.state.settings.is_on(switch));
        if Key::new(text, tip(switch))
            .named(&name)
            .lit(is_on, colour)
            .show(frame.ui, at(left, 22.0))
            .clicked()
        {
            frame.set(switch, u8::from(!is_on));
        }
    }
}

/// The tones there are, without the empty slots.
pub fn tone_menu(frame: &mut Frame, place: Rect, part: Part) {
    let (state, parameter) = (frame.state, Parameter::Part(part, PartParameter::Tone));
    let exists = |id: &ToneId| {
        id.user_slot().map_or(frame.factory.sounds.get(*id).is_some(), |slot| {
            state.library.tones[slot].is_some()
        })
    };
    let item = |id: ToneId| Item {
        value: id,
        text: tone_name(state, id),
        group: id.family().name(),
        is_current: id == state.settings.tone(part),
    };
    let name = heard_name(state, part);
    let menu = Menu {
        name: &parameter.name(),
        tip: tip(parameter),
        label: "",
        shown: names::without_number(&name),
        colour: theme::PAGE,
    };
    if let Some(id) =
        menu.show(frame.ui, place, |_| ToneId::all().filter(exists).map(item).collect())
    {
        frame.set(parameter, id.index() as f32);
    }
}
