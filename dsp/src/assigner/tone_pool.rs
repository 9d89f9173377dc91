//! The melodic pool of JPH0743591, and its Extended form.
//!
//! Times are counts of the 16 ms timer. A dump level is worked out from the time of the last
//! key-on or key-off when it is needed, so nothing runs on the timer itself.

use super::{Assignment, ChannelSet, Rule};
use crate::midi::{Key, Part};
use crate::parameters::VoicesMode;
use crate::tone::ToneId;

/// Tells tones apart, including an edited tone from the stored one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ToneStamp {
    /// `None` for the tone of Synth mode.
    pub id: Option<ToneId>,
    /// 0 as stored; every edit gets a new number.
    pub edit: u32,
}

impl ToneStamp {
    fn place(self) -> usize {
        self.id.map_or(ToneId::COUNT, ToneId::index)
    }
}

/// A key-on in need of a channel.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub part: Part,
    pub key: Key,
    pub tone: ToneStamp,
    pub truncate_limit: u8,
    pub voice_limit: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Channel {
    tone: Option<ToneStamp>,
    part: Part,
    key: Key,
    /// The dump level at `changed_at`, and the level at which it stops falling.
    dump_start: u8,
    dump_floor: u8,
    changed_at: u64,
    struck_at: u64,
    /// Counts key-ons; 0 before the first.
    order: u64,
}

impl Channel {
    fn dump_level(&self, now: u64) -> u8 {
        let fallen = u64::from(self.dump_start).saturating_sub(now.saturating_sub(self.changed_at));
        (fallen as u8).max(self.dump_floor)
    }
}

pub struct TonePool {
    channels: Box<[Channel]>,
    held: ChannelSet,
    sounding: ChannelSet,
    key_ons: u64,
    /// The channels that hold some edit of each tone; Synth mode's is last.
    holders: Box<[ChannelSet]>,
    /// Every channel, from the oldest key-on to the latest.
    by_age: [u8; Self::CHANNELS],
}

impl TonePool {
    pub const CLASSIC_CHANNELS: usize = 12;
    pub const CHANNELS: usize = 256;

    pub fn new() -> Self {
        Self {
            channels: vec![Channel::default(); Self::CHANNELS].into(),
            held: ChannelSet::default(),
            sounding: ChannelSet::default(),
            key_ons: 0,
            holders: vec![ChannelSet::default(); ToneId::COUNT + 1].into(),
            by_age: std::array::from_fn(|channel| channel as u8),
        }
    }

    pub fn reset(&mut self) {
        self.channels.fill(Channel::default());
        (self.held, self.sounding, self.key_ons) = Default::default();
        self.holders.fill(ChannelSet::default());
        self.by_age = std::array::from_fn(|channel| channel as u8);
    }

    /// Chooses a channel and keys it on.
    pub fn assign(&mut self, request: Request, mode: VoicesMode, now: u64) -> Assignment {
        let (channel, rule) = match mode {
            VoicesMode::Classic => self.choose_classic(&request, now),
            VoicesMode::Extended => self.choose_extended(&request, now),
        }
        .unwrap_or((0, Rule::Any));
        let loaded = self.retone(channel, request.tone);
        self.key_on(channel, request.part, request.key, now);
        Assignment { channel, rule, loaded }
    }

    /// Notes that a channel now holds `tone`, and says whether it held another.
    pub fn retone(&mut self, channel: usize, tone: ToneStamp) -> bool {
        let before = self.channels[channel].tone.replace(tone);
        before.into_iter().for_each(|before| self.holders[before.place()].remove(channel));
        self.holders[tone.place()].insert(channel);
        before != Some(tone)
    }

    pub fn key_on(&mut self, channel: usize, part: Part, key: Key, now: u64) {
        self.key_ons += 1;
        if let Some(place) = self.by_age.iter().position(|own| usize::from(*own) == channel) {
            self.by_age.copy_within(place + 1.., place);
            self.by_age[Self::CHANNELS - 1] = channel as u8;
        }
        self.channels[channel] = Channel {
            tone: self.channels[channel].tone,
            part,
            key,
            dump_start: 255,
            dump_floor: 128,
            changed_at: now,
            struck_at: now,
            order: self.key_ons,
        };
        self.held.insert(channel);
        self.sounding.insert(channel);
    }

    pub fn key_off(&mut self, channel: usize, now: u64) {
        if self.held.contains(channel) {
            self.held.remove(channel);
            let state = &mut self.channels[channel];
            (state.dump_start, state.dump_floor, state.changed_at) = (127, 0, now);
        }
    }

    /// Notes that a channel's voice has died away.
    pub fn mark_silent(&mut self, channel: usize) {
        self.sounding.remove(channel);
    }

