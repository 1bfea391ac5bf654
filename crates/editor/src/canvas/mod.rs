//! The node canvas. egui-graph-edit draws the nodes and reports what is done to them; what that
//! means for the document is decided here.

mod annotations;
mod cards;
mod drawing;
mod gestures;
mod minimap;
mod no_effect;
mod popups;
mod search;
mod search_menu;
mod view;
mod wire_routing;
mod wires;

use std::path::Path;

use annotations::GroupFrame;
use cards::{Card, Cards, NoResponse};
use eframe::egui;
use eframe::egui::{Pos2, Rect, Sense, Ui, UiBuilder, Vec2, vec2};
use egui_graph_edit::{NodeId, NodeResponse};
use gestures::Gesture;
use orogen_base::error::Diagnostic;
use orogen_graph::document::{Graph, Listing};
use orogen_graph::plan::Source;
use popups::Popup;
use search::Offered;
use search_menu::{MenuOutcome, SearchMenu};
use view::View;
use wires::LaidWire;

use super::actions::Action;
use super::costs::Costs;
use super::edits::{Attachment, NewNode, Viewed};
use super::focus::Focus;
use super::session::Session;
use super::theme;
use super::workers::{Batch, ThumbnailRequest, Thumbnails};
use crate::edits::prelude::*;

/// Below this, nodes are drawn as plain outlines.
const READABLE_ZOOM: f32 = 0.56;

const THUMBNAIL_SIDE: u32 = 97;
const THUMBNAILS_PER_KERNEL: usize = 8;

type Response = NodeResponse<NoResponse, Card>;

/// What the canvas is told by the rest of the editor.
pub struct Briefing<'a> {
    pub problem: Option<&'a Diagnostic>,
    pub viewed: Option<Viewed>,
    /// Only while they are to be shown.
    pub costs: Option<&'a Costs>,
    pub shows_minimap: bool,
    pub home: Option<&'a Path>,
    pub recent_project: Option<&'a Path>,
}

pub struct Canvas {
    view: View,
    cards: Cards,
    wires: Vec<LaidWire>,
    frames: Vec<GroupFrame>,
    /// All that is on it.
    extent: Rect,
    /// The session's generation that those show, and the card that is unfolded.
    shown: Option<(u64, Option<String>)>,
    is_framed: bool,
    gesture: Option<Gesture>,
    menu: Option<SearchMenu>,
    popup: Option<(Pos2, Popup)>,
}

impl Default for Canvas {
    fn default() -> Self {
        let (view, cards, wires, frames) = Default::default();
        Self {
            view,
            cards,
            wires,
            frames,
            extent: Rect::NOTHING,
            shown: None,
            is_framed: false,
            gesture: None,
            menu: None,
            popup: None,
        }
    }
}

impl Canvas {
    pub fn frame_all(&mut self) {
        self.is_framed = false;
    }

    pub fn is_searching(&self) -> bool {
        self.menu.is_some()
    }

    pub fn start_finding(&mut self) {
        self.menu = Some(SearchMenu::for_finding(self.view.rect.center_top() - vec2(130.0, 0.0)));
    }

    /// Why the node has no effect on what is exported, if it has none.
    pub fn why_no_effect(&self, name: &str) -> Option<&str> {
        let unused = "Nothing that is exported uses it. Wire it into another node, or use it as \
                      an output below.";
        self.cards
            .named(name)
            .and_then(|card| card.no_effect.as_deref().or((!card.is_used).then_some(unused)))
    }

    pub fn start_adding(&mut self, context: &egui::Context, focus: &Focus) {
        // Tab would otherwise move the keyboard's focus too.
        context.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        self.menu = Some(SearchMenu::new(
            self.pointer(context).unwrap_or(self.view.rect.center()),
            focus.attachment(),
        ));
    }

    fn pointer(&self, context: &egui::Context) -> Option<Pos2> {
        context.pointer_latest_pos().filter(|pointer| self.view.rect.contains(*pointer))
    }

