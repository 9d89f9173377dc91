//! The Pattern page: the pads, the programmer's buttons, and the steps.

use egui::Rect;
use parlour_dsp::arranger::variation;
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::parameters::{Parameter, Switch, Variation};
use parlour_dsp::style::{FACTORY_STYLES, Meter, Role, Style};
use parlour_dsp::tone::drums;
use parlour_presets::style;

use super::super::files::Outcome;
use super::super::tips::tip;
use super::super::widgets::{self, Item, Menu, Places};
use super::super::{Frame, names, theme};
use super::steps;
use crate::exchange::Edit;

const NO_ROOM: &str = "All sixteen user patterns are in use. Select one of them to change it.";

pub fn show(frame: &mut Frame, place: Rect) {
    frame.accent = theme::RHYTHM;
    let stored = frame.state.style(&frame.factory.styles);
    let (mut style, role) =
        (stored.clone(), frame.editor.choices.section.unwrap_or(variation(&frame.state.settings)));
    pads(frame, place.at(0.0, 0.0, 404.0, 184.0));

    let row = |top: f32, column| place.at(0.0, top, 404.0, 24.0).cell([column, 0], [4, 1], 4.0);
    let programming = frame.state.settings.is_on(Parameter::RhythmProgram);
    let program = widgets::Key::new("Program", tip(Parameter::RhythmProgram))
        .named("Rhythm Program")
        .lit(programming, theme::LAMP);
    if program.show(frame.ui, row(192.0, 0)).clicked()
        && (programming || keep(frame, style.clone()))
    {
        frame.editor.choices.section = None;
        frame.set(Parameter::RhythmProgram, if programming { Switch::Off } else { Switch::On });
    }
    frame.toggle(row(192.0, 1), "Roll", Parameter::RhythmRoll);
    frame.readout(row(192.0, 2), "Period", Parameter::RhythmRollPeriod);
    if frame.button(row(192.0, 3), "Clear", "Clear pattern", tip(Parameter::RhythmClear)) {
        style.section_mut(role).tracks.clear();
    }
    style.name = frame
        .label_field(row(222.0, 0).union(row(222.0, 1)), "Pattern name", &style.name)
        .unwrap_or(style.name);
    if frame.button(
        row(222.0, 2),
        "Import…",
        "Import pattern",
        "Fills this user pattern, or the first empty one, from a file",
    ) {
        import(frame);
    }
    if frame.button(
        row(222.0, 3),
        "Export…",
        "Export pattern",
        "Writes the whole style, with its bass and chord lines, to a text file",
    ) {
        frame.editor.files.export(
            "Export the pattern",
            &style.name.to_string(),
            style::to_text(&style),
        );
    }

    toolbar(frame, place.at(416.0, 0.0, 780.0, 20.0), &mut style, role);
    steps::show(frame, place.at(416.0, 25.0, 780.0, place.height() - 25.0), &mut style, role);
    if style != *stored {
        keep(frame, style);
    }
}

/// The selected user pattern, else the first empty one.
fn slot(frame: &mut Frame) -> Option<usize> {
    let empty = Style::default();
    let slot = frame
        .state
        .user_pattern()
        .or_else(|| frame.state.library.patterns.iter().position(|pattern| *pattern == empty));
    if slot.is_none() {
        frame.editor.warn(NO_ROOM);
    }
    slot
}

/// Stores a pattern. A factory style is never changed: its copy becomes a user pattern.
fn keep(frame: &mut Frame, style: Style) -> bool {
    let Some(slot) = slot(frame) else { return false };
    frame.edit(Edit::Pattern(slot, style.into()));
    if frame.state.user_pattern().is_none() {
        frame.editor.say(format!(
            "{} was copied to User {}, where you can change it.",
            frame.shown(Parameter::RhythmStyle),
            slot + 1
        ));
        frame.editor.link.select(Parameter::RhythmStyle, (FACTORY_STYLES + slot) as f32);
    }
    true
}

fn import(frame: &mut Frame) {
    if let Some(slot) = slot(frame) {
        frame.editor.files.import("Import a pattern or style", move |text| {
            Ok(Outcome::Selected(
                Edit::Pattern(slot, style::parse(text)?.into()),
                Parameter::RhythmStyle,
                (FACTORY_STYLES + slot) as f32,
            ))
        });
    }
}

