//! Looking at the terrain as it was: before the selected nodes, or at a snapshot. Neither is an
//! edit.

use std::sync::Arc;

use eframe::egui;
use eframe::egui::{Align2, Color32, Key, Rect, Sense, Ui, pos2, vec2};
use orogen_engine::GpuEngine;
use orogen_graph::document::Graph;
use orogen_graph::plan::Plan;
use orogen_render::Scene;

use super::Viewport;
use super::overlays::caption;
use super::screen::Showing;
use crate::focus::Focus;
use crate::session::{Session, Wake};
use crate::theme;
use crate::workers::{Preview, PreviewRequest};

pub const BEFORE_KEY: Key = Key::C;

/// The graph with some nodes switched off.
pub struct Before {
    generation: u64,
    pub nodes: Vec<String>,
    pub plan: Arc<Plan>,
}

pub struct Snapshot {
    graph: Graph,
    request: PreviewRequest,
    /// Its own, so that it follows the camera and the sun as the terrain does.
    preview: Preview,
    /// The fraction of the view that it has, from the left.
    split: f32,
}

impl Viewport {
    /// Keeps `before` for as long as its key is held.
    pub(super) fn follow_before_key(
        &mut self,
        ui: &Ui,
        is_free: bool,
        session: &mut Session,
        focus: &Focus,
    ) {
        if !is_free
            || focus.selection.is_empty()
            || !ui.input(|input| input.key_down(BEFORE_KEY) && input.modifiers.is_none())
        {
            self.before = None;
        } else if self.before.as_ref().is_none_or(|before| {
            before.generation != session.generation || before.nodes != focus.selection
        }) {
            let plan = session.plan_if(|graph| {
                focus
                    .selection
                    .iter()
                    .for_each(|name| _ = graph.node_mut(name).map(|node| node.bypass = true))
            });
            self.before = Some(Before {
                generation: session.generation,
                nodes: focus.selection.clone(),
                plan: Arc::new(plan),
            });
        }
    }

    pub fn has_snapshot(&self) -> bool {
        self.snapshot.is_some()
    }

    /// Takes one of what is in view, or drops the one that there is.
    pub fn toggle_snapshot(&mut self, graph: &Graph, engine: &Arc<GpuEngine>, wake: &Wake) {
        let request = self.request.clone().filter(|_| self.snapshot.is_none());
        self.snapshot = request.map(|request| Snapshot {
            graph: graph.clone(),
            request,
            preview: Preview::start(engine.clone(), wake.clone()),
            split: 0.5,
        });
    }

    /// Has the snapshot follow the camera and the sun, or else stops it.
    pub fn update_snapshot(&mut self, may_work: bool) {
        match (&mut self.snapshot, &self.request) {
            (Some(snapshot), Some(now)) if may_work => {
                let PreviewRequest { plan, preview_target, may_be_mask, .. } =
                    snapshot.request.clone();
                snapshot.preview.show(PreviewRequest {
                    plan,
                    preview_target,
                    may_be_mask,
                    ..now.clone()
                })
            }
            (Some(snapshot), _) if !may_work => snapshot.preview.cancel(),
            _ => {}
        }
    }

    pub fn snapshot_graph(&self) -> Option<&Graph> {
        self.snapshot.as_ref().map(|own| &own.graph)
    }

    pub fn snapshot_scene(&self) -> Option<Scene> {
        self.snapshot.as_ref()?.preview.status().scene
    }

    pub(super) fn paint_snapshot(&mut self, ui: &Ui, view: Rect) {
        let Some(snapshot) = &mut self.snapshot else { return };
        let status = snapshot.preview.status();
        let x = egui::lerp(view.x_range(), snapshot.split);
        let is_working = snapshot.preview.is_busy();
        if let Some(scene) = &status.scene {
            let showing =
                Showing { scene, number: status.scene_number, subject: status.subject, is_working };
            let painter = ui.painter_at(view.with_max_x(x));
            self.snapshot_screen.paint(&painter, view, showing, self.look);
        }
        ui.painter().vline(x, view.y_range(), (1.5, Color32::WHITE));
        ui.painter().circle(pos2(x, view.center().y), 7.0, theme::SCRIM, (1.5, Color32::WHITE));
        caption(
            ui.painter(),
            pos2(x - 6.0, view.top() + 8.0),
            Align2::RIGHT_TOP,
            "Snapshot".into(),
            theme::TEXT,
        );
        caption(
            ui.painter(),
            pos2(x + 6.0, view.top() + 8.0),
            Align2::LEFT_TOP,
            "Now".into(),
            theme::TEXT,
        );
        let grip = Rect::from_center_size(pos2(x, view.center().y), vec2(16.0, view.height()));
        let divider = ui
            .interact(grip, ui.id().with("divider"), Sense::drag())
            .on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
        divider.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Divider"));
        if let Some(pointer) = divider.interact_pointer_pos() {
            snapshot.split =
                egui::remap_clamp(pointer.x, view.x_range(), 0.0..=1.0).clamp(0.01, 0.99);
        }
    }
}