    /// Where a new node goes: under the pointer if that is on the canvas.
    pub fn free_spot(&self, context: &egui::Context) -> [i32; 2] {
        self.pointer(context)
            .map_or(self.middle(), |pointer| layout_position(self.view.on_canvas(pointer)))
    }

    pub fn middle(&self) -> [i32; 2] {
        layout_position(
            self.view.centre - 0.5 * vec2(super::edits::CARD_WIDTH, super::edits::card_height(3)),
        )
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        focus: &mut Focus,
        thumbnails: &mut Thumbnails,
        briefing: &Briefing,
        actions: &mut Vec<Action>,
    ) {
        // The graph stays where it is on screen when the inspector comes or goes.
        self.view.centre.x +=
            (ui.max_rect().center().x - self.view.rect.center().x) / self.view.zoom;
        self.view.rect = ui.max_rect();
        ui.set_clip_rect(self.view.rect);
        let background = ui.allocate_rect(self.view.rect, Sense::click_and_drag());
        self.follow(session, focus);
        if !std::mem::replace(&mut self.is_framed, true) {
            self.view.frame(self.extent);
        }
        self.navigate(ui);
        let is_in_view = |card: &Card| {
            self.view
                .rect_on_screen(card.rect_with_comment())
                .expand(8.0)
                .intersects(self.view.rect)
        };
        let visible: Vec<_> =
            self.cards.shown().filter(|(_, card)| is_in_view(card)).map(|(id, _)| id).collect();
        self.refresh(&visible, session, focus, thumbnails, briefing.problem);

        self.view.paint_background(ui.painter());
        self.show_groups(ui, session, focus);
        self.show_notes(ui, session.graph(), focus, actions);
        let targeted = self.targeted_wire(ui, focus);
        self.paint_wires(ui.painter(), focus, targeted);
        self.show_reroutes(ui, session.graph(), focus);
        let mut inside = ui.new_child(UiBuilder::new().max_rect(self.view.rect));
        let responses = self.show_cards(&mut inside, &visible, focus, briefing.costs);
        if briefing.shows_minimap {
            self.show_minimap(ui, focus);
        }
        self.toolbar(ui, actions);

        self.respond(ui, responses, session, focus);
        self.continue_gesture(ui, targeted, session, focus);
        self.respond_to_background(ui, &background, targeted, session, focus);
        self.show_popup(ui.ctx(), session, focus, actions);
        self.show_menu(ui.ctx(), session, focus, briefing, actions);
    }

    /// Rebuilds what is drawn, if the graph or the selection has changed.
    fn follow(&mut self, session: &Session, focus: &Focus) {
        // A card that changed its shape under a held button would move its sockets away from the
        // pointer.
        let held =
            self.shown.as_ref().filter(|_| self.gesture.is_some()).map(|(_, open)| open.clone());
        let open = held.unwrap_or(
            focus.single().filter(|_| self.view.zoom >= READABLE_ZOOM).map(str::to_owned),
        );
        let wanted = Some((session.generation, open.clone()));
        if std::mem::replace(&mut self.shown, wanted) == self.shown {
            return;
        }
        let graph = session.graph();
        let added = focus.single().filter(|name| self.cards.named(name).is_none());
        self.cards = Cards::new(graph, &session.plan, &self.cards, open.as_deref());
        self.frames = annotations::frames(graph, &mut self.cards);
        self.wires = wires::lay(graph, &self.cards);
        let cards = self.cards.shown().map(|(_, card)| card.rect_with_comment());
        let notes = graph.listed(Listing::Notes).values().map(|note| annotations::note_rect(note));
        self.extent = cards
            .chain(notes)
            .chain(self.frames.iter().map(|frame| frame.rect))
            .fold(Rect::NOTHING, Rect::union);
        if let Some(card) = added.and_then(|name| self.cards.named(name)) {
            self.reveal(card.rect());
        }
    }

