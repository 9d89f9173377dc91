use proptest::prelude::*;

use super::*;

fn effects(rate_hz: f64) -> Effects {
    Effects::new(SampleRate::new(rate_hz).unwrap(), Level::new())
}

/// Feeds the ticks, then silence until the effects sleep. Returns left and right.
fn run(effects: &mut Effects, input: &[Buses]) -> [Vec<f32>; 2] {
    let mut output = [Vec::new(), Vec::new()];
    for tick in 0.. {
        if tick >= input.len() && effects.is_silent() {
            break;
        }
        let (buses, [mut left, mut right]) =
            (input.get(tick).copied().unwrap_or_default(), Stereo::default());
        effects.render(&buses, 0..TICK_FRAMES, &mut left, &mut right);
        effects.finish_tick(&buses);
        output[0].extend(left);
        output[1].extend(right);
    }
    output
}

fn energy(signal: &[f32]) -> f32 {
    signal.iter().map(|sample| sample * sample).sum()
}

/// 50 ms of a rising tone between 300 and 1300 Hz.
fn chirp(rate_hz: f64, bus: fn(&mut Buses) -> &mut Block) -> Vec<Buses> {
    let ticks = (0.05 * rate_hz) as usize / TICK_FRAMES;
    let tick = |tick: usize| {
        let mut buses = Buses::default();
        *bus(&mut buses) = std::array::from_fn(|frame| {
            let seconds = (tick * TICK_FRAMES + frame) as f64 / rate_hz;
            0.3 * (std::f64::consts::TAU * seconds * (300.0 + 10_000.0 * seconds)).sin() as f32
        });
        buses
    };
    (0..ticks).map(tick).collect()
}

#[test]
fn the_reverb_is_wide_and_decays_alike_at_every_rate_until_it_sleeps() {
    for rate_hz in [22_050.0, 48_000.0, 192_000.0] {
        let [left, right] = run(&mut effects(rate_hz), &chirp(rate_hz, |buses| &mut buses.reverb));
        let level = |start: f64| {
            10.0 * energy(&left[(start * rate_hz) as usize..][..(0.3 * rate_hz) as usize]).log10()
        };
        let decay_seconds = 60.0 / (level(0.3) - level(1.3));
        assert!((1.5..2.0).contains(&decay_seconds), "{decay_seconds} s at {rate_hz}");
        let correlation =
            left.iter().zip(&right).map(|(left, right)| left * right).sum::<f32>() / energy(&left);
        assert!(correlation.abs() < 0.25, "{correlation}");
        assert!(
            left.len() < 4 * rate_hz as usize && !left.iter().any(|sample| sample.is_subnormal())
        );
    }
}

#[test]
fn the_chorus_returns_a_late_copy_that_differs_between_the_sides() {
    let input = chirp(48_000.0, |buses| &mut buses.chorus);
    let sent: f32 = input.iter().map(|buses| energy(&buses.chorus)).sum();
    for (side, milliseconds) in run(&mut effects(48_000.0), &input).iter().zip([11, 14]) {
        assert_eq!(side.iter().position(|sample| sample.abs() > 0.01).unwrap() / 48, milliseconds);
        assert!((energy(side) / sent - 0.25).abs() < 0.02);
    }
}

#[test]
fn switched_off_the_effects_return_nothing() {
    let mut effects = effects(48_000.0);
    effects.set(false, 0.0);
    effects.clear();
    assert_eq!(energy(&run(&mut effects, &chirp(48_000.0, |buses| &mut buses.reverb))[0]), 0.0);
}

#[test]
fn the_output_adds_no_delay_and_removes_dc() {
    let steady = Buses { left: [0.5; TICK_FRAMES], ..Buses::default() };
    let [left, _] = run(&mut effects(48_000.0), &[steady; 1500]);
    assert_eq!(left[0], 0.5);
    assert!(left[47_000].abs() < 1e-4);
}

#[test]
fn a_steady_overload_is_turned_down_and_not_clipped() {
    let sine = |frame: usize| (std::f32::consts::TAU * frame as f32 / 480.0).sin();
    let tick = |tick| Buses {
        left: std::array::from_fn(|frame| 4.0 * sine((tick * TICK_FRAMES + frame) % 480)),
        ..Buses::default()
    };
    let [left, _] = run(&mut effects(48_000.0), &(0..1500).map(tick).collect::<Vec<_>>());
    let cycles = &left[43_200..48_000];
    let peak = cycles.iter().fold(0f32, |peak, sample| peak.max(*sample));
    let crest = peak / (energy(cycles) / cycles.len() as f32).sqrt();
    assert!(peak > 0.9 && (crest - 2f32.sqrt()).abs() < 0.005, "{peak} {crest}");
}

proptest! {
    #[test]
    fn no_peak_passes_full_scale(
        ticks in prop::collection::vec((prop::array::uniform32(-1f32..1.0), -6f32..9.0), 1..40),
        volume in -60f32..12.0,
    ) {
        let scaled = |(block, octaves): &(Block, f32)| Buses { left: block.map(|sample| sample * octaves.exp2()), right: *block, ..Buses::default() };
        let mut effects = effects(48_000.0);
        effects.set(true, volume);
        let output = run(&mut effects, &ticks.iter().map(scaled).collect::<Vec<_>>());
        prop_assert!(output.iter().flatten().all(|sample| sample.abs() < 1.0));
    }
}
