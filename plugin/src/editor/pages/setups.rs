//! Storing, editing and recalling the controller's setups.

use egui::Rect;
use parlour_dsp::controller::{SETUPS, Setup};
use parlour_dsp::midi::Part;
use parlour_dsp::parameters::{FaderMode, Parameter, Values};
use parlour_dsp::tone::ToneFamily;
use parlour_presets::setup;

use super::super::files::Outcome;
use super::super::tips::tip;
use super::super::widgets::{Dial, Item, Menu, Places};
use super::super::{Frame, theme};
use crate::exchange::Edit;

pub fn show(frame: &mut Frame, place: Rect) {
    let (setups, slot) = (&frame.state.library.setups, frame.editor.choices.setup);
    let mut setup = setups[slot].clone();
    let item = |index: usize| Item {
        value: index,
        text: format!("{}  {}", index + 1, setups[index].name).trim_end().to_owned(),
        group: "",
        is_current: index == slot,
    };
    let menu = Menu {
        name: "Setup to edit",
        tip: "Choosing one does not recall it",
        label: "Setup",
        shown: &(slot + 1).to_string(),
        colour: theme::PAGE,
    };
    let chosen =
        menu.show(frame.ui, place.at(0.0, 0.0, 92.0, 22.0), |_| (0..SETUPS).map(item).collect());
    frame.editor.choices.setup = chosen.unwrap_or(slot);
    setup.name = frame
        .label_field(place.at(96.0, 0.0, 188.0, 22.0), "Setup name", &setup.name)
        .unwrap_or(setup.name);

    frame.title(place.at(0.0, 28.0, 284.0, 14.0), "Programs to send");
    for (index, program) in setup.programs.iter_mut().enumerate() {
        let dial = Dial {
            name: &format!("Setup program {}", index + 1),
            tip: "The program change for this channel",
            values: Values::Optional { count: 128 },
            default: 0.0,
            value: program.map_or(0.0, |program| f32::from(program) + 1.0),
        };
        if let Some(value) = frame.number(
            place.at(0.0, 46.0, 284.0, 96.0).cell([index % 4, index / 4], [4, 4], 4.0),
            &(index + 1).to_string(),
            &dial,
        ) {
            *program = (value as u8).checked_sub(1);
        }
    }
    let switches = place.at(0.0, 156.0, 284.0, 23.0);
    let tips = ["A recall sends the stored volumes and master", "A recall locks the faders"];
    for (column, (text, on)) in
        [("Sends volumes", &mut setup.sends_volumes), ("Locks faders", &mut setup.locks_faders)]
            .into_iter()
            .enumerate()
    {
        *on ^= frame.latch(switches.cell([column, 0], [2, 1], 4.0), text, text, tips[column], *on);
    }

    let button =
        |column| place.at(0.0, place.height() - 23.0, 284.0, 23.0).cell([column, 0], [4, 1], 4.0);
    if frame.latch(
        button(0),
        "Recall",
        "Recall setup",
        tip(Parameter::Setup),
        frame.value(Parameter::Setup) == slot as f32 + 1.0,
    ) {
        frame.set(Parameter::Setup, slot as f32 + 1.0);
    }
    if frame.button(button(1), "Store", "Store setup", "Takes the volume faders, the master, the parts' General MIDI programs and the channel conversion") {
        setup = captured(frame, setup);
        frame.editor.say(format!("Stored setup {}.", slot + 1));
    }
    if frame.button(button(2), "Import…", "Import setup", "Replaces this setup from a file") {
        frame.editor.files.import("Import a setup", move |text| {
            Ok(Outcome::Edits(vec![Edit::Setup(slot, setup::parse(text)?.into())]))
        });
    }
    if frame.button(button(3), "Export…", "Export setup", "Writes this setup to a file") {
        frame.editor.files.export(
            "Export the setup",
            &setup.name.to_string(),
            setup::to_text(&setup),
        );
    }
    if setup != setups[slot] {
        frame.edit(Edit::Setup(slot, setup.into()));
    }
}

fn captured(frame: &Frame, setup: Setup) -> Setup {
    let program = |index: usize| {
        Some(frame.state.settings.tone(Part::new(index as u8)))
            .filter(|id| id.family() == ToneFamily::GeneralMidi)
    };
    Setup {
        volumes: frame.state.desk.faders[FaderMode::Volume as usize],
        master: frame.value(Parameter::FaderMaster) as u8,
        programs: std::array::from_fn(|index| program(index).map(|id| id.position())),
        conversion: frame.state.desk.conversion,
        ..setup
    }
}
