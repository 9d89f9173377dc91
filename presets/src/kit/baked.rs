//! The factory kits, whose sounds the build script has rendered.

use std::collections::BTreeMap;
use std::sync::Arc;

use parlour_dsp::tone::Kit;

use super::render::{Recipes, Recording};
use super::{KitError, assemble, fill_from};

struct Baked {
    recipes: &'static str,
    /// Each with its sound's name, and with little-endian samples.
    recordings: &'static [(&'static str, Recording<&'static [u8]>)],
}

static KITS: [Baked; 3] = include!(concat!(env!("OUT_DIR"), "/kits.rs"));

/// In the order of the tone list. The first lends its drums to the keys that the others leave empty.
pub fn factory_kits() -> Result<Vec<Arc<Kit>>, KitError> {
    let mut kits = Vec::<Arc<Kit>>::new();
    for Baked { recipes, recordings } in &KITS {
        let mut sounds = BTreeMap::<_, Vec<_>>::new();
        for (name, recording) in *recordings {
            let decode = |bytes: &[u8]| {
                bytes.as_chunks().0.iter().copied().map(i16::from_le_bytes).collect()
            };
            sounds.entry(name.to_string()).or_default().push(recording.clone().map(decode));
        }
        let mut kit = assemble(toml::from_str::<Recipes>(recipes)?.drum, sounds)?;
        kits.first().into_iter().for_each(|first| fill_from(&mut kit, first));
        kits.push(Arc::new(kit));
    }
    Ok(kits)
}
