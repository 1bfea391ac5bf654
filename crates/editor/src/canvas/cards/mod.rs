//! The graph as egui-graph-edit's nodes. They are rebuilt from the document whenever it changes.
//!
//! Every row has a fixed height, so a socket's place is known without laying its node out. That
//! lets wires be drawn, and off-screen nodes skipped, cheaply.

mod sketch;
mod widget;

use std::collections::{HashMap, HashSet};

use eframe::egui;
use eframe::egui::{Align2, Color32, FontId, Pos2, Rect, pos2, vec2};
use egui_graph_edit::{InputParamKind, NodeId};
use orogen_base::values::{Signal, Wire};
use orogen_graph::document::{ARGUMENT_PREFIX, Graph, Node, find_output};
use orogen_graph::plan::{Plan, Port};
use orogen_nodes::{Bypass, Input, NodeKind, Role};
pub use widget::{NoResponse, Unwired, Zoom};

use self::sketch::Sketch;
use crate::edits::prelude::*;
use crate::edits::{
    CARD_WIDTH, COLUMN_SPACING, COMMENT_LINE, MOST_COMMENT_LINES, MOST_UNFOLDED_OUTPUTS,
    card_height, wireable_inputs,
};
use crate::theme;
use crate::workers::Thumbnail;

/// The widget is 200 wide at its own zoom of 1.
pub const WIDGET_SCALE: f32 = CARD_WIDTH / 200.0;
pub const TITLE_HEIGHT: f32 = 18.0;
/// The title with the widget's margins above and below it.
pub const HEADER_HEIGHT: f32 = TITLE_HEIGHT + 10.0 * WIDGET_SCALE;
const ROW_HEIGHT: f32 = 16.0;
const THUMBNAIL_HEIGHT: f32 = 64.0;

pub type Widgets = egui_graph_edit::Graph<Card, Signal, Unwired>;

pub struct Card {
    pub name: String,
    pub kind: &'static NodeKind,
    /// The inputs that show a socket, each under the key that the node stores it by.
    pub inputs: Vec<Input>,
    /// The outputs that show one, the first of all first.
    pub outputs: Vec<Port>,
    /// How many more sockets it shows once it is selected.
    folded: usize,
    comment: String,
    pub is_wireless: bool,
    /// The box of the collapsed group that it is in.
    pub folded_into: Option<Rect>,
    /// Whether any output is made with it, and why it has no effect.
    pub is_used: bool,
    pub no_effect: Option<String>,
    /// What tells it from others of its kind: a mode, or a file.
    detail: String,
    /// The graph's outputs that it feeds.
    gives: String,
    bypass: bool,
    pub corner: Pos2,
    pub problem: Option<String>,
    pub is_pinned: bool,
    pub thumbnail: Option<Thumbnail>,
    /// What a Map shows in place of one.
    sketch: Sketch,
}

/// A wire between two cards.
#[derive(Clone, Copy, PartialEq)]
pub struct Connection {
    pub from: (NodeId, usize),
    pub to: (NodeId, usize),
}

#[derive(Default)]
pub struct Cards {
    pub widgets: Widgets,
    /// In the graph's order.
    pub ids: Vec<NodeId>,
    pub connections: Vec<Connection>,
}

