//! `orogen merge`, by itself and under git.

use orogen::Graph;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::support::*;

const BASE: &str = r##"// A valley.
Terrain(
    version: 3,
    world: (size: 1000, seed: 7),
    nodes: {
        // The land.
        "hills": Fbm(scale: 400, amplitude: 50),
        "spare": Perlin(scale: 90),
        "peaks": Swiss(scale: 600, gain: 0.5),
        "where": BrushMask(
            strokes: [
                (brush: Paint, outer: 100, strength: 0.9, points: [(100,100), (300,100)]),
                (brush: Paint, outer: 110, strength: 0.8, points: [(500,500), (500,700)]),
                (brush: Erase, outer: 120, points: [(700,200), (800,300), (700,400)]),
            ],
        ),
        "out": Blend(a: "hills", b: "peaks", mask: "where", mode: Add),
        "map": Map(shapes: [Peak(name: "top", height: 90, at: (200, 300)), Road(name: "lane", points: [(0, 0), (50, 60)])]),
        "look": Layers(
            revision: 2,
            ground: "out",
            stack: [(name: "rock", color: "#777777"), (name: "grass", color: "#557733", slope: (0, 30))],
        ),
    },
    outputs: {"height": "out", "layers": "look"},
    builds: {"game": (file: "land.png", size: 65)},
    notes: {"note": (x: 5, y: 6, text: "Steep?")},
    layout: {"hills": (0, 0), "out": (200, 0)},
)
"##;

/// Some text of the base, and what it becomes wherever it stands.
type Edit = (&'static str, &'static str);

fn edited(edits: &[Edit]) -> String {
    edits.iter().fold(BASE.into(), |text, (old, new)| {
        assert_mentions(&text, &[old]);
        text.replace(old, new)
    })
}

/// Its status, its result and its messages.
pub fn merge_texts(base: &str, ours: &str, theirs: &str) -> (i32, String, String) {
    let folder = Folder::new();
    for (name, text) in [("base", base), ("ours", ours), ("theirs", theirs)] {
        folder.write(name, text);
    }
    let output = folder.command("merge base ours theirs").output().unwrap();
    let [result, said] =
        [folder.read("ours"), output.stderr].map(|own| String::from_utf8(own).unwrap());
    (output.status.code().unwrap(), result, said)
}

fn merged(ours: &[Edit], theirs: &[Edit]) -> (i32, String, String) {
    merge_texts(BASE, &edited(ours), &edited(theirs))
}

fn saved(text: &str) -> String {
    Graph::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}")).to_ron()
}

