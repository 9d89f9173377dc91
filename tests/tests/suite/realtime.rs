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
