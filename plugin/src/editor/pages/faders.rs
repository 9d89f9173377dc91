//! The Faders page.

use egui::{Align2, Rect, pos2, vec2};
use parlour_dsp::midi::{Key, Part};
use parlour_dsp::parameters::{FaderControl, FaderMode, Parameter, PartParameter, Values};
use parlour_dsp::tone::drums;

use super::super::tips::tip;
use super::super::widgets::{self, Dial, Places};
use super::super::{Frame, keyboard, names, theme};
use super::{setups, templates};

const CONTROL_LEGENDS: [&str; 16] = [
    "Volume",
    "Mod wheel",
    "Bend",
    "Breath",
    "Foot",
    "Porta time",
    "Balance",
    "Pan",
    "Expr.",
    "Damper",
    "Press.",
    "Prog.",
    "Bend range",
    "Fine tune",
    "Coarse tune",
    "Tuning prog.",
];

pub fn show(frame: &mut Frame, place: Rect) {
    frame.choices(place.at(0.0, 0.0, 116.0, 172.0), 1, Parameter::FaderMode);
    for (row, text, switch) in
        [(0, "Send Position", Parameter::FaderSend), (1, "Panic", Parameter::FaderPanic)]
    {
        if frame.button(
            place.at(0.0, 196.0, 116.0, 50.0).cell([0, row], [1, 2], 4.0),
            text,
            &switch.name(),
            tip(switch),
        ) {
            frame.editor.link.fire(switch);
        }
    }
    let strips = place.at(124.0, 0.0, 720.0, place.height());
    Part::all()
        .for_each(|fader| strip(frame, strips.cell([fader.index(), 0], [16, 1], 0.0), fader));
    master(frame, place.at(848.0, 0.0, 52.0, place.height()));

    let side = place.at(912.0, 0.0, 284.0, place.height());
    let shows_setups = frame.editor.choices.shows_setups;
    for (column, text, tip) in [
        (0, "Mode options", "The settings of the current fader mode"),
        (1, "Setups", "64 scenes to store and recall"),
    ] {
        if frame.latch(
            side.at(0.0, 0.0, 284.0, 22.0).cell([column, 0], [2, 1], 4.0),
            text,
            text,
            tip,
            shows_setups == (column == 1),
        ) {
            frame.editor.choices.shows_setups = column == 1;
        }
    }
    let side = side.with_min_y(side.top() + 32.0);
    if shows_setups { setups::show(frame, side) } else { options(frame, side) }
}

/// Where a strip's fader runs.
fn track(place: Rect) -> Rect {
    place.at(4.0, 16.0, 30.0, place.height() - 60.0)
}

fn strip(frame: &mut Frame, place: Rect, fader: Part) {
    let (state, track) = (frame.state, track(place));
    frame.caption(place.at(4.0, 0.0, 30.0, 14.0), &fader.number().to_string());
    let locked = state.settings.is_on(Parameter::FaderLock);
    let value = frame.slider(
        track,
        9,
        Parameter::fader(fader),
        if locked { theme::DIM } else { theme::PAGE },
    );
    widgets::meter(
        frame.painter(),
        track.at(32.0, 8.0, 3.0, track.height() - 16.0),
        2.0 * frame.feed.status.levels[fader.index()],
    );

    let master = frame.value(Parameter::FaderMaster);
    let in_force = frame.value(Parameter::Part(fader, PartParameter::Volume));
    if state.fader_mode() == FaderMode::Volume && in_force != (value * master / 127.0).floor() {
        let at = pos2(
            track.left() - 1.0,
            widgets::cap_height(track, (in_force / master.max(1.0)).min(1.0)),
        );
        let marker = frame.ui.interact(
            Rect::from_center_size(at, vec2(8.0, 10.0)),
            egui::Id::unique(("marker", fader)),
            egui::Sense::hover(),
        );
        let words = format!("Part {} is at volume {in_force}", fader.number());
        marker.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Label, true, &words));
        marker.on_hover_text(words);
        widgets::arrow(frame.painter(), at, vec2(4.5, 0.0), theme::DS);
    }

    let is_signed = matches!(state.fader_mode(), FaderMode::VelocityOffset | FaderMode::KeyBalance);
    let number = if is_signed && value != 64.0 {
        format!("{:+}", value - 64.0)
    } else if is_signed {
        "0".to_owned()
    } else {
        value.to_string()
    };
    foot(frame, place, &number, &legend(frame, fader));
}

