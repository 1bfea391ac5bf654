//! The program on a Vulkan driver that fails.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::command_line::tilted_folder;
use crate::support::*;

/// The manifest of the driver that the environment chooses, unless that is SwiftShader, which
/// cannot draw in an Xlib window.
pub fn chosen_manifest() -> Option<PathBuf> {
    let list = std::env::var("VK_DRIVER_FILES").or(std::env::var("VK_ICD_FILENAMES")).ok()?;
    std::env::split_paths(&list).find(|path| !path.ends_with("vk_swiftshader_icd.json"))
}

/// That one, or else Mesa's software one.
fn real_manifest() -> PathBuf {
    if let Some(chosen) = chosen_manifest() {
        return chosen;
    }
    let mut all: Vec<_> = std::fs::read_dir("/usr/share/vulkan/icd.d")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    all.sort_by_key(|path| {
        ["lvp_icd", std::env::consts::ARCH].map(|part| !path.to_string_lossy().contains(part))
    });
    all.remove(0)
}

/// Puts the faulty driver before the real one, or if `is_alone` in its place.
pub fn with_fault(mut command: Command, folder: &Folder, fault: &str, is_alone: bool) -> Command {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/faulty_driver.rs");
    let library = folder.path("libfaulty.so");
    let mut rustc = Command::new("rustc");
    expect_status(
        rustc
            .args(["--edition=2021", "--crate-type=cdylib", "-o"])
            .args([&library, &source])
            .output()
            .unwrap(),
        0,
    );

    let real = real_manifest();
    let mut manifest: serde_json::Value =
        serde_json::from_slice(&std::fs::read(&real).unwrap()).unwrap();
    let written = manifest["ICD"]["library_path"].as_str().unwrap();
    command.env(
        "REAL_DRIVER",
        if written.contains('/') { real.with_file_name(written) } else { written.into() },
    );
    manifest["ICD"]["library_path"] = library.to_str().into();
    let faulty = folder.write("faulty.json", manifest.to_string());
    let drivers =
        std::env::join_paths(if is_alone { vec![faulty] } else { vec![faulty, real] }).unwrap();
    command
        .env("OROGEN_DEVICE", "gpu")
        .env("FAULT", fault)
        .env("VK_ICD_FILENAMES", &drivers)
        .env("VK_DRIVER_FILES", &drivers)
        .env("NODEVICE_SELECT", "1");
    // It breaks Vulkan's rules on purpose.
    command.env_remove("VK_INSTANCE_LAYERS");
    command
}

/// Watches a graph while the file `trigger` makes the driver fail, and then after that has gone.
fn fails_once_and_then_works(fault: &str, trigger: &str, cause: &str) {
    let folder = tilted_folder();
    folder.write(trigger, "");
    let mut command =
        with_fault(folder.command("export g.ron -o a.r32 --size 2 --watch"), &folder, fault, true);
    // Only a test of a hang should be that impatient.
    command.env("OROGEN_GPU_TIMEOUT", if trigger == "hang" { "3" } else { "90" });
    let _watching = Running(
        command.stderr(std::fs::File::create(folder.path("said")).unwrap()).spawn().unwrap(),
    );
    let said = || String::from_utf8(folder.read("said")).unwrap();
    eventually("the first export to end", || said().contains("Watching"));
    assert_mentions(said(), &[&format!("error: graphics device: {cause}")]);
    assert!(!folder.path("a.r32").exists(), "{}", said());

    _ = std::fs::remove_file(folder.path(trigger));
    folder.graph("g.ron", r#""out": Constant(value: 5)"#);
    eventually("the second export", || folder.path("a.r32").exists());
    assert_eq!(folder.floats("a.r32"), [5.0; 4]);
    assert!(!said().contains("panicked"), "{}", said());
}

#[test]
fn a_device_that_is_lost_in_a_wait_is_an_error_and_is_let_go_before_the_next_is_opened() {
    fails_once_and_then_works("single", "lose", "the device was lost");
}

#[test]
fn work_that_the_driver_drops_in_silence_is_an_error() {
    fails_once_and_then_works("", "skip", "the device dropped some of its work");
}

#[test]
fn a_wait_for_work_that_never_ends_is_an_error() {
    fails_once_and_then_works("", "hang", "the device did not answer within 3 s");
}

#[test]
fn an_adapter_that_cannot_compile_shaders_is_passed_over() {
    let folder = tilted_folder();
    let export = |is_alone| {
        with_fault(folder.command("export g.ron -o a.r32 --size 2"), &folder, "shaders", is_alone)
            .output()
            .unwrap()
    };
    assert_mentions(expect_status(export(true), 1).1, &["error: graphics device"]);
    expect_status(export(false), 0);
    assert_eq!(folder.floats("a.r32"), [0.0, 1000.0, 2000.0, 3000.0]);
}
