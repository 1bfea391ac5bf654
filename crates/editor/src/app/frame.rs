//! One frame of the window.

use eframe::egui;
use eframe::egui::ViewportCommand;
use orogen_base::error::Result;

use super::state::{Editor, Options};
use crate::actions::{Action, AfterClosing};
use crate::inspector;
use crate::session::Notice;

impl Editor {
    pub fn new(creation: &eframe::CreationContext, options: Options) -> Result<Self> {
        let mut editor = Self::assemble(creation, options)?;
        editor.recall_preferences(&creation.egui_ctx);
        Ok(editor)
    }

    fn update_title(&mut self, context: &egui::Context) {
        let title = format!(
            "{}{} – Orogen",
            self.session.title(),
            if self.session.has_unsaved_changes() { "*" } else { "" }
        );
        if title != self.title {
            self.title.clone_from(&title);
            context.send_viewport_cmd(ViewportCommand::Title(title));
        }
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        if self.engine.gpu.is_lost() {
            self.keep_unsaved_work();
            return context.send_viewport_cmd(ViewportCommand::Close);
        }
        if context.cumulative_pass_nr() == 0 {
            fit_screen(&context);
        }
        let is_held = context.input(|input| input.pointer.any_down());
        if !is_held {
            self.session.follow_files();
            self.follow_reading(&context);
        }
        self.focus.forget_missing(self.session.graph());
        let was_typing = context.text_edit_focused();
        let has_keys = !self.dialogs.is_modal(&self.session) && !self.canvas.is_searching();
        let mut actions =
            if has_keys { Action::from_keys(&context, was_typing) } else { Vec::new() };
        if self.start.is_some() {
            actions.retain(Action::is_about_files);
            actions.extend(
                (has_keys && context.input(|input| input.key_pressed(egui::Key::Escape)))
                    .then_some(Action::Start),
            );
        }
        if context.input(|input| input.viewport().close_requested()) && !self.is_closing {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            actions.push(Action::Close(AfterClosing::Quit));
        }
        let generation = self.session.generation;

        // Before the panels, so that a dialog's thumbnails are made before the canvas's.
        self.show_dialogs(&context, was_typing, &mut actions);
        self.focus.forget_missing(self.session.graph());
        self.panels(ui, was_typing, &mut actions);
        if let Some(complaint) = inspector::take_complaint(&context) {
            self.session.notice = Some(Notice::Refused(complaint));
            context.request_repaint();
        }
        let dropped: Vec<_> = context
            .input(|input| input.raw.dropped_files.clone())
            .into_iter()
            .filter_map(|file| file.path)
            .collect();
        self.take_files(&dropped, true, &mut actions);
        let has_acted = !actions.is_empty();
        for action in actions {
            self.perform(&context, action);
        }

        if !is_held {
            self.session.end_step();
            self.pass_values_out();
            self.keep_unsaved_work();
            self.remember_preferences(&context);
        }
        self.thumbnails.dispatch(
            !self.is_paused
                && !self.preview.is_busy()
                && !self.dialogs.is_recovering()
                && !self.viewport.is_painting(),
        );
        self.update_title(&context);
        if has_acted || self.session.generation != generation {
            context.request_repaint();
        }
    }
}

/// On a small screen the window's frame would push the status bar out of sight.
fn fit_screen(context: &egui::Context) {
    let spare = context
        .input(|input| input.viewport().monitor_size)
        .map(|screen| screen - context.content_rect().size());
    if spare.is_some_and(|spare| spare.y < 90.0) {
        context.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}
