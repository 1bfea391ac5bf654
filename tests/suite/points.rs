//! Scattered points, and their files.

use crate::support::*;

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub height: f64,
    pub angle: f64,
    pub scale: f64,
    pub kind: String,
}

impl Point {
    pub fn distance(&self, other: &Self) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }
}

pub fn read_points(folder: &Folder, name: &str) -> Vec<Point> {
    let text = String::from_utf8(folder.read(name)).unwrap();
    let (header, rows) = text.split_once('\n').unwrap();
    assert_eq!(header, "x,y,height,angle,scale,kind");
    let point = |row: &str| {
        let cells: Vec<_> = row.splitn(6, ',').collect();
        let [x, y, height, angle, scale] = [0, 1, 2, 3, 4].map(|cell| cells[cell].parse().unwrap());
        Point { x, y, height, angle, scale, kind: cells[5].into() }
    };
    sorted(rows.lines().map(point).collect())
}

pub fn sorted(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    points
}

const SLOPE: &str =
    r#""ground": Custom(code: "fn f(p: vec2f) -> f32 { return 0.1 * p.x - 0.2 * p.y; }")"#;

/// Those of the node called "out", on a world of 1 km.
fn scattered(nodes: &str) -> Vec<Point> {
    let folder = Folder::new();
    folder.graph("g.ron", &format!("{SLOPE}, {nodes}"));
    folder.run("export g.ron -o p.csv");
    read_points(&folder, "p.csv")
}

fn least_distance(a: &[Point], b: &[Point]) -> f64 {
    a.iter()
        .flat_map(|a| b.iter().filter(move |b| a != *b).map(|b| a.distance(b)))
        .fold(f64::MAX, f64::min)
}

#[test]
fn points_stand_on_the_ground_and_fill_it_evenly_at_their_spacing() {
    let points = scattered(
        r#""out": Scatter(ground: "ground", spacing: 14, clumping: 0, size: 2, variation: 0.25)"#,
    );
    assert!(points.iter().all(|p| (p.height - (0.1 * p.x - 0.2 * p.y)).abs() < 2e-3
        && (1.5..=2.5).contains(&p.scale)
        && p.kind == "conifer"));
    assert!((13.999..14.2).contains(&least_distance(&points, &points)));
    // Random discs jam at 0.70 to the square of their spacing.
    assert!((0.5..0.72).contains(&(points.len() as f64 * 14.0 * 14.0 / 1e6)), "{}", points.len());
    assert!((mean(points.iter().map(|p| p.angle as f32)) - 180.0).abs() < 8.0);
    // No lattice shows: they fall as often in each half of a cell, and in odd cells as in even
    // ones.
    for period in [14.0, 28.0] {
        let share =
            mean(points.iter().map(|p| f32::from((p.x + 0.25 * period) % period < 0.5 * period)));
        let other = mean(points.iter().map(|p| f32::from(p.y % period < 0.5 * period)));
        assert!(
            (share - 0.5).abs() < 0.06 && (other - 0.5).abs() < 0.06,
            "{share} and {other} at {period}"
        );
    }
}

