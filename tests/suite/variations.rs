//! `orogen variations`, favourites, and builds that carry a seed and values.

use orogen::Graph;

use crate::support::*;

const LAND: &str = r#"Terrain(version: 3, world: (size: 1000, seed: 40), nodes: {
    "hills": Fbm(scale: 400, amplitude: 100, octaves: 3)}, outputs: {"height": "hills"},
    variations: {"tall": (seed: 7, set: ["hills.amplitude=300"]), "other": (seed: 8)},
    builds: {"plain": (file: "plain.r32", size: 9),
        "tall": (file: "tall.r32", size: 9, seed: 7, set: ["hills.amplitude=300"])})"#;

fn land() -> Folder {
    let folder = Folder::new();
    folder.write("land.ron", LAND);
    folder
}

/// As if the file had been typed with them.
fn typed(seed: u32, amplitude: u32) -> Vec<f32> {
    let text = LAND.replace("seed: 40", &format!("seed: {seed}"));
    heights(
        &Graph::parse(&text.replace("amplitude: 100", &format!("amplitude: {amplitude}"))).unwrap(),
        9,
    )
}

#[test]
fn a_sheet_counts_up_the_seeds_and_each_line_exports_its_picture() {
    let folder = land();
    let (lines, _) = folder.run("variations land.ron -o sheet.png --count 4 --size 64");
    assert_eq!(lines, "1: --seed 40\n2: --seed 41\n3: --seed 42\n4: --seed 43\n");
    folder.run("variations land.ron -o third.png --count 1 --size 64 --seed 42");
    let [sheet, third] =
        ["sheet.png", "third.png"].map(|own| image::open(folder.path(own)).unwrap().into_luma8());
    // Two rows of two. The pictures of a sheet share one range of heights, so shades differ a
    // little.
    let gap = third.width() / 2 - 32;
    let tile = |image: &image::GrayImage, [x, y]: [u32; 2]| {
        let part = image::imageops::crop_imm(image, gap + x, gap + y, 64, 64).to_image();
        Vec::from_iter(part.iter().map(|own| f32::from(*own)))
    };
    let [across, down] = [third.width() - gap, third.height() - gap];
    let likeness = [[0, 0], [across, 0], [0, down], [across, down]]
        .map(|corner| correlation(&tile(&sheet, corner), &tile(&third, [0, 0])) > 0.95);
    assert_eq!(likeness, [false, false, true, false]);
    let caption = image::imageops::crop_imm(&third, 0, gap + 64, third.width(), 16).to_image();
    assert!(caption.iter().filter(|own| **own > 150).count() > 50, "it has no caption");
}

#[test]
fn ranges_are_covered_evenly_and_whole_numbers_stay_whole() {
    let vary = "--vary hills.amplitude=100..400 --vary hills.octaves=2..5";
    let (lines, _) =
        land().run(&format!("variations land.ron -o a.jpg --count 4 --size 64 {vary}"));
    let values = |input: &str| {
        let words = lines.split_whitespace();
        Vec::from_iter(words.filter_map(|own| own.strip_prefix(input)))
    };
    assert_eq!(values("hills.amplitude="), ["100", "200", "300", "400"]);
    let mut octaves = values("hills.octaves=");
    octaves.sort();
    assert!(octaves == ["2", "3", "4", "5"] && !lines.contains("--seed"), "{lines}");
}

