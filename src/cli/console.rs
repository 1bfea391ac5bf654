//! Starting the editor from a double click on Windows, which has no use for a console.

use orogen_base::error::Error;
use windows_sys::Win32::System::Console::{
    FreeConsole, GetConsoleProcessList, GetStdHandle, STD_ERROR_HANDLE, STD_INPUT_HANDLE,
    STD_OUTPUT_HANDLE, SetStdHandle,
};

/// Closes a console that was made for this process alone. The manifest keeps Windows 11 24H2 and
/// later from making one at all.
pub fn leave_if_alone() {
    let mut processes = [0; 2];
    // SAFETY: the list has room for as many as it is said to.
    let is_alone = unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) } == 1;
    if is_alone && std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        // SAFETY: nothing holds the standard handles, and they are cleared so that no write reaches
        // a file that reuses one.
        unsafe {
            FreeConsole();
            for handle in [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE] {
                SetStdHandle(handle, std::ptr::null_mut());
            }
        }
    }
}

pub fn show_if_unheard(error: &Error) {
    // SAFETY: it only reads a field of the process.
    if unsafe { GetStdHandle(STD_ERROR_HANDLE) }.is_null() {
        rfd::MessageDialog::new()
            .set_level(rfd::MessageLevel::Error)
            .set_title("Orogen")
            .set_description(error.to_string())
            .show();
    }
}
