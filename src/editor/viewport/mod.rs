//! The 3D view and the map, with their toolbars, brushes and handles.

mod brush;
mod handles;
mod lens;
mod overlays;
mod screen;
mod walking;

use eframe::egui::{self, Align2, Color32, ComboBox, Frame, Panel, PointerButton, Rect, Sense, Slider, Ui, pos2, vec2};
use eframe::egui_wgpu::RenderState;

pub use brush::BRUSHES;

use super::actions::Action;
use super::focus::Focus;
use super::session::Session;
use super::theme;
use super::workers::{PreviewRequest, Status};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::nodes::{InputType, Role};
use crate::plan::Source;
use crate::render::{Camera, Eye, Look, Scene, Shading, Subject, Sun, contour_step};
use crate::values::{Brush, Choice, Material, Wire};
use brush::Brushes;
use lens::Lens;
use overlays::{Histogram, caption};
use screen::Screen;

pub struct Viewport {
    pub look: Look,
    /// As the frame began. A slow frame can hold both a number's digits and the Enter that leaves its box.
    pub was_typing: bool,
    sun: Sun,
    /// The camera to come back to after a walk, and the eye for the next one.
    orbit: Camera,
    eye: Eye,
    /// A mask to show over whatever is previewed.
    overlay: Option<Wire>,
    brushes: Brushes,
    screen: Screen,
    /// With the number of the scene that it counts.
    histogram: Option<(u64, Histogram)>,
    lens: Option<Lens>,
}

impl Viewport {
    pub fn new(gpu: &Gpu, state: &RenderState) -> Self {
        Self {
            look: Look::default(),
            was_typing: false,
            sun: Sun::default(),
            orbit: Camera::default(),
            eye: Eye::default(),
            overlay: None,
            brushes: Brushes::default(),
            screen: Screen::new(gpu, state),
            histogram: None,
            lens: None,
        }
    }

    pub fn reset_camera(&mut self) {
        self.look.camera = Camera { is_map: self.look.camera.is_map, ..Camera::default() };
    }

    /// For another document.
    pub fn start_over(&mut self) {
        self.reset_camera();
        (self.overlay, self.look.figure, self.brushes) = (None, None, Brushes::default());
    }

    pub fn take_brush(&mut self, brush: Brush, session: &mut Session, focus: &mut Focus) {
        self.brushes.choose(brush, session, focus);
    }

    pub fn is_painting(&self) -> bool {
        self.brushes.is_painting()
    }

