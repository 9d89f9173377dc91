//! Lets every instance in the process share one copy of a file.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::{Loaded, SoundError};

static LOADED: Mutex<Vec<Weak<Loaded>>> = Mutex::new(Vec::new());

/// Loads take turns, so that instances which open together do not each read the same bank.
pub fn find_or(
    is_same: impl Fn(&Loaded) -> bool,
    read: impl FnOnce() -> Result<Loaded, SoundError>,
) -> Result<Arc<Loaded>, SoundError> {
    let mut known = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    known.retain(|loaded| loaded.strong_count() > 0);
    if let Some(found) = known.iter().filter_map(Weak::upgrade).find(|loaded| is_same(loaded)) {
        return Ok(found);
    }
    let loaded = Arc::new(read()?);
    known.push(Arc::downgrade(&loaded));
    Ok(loaded)
}
