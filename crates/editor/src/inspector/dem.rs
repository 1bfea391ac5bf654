//! What an imported file is, and fitting the world to it.

use eframe::egui::{Grid, RichText, Ui};
use orogen_formats::read::dem::Metadata;
use orogen_graph::document::Node;
use orogen_kinds::has_import_keys;

use crate::actions::Action;
use crate::edits::prelude::*;
use crate::session::Session;
use crate::theme;

fn rows(metadata: &Metadata) -> Vec<(&'static str, String)> {
    let [columns, rows] = metadata.size;
    let [low, high] = metadata.range;
    let cropped = if metadata.size == metadata.whole_size {
        String::new()
    } else {
        format!(", of {} × {}", metadata.whole_size[0], metadata.whole_size[1])
    };
    let mut lines = vec![("Samples", format!("{columns} × {rows}{cropped}"))];
    match metadata.metres() {
        Some(metres) => lines.extend([
            ("Size", format!("{:.0} × {:.0} m", metres.x, metres.y)),
            (
                "Cell",
                format!(
                    "{:.2} × {:.2} m",
                    metres.x / (columns - 1) as f64,
                    metres.y / (rows - 1) as f64
                ),
            ),
        ]),
        None => lines.push(("Size", "not in the file; set the world's width".into())),
    }
    lines.push((
        "Range",
        if metadata.is_fraction {
            format!("{:.0}% to {:.0}% of white", 100.0 * low, 100.0 * high)
        } else {
            format!("{low:.1} to {high:.1} m")
        },
    ));
    lines.extend((metadata.gaps > 0).then(|| {
        ("No data", format!("{:.1}%", 100.0 * metadata.gaps as f64 / (columns * rows) as f64))
    }));
    lines.push((
        "CRS",
        metadata
            .georeference
            .as_ref()
            .and_then(|georeference| georeference.crs.as_ref())
            .map_or("none".into(), |crs| crs.title()),
    ));
    lines
}

pub fn show(
    ui: &mut Ui,
    (name, node): (&str, &Node),
    session: &mut Session,
    actions: &mut Vec<Action>,
) {
    let Some(metadata) = node.kind.import.as_ref().and_then(|_| session.metadata_of(name)) else {
        return;
    };
    Grid::new("survey").spacing([14.0, 1.0]).show(ui, |ui| {
        for (title, value) in rows(&metadata) {
            ui.label(RichText::new(title).color(theme::FAINT_TEXT));
            ui.label(value);
            ui.end_row();
        }
    });
    if has_import_keys(node.kind) && !session.is_enclosed() {
        ui.horizontal_wrapped(|ui| {
            if ui
                .button("Fit World")
                .on_hover_text("Gives the world the size of this land, and its place on the Earth.")
                .clicked()
            {
                session.edit(|graph| graph.fit_world(&metadata));
            }
            Action::Crop.button(ui, actions);
            if metadata.size != metadata.whole_size && ui.button("Uncrop").clicked() {
                let name = name.to_owned();
                session.edit_import(move |graph, assets| {
                    graph.crop(&name, None, assets).map(|()| None)
                });
            }
            Action::Stamp.button(ui, actions);
            Action::Imitate.button(ui, actions);
        });
    }
    ui.separator();
}
