//! Everything that opens over the editor.

mod export;
mod export_settings;
mod gallery;
mod help;
mod lists;
mod picker;
mod questions;

use std::path::Path;

use eframe::egui;
pub use export::ExportDialog;
use gallery::{PresetBrowser, Variations};
pub use picker::FilePurpose;
use picker::Picker;
pub use questions::Question;

use super::actions::Action;
use super::app::Editor;
use super::autosave::Recovery;
use super::focus::Focus;
use super::session::Session;

pub struct Dialogs {
    pub question: Option<Question>,
    pub picker: Picker,
    pub export: ExportDialog,
    pub shows_help: bool,
    pub shows_history: bool,
    pub shows_costs: bool,
    recoveries: Vec<Recovery>,
    presets: Option<PresetBrowser>,
    variations: Option<Variations>,
}

impl Dialogs {
    pub fn new(recoveries: Vec<Recovery>, native: bool) -> Self {
        Self {
            question: None,
            picker: Picker::new(native),
            export: ExportDialog::default(),
            shows_help: false,
            shows_history: false,
            shows_costs: false,
            recoveries,
            presets: None,
            variations: None,
        }
    }

    /// Whether a question is waiting for its answer, so that shortcuts must not act.
    pub fn is_modal(&self, session: &Session) -> bool {
        self.question.is_some() || self.picker.is_open() || self.is_recovering() || session.in_conflict
    }

    /// Until that is settled nothing is evaluated, in case evaluating is what crashed.
    pub fn is_recovering(&self) -> bool {
        !self.recoveries.is_empty()
    }

    /// Closes those that belong to one document.
    pub fn close_panels(&mut self) {
        (self.presets, self.variations, self.export) = (None, None, ExportDialog::default());
    }

    pub fn browse_presets(&mut self, session: &Session, home: Option<&Path>) {
        self.presets = Some(PresetBrowser::new(session.graph(), home));
    }

    pub fn show_variations(&mut self, session: &Session, focus: &Focus) {
        self.variations = Some(Variations::new(session.graph(), focus));
    }
}

impl Editor {
    pub(super) fn show_dialogs(&mut self, context: &egui::Context, was_typing: bool, actions: &mut Vec<Action>) {
        let is_typing = was_typing || context.egui_wants_keyboard_input() || egui::Popup::is_any_open(context);
        if !is_typing
            && !self.dialogs.is_modal(&self.session)
            && context.input(|input| input.key_pressed(egui::Key::Escape))
        {
            (self.dialogs.presets, self.dialogs.variations, self.dialogs.shows_help) = (None, None, false);
            self.dialogs.export.is_open = false;
        }
        help::show(context, &mut self.dialogs.shows_help);
        lists::history(context, &mut self.dialogs.shows_history, &mut self.session);
        lists::costs(context, &mut self.dialogs.shows_costs, &self.costs.1, &mut self.focus);
        self.show_export(context, actions);
        if let Some(mut variations) = self.dialogs.variations.take() {
            self.dialogs.variations =
                variations.show(context, &mut self.session, &mut self.thumbnails).then_some(variations);
        }
        if let Some(mut browser) = self.dialogs.presets.take() {
            let mut is_open = true;
            match browser.show(context, &mut is_open, &mut self.thumbnails) {
                Some(written) => self.add_file_node(crate::nodes::FileUse::Preset, &written),
                None => self.dialogs.presets = is_open.then_some(browser),
            }
        }
        if let Some((purpose, path)) = self.dialogs.picker.show(context) {
            self.use_file(context, purpose, &path, actions);
        }
        self.ask_questions(context, actions);
    }
}

/// A movable window in the middle of the screen. It must stay below the foreground, or it would cover its own lists.
fn window(context: &egui::Context, title: &'static str) -> egui::Window<'static> {
    egui::Window::new(title)
        .collapsible(false)
        .resizable(false)
        .pivot(egui::Align2::CENTER_CENTER)
        .default_pos(context.content_rect().center())
}
