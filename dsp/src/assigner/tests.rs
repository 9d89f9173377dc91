use proptest::prelude::*;

use super::*;
use crate::midi::{Key, Part};
use crate::parameters::VoicesMode::{self, Classic, Extended};
use crate::tone::ToneId;

const A: usize = 1;
const B: usize = 2;
/// In counts of the timer.
const THREE_SECONDS: u64 = 188;

struct Bench {
    pool: TonePool,
    mode: VoicesMode,
    now: u64,
    truncate_limit: u8,
    voice_limit: usize,
    part: Part,
}

impl Bench {
    fn new(mode: VoicesMode) -> Self {
        Self {
            pool: TonePool::new(),
            mode,
            now: 0,
            truncate_limit: 127,
            voice_limit: 256,
            part: Part::ORCHESTRA,
        }
    }

    /// Returns the channel, the rule's number, and whether the tone was loaded.
    fn play(&mut self, tone: usize) -> (usize, u8, bool) {
        self.play_edited(tone, 0)
    }

    fn play_edited(&mut self, tone: usize, edit: u32) -> (usize, u8, bool) {
        let Self { part, truncate_limit, voice_limit, .. } = *self;
        let tone = ToneStamp { id: Some(ToneId::from_index(tone)), edit };
        let request = Request { part, key: Key::new(60), tone, truncate_limit, voice_limit };
        let assignment = self.pool.assign(request, self.mode, self.now);
        (assignment.channel, assignment.rule.number(), assignment.loaded)
    }

    /// Plays `count` notes, one count of the timer apart.
    fn fill(&mut self, tone: usize, count: usize) {
        for _ in 0..count {
            self.play(tone);
            self.now += 1;
        }
    }

    fn release(&mut self, channel: usize, then_wait: u64) {
        self.pool.key_off(channel, self.now);
        self.now += then_wait;
    }
}

#[test]
fn the_dump_level_falls_to_128_while_held_and_to_0_after_release() {
    let mut bench = Bench::new(Classic);
    assert_eq!(bench.pool.dump_level(0, 0), 0);
    bench.play(A);
    assert_eq!([0, 1, 127, 500].map(|now| bench.pool.dump_level(0, now)), [255, 254, 128, 128]);
    bench.pool.key_off(0, 500);
    assert_eq!([500, 501, 627, 900].map(|now| bench.pool.dump_level(0, now)), [127, 126, 0, 0]);
}

#[test]
fn classic_rule_1_takes_a_resting_channel_with_the_same_tone_and_skips_the_load() {
    let mut bench = Bench::new(Classic);
    assert_eq!(bench.play(A), (0, 4, true));
    bench.release(0, THREE_SECONDS);
    assert_eq!(bench.play(B), (0, 4, true));
    assert_eq!(bench.play(A), (1, 4, true));
    bench.release(1, THREE_SECONDS);
    assert_eq!(bench.play(A), (1, 1, false));
}

#[test]
fn classic_rule_2_needs_two_channels_at_or_under_the_truncate_limit() {
    let mut bench = Bench::new(Classic);
    bench.truncate_limit = 100;
    bench.fill(A, 2);
    bench.release(1, 10);
    bench.release(0, 26);
    assert_eq!(bench.play(A), (2, 4, true), "channel 0 is still at 101");
    bench.now += 1;
    assert_eq!(bench.play(A), (1, 2, false));
}

#[test]
fn classic_rule_3_keeps_a_tone_within_the_voice_limit() {
    let mut bench = Bench::new(Classic);
    bench.voice_limit = 3;
    bench.fill(B, 1);
    bench.fill(A, 3);
    assert_eq!(bench.play(A), (1, 3, false));
    assert_eq!(bench.play(B), (4, 4, true));
}

