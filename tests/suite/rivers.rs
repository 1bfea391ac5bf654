//! Revision 3 of Rivers and Lakes: one network of water, at life size.

use std::sync::LazyLock;

use orogen::{Device, Engine, Graph, Query, Request};

use crate::support::{Folder, assert_mentions, evaluate, largest_difference, mean};

static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::on(Device::Cpu).unwrap());

const ERODED: &str = r#""hills": Fbm(scale: 4000, amplitude: 600, gain: 0.42, octaves: 6),
    "eroded": Erode(revision: 3, input: "hills"),"#;

/// The node "out" gives its height and its water.
fn world(settings: &str, nodes: &str) -> Graph {
    let text = format!(
        r#"Terrain(version: 3, world: ({settings}, seed: 11), nodes: {{{nodes}}},
            outputs: {{"height": "out.height", "water_level": "out.water_level"}})"#
    );
    Graph::parse(&text).unwrap_or_else(|error| panic!("{error}"))
}

fn after_erode(size: &str) -> Graph {
    let rivers = r#""out": Rivers(revision: 3, input: "eroded", source_area: 0.25),"#;
    world(&format!("size: {size}"), &format!("{ERODED} {rivers}"))
}

struct River {
    /// East and south.
    positions: Vec<[f32; 2]>,
    levels: Vec<f32>,
    widths: Vec<f32>,
    joins: Option<usize>,
}

impl River {
    fn mouth(&self) -> [f32; 2] {
        self.positions[self.positions.len() - 1]
    }
}

/// What `node` exports as GeoJSON.
fn exported(graph: &Graph, node: &str) -> Vec<River> {
    let folder = Folder::new();
    folder.write("g.ron", graph.to_ron());
    folder.run(&format!("export g.ron --node {node} --device cpu -o lines.geojson"));
    let length = graph.world.size[1] as f32;
    let river = |feature: &serde_json::Value| {
        let points: Vec<[f32; 3]> =
            serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap();
        River {
            positions: points.iter().map(|[east, north, _]| [*east, length - north]).collect(),
            levels: points.iter().map(|point| point[2]).collect(),
            widths: serde_json::from_value(feature["properties"]["width"].clone()).unwrap(),
            joins: feature["properties"]["joins"].as_u64().map(|id| id as usize),
        }
    };
    folder.json("lines.geojson")["features"].as_array().unwrap().iter().map(river).collect()
}

fn distance(a: [f32; 2], b: [f32; 2]) -> f32 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn assert_falling_and_joined(rivers: &[River]) {
    assert!(rivers.iter().any(|river| river.joins.is_some()));
    for river in rivers {
        assert!(river.levels.is_sorted_by(|a, b| b <= a), "to {:?}", river.mouth());
        if let Some(main) = river.joins {
            assert!(rivers[main].positions.contains(&river.mouth()));
        }
    }
}

fn assert_in_their_water(rivers: &[River], query: &Query) {
    for river in rivers {
        let ground = query.heights(&river.positions).unwrap();
        let water = query.water_levels(&river.positions).unwrap();
        for (index, position) in river.positions.iter().enumerate() {
            // The surface is smoothed over a few points, and a larger river has the say in its own.
            let near = &river.levels[index.saturating_sub(4)..river.levels.len().min(index + 5)];
            let span = near[near.len() - 1] - 0.5..near[0] + 0.5;
            let is_there = |level| level > ground[index] && span.contains(&level);
            assert!(water[index].is_some_and(is_there), "{:?} at {position:?}", water[index]);
        }
    }
}

/// The top of the ground or the water, and whether it is water.
fn surface(query: &Query, positions: &[[f32; 2]]) -> Vec<(f32, bool)> {
    let water = query.water_levels(positions).unwrap();
    let top = |(ground, level): (f32, Option<f32>)| {
        level.filter(|level| *level > ground).map_or((ground, false), |level| (level, true))
    };
    query.heights(positions).unwrap().into_iter().zip(water).map(top).collect()
}

