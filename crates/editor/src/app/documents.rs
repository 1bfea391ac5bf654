//! Opening, saving and leaving graphs, and taking in other files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui;
use eframe::egui::ViewportCommand;
use orogen_base::files;
use orogen_base::values::{Value, ramp_of_photo};
use orogen_formats::read;
use orogen_formats::read::dem;
use orogen_formats::read::dem::Metadata;
use orogen_graph::document::{Graph, Node, Origin};
use orogen_graph::plan::Assets;
use orogen_kinds::{IMITATE, IMPORT, has_import_keys, suits_as_an_example};
use orogen_nodes::{FileUse, InputType};

use super::state::Editor;
use crate::actions::{Action, AfterClosing};
use crate::canvas::Canvas;
use crate::dialogs::{FilePurpose, Question};
use crate::edits::prelude::*;
use crate::edits::{Attachment, NewNode};
use crate::focus::Focus;
use crate::session::Session;

impl Editor {
    /// Leaves the document, first asking about any unsaved work.
    pub(super) fn ask_to_close(&mut self, context: &egui::Context, next: AfterClosing) {
        match next {
            AfterClosing::Back(depth) if depth >= self.trail.len() => {}
            _ if self.session.has_unsaved_changes() => {
                self.dialogs.question = Some(Question::SaveFirst(next))
            }
            _ => self.close_document(context, next),
        }
    }

    /// Leaves the document, saved or not.
    pub(super) fn close_document(&mut self, context: &egui::Context, next: AfterClosing) {
        if self.leave_preset() {
            // Each graph on the way out may have work to save.
            if next != AfterClosing::Back(self.trail.len()) {
                self.ask_to_close(context, next);
            }
            return;
        }
        let session = match next {
            AfterClosing::Back(_) => return,
            AfterClosing::Quit if self.export.is_some() => {
                return self.dialogs.question = Some(Question::StopExport);
            }
            AfterClosing::Quit => {
                self.is_closing = true;
                self.forget_displaced_work();
                return context.send_viewport_cmd(ViewportCommand::Close);
            }
            AfterClosing::Open(path) if !path.is_file() => {
                Graph::load(&path).map(|graph| Session::new(graph, &self.wake))
            }
            AfterClosing::Open(path) => Ok(Session::open(&path, &self.wake)),
            AfterClosing::Elevations(paths) => {
                let Some(graph) = self.session.graph_of_elevations(&paths) else {
                    return self.waiting_land = Some(paths);
                };
                graph.map(|graph| self.unsaved_session(graph))
            }
            AfterClosing::Map(path) => {
                Graph::of_map(&path, Origin::Memory).map(|graph| self.unsaved_session(graph))
            }
            AfterClosing::BuiltIn(name) => {
                Graph::built_in(name).map(|graph| Session::new(graph, &self.wake))
            }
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
            // What is known of imported land, and what was guessed, is in its inspector.
            let graph = self.session.graph();
            if let Some(map) = graph.map_for(None) {
                self.focus.select(vec![map.into()]);
            } else if self.session.has_unsaved_changes() {
                self.focus.select(graph.nodes.keys().cloned().collect());
            }
        }
    }

    /// It starts as an edit, so that it is not closed unasked.
    fn unsaved_session(&self, graph: Graph) -> Session {
        let mut session = Session::new(Graph::new(), &self.wake);
        session.change(|empty| *empty = graph);
        session.change(Graph::place_the_rest);
        session
    }

    pub(super) fn switch_to(&mut self, session: Session) {
        if let Some(path) = session.path() {
            self.recent.note(path);
        }
        (self.session, self.focus, self.canvas) = (session, Focus::default(), Canvas::default());
        self.forget_displaced_work();
        self.start = None;
        self.waiting_land = None;
        self.viewport.start_over();
        self.dialogs.close_panels();
    }

    /// Saves to the document's own file, asking where or whether if need be, and `then` leaves it.
    pub(super) fn save(&mut self, context: &egui::Context, then: Option<AfterClosing>) {
        match self.session.path().map(Path::to_owned) {
            None => self.pick_file(FilePurpose::SaveAs(then)),
            Some(_) if self.session.file_has_moved_on() => {
                self.dialogs.question = Some(Question::Overwrite(then))
            }
            Some(path) => self.save_to(context, &path, then),
        }
    }

