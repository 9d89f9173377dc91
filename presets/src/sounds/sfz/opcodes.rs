//! What the opcodes of a header have set.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::sounds::Warnings;

pub enum Problem {
    Unknown,
    BadValue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopMode {
    None,
    OneShot,
    Continuous,
    Sustain,
}

macro_rules! numbers {
    ($($variant:ident = $($name:literal)|+, $min:literal..=$max:literal;)+) => {
        /// The opcodes that are plain numbers.
        #[derive(Clone, Copy, Debug)]
        pub enum Number { $($variant),+ }

        const NUMBERS: usize = [$(Number::$variant),+].len();

        /// The opcode of a name, and its range.
        fn number_named(name: &str) -> Option<(Number, f64, f64)> {
            match name {
                $($($name)|+ => Some((Number::$variant, $min as f64, $max as f64)),)+
                _ => None,
            }
        }
    };
}

numbers! {
    LowVelocity = "lovel", 0..=127;
    HighVelocity = "hivel", 0..=127;
    LowChance = "lorand", 0..=1;
    HighChance = "hirand", 0..=1;
    RoundLength = "seq_length", 1..=255;
    RoundPosition = "seq_position", 1..=255;
    Group = "group" | "polyphony_group", -2147483648..=2147483647;
    OffBy = "off_by" | "offby", -2147483648..=2147483647;
    OffTime = "off_time", 0..=100;
    Tune = "tune" | "pitch", -9600..=9600;
    Transpose = "transpose", -127..=127;
    KeyTrack = "pitch_keytrack", -1200..=1200;
    Volume = "volume", -144..=48;
    GroupVolume = "group_volume", -144..=48;
    MasterVolume = "master_volume", -144..=48;
    GlobalVolume = "global_volume", -144..=48;
    Amplitude = "amplitude", 0..=1000;
    Pan = "pan", -100..=100;
    VelocityTrack = "amp_veltrack", -100..=100;
    Offset = "offset", 0..=2000000000;
    End = "end", -1..=2000000000;
    LoopStart = "loop_start" | "loopstart", 0..=2000000000;
    LoopEnd = "loop_end" | "loopend", 0..=2000000000;
    Delay = "delay", 0..=100;
    EnvelopeDelay = "ampeg_delay", 0..=100;
    Attack = "ampeg_attack", 0..=100;
    Hold = "ampeg_hold", 0..=100;
    Decay = "ampeg_decay", 0..=100;
    Sustain = "ampeg_sustain", 0..=100;
    Release = "ampeg_release", 0..=100;
    Cutoff = "cutoff", 1..=96000;
    Resonance = "resonance", 0..=40;
    CutoffVelocityTrack = "fil_veltrack", -9600..=9600;
}

#[derive(Clone, Debug)]
pub struct Opcodes {
    /// With the default path in front.
    pub sample: Arc<str>,
    pub keys: [i32; 2],
    /// `None` is the sample's own.
    pub root_key: Option<i32>,
    pub loop_mode: Option<LoopMode>,
    pub chokes_slowly: bool,
    pub is_low_pass: bool,
    numbers: [Option<f64>; NUMBERS],
    /// Whether something other than a key going down starts it.
    has_other_trigger: bool,
    /// The keys that select it, and the one that counts as pressed at first.
    switches: [Option<i32>; 2],
    first_switch: Option<i32>,
    /// The range that each controller has to be in.
    conditions: Arc<BTreeMap<u8, [f64; 2]>>,
}

impl Default for Opcodes {
    fn default() -> Self {
        Self {
            sample: "".into(),
            keys: [0, 127],
            root_key: Some(60),
            loop_mode: None,
            chokes_slowly: false,
            is_low_pass: true,
            numbers: [None; _],
            has_other_trigger: false,
            switches: [None; 2],
            first_switch: None,
            conditions: Arc::default(),
        }
    }
}

/// A decimal comma is as good as a point.
fn number(value: &str) -> Result<f64, Problem> {
    let word = value.split_whitespace().next().unwrap_or_default().trim_matches('"');
    let number = word.replace(',', ".").replace('\u{2212}', "-").parse().ok();
    number.filter(|number: &f64| number.is_finite()).ok_or(Problem::BadValue)
}

/// A key's number, or a name such as `c#4`, with `c4` as 60.
fn key(value: &str) -> Result<i32, Problem> {
    let name = value.to_lowercase();
    let mut letters = name.chars();
    let Some(degree) =
        letters.next().and_then(|letter| "c.d.ef.g.a.b".find(letter).filter(|_| letter != '.'))
    else {
        return number(value).map(|number| number.clamp(-1000.0, 1000.0) as i32);
    };
    let rest = letters.as_str();
    let sharp = rest.strip_prefix(['#', '\u{266F}']).map(|octave| (1, octave));
    let (shift, octave) = sharp
        .or(rest.strip_prefix(['b', '\u{266D}']).map(|octave| (-1, octave)))
        .unwrap_or((0, rest));
    Ok(12 * (number(octave)?.clamp(-9.0, 20.0) as i32 + 1) + degree as i32 + shift)
}

/// The number in a name such as `locc64`.
fn controller(name: &str, prefix: &str) -> Option<u8> {
    name.strip_prefix(prefix)?.parse().ok().filter(|number| *number < 128)
}

impl Opcodes {
    pub fn get(&self, which: Number) -> Option<f64> {
        self.numbers[which as usize]
    }

