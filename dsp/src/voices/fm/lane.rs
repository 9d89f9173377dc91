//! Writes one note into one lane of a group.

use super::Group;
use super::control::FLOOR_OCTAVES;
use super::loaded::{
    CHIP_FULL_LEVEL, CHIP_RATE_HZ, LoadedLayer, LoadedOperator, feedback_gain, immediate_attack,
};
use super::oscillator::MODULATION_TURN;
use crate::note::midi_gain;
use crate::tone::Wave;
use crate::voices::{
    END_OCTAVES, LONGEST_SLOWED_RELEASE_SECONDS, Playing, SUSTAIN_SWITCH_SECONDS,
    TIME_CONTROL_OCTAVES, Timing, VOICE_GAIN,
};

/// A full-level modulator moves the carrier by about 8π radians.
const FULL_MODULATION_TURNS: f32 = 4.0 * CHIP_FULL_LEVEL;
/// How far CC 74 at either end, and full pressure, move the modulator's level.
const BRIGHTNESS_OCTAVES: f32 = 2.0;
const PRESSURE_BRIGHTNESS_OCTAVES: f32 = 0.4;
/// How far CC 71 at either end moves the feedback.
const RESONANCE_STEPS: f32 = 3.0;
/// No operator goes more than 6 dB over full level, which the kernel's headroom relies on.
const LOUDEST_OCTAVES: f32 = -1.0;
/// An operator above half the sample rate is muted by this much, since it could only alias.
const MUTED_OCTAVES: f32 = 24.0;
/// CC 73 slows an immediate attack as if it had been this many times slower.
const IMMEDIATE_ATTACK_HANDICAP: f32 = 8.0;

/// How far a note has got. Each pair is the modulator's and the carrier's, or the last two outputs.
pub struct Progress {
    /// The attenuation, and the attack rate while there is one.
    envelopes: [(f32, f32); 2],
    phases: [u32; 2],
    history: [f32; 2],
}

/// One lane of one group.
pub struct Lane<'a> {
    pub group: &'a mut Group,
    pub index: usize,
    pub timing: &'a Timing,
}

