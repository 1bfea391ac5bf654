//! The searchable menu of node kinds and presets.

use eframe::egui::{self, Align, Area, Frame, Id, Key, Modifiers, Order, Pos2, RichText, ScrollArea, TextEdit, Ui};

use super::search::{self, Offer};
use crate::editor::edits::Attachment;
use crate::editor::theme;

pub enum MenuOutcome {
    Open,
    Dismissed,
    Chosen(Box<Offer>),
}

pub struct AddMenu {
    /// On screen.
    pub position: Pos2,
    pub attachment: Attachment,
    offers: Vec<Offer>,
    query: String,
    highlighted: usize,
    is_new: bool,
}

impl AddMenu {
    pub fn new(position: Pos2, attachment: Attachment) -> Self {
        Self { position, attachment, offers: search::offers(), query: String::new(), highlighted: 0, is_new: true }
    }

    pub fn show(&mut self, context: &egui::Context) -> MenuOutcome {
        let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let (confirmed, escaped) = (pressed(Key::Enter), pressed(Key::Escape));
        let area = Area::new(Id::new("add node"))
            .order(Order::Foreground)
            .fixed_pos(self.position)
            .constrain(true)
            .default_size([262.0, 380.0]);
        let shown =
            area.show(context, |ui| Frame::menu(ui.style()).show(ui, |ui| self.contents(ui, step, confirmed)).inner);
        let clicked_away = !std::mem::take(&mut self.is_new)
            && context.input(|input| input.pointer.any_pressed())
            && !shown.response.contains_pointer();
        match shown.inner {
            Some(offer) => MenuOutcome::Chosen(Box::new(offer)),
            None if escaped || clicked_away => MenuOutcome::Dismissed,
            None => MenuOutcome::Open,
        }
    }

    fn contents(&mut self, ui: &mut Ui, step: isize, confirmed: bool) -> Option<Offer> {
        ui.set_width(250.0);
        let search = ui.add(
            TextEdit::singleline(&mut self.query).hint_text("Search nodes and presets").desired_width(f32::INFINITY),
        );
        if !search.has_focus() {
            search.request_focus();
        }
        let found = search::matches(&self.offers, &self.query);
        self.highlighted = if search.changed() {
            0
        } else {
            self.highlighted.saturating_add_signed(step).min(found.len().saturating_sub(1))
        };
        let mut chosen = if confirmed { found.get(self.highlighted).cloned() } else { None };
        ScrollArea::vertical().max_height(270.0).min_scrolled_height(270.0).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, offer) in found.iter().enumerate() {
                if self.query.trim().is_empty() && (index == 0 || found[index - 1].heading != offer.heading) {
                    ui.add_space(4.0);
                    ui.label(RichText::new(offer.heading).small().color(theme::FAINT_TEXT));
                }
                let swatch = RichText::new("⏹").color(theme::category_color(offer.node.kind.category));
                let response = ui.add(
                    egui::Button::selectable(index == self.highlighted, (swatch, offer.title, egui::Atom::grow()))
                        .min_size([ui.available_width(), 0.0].into()),
                );
                if response.hovered() && ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO) {
                    self.highlighted = index;
                }
                if index == self.highlighted && (step != 0 || search.changed()) {
                    response.scroll_to_me(Some(Align::Center));
                }
                if response.clicked() {
                    chosen = Some(offer.clone());
                }
            }
        });
        ui.separator();
        ui.allocate_ui([250.0, 58.0].into(), |ui| {
            ui.set_min_height(58.0);
            ui.label(
                RichText::new(found.get(self.highlighted).map_or("Nothing matches.", |offer| &offer.help)).size(12.0),
            );
        });
        chosen
    }
}
