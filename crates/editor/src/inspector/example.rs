//! The hillshade of a node's example, on which parts of it are painted out.

use std::sync::{Arc, OnceLock};

use eframe::egui::{
    self, Color32, ColorImage, Pos2, Rect, Sense, Slider, TextureHandle, Ui, pos2, vec2,
};
use glam::DVec2;
use orogen_base::digest::Digest;
use orogen_base::grid::{Grid, gaps_filled};
use orogen_base::values::{Brush, Stroke, StrokePoint, Tip, Value, World};
use orogen_formats::read::ImportedFile;
use orogen_graph::document::Node;
use orogen_land::brush::covered;
use orogen_render::Sketch;

use super::lists::hint;
use crate::session::Session;

/// Along the picture's longer side.
const MOST_PIXELS: usize = 640;
const LEFT_OUT: Color32 = Color32::from_rgba_premultiplied(120, 20, 20, 130);

/// What the panel keeps from frame to frame.
#[derive(Clone, Default)]
struct Panel {
    /// With the digest of what each shows.
    hillshade: Option<(Digest, Arc<OnceLock<Option<TextureHandle>>>)>,
    tint: Option<(Digest, TextureHandle)>,
    /// Metres.
    radius: Option<f64>,
    drawn: Vec<DVec2>,
}

fn hillshade(file: &ImportedFile, world: &World) -> Option<ColorImage> {
    let all = file.dem()?.heights().ok()?;
    let step = all.width.max(all.height).div_ceil(MOST_PIXELS);
    let sparse =
        Grid::from_fn(all.size().map(|own| own.div_ceil(step)), |x, y| all.at(x * step, y * step));
    let relief = gaps_filled(&sparse);
    let mut image =
        Sketch { relief: Some(&relief), color: &[], is_height: true, range: None }.draw(world);
    for (pixel, _) in image.pixels_mut().zip(&sparse.values).filter(|(_, own)| own.is_nan()) {
        pixel.0 = [20; 3];
    }
    Some(ColorImage::from_rgb(sparse.size(), &image))
}

pub fn show(ui: &mut Ui, (name, node): (&str, &Node), session: &mut Session) {
    let (plan, id) = (session.plan.clone(), ui.id().with("example"));
    let Some(input) = node.kind.inputs.iter().find(|own| own.is_on_its_file) else { return };
    let file =
        plan.steps().find(|(_, own)| own.label == name).and_then(|(_, own)| own.file.clone());
    let (Some(file), Value::Strokes(strokes)) = (file, node.value(input)) else { return };
    let Some(metres) = orogen_kinds::example_size(node, &file) else { return };
    let mut panel: Panel = ui.data(|data| data.get_temp(id)).unwrap_or_default();

    panel.hillshade.take_if(|(digest, _)| *digest != file.digest());
    let (_, picture) = panel.hillshade.get_or_insert_with(|| {
        let (slot, context) = (Arc::new(OnceLock::new()), ui.ctx().clone());
        let (own, example) = (slot.clone(), file.clone());
        let world = World { size: metres.into(), ..plan.world.unextended() };
        std::thread::spawn(move || {
            let load = |image| context.load_texture("example", image, egui::TextureOptions::LINEAR);
            own.get_or_init(|| hillshade(&example, &world).map(load));
            context.request_repaint();
        });
        (file.digest(), slot)
    });
    let scale = f64::from(ui.available_width().min(320.0)) / metres.max_element();
    let size = (scale * metres).as_vec2();
    let (rect, response) = ui.allocate_exact_size(vec2(size.x, size.y), Sense::click_and_drag());
    response
        .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "The example"));
    let painter = ui.painter_at(rect);
    let paint = |own: &TextureHandle| {
        painter.image(
            own.id(),
            rect,
            Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
            Color32::WHITE,
        )
    };
    picture.get().into_iter().flatten().for_each(|own| _ = paint(own));

    let key = node.value(input).digest().with_numbers(metres.to_array());
    panel.tint.take_if(|(digest, _)| *digest != key);
    let (_, tint) = panel.tint.get_or_insert_with(|| {
        let pixels = size.to_array().map(|own| own.ceil().max(2.0) as usize);
        let all = covered(strokes, pixels, DVec2::splat(scale.recip())).into_iter();
        let image = ColorImage::new(
            pixels,
            all.map(|own| if own { LEFT_OUT } else { Color32::TRANSPARENT }).collect(),
        );
        (key, ui.ctx().load_texture("left out", image, egui::TextureOptions::LINEAR))
    });
    paint(tint);

    let radius = panel.radius.get_or_insert(20.0);
    ui.add(Slider::new(radius, 2.0..=300.0).logarithmic(true).integer().suffix(" m").text("brush"));
    hint(ui, "Paint over any road or field to leave it out. Ctrl brings it back.");
    let brush = if ui.input(|input| input.modifiers.command) { Brush::Erase } else { Brush::Paint };
    let tip = Tip { outer: *radius, ..Tip::new(brush) };
    if let Some(pointer) = response.interact_pointer_pos() {
        let own = pointer - rect.min;
        let place = (DVec2::new(own.x.into(), own.y.into()) / scale).round();
        if panel.drawn.last().is_none_or(|last| last.distance(place) > 0.3 * tip.outer) {
            panel.drawn.push(place);
        }
    }
    let on_screen =
        |place: &DVec2| rect.min + vec2((scale * place.x) as f32, (scale * place.y) as f32);
    let width = (scale * tip.outer) as f32;
    painter.line(panel.drawn.iter().map(on_screen).collect(), (2.0 * width, LEFT_OUT));
    response
        .hover_pos()
        .into_iter()
        .for_each(|own| _ = painter.circle_stroke(own, width, (1.0, Color32::WHITE)));
    // Only once it is drawn, since each change has all the ground worked out again.
    if !panel.drawn.is_empty() && !response.is_pointer_button_down_on() {
        let points = panel.drawn.drain(..).map(|position| StrokePoint { position, pressure: 1.0 });
        let stroke = Stroke::new(tip, points.collect());
        session.edit(|graph| {
            let all = strokes.iter().cloned().chain([Arc::new(stroke?)]);
            graph.set_value(name, &input.name, Value::Strokes(Arc::new(all.collect())))
        });
    }
    ui.data_mut(|data| data.insert_temp(id, panel));
    ui.separator();
}
