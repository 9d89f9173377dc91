//! Ways of computing the same sound.

use fearless_simd::Level;

/// How the sound is computed. The default is the fastest; tests and benchmarks try the others.
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    /// The instruction set of the vector kernels.
    pub vectors: Level,
    /// Load a tone's parameters for every note, even into a channel that holds them.
    pub always_load: bool,
}

impl Default for Engine {
    fn default() -> Self {
        Self { vectors: Level::new(), always_load: false }
    }
}

impl Engine {
    /// One engine for each instruction set that this processor has.
    pub fn every_back_end() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            best.as_avx512().map(Level::Avx512),
            best.as_avx2().map(Level::Avx2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_sse2().map(Level::Sse2),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [Some(best)];
        levels.into_iter().flatten().map(|vectors| Self { vectors, ..Self::default() }).collect()
    }
}
