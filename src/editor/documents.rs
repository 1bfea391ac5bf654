//! Opening, saving and leaving graphs, and taking in other files.

use std::path::Path;

use eframe::egui::{self, ViewportCommand};

use super::actions::{Action, AfterClosing};
use super::app::Editor;
use super::canvas::Canvas;
use super::dialogs::{FilePurpose, Question};
use super::edits::{Attachment, NewNode};
use super::focus::Focus;
use super::session::{Notice, Session};
use crate::document::{Graph, Node};
use crate::error::Error;
use crate::files;
use crate::formats::read;
use crate::nodes::FileUse;
use crate::values::Value;

impl Editor {
    /// Leaves the document, saved or not.
    pub(super) fn close_document(&mut self, context: &egui::Context, next: AfterClosing) {
        if self.leave_preset() {
            // Each graph on the way out may have work to save.
            if next != AfterClosing::Back(self.trail.len()) {
                self.perform(context, Action::Close(next));
            }
            return;
        }
        let session = match next {
            AfterClosing::Back(_) => return,
            AfterClosing::Quit if self.export.is_some() => return self.dialogs.question = Some(Question::StopExport),
            AfterClosing::Quit => {
                self.is_closing = true;
                self.forget_displaced_work();
                return context.send_viewport_cmd(ViewportCommand::Close);
            }
            AfterClosing::Open(path) if !path.is_file() => {
                Graph::load(&path).map(|graph| Session::new(graph, &self.wake))
            }
            AfterClosing::Open(path) => Ok(Session::open(&path, &self.wake)),
            AfterClosing::BuiltIn(name) => Graph::built_in(name).map(|graph| Session::new(graph, &self.wake)),
            AfterClosing::Template(Some(template), side) => {
                template.load(side).map(|graph| Session::new(graph, &self.wake))
            }
            AfterClosing::Template(None, side) => {
                let mut graph = Graph::new();
                side.map_or(Ok(()), |side| graph.set_world_size([side.into(); 2]))
                    .map(|()| Session::new(graph, &self.wake))
            }
        };
        if let Some(session) = self.session.accept(session) {
            self.switch_to(session);
        }
    }

    pub(super) fn switch_to(&mut self, session: Session) {
        if let Some(path) = session.path() {
            self.recent.note(path);
        }
        (self.session, self.focus, self.canvas) = (session, Focus::default(), Canvas::default());
        self.forget_displaced_work();
        self.start = None;
        self.viewport.start_over();
        self.dialogs.close_panels();
    }

    /// Saves to the document's own file, asking where or whether if need be, and `then` leaves it.
    pub(super) fn save(&mut self, context: &egui::Context, then: Option<AfterClosing>) {
        match self.session.path().map(Path::to_owned) {
            None => self.pick_file(FilePurpose::SaveAs(then)),
            Some(_) if self.session.file_has_moved_on() => self.dialogs.question = Some(Question::Overwrite(then)),
            Some(path) => self.save_to(context, &path, then),
        }
    }

    pub(super) fn save_to(&mut self, context: &egui::Context, path: &Path, then: Option<AfterClosing>) {
        let was = self.session.path().map(Path::to_owned);
        if self.may_write(path) && self.session.save_to(path, self.home.as_deref()) {
            if self.session.path() != was.as_deref() {
                self.point_outer_at_preset();
            }
            if self.trail.is_empty() {
                self.forget_displaced_work();
            }
            if let Some(path) = self.session.path() {
                self.recent.note(path);
            }
            if let Some(next) = then {
                self.close_document(context, next);
            }
        }
    }

    pub(super) fn pick_file(&mut self, purpose: FilePurpose) {
        // A preset goes where the browser looks: beside its project, or with none yet, among the user's own.
        let is_preset = matches!(purpose, FilePurpose::MakePreset(_))
            || (matches!(purpose, FilePurpose::SaveAs(_)) && !self.trail.is_empty());
        let own = || {
            self.home.as_ref().map(|home| home.join("presets")).filter(|folder| std::fs::create_dir_all(folder).is_ok())
        };
        let folder = if is_preset { self.project_folder().or_else(own) } else { None };
        self.dialogs.picker.start(purpose, &self.session, folder, &self.wake);
    }

    pub(super) fn use_file(
        &mut self,
        context: &egui::Context,
        purpose: FilePurpose,
        path: &Path,
        actions: &mut Vec<Action>,
    ) {
        match purpose {
            FilePurpose::Open | FilePurpose::Import => self.take_file(path, actions),
            FilePurpose::Photo => self.take_ramp_from(path),
            FilePurpose::SaveAs(then) => self.save_to(context, path, then),
            FilePurpose::ExportFile(_) => self.dialogs.export.set_file(&mut self.session, path),
            FilePurpose::NodeFile { node, input, .. } => {
                _ = self.session.edit(|graph| graph.set_value(&node, &input, Value::Text(graph.path_to(path))))
            }
            FilePurpose::MakePreset(_) if !self.may_write(path) => {}
            FilePurpose::MakePreset(names) => self.edit_and_select(|graph| {
                if graph.origin.path().is_some_and(|own| own.canonicalize().ok() == path.canonicalize().ok()) {
                    return Err(Error::Request("a preset needs a file of its own".into()));
                }
                let (name, preset) = graph.pack(&names, path)?;
                preset.save(path).map(|()| vec![name])
            }),
        }
    }

    /// A graph is opened; a photo gives the selected node its ramp; any other picture, a heightmap or WGSL becomes a node.
    pub(super) fn take_file(&mut self, path: &Path, actions: &mut Vec<Action>) {
        let leads_to = match files::extension(path).as_str() {
            "ron" => return actions.push(Action::Close(AfterClosing::Open(path.to_owned()))),
            "wgsl" => FileUse::Code,
            extension if read::PICTURE_EXTENSIONS.contains(&extension) && self.selected_ramp().is_some() => {
                return self.take_ramp_from(path);
            }
            extension if read::extensions().contains(&extension) => FileUse::Heightmap,
            extension if read::PICTURE_EXTENSIONS.contains(&extension) => FileUse::Picture,
            _ => {
                return self.session.notice = Some(Notice::Refused(format!(
                    "{} is not a graph, a heightmap, a picture or WGSL",
                    path.display()
                )));
            }
        };
        let written = self.session.graph().path_to(path);
        self.add_file_node(leads_to, &written);
    }

    /// Adds and selects the node that reads `written`.
    pub(super) fn add_file_node(&mut self, leads_to: FileUse, written: &str) {
        let (name, corner) = (files::stem_of(Path::new(written)), self.canvas.middle());
        let (attachment, viewed) = (
            &if leads_to == FileUse::Preset { self.focus.attachment() } else { Attachment::Free },
            self.viewport.viewed(),
        );
        let add = |graph: &mut Graph, assets: &mut _| {
            graph.add(
                NewNode { title: &name, node: Node::for_file(leads_to, written)?, corner, attachment, viewed },
                assets,
            )
        };
        if let Some(name) = self.session.edit_with_assets(add) {
            self.focus.select(vec![name]);
            self.start = None;
        }
    }
}
