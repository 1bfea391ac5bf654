//! Properties of the edits themselves, without a window.

use std::sync::{Arc, LazyLock};

use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::progress::Progress;
use orogen_base::values::{Brush, Stroke, StrokePoint, Tip, Value, Wire};
use orogen_engine::Engine;
use orogen_graph::document::{Graph, Listing, Node, PRESETS};
use orogen_graph::plan::{Assets, Plan, Source};
use orogen_nodes::NOTE;
use orogen_runtime::evaluate::Request;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::driver::text;
use crate::edits::prelude::*;
use crate::edits::{Attachment, NewNode, Viewed};
use crate::session::{Session, Wake};

static WARM: LazyLock<Engine> = LazyLock::new(|| Engine::new().unwrap());

const START: &str = r#""a": Perlin(), "soft": Blur(input: "a", resolution: 17), "out": Blend(a: "soft", b: "a", mask: 0.5)"#;

type RandomEdit = (u8, Index, Index, f64);

/// One edit of every kind that the editor makes. Many fail, which must change nothing.
fn apply(
    graph: &mut Graph,
    assets: &mut Assets,
    (kind, first, second, fraction): &RandomEdit,
) -> Result<()> {
    let names: Vec<_> = graph.nodes.keys().cloned().collect();
    let plan = Plan::new(graph, assets);
    let (one, other) = (first.get(&names).clone(), second.get(&names).clone());
    let input = second
        .get(
            &[
                &graph.nodes[&one].kind.inputs[..],
                &orogen_graph::catalogue::newest("Blend").unwrap().inputs,
            ]
            .concat(),
        )
        .clone();
    let item = |listing| {
        Some(graph.listed(listing))
            .filter(|all| !all.is_empty())
            .map(|all| all.keys()[second.index(all.len())].clone())
    };
    match kind {
        0 => graph
            .place(
                "new",
                Node::new(
                    orogen_graph::catalogue::newest(second.get::<&str>(&[
                        "Perlin",
                        "Level",
                        "Warp",
                        "Normalize",
                        "Preset",
                    ]))
                    .unwrap(),
                ),
                [0, 0],
            )
            .map(drop),
        1 if names.len() > 1 => graph.dissolve(&one, &plan),
        2 | 3 => graph.connect(&other, &one, &input.name),
        4 | 5 if input.name != "resolution" => graph.set(
            &one,
            &input.name,
            input.ranges.slider.0 + fraction * (input.ranges.slider.1 - input.ranges.slider.0),
        ),
        6 => graph.reset(&one, &input.name),
        7 => graph.rename(&one, &format!("é {fraction}").replace('.', ",")),
        8 => graph.node_mut(&one).map(|node| node.bypass ^= true),
        9 => graph.duplicate(&[one, other]).map(drop),
        10 => graph.paste(&graph.copy(&[one, other]), [9, 9]).map(drop),
        11 => graph.insert_after((&Wire::to(&one), &input.name), &Wire::to(&other), &plan),
        12 => graph.set_output("height", &one),
        13 => graph.unpack(&one, assets).map(drop),
        14 => {
            let brush = *second.get(&[Brush::Paint, Brush::Smooth, Brush::Level, Brush::Pull]);
            let points = [0.2, *fraction]
                .map(|at| StrokePoint { position: glam::DVec2::splat(8000.0 * at), pressure: 1.0 });
            let stroke = Stroke::new(Tip { outer: 1500.0, ..Tip::new(brush) }, points.into())?;
            let node = graph.node_for_brush(brush, Some(&Wire::to(&one)), &plan)?;
            graph.edit_strokes(&node, |strokes| strokes.push(Arc::new(stroke)))
        }
        15 => graph.set_world_size([4000.0 + 4000.0 * fraction, 8000.0]),
        16 | 17 => graph.group(&[one, other]).map(drop),
        18 if let Some(group) = item(Listing::Groups) => graph.toggle_collapsed(&group),
        19 if let Some(group) = item(Listing::Groups) => {
            graph.rename_item(Listing::Groups, &group, &format!("\"{one}\""))
        }
        20 => graph.add_note([(900.0 * fraction) as i32, -40]).and_then(|note| {
            graph
                .item_mut(Listing::Notes, &note)
                .map(|note| note.store(NOTE.text, Value::Text(format!("{one}\n// \"#{fraction}"))))
        }),
        21 | 22 if let Some((key, _)) = graph.nodes[&one].clone().wires().next() => {
            graph.add_reroute((&one, key), second.index(2), [7, (99.0 * fraction) as i32]).map(drop)
        }
        23 if let Some(reroute) = item(Listing::Reroutes) => {
            graph.branch_at(&reroute, (&one, &input.name))
        }
        24 => graph.node_mut(&one).map(|node| node.is_wireless ^= true),
        25 | 26 if input.can_be_a_knob(graph.nodes[&one].values.get(&input.name)) => {
            graph.expose(&one, &input.name, &input).map(drop)
        }
        27 => graph.unexpose(&one, &input.name, &input),
        28 => graph.add_build().and_then(|build| graph.rename_build(&build, &one)),
        29 => {
            let kind = *second.get(&["Level", "Terrace", "Circle", "HeightMask", "Blend"]);
            let place = glam::DVec2::splat(4000.0 * fraction);
            let attachment = &Attachment::After(Wire::to(&one));
            let viewed = Some(Viewed { heights: [-90.0, 200.0], position: place, ground: 12.0 });
            graph
                .add(
                    NewNode {
                        title: kind,
                        node: Node::newest(kind)?,
                        corner: [0, 0],
                        attachment,
                        viewed,
                    },
                    assets,
                )
                .map(drop)
        }
        30 => {
            graph.ungroup(&[one]);
            Ok(())
        }
        _ => {
            graph.arrange();
            Ok(())
        }
    }
}