#[test]
fn density_thins_them_without_moving_any_and_a_local_edit_is_local() {
    let with = |more: &str| {
        scattered(&format!(
            r#""spot": Circle(radius: 100, falloff: 1), "out": Scatter(ground: "ground", spacing: 12, clumping: 0, {more})"#
        ))
    };
    let all = with("");
    let thin = with("density: 0.3");
    let cleared = with(r#"avoid: "spot""#);
    assert!(
        (thin.len() as f64 / all.len() as f64 - 0.3).abs() < 0.03
            && thin.iter().all(|point| all.contains(point))
    );
    let from_middle = |point: &&Point| (point.x - 500.0).hypot(point.y - 500.0);
    assert!(cleared.iter().all(|point| from_middle(&point) > 100.0));
    assert!(
        all.iter()
            .filter(|point| from_middle(point) > 101.0)
            .eq(cleared.iter().filter(|point| from_middle(point) > 101.0))
    );
}

#[test]
fn clumping_gathers_them_and_slope_height_and_water_stop_them() {
    let with = |more: &str| {
        scattered(&format!(r#""out": Scatter(ground: "ground", spacing: 10, {more})"#))
    };
    let unevenness = |points: Vec<Point>| {
        let mut counts = [0.0f32; 400];
        points.iter().for_each(|p| counts[p.y as usize / 50 * 20 + p.x as usize / 50] += 1.0);
        mean(counts.map(|count| count * count)) / mean(counts).powi(2)
    };
    assert!(unevenness(with("clumping: 0")) < 1.03 && unevenness(with("clumping: 0.9")) > 1.4);
    // The ground slopes by 12.6°.
    assert!(with("max_slope: 12").is_empty() && !with("max_slope: 14").is_empty());
    let banded = with("water_level: -120, max_height: 20");
    assert!(
        banded.len() > 500 && banded.iter().all(|point| (-120.0..20.0).contains(&point.height))
    );
}

const FOREST: &str = r#""oaks": Scatter(ground: "ground", model: Broadleaf, kind: "oak", spacing: 31),
    "rocks": Scatter(ground: "ground", model: Boulder, spacing: 9, clear_of: "oaks", clearance: 13, seed: 1),
    "out": JoinPoints(a: "oaks", b: "rocks")"#;

#[test]
fn points_keep_clear_of_others_and_each_is_in_one_tile() {
    let folder = Folder::new();
    let whole = scattered(FOREST);
    let (oaks, rocks): (Vec<_>, Vec<_>) =
        whole.iter().cloned().partition(|point| point.kind == "oak");
    assert!(oaks.len() > 200 && (12.999..13.5).contains(&least_distance(&oaks, &rocks)));

    folder.graph("g.ron", &format!("{SLOPE}, {FOREST}"));
    for cut in ["--size 100", "--size 33 --no-shared-edges"] {
        folder.run(&format!("export g.ron --tiles 3 {cut} -o t.csv"));
        let tiles = (0..9)
            .flat_map(|tile| read_points(&folder, &format!("t_x{}_y{}.csv", tile % 3, tile / 3)));
        assert!(sorted(tiles.collect()) == whole, "{cut}");
    }
    folder.run("export g.ron --size 11 --region 2,3,4,2 -o r.csv");
    assert!(read_points(&folder, "r.csv").iter().eq(
        whole.iter().filter(|p| (200.0..500.0).contains(&p.x) && (300.0..400.0).contains(&p.y))
    ));
}

#[test]
fn points_turn_back_into_a_mask() {
    let nodes = r#""out": Scatter(ground: "ground", spacing: 70, variation: 0), "floor": PointMask(points: "out", radius: 30, softness: 0.1, resolution: 401)"#;
    let points = scattered(nodes);
    let mask = node_values(&graph(&format!("{SLOPE}, {nodes}")), "floor", 101);
    for (at, covered) in mask.into_iter().enumerate() {
        let nearest = points
            .iter()
            .map(|p| (p.x - (at % 101 * 10) as f64).hypot(p.y - (at / 101 * 10) as f64))
            .fold(f64::MAX, f64::min);
        assert!(
            (nearest > 26.5 || covered == 1.0) && (nearest < 30.5 || covered == 0.0),
            "{covered} at {nearest} m"
        );
    }
}

#[test]
fn json_and_glb_hold_the_same_points() {
    let folder = Folder::new();
    let points = scattered(FOREST);
    folder.graph("g.ron", &format!("{SLOPE}, {FOREST}"));
    folder.run("export g.ron -o p.json");
    let of_json = |point: &serde_json::Value| {
        let [x, y, height, angle, scale] =
            ["x", "y", "height", "angle", "scale"].map(|key| point[key].as_f64().unwrap());
        Point { x, y, height, angle, scale, kind: point["kind"].as_str().unwrap().into() }
    };
    assert!(
        sorted(folder.json("p.json").as_array().unwrap().iter().map(of_json).collect()) == points
    );

    folder.run("export g.ron -o p.glb");
    let glb = folder.read("p.glb");
    let word = |at: usize| u32::from_le_bytes(glb[at..at + 4].try_into().unwrap());
    let document: serde_json::Value =
        serde_json::from_slice(&glb[20..20 + word(12) as usize]).unwrap();
    assert_eq!(
        (word(8) as usize, &document["extensionsUsed"][0]),
        (glb.len(), &"EXT_mesh_gpu_instancing".into())
    );
    let mut count = 0;
    for node in document["nodes"].as_array().unwrap() {
        let [places, turns] = ["TRANSLATION", "ROTATION"].map(|name| {
            let accessor = &document["accessors"]
                [node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"][name].as_u64().unwrap()
                    as usize];
            let view = &document["bufferViews"][accessor["bufferView"].as_u64().unwrap() as usize];
            let [start, length] =
                ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap() as usize);
            (start..start + length)
                .step_by(4)
                .map(|at| f32::from_bits(word(28 + word(12) as usize + at)))
                .collect::<Vec<_>>()
        });
        for (place, turn) in places.chunks(3).zip(turns.chunks(4)) {
            let point = points
                .iter()
                .find(|p| {
                    [p.x as f32, p.y as f32] == [place[0], place[2]] && node["name"] == p.kind
                })
                .unwrap();
            // Clockwise on the map takes north toward east.
            let facing = glam::Quat::from_slice(turn) * glam::Vec3::NEG_Z;
            assert!(
                (facing.x - (point.angle as f32).to_radians().sin()).abs() < 1e-4
                    && (place[1] - point.height as f32).abs() < 1e-3
            );
            count += 1;
        }
    }
    assert_eq!(count, points.len());
}

#[test]
fn a_name_stays_text_in_a_spreadsheet() {
    for (name, cell) in [
        ("=1+1", "'=1+1"),
        ("-5", "'-5"),
        ("a,\"b\"", "\"a,\"\"b\"\"\""),
        ("a;@b\nc", "\"a;'@b c\""),
        ("Föhre", "Föhre"),
    ] {
        assert_eq!(
            scattered(&format!(r#""out": Scatter(kind: {name:?}, spacing: 300, clumping: 0)"#))[0]
                .kind,
            cell
        );
    }
}

#[test]
fn what_cannot_be_written_is_refused_before_any_work() {
    let folder = Folder::new();
    for (nodes, file, parts) in [
        (r#""out": Scatter(spacing: 0.05)"#, "p.csv", &["p.csv", "268435456", "spacing"][..]),
        (
            r#""a": Scatter(spacing: 0.1), "out": Scatter(clear_of: "a", clearance: 90)"#,
            "p.csv",
            &["500 times"],
        ),
        (
            r#""a": Scatter(spacing: 0.1), "out": PointMask(points: "a")"#,
            "p.png",
            &["\"out\"", "16777216"],
        ),
        (r#""out": Scatter()"#, "p.png", &["csv, json or glb"]),
        (r#""out": Fbm()"#, "p.csv", &["is for points"]),
    ] {
        folder.graph("g.ron", nodes);
        assert_mentions(folder.fail(&format!("export g.ron -o {file}"), 1), parts);
        assert_eq!(folder.names(), ["g.ron"]);
    }
}
