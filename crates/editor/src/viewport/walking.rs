//! The camera on foot and in flight, and its bookmarks.

use eframe::egui;
use eframe::egui::{Key, Slider, Ui};
use glam::{Vec2, Vec3, Vec3Swizzles};
use orogen_graph::document::Listing;
use orogen_nodes::Stance;
use orogen_render::{Camera, Eye};

use super::Viewport;
use super::lens::Lens;
use crate::edits::prelude::*;
use crate::inspector::{icon_button, text_field};
use crate::session::Session;

/// Metres a second, and how many times that with Shift held.
const PACE: f32 = 5.0;
const HASTE: f32 = 6.0;

impl Viewport {
    /// Starts where the pointer is, if that is on the ground.
    pub fn toggle_walking(&mut self, context: &egui::Context) {
        let under_pointer = |lens: &Lens| {
            lens.ground(
                context.pointer_latest_pos().filter(|pointer| lens.rect.contains(*pointer))?,
            )
        };
        let position = self.lens.as_ref().and_then(under_pointer).map(Vec3::xz);
        self.take_stance(
            if self.look.camera.on_foot().is_some() { Stance::Orbit } else { Stance::Walk },
            position,
        );
    }

    fn take_stance(&mut self, stance: Stance, position: Option<Vec2>) {
        let camera = &mut self.look.camera;
        camera.is_map = stance == Stance::Map;
        match (stance, camera.eye) {
            (Stance::Map, _) | (Stance::Orbit, None) => {}
            (Stance::Orbit, Some(_)) => *camera = Camera { is_map: false, ..self.orbit },
            (_, was) => {
                if was.is_none() {
                    (self.orbit, camera.pitch) = (*camera, 0.0);
                }
                let flies = stance == Stance::Fly;
                camera.eye = Some(Eye {
                    flies,
                    height: if flies && was.is_none() { 60.0 } else { self.eye.height },
                    ..self.eye
                });
                camera.target_height = None;
                camera.target = position
                    .zip(self.lens.as_ref())
                    .map_or(camera.target, |(position, lens)| position / lens.scene.world_size());
            }
        }
    }

    pub(super) fn stances(&mut self, ui: &mut Ui) {
        let stances = [
            (Stance::Orbit, "3D", "Orbits the terrain."),
            (Stance::Map, "Map", "Looks straight down (M)."),
            (Stance::Walk, "Walk", "Stands in the middle of the view, or under the pointer (G)."),
            (Stance::Fly, "Fly", "Flies freely."),
        ];
        for (stance, label, help) in stances {
            if ui
                .selectable_label(self.look.camera.stance() == stance, label)
                .on_hover_text(help)
                .clicked()
            {
                self.take_stance(stance, None);
            }
        }
    }

    /// Moves an eye by the keys that are held.
    pub(super) fn walk(&mut self, ui: &Ui, lens: &Lens) {
        let camera = &mut self.look.camera;
        let Some(mut eye) = camera.on_foot() else { return };
        let (axes, seconds) = ui.input(|input| {
            // A tap may begin and end within one slow frame.
            let held = |keys: [Key; 2]| {
                f32::from(
                    !input.modifiers.command
                        && keys
                            .into_iter()
                            .any(|key| input.key_down(key) || input.key_pressed(key)),
                )
            };
            let pairs = [
                [[Key::D, Key::ArrowRight], [Key::A, Key::ArrowLeft]],
                [[Key::E, Key::PageUp], [Key::Q, Key::PageDown]],
                [[Key::W, Key::ArrowUp], [Key::S, Key::ArrowDown]],
            ];
            (
                Vec3::from(pairs.map(|[more, less]| held(more) - held(less))),
                input.stable_dt.min(0.3) * if input.modifiers.shift { HASTE } else { 1.0 },
            )
        });
        if axes == Vec3::ZERO {
            return;
        }
        let view = camera.projection(&lens.scene, 1.0);
        let size = lens.scene.world_size();
        let right = view.right.normalize();
        let ahead = if eye.flies { view.forward } else { view.forward.with_y(0.0).normalize() };
        let way = (axes.x * right + axes.z * ahead + f32::from(eye.flies) * axes.y * Vec3::Y)
            .normalize_or_zero();
        let moved =
            view.eye + seconds * way * if eye.flies { 3.0 * PACE + eye.height } else { PACE };
        camera.target = (moved.xz() / size).clamp(Vec2::ZERO, Vec2::ONE);
        if eye.flies {
            let ground = lens.scene.top(camera.target * size).y;
            eye.height = (moved.y - ground).clamp(0.5, 2.0 * size.max_element().max(1.0));
            (camera.eye, camera.target_height) = (Some(eye), Some(ground + eye.height));
        }
        ui.ctx().request_repaint();
    }

