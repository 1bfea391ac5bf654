//! Which part of the canvas is on screen, and how its background and wires are drawn.

use eframe::egui::epaint::CubicBezierShape;
use eframe::egui::{Color32, Painter, Pos2, Rect, Stroke, Vec2, vec2};

use crate::editor::theme;

const ZOOMS: (f32, f32) = (0.03, 2.0);

#[derive(Clone, Copy)]
pub struct View {
    /// The panel, on screen.
    pub rect: Rect,
    /// The point of the canvas at the panel's centre.
    pub centre: Pos2,
    pub zoom: f32,
}

impl Default for View {
    fn default() -> Self {
        Self { rect: Rect::ZERO, centre: Pos2::ZERO, zoom: 1.0 }
    }
}

impl View {
    pub fn on_screen(&self, point: Pos2) -> Pos2 {
        self.rect.center() + (point - self.centre) * self.zoom
    }

    pub fn rect_on_screen(&self, rect: Rect) -> Rect {
        Rect::from_min_max(self.on_screen(rect.min), self.on_screen(rect.max))
    }

    pub fn on_canvas(&self, point: Pos2) -> Pos2 {
        self.centre + (point - self.rect.center()) / self.zoom
    }

    pub fn zoom_about(&mut self, pivot: Pos2, factor: f32) {
        let held = self.on_canvas(pivot);
        self.zoom = (self.zoom * factor).clamp(ZOOMS.0, ZOOMS.1);
        self.centre += held - self.on_canvas(pivot);
    }

    pub fn frame(&mut self, content: Rect) {
        const TOOLBAR: f32 = 24.0;
        if content.is_finite() {
            self.zoom =
                ((self.rect.size() - vec2(30.0, 20.0 + TOOLBAR)) / content.size()).min_elem().clamp(ZOOMS.0, 1.0);
            self.centre = content.center() - vec2(0.0, 0.5 * TOOLBAR / self.zoom);
        }
    }

    pub fn paint_background(&self, painter: &Painter) {
        painter.rect_filled(self.rect, 0.0, theme::CANVAS);
        let spacing = 64.0 * self.zoom * (-self.zoom.log2().round()).exp2();
        let line = Stroke::new(1.0, Color32::from_rgb(31, 33, 38));
        let origin = self.on_screen(Pos2::ZERO);
        let lines = |axis: usize| {
            let first = self.rect.min[axis] + (origin[axis] - self.rect.min[axis]).rem_euclid(spacing);
            (0..).map(move |index| first + index as f32 * spacing).take_while(move |at| *at < self.rect.max[axis])
        };
        for x in lines(0) {
            painter.vline(x, self.rect.y_range(), line);
        }
        for y in lines(1) {
            painter.hline(self.rect.x_range(), y, line);
        }
    }

    /// The curve from an output to an input, both on screen.
    pub fn wire(&self, from: Pos2, to: Pos2, color: Color32, weight: f32) -> CubicBezierShape {
        let reach = Vec2::X * (0.5 * (to.x - from.x).abs()).clamp(30.0 * self.zoom, 200.0 * self.zoom);
        CubicBezierShape::from_points_stroke(
            [from, from + reach, to - reach, to],
            false,
            Color32::TRANSPARENT,
            Stroke::new((weight * self.zoom).max(1.0), color),
        )
    }
}

pub fn distance_to(wire: &CubicBezierShape, point: Pos2) -> f32 {
    const STEPS: u8 = 48;
    (0..=STEPS).map(|step| wire.sample(f32::from(step) / f32::from(STEPS)).distance(point)).fold(f32::MAX, f32::min)
}
