//! Locks on the ground: their outlines and their names, and outlining a new one.

use eframe::egui::{Align2, Color32, Key, PointerButton, Pos2, Response, Ui};
use glam::DVec2;
use orogen_base::values::Zone;
use orogen_graph::document::Graph;

use super::Viewport;
use super::handles::stored;
use super::lens::Lens;
use super::map_overlay::{DRAWN_SPACING, mark_troubles, paint_line};
use super::overlays::caption;
use super::pen::ON_POINT;
use crate::edits::prelude::*;
use crate::session::{Notice, Session};
use crate::theme;

pub struct Outlining {
    is_all_but: bool,
    pub corners: Vec<DVec2>,
}

pub fn corners_of_box([one, other]: [DVec2; 2]) -> Vec<DVec2> {
    let [low, high] = [one.min(other), one.max(other)];
    vec![low, low.with_x(high.x), high, low.with_y(high.y)]
}

pub fn paint_outline(ui: &Ui, lens: &Lens, corners: &[DVec2], color: Color32) {
    const MOST_STEPS: f32 = 300.0;
    let spacing = DRAWN_SPACING * lens.metres_per_point();
    let closed = Vec::from_iter(corners.iter().chain(corners.first()).map(|own| own.as_vec2()));
    let side = |&[from, to]: &[glam::Vec2; 2]| {
        let steps = (from.distance(to) / spacing).ceil().clamp(1.0, MOST_STEPS);
        (0..=steps as u16).map(move |step| from.lerp(to, f32::from(step) / steps))
    };
    paint_line(ui.painter(), lens, &Vec::from_iter(closed.array_windows().flat_map(side)), color);
}

pub fn paint(ui: &Ui, lens: &Lens, graph: &Graph) {
    for name in graph.lock_names() {
        let zone = &graph.locks[name].zone;
        paint_outline(ui, lens, zone.corners(), theme::LOCK);
        let on_screen = zone.corners().iter().filter_map(|own| lens.on_screen(own.as_vec2()));
        let in_view = on_screen.filter(|own| lens.rect.contains(*own));
        if let Some(top) = in_view.min_by(|a, b| a.y.total_cmp(&b.y)) {
            let text = format!("🔒 {name}{}", if zone.is_all_but { ": all but this" } else { "" });
            caption(ui.painter(), top, Align2::LEFT_BOTTOM, text, theme::LOCK);
        }
    }
    let seams = lens.scene.props.seams.iter();
    mark_troubles(ui, lens, "Seam", seams.map(|own| (own.position.as_vec2(), own.text.as_str())));
}

impl Viewport {
    pub fn start_outlining(&mut self, is_all_but: bool) {
        self.put_tools_down();
        self.outlining = Some(Outlining { is_all_but, corners: Vec::new() });
    }

    /// Returns whether a lock is being outlined.
    pub(super) fn outline(
        &mut self,
        ui: &Ui,
        response: &Response,
        lens: &Lens,
        has_keys: bool,
        session: &mut Session,
    ) -> bool {
        let pressed = |key| has_keys && ui.input(|input| input.key_pressed(key));
        let is_given_up = self.has_hand_tool() || pressed(Key::Escape);
        self.outlining.take_if(|_| is_given_up);
        let Some(outlining) = &mut self.outlining else { return false };
        let is_finished = outlining.follow_pointer(ui, response, lens) || pressed(Key::Enter);

        let ahead = response.hover_pos().filter(|_| !response.dragged());
        let ahead = ahead.and_then(|pointer| lens.position(pointer)).map(|own| own.as_dvec2());
        let draft = Vec::from_iter(outlining.corners.iter().copied().chain(ahead));
        paint_outline(ui, lens, &draft, Color32::WHITE);
        if let Some(Outlining { is_all_but, corners }) =
            self.outlining.take_if(|own| is_finished && own.corners.len() > 2)
            && let Some(name) = session.edit_with_assets(|graph, assets| {
                graph.add_lock(Zone::new(corners, is_all_but)?, assets)
            })
        {
            let text = format!("Locked as {name:?}. The World panel lists the locks.");
            session.notice = Some(Notice::Done(text));
        }
        true
    }
}

impl Outlining {
    /// Returns whether that ends the outline.
    fn follow_pointer(&mut self, ui: &Ui, response: &Response, lens: &Lens) -> bool {
        let place = |pointer: Option<Pos2>| Some(stored(lens, lens.position(pointer?)?));
        let pointer = response.interact_pointer_pos();
        if response.clicked() {
            let is_under =
                |corner: &DVec2| pointer.is_some_and(|own| lens.is_within(*corner, own, ON_POINT));
            let is_closing =
                self.corners.first().into_iter().chain(self.corners.last()).any(is_under);
            self.corners.extend(place(pointer).filter(|_| !is_closing));
            return is_closing;
        }
        if ui.input(|input| input.modifiers.shift || input.modifiers.alt) {
            return false;
        }
        let start = place(ui.input(|input| input.pointer.press_origin()));
        if let Some(ends) = start.zip(place(pointer))
            && response.dragged_by(PointerButton::Primary)
        {
            self.corners = corners_of_box(ends.into());
        }
        response.drag_stopped_by(PointerButton::Primary)
    }
}