/// The tallest step at the edge of the water or in it, on lines across a square world.
fn tallest_wall(query: &Query, side: f32) -> f32 {
    const LINES: usize = 120;
    const STEP: f32 = 3.0;
    let line = |line: usize| {
        let across = (line as f32 + 0.5) * side / LINES as f32;
        let along = (0..(side / STEP) as usize).map(move |step| STEP * step as f32);
        along.map(
            move |along| if line.is_multiple_of(2) { [along, across] } else { [across, along] },
        )
    };
    let positions: Vec<_> = (0..LINES).flat_map(line).collect();
    let samples: Vec<_> = positions.iter().copied().zip(surface(query, &positions)).collect();
    let mut pairs: Vec<_> = samples.array_windows().copied().collect();
    pairs.retain(|[a, b]| (a.1.1 || b.1.1) && distance(a.0, b.0) < 2.0 * STEP);
    assert!(pairs.len() > 50, "{}", pairs.len());
    // Halving toward the greater change leaves of a slope nothing, and of a step all.
    for _ in 0..13 {
        let middle = |[a, b]: &[([f32; 2], _); 2]| [0, 1].map(|axis| 0.5 * (a.0[axis] + b.0[axis]));
        let middles: Vec<_> = pairs.iter().map(middle).collect();
        for (pair, middle) in pairs.iter_mut().zip(middles.iter().zip(surface(query, &middles))) {
            let [first, second] = pair.map(|end| (end.1.0 - middle.1.0).abs());
            pair[usize::from(first > second)] = (*middle.0, middle.1);
        }
    }
    pairs.iter().map(|[a, b]| (a.1.0 - b.1.0).abs()).max_by(f32::total_cmp).unwrap()
}

/// Returns the rivers.
fn assert_sound(graph: &Graph) -> Vec<River> {
    let rivers = exported(graph, "out.lines");
    let query = CPU.query(graph).unwrap();
    assert_falling_and_joined(&rivers);
    assert_in_their_water(&rivers, &query);
    let wall = tallest_wall(&query, graph.world.size[0] as f32);
    assert!(wall < 0.1, "{wall}");
    rivers
}

fn values(graph: &Graph, node: &str, side: u32) -> Vec<f32> {
    CPU.evaluate(graph, &Request::new(side, side).node(node)).unwrap().values().to_vec()
}

#[test]
fn after_erode_the_rivers_are_its_streams_and_their_water_meets_the_ground() {
    // It has two pages each way.
    let graph = after_erode("4096");
    let rivers = assert_sound(&graph);
    let courses = |rivers: &[River]| -> Vec<_> {
        rivers.iter().map(|river| river.positions.clone()).collect()
    };
    assert!(courses(&rivers) == courses(&exported(&graph, "eroded.streams")));
}

#[test]
fn the_adapter_and_the_cpu_cut_the_same_beds() {
    let nodes = r#""land": Fbm(scale: 900, amplitude: 150),
        "lakes": Lakes(revision: 3, input: "land", points: [(700, 900)], resolution: 129),
        "out": Rivers(revision: 3, input: "lakes.height", water_level: "lakes.water_level",
            source_area: 0.05, width: 40, resolution: 129)"#;
    let graph = world("size: 2048", nodes);
    for node in ["out", "out.depth"] {
        let own = evaluate(&graph, &Request::new(200, 200).node(node));
        assert!(largest_difference(own.values(), &values(&graph, node, 200)) < 0.05, "{node}");
    }
    assert!(largest_difference(&values(&graph, "out", 200), &values(&graph, "land", 200)) > 2.0);
}

#[test]
fn the_water_follows_ground_that_was_changed_after_erode() {
    let rest = r#""taller": Math(operation: Multiply, a: "eroded", b: 1.5),
        "out": Rivers(revision: 3, input: "taller", source_area: 0.25)"#;
    let graph = world("size: 4096", &format!("{ERODED} {rest}"));
    let rivers = assert_sound(&graph);
    for (river, stream) in rivers.iter().zip(exported(&graph, "eroded.streams")) {
        let sunk = river.levels.iter().zip(&stream.levels).map(|(level, bed)| 1.5 * bed - level);
        let sunk = mean(sunk);
        assert!(river.positions == stream.positions && (0.0..5.0).contains(&sunk), "{sunk}");
    }
}

