//! Carrying out an [`Action`].

use std::path::Path;

use eframe::egui::{self, ViewportCommand};

use super::actions::{Action, Departure};
use super::app::Editor;
use super::canvas::Canvas;
use super::dialogs::{Errand, Question};
use super::focus::Focus;
use super::inspector;
use super::session::{Notice, Session};
use crate::document::{BuiltIn, GRAPHS, Graph, Node, Origin, PRESETS, STARTER, Value};
use crate::error::Error;
use crate::files;
use crate::formats::read;
use crate::nodes::{self, Form};

impl Editor {
    pub(super) fn perform(&mut self, context: &egui::Context, action: Action) {
        let selection = self.focus.selection.clone();
        match action {
            Action::Depart(departure) if self.session.has_unsaved_changes() => {
                self.dialogs.question = Some(Question::SaveFirst(departure))
            }
            Action::Depart(departure) => self.depart(context, departure),
            Action::Open => self.pick_file(Errand::Open),
            Action::Save => self.save(context, None),
            Action::SaveAs => self.pick_file(Errand::SaveAs(None)),
            Action::Import => self.pick_file(Errand::Import),
            Action::Export => self.dialogs.export.open(self.session.graph()),
            Action::Undo => self.session.undo(),
            Action::Redo => self.session.redo(),
            Action::Cut | Action::Copy | Action::Duplicate | Action::Delete | Action::Bypass | Action::MakePreset
                if selection.is_empty() => {}
            Action::Copy => context.copy_text(self.session.graph().copy(&selection)),
            Action::Cut => [Action::Copy, Action::Delete].into_iter().for_each(|action| self.perform(context, action)),
            Action::Paste(None) => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::Paste(Some(text)) => {
                let corner = self.canvas.free_spot(context);
                self.edit_and_select(|graph| graph.paste(&text, corner));
            }
            Action::Duplicate => self.edit_and_select(|graph| graph.duplicate(&selection)),
            Action::Delete => self.edit_and_select(|graph| {
                selection.iter().try_for_each(|name| graph.dissolve(name)).map(|()| Vec::new())
            }),
            Action::SelectAll => self.focus.select(self.session.graph().nodes.keys().cloned().collect()),
            Action::Rename => inspector::start_renaming(context),
            Action::Bypass => self.edit_and_select(|graph| {
                let bypass = !selection.iter().all(|name| graph.nodes[name].bypass);
                selection
                    .iter()
                    .try_for_each(|name| graph.node_mut(name).map(|node| node.bypass = bypass))
                    .map(|()| selection.clone())
            }),
            Action::Pin => {
                self.focus.pinned = self.focus.selected_wire().filter(|wire| self.focus.pinned.as_ref() != Some(wire))
            }
            Action::AddNode => self.canvas.start_adding(context, &self.focus),
            Action::FrameAll => self.canvas.frame_all(),
            Action::Arrange => {
                self.session.edit(|graph| {
                    graph.arrange();
                    Ok(())
                });
                self.canvas.frame_all();
            }
            Action::Presets => self.dialogs.browse_presets(&self.session, self.home.as_deref()),
            Action::MakePreset => self.pick_file(Errand::MakePreset(selection)),
            Action::OpenPreset => self.open_preset(),
            Action::Unpack => {
                let unpacked = self
                    .focus
                    .single()
                    .and_then(|name| self.session.edit_with_assets(|graph, assets| graph.unpack(name, assets)));
                self.focus.select(unpacked.unwrap_or(selection));
            }
            Action::Variations => self.dialogs.show_variations(&self.session, &self.focus),
            Action::ToggleMap => self.viewport.look.camera.is_map ^= true,
            Action::ResetCamera => self.viewport.reset_camera(),
            Action::Pause => {
                self.is_paused ^= true;
                self.preview.cancel();
            }
            Action::Help => self.dialogs.shows_help = true,
            Action::ChooseFile => {
                if let Some(name) = self.focus.single() {
                    self.pick_file(Errand::NodeFile(name.into(), self.session.graph().nodes[name].kind.form));
                }
            }
        }
        self.focus.forget_missing(self.session.graph());
    }

    fn edit_and_select(&mut self, change: impl FnOnce(&mut Graph) -> crate::Result<Vec<String>>) {
        if let Some(names) = self.session.edit(change) {
            self.focus.select(names);
        }
    }