impl Lane<'_> {
    /// Starts a layer from the beginning.
    pub fn start(&mut self, layer: &LoadedLayer, playing: &Playing) {
        let lane = self.index;
        self.claim(1.0, 0.0);
        self.set_waves(layer);
        self.shape(layer, playing);
        for (controls, operator) in self.group.controls.operators.iter_mut().zip(&layer.operators) {
            let attack = attack_rate(operator, playing);
            (controls.envelope[lane], controls.attack[lane]) =
                if attack >= immediate_attack(self.timing.rate) {
                    (0.0, 0.0)
                } else {
                    (FLOOR_OCTAVES, attack)
                };
        }
        self.set_decays(layer, playing);

        // The chip's carrier hears the modulator one of its samples late. A phase offset gives
        // the same spectrum at any rate.
        let step = f64::from(self.group.controls.operators[0].step[lane]);
        let lag = (step * self.timing.rate.hz() / CHIP_RATE_HZ) as u64 as u32;
        // Its feedback is rounded down, on average by half of one of its 1024 phase steps.
        let lag = lag.wrapping_add(if layer.feedback > 0.0 { 1 << 21 } else { 0 });
        let signals = &mut self.group.signals;
        signals.oscillators[0].phase[lane] = lag.wrapping_neg();
        signals.oscillators[1].phase[lane] = 0;
        (signals.history[0][lane], signals.history[1][lane]) = (0.0, 0.0);
    }

    /// Whether nothing of it has been heard yet.
    pub fn is_fresh(&self) -> bool {
        self.group.fresh >> self.index & 1 == 1
    }

    pub fn progress(&self) -> Progress {
        let (Group { controls, signals, .. }, lane) = (&*self.group, self.index);
        Progress {
            envelopes: controls
                .operators
                .each_ref()
                .map(|operator| (operator.envelope[lane], operator.attack[lane])),
            phases: signals.oscillators.each_ref().map(|oscillator| oscillator.phase[lane]),
            history: signals.history.each_ref().map(|row| row[lane]),
        }
    }

    /// Carries on from where another lane is, fading in by `step` each tick.
    pub fn take_over(&mut self, progress: &Progress, step: f32) {
        self.claim(0.0, step);
        let (Group { controls, signals, .. }, lane) = (&mut *self.group, self.index);
        for (index, operator) in controls.operators.iter_mut().enumerate() {
            (operator.envelope[lane], operator.attack[lane]) = progress.envelopes[index];
            signals.oscillators[index].phase[lane] = progress.phases[index];
            signals.history[index][lane] = progress.history[index];
        }
    }

    /// Takes up an edited layer without starting the note again.
    pub fn follow_edit(&mut self, layer: &LoadedLayer, playing: &Playing) {
        self.set_waves(layer);
        self.shape(layer, playing);
        for (controls, operator) in self.group.controls.operators.iter_mut().zip(&layer.operators) {
            if controls.attack[self.index] > 0.0 {
                controls.attack[self.index] = attack_rate(operator, playing);
            }
        }
        self.set_decays(layer, playing);
    }

    fn claim(&mut self, fade: f32, fade_step: f32) {
        self.group.active |= 1 << self.index;
        self.group.fresh |= 1 << self.index;
        self.group.ending &= !(1 << self.index);
        self.group.controls.fade[self.index] = fade;
        self.group.controls.fade_step[self.index] = fade_step;
    }

    fn set_waves(&mut self, layer: &LoadedLayer) {
        let (signals, lane) = (&mut self.group.signals, self.index);
        for (oscillator, operator) in signals.oscillators.iter_mut().zip(&layer.operators) {
            oscillator.set_wave(lane, operator.wave);
        }
        let wide = layer.operators.iter().any(|operator| !Wave::ALL.contains(&operator.wave));
        self.group.wide = self.group.wide & !(1 << lane) | u16::from(wide) << lane;
        (signals.direct[lane], signals.depth[lane]) = if layer.additive {
            (1.0, 0.0)
        } else {
            (0.0, FULL_MODULATION_TURNS * MODULATION_TURN)
        };
    }

    /// Sets how the envelopes fall: the two decays, or after key-off the release.
    pub fn set_decays(&mut self, layer: &LoadedLayer, playing: &Playing) {
        let lane = self.index;
        for (controls, operator) in self.group.controls.operators.iter_mut().zip(&layer.operators) {
            let speed = key_speed(operator.key_rate, playing);
            if playing.released {
                let slowing = (playing.sound.release_time * TIME_CONTROL_OCTAVES).exp2();
                controls.end[lane] = END_OCTAVES - controls.level.target[lane].max(0.0);
                controls.attack[lane] = 0.0;
                controls.decay_level[lane] = 0.0;
                let lasting = |seconds| FLOOR_OCTAVES * self.timing.rate.tick_seconds() / seconds;
                let fall = (operator.release * speed / slowing)
                    .max(lasting(LONGEST_SLOWED_RELEASE_SECONDS));
                // The switch lengthens a release, but never beyond the held note's own fall.
                let slowest = lasting(SUSTAIN_SWITCH_SECONDS).max(operator.second_decay * speed);
                controls.second_decay[lane] =
                    if playing.sound.sustain { fall.min(slowest) } else { fall };
            } else {
                controls.end[lane] = END_OCTAVES;
                controls.decay[lane] = operator.decay * speed;
                controls.decay_level[lane] = operator.decay_level;
                controls.second_decay[lane] = operator.second_decay * speed;
            }
        }
    }

    /// Sets all that controllers can move: pitch, levels, feedback, pan and sends.
    pub fn shape(&mut self, layer: &LoadedLayer, playing: &Playing) {
        let (controls, lane, sound) = (&mut self.group.controls, self.index, &playing.sound);
        let note_step = (playing.pitch - self.timing.rate_pitch).step() as f64 * layer.detune;
        let softness = -midi_gain(playing.velocity.max(1).into()).log2();
        let keys_above = f32::from(playing.key.number().saturating_sub(31));
        let brightness =
            sound.brightness * BRIGHTNESS_OCTAVES + playing.pressure * PRESSURE_BRIGHTNESS_OCTAVES;

        let operators = controls.operators.iter_mut().zip(&layer.operators);
        for ((controls, operator), boost) in operators.zip([brightness, 0.0]) {
            let step = note_step * operator.multiple;
            let level =
                operator.level + operator.key_level * keys_above + operator.touch * softness
                    - boost;
            controls.step[lane] = step as f32;
            controls.level.target[lane] = if step < f64::from(1u32 << 31) {
                level.max(LOUDEST_OCTAVES)
            } else {
                MUTED_OCTAVES
            };
            controls.tremolo[lane] = operator.tremolo;
            controls.vibrato[lane] = (operator.vibrato_cents + playing.vibrato_cents()) / 1200.0;
        }

        let (left, right) = sound.stereo_gains(layer.pan);
        controls.left.target[lane] = left * VOICE_GAIN;
        controls.right.target[lane] = right * VOICE_GAIN;
        controls.chorus.target[lane] = sound.chorus;
        controls.reverb.target[lane] = sound.reverb;
        self.group.signals.feedback[lane] = if sound.resonance == 0.0 {
            layer.feedback_gain
        } else {
            feedback_gain(layer.feedback + sound.resonance * RESONANCE_STEPS)
        };
        (self.group.retuned, self.group.parts[lane]) = (true, playing.part);
    }

    /// Fades the lane out, by `step` each tick. One that has not been heard yet just ends.
    pub fn fade_out(&mut self, step: f32) {
        self.group.controls.fade_step[self.index] = -step;
        if self.is_fresh() {
            self.end();
        }
    }

    /// Frees the lane. The kernel still runs it with its group, so its output must be zero.
    pub fn end(&mut self) {
        for mask in [&mut self.group.active, &mut self.group.fresh, &mut self.group.ending] {
            *mask &= !(1 << self.index);
        }
        for ramp in [&mut self.group.signals.left, &mut self.group.signals.right] {
            (ramp.end[self.index], ramp.slope[self.index]) = (0.0, 0.0);
        }
    }
}

fn attack_rate(operator: &LoadedOperator, playing: &Playing) -> f32 {
    let slower = playing.sound.attack_time;
    let attack = operator.attack * key_speed(operator.key_rate, playing);
    if slower == 0.0 {
        return attack;
    }
    attack
        / ((slower * TIME_CONTROL_OCTAVES).exp2() * IMMEDIATE_ATTACK_HANDICAP.powf(slower.max(0.0)))
}

/// The factor on an operator's rates for this key. The chip stops counting at its top octave.
fn key_speed(key_rate: f32, playing: &Playing) -> f32 {
    (key_rate * f32::from(playing.key.number().clamp(15, 105) - 15)).exp2()
}
