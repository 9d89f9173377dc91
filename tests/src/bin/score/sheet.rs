//! Spectrograms side by side.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::Result;
use parlour_tests::programs::Program;

use crate::distance::decibels;
use crate::notes::{Audio, NOTE_HOPS};
use crate::spectrogram::{self, BINS};

const WIDTH: usize = NOTE_HOPS;
const HEIGHT: usize = 150;
const RANGE_DB: f32 = 75.0;
const GAP: usize = 3;
const GROUP_GAP: usize = 14;
const MARGIN: usize = 42;
const PAPER: u8 = 255;
/// From silence to the peak.
const COLOURS: [[f32; 3]; 5] =
    [[0., 0., 4.], [80., 18., 123.], [182., 54., 121.], [251., 136., 97.], [252., 253., 191.]];
/// Five rows of three dots, an octal digit to a row.
const DIGITS: [u16; 10] =
    [0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71111, 0o75757, 0o75717];
const DOT: usize = 3;

/// Levels under `PAPER`, column by column from the top.
pub type Picture = Vec<u8>;

/// A program's pictures: for each key, one of each bank.
pub type Strip = (Program, Vec<Vec<Picture>>);

/// Height goes with the square root of frequency, so that low harmonics and aliases both show.
pub fn picture(audio: &Audio) -> Picture {
    let bin = |row: usize| (BINS as f32 * (row as f32 / HEIGHT as f32).powi(2)) as usize;
    let column = |hop: usize| {
        let power = spectrogram::power(audio, hop..hop + 1);
        (0..HEIGHT).rev().map(move |row| {
            let bins = bin(row)..bin(row + 1).max(bin(row) + 1);
            decibels(power[bins].iter().copied().fold(0.0, f32::max))
        })
    };
    let levels: Vec<_> = (0..WIDTH).flat_map(column).collect();
    let peak = levels.iter().copied().fold(-100.0, f32::max);
    levels.iter().map(|level| ((1.0 + (level - peak) / RANGE_DB) * 254.0) as u8).collect()
}

pub fn draw(path: &Path, strips: &[Strip]) -> Result<()> {
    let groups = &strips[0].1;
    let group_width = groups[0].len() * (WIDTH + GAP) + GROUP_GAP;
    let (width, height) = (MARGIN + groups.len() * group_width, strips.len() * (HEIGHT + GAP));
    let mut pixels = vec![PAPER; width * height];
    for (line, (program, groups)) in pixels.chunks_mut(width * (HEIGHT + GAP)).zip(strips) {
        label(&mut line[width * HEIGHT / 2..], width, program.number());
        for (group, pictures) in groups.iter().enumerate() {
            for (place, picture) in pictures.iter().enumerate() {
                let left = MARGIN + group * group_width + place * (WIDTH + GAP);
                for (at, &level) in picture.iter().enumerate() {
                    line[at % HEIGHT * width + left + at / HEIGHT] = level;
                }
            }
        }
    }
    let file = BufWriter::new(File::create(path)?);
    let mut encoder = png::Encoder::new(file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette((0..PAPER).flat_map(colour).chain([255; 3]).collect::<Vec<_>>());
    Ok(encoder.write_header()?.write_image_data(&pixels)?)
}

fn label(pixels: &mut [u8], width: usize, number: u8) {
    for (place, digit) in number.to_string().bytes().enumerate() {
        for (down, across) in (0..5 * DOT).flat_map(|down| (0..3 * DOT).map(move |at| (down, at))) {
            let bit = 14 - (down / DOT * 3 + across / DOT);
            if DIGITS[usize::from(digit - b'0')] >> bit & 1 == 1 {
                pixels[down * width + (1 + place * 4) * DOT + across] = 0;
            }
        }
    }
}

fn colour(level: u8) -> [u8; 3] {
    let place = f32::from(level) / 255.0 * (COLOURS.len() - 1) as f32;
    let (low, high) = (COLOURS[place as usize], COLOURS[place as usize + 1]);
    std::array::from_fn(|ink| (low[ink] + (high[ink] - low[ink]) * place.fract()) as u8)
}