fn pads(frame: &mut Frame, place: Rect) {
    frame.editor.choices.pointer_on_pads = frame.ui.rect_contains_pointer(place);
    let depth = |pad: Rect| {
        frame
            .ui
            .input(|input| input.pointer.interact_pos())
            .map_or(0.6, |at| ((at.y - pad.top()) / pad.height()).clamp(0.0, 1.0))
    };
    let mut held = None;
    for (index, key) in drums::PADS.map(Key::new).into_iter().enumerate() {
        let (pad, name) =
            (place.cell([index % 8, index / 8], [8, 4], 4.0), drums::name(key).unwrap_or_default());
        let (text, accessible) = (names::drum(name), format!("Pad {name}"));
        let button = widgets::Key::new(&text, "Plays the drum; lower on the pad is louder")
            .named(&accessible)
            .small();
        if button
            .lit(frame.feed.status.keys[Part::DRUMS.index()].contains(key), theme::RHYTHM)
            .show_held(frame.ui, pad)
        {
            held = Some((key, (70.0 + 57.0 * depth(pad)) as u8));
        }
    }
    held.into_iter().for_each(|(key, velocity)| frame.editor.link.hold(Part::DRUMS, key, velocity));
}

fn toolbar(frame: &mut Frame, place: Rect, style: &mut Style, current: Role) {
    for (index, (role, text)) in
        Role::ALL.into_iter().zip(["A", "B", "Fill", "Intro", "Ending"]).enumerate()
    {
        let (cell, name) = (
            place.at(0.0, 0.0, 276.0, 20.0).cell([index, 0], [5, 1], 4.0),
            format!("Show section {text}"),
        );
        if frame.latch(
            cell,
            text,
            &name,
            "The section in the grid. Pads are recorded into A or B",
            role == current,
        ) {
            let variation = [Variation::A, Variation::B].get(index);
            frame.editor.choices.section = variation.is_none().then_some(role);
            variation
                .into_iter()
                .for_each(|variation| frame.set(Parameter::RhythmVariation, *variation));
        }
    }
    let meters = [(Meter::FourFour, "4/4"), (Meter::ThreeFour, "3/4"), (Meter::SixEight, "6/8")];
    let item = |(value, text): (Meter, &str)| Item {
        value,
        text: text.to_owned(),
        group: "",
        is_current: value == style.meter,
    };
    let menu = Menu {
        name: "Metre",
        tip: "A shorter bar drops its last beat",
        label: "Metre",
        shown: meters[style.meter as usize].1,
        colour: theme::RHYTHM,
    };
    let meter = menu
        .show(frame.ui, place.at(294.0, 0.0, 88.0, 20.0), |_| meters.map(item).into())
        .unwrap_or(style.meter);
    let triplets = style.triplets
        ^ frame.latch(
            place.at(386.0, 0.0, 64.0, 20.0),
            "Triplets",
            "Triplet steps",
            "Twelve steps a beat instead of eight",
            style.triplets,
        );
    if (meter, triplets) != (style.meter, style.triplets) {
        *style = style.regridded(meter, triplets);
    }
    let sixteenths = style.swings_sixteenths;
    style.swings_sixteenths ^= frame.latch(
        place.at(454.0, 0.0, 84.0, 20.0),
        "Swing 16ths",
        "Swing sixteenths",
        "Swing delays sixteenths instead of eighths",
        sixteenths,
    );

    for (left, roll, name) in [(556.0, false, "Add a track"), (670.0, true, "Add a roll")] {
        let item = |(value, text): (Key, &str)| Item {
            value,
            text: text.to_owned(),
            group: "",
            is_current: false,
        };
        let menu = Menu {
            name,
            tip: "Opens an empty track for a drum",
            label: "",
            shown: name,
            colour: theme::RHYTHM,
        };
        let drum = menu
            .show(frame.ui, place.at(left, 0.0, 110.0, 20.0), |_| drums::all().map(item).collect());
        if let Some(Err(full)) = drum.map(|drum| style.section_mut(current).track(drum, roll)) {
            frame.editor.warn(format!("No track was added: {full}."));
        }
    }
}
