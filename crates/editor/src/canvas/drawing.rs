//! Drawing the cards that are in view, whole or as outlines.

use eframe::egui;
use eframe::egui::{Align2, Color32, FontId, Pos2, Rect, Sense, TextStyle, Ui, Vec2, vec2};
use egui_graph_edit::{
    AnyParameterId, GraphNodeWidget, NodeId, NodeOrientation, NodeResponse, PanZoom,
};

use super::cards::Zoom;
use super::{Canvas, READABLE_ZOOM, Response, cards};
use crate::costs::Costs;
use crate::focus::Focus;
use crate::theme;

/// Below this, sockets are too close to tell apart.
const WIRABLE_ZOOM: f32 = 0.25;

impl Canvas {
    pub(super) fn show_cards(
        &mut self,
        ui: &mut Ui,
        visible: &[NodeId],
        focus: &Focus,
        costs: Option<&Costs>,
    ) -> Vec<Response> {
        let zoom = self.view.zoom;
        let style = ui.style_mut();
        (style.spacing.item_spacing, style.spacing.interact_size) =
            (Vec2::ZERO, vec2(0.0, cards::TITLE_HEIGHT * zoom));
        style.text_styles.insert(TextStyle::Button, cards::font(13.0, zoom));
        let pan_zoom = PanZoom { zoom: zoom * cards::WIDGET_SCALE, ..PanZoom::default() };
        let (mut port_locations, mut node_rects) = Default::default();
        let mut in_order: Vec<_> = visible
            .iter()
            .map(|id| (focus.selection.contains(&self.cards[*id].name), *id))
            .collect();
        in_order.sort_by_key(|(selected, _)| *selected);

        let mut responses = Vec::new();
        for (selected, node_id) in in_order {
            let rect = self.view.rect_on_screen(self.cards[node_id].rect());
            if zoom < READABLE_ZOOM {
                self.cards[node_id].paint_outline(ui.painter(), rect, selected);
                let response = ui.interact(rect, ui.id().with(node_id), Sense::click_and_drag());
                responses.extend(response.clicked().then_some(NodeResponse::SelectNode(node_id)));
                responses.extend(response.dragged().then(|| NodeResponse::MoveNode {
                    node: node_id,
                    drag_delta: response.drag_delta(),
                }));
                if zoom > WIRABLE_ZOOM {
                    responses.extend(self.outline_sockets(ui, node_id));
                }
            } else {
                let position = &mut rect.min.clone();
                let orientation = &mut NodeOrientation::LeftToRight;
                let graph = &mut self.cards.widgets;
                let port_locations = &mut port_locations;
                let node_rects = &mut node_rects;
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
                self.cards[node_id].paint_comment(ui.painter(), rect, zoom);
            }
            if let Some(cost) = costs
                .and_then(|costs| costs.of(&self.cards[node_id].name))
                .filter(|_| zoom > WIRABLE_ZOOM)
            {
                let color = if cost.is_heavy() { theme::ACCENT } else { theme::FAINT_TEXT };
                ui.painter().text(
                    rect.center_bottom() + vec2(0.0, 1.0),
                    Align2::CENTER_TOP,
                    cost.in_brief(),
                    FontId::proportional(11.0),
                    color,
                );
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
                ui.painter().rect_filled(
                    Rect::from_min_size(corner, text.size()).expand(3.0),
                    3.0,
                    theme::SCRIM,
                );
                ui.painter().galley(corner, text, theme::ERROR);
            }
        }
        responses
    }

    /// The sockets of a node that is drawn as an outline. They respond as the widget's own do.
    fn outline_sockets(&self, ui: &Ui, id: NodeId) -> Vec<Response> {
        let widgets = &self.cards.widgets;
        let card = &self.cards[id];
        let inputs = widgets[id].input_ids().enumerate().map(|(index, input)| {
            (AnyParameterId::Input(input), card.input_socket(index), &card.inputs[index].name)
        });
        let outputs = widgets[id].output_ids().enumerate().map(|(index, output)| {
            (AnyParameterId::Output(output), card.output_socket(index), &card.outputs[index].name)
        });
        let respond = |(socket, position, name): (AnyParameterId, Pos2, &String)| {
            let centre = self.view.on_screen(position);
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
                widgets
                    .connection(input)
                    .map(|output| NodeResponse::DisconnectEvent { output, input })
            } else {
                None
            };
            response
                .drag_started()
                .then(|| attached.unwrap_or(NodeResponse::ConnectEventStarted(id, socket)))
        };
        inputs.chain(outputs).filter_map(respond).collect()
    }
}
