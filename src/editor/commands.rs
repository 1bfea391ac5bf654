//! Carrying out an [`Action`].

use std::path::Path;

use eframe::egui::{self, ViewportCommand};

use super::actions::{Action, AfterClosing};
use super::app::Editor;
use super::canvas::Canvas;
use super::dialogs::{FilePurpose, Question};
use super::focus::Focus;
use super::inspector;
use super::session::{Notice, Session};
use crate::document::{Graph, Node, Origin, STARTER};
use crate::error::Error;
use crate::files;
use crate::formats::read;
use crate::nodes::{FileUse, Form, InputType, PRESET};
use crate::values::{Brush, Value, ramp_of_photo};

impl Editor {
    pub(super) fn perform(&mut self, context: &egui::Context, action: Action) {
        let (selection, plan) = (self.focus.selection.clone(), self.session.plan.clone());
        match action {
            Action::Close(next) if self.session.has_unsaved_changes() => {
                self.dialogs.question = Some(Question::SaveFirst(next))
            }
            Action::Close(next) => self.close_document(context, next),
            Action::Open => self.pick_file(FilePurpose::Open),
            Action::Save => self.save(context, None),
            Action::SaveAs => self.pick_file(FilePurpose::SaveAs(None)),
            Action::Import => self.pick_file(FilePurpose::Import),
            Action::Export => self.dialogs.export.open(self.session.graph()),
            Action::Undo => self.session.undo(),
            Action::Redo => self.session.redo(),
            Action::Cut | Action::Copy | Action::Duplicate | Action::Delete | Action::Bypass | Action::MakePreset
                if selection.is_empty() => {}
            Action::Copy => context.copy_text(self.session.graph().copy(&selection)),
            Action::Cut => {
                self.perform(context, Action::Copy);
                self.perform(context, Action::Delete);
            }
            Action::Paste(None) => context.send_viewport_cmd(ViewportCommand::RequestPaste),
            Action::Paste(Some(text)) => {
                let corner = self.canvas.free_spot(context);
                self.edit_and_select(|graph| graph.paste(&text, corner));
            }
            Action::Duplicate => self.edit_and_select(|graph| graph.duplicate(&selection)),
            Action::Delete => self.edit_and_select(|graph| {
                selection.iter().try_for_each(|name| graph.dissolve(name, &plan)).map(|()| Vec::new())
            }),
            Action::SelectAll => self.focus.select(self.session.graph().nodes.keys().cloned().collect()),
            Action::Rename => inspector::start_renaming(context),
            Action::Bypass => self.edit_and_select(|graph| {
                let bypass = selection.iter().any(|name| graph.nodes.get(name).is_some_and(|node| !node.bypass));
                selection
                    .iter()
                    .try_for_each(|name| graph.node_mut(name).map(|node| node.bypass = bypass))
                    .map(|()| selection.clone())
            }),
            Action::Upgrade => self.upgrade(&selection),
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
            Action::MakePreset => self.pick_file(FilePurpose::MakePreset(selection)),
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
            Action::Walk => self.viewport.toggle_walking(context),
            Action::EditLook => self.edit_look(),
            Action::PaintMaterial => self.viewport.take_brush(Brush::Paint, &mut self.session, &mut self.focus),
            Action::ChoosePhoto => self.pick_file(FilePurpose::Photo),
            Action::ResetCamera => self.viewport.reset_camera(),
            Action::Pause => {
                self.is_paused ^= true;
                self.preview.cancel();
            }
            Action::Help => self.dialogs.shows_help = true,
            Action::ChooseFile => self.choose_node_file(),
        }
        self.focus.forget_missing(self.session.graph());
    }

