//! The rhythm programmer of JPH0646355: pads recorded into a user pattern while it loops.

use super::form::variation;
use super::rhythm::{Rhythm, ticks_per_step};
use crate::listener::Refusal;
use crate::midi::Key;
use crate::parameters::Parameter;
use crate::state::State;
use crate::tone::drums;

/// Writes a hit into the step nearest to `frame`. Says whether the pattern changed.
pub fn record(
    rhythm: &mut Rhythm,
    state: &mut State,
    frame: u64,
    (drum, roll, velocity): (Key, bool, u8),
) -> Result<bool, Refusal> {
    if !(rhythm.running && state.settings.is_on(Parameter::RhythmProgram))
        || drums::name(drum).is_none()
    {
        return Ok(false);
    }
    let role = variation(&state.settings);
    let style = state.user_pattern_mut().ok_or(Refusal::FactoryStyle)?;

    let position = rhythm.metronome.straight_position(frame);
    let reach = ticks_per_step(style);
    let around = position as i64 - reach..=position as i64 + reach;
    let steps = around.filter_map(|tick| {
        let (bar, step) = rhythm.locate(tick, style);
        Some((tick, bar.rem_euclid(2) as usize * style.steps_per_bar() + step?))
    });
    let distance = |tick: i64| (tick as f64 - position).abs();
    let Some((tick, step)) =
        steps.min_by(|one, other| distance(one.0).total_cmp(&distance(other.0)))
    else {
        return Ok(false);
    };

    style.section_mut(role).track(drum, roll).or(Err(Refusal::PatternFull(drum)))?.steps[step] =
        velocity;
    if !roll && tick >= rhythm.metronome.next_tick() {
        rhythm.heard[drum.index()] = Some(tick);
    }
    Ok(true)
}
