//! The questions that stand between the user and losing work.

use eframe::egui;
use eframe::egui::{Id, Modal};

use self::Decision::{Discard, Keep, Postpone};
use super::state::Editor;
use crate::actions::{Action, AfterClosing};
use crate::dialogs::Question;
use crate::dialogs::conflicts::{self, Outcome};
use crate::session::{Notice, Session};

/// Returns the answer whose button was pressed. Enter presses the first, which loses nothing, and
/// Escape gives `on_escape`.
fn ask<T: Copy>(
    context: &egui::Context,
    heading: &str,
    text: &str,
    buttons: &[(&str, T)],
    on_escape: Option<T>,
) -> Option<T> {
    let shown = Modal::new(Id::new(heading)).show(context, |ui| {
        ui.set_width(400.0);
        ui.heading(heading);
        ui.label(text);
        ui.add_space(8.0);
        ui.horizontal(|ui| buttons.iter().filter(|(label, _)| ui.button(*label).clicked()).last())
            .inner
    });
    let entered = context.memory(|memory| memory.focused().is_none())
        && context.input_mut(|input| input.consume_key(egui::Modifiers::NONE, egui::Key::Enter));
    match shown.inner {
        Some((_, answer)) => Some(*answer),
        None if entered => Some(buttons[0].1),
        None if shown.should_close() => on_escape,
        None => None,
    }
}

/// What the user decides about the work that is at stake.
#[derive(Clone, Copy)]
enum Decision {
    Keep,
    Discard,
    Postpone,
}

impl Editor {
    pub(super) fn ask_questions(&mut self, context: &egui::Context, actions: &mut Vec<Action>) {
        let title = self.session.title();
        let Some(question) = self.dialogs.question.take() else {
            return if self.session.dispute.is_some() {
                self.settle_conflict(context)
            } else {
                self.offer_recovery(context)
            };
        };
        let (heading, text, buttons): (_, _, &[_]) = match question {
            Question::SaveFirst(_) => (
                "Save your changes?",
                format!("{title} has changes that are not saved."),
                &[("Save", Keep), ("Discard", Discard), ("Cancel", Postpone)],
            ),
            Question::Overwrite(_) => (
                "Overwrite the file?",
                format!(
                    "{title} on disk is not what this window last read or wrote. Saving would \
                     replace those changes."
                ),
                &[("Save As…", Keep), ("Overwrite", Discard), ("Cancel", Postpone)],
            ),
            Question::StopExport => (
                "Stop the export?",
                "An export is still running.".into(),
                &[("Cancel", Postpone), ("Stop and Quit", Discard)],
            ),
        };
        match (ask(context, heading, &text, buttons, Some(Postpone)), question) {
            (None, question) => self.dialogs.question = Some(question),
            (Some(Keep), Question::SaveFirst(next)) => self.save(context, Some(next)),
            (Some(Discard), Question::SaveFirst(next)) => self.close_document(context, next),
            (Some(Keep), Question::Overwrite(_)) => actions.push(Action::SaveAs),
            (Some(Discard), Question::Overwrite(then)) => {
                if let Some(path) = self.session.path().map(ToOwned::to_owned) {
                    self.save_to(context, &path, then);
                }
            }
            (Some(Discard), Question::StopExport) => {
                self.export = None;
                self.close_document(context, AfterClosing::Quit);
            }
            (Some(Keep), Question::StopExport) | (Some(Postpone), _) => {}
        }
    }

    fn settle_conflict(&mut self, context: &egui::Context) {
        let title = self.session.title();
        match self.session.dispute.as_mut().and_then(|own| conflicts::show(context, &title, own)) {
            Some(Outcome::Settled) => self.settle_dispute(),
            Some(Outcome::PutOff) => self.session.dispute = None,
            None => {}
        }
    }

    fn report_unreadable_autosave(&mut self, context: &egui::Context) {
        let Some(unreadable) = self.dialogs.unreadable_autosaves.last() else { return };
        let text = format!(
            "Orogen closed with unsaved changes, and cannot read them back from {}: {}",
            unreadable.path.display(),
            unreadable.cause.lines().next().unwrap_or_default(),
        );
        let buttons = [("Keep as Text", Keep), ("Ask Next Time", Postpone)];
        let Some(decision) =
            ask(context, "Unsaved work cannot be recovered", &text, &buttons, Some(Postpone))
        else {
            return;
        };
        if matches!(decision, Keep)
            && let Some(aside) = self.session.accept(unreadable.set_aside())
        {
            self.session.notice = Some(Notice::Done(format!("Kept as {}", aside.display())));
        }
        self.dialogs.unreadable_autosaves.pop();
    }

    fn offer_recovery(&mut self, context: &egui::Context) {
        let Some(recovery) = self.dialogs.recoveries.first() else {
            return self.report_unreadable_autosave(context);
        };
        let name = recovery
            .unsaved
            .graph
            .origin
            .path()
            .map_or("an untitled graph".into(), |path| path.display().to_string());
        let age = match recovery.written.elapsed().unwrap_or_default().as_secs() / 60 {
            0..2 => "a moment ago".into(),
            minutes @ ..120 => format!("{minutes} minutes ago"),
            minutes => format!("{} hours ago", minutes / 60),
        };
        let text = format!("Orogen closed {age} with unsaved changes to {name}.");
        match ask(
            context,
            "Recover unsaved work?",
            &text,
            &[("Recover", Keep), ("Discard", Discard), ("Ask Next Time", Postpone)],
            None,
        ) {
            Some(Keep) => {
                // Any others are offered at the next start, since a window holds one graph.
                let recovery = std::mem::take(&mut self.dialogs.recoveries).swap_remove(0);
                self.switch_to(Session::recover(&recovery.unsaved, &self.wake));
                self.keep_unsaved_work();
                if let Some(autosave) = &self.autosave {
                    autosave.update(self.session.unsaved(), Some(recovery));
                }
            }
            Some(Discard) => self.dialogs.recoveries.remove(0).discard(),
            Some(Postpone) => drop(self.dialogs.recoveries.remove(0)),
            None => {}
        }
    }
}
