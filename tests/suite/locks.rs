//! Locked land keeps its bits, whatever is done to the graph.

use std::cell::Cell;

use orogen::{Graph, Request};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestRunner;

use crate::random_graphs::{RandomNode, add_random_nodes, random_nodes};
use crate::support::*;

const BOX: [f64; 4] = [300.0, 200.0, 400.0, 300.0];
const HILLS: &str =
    r#""hills": Fbm(scale: 400, amplitude: 60), "out": Warp(input: "hills", strength: 20)"#;

fn in_the_box(graph: &Graph, output: &str) -> Vec<f32> {
    samples_in(graph, spaced(graph, 25.0).output(output), 25.0, BOX)
}

fn locked(graph: &Graph) -> Graph {
    let mut locked = graph.clone();
    locked.lock("town", BOX).unwrap();
    locked
}

#[derive(Clone, Debug)]
enum Edit {
    Seed(u32),
    Delete(Index),
    Extend(usize),
}

/// A box, whether all but it is locked, and what is done next.
type Round = ([f64; 4], bool, Edit, Vec<RandomNode>);

fn random_round() -> impl Strategy<Value = Round> {
    let edit = prop_oneof![
        2 => (8..99u32).prop_map(Edit::Seed),
        2 => any::<Index>().prop_map(Edit::Delete),
        1 => (2..4usize).prop_map(Edit::Extend),
    ];
    let area = [50.0..500.0, 50.0..500.0, 150.0..450.0, 150.0..450.0f64];
    (area, prop::bool::weighted(0.3), edit, random_nodes(1..3))
}

#[test]
fn random_edits_of_random_graphs_leave_the_locked_bits() {
    const CASES: u32 = 12;
    let changed = Cell::new(0);
    let cases = (random_nodes(1..4), prop::collection::vec(random_round(), 1..4));
    let check = |(nodes, rounds): (Vec<RandomNode>, Vec<Round>)| {
        let mut graph = graph(r#""out": Fbm(scale: 400, amplitude: 60, octaves: 3)"#);
        add_random_nodes(&mut graph, "n", &nodes);
        let mut finished = Vec::new();
        for (number, (area, is_all_but, edit, added)) in rounds.into_iter().enumerate() {
            finished.push((area, is_all_but, graph.clone()));
            let lock = if is_all_but { Graph::lock_all_but } else { Graph::lock };
            lock(&mut graph, &format!("lock {number}"), area).unwrap();
            prop_assert!(
                heights(&graph, 17) == heights(&finished[number].2, 17),
                "locking moved it"
            );
            match edit {
                Edit::Seed(seed) => graph.set_seed(seed),
                Edit::Delete(pick) => {
                    let names = Vec::from_iter(graph.node_names().map(str::to_owned));
                    graph.remove_node(&names[pick.index(names.len())]).unwrap()
                }
                Edit::Extend(side) => {
                    _ = graph
                        .extend_world([0, 1, 2, 3].map(|own| 1000.0 * f64::from(own == side)))
                        .unwrap()
                }
            }
            add_random_nodes(&mut graph, &format!("r{number}_"), &added);
        }
        let saved = Graph::parse(&graph.to_ron()).unwrap();
        prop_assert_eq!(&saved, &graph);
        let mut has_changed = false;
        for (cell, tiles) in [(62.5, 1), (15.625, 1), (15.625, 2)] {
            let side = (1000.0 / cell) as usize + 1;
            let after = in_tiles(&saved, cell, tiles);
            for ([x, y, width, length], is_all_but, before) in &finished {
                for (index, old) in in_tiles(before, cell, 1).into_iter().enumerate() {
                    let [east, south] = [index % side, index / side].map(|own| own as f64 * cell);
                    let is_in =
                        (*x..x + width).contains(&east) && (*y..y + length).contains(&south);
                    let is_kept = old.to_bits() == after[index].to_bits();
                    prop_assert!(
                        is_kept || is_in == *is_all_but,
                        "({east}, {south}) moved from {old} to {}\n{}",
                        after[index],
                        graph.to_ron()
                    );
                    has_changed |= !is_kept;
                }
            }
        }
        changed.set(changed.get() + u32::from(has_changed));
        Ok(())
    };
    let config = proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(CASES) };
    TestRunner::new(config).run(&cases, check).unwrap_or_else(|error| match error {
        proptest::test_runner::TestError::Fail(why, _)
        | proptest::test_runner::TestError::Abort(why) => panic!("{why}"),
    });
    assert!(2 * changed.get() > CASES, "the edits changed too little to prove anything");
}

