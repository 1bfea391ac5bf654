//! The export dialog. Its settings are kept in the graph.

use std::path::Path;

use eframe::egui::{self, Grid, RichText, Ui};

use super::{Errand, window};
use crate::document::{Graph, Node, Value};
use crate::editor::app::Editor;
use crate::editor::inspector::{Change, input_row};
use crate::editor::session::Notice;
use crate::editor::theme;
use crate::editor::workers::RunningExport;
use crate::error::Error;
use crate::export::{Export, Exported, Levels, Map, MeshStyle, Target, Tiling};
use crate::formats::Format;
use crate::gpu::Request;
use crate::nodes::EXPORT_SETTINGS;

#[derive(Default)]
pub struct ExportDialog {
    /// The settings being edited, while the dialog is open.
    settings: Option<Node>,
    /// How the last export ended.
    outcome: Option<Result<Exported, String>>,
}

impl ExportDialog {
    pub fn open(&mut self, graph: &Graph) {
        let mut settings = graph.export.as_deref().cloned().unwrap_or_else(|| Node::new(&EXPORT_SETTINGS));
        if settings.text("file").is_empty() {
            let name = graph.origin.label().unwrap_or("terrain".into());
            set_file(
                &mut settings,
                graph,
                &graph.origin.resolve(&format!("{}.png", name.file_stem().unwrap_or_default().to_string_lossy())),
            );
        }
        *self = Self { settings: Some(settings), outcome: None };
    }

    pub fn set_file(&mut self, graph: &Graph, path: &Path) {
        self.settings.iter_mut().for_each(|settings| set_file(settings, graph, path));
    }
}

fn set_file(settings: &mut Node, graph: &Graph, path: &Path) {
    settings.values.insert("file".into(), Value::Text(graph.path_to(path)));
}

fn target(settings: &Node) -> Option<Target> {
    Target::named(settings.text("target"))
}

fn tiling(settings: &Node) -> Option<Tiling> {
    let shared_edges = settings.value("separate_edges") != Some(&Value::Flag(true));
    Some(Tiling { per_side: settings.number("tiles") as u32, shared_edges, shard: (1, 1) })
        .filter(|tiling| tiling.per_side > 1)
}

fn is_mesh(settings: &Node) -> bool {
    matches!(Format::of(Path::new(settings.text("file"))), Ok(Format::Mesh(_)))
}

/// The same export that the command line would make of these settings.
fn describe(settings: &Node, graph: &Graph) -> Export {
    let (target, [width, height]) =
        (target(settings), Target::map_size(target(settings), &graph.world, settings.number("size") as u32));
    let mut request = Request::new(width, height);
    if !settings.text("output").is_empty() {
        request = request.output(settings.text("output"));
    }
    let map = match settings.text("map") {
        "Normals" => Map::Normals(None),
        "Splat" => Map::Splat(
            settings
                .text("masks")
                .split(',')
                .map(str::trim)
                .filter(|mask| !mask.is_empty())
                .map(str::to_owned)
                .collect(),
        ),
        _ => Map::Field,
    };
    let sides = Some(settings.number("sides") as u32).filter(|sides| *sides > 0);
    let mesh = match settings.text("mesh") {
        "Simplified" if is_mesh(settings) => MeshStyle::Simplified { max_error: settings.number("max_error") },
        "Terraced" if is_mesh(settings) => {
            MeshStyle::Terraced { levels: Levels::Even(settings.number("terraces") as u32), sides }
        }
        _ => MeshStyle::Regular,
    };
    let range = (settings.value("fixed_range") == Some(&Value::Flag(true)))
        .then(|| [settings.number("min"), settings.number("max")]);
    Export {
        path: graph.origin.resolve(settings.text("file")),
        request,
        range,
        target,
        map,
        tiling: tiling(settings),
        mesh,
    }
}

