//! Everything Parlour stores.
