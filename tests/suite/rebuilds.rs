//! A rebuild writes only the tiles that have changed.

use std::time::{Duration, SystemTime};

use crate::support::*;

const LAND: &str = r#""hills": Fbm(scale: 400, amplitude: 60), "spot": Circle(x: -125, y: 125, radius: 40, falloff: 20),
    "bump": Math(a: "spot", b: 2, operation: Multiply), "out": Math(a: "hills", b: "bump")"#;

/// The tiles that `command` writes again. They must then be what a fresh build gives.
fn rewritten(folder: &Folder, command: &str) -> Vec<String> {
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1 << 30);
    let tiles =
        || folder.names().into_iter().filter(|name| name.contains("_x") && !name.starts_with('.'));
    for name in tiles() {
        std::fs::File::options()
            .write(true)
            .open(folder.path(&name))
            .unwrap()
            .set_modified(long_ago)
            .unwrap();
    }
    folder.run(command);
    let sidecar = folder.json("land_x0_y0.png.json");
    let range = format!("--range={},{}", sidecar["min"], sidecar["max"]);
    _ = std::fs::remove_dir_all(folder.path("fresh"));
    folder.run(&format!("export land.ron --size 129 --tiles 4 {range} -o fresh/land.png"));
    for name in tiles().filter(|name| name.ends_with(".png")) {
        assert!(folder.read(&name) == folder.read(&format!("fresh/{name}")), "{name}");
    }
    tiles()
        .filter(|name| folder.path(name).metadata().unwrap().modified().unwrap() != long_ago)
        .collect()
}

fn retype(folder: &Folder, old: &str, new: &str) {
    let graph = orogen::Graph::load(folder.path("land.ron")).unwrap();
    folder.write("land.ron", retyped(&graph, &[(old, new)]).to_ron());
}

#[test]
fn only_the_tile_under_an_edit_gets_new_bytes_and_a_new_date() {
    let builds = r#"builds: {"game": (file: "land.png", size: 129, tiles: 4)}, outputs:"#;
    for command in ["export land.ron --size 129 --tiles 4 -o land.png", "build land.ron"] {
        let folder = Folder::new();
        folder.write(
            "land.ron",
            text(1000, LAND).replace("version: 1", "version: 3").replace("outputs:", builds),
        );
        folder.run(command);
        retype(&folder, "b: 2", "b: 3");
        assert_eq!(rewritten(&folder, command), ["land_x1_y2.png", "land_x1_y2.png.json"]);

        folder.run("lock land.ron rest --all-but 250,500,250,250");
        assert_eq!(rewritten(&folder, command), [""; 0]);
        retype(&folder, "amplitude: 60", "amplitude: 55");
        assert_eq!(rewritten(&folder, command), ["land_x1_y2.png", "land_x1_y2.png.json"]);

        // Heights beyond the range are not clipped to keep the other tiles.
        retype(&folder, "b: 3", "b: 500");
        assert_eq!(rewritten(&folder, command).len(), 32);
        assert!(folder.json("land_x1_y2.png.json")["max"].as_f64().unwrap() > 400.0);
    }
}
