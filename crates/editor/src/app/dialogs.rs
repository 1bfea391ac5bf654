//! Showing whichever dialogs are open, and acting on their answers.

use eframe::egui;

use super::state::Editor;
use crate::actions::Action;
use crate::dialogs::{help, lists};

impl Editor {
    pub(super) fn show_dialogs(
        &mut self,
        context: &egui::Context,
        was_typing: bool,
        actions: &mut Vec<Action>,
    ) {
        let is_typing =
            was_typing || context.egui_wants_keyboard_input() || egui::Popup::is_any_open(context);
        if !is_typing
            && !self.dialogs.is_modal(&self.session)
            && context.input(|input| input.key_pressed(egui::Key::Escape))
        {
            (self.dialogs.presets, self.dialogs.variations, self.dialogs.shows_help) =
                (None, None, false);
            self.dialogs.export.is_open = false;
            self.dialogs.upgraded.clear();
            (self.dialogs.changes, self.dialogs.knobs, self.dialogs.resize) = (None, None, None);
        }
        help::show(context, &mut self.dialogs.shows_help);
        lists::history(context, &mut self.dialogs.shows_history, &mut self.session);
        lists::costs(
            context,
            &mut self.dialogs.shows_costs,
            &self.costs.1,
            &mut self.focus,
            |ui| {
                lists::tile_memory(
                    ui,
                    &self.engine.evaluator.tiles,
                    &mut self.preferences.tile_memory,
                )
            },
        );
        lists::upgraded(context, &mut self.dialogs.upgraded);
        self.show_export(context, actions);
        self.dialogs.knobs.take_if(|panel| !panel.show(context, &mut self.session));
        self.dialogs.resize.take_if(|own| !own.show(context, &mut self.session));
        self.show_losses(context);
        self.show_make_preset(context);
        let Self { dialogs, session, thumbnails, .. } = self;
        dialogs.variations.take_if(|own| !own.show(context, session, thumbnails, actions));
        self.viewport.variation =
            dialogs.variations.as_ref().and_then(|own| own.for_the_viewport());
        self.follow_pictures();
        if let Some(mut changes) = self.dialogs.changes.take() {
            let snapshot = self.viewport.snapshot_graph();
            let may_start =
                !self.preview.is_busy() && !context.input(|input| input.pointer.any_down());
            changes.follow(
                &self.session,
                snapshot,
                may_start.then_some((&*self.background, &self.wake)),
            );
            let is_open = changes.show(context, &mut self.session, snapshot.is_some());
            self.dialogs.changes = is_open.then_some(changes);
        }
        if let Some(mut browser) = self.dialogs.presets.take() {
            let mut is_open = true;
            match browser.show(context, &mut is_open, &mut self.thumbnails) {
                Some(written) => self.add_file_node(orogen_nodes::FileUse::Preset, &written),
                None => self.dialogs.presets = is_open.then_some(browser),
            }
        }
        if let Some((purpose, path)) = self.dialogs.picker.show(context) {
            self.use_file(context, purpose, &path, actions);
        }
        self.ask_questions(context, actions);
    }
}
