//! The rhythm strip: styles, transport, sections, tempo and the beat lamps.

use egui::{Align2, Rect, vec2};
use parlour_dsp::parameters::{Parameter, RhythmRun, Variation};
use parlour_dsp::style::{FACTORY_STYLES, Role, USER_PATTERNS};

use super::super::tips::tip;
use super::super::widgets::{self, Item, Key, Menu, Places};
use super::super::{Frame, theme};

pub fn show(frame: &mut Frame, place: Rect) {
    frame.accent = theme::RHYTHM;
    widgets::plate(frame.painter(), place);
    widgets::caption(
        frame.painter(),
        place.at(10.0, 9.0, 60.0, 18.0),
        Align2::LEFT_CENTER,
        "Rhythm",
        theme::RHYTHM,
    );
    let playhead = frame.feed.status.playhead;
    for lamp in 0..4 {
        widgets::lamp(
            frame.painter(),
            place.min + vec2(15.0 + 13.0 * lamp as f32, 43.0),
            playhead.is_some_and(|at| at.lamp == lamp),
        );
    }
    for index in 0..FACTORY_STYLES {
        let cell = place.at(72.0, 7.0, 628.0, 48.0).cell([index % 8, index / 8], [8, 2], 4.0);
        frame.choice(
            cell,
            &Parameter::RhythmStyle.values().format(index as f32),
            Parameter::RhythmStyle,
            index as f32,
        );
    }
    user_patterns(frame, place.at(706.0, 7.0, 112.0, 22.0));
    frame.readout(place.at(706.0, 33.0, 112.0, 22.0), "Drums", Parameter::RhythmLevel);
    transport(frame, place.at(832.0, 7.0, 244.0, 22.0));

    let sections = place.at(832.0, 33.0, 244.0, 22.0);
    frame.toggle(sections.cell([0, 0], [4, 1], 4.0), "Intro", Parameter::RhythmIntro);
    for (column, text, switch, role) in [
        (1, "Fill", Parameter::RhythmFill, Role::Fill),
        (2, "Ending", Parameter::RhythmEnding, Role::Ending),
    ] {
        let (lit, name) = (
            frame.state.settings.is_on(switch) || playhead.is_some_and(|at| at.role == role),
            switch.name(),
        );
        if Key::new(text, tip(switch))
            .named(&name)
            .lit(lit, theme::RHYTHM)
            .show_held(frame.ui, sections.cell([column, 0], [4, 1], 4.0))
        {
            frame.editor.link.press(switch, frame.ui.input(|input| input.time));
        }
    }
    for (column, text, variation) in [(6, "A", Variation::A), (7, "B", Variation::B)] {
        frame.choice(
            sections.cell([column, 0], [8, 1], 4.0),
            text,
            Parameter::RhythmVariation,
            variation.into(),
        );
    }

    let host_tempo = frame.feed.status.host_tempo;
    let label = if host_tempo.is_some() { "Host tempo" } else { "Tempo" };
    frame.readout_as(place.at(1090.0, 7.0, 116.0, 22.0), label, Parameter::RhythmTempo, |own| {
        format!("{:.1}", host_tempo.unwrap_or(own.into()))
    });
    frame.readout(place.at(1090.0, 33.0, 116.0, 22.0), "Swing", Parameter::RhythmSwing);
}

fn transport(frame: &mut Frame, place: Rect) {
    let runs = [
        ("Stop", RhythmRun::Off),
        ("Start", RhythmRun::On),
        ("Synchro", RhythmRun::Synchro),
        ("Host", RhythmRun::Host),
    ];
    for (column, (text, run)) in runs.into_iter().enumerate() {
        frame.choice(place.cell([column, 0], [4, 1], 4.0), text, Parameter::RhythmRun, run.into());
    }
}

fn user_patterns(frame: &mut Frame, place: Rect) {
    let (patterns, current) = (&frame.state.library.patterns, frame.state.user_pattern());
    let name =
        |slot: usize| format!("User {} {}", slot + 1, patterns[slot].name).trim_end().to_owned();
    let item =
        |slot| Item { value: slot, text: name(slot), group: "", is_current: current == Some(slot) };
    let shown = current.map_or("Your patterns".to_owned(), name);
    let menu = Menu {
        name: "User pattern",
        tip: tip(Parameter::RhythmStyle),
        label: "",
        shown: &shown,
        colour: theme::RHYTHM,
    };
    if let Some(slot) = menu.show(frame.ui, place, |_| (0..USER_PATTERNS).map(item).collect()) {
        frame.set(Parameter::RhythmStyle, (FACTORY_STYLES + slot) as f32);
    }
    if current.is_some() {
        frame.painter().rect_stroke(
            place,
            theme::CORNER,
            (1.0, theme::RHYTHM),
            egui::StrokeKind::Inside,
        );
    }
}
