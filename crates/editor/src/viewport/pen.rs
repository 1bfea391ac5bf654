//! Drawing a new shape of a map with the pointer.

use eframe::egui::{Color32, Event, Key, PointerButton, Pos2, Response, Ui};
use glam::DVec2;
use orogen_base::values::{Choice, Geometry, Setting, Shape, ShapeKind};

use super::handles::stored;
use super::lens::Lens;
use super::map_overlay::{nearest_on_road, paint_shape};
use crate::edits::prelude::*;
use crate::edits::three_figures;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme::shape_color;

/// Points on screen between the stored points of a line that is dragged out, and within which a
/// click is on a point.
const FREEHAND_SPACING: f32 = 22.0;
pub const ON_POINT: f32 = 7.0;

/// What it draws is no part of the graph until it is finished, which is then one step to undo.
#[derive(Default)]
pub struct Pen {
    kind: Option<ShapeKind>,
    points: Vec<DVec2>,
    /// The kind to take up, or none to put it down, once what it has drawn is kept.
    next: Option<Option<ShapeKind>>,
}

impl Pen {
    pub fn is_held(&self) -> bool {
        self.kind.is_some()
    }

    pub fn take_back_a_point(&mut self) {
        self.points.pop();
    }

    /// Returns whether a kind was picked.
    pub fn menu(&mut self, ui: &mut Ui) -> bool {
        let title = self.kind.map_or("Draw".into(), |kind| format!("Draw: {}", kind.name()));
        let button = eframe::egui::Button::new(title).selected(self.is_held());
        let (response, picked) = eframe::egui::containers::menu::MenuButton::from_button(button)
            .ui(ui, |ui| {
                let is_picked =
                    |kind: &ShapeKind| ui.button(kind.name()).on_hover_text(help(*kind)).clicked();
                ShapeKind::all().iter().copied().filter(is_picked).last()
            });
        response.on_hover_text("Draws coasts, ridges, rivers and more, which the land then obeys.");
        let picked = picked.and_then(|menu| menu.inner);
        self.next = picked.map(Some).or(self.next);
        picked.is_some()
    }

