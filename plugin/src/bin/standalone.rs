//! Parlour as a program of its own.

fn main() -> std::process::ExitCode {
    if parlour_plugin::run_standalone() {
        std::process::ExitCode::SUCCESS
    } else {
        std::process::ExitCode::FAILURE
    }
}
