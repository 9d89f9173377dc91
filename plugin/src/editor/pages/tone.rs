//! The Tone page: the tone that one part plays.

use egui::Rect;
use parlour_dsp::collection::Sound;
use parlour_dsp::midi::Part;
use parlour_dsp::panel::{self, Selection};
use parlour_dsp::parameters::{DsMode, Parameter, PartParameter, Values};
use parlour_dsp::tone::{Connection, FmTone, Layer, ToneFamily, ToneRef, drums};
use parlour_dsp::{Label, State, UserTone};
use parlour_presets::sounds::Slot;
use parlour_presets::tones;

use super::super::files::{self, Outcome};
use super::super::widgets::{self, Dial, Key, Places};
use super::super::{Frame, names, theme};
use super::zones::{self, Tile};
use super::{operator, parts, pictures, stored_tone, unload};
use crate::exchange::{Edit, Job};

/// The label, the decimals and the tooltip of each of [`Layer::FIELDS`].
const LEGENDS: [(&str, u8, &str); 3] = [
    ("Feedback", 1, "The modulator modulates itself; much of it turns to noise"),
    ("Detune", 0, "In cents; 1200 is an octave"),
    ("Pan", 2, "From -1, left, to 1, right"),
];

pub fn show(frame: &mut Frame, place: Rect) {
    let (settings, part) =
        (&frame.state.settings, parts::part_menu(frame, place.at(0.0, 0.0, 70.0, 22.0)));
    parts::tone_menu(frame, place.at(74.0, 0.0, 170.0, 22.0), part);
    let tip =
        "A tone file or an SBI patch becomes a user tone; an SFZ or a sample goes on this part";
    if frame.button(file_button(place, 0), "Load…", "Load tone", tip) {
        load(frame, part);
    }

    let (selection, find) = (Selection::of(part, settings), |id| stored_tone(frame, part, id));
    let edited =
        panel::ds_tone(settings, find).filter(|_| !matches!(selection, Selection::Stored(_)));
    let patch = frame.sounds.collection.patch(part, settings).map(|patch| &patch.sound);
    let tiles: Vec<_> = match (
        edited.as_ref().map(|(_, tone)| ToneRef::Fm(tone)).or_else(|| find(selection.id()?)),
        patch,
    ) {
        (Some(ToneRef::Fm(tone)), _) => return fm(frame, place, part, tone),
        (Some(ToneRef::Sampled(tone)), _) => {
            tone.zones.iter().map(|zone| Tile::of_zone("", zone)).collect()
        }
        (Some(ToneRef::Kit(kit)), _) => {
            let drums = drums::all().filter_map(|(key, _)| kit.drum(key));
            drums
                .flat_map(|drum| {
                    drum.sound.zones.iter().map(|zone| Tile::of_zone(&drum.name, zone))
                })
                .collect()
        }
        (None, Some(Sound::Sampled(regions))) => regions.iter().map(Tile::of_region).collect(),
        (None, _) => Vec::new(),
    };
    let words = match tiles.len() {
        0 => "There are no operators or zones to show for this sound.".to_owned(),
        1 => "One sampled zone, stored at its own rate.".to_owned(),
        count => format!(
            "{count} sampled zones. Each is stored at its own rate; lighter zones have higher rates."
        ),
    };
    let galley = frame.painter().layout(words, theme::font(theme::NORMAL), theme::DIM, 240.0);
    frame.painter().galley(place.at(2.0, 32.0, 0.0, 0.0).min, galley, theme::DIM);
    zones::show(frame, place.with_min_x(place.left() + 260.0), tiles);
}

fn file_button(place: Rect, column: usize) -> Rect {
    place.at(0.0, place.height() - 23.0, 244.0, 23.0).cell([column, 0], [4, 1], 4.0)
}

fn fm(frame: &mut Frame, place: Rect, part: Part, heard: &FmTone) {
    let selected = Selection::of(part, &frame.state.settings).id();
    let has_file = frame.sounds.collection.parts[part.index()].is_some();
    let own_slot = selected.and_then(|id| id.user_slot()).filter(|_| !has_file);
    let own_name = own_slot
        .and_then(|slot| frame.state.library.tones[slot].as_ref())
        .map(|own| own.name.clone());
    let name = own_name
        .clone()
        .unwrap_or_else(|| Label::cut(names::without_number(&parts::heard_name(frame, part))));
    let before = UserTone { name, tone: heard.clone() };
    let mut user = before.clone();
    user.name = frame
        .label_field(place.at(0.0, 28.0, 244.0, 22.0), "Tone name", &user.name)
        .unwrap_or(user.name);

    let index = layers(frame, place.at(0.0, 56.0, 244.0, 22.0), &mut user.tone);
    let cell = |column, row| place.at(0.0, 84.0, 244.0, 76.0).cell([column, row], [2, 3], 5.0);
    let limit = Dial {
        name: "Truncate limit",
        tip: "The dump level at or under which a channel with this tone may be used again",
        values: Values::whole(0, 255),
        default: FmTone::DEFAULT_TRUNCATE_LIMIT.into(),
        value: user.tone.truncate_limit.into(),
    };
    user.tone.truncate_limit = frame
        .number(cell(1, 2), "Truncate", &limit)
        .map_or(user.tone.truncate_limit, |limit| limit as u8);
    let layer = &mut user.tone.layers[index];
    for (column, text, connection, tip) in [
        (0, "FM", Connection::Fm, "The modulator drives the carrier"),
        (1, "Additive", Connection::Additive, "Both operators are heard"),
    ] {
        if frame.latch(
            cell(column, 0),
            text,
            &format!("{text} connection"),
            tip,
            layer.connection == connection,
        ) {
            layer.connection = connection;
        }
    }
    for (index, own) in Layer::FIELDS.iter().enumerate() {
        operator::field(
            frame,
            cell(index % 2, 1 + index / 2),
            ("Layer", layer),
            own,
            LEGENDS[index],
        );
    }
    let picture = place.at(0.0, 166.0, 244.0, 50.0);
    widgets::well(frame.painter(), picture);
    pictures::waveform(frame.painter(), picture.shrink(6.0), layer, theme::PAGE);
    operator::show(
        frame,
        place.at(260.0, 0.0, 460.0, place.height()),
        "Modulator",
        &mut layer.modulator,
        theme::DS,
    );
    operator::show(
        frame,
        place.at(736.0, 0.0, 460.0, place.height()),
        "Carrier",
        &mut layer.carrier,
        theme::ORCHESTRA,
    );

    if frame.button(
        file_button(place, 1),
        "Export…",
        "Export tone",
        "Writes the tone to a text file, or to an SBI patch if you name it .sbi",
    ) {
        let copy = user.clone();
        frame.editor.files.save(files::EXPORT_TONE, &user.name.to_string(), move |path| {
            tones::save_user(path, &copy)
        });
    }
    let saves = frame.button(
        file_button(place, 2),
        "Save as",
        "Save as user tone",
        "Keeps what you hear, DS sliders included, in a free user tone",
    );
    let erase = Key::new("Erase", "Frees this user tone's slot")
        .named("Erase user tone")
        .enabled(own_name.is_some());
    let erases = erase.show(frame.ui, file_button(place, 3)).clicked();
    if let Some(slot) = own_slot.filter(|_| erases) {
        frame.edit(Edit::Tone(slot, None));
    }
    if saves || user != before {
        keep(frame, part, user, own_slot.filter(|_| !saves));
    }
}

