//! The world's settings and the graph's named outputs.

use eframe::egui::{Align, ComboBox, Layout, RichText, TextEdit, Ui};
use orogen_base::limits;
use orogen_base::values::{Value, Wire, World};
use orogen_graph::document::HEIGHT_OUTPUT;
use orogen_nodes::{DRY, Input};

use super::widgets::{Change, icon_button, input_row, text_field};
use crate::actions::Action;
use crate::edits::comment_lines;
use crate::session::Session;
use crate::theme;

pub fn show(ui: &mut Ui, session: &mut Session, actions: &mut Vec<Action>) {
    ui.heading("World");
    let description = session.graph().description();
    let hint = "What this graph is. As a preset, it has this as its help.";
    if let Some(text) = text_field(ui, ui.id().with("description"), &description, |text| {
        TextEdit::multiline(text)
            .desired_rows(1)
            .hint_text(hint)
            .font(eframe::egui::TextStyle::Small)
    }) {
        session.change(|graph| {
            let paragraph =
                graph.remarks.heading.iter().take_while(|line| !line.trim().is_empty()).count();
            graph.remarks.heading.splice(..paragraph, comment_lines(text.trim()));
        });
    }
    ui.separator();
    if session.is_enclosed() {
        super::lists::hint(
            ui,
            "A preset takes the size, the seed and the sea of the graph that uses it.",
        );
    } else {
        let before = session.graph().world;
        let mut world = before.unextended();
        settings(ui, &mut world);
        if world != before.unextended() {
            session.edit(|graph| graph.set_world(world.with_margins(before.margins)));
        }
        if before.is_extended() {
            let ([width, length], [x, y]) = (before.size, before.corner().to_array());
            let text =
                format!("Grown or cropped, the map is {width} × {length} m from ({x}, {y}).");
            super::lists::hint(ui, &text);
        }
        if let Some(georeference) = session.graph().georeference.clone() {
            let [east, north] = georeference.rounded(georeference.origin);
            let crs = georeference.crs.map_or("no named system".into(), |crs| crs.title());
            ui.horizontal(|ui| {
                if icon_button(ui, "🗑", "Forget this place").clicked() {
                    session.change(|graph| graph.georeference = None);
                }
                ui.add(
                    eframe::egui::Label::new(
                        RichText::new(format!(
                            "Its north-west corner is at {east}, {north} in {crs}."
                        ))
                        .small(),
                    )
                    .wrap(),
                );
            });
        }
        ui.horizontal_wrapped(|ui| {
            Action::Variations.button(ui, actions);
            Action::Resize.button(ui, actions);
            Action::Extend.button(ui, actions);
        });
    }

    if session.is_enclosed() || session.graph().knobs().next().is_some() {
        Action::Knobs.button(ui, actions);
    }

    ui.add_space(10.0);
    ui.heading("Outputs");
    ui.label(
        RichText::new(
            "What is exported. The viewport shows height, layers, color, water_level and water, \
             and any points.",
        )
        .small()
        .color(theme::FAINT_TEXT),
    );
    ui.separator();
    outputs(ui, session);
    ui.add_space(6.0);
    Action::Export.button(ui, actions);
    if !session.is_enclosed() && session.open_lock().is_none() {
        super::locks::list(ui, session, actions);
    }
}

pub(super) fn row(ui: &mut Ui, input: Input, number: Option<f64>) -> Option<f64> {
    let value = number.map(Value::Number);
    match ui.push_id(&input.name, |ui| input_row(ui, &input, value.as_ref())).inner {
        Some(Change::Set(value)) => value.as_number(),
        Some(Change::Reset) => None,
        _ => number,
    }
}