    pub fn hint(&self, session: &Session, focus: &Focus) -> &'static str {
        let has_spots = focus
            .single_node(session.graph())
            .is_some_and(|(_, node)| node.kind.input_of_type(InputType::Spots).is_some());
        match focus.single().and_then(|name| session.plan.ports(name)) {
            _ if self.brushes.chosen.is_some() => {
                "Drag to paint. [ ] size, - = strength, X or Ctrl for the opposite brush, right-drag to orbit, Esc to stop."
            }
            _ if let Some(eye) = self.look.camera.on_foot() => {
                if eye.flies {
                    "W A S D to fly, Q and E to sink and rise, Shift to hurry, drag to look, G to orbit again."
                } else {
                    "W A S D to walk, Shift to run, drag to look, scroll to zoom, G to orbit again."
                }
            }
            Some(ports) if ports.has_route => "Click the terrain to add a point to the path.",
            _ if has_spots => "Click the terrain to place one. Drag a handle to move it, or right-click to remove it.",
            _ => "Drag to orbit, middle-drag to pan, scroll to zoom. Tab adds a node. F1 lists the keys.",
        }
    }

    /// Returns what the preview should show next, unless the graph cannot be evaluated.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        focus: &mut Focus,
        (status, is_working): (&Status, bool),
        actions: &mut Vec<Action>,
    ) -> Option<PreviewRequest> {
        let bar = Frame::side_top_panel(ui.style()).inner_margin(vec2(8.0, 4.0));
        Panel::top("view tools")
            .frame(bar)
            .show(ui, |ui| ui.horizontal_wrapped(|ui| self.toolbar(ui, session, focus, actions)));
        let (rect, response) = ui.allocate_exact_size(ui.available_size().max(vec2(1.0, 1.0)), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Viewport"));
        ui.set_clip_rect(rect);
        ui.painter().rect_filled(rect, 0.0, theme::CANVAS);

        if let Some(scene) = &status.scene
            && self.brushes.chosen.is_none()
            && !ui.input(|input| input.pointer.any_down())
        {
            self.refit(scene);
        }
        self.lens = status.scene.as_ref().map(|scene| Lens::new(scene, &self.look.camera, rect));
        if let Some(before) = self.lens.clone() {
            self.navigate(ui, &response, &before);
            let lens = Lens::new(&before.scene, &self.look.camera, rect);
            if let Some(texture) =
                self.screen.texture(ui.ctx(), (&lens.scene, status.scene_number), self.look, rect.size(), is_working)
            {
                ui.painter().image(texture, rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
            }
            self.use_tools(ui, &response, &lens, session, focus);
            self.paint_overlays(ui, &response, &lens, status.scene_number);
        }
        self.brush_settings(ui, rect, session);

        let subject = self.subject(session, focus);
        let problem =
            subject.as_ref().err().map(ToString::to_string).or(status.problem.as_ref().map(ToString::to_string));
        self.banners(ui, rect, session, focus, problem);
        let (subject, may_be_mask) = subject.ok()?;
        let is_dragging = ui.input(|input| input.pointer.any_down());
        Some(PreviewRequest {
            plan: session.plan.clone(),
            subject,
            may_be_mask,
            sun: self.sun,
            camera: self.look.camera,
            aspect: rect.aspect_ratio(),
            is_dragging,
        })
    }

    /// Fits the view to the terrain's heights only once they are far from what it was fitted to.
    /// Following every change would hide the change, and move the ground under the pointer.
    fn refit(&mut self, scene: &Scene) {
        let (range, slack) = (scene.whole.surface.range, 0.07 * scene.world_size().max_element());
        let still_fits = |framed: &[f32; 2]| framed.iter().zip(range).all(|(framed, now)| (framed - now).abs() < slack);
        self.look.camera.framed = self.look.camera.framed.filter(still_fits).or(Some(range));
    }

    /// The stack that the selected mask is being painted into. There the material shows, and no tint.
    fn painted_stack(&self, session: &Session, focus: &Focus) -> Option<Wire> {
        let (painted, _) = focus
            .single_node(session.graph())
            .filter(|(_, node)| self.brushes.chosen.is_some() && node.kind.paints_a_mask())?;
        let mut stacks = session.graph().nodes.iter().filter(|(_, node)| !node.materials().is_empty());
        stacks.find(|(_, node)| node.wires().any(|(_, wire)| wire.node == painted)).map(|(name, _)| Wire::to(name))
    }

    fn previewed(&self, session: &Session, focus: &Focus) -> Source {
        let road = focus.single_node(session.graph()).filter(|_| focus.output.is_none());
        let ground = road.and_then(|(name, node)| {
            Some(Wire { node: name.into(), output: Some(node.kind.outputs[node.kind.road_output()?].name.into()) })
        });
        ground
            .or(self.painted_stack(session, focus))
            .filter(|_| focus.pinned.is_none())
            .map_or(focus.previewed(), Source::Node)
    }

    /// What to preview, and whether it might turn out to be a mask.
    fn subject(&self, session: &Session, focus: &Focus) -> Result<(Subject, bool)> {
        let (plan, source) = (&session.plan, self.previewed(session, focus));
        let mut subject = if session.graph().nodes.is_empty() { Subject::flat() } else { Subject::of(plan, &source)? };
        let is_terrain = plan.field(&Source::Main).is_ok_and(|main| main == subject.height);
        // A mask that is being painted shows even while another node is pinned.
        let paints_a_mask = focus.single_node(session.graph()).is_some_and(|(_, node)| node.kind.paints_a_mask());
        let stack = subject.layers.as_ref().map_or(&[][..], |layers| plan.materials(layers));
        subject.solo = focus.solo.as_ref().and_then(|name| Material::position(stack, name));
        let painted = if self.brushes.chosen.is_some() && paints_a_mask && self.painted_stack(session, focus).is_none()
        {
            focus.selected_wire()
        } else {
            None
        };
        if let Some(mask) = painted.or(self.overlay.clone()).and_then(|wire| plan.field(&Source::Node(wire)).ok()) {
            subject = subject.draped(plan, mask);
        }
        Ok((subject.clone(), !is_terrain && subject.mask.is_none()))
    }

    fn toolbar(&mut self, ui: &mut Ui, session: &mut Session, focus: &mut Focus, actions: &mut Vec<Action>) {
        ui.spacing_mut().item_spacing.x = 3.0;
        self.stances(ui);
        ComboBox::from_id_salt("shading").selected_text(self.look.shading.name()).width(88.0).show_ui(ui, |ui| {
            for shading in Shading::all() {
                ui.selectable_value(&mut self.look.shading, *shading, shading.name()).on_hover_text(shading.help());
            }
        });
        self.overlay.take_if(|wire| !session.graph().nodes.contains_key(&wire.node));
        let overlay = self.overlay.as_ref().map_or("No mask".into(), Wire::to_string);
        let masks =
            ComboBox::from_id_salt("overlay").selected_text(overlay).width(80.0).height(420.0).show_ui(ui, |ui| {
                ui.selectable_value(&mut self.overlay, None, "No mask");
                for wire in super::inspector::all_wires(session) {
                    ui.selectable_value(&mut self.overlay, Some(wire.clone()), wire.to_string());
                }
            });
        masks.response.on_hover_text("Tints the terrain with any node's result.");
        let sun =
            egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        egui::containers::menu::MenuButton::new("☀ Sun").config(sun.clone()).ui(ui, |ui| {
            ui.add(Slider::new(&mut self.sun.bearing, 0.0..=360.0).suffix("°").integer().text("direction"));
            ui.add(Slider::new(&mut self.sun.elevation, 2.0..=90.0).suffix("°").integer().text("height"));
        });
        egui::containers::menu::MenuButton::new("Views").config(sun).ui(ui, |ui| self.views_menu(ui, session));
        ui.separator();
        self.brushes.palette(ui, session, focus);
        if [Role::Layers, Role::Color].into_iter().all(|role| session.plan.output_for(role).is_none())
            && ui
                .button(Action::EditLook.label())
                .on_hover_text("Adds these materials to the graph, to change and to export.")
                .clicked()
        {
            actions.push(Action::EditLook);
        }
    }

    /// Over the view, so that picking a brush does not move the ground.
    fn brush_settings(&mut self, ui: &Ui, view: Rect, session: &Session) {
        if self.brushes.chosen.is_some() {
            egui::Area::new("brush settings".into())
                .order(egui::Order::Middle)
                .fixed_pos(view.min + vec2(8.0, 8.0))
                .show(ui.ctx(), |ui| {
                    Frame::new()
                        .fill(theme::SCRIM)
                        .corner_radius(4)
                        .inner_margin(6)
                        .show(ui, |ui| self.brushes.settings(ui, &session.graph().world));
                });
        }
    }

    fn navigate(&mut self, ui: &Ui, response: &egui::Response, lens: &Lens) {
        let camera = &mut self.look.camera;
        let (modifiers, factor) =
            ui.input(|input| (input.modifiers, input.zoom_delta() * (0.003 * input.smooth_scroll_delta.y).exp()));
        let is_painting = self.brushes.is_painting()
            || (self.brushes.chosen.is_some()
                && response.dragged_by(PointerButton::Primary)
                && !modifiers.alt
                && !modifiers.shift);
        if camera.on_foot().is_some() {
            return self.look_around(
                if is_painting { egui::Vec2::ZERO } else { response.drag_delta() },
                if response.hovered() { factor } else { 1.0 },
            );
        }
        if response.dragged() && !is_painting {
            let pans = camera.is_map || modifiers.shift || response.dragged_by(PointerButton::Middle);
            if pans { lens.pan(camera, response.drag_delta()) } else { lens.orbit(camera, response.drag_delta()) }
        }
        if let Some(pointer) = response.hover_pos()
            && factor != 1.0
            && !is_painting
        {
            lens.zoom(camera, pointer, factor);
        }
    }

    fn use_tools(&mut self, ui: &Ui, response: &egui::Response, lens: &Lens, session: &mut Session, focus: &mut Focus) {
        let is_covered = ui.memory(|memory| memory.top_modal_layer().is_some()) || egui::Popup::is_any_open(ui.ctx());
        if !self.was_typing && !ui.ctx().text_edit_focused() && !is_covered {
            self.brushes.respond_to_keys(ui.ctx(), session, focus);
            self.walk(ui, lens);
        }
        // A quick stroke can begin and end within one frame, so it is the press that must be over the view.
        let press = ui.input(|input| {
            input.events.iter().find_map(|event| {
                if let egui::Event::PointerButton { pos, pressed: true, .. } = event { Some(*pos) } else { None }
            })
        });
        let is_on_view = press.is_some_and(|pos| {
            ui.ctx().layer_id_at(pos).is_none_or(|layer| layer == ui.layer_id()) && lens.rect.shrink(5.0).contains(pos)
        });
        self.brushes.draw(ui, is_on_view && !is_covered, lens, session, focus);
        if let Some(pointer) = ui.ctx().pointer_latest_pos()
            && (response.hovered() || self.brushes.is_painting())
        {
            self.brushes.paint_cursor(ui.painter(), lens, pointer, &session.graph().world);
        }
        if let Some(name) = focus.single()
            && self.brushes.chosen.is_none()
        {
            let click = match response.interact_pointer_pos() {
                Some(pointer) if response.clicked() => lens.place(pointer),
                _ => None,
            };
            handles::show(ui, lens, name, click, session);
        }
    }

    fn paint_overlays(&mut self, ui: &Ui, response: &egui::Response, lens: &Lens, scene_number: u64) {
        let (painter, surface) = (ui.painter(), &lens.scene.whole.surface);
        let under = response
            .hover_pos()
            .and_then(|pointer| lens.ground(pointer))
            .map(|at| [at.x, at.z, lens.scene.ground(glam::vec2(at.x, at.z))]);
        if let Some(under) = under {
            overlays::readout(painter, lens.rect, under);
        }
        if self.look.camera.is_map {
            overlays::scale_bar(painter, lens);
        }
        if self.look.shading == Shading::Contours {
            let text = format!("Contours every {}", overlays::metres(contour_step(surface.range)));
            caption(painter, lens.rect.right_bottom() - vec2(8.0, 68.0), Align2::RIGHT_BOTTOM, text, theme::TEXT);
        }
        self.histogram.take_if(|(number, _)| *number != scene_number);
        let (_, histogram) = self.histogram.get_or_insert_with(|| (scene_number, Histogram::of(surface)));
        histogram.paint(painter, lens.rect, under.map(|[.., height]| height));
    }

    /// Says what is being previewed when that is not the output, and why the picture is out of date when it is.
    fn banners(&self, ui: &mut Ui, view: Rect, session: &Session, focus: &mut Focus, problem: Option<String>) {
        let mut anchor = view.center_top() + vec2(0.0, 8.0);
        if let Source::Node(wire) = self.previewed(session, focus) {
            let is_output =
                session.plan.field(&Source::Node(wire.clone())).ok() == session.plan.field(&Source::Main).ok();
            if !is_output || focus.pinned.is_some() {
                let text = format!("{} {wire}", if focus.pinned.is_some() { "📌 Pinned:" } else { "Previewing" });
                let plate = caption(
                    ui.painter(),
                    view.right_top() + vec2(-8.0, 8.0),
                    Align2::RIGHT_TOP,
                    text + "   ✖",
                    theme::ACCENT,
                );
                if ui
                    .interact(plate, ui.id().with("show output"), Sense::click())
                    .on_hover_text("Shows the graph's output again.")
                    .clicked()
                {
                    *focus = Focus::default();
                }
                anchor.y = plate.bottom() + 4.0;
            }
        }
        for message in session.file_error.iter().chain(&problem) {
            let lines: Vec<_> = message.lines().take(6).collect();
            anchor.y =
                caption(ui.painter(), anchor, Align2::CENTER_TOP, format!("⚠ {}", lines.join("\n")), theme::ERROR)
                    .bottom()
                    + 4.0;
        }
    }

    #[cfg(test)]
    pub fn on_screen(&self, x: f32, y: f32) -> egui::Pos2 {
        self.lens.as_ref().and_then(|lens| lens.on_screen(glam::vec2(x, y))).unwrap()
    }
}
