//! The node canvas. egui-graph-edit draws the nodes and reports what is done to them; what that
//! means for the document is decided here.

mod add_menu;
mod cards;
mod gestures;
mod search;
mod view;

use eframe::egui::{self, Color32, Pos2, Rect, Sense, TextStyle, Ui, UiBuilder, Vec2, vec2};
use egui_graph_edit::{AnyParameterId, GraphNodeWidget, NodeId, NodeOrientation, NodeResponse, PanZoom};

use super::actions::Action;
use super::edits::{Attachment, NewNode};
use super::focus::Focus;
use super::session::Session;
use super::theme;
use super::workers::{Batch, Portrait, Thumbnails};
use crate::error::Diagnostic;
use crate::plan::Source;
use add_menu::{AddMenu, MenuOutcome};
use cards::{Card, Cards, Connection, NoResponse, Zoom};
use gestures::{Gesture, Popup};
use view::View;

/// Below this, nodes are drawn as plain outlines.
const READABLE_ZOOM: f32 = 0.56;
/// Below this, their sockets are too close to tell apart.
const WIRABLE_ZOOM: f32 = 0.25;
const THUMBNAIL_SIDE: u32 = 97;
const THUMBNAILS_PER_KERNEL: usize = 8;

type Response = NodeResponse<NoResponse, Card>;

#[derive(Default)]
pub struct Canvas {
    view: View,
    cards: Cards,
    /// The session's generation that the cards show.
    generation: Option<u64>,
    is_framed: bool,
    gesture: Option<Gesture>,
    add_menu: Option<AddMenu>,
    /// The lowest and highest ground in the viewport.
    pub shown_heights: Option<[f32; 2]>,
    popup: Option<(Pos2, Popup)>,
}

impl Canvas {
    pub fn frame_all(&mut self) {
        self.is_framed = false;
    }

    pub fn is_adding(&self) -> bool {
        self.add_menu.is_some()
    }

    pub fn start_adding(&mut self, context: &egui::Context, focus: &Focus) {
        // Tab would otherwise move the keyboard's focus too.
        context.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        let attachment = focus.single().map_or(Attachment::Free, |name| Attachment::After(name.into()));
        self.add_menu = Some(AddMenu::new(self.pointer(context).unwrap_or(self.view.rect.center()), attachment));
    }

    fn pointer(&self, context: &egui::Context) -> Option<Pos2> {
        context.pointer_latest_pos().filter(|pointer| self.view.rect.contains(*pointer))
    }

    /// Where a new node goes: under the pointer if that is on the canvas.
    pub fn free_spot(&self, context: &egui::Context) -> [i32; 2] {
        self.pointer(context).map_or(self.middle(), |pointer| layout_position(self.view.on_canvas(pointer)))
    }

