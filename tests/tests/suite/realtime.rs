//! The audio thread never allocates or frees.

use assert_no_alloc::{AllocDisabler, assert_no_alloc, reset_violation_count, violation_count};
use parlour_presets::Preset;
use parlour_tests::{ClapHost, Rig, Script, built, demo};

use crate::events::{self, SECONDS};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

fn workloads() -> Vec<Script> {
    let classic = Script::new().set(0.0, "voices.mode", "Classic").and(&events::flood());
    let band = Script::new()
        .set_all(0.0, "abc.mode=Fingered, rhythm.style=User 1, rhythm.program=On, rhythm.roll=On, fader.mode=Exclusive")
        .set_all(0.5, "fader.bank=6, fader.send=On, rhythm.clear=On, rhythm.undo=On, setup=3, ds.wave=5, fader.panic=On")
        .and(&events::flood());
    [
        vec![events::flood(), classic, band, demo::song()],
        events::examples(events::performance(), 24),
    ]
    .concat()
}

#[test]
fn the_guard_notices_an_allocation() {
    reset_violation_count();
    assert_no_alloc(|| drop(std::hint::black_box(Box::new(1))));
    assert_eq!(violation_count(), 2);
}

#[test]
fn the_instrument_never_allocates_through_program_changes_resets_loads_and_stealing() {
    let mut rig = Rig::new(48_000.0);
    // An empty setup would not be recalled.
    rig.instrument.edit(|state| state.library.setups[2].programs[0] = Some(5));
    rig.play(
        &Script::new().set_all(0.0, "fader.mode=Channel Data, fader9=99, fader.mode=Volume"),
        0.0,
    );
    let state = rig.instrument.state().clone();
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; (SECONDS * 48_000.0) as usize]);
    reset_violation_count();
    for script in workloads() {
        let cues = script.at_rate(48_000.0);
        assert_no_alloc(|| {
            rig.run(&cues, &mut left, &mut right, &mut ());
            rig.instrument.load(&state);
            rig.run(&cues, &mut left, &mut right, &mut ());
            rig.instrument.reset();
        });
    }
    assert_eq!(violation_count(), 0);
}

/// The guarded build aborts the process at the first allocation.
#[test]
fn the_built_plugin_never_allocates() {
    let mut host = ClapHost::load(&built::guarded_clap());
    let mut preset = Preset::default();
    // An empty setup would not be recalled.
    preset.state.library.setups[2].programs[0] = Some(5);
    host.restore_preset(&preset.to_text()).activate(48_000.0);
    let state = host.save();
    let mut heard = 0;
    for script in workloads() {
        let take = host.play(&script, SECONDS);
        assert!(take.peak() < 1.0);
        heard += usize::from(take.onset().is_some());
        assert!(host.restore(&state));
        host.play(&Script::new(), 0.1);
        host.reset();
    }
    assert!(heard > 14);
}

#[test]
#[cfg(target_arch = "x86_64")]
fn the_hosts_floating_point_mode_is_as_it_was_and_changes_no_sound() {
    /// Flush to zero, and denormals are zero.
    const FLUSHING: u32 = 0x8040;
    /// The other bits only record what has happened.
    const MODE: u32 = !0x3F;
    let swap = |new: u32| {
        let mut old = 0u32;
        // SAFETY: both pointers are to live words, and the test puts the mode back.
        unsafe { std::arch::asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &mut old, in(reg) &new) };
        old & MODE
    };
    let [plain, flushing] = [0x1F80, 0x1F80 | FLUSHING].map(|mode| {
        let usual = swap(mode);
        let take = crate::clap::plugin(48_000.0).play(&Script::new().hold(0.0..0.2, 1, &[60]), 6.0);
        assert_eq!(swap(usual), mode);
        take
    });
    assert_eq!(plain.first_difference(&flushing), None);
}

/// They cost a processor many times as much as other numbers.
#[test]
fn no_tail_becomes_denormal() {
    let folder = crate::folder::Folder::new();
    let mut sampled =
        folder.rig(parlour_presets::sounds::Slot::Bank, "bank.sf2", crate::sound_font::rich());
    for rig in [&mut Rig::new(48_000.0), &mut sampled] {
        let script =
            Script::new().set_all(0.0, "effects=On, part2.chorus=127").hold(0.0..0.2, 2, &[40, 90]);
        let take =
            rig.play(&script.set(0.1, "part2.volume", "0").set(0.15, "part2.volume", "99"), 15.0);
        assert!(
            rig.instrument.is_silent()
                && !take.left.iter().chain(&take.right).any(|sample| sample.is_subnormal())
        );
    }
}
