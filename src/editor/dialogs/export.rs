//! The export dialog. Its settings are kept in the graph.

use std::path::Path;

use eframe::egui::{self, Grid, RichText, Ui};

use super::export_settings::ExportSettings;
use super::{FilePurpose, window};
use crate::document::{Graph, HEIGHT_OUTPUT};
use crate::editor::app::Editor;
use crate::editor::inspector::{Change, input_row, row_label};
use crate::editor::session::Notice;
use crate::editor::theme;
use crate::editor::workers::RunningExport;
use crate::error::Error;
use crate::export::Exported;
use crate::files;
use crate::nodes::{EXPORT_SETTINGS, InputId};
use crate::values::Value;

#[derive(Default)]
pub struct ExportDialog {
    /// The settings being edited, while the dialog is open.
    settings: Option<ExportSettings>,
    /// How the last export ended.
    outcome: Option<Result<Exported, Error>>,
}

impl ExportDialog {
    pub fn open(&mut self, graph: &Graph) {
        *self = Self { settings: Some(ExportSettings::of(graph)), outcome: None };
    }

    pub fn set_file(&mut self, graph: &Graph, path: &Path) {
        if let Some(settings) = &mut self.settings {
            settings.set_file(graph, path);
        }
    }
}

/// Returns whether the user wants to browse for the file.
fn edit_settings(ui: &mut Ui, settings: &mut ExportSettings, graph: &Graph) -> bool {
    let mut browse = false;
    for (id, input) in (0..).map(InputId).zip(&EXPORT_SETTINGS.kind.inputs) {
        if !settings.applies(id) {
            continue;
        }
        let current = settings.0.value(input);
        let mut change = if id == EXPORT_SETTINGS.output.id {
            choices(
                ui,
                &input.name,
                graph.output_names().map(|output| (output.to_owned(), Value::Text(output.into()))),
                current,
            )
        } else {
            ui.push_id(&input.name, |ui| input_row(ui, input, settings.0.values.get(&input.name))).inner
        };
        if id == EXPORT_SETTINGS.size.id {
            let sizes = settings.good_sizes().into_iter().map(|side| (side.to_string(), Value::Number(side.into())));
            change = change.or(choices(ui, "", sizes, current));
        }
        match change {
            Some(Change::Set(value)) => settings.set(id, value),
            Some(Change::Reset) => _ = settings.0.values.remove(&input.name),
            Some(Change::Browse) => browse = true,
            None => {}
        }
    }
    browse
}

fn choices(
    ui: &mut Ui,
    label: &str,
    options: impl Iterator<Item = (String, Value)>,
    current: &Value,
) -> Option<Change> {
    let row = ui.horizontal(|ui| {
        row_label(ui, label, false);
        let is_current =
            |text: &str, value: &Value| current == value || (text == HEIGHT_OUTPUT && current.as_text() == Some(""));
        ui.horizontal_wrapped(|ui| {
            options.filter(|(text, value)| ui.selectable_label(is_current(text, value), text).clicked()).last()
        })
        .inner
    });
    row.inner.map(|(_, value)| Change::Set(value))
}

fn show_outcome(ui: &mut Ui, exported: &Exported) {
    let names = exported.files.iter().take(8).map(|file| files::name_of(file)).collect::<Vec<_>>().join(", ");
    ui.label(match exported.files.len() {
        1 => format!("Wrote {names}"),
        count => format!("Wrote {count} files: {names}"),
    });
    if let Some([min, max]) = exported.range {
        ui.label(format!("Range: {min:.2} to {max:.2}"));
    }
    for warning in &exported.warnings {
        ui.colored_label(theme::ACCENT, warning);
    }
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
            self.dialogs.export.outcome = Some(result);
        }
        let Some(mut settings) = self.dialogs.export.settings.take() else { return };
        let mut is_open = true;
        window(context, "Export").open(&mut is_open).show(context, |ui| {
            ui.set_width(440.0);
            if edit_settings(ui, &mut settings, self.session.graph()) {
                let name = files::name_of(settings.file());
                self.dialogs.picker.start(FilePurpose::ExportFile(name), &self.session, &self.wake);
            }
            ui.separator();
            self.export_button(ui, &settings);
            match &self.dialogs.export.outcome {
                Some(Ok(exported)) => show_outcome(ui, exported),
                Some(Err(reason)) => drop(ui.colored_label(theme::ERROR, reason.to_string())),
                None => {}
            }
        });
        self.dialogs.export.settings = is_open.then_some(settings);
    }

    fn export_button(&mut self, ui: &mut Ui, settings: &ExportSettings) {
        let export = settings.describe(self.session.graph());
        let checked = export.check(&self.session.plan);
        let [width, height] = export.request.size;
        let full_path = files::absolute(&export.path);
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
                graph.export = Some(settings.0.clone().into());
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
