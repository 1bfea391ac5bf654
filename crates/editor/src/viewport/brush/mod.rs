//! Painting and sculpting with the pointer.

mod aim;
mod live;
mod palette;

pub use aim::traced;
use eframe::egui;
use eframe::egui::{Color32, Event, Painter, Pos2, Ui};
use live::LiveStroke;
use orogen_base::values::{Brush, Tip, World};
use orogen_runtime::evaluate::Evaluator;
pub use palette::{BRUSHES, LASSO_KEY};

use super::lens::Lens;
use super::overlays::{ground_line, ring};
use crate::edits::prelude::*;
use crate::edits::three_figures;
use crate::focus::Focus;
use crate::session::Session;
use crate::theme;

pub struct Brushes {
    pub chosen: Option<Brush>,
    /// Whether Paint and Erase fill an outline.
    pub is_lasso: bool,
    /// The brushes' and the lasso's. `None` until it is first used, when it is sized to the world.
    tips: [Option<Tip>; 2],
    pressure: f64,
    live: Option<LiveStroke>,
    /// Whether sculpting goes on top of the locks.
    is_over_locks: bool,
    /// On the CPU, to follow the pointer through a Warp.
    evaluator: Evaluator,
}

fn opposite(brush: Brush) -> Brush {
    let pairs = [
        [Brush::Paint, Brush::Erase],
        [Brush::Pull, Brush::Push],
        [Brush::Smooth, Brush::Contrast],
    ];
    pairs
        .into_iter()
        .find(|pair| pair.contains(&brush))
        .map_or(brush, |[one, other]| if brush == one { other } else { one })
}

impl Brushes {
    pub fn new(evaluator: &Evaluator) -> Self {
        Self {
            chosen: None,
            is_lasso: false,
            tips: [None; 2],
            pressure: 1.0,
            live: None,
            is_over_locks: false,
            evaluator: evaluator.portable(),
        }
    }

    pub fn start_over(&mut self) {
        *self = Self::new(&self.evaluator);
    }

    pub fn is_painting(&self) -> bool {
        self.live.is_some()
    }

    fn tip(&mut self, world: &World) -> &mut Tip {
        let fraction = |fraction: f64| three_figures(fraction * world.longer_side()).max(0.001);
        let brush = Tip {
            inner: fraction(0.012),
            outer: fraction(0.06),
            height: fraction(0.012),
            scale: fraction(0.06),
            is_soft: true,
            ..Tip::new(Brush::Paint)
        };
        let lasso = Tip { inner: 0.0, is_filled: true, ..brush };
        self.tips[usize::from(self.is_lasso)].get_or_insert(if self.is_lasso {
            lasso
        } else {
            brush
        })
    }

    /// Paint, sized for a yard or a clearing, where the usual size is for a mountain.
    pub fn take_small_one(&mut self, world: &World) {
        for (is_lasso, factor) in [(true, 0.1), (false, 0.2)] {
            (self.chosen, self.is_lasso) = (Some(Brush::Paint), is_lasso);
            if self.tips[usize::from(is_lasso)].is_none() {
                let tip = self.tip(world);
                *tip = Tip { inner: 2.5 * tip.inner, ..*tip }.widened(factor);
            }
        }
    }

    /// The node that the brush draws in, added if need be. It is selected, unless that would hide
    /// the material that it paints.
    fn find_node(&self, brush: Brush, session: &mut Session, focus: &mut Focus) -> Option<String> {
        let plan = session.plan.clone();
        let is_over_locks = self.is_over_locks && !brush.paints() && !plan.locks().is_empty();
        let stack = focus.single_node(session.graph()).filter(|_| brush.paints());
        let material = stack.and_then(|(name, node)| {
            Some((
                name.to_owned(),
                focus.material.clone().unwrap_or(node.materials().last()?.name.clone()),
            ))
        });
        if let Some((stack, material)) = material {
            return session.edit(|graph| graph.node_for_material(&stack, &material, brush, &plan));
        }
        let node = session.edit(|graph| match is_over_locks {
            true => graph.node_over_locks(brush, &plan),
            false => graph.node_for_brush(brush, focus.selected_wire().as_ref(), &plan),
        })?;
        focus.select(vec![node.clone()]);
        Some(node)
    }

