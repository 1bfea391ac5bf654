//! Choosing what a sheet varies, and how far.

use eframe::egui::{Label, ScrollArea, Ui};
use orogen_graph::varying::{Range, Varying, numbers_of};
use orogen_nodes::InputType;

use crate::inspector::{icon_button, number_box};
use crate::session::Session;

pub const WIDTH: f32 = 220.0;

pub fn show(ui: &mut Ui, varying: &mut Varying, session: &Session) {
    ui.checkbox(&mut varying.varies_seed, "The world's seed");
    varying.ranges.retain(|own| session.graph().nodes.contains_key(&own.node));
    varying.ranges.retain_mut(|range| {
        ui.push_id((&range.node.clone(), &range.input.name.clone()), |ui| row(ui, range)).inner
    });
    ui.menu_button("Vary a Value…", |ui| {
        let graph = session.graph();
        ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
            for node in graph.node_names() {
                let mut numbers = numbers_of(graph, &session.plan, node);
                numbers.retain(|(input, _)| {
                    varying
                        .ranges
                        .iter()
                        .all(|own| own.node != node || own.input.name != input.name)
                });
                if numbers.is_empty() {
                    continue;
                }
                ui.menu_button(node, |ui| {
                    for (input, number) in numbers {
                        if ui.button(input.label()).on_hover_text(&input.help).clicked() {
                            varying.ranges.push(Range::around(node, input, number));
                        }
                    }
                });
            }
        });
    });
}

/// Returns whether it stays.
fn row(ui: &mut Ui, range: &mut Range) -> bool {
    let title = format!("{} of {}", range.input.label(), range.node);
    let is_dropped = ui.horizontal(|ui| {
        let is_dropped = icon_button(ui, "✖", &format!("Stop varying {title}")).clicked();
        ui.add(Label::new(&title).truncate());
        is_dropped
    });
    if range.input.ty != InputType::Seed {
        ui.horizontal(|ui| {
            for (end, word) in range.ends.iter_mut().zip(["from", "to"]) {
                let label = ui.label(word);
                let (field, typed) = number_box(ui, &range.input, *end, 66.0);
                field.labelled_by(label.id);
                *end = typed.unwrap_or(*end);
            }
        });
    }
    !is_dropped.inner
}
