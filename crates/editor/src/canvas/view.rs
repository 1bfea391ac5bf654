//! Which part of the canvas is on screen, and how its background and wires are drawn.

use eframe::egui::epaint::CubicBezierShape;
use eframe::egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use orogen_base::extremes::lesser;

use crate::theme;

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
            self.zoom = ((self.rect.size() - vec2(30.0, 20.0 + TOOLBAR)) / content.size())
                .min_elem()
                .clamp(ZOOMS.0, 1.0);
            self.centre = content.center() - vec2(0.0, 0.5 * TOOLBAR / self.zoom);
        }
    }

    pub fn paint_background(&self, painter: &Painter) {
        painter.rect_filled(self.rect, 0.0, theme::CANVAS);
        let spacing = 64.0 * self.zoom * (-self.zoom.log2().round()).exp2();
        let line = Stroke::new(1.0, Color32::from_rgb(31, 33, 38));
        let origin = self.on_screen(Pos2::ZERO);
        let lines = |axis: usize| {
            let first =
                self.rect.min[axis] + (origin[axis] - self.rect.min[axis]).rem_euclid(spacing);
            (0..)
                .map(move |index| first + index as f32 * spacing)
                .take_while(move |at| *at < self.rect.max[axis])
        };
        for x in lines(0) {
            painter.vline(x, self.rect.y_range(), line);
        }
        for y in lines(1) {
            painter.hline(self.rect.x_range(), y, line);
        }
    }

    /// A wire through these points of the canvas.
    pub fn wire(&self, stops: &[Pos2], color: Color32, weight: f32) -> Shape {
        Shape::line(
            line_through(stops).map(|point| self.on_screen(point)).collect(),
            Stroke::new((weight * self.zoom).max(0.65 * weight), color),
        )
    }
}

/// It leaves and arrives heading right.
pub fn curve_between(from: Pos2, to: Pos2) -> [Pos2; 4] {
    let reach = Vec2::X
        * if to.x >= from.x {
            0.5 * (to.x - from.x).min(400.0)
        } else {
            (0.5 * (from.x - to.x)).clamp(30.0, 120.0)
        };
    [from, from + reach, to - reach, to]
}

pub fn flattened(points: [Pos2; 4]) -> [Pos2; 21] {
    let curve =
        CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, Stroke::NONE);
    std::array::from_fn(|step| curve.sample(step as f32 / 20.0))
}

pub fn line_through(stops: &[Pos2]) -> impl Iterator<Item = Pos2> {
    let stretch = |pair: &[Pos2]| {
        flattened(curve_between(pair[0], pair[1])).into_iter().skip(if pair[0].y == pair[1].y {
            20
        } else {
            1
        })
    };
    stops
        .first()
        .copied()
        .into_iter()
        .chain(stops.windows(2).filter(|pair| pair[0] != pair[1]).flat_map(stretch))
}

pub fn distance_to(stops: &[Pos2], point: Pos2) -> f32 {
    let to_piece = |piece: &[Pos2]| {
        let along = piece[1] - piece[0];
        point.distance(
            piece[0]
                + along
                    * ((point - piece[0]).dot(along) / along.length_sq().max(1e-6)).clamp(0.0, 1.0),
        )
    };
    line_through(stops).collect::<Vec<_>>().windows(2).map(to_piece).fold(f32::MAX, lesser)
}
