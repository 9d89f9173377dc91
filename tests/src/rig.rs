//! Plays scripts straight through an [`Instrument`].

use std::path::Path;
use std::sync::Arc;

use parlour_dsp::midi::Message;
use parlour_dsp::tone::{FmTone, Layer, Tone, ToneFamily, ToneId};
use parlour_dsp::{Engine, Instrument, Listener, SampleRate};
use parlour_presets::factory;
use parlour_presets::sounds::{self, Entry, Progress, Rack, Slot};

use crate::script::{Cue, Script};
use crate::take::Take;

/// An instrument on the test bench.
pub struct Rig {
    /// The instrument.
    pub instrument: Instrument,
    /// The most frames rendered at a time.
    pub block_frames: usize,
    rate_hz: f64,
}

/// A tone of one layer.
pub fn fm(layer: Layer) -> Tone {
    Tone::Fm(Arc::new(FmTone::new(&[layer]).unwrap()))
}

impl Rig {
    /// The factory sounds.
    pub fn new(rate_hz: f64) -> Self {
        Self::with(rate_hz, &[], Engine::default())
    }

    /// With `tone` on every melodic part, and no effects.
    pub fn dry(rate_hz: f64, tone: Tone) -> Self {
        let mut rig = Self::with(rate_hz, &[tone], Engine::default());
        rig.play(&Script::new().set(0.0, "effects", "Off").program(0.0, 1, 0), 0.0);
        rig
    }

    /// The factory sounds, with `tones` in place of the first General MIDI programs.
    pub fn with(rate_hz: f64, tones: &[Tone], engine: Engine) -> Self {
        let mut factory = factory::all();
        let programs = ToneId::all().filter(|id| id.family() == ToneFamily::GeneralMidi);
        programs.zip(tones).for_each(|(id, tone)| factory.sounds.insert(id, tone.clone()));
        let instrument =
            Instrument::with_engine(SampleRate::new(rate_hz).unwrap(), factory, engine);
        Self { instrument, block_frames: 512, rate_hz }
    }

    /// Loads files, with no effects. Returns their warnings too.
    pub fn with_files(rate_hz: f64, files: &[(Slot, &Path)]) -> (Self, Vec<String>) {
        let (mut rig, mut rack, mut warnings) = (Self::new(rate_hz), Rack::default(), Vec::new());
        for (slot, path) in files {
            let loaded = sounds::open(*slot, path, &Progress::default()).unwrap();
            warnings.extend_from_slice(&loaded.warnings);
            rack.entries.insert(*slot, Entry::Ready(loaded));
        }
        rig.instrument.set_collection(Arc::new(rack.collection()));
        rig.play(&Script::new().set(0.0, "effects", "Off").program(0.0, 1, 0), 0.0);
        (rig, warnings)
    }

    /// Plays for a time, from wherever the instrument has got to.
    pub fn play(&mut self, script: &Script, seconds: f64) -> Take {
        let mut take = Take { rate_hz: self.rate_hz, ..Take::default() };
        let frames = (seconds * self.rate_hz).round() as usize;
        let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
        self.run(&script.at_rate(self.rate_hz), &mut left, &mut right, &mut take);
        Take { left, right, ..take }
    }

    /// The same into the caller's buffers, without allocating.
    pub fn run(
        &mut self,
        cues: &[(u64, &Cue)],
        left: &mut [f32],
        right: &mut [f32],
        listener: &mut impl Listener,
    ) {
        let mut cues = cues.iter().peekable();
        let mut done = 0;
        loop {
            while let Some((_, cue)) = cues.next_if(|(frame, _)| *frame as usize == done) {
                match cue {
                    Cue::Midi(bytes) => {
                        self.instrument.play(Message::parse(bytes).unwrap(), listener)
                    }
                    Cue::Transport(transport) => self.instrument.set_transport(transport, listener),
                    Cue::Set(parameter, value) => self.instrument.set(*parameter, *value, listener),
                }
            }
            if done == left.len() {
                return;
            }
            let next_cue = cues.peek().map_or(usize::MAX, |(frame, _)| *frame as usize);
            let until =
                (done + 1).next_multiple_of(self.block_frames).min(next_cue).min(left.len());
            self.instrument.render(&mut left[done..until], &mut right[done..until], listener);
            done = until;
        }
    }
}
