//! Layers: where materials lie, and their weights for each engine.

use orogen::Graph;

use crate::support::*;

/// Masks that rise from west to east, and from north to south.
const RAMPS: &str = r#""east": Custom(code: "fn f(p: vec2f) -> f32 { return p.x / 1000.0; }"),
    "south": Custom(code: "fn f(p: vec2f) -> f32 { return p.y / 1000.0; }")"#;

fn weights(graph: &Graph, side: u32) -> Vec<Vec<f32>> {
    node_values(graph, "mats", side).chunks((side * side) as usize).map(<[f32]>::to_vec).collect()
}

fn three(more: &str, top: &str) -> Graph {
    graph(&format!(
        r##"{RAMPS}, "out": Constant(), "mats": Layers(ground: "out", breakup: 0, inputs: {{"b": "east", "c": "south", {more}}},
            stack: [(name: "a", color: "#ff0000"), (name: "b", color: "#00ff00"), (name: "c", color: "#0000ff", {top})]),
        "a": LayerMask(layers: "mats"), "b": LayerMask(layers: "mats", material: "b"), "c": LayerMask(layers: "mats", material: "C")"##
    ))
}

#[test]
fn each_material_takes_its_mask_of_what_those_above_it_leave_and_the_colour_is_their_blend() {
    let graph = three("", "");
    assert_matches(&graph, "c", 1e-5, |_, y| y / 1e3);
    assert_matches(&graph, "b", 1e-5, |x, y| (1.0 - y / 1e3) * x / 1e3);
    assert_matches(&graph, "a", 1e-5, |x, y| (1.0 - y / 1e3) * (1.0 - x / 1e3));
    assert!(
        largest_difference(&node_values(&graph, "mats.color", 21), &weights(&graph, 21).concat())
            < 1e-5
    );
}

