//! What is drawn over the terrain: the histogram, the scale bar, the readout and banners.

use std::sync::Arc;

use eframe::egui::{
    Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Stroke, Vec2, pos2, vec2,
};
use orogen_render::{Surface, round_number};

use super::lens::Lens;
use crate::theme;

const BINS: usize = 56;
const MARGIN: f32 = 8.0;
const PADDING: Vec2 = vec2(6.0, 3.0);

/// Text on a dark plate. Returns the plate.
pub fn caption(
    painter: &Painter,
    anchor: Pos2,
    align: Align2,
    text: String,
    color: Color32,
) -> Rect {
    let text = laid_out(painter, text, color);
    let plate = align.anchor_size(anchor, text.size() + 2.0 * PADDING);
    painter.rect_filled(plate, 4.0, theme::SCRIM);
    painter.galley(plate.min + PADDING, text, color);
    plate
}

/// The plate that [`caption`] would paint.
pub fn caption_plate(painter: &Painter, anchor: Pos2, align: Align2, text: String) -> Rect {
    align.anchor_size(anchor, laid_out(painter, text, theme::TEXT).size() + 2.0 * PADDING)
}

fn laid_out(painter: &Painter, text: String, color: Color32) -> Arc<Galley> {
    let width = (painter.clip_rect().width() - 60.0).max(50.0);
    painter.layout(text, FontId::proportional(12.0), color, width)
}

pub fn metres(length: f32) -> String {
    match length.abs() {
        ..10.0 => format!("{} m", (length * 100.0).round() / 100.0),
        _ => format!("{length:.0} m"),
    }
}

/// How much of the map lies at each height.
pub struct Histogram {
    counts: [u32; BINS],
    range: [f32; 2],
}

impl Histogram {
    pub fn of(surface: &Surface) -> Self {
        const MOST_SAMPLES: usize = 60_000;
        let values = &surface.heights.values;
        let [low, high] = surface.range;
        let mut counts = [0; BINS];
        for height in values.iter().step_by((values.len() / MOST_SAMPLES) | 1) {
            counts[(((height - low) / (high - low) * BINS as f32) as usize).min(BINS - 1)] += 1;
        }
        Self { counts, range: surface.range }
    }

    pub fn paint(&self, painter: &Painter, view: Rect, marked: Option<f32>) {
        let plate = Align2::RIGHT_BOTTOM.anchor_size(
            view.right_bottom() - vec2(MARGIN, MARGIN),
            vec2(2.5 * BINS as f32 + 12.0, 54.0),
        );
        let bars = Rect::from_min_max(plate.min + vec2(6.0, 5.0), plate.max - vec2(6.0, 17.0));
        let [low, high] = self.range;
        painter.rect_filled(plate, 4.0, theme::SCRIM);
        let tallest = self.counts.into_iter().max().unwrap_or(1).max(1) as f32;
        for (bin, count) in self.counts.into_iter().enumerate() {
            let left = bars.left() + bars.width() * bin as f32 / BINS as f32;
            // The square root keeps a wide plain from flattening the rest.
            let top = bars.bottom() - bars.height() * (count as f32 / tallest).sqrt();
            painter.rect_filled(
                Rect::from_x_y_ranges(
                    left..=left + bars.width() / BINS as f32,
                    top..=bars.bottom(),
                ),
                0.0,
                Color32::from_gray(170),
            );
        }
        if let Some(height) = marked
            && high > low
        {
            painter.vline(
                bars.left() + bars.width() * ((height - low) / (high - low)).clamp(0.0, 1.0),
                bars.y_range(),
                (1.5, theme::ACCENT),
            );
        }
        for (corner, align, height) in [
            (bars.left_bottom(), Align2::LEFT_TOP, low),
            (bars.right_bottom(), Align2::RIGHT_TOP, high),
        ] {
            painter.text(
                corner + vec2(0.0, 2.0),
                align,
                metres(height),
                FontId::proportional(11.0),
                theme::TEXT,
            );
        }
    }
}

/// `centre` is the world's, while the selected node counts from there.
pub fn readout(
    painter: &Painter,
    view: Rect,
    [x, y, height]: [f32; 3],
    centre: Option<glam::Vec2>,
) {
    let mut text = format!("x {}   y {}   height {height:.1} m", metres(x), metres(y));
    if let Some(centre) = centre {
        text += &format!(
            "   From the centre: east {}, south {}",
            metres(x - centre.x),
            metres(y - centre.y)
        );
    }
    caption(
        painter,
        view.left_bottom() + vec2(MARGIN, -MARGIN),
        Align2::LEFT_BOTTOM,
        text,
        theme::TEXT,
    );
}

pub fn scale_bar(painter: &Painter, lens: &Lens) {
    let length = round_number(150.0 * lens.metres_per_point());
    let start = lens.rect.left_bottom() + vec2(MARGIN + 8.0, -MARGIN - 34.0);
    let end = start + vec2(length / lens.metres_per_point(), 0.0);
    painter.rect_filled(
        Rect::from_min_max(start - vec2(8.0, 20.0), end + vec2(8.0, 6.0)),
        4.0,
        theme::SCRIM,
    );
    painter.line(
        vec![start - vec2(0.0, 6.0), start, end, end - vec2(0.0, 6.0)],
        Stroke::new(1.5, theme::TEXT),
    );
    let label = if length >= 1000.0 { format!("{} km", length / 1000.0) } else { metres(length) };
    painter.text(
        pos2(start.x.midpoint(end.x), start.y - 3.0),
        Align2::CENTER_BOTTOM,
        label,
        FontId::proportional(12.0),
        theme::TEXT,
    );
}

/// A circle that lies on the ground.
pub fn ring(painter: &Painter, lens: &Lens, centre: glam::Vec2, radius: f32, color: Color32) {
    const STEPS: u8 = 96;
    let around = |step| {
        centre
            + radius
                * glam::Vec2::from_angle(f32::from(step) / f32::from(STEPS) * std::f32::consts::TAU)
    };
    ground_line(painter, lens, (0..=STEPS).map(around), color);
}

/// A line that lies on the ground, edged in black so that it shows on snow.
pub fn ground_line(
    painter: &Painter,
    lens: &Lens,
    positions: impl Iterator<Item = glam::Vec2>,
    color: Color32,
) {
    let points: Vec<_> = positions.filter_map(|position| lens.on_screen(position)).collect();
    painter.line(points.clone(), Stroke::new(3.0, Color32::from_black_alpha(110)));
    painter.line(points, Stroke::new(1.5, color));
}
