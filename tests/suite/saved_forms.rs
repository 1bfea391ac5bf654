//! Graph files as people really save them, and as a fuzzer mangles them.

use orogen::{Graph, Request};
use proptest::prelude::*;
use proptest::sample::Index;

use crate::import::ASCII_GRID;
use crate::support::*;

const CLEAN: &str = r#"// Höhe, in €.
Terrain(
    version: 1,
    world: (size: 1000, seed: 7),
    nodes: {
        "Gipfel é": Jordan(scale: 400, octaves: 8, damp_scale: 0.5, normalize: true),
        "slopes": Derivative(),
        "part": Preset(path: "lib/part.ron"),
        "out": Blend(a: "Gipfel é", b: "slopes.dx", mask: "part", mode: SmoothMax),
    },
    outputs: {"height": "out"},
)
"#;

pub fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect()
    };
    vec![
        ("UTF-8 with a mark", format!("\u{feff}{text}").into()),
        ("UTF-16 LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16 BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 LE with no mark", utf16("", u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
    ]
}

#[test]
fn every_form_of_a_graph_is_the_same_graph() {
    let folder = Folder::new();
    folder.graph("lib/part.ron", r#""out": Constant(value: 0.5)"#);
    folder.graph("lib/PART.RON", r#""out": Constant(value: 0.5)"#);
    let clean = Graph::load(folder.write("clean.ron", CLEAN)).unwrap();
    for (form, bytes) in encodings(CLEAN) {
        assert_eq!(
            Graph::load(folder.write("other.RON", bytes)).unwrap().to_ron(),
            clean.to_ron(),
            "{form}"
        );
    }
    let respellings = [
        ("Jordan(scale", "JORDAN (Scale"),
        ("damp_scale", "dampScale"),
        ("true", "True"),
        ("Terrain(\n    version: 1", "terrain(\n    Version: 1.0"),
        ("octaves: 8", "octaves: 8.0"),
        ("scale: 400", "scale: +4e2"),
        ("size: 1000", "size: [1_000, 1000.]"),
        ("SmoothMax", "smooth_max"),
        ("SmoothMax", "\"smoothmax\""),
        ("slopes.dx", "slopes.DX"),
        ("Derivative()", "Derivative"),
        ("lib/part.ron", "lib\\\\PART.RON"),
        ("\"lib/part.ron\"", "r\"lib\\part.ron\""),
        ("\"height\"", "\"Height\""),
    ];
    for (from, to) in respellings {
        let other = Graph::load(folder.write("other.ron", CLEAN.replace(from, to)))
            .unwrap_or_else(|error| panic!("{to}: {error}"));
        assert_eq!(heights(&other, 9), heights(&clean, 9), "{to}");
    }
}

const FRAGMENTS: [&str; 24] = [
    "\"", "(", ")", "[", "]", "{", "}", ",", ":", "//", "/*", "*/", "r#\"", "\\", "\n", "é", "-",
    "1e999", "NaN", "0", ".", "'\"'", "#", "\u{0}",
];

fn mangled(text: &str, edits: &[(Index, usize, Index)]) -> String {
    let mut chars: Vec<_> = text.chars().collect();
    for (place, removed, fragment) in edits {
        let start = place.index(chars.len() + 1);
        chars.splice(start..chars.len().min(start + removed), fragment.get(&FRAGMENTS).chars());
    }
    chars.into_iter().collect()
}

/// `OROGEN_FUZZ_CASES` makes a longer run of these.
fn fuzzing(cases: u32) -> proptest::test_runner::Config {
    seeded(std::env::var("OROGEN_FUZZ_CASES").map_or(cases, |cases| cases.parse().unwrap()))
}

proptest! {
    #![proptest_config(fuzzing(1500))]

    #[test]
    fn a_mangled_graph_is_refused_with_a_place_or_survives_a_save(edits in prop::collection::vec((any::<Index>(), 0..4usize, any::<Index>()), 1..4), sample in 0..2usize) {
        match Graph::parse(&mangled([CLEAN, crate::document::TIDY][sample], &edits)) {
            Ok(graph) => prop_assert_eq!(Graph::parse(&graph.to_ron()).map(|again| again.to_ron()).ok(), Some(graph.to_ron())),
            Err(error) => prop_assert!(error.diagnostics().iter().all(|problem| problem.position.is_some()), "{error}"),
        }
    }
}

proptest! {
    #![proptest_config(fuzzing(200))]

    #[test]
    fn a_mangled_ascii_grid_is_read_or_refused_by_name(edits in prop::collection::vec((any::<Index>(), 0..4usize, any::<Index>()), 1..3)) {
        let folder = Folder::new();
        folder.write("a.asc", mangled(ASCII_GRID, &edits));
        if let Err(error) = ENGINE.evaluate(&folder.graph("g.ron", r#""out": Import(path: "a.asc")"#), &Request::new(3, 3)) {
            prop_assert!(error.to_string().contains("a.asc"), "{error}");
        }
    }
}

#[test]
fn bytes_pasted_from_another_code_page_leave_the_rest_as_it_was() {
    let folder = Folder::new();
    let saved =
        |parts: &[&[u8]]| Graph::load(folder.write("g.ron", parts.concat())).unwrap().to_ron();
    let graph = "Terrain(version: 1, nodes: {\"Höhe\": Fbm()})".as_bytes();
    for mark in ["", "\u{feff}"] {
        assert_mentions(
            saved(&[mark.as_bytes(), b"// caf\xE9\n", graph]),
            &["// café\n", "\"Höhe\""],
        );
        assert_mentions(
            saved(&[mark.as_bytes(), b"/* \xE9t\xE9 \xE0 No\xEBl */", graph]),
            &["// été à Noël\n", "\"Höhe\""],
        );
    }
    // All Windows-1252, though its last two bytes are valid UTF-8.
    assert_mentions(
        saved(&[b"Terrain(version: 1, nodes: {\"\x84gro\xDF\x93\": Fbm()})"]),
        &["„groß“"],
    );
}
