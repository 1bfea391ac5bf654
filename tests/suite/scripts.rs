//! The setup scripts, on a machine that is only pretended.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::*;

/// What `scripts/bench.sh` asks apt for, where `ldconfig` knows this one library besides Vulkan's.
fn installed_beside(library: &str) -> String {
    let folder = Folder::new();
    let listing = format!(r"printf '\t%s (libc6,x86-64) => /lib/x\n' libvulkan.so.1 {library}");
    for (name, body) in [
        ("ldconfig", listing.as_str()),
        ("apt-get", "echo \"$@\""),
        ("sudo", "exec \"$@\""),
        ("cargo", ""),
    ] {
        let path = folder.write(name, format!("#!/bin/sh\n{body}\n"));
        std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut script = Command::new("bash");
    script
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/bench.sh"))
        .env("PATH", format!("{}:/usr/bin:/bin", folder.path("").display()));
    expect_status(script.output().unwrap(), 0).1
}

#[test]
fn a_library_is_known_by_its_whole_name() {
    assert_mentions(installed_beside("libclang-cpp.so.14"), &["libclang-dev"]);
    for library in ["libclang-14.so.1", "libclang.so.17", "libclang.so"] {
        let asked = installed_beside(library);
        assert!(!asked.contains("libclang") && !asked.contains("libvulkan1"), "{library}: {asked}");
    }
}
