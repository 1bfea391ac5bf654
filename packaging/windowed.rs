//! The same program, for shortcuts and double clicks. A shell does not wait for one of these, so
//! `orogen` keeps its console.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    orogen::run_command_line()
}