#[test]
fn with_no_erode_it_finds_its_own_way_through_level_lakes() {
    let nodes = r#""land": Fbm(scale: 1200, amplitude: 200, octaves: 6),
        "out": Rivers(revision: 3, input: "land", source_area: 0.1, resolution: 257)"#;
    let graph = world("size: 4096", nodes);
    assert_sound(&graph);
    let [depths, levels] = ["out.depth", "out.water_level"].map(|node| values(&graph, node, 512));
    // No river here is a quarter as deep.
    let is_in_a_lake = |index: &usize| depths[*index] > 5.0 && depths[index + 1] > 5.0;
    let lakes: Vec<_> =
        (0..depths.len()).filter(|index| index % 512 < 511).filter(is_in_a_lake).collect();
    assert!(lakes.len() > 1000 && lakes.iter().all(|index| levels[*index] == levels[index + 1]));
}

#[test]
fn lakes_from_two_nodes_never_meet_in_a_step() {
    let nodes = r#""land": Ridge(scale: 2000, amplitude: 480),
        "lakes": Lakes(revision: 3, input: "land", points: [(990, 2038)], radius: 250, resolution: 129),
        "out": Rivers(revision: 3, input: "lakes.height", water_level: "lakes.water_level", resolution: 129)"#;
    let wall = tallest_wall(&CPU.query(&world("size: 4000", nodes)).unwrap(), 4000.0);
    assert!(wall < 0.1, "{wall}");
}

#[test]
fn a_river_is_as_wide_for_its_area_in_any_world() {
    for side in [4_000.0, 64_000.0] {
        // All the land to the north of a place on the middle line drains through it.
        let nodes = format!(
            r#""land": Custom(code: "fn f(p: vec2f) -> f32 {{
                return 0.1 * abs(p.x - {:.1}) - 0.002 * p.y; }}"),
            "out": Rivers(revision: 3, input: "land", source_area: {}, meander: 0, resolution: 129)"#,
            side / 2.0,
            side * side / 2e7,
        );
        let rivers = exported(&world(&format!("size: {side}"), &nodes), "out");
        let [river] = &rivers[..] else { panic!("{}", rivers.len()) };
        let lower = river.positions.iter().zip(&river.widths).filter(|(at, _)| at[1] > 0.3 * side);
        let ratio =
            mean(lower.map(|(at, width)| width / (12.0 * (side * at[1] / 1e7).powf(0.375))));
        assert!((0.9..1.1).contains(&ratio), "{ratio} at {side}");
    }
}

#[test]
fn in_a_large_world_rivers_fall_across_pages_and_any_region_has_the_same_bits() {
    let graph = after_erode("(32768, 2048)");
    assert_falling_and_joined(&exported(&graph, "out"));
    let map = Request::new(2049, 129).node("out.water_level");
    let whole = CPU.evaluate(&graph, &map).unwrap();
    let expected: Vec<_> = whole.values().chunks(2049).flat_map(|row| &row[900..1300]).collect();
    let afresh = Engine::on(Device::Cpu).unwrap();
    let region = afresh.evaluate(&graph, &map.region(900, 0, 400, 129)).unwrap();
    assert!(
        region.values().iter().eq(expected) && region.values().iter().any(|level| *level > -1e4)
    );
}

#[test]
fn rivers_end_in_a_lake_that_is_far_below_its_rim() {
    let nodes = r#""n": Fbm(scale: 500, amplitude: 25),
        "c": Crater(radius: 900, depth: 100, rim: 120, floor: 0.2),
        "land": Blend(a: "n", b: "c", mode: Add),
        "lakes": Lakes(revision: 3, input: "land", fill: 0.2, resolution: 257),
        "out": Rivers(revision: 3, input: "lakes.height", water_level: "lakes.water_level",
            source_area: 0.03, resolution: 257)"#;
    let graph = world("size: 2000", nodes);
    let cut = largest_difference(&values(&graph, "land", 500), &values(&graph, "out", 500));
    assert!((0.5..15.0).contains(&cut), "{cut}");
    let from_middle = |position| distance(position, [1000.0; 2]);
    let rivers = exported(&graph, "out");
    let inside: Vec<_> =
        rivers.iter().filter(|river| from_middle(river.positions[0]) < 800.0).collect();
    assert!(inside.len() > 3 && inside.iter().all(|river| from_middle(river.mouth()) < 800.0));
}