fn master(frame: &mut Frame, place: Rect) {
    frame.painter().rect_filled(
        place.expand2(vec2(0.0, 3.0)),
        theme::CORNER,
        theme::mix(theme::PLATE, theme::WELL, 0.4),
    );
    let place = place.at(5.0, 0.0, 45.0, place.height());
    let track = track(place);
    frame.caption(place.at(4.0, 0.0, 30.0, 14.0), "M");
    let value = frame.slider(track, 9, Parameter::FaderMaster, theme::LAMP);
    widgets::meter(
        frame.painter(),
        track.at(32.0, 8.0, 3.0, track.height() - 16.0),
        frame.feed.peaks[0].max(frame.feed.peaks[1]),
    );
    foot(frame, place, &value.to_string(), "Master");
}

fn foot(frame: &Frame, place: Rect, number: &str, legend: &str) {
    widgets::text(
        frame.painter(),
        place.at(0.0, place.height() - 42.0, 38.0, 14.0),
        Align2::CENTER_CENTER,
        number,
        theme::NORMAL,
        theme::SILK,
    );
    widgets::legend(
        frame.painter(),
        place.at(-3.0, place.height() - 26.0, 44.0, 26.0),
        &names::two_lines(legend),
        theme::SMALL - 1.0,
        theme::DIM,
    );
}

/// What a fader does in the current mode.
fn legend(frame: &Frame, fader: Part) -> String {
    let state = frame.state;
    match state.fader_mode() {
        FaderMode::KeyBalance => {
            let key = state.desk.balance_keys[fader.index()];
            let is_drums = state.settings.channel(Parameter::FaderKeyChannel) == Some(Part::DRUMS);
            drums::name(key).filter(|_| is_drums).map_or_else(|| keyboard::name(key), names::drum)
        }
        FaderMode::ChannelData => CONTROL_LEGENDS[fader.index()].to_owned(),
        FaderMode::Exclusive => {
            let template = state
                .template_bank(&frame.factory.banks)
                .map(|bank| &bank.templates[fader.index()]);
            template
                .filter(|template| !template.cells().is_empty())
                .map_or("–".to_owned(), |template| template.name.to_string())
        }
        _ => names::tone(&super::parts::heard_name(frame, fader)),
    }
}

fn options(frame: &mut Frame, place: Rect) {
    let line = |row: u8| place.at(0.0, 28.0 * f32::from(row), place.width(), 22.0);
    let (words, top) = match frame.state.fader_mode() {
        FaderMode::Exclusive => return templates::show(frame, place),
        FaderMode::Volume => (
            "Each fader sends the volume of its channel, scaled by the master.\n\nAn amber mark shows where a part's volume really is, when a song or a controller has moved it.",
            0,
        ),
        FaderMode::VelocityOffset => (
            "Each fader adds to the velocity of the notes on its channel. The middle leaves them alone.",
            0,
        ),
        FaderMode::VelocityAbsolute => {
            ("Each fader replaces the velocity of the notes on its channel.", 0)
        }
        FaderMode::KeyBalance => {
            frame.menu(line(0), "Channel", Parameter::FaderKeyChannel);
            balance_keys(frame, place.at(0.0, 28.0, place.width(), 100.0));
            ("Each fader adds to the velocity of its key.", 5)
        }
        FaderMode::ChannelData => {
            frame.menu(line(0), "Channel", Parameter::FaderDataChannel);
            ("The faders send sixteen different controls on this one channel.", 1)
        }
        FaderMode::Controller => {
            frame.menu(line(0), "Control", Parameter::FaderControl);
            let is_any = frame.state.settings.choice::<FaderControl>(Parameter::FaderControl)
                == FaderControl::AnyCc;
            if is_any {
                frame.readout(line(1), "Controller number", Parameter::FaderCc);
            }
            ("Each fader sends this control on its own channel.", 1 + u8::from(is_any))
        }
    };
    let galley = frame.painter().layout(
        words.to_owned(),
        theme::font(theme::NORMAL),
        theme::DIM,
        place.width() - 4.0,
    );
    frame.painter().galley(line(top).min + vec2(2.0, 2.0), galley, theme::DIM);
    frame.toggle(
        place.at(0.0, place.height() - 23.0, 140.0, 23.0),
        "Lock faders",
        Parameter::FaderLock,
    );
}

fn balance_keys(frame: &mut Frame, place: Rect) {
    for (index, key) in frame.state.desk.balance_keys.into_iter().enumerate() {
        let dial = Dial {
            name: &format!("Key of fader {}", index + 1),
            tip: "The key that this fader balances; 60 is middle C",
            values: Values::whole(0, 127),
            default: drums::PADS[index].into(),
            value: key.number().into(),
        };
        if let Some(key) = frame.number(
            place.cell([index % 4, index / 4], [4, 4], 4.0),
            &(index + 1).to_string(),
            &dial,
        ) {
            frame.reroute(|desk| desk.balance_keys[index] = Key::new(key as u8));
        }
    }
}