fn applies(settings: &Node, input: &str) -> bool {
    let is_quantized = settings.text("map") == "Values"
        && matches!(Format::of(Path::new(settings.text("file"))), Ok(Format::Raster(format)) if format.is_quantized());
    match input {
        "output" => settings.text("map") != "Splat",
        "masks" => settings.text("map") == "Splat",
        "fixed_range" => is_quantized,
        "min" | "max" => is_quantized && settings.value("fixed_range") == Some(&Value::Flag(true)),
        "separate_edges" => tiling(settings).is_some(),
        "mesh" => is_mesh(settings),
        "max_error" => is_mesh(settings) && settings.text("mesh") == "Simplified",
        "terraces" | "sides" => is_mesh(settings) && settings.text("mesh") == "Terraced",
        _ => true,
    }
}

/// The map sizes that suit the target and the tiling.
fn good_sizes(settings: &Node) -> Vec<u32> {
    let own = target(settings)
        .map(Target::sides)
        .filter(|sides| !sides.is_empty())
        .unwrap_or((8..=13).map(|power| (1 << power) + 1).collect());
    own.into_iter()
        .filter(|side| (250..9000).contains(side))
        .map(|side| tiling(settings).map_or(side, |tiling| tiling.map_side(side)))
        .collect()
}

/// A new target or tiling brings a format and a size that it accepts.
fn conform(settings: &mut Node) {
    let Some(target) = target(settings) else { return };
    let file = Path::new(settings.text("file"));
    if settings.text("map") == "Values" && !target.extensions().contains(&crate::files::extension(file).as_str()) {
        settings.values.insert(
            "file".into(),
            Value::Text(file.with_extension(target.extensions()[0]).to_string_lossy().into_owned()),
        );
    }
    let size = settings.number("size") as u32;
    let nearest = good_sizes(settings).into_iter().min_by_key(|side| side.abs_diff(size));
    settings.values.extend(
        nearest.filter(|side| *side <= crate::limits::MAP_SIDE).map(|side| ("size".into(), Value::Number(side.into()))),
    );
}

/// Returns whether the user wants to browse for the file.
fn edit_settings(ui: &mut Ui, settings: &mut Node, graph: &Graph) -> bool {
    let mut browse = false;
    for input in EXPORT_SETTINGS.inputs.iter() {
        let name = input.name.as_str();
        let change = match name {
            _ if !applies(settings, name) => None,
            "output" => choices(
                ui,
                "output",
                graph.output_names().map(|output| (output.to_owned(), Value::Text(output.into()))),
                settings.value(name),
            ),
            _ => ui.push_id(name, |ui| input_row(ui, input, settings.values.get(name))).inner,
        };
        let sizes = good_sizes(settings).into_iter().map(|side| (side.to_string(), Value::Number(side.into())));
        let change = change.or((name == "size").then(|| choices(ui, "", sizes, settings.value(name))).flatten());
        match change {
            Some(Change::Set(value)) if input.check(&value).is_ok() => {
                settings.values.insert(name.into(), value);
                if ["target", "tiles", "separate_edges"].contains(&name) {
                    conform(settings);
                }
            }
            Some(Change::Reset) => drop(settings.values.remove(name)),
            other => browse |= matches!(other, Some(Change::Browse)),
        }
    }
    browse
}

fn choices(
    ui: &mut Ui,
    label: &str,
    options: impl Iterator<Item = (String, Value)>,
    current: Option<&Value>,
) -> Option<Change> {
    let row = ui.horizontal(|ui| {
        crate::editor::inspector::row_label(ui, label, false);
        let is_current = |text: &str, value: &Value| {
            current == Some(value)
                || (text == crate::document::HEIGHT_OUTPUT && current == Some(&Value::Text(String::new())))
        };
        ui.horizontal_wrapped(|ui| {
            options.filter(|(text, value)| ui.selectable_label(is_current(text, value), text).clicked()).last()
        })
        .inner
    });
    row.inner.map(|(_, value)| Change::Set(value))
}