fn steps(most: usize) -> impl Strategy<Value = Vec<RandomEdit>> {
    prop::collection::vec((0..32u8, any::<Index>(), any::<Index>(), 0.0..1.0), 1..most)
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

fn session() -> Session {
    Session::new(Graph::parse(&text(START)).unwrap(), &(Arc::new(|| {}) as Wake))
}

fn previewed(plan: &Plan) -> Result<Vec<f32>> {
    WARM.evaluator
        .program(plan, &[plan.field(&Source::Main)?], &Progress::default())?
        .read(Window::whole([17, 17]))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_edits_undo_and_redo_through_the_same_files(steps in steps(40)) {
        let mut session = session();
        let mut files = vec![session.graph().to_ron()];
        for step in &steps {
            session.edit_with_assets(|graph, assets| apply(graph, assets, step));
            session.end_step();
            files.push(session.graph().to_ron());
            prop_assert_eq!(&Graph::parse(&files[files.len() - 1]).unwrap(), session.graph());
        }
        files.dedup();
        for file in files.iter().rev().skip(1) {
            session.undo();
            prop_assert_eq!(&session.graph().to_ron(), file);
        }
        prop_assert!(!session.can_undo() && !session.has_unsaved_changes());
        for file in &files[1..] {
            session.redo();
            prop_assert_eq!(&session.graph().to_ron(), file);
        }
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn after_any_edits_the_cached_preview_equals_a_cold_loads(steps in steps(16)) {
        let mut session = session();
        for step in &steps {
            session.edit_with_assets(|graph, assets| apply(graph, assets, step));
            _ = previewed(&session.plan);
        }
        // Deleting a node can take the graph's only output with it, and then there would be nothing
        // to compare.
        if session.graph().outputs.is_empty() {
            session.edit(|graph| graph.set_output("height", &graph.nodes.last().unwrap().0.clone()));
        }
        let cold = Engine::new().unwrap().evaluate(&Graph::parse(&session.graph().to_ron()).unwrap(), &Request::new(17, 17));
        prop_assert_eq!(previewed(&session.plan).unwrap(), cold.unwrap().values().to_vec());
    }
}

#[test]
fn every_built_in_preset_gives_the_same_heights_unpacked() {
    for preset in PRESETS {
        let inputs: Vec<_> = preset
            .load()
            .unwrap()
            .node_names()
            .filter(|name| ["base", "ground"].contains(name))
            .take(1)
            .map(|name| format!("{name:?}: \"a\""))
            .collect();
        let nodes = format!(
            r#""a": Perlin(), "out": Preset(path: "{}", seed: 3, points: [(900, 900), (7000, 5000)], inputs: {{{}}})"#,
            preset.name,
            inputs.join(",")
        );
        let packed = Graph::parse(&text(&nodes)).unwrap();
        let mut unpacked = packed.clone();
        unpacked.unpack("out", &mut Assets::default()).unwrap();
        assert!(unpacked.nodes.values().all(|node| !["Preset", "Input"].contains(&node.kind.name)));
        let [before, after] =
            [packed, unpacked].map(|graph| WARM.evaluate(&graph, &Request::new(33, 33)).unwrap());
        assert_eq!(before, after, "{}", preset.name);
    }
}

#[test]
fn pasted_text_is_told_apart_by_its_form_and_not_by_its_words() {
    for (pasted, name) in [
        (r#""inversion": Math()"#, "inversion"),
        ("// version: 1, Terrain(\n\"Terrain(\": Math(),", "Terrain("),
        (r#"/* "a": */ terrain (Version: 1, nodes: {"whole": Math()})"#, "whole"),
    ] {
        assert_eq!(Graph::new().paste(pasted, [0, 0]).unwrap(), [name]);
    }
}
