//! The top strip: the name, presets, undo, the display, the scope, the meter and the volume.

use std::f32::consts::{PI, TAU};

use egui::{
    Align2, Id, Modifiers, Popup, PopupCloseBehavior, Rect, Stroke, TextEdit, TextFormat, Vec2,
    text::LayoutJob, vec2,
};
use parlour_dsp::controller;
use parlour_dsp::parameters::Parameter;
use parlour_presets::Preset;

use super::browser::Entry;
use super::files::Outcome;
use super::widgets::{self, Item, Key, Menu, Places};
use super::{Frame, ZOOMS_PERCENT, theme};

pub fn show(frame: &mut Frame, place: Rect) {
    frame.accent = theme::SILK;
    logo(frame, place.at(4.0, 6.0, 146.0, 44.0));
    presets(frame, place.at(170.0, 16.0, 298.0, 24.0));
    undo(frame, place.at(478.0, 16.0, 96.0, 24.0));
    widgets::display(
        frame.ui,
        place.at(588.0, 0.0, 302.0, 56.0),
        &controller::display(frame.state, &frame.factory.banks),
    );
    scope(frame, place.at(902.0, 0.0, 104.0, 56.0));
    for (side, peak) in frame.feed.peaks.into_iter().enumerate() {
        widgets::meter(frame.painter(), place.at(1012.0 + 8.0 * side as f32, 1.0, 6.0, 54.0), peak);
    }
    volume(frame, place.at(1040.0, 0.0, 108.0, 56.0));

    let current = frame.view.zoom_percent;
    let item =
        |value| Item { value, text: format!("{value} %"), group: "", is_current: value == current };
    let menu = Menu {
        name: "Zoom",
        tip: "The size of this window",
        label: "",
        shown: &format!("{current} %"),
        colour: theme::SILK,
    };
    let chosen =
        menu.show(frame.ui, place.at(1154.0, 16.0, 62.0, 24.0), |_| ZOOMS_PERCENT.map(item).into());
    frame.view.zoom_percent = chosen.unwrap_or(current);
}

fn logo(frame: &Frame, place: Rect) {
    let format = TextFormat {
        extra_letter_spacing: 2.6,
        italics: true,
        ..TextFormat::simple(theme::font(27.0), theme::SILK)
    };
    let galley =
        frame.painter().layout_job(LayoutJob::single_section("PARLOUR".to_owned(), format));
    let stripes = place.at(0.0, 35.0, galley.size().x, 4.0);
    frame.painter().galley(place.min, galley, theme::SILK);
    for (index, colour) in theme::STRIPES.into_iter().enumerate() {
        frame.painter().rect_filled(stripes.cell([index, 0], [4, 1], 3.0), 1.0, colour);
    }
}

enum Pick {
    Listed(Entry),
    Import,
    Export,
    /// The text of a state that could not be read.
    Unread,
}