fn show_outcome(ui: &mut Ui, exported: &Exported) {
    let names: Vec<_> =
        exported.files.iter().take(8).map(|file| file.file_name().unwrap_or_default().to_string_lossy()).collect();
    ui.label(format!("Wrote {} files: {}", exported.files.len(), names.join(", ")).replace("Wrote 1 files:", "Wrote"));
    exported.range.into_iter().for_each(|[min, max]| drop(ui.label(format!("Range: {min:.2} to {max:.2}"))));
    exported.warnings.iter().for_each(|warning| drop(ui.colored_label(theme::ACCENT, warning)));
    if !exported.settings.is_empty() {
        ui.label(RichText::new("Type these into the engine. Click one to copy it.").small().color(theme::FAINT_TEXT));
    }
    Grid::new("engine settings").striped(true).spacing([20.0, 1.0]).show(ui, |ui| {
        for (name, value) in &exported.settings {
            ui.label(name);
            if ui.add(egui::Button::new(RichText::new(value).monospace()).frame_when_inactive(false)).clicked() {
                ui.ctx().copy_text(value.clone());
            }
            ui.end_row();
        }
    });
}

impl Editor {
    pub(super) fn show_export(&mut self, context: &egui::Context) {
        if let Some(result) = self.export.as_ref().and_then(RunningExport::finished) {
            self.export = None;
            if self.dialogs.export.settings.is_none() && !matches!(result, Err(Error::Cancelled)) {
                self.dialogs.export.open(self.session.graph());
            }
            self.session.notice =
                Some(result.as_ref().map_or_else(
                    |error| Notice::Refused(format!("Export: {error}")),
                    |_| Notice::Done("Exported".into()),
                ));
            self.dialogs.export.outcome = Some(result.map_err(|error| error.to_string()));
        }
        let Some(mut settings) = self.dialogs.export.settings.take() else { return };
        let mut is_open = true;
        window(context, "Export").open(&mut is_open).show(context, |ui| {
            ui.set_width(440.0);
            if edit_settings(ui, &mut settings, self.session.graph()) {
                let name =
                    Path::new(settings.text("file")).file_name().unwrap_or_default().to_string_lossy().into_owned();
                self.dialogs.picker.start(Errand::ExportFile(name), &self.session, &self.wake);
            }
            ui.separator();
            self.export_button(ui, &settings);
            match &self.dialogs.export.outcome {
                Some(Ok(exported)) => show_outcome(ui, exported),
                Some(Err(reason)) => drop(ui.colored_label(theme::ERROR, reason)),
                None => {}
            }
        });
        self.dialogs.export.settings = is_open.then_some(settings);
    }

    fn export_button(&mut self, ui: &mut Ui, settings: &Node) {
        let export = describe(settings, self.session.graph());
        let checked = export.check(&self.session.plan);
        let [width, height] = export.request.size;
        let full_path = std::path::absolute(&export.path).unwrap_or_default();
        match &checked {
            Ok(()) => ui.label(
                RichText::new(format!("{width}×{height} samples to {}", full_path.display()))
                    .small()
                    .color(theme::FAINT_TEXT),
            ),
            Err(error) => ui.colored_label(theme::ERROR, error.to_string()),
        };
        let label = if export.path.exists() { "Export and Replace" } else { "Export Now" };
        if ui
            .add_enabled(
                checked.is_ok() && self.export.is_none(),
                egui::Button::new(label).fill(ui.visuals().selection.bg_fill),
            )
            .clicked()
        {
            self.session.edit(|graph| {
                graph.export = Some(settings.clone().into());
                Ok(())
            });
            self.dialogs.export.outcome = None;
            self.export = Some(RunningExport::start(
                self.background.clone(),
                self.session.graph().clone(),
                export,
                self.wake.clone(),
            ));
        }
    }
}
