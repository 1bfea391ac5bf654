//! An editor in a temporary folder, with a hand on its mouse and keyboard.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use orogen_base::values::Value;
use orogen_graph::document::{Graph, Node};
use orogen_runtime::evaluate::Request;

use crate::app::Editor;
use crate::{Options, wgpu_setup};

pub const HILLS: &str = r#""hills": Fbm(octaves: 3), "out": Warp(input: "hills", octaves: 1)"#;

pub fn text(nodes: &str) -> String {
    format!("Terrain(version: 1, nodes: {{{nodes}}}, outputs: {{\"height\": \"out\"}})")
}

pub struct Driver {
    pub harness: Harness<'static, Editor>,
    pub folder: tempfile::TempDir,
}

impl Driver {
    /// On a file `land.ron` with these nodes.
    pub fn new(nodes: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("land.ron"), text(nodes)).unwrap();
        Self::start(folder, 1.0)
    }

    pub fn on_text(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("land.ron"), text).unwrap();
        Self::start(folder, 1.0)
    }

    pub fn start(folder: tempfile::TempDir, pixels_per_point: f32) -> Self {
        Self::launch(Some(folder.path().join("land.ron")), folder, pixels_per_point)
    }

    pub fn launch(
        graph: Option<PathBuf>,
        folder: tempfile::TempDir,
        pixels_per_point: f32,
    ) -> Self {
        let options = Options {
            graph,
            paused: false,
            home: Some(folder.path().join("home")),
            native_dialogs: false,
        };
        let builder = Harness::builder()
            .with_size([1280.0, 720.0])
            .with_pixels_per_point(pixels_per_point)
            .with_step_dt(0.01)
            .wgpu_setup(wgpu_setup());
        let mut driver = Self {
            harness: builder.build_eframe(|context| Editor::new(context, options).unwrap()),
            folder,
        };
        driver.frames();
        driver
    }

    pub fn editor(&self) -> &Editor {
        self.harness.state()
    }

    pub fn graph(&self) -> &Graph {
        self.editor().session.graph()
    }

    pub fn node(&self, name: &str) -> &Node {
        self.graph().node(name).unwrap()
    }

    pub fn source(&self, node: &str, input: &str) -> Option<String> {
        Some(self.node(node).values.get(input)?.as_wire()?.to_string())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn frames(&mut self) {
        self.harness.run_steps(3);
        while self.editor().session.is_reading() {
            self.harness.run_steps(3);
        }
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, condition: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !condition(self) {
            assert!(started.elapsed().as_secs() < 120, "gave up waiting for {what}");
            std::thread::sleep(Duration::from_millis(15));
            self.harness.step();
        }
        self.frames();
    }

    pub fn settle(&mut self) {
        self.frames();
        self.until("the preview", |driver| !driver.editor().preview.is_busy());
    }

    /// It lands in the next frame.
    pub fn drop_file(&mut self, path: PathBuf) {
        let dropped = eframe::egui::DroppedFile { path: Some(path), ..Default::default() };
        self.harness.input_mut().dropped_files.push(dropped);
    }

    /// The viewport's heights, once it has caught up.
    pub fn shown(&mut self) -> Vec<f32> {
        self.settle();
        self.editor().preview.status().scene.unwrap().whole.surface.heights.values.clone()
    }

    /// What a new engine makes of the graph's text, at the viewport's size.
    pub fn cold(&self, request: impl Fn(Request) -> Request) -> Vec<f32> {
        let [width, height] =
            self.editor().preview.status().scene.unwrap().whole.surface.window.size;
        let graph = Graph::from_file_text(&self.graph().to_ron(), &self.path("land.ron")).unwrap();
        orogen_engine::Engine::on(orogen_engine::Device::Gpu)
            .unwrap()
            .evaluate(&graph, &request(Request::new(width, height)))
            .unwrap()
            .values()
            .to_vec()
    }

    pub fn sees(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    pub fn press(&mut self, label: &str) {
        let is_it = |node: &egui_kittest::Node| {
            node.accesskit_node().label().is_some_and(|own| own.trim() == label)
        };
        let found = self.harness.query_all_by_label_contains(label).rfind(is_it);
        let centre =
            found.unwrap_or_else(|| panic!("nothing is labelled {label:?}")).rect().center();
        self.click(centre);
    }

    pub fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.frames();
    }

    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.step();
    }

    /// Types over whatever is selected, and presses Enter.
    pub fn enter(&mut self, text: &str) {
        self.send(Event::Text(text.into()));
        self.key(Modifiers::NONE, Key::Enter);
    }

    pub fn button(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.send(Event::PointerMoved(pos));
        self.send(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
    }

    pub fn click_with(&mut self, pos: Pos2, button: PointerButton) {
        for pressed in [true, false] {
            self.button(pos, button, pressed);
        }
        self.frames();
    }

    pub fn click(&mut self, pos: Pos2) {
        self.click_with(pos, PointerButton::Primary);
    }

    pub fn select(&mut self, name: &str) {
        self.click(self.editor().canvas.card_rect(name).center());
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.button(from, PointerButton::Primary, true);
        for step in 1..=8 {
            self.send(Event::PointerMoved(from.lerp(to, step as f32 / 8.0)));
        }
        self.button(to, PointerButton::Primary, false);
        self.frames();
    }

    /// Types a number into the inspector's box for an input.
    pub fn type_number(&mut self, input: &str, number: &str) {
        self.click(
            self.harness
                .get_by_role_and_label(eframe::egui::accesskit::Role::SpinButton, input)
                .rect()
                .center(),
        );
        self.enter(number);
    }

    /// Adds a node by its search, after the selected one.
    pub fn add(&mut self, query: &str) {
        self.key(Modifiers::NONE, Key::Tab);
        self.enter(query);
    }

    #[track_caller]
    pub fn rect_of(&self, label: &str) -> eframe::egui::Rect {
        self.harness.get_by_label(label).rect()
    }

    /// Types over the text in the box that has this label.
    pub fn type_text(&mut self, label: &str, text: &str) {
        self.click(
            self.harness
                .get_by_role_and_label(eframe::egui::accesskit::Role::TextInput, label)
                .rect()
                .center(),
        );
        self.key(Modifiers::COMMAND, Key::A);
        self.enter(text);
    }

    pub fn double_click(&mut self, pos: Pos2) {
        self.harness.run_steps(70);
        for pressed in [true, false, true, false] {
            self.button(pos, PointerButton::Primary, pressed);
        }
        self.frames();
    }

    pub fn hold(&mut self, key: Key, pressed: bool) {
        self.send(Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers: Modifiers::NONE,
        });
    }

    /// No two cards lie on each other.
    #[track_caller]
    pub fn assert_cards_are_apart(&self) {
        let cards: Vec<_> = self
            .graph()
            .node_names()
            .map(|name| (name, self.editor().canvas.card_rect(name)))
            .collect();
        for (index, (name, card)) in cards.iter().enumerate() {
            assert_eq!(
                cards[..index].iter().find(|(_, other)| other.intersects(*card)),
                None,
                "{name}"
            );
        }
    }

    /// An empty spot near the canvas's left edge.
    pub fn free_spot(&self) -> Pos2 {
        self.editor().canvas.rect().left_top() + [30.0, 70.0].into()
    }
}

/// An input by its name, which tests may go by.
#[easy_ext::ext(NodeByName)]
pub impl Node {
    fn named(&self, input: &str) -> &Value {
        self.value(self.kind.input_named(input).unwrap())
    }

    fn number(&self, input: &str) -> f64 {
        self.named(input).as_number().unwrap()
    }

    fn text(&self, input: &str) -> &str {
        self.named(input).as_text().unwrap()
    }
}
