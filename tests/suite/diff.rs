//! `orogen diff`.

use crate::support::*;

/// Level ground with trees, and a plinth of 20 m by 200 m by 100 m whose middle is at (`x`, 300).
fn land(x: u32) -> String {
    format!(
        r#"Terrain(version: 3, world: (size: 1000), nodes: {{
            "spot": Box(x: {}, y: -200, width: 200, length: 100, falloff: 0.01),
            "out": Math(a: "spot", b: 20, operation: Multiply),
            "trees": Scatter(ground: "out", spacing: 20),
        }}, outputs: {{"height": "out", "trees": "trees"}},
        builds: {{"game": (file: "tiles/land.r16", size: 129, tiles: 4)}})"#,
        x as i32 - 500
    )
}

#[test]
fn it_gives_the_area_the_largest_change_the_points_and_the_tiles() {
    let folder = Folder::new();
    folder.write("flat.ron", land(350).replace("b: 20", "b: 0"));
    folder.write("new.ron", land(370));
    let output =
        folder.command("diff flat.ron new.ron --json --size 501 -o map.png").output().unwrap();
    let found: serde_json::Value = serde_json::from_str(&expect_status(output, 1).0).unwrap();
    let number = |path: &str| found.pointer(path).unwrap().as_f64().unwrap();
    assert!((number("/outputs/0/area_over_1") / 20_000.0 - 1.0).abs() < 0.05, "{found}");
    assert_eq!(number("/outputs/0/largest_change"), 20.0);
    assert!(
        (number("/outputs/0/largest_at/0") - 370.0).abs() <= 100.0
            && (number("/outputs/0/largest_at/1") - 300.0).abs() <= 50.0
    );
    // Its north side lies on the line between two rows of tiles.
    assert_eq!(found["builds"][0]["touched"], serde_json::json!([[1, 0], [1, 1]]));
    let [old, new] = ["flat.ron", "new.ron"]
        .map(|name| points_of(&orogen::Graph::load(folder.path(name)).unwrap(), "trees"));
    let kept = new.iter().filter(|own| old.contains(own)).count();
    let counts = ["kept", "changed", "added", "removed"]
        .map(|key| number(&format!("/points/0/{key}")) as usize);
    assert!(counts[0] == kept && counts[1] > 0, "{counts:?}");
    assert_eq!([2, 3].map(|own| counts[0] + counts[1] + counts[own]), [new.len(), old.len()]);

    let map = image::open(folder.path("map.png")).unwrap().into_rgb8();
    let is_red = |x: u32, y: u32| map[(x / 2, y / 2)].0[0] / 2 > map[(x / 2, y / 2)].0[2];
    assert!(is_red(370, 300) && !is_red(800, 800));
}

#[test]
fn it_says_how_far_a_road_moved() {
    let folder = Folder::new();
    for (name, y) in [("old.ron", 500), ("new.ron", 530)] {
        let road = format!(
            r#""out": Roads(map: "map"), "map": Map(shapes: [Road(points: [(100, {y}), (900, {y})])])"#
        );
        folder.write(name, text(1000, &road).replace("version: 1", "version: 3"));
    }
    let (said, _) =
        expect_status(folder.command("diff old.ron new.ron --size 65").output().unwrap(), 1);
    assert_mentions(said, &["Roads: 1 moved, 0 came and 0 went", "moved by up to 30."]);
}

#[test]
fn it_exits_as_diff_does() {
    let folder = Folder::new();
    folder.write("old.ron", land(350));
    folder.write("renamed.ron", land(350).replace("\"spot\"", "\"plinth\""));
    folder.write("broken.ron", "Terrain(");
    assert_mentions(folder.run("diff old.ron renamed.ron --size 33").0, &["the same"]);
    assert_mentions(folder.fail("diff old.ron broken.ron", 2), &["broken.ron:1"]);
    assert_mentions(folder.fail("diff missing.ron old.ron", 2), &["missing.ron"]);
}

#[cfg(unix)]
#[test]
fn it_works_as_a_git_difftool_as_the_manual_sets_it_up() {
    let folder = Folder::new();
    let manual = include_str!("../../docs/locks.md");
    let setup = manual.lines().map(str::trim).find(|line| line.starts_with("git config")).unwrap();
    folder.write("maps/base.ron", text(1000, r#""out": Constant(value: 5)"#));
    let land = |lift| {
        text(
            1000,
            &format!(r#""base": Preset(path: "base.ron"), "out": Math(a: "base", b: {lift})"#),
        )
    };
    folder.write("maps/land.ron", land(1));
    folder.shell(&format!("git init -q; git add maps; {setup}"));
    folder.write("maps/land.ron", land(4));
    assert_mentions(
        folder.shell("git difftool -y -t orogen maps/land.ron"),
        &["The most is +3.00 m"],
    );
}
