//! Carrying out an [`Action`].

use std::collections::BTreeSet;

use eframe::egui;
use eframe::egui::ViewportCommand;
use orogen_base::error::Result;
use orogen_graph::document::{Graph, Listing, Upgraded};
use orogen_graph::presets::project_of;
use orogen_nodes::InputType;

use super::state::Editor;
use crate::actions::{Action, AfterClosing};
use crate::dialogs::make_preset::MakePreset;
use crate::dialogs::resize::Resize;
use crate::dialogs::{Baseline, Changes, FilePurpose, PresetBrowser, Variations};
use crate::edits::EditError;
use crate::edits::prelude::*;
use crate::inspector;
use crate::session::Notice;
use crate::start::StartScreen;

impl Editor {
    pub fn perform(&mut self, context: &egui::Context, action: Action) {
        let selection = self.focus.selection.clone();
        let plan = self.session.plan.clone();
        let is_in_a_lock = self.session.open_lock().is_some();
        match action {
            Action::LeavePreset if is_in_a_lock => self.show_lock(None),
            Action::OpenPreset if is_in_a_lock => {
                let text = "A lock has its own copy of a preset. Unpack it to change it.";
                self.session.notice = Some(Notice::Refused(text.into()))
            }
            Action::Export
            | Action::Build
            | Action::ExportFavourites
            | Action::Lock
            | Action::LockAllBut
            | Action::Extend
            | Action::Resize
                if is_in_a_lock =>
            {
                self.session.notice = Some(Notice::Refused(EditError::NotInALock.to_string()))
            }
            Action::Lock | Action::LockAllBut | Action::Extend | Action::Resize
                if !self.trail.is_empty() =>
            {
                let text = "This is a preset. Go back to its graph (U) for that.";
                self.session.notice = Some(Notice::Refused(text.into()))
            }
            Action::Export | Action::Build | Action::ExportFavourites if !self.trail.is_empty() => {
                self.session.notice = Some(Notice::Refused(
                    "This is a preset. Go back to its graph (U) to export.".into(),
                ))
            }
            Action::Close(next) => self.ask_to_close(context, next),
            Action::Open => self.pick_file(FilePurpose::Open),
            Action::Save => self.save(context, None),
            Action::SaveAs => self.pick_file(FilePurpose::SaveAs(None)),
            Action::Import => self.pick_file(FilePurpose::Import),
            Action::ImportMap => self.pick_file(FilePurpose::ImportMap),
            Action::Start => self.start = self.start.is_none().then(|| StartScreen::new(context)),
            Action::LeavePreset => self.perform(
                context,
                Action::Close(AfterClosing::Back(self.trail.len().saturating_sub(1))),
            ),
            Action::Export => self.dialogs.export.is_open = true,
            Action::Build => self.build(&[]),
            Action::ExportFavourites => self.export_favourites(),
            Action::SaveSheet => self.pick_file(FilePurpose::Sheet),
            Action::SaveView => self.pick_file(FilePurpose::View),
            Action::History => self.dialogs.shows_history ^= true,
            Action::Costs => self.dialogs.shows_costs ^= true,
            Action::Minimap => self.preferences.shows_minimap ^= true,
            Action::WideCanvas => {
                self.is_canvas_wide ^= true;
                self.canvas.frame_all();
            }
            Action::Snapshot => {
                self.viewport.toggle_snapshot(self.session.document(), &self.engine, &self.wake)
            }
            Action::Changes => {
                let baseline =
                    if self.viewport.has_snapshot() { Baseline::Snapshot } else { Baseline::Saved };
                self.dialogs.changes =
                    self.dialogs.changes.is_none().then(|| Changes::new(baseline))
            }
            Action::Unlock(name) => {
                self.dialogs.changes = Some(Changes::new(Baseline::Unlocking(name)))
            }
            Action::OpenLock(name) => self.show_lock(Some(name)),
            Action::Lock | Action::LockAllBut => {
                self.focus.select(Vec::new());
                self.viewport.start_outlining(action == Action::LockAllBut)
            }
            Action::Extend => self.viewport.start_moving_edges(),
            Action::Resize => self.dialogs.resize = Some(Resize::new(&self.session)),
            Action::SideMap => self.viewport.shows_side_map ^= true,
            Action::Profile => self.viewport.toggle_section(),
            Action::Crop => self.viewport.start_cropping(&self.focus),
            Action::Stamp | Action::Imitate => {
                let viewed = self.viewport.viewed();
                let stamp = self.focus.single().and_then(|name| {
                    self.session.edit_with_assets(|graph, assets| match action {
                        Action::Stamp => graph.stamp_instead(name, viewed, assets),
                        _ => graph.imitate_instead(name, assets),
                    })
                });
                self.focus.select(stamp.map_or(selection, |name| vec![name]));
            }
            Action::Find => self.canvas.start_finding(),
            Action::AddNote => {
                let corner = self.canvas.free_spot(context);
                self.add_and_name(context, Listing::Notes, |graph| graph.add_note(corner));
            }
            Action::Delete if let Some(own) = &mut self.viewport.outlining => _ = own.corners.pop(),
            Action::Delete if self.viewport.pen.is_held() => self.viewport.pen.take_back_a_point(),
            Action::Delete if let (Some(index), [map]) = (self.focus.shape, &selection[..]) => {
                self.session.edit(|graph| graph.remove_shape(map, index));
                self.focus.shape = None;
            }
            Action::Delete
                if let (Some(index), [node]) = (self.focus.stroke.take(), &selection[..]) =>
            {
                self.session.edit(|graph| graph.replace_stroke(node, index, None));
            }
            Action::Delete
                if let Some((listing, name)) =
                    self.focus.item.clone().filter(|_| selection.is_empty()) =>
            {
                self.session.change(|graph| drop(graph.listed_mut(listing).shift_remove(&name)))
            }
            Action::Group | Action::Wireless if selection.is_empty() => {
                self.session.notice = Some(Notice::Refused("Select some nodes first.".into()))
            }
            Action::Group => {
                self.add_and_name(context, Listing::Groups, |graph| graph.group(&selection))
            }
            Action::Ungroup => self.session.change(|graph| graph.ungroup(&selection)),
            Action::Collapse => {
                _ = self.session.edit(|graph| {
                    let groups: BTreeSet<_> = selection
                        .iter()
                        .filter_map(|name| graph.group_of(name))
                        .map(str::to_owned)
                        .collect();
                    groups.iter().try_for_each(|group| graph.toggle_collapsed(group))
                })
            }
            Action::Wireless => self.toggle(&selection, |node| &mut node.is_wireless),
            Action::Undo => {
                self.dialogs.upgraded.clear();
                self.session.undo()
            }
            Action::Redo => self.session.redo(),
            Action::Cut
            | Action::Copy
            | Action::Duplicate
            | Action::Delete
            | Action::Bypass
            | Action::MakePreset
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
                selection
                    .iter()
                    .try_for_each(|name| graph.dissolve(name, &plan))
                    .map(|()| Vec::new())
            }),
            Action::SelectAll => {
                self.focus.select(self.session.graph().nodes.keys().cloned().collect())
            }
            Action::Rename => inspector::start_renaming(context),
            Action::Bypass => self.toggle(&selection, |node| &mut node.bypass),
            Action::Upgrade => self.upgrade(|graph| graph.upgrade_each(&selection)),
            Action::UpgradeAll => self.upgrade(Graph::upgrade_all),
            Action::Pin => {
                self.focus.pinned = self
                    .focus
                    .selected_wire()
                    .filter(|wire| self.focus.pinned.as_ref() != Some(wire))
            }
            Action::AddNode => self.canvas.start_adding(context, &self.focus),
            Action::FrameAll => self.canvas.frame_all(),
            Action::Arrange => {
                self.session.change(Graph::arrange);
                self.canvas.frame_all();
            }
            Action::Presets => {
                self.dialogs.presets = Some(PresetBrowser::new(
                    self.session.graph(),
                    self.home.as_deref(),
                    self.recent_project(),
                ))
            }
            Action::Knobs => {
                self.dialogs.knobs = self.dialogs.knobs.is_none().then(Default::default)
            }
            Action::MakePreset => {
                let outermost = self.trail.iter().map(|own| &own.session).chain([&self.session]);
                let project = outermost.filter_map(|own| own.path()).map(project_of).next();
                self.dialogs.make_preset =
                    Some(MakePreset::new(selection, project, self.home.as_deref()))
            }
            Action::OpenPreset => self.open_preset(),
            Action::Unpack => {
                let unpacked = self.focus.single().and_then(|name| {
                    self.session.edit_with_assets(|graph, assets| graph.unpack(name, assets))
                });
                self.focus.select(unpacked.unwrap_or(selection));
            }
            Action::Variations => {
                let heights = self.viewport.viewed().map(|own| own.heights);
                self.dialogs.variations = Some(Variations::new(&self.session, &self.focus, heights))
            }
            Action::ToggleMap => self.viewport.look.camera.is_map ^= true,
            Action::Walk => self.viewport.toggle_walking(context),
            Action::EditLook => self.edit_look(),
            Action::PaintMaterial => self.viewport.take_material_brush(&self.session.graph().world),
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