fn size(ui: &mut Ui, size: &mut [f64; 2]) {
    let default = World::default().size[0];
    let (least, most) = limits::WORLD_METRES;
    let side = |name, default, help| {
        Input::length(name, default, help).range(least, most).slider(250.0, 100_000.0).build()
    };
    let [width, length] = *size;
    // The size at which the user unlinked the sides, so that another world starts linked.
    let unlinked_at = ui.id().with("unlinked");
    let mut is_linked =
        width == length && ui.data(|data| data.get_temp(unlinked_at)) != Some(width);
    let set_width = Some(width).filter(|width| *width != default);
    size[0] = row(ui, side("width", default, "From west to east."), set_width).unwrap_or(default);
    let set_length = Some(length).filter(|_| !is_linked);
    size[1] =
        row(ui, side("length", size[0], "From north to south."), set_length).unwrap_or(size[0]);
    if ui
        .checkbox(&mut is_linked, "square")
        .on_hover_text("Keeps the length the same as the width.")
        .changed()
    {
        ui.data_mut(|data| data.insert_temp(unlinked_at, if is_linked { 0.0 } else { size[0] }));
        size[1] = if is_linked { size[0] } else { size[1] };
    }
}

fn settings(ui: &mut Ui, world: &mut World) {
    size(ui, &mut world.size);
    let seed =
        Input { help: "Changes every node's pattern at once.".into(), ..Input::seed().build() };
    world.seed =
        row(ui, seed, Some(world.seed.into()).filter(|seed| *seed != 0.0)).unwrap_or(0.0) as u32;
    world.sea_level = row(
        ui,
        Input::height(
            "sea_level",
            DRY,
            "Once it is set, the viewport draws a sea here, and erosion and water nodes of the \
             newest revisions end at it.",
        )
        .sentinel(DRY, "no sea")
        .build(),
        world.sea_level,
    )
    .filter(|level| *level != DRY);
}

/// Every output of every node.
pub fn all_wires(session: &Session) -> Vec<Wire> {
    let outputs = |node| {
        session
            .plan
            .ports(node)
            .into_iter()
            .flat_map(|ports| &ports.outputs)
            .enumerate()
            .map(move |(index, output)| (node, index, output))
    };
    let wires = session.graph().node_names().flat_map(outputs);
    wires
        .map(|(node, index, output)| Wire {
            node: node.into(),
            output: (index > 0).then(|| output.name.clone()),
        })
        .collect()
}

fn outputs(ui: &mut Ui, session: &mut Session) {
    let graph = session.graph().clone();
    for (index, (name, wire)) in graph.outputs.iter().enumerate() {
        ui.push_id(index, |ui| {
            ui.horizontal(|ui| {
                let renamed = ui
                    .allocate_ui([96.0, 18.0].into(), |ui| {
                        text_field(ui, ui.id().with("name"), name, |text| {
                            TextEdit::singleline(text)
                        })
                    })
                    .inner;
                let mut source = wire.clone();
                let removed = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    let removed = icon_button(ui, "🗑", &format!("Remove output {name}")).clicked();
                    ComboBox::from_id_salt("source")
                        .selected_text(wire.to_string())
                        .width(ui.available_width())
                        .height(420.0)
                        .truncate()
                        .show_ui(ui, |ui| {
                            for wire in all_wires(session) {
                                ui.selectable_value(&mut source, wire.clone(), wire.to_string());
                            }
                        });
                    removed
                });
                if removed.inner {
                    session.edit(|graph| Ok(graph.outputs.shift_remove(name)));
                } else if let Some(new_name) = renamed {
                    session.edit(|graph| graph.rename_output(name, new_name.trim()));
                } else if source != *wire {
                    session.edit(|graph| graph.set_output(name, &source.to_string()));
                }
            })
        });
    }
    if let Some(last) = graph.node_names().last()
        && ui.button("Add Output").clicked()
    {
        let mut names = [HEIGHT_OUTPUT.to_owned()]
            .into_iter()
            .chain((1..).map(|number| format!("mask{number}")));
        let name = names.find(|name| graph.output(name).is_none());
        let Some(name) = name else { return };
        session.edit(|graph| graph.set_output(&name, last));
    }
}
