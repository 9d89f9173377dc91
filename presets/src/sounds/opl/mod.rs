//! FM patches for the YM3812 and the YMF262.

mod banks;
mod registers;
mod sbi;

pub use banks::{read_op2, read_wopl};
pub use sbi::{from_sbi, read_sbi, to_sbi};
