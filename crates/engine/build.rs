//! Gives the crate `OROGEN_CODE`, a hash of all that decides a sample or a file: the code, the
//! compiler and how hard that optimises. It goes into the keys of cache folders and of resumed
//! tiles, so that one build never takes up the results of another that may be wrong. All of that
//! code is upstream of this crate, so the hash causes no further rebuild.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use xxhash_rust::xxh3::Xxh3;

/// These only show results.
const UNHASHED: [&str; 3] = ["editor", "render", "view"];

fn hashed_entries(folder: &str) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| UNHASHED.iter().all(|name| !path.ends_with(name)));
    Ok(paths)
}

fn list_sources(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if path.is_dir() {
        for entry in fs::read_dir(path)? {
            list_sources(&entry?.path(), files)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "rs" || extension == "wgsl") {
        files.push(path.to_owned());
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let crates = hashed_entries("..")?.into_iter().map(|folder| folder.join("src"));
    let mut files = Vec::new();
    for path in crates.filter(|source| source.is_dir()).chain(hashed_entries("../../shaders")?) {
        println!("cargo::rerun-if-changed={}", path.display());
        list_sources(&path, &mut files)?;
    }
    files.sort();
    let mut hasher = Xxh3::new();
    for file in files {
        // A checkout on Windows must give the same.
        hasher.update(fs::read_to_string(file)?.replace('\r', "").as_bytes());
    }
    let compiler =
        Command::new(env::var_os("RUSTC").unwrap_or("rustc".into())).arg("--version").output()?;
    hasher.update(compiler.stdout.trim_ascii());
    for setting in ["PROFILE", "OPT_LEVEL"] {
        hasher.update(env::var(setting).unwrap_or_default().as_bytes());
    }
    println!("cargo::rustc-env=OROGEN_CODE={:032x}", hasher.digest128());
    Ok(())
}
