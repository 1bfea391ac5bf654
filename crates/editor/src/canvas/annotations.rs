//! What stands on the canvas besides nodes and wires: groups, notes and reroutes.

use eframe::egui;
use eframe::egui::{
    Align2, Color32, CursorIcon, FontId, Pos2, Rect, Response, Sense, StrokeKind, Ui, Vec2,
    WidgetInfo, WidgetType, vec2,
};
use orogen_graph::document::{Graph, Listing};
use orogen_nodes::{GROUP, NOTE, REROUTE};

use super::cards::{Cards, font};
use super::gestures::{Gesture, Movable, is_panning};
use super::{Canvas, layout_position};
use crate::actions::Action;
use crate::edits::prelude::*;
use crate::edits::{CARD_WIDTH, GROUP_MARGIN, GROUP_TITLE};
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

const TITLE_HEIGHT: f32 = (GROUP_TITLE - GROUP_MARGIN) as f32;
const NOTE_PAPER: Color32 = Color32::from_rgb(74, 68, 42);
const NOTE_INK: Color32 = Color32::from_rgb(244, 234, 194);

pub struct GroupFrame {
    pub name: String,
    /// On the canvas.
    pub rect: Rect,
    pub color: Color32,
    pub is_collapsed: bool,
}

/// Also marks the cards that are folded into one.
pub fn frames(graph: &Graph, cards: &mut Cards) -> Vec<GroupFrame> {
    let mut frames = Vec::new();
    for (name, group) in graph.listed(Listing::Groups) {
        let members: Vec<_> = graph
            .members(name)
            .iter()
            .filter_map(|name| graph.nodes.get_index_of(name))
            .map(|index| cards.ids[index])
            .collect();
        let inside =
            members.iter().fold(Rect::NOTHING, |all, id| all.union(cards[*id].rect_with_comment()));
        let mut rect = inside.expand(GROUP_MARGIN as f32);
        rect.min.y -= TITLE_HEIGHT;
        let is_collapsed = GROUP.collapsed.of(group.as_ref());
        if is_collapsed {
            rect = Rect::from_min_size(
                rect.min,
                vec2(CARD_WIDTH + 2.0 * GROUP_MARGIN as f32, 2.0 * TITLE_HEIGHT),
            );
            members.iter().for_each(|id| cards.widgets[*id].user_data.folded_into = Some(rect));
        }
        let color = GROUP.color.of(group.as_ref()).map_or(Color32::GRAY, theme::color_of);
        frames.push(GroupFrame { name: name.clone(), rect, color, is_collapsed });
    }
    frames
}

pub fn item_corner(graph: &Graph, listing: Listing, name: &str) -> Pos2 {
    graph.item_position(listing, name).map(|coordinate| coordinate as f32).into()
}

pub fn note_rect(note: &orogen_graph::document::Node) -> Rect {
    let footprint = note.note_footprint();
    Rect::from_min_max(
        footprint.min.as_vec2().to_array().into(),
        footprint.max.as_vec2().to_array().into(),
    )
}

impl Canvas {
    /// Selects an item that is clicked, and picks it up when it is dragged.
    fn handle(
        &mut self,
        ui: &Ui,
        rect: Rect,
        (listing, name): (Listing, &str),
        graph: &Graph,
        focus: &mut Focus,
    ) -> Response {
        let response = ui.interact(
            rect.intersect(self.view.rect),
            ui.id().with((listing.noun(), name)),
            Sense::click_and_drag(),
        );
        response.widget_info(|| {
            WidgetInfo::labeled(WidgetType::Other, true, format!("{}: {name}", listing.noun()))
        });
        let is_lifted =
            response.drag_started_by(egui::PointerButton::Primary) && !ui.input(is_panning);
        if response.clicked() || response.secondary_clicked() || is_lifted {
            focus.select_item(graph, listing, name);
        }
        if let Some(grip) = ui.input(|input| input.pointer.press_origin()).filter(|_| is_lifted) {
            self.gesture =
                Some(Gesture::Moving(self.view.on_canvas(grip), self.lifted(graph, focus)));
        }
        response
    }