    /// The channel on which a key is held. The tone plays no role, so changing it hangs nothing.
    pub fn find_held(&self, part: Part, key: Key) -> Option<usize> {
        let holds = |channel: &Channel| channel.part == part && channel.key == key;
        self.held.iter().find(|&index| holds(&self.channels[index]))
    }

    pub fn held(&self) -> ChannelSet {
        self.held
    }

    pub fn sounding(&self) -> ChannelSet {
        self.sounding
    }

    pub fn part(&self, channel: usize) -> Part {
        self.channels[channel].part
    }

    pub fn tone(&self, channel: usize) -> Option<ToneStamp> {
        self.channels[channel].tone
    }

    pub fn dump_level(&self, channel: usize, now: u64) -> u8 {
        self.channels[channel].dump_level(now)
    }

    fn choose_classic(&self, request: &Request, now: u64) -> Option<(usize, Rule)> {
        let choice = Choice { pool: self, request, now, oldest_first: false };
        let all = 0..Self::CLASSIC_CHANNELS;
        let same_tone = all.clone().filter(|&index| choice.has_tone(index));
        let at_rest = same_tone.clone().filter(|&index| self.dump_level(index, now) == 0);
        choice
            .among(at_rest, 1, Rule::SameTone)
            .or_else(|| choice.truncated(all.clone()))
            .or_else(|| choice.among(same_tone, request.voice_limit, Rule::VoiceLimit))
            .or_else(|| choice.last_resort(all))
    }

    fn choose_extended(&self, request: &Request, now: u64) -> Option<(usize, Rule)> {
        let choice = Choice { pool: self, request, now, oldest_first: true };
        let all = 0..Self::CHANNELS;
        let may_be_full = self.sounding.len() >= request.voice_limit;
        let sounding = if may_be_full { self.sounding } else { ChannelSet::default() };
        let own = sounding.iter().filter(|&index| self.part(index) == request.part);
        let silent_holders = self.holders[request.tone.place()].without(self.sounding);
        let silent_same_tone = silent_holders.iter().filter(|&index| choice.has_tone(index));
        choice
            .among(own, request.voice_limit, Rule::VoiceLimit)
            .or_else(|| choice.among(silent_same_tone, 1, Rule::SameTone))
            .or_else(|| self.longest_silent(now).map(|channel| (channel, Rule::Silent)))
            .or_else(|| choice.truncated(all.clone()))
            .or_else(|| choice.last_resort(all))
    }

    /// The silent channel with the lowest dump level, and of those the oldest. That is nearly always
    /// the first, so this does not look at all 256.
    fn longest_silent(&self, now: u64) -> Option<usize> {
        let mut best: Option<(u8, usize)> = None;
        for channel in self.by_age.iter().map(|channel| usize::from(*channel)) {
            let state = &self.channels[channel];
            // No later key-on can have fallen further than this one could since it was made.
            let lowest = 127u64.saturating_sub(now.saturating_sub(state.struck_at));
            if best.is_some_and(|(level, _)| level == 0 || u64::from(level) <= lowest) {
                break;
            }
            let level = state.dump_level(now);
            if !self.sounding.contains(channel) && best.is_none_or(|(lowest, _)| level < lowest) {
                best = Some((level, channel));
            }
        }
        best.map(|(_, channel)| channel)
    }
}

/// The rules that the two modes share.
struct Choice<'a> {
    pool: &'a TonePool,
    request: &'a Request,
    now: u64,
    oldest_first: bool,
}

impl Choice<'_> {
    fn has_tone(&self, channel: usize) -> bool {
        self.pool.tone(channel) == Some(self.request.tone)
    }

    /// The candidate with the lowest dump level, if there are `at_least` so many.
    fn among(
        &self,
        candidates: impl Iterator<Item = usize>,
        at_least: usize,
        rule: Rule,
    ) -> Option<(usize, Rule)> {
        let mut count = 0;
        let best = candidates.inspect(|_| count += 1).min_by_key(|&index| {
            let channel = &self.pool.channels[index];
            (channel.dump_level(self.now), if self.oldest_first { channel.order } else { 0 })
        });
        best.filter(|_| count >= at_least).map(|channel| (channel, rule))
    }

    fn truncated(&self, all: impl Iterator<Item = usize>) -> Option<(usize, Rule)> {
        let faded = |index| self.pool.dump_level(index, self.now) <= self.request.truncate_limit;
        self.among(all.filter(|&index| self.has_tone(index) && faded(index)), 2, Rule::Truncated)
    }

    fn last_resort(&self, all: impl Iterator<Item = usize> + Clone) -> Option<(usize, Rule)> {
        let not_held = all.clone().filter(|&index| !self.pool.held.contains(index));
        self.among(not_held, 1, Rule::NotHeld).or_else(|| self.among(all, 1, Rule::Any))
    }
}
