//! The General MIDI tone files, read and rewritten where they are, so that no build is needed.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use parlour_dsp::tone::{Connection, Field, Layer, Operator, Wave};
use parlour_tests::programs::Program;

/// A program's layers, and the file that has them.
pub fn read(folder: &Path, program: Program) -> Result<(Vec<Layer>, PathBuf)> {
    for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
        let path = entry?.path();
        if path.extension().is_none_or(|extension| extension != "toml") {
            continue;
        }
        let text = fs::read_to_string(&path)?;
        if text.contains(&name_line(program)) {
            let tones =
                parlour_presets::tones::parse(&text).with_context(|| path.display().to_string())?;
            if let Some((_, tone)) = tones.iter().find(|(id, _)| *id == program.id()) {
                return Ok((tone.layers.to_vec(), path));
            }
        }
    }
    anyhow::bail!("no file in {} has {}", folder.display(), program.id())
}

/// Replaces a program's layers, and leaves the rest of the file alone.
pub fn write(path: &Path, program: Program, layers: &[Layer]) -> Result<()> {
    let mut text = fs::read_to_string(path)?;
    let name = text.find(&name_line(program)).context("the tone has left its file")?;
    let start = name + text[name..].find("[[tone.layer]]").context("the tone has no layer")?;
    let next = text[start..].find("[[tone]]").map_or(text.len(), |length| start + length);
    // The empty lines and comments at the end belong to the next tone.
    let lines = text[start..next].split_inclusive('\n').rev();
    let spared = lines.take_while(|line| line.trim().is_empty() || line.starts_with('#'));
    let end = next - spared.map(str::len).sum::<usize>();
    text.replace_range(start..end, &layers.iter().map(layer_text).collect::<String>());
    Ok(fs::write(path, text)?)
}

fn name_line(program: Program) -> String {
    format!("name = \"GM {} ", program.number())
}

fn layer_text(layer: &Layer) -> String {
    let mut text = "[[tone.layer]]\n".to_owned();
    if layer.connection == Connection::Additive {
        text += "connection = \"additive\"\n";
    }
    changed(*layer, &Layer::FIELDS).for_each(|line| writeln!(text, "{line}").unwrap());
    for (name, operator) in [("modulator", layer.modulator), ("carrier", layer.carrier)] {
        let wave = (operator.wave != Wave::Sine)
            .then(|| format!("wave = {}", serde_json::json!(operator.wave)));
        let values: Vec<_> = wave.into_iter().chain(changed(operator, &Operator::FIELDS)).collect();
        writeln!(text, "{name} = {{ {} }}", values.join(", ")).unwrap();
    }
    text
}

fn changed<T: Default>(mut owner: T, fields: &[Field<T>]) -> impl Iterator<Item = String> {
    fields.iter().filter_map(move |Field { name, of, .. }| {
        let value = *of(&mut owner);
        (value != *of(&mut T::default())).then(|| format!("{name} = {value}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writing_a_tone_replaces_all_its_layers_and_nothing_else() {
        let first = "[[tone]]\nname = \"GM 1 Grand Piano\"\n[[tone.layer]]\n\n[[tone.layer]]\n";
        let second = "\n# Kept.\n[[tone]]\nname = \"GM 2 Bright Piano\"\n[[tone.layer]]\n";
        let folder = tempfile::tempdir().unwrap();
        let (path, program) = (folder.path().join("gm.toml"), Program::new(1).unwrap());
        fs::write(&path, [first, second].concat()).unwrap();

        let modulator = Operator { wave: Wave::HalfSine, touch: 0.3, ..Operator::default() };
        let layers = vec![Layer { feedback: 5.5, modulator, ..Layer::default() }];
        write(&path, program, &layers).unwrap();
        assert_eq!(read(folder.path(), program).unwrap().0, layers);
        assert!(fs::read_to_string(path).unwrap().ends_with(second));
    }
}