    /// Brings what changes without the graph up to date: problems, the pin and the thumbnails.
    fn refresh(
        &mut self,
        visible: &[NodeId],
        session: &Session,
        focus: &Focus,
        thumbnails: &mut Thumbnails,
        problem: Option<&Diagnostic>,
    ) {
        let plan = &session.plan;
        // Fixed groups keep each group's kernel the same while values change.
        for group in self
            .cards
            .ids
            .clone()
            .chunks(THUMBNAILS_PER_KERNEL)
            .filter(|group| group.iter().any(|id| visible.contains(id)))
        {
            let field = |id: &NodeId| {
                let card = &self.cards[*id];
                let baseline =
                    no_effect::baseline(plan, &card.name, session.graph().nodes.get(&card.name)?);
                let thumbnail_request =
                    ThumbnailRequest::of(plan, &Source::Node(card.wire_from(0)))?;
                Some((*id, ThumbnailRequest { baseline, ..thumbnail_request }))
            };
            let (ids, pictures): (Vec<_>, Vec<_>) = group.iter().filter_map(field).unzip();
            for (id, picture) in ids.into_iter().zip(thumbnails.get(Batch {
                range: None,
                has_previews_kernel: false,
                plan: plan.clone(),
                pictures,
                side: THUMBNAIL_SIDE,
            })) {
                let card = &mut self.cards.widgets[id].user_data;
                // The last picture stays until the next is ready, but says nothing of the node as
                // it is now.
                card.thumbnail = picture.or(card
                    .thumbnail
                    .take()
                    .map(|old| super::workers::Thumbnail { sameness: None, ..old }));
            }
        }
        for id in visible {
            let card = &mut self.cards.widgets[*id].user_data;
            card.problem = plan
                .problems()
                .iter()
                .chain(problem)
                .find(|problem| problem.node.as_ref() == Some(&card.name))
                .map(|problem| problem.message.clone());
            let sameness = card.thumbnail.as_ref().and_then(|thumbnail| thumbnail.sameness);
            card.no_effect = session
                .graph()
                .nodes
                .get(&card.name)
                .and_then(|node| no_effect::reason(node, sameness));
            card.is_pinned = focus.pinned.as_ref().is_some_and(|wire| wire.node == card.name);
        }
    }

    fn toolbar(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let mut bar = ui.new_child(
            UiBuilder::new()
                .max_rect(self.view.rect.shrink(6.0))
                .layout(egui::Layout::left_to_right(egui::Align::Min)),
        );
        for action in [Action::AddNode, Action::Presets] {
            action.button(&mut bar, actions);
        }
        if self.cards.ids.is_empty() {
            ui.painter().text(
                self.view.rect.center(),
                egui::Align2::CENTER_CENTER,
                "Press Tab, or right-click, to add a node",
                egui::FontId::proportional(15.0),
                theme::FAINT_TEXT,
            );
        }
    }

    fn show_menu(
        &mut self,
        context: &egui::Context,
        session: &mut Session,
        focus: &mut Focus,
        briefing: &Briefing,
        actions: &mut Vec<Action>,
    ) {
        let Some(mut menu) = self.menu.take() else { return };
        if menu.offers.is_empty() {
            let graph = session.graph();
            menu.offers = if let Some(attachment) = &menu.attachment {
                let mut offers = search::new_nodes(graph, briefing.home, briefing.recent_project);
                offers.retain(|offer| match &offer.offered {
                    Offered::NewNode(node) => attachment.fits(node, graph, &session.plan),
                    _ => true,
                });
                offers
            } else {
                search::contents(graph)
            };
        }
        let offer = match menu.show(context) {
            MenuOutcome::Open => return self.menu = Some(menu),
            MenuOutcome::Dismissed => return,
            MenuOutcome::Chosen(offer) => *offer,
        };
        match offer.offered {
            Offered::NewNode(node) => {
                let attachment = &menu.attachment.unwrap_or(Attachment::Free);
                let ends_here = matches!(attachment, Attachment::Feeding(..));
                let corner = self.view.on_canvas(menu.position)
                    - vec2(
                        if ends_here { super::edits::CARD_WIDTH } else { 0.0 },
                        cards::HEADER_HEIGHT,
                    );
                let new = NewNode {
                    title: &offer.title.to_lowercase().replace(' ', "_"),
                    node: *node,
                    corner: layout_position(corner),
                    attachment,
                    viewed: briefing.viewed,
                };
                if let Some(name) = session.edit_with_assets(|graph, assets| graph.add(new, assets))
                {
                    focus.select(vec![name]);
                }
            }
            Offered::Command(action) => actions.push(action),
            Offered::Node(name) => {
                focus.select(vec![name]);
                self.centre_on(session.graph(), focus);
            }
            Offered::Item(listing, name) => {
                focus.select_item(session.graph(), listing, &name);
                self.centre_on(session.graph(), focus);
            }
        }
        context.request_repaint();
    }

