//! The `orogen` program.

fn main() -> std::process::ExitCode {
    // With no desktop, Mesa's device-selection layer prints an alarming error, and we rank adapters
    // ourselves.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    orogen::run_command_line()
}
