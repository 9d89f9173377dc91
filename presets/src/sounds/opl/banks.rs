//! OP2 and WOPL: General MIDI banks of patches with one or two voices, and drums.

use std::collections::BTreeMap;
use std::sync::Arc;

use parlour_dsp::collection::{Bank, FmSound, Patch, Sound};
use parlour_dsp::midi::Key;
use parlour_dsp::tone::{FmTone, Layer};

use super::registers::{Depths, Registers};
use crate::sounds::chunks::{array, big_16, little_16, name};
use crate::sounds::{SoundError, Warnings};

const NAME_BYTES: usize = 32;
const CUT_OFF: &str = "it is cut off, and the factory's sounds stand in from here on";
/// A second voice is detuned in steps of this many semitones.
const DETUNE_STEP: f32 = 1.0 / 64.0;

fn sound(layers: &[Layer], fixed_key: Option<u8>) -> Result<FmSound, SoundError> {
    let tone = FmTone::new(layers).map_err(SoundError::invalid)?;
    Ok(FmSound { tone, fixed_key: fixed_key.map(Key::new) })
}

fn melodic(name: String, sound: FmSound) -> Arc<Patch> {
    Arc::new(Patch { name, sound: Sound::Fm(Box::new(sound)) })
}

fn kit(name: String, drums: BTreeMap<Key, FmSound>) -> Arc<Patch> {
    Arc::new(Patch { name, sound: Sound::FmKit(drums) })
}

/// 128 programs, then drums from key 35 to 81, then all their names.
pub fn read_op2(file: &[u8], warnings: &mut Warnings) -> Result<Bank, SoundError> {
    const PATCHES: usize = 175;
    const PATCH_BYTES: usize = 36;
    let patches = file.get(8..).unwrap_or_default().as_chunks::<PATCH_BYTES>().0;
    let mut names = file.get(8 + PATCHES * PATCH_BYTES..).unwrap_or_default().chunks(NAME_BYTES);
    let (mut bank, mut drums) = (Bank::default(), BTreeMap::new());
    for (number, patch) in (0u8..).zip(patches.iter().take(PATCHES)) {
        let [flags, _, detune, fixed_key] = array(patch, 0);
        let (is_fixed, has_two) = (flags & 1 != 0, flags & 4 != 0);
        let voice = |at: usize, detune: f32| {
            let operator = |at: usize| {
                let [flags, rise, fall, wave, key_level, level] = array(patch, at);
                [flags, key_level & 0xC0 | level & 0x3F, rise, fall, wave]
            };
            // The format's driver plays every key an octave above its MIDI pitch.
            let offset = if is_fixed { 0 } else { little_16(patch, at + 14) as i16 };
            Registers {
                modulator: operator(at),
                carrier: operator(at + 7),
                feedback: patch[at + 6],
            }
            .layer(12.0 + f32::from(offset) + detune, Depths::default())
        };
        let layers = [voice(4, 0.0), voice(20, (f32::from(detune) - 128.0) * DETUNE_STEP)];
        // It gives a drum without a key of its own key 60.
        let key = if is_fixed { Some(fixed_key) } else { (number >= 128).then_some(60) };
        let sound = sound(&layers[..1 + usize::from(has_two)], key)?;
        match number.checked_sub(128) {
            None => {
                let name = name(names.next().unwrap_or_default());
                bank.programs.insert((0, number), melodic(name, sound));
            }
            Some(drum) => _ = drums.insert(Key::new(35 + drum), sound),
        }
    }
    if patches.len() < PATCHES {
        warnings.add(CUT_OFF, format!("patch {}", patches.len() + 1));
    }
    bank.kits.extend((!drums.is_empty()).then(|| (0, kit("Drums".to_owned(), drums))));
    Ok(bank)
}