    /// Brings the selection to the middle, near enough to be read.
    fn centre_on(&mut self, graph: &Graph, focus: &Focus) {
        let cards = focus
            .selection
            .iter()
            .filter_map(|name| self.cards.named(name))
            .map(|card| card.folded_into.unwrap_or(card.rect()));
        let note = focus
            .item
            .iter()
            .filter(|(listing, _)| *listing == Listing::Notes)
            .filter_map(|(listing, name)| graph.listed(*listing).get(name));
        self.view.frame(
            cards
                .chain(note.map(|note| annotations::note_rect(note)))
                .fold(Rect::NOTHING, Rect::union),
        );
    }

    /// Pans just enough to bring part of the canvas into view.
    fn reveal(&mut self, part: Rect) {
        let part = self.view.rect_on_screen(part);
        let panel = self.view.rect.shrink(8.0);
        self.view.centre += ((part.max - panel.max).max(Vec2::ZERO)
            + (part.min - panel.min).min(Vec2::ZERO))
            / self.view.zoom;
    }
}

fn layout_position(point: Pos2) -> [i32; 2] {
    [point.x, point.y].map(|coordinate| coordinate.round().clamp(-1e8, 1e8) as i32)
}

#[cfg(test)]
impl Canvas {
    fn card(&self, name: &str) -> &Card {
        self.cards.named(name).unwrap()
    }

    pub fn rect(&self) -> Rect {
        self.view.rect
    }

    pub fn card_rect(&self, name: &str) -> Rect {
        self.view.rect_on_screen(self.card(name).rect())
    }

    pub fn output_socket(&self, name: &str) -> Pos2 {
        self.view.on_screen(self.card(name).output_socket(0))
    }

    pub fn input_socket(&self, name: &str, input: &str) -> Pos2 {
        let card = self.card(name);
        self.view.on_screen(
            card.input_socket(card.inputs.iter().position(|each| each.name == input).unwrap()),
        )
    }

    pub fn has_card(&self, name: &str) -> bool {
        self.cards.named(name).is_some()
    }

    pub fn is_shown(&self, name: &str) -> bool {
        self.card(name).folded_into.is_none()
    }

    pub fn output_names(&self, name: &str) -> Vec<&str> {
        self.card(name).outputs.iter().map(|port| port.name.as_str()).collect()
    }

    /// Each wire that is drawn: the names of its two nodes, whether it is lit, and its line on
    /// screen.
    pub fn drawn_wires(&self, focus: &Focus) -> Vec<([&str; 2], bool, Vec<Pos2>)> {
        let describe = |wire: &LaidWire| {
            let names = [wire.connection.from.0, wire.connection.to.0]
                .map(|end| self.cards[end].name.as_str());
            (
                names,
                self.is_lit(wire, focus),
                view::line_through(&wire.stops).map(|point| self.view.on_screen(point)).collect(),
            )
        };
        self.wires.iter().filter(|wire| !wire.is_wireless).map(describe).collect()
    }

    pub fn has_thumbnail(&self, name: &str) -> bool {
        self.card(name).thumbnail.is_some()
    }

    pub fn problem(&self, name: &str) -> Option<&str> {
        self.card(name).problem.as_deref()
    }
}