#[test]
fn ground_at_exactly_sea_level_is_sea() {
    let island = r#""land": Cone(radius: 1500, height: 300),"#;
    let eroded = r#""eroded": Erode(revision: 3, input: "land"),"#;
    for (before, ground) in [("", "land"), (eroded, "eroded")] {
        let rivers = format!(r#""out": Rivers(revision: 3, input: "{ground}", source_area: 0.03)"#);
        let graph = world("size: 4096, sea_level: 0", &format!("{island} {before} {rivers}"));
        let mouths = exported(&graph, "out").into_iter().filter(|river| river.joins.is_none());
        let radii: Vec<_> = mouths.map(|river| distance(river.mouth(), [2048.0; 2])).collect();
        // The sea reaches a little way up an eroded valley.
        let is_on_the_shore = |radius: &f32| (1300.0..1530.0).contains(radius);
        assert!(radii.len() > 3 && radii.iter().all(is_on_the_shore), "{ground}: {radii:?}");
    }
}

#[test]
fn lines_go_only_where_lines_belong() {
    let folder = Folder::new();
    let nodes = r#""land": Fbm(), "first": Rivers(revision: 3, input: "land", resolution: 33),
        "out": Rivers(revision: 3, input: "land", streams: "first.lines")"#;
    let text = world("size: 1000", nodes).to_ron();
    folder.write("g.ron", &text);
    let as_an_image = folder.fail("export g.ron --node first.lines -o lines.png", 1);
    assert_mentions(as_an_image, &["lines.png", "geojson"]);
    assert_mentions(folder.fail("export g.ron -o a.png", 1), &["\"out\"", "\"first\"", "Erode"]);
    folder.write("g.ron", text.replace("streams:", "width:"));
    assert_mentions(folder.fail("check g.ron", 1), &["first.lines", "lines", "a number"]);
}

#[test]
fn upgrading_keeps_the_size_of_the_rivers() {
    // A quarter of the map is 160 km², which is sixteen times 10 km².
    let old = r#""land": Fbm(),
        "out": Rivers(revision: 2, input: "land", catchment: 5, width: 28.3, depth: 4)"#;
    let folder = Folder::new();
    folder.write("g.ron", world("size: (40000, 16000)", old).to_ron());
    folder.run("upgrade g.ron");
    let text = String::from_utf8(folder.read("g.ron")).unwrap();
    assert_mentions(text, &["revision: 3", "source_area: 32", "width: 10,", "depth: 2"]);
}

#[test]
fn a_gentle_river_varies_in_width_and_cuts_the_outside_of_its_bends() {
    let nodes = r#""hills": Fbm(scale: 2100, amplitude: 120, gain: 0.35), "eroded": Erode(revision: 3, input: "hills"),
        "out": Rivers(revision: 3, input: "eroded", source_area: 1.5, width: 30),"#;
    let graph = world("size: 4000", nodes);
    let query = CPU.query(&graph).unwrap();
    let (mut ratios, mut banks, mut islands) = (Vec::new(), [Vec::new(), Vec::new()], 0);
    for river in exported(&graph, "out.lines") {
        for (step, points) in river.positions.windows(7).enumerate().skip(8) {
            let [above, here, below] = [0, 3, 6].map(|own| glam::Vec2::from(points[own]));
            let turn = (here - above).normalize().perp_dot((below - here).normalize());
            let inward = (below - above).normalize().perp() * turn.signum();
            let width = river.widths[step + 3];
            ratios.push(width / river.widths[step - 8]);
            for (side, way) in [inward, -inward].into_iter().enumerate() {
                let line = Vec::from_iter(
                    (0..(2.0 * width) as usize).map(|own| (here + own as f32 * way).into()),
                );
                let line = surface(&query, &line);
                let Some(edge) = line.iter().position(|(_, is_water)| !is_water) else { continue };
                islands += usize::from(turn.abs() < 0.2 && line[edge..].iter().any(|own| own.1));
                if let (true, Some((bank, _))) = (turn.abs() > 0.5, line.get(edge + 3)) {
                    banks[side].push(bank - line[0].0);
                }
            }
        }
    }
    let changed = ratios.iter().filter(|own| !(0.83..1.2).contains(*own)).count();
    assert!(changed * 5 > ratios.len() && islands > 3, "{changed} of {}, {islands}", ratios.len());
    let [bar, cut_bank] = banks.map(mean);
    assert!(cut_bank > 3.0 * bar && bar > 0.0, "{cut_bank} {bar}");
}
