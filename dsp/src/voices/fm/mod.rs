//! The two-operator FM voice.
//!
//! A channel keeps its loaded tone. Each sounding layer borrows the lowest free lane of the vector
//! kernel, so the cost follows the number of notes and not their channel numbers, and a stolen
//! note can fade in its own lane while the new one starts in another.

mod control;
mod kernel;
mod lane;
mod loaded;
mod oscillator;
mod rows;
mod slice;

#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::{Buses, CHANNELS, Lfos, PartBuses, Playing, Timing};
use crate::bits::ones;
use crate::clock::{SampleRate, TICK_FRAMES};
use crate::midi::Part;
use crate::tone::FmTone;
use control::{Advance, Controls};
use kernel::{Scratch, Signals};
use lane::Lane;
use loaded::{LoadedLayer, LoadedTone};
use oscillator::WIDTH;
use rows::{Rows, rows};
use slice::Slice;

/// Every layer of every channel, and 128 more for notes that are fading.
const LANES: usize = CHANNELS * FmTone::MOST_LAYERS + 128;

/// Sounding lanes are kept in as few runs of this many as they fill: the width of AVX2.
const PACKED_LANES: usize = 8;

/// A crossfade between two timbres is this many times as long as the fade of a stolen note.
const CROSSFADE_STEALS: f32 = 4.0;

/// Sixteen lanes. The masks have a bit per lane.
#[derive(Clone, Debug, Default)]
struct Group {
    signals: Signals,
    controls: Controls,
    active: u16,
    /// Started, but not rendered yet.
    fresh: u16,
    /// Silent by the end of this tick.
    ending: u16,
    /// Playing one of the four waveforms that only the YMF262 has.
    wide: u16,
    retuned: bool,
    parts: [Part; WIDTH],
}

rows!(Group { signals, controls, active, fresh, ending, wide, retuned, parts });

#[derive(Clone, Debug, Default)]
struct Channel {
    tone: LoadedTone,
    lanes: [Option<usize>; FmTone::MOST_LAYERS],
}

pub struct FmVoices {
    timing: Timing,
    level: Level,
    groups: Box<[Group]>,
    scratch: Box<Scratch>,
    /// No group from this one on is active.
    groups_in_use: usize,
    channels: Box<[Channel]>,
    /// The channel of each lane; a fading lane has none.
    owners: Box<[Option<usize>]>,
}

impl FmVoices {
    pub fn new(rate: SampleRate, level: Level) -> Self {
        Self {
            timing: Timing::new(rate),
            level,
            groups: vec![Group::default(); LANES / WIDTH].into(),
            scratch: Box::default(),
            groups_in_use: 0,
            channels: vec![Channel::default(); CHANNELS].into(),
            owners: vec![None; LANES].into(),
        }
    }

    pub fn reset(&mut self) {
        self.groups.fill(Group::default());
        self.groups_in_use = 0;
        self.channels.fill(Channel::default());
        self.owners.fill(None);
    }

    pub fn is_silent(&self) -> bool {
        self.groups_in_use == 0
    }

    pub fn is_sounding(&self, channel: usize) -> bool {
        self.channels[channel].lanes.iter().any(Option::is_some)
    }

    /// The amplitude of the channel's note.
    pub fn level(&self, channel: usize) -> f32 {
        let of_lane = |lane: &usize| {
            let (signals, index) = (&self.groups[lane / WIDTH].signals, lane % WIDTH);
            signals.oscillators[1].gain.end[index]
                * signals.left.end[index].max(signals.right.end[index])
        };
        self.channels[channel].lanes.iter().flatten().map(of_lane).sum()
    }

    /// Loads a tone's parameters into a channel.
    pub fn load(&mut self, channel: usize, tone: &FmTone) {
        loaded::load(&mut self.channels[channel].tone, tone, self.timing.rate);
    }

    /// Starts a note with the tone that the channel holds. The channel must have been cut.
    pub fn start(&mut self, channel: usize, playing: &Playing) {
        for layer in 0..self.channels[channel].tone.len() {
            self.take_lane(channel, layer);
        }
        self.each_layer(channel, |lane, layer| lane.start(layer, playing));
    }

    pub fn release(&mut self, channel: usize, playing: &Playing) {
        self.each_layer(channel, |lane, layer| lane.set_decays(layer, playing));
    }

    /// Follows a change of pitch or of a controller.
    pub fn shape(&mut self, channel: usize, playing: &Playing) {
        self.each_layer(channel, |lane, layer| lane.shape(layer, playing));
    }

    /// Loads an edit of the channel's tone under its note. Levels and rates just move. Another
    /// waveform or multiple would be a step in the signal, so the note crosses over to a new lane.
    pub fn retone(&mut self, channel: usize, tone: &FmTone, playing: &Playing) {
        let before = self.channels[channel].tone.clone();
        self.load(channel, tone);
        let step = self.timing.steal_fade / CROSSFADE_STEALS;
        for (index, before) in before.iter().enumerate() {
            let Some(old) = self.channels[channel].lanes[index] else { continue };
            let after = self.channels[channel].tone.get(index).copied();
            if after.is_some_and(|after| after.continues(before) || self.lane(old).is_fresh()) {
                continue;
            }
            let progress = self.lane(old).progress();
            (self.owners[old], self.channels[channel].lanes[index]) = (None, None);
            self.lane(old).fade_out(step);
            if after.is_some() {
                let new = self.take_lane(channel, index);
                self.lane(new).take_over(&progress, step);
            }
        }
        self.each_layer(channel, |lane, layer| lane.follow_edit(layer, playing));
    }