    /// Sets a flag on all of the nodes, or if all have it, clears it.
    fn toggle(
        &mut self,
        names: &[String],
        flag: fn(&mut orogen_graph::document::Node) -> &mut bool,
    ) {
        self.session.edit(|graph| {
            let is_set =
                names.iter().all(|name| graph.node_mut(name).is_ok_and(|node| *flag(node)));
            names.iter().try_for_each(|name| graph.node_mut(name).map(|node| *flag(node) = !is_set))
        });
    }

    /// Selects a new group or note, ready for its name or its text to be typed.
    fn add_and_name(
        &mut self,
        context: &egui::Context,
        listing: Listing,
        add: impl FnOnce(&mut Graph) -> Result<String>,
    ) {
        if let Some(name) = self.session.edit(add) {
            self.focus.select_item(self.session.graph(), listing, &name);
            inspector::start_renaming(context);
        }
    }

    fn upgrade(&mut self, upgrade: impl FnOnce(&mut Graph) -> Result<Vec<Upgraded>>) {
        if let Some(upgraded) = self.session.edit(upgrade).filter(|upgraded| !upgraded.is_empty()) {
            self.session.notice =
                Some(Notice::Done("Upgraded; Undo brings the old terrain back.".into()));
            self.dialogs.upgraded = upgraded;
        }
    }

    /// Adds the Layers node that gives what the viewport shows by default.
    fn edit_look(&mut self) {
        let viewed = self.viewport.viewed();
        if let Some(name) =
            self.session.edit_with_assets(|graph, assets| graph.add_look(viewed, assets))
        {
            self.focus.select(vec![name]);
        }
    }

    fn choose_node_file(&mut self) {
        let Some((name, node)) = self.focus.single_node(self.session.graph()) else { return };
        let file_input = |input: &orogen_nodes::Input| match input.ty {
            InputType::File(leads_to) => Some(FilePurpose::NodeFile {
                node: name.into(),
                input: input.name.clone(),
                leads_to,
            }),
            _ => None,
        };
        if let Some(purpose) = node.kind.inputs.iter().find_map(file_input) {
            self.pick_file(purpose);
        }
    }
}
