//! The real window, on a screen of its own.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::*;

struct Screen {
    display: String,
    _server: Running,
}

impl Screen {
    fn new() -> Self {
        let mut server = Command::new("Xvfb");
        server
            .args([
                "-displayfd",
                "1",
                "-noreset",
                "-nolisten",
                "tcp",
                "-screen",
                "0",
                "1280x720x24",
            ])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server =
            Running(server.spawn().expect("Xvfb is needed; scripts/test.sh installs it"));
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { display: format!(":{number}"), _server: server }
    }

    fn xdotool(&self, arguments: &str) -> bool {
        Command::new("xdotool")
            .args(arguments.split(' '))
            .env("DISPLAY", &self.display)
            .output()
            .expect("xdotool is needed")
            .status
            .success()
    }

    /// Starts the editor, and waits until it has drawn a frame and has the keyboard.
    fn edit(&self, mut command: Command) -> Running {
        let has_own_drivers = command.get_envs().any(|(name, _)| name == "VK_DRIVER_FILES");
        if !has_own_drivers && crate::drivers::chosen_manifest().is_none() {
            command.env_remove("VK_DRIVER_FILES").env_remove("VK_ICD_FILENAMES");
        }
        let editor = Running(
            command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY").spawn().unwrap(),
        );
        eventually("the window", || {
            self.xdotool(&format!(
                "search --all --onlyvisible --pid {} --name land.ron windowfocus",
                editor.0.id()
            ))
        });
        editor
    }
}

#[test]
fn an_edit_survives_killing_the_editor() {
    let screen = Screen::new();
    let folder = Folder::new();
    folder.graph("land.ron", r#""out": Perlin()"#);
    let autosaved = || {
        let files = std::fs::read_dir(folder.path("home/autosave"))
            .unwrap()
            .flatten()
            .filter(|file| file.file_name().to_string_lossy().ends_with(".json"));
        files
            .filter_map(|file| std::fs::read_to_string(file.path()).ok())
            .any(|text| text.contains("Perlin(bypass"))
    };

    let editor = screen.edit(folder.command("land.ron"));
    // Undo first, so that trying again does not switch the node back on.
    eventually("the autosave", || {
        assert!(screen.xdotool("key ctrl+z sleep 0.2 key ctrl+a sleep 0.2 key b"));
        // On a busy machine, a try that came too soon would undo the last before it was seen.
        (0..100).any(|_| screen.xdotool("sleep 0.1") && autosaved())
    });
    drop(editor);
    let is_saved =
        || String::from_utf8_lossy(&folder.read("land.ron")).contains("Perlin(bypass: true)");
    assert!(!is_saved());

    let mut editor = screen.edit(folder.command("land.ron"));
    eventually("the recovered edit to be saved", || {
        screen.xdotool("key Return sleep 0.3 key ctrl+s sleep 0.3") && is_saved()
    });
    eventually("the editor to quit", || {
        screen.xdotool("key ctrl+q sleep 0.3") && editor.0.try_wait().unwrap().is_some()
    });
    assert!(editor.0.wait().unwrap().success() && !autosaved());
}

#[test]
fn with_no_display_it_says_so() {
    let output = Folder::new()
        .command("")
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .output()
        .unwrap();
    assert_mentions(expect_status(output, 1).1, &["cannot open a window", "orogen export"]);
}

#[test]
fn the_editor_opens_on_the_next_adapter_when_the_best_cannot_compile_shaders() {
    let screen = Screen::new();
    let folder = Folder::new();
    folder.graph("land.ron", r#""out": Perlin()"#);
    let mut editor = screen.edit(crate::drivers::with_fault(
        folder.command("land.ron"),
        &folder,
        "shaders",
        false,
    ));
    eventually("the editor to quit", || {
        screen.xdotool("key ctrl+q sleep 0.3") && editor.0.try_wait().unwrap().is_some()
    });
    assert!(editor.0.wait().unwrap().success());
}

/// A race for the queue seldom crashes, but `scripts/test-drivers.sh validation` sees it here.
#[test]
fn the_window_can_be_resized_while_the_preview_is_at_work() {
    let screen = Screen::new();
    let folder = Folder::new();
    folder.graph(
        "land.ron",
        r#""a": Swiss(octaves: 12), "b": Slope(input: "a"), "out": Curvature(input: "b")"#,
    );
    let mut command = folder.command("land.ron");
    command.stderr(std::fs::File::create(folder.path("said")).unwrap());
    // X11 can resize a window again before its surface is made, which no program can prevent.
    command.env("VK_LAYER_MESSAGE_ID_FILTER", "VUID-VkSwapchainCreateInfoKHR-imageExtent-01274");
    let mut editor = screen.edit(command);
    for step in 0..40 {
        assert!(
            screen.xdotool(&format!("getwindowfocus windowsize {} 600 sleep 0.1", 900 + 8 * step))
        );
    }
    eventually("the editor to quit", || {
        screen.xdotool("key ctrl+q sleep 0.3") && editor.0.try_wait().unwrap().is_some()
    });
    let said = String::from_utf8(folder.read("said")).unwrap();
    assert!(editor.0.wait().unwrap().success() && !said.contains("panicked"), "{said}");
}