    fn upgrade(&mut self, names: &[String]) {
        let upgrade_all =
            |graph: &mut Graph| names.iter().map(|name| graph.upgrade(name)).collect::<crate::error::Result<Vec<_>>>();
        if let Some(lost) = self.session.edit(upgrade_all) {
            let lost = lost.concat().join(", ");
            let reset = if lost.is_empty() { lost } else { format!(" The new revision had no place for {lost}.") };
            self.session.notice = Some(Notice::Done(format!("Upgraded; Undo brings the old terrain back.{reset}")));
        }
    }

    /// Adds the Layers node that gives what the viewport shows by default.
    fn edit_look(&mut self) {
        let heights = self.canvas.shown_heights;
        if let Some(name) = self.session.edit_with_assets(|graph, assets| graph.add_look(heights, assets)) {
            self.focus.select(vec![name]);
        }
    }

    /// The selected node and its input, if it has a ramp.
    fn selected_ramp(&self) -> Option<(String, &'static str)> {
        let (name, node) = self.focus.single_node(self.session.graph())?;
        Some((name.into(), &node.kind.input_of_type(InputType::Stops)?.name))
    }

    fn take_ramp_from(&mut self, photo: &Path) {
        const SAMPLES: usize = 100_000;
        let Some((node, input)) = self.selected_ramp() else { return };
        self.session.edit(|graph| {
            let picture = read::picture(photo).map_err(Error::request)?;
            let pixels = picture.pixels().step_by((picture.pixels().len() / SAMPLES) | 1).map(|pixel| pixel.0);
            graph.set_value(&node, input, Value::Stops(ramp_of_photo(pixels.collect())))
        });
    }

    fn choose_node_file(&mut self) {
        let Some((name, node)) = self.focus.single_node(self.session.graph()) else { return };
        let file_input = |input: &crate::nodes::Input| match input.ty {
            InputType::File(leads_to) => {
                Some(FilePurpose::NodeFile { node: name.into(), input: input.name.clone(), leads_to })
            }
            _ => None,
        };
        if let Some(purpose) = node.kind.inputs.iter().find_map(file_input) {
            self.pick_file(purpose);
        }
    }

    fn edit_and_select(&mut self, change: impl FnOnce(&mut Graph) -> crate::error::Result<Vec<String>>) {
        if let Some(names) = self.session.edit(change) {
            self.focus.select(names);
        }
    }

    /// Leaves the document, saved or not.
    pub(super) fn close_document(&mut self, context: &egui::Context, next: AfterClosing) {
        let session = match next {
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
            AfterClosing::New => STARTER.load().map(|graph| Session::new(graph.rehomed(Origin::Memory), &self.wake)),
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
        if self.session.save_to(path) {
            self.forget_displaced_work();
            if let Some(path) = self.session.path() {
                self.recent.note(path);
            }
            if let Some(next) = then {
                self.close_document(context, next);
            }
        }
    }

    fn pick_file(&mut self, purpose: FilePurpose) {
        self.dialogs.picker.start(purpose, &self.session, &self.wake);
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
            FilePurpose::ExportFile(_) => self.dialogs.export.set_file(self.session.graph(), path),
            FilePurpose::NodeFile { node, input, .. } => {
                _ = self.session.edit(|graph| graph.set_value(&node, &input, Value::Text(graph.path_to(path))))
            }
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
        self.edit_and_select(|graph| Ok(vec![graph.place(&name, Node::for_file(leads_to, written)?, corner)?]));
    }

    /// In a window of its own, so that saving it there shows up here at once.
    fn open_preset(&mut self) {
        let graph = self.session.graph();
        let Some((_, node)) = self.focus.single_node(graph).filter(|(_, node)| node.kind.form == Form::Preset) else {
            return;
        };
        let source = node
            .built_in_preset()
            .map_or_else(|| graph.origin.resolve(PRESET.path.of(node)), |built_in| built_in.full_name.into());
        let started = std::env::current_exe()
            .and_then(|program| std::process::Command::new(program).arg("--").arg(&source).spawn());
        if let Some(mut child) = self.session.accept(started.map_err(Error::io("open", &source))) {
            std::thread::spawn(move || child.wait());
        }
    }
}
