use std::sync::Arc;

use glam::{IVec2, Vec2, dvec2, vec2};
use orogen_base::values::{Setting, Shape, ShapeKind, ShapePoint, World};

use crate::outline::Wobble;
use crate::*;

const WORLD: World = World { size: [8000.0; 2], seed: 0, sea_level: Some(0.0), margins: [0.0; 4] };
const ISLAND: &[[f64; 2]] =
    &[[1000.0, 1000.0], [7000.0, 1000.0], [7000.0, 7000.0], [1000.0, 7000.0]];

fn shape(kind: ShapeKind, name: &str, points: &[[f64; 2]]) -> Shape {
    let points = points.iter().map(|[x, y]| dvec2(*x, *y).into()).collect();
    Shape { name: name.into(), is_straight: true, ..Shape::new(kind, points) }
}

fn with(mut shape: Shape, setting: Setting, number: f64) -> Shape {
    shape.settings.insert(setting, number);
    shape
}

fn square([x, y]: [f64; 2], half: f64) -> [[f64; 2]; 4] {
    [[x - half, y - half], [x + half, y - half], [x + half, y + half], [x - half, y + half]]
}

fn on_island(shapes: impl IntoIterator<Item = Shape>) -> Design {
    let all = [shape(ShapeKind::Coast, "", ISLAND)].into_iter().chain(shapes);
    Design::new(&all.map(Arc::new).collect::<Vec<_>>(), &WORLD)
}

#[track_caller]
fn assert_conflicts(design: &Design, expected: &[&str]) {
    let texts: Vec<_> = design.conflicts.iter().map(|own| &own.text).collect();
    let is_there = |words: &&str| texts.iter().any(|text| text.contains(words));
    assert!(texts.len() == expected.len() && expected.iter().all(is_there), "{texts:#?}");
}

#[test]
fn an_outline_measures_its_depth_whichever_way_it_and_its_hole_were_drawn() {
    let lattice = Lattice {
        first: IVec2::splat(-3),
        size: IVec2::splat(30),
        cell: Vec2::splat(5.0),
        offset: 0.5,
    };
    for is_reversed in [false, true] {
        let mut ring = square([50.0, 50.0], 50.0);
        if is_reversed {
            ring.reverse();
        }
        let mut lake = shape(ShapeKind::Lake, "", &ring);
        lake.holes = vec![square([50.0, 50.0], 10.0).map(Into::into).into()];
        let outline = Outline::new(
            &lake,
            Wobble { amplitude: 0.0, wavelength: 200.0, margin: 0.0, coves: 0.0 },
            &[],
        );
        for (index, depth) in outline.depths(&lattice, 12.0).into_iter().enumerate() {
            let place = lattice.position_of(index);
            let outside = |half: f32| {
                let beyond = (place - 50.0).abs() - half;
                beyond.max(Vec2::ZERO).length() + beyond.max_element().min(0.0)
            };
            let expected = outside(10.0).min(-outside(50.0)).clamp(-12.0, 12.0);
            assert!((depth - expected).abs() < 1e-3, "{place}: {depth}, not {expected}");
            assert_eq!(outline.contains(place), expected > 0.0);
        }
    }
}

#[test]
fn rivers_find_their_way_down_whichever_end_and_order_they_were_drawn_in() {
    let design = on_island([
        shape(ShapeKind::River, "brook", &[[4010.0, 5000.0], [2500.0, 4000.0]]),
        shape(ShapeKind::River, "main", &[[4000.0, 7000.0], [4000.0, 5000.0], [4000.0, 3000.0]]),
    ]);
    assert_conflicts(&design, &[]);
    let [main, brook] = &design.rivers[..] else { panic!() };
    assert_eq!((main.line.stations[0], main.outlet), (vec2(4000.0, 3000.0), Outlet::Sea));
    assert_eq!(brook.line.stations[0], vec2(2500.0, 4000.0));
    let Outlet::River { index: 0, along } = brook.outlet else { panic!("{:?}", brook.outlet) };
    assert!(main.line.at(along).distance(vec2(4000.0, 5000.0)) < 150.0, "{}", main.line.at(along));
}

#[test]
fn a_bed_falls_over_any_ground_is_level_in_a_lake_and_drops_at_a_waterfall() {
    let design = on_island([
        shape(ShapeKind::River, "", &[[4000.0, 2000.0], [4000.0, 7000.0]]),
        with(shape(ShapeKind::Lake, "", &square([4000.0, 5000.0], 400.0)), Setting::Height, 60.0),
        with(shape(ShapeKind::Waterfall, "", &[[4000.0, 3000.0]]), Setting::Drop, 45.0),
    ]);
    let bumpy = |places: &[Vec2]| Ok(places.iter().map(|own| own.y % 700.0 - 200.0).collect());
    let bed = &Heights::on(&design, &bumpy, &|_, _, _| {}).unwrap().beds[0];
    let River { line, waterfalls, .. } = &design.rivers[0];
    assert!(bed.array_windows().all(|[upper, lower]| upper >= lower));
    assert_eq!(
        (bed[line.station_near(line.nearest(vec2(4000.0, 5000.0)).along)], bed[bed.len() - 1]),
        (60.0, 0.0)
    );
    let lip = waterfalls[0].lip;
    assert!(bed[lip] - bed[lip + 1] >= 45.0 && (line.stations[lip].y - 3000.0).abs() < 100.0);
}

