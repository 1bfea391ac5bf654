//! The shapes of a map: their list, and the settings of the selected one.

use eframe::egui::{CollapsingHeader, ComboBox, ScrollArea, TextStyle, Ui};
use orogen_base::values::{Biome, Choice, Geometry, Setting, Shape, ShapeKind, Value, World};
use orogen_drawing::Region;
use orogen_graph::document::Node;
use orogen_kinds::MAP;
use orogen_mesh::Model;
use orogen_nodes::{Input, Unit};

use super::lists::hint;
use super::widgets::{Change, icon_button, input_row, row_label};
use crate::edits::prelude::*;
use crate::edits::shapes_of;
use crate::focus::Focus;
use crate::session::Session;

/// Rows of the list, beyond which it scrolls.
const LISTED: usize = 24;

pub fn show(ui: &mut Ui, (name, node): (&str, &Node), session: &mut Session, focus: &mut Focus) {
    let own = MAP.shapes.of(node);
    let plan = session.plan.clone();
    let all = shapes_of(&plan, name);
    let in_file = all.len().saturating_sub(own.len());
    if in_file > 0 {
        hint(ui, &format!("Shapes in its file: {in_file}. Edit them there, and the land follows."));
        let help = "Copies them into the graph, to be edited here, and lets go of the file.";
        if ui.button("Take the File's Shapes In").on_hover_text(help).clicked() {
            session.edit(|graph| graph.take_in_shapes(name, &plan));
            focus.shape = None;
        }
    } else if own.is_empty() {
        hint(ui, "Nothing is drawn yet. Pick Draw above the viewport, and begin with a coast.");
    }
    focus.shape.take_if(|index| *index >= own.len());
    if let Some(index) = focus.shape {
        ui.separator();
        let mut edited = Shape::clone(&own[index]);
        ui.push_id(index, |ui| settings(ui, &mut edited, &plan.world));
        if edited != *own[index] {
            session.edit(|graph| graph.replace_shape(name, index, edited));
        }
    }
    let is_drawn = |biome: &&Biome| all.iter().any(|shape| shape.biome == Some(**biome));
    for biome in Biome::all().iter().filter(is_drawn) {
        let title = format!("Add {} Materials and Plants", biome.name());
        let help = "Adds the nodes that give the regions of that biome their own look.";
        if !session.graph().has_biome(*biome) && ui.button(title).on_hover_text(help).clicked() {
            session
                .edit(|graph| graph.add_biome(name, *biome).map(|()| graph.place_after_sources()));
        }
    }
    ui.separator();
    let label = ui.text_style_height(&TextStyle::Button) + 2.0 * ui.spacing().button_padding.y;
    let row_height = ui.spacing().interact_size.y.max(label.ceil());
    let mut list = ScrollArea::vertical().id_salt("shapes").auto_shrink([false, true]);
    let shown = ui.id().with("shape that the list shows");
    let was_shown = ui.data_mut(|data| data.get_temp::<Option<usize>>(shown)).flatten();
    ui.data_mut(|data| data.insert_temp(shown, focus.shape));
    let pitch = row_height + ui.spacing().item_spacing.y;
    if let Some(index) = focus.shape.filter(|_| focus.shape != was_shown) {
        list = list.vertical_scroll_offset(index.saturating_sub(LISTED / 2) as f32 * pitch);
    }
    let height = own.len().min(LISTED) as f32 * pitch;
    list.max_height(height).min_scrolled_height(height).show_rows(
        ui,
        row_height,
        own.len(),
        |ui, rows| {
            for index in rows {
                let shape = &own[index];
                let title = shape.title();
                ui.horizontal(|ui| {
                    if icon_button(ui, "🗑", &format!("Remove {title}")).clicked() {
                        session.edit(|graph| graph.remove_shape(name, index));
                        focus.shape = None;
                    }
                    if ui.selectable_label(focus.shape == Some(index), title).clicked() {
                        focus.shape = Some(index);
                        ui.data_mut(|data| data.insert_temp(shown, focus.shape));
                    }
                });
            }
        },
    );
}

