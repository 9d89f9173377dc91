//! One operator: its waveform, its numbers, and its envelope with handles.

use egui::{Color32, Id, Rect, Sense, Stroke, WidgetInfo, vec2};
use parlour_dsp::parameters::Values;
use parlour_dsp::tone::{Field, Operator, Wave};

use super::super::widgets::{self, Dial, Places};
use super::super::{Frame, theme};
use super::pictures::{self, DEPTH_STEPS, SEGMENT};

/// The label, the decimals and the tooltip of each of [`Operator::FIELDS`].
const LEGENDS: [(&str, u8, &str); 12] = [
    ("Multiple", 1, "The frequency as a multiple of the note's"),
    ("Atten.", 1, "Steps of 0.75 dB below full level. On the modulator, less is brighter"),
    ("Attack", 1, "Each step halves the time; 15 is immediate"),
    ("Decay", 1, "The rate of the fall to the decay level; each step halves the time"),
    ("Dec. level", 1, "Where the first decay ends, in steps of 3 dB below the peak"),
    ("2nd decay", 1, "The rate of the fall while the key is held; 0 sustains"),
    ("Release", 1, "The rate of the fall after the key is lifted"),
    ("Key level", 1, "Decibels lost per octave up the keyboard"),
    ("Key rate", 2, "How much faster the envelope runs up the keyboard"),
    ("Touch", 2, "How far velocity sets the level"),
    ("Tremolo", 1, "Depth of the 3.7 Hz tremolo, in decibels"),
    ("Vibrato", 0, "Depth of the 6.1 Hz vibrato, in cents"),
];

/// A readout for one number of a layer or an operator.
pub fn field<T: Default>(
    frame: &mut Frame,
    place: Rect,
    owner: (&str, &mut T),
    field: &Field<T>,
    (label, decimals, tip): (&str, u8, &str),
) {
    let (value, (min, max)) = ((field.of)(owner.1), field.range.clone().into_inner());
    let name = format!("{} {}", owner.0, field.name.replace('_', " "));
    let values = Values::Number { min, max, decimals, unit: "" };
    let dial =
        Dial { name: &name, tip, values, default: *(field.of)(&mut T::default()), value: *value };
    *value = frame.number(place, label, &dial).unwrap_or(*value);
}

pub fn show(frame: &mut Frame, place: Rect, name: &str, operator: &mut Operator, colour: Color32) {
    frame.accent = colour;
    frame.title(place.at(0.0, 0.0, place.width(), 14.0), name);
    let names = [
        "sine",
        "half sine",
        "absolute sine",
        "quarter pulses",
        "even sine",
        "camel sine",
        "square",
        "log saw",
    ];
    for (index, wave) in Wave::OPL3.into_iter().enumerate() {
        let (cell, lit) = (
            place.at(0.0, 18.0, 216.0, 51.0).cell([index % 4, index / 4], [4, 2], 3.0),
            operator.wave == wave,
        );
        if frame.latch(
            cell,
            "",
            &format!("{name} {}", names[index]),
            &format!("The waveform: {}", names[index]),
            lit,
        ) {
            operator.wave = wave;
        }
        let points: Vec<_> =
            (0..=48).map(|point| wave.at(f64::from(point) / 48.0) as f32).collect();
        widgets::curve(
            frame.painter(),
            cell.shrink2(vec2(10.0, 4.0)),
            &points,
            if lit { theme::INK } else { theme::SILK },
        );
    }
    for (index, own) in Operator::FIELDS.iter().enumerate() {
        let cell = place.at(0.0, 75.0, 216.0, place.height() - 75.0).cell(
            [index % 2, index / 2],
            [2, 6],
            5.0,
        );
        field(frame, cell, (name, operator), own, LEGENDS[index]);
    }
    envelope(
        frame,
        place.at(224.0, 20.0, place.width() - 224.0, place.height() - 20.0),
        name,
        operator,
    );
}

fn envelope(frame: &mut Frame, place: Rect, name: &str, operator: &mut Operator) {
    widgets::well(frame.painter(), place);
    let plot = place.shrink(12.0);
    for line in 0..=4 {
        frame.painter().hline(
            plot.x_range(),
            (plot.top() + plot.height() * line as f32 / 4.0).round() + 0.5,
            Stroke::new(1.0, theme::GRID),
        );
    }
    pictures::envelope(frame.painter(), plot, operator, frame.accent);
    let corners = pictures::corners(plot, operator);
    let handles = [
        ("attack", "Drag sideways for the attack"),
        ("decay", "Drag sideways for the decay, and down for its level"),
        ("second decay", "Drag down to make a held note die away"),
        ("release", "Drag sideways for the release"),
    ];
    for (index, (handle, tip)) in handles.into_iter().enumerate() {
        let corner = corners[index + 1];
        let response = frame.ui.interact(
            Rect::from_center_size(corner, vec2(16.0, 16.0)),
            Id::unique((name, handle)),
            Sense::drag(),
        );
        response.widget_info(|| {
            WidgetInfo::labeled(egui::Role::Button, true, format!("{name} {handle} handle"))
        });
        let radius = if response.hovered() || response.dragged() { 5.5 } else { 4.0 };
        frame.painter().circle(corner, radius, theme::WELL, Stroke::new(1.8, frame.accent));

        // From the values at the start of the drag, so that rounding cannot swallow slow movement.
        if response.drag_started() {
            frame.ui.data_mut(|data| data.insert_temp(response.id, *operator));
        }
        let start: Option<Operator> = frame.ui.data(|data| data.get_temp(response.id));
        if let Some((moved, start)) =
            response.total_drag_delta().filter(|_| response.dragged()).zip(start)
        {
            let (faster, deeper) =
                (-moved.x / plot.width() / SEGMENT * 15.0, moved.y / plot.height());
            let tenths =
                |value: f32, min: f32, max: f32| (value.clamp(min, max) * 10.0).round() / 10.0;
            match index {
                0 => operator.attack = tenths(start.attack + faster, 1.0, 15.0),
                1 => {
                    operator.decay = tenths(start.decay + faster, 0.0, 15.0);
                    operator.decay_level =
                        tenths(start.decay_level + deeper * DEPTH_STEPS, 0.0, 31.0);
                }
                2 => operator.second_decay = tenths(start.second_decay + deeper * 8.0, 0.0, 15.0),
                _ => operator.release = tenths(start.release + faster, 1.0, 15.0),
            }
        }
        response.on_hover_text(tip);
    }
}