    /// Dragging turns the head, and scrolling narrows the view.
    pub(super) fn look_around(&mut self, drag: egui::Vec2, zoom: f32) {
        let camera = &mut self.look.camera;
        let Some(eye) = &mut camera.eye else { return };
        let degrees = drag * eye.field_of_view / 400.0;
        (camera.bearing, camera.pitch) = (
            (camera.bearing + degrees.x).rem_euclid(360.0),
            (camera.pitch + degrees.y).clamp(-89.0, 89.0),
        );
        eye.field_of_view = (eye.field_of_view / zoom)
            .clamp(*Eye::FIELDS_OF_VIEW.start(), *Eye::FIELDS_OF_VIEW.end());
        self.eye.field_of_view = eye.field_of_view;
    }

    pub(super) fn views_menu(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.set_width(250.0);
        let height = ui.add(
            Slider::new(&mut self.eye.height, 0.2..=30.0)
                .logarithmic(true)
                .suffix(" m")
                .text("eye height"),
        );
        ui.add(
            Slider::new(&mut self.eye.field_of_view, Eye::FIELDS_OF_VIEW)
                .suffix("°")
                .integer()
                .text("field of view"),
        );
        if let Some(eye) = &mut self.look.camera.eye {
            *eye = Eye {
                height: if height.changed() && !eye.flies { self.eye.height } else { eye.height },
                flies: eye.flies,
                ..self.eye
            };
        }
        if ui
            .checkbox(&mut self.look.figure.is_some(), "Figure, 1.8 m tall")
            .on_hover_text("Stands a person ahead of you, for scale.")
            .changed()
        {
            self.look.figure = self
                .lens
                .as_ref()
                .filter(|_| self.look.figure.is_none())
                .map(|lens| self.spot_for_figure(lens));
        }
        ui.separator();
        self.bookmarks(ui, session);
    }

    fn spot_for_figure(&self, lens: &Lens) -> Vec2 {
        let camera = self.look.camera;
        let size = lens.scene.world_size();
        let ahead = match camera.on_foot() {
            Some(eye) if !eye.flies => {
                camera.target * size + 12.0 * Vec2::from_angle((camera.bearing - 82.0).to_radians())
            }
            _ => lens.ground(lens.rect.center()).map_or(camera.target * size, Vec3::xz),
        };
        ahead.clamp(Vec2::ZERO, size)
    }

    fn bookmarks(&mut self, ui: &mut Ui, session: &mut Session) {
        // Above the list, so that no button to remove a view comes under the pointer.
        if ui
            .button("Save This View")
            .on_hover_text("Keeps the camera and the sun in the graph.")
            .clicked()
        {
            session.edit(|graph| {
                graph.add_item(
                    Listing::Views,
                    "view",
                    self.look.camera.bookmark(&graph.world, self.sun),
                )
            });
        }
        let graph = session.graph().clone();
        for (index, (name, view)) in graph.listed(Listing::Views).iter().enumerate() {
            ui.horizontal(|ui| {
                if icon_button(ui, "▶", &format!("Go to {name}")).clicked() {
                    self.orbit =
                        if self.look.camera.eye.is_none() { self.look.camera } else { self.orbit };
                    (self.look.camera, self.sun) = Camera::of_bookmark(view, &graph.world);
                    self.eye = self.look.camera.eye.map_or(self.eye, |eye| Eye {
                        height: if eye.flies { self.eye.height } else { eye.height },
                        ..eye
                    });
                }
                if icon_button(ui, "🗑", &format!("Remove {name}")).clicked() {
                    session.edit(|graph| Ok(graph.listed_mut(Listing::Views).shift_remove(name)));
                }
                if let Some(new) = text_field(ui, ui.id().with(index), name, |text| {
                    egui::TextEdit::singleline(text)
                }) {
                    session.edit(|graph| graph.rename_item(Listing::Views, name, &new));
                }
            });
        }
    }
}
