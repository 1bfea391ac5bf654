//! The view from the ground.

use image::RgbImage;
use orogen::Graph;

use crate::support::*;

fn picture(folder: &Folder, arguments: &str) -> RgbImage {
    folder.run(&format!("render g.ron --size 320x180 -o a.png {arguments}"));
    image::open(folder.path("a.png")).unwrap().to_rgb8()
}

/// A world whose ground is red, so that anything else shows.
fn red(folder: &Folder, size: &str, nodes: &str) {
    let nodes = format!(r##"{nodes}, "red": ColorBlend(b: "#c02010")"##);
    let mut graph = Graph::parse(&text(size, &nodes)).unwrap();
    graph.set_output("color", "red").unwrap();
    folder.write("g.ron", graph.to_ron());
}

fn is_red(pixel: &image::Rgb<u8>) -> bool {
    u16::from(pixel[0]) > u16::from(pixel[2]) + 20
}

#[test]
fn the_eye_is_where_it_is_put_and_sees_what_geometry_says() {
    let folder = Folder::new();
    red(
        &folder,
        "1000",
        r#""out": Custom(code: "fn f(p: vec2f) -> f32 { return clamp(0.5 * (p.x - 600.0), 0.0, 30.0); }")"#,
    );
    // The top of the bank is 160 m east and 20 m above the eye, and 90° across 320 pixels puts 160
    // to each unit of slope.
    let seen = picture(&folder, "--eye 500,500,10 --camera 90,0 --fov 90");
    let skyline = (0..180).position(|y| is_red(&seen[(160, y)])).unwrap();
    assert!(skyline.abs_diff(90 - 20) <= 1, "{skyline}");
    assert_mentions(folder.fail("render g.ron --eye 1200,5 -o a.png", 1), &["outside the world"]);
    assert_mentions(folder.fail("render g.ron --eye 5,5,0 -o a.png", 2), &["X,Y,METRES"]);
}

#[test]
fn an_eye_and_a_figure_keep_their_places_in_a_grown_world() {
    let folder = Folder::new();
    red(&folder, "1000", r#""at": Position(), "out": Clamp(input: "at", min: 0, max: 200)"#);
    // It looks east over level ground, at a person who stands before a slope of 45°.
    folder.run("extend g.ron --west 1000");
    let seen = picture(&folder, "--eye -550,500 --camera 90,0 --fov 90 --figure -542,500");
    let skyline = (0..180).position(|y| is_red(&seen[(130, y)])).unwrap();
    assert!(skyline.abs_diff(90 - 160 * 198 / 750) <= 2, "{skyline}");
    assert!(seen != picture(&folder, "--eye -550,500 --camera 90,0 --fov 90"));
    assert_mentions(
        folder.fail("render g.ron --eye 1200,5 -o a.png", 1),
        &["-1000,0 to 1000,1000"],
    );
}

/// At 1025 samples, the whole map has one to each 19.5 m, and nothing of these pits.
#[test]
fn near_ground_is_evaluated_finely_and_its_rings_leave_no_crack() {
    let folder = Folder::new();
    let rough = r#""pits": Fbm(scale: 3, amplitude: 0.5, octaves: 2), "hills": Fbm(scale: 120, amplitude: 14, octaves: 4), "out": Blend(a: "hills", b: "pits", mode: Add)"#;
    red(&folder, "(20000, 13700)", rough);
    let seen = picture(&folder, "--eye 19400,13330,40 --camera 315,38 --fov 80 --sun 0,80");
    assert!(seen.pixels().all(is_red));
    let contrast = |seen: &RgbImage| {
        mean(
            seen.rows()
                .skip(120)
                .flat_map(|row| row.clone().zip(row.skip(3)))
                .map(|(a, b)| f32::from(a[0].abs_diff(b[0]))),
        )
    };
    let pitted = contrast(&picture(&folder, "--eye 900,900,6 --camera 0,40 --shading clay"));
    let plain = contrast(&picture(
        &folder,
        "--eye 900,900,6 --camera 0,40 --shading clay --set pits.amplitude=0",
    ));
    assert!(pitted > 5.0 * plain, "{pitted} and {plain}");
}

#[test]
fn a_saved_view_keeps_its_comments_and_gives_the_picture_of_its_flags() {
    let folder = Folder::new();
    let views = "views: {\n// At the ford.\n\"ford\": (x: 300, y: 400, eye_height: 3, bearing: \
                 70, pitch: -5, sun_bearing: 100)}, outputs:";
    let graph = Graph::parse(
        &text(1000, r#""out": Fbm(scale: 500, amplitude: 60, octaves: 3)"#)
            .replace("outputs:", views),
    )
    .unwrap();
    assert_mentions(graph.to_ron(), &["version: 2", "// At the ford.", "\"ford\": (x: 300"]);
    folder.write("g.ron", graph.to_ron());
    assert!(
        picture(&folder, "--view ford --shading clay")
            == picture(&folder, "--eye 300,400,3 --camera 70,-5 --sun 100,28 --shading clay")
    );
    assert_mentions(
        folder.fail("render g.ron --view fort -o a.png", 1),
        &["did you mean \"ford\""],
    );
}

#[test]
fn a_figure_is_as_tall_as_a_person_and_water_mirrors_it() {
    let folder = Folder::new();
    let mut graph = graph(r#""out": Constant(value: -50), "level": Constant(value: 0)"#);
    graph.set_output("water_level", "level").unwrap();
    folder.write("g.ron", graph.to_ron());
    // Its red coat reaches from 0.84 to 1.53 m, and 8 m away there are 40 pixels to a metre.
    let seen = picture(
        &folder,
        "--eye 500,500,0.2 --camera 0,0 --fov 53.13 --figure 500,492 --sun 180,30",
    );
    let coat: Vec<_> = (0..180)
        .filter(|y| is_red(&seen[(160, *y)]) && seen[(160, *y)][0] / 3 > seen[(160, *y)][1] / 2)
        .collect();
    assert!(coat[0].abs_diff(90 - 53) <= 3, "{coat:?}");
    assert!(
        (139..155).any(|y| (150..170).any(|x| seen[(x, y)][0] > seen[(x, y)][2])),
        "there is no reflection"
    );
}
