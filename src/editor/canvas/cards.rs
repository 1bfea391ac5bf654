//! The graph as egui-graph-edit's nodes. They are rebuilt from the document whenever it changes.
//!
//! Every row has a fixed height, so a socket's place is known without laying its node out. That
//! lets wires be drawn, and off-screen nodes skipped, cheaply.

use std::borrow::Cow;
use std::collections::HashMap;

use eframe::egui::{self, Align2, Color32, FontId, Pos2, Rect, Sense, TextureHandle, Ui, Vec2, pos2, vec2};
use egui_graph_edit::{
    DataTypeTrait, InputParamKind, NodeDataTrait, NodeId, NodeResponse, UserResponseTrait, WidgetValueTrait,
};

use crate::document::{ARGUMENT_PREFIX, Graph, Node, find_output};
use crate::editor::edits::{CARD_WIDTH, card_height, wireable_inputs};
use crate::editor::theme;
use crate::nodes::{Bypass, Input, NodeKind, Role};
use crate::plan::{Plan, Port};
use crate::values::Signal;
use crate::values::Wire;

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
    pub outputs: Vec<Port>,
    /// What tells it from others of its kind: a mode, or a file.
    detail: String,
    /// The graph's outputs that it feeds.
    gives: String,
    bypass: bool,
    pub corner: Pos2,
    pub problem: Option<String>,
    pub is_pinned: bool,
    pub thumbnail: Option<TextureHandle>,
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
    pub fn new(graph: &Graph, plan: &Plan, earlier: &Self) -> Self {
        let thumbnails: HashMap<_, _> = earlier.all().map(|(_, card)| (&card.name, &card.thumbnail)).collect();
        let mut cards = Self::default();
        for (name, node) in &graph.nodes {
            let card = Card {
                thumbnail: thumbnails.get(name).copied().cloned().flatten(),
                ..Card::new(graph, plan, name, node)
            };
            let (inputs, outputs) = (card.inputs.clone(), card.outputs.clone());
            cards.ids.push(cards.widgets.add_node(shortened(name, 17), card, |widgets, id| {
                for input in inputs {
                    let signal = input.signal().unwrap_or(Signal::Number);
                    widgets.add_input_param(id, input.name, signal, Unwired, InputParamKind::ConnectionOnly, true);
                }
                for output in outputs {
                    widgets.add_output_param(id, output.name, output.role.signal());
                }
            }));
        }
        for (node, reader) in graph.nodes.values().zip(cards.ids.clone()) {
            for (key, wire) in node.wires() {
                let Some(source) = graph.nodes.get_index_of(&wire.node).map(|index| cards.ids[index]) else { continue };
                let input = cards[reader].inputs.iter().position(|input| input.name == key);
                if let (Ok(output), Some(input)) =
                    (find_output(cards[source].outputs.iter().map(|port| port.name.as_str()), wire), input)
                {
                    cards.connections.push(Connection { from: (source, output), to: (reader, input) });
                    cards
                        .widgets
                        .add_connection(cards.widgets[source].outputs[output].1, cards.widgets[reader].inputs[input].1);
                }
            }
        }
        cards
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
    if text.chars().count() <= most { line.collect() } else { line.take(most - 1).chain(['…']).collect() }
}

impl Card {
    fn new(graph: &Graph, plan: &Plan, name: &str, node: &Node) -> Self {
        let is_wired = |input: &Input| node.values.get(&input.name).is_some_and(|value| value.as_wire().is_some());
        let mut outputs = plan.ports(name).map_or_else(Vec::new, |ports| ports.outputs.clone());
        // A preset that cannot be read still needs a socket for its wires.
        if outputs.is_empty() {
            let role = Role::Height;
            outputs.push(Port {
                name: crate::document::HEIGHT_OUTPUT.into(),
                help: "",
                role,
                bypass: Bypass::Gives(role.nothing()),
            });
        }
        let telling =
            node.kind.inputs.iter().find(|input| input.is_telling).and_then(|input| node.value(input).as_text());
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
            detail: telling.and_then(|text| text.rsplit(['/', '\\']).next()).unwrap_or("").into(),
            gives: gives.join("\n"),
            bypass: node.bypass,
            corner: pos2(x as f32, y as f32),
            problem: None,
            is_pinned: false,
            thumbnail: None,
        }
    }

    /// On the canvas, like the sockets' places.
    pub fn rect(&self) -> Rect {
        Rect::from_min_size(self.corner, vec2(CARD_WIDTH, card_height(self.inputs.len() + self.outputs.len())))
    }

    pub fn input_socket(&self, index: usize) -> Pos2 {
        self.corner + vec2(0.0, HEADER_HEIGHT + (index as f32 + 0.5) * ROW_HEIGHT)
    }

    pub fn output_socket(&self, index: usize) -> Pos2 {
        self.input_socket(self.inputs.len() + index) + vec2(CARD_WIDTH, 0.0)
    }

    pub fn wire_from(&self, output: usize) -> Wire {
        Wire { node: self.name.clone(), output: (output > 0).then(|| self.outputs[output].name.clone()) }
    }

    fn color(&self) -> Color32 {
        if self.bypass { Color32::from_gray(78) } else { theme::category_color(self.kind.category) }
    }

    fn paint_thumbnail(&self, painter: &egui::Painter, frame: Rect) {
        painter.rect_filled(frame, 2.0, theme::CANVAS);
        if let Some(texture) = &self.thumbnail {
            let fitted = Rect::from_center_size(
                frame.center(),
                texture.size_vec2() * (frame.size() / texture.size_vec2()).min_elem(),
            );
            let tint = Color32::from_gray(if self.bypass || self.problem.is_some() { 110 } else { 255 });
            painter.image(texture.id(), fitted, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), tint);
        }
    }

    /// For when it is too small to read: just its colour, name and picture.
    pub fn paint_outline(&self, painter: &egui::Painter, rect: Rect, is_selected: bool) {
        let edge = if is_selected { Some(Color32::WHITE) } else { self.problem.as_ref().map(|_| theme::ERROR) };
        if let Some(edge) = edge {
            painter.rect_filled(rect.expand(1.5), 0.0, edge);
        }
        painter.rect_filled(rect, 0.0, self.color());
        let is_named = rect.width() > 44.0;
        if is_named {
            painter.text(
                rect.center_top() + vec2(0.0, 1.0),
                Align2::CENTER_TOP,
                shortened(&self.name, (rect.width() / 5.6) as usize),
                FontId::proportional(11.0),
                Color32::WHITE,
            );
        }
        self.paint_thumbnail(painter, rect.with_min_y(rect.top() + if is_named { 13.0 } else { 2.0 }).shrink(2.0));
    }
}

