//! A set of channels, so that one note does not pay for scanning 256.

/// Channels 0 to 255.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChannelSet([u128; 2]);

impl ChannelSet {
    pub fn insert(&mut self, channel: usize) {
        self.0[channel >> 7 & 1] |= 1 << (channel & 127);
    }

    pub fn remove(&mut self, channel: usize) {
        self.0[channel >> 7 & 1] &= !(1 << (channel & 127));
    }

    pub fn contains(&self, channel: usize) -> bool {
        self.0[channel >> 7 & 1] >> (channel & 127) & 1 == 1
    }

    pub fn len(self) -> usize {
        (self.0[0].count_ones() + self.0[1].count_ones()) as usize
    }

    pub fn without(self, other: Self) -> Self {
        Self([0, 1].map(|half| self.0[half] & !other.0[half]))
    }

    /// The channels, lowest first.
    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        let [low, high] = self.0.map(crate::bits::ones);
        low.chain(high.map(|position| position + 128))
    }
}