/// The first square kilometre, evaluated in so many strips.
fn in_tiles(graph: &Graph, cell: f64, strips: u32) -> Vec<f32> {
    let side = (1000.0 / cell) as u32 + 1;
    let strip = |number: u32| {
        let [top, bottom] = [number, number + 1].map(|own| own * side / strips);
        evaluate(graph, &spaced(graph, cell).region(0, top, side, bottom - top)).values().to_vec()
    };
    (0..strips).flat_map(strip).collect()
}

#[test]
fn the_land_outside_follows_the_edit_and_meets_the_lock_without_a_step() {
    let mut graph = locked(&graph(r#""out": Constant(value: 100)"#));
    graph.set("out", "value", 110.0).unwrap();
    let row = samples_in(&graph, spaced(&graph, 1.0), 1.0, [600.0, 300.0, 400.0, 0.0]);
    assert!(row[..=100].iter().all(|own| *own == 100.0));
    assert!(row[300..].iter().all(|own| (own - 110.0).abs() < 1e-3));
    for [before, own, after] in row.array_windows() {
        assert!((-1e-3..0.4).contains(&(after - own)) && (before + after - 2.0 * own).abs() < 0.04);
    }
}

#[test]
fn a_wall_of_water_at_a_lock_is_reported_with_its_place() {
    let folder = Folder::new();
    let mut graph = graph(r#""out": Constant(value: 100), "flood": Constant(value: 90)"#);
    graph.set_output("water_level", "flood").unwrap();
    locked(&graph).save(folder.path("land.ron")).unwrap();
    let export = |level| {
        folder.run(&format!("export land.ron --size 33 -o land.r32 --set flood.value={level}")).1
    };
    assert!(!export(95).contains("cannot meet"), "{}", export(95));
    assert_mentions(
        export(130),
        &["cannot meet the lock \"town\" at (", "water outside stands 30 m higher"],
    );
}

#[test]
fn materials_water_and_points_are_kept_when_their_nodes_are_deleted() {
    let mut before = graph(&format!(
        r#"{HILLS}, "lakes": Lakes(input: "out", resolution: 65), "look": Layers(ground: "out"),
        "trees": Scatter(ground: "out", spacing: 20)"#
    ));
    let outputs =
        [("layers", "look"), ("color", "look.color"), ("water", "lakes"), ("trees", "trees")];
    outputs.iter().for_each(|(name, source)| before.set_output(name, source).unwrap());
    let mut after = locked(&before);
    after.set_seed(8);
    after.remove_node("lakes").unwrap();
    after.set_ron("look", "biome", "Arid").unwrap();
    for output in ["height", "color", "water"] {
        assert!(in_the_box(&after, output) == in_the_box(&before, output), "{output}");
    }
    let weights = in_the_box(&before, "layers");
    let all = in_the_box(&after, "layers");
    let (kept, added) = all.split_at(weights.len());
    assert!(kept == weights && added.iter().all(|own| *own == 0.0));
    let trees = |graph: &Graph| -> (Vec<_>, Vec<_>) {
        let is_in =
            |[x, y, ..]: &[f64; 5]| (300.0..700.0).contains(x) && (200.0..500.0).contains(y);
        points_of(graph, "trees").into_iter().partition(is_in)
    };
    let (old, new) = (trees(&before), trees(&after));
    assert!(old.0.len() > 20 && old.0 == new.0 && old.1 != new.1);
}

#[test]
fn presets_and_code_are_copied_into_the_lock() {
    let folder = Folder::new();
    let hill = r#""a": Preset(path: "inner.ron"), "b": Import(path: "level.r32"), "out": Math(a: "a", b: "b")"#;
    folder.write("parts/hill.ron", text(1000, hill));
    folder.write("parts/level.r32", [0; 64]);
    folder.write("parts/inner.ron", text(1000, r#""out": Constant(value: 5)"#));
    folder.write("lift.wgsl", "fn main(p: vec2f) -> f32 { return 2.0; }");
    let nodes = r#""a": Preset(path: "parts/hill.ron"), "b": Custom(path: "lift.wgsl"), "out": Math(a: "a", b: "b")"#;
    folder.graph("land.ron", nodes);
    folder.run("lock land.ron town --box 300,200,400,300");
    folder.write("parts/inner.ron", text(1000, r#""out": Constant(value: 6)"#));
    folder.write("lift.wgsl", "fn main(p: vec2f) -> f32 { return 4.0; }");
    let graph = Graph::load(folder.path("land.ron")).unwrap();
    assert!(
        in_the_box(&graph, "height").iter().all(|own| *own == 7.0) && heights(&graph, 3)[0] == 10.0
    );
}

#[test]
fn a_changed_import_is_an_error_that_names_the_file_and_the_lock() {
    let folder = Folder::new();
    let write = |level: f32| folder.write("old.r32", [level.to_le_bytes(); 16].concat());
    write(1.0);
    folder.graph("land.ron", r#""out": Import(path: "old.r32")"#);
    folder.run("lock land.ron town --box 300,200,400,300");
    write(2.0);
    assert_mentions(
        folder.fail("export land.ron --size 9 -o a.r32", 1),
        &["old.r32 has changed", "\"town\""],
    );
    write(1.0);
    folder.run("export land.ron --size 9 -o a.r32");
    write(2.0);
    folder.run("unlock land.ron town");
    folder.run("export land.ron --size 9 -o a.r32");
}

#[test]
fn an_upgrade_leaves_the_lock_alone() {
    let folder = Folder::new();
    let before = folder.graph(
        "land.ron",
        r#""hills": Fbm(scale: 400, amplitude: 60), "out": Erode(input: "hills", resolution: 65)"#,
    );
    folder.run("lock land.ron town --box 300,200,400,300");
    folder.run("upgrade land.ron");
    let after = Graph::load(folder.path("land.ron")).unwrap();
    assert!(in_the_box(&after, "height") == in_the_box(&before, "height"));
    assert!(heights(&after, 9) != heights(&before, 9));
}

#[test]
fn the_earlier_of_two_locks_counts_and_unlocking_it_leaves_the_later_one() {
    let mut graph = locked(&graph(r#""out": Constant(value: 100)"#));
    graph.set("out", "value", 104.0).unwrap();
    graph.lock("fields", [500.0, 100.0, 400.0, 700.0]).unwrap();
    graph.set("out", "value", 108.0).unwrap();
    let along = |graph: &Graph| {
        [350.0, 600.0, 850.0]
            .map(|x| samples_in(graph, spaced(graph, 50.0), 50.0, [x, 300.0, 0.0, 0.0])[0])
    };
    assert_eq!(along(&graph), [100.0, 100.0, 104.0]);
    graph.unlock("town").unwrap();
    assert!(graph.lock_names().eq(["fields"]));
    assert_eq!(along(&Graph::parse(&graph.to_ron()).unwrap()), [108.0, 100.0, 104.0]);
    graph.unlock("fields").unwrap();
    assert!(!graph.to_ron().contains("locks"));
}

#[test]
fn locks_write_a_node_that_they_share_once() {
    let mut graph = locked(&graph(HILLS));
    graph.set("out", "strength", 30.0).unwrap();
    graph.lock("farm", [50.0, 700.0, 100.0, 100.0]).unwrap();
    let text = graph.to_ron();
    assert_eq!(["Fbm(", "Warp("].map(|kind| text.matches(kind).count()), [2, 3], "{text}");
    assert_eq!(Graph::parse(&text).unwrap().to_ron(), text);
}

#[test]
fn nodes_over_the_locks_sculpt_and_clear_locked_land() {
    let mut before = graph(
        r#""out": Constant(value: 100), "trees": Scatter(ground: "out", spacing: 20, clumping: 0)"#,
    );
    before.set_output("trees", "trees").unwrap();
    let on_top = r#"nodes: {
        "plot": Sculpt(over_locks: true, input: "out", strokes: [(brush: Pull, inner: 40, outer: 60, height: 5, points: [(400, 300)])]),
        "glade": Circle(x: 100, y: -100, radius: 60, falloff: 1),
        "felled": Clear(over_locks: true, points: "trees", mask: "glade"),"#;
    let mut after = retyped(&locked(&before), &[("nodes: {", on_top), ("value: 100", "value: 90")]);
    after.set_output("height", "plot").unwrap();
    after.set_output("trees", "felled").unwrap();
    let height =
        |graph: &Graph| samples_in(graph, spaced(graph, 50.0), 50.0, [400.0, 300.0, 0.0, 0.0])[0];
    let raised = height(&after);
    assert!((103.0..=105.0).contains(&raised), "{raised}");
    let near = |graph: &Graph, [east, south]: [f64; 2], radius| {
        let is_near = |[x, y, ..]: &[f64; 5]| (x - east).hypot(y - south) < radius;
        Vec::from_iter(points_of(graph, "trees").into_iter().filter(is_near))
    };
    assert!(
        !near(&before, [600.0, 400.0], 55.0).is_empty()
            && near(&after, [600.0, 400.0], 55.0).is_empty()
    );
    let standing = near(&after, [400.0, 300.0], 35.0);
    assert!(!standing.is_empty() && standing.iter().all(|own| own[2] > 103.0), "{standing:?}");

    // A second lock does not take the plot in, or it would be raised twice.
    let area = [350.0, 250.0, 600.0, 600.0];
    assert_mentions(after.lock("again", area).unwrap_err(), &["would move the output \"trees\""]);
    after.connect("plot", "trees", "ground").unwrap();
    after.lock("again", area).unwrap();
    assert_eq!(height(&after), raised);
    let folder = Folder::new();
    after.add_node("last", "Clamp").unwrap();
    after.connect("plot", "last", "input").unwrap();
    after.set_output("height", "last").unwrap();
    after.save(folder.path("land.ron")).unwrap();
    assert_mentions(folder.run("check land.ron").1, &["plot", "does not act on locked land"]);
}

#[test]
fn a_locked_road_that_only_comes_out_into_the_rim_stays_whole() {
    let folder = Folder::new();
    let road = r#""map": Map(shapes: [Road(points: [(380, 400), (500, 525), (620, 400)])]),
        "ground": Constant(value: 100), "out": Roads(ground: "ground", map: "map")"#;
    locked(&graph(road)).save(folder.path("land.ron")).unwrap();
    folder.run("export land.ron -o roads.geojson --set ground.value=101");
    let roads = folder.json("roads.geojson");
    let [road] = &roads["features"].as_array().unwrap()[..] else { panic!("{roads}") };
    let places: Vec<[f64; 3]> =
        serde_json::from_value(road["geometry"]["coordinates"].clone()).unwrap();
    assert!(places.iter().any(|[x, north, _]| (x - 500.0).hypot(north - 475.0) < 6.0));
}

#[test]
fn a_bad_lock_is_refused_and_the_file_is_left_alone() {
    let folder = Folder::new();
    folder.graph("land.ron", HILLS);
    folder.run("lock land.ron town --box 300,200,400,300");
    let before = folder.read("land.ron");
    for (arguments, status, cause) in [
        ("lock land.ron town --box 0,0,10,10", 1, "already a lock"),
        ("lock land.ron sea --box 5000,0,10,10", 1, "off the map"),
        ("lock land.ron sea --box 0,0,-10,10", 1, "side of a lock's box"),
        ("lock land.ron sea --box 0,0,10,10 --rim 0", 1, "rim"),
        ("lock land.ron sea --box 0,0,nan,10", 1, "side of a lock's box"),
        ("lock land.ron sea --box 0,0,10", 2, "four numbers"),
        ("unlock land.ron twon", 1, "town"),
        ("extend land.ron --west -1000", 1, "crop away all"),
    ] {
        assert_mentions(folder.fail(arguments, status), &[cause]);
    }
    folder.run("unlock land.ron town --dry-run");
    assert!(folder.read("land.ron") == before);
    let text = String::from_utf8(before).unwrap();
    folder.write("far.ron", text.replace("box: (300", "box: (3000"));
    assert_mentions(folder.run("check far.ron").1, &["\"town\" is off the map"]);
    for (old, new) in [
        ("box: (300, 200, 400, 300)", "outline: [(0, 0)]"),
        ("rim: 50", "rim: 50, after: [\"town\"]"),
        ("rim: 50", "rin: 50"),
    ] {
        assert_mentions(&text, &[old]);
        folder.write("bad.ron", text.replace(old, new));
        assert_mentions(folder.fail("check bad.ron", 1), &["bad.ron:"]);
    }
}

#[test]
fn a_query_reads_the_lock() {
    let mut graph = locked(&graph(r#""out": Constant(value: 100)"#));
    graph.set("out", "value", 110.0).unwrap();
    let query = ENGINE.query(&graph).unwrap();
    assert_eq!(query.heights(&[[400.0, 300.0], [900.0, 300.0]]).unwrap(), [100.0, 110.0]);
    assert_eq!(evaluate(&graph, &Request::new(3, 3)).range(), [100.0, 110.0]);
}
