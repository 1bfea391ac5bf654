//! Everything that opens over the editor.

mod changes;
pub mod conflicts;
pub mod export;
pub mod export_settings;
mod gallery;
pub mod help;
mod knobs;
pub mod lists;
pub mod make_preset;
mod picker;
pub mod resize;
mod variations;

pub use changes::{Baseline, Changes};
use eframe::egui;
pub use export::ExportDialog;
pub use gallery::PresetBrowser;
use orogen_graph::document::Upgraded;
pub use picker::FilePurpose;
use picker::Picker;
pub use variations::Variations;

use super::actions::AfterClosing;
use super::autosave::{Recovery, Unreadable};
use super::session::Session;

pub enum Question {
    SaveFirst(AfterClosing),
    /// The file holds someone else's changes. With it, what to do after saving.
    Overwrite(Option<AfterClosing>),
    StopExport,
}

pub struct Dialogs {
    pub question: Option<Question>,
    pub picker: Picker,
    pub export: ExportDialog,
    pub shows_help: bool,
    pub shows_history: bool,
    pub shows_costs: bool,
    /// What the last upgrade did, while that is shown.
    pub upgraded: Vec<Upgraded>,
    pub recoveries: Vec<Recovery>,

    pub unreadable_autosaves: Vec<Unreadable>,
    pub presets: Option<PresetBrowser>,
    pub variations: Option<Variations>,
    pub changes: Option<Changes>,
    pub knobs: Option<knobs::KnobPanel>,
    pub resize: Option<resize::Resize>,
    pub make_preset: Option<make_preset::MakePreset>,
}

impl Dialogs {
    pub fn new(
        (recoveries, unreadable_autosaves): (Vec<Recovery>, Vec<Unreadable>),
        native: bool,
    ) -> Self {
        Self {
            question: None,
            picker: Picker::new(native),
            export: ExportDialog::default(),
            shows_help: false,
            shows_history: false,
            shows_costs: false,
            upgraded: Vec::new(),
            recoveries,
            unreadable_autosaves,
            presets: None,
            variations: None,
            changes: None,
            knobs: None,
            resize: None,
            make_preset: None,
        }
    }

    /// Whether a question is waiting for its answer, so that shortcuts must not act.
    pub fn is_modal(&self, session: &Session) -> bool {
        self.question.is_some()
            || self.picker.is_open()
            || self.make_preset.is_some()
            || self.is_recovering()
            || !self.unreadable_autosaves.is_empty()
            || session.dispute.is_some()
    }

    /// Until that is settled nothing is evaluated, in case evaluating is what crashed.
    pub fn is_recovering(&self) -> bool {
        !self.recoveries.is_empty()
    }

    /// Closes those that belong to one document.
    pub fn close_panels(&mut self) {
        (self.presets, self.variations, self.export) = (None, None, ExportDialog::default());
        self.upgraded.clear();
        self.resize = None;
        (self.changes, self.knobs, self.make_preset) = (None, None, None);
    }
}

/// A movable window in the middle of the screen. It must stay below the foreground, or it would
/// cover its own lists.
pub fn window(context: &egui::Context, title: &'static str) -> egui::Window<'static> {
    egui::Window::new(title)
        .collapsible(false)
        .resizable(false)
        .pivot(egui::Align2::CENTER_CENTER)
        .default_pos(context.content_rect().center())
}

/// A dialog's one text box. Until the dialog is confirmed, it takes the focus whenever nothing else
/// has it, with its text selected. Enter confirms.
fn sole_text_box(ui: &mut egui::Ui, name: &mut String, hint: &str, is_confirmed: &mut bool) {
    let field = egui::TextEdit::singleline(name).hint_text(hint);
    let mut field = field.desired_width(f32::INFINITY).show(ui);
    *is_confirmed |=
        field.response.lost_focus() && ui.input(|own| own.key_pressed(egui::Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) && !*is_confirmed {
        field.response.request_focus();
        let all = egui::text::CCursorRange::select_all(&field.galley);
        field.state.cursor.set_char_range(Some(all));
        field.state.store(ui.ctx(), field.response.id);
    }
}
