//! Nothing is evaluated twice: a level's images share one pass, and masks share their samples.

use orogen::{Export, Graph, Request, Target};

use crate::support::*;

fn with_outputs(nodes: &str, names: &[&str]) -> Graph {
    let mut graph = graph(nodes);
    names.iter().for_each(|name| graph.set_output(name, name).unwrap());
    graph
}

fn for_unreal(folder: &Folder, request: Request) -> Export {
    Export::new(folder.path("all.png"), request).target(Target::Unreal)
}

#[test]
fn a_targets_images_come_from_one_kernel_and_equal_those_written_alone() {
    let nodes = r#""out": Fbm(octaves: 2), "steep": SlopeMask(input: "out", min: 8), "color": ColorBlend(mask: "steep")"#;
    // Tall enough for several bands.
    let graph = with_outputs(nodes, &["steep", "color"]);
    let folder = Folder::new();
    let engine = engine();
    let size = "--size 505x2017";
    engine.export(&graph, &for_unreal(&folder, Request::new(505, 2017))).unwrap();
    assert_eq!(engine.statistics().pipelines_built, 1);

    graph.save(folder.path("g.ron")).unwrap();
    for (name, flags) in [
        ("", ""),
        ("_normal", "--normals directx"),
        ("_steep", "--output steep --range 0,1"),
        ("_color", "--output color"),
    ] {
        folder.run(&format!("export g.ron -o one.png {size} {flags}"));
        let [alone, together] = ["one.png".into(), format!("all{name}.png")]
            .map(|file| image::open(folder.path(&file)).unwrap().to_rgb16());
        // A driver may round another kernel's last bit the other way.
        let step = if flags.contains("normal") || flags.contains("color") { 257 } else { 16 };
        assert!(
            alone
                .iter()
                .zip(together.iter())
                .all(|(a, b)| a.abs_diff(*b) <= step * u16::from(!is_on_the_cpu())),
            "{name}"
        );
    }
}

#[test]
fn an_output_is_checked_only_on_the_map_and_a_faulty_one_leaves_no_file() {
    let rooted = |edge: f32| {
        let nodes = format!(
            r#""out": Perlin(), "root": Custom(code: "fn f(p: vec2f) -> f32 {{ return sqrt({edge:?} - p.y); }}")"#
        );
        let folder = Folder::new();
        (
            ENGINE.export(
                &with_outputs(&nodes, &["root"]),
                &for_unreal(&folder, Request::new(127, 127)),
            ),
            folder.names(),
        )
    };
    assert_eq!(rooted(1000.0).0.unwrap().files.len(), 3);
    let (result, files) = rooted(900.0);
    assert_mentions(result.unwrap_err(), &["node \"root\"", "not a finite number"]);
    assert!(files.is_empty());
}

#[test]
fn outputs_that_are_too_much_for_one_kernel_are_still_written() {
    let heavy = |seed: u32| {
        let code = format!(
            "fn f(p: vec2f) -> f32 {{ for (var i = 0; i < 4000; i++) {{ if p.x >= 0.0 {{ break; \
             }} }} return {seed}.0 * p.x; }}"
        );
        format!(r#""c{seed}": Custom(code: "{code}"), "s{seed}": Slope(input: "c{seed}")"#)
    };
    let graph =
        with_outputs(&format!(r#""out": Perlin(), {}, {}"#, heavy(1), heavy(2)), &["s1", "s2"]);
    let folder = Folder::new();
    let engine = engine();
    assert_eq!(
        engine.export(&graph, &for_unreal(&folder, Request::new(127, 127))).unwrap().files.len(),
        4
    );
    assert_eq!(engine.statistics().pipelines_built, 3);
}

#[test]
fn masks_that_look_equally_far_share_their_samples() {
    let text_with = |distance: u32| {
        let nodes = format!(
            r#""a": Fbm(), "steep": SlopeMask(input: "a"), "north": FacingMask(input: "a", distance: {distance}),
            "out": Math(a: "steep", b: "north")"#
        );
        text(8000, &nodes)
    };
    let folder = Folder::new();
    for (distance, loops) in [(10, 1), (11, 2)] {
        let graph = Graph::load(folder.write("g.ron", text_with(distance))).unwrap();
        assert_eq!(folder.run("shader g.ron").0.matches("let tap = ").count(), loops);
        let sum: Vec<_> = node_values(&graph, "steep", 17)
            .iter()
            .zip(node_values(&graph, "north", 17))
            .map(|(a, b)| a + b)
            .collect();
        assert!(largest_difference(&heights(&graph, 17), &sum) < 1e-3);
    }
}