fn settings(ui: &mut Ui, shape: &mut Shape, world: &World) {
    ui.strong(shape.kind.name());
    text_row(ui, "name", "What messages and Region nodes call it.", &mut shape.name);
    if shape.kind == ShapeKind::Object {
        let help =
            "Its kind in an export: any word. One such as oak or rock picks the stand-in too.";
        text_row(ui, "model", help, &mut shape.model);
        ui.menu_button("Pick a Model", |ui| {
            for model in Model::all().iter().filter(|own| ui.button(own.name()).clicked()) {
                shape.model = model.name().to_lowercase();
            }
        });
    }
    if shape.kind == ShapeKind::Region {
        ui.horizontal(|ui| {
            let label = row_label(ui, "biome", shape.biome.is_some());
            let name = |biome: Option<Biome>| biome.map_or("None", Biome::name);
            let combo =
                ComboBox::from_id_salt("biome").height(400.0).selected_text(name(shape.biome));
            let combo = combo.show_ui(ui, |ui| {
                for biome in [None].into_iter().chain(Biome::all().iter().copied().map(Some)) {
                    ui.selectable_value(&mut shape.biome, biome, name(biome));
                }
            });
            combo.response.labelled_by(label.id);
        });
    }
    for setting in shape.kind.settings() {
        let mut number = shape.settings.remove(setting);
        let of_biome =
            Region::usual(shape.biome, *setting).map(|own| (f64::from(own) * 1e4).round() / 1e4);
        number_row(ui, &input_for(setting.name(), *setting, of_biome, world), &mut number);
        shape.settings.extend(number.map(|number| (*setting, number)));
    }
    if shape.kind.geometry() == Geometry::Outline {
        let help = "Runs straight from point to point, rather than in a curve.";
        let value = shape.is_straight.then_some(Value::Flag(true));
        if let Some(change) = input_row(ui, &Input::flag("straight", help).build(), value.as_ref())
        {
            shape.is_straight = matches!(change, Change::Set(Value::Flag(true)));
        }
    }
    if shape.kind.geometry() == Geometry::Line {
        CollapsingHeader::new("Heights of its points").show_unindented(ui, |ui| {
            for (point, number) in shape.points.iter_mut().zip(1..) {
                let input = input_for(&format!("point {number}"), Setting::Height, None, world);
                number_row(ui, &input, &mut point.height);
            }
        });
    }
}

fn text_row(ui: &mut Ui, name: &str, help: &str, text: &mut String) {
    let value = (!text.is_empty()).then(|| Value::Text(text.clone()));
    match ui
        .push_id(name, |ui| input_row(ui, &Input::text(name, help).build(), value.as_ref()))
        .inner
    {
        Some(Change::Set(Value::Text(typed))) => *text = typed,
        Some(Change::Reset) => text.clear(),
        _ => {}
    }
}

fn number_row(ui: &mut Ui, input: &Input, number: &mut Option<f64>) {
    let auto = input.guidance.sentinel.map(|sentinel| sentinel.number);
    match ui
        .push_id(&input.name, |ui| input_row(ui, input, number.map(Value::Number).as_ref()))
        .inner
    {
        Some(Change::Set(Value::Number(own))) if Some(own) != auto => {
            *number = Some(own.max(auto.map_or(own, |auto| auto + AUTO_BELOW)));
        }
        Some(_) => *number = None,
        None => {}
    }
}

/// How far under a setting's range the number lies that stands for none.
const AUTO_BELOW: f64 = 1.0;

fn input_for(name: &str, setting: Setting, usual: Option<f64>, world: &World) -> Input {
    let (least, most) = setting.range();
    let sea = world.sea_level.unwrap_or(0.0);
    let highest = sea + (0.25 * world.longer_side()).min(6000.0);
    let (unit, slider, help) = match setting {
        Setting::Height => {
            (Unit::Metres, (sea, highest), "Its height. Left as auto, it suits the map.")
        }
        Setting::Width => (Unit::Metres, (1.0, 60.0), "Its width."),
        Setting::Drop => (Unit::Metres, (1.0, 150.0), "How far the water falls."),
        Setting::Depth => (Unit::Metres, (1.0, 100.0), "How deep it is in its middle."),
        Setting::MaxGrade => (Unit::None, (1.0, 40.0), "The steepest that it climbs, in percent."),
        Setting::Turn => (Unit::Degrees, (0.0, 360.0), "How far it is turned, clockwise."),
        Setting::Size => (Unit::None, (0.1, 5.0), "Its scale."),
        Setting::Strength => (Unit::None, (0.0, 4.0), "In place of Erode's own, inside it."),
        Setting::TalusAngle => (Unit::Degrees, (15.0, 70.0), "In place of Erode's own, inside it."),
        _ => (Unit::None, (least, most), "In place of Erode's own, inside it."),
    };
    let auto = least - AUTO_BELOW;
    let input = Input::number(name, usual.unwrap_or(auto), help).unit(unit).range(auto, most);
    input.slider(slider.0, slider.1).sentinel(auto, "auto").build()
}
