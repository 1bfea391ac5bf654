//! The list of keys and mouse gestures.

use eframe::egui;
use eframe::egui::{Grid, RichText, Ui};

use super::window;
use crate::actions::Action;
use crate::theme;
use crate::viewport::{BEFORE_KEY, BRUSHES, LASSO_KEY};

const VIEWPORT: [(&str, &str); 5] = [
    ("Drag, right-drag", "Orbit, or look around"),
    ("W A S D", "Walk or fly; Shift hurries"),
    ("Q and E", "Sink and rise in flight"),
    ("Middle- or Shift-drag", "Pan"),
    ("Scroll", "Zoom"),
];
const PAINTING: [(&str, &str); 4] = [
    ("[ and ]", "Size"),
    ("- and =", "Strength"),
    ("X, or hold Ctrl", "The opposite brush"),
    ("Esc", "Put the brush down"),
];
const CANVAS: [(&str, &str); 13] = [
    ("Drag", "Select a box"),
    ("Shift-click", "Add to the selection"),
    ("Middle-, right- or Space-drag", "Pan"),
    ("Scroll", "Zoom"),
    ("Right-click", "Add a node"),
    ("Right-click a wire", "Add a node in it"),
    ("Drop a loose node on a wire", "Insert it"),
    ("Drop a wire on empty space", "Add a node on it"),
    ("Drop a wire on a node", "Wire any of its inputs"),
    ("Pull a wire off its input", "Remove it"),
    ("Double-click a wire", "Add a reroute"),
    ("Shift-drag a reroute", "Another wire from there"),
    ("Double-click a group's title", "Collapse or expand it"),
];

fn table(
    ui: &mut Ui,
    title: &str,
    rows: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
) {
    ui.strong(title);
    Grid::new(title).spacing([14.0, 2.0]).show(ui, |ui| {
        for (keys, meaning) in rows {
            ui.label(RichText::new(keys).color(theme::ACCENT));
            ui.label(meaning.into());
            ui.end_row();
        }
    });
    ui.add_space(6.0);
}

pub fn show(context: &egui::Context, is_open: &mut bool) {
    window(context, "Keys and Mouse").open(is_open).show(context, |ui| {
        ui.horizontal_top(|ui| {
            let keys = Action::WITH_SHORTCUTS.into_iter().filter_map(|action| {
                Some((context.format_shortcut(&action.shortcut()?), action.label()))
            });
            let keys: Vec<_> = keys.collect();
            for (title, half) in
                ["Commands", " "].into_iter().zip(keys.chunks(keys.len().div_ceil(2)))
            {
                ui.vertical(|ui| table(ui, title, half.iter().cloned()));
            }
            ui.add_space(16.0);
            ui.vertical(|ui| {
                table(ui, "Canvas", CANVAS);
                let before =
                    (format!("Hold {}", BEFORE_KEY.name()), "The terrain before the selection");
                table(
                    ui,
                    "Viewport",
                    VIEWPORT
                        .map(|(keys, meaning)| (keys.to_owned(), meaning))
                        .into_iter()
                        .chain([before]),
                );
            });
            ui.add_space(16.0);
            ui.vertical(|ui| {
                table(
                    ui,
                    "Brushes",
                    BRUSHES
                        .map(|(_, key, label, _)| (key.name(), label))
                        .into_iter()
                        .chain([(LASSO_KEY.name(), "Lasso")])
                        .chain(PAINTING),
                )
            });
        });
    });
}
