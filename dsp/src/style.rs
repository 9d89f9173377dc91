//! Rhythm styles: drum patterns with a bass line and comping. A user pattern is a style too.

use arrayvec::ArrayVec;
use serde::{Deserialize, Serialize};

use crate::Label;
use crate::midi::Key;

/// The most sound types in a pattern.
pub const MOST_TRACKS: usize = 16;
/// Two bars of 4/4 in triplet steps.
pub const MOST_STEPS: usize = 96;
/// How many patterns a player can store.
pub const USER_PATTERNS: usize = 16;
/// How many styles are built in.
pub const FACTORY_STYLES: usize = 16;

/// The time signature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Meter {
    #[default]
    #[serde(rename = "4/4")]
    FourFour,
    #[serde(rename = "3/4")]
    ThreeFour,
    #[serde(rename = "6/8")]
    SixEight,
}

impl Meter {
    /// The length of a bar in quarter notes, which is what "beat" means throughout.
    pub const fn beats(self) -> usize {
        match self {
            Self::FourFour => 4,
            Self::ThreeFour | Self::SixEight => 3,
        }
    }

    /// How many of the four beat lamps a bar uses.
    pub const fn lamps(self) -> usize {
        match self {
            Self::SixEight => 2,
            _ => self.beats(),
        }
    }
}

/// The chord tone that a bass note plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Degree {
    Root,
    /// A passing note.
    Second,
    Third,
    Fifth,
    /// A passing note; the chord's own seventh where a sixth would clash.
    Sixth,
    /// The chord's seventh or sixth, else the octave.
    Seventh,
    Octave,
}

/// A note of a bass line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BassNote {
    /// Counted up from the root.
    pub degree: Degree,
    /// An octave lower.
    pub low: bool,
}

/// Which notes of the chord a stroke of comping plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    /// All of them.
    Whole,
    /// Root, fifth and octave, low.
    Power,
    /// One, counted from 0 upward through the voicing and on into the next octave.
    Voice(u8),
}

/// How hard a stroke is played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Accent {
    Ghost,
    Normal,
    Strong,
}

/// A bass note or a stroke of comping.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stroke<P> {
    /// What is played.
    pub pitch: P,
    /// How hard.
    pub accent: Accent,
    /// How long.
    pub steps: u8,
}

/// The stroke that starts on each step.
pub type Line<P> = [Option<Stroke<P>>; MOST_STEPS];

/// One sound type of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Track {
    /// The drum.
    pub drum: Key,
    /// Whether it rolls for as long as its steps are on.
    pub roll: bool,
    /// The velocity on each step; 0 is off.
    pub steps: [u8; MOST_STEPS],
}

/// The parts of a style.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Role {
    #[default]
    VariationA,
    VariationB,
    Fill,
    Intro,
    Ending,
}

impl Role {
    /// All five.
    pub const ALL: [Self; 5] =
        [Self::VariationA, Self::VariationB, Self::Fill, Self::Intro, Self::Ending];
}

/// One or two bars of drums, bass and comping.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    /// Whether it has a second bar. Variations always do, and fills never.
    pub two_bars: bool,
    /// The drums.
    pub tracks: ArrayVec<Track, MOST_TRACKS>,
    /// The bass line.
    pub bass: Line<BassNote>,
    /// The comping.
    pub chord: Line<Grip>,
}

/// A pattern already has sixteen other sound types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a pattern holds at most {MOST_TRACKS} sound types")]
pub struct PatternFull;

impl Section {
    /// Two bars without drums, in which the root and the chord last a bar each.
    pub fn plain(steps_per_bar: usize) -> Self {
        let (mut bass, mut chord) = ([None; MOST_STEPS], [None; MOST_STEPS]);
        let (accent, steps) = (Accent::Normal, steps_per_bar as u8);
        for step in [0, steps_per_bar.min(MOST_STEPS - 1)] {
            bass[step] = Some(Stroke {
                pitch: BassNote { degree: Degree::Root, low: false },
                accent,
                steps,
            });
            chord[step] = Some(Stroke { pitch: Grip::Whole, accent, steps });
        }
        Self { two_bars: true, tracks: ArrayVec::new(), bass, chord }
    }

