//! Writes small sound files for tests to load.

use std::f64::consts::TAU;
use std::ops::Range;

/// A sine at half of full scale.
pub fn sine(period: f64, length: usize) -> Vec<i16> {
    (0..length)
        .map(|index| (16_384.0 * (TAU * index as f64 / period).sin()).round() as i16)
        .collect()
}

/// A RIFF chunk.
pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes()[..], body, &[0][..body.len() % 2]].concat()
}

fn words(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn longs(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|value| (*value as u32).to_le_bytes()).collect()
}

fn pcm(samples: &[i16]) -> Vec<u8> {
    samples.iter().flat_map(|sample| sample.to_le_bytes()).collect()
}

/// A WAV file's `smpl` chunk, for a sample that is so many cents above its key.
pub fn sampler_chunk(root_key: u8, cents: f64, repeat: Option<Range<usize>>) -> Vec<u8> {
    let fraction = (cents / 100.0 * 2f64.powi(32)) as usize;
    let head = longs(&[0, 0, 0, root_key.into(), fraction, 0, 0, repeat.iter().len(), 0]);
    let repeat = repeat.map(|repeat| longs(&[0, 0, repeat.start, repeat.end - 1, 0, 0]));
    chunk(b"smpl", &[head, repeat.unwrap_or_default()].concat())
}

/// A 16-bit WAV file of interleaved channels, with more chunks after its audio.
pub fn wav(samples: &[i16], channels: u16, rate_hz: usize, more: &[u8]) -> Vec<u8> {
    let speeds = longs(&[rate_hz, rate_hz * 2 * usize::from(channels)]);
    let format = [words(&[1, channels]), speeds, words(&[2 * channels, 16])].concat();
    chunk(
        b"RIFF",
        &[b"WAVE", &chunk(b"fmt ", &format)[..], &chunk(b"data", &pcm(samples)), more].concat(),
    )
}

/// A mono AIFF file at 44.1 kHz, with a root key and a sustain loop.
pub fn aiff(samples: &[i16], root_key: u8, repeat: Range<usize>) -> Vec<u8> {
    let chunk = |id: &[u8], body: &[u8]| [id, &(body.len() as u32).to_be_bytes(), body].concat();
    let long = |value: usize| (value as u32).to_be_bytes();
    let common =
        [&[0, 1][..], &long(samples.len()), &[0, 16, 0x40, 0x0E, 0xAC, 0x44], &[0; 6]].concat();
    let marks =
        [&[0, 2, 0, 1][..], &long(repeat.start), b"\x02in\0\0\x02", &long(repeat.end), b"\x03out"]
            .concat();
    let instrument = [root_key, 0, 0, 127, 1, 127, 0, 0, 0, 1, 0, 1, 0, 2, 0, 0, 0, 0, 0, 0];
    let audio: Vec<_> =
        [0; 4].iter().chain(samples).flat_map(|sample| sample.to_be_bytes()).collect();
    let chunks = [
        chunk(b"COMM", &common),
        chunk(b"MARK", &marks),
        chunk(b"INST", &instrument),
        chunk(b"SSND", &audio),
    ];
    chunk(b"FORM", &[b"AIFF", &chunks.concat()[..]].concat())
}

/// The generators and the modulators of a SoundFont zone, by their numbers in the specification.
#[derive(Clone, Default)]
pub struct Zone {
    /// Each is a number and an amount.
    pub generators: Vec<(u16, i16)>,
    /// Each is a source, a target, an amount and the amount's source.
    pub modulators: Vec<(u16, u16, i16, u16)>,
}

impl Zone {
    /// With no modulators.
    pub fn new(generators: &[(u16, i16)]) -> Self {
        Self { generators: generators.to_vec(), modulators: Vec::new() }
    }
}

/// A SoundFont in the making.
#[derive(Default)]
pub struct SoundFont {
    data: Vec<u8>,
    headers: Vec<u8>,
    /// Each preset's bank, program and zones.
    pub presets: Vec<(u16, u16, Vec<Zone>)>,
    /// Each instrument's zones.
    pub instruments: Vec<Vec<Zone>>,
}

fn named(name: &str) -> Vec<u8> {
    name.bytes().chain([0; 20]).take(20).collect()
}

