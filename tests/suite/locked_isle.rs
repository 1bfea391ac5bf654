//! A finished town on `isle`, through the revisions that a designer asks for.

use orogen::{Export, Graph, Request};

use crate::support::*;

const TOWN: [f64; 4] = [2752.0, 4704.0, 800.0, 800.0];
/// Metres between samples, and the width of the lock's rim.
const CELL: f64 = 8.0;
const RIM: f64 = 100.0;

fn is_in_town(x: f64, y: f64) -> bool {
    (TOWN[0]..TOWN[0] + TOWN[2]).contains(&x) && (TOWN[1]..TOWN[1] + TOWN[3]).contains(&y)
}

/// Each as its kind, and its places in the graph's metres with their heights.
fn lines(graph: &Graph) -> Vec<(String, Vec<[f64; 3]>)> {
    let folder = Folder::new();
    let export = Export::new(folder.path("lines.geojson"), Request::new(9, 9));
    ENGINE.export(graph, &export).unwrap();
    let line = |feature: &serde_json::Value| {
        let places: Vec<[f64; 3]> =
            serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap();
        let kind = feature["properties"]["kind"].as_str().unwrap().to_owned();
        (kind, places.into_iter().map(|[x, north, height]| [x, 8000.0 - north, height]).collect())
    };
    folder.json("lines.geojson")["features"].as_array().unwrap().iter().map(line).collect()
}

/// The ground and the water, the trees, and the places along the roads and the rivers.
fn town(graph: &Graph, lines: &[(String, Vec<[f64; 3]>)]) -> [Vec<f32>; 3] {
    let samples = |output| samples_in(graph, spaced(graph, CELL).output(output), CELL, TOWN);
    let trees = points_of(graph, "trees").into_iter().filter(|own| is_in_town(own[0], own[1]));
    let places =
        lines.iter().flat_map(|(_, places)| places).filter(|own| is_in_town(own[0], own[1]));
    let mut places = Vec::from_iter(places.copied());
    places.sort_by(|a, b| a.partial_cmp(b).unwrap());
    places.dedup();
    [
        ["height", "water_level"].map(samples).concat(),
        trees.flatten().map(|own| own as f32).collect(),
        places.into_iter().flatten().map(|own| own as f32).collect(),
    ]
}

/// The mean and the greatest bend of the ground around the town, which a step or a crease would
/// raise.
fn bends_of_rim(graph: &Graph) -> [f64; 2] {
    let [x, y, side, _] = TOWN;
    let margin = (RIM / CELL).ceil() * CELL;
    let around = [x - margin, y - margin, side + 2.0 * margin, side + 2.0 * margin];
    let ground = samples_in(graph, spaced(graph, CELL), CELL, around);
    let width = ground.len().isqrt();
    let inner = (margin / CELL) as usize + 1..width - (margin / CELL) as usize - 1;
    let cells = (1..width - 1).flat_map(|row| (1..width - 1).map(move |column| (row, column)));
    let bend = |(row, column): (usize, usize)| {
        let own = row * width + column;
        let beside: f32 =
            [own - 1, own + 1, own - width, own + width].iter().map(|at| ground[*at]).sum();
        (beside - 4.0 * ground[own]).abs()
    };
    let bends = Vec::from_iter(
        cells.filter(|(row, column)| !(inner.contains(row) && inner.contains(column))).map(bend),
    );
    [mean(bends.iter().copied()), bends.into_iter().max_by(f32::total_cmp).unwrap().into()]
}

#[test]
fn the_town_stays_through_four_revisions_and_shows_no_border() {
    let mut isle = Graph::built_in("isle").unwrap();
    // Fewer trees are as good a test.
    isle.set("trees", "spacing", 30.0).unwrap();
    let (before, usual_bends) = (town(&isle, &lines(&isle)), bends_of_rim(&isle));
    assert!(before.iter().all(|own| own.len() > 100));
    let whole = heights(&isle, 65);
    isle.lock("town", TOWN).unwrap();
    assert!(heights(&isle, 65) == whole);

    let raised = |height: f64, place: &str| {
        let stroke = format!("(brush: Pull, outer: 300, height: {height}, points: [{place}])");
        let brush = format!(r#"nodes: {{"note": Sculpt(input: "land", strokes: [{stroke}]),"#);
        retyped(&isle, &[(r#"input: "land""#, r#"input: "note""#), ("nodes: {", &brush)])
    };
    let moved =
        [("(5200, 2500, 1200)", "(5500, 2500, 1200)"), ("at: (5200, 2500)", "at: (5500, 2500)")];
    let mut wider = isle.clone();
    wider.extend_world([4000.0, 0.0, 0.0, 0.0]).unwrap();
    let revisions = [
        ("bump", raised(0.5, "(2200, 1500)"), 0.0),
        ("peak", retyped(&isle, &moved), 0.0),
        ("hill", raised(40.0, "(3900, 4500)"), 0.0),
        // Its samples are placed from another corner, and so are rounded otherwise.
        ("sea", wider, 0.01),
    ];
    for (name, graph, tolerance) in revisions {
        assert!(heights(&graph, 65) != whole, "{name}");
        let lines = lines(&graph);
        for (old, new) in before.iter().zip(town(&graph, &lines)) {
            assert!(old.len() == new.len() && largest_difference(old, &new) <= tolerance, "{name}");
        }
        let bends = bends_of_rim(&graph);
        assert!(
            bends[0] < 1.3 * usual_bends[0] && bends[1] < 1.5 * usual_bends[1],
            "{name}: {bends:?}, {usual_bends:?}"
        );
        for (kind, places) in &lines {
            let steps =
                || places.array_windows().map(|[a, b]| [0, 1, 2].map(|axis| b[axis] - a[axis]));
            assert!(kind != "river" || steps().all(|step| step[2] <= 0.0), "{name}: a river rises");
            assert!(steps().all(|[x, y, _]| x.hypot(y) < 60.0), "{name}: a {kind} jumps");
        }
        let leaves_town = |wanted: &str| {
            let crosses = |[a, b]: &[[f64; 3]; 2]| is_in_town(a[0], a[1]) != is_in_town(b[0], b[1]);
            lines.iter().any(|(kind, places)| kind == wanted && places.array_windows().any(crosses))
        };
        assert!(leaves_town("path") && leaves_town("river"), "{name}");
    }
}
