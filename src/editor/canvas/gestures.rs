//! What the mouse does on the canvas.

use eframe::egui::{self, Color32, Id, Key, PointerButton, Pos2, Rect, Stroke, StrokeKind, Ui};
use egui_graph_edit::{AnyParameterId, NodeId, NodeResponse};

use super::add_menu::AddMenu;
use super::cards::Connection;
use super::view::distance_to;
use super::{Canvas, Response, layout_position};
use crate::editor::actions::Action;
use crate::editor::bars::selection_items;
use crate::editor::edits::{Attachment, wireable_inputs};
use crate::editor::focus::Focus;
use crate::editor::session::Session;
use crate::editor::theme;
use crate::values::Signal;
use crate::values::{Value, Wire};

const SOCKET_REACH: f32 = 14.0;
const WIRE_REACH: f32 = 9.0;

/// A drag in progress. It names nodes, since their cards are rebuilt by every edit.
pub enum Gesture {
    /// Where the pointer was on the canvas, and where each node was, when it began.
    Moving(Pos2, Vec<(String, Pos2)>),
    /// From a corner on the canvas, adding to what was selected before.
    Selecting(Pos2, Vec<String>),
    /// From an output. `was_attached` is for a wire pulled off an input, which is dropped to delete it.
    FromOutput {
        wire: Wire,
        signal: Signal,
        start: Pos2,
        was_attached: bool,
    },
    FromInput {
        node: String,
        input: String,
        start: Pos2,
    },
}

pub enum Popup {
    Selection,
    /// Which of this node's inputs should take the wire.
    Inputs(Wire, Signal, String),
}

impl Canvas {
    /// The pointer, unless it is off the canvas or over a window or a menu.
    fn uncovered_pointer(&self, ui: &Ui) -> Option<Pos2> {
        if ui.rect_contains_pointer(self.view.rect) { self.pointer(ui.ctx()) } else { None }
    }

    pub(super) fn navigate(&mut self, ui: &Ui) {
        let Some(pointer) = self.uncovered_pointer(ui) else { return };
        ui.input(|input| {
            self.view.zoom_about(pointer, input.zoom_delta() * (0.003 * input.smooth_scroll_delta.y).exp());
            self.view.centre.x -= input.smooth_scroll_delta.x / self.view.zoom;
            let began_here = input.pointer.press_origin().is_some_and(|origin| self.view.rect.contains(origin));
            if began_here && is_panning(input) {
                self.view.centre -= input.pointer.delta() / self.view.zoom;
            }
        });
    }

    fn card_at(&self, point: Pos2) -> Option<NodeId> {
        self.cards.all().rfind(|(_, card)| self.view.rect_on_screen(card.rect()).contains(point)).map(|(id, _)| id)
    }

