//! One suite over every kind of node, driven by the catalogue that `orogen nodes --json --all`
//! prints.

use std::sync::LazyLock;

use orogen::{Export, Graph, Request};
use serde_json::Value;

use crate::support::*;

pub static KINDS: LazyLock<Vec<Value>> =
    LazyLock::new(|| serde_json::from_str(&Folder::new().run("nodes --json --all").0).unwrap());

/// The kinds that version 1 of the file format has.
pub fn first_kinds() -> impl Iterator<Item = &'static Value> {
    KINDS.iter().filter(|kind| kind["since_version"] == 1)
}

pub fn name(entry: &Value) -> &str {
    entry["name"].as_str().unwrap()
}

pub fn list<'a>(kind: &'a Value, key: &str) -> &'a [Value] {
    kind[key].as_array().unwrap()
}

/// A graph whose node "out" is of `kind`, with rough ground in its main input and something in each
/// of its lists.
pub fn specimen(kind: &Value, folder: &Folder) -> Graph {
    folder.write(
        "ground.r32",
        (0..81).flat_map(|index| ((index * 37 % 50) as f32).to_le_bytes()).collect::<Vec<_>>(),
    );
    image::RgbImage::from_fn(5, 4, |x, y| image::Rgb([50 * x as u8, 60 * y as u8, 9]))
        .save(folder.path("photo.png"))
        .unwrap();
    let others = r#""ground": Fbm(octaves: 5), "trees": Scatter(ground: "ground", spacing: 300), "mats": Layers(ground: "ground")"#;
    let mut graph = Graph::load(folder.write(
        "graph.ron",
        text(8000, &format!(r#"{others}, "out": {}(revision: {})"#, name(kind), kind["revision"])),
    ))
    .unwrap();
    for input in list(kind, "inputs") {
        let value = match (name(kind), name(input), input["type"].as_str().unwrap()) {
            ("Import" | "Stamp", "path", _) => "ground.r32",
            ("ImportColor", "path", _) => "photo.png",
            ("Imitate", "path", _) => coarse_example(folder),
            ("Imitate", "spacing", _) => "8",
            ("Imitate", "leave_out", _) => "[(outer: 20, points: [(100, 100)])]",
            ("Scarp", "distance", _) | ("Wash", "color", _) => "ground",
            (_, _, "points") => "trees",
            (_, _, "layers") => "mats",
            (_, "input" | "a" | "ground", "number") => "ground",
            (_, "resolution", _) => "33",
            (_, _, "strokes") => {
                "[(outer: 900, points: [(1000, 1000), (4000, 5000, 0.5), (7000, 3000)])]"
            }
            (_, _, "route" | "spots") => "[(1000, 1000), (4000, 5000), (7000, 3000)]",
            _ => continue,
        };
        graph.set_ron("out", name(input), value).unwrap();
    }
    graph
}

/// At 8 m, a whole world takes Imitate under a second.
fn coarse_example(folder: &Folder) -> &'static str {
    let height = |index: i32| {
        let [x, y] = [index % 260, index / 260].map(|own| own as f32);
        90.0 * (x / 23.0).sin() * (y / 17.0).cos() + 3.0 * (0.9 * x + (0.3 * y).sin()).sin()
    };
    folder.write(
        "place.r32",
        Vec::from_iter((0..260 * 260).flat_map(|own| height(own).to_le_bytes())),
    );
    "place.r32"
}

pub fn outputs(kind: &Value) -> Vec<String> {
    let named: Vec<_> =
        list(kind, "outputs").iter().map(|output| format!("out.{}", name(output))).collect();
    if named.is_empty() { vec!["out".into()] } else { named }
}

/// Values for an input that reach the ends of what it accepts.
fn extremes(kind: &Value, input: &Value) -> Vec<String> {
    match (name(kind), name(input), input["type"].as_str().unwrap()) {
        // The largest grid takes seconds, and a raw file has one right width.
        (_, "resolution", _) => vec!["17".into()],
        ("Import" | "Stamp", "width", _) => vec!["9".into()],
        // Only some ways of reading suit any one file.
        (
            "Import" | "Stamp" | "Imitate",
            "band" | "sample" | "byte_order" | "left" | "top" | "columns" | "rows",
            _,
        ) => Vec::new(),
        ("Imitate", "width" | "spacing" | "units", _) => Vec::new(),
        ("Import" | "Stamp", "units", _) => vec!["Metres".into(), "Range".into()],
        (_, _, "choice") => {
            list(input, "options").iter().map(|option| option.as_str().unwrap().into()).collect()
        }
        (_, _, "flag") => vec!["true".into()],
        (_, _, "number" | "count" | "seed") => {
            let [least, most] = [0, 1].map(|end| input["range"][end].as_f64().unwrap());
            [least, most, 0f64.clamp(least, most)].map(|number| number.to_string()).into()
        }
        _ => Vec::new(),
    }
}

#[test]
fn every_kind_is_documented() {
    assert!(KINDS.len() > 40);
    for kind in KINDS.iter() {
        for entry in list(kind, "inputs").iter().chain(list(kind, "outputs")).chain([kind]) {
            assert!(
                entry["help"].as_str().unwrap().ends_with('.'),
                "{} of {} has no help",
                name(entry),
                name(kind)
            );
        }
        for input in list(kind, "inputs").iter().filter(|input| input["range"].is_array()) {
            let [least, most, first, last] =
                [("range", 0), ("range", 1), ("slider", 0), ("slider", 1)]
                    .map(|(key, end)| input[key][end].as_f64().unwrap());
            assert!(
                (least..=most).contains(&input["default"].as_f64().unwrap())
                    && least <= first
                    && first < last
                    && last <= most,
                "{input}"
            );
        }
    }
}

/// `evaluate` fails on any value that is not finite.
#[test]
fn every_kind_is_finite_and_round_trips_at_the_ends_of_each_range() {
    let folder = Folder::new();
    for kind in KINDS.iter() {
        for input in list(kind, "inputs") {
            for value in extremes(kind, input) {
                let mut graph = specimen(kind, &folder);
                graph.set_ron("out", name(input), &value).unwrap();
                assert_eq!(Graph::parse(&graph.to_ron()).unwrap(), graph);
                // A choice is compiled in, so only the first output is worth a kernel for each.
                for output in
                    outputs(kind).iter().take(if input["type"] == "choice" { 1 } else { 9 })
                {
                    let result = ENGINE.evaluate(&graph, &Request::new(17, 17).node(output));
                    assert!(
                        result.is_ok(),
                        "{} with {}: {value}: {}",
                        name(kind),
                        name(input),
                        result.unwrap_err()
                    );
                }
            }
        }
    }
}

#[test]
fn every_number_can_be_wired_to_a_wild_field() {
    let folder = Folder::new();
    for kind in KINDS.iter() {
        let mut graph = specimen(kind, &folder);
        graph.add_node("wild", "Perlin").unwrap();
        graph.set("wild", "amplitude", 1e9).unwrap();
        // An example with a wild spacing is rightly refused.
        let is_tried = |input: &&Value| (name(kind), name(input)) != ("Imitate", "spacing");
        for input in
            list(kind, "inputs").iter().filter(|input| input["type"] == "number").filter(is_tried)
        {
            let wired = graph.connect("wild", "out", name(input));
            assert!(wired.is_ok() == input["wireable"], "{} of {}", name(input), name(kind));
        }
        let result = ENGINE.evaluate(&graph, &Request::new(17, 17));
        assert!(result.is_ok(), "{}: {}", name(kind), result.unwrap_err());
    }
}

#[test]
fn every_kind_is_the_same_at_any_size_and_in_any_region() {
    let folder = Folder::new();
    for kind in KINDS.iter() {
        let graph = specimen(kind, &folder);
        for output in outputs(kind) {
            let at = |request: Request| evaluate(&graph, &request.node(&output));
            let coarse = at(Request::new(36, 21));
            let fine = at(Request::new(71, 61));
            let part = at(Request::new(71, 61).region(34, 9, 37, 43));
            for (x, y) in (0..36).flat_map(|x| (0..21).map(move |y| (x, y))) {
                assert_eq!(coarse.get(x, y), fine.get(2 * x, 3 * y), "{output} of {}", name(kind));
                assert_eq!(
                    part.get(x + 1, 2 * y),
                    fine.get(35 + x, 9 + 2 * y),
                    "{output} of {}",
                    name(kind)
                );
            }
        }
    }
}

#[test]
fn every_kinds_tiles_hold_what_it_evaluates_to() {
    let folder = Folder::new();
    for kind in KINDS
        .iter()
        .filter(|kind| kind["outputs"][0]["type"].as_str().is_none_or(|ty| ty == "number"))
    {
        let graph = specimen(kind, &folder);
        ENGINE
            .export(&graph, &Export::new(folder.path("map.r32"), Request::new(39, 39)).tiles(2))
            .unwrap();
        let whole = evaluate(&graph, &Request::new(39, 39));
        for (x, y) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
            let expected: Vec<_> =
                (0..400).map(|at| whole.get(19 * x + at % 20, 19 * y + at / 20).unwrap()).collect();
            assert_eq!(folder.floats(&format!("map_x{x}_y{y}.r32")), expected, "{}", name(kind));
        }
    }
}
