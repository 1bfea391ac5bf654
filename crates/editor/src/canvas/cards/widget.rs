//! What egui-graph-edit asks of a card, to draw it.

use std::borrow::Cow;

use eframe::egui::{Align2, Color32, Rect, Sense, Ui, Vec2, pos2, vec2};
use egui_graph_edit::{
    DataTypeTrait, NodeDataTrait, NodeId, NodeResponse, UserResponseTrait, WidgetValueTrait,
};
use orogen_base::values::Signal;

use super::{Card, ROW_HEIGHT, THUMBNAIL_HEIGHT, Widgets, font, shortened};
use crate::theme;

fn row(ui: &mut Ui, zoom: f32, text: &str, align: Align2) {
    let (rect, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT * zoom), Sense::hover());
    ui.painter().text(
        align.pos_in_rect(&rect),
        align,
        shortened(text, 21),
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

    fn value_widget(
        &mut self,
        name: &str,
        _: NodeId,
        ui: &mut Ui,
        zoom: &mut Zoom,
        _: &Card,
    ) -> Vec<NoResponse> {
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
        let (rect, _) = ui.allocate_exact_size(
            vec2(ui.available_width(), THUMBNAIL_HEIGHT * zoom),
            Sense::hover(),
        );
        let frame = Rect::from_min_size(
            rect.min - vec2(6.0 * zoom, 0.0),
            Vec2::splat((THUMBNAIL_HEIGHT - 1.0) * zoom),
        );
        self.paint_thumbnail(ui.painter(), frame);
        let painter = ui.painter();
        let left = frame.right() + 5.0 * zoom;
        let small = font(10.5, zoom);
        let (state, state_color) = match () {
            () if self.problem.is_some() => ("⚠ error", theme::ERROR),
            () if self.bypass => ("bypassed", theme::TEXT),
            () if self.no_effect.is_some() => ("no effect", theme::ACCENT),
            () if !self.is_used => ("unused", theme::ACCENT),
            () => (self.detail.as_str(), theme::TEXT),
        };
        if self.folded > 0 {
            painter.text(
                frame.right_top() + vec2(76.0, 0.0) * zoom,
                Align2::RIGHT_TOP,
                format!("+{}", self.folded),
                small.clone(),
                theme::FAINT_TEXT,
            );
        }
        painter.text(
            pos2(left, rect.top()),
            Align2::LEFT_TOP,
            self.kind.name,
            small.clone(),
            theme::FAINT_TEXT,
        );
        painter.text(
            pos2(left, rect.top() + 13.0 * zoom),
            Align2::LEFT_TOP,
            shortened(state, 13),
            small.clone(),
            state_color,
        );
        let badges = if self.is_pinned {
            format!("📌 pinned\n{}", self.gives)
        } else {
            self.gives.clone()
        };
        painter.text(
            pos2(left, frame.bottom()),
            Align2::LEFT_BOTTOM,
            badges.trim_end(),
            small,
            theme::ACCENT,
        );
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
