//! Dragging a box over an import, on the map.

use eframe::egui::{Color32, PointerButton, Rect, Response, StrokeKind, Ui};
use glam::Vec2;

use super::Viewport;
use super::lens::Lens;
use super::overlays::{caption, metres};
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

pub struct Cropping {
    node: String,
    /// To come back to.
    was_map: bool,
    corners: Option<[Vec2; 2]>,
}

impl Viewport {
    pub fn start_cropping(&mut self, focus: &Focus) {
        let was_map = std::mem::replace(&mut self.look.camera.is_map, true);
        self.cropping =
            focus.single().map(|node| Cropping { node: node.into(), was_map, corners: None });
        (self.section, self.brushes.chosen) = (None, None);
    }

    /// Returns whether a crop is under way.
    pub(super) fn crop(
        &mut self,
        ui: &Ui,
        response: &Response,
        lens: &Lens,
        session: &mut Session,
        focus: &Focus,
    ) -> bool {
        let Some(cropping) = &mut self.cropping else { return false };
        let position = |pointer| lens.position_within(pointer);
        if response.dragged_by(PointerButton::Primary) {
            let ends =
                [ui.input(|input| input.pointer.press_origin()), response.interact_pointer_pos()]
                    .map(|end| end.and_then(position));
            cropping.corners = ends[0].zip(ends[1]).map(Into::into);
        }
        if let Some([one, other]) = cropping.corners
            && let (Some(from), Some(to)) = (lens.on_screen(one), lens.on_screen(other))
        {
            let rect = Rect::from_two_pos(from, to);
            let size = (one - other).abs();
            ui.painter().rect(
                rect,
                0.0,
                Color32::from_white_alpha(24),
                (1.5, theme::ACCENT),
                StrokeKind::Middle,
            );
            caption(
                ui.painter(),
                rect.center(),
                eframe::egui::Align2::CENTER_CENTER,
                format!("{} × {}", metres(size.x), metres(size.y)),
                theme::TEXT,
            );
        }
        let done = cropping.corners.filter(|_| response.drag_stopped());
        if let Some(corners) = done {
            let name = cropping.node.clone();
            let corners = Some(corners.map(|corner| corner.as_dvec2()));
            session.edit_import(move |graph, assets| {
                graph.crop(&name, corners, assets).map(|()| None)
            });
        }
        if done.is_some()
            || focus.single() != Some(&cropping.node)
            || ui.input(|input| input.key_pressed(eframe::egui::Key::Escape))
        {
            self.look.camera.is_map = cropping.was_map;
            self.cropping = None;
            self.reset_camera();
        }
        true
    }
}
