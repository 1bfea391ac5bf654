//! What is written over the view: its scale, its legend and its banners.

use eframe::egui;
use eframe::egui::{Align2, Rect, Sense, Ui, vec2};
use orogen_base::values::{Signal, Wire};
use orogen_graph::plan::Source;
use orogen_render::{Shading, contour_step};

use super::lens::Lens;
use super::overlays::{Histogram, caption};
use super::{Viewport, overlays};
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

impl Viewport {
    pub(super) fn paint_overlays(
        &mut self,
        ui: &Ui,
        response: &egui::Response,
        lens: &Lens,
        scene_number: u64,
        counts_from_centre: bool,
    ) {
        let painter = ui.painter();
        let surface = &lens.scene.whole.surface;
        let under = response
            .hover_pos()
            .and_then(|pointer| lens.ground(pointer))
            .map(|at| glam::vec2(at.x, at.z) + lens.bounds()[0])
            .map(|at| [at.x, at.y, lens.height(at)]);
        if let Some(under) = under {
            overlays::readout(
                painter,
                lens.rect,
                under,
                counts_from_centre.then(|| 0.5 * lens.frame()),
            );
        }
        if self.look.camera.is_map {
            overlays::scale_bar(painter, lens);
        }
        if self.look.shading == Shading::Contours {
            let text = format!("Contours every {}", overlays::metres(contour_step(surface.range)));
            caption(
                painter,
                lens.rect.right_bottom() - vec2(8.0, 68.0),
                Align2::RIGHT_BOTTOM,
                text,
                theme::TEXT,
            );
        }
        self.histogram.take_if(|(number, _)| *number != scene_number);
        let (_, histogram) =
            self.histogram.get_or_insert_with(|| (scene_number, Histogram::of(surface)));
        histogram.paint(painter, lens.rect, under.map(|[.., height]| height));
    }

    /// Says what is being previewed when that is not the output, and why the picture is out of date
    /// when it is.
    pub(super) fn banners(
        &self,
        ui: &mut Ui,
        view: Rect,
        session: &Session,
        focus: &mut Focus,
        problem: Option<String>,
    ) {
        let mut anchor = view.center_top() + vec2(0.0, 8.0);
        let instead = self.before.as_ref().map(|before| match &before.nodes[..] {
            [only] => format!("Before {only}"),
            several => format!("Before these {} nodes", several.len()),
        });
        let variation = self.variation.as_ref().map(|(_, title)| format!("Variation: {title}"));
        if let Some(text) = instead.or(variation) {
            caption(
                ui.painter(),
                view.right_top() + vec2(-8.0, 8.0),
                Align2::RIGHT_TOP,
                text,
                theme::ACCENT,
            );
        } else if let Source::Node(wire) = self.previewed(session, focus)
            && !session.shows_parent()
        {
            let field = |wire: &Wire| session.plan.field(&Source::Node(wire.clone())).ok();
            let is_output =
                session.graph().outputs.values().any(|output| field(output) == field(&wire));
            // A map is shown over the output.
            let is_map =
                field(&wire).is_some_and(|own| session.plan.signal(&own) == Signal::Shapes);
            if !(is_output || is_map) || focus.pinned.is_some() {
                let text = format!(
                    "{} {wire}",
                    if focus.pinned.is_some() { "📌 Pinned:" } else { "Previewing" }
                );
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
            anchor.y = caption(
                ui.painter(),
                anchor,
                Align2::CENTER_TOP,
                format!("⚠ {}", lines.join("\n")),
                theme::ERROR,
            )
            .bottom()
                + 4.0;
        }
    }
}
