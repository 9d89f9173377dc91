//! FluidSynth's library, with effects off.

use std::ffi::{CString, c_char, c_double, c_int, c_void};

use anyhow::{Result, ensure};
use libloading::Library;

type Handle = *mut c_void;

/// It lives until the process ends.
pub struct Fluid {
    library: Library,
    synth: Handle,
}

/// Calls a function of the library with the arguments and the result that its header declares.
macro_rules! call {
    ($library:expr, $name:ident($($value:expr => $kind:ty),*) -> $result:ty) => {
        // SAFETY: the types are those of fluidsynth.h, and every pointer is alive for the call.
        unsafe {
            let function = $library.get::<unsafe extern "C" fn($($kind),*) -> $result>(stringify!($name).as_bytes());
            function.expect("FluidSynth has it")($($value),*)
        }
    };
}

impl Fluid {
    pub fn new(bank: &str, rate_hz: f64) -> Result<Self> {
        // SAFETY: it is the system's FluidSynth.
        let library = unsafe { Library::new("libfluidsynth.so.3") }?;
        let settings = call!(library, new_fluid_settings() -> Handle);
        for name in [c"synth.reverb.active", c"synth.chorus.active", c"synth.lock-memory"] {
            call!(library, fluid_settings_setint(settings => Handle, name.as_ptr() => *const c_char, 0 => c_int) -> c_int);
        }
        let name = c"synth.sample-rate".as_ptr();
        call!(library, fluid_settings_setnum(settings => Handle, name => *const c_char, rate_hz => c_double) -> c_int);
        let (synth, path) =
            (call!(library, new_fluid_synth(settings => Handle) -> Handle), CString::new(bank)?);
        let id = call!(library, fluid_synth_sfload(synth => Handle, path.as_ptr() => *const c_char, 1 => c_int) -> c_int);
        ensure!(id >= 0, "FluidSynth cannot load {bank}");
        Ok(Self { library, synth })
    }

    pub fn play(&self, program: u8, key: u8) {
        call!(self.library, fluid_synth_program_change(self.synth => Handle, 0 => c_int, program.into() => c_int) -> c_int);
        call!(self.library, fluid_synth_noteon(self.synth => Handle, 0 => c_int, key.into() => c_int, 60 => c_int) -> c_int);
    }

    pub fn voices(&self) -> i32 {
        call!(self.library, fluid_synth_get_active_voice_count(self.synth => Handle) -> c_int)
    }

    pub fn render(&self, left: &mut [f32], right: &mut [f32]) {
        let (frames, left, right) =
            (left.len().min(right.len()) as c_int, left.as_mut_ptr(), right.as_mut_ptr());
        call!(self.library, fluid_synth_write_float(
            self.synth => Handle, frames => c_int,
            left => *mut f32, 0 => c_int, 1 => c_int,
            right => *mut f32, 0 => c_int, 1 => c_int
        ) -> c_int);
    }
}