/// Chooses, adds and removes layers. Returns the one to show.
fn layers(frame: &mut Frame, place: Rect, tone: &mut FmTone) -> usize {
    let (has_second, cell) = (tone.layers.len() > 1, |column| place.cell([column, 0], [3, 1], 4.0));
    let shown = usize::from(frame.editor.choices.second_layer && has_second);
    for (index, text) in ["Layer 1", "Layer 2"].into_iter().enumerate() {
        let key = Key::new(text, "The layer to edit; both sound together")
            .lit(index == shown, theme::PAGE)
            .enabled(index == 0 || has_second);
        if key.show(frame.ui, cell(index)).clicked() {
            frame.editor.choices.second_layer = index == 1;
        }
    }
    let (text, name, tip) = if has_second {
        ("Remove", "Remove layer", "Removes the layer shown")
    } else {
        ("Add layer", "Add layer", "Adds a detuned copy as a second layer")
    };
    if frame.button(cell(2), text, name, tip) {
        if has_second {
            tone.layers.remove(shown);
        } else {
            tone.layers.push(Layer {
                detune_cents: (tone.layers[0].detune_cents + 7.0).min(4800.0),
                ..tone.layers[0]
            });
        }
        frame.editor.choices.second_layer = !has_second;
    }
    shown.min(tone.layers.len() - 1)
}

/// A free slot, if the part can be given another tone.
fn free_slot(State { settings, library, .. }: &State, part: Part) -> Result<usize, &'static str> {
    if part != Part::ORCHESTRA
        && Selection::of(part, settings) != Selection::Stored(settings.tone(part))
    {
        return Err(
            "While auto bass chord is on, its selectors choose this part's tone. Switch it off to change the tone.",
        );
    }
    library
        .tones
        .iter()
        .position(Option::is_none)
        .ok_or("All 64 user tones are in use. Erase one to make room.")
}

/// Stores a tone. A factory tone is never changed: its copy becomes a user tone.
fn keep(frame: &mut Frame, part: Part, user: UserTone, own_slot: Option<usize>) {
    let slot = match own_slot.map_or_else(|| free_slot(frame.state, part), Ok) {
        Ok(slot) => slot,
        Err(problem) => return frame.editor.warn(problem),
    };
    unload(frame, part);
    let (id, selection) =
        (ToneFamily::User.tone(slot as u8), Selection::of(part, &frame.state.settings));
    if own_slot.is_none() {
        frame.editor.say(format!("{} is now {id}, where you can change it.", user.name));
    }
    frame.edit(Edit::Tone(slot, Some(user.into())));
    if selection == Selection::Synth {
        frame.editor.link.select(Parameter::DsMode, DsMode::Edit);
    }
    // Selecting also takes the DS sliders out of effect, now that their work is in the tone.
    if selection != Selection::Stored(id) {
        frame.editor.link.select(Parameter::Part(part, PartParameter::Tone), id.index() as f32);
    }
}

fn load(frame: &mut Frame, part: Part) {
    let slot = free_slot(frame.state, part);
    frame.editor.files.choose(files::TONE, move |path| {
        let is_text =
            path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("toml"));
        if !is_text && !tones::is_sbi(&path) {
            return Outcome::Sound(Job::Open(Slot::Part(part), path));
        }
        let slot = match slot {
            Ok(slot) => slot,
            Err(problem) => return Outcome::Failed(problem.to_owned()),
        };
        let (parameter, id) =
            (Parameter::Part(part, PartParameter::Tone), ToneFamily::User.tone(slot as u8));
        let select = |user: UserTone| {
            Outcome::Selected(Edit::Tone(slot, Some(user.into())), parameter, id.index() as f32)
        };
        Outcome::of(&path, tones::open_user(&path).map(|(user, warning)| (select(user), warning)))
    });
}
