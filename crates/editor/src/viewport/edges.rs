//! Handles on the edges of the map, which grow it and crop it.

use eframe::egui::{Align2, Key, Ui, vec2};
use glam::{DVec2, Vec2};
use orogen_base::values::World;
use orogen_render::{Camera, round_number};

use super::Viewport;
use super::handles::handle;
use super::lens::Lens;
use super::locks::{corners_of_box, paint_outline};
use super::overlays::caption;
use crate::session::{Notice, Session};
use crate::theme;

/// It leaves room around the map to drag into.
const ZOOM: f32 = 0.55;
/// An edge moves in round steps, about so many to the map's side.
const STEPS: f32 = 80.0;
/// For each of [`World::SIDES`].
const OUTWARD: [Vec2; 4] = [Vec2::NEG_X, Vec2::NEG_Y, Vec2::X, Vec2::Y];

#[derive(Default)]
pub struct Edges {
    /// Metres that the drag in hand would add on each side.
    added: [f64; 4],
}

impl Viewport {
    pub fn start_moving_edges(&mut self) {
        self.put_tools_down();
        self.edges = Some(Edges::default());
        self.look.camera = Camera { is_map: true, zoom: ZOOM, ..Camera::default() };
    }

    /// Returns whether the edges have their handles.
    pub(super) fn move_edges(
        &mut self,
        ui: &Ui,
        lens: &Lens,
        has_keys: bool,
        session: &mut Session,
    ) -> bool {
        let is_given_up =
            self.has_hand_tool() || (has_keys && ui.input(|input| input.key_pressed(Key::Escape)));
        self.edges.take_if(|_| is_given_up);
        let Some(Edges { added }) = &mut self.edges else { return false };
        // The scene may be of the world before the last drag.
        let world = session.graph().world;
        let (corner, size) = (world.corner(), DVec2::from(world.size));
        let step = f64::from(round_number(world.longer_side() as f32 / STEPS));
        let mut is_dropped = false;
        for ((side, outward), metres) in World::SIDES.into_iter().zip(OUTWARD).zip(&mut *added) {
            let outward = outward.as_dvec2();
            let middle = corner + 0.5 * size * (1.0 + outward);
            let place = (middle + *metres * outward).as_vec2();
            let Some((response, moved)) =
                handle(ui, lens, &format!("{side} edge"), place, theme::ACCENT)
            else {
                continue;
            };
            if let Some(moved) = moved {
                let steps = ((moved.as_dvec2() - middle).dot(outward) / step).round();
                *metres = (steps * step).max(step - size.dot(outward.abs()));
                let anchor = response.rect.center_top() - vec2(0.0, 4.0);
                caption(
                    ui.painter(),
                    anchor,
                    Align2::CENTER_BOTTOM,
                    format!("{metres:+} m"),
                    theme::TEXT,
                );
            }
            is_dropped |= response.drag_stopped();
        }
        let [west, north, east, south] = *added;
        let ends = [corner - DVec2::new(west, north), corner + size + DVec2::new(east, south)];
        paint_outline(ui, lens, &corners_of_box(ends), theme::ACCENT);
        if is_dropped {
            let metres = std::mem::take(added);
            let lock = session.edit_with_assets(|graph, assets| graph.extend_with(metres, assets));
            if let Some(name) = lock.flatten() {
                let text = format!(
                    "The lock {name:?} keeps all the land that was there, until you unlock it."
                );
                session.notice = Some(Notice::Done(text));
            }
        }
        true
    }
}
