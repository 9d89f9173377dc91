//! The Sounds page: the player's own files, tuning and MPE.

use egui::{Align2, Id, Rect, Role, ScrollArea, Sense, UiBuilder, WidgetInfo, vec2};
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::parameters::{Parameter, PartParameter};
use parlour_dsp::tone::drums;
use parlour_presets::sounds::{Entry, Slot};

use super::super::files::{self, Outcome};
use super::super::widgets::{self, Item, Menu, Places};
use super::super::{Frame, theme};
use super::parts;
use crate::exchange::Job;

const ROW_HEIGHT: f32 = 28.0;

pub fn show(frame: &mut Frame, place: Rect) {
    let left = place.at(0.0, 0.0, 360.0, place.height());
    let cell = |column, row| left.at(0.0, 20.0, 360.0, 135.0).cell([column, row], [2, 5], 5.0);
    frame.title(left.at(0.0, 0.0, 360.0, 14.0), "Load a file");
    let part = parts::part_menu(frame, cell(1, 1));
    let pad = pad_menu(frame, cell(1, 2));
    for (place, text, slot, tip) in [
        (
            cell(0, 0),
            "Bank…",
            Slot::Bank,
            "An SF2, SF3, OP2 or WOPL file in place of the General MIDI tones and kits",
        ),
        (
            cell(0, 1),
            "Tone for a part…",
            Slot::Part(part),
            "An SFZ, SBI, WAV, AIFF, FLAC or Ogg file, kept through program changes",
        ),
        (
            cell(0, 2),
            "Sound for a pad…",
            Slot::Pad(pad),
            "A file in place of one drum, in every kit",
        ),
        (cell(0, 3), "Scale…", Slot::Scale, "A Scala .scl file in place of equal temperament"),
        (
            cell(1, 3),
            "Keyboard map…",
            Slot::Keymap,
            "A Scala .kbm file, which lays the scale on the keys",
        ),
    ] {
        if frame.button(place, text, &format!("Load {slot}"), tip) {
            choose(frame, slot);
        }
    }
    frame.readout(
        cell(1, 0),
        &format!("Part {} variation", part.number()),
        Parameter::Part(part, PartParameter::Variation),
    );

    let bottom = left.at(0.0, 160.0, 360.0, 86.0);
    frame.title(bottom.at(0.0, 0.0, 360.0, 14.0), "MPE and outputs");
    let cell = |column, row| bottom.at(0.0, 20.0, 360.0, 51.0).cell([column, row], [2, 2], 5.0);
    frame.menu(cell(0, 0), "Lower zone", Parameter::MpeLower);
    frame.menu(cell(1, 0), "Upper zone", Parameter::MpeUpper);
    frame.readout_as(cell(0, 1), "Note bend range", Parameter::MpeBendRange, |value| {
        value.to_string()
    });
    frame.menu(cell(1, 1), "Multi's main out", Parameter::MainOut);

    list(frame, place.with_min_x(place.left() + 380.0));
}

/// Opens the dialog for a slot.
pub fn choose(frame: &mut Frame, slot: Slot) {
    let title = match slot {
        Slot::Bank => files::BANK,
        Slot::Scale => files::SCALE,
        Slot::Keymap => files::KEYMAP,
        _ => files::TONE,
    };
    frame.editor.files.choose(title, move |path| Outcome::Sound(Job::Open(slot, path)));
}

fn pad_menu(frame: &mut Frame, place: Rect) -> Key {
    let current = frame.editor.choices.pad.unwrap_or(Key::new(drums::PADS[0]));
    let text = |key: Key| format!("{} {}", key.number(), drums::name(key).unwrap_or_default());
    let item =
        |(key, _)| Item { value: key, text: text(key), group: "", is_current: key == current };
    let menu = Menu {
        name: "Pad to load",
        tip: "The key whose drum a file replaces",
        label: "",
        shown: &text(current),
        colour: theme::PAGE,
    };
    *frame
        .editor
        .choices
        .pad
        .insert(menu.show(frame.ui, place, |_| drums::all().map(item).collect()).unwrap_or(current))
}

