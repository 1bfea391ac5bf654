//! Opening a preset in place, and the way back out.

use std::mem::{replace, take};

use eframe::egui::{RichText, Ui};
use orogen_base::files;
use orogen_base::values::{Value, Wire};
use orogen_graph::document::Graph;
use orogen_graph::plan::{Assets, Source};
use orogen_kinds::PRESET;
use orogen_nodes::Form;

use super::state::{Editor, Outer};
use crate::actions::{Action, AfterClosing};
use crate::autosave::Autosave;
use crate::edits::Enclosure;
use crate::edits::prelude::*;
use crate::session::{Notice, Session};
use crate::{autosave, theme};

impl Editor {
    pub(super) fn open_preset(&mut self) {
        let graph = self.session.graph().clone();
        let Some((name, node)) =
            self.focus.single_node(&graph).filter(|(_, node)| node.kind.form == Form::Preset)
        else {
            return;
        };
        let name = name.to_owned();
        let path = graph.origin.resolve(PRESET.path.of(node));
        let origin = orogen_graph::document::Origin::File(path.clone()).identity();
        let is_open = self
            .trail
            .iter()
            .map(|outer| &outer.session)
            .chain([&self.session])
            .any(|session| session.graph().origin.identity() == origin);
        let mut inner = match self.session.plan.field(&Source::Node(Wire::to(&name))) {
            _ if is_open => {
                return self.session.notice =
                    Some(Notice::Refused(format!("{} is open already", path.display())));
            }
            // A broken file is opened too, to show its errors.
            _ if node.built_in_preset().is_none() && path.is_file() => {
                Session::open(&path, &self.wake)
            }
            found => match self.session.preset_of(node) {
                Some(built_in) => Session::new(Graph::clone(&built_in), &self.wake),
                None => return drop(self.session.accept(found)),
            },
        };
        let mut whole = self.session.in_place(&graph);
        // A scaled preset is shown at its own size, so that its strokes and handles are where it
        // has them.
        let scale = PRESET.scale.of(node).unwrap_or(1.0);
        let side = whole.world.longer_side() / scale;
        if self.session.accept(whole.resize(side, &mut Assets::default())).is_none() {
            return;
        }
        let user = whole.nodes[&name].clone();
        inner.enclose(Enclosure {
            name: name.clone(),
            user: user.clone(),
            graph: whole,
            origin: inner.document().origin.clone(),
        });
        let own = self
            .home
            .as_deref()
            .and_then(|home| inner.accept(Autosave::start(&autosave::folder(home))));
        self.pass_values_out();
        self.session.end_step();
        let outer = Outer {
            autosave: replace(&mut self.autosave, own),
            session: replace(&mut self.session, inner),
            focus: take(&mut self.focus),
            canvas: take(&mut self.canvas),
            export: take(&mut self.dialogs.export),
            node: name,
            passed: user,
            scale,
        };
        outer.keep_unsaved_work();
        self.trail.push(outer);
        self.autosaved = None;
        self.dialogs.close_panels();
    }

    /// Passes the values that were set inside the open preset on to the node that was opened.
    pub(super) fn pass_values_out(&mut self) {
        let (Some(outer), Some(user)) = (self.trail.last_mut(), self.session.user()) else {
            return;
        };
        if outer.passed == *user {
            return;
        }
        let before = replace(&mut outer.passed, user.clone());
        let keys = before.values.keys().chain(user.values.keys());
        let changed = keys.filter(|key| before.values.get(*key) != user.values.get(*key));
        outer.session.edit_with_assets(|graph, assets| {
            { changed }.try_for_each(|key| match user.values.get(key) {
                Some(Value::Number(number)) if outer.scale != 1.0 => {
                    let factor = outer.scale.powf(graph.power_of(&outer.node, key, assets));
                    graph.set(&outer.node, key, number * factor)
                }
                Some(value) => graph.set_value(&outer.node, key, value.clone()),
                None => graph.unset(&outer.node, key),
            })
        });
        outer.keep_unsaved_work();
    }

    /// Opens a lock's own graph, or with none, goes back to the document's.
    pub(super) fn show_lock(&mut self, name: Option<String>) {
        self.session.show_lock(name);
        (self.focus, self.canvas) = Default::default();
        self.dialogs.close_panels();
    }

