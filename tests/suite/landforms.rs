//! Landslides, rills, sea stacks and scarps, and the colour that runs down them.

use std::sync::LazyLock;

use orogen::{Device, Engine, Graph, Request};

use crate::support::{
    assert_mentions, correlation, graph_sized, largest_difference, mean, with_sea,
};

static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::on(Device::Cpu).unwrap());

/// Samples across a world of 1,600 m, 4 m apart.
const SIDE: usize = 401;

fn world(nodes: &str) -> Graph {
    graph_sized(1600.0, nodes)
}

fn values(graph: &Graph, node: &str) -> Vec<f32> {
    let request = Request::new(SIDE as u32, SIDE as u32).node(node);
    CPU.evaluate(graph, &request).unwrap().values().to_vec()
}

fn minus(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// Detail on a plane that falls so many metres from north to south.
fn hillside(fall: f64, settings: &str) -> Graph {
    world(&format!(
        r#""ramp": LinearGradient(angle: 0, length: 1600), "slope": Math(a: "ramp", b: {fall}, operation: Multiply),
        "out": Detail(revision: 2, input: "slope", rock: 0, strength: 0.3, {settings})"#
    ))
}

#[test]
fn a_landslide_leaves_its_scar_above_its_lobe_and_level_land_has_none() {
    let [sound, failed] = [0, 1].map(|own| hillside(800.0, &format!("landslides: {own}")));
    let change = minus(&values(&failed, "out"), &values(&sound, "out"));
    let mask = values(&failed, "out.landslide");
    assert!((0.03..0.5).contains(&mean(mask.iter().copied())));
    assert!(change.iter().zip(&mask).all(|(change, mask)| *mask > 0.0 || change.abs() < 1e-3));

    let (mut upper, mut lower) = (Vec::new(), Vec::new());
    for x in 0..SIDE {
        let column = Vec::from_iter((x..SIDE * SIDE).step_by(SIDE));
        for run in column.split(|at| mask[*at] < 0.5).filter(|run| run.len() >= 18) {
            let third = run.len() / 3;
            upper.extend(run[..third].iter().map(|at| change[*at]));
            lower.extend(run[2 * third..].iter().map(|at| change[*at]));
        }
    }
    let [upper, lower] = [upper, lower].map(mean);
    assert!(upper < -1.0 && lower > 0.2, "{upper} {lower}");
    for graph in [sound, hillside(100.0, "landslides: 1")] {
        assert!(values(&graph, "out.landslide").iter().all(|own| *own == 0.0));
    }
}

#[test]
fn rills_run_down_even_a_plain_slope() {
    let [smooth, gullied] =
        [0, 1].map(|own| values(&hillside(800.0, &format!("gullies: {own}")), "out"));
    let cut = minus(&smooth, &gullied);
    assert!(cut.iter().filter(|own| **own > 1.0).count() > cut.len() / 10);
    let likeness = |step: usize| correlation(&cut[step..], &cut[..cut.len() - step]);
    let (across, down) = (likeness(4), likeness(4 * SIDE));
    assert!(down > across + 0.2, "{down} {across}");
}

#[test]
fn sea_stacks_are_what_is_left_of_the_land_off_a_cliff() {
    let island = |stacks: u32| {
        with_sea(&world(&format!(
            r#""cone": Cone(radius: 800, height: 500, profile: 1), "land": Math(a: "cone", b: -100),
            "out": Coast(revision: 2, input: "land", retreat: 200, beaches: 0, stacks: {stacks})"#
        )))
    };
    let [bare, stacked] = [0, 1].map(|stacks| values(&island(stacks), "out"));
    let land = values(&island(0), "land");
    let standing =
        Vec::from_iter((0..bare.len()).filter(|at| bare[*at] < 0.0 && stacked[*at] > 10.0));
    let in_the_sea = (0..bare.len()).filter(|at| bare[*at] < 0.0 && land[*at] > 10.0).count();
    assert!(
        (in_the_sea / 100..in_the_sea / 4).contains(&standing.len()),
        "{} of {in_the_sea}",
        standing.len()
    );
    assert!(standing.iter().all(|at| stacked[*at] <= land[*at] + 1e-3));
}

const TABLE: &str = r#""outline": Circle(radius: 250), "table": Scarp(input: 40, distance: "outline.distance", height: 200, wall: 0.5)"#;

/// The samples that are so many metres from the middle.
fn ring(values: &[f32], metres: std::ops::Range<f32>) -> Vec<f32> {
    let radius = |at: usize| 4.0 * ((at % SIDE) as f32 - 200.0).hypot((at / SIDE) as f32 - 200.0);
    (0..values.len()).filter(|at| metres.contains(&radius(*at))).map(|at| values[at]).collect()
}

#[test]
fn a_scarp_is_a_level_top_on_a_wall_of_rock_above_scree() {
    let graph = world(&format!(r#"{TABLE}, "out": Math(a: "table")"#));
    let [ground, rock, scree] =
        ["table", "table.rock", "table.scree"].map(|own| values(&graph, own));
    assert!(ring(&ground, 0.0..150.0).iter().all(|own| (own - 240.0).abs() < 0.01));
    assert!(ring(&ground, 650.0..2000.0).iter().all(|own| *own == 40.0));
    let on_the_wall =
        Vec::from_iter((0..ground.len()).filter(|at| (175.0..210.0).contains(&ground[*at])));
    // A wall of 70° that is 35 m high and 1.6 km long covers 1,270 samples.
    assert!((50..1270).contains(&on_the_wall.len()), "{}", on_the_wall.len());
    assert!(on_the_wall.iter().all(|at| rock[*at] > 0.99 && scree[*at] == 0.0));
    assert!(mean(ring(&scree, 320.0..400.0)) > 0.6);
    let fall = mean(ring(&ground, 310.0..320.0)) - mean(ring(&ground, 350.0..360.0));
    assert!((20.0..36.0).contains(&(fall / 40.0).atan().to_degrees()), "{fall}");
}

/// The table is bright in its west and dark in its east, and all else is grey.
fn washed(settings: &str) -> Graph {
    world(&format!(
        r#"{TABLE}, "side": LinearGradient(angle: 270, length: 1), "high": Remap(input: "table", from_min: 145, from_max: 146, to_max: 1),
        "paint": Blend(a: 0.5, b: "side", mask: "high"), "out": Wash(ground: "table", color: "paint", {settings})"#
    ))
}

#[test]
fn scree_takes_the_colour_of_the_wall_above_it() {
    let graph = washed("debris: 1, stains: 0");
    let [paint, out, scree] = ["paint", "out", "table.scree"].map(|own| values(&graph, own));
    let of_scree = |columns: std::ops::Range<usize>| {
        let places = (170..230).flat_map(|y| columns.clone().map(move |x| y * SIDE + x));
        mean(places.filter(|at| scree[*at] > 0.9).map(|at| out[at]))
    };
    let (west, east) = (of_scree(105..125), of_scree(276..296));
    assert!(west > 0.7 && east < 0.3, "{west} {east}");
    for still in [0.0..140.0, 650.0..2000.0] {
        assert_eq!(largest_difference(&ring(&out, still.clone()), &ring(&paint, still)), 0.0);
    }
}

#[test]
fn stains_are_darkest_just_below_the_brink() {
    let graph = world(&format!(
        r#"{TABLE}, "out": Wash(ground: "table", color: 1, debris: 0, stains: 1, stain_length: 40)"#
    ));
    let [ground, out] = ["table", "out"].map(|own| values(&graph, own));
    let darkness = |heights: std::ops::Range<f32>| {
        mean((0..out.len()).filter(|at| heights.contains(&ground[*at])).map(|at| 1.0 - out[at]))
    };
    let (high, low) = (darkness(200.0..225.0), darkness(150.0..175.0));
    assert!(high > 0.05 && high > 2.0 * low, "{high} {low}");
}

#[test]
fn only_the_newest_biome_needs_the_newest_format() {
    for (biome, version) in [("Canyon", "version: 2"), ("Sandstone", "version: 3")] {
        let graph =
            world(&format!(r#""out": Fbm(), "look": Layers(ground: "out", biome: {biome})"#));
        assert_mentions(graph.to_ron(), &[version]);
    }
}
