//! A seeded random walk over the editor's commands, its buttons and its canvas, with reloads in
//! between.

use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use orogen_base::digest::Digest;
use orogen_graph::document::Graph;

use super::driver::{Driver, text};
use crate::actions::{Action, AfterClosing};
use crate::edits::prelude::*;

const STEPS: usize = 250;
const NODES: &str = r#""a": Perlin(), "sand": Preset(path: "dunes"), "steep": SlopeMask(input: "a"), "out": Blend(a: "a", b: "sand", mask: "steep")"#;
const WORDS: [&str; 12] = [
    "level", "circle", "layers", "gradient", "road", "input", "trees", "dunes", "out", "2 km",
    "-1e9", "é/\"",
];

struct Dice(Digest);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.with(b"next");
        (self.0.0 % count as u128) as usize
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> Option<T> {
        all.get(self.below(all.len().max(1))).cloned()
    }
}

/// A card, a socket, a wire or empty canvas; or the terrain.
fn spot(driver: &Driver, dice: &mut Dice) -> Pos2 {
    let canvas = &driver.editor().canvas;
    let names = driver.graph().node_names().collect::<Vec<_>>();
    let name = dice.pick(&names).filter(|name| canvas.has_card(name));
    match (dice.below(6), name) {
        (0 | 1, Some(name)) => canvas.card_rect(name).center(),
        (2, Some(name)) => canvas.output_socket(name) + vec2(dice.below(2) as f32 * 15.0, 0.0),
        (3, _) => Pos2::new(dice.below(900) as f32, 70.0 + dice.below(300) as f32),
        _ => {
            canvas.rect().lerp_inside(vec2(dice.below(100) as f32, dice.below(100) as f32) / 100.0)
        }
    }
}

fn step(driver: &mut Driver, dice: &mut Dice) {
    let others = [
        Action::Upgrade,
        Action::Presets,
        Action::MakePreset,
        Action::OpenPreset,
        Action::Unpack,
        Action::EditLook,
        Action::Costs,
        Action::SideMap,
        Action::PaintMaterial,
    ];
    // These would end the walk, or write wherever it is run from.
    let is_safe = |action: &Action| {
        !matches!(
            action,
            Action::Close(AfterClosing::Quit)
                | Action::Open
                | Action::Start
                | Action::Build
                | Action::Paste(_)
        )
    };
    let actions: Vec<_> =
        Action::WITH_SHORTCUTS.into_iter().chain(others).filter(is_safe).collect();
    let context = driver.harness.ctx.clone();
    let here = spot(driver, dice);
    let there = spot(driver, dice);
    match dice.below(28) {
        _ if driver.editor().dialogs.picker.is_open() => {
            driver.enter(driver.path(&format!("{}.ron", dice.below(3))).to_str().unwrap())
        }
        _ if driver.editor().dialogs.make_preset.is_some() => {
            driver.enter(&dice.below(3).to_string())
        }
        // The watcher can report at any moment, so the question may not be on screen yet.
        _ if driver.editor().session.dispute.is_some() && driver.sees("The File's") => {
            driver.press(["The File's", "Mine"][dice.below(2)]);
            driver.press("Merge")
        }
        0..=7 => driver.harness.state_mut().perform(&context, dice.pick(&actions).unwrap()),
        8..=10 => driver.click(here),
        11 | 12 => driver.drag(here, there),
        13 => driver.double_click(here),
        14 => driver.click_with(here, PointerButton::Secondary),
        15 | 16 => driver.add(dice.pick(&WORDS).unwrap()),
        17 => driver.send(Event::Paste(driver.graph().copy(&driver.editor().focus.selection))),
        18 => driver.key(
            Modifiers::NONE,
            dice.pick(&[Key::Escape, Key::Escape, Key::Enter, Key::Num1, Key::Num3]).unwrap(),
        ),
        19 => {
            let own = driver.graph().to_ron();
            let texts = [
                text(NODES),
                own.replace("\"a\"", "\"b\""),
                own[..own.floor_char_boundary(dice.below(own.len()))].into(),
                own,
            ];
            std::fs::write(driver.path("land.ron"), dice.pick(&texts).unwrap()).unwrap();
            driver.editor().session.expect_changed_files();
        }
        // Or windows would soon cover the canvas, and a question would block it.
        24.. => {
            let dialogs = &mut driver.harness.state_mut().dialogs;
            dialogs.close_panels();
            (dialogs.shows_help, dialogs.shows_history, dialogs.shows_costs, dialogs.question) =
                Default::default();
            driver.harness.state_mut().perform(&context, Action::FrameAll);
            driver.frames();
            driver.add(dice.pick(&WORDS).unwrap());
        }
        _ => {
            let is_tool = |node: &egui_kittest::Node| {
                let role = node.accesskit_node().role();
                let label = node.accesskit_node().label().unwrap_or_default();
                let leaves =
                    ["Export", "Build All", "New", "Open…", "File", "Quit", "Paused", "Browse"]
                        .iter()
                        .any(|word| label.contains(word));
                matches!(role, Role::Button | Role::CheckBox | Role::SpinButton | Role::ComboBox)
                    && !leaves
            };
            let tools: Vec<_> = driver
                .harness
                .query_all_by(|_| true)
                .filter(is_tool)
                .map(|node| node.rect().center())
                .collect();
            driver.click(dice.pick(&tools).unwrap_or(here));
            if context.text_edit_focused() {
                driver.enter(dice.pick(&WORDS).unwrap());
            }
        }
    }
    driver.frames();
}

#[test]
fn a_random_walk_finds_no_panic_and_leaves_a_graph_that_saves_whole() {
    let seeds = std::env::var("OROGEN_WALKS").map_or(2, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let mut driver = Driver::new(NODES);
        let mut dice = Dice(Digest(seed));
        let mut texts = std::collections::HashSet::new();
        // The first scene stays in view, and no step waits for another.
        driver.settle();
        for _ in 0..STEPS {
            driver.harness.state_mut().is_paused = true;
            driver.harness.state_mut().start = None;
            step(&mut driver, &mut dice);
            let text = driver.graph().to_ron();
            assert_eq!(
                Graph::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}")).to_ron(),
                text
            );
            texts.insert(text);
        }
        assert!(texts.len() > 8, "walk {seed} made only {} graphs", texts.len());
    }
}