    pub(super) fn lock_bar(&self, ui: &mut Ui, name: &str, actions: &mut Vec<Action>) {
        ui.horizontal(|ui| {
            if ui
                .button(self.session.title())
                .on_hover_text("Goes back to the live graph.")
                .clicked()
            {
                actions.push(Action::LeavePreset);
            }
            ui.label("⏵");
            ui.label(RichText::new(format!("🔒 {name}")).color(theme::LOCK));
            let about = "This is the lock's own graph. An edit here changes the locked land.";
            ui.label(RichText::new(about).small().color(theme::FAINT_TEXT));
        });
    }

    /// Leaves the preset that is open, saved or not. Returns whether there was one.
    pub(super) fn leave_preset(&mut self) -> bool {
        self.pass_values_out();
        let Some(Outer { autosave, session, focus, canvas, export, .. }) = self.trail.pop() else {
            return false;
        };
        if let Some(own) = replace(&mut self.autosave, autosave) {
            own.update(None, None);
        }
        self.autosaved = session.unsaved().map(|unsaved| unsaved.graph);
        (self.session, self.focus, self.canvas) = (session, focus, canvas);
        self.session.expect_changed_files();
        self.dialogs.close_panels();
        self.dialogs.export = export;
        true
    }

    /// After the open preset is saved under a new name, as a built-in one must be, its node uses
    /// that file.
    pub(super) fn point_outer_at_preset(&mut self) {
        let (Some(outer), Some(path)) = (self.trail.last_mut(), self.session.path()) else {
            return;
        };
        outer.session.edit(|graph| {
            let written = graph.path_to_preset(path, self.home.as_deref());
            let node = graph.node_mut(&outer.node)?;
            node.revision = 1;
            node.store(PRESET.path, Value::Text(written));
            Ok(())
        });
        outer.session.end_step();
        outer.keep_unsaved_work();
    }

    /// Refuses, with a notice, the file of a graph that is waiting.
    pub(super) fn may_write(&mut self, path: &std::path::Path) -> bool {
        let is_waiting = self
            .trail
            .iter()
            .filter_map(|outer| outer.session.path())
            .any(|own| files::resolved(own) == files::resolved(path));
        if is_waiting {
            self.session.notice = Some(Notice::Refused(format!(
                "{} is the graph that uses this preset; choose another name",
                path.display()
            )));
        }
        let is_own =
            self.session.path().is_some_and(|own| files::resolved(own) == files::resolved(path));
        let is_free = self
            .trail
            .iter()
            .map(|outer| &outer.session)
            .chain([&self.session])
            .filter(|_| !is_own)
            .try_for_each(|session| session.document().refuse_replacing(path));
        !is_waiting && self.session.accept(is_free).is_some()
    }

    /// That of the innermost graph that has a file.
    pub(super) fn project_folder(&self) -> Option<std::path::PathBuf> {
        let path = self.session.path().or(self
            .trail
            .iter()
            .rev()
            .find_map(|outer| outer.session.path()))?;
        Some(files::folder_of(path).to_owned())
    }

    pub(super) fn trail_bar(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        ui.horizontal(|ui| {
            for (depth, outer) in self.trail.iter().enumerate() {
                if ui
                    .button(outer.session.title())
                    .on_hover_text("Goes back to this graph.")
                    .clicked()
                {
                    actions.push(Action::Close(AfterClosing::Back(depth)));
                }
                ui.label("⏵");
            }
            ui.label(RichText::new(self.session.title()).color(theme::ACCENT));
            Action::Knobs.button(ui, actions);
            if let Some(outer) = self.trail.last() {
                let mut is_shown = self.session.shows_parent();
                let help = "Shows the terrain of the graph that uses it, with your changes.";
                let whole =
                    ui.checkbox(&mut is_shown, format!("Show all of {}", outer.session.title()));
                if whole.on_hover_text(help).changed() {
                    self.session.show_parent(is_shown);
                }
            }
            let about = match self.session.path() {
                _ if self.trail.last().is_some_and(|own| own.scale != 1.0) => {
                    "It is shown at its own scale, and saving changes it for all."
                }
                Some(_) => "Saving changes it for every graph that uses it.",
                None => "It is built in. Saving makes a copy of your own, and uses that.",
            };
            ui.add(
                eframe::egui::Label::new(
                    RichText::new(format!("{about} 🔘 makes a value a knob."))
                        .small()
                        .color(theme::FAINT_TEXT),
                )
                .truncate(),
            );
        });
    }
}