    pub(super) fn save_to(
        &mut self,
        context: &egui::Context,
        path: &Path,
        then: Option<AfterClosing>,
    ) {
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
        // A preset goes where the browser looks: beside its project, or with none yet, among the
        // user's own.
        let is_preset = matches!(purpose, FilePurpose::MakePreset(_))
            || (matches!(purpose, FilePurpose::SaveAs(_)) && !self.trail.is_empty());
        let own = || {
            self.home
                .as_ref()
                .map(|home| home.join(orogen_graph::presets::FOLDER))
                .filter(|folder| std::fs::create_dir_all(folder).is_ok())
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
            FilePurpose::Open | FilePurpose::Import | FilePurpose::ImportMap => {
                self.take_files(&[path.to_owned()], false, actions)
            }
            FilePurpose::View => self.save_view(path),
            FilePurpose::Sheet => self.save_sheet(path),
            FilePurpose::Photo => self.take_ramp_from(path),
            FilePurpose::SaveAs(then) => self.save_to(context, path, then),
            FilePurpose::ExportFile(_) => self.dialogs.export.set_file(&mut self.session, path),
            FilePurpose::ExportNow(_) => {
                self.dialogs.export.set_file(&mut self.session, path);
                self.export_now(&self.dialogs.export.chosen(&self.session));
            }
            FilePurpose::NodeFile { node, input, .. } => {
                _ = self
                    .session
                    .edit(|graph| graph.set_value(&node, &input, Value::Text(graph.path_to(path))))
            }
            FilePurpose::MakePreset(names) => self.make_preset(&names, path),
        }
    }

    /// Elevations make a new graph if there is none, or else join the selected import if they
    /// adjoin it. Several at once are tiles of one land.
    pub(super) fn take_files(
        &mut self,
        paths: &[PathBuf],
        is_dropped: bool,
        actions: &mut Vec<Action>,
    ) {
        let is_land = |path: &&PathBuf| dem::EXTENSIONS.contains(&files::extension(path).as_str());
        let beside: Vec<_> = paths
            .iter()
            .filter(is_land)
            .flat_map(|path| dem::files_read(path).into_iter().filter(move |other| other != path))
            .collect();
        let (land, others): (Vec<_>, Vec<_>) = paths
            .iter()
            .filter(|path| !beside.contains(path))
            .cloned()
            .partition(|path| is_land(&path));
        let is_photo =
            |path: &PathBuf| read::PICTURE_EXTENSIONS.contains(&files::extension(path).as_str());
        match &land[..] {
            [] => {}
            _ if self.start.is_some()
                || (self.session.graph().nodes.is_empty() && self.session.path().is_none()) =>
            {
                actions.push(Action::Close(AfterClosing::Elevations(land)))
            }
            [photo] if is_photo(photo) && self.selected_ramp().is_some() => {
                self.take_ramp_from(photo)
            }
            [photo]
                if is_photo(photo)
                    && files::extension(photo) != "png"
                    && !read::picture(photo).is_ok_and(|picture| is_grey(&picture)) =>
            {
                self.take_file(photo, actions)
            }
            _ => self.add_land(&land, is_dropped),
        }
        others.iter().for_each(|path| self.take_file(path, actions));
    }