fn presets(frame: &mut Frame, place: Rect) {
    let mut picked = None;
    for (left, name, offset) in [(0.0, "Previous preset", -1), (218.0, "Next preset", 1)] {
        let button = place.at(left, 0.0, 24.0, 24.0);
        if frame.button(button, "", name, name) {
            picked = Some(Pick::Listed(frame.editor.browser.neighbour(&frame.view.preset, offset)));
        }
        widgets::arrow(
            frame.painter(),
            button.center(),
            vec2(4.5 * offset as f32, 0.0),
            theme::SILK,
        );
    }
    let shown =
        format!("{}{}", frame.view.preset, if frame.view.preset_changed { " *" } else { "" });
    let menu = Menu {
        name: "Preset",
        tip: "Factory presets, then your own. A star marks a change",
        label: "",
        shown: &shown,
        colour: theme::DS,
    };
    let has_unread = frame.editor.link.parameters.project().unread.is_some();
    let (browser, current) = (&mut frame.editor.browser, &frame.view.preset);
    let listed = menu.show(frame.ui, place.at(28.0, 0.0, 186.0, 24.0), |just_opened| {
        if just_opened {
            browser.refresh();
        }
        let entries = browser.entries.iter().map(|entry| {
            let group = if entry.file.is_some() { "Your presets" } else { "Factory" };
            Item {
                value: Pick::Listed(entry.clone()),
                text: entry.name.clone(),
                group,
                is_current: entry.name == *current,
            }
        });
        let files = [(Pick::Import, "Open a preset file…"), (Pick::Export, "Export to a file…")];
        let files =
            files.into_iter().chain(has_unread.then_some((Pick::Unread, "The state kept unread")));
        entries
            .chain(files.map(|(value, text)| Item {
                value,
                text: text.to_owned(),
                group: "Files",
                is_current: false,
            }))
            .collect()
    });
    match picked.or(listed) {
        Some(Pick::Listed(entry)) => match entry.read() {
            Ok(preset) => frame.editor.load_preset(preset, frame.view),
            Err(problem) => frame.editor.warn(problem),
        },
        Some(Pick::Import) => frame.editor.files.choose("Open a preset", |path| {
            let read = Preset::open(&path);
            Outcome::of(
                &path,
                read.map(|(preset, warning)| (Outcome::Preset(preset.into()), warning)),
            )
        }),
        Some(Pick::Export) => {
            let preset = frame.preset();
            frame.editor.files.export("Export the preset", &preset.name, preset.to_text());
        }
        Some(Pick::Unread) => recover(frame),
        None => {}
    }
    save(frame, place.at(250.0, 0.0, 48.0, 24.0));
}

/// Loads the state that was kept unread, or exports it if it still cannot be read.
fn recover(frame: &mut Frame) {
    let text = frame.editor.link.parameters.project().unread.clone().unwrap_or_default();
    match Preset::parse(&text) {
        Ok(preset) => {
            frame.editor.load_preset(Preset { name: "Recovered".to_owned(), ..preset }, frame.view);
            frame.editor.link.parameters.project().unread = None;
        }
        Err(_) => frame.editor.files.export("Export the state kept unread", "Unread", text),
    }
}

fn save(frame: &mut Frame, place: Rect) {
    let button = Key::new("Save", "Save everything as one of your presets")
        .named("Save preset")
        .show(frame.ui, place);
    Popup::menu(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside).gap(4.0).show(
        |ui| {
            let id = Id::unique("preset name");
            if button.clicked() {
                frame.editor.browser.refresh();
            }
            let own = Some(frame.view.preset.clone()).filter(|name| frame.editor.browser.has(name));
            let (mut name, is_new) = ui
                .data(|data| data.get_temp(id))
                .filter(|_| !button.clicked())
                .unwrap_or((own.unwrap_or_default(), true));
            ui.horizontal(|ui| {
                let field = ui.add(
                    TextEdit::singleline(&mut name)
                        .id(id)
                        .hint_text("Name")
                        .margin(theme::FIELD_MARGIN)
                        .desired_width(180.0)
                        .char_limit(60),
                );
                let field = field.accessible_name("Preset name");
                if is_new {
                    field.request_focus();
                }
                let (is_named, (_, place)) =
                    (!name.trim().is_empty(), ui.allocate_space(vec2(64.0, 22.0)));
                let verb =
                    if is_named && frame.editor.browser.has(&name) { "Replace" } else { "Save" };
                let confirmed = Key::new(verb, "Write the preset to your preset folder")
                    .enabled(is_named)
                    .show(ui, place)
                    .clicked();
                if confirmed
                    || (is_named
                        && field.lost_focus()
                        && ui.input(|input| input.key_pressed(egui::Key::Enter)))
                {
                    let preset = frame.preset();
                    match frame.editor.browser.save(&name, preset) {
                        Ok(listed) => {
                            (
                                frame.view.preset,
                                frame.view.preset_changed,
                                frame.editor.preset_state,
                            ) = (listed, false, None);
                            ui.close();
                        }
                        Err(problem) => frame.editor.warn(problem),
                    }
                }
            });
            let stays_new = is_new && ui.is_sizing_pass();
            ui.data_mut(|data| data.insert_temp(id, (name, stays_new)));
        },
    );
}

