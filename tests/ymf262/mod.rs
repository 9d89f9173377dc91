//! An SBI patch on ymfm's YMF262 and on Parlour. It stands outside the library, so that only tests
//! and examples need a C++ compiler.

use std::path::Path;

use parlour_dsp::midi::Part;
use parlour_presets::sounds::Slot;
use parlour_tests::measure::{cents, decibels, key_hz};
use parlour_tests::{Rig, Script, Take};
use ymfm_sys::ffi::{self, ChipType};

const CLOCK_HZ: u32 = 14_318_180;
const RATE_HZ: f64 = CLOCK_HZ as f64 / 288.0;
const HELD_SECONDS: f64 = 1.5;
const SECONDS: f64 = 2.0;

/// The block and the frequency number, as drivers choose them, and the frequency that they give.
fn tuning(key: u8) -> (u8, u16, f64) {
    let block = key / 12 - 1;
    let step_hz = RATE_HZ / f64::from(1u32 << (20 - block));
    let number = (key_hz(key.into()) / step_hz).round();
    (block, number as u16, number * step_hz)
}

/// `registers` are the eleven of an SBI file.
fn chip(registers: &[u8], key: u8) -> Take {
    let mut chip = ffi::create_chip(ChipType::Ymf262, CLOCK_HZ);
    let write = |chip: &mut ymfm_sys::ChipPtr, port: u32, register: u8, value: u8| {
        chip.pin_mut().write(port, register);
        chip.pin_mut().write(port + 1, value);
    };
    // Switches the second set of waveforms on.
    write(&mut chip, 2, 0x05, 1);
    let addresses = [0x20, 0x23, 0x40, 0x43, 0x60, 0x63, 0x80, 0x83, 0xE0, 0xE3];
    addresses
        .into_iter()
        .zip(registers)
        .for_each(|(address, value)| write(&mut chip, 0, address, *value));
    let (block, number, _) = tuning(key);
    write(&mut chip, 0, 0xC0, registers[10] & 0x0F | 0x30);
    write(&mut chip, 0, 0xA0, number as u8);

    let (mut left, width) = (Vec::new(), chip.channels() as usize);
    for (key_on, seconds) in [(0x20, HELD_SECONDS), (0, SECONDS - HELD_SECONDS)] {
        write(&mut chip, 0, 0xB0, key_on | block << 2 | (number >> 8) as u8);
        let mut samples = vec![0; (seconds * RATE_HZ) as usize * width];
        chip.pin_mut().generate(&mut samples);
        left.extend(samples.iter().step_by(width).map(|&sample| sample as f32 / 32_768.0));
    }
    // Parlour's output takes out DC in this way.
    let mut dc = 0.0;
    for sample in &mut left {
        *sample -= dc;
        dc += *sample * (std::f64::consts::TAU * 7.0 / RATE_HZ) as f32;
    }
    Take { rate_hz: RATE_HZ, right: left.clone(), left, ..Take::default() }
}

/// The chip's take and ours.
fn both(file: &Path, key: u8) -> [Take; 2] {
    let detuning = cents(tuning(key).2, key_hz(key.into()));
    let script = Script::new()
        .set(0.0, "tune", &format!("{detuning:.1}"))
        .on(0.0, 1, key, 127)
        .off(HELD_SECONDS, 1, key);
    let (mut rig, _) = Rig::with_files(RATE_HZ, &[(Slot::Part(Part::ORCHESTRA), file)]);
    [chip(&std::fs::read(file).unwrap()[36..47], key), rig.play(&script, SECONDS)]
}

/// The differences in decibels between the two, each relative to its own plain carrier.
pub struct Differences {
    /// Of each 50 ms that is within 40 dB of the loudest.
    pub envelope: Vec<f64>,
    /// At several times, of each third of an octave that is within 30 dB of the strongest.
    pub spectrum: Vec<f64>,
}

pub fn differences(file: &Path, key: u8) -> Differences {
    let plain = tempfile::NamedTempFile::new().unwrap();
    let registers = [0x21, 0x21, 63, 0, 0, 0xF0, 0x0F, 0x0F, 0, 0, 0];
    std::fs::write(&plain, [b"SBI\x1A", &[0; 32][..], &registers].concat()).unwrap();
    let [plain_chip, plain] = both(plain.path(), key).map(|take| take.rms_db(0.2..1.2));

    let takes = both(file, key);
    let compare = |[theirs, ours]: [Vec<f64>; 2], range: f64| {
        let floor = theirs.iter().copied().fold(f64::MIN, f64::max) - range;
        let pairs = theirs
            .into_iter()
            .zip(ours)
            .map(move |(theirs, ours)| (theirs, ours + plain_chip - plain));
        // Below -48 dB the chip has only a few bits left.
        let heard =
            move |(theirs, ours): &(f64, f64)| theirs.max(*ours) > floor.max(plain_chip - 48.0);
        pairs.filter(heard).map(|(theirs, ours)| (theirs - ours).abs())
    };
    let bands = |start: f64| {
        takes.each_ref().map(|take| {
            let mut powers = [0.0; 24];
            for (hz, level) in take.spectrum(start..start + 0.2) {
                // Edges that fall between the harmonics.
                let band = 3.0 * (hz / tuning(key).2 / 0.42).log2();
                powers
                    .get_mut(band as usize)
                    .filter(|_| band >= 0.0)
                    .into_iter()
                    .for_each(|power| *power += level * level / 4.0);
            }
            powers.map(|power| decibels(power.sqrt())).to_vec()
        })
    };
    Differences {
        envelope: compare(takes.each_ref().map(|take| take.contour_db(0.05)), 40.0).collect(),
        spectrum: [0.05, 0.3, 0.7, 1.2]
            .into_iter()
            .flat_map(|start| compare(bands(start), 30.0))
            .collect(),
    }
}
