//! The whole map beside the view, with the camera on it.

use std::sync::Arc;

use eframe::egui;
use eframe::egui::{Color32, Rect, Sense, Shape, Ui};
use orogen_base::digest::Digest;
use orogen_render::{Camera, Look, Scene};

use super::Viewport;
use super::lens::Lens;
use super::screen::Showing;
use crate::theme;

impl Viewport {
    pub(super) fn show_side_map(&mut self, ui: &Ui, rect: Rect, scene: &Scene, is_working: bool) {
        let scene = Scene::bare(scene.whole.clone());
        let camera = Camera { is_map: true, ..Camera::default() };
        // It stays as it is while only the ground near the camera changes. The last surface is
        // kept, so no other has its address.
        let sun = [scene.whole.sun.bearing, scene.whole.sun.elevation].map(f64::from);
        let number =
            Digest(Arc::as_ptr(&scene.whole.surface).addr() as u128).with_numbers(sun).0 as u64;
        let look = Look { camera, figure: None, ..self.look };
        let painter = ui.painter_at(rect);
        let showing = Showing { scene: &scene, number, subject: None, is_working };
        self.map_screen.paint(&painter, rect, showing, look);
        let lens = self.map_lens.insert(Lens::new(&scene, &camera, rect));
        let response = ui.interact(rect, ui.id().with("side map"), Sense::click_and_drag());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Map of the world")
        });
        let own = &mut self.look.camera;
        if let Some(position) =
            response.interact_pointer_pos().and_then(|pointer| lens.position(pointer))
        {
            let position = lens.on_map(position);
            own.target = (position / scene.world_size()).clamp(glam::Vec2::ZERO, glam::Vec2::ONE);
            own.target_height =
                (own.eye.is_none() && own.zoom > 1.0).then(|| scene.top(position).y);
            ui.ctx().request_repaint();
        }
        if let Some(spot) = lens.on_screen(own.target * scene.world_size() + lens.bounds()[0]) {
            let half = own.eye.map_or(25.0, |eye| 0.5 * eye.field_of_view);
            let edge = |turn: f32| {
                spot + 30.0 * egui::Vec2::angled((own.bearing - 90.0 + turn).to_radians())
            };
            painter.add(Shape::convex_polygon(
                vec![spot, edge(-half), edge(0.0), edge(half)],
                Color32::from_white_alpha(70),
                (1.0, Color32::WHITE),
            ));
            painter.circle(spot, 4.0, theme::ACCENT, (1.0, Color32::BLACK));
        }
        if let Some(section) = &self.section {
            section.paint_line(&painter, lens);
        }
    }
}