    /// Fades whatever the channel is playing, and leaves it free at once.
    pub fn cut(&mut self, channel: usize) {
        let step = self.timing.steal_fade;
        for lane in std::mem::take(&mut self.channels[channel].lanes).into_iter().flatten() {
            self.owners[lane] = None;
            self.lane(lane).fade_out(step);
        }
    }

    /// Adds `frames` of the current tick to the buses.
    pub fn render(
        &mut self,
        frames: Range<usize>,
        lfos: Lfos,
        sends: bool,
        buses: &mut Buses,
        parts: Option<&mut PartBuses>,
    ) {
        if !self.is_silent() {
            dispatch!(self.level, simd => self.render_with(simd, frames, lfos, sends, buses, parts));
        }
    }

    /// Frees the lanes that fell silent in this tick, and reports each channel left with none.
    pub fn finish_tick(&mut self, mut on_silent: impl FnMut(usize)) {
        for group in 0..self.groups_in_use {
            for lane in ones(self.groups[group].ending).map(|index| group * WIDTH + index) {
                self.lane(lane).end();
                let Some(channel) = self.owners[lane].take() else { continue };
                let lanes = &mut self.channels[channel].lanes;
                *lanes = lanes.map(|own| own.filter(|&own| own != lane));
                if lanes.iter().all(Option::is_none) {
                    on_silent(channel);
                }
            }
        }
        self.pack();
    }

    /// A vector costs the same however few of its lanes sound, so the last one moves into the gaps
    /// of the others as soon as it fits.
    fn pack(&mut self) {
        let groups = &self.groups[..self.groups_in_use];
        let lanes: usize = groups.iter().map(|group| group.active.count_ones() as usize).sum();
        let needed = lanes.next_multiple_of(PACKED_LANES);
        for group in needed / WIDTH..self.groups_in_use {
            let kept = needed.saturating_sub(group * WIDTH);
            let moving = self.groups[group].active >> kept << kept;
            if moving == 0 {
                continue;
            }
            // A lane may move within its own group.
            let from = self.groups[group].clone();
            for index in ones(moving) {
                let (Some(new), old) = (self.free_lane(), group * WIDTH + index) else { continue };
                self.groups[new / WIDTH].copy_lane(new % WIDTH, &from, index);
                self.lane(old).end();
                self.owners[new] = self.owners[old].take();
                if let Some(channel) = self.owners[new] {
                    let lanes = &mut self.channels[channel].lanes;
                    *lanes = lanes.map(|own| if own == Some(old) { Some(new) } else { own });
                }
            }
        }
        self.groups_in_use = needed.div_ceil(WIDTH);
    }

    fn free_lane(&self) -> Option<usize> {
        let mut groups = self.groups.iter().enumerate();
        groups
            .find_map(|(index, group)| ones(!group.active).next().map(|lane| index * WIDTH + lane))
    }

    #[inline(always)]
    fn render_with<S: Simd>(
        &mut self,
        simd: S,
        frames: Range<usize>,
        lfos: Lfos,
        sends: bool,
        buses: &mut Buses,
        parts: Option<&mut PartBuses>,
    ) {
        let groups = &mut self.groups[..self.groups_in_use];
        let (frames_left, smoothing) = (TICK_FRAMES - frames.start, self.timing.smoothing);
        for group in groups.iter_mut() {
            let Group { signals, controls, .. } = group;
            let due = if frames.start == 0 { group.active } else { group.fresh };
            for number in 0..Slice::<S>::COUNT {
                let slice = Slice::new(simd, number);
                if slice.of(due) == 0 && !group.retuned {
                    continue;
                }
                if slice.of(group.fresh) != 0 {
                    Advance::new(slice, group.fresh, 0, smoothing, lfos).begin(controls, signals);
                }
                let advance = Advance::new(slice, due, frames_left, smoothing, lfos);
                if slice.of(due) != 0 {
                    group.ending |= advance.run(controls, signals);
                }
                advance.tune(controls, signals);
            }
            (group.fresh, group.retuned) = (0, false);
        }
        if sends {
            kernel::render::<S, true>(simd, groups, frames, &mut self.scratch, buses, parts);
        } else {
            kernel::render::<S, false>(simd, groups, frames, &mut self.scratch, buses, parts);
        }
    }

    fn take_lane(&mut self, channel: usize, layer: usize) -> usize {
        let free = self.free_lane();
        // There are more lanes than layers, so with none free some are only fading.
        let lane = free.or_else(|| self.owners.iter().position(Option::is_none)).unwrap_or(0);
        self.groups[lane / WIDTH].active |= 1 << (lane % WIDTH);
        self.groups_in_use = self.groups_in_use.max(lane / WIDTH + 1);
        self.owners[lane] = Some(channel);
        self.channels[channel].lanes[layer] = Some(lane);
        lane
    }

    fn lane(&mut self, lane: usize) -> Lane<'_> {
        Lane { group: &mut self.groups[lane / WIDTH], index: lane % WIDTH, timing: &self.timing }
    }

    fn each_layer(&mut self, channel: usize, mut act: impl FnMut(&mut Lane, &LoadedLayer)) {
        let Channel { tone, lanes } = &self.channels[channel];
        for (layer, lane) in tone.iter().zip(lanes) {
            if let Some(lane) = lane {
                let group = &mut self.groups[lane / WIDTH];
                act(&mut Lane { group, index: lane % WIDTH, timing: &self.timing }, layer);
            }
        }
    }
}
