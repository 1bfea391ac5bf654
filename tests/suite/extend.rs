//! Growing and cropping the world.

use orogen::Graph;

use crate::support::*;

#[test]
fn old_land_stays_with_its_trees() {
    let mut before = graph_sized(
        2000.0,
        r#""hills": Fbm(scale: 900, amplitude: 150), "out": Erode(revision: 3, input: "hills"),
        "trees": Scatter(ground: "out", spacing: 25)"#,
    );
    before.set_output("trees", "trees").unwrap();
    let mut after = before.clone();
    assert_eq!(after.extend_world([1000.0, 500.0, 0.0, 0.0]).unwrap().as_deref(), Some("old land"));
    assert_eq!((after.world_corner(), after.world_size()), ([-1000.0, -500.0], [3000.0, 2500.0]));
    let after = Graph::parse(&after.to_ron()).unwrap();
    let ground = |graph: &Graph| {
        samples_in(graph, spaced(graph, 10.0), 10.0, [500.0, 500.0, 1500.0, 1500.0])
    };
    assert!(largest_difference(&ground(&before), &ground(&after)) < 0.01);
    let trees = |graph: &Graph| {
        let old = points_of(graph, "trees").into_iter().filter(|own| own[0].min(own[1]) > 500.0);
        Vec::from_iter(old.flatten().map(|own| own as f32))
    };
    assert!(
        trees(&before).len() > 1000 && largest_difference(&trees(&before), &trees(&after)) < 0.01
    );
    assert!(points_of(&after, "trees").iter().any(|own| own[0] < -500.0));
}

#[test]
fn shapes_strokes_paths_and_imports_keep_their_places_with_no_lock() {
    let folder = Folder::new();
    folder
        .write("tilt.r32", (0..16).flat_map(|own| (own as f32).to_le_bytes()).collect::<Vec<_>>());
    let before = folder.graph(
        "land.ron",
        r#""tilt": Import(path: "tilt.r32"), "cone": Cone(x: 100, radius: 300), "hills": Fbm(scale: 300, amplitude: 20),
        "path": Path(points: [(200, 200), (500, 700), (800, 600)], width: 60),
        "map": Map(shapes: [Object(at: (500, 500))]), "spot": Objects(map: "map"),
        "stamps": Stamps(input: 0, points: "spot", shape: "cone", size: 600, height: 0.2),
        "out": Sculpt(input: "hills", strokes: [(brush: Pull, outer: 100, height: 30, points: [(400, 300)])])"#,
    );
    for metres in [[500.0, 250.0, 100.0, 0.0], [-100.0, -50.0, 0.0, -100.0]] {
        let mut after = before.clone();
        let lock = after.extend_world(metres).unwrap().unwrap();
        after.unlock(&lock).unwrap();
        for node in ["tilt", "cone", "path", "stamps", "out"] {
            let [old, new] = [&before, &after].map(|graph| {
                samples_in(
                    graph,
                    spaced(graph, 25.0).node(node),
                    25.0,
                    [150.0, 150.0, 700.0, 700.0],
                )
            });
            assert!(
                old.iter().any(|own| *own != old[0]) && largest_difference(&old, &new) < 0.01,
                "{node}"
            );
        }
    }
}

#[test]
fn terrain3d_gets_the_nearest_region_and_a_warning_of_the_rest() {
    let folder = Folder::new();
    // At 2 m, a region is 512 m.
    for (west, east, is_astray) in [(512, 510, false), (600, 422, true)] {
        folder.write("land.ron", text(1024, r#""out": Fbm()"#));
        folder.run(&format!("extend land.ron --west {west} --east {east}"));
        let (_, said) = folder.run("export land.ron --target godot --size 1024 -o land");
        assert_eq!(folder.json("land.exr.json")["settings"]["import_position_x"], -512.0);
        assert_eq!(said.contains("by 88.00 m in x"), is_astray, "{said}");
        assert_eq!(said.contains("corner is on none"), is_astray, "{said}");
    }
}

#[test]
fn a_sidecar_gives_the_new_corner() {
    let folder = Folder::new();
    folder.graph("land.ron", r#""out": Position()"#);
    folder.run("extend land.ron --west 500 --north -200");
    folder.run("export land.ron --size 16 -o land.r32");
    assert_eq!(folder.json("land.r32.json")["corner"], serde_json::json!([-500.0, 200.0]));
    let row = &folder.floats("land.r32")[..16];
    assert!(
        (0..).zip(row).all(|(index, own)| (own - (100 * index - 500) as f32).abs() < 0.01),
        "{row:?}"
    );
}
