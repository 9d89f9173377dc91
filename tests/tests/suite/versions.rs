//! What each format version stored opens whole. The fixtures were written by those versions.

use parlour_dsp::parameters::Parameter;
use parlour_presets::{FORMAT_VERSION, Preset};
use parlour_tests::Script;

use crate::clap::plugin;

/// A preset, and the CLAP state of an instance that had loaded it.
const STORED: [(&str, &[u8]); FORMAT_VERSION as usize] = [
    (include_str!("../../fixtures/preset-1.toml"), include_bytes!("../../fixtures/state-1.bin")),
    (include_str!("../../fixtures/preset-2.toml"), include_bytes!("../../fixtures/state-2.bin")),
];

/// Whether all that `old` holds is in `new`.
fn holds(new: &toml::Value, old: &toml::Value) -> bool {
    match (new.as_table(), old.as_table()) {
        (Some(new), Some(old)) => old
            .iter()
            .all(|(key, old)| key == "format" || new.get(key).is_some_and(|new| holds(new, old))),
        _ => new == old,
    }
}

#[test]
fn the_presets_and_projects_of_every_version_open_whole() {
    for (version, (text, state)) in (1..).zip(STORED) {
        assert!(text.starts_with(&format!("format = {version}\n")));
        let mut host = plugin(48_000.0);
        assert!(host.restore(state));
        let old = toml::Value::Table(text.parse().unwrap());
        for again in [Preset::parse(text).unwrap().to_text(), host.saved_preset()] {
            assert!(
                holds(&toml::Value::Table(again.parse().unwrap()), &old),
                "version {version}: {again}"
            );
        }
        assert_eq!(host.shown(Parameter::Tune), "12.5 cents");
        assert!(host.play(&Script::new().hold(0.0..0.3, 1, &[72]), 0.3).peak() > 0.01);
    }
}
