//! Hot reload, with every way that editors save.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use orogen::{Graph, Watcher};

use crate::support::*;

pub const LONG: Duration = Duration::from_secs(60);

pub fn flat(height: u32) -> String {
    text(1000, &format!(r#""out": Constant(value: {height})"#))
}

fn height(graph: &Graph) -> f32 {
    heights(graph, 2)[0]
}

/// A slow machine may show a save half done first; what matters is where it ends.
#[track_caller]
pub fn expect_height(watcher: &mut Watcher, expected: u32) {
    while watcher.wait(LONG).expect("no reload came").map(|graph| height(&graph)).ok()
        != Some(expected as f32)
    {}
}

fn in_place(path: &Path, text: &str) {
    fs::write(path, text).unwrap();
}

fn by_rename(path: &Path, text: &str) {
    fs::write(path.with_extension("tmp"), text).unwrap();
    fs::rename(path.with_extension("tmp"), path).unwrap();
}

fn truncating_first(path: &Path, text: &str) {
    let mut file = fs::File::create(path).unwrap();
    std::thread::sleep(Duration::from_millis(120));
    file.write_all(text.as_bytes()).unwrap();
}

fn deleting_first(path: &Path, text: &str) {
    fs::remove_file(path).unwrap();
    std::thread::sleep(Duration::from_millis(120));
    fs::write(path, text).unwrap();
}

fn replacing_the_folder(path: &Path, text: &str) {
    fs::remove_dir_all(path.parent().unwrap()).unwrap();
    fs::create_dir(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

#[test]
fn five_saves_in_a_row_arrive_however_they_are_made() {
    for save in [in_place, by_rename, truncating_first, deleting_first, replacing_the_folder] {
        let folder = Folder::new();
        let path = folder.write("maps/land.ron", flat(0));
        let mut watcher = Watcher::new(&path).unwrap();
        assert_eq!(height(&watcher.poll().unwrap().unwrap()), 0.0);
        for round in 1..=5 {
            save(&path, &flat(round));
            expect_height(&mut watcher, round);
        }
    }
}

#[test]
fn a_burst_of_saves_ends_on_the_last_and_the_same_text_is_no_change() {
    let folder = Folder::new();
    let path = folder.write("land.ron", flat(0));
    let mut watcher = Watcher::new(&path).unwrap();
    (1..=5).for_each(|round| by_rename(&path, &flat(round)));
    expect_height(&mut watcher, 5);
    while watcher.wait(Duration::from_millis(400)).is_some() {}
    by_rename(&path, &flat(5));
    folder.write("other.ron", flat(6));
    assert!(watcher.wait(Duration::from_millis(400)).is_none());
}

#[test]
fn a_broken_save_gives_its_error_and_the_next_good_one_loads() {
    let folder = Folder::new();
    let path = folder.write("land.ron", flat(1));
    let mut watcher = Watcher::new(&path).unwrap();
    expect_height(&mut watcher, 1);
    by_rename(&path, &flat(2).replace("Constant", "Constnat"));
    assert_mentions(watcher.wait(LONG).unwrap().unwrap_err(), &["land.ron:2:8", "Constant"]);
    by_rename(&path, &flat(3));
    expect_height(&mut watcher, 3);
}

#[test]
fn presets_images_and_wgsl_are_watched_too_even_before_they_exist() {
    let folder = Folder::new();
    let image = |height: f32| [height; 4].map(f32::to_le_bytes).concat();
    let code = |height: u32| format!("fn f(p: vec2f) -> f32 {{ return {height}.0; }}");
    folder.write("maps/a.r32", image(1.0));
    folder.write(
        "lib/part.ron",
        text(
            1000,
            r#""a": Import(path: "../maps/a.r32"), "b": Custom(path: "code/b.wgsl"), "out": Math(a: "a", b: "b")"#,
        ),
    );
    let mut watcher = Watcher::new(
        folder.write("land.ron", text(1000, r#""out": Preset(path: "lib/part.ron")"#)),
    )
    .unwrap();
    assert_mentions(watcher.poll().unwrap().unwrap_err(), &["b.wgsl"]);
    folder.write("lib/code/b.wgsl", code(10));
    expect_height(&mut watcher, 11);
    by_rename(&folder.path("lib/code/b.wgsl"), &code(20));
    expect_height(&mut watcher, 21);
    folder.write("maps/a.r32", image(2.0));
    expect_height(&mut watcher, 22);
    by_rename(&folder.path("lib/part.ron"), &flat(7));
    expect_height(&mut watcher, 7);
}

#[test]
fn export_watch_follows_saves_and_keeps_the_last_good_file() {
    let folder = Folder::new();
    let path = folder.write("land.ron", flat(1));
    let log = fs::File::create(folder.path("log")).unwrap();
    let _program = Running(
        folder
            .command("export land.ron -o a.r32 --size 2 --watch")
            .stderr(Stdio::from(log))
            .spawn()
            .unwrap(),
    );
    let exported =
        |height: f32| folder.path("a.r32").exists() && folder.floats("a.r32") == [height; 4];
    eventually("the first export", || exported(1.0));
    by_rename(&path, "Terrain(");
    eventually("the error", || {
        String::from_utf8_lossy(&folder.read("log")).contains("land.ron:1:")
    });
    assert!(exported(1.0));
    by_rename(&path, &flat(2));
    eventually("the second export", || exported(2.0));
}

#[test]
fn a_graph_lists_the_files_that_it_uses_and_theirs() {
    let folder = Folder::new();
    folder.graph("inner.ron", r#""out": Perlin()"#);
    folder.graph("outer.ron", r#""out": Preset(path: "inner.ron")"#);
    let graph = folder.graph("g.ron", r#""out": Preset(path: "outer.ron")"#);
    assert_eq!(graph.used_files(), [folder.path("inner.ron"), folder.path("outer.ron")]);
}

#[test]
fn a_watching_export_ends_once_nobody_reads_its_messages() {
    let folder = Folder::new();
    folder.graph("g.ron", r#""out": Perlin()"#);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut watching = Running(
        folder.command("export g.ron -o a.r32 --size 3 --watch").stderr(writer).spawn().unwrap(),
    );
    eventually("its end", || watching.0.try_wait().unwrap().is_some());
    assert!(folder.path("a.r32").exists());
}

#[test]
fn a_preset_that_is_changed_and_put_back_is_read_again() {
    let folder = Folder::new();
    let preset = folder.write("part.ron", flat(1));
    let path = folder.write("land.ron", text(1000, r#""out": Preset(path: "part.ron")"#));
    let mut watcher = Watcher::new(path).unwrap();
    expect_height(&mut watcher, 1);
    // Whoever evaluated the graph between these two has the wrong terrain.
    by_rename(&preset, &flat(2));
    by_rename(&preset, &flat(1));
    expect_height(&mut watcher, 1);
}

fn watching(folder: &Folder, arguments: &str) -> Running {
    let log = fs::File::create(folder.path("log")).unwrap();
    Running(
        folder.command(&format!("export g.ron {arguments} --watch")).stderr(log).spawn().unwrap(),
    )
}

#[test]
fn a_watching_export_writes_what_a_fresh_one_would() {
    let folder = Folder::new();
    folder.write("a.ron", flat(1));
    let set = folder.write("b.ron", flat(2));
    let graph = text(1000, r#""out": Preset(path: "a.ron"), "lost": Import(path: "gone.png")"#)
        .replace("{\"height\"", "{\"other\": \"lost\", \"height\"");
    let path = folder.write("g.ron", &graph);
    let _program = watching(&folder, "-o a.r32 --size 2 --set out.path=b.ron");
    let is = |height| folder.path("a.r32").exists() && folder.floats("a.r32") == [height; 4];
    eventually("the first export", || is(2.0));
    by_rename(&set, &flat(3));
    eventually("the file that --set names", || is(3.0));
    fs::remove_file(folder.path("a.r32")).unwrap();
    by_rename(&path, &graph);
    eventually("the deleted file", || is(3.0));
}

#[test]
fn a_watching_export_removes_the_file_of_an_output_that_is_renamed() {
    let folder = Folder::new();
    let graph = |mask: &str| {
        text(1000, r#""out": Perlin(), "high": HeightMask(input: "out")"#)
            .replace("{\"height\"", &format!("{{{mask:?}: \"high\", \"height\""))
    };
    let path = folder.write("g.ron", graph("snow"));
    let _program = watching(&folder, "-o land.r16 --target unreal --size 127");
    let has = |mask: &str| folder.names().iter().any(|name| name.contains(mask));
    eventually("the first export", || has("snow"));
    by_rename(&path, &graph("ice"));
    eventually("the new name alone", || has("ice") && !has("snow"));
}
