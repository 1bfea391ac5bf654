//! The searchable menu, for adding a node or finding one.

use eframe::egui;
use eframe::egui::{
    Align, Area, Frame, Id, Key, Modifiers, Order, Pos2, RichText, ScrollArea, TextEdit, Ui,
};

use super::search;
use super::search::Offer;
use crate::edits::Attachment;
use crate::theme;

const MOST_ROWS: usize = 300;

pub enum MenuOutcome {
    Open,
    Dismissed,
    Chosen(Box<Offer>),
}

pub struct SearchMenu {
    /// On screen.
    pub position: Pos2,
    /// `None` for finding.
    pub attachment: Option<Attachment>,
    /// Empty until it first shows.
    pub offers: Vec<Offer>,
    query: String,
    highlighted: usize,
    is_new: bool,
}

impl SearchMenu {
    pub fn new(position: Pos2, attachment: Attachment) -> Self {
        Self { attachment: Some(attachment), ..Self::for_finding(position) }
    }

    pub fn for_finding(position: Pos2) -> Self {
        Self {
            position,
            attachment: None,
            offers: Vec::new(),
            query: String::new(),
            highlighted: 0,
            is_new: true,
        }
    }

    pub fn show(&mut self, context: &egui::Context) -> MenuOutcome {
        let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let step = isize::from(pressed(Key::ArrowDown)) - isize::from(pressed(Key::ArrowUp));
        let confirmed = pressed(Key::Enter);
        let escaped = pressed(Key::Escape);
        let area = Area::new(Id::new("add node"))
            .order(Order::Foreground)
            .fixed_pos(self.position)
            .constrain(true)
            .default_size([262.0, 380.0]);
        let shown = area.show(context, |ui| {
            Frame::menu(ui.style()).show(ui, |ui| self.contents(ui, step, confirmed)).inner
        });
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
            TextEdit::singleline(&mut self.query)
                .hint_text(if self.attachment.is_some() {
                    "Search nodes and presets"
                } else {
                    "Find by name, kind or comment"
                })
                .desired_width(f32::INFINITY),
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
        let mut chosen =
            if confirmed { found.get(self.highlighted).copied().cloned() } else { None };
        ScrollArea::vertical()
            .max_height(270.0)
            .min_scrolled_height(270.0)
            .auto_shrink(false)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for (index, offer) in found.iter().enumerate().take(MOST_ROWS) {
                    if self.query.trim().is_empty()
                        && (index == 0 || found[index - 1].heading != offer.heading)
                    {
                        ui.add_space(4.0);
                        ui.label(RichText::new(offer.heading).small().color(theme::FAINT_TEXT));
                    }
                    let heading = if self.query.trim().is_empty() { "" } else { offer.heading };
                    let swatch = RichText::new("⏹").color(offer.color);
                    let other_word = RichText::new(offer.found_as(&self.query).unwrap_or(heading))
                        .small()
                        .color(theme::FAINT_TEXT);
                    let response = ui.add(
                        egui::Button::selectable(
                            index == self.highlighted,
                            (swatch, offer.title.as_str(), egui::Atom::grow(), other_word),
                        )
                        .min_size([ui.available_width(), 0.0].into()),
                    );
                    if response.hovered()
                        && ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO)
                    {
                        self.highlighted = index;
                    }
                    if index == self.highlighted && (step != 0 || search.changed()) {
                        response.scroll_to_me(Some(Align::Center));
                    }
                    if response.clicked() {
                        chosen = Some((*offer).clone());
                    }
                }
            });
        ui.separator();
        ui.allocate_ui([250.0, 58.0].into(), |ui| {
            ui.set_min_height(58.0);
            ui.label(
                RichText::new(
                    found.get(self.highlighted).map_or("Nothing matches.", |offer| &offer.help),
                )
                .size(12.0),
            );
        });
        chosen
    }
}
