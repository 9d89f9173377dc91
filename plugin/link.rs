//! Keeps the plugin in memory once a host has loaded it.

fn main() {
    // Rust registers clean-up code with every host thread that calls in. If the library were
    // unloaded, that thread would crash the host when it ended.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
    println!("cargo::rerun-if-changed=../link.rs");
}
