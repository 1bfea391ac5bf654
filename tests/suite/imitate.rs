//! Imitate, with examples whose ground is known because it is made here.

use orogen::{Device, Engine, Graph, Request};

use crate::support::*;

/// Samples along an example, 2 m apart.
const EXAMPLE_SIDE: usize = 321;
/// The same of a result, over 1,200 m.
const SIDE: usize = 601;
const LAND: &str = r#""land": Fbm(scale: 900, amplitude: 130, octaves: 2, gain: 0.3)"#;

fn hills(x: f32, y: f32) -> f32 {
    30.0 * (x / 70.0 + (y / 110.0).sin()).sin() + 22.0 * (y / 55.0 + 0.6 * (x / 90.0).cos()).cos()
}

/// Ledges 14 m apart, which run from west to east.
fn bedded(x: f32, y: f32) -> f32 {
    hills(x, y) + 0.5 * (y * std::f32::consts::TAU / 14.0 + 0.8 * (x / 31.0).sin()).sin()
}

fn samples(side: usize, ground: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    (0..side * side)
        .map(|own| ground(2.0 * (own % side) as f32, 2.0 * (own / side) as f32))
        .collect()
}

fn with_example(side: usize, ground: impl Fn(f32, f32) -> f32) -> Folder {
    let folder = Folder::new();
    folder.write(
        "place.r32",
        Vec::from_iter(samples(side, ground).into_iter().flat_map(f32::to_le_bytes)),
    );
    folder
}

