//! What the mouse does on the canvas.

use eframe::egui;
use eframe::egui::{Key, PointerButton, Pos2, Rect, Stroke, StrokeKind, Ui};
use egui_graph_edit::{AnyParameterId, NodeId, NodeResponse};
use orogen_base::values::{Signal, Wire};
use orogen_graph::document::Listing;

use super::annotations::put;
use super::cards::Connection;
use super::popups::Popup;
use super::search_menu::SearchMenu;
use super::{Canvas, Response, layout_position};
use crate::edits::Attachment;
use crate::edits::prelude::*;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

const SOCKET_REACH: f32 = 14.0;
const WIRE_REACH: f32 = 9.0;

#[derive(Clone, PartialEq)]
pub enum Movable {
    Node(String),
    Item(Listing, String),
}

/// A drag in progress. It names nodes, since their cards are rebuilt by every edit.
pub enum Gesture {
    /// Where the pointer was on the canvas, and where each node was, when it began.
    Moving(Pos2, Vec<(Movable, Pos2)>),
    /// From a corner on the canvas, adding to what was selected before.
    Selecting(Pos2, Vec<String>),
    /// From an output. `was_attached` is for a wire pulled off an input, which is dropped to delete
    /// it.
    FromOutput {
        wire: Wire,
        signal: Signal,
        start: Pos2,
        was_attached: bool,
        /// The one that it was pulled from.
        reroute: Option<String>,
    },
    FromInput {
        node: String,
        input: String,
        start: Pos2,
    },
}

impl Canvas {
    /// The pointer, unless it is off the canvas or over a window or a menu.
    fn uncovered_pointer(&self, ui: &Ui) -> Option<Pos2> {
        if ui.rect_contains_pointer(self.view.rect) { self.pointer(ui.ctx()) } else { None }
    }

    pub(super) fn navigate(&mut self, ui: &Ui) {
        let Some(pointer) = self.uncovered_pointer(ui) else { return };
        ui.input(|input| {
            self.view.zoom_about(
                pointer,
                input.zoom_delta() * (0.003 * input.smooth_scroll_delta.y).exp(),
            );
            self.view.centre.x -= input.smooth_scroll_delta.x / self.view.zoom;
            let began_here =
                input.pointer.press_origin().is_some_and(|origin| self.view.rect.contains(origin));
            if began_here && is_panning(input) {
                self.view.centre -= input.pointer.delta() / self.view.zoom;
            }
        });
    }

    fn card_at(&self, point: Pos2) -> Option<NodeId> {
        self.cards
            .shown()
            .rfind(|(_, card)| self.view.rect_on_screen(card.rect()).contains(point))
            .map(|(id, _)| id)
    }