/// Sizes go in half points, so that zooming does not fill the font atlas.
pub fn font(size: f32, zoom: f32) -> FontId {
    FontId::proportional((2.0 * size * zoom).round() / 2.0)
}

fn row(ui: &mut Ui, zoom: f32, text: &str, align: Align2) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT * zoom), Sense::hover());
    ui.painter().text(
        align.pos_in_rect(&rect),
        align,
        shortened(text.trim_start_matches(ARGUMENT_PREFIX), 20),
        font(12.0, zoom),
        theme::TEXT,
    );
}

/// Values are edited in the inspector, so a socket's row holds only its name.
#[derive(Default)]
pub struct Unwired;

#[derive(Clone, Debug)]
pub enum NoResponse {}

impl UserResponseTrait for NoResponse {}

pub struct Zoom(pub f32);

impl WidgetValueTrait for Unwired {
    type Response = NoResponse;
    type UserState = Zoom;
    type NodeData = Card;

    fn value_widget(&mut self, name: &str, _: NodeId, ui: &mut Ui, zoom: &mut Zoom, _: &Card) -> Vec<NoResponse> {
        row(ui, zoom.0, name, Align2::LEFT_CENTER);
        Vec::new()
    }

    fn value_widget_connected(
        &mut self,
        name: &str,
        id: NodeId,
        ui: &mut Ui,
        zoom: &mut Zoom,
        card: &Card,
    ) -> Vec<NoResponse> {
        self.value_widget(name, id, ui, zoom, card)
    }
}

impl DataTypeTrait<Zoom> for Signal {
    fn data_type_color(&self, _: &mut Zoom) -> Color32 {
        theme::signal_color(*self)
    }

    fn name(&self) -> Cow<'_, str> {
        self.noun().into()
    }
}

impl NodeDataTrait for Card {
    type Response = NoResponse;
    type UserState = Zoom;
    type DataType = Signal;
    type ValueType = Unwired;

    fn output_ui(
        &self,
        ui: &mut Ui,
        _: NodeId,
        _: &Widgets,
        zoom: &mut Zoom,
        name: &str,
    ) -> Vec<NodeResponse<NoResponse, Self>> {
        row(ui, zoom.0, name, Align2::RIGHT_CENTER);
        Vec::new()
    }

    fn bottom_ui(
        &self,
        ui: &mut Ui,
        _: NodeId,
        _: &Widgets,
        &mut Zoom(zoom): &mut Zoom,
    ) -> Vec<NodeResponse<NoResponse, Self>> {
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), THUMBNAIL_HEIGHT * zoom), Sense::hover());
        let frame = Rect::from_min_size(rect.min - vec2(6.0 * zoom, 0.0), Vec2::splat((THUMBNAIL_HEIGHT - 1.0) * zoom));
        self.paint_thumbnail(ui.painter(), frame);
        let (painter, left, small) = (ui.painter(), frame.right() + 5.0 * zoom, font(10.5, zoom));
        let state = if self.problem.is_some() {
            "⚠ error"
        } else if self.bypass {
            "bypassed"
        } else {
            &self.detail
        };
        painter.text(pos2(left, rect.top()), Align2::LEFT_TOP, self.kind.name, small.clone(), theme::FAINT_TEXT);
        painter.text(
            pos2(left, rect.top() + 13.0 * zoom),
            Align2::LEFT_TOP,
            shortened(state, 13),
            small.clone(),
            if self.problem.is_some() { theme::ERROR } else { theme::TEXT },
        );
        let badges = if self.is_pinned { format!("📌 pinned\n{}", self.gives) } else { self.gives.clone() };
        painter.text(pos2(left, frame.bottom()), Align2::LEFT_BOTTOM, badges.trim_end(), small, theme::ACCENT);
        Vec::new()
    }

    fn titlebar_color(&self, _: &Ui, _: NodeId, _: &Widgets, _: &mut Zoom) -> Option<Color32> {
        Some(self.color())
    }

    fn border_color(&self, _: &Ui, _: NodeId, _: &Widgets, _: &mut Zoom) -> Option<Color32> {
        self.problem.as_ref().map(|_| theme::ERROR)
    }

    fn can_delete(&self, _: NodeId, _: &Widgets, _: &mut Zoom) -> bool {
        false
    }

    fn can_flip(&self, _: NodeId, _: &Widgets, _: &mut Zoom) -> bool {
        false
    }
}
