//! The finished level, from its one export.

use orogen::{Graph, Request};

use crate::points::read_points;
use crate::support::*;

#[test]
fn one_export_has_the_whole_level_and_every_tree_stands_on_dry_ground_off_the_road() {
    let folder = Folder::new();
    folder.run("export valley --target unreal --size 127 -o v");
    let names = folder.names();
    assert!(
        ["v.png", "v_normal.png", "v_color.png", "v_water_level.png", "v_lines.geojson"]
            .iter()
            .all(|name| names.contains(&(*name).into()))
    );
    let layers = names
        .iter()
        .filter(|name| name.starts_with("v_layer_"))
        .map(|name| image::open(folder.path(name)).unwrap().to_luma8());
    assert!(
        layers.filter(|layer| mean(layer.iter().map(|byte| f32::from(*byte))) > 4.0).count() >= 5
    );

    let lines = folder.json("v_lines.geojson");
    let road = lines["features"]
        .as_array()
        .unwrap()
        .iter()
        .find(|line| line["properties"]["node"] == "road")
        .unwrap();
    let centre: Vec<[f64; 3]> =
        serde_json::from_value(road["geometry"]["coordinates"].clone()).unwrap();
    assert!(road["properties"]["bridge"].as_array().unwrap().contains(&true.into()));

    // Every metre of the valley's floor.
    let graph = Graph::built_in("valley").unwrap();
    let [ground, water] = ["height", "water_level"].map(|name| {
        evaluate(&graph, &Request::new(2001, 2001).region(700, 900, 701, 801).output(name))
    });
    let rivers = lines["features"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|line| line["properties"]["kind"] == "river");
    let by_the_village: Vec<_> = rivers
        .flat_map(|river| {
            serde_json::from_value::<Vec<[f64; 3]>>(river["geometry"]["coordinates"].clone())
                .unwrap()
        })
        .map(|[east, north, _]| (east.round() as u32, (2000.0 - north).round() as u32))
        .filter(|(x, y)| (950..1300).contains(x) && (1250..1600).contains(y))
        .collect();
    assert!(by_the_village.len() > 50);
    for (x, y) in by_the_village {
        assert!(
            water.get(x - 700, y - 900) > ground.get(x - 700, y - 900),
            "the river is buried at {x}, {y}"
        );
    }
    for points in ["v_trees.csv", "v_rocks.csv"].map(|name| read_points(&folder, name)) {
        let on_floor: Vec<_> = points
            .iter()
            .filter(|p| (700.0..1400.0).contains(&p.x) && (900.0..1700.0).contains(&p.y))
            .collect();
        assert!(on_floor.len() > 300);
        for point in on_floor {
            let around = |field: &orogen::Field| {
                [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, y)| {
                    f64::from(
                        field.get(point.x as u32 - 700 + x, point.y as u32 - 900 + y).unwrap(),
                    )
                })
            };
            assert!(
                around(&ground).iter().any(|height| *height > point.height - 0.4)
                    && around(&ground).iter().any(|height| *height < point.height + 0.4),
                "{point:?}"
            );
            assert!(around(&water).iter().any(|level| *level < point.height), "{point:?}");
            assert!(
                centre
                    .iter()
                    .all(|[east, north, _]| (east - point.x).hypot(2000.0 - north - point.y) > 3.4),
                "{point:?}"
            );
        }
    }
}
