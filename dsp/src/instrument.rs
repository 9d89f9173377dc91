//! The whole instrument, behind the few calls that the plugin and the command line share.

use fearless_simd::Level;

use crate::clock::SampleRate;
use crate::listener::{Listener, Port};
use crate::midi::Message;
use crate::parameters::Parameter;
use crate::sound_module::SoundModule;
use crate::state::State;
use crate::tone::SoundBank;

/// How the sound is computed. The default is the fastest; tests and benchmarks try the others.
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    /// The instruction set of the vector kernels.
    pub vectors: Level,
    /// Load a tone's parameters for every note, even into a channel that holds them.
    pub always_load: bool,
}

impl Default for Engine {
    fn default() -> Self {
        Self { vectors: Level::new(), always_load: false }
    }
}

impl Engine {
    /// One engine for each instruction set that this processor has.
    pub fn every_back_end() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            best.as_avx512().map(Level::Avx512),
            best.as_avx2().map(Level::Avx2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_sse2().map(Level::Sse2),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [Some(best)];
        levels.into_iter().flatten().map(|vectors| Self { vectors, ..Self::default() }).collect()
    }
}

/// Parlour. Only creating and dropping one allocates or frees.
///
/// Events take effect at the point that rendering has reached, so a caller splits its blocks at
/// them. How it splits them otherwise makes no difference to the output.
pub struct Instrument {
    state: State,
    revision: u64,
    frame: u64,
    sound: SoundModule,
}

impl Instrument {
    /// An instrument in its default state.
    pub fn new(rate: SampleRate, bank: SoundBank) -> Self {
        Self::with_engine(rate, bank, Engine::default())
    }

    /// The same, computed in a chosen way.
    pub fn with_engine(rate: SampleRate, bank: SoundBank, engine: Engine) -> Self {
        let sound = SoundModule::new(rate, bank, engine);
        let mut instrument = Self { state: State::default(), revision: 0, frame: 0, sound };
        instrument.reset();
        instrument
    }

    /// Stops all sound and forgets all that is not stored. Afterwards it plays exactly like a
    /// new instrument that has loaded this one's state.
    pub fn reset(&mut self) {
        self.frame = 0;
        self.sound.reset(&self.state.settings);
    }

    /// What a project should save.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Changes whenever the state may have.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Replaces the state. Nothing is sent, and notes that are sounding carry on.
    pub fn load(&mut self, state: &State) {
        self.revision += 1;
        self.state.clone_from(state);
        self.sound.follow_all(&self.state.settings);
    }

    /// Moves a parameter.
    pub fn set(&mut self, parameter: Parameter, value: f32, _listener: &mut impl Listener) {
        self.revision += 1;
        self.state.set(parameter, value);
        self.sound.follow(parameter, &self.state.settings);
    }

    /// Takes a MIDI message.
    pub fn play(&mut self, message: Message, listener: &mut impl Listener) {
        self.revision += 1;
        for port in [Port::Out1, Port::Out2, Port::Host] {
            listener.sent(self.frame, port, message);
        }
        self.sound.play(message, self.frame, &mut self.state.settings, listener);
    }

    /// Renders as many frames as the shorter slice holds.
    pub fn render(&mut self, left: &mut [f32], right: &mut [f32], _listener: &mut impl Listener) {
        let frames = left.len().min(right.len());
        self.sound.render(&mut left[..frames], &mut right[..frames]);
        self.frame += frames as u64;
    }

    /// How many frames have been rendered since the last reset.
    pub fn frame(&self) -> u64 {
        self.frame
    }

    /// Whether the output stays exactly zero until the next event.
    pub fn is_silent(&self) -> bool {
        self.sound.is_silent()
    }
}