    /// The free place nearest to the middle of the view.
    pub fn middle(&self) -> [i32; 2] {
        let size = vec2(super::edits::CARD_WIDTH, super::edits::card_height(3));
        let mut spots: Vec<_> =
            (-8..=8).flat_map(|y| (-8..=8).map(move |x| vec2(x as f32, y as f32) * 0.5 * size)).collect();
        spots.sort_by(|a, b| a.length().total_cmp(&b.length()));
        let is_free = |spot: &Rect| self.cards.all().all(|(_, card)| !card.rect().expand(10.0).intersects(*spot));
        layout_position(
            spots
                .into_iter()
                .map(|offset| Rect::from_center_size(self.view.centre + offset, size))
                .find(is_free)
                .map_or(self.view.centre, |spot| spot.min),
        )
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        focus: &mut Focus,
        thumbnails: &mut Thumbnails,
        problem: Option<&Diagnostic>,
        actions: &mut Vec<Action>,
    ) {
        self.view.rect = ui.max_rect();
        ui.set_clip_rect(self.view.rect);
        let background = ui.allocate_rect(self.view.rect, Sense::click_and_drag());
        if self.generation.replace(session.generation) != Some(session.generation) {
            let is_new = |name: &&str| self.cards.all().all(|(_, card)| card.name != *name);
            let added = focus.single().filter(is_new);
            self.cards = Cards::new(session.graph(), &session.plan, &self.cards);
            let added =
                self.cards.all().find(|(_, card)| Some(card.name.as_str()) == added).map(|(_, card)| card.rect());
            if let Some(card) = added {
                self.reveal(card);
            }
        }
        if !std::mem::replace(&mut self.is_framed, true) {
            self.view.frame(self.cards.all().fold(Rect::NOTHING, |all, (_, card)| all.union(card.rect())));
        }
        self.navigate(ui);
        let visible: Vec<_> = self
            .cards
            .all()
            .filter(|(_, card)| self.view.rect_on_screen(card.rect()).expand(8.0).intersects(self.view.rect))
            .map(|(id, _)| id)
            .collect();
        self.refresh(&visible, session, focus, thumbnails, problem);

        self.view.paint_background(ui.painter());
        let targeted = self.targeted_wire(ui, focus);
        self.paint_wires(ui, focus, targeted);
        let mut inside = ui.new_child(UiBuilder::new().max_rect(self.view.rect));
        let responses = self.show_cards(&mut inside, &visible, focus);
        self.toolbar(ui, actions);

        self.respond(ui, responses, session, focus);
        self.continue_gesture(ui, targeted, session, focus);
        self.respond_to_background(ui, &background, targeted, focus);
        self.show_popup(ui.ctx(), session, focus, actions);
        self.show_add_menu(ui.ctx(), session, focus);
    }

    /// Brings what changes without the graph up to date: problems, the pin and the thumbnails.
    fn refresh(
        &mut self,
        visible: &[NodeId],
        session: &Session,
        focus: &Focus,
        thumbnails: &mut Thumbnails,
        problem: Option<&Diagnostic>,
    ) {
        let plan = &session.plan;
        // Fixed groups keep each group's kernel the same while values change.
        for group in self
            .cards
            .ids
            .clone()
            .chunks(THUMBNAILS_PER_KERNEL)
            .filter(|group| group.iter().any(|id| visible.contains(id)))
        {
            let field = |id: &NodeId| Some((*id, Portrait::of(plan, &Source::Node(self.cards[*id].wire_from(0)))?));
            let (ids, pictures): (Vec<_>, Vec<_>) = group.iter().filter_map(field).unzip();
            for (id, picture) in
                ids.into_iter().zip(thumbnails.get(Batch { plan: plan.clone(), pictures, side: THUMBNAIL_SIDE }))
            {
                let card = &mut self.cards.widgets[id].user_data;
                card.thumbnail = picture.or(card.thumbnail.take());
            }
        }
        for id in visible {
            let card = &mut self.cards.widgets[*id].user_data;
            card.problem = plan
                .problems()
                .iter()
                .chain(problem)
                .find(|problem| problem.node.as_ref() == Some(&card.name))
                .map(|problem| problem.message.clone());
            card.is_pinned = focus.pinned.as_ref().is_some_and(|wire| wire.node == card.name);
        }
    }

    fn curve(
        &self,
        Connection { from, to }: Connection,
        color: Color32,
        weight: f32,
    ) -> egui::epaint::CubicBezierShape {
        let ends = [self.cards[from.0].output_socket(from.1), self.cards[to.0].input_socket(to.1)]
            .map(|end| self.view.on_screen(end));
        self.view.wire(ends[0], ends[1], color, weight)
    }

    fn paint_wires(&self, ui: &Ui, focus: &Focus, targeted: Option<Connection>) {
        for connection in &self.cards.connections {
            let (source, reader) = (&self.cards[connection.from.0], &self.cards[connection.to.0]);
            let color = theme::signal_color(source.outputs[connection.from.1].role.signal());
            let curve = match focus.single() {
                _ if targeted == Some(*connection) => self.curve(*connection, theme::ACCENT, 3.5),
                Some(name) if name == source.name || name == reader.name => self.curve(*connection, color, 2.6),
                _ => self.curve(*connection, color.gamma_multiply(0.62), 2.0),
            };
            if Rect::from_points(&curve.points).expand(2.0).intersects(self.view.rect) {
                ui.painter().add(curve);
            }
        }
    }

