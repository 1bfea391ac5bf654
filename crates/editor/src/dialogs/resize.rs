//! Scaling the whole design to another size.

use eframe::egui;
use orogen_base::limits;
use orogen_base::values::Value;
use orogen_nodes::Input;

use super::export::faint;
use super::window;
use crate::inspector::{Change, input_row};
use crate::session::{Notice, Session};

pub struct Resize {
    /// Metres.
    side: f64,
}

/// As one edit, with a notice of all that could not simply follow.
pub fn resize(session: &mut Session, side: f64) -> bool {
    let Some(notes) = session.edit_with_assets(|graph, assets| graph.resize(side, assets)) else {
        return false;
    };
    session.notice = Some(Notice::Done(format!("Scaled to {side} m. {}", notes.join(" "))));
    true
}

impl Resize {
    pub fn new(session: &Session) -> Self {
        Self { side: session.graph().world.longer_side() }
    }

    /// Returns whether it stays open.
    pub fn show(&mut self, context: &egui::Context, session: &mut Session) -> bool {
        let (mut is_open, mut is_done) = (true, false);
        let now = session.graph().world.longer_side();
        window(context, "Scale the design").open(&mut is_open).show(context, |ui| {
            ui.set_width(380.0);
            ui.label(
                "The land keeps its shape: every length, height, stroke and path is \
                 scaled with the world.",
            );
            let (least, most) = limits::WORLD_METRES;
            let input = Input::length("new size", now, "Of the longer side.");
            let input = input.range(least, most).slider(now / 8.0, now * 8.0).build();
            match input_row(ui, &input, Some(&Value::Number(self.side))) {
                Some(Change::Set(Value::Number(side))) => self.side = side,
                Some(_) => self.side = now,
                None => {}
            }
            ui.label(faint(format!(
                "{:.0}% of {now} m. Erosion, rivers, roads and plants keep their real size.",
                100.0 * self.side / now
            )));
            if session.graph().lock_names().next().is_some() {
                ui.colored_label(crate::theme::ACCENT, "Locked land is scaled too.");
            }
            is_done = ui.add_enabled(self.side != now, egui::Button::new("Scale")).clicked()
                && resize(session, self.side);
        });
        is_open && !is_done
    }
}
