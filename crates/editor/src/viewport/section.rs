//! The heights along a line on the ground, with distance and slope.

use eframe::egui;
use eframe::egui::emath::RectTransform;
use eframe::egui::{
    Align2, Color32, FontId, Painter, PointerButton, Pos2, Rect, Response, Sense, Ui, pos2, vec2,
};
use glam::Vec2;
use orogen_base::extremes::greater;
use orogen_render::Scene;

use super::lens::Lens;
use super::overlays::{ground_line, metres};
use crate::theme;

const STEPS: usize = 400;

#[derive(Default)]
pub struct SectionLine {
    ends: Option<[Vec2; 2]>,
}

fn degrees(from: Pos2, to: Pos2) -> f32 {
    (to.y - from.y).atan2(to.x - from.x).to_degrees()
}

impl SectionLine {
    pub fn follow_drag(&mut self, ui: &Ui, response: &Response, lens: &Lens) {
        let position = |pointer: Option<Pos2>| lens.position_within(pointer?);
        if response.dragged_by(PointerButton::Primary)
            && let (Some(from), Some(to)) = (
                position(ui.input(|input| input.pointer.press_origin())),
                position(response.interact_pointer_pos()),
            )
        {
            self.ends = Some([from, to]).filter(|_| from != to);
        }
    }

    fn positions(&self) -> impl Iterator<Item = Vec2> {
        self.ends.into_iter().flat_map(|[from, to]| {
            (0..=STEPS).map(move |step| from.lerp(to, step as f32 / STEPS as f32))
        })
    }

    pub fn paint_line(&self, painter: &Painter, lens: &Lens) {
        ground_line(painter, lens, self.positions(), theme::ACCENT);
        if let Some(start) = self.ends.and_then(|[from, _]| lens.on_screen(from)) {
            painter.circle(start, 4.0, theme::ACCENT, (1.0, Color32::BLACK));
        }
    }

    /// `earlier` is a snapshot's ground, to draw behind.
    pub fn show(&self, ui: &Ui, lens: &Lens, earlier: Option<&Scene>) {
        let Some([from, to]) = self.ends else { return };
        self.paint_line(ui.painter(), lens);
        let line = |scene: &Scene| {
            let corner = scene.whole.surface.world.corner().as_vec2();
            self.positions()
                .map(|position| pos2(position.distance(from), scene.ground(position - corner)))
                .collect::<Vec<_>>()
        };
        let ground = line(&lens.scene);
        let earlier = earlier.map(line).unwrap_or_default();
        let size = vec2(
            (lens.rect.width() - 180.0).clamp(120.0, 620.0),
            (0.4 * lens.rect.height()).clamp(60.0, 130.0),
        );
        let plate =
            Align2::LEFT_BOTTOM.anchor_size(lens.rect.left_bottom() + vec2(8.0, -32.0), size);
        let painter = ui.painter();
        let plot = Rect::from_min_max(plate.min + vec2(50.0, 24.0), plate.max - vec2(8.0, 8.0));
        let bounds =
            Rect::from_points(&ground).union(Rect::from_points(&earlier)).expand2(vec2(0.0, 0.01));
        let to_screen = RectTransform::from_to(
            bounds,
            Rect::from_min_max(plot.left_bottom(), plot.right_top()),
        );
        painter.rect_filled(plate, 4.0, theme::SCRIM);
        for (points, color) in [(&earlier, Color32::GRAY), (&ground, theme::ACCENT)] {
            painter.line(points.iter().map(|point| to_screen * *point).collect(), (1.5, color));
        }
        for (height, y, align) in [
            (bounds.min.y, plot.bottom(), Align2::RIGHT_BOTTOM),
            (bounds.max.y, plot.top(), Align2::RIGHT_TOP),
        ] {
            painter.text(
                pos2(plot.left() - 5.0, y),
                align,
                metres(height),
                FontId::proportional(11.0),
                theme::FAINT_TEXT,
            );
        }

        let response = ui.interact(plate, ui.id().with("section"), Sense::click_and_drag());
        let text = match response.hover_pos().map(|pointer| {
            egui::remap_clamp(pointer.x, plot.x_range(), 0.0..=STEPS as f32).round() as usize
        }) {
            Some(step) => {
                painter.vline((to_screen * ground[step]).x, plot.y_range(), (1.0, Color32::WHITE));
                if let Some(spot) = lens.on_screen(from.lerp(to, step as f32 / STEPS as f32)) {
                    painter.circle(spot, 5.0, Color32::WHITE, (1.0, Color32::BLACK));
                }
                let slope = degrees(ground[step.saturating_sub(1)], ground[(step + 1).min(STEPS)]);
                format!(
                    "At {}: height {:.1} m, slope {slope:.1}° or {:.0}%",
                    metres(ground[step].x),
                    ground[step].y,
                    100.0 * slope.to_radians().tan()
                )
            }
            None => {
                let steepest = ground
                    .windows(2)
                    .map(|pair| degrees(pair[0], pair[1]).abs())
                    .fold(0.0, greater);
                let rise = ground[STEPS].y - ground[0].y;
                let slope = degrees(ground[0], ground[STEPS]);
                format!(
                    "{} long, rise {}, slope {slope:.1}°, steepest {steepest:.1}°",
                    metres(from.distance(to)),
                    metres(rise)
                )
            }
        };
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, &text));
        painter.text(
            plate.min + vec2(8.0, 5.0),
            Align2::LEFT_TOP,
            text,
            FontId::proportional(12.0),
            theme::TEXT,
        );
    }
}
