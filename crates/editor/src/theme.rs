//! Colours and spacing.

use eframe::egui;
use eframe::egui::{Color32, FontId, TextStyle, vec2};
use orogen_base::values::{Rgb, Signal};
use orogen_nodes::Category;

pub const ACCENT: Color32 = Color32::from_rgb(240, 168, 72);
pub const ERROR: Color32 = Color32::from_rgb(255, 112, 102);
pub const LOCK: Color32 = Color32::from_rgb(255, 150, 200);
pub const CANVAS: Color32 = Color32::from_rgb(23, 25, 29);
pub const TEXT: Color32 = Color32::from_gray(222);
pub const FAINT_TEXT: Color32 = Color32::from_gray(165);
pub const COMMENT: Color32 = Color32::from_rgb(206, 198, 160);
/// Behind text that lies over the terrain.
pub const SCRIM: Color32 = Color32::from_rgba_premultiplied(14, 15, 18, 205);

pub fn color_of(Rgb([red, green, blue]): Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub fn category_color(category: Category) -> Color32 {
    let [red, green, blue] = match category {
        Category::Noise => [62, 122, 82],
        Category::Shape => [46, 120, 122],
        Category::Position => [104, 88, 160],
        Category::Shaping => [62, 100, 158],
        Category::Analysis => [112, 112, 62],
        Category::Color => [158, 76, 118],
        Category::Points => [84, 128, 44],
        Category::Brush => [176, 108, 42],
        Category::Map => [150, 120, 60],
        Category::Erosion => [158, 74, 58],
        Category::Reuse => [92, 102, 118],
    };
    Color32::from_rgb(red, green, blue)
}

pub fn shape_color(kind: orogen_base::values::ShapeKind) -> Color32 {
    use orogen_base::values::ShapeKind::*;
    let [red, green, blue] = match kind {
        Coast => [250, 236, 170],
        Ridge | Peak | Pass => [255, 176, 128],
        River | Waterfall | Lake => [120, 208, 255],
        Plateau => [190, 240, 150],
        Region => [226, 170, 250],
        Road | Object => [235, 235, 235],
    };
    Color32::from_rgb(red, green, blue)
}

pub fn signal_color(signal: Signal) -> Color32 {
    match signal {
        Signal::Number => Color32::from_rgb(150, 178, 204),
        Signal::Layers => Color32::from_rgb(236, 196, 104),
        Signal::Points => Color32::from_rgb(140, 214, 120),
        Signal::Lines => Color32::from_rgb(96, 200, 226),
        Signal::Shapes => Color32::from_rgb(232, 196, 120),
        Signal::Color => Color32::from_rgb(230, 140, 186),
    }
}

/// From green on the level, through yellow at 10%, to red at 20%.
pub fn grade_color(percent: f32) -> Color32 {
    let yellow = Color32::from_rgb(250, 214, 70);
    let tens = percent.abs() / 10.0;
    let end =
        if tens < 1.0 { Color32::from_rgb(96, 214, 120) } else { Color32::from_rgb(244, 72, 56) };
    yellow.lerp_to_gamma(end, (tens - 1.0).abs().min(1.0))
}

pub fn install(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.style_mut_of(egui::Theme::Dark, |style| {
        style.text_styles.insert(TextStyle::Heading, FontId::proportional(16.0));
        style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(6.0, 2.0);
        style.spacing.scroll.dormant_handle_opacity = 0.5;
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        visuals.panel_fill = Color32::from_rgb(35, 37, 42);
        visuals.window_fill = Color32::from_rgb(39, 42, 48);
        visuals.extreme_bg_color = Color32::from_rgb(20, 21, 25);
        visuals.error_fg_color = ERROR;
        visuals.selection.bg_fill = Color32::from_rgb(150, 98, 36);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.slider_trailing_fill = true;
        // A blinking cursor would keep an idle editor drawing.
        visuals.text_cursor.blink = false;
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(196);
        visuals.widgets.inactive.fg_stroke.color = TEXT;
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(55, 59, 67);
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(58, 62, 70);
    });
}
