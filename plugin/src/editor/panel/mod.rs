//! The sections that are always in view.

pub mod abc;
pub mod ds;
pub mod orchestra;
pub mod rhythm;
