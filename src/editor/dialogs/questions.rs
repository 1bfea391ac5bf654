//! The questions that stand between the user and losing work.

use eframe::egui::{self, Id, Modal};

use crate::editor::actions::{Action, Departure};
use crate::editor::app::Editor;
use crate::editor::session::Session;

pub enum Question {
    SaveFirst(Departure),
    /// The file holds someone else's changes. With it, what to do after saving.
    Overwrite(Option<Departure>),
    StopExport,
}

/// Returns the label of the button that was pressed. Enter presses the first, which loses nothing, and Escape presses `on_escape`.
fn ask(
    context: &egui::Context,
    heading: &str,
    text: &str,
    buttons: &[&'static str],
    on_escape: Option<&'static str>,
) -> Option<&'static str> {
    let shown = Modal::new(Id::new(heading)).show(context, |ui| {
        ui.set_width(400.0);
        ui.heading(heading);
        ui.label(text);
        ui.add_space(8.0);
        ui.horizontal(|ui| buttons.iter().copied().filter(|label| ui.button(*label).clicked()).last()).inner
    });
    let entered = context.memory(|memory| memory.focused().is_none())
        && context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter));
    shown.inner.or(entered.then_some(buttons[0])).or(on_escape.filter(|_| shown.should_close()))
}

impl Editor {
    pub(super) fn ask_questions(&mut self, context: &egui::Context, actions: &mut Vec<Action>) {
        let title = self.session.title();
        match self.dialogs.question.take() {
            Some(Question::SaveFirst(departure)) => {
                match ask(
                    context,
                    "Save your changes?",
                    &format!("{title} has changes that are not saved."),
                    &["Save", "Discard", "Cancel"],
                    Some("Cancel"),
                ) {
                    Some("Save") => self.save(context, Some(departure)),
                    Some("Discard") => self.depart(context, departure),
                    Some(_) => {}
                    None => self.dialogs.question = Some(Question::SaveFirst(departure)),
                }
            }
            Some(Question::Overwrite(then)) => {
                let text = format!(
                    "{title} on disk is not what this window last read or wrote. Saving would replace those changes."
                );
                match (
                    ask(context, "Overwrite the file?", &text, &["Save As…", "Overwrite", "Cancel"], Some("Cancel")),
                    self.session.path().map(ToOwned::to_owned),
                ) {
                    (Some("Overwrite"), Some(path)) => self.save_to(context, &path, then),
                    (Some("Save As…"), _) => actions.push(Action::SaveAs),
                    (Some(_), _) => {}
                    (None, _) => self.dialogs.question = Some(Question::Overwrite(then)),
                }
            }
            Some(Question::StopExport) => match ask(
                context,
                "Stop the export?",
                "An export is still running.",
                &["Cancel", "Stop and Quit"],
                Some("Cancel"),
            ) {
                Some("Stop and Quit") => {
                    self.export = None;
                    self.depart(context, Departure::Quit);
                }
                Some(_) => {}
                None => self.dialogs.question = Some(Question::StopExport),
            },
            None if self.session.in_conflict => {
                let text = format!(
                    "{title} was changed by another program, and has unsaved changes here. If you reload, Undo brings yours back."
                );
                match ask(context, "The file has changed", &text, &["Keep Mine", "Reload"], None) {
                    Some("Reload") => self.session.reload(),
                    Some(_) => self.session.in_conflict = false,
                    None => {}
                }
            }
            None => self.offer_recovery(context),
        }
    }

    fn offer_recovery(&mut self, context: &egui::Context) {
        let Some(recovery) = self.dialogs.recoveries.first() else { return };
        let name =
            recovery.unsaved.graph.origin.path().map_or("an untitled graph".into(), |path| path.display().to_string());
        let age = match recovery.written.elapsed().unwrap_or_default().as_secs() / 60 {
            0..2 => "a moment ago".into(),
            minutes @ ..120 => format!("{minutes} minutes ago"),
            minutes => format!("{} hours ago", minutes / 60),
        };
        let text = format!("Orogen closed {age} with unsaved changes to {name}.");
        match ask(context, "Recover unsaved work?", &text, &["Recover", "Discard", "Ask Next Time"], None) {
            Some("Recover") => {
                // Any others are offered at the next start, since a window holds one graph.
                let recovery = std::mem::take(&mut self.dialogs.recoveries).swap_remove(0);
                self.switch_to(Session::recover(&recovery.unsaved, &self.wake));
                self.keep_unsaved_work();
                if let Some(autosave) = &self.autosave {
                    autosave.update(self.session.unsaved(), Some(recovery));
                }
            }
            Some("Discard") => self.dialogs.recoveries.remove(0).discard(),
            Some(_) => drop(self.dialogs.recoveries.remove(0)),
            None => {}
        }
    }
}