fn list(frame: &mut Frame, place: Rect) {
    frame.title(place.at(0.0, 0.0, place.width(), 14.0), "Files in use");
    let well = place.with_min_y(place.top() + 20.0);
    widgets::well(frame.painter(), well);
    let entries = &frame.sounds.rack.entries;
    if entries.is_empty() {
        let words = "No files are loaded, so Parlour plays its own sounds in equal temperament.";
        return widgets::text(
            frame.painter(),
            well,
            Align2::CENTER_CENTER,
            words,
            theme::NORMAL,
            theme::DIM,
        );
    }
    let mut inside = frame.ui.new_child(UiBuilder::new().max_rect(well.shrink(5.0)));
    ScrollArea::vertical().auto_shrink(false).show(&mut inside, |ui| {
        let frame = &mut frame.within(ui);
        for (slot, entry) in entries {
            let (_, place) =
                frame.ui.allocate_space(vec2(frame.ui.available_width() - 10.0, ROW_HEIGHT - 4.0));
            row(frame, place, *slot, entry);
        }
    });
}

fn row(frame: &mut Frame, place: Rect, slot: Slot, entry: &Entry) {
    let (source, width) = (entry.source(), place.width());
    let (status, colour, notes) = match entry {
        Entry::Failed(_, cause) => (format!("Not playing: {cause}"), theme::LAMP, &[][..]),
        Entry::Ready(loaded) => {
            let kept =
                if source.is_embedded() { "Kept in the project" } else { "Read from its folder" };
            match loaded.warnings.len() {
                0 => (kept.to_owned(), theme::DIM, &[][..]),
                1 => (format!("{kept}; 1 warning"), theme::DS, &loaded.warnings[..]),
                count => (format!("{kept}; {count} warnings"), theme::DS, &loaded.warnings[..]),
            }
        }
    };
    let at = |left, width| place.at(left, 0.0, width, place.height());
    widgets::caption(
        frame.painter(),
        at(6.0, 70.0),
        Align2::LEFT_CENTER,
        &slot.to_string(),
        theme::PAGE,
    );
    widgets::text(
        frame.painter(),
        at(80.0, 290.0),
        Align2::LEFT_CENTER,
        &source.name(),
        theme::NORMAL,
        theme::SILK,
    );
    widgets::text(
        frame.painter(),
        at(380.0, width - 540.0),
        Align2::LEFT_CENTER,
        &status,
        theme::NORMAL,
        colour,
    );
    let response = frame.ui.interact(
        at(0.0, width - 160.0),
        Id::unique(("file", slot.to_string())),
        Sense::hover(),
    );
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Label, true, format!("{slot}: {}. {status}", source.name()))
    });
    response.on_hover_ui(|ui| {
        ui.label(source.path.display().to_string());
        notes.iter().for_each(|note| _ = ui.label(note));
    });

    let (verb, tip) = match entry {
        Entry::Failed(..) => ("Locate", "Shows Parlour where the file is now"),
        Entry::Ready(_) => ("Replace", "Loads another file here"),
    };
    if frame.button(at(width - 154.0, 76.0), &format!("{verb}…"), &format!("{verb} {slot}"), tip)
    {
        choose(frame, slot);
    }
    if frame.button(
        at(width - 74.0, 70.0),
        "Remove",
        &format!("Remove {slot}"),
        "Goes back to Parlour's own",
    ) {
        frame.editor.link.request(Job::Remove(slot));
    }
}

/// The file being read, for the strip beside the tabs.
pub fn progress(frame: &mut Frame, place: Rect) {
    let Some((name, share)) = &frame.sounds.loading else { return };
    let (bar, words) =
        (place.at(place.width() - 160.0, 8.0, 160.0, 6.0), format!("Loading {name}"));
    frame.painter().rect_filled(bar, 3.0, theme::WELL);
    frame.painter().rect_filled(bar.with_max_x(bar.left() + 6.0 + 154.0 * share), 3.0, theme::PAGE);
    let label = place.with_max_x(bar.left() - 10.0);
    widgets::text(frame.painter(), label, Align2::RIGHT_CENTER, &words, theme::NORMAL, theme::SILK);
    let response = frame.ui.interact(place, Id::unique("loading"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::ProgressIndicator, true, &words));
}

/// Makes a part play what is selected again, if it has a file of its own.
pub fn unload(frame: &mut Frame, part: Part) {
    if frame.sounds.rack.entries.contains_key(&Slot::Part(part)) {
        frame.editor.link.request(Job::Remove(Slot::Part(part)));
    }
}
