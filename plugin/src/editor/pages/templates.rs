//! The exclusive template editor.

use egui::{Align2, Rect, vec2};
use parlour_dsp::controller::{Template, TemplateBank, USER_BANKS};
use parlour_dsp::parameters::Parameter;
use parlour_presets::templates;

use super::super::files::Outcome;
use super::super::tips::tip;
use super::super::widgets::{self, Item, Key, Menu, Places};
use super::super::{Frame, theme};
use crate::exchange::Edit;

const BYTES_TIP: &str = "Hexadecimal bytes between F0 and F7. ## is the fader's value, and CS at the end is Roland's checksum";

pub fn show(frame: &mut Frame, place: Rect) {
    let (slot, index) =
        (frame.value(Parameter::FaderBank) as usize - 1, frame.editor.choices.template);
    let stored = frame.state.template_bank(&frame.factory.banks).cloned().unwrap_or_default();
    let (mut bank, is_own) = (stored.clone(), slot < USER_BANKS);
    bank_menu(frame, place.at(0.0, 0.0, if is_own { 110.0 } else { 284.0 }, 22.0), slot);
    for fader in 0..16 {
        let (cell, name) = (
            place.at(0.0, 28.0, 284.0, 44.0).cell([fader % 8, fader / 8], [8, 2], 4.0),
            format!("Template {}", fader + 1),
        );
        if frame.latch(
            cell,
            &(fader + 1).to_string(),
            &name,
            "Shows this fader's template",
            fader == index,
        ) {
            frame.editor.choices.template = fader;
        }
    }

    let (name_line, bytes_line) =
        (place.at(0.0, 80.0, 284.0, 22.0), place.at(0.0, 108.0, 284.0, 22.0));
    let template = &mut bank.templates[index];
    if is_own {
        bank.name = frame
            .label_field(place.at(114.0, 0.0, 170.0, 22.0), "Bank name", &bank.name)
            .unwrap_or(bank.name);
        template.name = frame
            .label_field(name_line, "Template name", &template.name)
            .unwrap_or(template.name.clone());
        let typed = widgets::text_field(
            frame.ui,
            bytes_line,
            "Template bytes",
            BYTES_TIP,
            &template.to_string(),
        );
        if let Some(Err(error)) = typed.map(|typed| template.set_text(&typed)) {
            frame.editor.warn(format!("The template was not changed: {error}."));
        }
    } else {
        for (line, words) in
            [(name_line, template.name.to_string()), (bytes_line, template.to_string())]
        {
            widgets::text(
                frame.painter(),
                line.shrink2(vec2(2.0, 0.0)),
                Align2::LEFT_CENTER,
                &words,
                theme::NORMAL,
                theme::SILK,
            );
        }
    }
    preview(frame, place.at(2.0, 134.0, 280.0, 26.0), template);
    edit_buttons(frame, place.at(0.0, 164.0, 284.0, 23.0), template, is_own);
    file_buttons(frame, place.at(0.0, place.height() - 23.0, 284.0, 23.0), &bank, slot);
    if is_own && bank != stored {
        frame.edit(Edit::Bank(slot, bank.into()));
    }
}

fn bank_menu(frame: &mut Frame, place: Rect, current: usize) {
    let banks = frame.state.library.banks.iter().chain(frame.factory.banks.iter());
    let names: Vec<_> = banks
        .enumerate()
        .map(|(slot, bank)| format!("{}  {}", slot + 1, bank.name).trim_end().to_owned())
        .collect();
    let group = |slot| if slot < USER_BANKS { "Your banks" } else { "Factory" };
    let item = |(slot, name): (usize, &String)| Item {
        value: slot,
        text: name.clone(),
        group: group(slot),
        is_current: slot == current,
    };
    let shown = names
        .get(current)
        .filter(|_| current >= USER_BANKS)
        .cloned()
        .unwrap_or((current + 1).to_string());
    let menu = Menu {
        name: "Fader Bank",
        tip: tip(Parameter::FaderBank),
        label: "Bank",
        shown: &shown,
        colour: theme::PAGE,
    };
    if let Some(slot) = menu.show(frame.ui, place, |_| names.iter().enumerate().map(item).collect())
    {
        frame.set(Parameter::FaderBank, slot as f32 + 1.0);
    }
}

/// The message at the fader's present position.
fn preview(frame: &Frame, place: Rect, template: &Template) {
    let value =
        frame.state.desk.faders[frame.state.fader_mode() as usize][frame.editor.choices.template];
    let bytes: String = template.message(value).iter().map(|byte| format!("{byte:02X} ")).collect();
    let words = if bytes.is_empty() {
        "Empty, so the fader sends nothing".to_owned()
    } else {
        format!("Sends F0 {bytes}F7")
    };
    let galley =
        frame.painter().layout(words, theme::font(theme::SMALL), theme::DIM, place.width());
    frame.painter().with_clip_rect(place).galley(place.min, galley, theme::DIM);
}

fn edit_buttons(frame: &mut Frame, place: Rect, template: &mut Template, is_own: bool) {
    let copied = frame.editor.choices.copied.clone();
    let buttons = [
        ("Copy", "Copy template", "Remembers this template, from any bank", true),
        (
            "Paste",
            "Paste template",
            "Replaces this template with the copied one",
            is_own && copied.is_some(),
        ),
        ("Erase", "Erase template", "Empties this template", is_own),
    ];
    for (column, (text, name, tip, enabled)) in buttons.into_iter().enumerate() {
        if Key::new(text, tip)
            .named(name)
            .enabled(enabled)
            .show(frame.ui, place.cell([column, 0], [3, 1], 4.0))
            .clicked()
        {
            match column {
                0 => frame.editor.choices.copied = Some(template.clone()),
                1 => *template = copied.clone().unwrap_or_default(),
                _ => *template = Template::default(),
            }
        }
    }
}

fn file_buttons(frame: &mut Frame, place: Rect, bank: &TemplateBank, slot: usize) {
    let import = Key::new("Import…", "Replaces this bank from a file")
        .named("Import bank")
        .enabled(slot < USER_BANKS);
    if import.show(frame.ui, place.cell([0, 0], [3, 1], 4.0)).clicked() {
        frame.editor.files.import("Import a template bank", move |text| {
            Ok(Outcome::Edits(vec![Edit::Bank(slot, templates::parse(text)?.into())]))
        });
    }
    if frame.button(
        place.cell([1, 0], [3, 1], 4.0),
        "Export…",
        "Export bank",
        "Writes this bank to a file",
    ) {
        frame.editor.files.export(
            "Export the template bank",
            &bank.name.to_string(),
            templates::to_text(bank),
        );
    }
    frame.toggle(place.cell([2, 0], [3, 1], 4.0), "Lock faders", Parameter::FaderLock);
}
