//! Deals out the input that piles up during a slow frame, so that it means what it would have meant
//! on a quick one.

use eframe::egui::{Context, Event, Key, Plugin, RawInput, Ui};

/// A menu opens in one frame, is measured in the next, and only then takes keys.
const FRAMES_TO_OPEN: u8 = 2;
/// Points that the pointer moves in a drag, rather than a click.
const DRAG: f32 = 6.0;

#[derive(Default)]
pub struct InputPacer {
    held: Vec<Event>,
    frames_to_wait: u8,
}

/// Whether it may change who gets the keys that follow.
fn moves_the_focus(event: &Event) -> bool {
    matches!(event, Event::Key { key, pressed: true, modifiers, .. }
        if matches!(key, Key::Tab | Key::Enter | Key::Escape | Key::F2) || modifiers.command)
}

/// How many of these one frame can take.
fn portion(events: &[Event]) -> usize {
    let ends_it = |index: &usize| match (&events[*index], &events[*index + 1..]) {
        // A widget must see the press where it was made, and then the move, before the release.
        (Event::PointerButton { pos, pressed: true, .. }, later) => later
            .iter()
            .any(|event| matches!(event, Event::PointerMoved(to) if to.distance(*pos) > DRAG)),
        (Event::PointerMoved(_), [Event::PointerButton { pressed: false, .. }, ..]) => true,
        (event, later) => {
            moves_the_focus(event)
                && later
                    .iter()
                    .any(|event| matches!(event, Event::Key { pressed: true, .. } | Event::Text(_)))
        }
    };
    (0..events.len()).find(ends_it).map_or(events.len(), |last| last + 1)
}

impl Plugin for InputPacer {
    fn debug_name(&self) -> &'static str {
        "input pacer"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        self.held.append(&mut input.events);
        let is_typing =
            |event: &Event| matches!(event, Event::Key { pressed: true, .. } | Event::Text(_));
        let ready = match self.held.iter().position(is_typing) {
            Some(first) if self.frames_to_wait > 0 => first,
            _ => self.held.len(),
        };
        input.events = self.held.drain(..portion(&self.held[..ready])).collect();
        self.frames_to_wait = if input.events.iter().any(moves_the_focus) {
            FRAMES_TO_OPEN
        } else {
            self.frames_to_wait.saturating_sub(1)
        };
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.held.is_empty() || self.frames_to_wait > 0 {
            ui.ctx().request_repaint();
        }
    }
}
