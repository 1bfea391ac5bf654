//! The rows of one build's settings.

use eframe::egui::{Button, ComboBox, Ui};
use orogen_base::files;
use orogen_base::values::Value;
use orogen_export::ExportSettings;
use orogen_graph::document::{HEIGHT_OUTPUT, Variation};
use orogen_nodes::{EXPORT_SETTINGS as KEYS, Input, InputId};

use crate::edits::prelude::*;
use crate::inspector::{Change, complain, input_row, row_label};
use crate::session::Session;

/// Each by its extension.
pub const FORMATS: [(&str, &str); 12] = [
    ("png", "PNG image"),
    ("r16", "Raw, 16-bit (r16)"),
    ("raw", "Raw, 16-bit (raw)"),
    ("r32", "Raw, 32-bit float"),
    ("exr", "OpenEXR, 32-bit float"),
    ("tif", "GeoTIFF"),
    ("glb", "glTF binary"),
    ("obj", "OBJ mesh"),
    ("stl", "STL mesh"),
    ("csv", "CSV of points"),
    ("json", "JSON of points"),
    ("geojson", "GeoJSON of rivers and paths"),
];

/// Returns whether the user wants to browse for the file.
pub fn show(ui: &mut Ui, settings: &mut ExportSettings, session: &mut Session) -> bool {
    let mut browse = false;
    for (id, input) in (0..).map(InputId).zip(&KEYS.kind.inputs) {
        if !settings.applies(id) {
            continue;
        }
        if id == KEYS.file.id {
            formats(ui, settings, session);
        }
        let own_seed = (id == KEYS.variation.seed.id).then(|| Input {
            default: Value::Number(session.graph().seed().into()),
            ..input.clone()
        });
        let input = own_seed.as_ref().unwrap_or(input);
        let current = settings.0.value(input);
        let mut change = if id == KEYS.output.id {
            let outputs = session
                .graph()
                .output_names()
                .map(|output| (output.to_owned(), Value::Text(output.into())));
            choices(ui, &input.name, outputs, current)
        } else {
            ui.push_id(&input.name, |ui| input_row(ui, input, settings.0.values.get(&input.name)))
                .inner
        };
        if id == KEYS.size.id {
            let sizes = settings
                .good_sizes()
                .into_iter()
                .map(|side| (side.to_string(), Value::Number(side.into())));
            change = change.or(choices(ui, "", sizes, current));
            spacing(ui, settings, session);
        }
        match change {
            Some(Change::Set(value)) => {
                let mut changed = settings.clone();
                changed.set(id, Some(value));
                match Variation::check(&changed.0) {
                    Ok(()) => *settings = changed,
                    Err(cause) => complain(ui, cause.to_string()),
                }
            }
            Some(Change::Reset) => settings.set(id, None),
            Some(Change::Browse) => browse = true,
            Some(Change::Knob) | None => continue,
        }
        // Points cannot go in an image, nor heights in a list.
        if [KEYS.output.id, KEYS.map.id].contains(&id) && check(settings, session).is_err() {
            let mut others =
                ["png", "csv"].into_iter().map(|extension| in_format(settings, extension));
            let is_usable = |other: &ExportSettings| check(other, session).is_ok();
            *settings = others.find(is_usable).unwrap_or(settings.clone());
        }
    }
    browse
}

/// Engines work best with a whole number of metres from one sample to the next.
fn spacing(ui: &mut Ui, settings: &ExportSettings, session: &mut Session) {
    let world = session.graph().world;
    let size = settings.describe(session.graph()).request.size;
    let cells = f64::from(size[usize::from(world.size[1] > world.size[0])].max(2) - 1);
    ui.horizontal(|ui| {
        row_label(ui, "each sample", false);
        ui.label(format!("{} m", (1e3 * world.longer_side() / cells).round() / 1e3));
        ui.label(super::export::faint("Fit the world to"));
        for metres in [1.0, 2.0, 4.0] {
            let side = metres * cells;
            let button =
                ui.add_enabled(side != world.longer_side(), Button::new(format!("{metres} m")));
            if button
                .on_hover_text(format!("Scales the whole design to {side} m, heights too."))
                .clicked()
            {
                super::resize::resize(session, side);
            }
        }
    });
}

fn in_format(settings: &ExportSettings, extension: &str) -> ExportSettings {
    let mut other = settings.clone();
    other.set_extension(extension);
    other
}

fn check(settings: &ExportSettings, session: &Session) -> orogen_base::error::Result<()> {
    settings.describe(session.graph()).check(&session.plan).map(drop)
}

/// Those that cannot hold what is asked for are greyed, and say why.
fn formats(ui: &mut Ui, settings: &mut ExportSettings, session: &Session) {
    ui.horizontal(|ui| {
        let label = row_label(ui, "format", true);
        let now = files::extension(settings.file());
        let title = FORMATS
            .iter()
            .find(|(extension, _)| *extension == now)
            .map_or(now.as_str(), |(_, title)| title);
        let list = ComboBox::from_id_salt("format")
            .selected_text(title)
            .width(ui.available_width() - 26.0)
            .height(400.0)
            .show_ui(ui, |ui| {
                let is_otherwise_right = FORMATS
                    .iter()
                    .any(|(extension, _)| check(&in_format(settings, extension), session).is_ok());
                for (extension, title) in FORMATS {
                    let other = in_format(settings, extension);
                    let why = check(&other, session)
                        .err()
                        .filter(|_| is_otherwise_right)
                        .map(|error| error.to_string());
                    let row =
                        ui.add_enabled(why.is_none(), Button::selectable(extension == now, title));
                    if row.on_disabled_hover_text(why.unwrap_or_default()).clicked() {
                        *settings = other;
                    }
                }
            });
        list.response.labelled_by(label.id);
    });
}

fn choices(
    ui: &mut Ui,
    label: &str,
    options: impl Iterator<Item = (String, Value)>,
    current: &Value,
) -> Option<Change> {
    let row = ui.horizontal(|ui| {
        row_label(ui, label, false);
        let is_current = |text: &str, value: &Value| {
            current == value || (text == HEIGHT_OUTPUT && current.as_text() == Some(""))
        };
        ui.horizontal_wrapped(|ui| {
            options
                .filter(|(text, value)| {
                    ui.selectable_label(is_current(text, value), text).clicked()
                })
                .last()
        })
        .inner
    });
    row.inner.map(|(_, value)| Change::Set(value))
}