    /// The wire that a dragged, unwired node would drop into, or that a right click would add a node to.
    pub(super) fn targeted_wire(&self, ui: &Ui, focus: &Focus) -> Option<Connection> {
        let pointer = self.uncovered_pointer(ui)?;
        let (point, reach) = match &self.gesture {
            None if self.card_at(pointer).is_none() && !ui.input(is_panning) => (pointer, WIRE_REACH),
            Some(Gesture::Moving(..)) => {
                let (id, card) = self.cards.all().find(|(_, card)| Some(card.name.as_str()) == focus.single())?;
                let is_loose = !card.inputs.is_empty()
                    && self.cards.connections.iter().all(|wire| wire.from.0 != id && wire.to.0 != id);
                let rect = self.view.rect_on_screen(card.rect());
                is_loose.then_some((rect.center(), 0.45 * rect.height()))?
            }
            _ => return None,
        };
        let curves =
            self.cards.connections.iter().map(|connection| (*connection, self.curve(*connection, Color32::WHITE, 1.0)));
        let near = curves
            .filter(|(_, curve)| Rect::from_points(&curve.points).expand(reach).contains(point))
            .map(|(connection, curve)| (connection, distance_to(&curve, point)));
        near.filter(|(_, distance)| *distance < reach)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(connection, _)| connection)
    }

    fn reader_of(&self, Connection { to: (reader, input), .. }: Connection) -> (String, String) {
        (self.cards[reader].name.clone(), self.cards[reader].inputs[input].name.clone())
    }

    pub(super) fn respond(&mut self, ui: &Ui, responses: Vec<Response>, session: &mut Session, focus: &mut Focus) {
        let (origin, adds, panning) = ui.input(|input| {
            (input.pointer.press_origin(), input.modifiers.shift || input.modifiers.command, is_panning(input))
        });
        if panning {
            return;
        }
        for response in responses {
            match response {
                NodeResponse::SelectNode(id) => {
                    let name = &self.cards[id].name;
                    let mut names: Vec<_> =
                        focus.selection.iter().filter(|other| adds && *other != name).cloned().collect();
                    names.extend((!adds || !focus.selection.contains(name)).then(|| name.clone()));
                    focus.select(names);
                }
                NodeResponse::MoveNode { node, .. } if self.gesture.is_none() => {
                    if !focus.selection.contains(&self.cards[node].name) {
                        focus.select(vec![self.cards[node].name.clone()]);
                    }
                    let moved = self
                        .cards
                        .all()
                        .filter(|(_, card)| focus.selection.contains(&card.name))
                        .map(|(_, card)| (card.name.clone(), card.corner));
                    self.gesture = origin.map(|origin| Gesture::Moving(self.view.on_canvas(origin), moved.collect()));
                }
                NodeResponse::ConnectEventStarted(id, AnyParameterId::Input(input)) => {
                    let Some(index) = self.cards.widgets[id].input_ids().position(|each| each == input) else {
                        continue;
                    };
                    let card = &self.cards[id];
                    self.gesture = Some(Gesture::FromInput {
                        node: card.name.clone(),
                        input: card.inputs[index].name.clone(),
                        start: card.input_socket(index),
                    });
                }
                NodeResponse::ConnectEventStarted(_, AnyParameterId::Output(output)) => self.pull_from(output, false),
                NodeResponse::DisconnectEvent { output, input } => {
                    let reader = &self.cards.widgets[self.cards.widgets[input].node];
                    if let Some((key, _)) = reader.inputs.iter().find(|(_, each)| *each == input) {
                        session.edit(|graph| graph.reset(&reader.user_data.name, key));
                    }
                    self.pull_from(output, true);
                }
                _ => {}
            }
        }
    }

    fn pull_from(&mut self, output: egui_graph_edit::OutputId, was_attached: bool) {
        let id = self.cards.widgets[output].node;
        let Some(index) = self.cards.widgets[id].output_ids().position(|each| each == output) else { return };
        let card = &self.cards[id];
        self.gesture = Some(Gesture::FromOutput {
            wire: card.wire_from(index),
            signal: card.outputs[index].role.signal(),
            start: card.output_socket(index),
            was_attached,
        });
    }

    /// The socket within reach of the pointer, with its place on screen.
    fn socket_at(&self, pointer: Pos2, is_input: bool) -> Option<(NodeId, usize, Pos2)> {
        let sockets = self.cards.all().flat_map(|(id, card)| {
            let count = if is_input { card.inputs.len() } else { card.outputs.len() };
            (0..count).map(move |index| {
                (
                    id,
                    index,
                    self.view.on_screen(if is_input { card.input_socket(index) } else { card.output_socket(index) }),
                )
            })
        });
        sockets
            .filter(|(.., at)| at.distance(pointer) < SOCKET_REACH)
            .min_by(|a, b| a.2.distance(pointer).total_cmp(&b.2.distance(pointer)))
    }

    pub(super) fn continue_gesture(
        &mut self,
        ui: &Ui,
        targeted: Option<Connection>,
        session: &mut Session,
        focus: &mut Focus,
    ) {
        let (Some(gesture), Some(pointer)) = (self.gesture.take(), ui.ctx().pointer_latest_pos()) else { return };
        let is_over = !ui.input(|input| input.pointer.primary_down());
        match &gesture {
            Gesture::Moving(grip, corners) => {
                let shift = self.view.on_canvas(pointer) - *grip;
                let dropped = if is_over {
                    targeted.zip(self.cards.all().find(|(_, card)| card.name == corners[0].0))
                } else {
                    None
                };
                session.edit(|graph| {
                    for (name, corner) in corners {
                        if let Some(position) = graph.layout.get_mut(name) {
                            *position = layout_position(*corner + shift);
                        }
                    }
                    Ok(())
                });
                if let Some((connection, (_, card))) = dropped {
                    let (reader, input) = self.reader_of(connection);
                    session.edit(|graph| {
                        graph.insert_into_wire(
                            (&crate::values::Wire::to(&card.name), &card.inputs[0].name),
                            (&reader, &input),
                        )
                    });
                }
            }
            Gesture::Selecting(corner, kept) => {
                let area = Rect::from_two_pos(self.view.on_screen(*corner), pointer);
                ui.painter().rect(
                    area,
                    2.0,
                    theme::ACCENT.gamma_multiply(0.1),
                    Stroke::new(1.0, theme::ACCENT),
                    StrokeKind::Inside,
                );
                let caught = self.cards.all().filter(|(_, card)| {
                    kept.contains(&card.name) || area.intersects(self.view.rect_on_screen(card.rect()))
                });
                focus.select(caught.map(|(_, card)| card.name.clone()).collect());
            }
            Gesture::FromOutput { wire, signal, start, was_attached } => {
                let socket = self.socket_at(pointer, true);
                ui.painter().add(self.view.wire(
                    self.view.on_screen(*start),
                    socket.map_or(pointer, |(.., at)| at),
                    theme::ACCENT,
                    2.6,
                ));
                match (socket, self.card_at(pointer).map(|id| self.cards[id].name.clone())) {
                    _ if !is_over => {}
                    (Some((id, index, _)), _) => drop(session.edit(|graph| {
                        graph.set_value(
                            &self.cards[id].name,
                            &self.cards[id].inputs[index].name,
                            Value::Wire(wire.clone()),
                        )
                    })),
                    (None, Some(node)) => {
                        self.popup = (node != wire.node).then(|| (pointer, Popup::Inputs(wire.clone(), *signal, node)))
                    }
                    (None, None) if *was_attached || !self.view.rect.contains(pointer) => {}
                    (None, None) => {
                        self.add_menu = Some(AddMenu::new(pointer, Attachment::Reading(wire.clone(), *signal)))
                    }
                }
            }
            Gesture::FromInput { node, input, start } => {
                let socket = self.socket_at(pointer, false);
                ui.painter().add(self.view.wire(
                    socket.map_or(pointer, |(.., at)| at),
                    self.view.on_screen(*start),
                    theme::ACCENT,
                    2.6,
                ));
                match socket
                    .map(|(id, index, _)| self.cards[id].wire_from(index))
                    .or(self.card_at(pointer).map(|id| self.cards[id].wire_from(0)))
                {
                    _ if !is_over => {}
                    Some(wire) if wire.node == *node => {}
                    Some(wire) => drop(session.edit(|graph| graph.set_value(node, input, Value::Wire(wire)))),
                    None => {
                        self.add_menu = self
                            .view
                            .rect
                            .contains(pointer)
                            .then(|| AddMenu::new(pointer, Attachment::Feeding(node.clone(), input.clone())))
                    }
                }
            }
        }
        self.gesture = if is_over { None } else { Some(gesture) };
    }

    pub(super) fn respond_to_background(
        &mut self,
        ui: &Ui,
        background: &egui::Response,
        targeted: Option<Connection>,
        focus: &mut Focus,
    ) {
        let Some(pointer) = self.uncovered_pointer(ui) else { return };
        let (origin, adds, panning) = ui.input(|input| {
            (input.pointer.press_origin(), input.modifiers.shift || input.modifiers.command, is_panning(input))
        });
        if background.drag_started_by(PointerButton::Primary) && !panning {
            self.gesture = origin.map(|origin| {
                Gesture::Selecting(self.view.on_canvas(origin), if adds { focus.selection.clone() } else { Vec::new() })
            });
        }
        if background.clicked() && !adds {
            focus.select(Vec::new());
        }
        if ui.input(|input| input.pointer.secondary_clicked()) {
            if let Some(name) = self.card_at(pointer).map(|id| &self.cards[id].name) {
                if !focus.selection.contains(name) {
                    focus.select(vec![name.clone()]);
                }
                self.popup = Some((pointer, Popup::Selection));
            } else {
                let attachment = targeted
                    .map(|wire| self.reader_of(wire))
                    .map_or(Attachment::Free, |(reader, input)| Attachment::Within(reader, input));
                self.add_menu = Some(AddMenu::new(pointer, attachment));
            }
        }
    }

    pub(super) fn show_popup(
        &mut self,
        context: &egui::Context,
        session: &mut Session,
        focus: &Focus,
        actions: &mut Vec<Action>,
    ) {
        let Some((position, popup)) = &self.popup else { return };
        let mut is_open = true;
        let menu = egui::Popup::new(Id::new("canvas menu"), context.clone(), *position, egui::LayerId::background())
            .kind(egui::PopupKind::Menu);
        let menu = menu
            .layout(egui::Layout::top_down_justified(egui::Align::Min))
            .style(egui::containers::menu::menu_style)
            .open_bool(&mut is_open);
        menu.show(|ui| match popup {
            Popup::Selection => selection_items(ui, session.graph(), focus, actions),
            Popup::Inputs(wire, signal, name) => {
                let inputs = session
                    .graph()
                    .nodes
                    .get(name)
                    .map(|node| wireable_inputs(name, node, &session.plan))
                    .unwrap_or_default();
                let mut inputs = inputs.iter().filter(|input| input.takes(*signal)).peekable();
                ui.weak(if inputs.peek().is_some() { "Wire it into" } else { "No input takes this wire" });
                for input in inputs {
                    if ui
                        .button(input.name.trim_start_matches(crate::document::ARGUMENT_PREFIX))
                        .on_hover_text(&input.help)
                        .clicked()
                    {
                        session.edit(|graph| graph.set_value(name, &input.name, Value::Wire(wire.clone())));
                    }
                }
            }
        });
        self.popup.take_if(|_| !is_open);
    }
}

/// The middle or right button pans, and so does the left with Space or Alt.
fn is_panning(input: &egui::InputState) -> bool {
    let pointer = &input.pointer;
    pointer.middle_down()
        || pointer.secondary_down()
        || (pointer.primary_down() && (input.key_down(Key::Space) || input.modifiers.alt))
}
