//! A Layers node's stack, with the top material first.

use eframe::egui;
use eframe::egui::{Align, Button, ComboBox, Layout, TextEdit, Ui};
use orogen_base::values::{Choice, Material};
use orogen_graph::document::{Node, biome_stack};
use orogen_kinds::{Biome, LAYERS};
use orogen_nodes::{Input, Unit};

use super::fields::{color_box, number_box};
use super::widgets::{Change, icon_button, input_row, row_label, text_field};
use super::{lists, ramps};
use crate::actions::Action;
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::session::Session;

pub fn show(
    ui: &mut Ui,
    (name, node): (&str, &Node),
    session: &mut Session,
    focus: &mut Focus,
    actions: &mut Vec<Action>,
) {
    ui.horizontal(|ui| {
        let state = if LAYERS.stack.of(node).is_empty() { "" } else { ", edited" };
        ui.menu_button(format!("Biome: {}{state}", LAYERS.biome.of(node).name()), |ui| {
            if let Some(biome) = biomes(ui) {
                session.edit(|graph| graph.set_biome(name, biome));
            }
        });
        if ui.button("Add Material").clicked() {
            focus.material = session.edit(|graph| graph.add_material(name));
        }
    });
    for (index, material) in node.materials().iter().enumerate().rev() {
        ui.push_id(&material.name, |ui| {
            let mut stack = node.materials().to_vec();
            ui.horizontal(|ui| summary(ui, &mut stack, index, focus));
            if focus.material.as_ref() == Some(&material.name)
                && stack.len() == node.materials().len()
            {
                egui::Frame::group(ui.style()).show(ui, |ui| {
                    identity(ui, (name, node), index, session, focus, actions);
                    settings(ui, &mut stack[index], index == 0);
                });
            }
            if stack != node.materials() {
                session.edit(|graph| graph.edit_stack(name, |own| *own = stack));
            }
        });
    }
}

fn biomes(ui: &mut Ui) -> Option<Biome> {
    let mut picked = None;
    for row in Biome::all().chunks(2) {
        ui.horizontal(|ui| {
            for biome in row {
                let colors = biome_stack(*biome).iter().take(7).zip(0..);
                let bands: Vec<_> = colors
                    .flat_map(|(material, index)| {
                        [0.0, 0.99].map(|end| ((f64::from(index) + end) / 7.0, material.color))
                    })
                    .collect();
                picked = picked
                    .or(ramps::thumbnail(ui, biome.name(), &bands).clicked().then_some(*biome));
            }
        });
    }
    picked
}

fn toggle(ui: &mut Ui, glyph: &str, meaning: &str, is_on: bool) -> bool {
    let response = ui.add(Button::selectable(is_on, glyph).small()).on_hover_text(meaning);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, meaning));
    response.clicked()
}

/// The one row that a material has while it is closed.
fn summary(ui: &mut Ui, stack: &mut Vec<Material>, index: usize, focus: &mut Focus) {
    let name = stack[index].name.clone();
    let count = stack.len();
    let switch = |chosen: &mut Option<String>| {
        *chosen = Some(name.clone()).filter(|name| chosen.as_ref() != Some(name))
    };
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().interact_size.x = 26.0;
    stack[index].color = color_box(ui, &name, stack[index].color).unwrap_or(stack[index].color);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let mut button = |is_enabled, glyph, meaning: String| {
            ui.add_enabled_ui(is_enabled, |ui| icon_button(ui, glyph, &meaning)).inner.clicked()
        };
        let is_removed = button(count > 1, "🗑", format!("Remove {name}"));
        let lowered = button(index > 0, "⏷", format!("Lower {name}")).then(|| index - 1);
        let raised = button(index + 1 < count, "⏶", format!("Raise {name}")).then_some(index + 1);
        if toggle(ui, "S", &format!("Solo {name}"), focus.solo.as_ref() == Some(&name)) {
            switch(&mut focus.solo);
        }
        stack[index].hidden ^= ui
            .add_enabled_ui(index > 0, |ui| {
                toggle(ui, "🚫", &format!("Hide {name}"), stack[index].hidden)
            })
            .inner;
        let title = egui::RichText::new(&name);
        let title = if stack[index].hidden { title.strikethrough().weak() } else { title };
        let is_open = focus.material.as_ref() == Some(&name);
        if ui
            .add(
                Button::selectable(is_open, (title, egui::Atom::grow()))
                    .min_size([ui.available_width(), 0.0].into())
                    .truncate(),
            )
            .clicked()
        {
            switch(&mut focus.material);
        }
        match lowered.or(raised) {
            Some(other) => stack.swap(index, other),
            None if is_removed => drop(stack.remove(index)),
            None => {}
        }
    });
}