    pub fn hint(&self) -> Option<&'static str> {
        Some(match self.kind?.geometry() {
            Geometry::Point => "Click to place one. Right-drag orbits, and Esc stops.",
            Geometry::Line if self.points.is_empty() => {
                "Click its points in turn and press Enter, or drag to draw it freehand. Esc stops."
            }
            _ if self.points.is_empty() => {
                "Click its points in turn and then the first again, or drag to draw it freehand. \
                 Esc stops."
            }
            _ => "Double-click or Enter finishes it. Backspace takes back a point.",
        })
    }

    pub fn draw(
        &mut self,
        ui: &Ui,
        response: &Response,
        lens: &Lens,
        has_keys: bool,
        session: &mut Session,
        focus: &mut Focus,
    ) {
        if let Some(kind) = self.next {
            self.finish(lens, session, focus);
            *self = Self { kind, ..Self::default() };
            ui.ctx().request_repaint();
        }
        let Some(kind) = self.kind else { return };
        let pressed = |key| has_keys && ui.input(|input| input.key_pressed(key));
        let is_finished = self.follow_pointer(ui, response, lens, kind);
        if is_finished || pressed(Key::Enter) || pressed(Key::Escape) {
            self.finish(lens, session, focus);
        }
        self.kind.take_if(|_| pressed(Key::Escape));

        let ahead = response.hover_pos().and_then(|pointer| lens.position(pointer));
        let points = self.points.iter().copied().chain(ahead.map(|own| own.as_dvec2()));
        let draft = Shape::new(kind, points.map(Into::into).collect());
        if !draft.points.is_empty() {
            paint_shape(ui.painter(), lens, &draft, shape_color(kind));
        }
        for centre in self.points.iter().filter_map(|point| lens.on_screen(point.as_vec2())) {
            ui.painter().circle(centre, 3.5, Color32::WHITE, (1.0, Color32::BLACK));
        }
    }

    /// Returns whether that ends the shape.
    fn follow_pointer(
        &mut self,
        ui: &Ui,
        response: &Response,
        lens: &Lens,
        kind: ShapeKind,
    ) -> bool {
        let is_navigating = ui.input(|input| input.modifiers.shift || input.modifiers.alt);
        if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.clicked()) {
            let is_closing = kind.geometry() == Geometry::Outline && self.points.len() > 2;
            let first = self.points.first().filter(|_| is_closing);
            if first
                .into_iter()
                .chain(self.points.last())
                .any(|own| lens.is_within(*own, pointer, ON_POINT))
            {
                return true;
            }
            self.add(lens, pointer);
            return kind.geometry() == Geometry::Point;
        }
        let is_dragged = response.dragged_by(PointerButton::Primary);
        let has_stopped = response.drag_stopped_by(PointerButton::Primary);
        if is_navigating || !(is_dragged || has_stopped) {
            return false;
        }
        // A slow frame holds many moves, and the last of them need not be the only one.
        let moved =
            |event: &Event| if let Event::PointerMoved(to) = event { Some(*to) } else { None };
        let start =
            ui.input(|input| input.pointer.press_origin()).filter(|_| response.drag_started());
        let moves: Vec<_> = ui.input(|input| input.events.iter().filter_map(moved).collect());
        let is_fresh = response.drag_started() && self.points.is_empty();
        let moves = moves.into_iter().skip_while(|own| start.is_some_and(|start| *own == start));
        for pointer in start.filter(|_| is_fresh).into_iter().chain(moves) {
            if self
                .points
                .last()
                .is_none_or(|last| !lens.is_within(*last, pointer, FREEHAND_SPACING))
            {
                self.add(lens, pointer);
            }
        }
        has_stopped
    }

    fn add(&mut self, lens: &Lens, pointer: Pos2) {
        self.points.extend(lens.position(pointer).map(|own| stored(lens, own)));
    }

    /// One with too few points is left to be gone on with.
    fn finish(&mut self, lens: &Lens, session: &mut Session, focus: &mut Focus) {
        let Some(kind) = self.kind else { return };
        self.points.truncate(if kind.geometry() == Geometry::Point { 1 } else { usize::MAX });
        let mut shape = Shape::new(kind, self.points.iter().copied().map(Into::into).collect());
        if !shape.has_enough_points() {
            return;
        }
        self.points.clear();
        // Its height is written down, so that later edits around it leave it as it is.
        let mut grounds: Vec<_> = shape.positions().map(|own| lens.height(own.as_vec2())).collect();
        grounds.sort_by(f32::total_cmp);
        let shore = session.graph().world.sea_level.map_or(f64::MIN, |sea| sea + 3.0);
        let rank = match kind {
            ShapeKind::Plateau => Some(grounds.len() / 2),
            ShapeKind::Lake => Some(0),
            _ => None,
        };
        let height = rank.map(|rank| three_figures(f64::from(grounds[rank]).max(shore)));
        shape.settings.extend(height.map(|height| (Setting::Height, height)));
        let added = session.edit(|graph| {
            let map = graph.map_for(focus.single()).map(str::to_owned);
            let map = map.map_or_else(|| graph.add_map(), Ok)?;
            let is_same_place = |a: DVec2, b: DVec2| {
                lens.on_screen(a.as_vec2()).is_some_and(|a| lens.is_within(b, a, ON_POINT))
            };
            let is_on_road = |place: DVec2| {
                nearest_on_road(lens, place.as_vec2())
                    .is_some_and(|own| is_same_place(own.as_dvec2(), place))
            };
            graph.tie_shape(&map, &mut shape, &is_same_place, &is_on_road)?;
            graph.add_shape(&map, shape).map(|index| (map, index))
        });
        if let Some((map, index)) = added {
            focus.select(vec![map]);
            focus.shape = Some(index);
        }
    }

    pub fn put_down(&mut self) {
        self.next = self.is_held().then_some(None);
    }
}

fn help(kind: ShapeKind) -> &'static str {
    match kind {
        ShapeKind::Coast => "An outline around land. It may reach beyond the map.",
        ShapeKind::Ridge => "The crest of a range.",
        ShapeKind::Peak => "A summit, which is the highest ground around.",
        ShapeKind::Pass => "A saddle in a ridge.",
        ShapeKind::River => "From its source to the sea, a lake or another river.",
        ShapeKind::Waterfall => "A place on a drawn river.",
        ShapeKind::Lake => "An outline around water.",
        ShapeKind::Plateau => "An outline around level ground, as for a town.",
        ShapeKind::Region => "An outline around land that has its own erosion and materials.",
        ShapeKind::Road => "A road that finds its way from each point to the next.",
        ShapeKind::Object => "A tree, a rock or anything else, at one spot.",
    }
}
