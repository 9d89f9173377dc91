//! The zones of presets and of instruments, each with its global zone folded in.

use std::ops::{Range, RangeInclusive};

use super::modulators::{MOST_MODULATORS, Stored, replace};
use crate::sounds::chunks::little_16;

/// Generator numbers.
pub const INSTRUMENT: usize = 41;
pub const SAMPLE: usize = 53;
const KEYS: usize = 43;
const VELOCITIES: usize = 44;
const GENERATORS: usize = 60;

#[derive(Clone)]
pub struct Zone {
    /// The index of its instrument or sample.
    pub target: usize,
    pub generators: [Option<i16>; GENERATORS],
    pub modulators: Vec<Stored>,
}

impl Zone {
    fn range(&self, number: usize, other: &Self) -> RangeInclusive<u8> {
        let [own, theirs] =
            [self, other].map(|zone| zone.generators[number].map_or([0, 127], i16::to_le_bytes));
        own[0].max(theirs[0])..=own[1].min(theirs[1])
    }

    /// The keys and the velocities that it has in common with another.
    pub fn shared_ranges(&self, other: &Self) -> [RangeInclusive<u8>; 2] {
        [KEYS, VELOCITIES].map(|number| self.range(number, other))
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        !self.shared_ranges(other).iter().any(RangeInclusive::is_empty)
    }
}

/// The four tables of the presets, or of the instruments.
pub struct Level<'a> {
    /// Each header's first bag; the last header only marks the end.
    pub first_zones: Vec<u16>,
    pub bags: &'a [u8],
    pub generators: &'a [u8],
    pub modulators: &'a [u8],
    /// The generator that ends a zone and names what it plays.
    pub target: usize,
}

/// The stretches between indices into a table. One that runs backwards or past the table's end is
/// empty, and no two overlap, so a damaged index costs only what lies next to it.
fn stretches(indices: &[u16], length: usize) -> Vec<Range<usize>> {
    let mut reached = 0;
    let stretch = |pair: &[u16]| match usize::from(pair[0])..usize::from(pair[1]) {
        own if own.start >= reached && own.end <= length && !own.is_empty() => {
            reached = own.end;
            own
        }
        _ => 0..0,
    };
    indices.windows(2).map(stretch).collect()
}

impl Level<'_> {
    pub fn zones(&self) -> Vec<Vec<Zone>> {
        let bags = self.bags.as_chunks::<4>().0;
        let (generators, modulators) =
            (self.generators.as_chunks::<4>().0, self.modulators.as_chunks().0);
        let column = |at| bags.iter().map(|bag| little_16(bag, at)).collect::<Vec<_>>();
        let generator_lists = stretches(&column(0), generators.len());
        let modulator_lists = stretches(&column(2), modulators.len());

        let zones_of = |bags: Range<usize>| {
            let mut global = Zone { target: 0, generators: [None; _], modulators: Vec::new() };
            let mut zones = Vec::new();
            for bag in bags.clone() {
                let mut zone = global.clone();
                for record in modulators[modulator_lists[bag].clone()].iter().take(MOST_MODULATORS)
                {
                    replace(&mut zone.modulators, Stored::new(record));
                }
                let target = generators[generator_lists[bag].clone()].iter().find_map(|record| {
                    let (number, amount) =
                        (usize::from(little_16(record, 0)), little_16(record, 2));
                    zone.generators
                        .get_mut(number)
                        .into_iter()
                        .for_each(|own| *own = Some(amount as i16));
                    (number == self.target).then_some(amount.into())
                });
                match target {
                    Some(target) => zones.push(Zone { target, ..zone }),
                    None if bag == bags.start => global = zone,
                    None => {}
                }
            }
            zones
        };
        stretches(&self.first_zones, generator_lists.len()).into_iter().map(zones_of).collect()
    }
}
