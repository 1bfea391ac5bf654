//! The searchable menu of node kinds and presets.

use eframe::egui::{self, Align, Area, Frame, Id, Key, Modifiers, Order, Pos2, RichText, ScrollArea, TextEdit, Ui};

use super::cards::wireable_inputs;
use crate::compile::{Assets, Plan, Source};
use crate::document::{COLOR_OUTPUT, Graph, Node, PRESETS, Value, WATER_OUTPUT, Wire};
use crate::editor::theme;
use crate::error::Result;
use crate::nodes::{self, Category, NodeKind, Signal};

/// How a new node joins the graph.
#[derive(Clone)]
pub enum Attachment {
    Free,
    /// It reads this wire.
    Reading(Wire, Signal),
    /// It feeds this node's input.
    Feeding(String, String),
    /// It goes into the wire that feeds this node's input.
    Within(String, String),
    /// It follows this node, and takes over its readers.
    After(String),
}

#[derive(Clone)]
pub struct Entry {
    title: &'static str,
    help: String,
    kind: &'static NodeKind,
}

impl Entry {
    fn is_preset(&self) -> bool {
        self.title != self.kind.name
    }

    /// Adds the node, wires it in as far as its sockets allow, and returns its name.
    pub fn add(
        &self,
        graph: &mut Graph,
        assets: &mut Assets,
        corner: [i32; 2],
        attachment: &Attachment,
    ) -> Result<String> {
        let mut node = Node::new(self.kind);
        node.values.extend(self.is_preset().then(|| ("path".into(), Value::Text(self.title.into()))));
        let name = graph.place(&self.title.to_lowercase(), node.clone(), corner)?;
        let plan = Plan::new(graph, assets);
        let inputs = wireable_inputs(&name, &node, &plan);
        let socket = |signal| {
            inputs
                .iter()
                .find(|input| input.prominent && input.signal() == Some(signal))
                .map(|input| input.name.as_str())
        };
        let output = |name: &str| plan.ports(name).and_then(|ports| ports.outputs.first());
        let gives = output(&name).map_or(Signal::Number, |output| output.signal);
        match attachment {
            Attachment::Reading(wire, signal) => {
                socket(*signal).map_or(Ok(()), |input| graph.set_value(&name, input, Value::Wire(wire.clone())))?
            }
            Attachment::Feeding(reader, input) => graph.connect(&name, reader, input)?,
            Attachment::Within(reader, input) => {
                socket(gives).map_or(Ok(()), |own| graph.insert_into_wire((&name, own), (reader, input)))?
            }
            Attachment::After(source) => {
                let takes = output(source).map_or(Signal::Number, |output| output.signal);
                // A mask or a colour made from the terrain branches off, rather than replacing it.
                let continues = gives == takes
                    && self.kind.category != Category::Analysis
                    && output(&name).is_some_and(|output| output.may_be_height() || gives == Signal::Color);
                match socket(takes) {
                    Some(input) if continues => {
                        let corner = graph.make_room_after(source, 1);
                        graph.layout.insert(name.clone(), corner);
                        graph.insert_after((&name, input), &Wire::to(source))?;
                    }
                    Some(input) if self.kind.name != "BrushMask" => graph.connect(source, &name, input)?,
                    _ => {}
                }
            }
            Attachment::Free => {}
        }
        // The first water and the first colour become outputs, or they would vanish from view with the selection.
        for output in &self.kind.outputs {
            let role = if output.signal == Signal::Color {
                Some(COLOR_OUTPUT)
            } else {
                (output.name == "depth").then_some(WATER_OUTPUT)
            };
            if let Some(role) =
                role.filter(|role| !graph.outputs.contains_key(*role) && graph.nodes[&name].wires().next().is_some())
            {
                graph.set_output(role, &format!("{name}.{}", output.name))?;
            }
        }
        Ok(name)
    }
}

/// Spans a new Curve or Gradient over what it reads. At its defaults, a Curve would flatten a terrain.
pub fn fit_range(graph: &mut Graph, assets: &mut Assets, name: &str, heights: Option<[f32; 2]>) -> Result<()> {
    let node = graph.node(name)?;
    let ("Curve" | "Gradient", Some(Value::Wire(wire))) = (node.kind.name, node.values.get("input")) else {
        return Ok(());
    };
    let plan = Plan::new(graph, assets);
    let reads_heights = plan.field(&Source::Node(wire.clone())).is_ok_and(|field| plan.is_height(&field));
    let fitted = if reads_heights { heights.map(|[low, high]| [low.floor(), high.ceil()]) } else { Some([0.0, 1.0]) };
    let Some([min, max]) = fitted.filter(|[min, max]| min < max) else { return Ok(()) };
    graph.set(name, "min", min.into()).and_then(|()| graph.set(name, "max", max.into()))
}

