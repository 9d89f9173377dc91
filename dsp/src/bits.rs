//! Walking through bit sets.

/// The positions of the set bits, lowest first.
pub fn ones(bits: impl Into<u128>) -> impl Iterator<Item = usize> + Clone {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        (bits != 0).then(|| {
            let position = bits.trailing_zeros();
            bits &= bits - 1;
            position as usize
        })
    })
}
