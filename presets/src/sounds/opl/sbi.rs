//! Sound Blaster instruments: one voice to a file.

use parlour_dsp::collection::FmSound;
use parlour_dsp::midi::Key;
use parlour_dsp::tone::FmTone;
use parlour_dsp::{Label, UserTone};

use super::registers::{Depths, Registers};
use crate::sounds::SoundError;
use crate::sounds::chunks::{array, name};

const NAME: std::ops::Range<usize> = 4..36;
/// The registers end here. Five more bytes should follow, but often do not.
const SHORTEST_BYTES: usize = 47;
const WHOLE_BYTES: usize = 52;

/// The patch's name, and its sound with the key it has as a drum.
pub fn read_sbi(file: &[u8]) -> Result<(String, FmSound), SoundError> {
    match array(file, 0) {
        [b'S', b'B', b'I', _] | [b'2', b'O', b'P', _] => {}
        [b'4', b'O', b'P', _] => {
            let name = name(file.get(NAME).unwrap_or_default());
            return Err(SoundError::invalid(format!(
                "`{name}` is a four-operator patch; Parlour's voices have two"
            )));
        }
        _ => return Err(SoundError::invalid("it is not an SBI patch")),
    }
    let Some(bytes) = file.get(NAME.end..SHORTEST_BYTES) else {
        let length = file.len();
        return Err(SoundError::invalid(format!(
            "it is cut off at {length} bytes; an SBI patch has at least {SHORTEST_BYTES}"
        )));
    };
    let operator = |first: usize| std::array::from_fn(|index| bytes[first + 2 * index]);
    let registers = Registers { modulator: operator(0), carrier: operator(1), feedback: bytes[10] };
    let tone =
        FmTone::new(&[registers.layer(0.0, Depths::default())]).map_err(SoundError::invalid)?;
    // Some editors keep a drum's key in the padding.
    let drum_key = file.get(SHORTEST_BYTES + 2).filter(|key| (1..128).contains(*key));
    Ok((name(&file[NAME]), FmSound { tone, fixed_key: drum_key.map(|key| Key::new(*key)) }))
}

/// Reads an SBI file as a user tone.
pub fn from_sbi(file: &[u8]) -> Result<UserTone, SoundError> {
    read_sbi(file).map(|(name, sound)| UserTone { name: Label::cut(&name), tone: sound.tone })
}

/// Writes a tone's first layer as an SBI file, and says what the file cannot hold, if anything.
pub fn to_sbi(name: &str, tone: &FmTone) -> (Vec<u8>, Option<&'static str>) {
    let layer = tone.layers.first().copied().unwrap_or_default();
    let registers = Registers::nearest(&layer);
    let mut file = b"SBI\x1A".to_vec();
    file.extend(name[..name.floor_char_boundary(NAME.len() - 1)].bytes());
    file.resize(NAME.end, 0);
    file.extend(registers.modulator.into_iter().zip(registers.carrier).flat_map(<[u8; 2]>::from));
    file.push(registers.feedback);
    file.resize(WHOLE_BYTES, 0);
    let loss = if tone.layers.len() > 1 {
        Some("an SBI patch holds only the first layer, on the chip's steps")
    } else {
        let is_exact = registers.layer(0.0, Depths::default()) == layer;
        (!is_exact).then_some("an SBI patch holds only the chip's steps, so values were rounded")
    };
    (file, loss)
}
