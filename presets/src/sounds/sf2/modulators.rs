//! A zone's modulators: the defaults, what its instrument replaces, and what its preset adds.

use parlour_dsp::tone::{Curve, Following, Generator, Input, Modulator, Source};

use crate::sounds::chunks::little_16;

/// For one zone.
pub const MOST_MODULATORS: usize = 64;

/// The source, the target and the amount's source. Modulators that agree in these are the same one.
type Identity = [u16; 3];

const TOUCH: Identity = [0x0502, 48, 0];
const VOLUME: Identity = [0x0587, 48, 0];
const EXPRESSION: Identity = [0x058B, 48, 0];
const PRESSURE: Identity = [0x000D, 6, 0];
const WHEEL: Identity = [0x0081, 6, 0];
const PAN: Identity = [0x028A, 17, 0];
const REVERB: Identity = [0x00DB, 16, 0];
const CHORUS: Identity = [0x00DD, 15, 0];
const BEND: Identity = [0x020E, 52, 0x0010];

/// The specification also has one from velocity to cutoff. Its two editions disagree on it and
/// FluidSynth leaves it out, so banks are voiced without it.
const DEFAULTS: [(Identity, f32); 9] = [
    (TOUCH, 960.0),
    (VOLUME, 960.0),
    (EXPRESSION, 960.0),
    (PRESSURE, 50.0),
    (WHEEL, 50.0),
    (PAN, 500.0),
    (REVERB, 200.0),
    (CHORUS, 200.0),
    (BEND, 12_700.0),
];

/// A modulator as the file has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stored {
    identity: Identity,
    amount: f32,
    absolute: bool,
}

impl Stored {
    pub fn new(record: &[u8; 10]) -> Self {
        Self {
            identity: [0, 2, 6].map(|at| little_16(record, at)),
            amount: (little_16(record, 4) as i16).into(),
            absolute: little_16(record, 8) == 2,
        }
    }

    /// `None` if it is chained to another, or has a source or a target that does not exist.
    fn modulator(self) -> Option<Modulator> {
        let [first, target, second] = self.identity;
        Some(Modulator {
            sources: [source(first)?, source(second)?],
            target: Generator::from_number(target)?,
            amount: self.amount,
            absolute: self.absolute,
        })
    }
}

fn source(bits: u16) -> Option<Option<Source>> {
    let input = match bits as u8 {
        0 => return Some(None),
        2 => Input::Velocity,
        3 => Input::Key,
        10 => Input::KeyPressure,
        13 => Input::Pressure,
        14 => Input::Bend,
        16 => Input::BendRange,
        control @ 0x80.. => Input::Control(control & 0x7F),
        _ => return None,
    };
    let curves = [Curve::Linear, Curve::Concave, Curve::Convex, Curve::Switch];
    let curve = *curves.get(usize::from(bits >> 10))?;
    Some(Some(Source { input, curve, reversed: bits & 0x100 != 0, bipolar: bits & 0x200 != 0 }))
}

pub fn replace(list: &mut Vec<Stored>, new: Stored) {
    match list.iter().position(|old| old.identity == new.identity) {
        Some(index) => list[index] = new,
        None if list.len() < MOST_MODULATORS => list.push(new),
        None => {}
    }
}

/// What a region gets.
pub struct Combined {
    pub modulators: Vec<Modulator>,
    pub following: Following,
    pub is_complete: bool,
}

/// A part already does what most defaults do, so only the bank's departures from those remain.
pub fn combine(instrument: &[Stored], preset: &[Stored]) -> Combined {
    let mut list: Vec<_> =
        DEFAULTS.map(|(identity, amount)| Stored { identity, amount, absolute: false }).into();
    instrument.iter().for_each(|own| replace(&mut list, *own));
    for added in preset {
        let before =
            list.iter().find(|old| old.identity == added.identity).map_or(0.0, |old| old.amount);
        replace(&mut list, Stored { amount: before + added.amount, ..*added });
    }
    let mut combined =
        Combined { modulators: Vec::new(), following: Following::default(), is_complete: true };
    let following = &mut combined.following;
    for (index, mut stored) in list.into_iter().enumerate() {
        let default = DEFAULTS.get(index).map_or(1.0, |(_, amount)| *amount);
        let share = std::mem::take(&mut stored.amount) / default;
        match stored.identity {
            PRESSURE => following.pressure = share,
            WHEEL => following.wheel = share,
            BEND => following.bend = share,
            // Banks ask for more to make up for players whose defaults do too little.
            PAN => following.pan = share.clamp(-1.0, 1.0),
            REVERB => following.reverb = share.min(1.0),
            CHORUS => following.chorus = share.min(1.0),
            VOLUME | EXPRESSION => stored.amount = (share - 1.0) * default,
            _ => stored.amount = share * default,
        }
        if stored.amount != 0.0 {
            let modulator = stored.modulator();
            combined.is_complete &= modulator.is_some();
            combined.modulators.extend(modulator);
        }
    }
    combined
}