/// No two change the same value. The renamings come last, so that they reach what the others add.
const EDITS: &[Edit] = &[
    ("scale: 400", "scale: 450"),
    (", amplitude: 50", ""),
    ("Swiss(", "Swiss(octaves: 3, "),
    ("gain: 0.5", "gain: \"hills\""),
    ("mode: Add", "mode: Max"),
    ("Blend(", "Blend(bypass: true, "),
    ("size: 1000", "size: 2000"),
    ("seed: 7", "seed: 8, sea_level: 3"),
    ("strength: 0.9", "strength: 0.4"),
    ("outer: 100", "outer: 150"),
    ("(100,100), (300,100)", "(150,180), (450,180)"),
    ("(brush: Paint, outer: 110, strength: 0.8, points: [(500,500), (500,700)]),", ""),
    ("strokes: [", "strokes: [(outer: 5, points: [(1,2), (3,9), (9,1), (9,9)]),"),
    ("(700,400)]),", "(700,400)]), (outer: 6, points: [(40,40)]),"),
    ("height: 90", "height: 95"),
    ("at: (200, 300)", "at: (210, 310)"),
    ("(0, 0), (50", "(5, 5), (50"),
    ("60)])])", "66)])])"),
    ("Map(shapes: [", "Map(shapes: [Pass(at: (9, 9)), "),
    ("#777777", "#787878"),
    ("#557733", "#558833"),
    ("(0, 30))]", "(0, 35)), (name: \"snow\", color: \"#ffffff\")]"),
    ("\"spare\": Perlin(scale: 90),", ""),
    ("\"map\": Map", "\"bent\": Warp(input: \"peaks\"),\n\"map\": Map"),
    ("\"look\": Layers", "// Cliffs.\n\"steep\": SlopeMask(input: \"out\"),\n\"look\": Layers"),
    ("{\"height\"", "{\"paint\": \"where\", \"height\""),
    ("size: 65", "size: 129"),
    ("land.png", "land.r16"),
    ("x: 5", "x: 50"),
    ("Steep?", "Too steep."),
    ("(200, 0)", "(240, 80)"),
    ("// A valley.", "// A wide valley."),
    ("// The land.", "// The land.\n// It is gentle."),
    ("revision: 2,", "revision: 2, // The newest."),
    ("\"hills\"", "\"downs\""),
    ("\"where\"", "\"painted\""),
    ("\"layers\"", "\"materials\""),
];

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn edits_of_different_values_give_the_graph_with_both_in_either_order(
        picks in prop::collection::vec((any::<Index>(), any::<bool>()), 2..16),
    ) {
        let owner = |place| picks.iter().find(|(own, _)| own.index(EDITS.len()) == place).map(|own| own.1);
        let [ours, theirs, both] = [&[true][..], &[false], &[true, false]].map(|sides| {
            let own = EDITS.iter().enumerate().filter(|(place, _)| owner(*place).is_some_and(|own| sides.contains(&own)));
            Vec::from_iter(own.map(|(_, edit)| *edit))
        });
        for (status, result, said) in [merged(&ours, &theirs), merged(&theirs, &ours)] {
            prop_assert_eq!((status, saved(&result)), (0, saved(&edited(&both))), "{}", said);
        }
    }

    /// Whatever is done on both sides, each choice is a graph, and neither side's value is dropped.
    #[test]
    fn any_two_rewirings_merge_into_sound_graphs(
        steps in prop::collection::vec((0..4, any::<Index>(), any::<Index>(), any::<bool>()), 2..12),
    ) {
        let nodes = Vec::from_iter((0..5).map(|own| format!(r#""n{own}": Warp(seed: {own})"#)));
        let base = graph(&format!(r#"{}, "tint": Gradient(), "out": Math(a: "n0")"#, nodes.join(", ")));
        let mut sides = [base.clone(), base.clone()];
        for (action, one, other, is_ours) in steps {
            let side = &mut sides[usize::from(is_ours)];
            let names = Vec::from_iter(side.node_names().map(str::to_owned));
            let [one, other] = [one, other].map(|own| own.get(&names));
            // Many of these are refused, which changes nothing.
            _ = match action {
                0 if names.len() > 2 => side.remove_node(one),
                1 => side.connect(one, other, "x"),
                _ => side.connect(one, other, "input"),
            };
        }
        let (status, result, said) = merge_texts(&base.to_ron(), &sides[0].to_ron(), &sides[1].to_ron());
        prop_assert!(status == i32::from(result.contains("<<<<<<<")), "{said}\n{result}");
        for side in choices(&result) {
            saved(&side);
        }
    }
}

/// The text with each conflict settled for ours, and for theirs.
pub fn choices(text: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let mut parts = text.split("<<<<<<< ours\n");
        let settled = |part: &str| {
            let (both, rest) = part.split_once(">>>>>>> theirs\n").unwrap();
            both.split("=======\n").nth(side).unwrap().to_owned() + rest
        };
        parts.next().unwrap().to_owned() + &parts.map(settled).collect::<String>()
    })
}

#[test]
fn two_changes_to_one_value_stand_between_markers_with_all_else_merged() {
    let other: Edit = ("seed: 7", "seed: 9");
    for (old, ours, theirs, what) in [
        ("scale: 400", "scale: 1", "scale: 2", "hills.scale"),
        ("strength: 0.8", "strength: 0.1", "strength: 0.2", "stroke 2 of where.strokes"),
        ("height: 90", "height: 1", "height: 2", "shape 1 of map.shapes"),
        ("#557733", "#000001", "#000002", "material 2 of look.stack"),
        ("size: 1000", "size: 10", "size: 20", "the world's size"),
        ("\"height\": \"out\"", "\"height\": \"hills\"", "\"height\": \"peaks\"", "output"),
        ("\"spare\": Perlin(scale: 90),", "", "\"spare\": Perlin(scale: 9),", "\"spare\""),
        ("\"peaks\"", "\"alps\"", "\"crags\"", "the name of the node \"peaks\""),
        ("Steep?", "Yes", "No", "the note"),
    ] {
        let (status, result, said) = merged(&[(old, ours)], &[(old, theirs), other]);
        assert_mentions(&said, &["conflict: ours", what]);
        let expected = [ours, theirs].map(|new| saved(&edited(&[(old, new), other])));
        assert_eq!((status, choices(&result)), (1, expected));
        assert_mentions(Graph::parse(&result).unwrap_err(), &["a merge has left a conflict"]);
    }
}

#[test]
fn changes_that_are_sound_only_by_themselves_are_conflicts() {
    let deleted = ("\"spare\": Perlin(scale: 90),", "");
    let wired = ("gain: 0.5", "gain: \"spare\"");
    let forward = ("gain: 0.5", "gain: \"hills\"");
    let back = ("amplitude: 50", "amplitude: \"peaks\"");
    for (one, other, what) in [(deleted, wired, "wired into peaks.gain"), (forward, back, "wiring")]
    {
        for sides in [[one, other], [other, one]] {
            let (status, result, said) = merged(&sides[..1], &sides[1..]);
            assert_mentions(said, &[what]);
            assert_eq!((status, choices(&result)), (1, sides.map(|own| saved(&edited(&[own])))));
        }
    }
    let painted = ("ground: \"out\",", "ground: \"out\", inputs: {\"grass\": \"where\"},");
    let (status, result, said) = merged(&[painted], &[("name: \"grass\"", "name: \"turf\"")]);
    assert!(status == 1 && result.contains("turf"));
    assert_mentions(said, &["node \"look\"", "unknown material \"grass\""]);
}

#[test]
fn what_both_sides_add_in_one_place_is_all_kept_in_the_same_order_either_way() {
    let ours = [
        (
            "(700,400)]),",
            "(700,400)]), (outer: 1, points: [(1,1)]), (brush: Erase, outer: 2, points: [(2,2)]),",
        ),
        ("// The land.", "// Ours."),
        ("(200, 0)", "(1, 1)"),
        ("x: 5", "x: 51"),
    ];
    let theirs = [
        ("(700,400)]),", "(700,400)]), (outer: 3, points: [(3,3)]),"),
        ("// The land.", "// Theirs."),
        ("(200, 0)", "(2, 2)"),
        ("x: 5", "x: 52"),
    ];
    let [(one, first, _), (other, second, _)] = [merged(&ours, &theirs), merged(&theirs, &ours)];
    assert_mentions(
        &first,
        &["(1,1)]),\n                (brush: Erase, outer: 2", "(3,3)", "// Ours.", "// Theirs."],
    );
    assert_eq!([one, other], [0, 0]);
    assert_eq!(first.replace("(1, 1)", "(2, 2)").replace("x: 51", "x: 52"), second);
}

#[test]
fn two_nodes_of_one_name_are_one_only_if_they_do_the_same_job() {
    let ours = [(
        "\"spare\": Perlin(scale: 90),",
        r#""mask": BrushMask(strokes: [(points: [(1,1)])]), "spare": Perlin(scale: "mask"),"#,
    )];
    let same = [(
        ours[0].0,
        r#""mask": BrushMask(strokes: [(points: [(2,2)])]), "spare": Perlin(scale: "mask"),"#,
    )];
    let (status, result, _) = merged(&ours, &same);
    assert!(
        status == 0
            && result.contains("(1,1)")
            && result.contains("(2,2)")
            && !result.contains("mask2")
    );

    let other = [(
        "\"peaks\": Swiss(scale: 600",
        r#""mask": BrushMask(strokes: [(points: [(2,2)])]), "peaks": Swiss(scale: "mask""#,
    )];
    let (status, result, said) = merged(&ours, &other);
    assert_mentions(said, &["now \"mask2\""]);
    assert_mentions(
        result,
        &["Perlin(scale: \"mask2\")", "Swiss(scale: \"mask\"", "(1,1)", "(2,2)"],
    );
    assert_eq!(status, 0);
}

#[test]
fn a_file_is_left_as_it_was_typed_unless_both_changed_it_and_as_it_was_if_one_is_broken() {
    let typed = BASE.replace("scale: 400", "scale:   450").replace('\n', "\r\n");
    assert_eq!(merge_texts(BASE, BASE, &typed).1, typed);
    let (_, result, _) = merge_texts(BASE, &typed, &edited(&[("seed: 7", "seed: 8")]));
    assert_mentions(result, &["seed: 8),\r\n", "scale: 450"]);
    let (status, result, said) = merge_texts(BASE, &typed, "Terrain(");
    assert!(status == 2 && result == typed && said.contains("theirs:1:"), "{said}");
}

#[cfg(unix)]
#[test]
fn git_merges_two_branches_that_paint_one_mask_as_the_manual_sets_it_up() {
    let folder = Folder::new();
    let manual = include_str!("../../docs/teams.md").lines();
    let setup = Vec::from_iter(manual.filter(|line| line.starts_with("    "))).join("\n");
    let commit = "git add -A; git -c user.name=test -c user.email=test@example.com commit -qm edit";
    let merge = "git -c user.name=test -c user.email=test@example.com merge -q --no-edit other";
    folder.write("my maps/part.ron", text(1000, r#""out": Perlin()"#));
    let branch = |number: u32| {
        let stroke = format!("(700,400)]),\n(outer: 9, points: [({number},{number})]),");
        let node = format!("\"n{number}\": Preset(path: \"part.ron\"),\n\"map\": Map");
        saved(&BASE.replace("(700,400)]),", &stroke).replace("\"map\": Map", &node))
    };
    folder.write("my maps/land.ron", saved(BASE));
    folder.shell(&format!("git init -q -b main; {commit}; git checkout -qb other"));
    folder.write("my maps/land.ron", branch(11));
    folder.shell(&format!("{commit}; git checkout -q main"));
    folder.write("my maps/land.ron", branch(22));
    // Git by itself cannot do it.
    folder.shell(&format!("{commit}; if {merge}; then exit 1; fi; git merge --abort"));
    folder.shell(&format!("{setup}\n{commit}; {merge}; orogen check 'my maps/land.ron'"));
    let result = String::from_utf8(folder.read("my maps/land.ron")).unwrap();
    assert_mentions(result, &["(11,11)", "(22,22)", "\"n11\"", "\"n22\"", "// The land."]);
}
