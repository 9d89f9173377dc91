//! One region from a preset's zone, an instrument's zone and a sample.

use std::sync::Arc;

use parlour_dsp::tone::{Choke, Following, Generator, KeyOff, Modulator, Region};

use super::modulators::{Stored, combine};
use super::samples::Sample;
use super::zones::Zone;
use crate::sounds::Warnings;
use crate::sounds::audio::fit_loop;

/// The numbers of generators that only an instrument has. A pair is a fine and a coarse offset.
const END: [usize; 2] = [1, 12];
const LOOP_START: [usize; 2] = [2, 45];
const LOOP_END: [usize; 2] = [3, 50];
const FIXED_KEY: usize = 46;
const FIXED_VELOCITY: usize = 47;
const LOOP_MODE: usize = 54;
const EXCLUSIVE_CLASS: usize = 57;
const ROOT_KEY: usize = 58;

/// The cards that banks are voiced for apply only this share of a stored attenuation.
const ATTENUATION_SHARE: f32 = 0.4;
/// The time in which a note falls by 96 dB once another of its class starts.
const CHOKE_SECONDS: f32 = 0.1;

/// Neighbouring zones nearly always have the same modulators, so they share them.
#[derive(Default)]
pub struct Builder {
    stored: Option<[Vec<Stored>; 2]>,
    modulators: Arc<[Modulator]>,
    following: Following,
}

impl Builder {
    pub fn region(
        &mut self,
        preset: &Zone,
        instrument: &Zone,
        sample: &Sample,
        warnings: &mut Warnings,
    ) -> Option<Region> {
        let own = |number: usize| instrument.generators[number];
        let offset = |[fine, coarse]: [usize; 2]| {
            i64::from(own(fine).unwrap_or(0)) + 32_768 * i64::from(own(coarse).unwrap_or(0))
        };
        let length = (sample.span.len() as i64 + offset(END).min(0)).max(0) as usize;
        if length == 0 {
            warnings.add("these samples lose a zone that ends before it starts", &sample.name);
            return None;
        }
        let mut region = Region::new(Arc::clone(&sample.waveform), sample.rate_hz);
        [region.keys, region.velocities] = instrument.shared_ranges(preset);
        (region.span, region.gain) = (sample.span.start..sample.span.start + length, sample.gain);

        let mode = own(LOOP_MODE).unwrap_or(0) & 3;
        if mode % 2 == 1 {
            let start = (sample.repeat[0] + offset(LOOP_START)).max(0) as usize;
            let end = (sample.repeat[1] + offset(LOOP_END)).max(0) as usize;
            region.repeat = fit_loop(start..end, length, &sample.name, warnings);
        }
        region.key_off = if mode == 3 { KeyOff::LeaveLoop } else { KeyOff::Release };

        let midi_value =
            |number| own(number).filter(|value| (0..128).contains(value)).map(|value| value as u8);
        region.root_key = midi_value(ROOT_KEY).unwrap_or(sample.root_key);
        region.fixed_key = midi_value(FIXED_KEY);
        region.fixed_velocity = midi_value(FIXED_VELOCITY).filter(|velocity| *velocity > 0);
        region.group = own(EXCLUSIVE_CLASS).filter(|class| *class != 0).map(|class| class as u32);
        region.choke = region.group.map(|group| Choke { group, seconds: Some(CHOKE_SECONDS) });

        for (number, amounts) in (0..).zip(instrument.generators.iter().zip(preset.generators)) {
            let Some(generator) = Generator::from_number(number) else { continue };
            let is_address = matches!(generator, Generator::Start | Generator::StartCoarse);
            let value = amounts.0.map_or(region.generators[generator], f32::from);
            region.generators[generator] =
                value + amounts.1.filter(|_| !is_address).map_or(0.0, f32::from);
        }
        region.generators[Generator::Attenuation] *= ATTENUATION_SHARE;
        region.generators[Generator::FineTune] += sample.cents;

        let wanted = [&instrument.modulators, &preset.modulators];
        if self.stored.as_ref().is_none_or(|stored| stored.each_ref() != wanted) {
            let combined = combine(wanted[0], wanted[1]);
            if !combined.is_complete {
                warnings.add(
                    "zones of these samples lose a chained or unknown modulator",
                    &sample.name,
                );
            }
            (self.modulators, self.following) = (combined.modulators.into(), combined.following);
            self.stored = Some(wanted.map(Vec::clone));
        }
        (region.modulators, region.following) = (Arc::clone(&self.modulators), self.following);
        region.own_vibrato = true;
        Some(region)
    }
}
