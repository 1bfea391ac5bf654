//! The 3D view and the map, with their toolbars, brushes and handles.

mod brush;
mod captions;
mod comparing;
mod cropping;
mod edges;
mod handles;
mod lens;
mod locks;
mod map_overlay;
mod overlays;
mod pen;
mod preview_target;
mod screen;
mod section;
mod shapes;
mod side_map;
mod strokes;
mod toolbar;
mod walking;

use std::sync::Arc;

use brush::Brushes;
pub use brush::{BRUSHES, LASSO_KEY};
pub use comparing::BEFORE_KEY;
use comparing::{Before, Snapshot};
use eframe::egui;
use eframe::egui::{Frame, Panel, PointerButton, Sense, Ui, vec2};
use eframe::egui_wgpu::RenderState;
use lens::Lens;
use orogen_base::values::Wire;
use orogen_engine::GpuEngine;
use orogen_graph::plan::Plan;
use orogen_nodes::{Handle, InputType};
use orogen_render::{Camera, Eye, Look, PreviewTarget, Scene, Sun};
use overlays::Histogram;
use screen::{Screen, Showing};
use section::SectionLine;

use super::actions::Action;
use super::edits::Viewed;
use super::focus::Focus;
use super::session::Session;
use super::theme;
use super::workers::{PreviewRequest, Status};
use crate::edits::prelude::*;

pub struct Viewport {
    pub look: Look,
    pub sun: Sun,
    pub shows_side_map: bool,
    /// The camera to come back to after a walk, and the eye for the next one.
    orbit: Camera,
    eye: Eye,
    /// A mask to show over whatever is previewed.
    overlay: Option<Wire>,
    brushes: Brushes,
    moved_tint: Option<preview_target::MovedTint>,
    pub pen: pen::Pen,
    screen: Screen,
    /// With the number of the scene that it counts.
    histogram: Option<(u64, Histogram)>,
    lens: Option<Lens>,
    /// What it last asked to be shown.
    pub request: Option<PreviewRequest>,
    /// A variation to show in place of the graph, with its title.
    pub variation: Option<(Arc<Plan>, String)>,
    before: Option<Before>,
    snapshot: Option<Snapshot>,
    snapshot_screen: Screen,
    map_screen: Screen,
    map_lens: Option<Lens>,
    section: Option<SectionLine>,
    cropping: Option<cropping::Cropping>,
    pub outlining: Option<locks::Outlining>,
    edges: Option<edges::Edges>,
}

/// What the viewport is told of this frame.
pub struct Moment<'a> {
    pub status: &'a Status,
    /// Whether more scenes are on their way.
    pub is_working: bool,
    /// As the frame began. A slow frame can hold both a number's digits and the Enter that leaves
    /// its box.
    pub was_typing: bool,
}

impl Viewport {
    pub fn new(engine: &GpuEngine, state: &RenderState) -> Self {
        let gpu = &engine.gpu;
        Self {
            look: Look::default(),
            shows_side_map: false,
            sun: Sun::default(),
            orbit: Camera::default(),
            eye: Eye::default(),
            overlay: None,
            brushes: Brushes::new(&engine.evaluator),
            moved_tint: None,
            pen: pen::Pen::default(),
            screen: Screen::new(gpu, state),
            histogram: None,
            lens: None,
            request: None,
            variation: None,
            before: None,
            snapshot: None,
            snapshot_screen: Screen::new(gpu, state),
            map_screen: Screen::new(gpu, state),
            map_lens: None,
            section: None,
            cropping: None,
            outlining: None,
            edges: None,
        }
    }

    pub fn reset_camera(&mut self) {
        self.look.camera = Camera { is_map: self.look.camera.is_map, ..Camera::default() };
    }

    /// For another document.
    pub fn start_over(&mut self) {
        self.reset_camera();
        self.brushes.start_over();
        (self.overlay, self.look.figure) = (None, None);
        (self.snapshot, self.section, self.pen) = (None, None, pen::Pen::default());
        (self.outlining, self.edges) = (None, None);
    }

    fn put_tools_down(&mut self) {
        (self.brushes.chosen, self.section, self.outlining, self.edges) = (None, None, None, None);
        self.pen = pen::Pen::default();
    }

    /// Whether the pointer paints, draws or measures.
    fn has_hand_tool(&self) -> bool {
        self.brushes.chosen.is_some() || self.pen.is_held() || self.section.is_some()
    }

    pub fn take_material_brush(&mut self, world: &orogen_base::values::World) {
        self.brushes.take_small_one(world);
    }

    pub fn has_section(&self) -> bool {
        self.section.is_some()
    }

