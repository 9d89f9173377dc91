//! Everything at once, for a long time, through the plugin that aborts if its audio thread allocates.

use parlour_presets::sounds::{Slot, Source};
use parlour_presets::{Preset, factory};
use parlour_tests::peers::resident_bytes;
use parlour_tests::{ClapHost, Script, built};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::events::{self, LONGEST_TAIL_SECONDS, SECONDS};
use crate::folder::Folder;
use crate::{fm_files, stored_sounds};

const RATES: [f64; 5] = [48_000.0, 44_100.0, 96_000.0, 22_050.0, 88_200.0];

/// Plays so many seconds of performances, not counting their tails. Returns the memory in use after
/// each round of forty.
fn soak(seconds: f64) -> Vec<f64> {
    let (mut host, mut runner) =
        (ClapHost::load(&built::guarded_clap()), TestRunner::deterministic());
    let (presets, performance): (Vec<Preset>, _) =
        (factory::presets().collect(), events::performance());
    let (mut saved, mut memory, count) =
        (host.save(), Vec::new(), (seconds / SECONDS).ceil() as usize);
    for index in 0..count {
        if index % 20 == 0 {
            host.activate(RATES[index / 20 % RATES.len()]);
        }
        host.block_frames = [512, 64, 333, 4096, 17][index % 5];
        match index % 7 {
            1 => saved = host.save(),
            2 => _ = host.restore_preset(&presets[index / 7 % presets.len()].to_text()),
            4 => assert!(host.restore(&saved)),
            3 | 6 => {
                // New files each time, so that they are really read and really freed.
                let folder = Folder::new();
                let mut preset = stored_sounds::preset(&folder);
                if index % 3 == 0 {
                    preset
                        .sounds
                        .insert(Slot::Bank, Source::at(folder.write("bank.op2", fm_files::op2())));
                }
                host.restore_preset(&preset.to_text());
            }
            _ => {}
        }
        let take = host.play(&performance.new_tree(&mut runner).unwrap().current(), SECONDS);
        assert!(take.peak() <= 1.0, "performance {index}");
        if index % 40 == 39 || index + 1 == count {
            host.block_frames = 4096;
            // Moved twice, since only a change reaches the plugin and a load may have changed them.
            let elsewhere = Script::new()
                .set_all(0.0, "rhythm.program=On, rhythm.run=Host, fader.mode=Key Balance");
            host.play(&elsewhere.and(&events::hands_off(0.01)), 0.02);
            let dies_away =
                (0..LONGEST_TAIL_SECONDS).any(|_| host.play(&Script::new(), 1.0).peak() == 0.0);
            assert!(dies_away, "a note hangs after performance {index}");
            memory.extend(resident_bytes().map(|[now, _]| now));
        }
    }
    memory
}

#[test]
fn a_minute_of_everything() {
    soak(60.0);
}

#[test]
#[ignore = "it measures memory, so it has to run alone"]
fn an_hour_of_everything() {
    let memory = soak(3600.0);
    let most = |rounds: &[f64]| rounds.iter().copied().fold(0.0, f64::max) / 1e6;
    let (early, late) = (most(&memory[..memory.len() / 3]), most(&memory[memory.len() / 3..]));
    println!("most memory in the first third: {early:.1} MB; after it: {late:.1} MB");
    assert!(late < early + 2.0);
}
