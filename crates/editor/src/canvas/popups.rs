//! The small menus that open on the canvas.

use eframe::egui;
use eframe::egui::Id;
use orogen_base::values::{Signal, Wire};
use orogen_nodes::Input;

use super::Canvas;
use crate::actions::Action;
use crate::edits::all_inputs;
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::selection_menu::selection_items;
use crate::session::Session;

pub enum Popup {
    Selection,
    /// Which of this node's inputs should take the wire.
    Inputs(Wire, Signal, String),
    /// Which of the source's outputs should feed the input.
    Outputs {
        source: String,
        reader: String,
        input: String,
    },
}

impl Canvas {
    pub(super) fn show_popup(
        &mut self,
        context: &egui::Context,
        session: &mut Session,
        focus: &Focus,
        actions: &mut Vec<Action>,
    ) {
        let Some((position, popup)) = &self.popup else { return };
        let plan = session.plan.clone();
        let mut is_open = true;
        let menu = egui::Popup::new(
            Id::new("canvas menu"),
            context.clone(),
            *position,
            egui::LayerId::background(),
        )
        .kind(egui::PopupKind::Menu);
        let menu = menu
            .layout(egui::Layout::top_down_justified(egui::Align::Min))
            .style(egui::containers::menu::menu_style)
            .open_bool(&mut is_open);
        menu.show(|ui| match popup {
            Popup::Selection => selection_items(ui, session.graph(), focus, actions),
            Popup::Outputs { source, reader, input } => {
                ui.weak("Wire it from");
                for (index, port) in
                    plan.ports(source).iter().flat_map(|ports| &ports.outputs).enumerate()
                {
                    if ui.button(&port.name).on_hover_text(port.help).clicked() {
                        let wire = Wire {
                            node: source.clone(),
                            output: (index > 0).then(|| port.name.clone()),
                        };
                        session.edit(|graph| graph.wire_by_hand(&wire, (reader, input), &plan));
                    }
                }
            }
            Popup::Inputs(wire, signal, name) => {
                let inputs = session
                    .graph()
                    .nodes
                    .get(name)
                    .map(|node| all_inputs(name, node, &session.plan))
                    .unwrap_or_default();
                let is_a_knob = session.graph().knobs().any(|(own, _)| own == wire.node);
                let fits = |input: &&Input| {
                    input.takes(*signal) || (is_a_knob && input.takes_only_a_knob())
                };
                let mut inputs = inputs.iter().filter(fits).peekable();
                ui.weak(if inputs.peek().is_some() {
                    "Wire it into"
                } else {
                    "No input takes this wire"
                });
                for input in inputs {
                    if ui
                        .button(
                            input
                                .label()
                                .trim_start_matches(orogen_graph::document::ARGUMENT_PREFIX),
                        )
                        .on_hover_text(&input.help)
                        .clicked()
                    {
                        session.edit(|graph| graph.wire_by_hand(wire, (name, &input.name), &plan));
                    }
                }
            }
        });
        self.popup.take_if(|_| !is_open);
    }
}