#[test]
fn a_presets_knob_is_varied_by_its_own_name_and_within_its_own_limits() {
    let folder = Folder::new();
    folder.graph(
        "p.ron",
        r#""rise": Input(default: 5, min: 0, max: 10), "out": Perlin(amplitude: "rise")"#,
    );
    folder.graph("g.ron", r#""out": Preset(path: "p.ron")"#);
    let command = "variations g.ron -o a.png --count 2 --size 64 --vary out.rise";
    assert_eq!(
        folder.run(&format!("{command}=2..8")).0,
        "1: --set out.rise=2\n2: --set out.rise=8\n"
    );
    assert_mentions(folder.fail(&format!("{command}=2..11"), 1), &["rise", "10"]);
    assert_mentions(folder.fail(&format!("{command}e=2..8"), 1), &["risee", "\"rise\""]);
    assert_mentions(folder.fail(&format!("{command}=8..2"), 2), &["MIN..MAX"]);
    assert_mentions(
        folder.fail("variations g.ron -o a.png --favourites", 1),
        &["g.ron", "0 saved"],
    );
}

#[test]
fn a_favourite_and_a_build_give_the_land_that_typing_their_values_would() {
    let folder = land();
    let (lines, _) = folder.run("variations land.ron -o a.png --size 64 --favourites");
    assert_eq!(lines, "tall: --seed 7 --set hills.amplitude=300\nother: --seed 8\n");
    folder.run("export land.ron -o a.r32 --size 9 --variation tall");
    folder.run("build land.ron");
    for (file, expected) in
        [("a", typed(7, 300)), ("tall", typed(7, 300)), ("plain", typed(40, 100))]
    {
        assert!(
            largest_difference(&folder.floats(&format!("{file}.r32")), &expected) < 1e-3,
            "{file}"
        );
    }
    // What a build sets for itself does not put it out of date.
    folder.write("land.ron", LAND.replace("amplitude: 100", "amplitude: 120"));
    let (_, said) = folder.run("build land.ron");
    assert!(said.contains("tall: up to date") && !said.contains("plain: up to date"), "{said}");
    folder.write("land.ron", LAND.replace("=300", "=200"));
    folder.run("build land.ron");
    assert!(largest_difference(&folder.floats("tall.r32"), &typed(7, 200)) < 1e-3);
}

#[test]
fn values_that_no_longer_fit_the_graph_are_named_before_anything_is_built() {
    let folder = land();
    folder.write("land.ron", LAND.replace("hills.amp", "dunes.amp"));
    assert_mentions(
        folder.run("check land.ron").1,
        &["variation \"tall\"", "build \"tall\"", "dunes"],
    );
    assert_mentions(folder.fail("build land.ron", 1), &["land.ron", "tall", "dunes"]);
    assert_eq!(folder.names(), ["land.ron"]);
    folder.write("land.ron", LAND.replace("hills.amplitude=", "amplitude "));
    assert_mentions(folder.fail("check land.ron", 1), &["land.ron:3:", "NODE.INPUT=VALUE"]);
}

#[test]
fn the_printed_flags_include_those_that_the_sheet_began_from() {
    let command = "variations land.ron -o a.png --size 64 --count 1 --variation tall";
    assert_eq!(land().run(command).0, "1: --seed 7 --set hills.amplitude=300\n");
}

#[test]
fn check_names_a_knob_that_is_gone_or_overstepped_and_a_former_name_that_leads_nowhere() {
    let folder = Folder::new();
    folder.write(
        "p.ron",
        r#"Terrain(version: 3, nodes: {"peak": Input(min: 0, max: 500)}, outputs: {"height": "peak"},
        former_names: {"top": (input: "peek"), "rise": (input: "peak")})"#,
    );
    folder.write(
        "g.ron",
        r#"Terrain(version: 3, nodes: {"o": Preset(path: "p.ron")}, outputs: {"height": "o"},
        variations: {"gone": (set: ["o.h=5"]), "over": (set: ["o.peak=900"]), "old": (set: ["o.rise=9"])})"#,
    );
    let (_, said) = folder.run("check g.ron p.ron");
    assert_mentions(&said, &["variation \"gone\"", "variation \"over\"", "\"top\" leads nowhere"]);
    assert_eq!(said.matches("warning").count(), 3, "{said}");
    folder.run("variations g.ron -o a.png --count 1 --size 64 --vary o.rise=1..9");
}

#[test]
fn a_merge_never_pools_two_builds_values_nor_leaves_one_without_its_node() {
    let graph = |nodes: &str, set: &str| {
        let builds = if set.is_empty() {
            String::new()
        } else {
            format!(r#""b": (file: "b.png", set: [{set:?}])"#)
        };
        format!(
            r#"Terrain(version: 3, nodes: {{"o": Fbm(), {nodes}}}, outputs: {{"height": "o"}}, builds: {{{builds}}})"#
        )
    };
    let spare = r#""p": Perlin()"#;
    for (ours, mention) in
        [(graph(spare, "o.gain=0.3"), "the build \"b\"\n"), (graph("", ""), "cannot be used")]
    {
        let (status, _, said) =
            crate::merge::merge_texts(&graph(spare, ""), &ours, &graph(spare, "p.scale=300"));
        assert!(status == 1 && said.contains(mention), "{said}");
    }
}

#[test]
fn strokes_and_values_whose_unit_a_variation_changes_follow_a_resize_too() {
    let folder = Folder::new();
    folder.write(
        "g.ron",
        r#"Terrain(version: 3, world: (size: 1000), nodes: {"n": Sculpt(),
            "o": Math(a: "n", b: 2, operation: Multiply)}, outputs: {"height": "o"},
        variations: {"v": (set: ["o.operation=Add", "o.b=10",
            "n.strokes=[(brush: Pull, height: 100, points: [(500, 500)])]"])})"#,
    );
    assert!(!folder.run("resize g.ron --size 2000").1.contains("may differ"));
    folder.run("export g.ron -o a.r32 --size 3 --variation v");
    assert_eq!(folder.floats("a.r32")[3..6], [20.0, 220.0, 20.0]);
}

#[test]
fn they_follow_a_resize() {
    let folder = land();
    folder.run("resize land.ron --size 500");
    folder.run("export land.ron -o a.r32 --size 9 --variation tall");
    let halved = Vec::from_iter(typed(7, 300).iter().map(|own| own / 2.0));
    assert!(largest_difference(&folder.floats("a.r32"), &halved) < 0.01);
}