    /// A copy with every note on the step that `place` gives it, and `length` steps long.
    fn moved(
        &self,
        (two_bars, steps_per_bar): (bool, usize),
        place: impl Fn(usize) -> Option<usize>,
        length: impl Fn(u8) -> u8,
    ) -> Self {
        fn line<P: Copy>(
            old: &Line<P>,
            mut end: usize,
            place: impl Fn(usize) -> Option<usize>,
            length: impl Fn(u8) -> u8,
        ) -> Line<P> {
            let mut new = [None; MOST_STEPS];
            for (step, stroke) in (0..MOST_STEPS).filter_map(|step| place(step).zip(old[step])) {
                new[step] = Some(Stroke { steps: length(stroke.steps), ..stroke });
            }
            // A note ends by the next note, and the last by the end of the section.
            for (step, stroke) in new.iter_mut().enumerate().rev() {
                if let Some(stroke) = stroke {
                    stroke.steps = stroke.steps.min((end - step) as u8);
                    end = step;
                }
            }
            new
        }
        let track = |old: &Track| {
            let mut steps = [0; MOST_STEPS];
            for (from, to) in (0..MOST_STEPS).filter_map(|step| Some((step, place(step)?))) {
                // A roll also covers any step that a finer grid puts before its next one.
                let continues = old.roll && old.steps.get(from + 1).is_some_and(|next| *next > 0);
                let end = place(from + 1).filter(|_| continues).unwrap_or(0).max(to + 1);
                steps[to..end].iter_mut().for_each(|step| *step = old.steps[from].max(*step));
            }
            Track { steps, ..*old }
        };
        let end = steps_per_bar * (1 + usize::from(two_bars));
        let (bass, chord) =
            (line(&self.bass, end, &place, &length), line(&self.chord, end, &place, &length));
        Self { two_bars, tracks: self.tracks.iter().map(track).collect(), bass, chord }
    }

    /// 1 or 2.
    pub const fn bars(&self) -> usize {
        if self.two_bars { 2 } else { 1 }
    }

    /// The track of a sound type, opened if there is none yet.
    pub fn track(&mut self, drum: Key, roll: bool) -> Result<&mut Track, PatternFull> {
        let found = self.tracks.iter().position(|track| (track.drum, track.roll) == (drum, roll));
        let index = found.unwrap_or(self.tracks.len());
        if found.is_none() {
            self.tracks
                .try_push(Track { drum, roll, steps: [0; MOST_STEPS] })
                .or(Err(PatternFull))?;
        }
        Ok(&mut self.tracks[index])
    }
}

/// A style. It owns no heap memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Style {
    /// As shown on the display.
    pub name: Label,
    /// The time signature.
    pub meter: Meter,
    /// 12 steps a beat, and not 8.
    pub triplets: bool,
    /// Swing delays every second sixteenth, and not every second eighth.
    pub swings_sixteenths: bool,
    /// A cymbal for the downbeat after a fill or the intro.
    pub landing: Option<Key>,
    /// Variation A.
    pub main: Section,
    /// The other four roles, in their order.
    pub others: [Option<Section>; 4],
}

impl Default for Style {
    /// An empty user pattern.
    fn default() -> Self {
        Self::empty(Meter::FourFour, false)
    }
}

impl Style {
    /// No drums, and the plainest accompaniment.
    pub fn empty(meter: Meter, triplets: bool) -> Self {
        let main = Section::plain(meter.beats() * steps_per_beat(triplets));
        let (name, others) = Default::default();
        Self { name, meter, triplets, swings_sixteenths: false, landing: None, main, others }
    }

    /// 8 or 12.
    pub const fn steps_per_beat(&self) -> usize {
        steps_per_beat(self.triplets)
    }

    /// The steps of one bar.
    pub const fn steps_per_bar(&self) -> usize {
        self.meter.beats() * self.steps_per_beat()
    }

    /// A section, if the style has it.
    pub fn section(&self, role: Role) -> Option<&Section> {
        match (role as usize).checked_sub(1) {
            None => Some(&self.main),
            Some(index) => self.others[index].as_ref(),
        }
    }

    /// A section to change. One that is missing starts as a copy of variation A.
    pub fn section_mut(&mut self, role: Role) -> &mut Section {
        let (bar, main) = (self.steps_per_bar(), &self.main);
        let copy = || {
            main.moved(
                (role != Role::Fill, bar),
                |step| (role != Role::Fill || step < bar).then_some(step),
                |steps| steps,
            )
        };
        match (role as usize).checked_sub(1) {
            None => &mut self.main,
            Some(index) => self.others[index].get_or_insert_with(copy),
        }
    }

    /// The same music in another metre or on the other grid. Each note goes to the nearest step,
    /// and a beat that the new bar has no room for is dropped.
    pub fn regridded(&self, meter: Meter, triplets: bool) -> Self {
        let mut style = Self { meter, triplets, ..self.clone() };
        let (old_bar, new_bar) = (self.steps_per_bar(), style.steps_per_bar());
        let scaled = |steps: usize| {
            (steps * steps_per_beat(triplets) + self.steps_per_beat() / 2) / self.steps_per_beat()
        };
        let place = |step: usize| {
            Some(scaled(step % old_bar))
                .filter(|new| *new < new_bar && step < 2 * old_bar)
                .map(|new| step / old_bar * new_bar + new)
        };
        for section in [&mut style.main].into_iter().chain(style.others.iter_mut().flatten()) {
            *section = section.moved((section.two_bars, new_bar), place, |steps| {
                scaled(steps.into()).max(1) as u8
            });
        }
        style
    }
}

const fn steps_per_beat(triplets: bool) -> usize {
    if triplets { 12 } else { 8 }
}