#[test]
fn each_conflict_names_its_shapes_and_what_gave_way() {
    let mut river = shape(
        ShapeKind::River,
        "wend",
        &[[4000.0, 2000.0], [4000.0, 4000.0], [4000.0, 5000.0], [4000.0, 7000.0]],
    );
    for (point, height) in river.points.iter_mut().zip([300.0, 100.0, 200.0]) {
        *point = ShapePoint { height: Some(height), ..*point };
    }
    let bow_tie = [[5000.0, 5000.0], [6000.0, 6000.0], [6000.0, 5000.0], [5000.0, 6000.0]];
    let design = on_island([
        river,
        shape(ShapeKind::Ridge, "wall", &[[3000.0, 3000.0], [5000.0, 3000.0]]),
        shape(ShapeKind::River, "lost", &[[2500.0, 4000.0], [1800.0, 4000.0]]),
        shape(ShapeKind::Peak, "reef", &[[300.0, 300.0]]),
        shape(ShapeKind::Waterfall, "dry", &[[6000.0, 2000.0]]),
        shape(ShapeKind::Region, "knot", &bow_tie),
        shape(ShapeKind::Lake, "stub", &[[2000.0, 6000.0]]),
        shape(ShapeKind::Object, "far", &[[9000.0, 0.0]]),
    ]);
    assert_conflicts(
        &design,
        &[
            "\"wend\" crosses the ridge \"wall\", so the ridge gives way",
            "\"wend\" is at 201 m here, not 100 m",
            "\"lost\" ends on dry land",
            "\"reef\" is in the sea",
            "\"dry\" is on no drawn river",
            "\"knot\" crosses itself at (5500, 5500)",
            "\"stub\" needs more points",
            "\"far\" lies off the map",
        ],
    );
    let gorge = design.conflicts.iter().find(|own| own.text.contains("gorge")).unwrap();
    assert!(gorge.position.distance(vec2(4000.0, 3000.0)) < 300.0);
}

#[test]
fn the_nearest_place_on_a_long_spiral_is_as_near_as_any_of_its_stations() {
    let turn = |step: u16| Vec2::from_angle(0.05 * f32::from(step)) * f32::from(step);
    let spiral = Line::new((0..=640).map(turn).collect());
    for place in (0..400).map(|step| vec2((step % 20) as f32, (step / 20) as f32) * 77.0 - 700.0) {
        let each = spiral.stations.iter().map(|station| station.distance(place));
        let least = each.min_by(f32::total_cmp).unwrap();
        // No piece is longer than 33 m.
        assert!((least - 17.0..=least + 1e-3).contains(&spiral.nearest(place).distance));
    }
}

#[test]
fn a_river_that_crosses_itself_takes_the_short_way() {
    let knot =
        [[4000.0, 2000.0], [4000.0, 4500.0], [5000.0, 4500.0], [5000.0, 3500.0], [900.0, 3500.0]];
    let design = on_island([shape(ShapeKind::River, "", &knot)]);
    assert_conflicts(&design, &["its loop is left out"]);
    assert!(design.rivers[0].line.stations.iter().all(|own| own.x < 4400.0 && own.y < 3900.0));
}

#[test]
fn a_ridge_sinks_little_by_little_as_a_peak_is_moved_off_its_end() {
    let middle_with_peak_at = |x: f64| {
        let ridge = shape(ShapeKind::Ridge, "", &[[2000.0, 3000.0], [5000.0, 3000.0]]);
        let peak = with(shape(ShapeKind::Peak, "", &[[x, 3000.0]]), Setting::Height, 1200.0);
        let crest = &on_island([ridge, peak]).ridges[0].crest;
        crest[crest.len() / 2]
    };
    let middles: Vec<_> =
        (0..=45).map(|step| middle_with_peak_at(5000.0 + 40.0 * f64::from(step))).collect();
    assert!(middles[0] > middles[45] + 200.0, "{middles:?}");
    assert!(middles.array_windows().all(|[a, b]| (a - b).abs() < 20.0), "{middles:?}");
}

#[test]
fn a_coast_has_coves_but_none_cuts_through_a_spit() {
    let [west, east] = [500.0, 7500.0];
    let coast = |width: f64, north: f64| {
        let ring = [[west, north], [east, north], [east, north + width], [west, north + width]];
        Design::new(&[Arc::new(shape(ShapeKind::Coast, "", &ring))], &WORLD)
    };
    let has_sea_at = |width: f64, north: f64, inland: f64| {
        let design = coast(width, north);
        (100..700).any(|step| !design.is_land(vec2(10.0 * step as f32, (north + inland) as f32)))
    };
    let norths = || (1..12).map(|step| 500.0 * f64::from(step));
    assert!(norths().any(|north| has_sea_at(1000.0, north, 60.0)));
    assert!(!norths().any(|north| has_sea_at(120.0, north, 60.0)));
}

#[test]
fn the_land_falls_away_on_both_sides_of_a_pass_in_a_broad_range() {
    let ridge = shape(ShapeKind::Ridge, "", &[[20e3, 50e3], [80e3, 50e3]]);
    let pass = shape(ShapeKind::Pass, "", &[[50e3, 50e3]]);
    let shapes = [with(ridge, Setting::Height, 2400.0), with(pass, Setting::Height, 900.0)];
    let design = Design::new(&shapes.map(Arc::new), &World { size: [100e3; 2], ..WORLD });
    let [height, hill_size] = landform::Invention::usual_hills(&design);
    let hills = orogen_base::grid::Grid::filled([401; 2], height);
    let invention = landform::Invention { design: &design, hills: &hills, hill_size, seed: 5 };
    let land = invention.run().unwrap().height;
    for y in (170..194).chain(207..231) {
        assert!((185..=215).any(|x| land.at(x, y) < 900.0), "{y}");
    }
}