pub enum Outcome {
    Open,
    Dismissed,
    Chosen(Entry),
}

pub struct AddMenu {
    /// On screen.
    pub position: Pos2,
    pub attachment: Attachment,
    entries: Vec<Entry>,
    query: String,
    highlighted: usize,
    is_new: bool,
}

impl AddMenu {
    pub fn new(position: Pos2, attachment: Attachment) -> Self {
        let kinds = nodes::catalogue().iter().map(|kind| Entry { title: kind.name, help: kind.help.into(), kind });
        let presets = PRESETS.iter().filter_map(|preset| {
            Some(Entry {
                title: preset.name,
                help: preset.load().ok()?.description(),
                kind: nodes::find("Preset").ok()?,
            })
        });
        let mut entries: Vec<_> = kinds.collect();
        entries.sort_by_key(|entry| entry.kind.category as u8);
        entries.extend(presets);
        Self { position, attachment, entries, query: String::new(), highlighted: 0, is_new: true }
    }

    /// Best first: by name, then by category, then by help.
    fn matches(&self) -> Vec<Entry> {
        let query = self.query.trim().to_lowercase();
        let rank = |entry: &Entry| {
            let title = entry.title.to_lowercase();
            let tests = [
                title == query,
                title.starts_with(&query),
                title.contains(&query),
                heading(entry).to_lowercase().contains(&query),
                entry.help.to_lowercase().contains(&query),
            ];
            tests.iter().position(|found| *found)
        };
        let mut found: Vec<_> = self.entries.iter().filter(|entry| rank(entry).is_some()).cloned().collect();
        found.sort_by_key(rank);
        found
    }

    pub fn show(&mut self, context: &egui::Context) -> Outcome {
        let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let (confirmed, escaped) = (pressed(Key::Enter), pressed(Key::Escape));
        let area = Area::new(Id::new("add node"))
            .order(Order::Foreground)
            .fixed_pos(self.position)
            .constrain(true)
            .default_size([262.0, 380.0]);
        let shown =
            area.show(context, |ui| Frame::menu(ui.style()).show(ui, |ui| self.contents(ui, step, confirmed)).inner);
        let clicked_away = !std::mem::take(&mut self.is_new)
            && context.input(|input| input.pointer.any_pressed())
            && !shown.response.contains_pointer();
        match shown.inner {
            Some(entry) => Outcome::Chosen(entry),
            None if escaped || clicked_away => Outcome::Dismissed,
            None => Outcome::Open,
        }
    }

    fn contents(&mut self, ui: &mut Ui, step: isize, confirmed: bool) -> Option<Entry> {
        ui.set_width(250.0);
        let search = ui.add(
            TextEdit::singleline(&mut self.query).hint_text("Search nodes and presets").desired_width(f32::INFINITY),
        );
        if !search.has_focus() {
            search.request_focus();
        }
        let found = self.matches();
        self.highlighted = if search.changed() {
            0
        } else {
            self.highlighted.saturating_add_signed(step).min(found.len().saturating_sub(1))
        };
        let mut chosen = found.get(self.highlighted).filter(|_| confirmed).cloned();
        ScrollArea::vertical().max_height(270.0).min_scrolled_height(270.0).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, entry) in found.iter().enumerate() {
                if self.query.trim().is_empty() && (index == 0 || heading(&found[index - 1]) != heading(entry)) {
                    ui.add_space(4.0);
                    ui.label(RichText::new(heading(entry)).small().color(theme::FAINT_TEXT));
                }
                let swatch = RichText::new("⏹").color(theme::category_color(entry.kind.category));
                let response = ui.add(
                    egui::Button::selectable(index == self.highlighted, (swatch, entry.title, egui::Atom::grow()))
                        .min_size([ui.available_width(), 0.0].into()),
                );
                if response.hovered() && ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO) {
                    self.highlighted = index;
                }
                if index == self.highlighted && (step != 0 || search.changed()) {
                    response.scroll_to_me(Some(Align::Center));
                }
                if response.clicked() {
                    chosen = Some(entry.clone());
                }
            }
        });
        ui.separator();
        ui.allocate_ui([250.0, 58.0].into(), |ui| {
            ui.set_min_height(58.0);
            ui.label(
                RichText::new(found.get(self.highlighted).map_or("Nothing matches.", |entry| &entry.help)).size(12.0),
            );
        });
        chosen
    }
}

fn heading(entry: &Entry) -> &'static str {
    if entry.is_preset() { "Landform presets" } else { entry.kind.category.title() }
}
