//! The export dialog: the graph's builds, and the settings of one of them.

use eframe::egui;
use eframe::egui::{RichText, ScrollArea, Ui};
use orogen_base::error::Error;
use orogen_base::files;
use orogen_export::{Export, ExportSettings, Exported, Rerun, builds};
use orogen_graph::document::{HEIGHT_OUTPUT, PLAIN_BUILD};
use orogen_graph::plan::{Assets, Source};
use orogen_nodes::Role;

use super::state::Editor;
use crate::actions::Action;
use crate::dialogs::export::{faint, show_outcome, summary};
use crate::dialogs::{FilePurpose, export_settings, window};
use crate::edits::prelude::*;
use crate::inspector::{labelled_line, row_label};
use crate::session::Notice;
use crate::theme;
use crate::workers::RunningExport;

impl Editor {
    /// Writes those builds, or with no names every one, if they are out of date. With none to
    /// write, it shows where to add one.
    pub(super) fn build(&mut self, names: &[String]) {
        if self.session.graph().builds().next().is_none() {
            self.dialogs.export.is_open = true;
        } else if self.export.is_none()
            && let Some(builds) =
                self.session.accept(builds(self.session.graph(), names, &mut Assets::default()))
        {
            if builds.iter().any(|(_, export)| self.is_unplaced(export)) {
                self.session.notice =
                    Some(Notice::Refused("Save the graph first: its builds go beside it.".into()));
                return self.pick_file(FilePurpose::SaveAs(None));
            }
            self.start_export(builds);
        }
    }

    fn start_export(&mut self, builds: Vec<(String, Export)>) {
        (self.dialogs.export.outcomes, self.session.notice) = (Vec::new(), None);
        self.export = Some(RunningExport::start(
            self.background.clone(),
            self.session.graph().clone(),
            builds,
            self.wake.clone(),
        ));
    }

    pub(super) fn show_export(&mut self, context: &egui::Context, actions: &mut Vec<Action>) {
        if let Some(outcomes) = self.export.as_ref().and_then(RunningExport::finished) {
            (self.export, self.session.notice) = (None, Some(summary(&outcomes)));
            // A new range changes what must be typed into the engine.
            let needs_a_look = |(_, outcome): &&(String, Result<Exported, Error>)| match outcome {
                Ok(exported) => {
                    !exported.files.is_empty()
                        && (!exported.settings.is_empty() || !exported.warnings.is_empty())
                }
                Err(error) => !matches!(error, Error::Cancelled),
            };
            // A preset may have been opened meanwhile.
            let dialog =
                self.trail.first_mut().map_or(&mut self.dialogs.export, |outer| &mut outer.export);
            if let Some((name, _)) = outcomes.iter().find(needs_a_look).filter(|_| !dialog.is_open)
            {
                (dialog.is_open, dialog.chosen) = (true, name.clone());
            }
            dialog.outcomes = outcomes;
        }
        let mut is_open = self.dialogs.export.is_open;
        // Of one size, so that nothing moves as rows come and go.
        let height = (context.content_rect().height() - 130.0).clamp(200.0, 560.0);
        window(context, "Export").open(&mut is_open).show(context, |ui| {
            ui.horizontal_top(|ui| {
                ui.set_height(height);
                ui.vertical(|ui| self.build_list(ui, height, actions));
                ui.add_space(8.0);
                ui.vertical(|ui| {
                    ui.set_width(470.0);
                    let name = self.dialogs.export.chosen(&self.session);
                    self.export_button(ui, &name);
                    ui.separator();
                    ScrollArea::vertical()
                        .id_salt("settings")
                        .auto_shrink(false)
                        .max_height(height - 40.0)
                        .show(ui, |ui| ui.push_id(&name, |ui| self.build_settings(ui, &name)));
                });
            });
        });
        self.dialogs.export.is_open = is_open;
    }

    fn build_list(&mut self, ui: &mut Ui, height: f32, actions: &mut Vec<Action>) {
        ui.set_width(120.0);
        let chosen = self.dialogs.export.chosen(&self.session);
        let count = self.session.graph().builds().count();
        ui.add_enabled_ui(count > 0 && self.export.is_none(), |ui| {
            Action::Build.button(ui, actions)
        });
        ui.separator();
        ScrollArea::vertical().id_salt("builds").max_height(height - 100.0).show(ui, |ui| {
            for name in self
                .session
                .graph()
                .builds()
                .map(|(name, _)| name)
                .chain((count == 0).then_some(PLAIN_BUILD))
            {
                let row = egui::Button::selectable(name == chosen, (name, egui::Atom::grow()))
                    .min_size([120.0, 0.0].into())
                    .truncate();
                if ui.add(row).clicked() {
                    self.dialogs.export.chosen = name.into();
                }
            }
        });
        if ui.button("Add Build").on_hover_text("Another export, to keep in the graph.").clicked() {
            let add = |graph: &mut orogen_graph::document::Graph| {
                graph.set_build(&chosen, graph.build_named(&chosen));
                graph.add_build()
            };
            self.dialogs.export.chosen = self.session.edit(add).unwrap_or_default();
        }
        if count > 0 && ui.button("Remove Build").clicked() {
            self.session.change(|graph| graph.remove_build(&chosen));
        }
    }