    /// What moves with the selection. A group takes along whatever lies in its frame.
    pub(super) fn lifted(&self, graph: &Graph, focus: &Focus) -> Vec<(Movable, Pos2)> {
        let is_chosen = |listing, name: &str| {
            focus.item.as_ref().is_some_and(|item| item.0 == listing && item.1 == name)
        };
        let frame = self.frames.iter().find(|frame| is_chosen(Listing::Groups, &frame.name));
        let nodes = self.cards.all().filter(|(_, card)| focus.selection.contains(&card.name));
        let items = [Listing::Notes, Listing::Reroutes]
            .into_iter()
            .flat_map(|listing| graph.listed(listing).keys().map(move |name| (listing, name)));
        let items = items.map(|(listing, name)| (listing, name, item_corner(graph, listing, name)));
        let items = items.filter(|(listing, name, at)| {
            is_chosen(*listing, name) || frame.is_some_and(|frame| frame.rect.contains(*at))
        });
        let nodes = nodes.map(|(_, card)| (Movable::Node(card.name.clone()), card.corner));
        nodes
            .chain(items.map(|(listing, name, at)| (Movable::Item(listing, name.clone()), at)))
            .collect()
    }

    pub(super) fn show_groups(&mut self, ui: &Ui, session: &mut Session, focus: &mut Focus) {
        for index in 0..self.frames.len() {
            let GroupFrame { ref name, rect, color, is_collapsed } = self.frames[index];
            let name = name.clone();
            let rect = self.view.rect_on_screen(rect);
            let zoom = self.view.zoom;
            if !rect.intersects(self.view.rect) {
                continue;
            }
            // The title stays readable however far away the group is.
            let title_font = font((17.0 * zoom).max(12.5), 1.0);
            let bottom = rect.top() + TITLE_HEIGHT * zoom;
            let title = Rect::from_x_y_ranges(
                rect.x_range(),
                rect.top().min(bottom - 1.2 * title_font.size)..=bottom,
            );
            let rect = rect.union(title);
            let painter = ui.painter();
            let edge = if focus.item == Some((Listing::Groups, name.clone())) {
                Color32::WHITE
            } else {
                color
            };
            let tint = color.lerp_to_gamma(theme::CANVAS, if is_collapsed { 0.55 } else { 0.84 });
            painter.rect(rect, 6.0 * zoom, tint, (1.0, edge), StrokeKind::Outside);
            painter.rect_filled(title, 5.0 * zoom, color.lerp_to_gamma(theme::CANVAS, 0.25));
            let toggle = Rect::from_min_size(title.min, Vec2::splat(title.height()));
            painter.text(
                toggle.center(),
                Align2::CENTER_CENTER,
                if is_collapsed { "⏵" } else { "⏷" },
                title_font.clone(),
                Color32::WHITE,
            );
            painter.with_clip_rect(title).text(
                toggle.right_center(),
                Align2::LEFT_CENTER,
                &name,
                title_font,
                Color32::WHITE,
            );
            if is_collapsed && zoom > 0.3 {
                let count = format!("{} nodes", session.graph().members(&name).len());
                painter.text(
                    rect.with_min_y(bottom).center(),
                    Align2::CENTER_CENTER,
                    count,
                    font(13.0, zoom.max(0.8)),
                    theme::TEXT,
                );
            }
            let response = self.handle(
                ui,
                if is_collapsed { rect } else { title },
                (Listing::Groups, &name),
                session.graph(),
                focus,
            );
            let is_on_toggle =
                response.interact_pointer_pos().is_some_and(|pointer| toggle.contains(pointer));
            if if is_on_toggle { response.clicked() } else { response.double_clicked() } {
                session.edit(|graph| graph.toggle_collapsed(&name));
            }
        }
    }