fn undo(frame: &mut Frame, place: Rect) {
    let history = &frame.editor.history;
    let buttons = [
        (
            "Redo",
            "Do the undone edit again",
            true,
            history.can_redo(),
            Modifiers::COMMAND | Modifiers::SHIFT,
        ),
        (
            "Undo",
            "Take back the last edit of a pattern, tone, setup, template or routing",
            false,
            history.can_undo(frame.state),
            Modifiers::COMMAND,
        ),
    ];
    for (text, tip, forward, possible, modifiers) in buttons {
        let clicked = Key::new(text, tip)
            .enabled(possible)
            .show(frame.ui, place.cell([usize::from(forward), 0], [2, 1], 4.0))
            .clicked();
        if clicked
            || (!frame.ui.ctx().text_edit_focused()
                && frame.ui.input_mut(|input| input.consume_key(modifiers, egui::Key::Z)))
        {
            frame
                .editor
                .history
                .step(frame.state, forward)
                .into_iter()
                .for_each(|edit| frame.edit(edit));
            frame.editor.link.mark_changed();
        }
    }
}

fn scope(frame: &Frame, place: Rect) {
    widgets::well(frame.painter(), place);
    let points = &frame.feed.scope;
    let half = points.len() / 2;
    // Starting at the steepest rise through zero holds a steady note still.
    let rises = (1..half).filter(|&index| points[index - 1] < 0.0 && points[index] >= 0.0);
    let start = rises.max_by(|&one, &other| {
        (points[one] - points[one - 1]).total_cmp(&(points[other] - points[other - 1]))
    });
    let scale = 1.0 / points.iter().fold(0.08, |peak: f32, point| peak.max(point.abs()));
    let shown: Vec<_> =
        points[start.unwrap_or(0)..][..half].iter().map(|point| point * scale).collect();
    widgets::curve(frame.painter(), place.shrink(5.0), &shown, theme::GLASS);
}

fn volume(frame: &mut Frame, place: Rect) {
    let knob = place.at(0.0, 4.0, 48.0, 48.0);
    let shown = frame.turn(Parameter::Volume, |frame, dial| {
        let turn = dial.interact(frame.ui, knob, vec2(1.0, -1.0) / 240.0);
        let (painter, centre) = (frame.painter(), knob.center());
        let toward = |fraction: f32| Vec2::angled(0.75 * PI + 0.75 * TAU * fraction);
        for mark in (0..=12).map(|mark| mark as f32 / 12.0) {
            let colour = if mark <= turn.fraction + 0.001 { theme::SILK } else { theme::FAINT };
            painter.line_segment(
                [centre + toward(mark) * 20.5, centre + toward(mark) * 24.0],
                Stroke::new(1.2, colour),
            );
        }
        painter.circle_filled(centre + vec2(0.0, 2.0), 17.5, theme::SHADOW);
        let body = theme::mix(
            theme::CAP,
            theme::SILK,
            if turn.response.hovered() || turn.response.has_focus() { 0.12 } else { 0.0 },
        );
        painter.circle(centre, 16.5, theme::BUTTON, Stroke::new(1.5, body));
        painter.circle_filled(centre, 12.5, body);
        painter.line_segment(
            [centre + toward(turn.fraction) * 5.0, centre + toward(turn.fraction) * 16.0],
            Stroke::new(2.2, theme::SILK),
        );
        turn
    });
    widgets::caption(
        frame.painter(),
        place.at(56.0, 13.0, 52.0, 14.0),
        Align2::LEFT_CENTER,
        "Volume",
        theme::DIM,
    );
    widgets::text(
        frame.painter(),
        place.at(56.0, 28.0, 56.0, 14.0),
        Align2::LEFT_CENTER,
        &format!("{shown:.1} dB"),
        theme::NORMAL,
        theme::SILK,
    );
}