/// Its name and its mask, which are stored together.
fn identity(
    ui: &mut Ui,
    (name, node): (&str, &Node),
    index: usize,
    session: &mut Session,
    focus: &mut Focus,
    actions: &mut Vec<Action>,
) {
    let material = &node.materials()[index];
    let renamed = ui.horizontal(|ui| {
        row_label(ui, "name", true);
        text_field(ui, ui.id().with("name"), &material.name, |text| TextEdit::singleline(text))
    });
    if let Some(new) = renamed.inner.map(|new| new.trim().to_owned())
        && session.edit(|graph| graph.rename_material(name, index, &new)).is_some()
    {
        (focus.material, focus.solo) = (Some(new), None);
    }
    let key = node.mask_key(&material.name);
    let mask = Input::fraction(
        "mask",
        0.0,
        "Wire a mask to this material's socket on the node, or paint it.",
    )
    .build();
    match input_row(ui, &mask, node.values.get(&key)) {
        Some(Change::Set(value)) => drop(session.edit(|graph| graph.set_value(name, &key, value))),
        Some(_) => drop(session.edit(|graph| graph.reset(name, &key))),
        None => {}
    }
    Action::PaintMaterial.button(ui, actions);
}

fn choice<C: Choice>(ui: &mut Ui, label: &str, help: &str, chosen: &mut C) {
    ui.horizontal(|ui| {
        let label_id = row_label(ui, label, true).on_hover_text(help).id;
        let shown = chosen.name();
        let options = |ui: &mut Ui| {
            C::all()
                .iter()
                .for_each(|option| drop(ui.selectable_value(chosen, *option, option.name())))
        };
        ComboBox::from_id_salt(label)
            .selected_text(shown)
            .show_ui(ui, options)
            .response
            .labelled_by(label_id);
    });
}

fn settings(ui: &mut Ui, material: &mut Material, is_base: bool) {
    ui.horizontal(|ui| {
        row_label(ui, "mottle", material.mottle.is_some())
            .on_hover_text("Its colour is mottled with this one.");
        material.mottle = color_box(ui, "the mottle", material.mottle.unwrap_or(material.color))
            .or(material.mottle);
    });
    choice(ui, "grain", "What the viewport draws close up.", &mut material.grain);
    if is_base {
        return lists::hint(
            ui,
            "The base lies wherever nothing covers it. Its mask brings it back through the others.",
        );
    }
    choice(
        ui,
        "on",
        "It also lies on this, as the nodes that made the ground have marked it.",
        &mut material.on,
    );
    for (name, band, widest @ [least, most]) in material.bands_mut() {
        ui.horizontal(|ui| {
            let label = row_label(ui, name, *band != widest);
            let [from, to] = *band;
            for (end, range) in band.iter_mut().zip([(least, to), (from, most)]) {
                let input = Input::number(name, 0.0, "")
                    .range(range.0, range.1)
                    .slider(least, most)
                    .unit(if most > 1.0 { Unit::Degrees } else { Unit::None });
                let (field, typed) = number_box(ui, &input.build(), *end, 52.0);
                field.labelled_by(label.id);
                *end = typed.unwrap_or(*end);
            }
        });
    }
    let amount = Input::fraction(
        "amount",
        1.0,
        "The share of the ground within those bands that it covers, in patches.",
    )
    .build();
    match input_row(
        ui,
        &amount,
        Some(orogen_base::values::Value::Number(material.amount))
            .filter(|_| material.amount < 1.0)
            .as_ref(),
    ) {
        Some(Change::Set(value)) => material.amount = value.as_number().unwrap_or(1.0),
        Some(_) => material.amount = 1.0,
        None => {}
    }
    if !material.has_rule() {
        lists::hint(
            ui,
            "Until a band is narrowed or the amount lowered, it lies only on its mask and on what \
             is chosen above.",
        );
    }
}