impl Cards {
    /// The card called `open` shows all its sockets.
    pub fn new(graph: &Graph, plan: &Plan, earlier: &Self, open: Option<&str>) -> Self {
        let thumbnails: HashMap<_, _> =
            earlier.all().map(|(_, card)| (&card.name, &card.thumbnail)).collect();
        let port_of = |wire: &'_ Wire| {
            plan.ports(&wire.node)?.output(wire).map(|port| (wire.node.clone(), port.name.as_str()))
        };
        let wires = graph
            .nodes
            .values()
            .flat_map(|node| node.wires().map(|(_, wire)| wire))
            .chain(graph.outputs.values());
        let read: HashSet<_> = wires.filter_map(port_of).collect();
        let used = graph.used_nodes();
        let mut cards = Self::default();
        for (name, node) in &graph.nodes {
            let mut card = Card {
                thumbnail: thumbnails.get(name).copied().cloned().flatten(),
                is_used: used.contains(name.as_str()),
                ..Card::new(graph, plan, name, node)
            };
            card.fold(node, open == Some(name), |output| read.contains(&(name.clone(), output)));
            let label = |input: &Input| {
                let label = input.label().trim_start_matches(ARGUMENT_PREFIX).to_owned();
                match node.wire(&input.name) {
                    Some(wire) if graph.nodes[&wire.node].is_wireless => {
                        format!("{} ⬅ {}", shortened(&label, 8), wire.node)
                    }
                    _ => label,
                }
            };
            let inputs: Vec<_> = card
                .inputs
                .iter()
                .map(|input| (label(input), input.signal().unwrap_or(Signal::Number)))
                .collect();
            let outputs = card.outputs.clone();
            cards.ids.push(cards.widgets.add_node(shortened(name, 17), card, |widgets, id| {
                for (label, signal) in inputs {
                    widgets.add_input_param(
                        id,
                        label,
                        signal,
                        Unwired,
                        InputParamKind::ConnectionOnly,
                        true,
                    );
                }
                for output in outputs {
                    widgets.add_output_param(id, output.name, output.role.signal());
                }
            }));
        }
        for (node, reader) in graph.nodes.values().zip(cards.ids.clone()) {
            for (key, wire) in node.wires() {
                let Some(source) =
                    graph.nodes.get_index_of(&wire.node).map(|index| cards.ids[index])
                else {
                    continue;
                };
                let input = cards[reader].inputs.iter().position(|input| input.name == key);
                if let (Ok(output), Some(input)) = (
                    find_output(cards[source].outputs.iter().map(|port| port.name.as_str()), wire),
                    input,
                ) {
                    cards
                        .connections
                        .push(Connection { from: (source, output), to: (reader, input) });
                    cards.widgets.add_connection(
                        cards.widgets[source].outputs[output].1,
                        cards.widgets[reader].inputs[input].1,
                    );
                }
            }
        }
        cards
    }

    /// All but those in collapsed groups.
    pub fn shown(&self) -> impl DoubleEndedIterator<Item = (NodeId, &Card)> {
        self.all().filter(|(_, card)| card.folded_into.is_none())
    }

    pub fn named(&self, name: &str) -> Option<&Card> {
        self.all().map(|(_, card)| card).find(|card| card.name == name)
    }

    pub fn all(&self) -> impl DoubleEndedIterator<Item = (NodeId, &Card)> {
        self.ids.iter().map(|id| (*id, &self[*id]))
    }
}

impl std::ops::Index<NodeId> for Cards {
    type Output = Card;

    fn index(&self, id: NodeId) -> &Card {
        &self.widgets[id].user_data
    }
}

fn shortened(text: &str, most: usize) -> String {
    let line = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    if text.chars().count() <= most {
        line.collect()
    } else {
        line.take(most - 1).chain(['…']).collect()
    }
}

impl Card {
    fn new(graph: &Graph, plan: &Plan, name: &str, node: &Node) -> Self {
        let is_wired = |input: &Input| {
            node.values.get(&input.name).is_some_and(|value| value.as_wire().is_some())
        };
        let mut outputs = plan.ports(name).map_or_else(Vec::new, |ports| ports.outputs.clone());
        // A preset that cannot be read still needs a socket for its wires.
        if outputs.is_empty() {
            let role = Role::Height;
            outputs.push(Port {
                former_names: Vec::new(),
                name: orogen_graph::document::HEIGHT_OUTPUT.into(),
                help: "",
                role,
                bypass: Bypass::Gives(role.nothing()),
            });
        }
        let telling = node
            .kind
            .inputs
            .iter()
            .find(|input| input.is_telling)
            .and_then(|input| node.value(input).as_text());
        let gives: Vec<_> = graph
            .outputs
            .iter()
            .filter(|(_, wire)| wire.node == name)
            .map(|(output, _)| format!("▶ {}", shortened(output, 7)))
            .take(2)
            .collect();
        let [x, y] = graph.position_of(name);
        Self {
            name: name.into(),
            kind: node.kind,
            inputs: wireable_inputs(name, node, plan)
                .into_iter()
                .filter(|input| input.prominent || is_wired(input))
                .collect(),
            outputs,
            folded: 0,
            comment: node.comment_text(),
            is_wireless: node.is_wireless,
            folded_into: None,
            is_used: true,
            no_effect: None,
            detail: telling.and_then(|text| text.rsplit(['/', '\\']).next()).unwrap_or("").into(),
            gives: gives.join("\n"),
            bypass: node.bypass,
            corner: pos2(x as f32, y as f32),
            problem: None,
            is_pinned: false,
            thumbnail: None,
            sketch: Sketch::of(plan, name),
        }
    }

    /// Leaves out the sockets that are seldom wired and are not, or if it `is_open` puts them last,
    /// so that the others stay put.
    fn fold(&mut self, node: &Node, is_open: bool, is_read: impl Fn(&str) -> bool) {
        let count = self.inputs.len() + self.outputs.len();
        let first = self.outputs[0].name.clone();
        let has_few = self.outputs.len() <= MOST_UNFOLDED_OUTPUTS;
        let is_ground = |port: &Port| {
            node.kind.outputs.iter().any(|output| output.is_new_ground && output.name == port.name)
        };
        let shows_output =
            |port: &Port| has_few || port.name == first || is_ground(port) || is_read(&port.name);
        let shows_input = |input: &Input| {
            node.materials().is_empty()
                || !input.name.starts_with(ARGUMENT_PREFIX)
                || node.wire(&input.name).is_some()
        };
        self.outputs.sort_by_key(|port| !shows_output(port));
        self.inputs.sort_by_key(|input| !shows_input(input));
        self.outputs.retain(|port| is_open || shows_output(port));
        self.inputs.retain(|input| is_open || shows_input(input));
        self.folded = count - self.inputs.len() - self.outputs.len();
    }

