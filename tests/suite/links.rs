//! Graphs whose files are reached through links, or through folders that come and go.

use std::fs;
use std::os::unix::fs::symlink;

use orogen::{Graph, Watcher};

use crate::support::*;
use crate::watch::{expect_height, flat};

#[test]
fn links_to_one_preset_each_use_the_files_beside_them() {
    let folder = Folder::new();
    folder.graph("shared.ron", r#""out": Preset(path: "q.ron")"#);
    for (name, height) in [("A", 10), ("B", 100)] {
        folder.write(&format!("{name}/q.ron"), flat(height));
        symlink("../shared.ron", folder.path(&format!("{name}/p.ron"))).unwrap();
    }
    let graph = folder
        .graph("g.ron", r#""unused": Preset(path: "A/p.ron"), "out": Preset(path: "B/p.ron")"#);
    assert_eq!([node_values(&graph, "unused", 2)[0], heights(&graph, 2)[0]], [10.0, 100.0]);
}

#[test]
fn saving_keeps_a_path_through_a_link_and_never_replaces_what_it_leads_to() {
    let folder = Folder::new();
    folder.write("lib/p.ron", flat(1));
    folder.write("project/g.ron", text(1000, r#""out": Preset(path: "presets/p.ron")"#));
    symlink("../lib", folder.path("project/presets")).unwrap();
    let graph = Graph::load(folder.path("project/g.ron")).unwrap();
    graph.save(folder.path("project/copy.ron")).unwrap();
    assert_mentions(
        String::from_utf8(folder.read("project/copy.ron")).unwrap(),
        &["\"presets/p.ron\""],
    );
    assert_mentions(
        graph.save(folder.path("lib/p.ron")).unwrap_err(),
        &["p.ron", "the graph uses"],
    );
    assert_eq!(folder.read("lib/p.ron"), flat(1).as_bytes());
}

#[test]
fn a_new_graph_in_a_new_folder_finds_its_elevations() {
    let folder = Folder::new();
    folder.write("h.asc", "ncols 2\nnrows 2\ncellsize 10\n1 2\n3 4");
    folder.run("new far/n.ron --from h.asc");
    let graph = Graph::load(folder.path("far/n.ron")).unwrap();
    assert!(graph.to_ron().contains("\"../h.asc\"") && heights(&graph, 2) == [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn a_watch_sees_changes_that_raise_no_event_beside_the_graph() {
    let folder = Folder::new();
    folder.write("one/a/b/c/land.ron", flat(1));
    folder.write("two/a/b/c/land.ron", flat(2));
    folder.write("view/keep", "");
    symlink("one", folder.path("middle")).unwrap();
    symlink("../middle/a/b/c/land.ron", folder.path("view/land.ron")).unwrap();
    let mut watcher = Watcher::new(folder.path("view/land.ron")).unwrap();
    expect_height(&mut watcher, 1);

    symlink("two", folder.path("next")).unwrap();
    fs::rename(folder.path("next"), folder.path("middle")).unwrap();
    expect_height(&mut watcher, 2);

    fs::rename(folder.path("two"), folder.path("old")).unwrap();
    while watcher.wait(crate::watch::LONG).unwrap().is_ok() {}
    folder.write("two/a/b/c/land.ron", flat(3));
    expect_height(&mut watcher, 3);

    fs::hard_link(folder.path("two/a/b/c/land.ron"), folder.path("old/twin")).unwrap();
    folder.write("old/twin", flat(4));
    expect_height(&mut watcher, 4);
}

#[test]
fn a_watching_export_outlives_the_folder_that_it_was_started_in() {
    let folder = Folder::new();
    folder.write("maps/land.ron", flat(1));
    let mut command = folder.command("export land.ron -o a.r32 --size 2 --watch");
    let _program = Running(
        command
            .current_dir(folder.path("maps"))
            .stderr(fs::File::create(folder.path("log")).unwrap())
            .spawn()
            .unwrap(),
    );
    let is =
        |height| folder.path("maps/a.r32").exists() && folder.floats("maps/a.r32") == [height; 4];
    eventually("the first export", || is(1.0) && folder.path("maps/a.r32.json").exists());
    fs::remove_dir_all(folder.path("maps")).unwrap();
    folder.write("maps/land.ron", flat(2));
    eventually("the second", || is(2.0));
}
