//! The Parts page: a row for each part, and the channel pool.

use egui::Rect;
use parlour_dsp::midi::Part;
use parlour_dsp::panel::Selection;
use parlour_dsp::parameters::{Parameter, PartParameter};
use parlour_dsp::tone::{ToneFamily, ToneId};

use super::super::tips::tip;
use super::super::widgets::{self, Item, Key, Menu, Places};
use super::super::{Frame, names, theme};
use super::{pool, tone_name, unload};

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
pub fn heard_name(frame: &Frame, part: Part) -> String {
    let settings = &frame.state.settings;
    match (frame.sounds.collection.patch(part, settings), Selection::of(part, settings).id()) {
        (Some(patch), _) if !patch.name.is_empty() => patch.name.clone(),
        (_, Some(id)) => tone_name(frame.state, id),
        (_, None) => "DS Tone".to_owned(),
    }
}

/// Chooses the part that is being worked on, and returns it.
pub fn part_menu(frame: &mut Frame, place: Rect) -> Part {
    let part = frame.editor.choices.part;
    let item = |own: Part| Item {
        value: own,
        text: format!("Part {}", own.number()),
        group: "",
        is_current: own == part,
    };
    let menu = Menu {
        name: "Part to edit",
        tip: "The keys below play this part",
        label: "Part",
        shown: &part.number().to_string(),
        colour: theme::PAGE,
    };
    frame.editor.choices.part =
        menu.show(frame.ui, place, |_| Part::all().map(item).collect()).unwrap_or(part);
    frame.editor.choices.part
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

/// The tones there are, without the empty slots. Each is a place in the list and a variation.
fn tones(frame: &Frame, part: Part) -> Vec<Item<(ToneId, u8)>> {
    let (state, collection) = (frame.state, &frame.sounds.collection);
    let current = collection.patch(part, &state.settings);
    let is_replaced =
        |id: ToneId| collection.bank.as_ref().is_some_and(|bank| bank.patch(id, 0).is_some());
    let exists = |id: &ToneId| match id.user_slot() {
        Some(slot) => state.library.tones[slot].is_some(),
        None => frame.factory.sounds.get(*id).is_some() && !is_replaced(*id),
    };
    let own = ToneId::all().filter(exists).map(|id| Item {
        value: (id, 0),
        text: tone_name(state, id),
        group: id.family().name(),
        is_current: current.is_none() && id == state.settings.tone(part),
    });
    let loaded = collection.bank.iter().flat_map(|bank| {
        let programs = bank.programs.iter().map(|(&(variation, program), patch)| {
            let number = if variation == 0 { String::new() } else { format!("{variation}:") };
            (
                (ToneFamily::GeneralMidi.tone(program), variation),
                format!("{number}{}", program + 1),
                "Bank",
                patch,
            )
        });
        let kits = bank.kits.iter().map(|(&program, patch)| {
            (
                (ToneId::DRUM_KIT, program),
                (u16::from(program) + 1).to_string(),
                "Bank's kits",
                patch,
            )
        });
        programs.chain(kits).map(|(value, number, group, patch)| Item {
            value,
            text: format!("{number} {}", patch.name),
            group,
            is_current: current.is_some_and(|current| std::ptr::eq(current, &**patch)),
        })
    });
    loaded.chain(own).collect()
}

pub fn tone_menu(frame: &mut Frame, place: Rect, part: Part) {
    let [parameter, variation] =
        [PartParameter::Tone, PartParameter::Variation].map(|which| Parameter::Part(part, which));
    let name = heard_name(frame, part);
    let menu = Menu {
        name: &parameter.name(),
        tip: tip(parameter),
        label: "",
        shown: names::without_number(&name),
        colour: theme::PAGE,
    };
    if let Some((id, number)) = menu.show(frame.ui, place, |_| tones(frame, part)) {
        frame.set(parameter, id.index() as f32);
        if frame.value(variation) != f32::from(number) {
            frame.set(variation, number);
        }
        unload(frame, part);
    }
}