    /// The wire that a dragged, unwired node would drop into, or that a right click would add a
    /// node to.
    pub(super) fn targeted_wire(&self, ui: &Ui, focus: &Focus) -> Option<Connection> {
        let pointer = self.uncovered_pointer(ui)?;
        let (point, radius) = match &self.gesture {
            None if self.card_at(pointer).is_none() && !ui.input(is_panning) => {
                (pointer, WIRE_REACH)
            }
            Some(Gesture::Moving(..)) => {
                let (id, card) = self
                    .cards
                    .all()
                    .find(|(_, card)| Some(card.name.as_str()) == focus.single())?;
                let is_loose = !card.inputs.is_empty()
                    && self
                        .cards
                        .connections
                        .iter()
                        .all(|wire| wire.from.0 != id && wire.to.0 != id);
                let rect = self.view.rect_on_screen(card.rect());
                is_loose.then_some((rect.center(), 0.45 * rect.height()))?
            }
            _ => return None,
        };
        let distance = |wire: &super::wires::LaidWire| {
            wire.distance_within(radius / self.view.zoom, self.view.on_canvas(point))
        };
        let near = self.wires.iter().filter_map(|wire| Some((wire.connection, distance(wire)?)));
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(connection, _)| connection)
    }

    fn reader_of(&self, Connection { to: (reader, input), .. }: Connection) -> (String, String) {
        (self.cards[reader].name.clone(), self.cards[reader].inputs[input].name.clone())
    }

    pub(super) fn respond(
        &mut self,
        ui: &Ui,
        responses: Vec<Response>,
        session: &mut Session,
        focus: &mut Focus,
    ) {
        let (origin, adds, panning) = ui.input(|input| {
            (
                input.pointer.press_origin(),
                input.modifiers.shift || input.modifiers.command,
                is_panning(input),
            )
        });
        if panning {
            return;
        }
        for response in responses {
            match response {
                NodeResponse::SelectNode(id) => {
                    let name = &self.cards[id].name;
                    let mut names: Vec<_> = focus
                        .selection
                        .iter()
                        .filter(|other| adds && *other != name)
                        .cloned()
                        .collect();
                    names.extend((!adds || !focus.selection.contains(name)).then(|| name.clone()));
                    focus.select(names);
                }
                NodeResponse::MoveNode { node, .. } if self.gesture.is_none() => {
                    if !focus.selection.contains(&self.cards[node].name) || focus.item.is_some() {
                        focus.select(vec![self.cards[node].name.clone()]);
                    }
                    self.gesture = origin.map(|origin| {
                        Gesture::Moving(
                            self.view.on_canvas(origin),
                            self.lifted(session.graph(), focus),
                        )
                    });
                }
                NodeResponse::ConnectEventStarted(id, AnyParameterId::Input(input)) => {
                    let Some(index) =
                        self.cards.widgets[id].input_ids().position(|each| each == input)
                    else {
                        continue;
                    };
                    let card = &self.cards[id];
                    self.gesture = Some(Gesture::FromInput {
                        node: card.name.clone(),
                        input: card.inputs[index].name.clone(),
                        start: card.input_socket(index),
                    });
                }
                NodeResponse::ConnectEventStarted(_, AnyParameterId::Output(output)) => {
                    self.pull_from(output, false)
                }
                NodeResponse::DisconnectEvent { output, input } => {
                    let reader = &self.cards.widgets[self.cards.widgets[input].node];
                    if let Some(index) = reader.input_ids().position(|each| each == input) {
                        session.edit(|graph| {
                            graph
                                .reset(&reader.user_data.name, &reader.user_data.inputs[index].name)
                        });
                    }
                    self.pull_from(output, true);
                }
                _ => {}
            }
        }
    }

    fn pull_from(&mut self, output: egui_graph_edit::OutputId, was_attached: bool) {
        let id = self.cards.widgets[output].node;
        let Some(index) = self.cards.widgets[id].output_ids().position(|each| each == output)
        else {
            return;
        };
        let card = &self.cards[id];
        self.gesture = Some(Gesture::FromOutput {
            wire: card.wire_from(index),
            signal: card.outputs[index].role.signal(),
            start: card.output_socket(index),
            was_attached,
            reroute: None,
        });
    }

    /// The socket within reach of the pointer, with its place on screen.
    fn socket_at(&self, pointer: Pos2, is_input: bool) -> Option<(NodeId, usize, Pos2)> {
        let sockets = self.cards.shown().flat_map(|(id, card)| {
            let count = if is_input { card.inputs.len() } else { card.outputs.len() };
            (0..count).map(move |index| {
                (
                    id,
                    index,
                    self.view.on_screen(if is_input {
                        card.input_socket(index)
                    } else {
                        card.output_socket(index)
                    }),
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
        let (Some(gesture), Some(pointer)) = (self.gesture.take(), ui.ctx().pointer_latest_pos())
        else {
            return;
        };
        let is_over = !ui.input(|input| input.pointer.primary_down());
        match &gesture {
            Gesture::Moving(grip, corners) => {
                let shift = self.view.on_canvas(pointer) - *grip;
                let dropped = if is_over {
                    targeted.zip(focus.single().and_then(|name| self.cards.named(name)))
                } else {
                    None
                };
                session.change(|graph| {
                    corners
                        .iter()
                        .for_each(|(movable, corner)| put(graph, movable, *corner + shift));
                    if is_over {
                        self.adopt(graph, corners);
                    }
                });
                if let Some((connection, card)) = dropped {
                    let (reader, input) = self.reader_of(connection);
                    session.edit(|graph| {
                        graph.insert_into_wire(
                            (&orogen_base::values::Wire::to(&card.name), &card.inputs[0].name),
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
                    kept.contains(&card.name)
                        || area.intersects(
                            self.view.rect_on_screen(card.folded_into.unwrap_or(card.rect())),
                        )
                });
                focus.select(caught.map(|(_, card)| card.name.clone()).collect());
            }
            Gesture::FromOutput { wire, signal, start, was_attached, reroute } => {
                let plan = session.plan.clone();
                let socket = self.socket_at(pointer, true);
                ui.painter().add(self.view.wire(
                    &[*start, self.view.on_canvas(socket.map_or(pointer, |(.., at)| at))],
                    theme::ACCENT,
                    2.6,
                ));
                match (socket, self.card_at(pointer).map(|id| self.cards[id].name.clone())) {
                    _ if !is_over => {}
                    (Some((id, index, _)), _) => drop(session.edit(|graph| {
                        let socket = (
                            self.cards[id].name.as_str(),
                            self.cards[id].inputs[index].name.as_str(),
                        );
                        graph.wire_by_hand(wire, socket, &plan)?;
                        reroute.as_ref().map_or(Ok(()), |reroute| graph.branch_at(reroute, socket))
                    })),
                    (None, Some(node)) => {
                        self.popup = (node != wire.node)
                            .then(|| (pointer, Popup::Inputs(wire.clone(), *signal, node)))
                    }
                    (None, None) if *was_attached || !self.view.rect.contains(pointer) => {}
                    (None, None) => {
                        self.menu = Some(SearchMenu::new(
                            pointer,
                            Attachment::Reading(wire.clone(), *signal),
                        ))
                    }
                }
            }
            Gesture::FromInput { node, input, start } => {
                let plan = session.plan.clone();
                let socket = self.socket_at(pointer, false);
                ui.painter().add(self.view.wire(
                    &[self.view.on_canvas(socket.map_or(pointer, |(.., at)| at)), *start],
                    theme::ACCENT,
                    2.6,
                ));
                match socket
                    .map(|(id, index, _)| self.cards[id].wire_from(index))
                    .or(self.card_at(pointer).map(|id| self.cards[id].wire_from(0)))
                {
                    _ if !is_over => {}
                    Some(wire) if wire.node == *node => {}
                    Some(wire)
                        if socket.is_none()
                            && session
                                .plan
                                .ports(&wire.node)
                                .is_some_and(|ports| ports.outputs.len() > 1) =>
                    {
                        self.popup = Some((
                            pointer,
                            Popup::Outputs {
                                source: wire.node,
                                reader: node.clone(),
                                input: input.clone(),
                            },
                        ))
                    }
                    Some(wire) => {
                        _ = session.edit(|graph| graph.wire_by_hand(&wire, (node, input), &plan))
                    }
                    None => {
                        self.menu = self.view.rect.contains(pointer).then(|| {
                            SearchMenu::new(
                                pointer,
                                Attachment::Feeding(node.clone(), input.clone()),
                            )
                        })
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
        session: &mut Session,
        focus: &mut Focus,
    ) {
        let Some(pointer) = self.uncovered_pointer(ui) else { return };
        let (origin, adds, panning) = ui.input(|input| {
            (
                input.pointer.press_origin(),
                input.modifiers.shift || input.modifiers.command,
                is_panning(input),
            )
        });
        if background.drag_started_by(PointerButton::Primary) && !panning {
            self.gesture = origin.map(|origin| {
                Gesture::Selecting(
                    self.view.on_canvas(origin),
                    if adds { focus.selection.clone() } else { Vec::new() },
                )
            });
        }
        if let Some(wire) = self
            .wires
            .iter()
            .find(|wire| Some(wire.connection) == targeted && background.double_clicked())
        {
            let (node, input) = self.reader_of(wire.connection);
            let point = self.view.on_canvas(pointer);
            session.edit(|graph| {
                graph.add_reroute(
                    (&node, &input),
                    wire.reroutes_before(point),
                    layout_position(point),
                )
            });
        } else if background.clicked() && !adds {
            focus.select(Vec::new());
        }
        if ui.input(|input| input.pointer.secondary_clicked()) {
            if let Some(name) = self.card_at(pointer).map(|id| &self.cards[id].name) {
                if !focus.selection.contains(name) {
                    focus.select(vec![name.clone()]);
                }
                self.popup = Some((pointer, Popup::Selection));
            } else if !background.secondary_clicked() && focus.item.is_some() {
                self.popup = Some((pointer, Popup::Selection));
            } else {
                let attachment = targeted
                    .map(|wire| self.reader_of(wire))
                    .map_or(Attachment::Free, |(reader, input)| Attachment::Within(reader, input));
                self.menu = Some(SearchMenu::new(pointer, attachment));
            }
        }
    }
}

/// The middle or right button pans, and so does the left with Space or Alt.
pub fn is_panning(input: &egui::InputState) -> bool {
    let pointer = &input.pointer;
    pointer.middle_down()
        || pointer.secondary_down()
        || (pointer.primary_down() && (input.key_down(Key::Space) || input.modifiers.alt))
}