    pub fn toggle_section(&mut self) {
        (self.section, self.brushes.chosen) =
            (self.section.is_none().then(SectionLine::default), None);
    }

    pub fn viewed(&self) -> Option<Viewed> {
        let lens = self.lens.as_ref()?;
        let camera = self.look.camera;
        let ahead = lens
            .ground(lens.rect.center())
            .filter(|_| camera.on_foot().is_some() || camera.zoom > 1.0);
        let position = ahead
            .map_or(camera.target * lens.scene.world_size(), |point| glam::vec2(point.x, point.z));
        Some(Viewed {
            heights: lens.scene.whole.surface.range,
            position: (position + lens.bounds()[0]).as_dvec2(),
            ground: lens.scene.ground(position).into(),
        })
    }

    pub fn is_painting(&self) -> bool {
        self.brushes.is_painting()
    }

    pub fn hint(&self, session: &Session, focus: &Focus) -> &'static str {
        let has_spots = focus
            .single_node(session.graph())
            .is_some_and(|(_, node)| node.kind.input_of_type(InputType::Spots).is_some());
        match focus.single().and_then(|name| session.plan.ports(name)) {
            _ if self.brushes.chosen.is_some() && self.brushes.is_lasso => {
                "Drag round a place to fill it. [ ] edge, - = strength, X or Ctrl to clear, Esc \
                 to stop."
            }
            _ if self.brushes.chosen.is_some() => {
                "Drag to paint. [ ] size, - = strength, X or Ctrl for the opposite brush, \
                 right-drag to orbit, Esc to stop."
            }
            _ if let Some(hint) = self.pen.hint() => hint,
            _ if self.outlining.is_some() => {
                "Drag a box, or click its corners in turn and press Enter. Esc stops."
            }
            _ if self.edges.is_some() => {
                "Drag an edge's handle outward to add land, or inward to crop. Esc stops."
            }
            _ if self.cropping.is_some() => {
                "Drag a box around the land to keep. Scroll to zoom, and Esc to stop."
            }
            _ if self.section.is_some() => {
                "Drag a line over the terrain to see its profile. Right-drag orbits, and Esc stops."
            }
            _ if let Some(eye) = self.look.camera.on_foot() => {
                if eye.flies {
                    "W A S D to fly, Q and E to sink and rise, Shift to hurry, drag to look, G to \
                     orbit again."
                } else {
                    "W A S D to walk, Shift to run, drag to look, scroll to zoom, G to orbit again."
                }
            }
            _ if focus.stroke.is_some() => {
                "Drag the orange handle to move it, the white to scale it, or the blue for its \
                 radius. Delete removes it."
            }
            _ if focus
                .single_node(session.graph())
                .is_some_and(|own| !own.1.strokes().is_empty()) =>
            {
                "Click a stroke to change it, or pick a brush above to add one."
            }
            _ if focus.shape.is_some() => {
                "Drag a handle to move it, right-click to remove it, or click the line to add one. \
                 Delete removes the shape."
            }
            _ if focus.single().is_some()
                && session.graph().map_for(focus.single()) == focus.single() =>
            {
                "Click a shape to edit it, or pick Draw above to add one."
            }
            Some(ports) if ports.has_route => "Click the terrain to add a point to the path.",
            _ if has_spots => {
                "Click the terrain to place one. Drag a handle to move it, or right-click to \
                 remove it."
            }
            _ if focus.single().is_some_and(|name| session.graph().patch_of(name).is_some()) => {
                "Click the terrain to move it there, at the height of that ground. The white \
                 handle sets its size."
            }
            Some(_) => "Tab adds a node after this one. Hold C to see the terrain without it.",
            _ => {
                "Drag to orbit, Shift-drag to pan, scroll to zoom. Tab adds a node. F1 lists the \
                 keys."
            }
        }
    }

    /// Returns what the preview should show next, unless the graph cannot be evaluated.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        focus: &mut Focus,
        Moment { status, is_working, was_typing }: Moment,
        actions: &mut Vec<Action>,
    ) -> Option<PreviewRequest> {
        let bar = Frame::side_top_panel(ui.style()).inner_margin(vec2(8.0, 4.0));
        Panel::top("view tools")
            .frame(bar)
            .show(ui, |ui| ui.horizontal_wrapped(|ui| self.toolbar(ui, session, actions)));
        let (whole, _) =
            ui.allocate_exact_size(ui.available_size().max(vec2(8.0, 1.0)), Sense::hover());
        ui.painter().rect_filled(whole, 0.0, theme::CANVAS);
        let mut rect = whole;
        if let Some(scene) = status.scene.as_ref().filter(|_| self.shows_side_map) {
            rect.max.x -= whole.height().min(0.4 * whole.width()).round() + 2.0;
            self.show_side_map(ui, whole.with_min_x(rect.right() + 2.0), scene, is_working);
        }
        // The panels' edges beside it must stay easy to grab.
        let response = ui.interact(rect.shrink(4.0), ui.id().with("view"), Sense::click_and_drag());
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Viewport"));
        ui.set_clip_rect(rect);
        let is_covered = ui.memory(|memory| memory.top_modal_layer().is_some())
            || egui::Popup::is_any_open(ui.ctx());
        let has_keys = !was_typing && !ui.ctx().text_edit_focused() && !is_covered;
        self.follow_before_key(ui, has_keys, session, focus);

        if let Some(scene) = &status.scene
            && self.brushes.chosen.is_none()
            && self.before.is_none()
            && !ui.input(|input| input.pointer.any_down())
        {
            self.refit(scene);
        }
        self.lens = status.scene.as_ref().map(|scene| Lens::new(scene, &self.look.camera, rect));
        if let Some(before) = self.lens.clone() {
            self.navigate(ui, &response, &before);
            let lens = Lens::new(&before.scene, &self.look.camera, rect);
            let Status { scene_number: number, subject, .. } = *status;
            let showing = Showing { scene: &lens.scene, number, subject, is_working };
            self.screen.paint(ui.painter(), rect, showing, self.look);
            self.paint_snapshot(ui, rect);
            if has_keys {
                self.respond_to_keys(ui, &lens, session);
            }
            locks::paint(ui, &lens, session.document());
            if !self.outline(ui, &response, &lens, has_keys, session)
                && !self.move_edges(ui, &lens, has_keys, session)
            {
                self.use_tools(ui, &response, &lens, is_covered, session, focus);
                self.draw_map(ui, &response, &lens, has_keys, session, focus);
            }
            let shape = focus
                .single()
                .map(|name| session.graph().patch_of(name).unwrap_or(name))
                .and_then(|name| session.graph().nodes.get(name));
            let counts_from_centre = shape.is_some_and(|node| {
                node.kind.inputs.iter().any(|input| input.handle == Some(Handle::East))
            });
            self.paint_overlays(ui, &response, &lens, status.scene_number, counts_from_centre);
        }
        self.brush_settings(ui, rect, session);

        let instead = session
            .plan_of_parent
            .as_ref()
            .filter(|_| self.before.is_none() && self.variation.is_none());
        let own = self.variation.as_ref().map_or(&session.plan, |(plan, _)| plan);
        let own = self.before.as_ref().map_or(own, |before| &before.plan);
        let mut plan = instead.unwrap_or(own).clone();
        let preview_target = match instead {
            Some(_) => PreviewTarget::whole(&plan).map(|whole| (whole, false)),
            None => self.preview_target(&mut plan, session, focus),
        };
        let problem = preview_target
            .as_ref()
            .err()
            .map(ToString::to_string)
            .or(status.problem.as_ref().map(ToString::to_string));
        self.banners(ui, rect, session, focus, problem);
        let (preview_target, may_be_mask) = preview_target.ok()?;
        let is_dragging = ui.input(|input| input.pointer.any_down());
        self.request = Some(PreviewRequest {
            plan,
            preview_target,
            may_be_mask,
            sun: self.sun,
            camera: self.look.camera,
            aspect: rect.aspect_ratio(),
            is_dragging,
        });
        self.request.clone()
    }

    /// Fits the view to the terrain's heights only once they are far from what it was fitted to.
    /// Following every change would hide the change, and move the ground under the pointer.
    fn refit(&mut self, scene: &Scene) {
        let range = scene.whole.surface.range;
        let slack = 0.07 * scene.world_size().max_element();
        let still_fits = |framed: &[f32; 2]| {
            framed.iter().zip(range).all(|(framed, now)| (framed - now).abs() < slack)
        };
        self.look.camera.framed = self.look.camera.framed.filter(still_fits).or(Some(range));
    }

    fn navigate(&mut self, ui: &Ui, response: &egui::Response, lens: &Lens) {
        let (modifiers, factor) = ui.input(|input| {
            (input.modifiers, input.zoom_delta() * (0.003 * input.smooth_scroll_delta.y).exp())
        });
        let is_painting = self.brushes.is_painting()
            || ((self.has_hand_tool() || self.outlining.is_some() || self.cropping.is_some())
                && response.dragged_by(PointerButton::Primary)
                && !modifiers.alt
                && !modifiers.shift);
        let camera = &mut self.look.camera;
        if camera.on_foot().is_some() {
            return self.look_around(
                if is_painting { egui::Vec2::ZERO } else { response.drag_delta() },
                if response.hovered() { factor } else { 1.0 },
            );
        }
        if response.dragged() && !is_painting {
            let pans =
                camera.is_map || modifiers.shift || response.dragged_by(PointerButton::Middle);
            if pans {
                lens.pan(camera, response.drag_delta())
            } else {
                lens.orbit(camera, response.drag_delta())
            }
        }
        // Over a handle too.
        if let Some(pointer) = ui.ctx().pointer_hover_pos().filter(|_| response.contains_pointer())
            && factor != 1.0
            && !is_painting
        {
            lens.zoom(camera, pointer, factor);
        }
    }

    fn respond_to_keys(&mut self, ui: &Ui, lens: &Lens, session: &Session) {
        self.brushes.respond_to_keys(ui.ctx(), &session.graph().world);
        self.section.take_if(|_| ui.input(|input| input.key_pressed(egui::Key::Escape)));
        self.walk(ui, lens);
    }

    fn use_tools(
        &mut self,
        ui: &Ui,
        response: &egui::Response,
        lens: &Lens,
        is_covered: bool,
        session: &mut Session,
        focus: &mut Focus,
    ) {
        if self.crop(ui, response, lens, session, focus) {
            return;
        }
        // A quick stroke can begin and end within one frame, so it is the press that must be over
        // the view.
        let press = ui.input(|input| {
            input.events.iter().find_map(|event| {
                if let egui::Event::PointerButton { pos, pressed: true, .. } = event {
                    Some(*pos)
                } else {
                    None
                }
            })
        });
        let is_on_view = press.is_some_and(|pos| {
            ui.ctx().layer_id_at(pos).is_none_or(|layer| layer == ui.layer_id())
                && lens.rect.shrink(5.0).contains(pos)
        });
        self.brushes.draw(ui, is_on_view && !is_covered, lens, session, focus);
        if let Some(pointer) = ui.ctx().pointer_latest_pos()
            && (response.hovered() || self.brushes.is_painting())
        {
            self.brushes.paint_cursor(ui.painter(), lens, pointer, &session.graph().world);
        }
        let earlier = self.snapshot_scene();
        if let Some(section) = &mut self.section {
            if self.brushes.chosen.is_none()
                && !ui.input(|input| input.modifiers.shift || input.modifiers.alt)
            {
                section.follow_drag(ui, response, lens);
            }
            section.show(ui, lens, earlier.as_ref());
        } else if let Some(name) = focus.single()
            && self.brushes.chosen.is_none()
            && !self.pen.is_held()
        {
            let click = match response.interact_pointer_pos() {
                Some(pointer) if response.clicked() => lens.position(pointer),
                _ => None,
            };
            handles::show(ui, lens, name, click, session);
            strokes::edit(ui, response, lens, session, focus);
        }
    }

    /// A map shows while it is selected, or while the pen is held.
    fn draw_map(
        &mut self,
        ui: &Ui,
        response: &egui::Response,
        lens: &Lens,
        has_keys: bool,
        session: &mut Session,
        focus: &mut Focus,
    ) {
        let has_other_tool = self.brushes.chosen.is_some() || self.section.is_some();
        if has_other_tool {
            self.pen.put_down();
        }
        let map = session.graph().map_for(focus.single()).map(str::to_owned);
        let is_selected = map.is_some() && map.as_deref() == focus.single();
        if let Some(map) = map.filter(|_| is_selected || self.pen.is_held()) {
            let own = orogen_kinds::MAP.shapes.of(&*session.graph().nodes[&map]);
            let selected = focus.shape.and_then(|index| own.get(index)).map(|own| &**own);
            map_overlay::paint(ui, lens, &map, &session.plan, selected);
            if !self.pen.is_held() && !has_other_tool {
                let click = response.interact_pointer_pos().filter(|_| response.clicked());
                shapes::edit(ui, lens, &map, click, session, focus);
            }
        }
        self.pen.draw(ui, response, lens, has_keys, session, focus);
    }

    #[cfg(test)]
    pub fn scene(&self) -> Option<Scene> {
        self.lens.as_ref().map(|lens| lens.scene.clone())
    }

    #[cfg(test)]
    pub fn is_fading(&self) -> bool {
        self.screen.is_fading()
    }

    #[cfg(test)]
    pub fn on_screen(&self, x: f32, y: f32) -> egui::Pos2 {
        self.lens.as_ref().and_then(|lens| lens.on_screen(glam::vec2(x, y))).unwrap()
    }
}