    pub(super) fn show_notes(
        &mut self,
        ui: &Ui,
        graph: &Graph,
        focus: &mut Focus,
        actions: &mut Vec<Action>,
    ) {
        for (name, note) in graph.listed(Listing::Notes) {
            let rect = self.view.rect_on_screen(note_rect(note));
            let zoom = self.view.zoom;
            if !rect.intersects(self.view.rect) {
                continue;
            }
            let text = Some(NOTE.text.of(note.as_ref()))
                .filter(|text| !text.is_empty())
                .unwrap_or("Type the note in the inspector.");
            let margin = 9.0 * zoom;
            let size = FontId::proportional((14.0 * zoom).round().max(10.0));
            let mut job = egui::text::LayoutJob::simple(
                text.into(),
                size.clone(),
                NOTE_INK,
                rect.width() - 2.0 * margin,
            );
            // From afar, as much of it as fits.
            job.wrap.max_rows = (1.3 * rect.height() / size.size) as usize;
            let galley = ui.painter().layout_job(job);
            let rect = if zoom > 0.7 {
                rect.with_max_y(rect.top() + galley.size().y + 2.0 * margin)
            } else {
                rect.with_max_y(rect.bottom().max(rect.top() + galley.size().y + margin))
            };
            let edge = if focus.item == Some((Listing::Notes, name.clone())) {
                Color32::WHITE
            } else {
                NOTE_PAPER
            };
            ui.painter().rect(rect, 3.0 * zoom, NOTE_PAPER, (1.0, edge), StrokeKind::Outside);
            ui.painter().galley(rect.min + Vec2::splat(margin), galley, NOTE_INK);
            if self.handle(ui, rect, (Listing::Notes, name), graph, focus).double_clicked() {
                actions.push(Action::Rename);
            }
        }
    }

    pub(super) fn show_reroutes(&mut self, ui: &Ui, graph: &Graph, focus: &mut Focus) {
        for (name, reroute) in graph.listed(Listing::Reroutes) {
            let position = item_corner(graph, Listing::Reroutes, name);
            let socket = &REROUTE.into.of(reroute.as_ref())[0];
            if !self.view.rect.contains(self.view.on_screen(position)) {
                continue;
            }
            let (Some(laid), Some(wire)) = (
                self.wires.iter().find(|wire| wire.stops.contains(&position)),
                graph.wire_into(socket),
            ) else {
                continue;
            };
            let centre = self.view.on_screen(position);
            let (source, output) = laid.connection.from;
            let signal = self.cards[source].outputs[output].role.signal();
            let response = self.handle(
                ui,
                Rect::from_center_size(centre, Vec2::splat(16.0)),
                (Listing::Reroutes, name),
                graph,
                focus,
            );
            if response.drag_started() && ui.input(|input| input.modifiers.shift) {
                self.gesture = Some(Gesture::FromOutput {
                    wire: wire.clone(),
                    signal,
                    start: position,
                    was_attached: false,
                    reroute: Some(name.clone()),
                });
            }
            let is_marked =
                response.hovered() || focus.item == Some((Listing::Reroutes, name.clone()));
            let edge = if is_marked { Color32::WHITE } else { theme::CANVAS };
            ui.painter().circle(
                centre,
                (6.0 * self.view.zoom).max(3.0),
                theme::signal_color(signal),
                (1.5, edge),
            );
            response
                .on_hover_cursor(CursorIcon::Grab)
                .on_hover_text(format!("{wire}. Shift-drag for another wire from here."));
        }
    }

    /// Nodes that are dropped in an open group's frame join it.
    pub(super) fn adopt(&self, graph: &mut Graph, moved: &[(Movable, Pos2)]) {
        for (_, card) in self.cards.all().filter(|(_, card)| {
            moved.iter().any(|(each, _)| *each == Movable::Node(card.name.clone()))
        }) {
            let home = self
                .frames
                .iter()
                .find(|frame| !frame.is_collapsed && frame.rect.contains(card.rect().center()));
            if let Some(home) = home.filter(|_| graph.group_of(&card.name).is_none()) {
                graph.join_group(&home.name, std::slice::from_ref(&card.name));
            }
        }
    }
}

pub fn put(graph: &mut Graph, movable: &Movable, corner: Pos2) {
    match movable {
        Movable::Node(name) => graph
            .layout
            .get_mut(name)
            .into_iter()
            .for_each(|position| *position = layout_position(corner)),
        Movable::Item(listing, name) => graph.move_item(*listing, name, layout_position(corner)),
    }
}
