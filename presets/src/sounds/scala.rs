//! Scala scales (`.scl`) and keyboard maps (`.kbm`).

use std::ops::RangeInclusive;
use std::str::FromStr;

use parlour_dsp::pitch::Pitch;

use super::SoundError;

const MOST_DEGREES: i64 = 100_000;
/// Without a map, the first degree lies on key 60 at this, its equal-tempered frequency.
const MIDDLE_C_HZ: f64 = 261.625_565_300_598_6;

/// The cents of each degree from the first up. The last is the period.
#[derive(Clone, Debug, PartialEq)]
pub struct Scale(Vec<f64>);

#[derive(Clone, Debug, PartialEq)]
pub struct Keymap {
    keys: RangeInclusive<i64>,
    /// The key on which `degrees` start.
    middle_key: i64,
    reference_key: i64,
    reference_hz: f64,
    /// The degree by which each repeat of `degrees` is shifted; 0 is the scale's period.
    octave_degree: i64,
    /// If there are none, each key is the next degree.
    degrees: Vec<Option<i64>>,
}

/// The lines that are not comments, with their numbers.
struct Lines<'a>(Box<dyn Iterator<Item = (usize, &'a str)> + 'a>);

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        let lines = (1..).zip(text.lines().map(str::trim));
        Self(Box::new(lines.filter(|(_, line)| !line.starts_with('!'))))
    }

    /// Reads the next line's value; whatever follows that is a remark.
    fn next<T>(
        &mut self,
        what: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, SoundError> {
        let Some((number, line)) = self.0.find(|(_, line)| !line.is_empty()) else {
            return Ok(None);
        };
        // Spaces may stand around the slash of a ratio.
        let joined =
            line.split('/').map(str::trim).collect::<Vec<_>>().join("/").replace('\u{2212}', "-");
        let value =
            joined.split(|letter: char| letter.is_whitespace() || "!;#".contains(letter)).next();
        let wrong =
            || SoundError::invalid(format!("line {number}: `{}` is not {what}", shortened(line)));
        value.and_then(read).ok_or_else(wrong).map(Some)
    }

    fn expect<T>(&mut self, what: &str, read: impl Fn(&str) -> Option<T>) -> Result<T, SoundError> {
        self.next(what, read)?
            .ok_or_else(|| SoundError::invalid(format!("it ends where {what} should be")))
    }
}

fn shortened(line: &str) -> String {
    line.chars().take(40).flat_map(char::escape_debug).collect()
}

fn whole(range: RangeInclusive<i64>) -> impl Fn(&str) -> Option<i64> {
    move |text| text.parse().ok().filter(|number| range.contains(number))
}

/// A decimal comma is as good as a point.
fn decimal(text: &str) -> Option<f64> {
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// Cents if it has a point, or else a ratio.
fn cents(text: &str) -> Option<f64> {
    let text = text.trim_end_matches(|letter: char| letter.is_alphabetic() || letter == ',');
    if text.contains(['.', ',']) && !text.contains('/') {
        return decimal(text).filter(|cents| cents.abs() < 1e6);
    }
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Some(1200.0 * (decimal(above)? / decimal(below)?).log2()).filter(|cents| cents.is_finite())
}

impl FromStr for Scale {
    type Err = SoundError;

    fn from_str(text: &str) -> Result<Self, SoundError> {
        let read = |blank_lines: usize| {
            let mut lines = Lines::new(text);
            // The description, which may be blank.
            lines.0.nth(blank_lines);
            let count =
                lines.expect("a number of notes from 1 to 100000", whole(1..=MOST_DEGREES))?;
            let degree = |found| {
                let short = || format!("it promises {count} notes and has {found}");
                lines
                    .next("a pitch such as 701.955 or 3/2", cents)?
                    .ok_or_else(|| SoundError::invalid(short()))
            };
            (0..count).map(degree).collect::<Result<_, _>>().map(Self)
        };
        // Blank lines may also just stand before a description.
        let blank_lines = Lines::new(text).0.take_while(|(_, line)| line.is_empty()).count();
        read(0).or_else(|_| read(blank_lines))
    }
}

impl FromStr for Keymap {
    type Err = SoundError;

    fn from_str(text: &str) -> Result<Self, SoundError> {
        let mut lines = Lines::new(text);
        let size = lines.expect("a map size from 0 to 100000", whole(0..=MOST_DEGREES))?;
        let mut key = || lines.expect("a key number", whole(-256..=256));
        let (keys, middle_key, reference_key) = (key()?..=key()?, key()?, key()?);
        let reference_hz =
            lines.expect("a frequency", |text| decimal(text).filter(|hz| *hz > 0.0))?;
        let degree = whole(-MOST_DEGREES..=MOST_DEGREES);
        let octave_degree = lines.expect("a scale degree", &degree)?;
        let entry = |text: &str| {
            if text.eq_ignore_ascii_case("x") { Some(None) } else { degree(text).map(Some) }
        };
        // Unmapped keys at the end may be left out.
        let degrees = (0..size).map(|_| Ok(lines.next("a scale degree or x", entry)?.flatten()));
        let degrees = degrees.collect::<Result<_, SoundError>>()?;
        let map = Self { keys, middle_key, reference_key, reference_hz, octave_degree, degrees };
        let unmapped =
            || SoundError::invalid(format!("its reference key, {reference_key}, is not mapped"));
        map.cents(&Scale::equal(), reference_key).map(|_| map).ok_or_else(unmapped)
    }
}

impl Scale {
    fn equal() -> Self {
        Self((1..=12).map(|degree| f64::from(degree) * 100.0).collect())
    }

    fn cents(&self, degree: i64) -> f64 {
        let size = self.0.len() as i64;
        let within =
            (degree.rem_euclid(size) as usize).checked_sub(1).map_or(0.0, |index| self.0[index]);
        degree.div_euclid(size) as f64 * self.0[self.0.len() - 1] + within
    }
}

impl Keymap {
    /// Above the middle key.
    fn cents(&self, scale: &Scale, key: i64) -> Option<f64> {
        let (steps, size) = (key - self.middle_key, self.degrees.len() as i64);
        if size == 0 {
            return Some(scale.cents(steps));
        }
        let octave =
            if self.octave_degree == 0 { scale.0.len() as i64 } else { self.octave_degree };
        let degree = self.degrees[steps.rem_euclid(size) as usize]?;
        Some(steps.div_euclid(size) as f64 * scale.cents(octave) + scale.cents(degree))
    }
}

/// Each key's pitch. A missing scale is equal temperament, and a missing map is linear.
pub fn pitches(scale: Option<&Scale>, map: Option<&Keymap>) -> [Option<Pitch>; 128] {
    let linear = Keymap {
        keys: 0..=127,
        middle_key: 60,
        reference_key: 60,
        reference_hz: MIDDLE_C_HZ,
        octave_degree: 0,
        degrees: Vec::new(),
    };
    let equal = Scale::equal();
    let (scale, map) = (scale.unwrap_or(&equal), map.unwrap_or(&linear));
    std::array::from_fn(|key| {
        let key = Some(key as i64).filter(|key| map.keys.contains(key))?;
        let cents = map.cents(scale, key)? - map.cents(scale, map.reference_key)?;
        // A wide scale soon leaves all that can be heard.
        Some(map.reference_hz * (cents / 1200.0).exp2())
            .filter(|hz| (0.1..1e5).contains(hz))
            .map(Pitch::of)
    })
}
