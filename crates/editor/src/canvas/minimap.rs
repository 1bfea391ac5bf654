//! The whole canvas in small, while any node is out of view.

use eframe::egui::emath::RectTransform;
use eframe::egui::{Align2, Color32, Rect, Sense, StrokeKind, Ui, WidgetInfo, WidgetType, vec2};

use super::Canvas;
use crate::focus::Focus;
use crate::theme;

impl Canvas {
    pub(super) fn show_minimap(&mut self, ui: &Ui, focus: &Focus) {
        let seen = Rect::from_min_max(
            self.view.on_canvas(self.view.rect.min),
            self.view.on_canvas(self.view.rect.max),
        );
        let mut positions = self.cards.all().map(|(_, card)| {
            card.folded_into.map_or(card.rect().center_top(), |group| group.center())
        });
        if positions.all(|position| seen.contains(position)) {
            return;
        }
        let all = self.extent.expand(40.0);
        let most = vec2(180.0, 90.0).min(0.4 * self.view.rect.size());
        let plate = Align2::RIGHT_BOTTOM.anchor_size(
            self.view.rect.max - vec2(8.0, 8.0),
            all.size() * (most / all.size()).min_elem(),
        );
        let to_plate = RectTransform::from_to(all, plate);
        let painter = ui.painter_at(plate.expand(1.0));
        painter.rect(plate, 3.0, theme::SCRIM, (1.0, Color32::from_gray(70)), StrokeKind::Inside);
        for frame in &self.frames {
            painter.rect_filled(
                to_plate.transform_rect(frame.rect),
                0.0,
                frame.color.gamma_multiply(0.4),
            );
        }
        for (_, card) in self.cards.shown() {
            let color =
                if focus.selection.contains(&card.name) { Color32::WHITE } else { card.color() };
            painter.rect_filled(to_plate.transform_rect(card.rect()), 0.0, color);
        }
        painter.rect_stroke(
            to_plate.transform_rect(seen).intersect(plate),
            1.0,
            (1.0, theme::ACCENT),
            StrokeKind::Inside,
        );
        let response = ui.interact(plate, ui.id().with("minimap"), Sense::click_and_drag());
        response
            .widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Minimap of the canvas"));
        if let Some(pointer) = response.interact_pointer_pos() {
            self.view.centre = to_plate.inverse() * plate.clamp(pointer);
            ui.ctx().request_repaint();
        }
    }
}