#[test]
fn classic_rules_4_and_5_prefer_a_released_channel_then_the_lowest_dump_level() {
    let mut bench = Bench::new(Classic);
    bench.fill(A, 12);
    bench.release(7, 0);
    assert_eq!(bench.play(B), (7, 4, true));
    assert_eq!(bench.play(B), (0, 5, true));
    bench.now += THREE_SECONDS;
    assert_eq!(bench.play(B), (0, 5, false), "all are at 128, so the lowest channel");
}

#[test]
fn an_edited_tone_counts_as_different() {
    let mut bench = Bench::new(Classic);
    bench.play(A);
    bench.release(0, THREE_SECONDS);
    assert_eq!(bench.play_edited(A, 1), (0, 4, true));
}

#[test]
fn extended_prefers_a_silent_channel_with_the_tone_then_any_silent_one() {
    let mut bench = Bench::new(Extended);
    bench.fill(A, 2);
    bench.release(0, 0);
    bench.release(1, THREE_SECONDS);
    assert_eq!(bench.play(A), (2, 6, true), "both still ring, whatever their dump level");
    bench.pool.mark_silent(1);
    assert_eq!(bench.play(B), (3, 6, true), "an unused channel is older than channel 1");
    assert_eq!(bench.play(A), (1, 1, false));
}

#[test]
fn extended_makes_a_part_at_its_limit_take_from_itself() {
    let mut bench = Bench::new(Extended);
    bench.voice_limit = 2;
    bench.fill(A, 2);
    bench.part = Part::new(1);
    assert_eq!(bench.play(A), (2, 6, true));
    bench.part = Part::ORCHESTRA;
    assert_eq!(bench.play(B), (0, 3, true));
}

#[test]
fn extended_when_full_falls_back_on_rules_2_4_and_5_with_ties_to_the_oldest() {
    let mut bench = Bench::new(Extended);
    bench.fill(A, 255);
    bench.part = Part::new(1);
    bench.fill(B, 1);
    bench.now += THREE_SECONDS;
    bench.release(255, 5);
    bench.release(9, 1);
    bench.release(8, 0);
    assert_eq!(bench.play(A), (9, 2, false));
    assert_eq!(bench.play(A), (255, 4, true));
    assert_eq!(bench.play(A), (8, 4, false));
    assert_eq!(bench.play(A), (0, 5, false));
    bench.now += THREE_SECONDS;
    assert_eq!(bench.play(A), (1, 5, false));
}

#[test]
fn a_drum_takes_its_own_channel_then_a_free_one_then_the_lowest_count() {
    let mut pool = RhythmPool::default();
    let mut hit = |key, roll, count, now| {
        let sound = SoundType { part: Part::DRUMS, key: Key::new(key), roll };
        let assignment = pool.assign(sound, count, Classic, now);
        (assignment.channel, assignment.rule.number(), assignment.loaded)
    };
    for (channel, count) in [50, 40, 30, 20, 25, 60, 70, 80].into_iter().enumerate() {
        assert_eq!(hit(40 + channel as u8, false, count, 0), (channel, 2, true));
    }
    assert_eq!(hit(45, false, 60, 1), (5, 1, false));
    assert_eq!(hit(45, true, 60, 1), (3, 3, true), "a roll is another type");
    assert_eq!(hit(60, false, 10, 35), (2, 2, true), "of the two at 0, the lower channel");
}

proptest! {
    #[test]
    fn extended_never_steals_while_a_channel_is_silent(
        steps in prop::collection::vec((0..8u8, 0..256usize, 0..40u64), 0..1500),
    ) {
        let mut bench = Bench::new(Extended);
        let mut sounding = [false; 256];
        for (kind, number, wait) in steps {
            bench.now += wait;
            match kind {
                0 => bench.release(number, 0),
                1 => {
                    bench.pool.mark_silent(number);
                    sounding[number] = false;
                }
                _ => {
                    bench.part = Part::new(number as u8);
                    let (channel, ..) = bench.play(number % 5);
                    prop_assert!(!sounding[channel] || sounding == [true; 256]);
                    sounding[channel] = true;
                }
            }
        }
    }
}