    fn show_cards(&mut self, ui: &mut Ui, visible: &[NodeId], focus: &Focus) -> Vec<Response> {
        let zoom = self.view.zoom;
        let style = ui.style_mut();
        (style.spacing.item_spacing, style.spacing.interact_size) = (Vec2::ZERO, vec2(0.0, cards::TITLE_HEIGHT * zoom));
        style.text_styles.insert(TextStyle::Button, cards::font(13.0, zoom));
        let pan_zoom = PanZoom { zoom: zoom * cards::WIDGET_SCALE, ..PanZoom::default() };
        let (mut port_locations, mut node_rects) = Default::default();
        let mut in_order: Vec<_> =
            visible.iter().map(|id| (focus.selection.contains(&self.cards[*id].name), *id)).collect();
        in_order.sort_by_key(|(selected, _)| *selected);

        let mut responses = Vec::new();
        for (selected, node_id) in in_order {
            let rect = self.view.rect_on_screen(self.cards[node_id].rect());
            if zoom < READABLE_ZOOM {
                self.cards[node_id].paint_outline(ui.painter(), rect, selected);
                let response = ui.interact(rect, ui.id().with(node_id), Sense::click_and_drag());
                responses.extend(response.clicked().then_some(NodeResponse::SelectNode(node_id)));
                responses.extend(
                    response
                        .dragged()
                        .then(|| NodeResponse::MoveNode { node: node_id, drag_delta: response.drag_delta() }),
                );
                if zoom > WIRABLE_ZOOM {
                    responses.extend(self.outline_sockets(ui, node_id));
                }
            } else {
                let (position, orientation) = (&mut rect.min.clone(), &mut NodeOrientation::LeftToRight);
                let (graph, port_locations, node_rects) =
                    (&mut self.cards.widgets, &mut port_locations, &mut node_rects);
                let widget = GraphNodeWidget {
                    position,
                    orientation,
                    graph,
                    port_locations,
                    node_rects,
                    node_id,
                    ongoing_drag: None,
                    selected,
                    pan: Vec2::ZERO,
                };
                responses.extend(widget.show(&pan_zoom, ui, &mut Zoom(zoom)));
            }
            if let Some(problem) = &self.cards[node_id].problem
                && (zoom >= READABLE_ZOOM || selected)
            {
                let text = ui.painter().layout(
                    problem.chars().take(160).collect(),
                    egui::FontId::proportional(11.0),
                    theme::ERROR,
                    rect.width().max(170.0),
                );
                let corner = rect.left_bottom() + vec2(0.0, 6.0);
                ui.painter().rect_filled(Rect::from_min_size(corner, text.size()).expand(3.0), 3.0, theme::SCRIM);
                ui.painter().galley(corner, text, theme::ERROR);
            }
        }
        responses
    }

    /// The sockets of a node that is drawn as an outline. They respond as the widget's own do.
    fn outline_sockets(&self, ui: &Ui, id: NodeId) -> Vec<Response> {
        let (widgets, card) = (&self.cards.widgets, &self.cards[id]);
        let inputs = widgets[id]
            .input_ids()
            .enumerate()
            .map(|(index, input)| (AnyParameterId::Input(input), card.input_socket(index), &card.inputs[index].name));
        let outputs = widgets[id].output_ids().enumerate().map(|(index, output)| {
            (AnyParameterId::Output(output), card.output_socket(index), &card.outputs[index].name)
        });
        let respond = |(socket, place, name): (AnyParameterId, Pos2, &String)| {
            let centre = self.view.on_screen(place);
            let response = ui
                .interact(
                    Rect::from_center_size(centre, vec2(12.0, 16.0 * self.view.zoom)),
                    ui.id().with(socket),
                    Sense::drag(),
                )
                .on_hover_text(name);
            ui.painter().circle_filled(
                centre,
                2.2,
                if response.hovered() {
                    Color32::WHITE
                } else {
                    theme::signal_color(*widgets.any_param_type(socket).ok()?)
                },
            );
            let attached = if let AnyParameterId::Input(input) = socket {
                widgets.connection(input).map(|output| NodeResponse::DisconnectEvent { output, input })
            } else {
                None
            };
            response.drag_started().then(|| attached.unwrap_or(NodeResponse::ConnectEventStarted(id, socket)))
        };
        inputs.chain(outputs).filter_map(respond).collect()
    }