    pub fn rect_with_comment(&self) -> Rect {
        let lines = self
            .comment
            .lines()
            .map(|line| line.chars().count().div_ceil(24).max(1))
            .sum::<usize>();
        self.rect().with_min_y(self.corner.y - COMMENT_LINE * lines.min(MOST_COMMENT_LINES) as f32)
    }

    /// Above the card, which is at `rect` on screen.
    pub fn paint_comment(&self, painter: &egui::Painter, rect: Rect, zoom: f32) {
        if !self.comment.is_empty() {
            let mut job = egui::text::LayoutJob::simple(
                self.comment.replace('\n', " "),
                font(11.5, zoom),
                theme::COMMENT,
                rect.width(),
            );
            job.wrap.max_rows = MOST_COMMENT_LINES;
            let galley = painter.layout_job(job);
            painter.galley(
                rect.min - vec2(0.0, galley.size().y + 2.0 * zoom),
                galley,
                theme::COMMENT,
            );
        }
    }

    /// On the canvas, like the sockets' places.
    pub fn rect(&self) -> Rect {
        Rect::from_min_size(
            self.corner,
            vec2(CARD_WIDTH, card_height(self.inputs.len() + self.outputs.len())),
        )
    }

    pub fn input_socket(&self, index: usize) -> Pos2 {
        self.folded_into.map_or(
            self.corner + vec2(0.0, HEADER_HEIGHT + (index as f32 + 0.5) * ROW_HEIGHT),
            |group| group.left_center(),
        )
    }

    pub fn output_socket(&self, index: usize) -> Pos2 {
        self.folded_into
            .map_or(self.input_socket(self.inputs.len() + index) + vec2(CARD_WIDTH, 0.0), |group| {
                group.right_center()
            })
    }

    pub fn wire_from(&self, output: usize) -> Wire {
        Wire {
            node: self.name.clone(),
            output: (output > 0).then(|| self.outputs[output].name.clone()),
        }
    }

    pub fn color(&self) -> Color32 {
        if self.bypass { Color32::from_gray(78) } else { theme::category_color(self.kind.category) }
    }

    fn paint_thumbnail(&self, painter: &egui::Painter, frame: Rect) {
        painter.rect_filled(frame, 2.0, theme::CANVAS);
        if let Some(Thumbnail { texture, .. }) = &self.thumbnail {
            let fitted = Rect::from_center_size(
                frame.center(),
                texture.size_vec2() * (frame.size() / texture.size_vec2()).min_elem(),
            );
            let tint =
                Color32::from_gray(if self.bypass || self.problem.is_some() { 110 } else { 255 });
            painter.image(
                texture.id(),
                fitted,
                Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
                tint,
            );
        }
        self.sketch.paint(painter, frame);
    }

    /// For when it is too small to read: just its colour, name and picture.
    pub fn paint_outline(&self, painter: &egui::Painter, rect: Rect, is_selected: bool) {
        let edge = if is_selected {
            Some(Color32::WHITE)
        } else {
            self.problem.as_ref().map(|_| theme::ERROR)
        };
        if let Some(edge) = edge {
            painter.rect_filled(rect.expand(1.5), 0.0, edge);
        }
        painter.rect_filled(rect, 0.0, self.color());
        let mut top = rect.top();
        if rect.width() > 28.0 {
            // A name may reach into the space between the columns.
            let room = rect.width() * (COLUMN_SPACING as f32 - 6.0) / CARD_WIDTH;
            let size = FontId::proportional((0.2 * rect.width()).clamp(10.0, 12.0).round());
            let mut job = egui::text::LayoutJob::simple(
                self.name.replace('_', " "),
                size,
                Color32::WHITE,
                room,
            );
            (job.wrap.max_rows, job.halign) = (2, egui::Align::Center);
            let name = painter.layout_job(job);
            let plate =
                Align2::CENTER_TOP.anchor_size(rect.center_top(), name.size() + vec2(2.0, 0.0));
            painter.rect_filled(plate, 2.0, self.color());
            painter.galley(rect.center_top(), name, Color32::WHITE);
            top = plate.bottom() - 1.0;
        }
        if rect.bottom() - top > 6.0 {
            self.paint_thumbnail(painter, rect.with_min_y(top).shrink(2.0));
        }
    }
}

/// Sizes go in half points, so that zooming does not fill the font atlas.
pub fn font(size: f32, zoom: f32) -> FontId {
    FontId::proportional((2.0 * size * zoom).round() / 2.0)
}