#[test]
fn a_hidden_material_has_no_weight_and_the_bases_mask_brings_it_back() {
    assert_matches(&three("", "hidden: true"), "b", 1e-5, |x, _| x / 1e3);
    assert_matches(&three(r#""a": 0.75"#, ""), "c", 1e-5, |_, y| 0.25 * y / 1e3);
}

#[test]
fn bands_follow_the_slope_and_the_terrains_own_range() {
    let stack = |ground: &str, band: &str| {
        graph(&format!(
            r#""out": Custom(code: "fn f(p: vec2f) -> f32 {{ return {ground}; }}"),
            "mats": Layers(ground: "out", breakup: 0, distance: 0.1, stack: [(name: "a"), (name: "b", {band})])"#
        ))
    };
    let edge = |graph: &Graph| {
        weights(graph, 201)[1][..201].iter().position(|weight| *weight > 0.5).unwrap() * 5
    };
    // This rises by 45° at x = 400.
    assert!(edge(&stack("p.x * p.x / 800.0", "slope: (45, 90)")).abs_diff(400) <= 5);
    for ground in ["0.01 * p.x", "3.0 * p.x - 2000.0"] {
        assert!(edge(&stack(ground, "height: (0.7, 1)")).abs_diff(700) <= 5, "{ground}");
    }
}

#[test]
fn patches_cover_about_their_amount_and_edges_are_ragged() {
    for amount in [0.2, 0.5, 0.8] {
        let graph = graph(&format!(
            r#""out": Constant(), "mats": Layers(patch_size: 15, stack: [(name: "a"), (name: "b", amount: {amount})])"#
        ));
        let share = mean(weights(&graph, 201).remove(1));
        assert!((share - amount).abs() < 0.08, "{share} for {amount}");
    }
    let mut graph = three("", "hidden: true");
    graph.set("mats", "breakup", 0.5).unwrap();
    let covered = weights(&graph, 201).remove(1);
    let edges: Vec<_> = covered
        .chunks(201)
        .map(|row| row.iter().position(|weight| *weight > 0.5).unwrap())
        .collect();
    assert!(edges.iter().max().unwrap() - edges.iter().min().unwrap() > 20);
    assert!(covered.chunks(201).all(|row| row[0] == 0.0 && row[200] == 1.0));
}

const ERODED: &str = r#""land": Fbm(scale: 900, amplitude: 220), "eroded": Erode(revision: 2, input: "land", rock: 0.65, resolution: 97)"#;

#[test]
fn the_masks_of_erosion_come_with_the_ground_unless_they_are_set_or_it_has_moved() {
    let bed = |last: &str, more: &str| {
        let graph = graph(&format!(
            r#"{ERODED}, "out": {last}, "mats": Layers(ground: "out", breakup: 0, {more} stack: [(name: "a"), (name: "b", on: Plain)])"#
        ));
        (weights(&graph, 65).remove(1), node_values(&graph, "eroded.deposit", 65))
    };
    let (found, deposit) = bed(r#"Level(input: "eroded", mask: 0.1)"#, "");
    assert!(largest_difference(&found, &deposit) < 1e-3 && mean(deposit) > 0.01);
    assert_eq!(mean(bed(r#"Level(input: "eroded", mask: 0.1)"#, "plain: 0.25,").0), 0.25);
    assert_eq!(mean(bed(r#"Transform(input: "eroded", x: 100)"#, "").0), 0.0);
}

#[test]
fn every_biome_shows_several_materials_even_on_plain_noise() {
    let kinds = crate::catalogue::KINDS.iter().find(|kind| kind["name"] == "Layers").unwrap();
    let biomes = kinds["inputs"][1]["options"].as_array().unwrap();
    assert!(biomes.len() >= 8);
    for biome in biomes {
        let graph = graph(&format!(
            r#""out": Fbm(scale: 700, amplitude: 260, octaves: 5), "wet": Perlin(scale: 200, amplitude: 1), "mats": Layers(ground: "out", wetness: "wet", biome: {biome})"#
        ));
        let shown = weights(&graph, 65)
            .into_iter()
            .filter(|weights| mean(weights.iter().copied()) > 0.003)
            .count();
        assert!(shown >= 4, "{biome} shows {shown}");
    }
}

/// The most materials that there can be, with names that must not steer a path.
fn crowded(folder: &Folder) -> Vec<Vec<f32>> {
    let names = ["base", "/up", "Ünï/code", "up"]
        .map(String::from)
        .into_iter()
        .chain((4..32).map(|index| format!("m{index}")));
    let stack: String = names.map(|name| format!("(name: {name:?}, amount: 0.12),")).collect();
    let mut graph = graph(&format!(
        r#""out": Fbm(octaves: 2), "mats": Layers(ground: "out", breakup: 0.1, stack: [{stack}])"#
    ));
    graph.set_output("layers", "mats").unwrap();
    folder.write("g.ron", graph.to_ron());
    weights(&graph, 127)
}

#[test]
fn each_engine_gets_the_weights_in_its_own_form_and_they_sum_to_255() {
    let folder = Folder::new();
    let expected = crowded(&folder);
    folder.run("export g.ron --target unreal --size 127 -o u");
    let names = ["base", "up", "n_code", "up2"]
        .map(String::from)
        .into_iter()
        .chain((4..32).map(|index| format!("m{index}")));
    let grey = |name: String| {
        image::open(folder.path(&format!("u_layer_{name}.png")))
            .unwrap()
            .as_luma8()
            .expect("8-bit grey")
            .to_vec()
    };
    let unreal: Vec<_> = names.map(grey).collect();
    for at in 0..127 * 127 {
        assert_eq!(unreal.iter().map(|layer| u32::from(layer[at])).sum::<u32>(), 255);
        assert!(
            unreal.iter().zip(&expected).all(|(byte, weight)| (f32::from(byte[at])
                - 255.0 * weight[at])
                .abs()
                < 1.01
                && (weight[at] > 0.0 || byte[at] == 0))
        );
    }
    assert_eq!(folder.json("u.png.json")["layers"][1]["name"], "/up");

    // The same samples, as a region of a map that these two engines take.
    folder.run("export g.ron --output layers --target unity --size 127 --region 0,0,65,65 -o y");
    folder.run("export g.ron --output layers --target godot --size 127 --region 0,0,65,65 -o t");
    let control =
        exr::prelude::read_first_flat_layer_from_file(folder.path("t_control.exr")).unwrap();
    let control: Vec<_> = control.layer_data.channel_data.list[2]
        .sample_data
        .values_as_f32()
        .map(f32::to_bits)
        .collect();
    let splats: Vec<_> = (0..8)
        .map(|index| {
            image::open(folder.path(&format!("y_splat_{index}.png")))
                .unwrap()
                .as_rgba8()
                .unwrap()
                .to_vec()
        })
        .collect();
    for (index, at) in (0..65 * 65).map(|index| (index, index / 65 * 127 + index % 65)) {
        assert!((0..32).all(|layer| splats[layer / 4][4 * index + layer % 4] == unreal[layer][at]));
        let [base, overlay] = [27, 22].map(|shift| (control[index] >> shift & 31) as usize);
        let [below, above] = [base, overlay].map(|layer| f32::from(unreal[layer][at]));
        assert!((0..32).all(|layer| [base, overlay].contains(&layer)
            || f32::from(unreal[layer][at]) <= below.min(above)));
        assert!(
            base == overlay
                || ((control[index] >> 14 & 255) as f32 - 255.0 * above / (below + above)).abs()
                    <= 0.51
        );
    }
}

#[test]
fn tiles_of_weights_equal_the_whole() {
    let folder = Folder::new();
    folder.write("g.ron", three("", "amount: 0.4").to_ron());
    folder.run("export g.ron --node mats --size 65 -o a.png");
    folder.run("export g.ron --node mats --size 65 --tiles 2 -o b.png");
    let read = |name: &str| image::open(folder.path(name)).unwrap();
    assert!(read("a_layer_c.png").crop_imm(32, 0, 33, 33) == read("b_layer_c_x1_y0.png"));
    assert_mentions(
        folder.fail("export g.ron --node mats -o a.r32", 1),
        &["a.r32", "layers are written as .png"],
    );
}

#[test]
fn mistakes_in_a_stack_are_named() {
    let many: String = (0..33).map(|index| format!(r#"(name: "m{index}"),"#)).collect();
    for (node, parts) in [
        (r#"Layers(stack: [(name: "a"), (name: "A")])"#.to_owned(), &["\"A\" is given twice"][..]),
        (r#"Layers(stack: [(name: "a", mask: "x")])"#.into(), &["goes in the node's inputs"]),
        (
            r#"Layers(stack: [(name: "a", slope: (40, 30))])"#.into(),
            &["the end of the slope of \"a\""],
        ),
        (r#"Layers(stack: [(color: "red")])"#.into(), &["takes a colour"]),
        (r#"Layers(inputs: {"gras": 1})"#.into(), &["unknown material \"gras\"", "\"grass\""]),
        (
            r#"LayerMask(layers: "mats", material: "rok"), "mats": Layers()"#.into(),
            &["unknown material \"rok\"", "\"rock\""],
        ),
        (r#"Blur(input: "mats"), "mats": Layers()"#.into(), &["gives layers"]),
        (format!("Layers(stack: [{many}])"), &["from 0 to 32"]),
    ] {
        let error = Graph::parse(&text(1000, &format!(r#""out": {node}"#)))
            .and_then(|graph| graph.check())
            .unwrap_err();
        assert_mentions(&error, parts);
        assert!(error.diagnostics()[0].position.is_some());
    }
}

#[test]
fn the_default_look_is_that_of_a_layers_node() {
    let folder = Folder::new();
    let mut graph = graph(
        r#""out": Fbm(scale: 700, amplitude: 200, octaves: 4), "mats": Layers(ground: "out")"#,
    );
    let picture = |graph: &Graph| {
        folder.write("g.ron", graph.to_ron());
        folder.run("render g.ron --map --size 200 -o a.png");
        image::open(folder.path("a.png"))
            .unwrap()
            .to_rgb8()
            .iter()
            .map(|level| f32::from(*level))
            .collect::<Vec<_>>()
    };
    let default = picture(&graph);
    let apart = |other: Vec<f32>| mean(default.iter().zip(other).map(|(a, b)| (a - b).abs()));
    graph.set_output("layers", "mats").unwrap();
    let same = apart(picture(&graph));
    graph.set("mats", "seed", 1.0).unwrap();
    let other = apart(picture(&graph));
    assert!(same < 0.6 && other > 4.0 * same, "{same} and {other}");
}

#[test]
fn occlusion_is_baked_on_request() {
    let folder = Folder::new();
    let mut graph = graph(
        r#""out": Custom(code: "fn f(p: vec2f) -> f32 { return min(abs(p.x - 500.0), 100.0); }")"#,
    );
    graph.set_output("AO", "out").unwrap();
    folder.write("g.ron", graph.to_ron());
    folder.run("export g.ron --size 101 --occlusion -o a.png");
    let open = folder.words("a_ao2.png");
    // The mean sine of the horizon, at the bottom of a trench with sides of 45°, is a half.
    assert!(
        open[50 * 101 + 10] == 65535
            && (f64::from(open[50 * 101 + 50]) / 65535.0 - 0.5).abs() < 0.02
    );
}