/// `nodes` has one called `land`, and `settings` are Imitate's.
fn imitating(folder: &Folder, world: u32, nodes: &str, settings: &str) -> Graph {
    let out =
        format!(r#""out": Imitate(input: "land", path: "place.r32", spacing: 2, {settings})"#);
    Graph::load(folder.write("g.ron", text(world, &format!("{nodes}, {out}")))).unwrap()
}

fn result(ground: fn(f32, f32) -> f32, settings: &str) -> Vec<f32> {
    heights(&imitating(&with_example(EXAMPLE_SIDE, ground), 1200, LAND, settings), SIDE as u32)
}

/// The root mean square of the second differences, west to east and north to south.
fn bending(values: &[f32]) -> [f64; 2] {
    let side = values.len().isqrt();
    [1, side].map(|step| {
        let inner = (side..values.len() - side).filter(|own| (own + 1) % side > 1);
        mean(inner.map(|own| (values[own - step] - 2.0 * values[own] + values[own + step]).powi(2)))
            .sqrt()
    })
}

#[test]
fn the_fine_ground_is_the_examples_and_the_form_is_the_inputs() {
    let land = heights(&graph_sized(1200.0, &LAND.replace("land", "out")), SIDE as u32);
    let [smooth, rough] = [hills, bedded].map(|own| result(own, ""));
    let all = |values: &[f32]| bending(values)[0].hypot(bending(values)[1]);
    let wanted = all(&samples(EXAMPLE_SIDE, bedded));
    assert!((0.6..1.6).contains(&(all(&rough) / wanted)), "{} for {wanted}", all(&rough));
    assert!(all(&smooth) < 0.3 * wanted, "{}", all(&smooth));

    let relief = largest_difference(&land, &vec![mean(land.iter().copied()) as f32; land.len()]);
    for (left, top) in (0..6).flat_map(|x| (0..6).map(move |y| (100 * x, 100 * y))) {
        let block = (0..10_000).map(|own| (top + own / 100) * SIDE + left + own % 100);
        let gap = mean(block.map(|own| rough[own] - land[own])).abs();
        assert!(gap < 0.04 * f64::from(relief), "{gap} in {relief} at {left}, {top}");
    }
}

#[test]
fn beds_keep_their_direction_unless_they_are_let_go() {
    let [kept, free] = ["beds: 1", "beds: 0"]
        .map(|own| bending(&result(bedded, own)))
        .map(|[across, down]| down / across);
    assert!(kept > 2.5 && free < 1.6, "{kept} and {free}");
}

#[test]
fn a_region_of_a_large_world_has_the_same_bits_whatever_was_asked_before() {
    let folder = with_example(EXAMPLE_SIDE, bedded);
    let graph = imitating(&folder, 200_000, LAND, "");
    let region = |first: u32, side: u32| {
        let request = Request::new(100_001, 100_001).region(first, first, side, side);
        Engine::on(Device::Cpu).unwrap().evaluate(&graph, &request).unwrap()
    };
    let (large, small) = (region(60_000, 500), region(60_350, 60));
    assert!(
        (0..3600)
            .all(|own| small.get(own % 60, own / 60) == large.get(350 + own % 60, 350 + own / 60))
    );
}

#[test]
fn an_edit_changes_only_the_ground_near_it() {
    let folder = with_example(EXAMPLE_SIDE, bedded);
    let [before, after] = [0, 15].map(|metres| {
        let stroke = format!("(brush: Pull, outer: 80, height: {metres}, points: [(300, 300)])");
        let nodes = format!(
            r#"{}, "land": Sculpt(input: "plain", strokes: [{stroke}])"#,
            LAND.replace("land", "plain")
        );
        heights(&imitating(&folder, 2400, &nodes, ""), 601)
    });
    let moved =
        Vec::from_iter((0..before.len()).filter(|own| (before[*own] - after[*own]).abs() > 0.2));
    let is_far = |own: &&usize| {
        (4.0 * (**own % 601) as f32 - 300.0).hypot(4.0 * (**own / 601) as f32 - 300.0) > 1000.0
    };
    let far = moved.iter().filter(is_far).count();
    assert!(moved.len() > 1000 && far < before.len() / 1000, "{far} of {}", moved.len());
}

#[test]
fn it_drains_where_its_input_does() {
    let folder = with_example(EXAMPLE_SIDE, bedded);
    let nodes =
        format!(r#"{}, "land": Erode(revision: 3, input: "plain")"#, LAND.replace("land", "plain"));
    let ground = heights(&imitating(&folder, 1200, &nodes, ""), SIDE as u32);
    // A flood from the edge inward, lowest first.
    let (mut is_seen, mut flooded) = (vec![false; ground.len()], 0);
    let is_edge =
        |own: &usize| [own % SIDE, own / SIDE].iter().any(|own| *own == 0 || *own == SIDE - 1);
    let millimetres = |own: usize| (1e3 * ground[own]) as i32;
    let mut front = std::collections::BinaryHeap::from_iter(
        (0..ground.len()).filter(is_edge).map(|own| (-millimetres(own), own)),
    );
    while let Some((level, cell)) = front.pop() {
        flooded += usize::from(-level - millimetres(cell) > 300);
        let around = [1, SIDE - 1, SIDE, SIDE + 1]
            .into_iter()
            .flat_map(|step| [cell + step, cell.wrapping_sub(step)]);
        for next in around.filter(|own| *own < ground.len() && !is_edge(own)) {
            if !std::mem::replace(&mut is_seen[next], true) {
                front.push((level.min(-millimetres(next)), next));
            }
        }
    }
    assert!(flooded < ground.len() / 100, "{flooded}");
}

#[test]
fn the_sea_the_coast_and_all_outside_the_mask_stay_as_they_were() {
    let folder = with_example(EXAMPLE_SIDE, bedded);
    let nodes = format!(r#"{LAND}, "where": Circle(x: -300, radius: 250, falloff: 50)"#);
    let graph = imitating(&folder, 1200, &nodes, r#"mask: "where", sea_level: 0, rock: 0.4"#);
    let [land, mask, out, rock] =
        ["land", "where", "out", "out.rock"].map(|own| node_values(&graph, own, 301));
    let is_kept = |own: &usize| mask[*own] == 0.0 || land[*own] <= 0.0;
    assert!((0..land.len()).filter(is_kept).all(|own| out[own] == land[own] && rock[own] == 0.4));
    assert!((0..land.len()).all(|own| (out[own] > 0.0) == (land[own] > 0.0)));
    assert!(largest_difference(&land, &out) > 1.0);
}

#[test]
fn rock_is_where_it_is_steep_and_streams_are_in_the_hollows() {
    let folder = with_example(EXAMPLE_SIDE, hills);
    let nodes = r#""land": Fbm(scale: 700, amplitude: 300, octaves: 2),
        "slope": Slope(input: "out", distance: 4)"#;
    let graph = imitating(&folder, 1200, nodes, "");
    let [rock, channel, slope, height] =
        ["out.rock", "out.channel", "slope", "out"].map(|own| node_values(&graph, own, 301));
    let over = |values: &[f32], is_wanted: &dyn Fn(usize) -> bool| {
        mean((0..values.len()).filter(|own| is_wanted(*own)).map(|own| values[own]))
    };
    assert!(
        over(&rock, &|own| slope[own] > 52.0) > 0.9 && over(&rock, &|own| slope[own] < 25.0) < 0.1
    );
    let around = |own: usize| {
        [own + 5, own.wrapping_sub(5), own + 1505, own.wrapping_sub(1505)]
            .map(|own| height.get(own).copied())
    };
    let is_hollow = |own: usize| {
        around(own).into_iter().sum::<Option<f32>>().is_some_and(|all| all > 4.0 * height[own])
    };
    assert!(over(&channel, &is_hollow) > 5.0 * over(&channel, &|own| !is_hollow(own)));
}

#[test]
fn the_holes_of_an_example_are_skipped() {
    // Filled in, the hole would be a smooth half of the example.
    let holed = |x: f32, y: f32| if x > 640.0 { f32::NAN } else { bedded(x, y) };
    let folder = with_example(2 * EXAMPLE_SIDE, holed);
    let values = heights(&imitating(&folder, 1200, LAND, ""), SIDE as u32);
    assert!(bending(&values)[1] > 0.5 * bending(&samples(EXAMPLE_SIDE, bedded))[1]);
}

#[test]
fn what_is_painted_out_of_an_example_never_shows() {
    // A ditch from north to south, and a ploughed field.
    let farmed = |x: f32, y: f32| {
        let is_field = (100.0..160.0).contains(&x) && (300.0..400.0).contains(&y);
        hills(x, y) - 1.5 * f32::from((x - 330.0).abs() < 3.0) + f32::from(is_field) * x.sin()
    };
    let parts = "leave_out: [(outer: 8, points: [(330, 0), (330, 640)]),
        (fill: true, outer: 5, points: [(100, 300), (160, 300), (160, 400), (100, 400)])]";
    let [plain, spoilt, mended] =
        [result(hills, ""), result(farmed, ""), result(farmed, parts)].map(|own| bending(&own)[0]);
    assert!(spoilt > 2.0 * plain && mended < 1.3 * plain, "{plain}, {spoilt}, {mended}");
}

#[test]
fn it_lies_on_its_input_in_a_world_that_has_grown() {
    let folder = with_example(EXAMPLE_SIDE, hills);
    let grown = imitating(&folder, 800, LAND, "")
        .to_ron()
        .replace("size: 800", "size: 800, west: 400, north: 200");
    let graph = Graph::load(folder.write("grown.ron", grown)).unwrap();
    let [land, out] = ["land", "out"].map(|own| node_values(&graph, own, 61));
    assert!(correlation(&land, &out) > 0.98 && land != out);
}

#[test]
fn an_example_that_cannot_serve_is_told_what_it_lacks() {
    let lattice = |x: f32, y: f32| if x % 100.0 < 30.0 { f32::NAN } else { hills(x, y) };
    for (folder, spacing, mentions) in [
        (with_example(150, hills), 2, ["too small", "500 m"]),
        (with_example(EXAMPLE_SIDE, lattice), 2, ["holes", "500 m"]),
        (with_example(EXAMPLE_SIDE, hills), 30, ["every 30.0 m", "11 m"]),
        (with_example(EXAMPLE_SIDE, |x, y| 200.0 + 0.01 * hills(x, y)), 2, ["flat", "1 in 50"]),
        (with_example(EXAMPLE_SIDE, hills), 0, ["how far apart", "spacing"]),
    ] {
        folder.graph("g.ron", &format!(r#""out": Imitate(path: "place.r32", spacing: {spacing})"#));
        let message = folder.fail("export g.ron -o a.r32 --size 9", 1);
        assert_mentions(&message, &mentions);
        assert_mentions(&message, &["g.ron:2:", "\"out\""]);
    }
}

#[test]
fn two_examples_each_have_their_own_half() {
    let folder = with_example(EXAMPLE_SIDE, bedded);
    let smooth = samples(EXAMPLE_SIDE, hills);
    folder.write("smooth.r32", bytemuck::cast_slice(&smooth));
    let nodes = r#""rough": Fbm(scale: 900, amplitude: 130, octaves: 7), "north": LinearGradient(angle: 0, length: 60),
        "south": LinearGradient(angle: 180, length: 60), "land": Imitate(input: "rough", path: "smooth.r32", spacing: 2, mask: "north")"#;
    let mixed = heights(&imitating(&folder, 1200, nodes, r#"mask: "south""#), SIDE as u32);
    let ledges = |top: usize| {
        let rows = mixed.chunks(SIDE).skip(top).take(250);
        bending(&Vec::from_iter(rows.flat_map(|row| &row[..250]).copied()))[1]
    };
    let wanted = bending(&samples(EXAMPLE_SIDE, bedded))[1];
    let (north, south) = (ledges(0) / wanted, ledges(350) / wanted);
    assert!(north < 0.3 && (0.6..1.6).contains(&south), "{north} {south}");
}

#[test]
fn what_a_map_fixes_keeps_its_height() {
    let nodes = r#""map": Map(shapes: [Peak(height: 260, at: (500, 500)),
            Plateau(height: 90, points: [(1100, 1100), (1500, 1100), (1500, 1500), (1100, 1500)])]),
        "form": Landform(map: "map"), "land": Erode(revision: 3, input: "form", map: "map")"#;
    let folder = with_example(EXAMPLE_SIDE, bedded);
    let graph = imitating(&folder, 2000, nodes, "");
    let part = |node: &str, place| samples_in(&graph, spaced(&graph, 2.0).node(node), 2.0, place);
    let plateau = part("out", [1120.0, 1120.0, 360.0, 360.0]);
    assert!(plateau.iter().all(|own| (own - 90.0).abs() < 0.6));
    let moved = |place| largest_difference(&part("out", place), &part("land", place));
    assert!(moved([496.0, 496.0, 8.0, 8.0]) < 0.1);
    assert!(moved([700.0, 700.0, 100.0, 100.0]) > 1.0);
}

#[test]
fn a_lock_keeps_its_ground_when_the_example_and_the_land_change() {
    const PLACE: [f64; 4] = [400.0, 400.0, 300.0, 300.0];
    let folder = with_example(EXAMPLE_SIDE, bedded);
    folder.write("smooth.r32", bytemuck::cast_slice(&samples(EXAMPLE_SIDE, hills)));
    let before = imitating(&folder, 1200, LAND, "");
    folder.run("lock g.ron camp --box 400,400,300,300");
    let text = String::from_utf8(folder.read("g.ron")).unwrap();
    let edited = text.replacen("place.r32", "smooth.r32", 1).replacen("130", "150", 1);
    let after = Graph::load(folder.write("g.ron", edited)).unwrap();
    let part = |graph, place| samples_in(graph, spaced(graph, 2.0), 2.0, place);
    assert_eq!(part(&after, PLACE), part(&before, PLACE));
    let outside = [900.0, 900.0, 200.0, 200.0];
    assert!(bending(&part(&after, outside))[1] < 0.4 * bending(&part(&before, outside))[1]);
    let rim = bending(&part(&after, [280.0, 280.0, 540.0, 540.0]));
    assert!(rim[1] < bending(&part(&before, PLACE))[1] * 1.2, "{rim:?}");
}
