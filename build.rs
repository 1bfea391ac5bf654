//! Gives the crate `OROGEN_CODE`, a hash of all the code that decides a sample or a file. It goes into the keys of
//! cache folders and of resumed tiles, so that a build with a correction never takes up an older one's results.
//! On Windows it also gives the program its icon and its manifest.

use std::path::{Path, PathBuf};
use std::{fs, io};

use xxhash_rust::xxh3::Xxh3;

/// These only show results.
const UNHASHED: [&str; 4] = ["src/cli", "src/editor", "src/render", "shaders/view"];

fn list(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if path.is_dir() && UNHASHED.iter().all(|unhashed| path != Path::new(unhashed)) {
        for entry in fs::read_dir(path)? {
            list(&entry?.path(), files)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "rs" || extension == "wgsl") {
        files.push(path.to_owned());
    }
    Ok(())
}

/// Without a resource compiler the program still works, so that is only a warning.
fn add_windows_resources() {
    println!("cargo::rerun-if-changed=packaging");
    let mut resources = winresource::WindowsResource::new();
    resources.set_icon("packaging/icon.ico").set_manifest_file("packaging/orogen.manifest");
    if let Err(error) = resources.set("ProductName", "Orogen").set("FileDescription", "Orogen").compile() {
        println!("cargo::warning=the program will have no icon: {error}");
    }
}

fn main() -> io::Result<()> {
    if std::env::var_os("CARGO_CFG_WINDOWS").is_some() {
        add_windows_resources();
    }
    let mut files = Vec::new();
    for folder in ["src", "shaders"] {
        println!("cargo::rerun-if-changed={folder}");
        list(Path::new(folder), &mut files)?;
    }
    files.sort();
    let mut hasher = Xxh3::new();
    for file in files {
        // A checkout on Windows must give the same.
        hasher.update(fs::read_to_string(file)?.replace('\r', "").as_bytes());
    }
    println!("cargo::rustc-env=OROGEN_CODE={:032x}", hasher.digest128());
    Ok(())
}