/// Melodic banks and then drum banks, each of 128 patches.
pub fn read_wopl(file: &[u8], warnings: &mut Warnings) -> Result<Bank, SoundError> {
    const HEADER_BYTES: usize = 19;
    let version = little_16(file, 11);
    if version > 3 {
        return Err(SoundError::invalid(format!(
            "it is of WOPL version {version}; Parlour reads up to 3"
        )));
    }
    let [melodic_banks, drum_banks] = [13, 15].map(|at| usize::from(big_16(file, at)));
    let [flags] = array(file, 17);
    let depths = Depths { deep_tremolo: flags & 1 != 0, deep_vibrato: flags & 2 != 0 };
    let (title_bytes, patch_bytes) =
        (if version >= 2 { 34 } else { 0 }, if version >= 3 { 66 } else { 62 });
    let patches = file.get(HEADER_BYTES + (melodic_banks + drum_banks) * title_bytes..);
    let mut patches = patches.unwrap_or_default().chunks_exact(patch_bytes);

    let (mut bank, mut first_kit) = (Bank::default(), BTreeMap::new());
    for index in 0..melodic_banks + drum_banks {
        let is_drums = index >= melodic_banks;
        let title: [u8; 34] = array(file, HEADER_BYTES + index * title_bytes);
        let place = (if is_drums { index - melodic_banks } else { index }) as u8;
        // A kit's program is stored as its low bank number.
        let (number, other) = match (version >= 2, is_drums) {
            (false, _) => (place, 0),
            (true, false) => (title[33], title[32]),
            (true, true) => (title[32], title[33]),
        };
        let is_short = patches.len() < 128;
        // A variation kit holds only the drums that differ.
        let mut drums = first_kit.clone();
        for (position, patch) in (0..128).zip(patches.by_ref().take(128)) {
            let name = name(&patch[..NAME_BYTES]);
            let label = match (is_drums, number) {
                (false, 0) => format!("{name} (program {})", position + 1),
                (false, _) => format!("{name} (bank {number}, program {})", position + 1),
                (true, _) => format!("{name} (kit {}, key {position})", u16::from(number) + 1),
            };
            match wopl_sound(patch, is_drums.then_some(position), depths)? {
                _ if other != 0 => {}
                Voices::Blank => {}
                Voices::FourOperators => {
                    warnings
                        .add("these have four operators, so the factory's sounds stand in", label);
                    drums.remove(&Key::new(position));
                }
                Voices::Two(sound) if is_drums => _ = drums.insert(Key::new(position), *sound),
                Voices::Two(sound) => {
                    bank.programs.entry((number, position)).or_insert(melodic(name, *sound));
                }
            }
        }
        let title = name(&title[..NAME_BYTES]);
        if other != 0 {
            warnings.add(
                "these banks need CC 32, and cannot be selected",
                format!("{title} ({number}:{other})"),
            );
        } else if is_drums && !drums.is_empty() {
            if number == 0 {
                first_kit.clone_from(&drums);
            }
            bank.kits.entry(number).or_insert(kit(title, drums));
        }
        if is_short {
            warnings.add(CUT_OFF, format!("bank {} of {}", index + 1, melodic_banks + drum_banks));
            break;
        }
    }
    Ok(bank)
}

enum Voices {
    Blank,
    FourOperators,
    /// One or two voices of two operators.
    Two(Box<FmSound>),
}

fn wopl_sound(patch: &[u8], drum_key: Option<u8>, depths: Depths) -> Result<Voices, SoundError> {
    let [velocity_offset, detune, own_key, flags] = array(patch, 36);
    let (has_four, has_two) = (flags & 3 == 1, flags & 2 != 0);
    // Older banks mark a blank patch only by leaving it all zero.
    if flags & 4 != 0 || patch[42..62].iter().all(|byte| *byte == 0) {
        return Ok(Voices::Blank);
    }
    if has_four {
        return Ok(Voices::FourOperators);
    }
    // What the offset does to a velocity of 100, in steps of 0.75 dB.
    let velocity = (100.0 + f32::from(velocity_offset as i8)).clamp(1.0, 127.0);
    let softer = -40.0 * (velocity / 100.0).log10() / 0.75;
    let voice = |index: usize, detune: f32| {
        let (carrier, modulator) = (array(patch, 42 + 10 * index), array(patch, 47 + 10 * index));
        let offset = f32::from(big_16(patch, 32 + 2 * index) as i16);
        let mut layer = Registers { modulator, carrier, feedback: patch[40 + index] }
            .layer(offset + detune, depths);
        for operator in [&mut layer.modulator, &mut layer.carrier] {
            operator.attenuation =
                (operator.attenuation + softer * operator.touch).clamp(-32.0, 127.0);
        }
        layer
    };
    let layers = [voice(0, 0.0), voice(1, f32::from(detune as i8) * DETUNE_STEP)];
    let is_fixed = own_key != 0 && (drum_key.is_some() || flags & 0x40 != 0);
    let key = if is_fixed { Some(own_key) } else { drum_key };
    Ok(Voices::Two(Box::new(sound(&layers[..1 + usize::from(has_two)], key)?)))
}