    fn build_settings(&mut self, ui: &mut Ui, name: &str) {
        let before = self.session.graph().build_named(name);
        let mut settings = before.clone();
        let renamed = ui.horizontal(|ui| {
            let label = row_label(ui, "name", true);
            labelled_line(ui, ui.id().with("name"), name, &label)
        });
        if export_settings::show(ui, &mut settings, &mut self.session) {
            self.dialogs.picker.start(
                FilePurpose::ExportFile(files::name_of(settings.file())),
                &self.session,
                None,
                &self.wake,
            );
        }
        ui.separator();
        self.what_it_writes(ui, &settings);
        match self.dialogs.export.outcomes.iter().find(|(own, _)| own == name) {
            Some((_, Ok(exported))) => show_outcome(ui, exported),
            Some((_, Err(reason))) => drop(ui.colored_label(theme::ERROR, reason.to_string())),
            None => {}
        }
        if settings != before {
            self.dialogs.export.outcomes.retain(|(own, _)| own != name);
            self.session.change(|graph| graph.set_build(name, settings));
        }
        if let Some(new) = renamed.inner.map(|new| new.trim().to_owned())
            && self.session.edit(|graph| graph.rename_build(name, &new)).is_some()
        {
            self.dialogs.export.chosen = new;
        }
    }

    /// Says so if that is not the terrain in view.
    fn what_it_writes(&mut self, ui: &mut Ui, settings: &ExportSettings) {
        let export = settings.describe(self.session.graph());
        let plan = self.session.plan.clone();
        let others = match export.check(&plan) {
            Ok(1) => String::new(),
            Ok(count) => format!(", and {} more beside it", count - 1),
            Err(error) => return drop(ui.colored_label(theme::ERROR, error.to_string())),
        };
        for warning in self.background.forewarnings(&plan, &export) {
            ui.colored_label(theme::ACCENT, format!("Before you start: {warning}."));
        }
        if let Err(error) = export.variation.applied_to(self.session.graph()) {
            return drop(ui.colored_label(theme::ERROR, error.to_string()));
        }
        let [width, height] = export.request.size;
        let source = &export.request.source;
        let Some((output, wire)) =
            plan.output_name(source).and_then(|name| self.session.graph().output(name))
        else {
            return;
        };
        let file = if self.is_unplaced(&export) {
            "a file that you choose".into()
        } else {
            files::absolute(&export.path).display().to_string()
        };
        ui.label(faint(format!(
            "{width}×{height} samples of {output}, from the node {wire}, to {file}{others}"
        )));
        let previewed = self.viewport.previewed(&self.session, &self.focus);
        let output = output.clone();
        let wire = wire.clone();
        if let Source::Node(shown) = &previewed
            && plan.role(&previewed) == Role::Height
            && output.eq_ignore_ascii_case(HEIGHT_OUTPUT)
            && plan.field(&previewed).ok() != plan.field(source).ok()
        {
            ui.colored_label(
                theme::ACCENT,
                format!("The viewport shows {shown}, but this writes {wire}."),
            );
            if ui.button(format!("Make {shown} the {output}")).clicked() {
                self.session.edit(|graph| graph.set_output(&output, &shown.to_string()));
            }
        }
    }

    fn export_button(&mut self, ui: &mut Ui, name: &str) {
        let settings = self.session.graph().build_named(name);
        let export = settings.describe(self.session.graph());
        let checked = export.check(&self.session.plan);
        let label = match export.path.exists() {
            _ if self.is_unplaced(&export) => "Export To…",
            true => "Export and Replace",
            false => "Export Now",
        };
        let button = egui::Button::new(label).fill(ui.visuals().selection.bg_fill);
        let pressed = ui.horizontal(|ui| {
            let pressed =
                ui.add_enabled(checked.is_ok() && self.export.is_none(), button).clicked();
            match (&self.export, &checked) {
                (Some(running), _) => {
                    ui.add(egui::ProgressBar::new(running.stage().1).text(running.stage().0))
                }
                (None, Err(error)) => ui.add(
                    egui::Label::new(RichText::new(error.to_string()).color(theme::ERROR))
                        .truncate(),
                ),
                (None, Ok(_)) => ui.label(""),
            };
            pressed
        });
        if pressed.inner {
            self.export_now(name);
        }
    }

    /// A graph with no file has no folder for a relative path to start from.
    fn is_unplaced(&self, export: &Export) -> bool {
        self.session.path().is_none() && export.path.is_relative()
    }

    pub(super) fn export_now(&mut self, name: &str) {
        let settings = self.session.graph().build_named(name);
        let export = settings.describe(self.session.graph());
        if self.is_unplaced(&export) {
            return self.pick_file(FilePurpose::ExportNow(files::name_of(&export.path)));
        }
        self.session.change(|graph| graph.set_build(name, settings));
        self.start_export(vec![(name.into(), Export { rerun: Rerun::Recorded, ..export })]);
    }
}
