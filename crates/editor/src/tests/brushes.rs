//! Where the first stroke of each brush goes, whatever is selected.

use orogen_base::values::{Brush, Value, Wire};
use orogen_graph::catalogue;
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Plan};
use orogen_runtime::CpuEngine;
use orogen_runtime::evaluate::Request;

use super::driver::text;
use crate::edits::prelude::*;
use crate::viewport::BRUSHES;

fn begin(
    graph: &mut Graph,
    brush: Brush,
    selected: Option<&str>,
) -> orogen_base::error::Result<String> {
    let plan = Plan::new(graph, &mut Assets::default());
    graph.node_for_brush(brush, selected.map(Wire::to).as_ref(), &plan)
}

#[test]
fn every_brush_finds_a_node_on_every_kind_and_erasing_starts_from_what_was_there() {
    for kind in catalogue::newest_kinds() {
        let before = Graph::parse(&text(&format!(
            r#""out": Perlin(), "it": {}(revision: {})"#,
            kind.name, kind.revision
        )))
        .unwrap();
        for (brush, ..) in BRUSHES {
            let mut graph = before.clone();
            let Ok(name) = begin(&mut graph, brush, Some("it")) else {
                assert!(brush == Brush::Erase, "{brush} on {kind:?}");
                continue;
            };
            assert!(graph.nodes[&name].kind.takes(brush) && graph.require_sound_wiring().is_ok());
            if let Some(mask) =
                kind.mask_input().filter(|mask| graph.nodes["it"].wire(&mask.name).is_some())
            {
                let start = graph.nodes[&name].values.get("input");
                assert!(brush != Brush::Erase || start == Some(&mask.default), "{kind:?}");
            }
        }
    }
}

#[test]
fn one_erasing_stroke_makes_a_clearing_in_a_forest_or_a_material() {
    let nodes = r##""out": Constant(), "trees": Scatter(ground: "out", clumping: 0),
        "look": Layers(ground: "out", inputs: {"grass": 1},
            stack: [(name: "rock", color: "#777777"), (name: "grass", color: "#557733")])"##;
    let engine = CpuEngine::new().unwrap();
    for node in ["trees", "look"] {
        let mut graph = Graph::parse(&text(nodes)).unwrap();
        // The last channel is the top material's.
        let top = |graph: &Graph| {
            let field = engine.evaluate(graph, &Request::new(3, 3).node(node)).unwrap();
            *field.values().last_chunk::<9>().unwrap()
        };
        let mut expected = top(&graph);
        let plan = Plan::new(&graph, &mut Assets::default());
        let mask = match node {
            "look" => graph.node_for_material(node, "grass", Brush::Erase, &plan),
            _ => begin(&mut graph, Brush::Erase, Some(node)),
        };
        let stroke =
            "[(brush: Erase, inner: 200, outer: 400, strength: 1, points: [(4000, 4000)])]";
        graph.set_ron(&mask.unwrap(), "strokes", stroke).unwrap();
        assert!(std::mem::take(&mut expected[4]) > 0.5);
        assert_eq!(top(&graph), expected, "{node}");
    }
}

#[test]
fn erasing_with_nothing_to_erase_is_refused() {
    let mut graph = Graph::parse(&text(r#""out": Perlin()"#)).unwrap();
    assert!(
        begin(&mut graph, Brush::Erase, None).unwrap_err().to_string().contains("nothing to erase")
    );
}

#[test]
fn smoothing_works_on_a_selected_mask_and_pulling_on_the_ground() {
    let nodes =
        r#""hills": Perlin(), "where": BrushMask(), "out": Blend(a: "hills", mask: "where")"#;
    let mut graph = Graph::parse(&text(nodes)).unwrap();
    assert_eq!(begin(&mut graph, Brush::Smooth, Some("where")).unwrap(), "where");
    let smoothed = begin(&mut graph, Brush::Contrast, Some("where")).unwrap();
    assert_eq!(graph.nodes["out"].values["mask"], Value::Wire(Wire::to(&smoothed)));
    assert_eq!(graph.outputs["height"], Wire::to("out"));
    let on_the_ground = begin(&mut graph.clone(), Brush::Smooth, None).unwrap();
    assert_eq!(on_the_ground, "sculpt");
    let pulled = begin(&mut graph, Brush::Pull, Some(&smoothed)).unwrap();
    assert!(pulled != smoothed && graph.outputs["height"] == Wire::to(&pulled));
}