    /// Leaves the document, saved or not.
    pub(super) fn depart(&mut self, context: &egui::Context, departure: Departure) {
        let session = match departure {
            Departure::Quit if self.export.is_some() => return self.dialogs.question = Some(Question::StopExport),
            Departure::Quit => {
                self.is_closing = true;
                return context.send_viewport_cmd(ViewportCommand::Close);
            }
            Departure::Open(path) if !path.is_file() => Graph::load(&path).map(|graph| Session::new(graph, &self.wake)),
            Departure::Open(path) => Ok(Session::open(&path, &self.wake)),
            Departure::BuiltIn(name) => Graph::built_in(name).map(|graph| Session::new(graph, &self.wake)),
            Departure::New => STARTER.load().map(|graph| Session::new(graph.rehomed(Origin::Memory), &self.wake)),
        };
        if let Some(session) = self.session.accept(session) {
            self.switch_to(session);
        }
    }

    pub(super) fn switch_to(&mut self, session: Session) {
        session.path().into_iter().for_each(|path| self.recent.note(path));
        (self.session, self.focus, self.canvas) = (session, Focus::default(), Canvas::default());
        self.viewport.start_over();
        self.dialogs.close_panels();
    }

    /// Saves to the document's own file, asking where or whether if need be, and `then` leaves it.
    pub(super) fn save(&mut self, context: &egui::Context, then: Option<Departure>) {
        match self.session.path().map(Path::to_owned) {
            None => self.pick_file(Errand::SaveAs(then)),
            Some(_) if self.session.file_has_moved_on() => self.dialogs.question = Some(Question::Overwrite(then)),
            Some(path) => self.save_to(context, &path, then),
        }
    }

    pub(super) fn save_to(&mut self, context: &egui::Context, path: &Path, then: Option<Departure>) {
        if self.session.save_to(path) {
            self.session.path().into_iter().for_each(|path| self.recent.note(path));
            then.into_iter().for_each(|departure| self.depart(context, departure));
        }
    }

    fn pick_file(&mut self, errand: Errand) {
        self.dialogs.picker.start(errand, &self.session, &self.wake);
    }

    pub(super) fn finish_errand(
        &mut self,
        context: &egui::Context,
        errand: Errand,
        path: &Path,
        actions: &mut Vec<Action>,
    ) {
        match errand {
            Errand::Open | Errand::Import => self.take_file(path, actions),
            Errand::SaveAs(then) => self.save_to(context, path, then),
            Errand::ExportFile(_) => self.dialogs.export.set_file(self.session.graph(), path),
            Errand::NodeFile(name, _) => {
                _ = self.session.edit(|graph| graph.set_value(&name, "path", Value::Text(graph.path_to(path))))
            }
            Errand::MakePreset(names) => self.edit_and_select(|graph| {
                if graph.origin.path().is_some_and(|own| own.canonicalize().ok() == path.canonicalize().ok()) {
                    return Err(Error::Request("a preset needs a file of its own".into()));
                }
                let (name, preset) = graph.pack(&names, path)?;
                preset.save(path).map(|()| vec![name])
            }),
        }
    }

    /// A graph is opened; a heightmap or a WGSL file becomes a node.
    pub(super) fn take_file(&mut self, path: &Path, actions: &mut Vec<Action>) {
        let kind = match files::extension(path).as_str() {
            "ron" => return actions.push(Action::Depart(Departure::Open(path.to_owned()))),
            "wgsl" => "Custom",
            extension if read::extensions().contains(&extension) => "Import",
            _ => {
                return self.session.notice =
                    Some(Notice::Refused(format!("{} is not a graph, a heightmap or WGSL", path.display())));
            }
        };
        let written = self.session.graph().path_to(path);
        self.add_file_node(kind, &written);
    }

    /// Adds and selects a node whose `path` is `written`.
    pub(super) fn add_file_node(&mut self, kind: &str, written: &str) {
        let corner = self.canvas.middle();
        self.edit_and_select(|graph| {
            let mut node = Node::new(nodes::find(kind).map_err(Error::Request)?);
            node.values.insert("path".into(), Value::Text(written.into()));
            graph
                .place(&Path::new(written).file_stem().unwrap_or_default().to_string_lossy(), node, corner)
                .map(|name| vec![name])
        });
    }

    /// In a window of its own, so that saving it there shows up here at once.
    fn open_preset(&mut self) {
        let graph = self.session.graph();
        let Some(node) =
            self.focus.single().map(|name| &graph.nodes[name]).filter(|node| node.kind.form == Form::Preset)
        else {
            return;
        };
        let written = node.text("path");
        let source = BuiltIn::find(written, [PRESETS, GRAPHS])
            .map_or_else(|_| graph.origin.resolve(written), |built_in| built_in.full_name.into());
        let started = std::env::current_exe()
            .and_then(|program| std::process::Command::new(program).arg("--").arg(&source).spawn());
        if let Some(mut child) = self.session.accept(started.map_err(Error::io("open", &source))) {
            std::thread::spawn(move || child.wait());
        }
    }
}