    /// Lidar that is dropped on a larger terrain is an example for it.
    fn add_land(&mut self, paths: &[PathBuf], is_dropped: bool) {
        let written: Vec<_> = paths.iter().map(|path| self.session.graph().path_to(path)).collect();
        let corner = self.canvas.middle();
        let selected = self
            .focus
            .single_node(self.session.graph())
            .filter(|(_, node)| has_import_keys(node.kind))
            .map(|(name, _)| name.to_owned());
        let title = files::stem_of(&paths[0]);
        let may_be_an_example = is_dropped && paths.len() == 1;
        let imitating =
            self.focus.single_node(self.session.graph()).filter(|own| *own.1.kind == IMITATE.kind);
        if let Some((name, node)) = imitating.filter(|_| may_be_an_example) {
            let (name, mut node) = (name.to_owned(), node.clone());
            node.values
                .retain(|key, _| node.kind.input_named(key).is_none_or(|own| !own.is_on_its_file));
            let path = node.kind.import.as_ref().map(|own| own.path);
            path.into_iter().for_each(|key| node.store(key, Value::Text(written[0].clone())));
            self.session.edit(|graph| graph.node_mut(&name).map(|own| *own = node));
            return;
        }
        let add = move |graph: &mut Graph, assets: &mut Assets| {
            let mut joined = graph.clone();
            if let Some(name) = selected.clone()
                && let Ok(before) = graph.metadata_of(&name, assets)
            {
                let node = joined.node_mut(&name)?;
                node.store(IMPORT.tiles, Value::Names([IMPORT.tiles.of(node), &written].concat()));
                // Land from elsewhere would join too, across a gulf with no data.
                let adjoins = |after: &Arc<Metadata>| {
                    after.whole_size != before.whole_size
                        && 2 * after.gaps < after.size[0] * after.size[1]
                };
                if let Some(metadata) = joined.metadata_of(&name, assets).ok().filter(adjoins) {
                    *graph = joined;
                    return graph.fit_world(&metadata).map(|()| name);
                }
            }
            let mut node = Node::new(&IMPORT.kind);
            let is_first = graph.nodes.is_empty();
            node.store(IMPORT.path, Value::Text(written[0].clone()));
            node.values.extend(
                (written.len() > 1).then(|| {
                    (node.name_of(IMPORT.tiles).into(), Value::Names(written[1..].to_vec()))
                }),
            );
            let name = graph.place(&title, node, corner)?;
            let is_an_example = |own: Arc<Metadata>| {
                let is_smaller = own
                    .metres()
                    .is_some_and(|own| own.max_element() < 0.75 * graph.world.longer_side());
                may_be_an_example && !is_first && is_smaller && suits_as_an_example(&own)
            };
            if graph.metadata_of(&name, assets).is_ok_and(is_an_example) {
                return graph.imitate_instead(&name, assets);
            }
            graph
                .metadata_of(&name, assets)
                .ok()
                .filter(|_| is_first)
                .map_or(Ok(()), |metadata| graph.fit_world(&metadata))
                .map(|()| name)
        };
        if let Some(name) =
            self.session.edit_import(move |graph, assets| add(graph, assets).map(Some))
        {
            self.focus.select(vec![name]);
        }
    }

    /// A graph is opened, a map makes a new one, and a picture or WGSL becomes a node. Anything
    /// else is tried as elevations, to learn why it is none.
    fn take_file(&mut self, path: &Path, actions: &mut Vec<Action>) {
        let leads_to = match files::extension(path).as_str() {
            "ron" => return actions.push(Action::Close(AfterClosing::Open(path.to_owned()))),
            "wgsl" => FileUse::Code,
            _ if read::map::is_a_map(path) => {
                return actions.push(Action::Close(AfterClosing::Map(path.to_owned())));
            }
            extension if read::PICTURE_EXTENSIONS.contains(&extension) => FileUse::Picture,
            _ => {
                return self.try_as_land(path);
            }
        };
        let written = self.session.graph().path_to(path);
        self.add_file_node(leads_to, &written);
    }

    fn try_as_land(&mut self, path: &Path) {
        let paths = [path.to_owned()];
        let read = move |_: &mut Graph, assets: &mut _| {
            Graph::of_elevations(&paths, Origin::Memory, assets).map(|_| None)
        };
        self.session.edit_import(read);
    }

    /// Carries on with whatever was waiting for a file to be read.
    pub(super) fn follow_reading(&mut self, context: &egui::Context) {
        if let Some(name) = self.session.follow_reading() {
            self.focus.select(vec![name]);
        }
        if let Some(paths) = self.waiting_land.take_if(|_| !self.session.is_reading()) {
            self.ask_to_close(context, AfterClosing::Elevations(paths));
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
            let picture = read::picture(photo)?;
            let pixels = picture
                .pixels()
                .step_by((picture.pixels().len() / SAMPLES) | 1)
                .map(|pixel| pixel.0);
            graph.set_value(&node, input, Value::Stops(ramp_of_photo(pixels.collect())))
        });
    }

    /// Adds and selects the node that reads `written`.
    pub(super) fn add_file_node(&mut self, leads_to: FileUse, written: &str) {
        let name = files::stem_of(Path::new(written));
        let corner = self.canvas.middle();
        let attachment =
            &if leads_to == FileUse::Preset { self.focus.attachment() } else { Attachment::Free };
        let viewed = self.viewport.viewed();
        let add = |graph: &mut Graph, assets: &mut _| {
            graph.add(
                NewNode {
                    title: &name,
                    node: Node::for_file(leads_to, written)?,
                    corner,
                    attachment,
                    viewed,
                },
                assets,
            )
        };
        if let Some(name) = self.session.edit_with_assets(add) {
            self.focus.select(vec![name]);
            self.start = None;
        }
    }
}

/// A heightmap, rather than a photo. JPEG leaves grey faintly tinted.
fn is_grey(picture: &image::RgbImage) -> bool {
    picture
        .pixels()
        .step_by(97)
        .all(|image::Rgb([red, green, blue])| red.abs_diff(*green).max(red.abs_diff(*blue)) < 6)
}