    pub fn paint_cursor(&mut self, painter: &Painter, lens: &Lens, pointer: Pos2, world: &World) {
        let aim = self.live.as_ref().map_or(lens, |live| &live.lens).position(pointer);
        if let Some(centre) = aim
            && self.chosen.is_some()
        {
            let tip = *self.tip(world);
            ring(painter, lens, centre, tip.outer as f32, Color32::WHITE);
            ring(painter, lens, centre, tip.inner as f32, theme::ACCENT);
        }
        if let Some(live) = self.live.as_ref().filter(|_| self.is_lasso) {
            ground_line(painter, lens, live.trail().chain(live.trail().take(1)), theme::ACCENT);
        }
    }

    /// Follows every pointer event, not one a frame, so that a slow frame does not cut a stroke's
    /// corners.
    pub fn draw(
        &mut self,
        ui: &Ui,
        is_over_view: bool,
        lens: &Lens,
        session: &mut Session,
        focus: &mut Focus,
    ) {
        let Some(chosen) = self.chosen else { return self.live = None };
        let mut has_grown = false;
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::Touch { force, phase, .. } => {
                    let is_down = matches!(phase, egui::TouchPhase::Start | egui::TouchPhase::Move);
                    self.pressure = match force {
                        Some(force) if is_down => {
                            (f64::from(force).clamp(0.0, 1.0) * 100.0).round() / 100.0
                        }
                        _ => 1.0,
                    };
                }
                Event::PointerButton {
                    pos,
                    button: egui::PointerButton::Primary,
                    pressed: true,
                    modifiers,
                } if is_over_view
                    && lens.rect.contains(pos)
                    && !modifiers.alt
                    && !modifiers.shift =>
                {
                    let brush = if modifiers.command { opposite(chosen) } else { chosen };
                    let tip = essentials(Tip { brush, ..*self.tip(&session.graph().world) });
                    self.live = self.find_node(brush, session, focus).map(|node| {
                        let aim = aim::Aim::new(&node, session, focus, &self.evaluator);
                        LiveStroke::new(node, tip, lens, aim, session.graph())
                    });
                    has_grown |= self.extend(pos);
                }
                Event::PointerMoved(pos) => has_grown |= self.extend(pos),
                Event::PointerButton {
                    button: egui::PointerButton::Primary,
                    pressed: false,
                    ..
                } => self.live.take().iter().for_each(|live| live.store(session)),
                _ => {}
            }
        }
        if let Some(live) = self.live.as_ref().filter(|_| has_grown) {
            live.store(session);
        }
        self.live.take_if(|_| !ui.input(|input| input.pointer.primary_down()));
    }

    fn extend(&mut self, pointer: Pos2) -> bool {
        self.live.as_mut().is_some_and(|live| live.extend(pointer, self.pressure))
    }
}

/// Without the settings that its brush does not use, so that the file leaves them out.
fn essentials(tip: Tip) -> Tip {
    let plain = Tip {
        inner: tip.inner,
        outer: tip.outer,
        ramp: tip.ramp,
        strength: tip.strength,
        is_soft: tip.is_soft,
        is_filled: tip.is_filled,
        ..Tip::new(tip.brush)
    };
    match tip.brush {
        Brush::Noise | Brush::DirectionalNoise if tip.brush.can_use(tip.pattern) => tip,
        Brush::DirectionalNoise => Tip { pattern: plain.pattern, ..tip },
        Brush::Pull | Brush::Push => Tip { height: tip.height, ..plain },
        _ => plain,
    }
}