impl SoundFont {
    /// Adds a sample, and returns its index.
    pub fn sample(
        &mut self,
        samples: &[i16],
        rate_hz: usize,
        root_key: u8,
        repeat: Range<usize>,
    ) -> i16 {
        let start = self.data.len() / 2;
        self.data.extend(pcm(samples).into_iter().chain([0; 92]));
        self.header(
            [start, start + samples.len(), start + repeat.start, start + repeat.end, rate_hz],
            root_key,
            1,
        )
    }

    /// Adds an Ogg Vorbis sample, as an SF3 has them.
    pub fn compressed(
        &mut self,
        ogg: &[u8],
        rate_hz: usize,
        root_key: u8,
        repeat: Range<usize>,
    ) -> i16 {
        let start = self.data.len();
        self.data.extend(ogg);
        self.header([start, start + ogg.len(), repeat.start, repeat.end, rate_hz], root_key, 0x11)
    }

    fn header(&mut self, numbers: [usize; 5], root_key: u8, kind: u16) -> i16 {
        let index = self.headers.len() / 46;
        let fields = [
            named(&format!("Sample {index}")),
            longs(&numbers),
            words(&[root_key.into(), 0, kind]),
        ];
        self.headers.extend(fields.concat());
        index as i16
    }

    /// Adds an instrument, and a preset that plays just that.
    pub fn preset(&mut self, bank: u16, program: u16, zones: Vec<Zone>) -> &mut Self {
        self.presets.push((bank, program, vec![Zone::new(&[(41, self.instruments.len() as i16)])]));
        self.instruments.push(zones);
        self
    }

    /// The file.
    pub fn bytes(&self) -> Vec<u8> {
        let preset_zones: Vec<_> = self.presets.iter().map(|preset| preset.2.clone()).collect();
        let (preset_starts, [pbag, pmod, pgen]) = tables(&preset_zones);
        let (instrument_starts, [ibag, imod, igen]) = tables(&self.instruments);
        let numbers = self.presets.iter().map(|preset| (preset.0, preset.1)).chain([(0, 0)]);
        let phdr = numbers.zip(preset_starts).flat_map(|((bank, program), start)| {
            [
                named(&format!("Preset {bank}:{program}")),
                words(&[program, bank, start]),
                vec![0; 12],
            ]
            .concat()
        });
        let inst = instrument_starts
            .into_iter()
            .flat_map(|start| [named("Instrument"), words(&[start])].concat());
        let shdr = [&self.headers[..], &[0; 46]].concat();
        let ids = [b"phdr", b"pbag", b"pmod", b"pgen", b"inst", b"ibag", b"imod", b"igen", b"shdr"];
        let bodies = [phdr.collect(), pbag, pmod, pgen, inst.collect(), ibag, imod, igen, shdr];
        let pdta: Vec<_> =
            ids.into_iter().zip(bodies).flat_map(|(id, body)| chunk(id, &body)).collect();
        let list = |kind: &[u8], body: &[u8]| chunk(b"LIST", &[kind, body].concat());
        let lists = [
            list(b"INFO", &chunk(b"ifil", &words(&[2, 1]))),
            list(b"sdta", &chunk(b"smpl", &self.data)),
            list(b"pdta", &pdta),
        ];
        chunk(b"RIFF", &[b"sfbk", &lists.concat()[..]].concat())
    }
}

/// Each owner's first bag; then the bags, the modulators and the generators.
fn tables(owners: &[Vec<Zone>]) -> (Vec<u16>, [Vec<u8>; 3]) {
    let (mut starts, [mut bags, mut modulators, mut generators]): (Vec<_>, [Vec<u8>; 3]) =
        Default::default();
    let end = vec![Zone { generators: vec![(0, 0)], modulators: vec![(0, 0, 0, 0)] }];
    for zones in owners.iter().chain([&end]) {
        starts.push((bags.len() / 4) as u16);
        for zone in zones {
            bags.extend(words(&[(generators.len() / 4) as u16, (modulators.len() / 10) as u16]));
            generators.extend(
                zone.generators
                    .iter()
                    .flat_map(|(number, amount)| words(&[*number, *amount as u16])),
            );
            modulators.extend(
                zone.modulators
                    .iter()
                    .flat_map(|own| words(&[own.0, own.1, own.2 as u16, own.3, 0])),
            );
        }
    }
    (starts, [bags, modulators, generators])
}
