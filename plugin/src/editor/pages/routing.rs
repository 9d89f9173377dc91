//! The Routing page: channel conversion, the split, the outputs and the monitor.

use egui::{Align2, Rect};
use parlour_dsp::controller::Outs;
use parlour_dsp::midi::Part;
use parlour_dsp::parameters::{Parameter, SplitMode, Values};

use super::super::widgets::{self, Dial, Key, Places};
use super::super::{Frame, theme};

const OUTS: [(Outs, &str); 4] =
    [(Outs::First, "1"), (Outs::Second, "2"), (Outs::Both, "1 + 2"), (Outs::Neither, "none")];

pub fn show(frame: &mut Frame, place: Rect) {
    channels(frame, place.at(0.0, 0.0, 860.0, 124.0));

    let split = place.at(0.0, 140.0, 300.0, 106.0);
    frame.title(split.at(0.0, 0.0, 300.0, 14.0), "Split");
    frame.choices(split.at(0.0, 20.0, 300.0, 54.0), 3, Parameter::SplitMode);
    frame.readout(split.at(0.0, 81.0, 199.0, 25.0), "Key or velocity", Parameter::SplitPoint);
    frame.toggle(split.at(203.0, 81.0, 97.0, 25.0), "Swap", Parameter::SplitSwap);

    let outputs = place.at(320.0, 140.0, 300.0, 106.0);
    frame.title(outputs.at(0.0, 0.0, 300.0, 14.0), "Destinations");
    for (top, label, parameter) in
        [(20.0, "Out 1", Parameter::Out1To), (49.0, "Out 2", Parameter::Out2To)]
    {
        widgets::caption(
            frame.painter(),
            outputs.at(0.0, top, 48.0, 25.0),
            Align2::LEFT_CENTER,
            label,
            theme::DIM,
        );
        frame.choices(outputs.at(48.0, top, 252.0, 25.0), 4, parameter);
    }

    let remote = place.at(640.0, 140.0, 220.0, 106.0);
    frame.title(remote.at(0.0, 0.0, 220.0, 14.0), "Remote control");
    frame.menu(remote.at(0.0, 20.0, 220.0, 25.0), "System channel", Parameter::SystemChannel);
    frame.menu(remote.at(0.0, 49.0, 220.0, 25.0), "MIDI learn", Parameter::Learn);
    let bound = frame.state.desk.bindings.iter().flatten().count();
    let text = match bound {
        0 => "No knobs learned".to_owned(),
        1 => "Forget the learned knob".to_owned(),
        _ => format!("Forget {bound} learned knobs"),
    };
    let forget = Key::new(&text, "Right-click a fader or a DS slider to forget only its knob")
        .named("Forget learned knobs");
    if forget.enabled(bound > 0).show(frame.ui, remote.at(0.0, 81.0, 220.0, 25.0)).clicked() {
        frame.reroute(|desk| desk.bindings.fill(None));
    }
    super::monitor::show(frame, place.at(880.0, 0.0, 316.0, place.height()));
}

fn channels(frame: &mut Frame, place: Rect) {
    frame.title(place.at(0.0, 0.0, place.width(), 14.0), "Channels");
    let mode = frame.state.settings.choice::<SplitMode>(Parameter::SplitMode);
    let uses_switches = matches!(mode, SplitMode::OddEven | SplitMode::Key | SplitMode::Velocity);
    let line = |row: usize| place.at(0.0, 38.0, place.width(), 86.0).cell([0, row], [1, 3], 5.0);
    for (row, label) in ["Convert to", "Channel split", "Other splits"].into_iter().enumerate() {
        widgets::text(
            frame.painter(),
            line(row),
            Align2::LEFT_CENTER,
            label,
            theme::NORMAL,
            theme::DIM,
        );
    }
    for part in Part::all() {
        let (desk, index, number) = (&frame.state.desk, part.index(), part.number());
        let cell = |line: Rect| line.with_min_x(line.left() + 88.0).cell([index, 0], [16, 1], 4.0);
        frame.caption(cell(place.at(0.0, 20.0, place.width(), 14.0)), &number.to_string());

        let dial = Dial {
            name: &format!("Convert channel {number}"),
            tip: "The channel that this one's messages become",
            values: Values::whole(1, 16),
            default: number.into(),
            value: desk.conversion[index].number().into(),
        };
        let colour = if desk.conversion[index] == part { theme::DIM } else { theme::DS };
        let turn = dial.readout(frame.ui, cell(line(0)), "", colour, |value| value.to_string());
        if let Some(to) = frame.accept(&turn) {
            frame.reroute(|desk| desk.conversion[index] = Part::new(to as u8 - 1));
        }

        let (outs, name) =
            (desk.channel_outs[index] as usize, format!("Outputs of channel {number}"));
        let key = Key::new(
            OUTS[outs].1,
            "Where this channel goes in the Channel split; click for the next",
        )
        .named(&name);
        if key
            .lit(mode == SplitMode::Channel && OUTS[outs].0 != Outs::Neither, theme::PAGE)
            .show(frame.ui, cell(line(1)))
            .clicked()
        {
            frame.reroute(|desk| desk.channel_outs[index] = OUTS[(outs + 1) % OUTS.len()].0);
        }

        let (is_on, name) = (desk.split_channels[index], format!("Split channel {number}"));
        let key = Key::new(
            if is_on { "on" } else { "off" },
            "Whether the Odd/Even, Key and Velocity splits apply to this channel",
        )
        .named(&name);
        if key.lit(is_on && uses_switches, theme::PAGE).show(frame.ui, cell(line(2))).clicked() {
            frame.reroute(|desk| desk.split_channels[index] = !is_on);
        }
    }
}