    fn toolbar(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let mut bar = ui.new_child(
            UiBuilder::new().max_rect(self.view.rect.shrink(6.0)).layout(egui::Layout::left_to_right(egui::Align::Min)),
        );
        for action in [Action::AddNode, Action::Presets, Action::Arrange, Action::FrameAll] {
            action.button(&mut bar, actions);
        }
        if self.cards.ids.is_empty() {
            ui.painter().text(
                self.view.rect.center(),
                egui::Align2::CENTER_CENTER,
                "Press Tab, or right-click, to add a node",
                egui::FontId::proportional(15.0),
                theme::FAINT_TEXT,
            );
        }
    }

    fn show_add_menu(&mut self, context: &egui::Context, session: &mut Session, focus: &mut Focus) {
        let Some(mut menu) = self.add_menu.take() else { return };
        match menu.show(context) {
            MenuOutcome::Open => self.add_menu = Some(menu),
            MenuOutcome::Dismissed => {}
            MenuOutcome::Chosen(offer) => {
                let ends_here = matches!(menu.attachment, Attachment::Feeding(..));
                let corner = self.view.on_canvas(menu.position)
                    - vec2(if ends_here { super::edits::CARD_WIDTH } else { 0.0 }, cards::HEADER_HEIGHT);
                let new = NewNode {
                    title: offer.title,
                    node: offer.node,
                    corner: layout_position(corner),
                    attachment: &menu.attachment,
                    heights: self.shown_heights,
                };
                if let Some(name) = session.edit_with_assets(|graph, assets| graph.add(new, assets)) {
                    focus.select(vec![name]);
                }
            }
        }
    }

    /// Pans just enough to bring part of the canvas into view.
    fn reveal(&mut self, part: Rect) {
        let (part, panel) = (self.view.rect_on_screen(part), self.view.rect.shrink(8.0));
        self.view.centre +=
            ((part.max - panel.max).max(Vec2::ZERO) + (part.min - panel.min).min(Vec2::ZERO)) / self.view.zoom;
    }
}

fn layout_position(point: Pos2) -> [i32; 2] {
    [point.x, point.y].map(|coordinate| coordinate.round().clamp(-1e8, 1e8) as i32)
}

#[cfg(test)]
impl Canvas {
    fn card(&self, name: &str) -> &Card {
        self.cards.all().map(|(_, card)| card).find(|card| card.name == name).unwrap()
    }

    pub fn rect(&self) -> Rect {
        self.view.rect
    }

    pub fn card_rect(&self, name: &str) -> Rect {
        self.view.rect_on_screen(self.card(name).rect())
    }

    pub fn output_socket(&self, name: &str) -> Pos2 {
        self.view.on_screen(self.card(name).output_socket(0))
    }

    pub fn input_socket(&self, name: &str, input: &str) -> Pos2 {
        let card = self.card(name);
        self.view.on_screen(card.input_socket(card.inputs.iter().position(|each| each.name == input).unwrap()))
    }

    pub fn has_thumbnail(&self, name: &str) -> bool {
        self.card(name).thumbnail.is_some()
    }

    pub fn problem(&self, name: &str) -> Option<&str> {
        self.card(name).problem.as_deref()
    }
}
