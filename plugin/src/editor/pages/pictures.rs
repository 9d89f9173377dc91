//! Pictures of an FM layer.

use egui::{Color32, Mesh, Painter, Pos2, Rect, Stroke, pos2, vec2};
use parlour_dsp::tone::{Connection, Layer, Operator};

use super::super::widgets;

/// How far down an envelope's picture goes, in steps of 3 dB.
pub const DEPTH_STEPS: f32 = 16.0;
/// The share of the width that the slowest attack, first decay and release take, and the hold.
pub const SEGMENT: f32 = 0.26;
const HOLD: f32 = 0.2;

/// Two cycles at middle C and full touch, just after the attack.
pub fn waveform(painter: &Painter, place: Rect, layer: &Layer, colour: Color32) {
    const POINTS: usize = 96;
    let Layer { modulator, carrier, .. } = layer;
    let level = f64::from(-(modulator.attenuation + modulator.key_level * 29.0 / 9.0) / 8.0)
        .exp2()
        .min(2.0);
    let feedback =
        if layer.feedback > 0.0 { f64::from(layer.feedback).exp2() / 128.0 } else { 0.0 };
    let mut history = [0.0; 2];
    let mut sample = |index: usize| {
        let turns = index as f64 / (2 * POINTS) as f64;
        let modulation = level
            * modulator
                .wave
                .at(turns * f64::from(modulator.multiple) + feedback * (history[0] + history[1]));
        history = [modulation, history[0]];
        let phase = turns * f64::from(carrier.multiple);
        match layer.connection {
            Connection::Fm => carrier.wave.at(phase + 4.0 * modulation),
            Connection::Additive => (carrier.wave.at(phase) + modulation) / (1.0 + level),
        }
    };
    let values: Vec<_> = (0..=4 * POINTS).map(|index| sample(index) as f32).step_by(2).collect();
    widgets::curve(painter, place, &values, colour);
}

/// The corners of an envelope: the start, the peak, the decay level, key-off and the end. Lengths
/// follow the rates, and so the logarithm of the times.
pub fn corners(place: Rect, operator: &Operator) -> [Pos2; 5] {
    let length = |rate: f32| SEGMENT * (15.0 - rate) / 15.0 + 0.005;
    let knee = (operator.decay_level / DEPTH_STEPS).min(1.0);
    let lengths =
        [0.0, length(operator.attack), length(operator.decay), HOLD, length(operator.release)];
    let depths =
        [1.0, 0.0, knee, knee + (1.0 - knee) * (operator.second_decay / 8.0).min(1.0), 1.0];
    std::array::from_fn(|index| {
        place.lerp_inside(vec2(lengths[..=index].iter().sum(), depths[index]))
    })
}

pub fn envelope(painter: &Painter, place: Rect, operator: &Operator, colour: Color32) {
    let (corners, mut shade) = (corners(place, operator), Mesh::default());
    for (index, corner) in (0..).zip(corners) {
        shade.colored_vertex(corner, colour.gamma_multiply(0.25));
        shade.colored_vertex(pos2(corner.x, place.bottom()), colour.gamma_multiply(0.05));
        if index > 0 {
            shade.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            shade.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    painter.add(shade);
    // Separate segments, because a joined line grows a spike at a sharp peak.
    corners
        .windows(2)
        .for_each(|pair| _ = painter.line_segment([pair[0], pair[1]], Stroke::new(1.5, colour)));
}