    pub fn set(&mut self, name: &str, value: &str, control: &Control) -> Result<(), Problem> {
        if let Some((which, min, max)) = number_named(name) {
            self.numbers[which as usize] = Some(number(value)?.clamp(min, max));
            return Ok(());
        }
        // -1 means that no key plays the region, whatever the offsets.
        let key = || {
            key(value).map(|key| {
                if key < 0 { key } else { key + control.key_offsets.iter().sum::<i32>() }
            })
        };
        let is = |word: &str| value.eq_ignore_ascii_case(word);
        match name {
            "sample" if value.starts_with('*') => self.sample = value.to_lowercase().into(),
            "sample" => {
                self.sample = format!("{}{}", control.default_path, value.trim_matches('"')).into()
            }
            "key" => (self.keys, self.root_key) = ([key()?; 2], Some(key()?)),
            "lokey" => self.keys[0] = key()?,
            "hikey" => self.keys[1] = key()?,
            "pitch_keycenter" => self.root_key = if is("sample") { None } else { Some(key()?) },
            "loop_mode" | "loopmode" => {
                use LoopMode::*;
                let modes = [
                    ("no_loop", None),
                    ("one_shot", OneShot),
                    ("loop_continuous", Continuous),
                    ("loop_sustain", Sustain),
                ];
                self.loop_mode =
                    Some(modes.into_iter().find(|(word, _)| is(word)).ok_or(Problem::BadValue)?.1);
            }
            "off_mode" => self.chokes_slowly = is("normal"),
            "fil_type" | "filtype" => {
                self.is_low_pass = value.to_lowercase().starts_with("lpf");
                return self.is_low_pass.then_some(()).ok_or(Problem::BadValue);
            }
            "trigger" => self.has_other_trigger = !is("attack") && !is("first"),
            "sw_last" => self.switches = [Some(key()?); 2],
            "sw_lolast" => self.switches[0] = Some(key()?),
            "sw_hilast" => self.switches[1] = Some(key()?),
            "sw_default" => self.first_switch = Some(key()?),
            "sw_lokey" | "sw_hikey" => {}
            _ if name.starts_with("on_locc") || name.starts_with("on_hicc") => {
                self.has_other_trigger = true
            }
            _ if name.ends_with("_label") => {}
            _ => {
                let ends = [controller(name, "locc"), controller(name, "hicc")];
                let (end, control) =
                    (0..2).find_map(|end| Some((end, ends[end]?))).ok_or(Problem::Unknown)?;
                Arc::make_mut(&mut self.conditions).entry(control).or_insert([0.0, 127.0])[end] =
                    number(value)?;
            }
        }
        Ok(())
    }
}

/// The opcodes of `<control>`, and what stands in for controllers and key switches.
#[derive(Default)]
pub struct Control {
    default_path: String,
    /// By `note_offset` and `octave_offset`.
    key_offsets: [i32; 2],
    controllers: BTreeMap<u8, f64>,
    switch: Option<i32>,
}

impl Control {
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Problem> {
        let offset = || number(value).map(|number| number.clamp(-127.0, 127.0) as i32);
        match name {
            "default_path" => {
                // Longer than any system allows, it could only multiply the file's size.
                self.default_path = value.trim_matches('"').chars().take(1024).collect();
                if !self.default_path.is_empty() && !self.default_path.ends_with(['/', '\\']) {
                    self.default_path.push('/');
                }
            }
            "note_offset" => self.key_offsets[0] = offset()?,
            "octave_offset" => self.key_offsets[1] = 12 * offset()?,
            _ if name.starts_with("label_") => {}
            _ => {
                _ = self
                    .controllers
                    .insert(controller(name, "set_cc").ok_or(Problem::Unknown)?, number(value)?)
            }
        }
        Ok(())
    }

    /// Whether a key plays the region while the controllers and key switches are as they start.
    /// Playing the others too would pile up every articulation on one note.
    pub fn admits(&mut self, region: &Opcodes, warnings: &mut Warnings) -> bool {
        self.switch = region.first_switch.or(self.switch).or(region.switches[0]);
        let at_start = |number: &u8| {
            let usual = match number {
                7 => 100.0,
                10 => 64.0,
                11 => 127.0,
                _ => 0.0,
            };
            self.controllers.get(number).copied().unwrap_or(usual)
        };
        let [low, high] = region.switches;
        let cause = if region.has_other_trigger {
            "a release, a legato or a controller"
        } else if low.is_some() && !(low..=high.or(low)).contains(&self.switch) {
            "another key switch"
        } else if region
            .conditions
            .iter()
            .any(|(number, [low, high])| !(*low..=*high).contains(&at_start(number)))
        {
            "other controller values"
        } else {
            return region.keys[1] >= 0 && region.keys[0] <= 127;
        };
        warnings.add("regions are left out that wait for", cause);
        false
    }
}
