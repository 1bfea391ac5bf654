//! Painting and sculpting with the pointer.

use std::sync::Arc;

use eframe::egui;
use eframe::egui::{Color32, ComboBox, Event, Key, Modifiers, Painter, Pos2, Slider, Ui};
use glam::DVec2;
use orogen_base::values::{Brush, Stroke, StrokePoint, Tip, World};
use orogen_graph::document::Graph;

use super::lens::Lens;
use super::overlays::ring;
use crate::edits::prelude::*;
use crate::edits::three_figures;
use crate::focus::Focus;
use crate::session::{Notice, Session};
use crate::theme;

/// Each with its key, its label and what it does.
pub const BRUSHES: [(Brush, Key, &str, &str); 9] = [
    (
        Brush::Paint,
        Key::Num1,
        "Paint",
        "Paints the selected mask or material, or where the selected node acts, or else where new \
         mountains rise.",
    ),
    (
        Brush::Erase,
        Key::Num2,
        "Erase",
        "Erases the selected mask, paint or plants, or where the selected node acts.",
    ),
    (Brush::Pull, Key::Num3, "Pull", "Raises the ground."),
    (Brush::Push, Key::Num4, "Push", "Lowers the ground."),
    (Brush::Noise, Key::Num5, "Noise", "Adds a fractal."),
    (
        Brush::DirectionalNoise,
        Key::Num6,
        "Streak",
        "Adds a fractal that is stretched along the stroke.",
    ),
    (
        Brush::Smooth,
        Key::Num7,
        "Smooth",
        "Moves the ground, or the selected mask, toward its local mean.",
    ),
    (Brush::Contrast, Key::Num8, "Contrast", "Moves the ground away from its local mean."),
    (
        Brush::Level,
        Key::Num9,
        "Level",
        "Moves the ground toward its height where the stroke began.",
    ),
];

/// Stored points are at least this fraction of the radius apart; the spline carries the stroke
/// between them.
const POINT_SPACING: f64 = 0.3;

struct LiveStroke {
    node: String,
    index: usize,
    tip: Tip,
    /// The points that are settled, and the one at the pointer.
    points: Vec<StrokePoint>,
    head: Option<StrokePoint>,
    /// The ground as it was when the stroke began, so that the stroke does not chase its own
    /// effect.
    lens: Lens,
}

pub struct Brushes {
    pub chosen: Option<Brush>,
    /// `None` until a brush is first used, when it is sized to the world.
    tip: Option<Tip>,
    pressure: f64,
    live: Option<LiveStroke>,
    /// Whether sculpting goes on top of the locks.
    is_over_locks: bool,
}

impl Default for Brushes {
    fn default() -> Self {
        Self { chosen: None, tip: None, pressure: 1.0, live: None, is_over_locks: false }
    }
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

fn sculpts(brush: Brush) -> bool {
    !matches!(brush, Brush::Paint | Brush::Erase)
}

/// A slider between two fractions of the world's side.
fn length(metres: &mut f64, side: f64, least: f64, most: f64) -> Slider<'_> {
    Slider::new(metres, (least * side).max(0.001)..=most * side).logarithmic(true).suffix(" m")
}

impl Brushes {
    pub fn is_painting(&self) -> bool {
        self.live.is_some()
    }

    fn tip(&mut self, world: &World) -> &mut Tip {
        let fraction = |fraction: f64| three_figures(fraction * world.longer_side()).max(0.001);
        self.tip.get_or_insert(Tip {
            inner: fraction(0.012),
            outer: fraction(0.06),
            ramp: 1.0,
            height: fraction(0.012),
            scale: fraction(0.06),
            ..Tip::new(Brush::Paint)
        })
    }

    /// For a yard or a clearing, where the usual size is for a mountain.
    pub fn start_small(&mut self, world: &World) {
        if self.tip.is_none() {
            let tip = self.tip(world);
            (tip.inner, tip.outer) = (three_figures(0.5 * tip.inner), tip.inner);
        }
    }

    /// The node that the brush draws in, added if need be. It is selected, unless that would hide
    /// the material that it paints.
    fn find_node(&self, brush: Brush, session: &mut Session, focus: &mut Focus) -> Option<String> {
        let plan = session.plan.clone();
        let is_over_locks = self.is_over_locks && sculpts(brush) && !plan.locks().is_empty();
        let stack = focus
            .single_node(session.graph())
            .filter(|_| matches!(brush, Brush::Paint | Brush::Erase));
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

    /// Returns whether View was picked.
    pub fn palette(&mut self, ui: &mut Ui, has_other_tool: bool) -> bool {
        let view = ui.selectable_label(self.chosen.is_none() && !has_other_tool, "View");
        let is_put_down = view.on_hover_text("Puts the brush or the pen down (Esc).").clicked();
        self.chosen.take_if(|_| is_put_down);
        for (brush, key, label, help) in BRUSHES {
            if ui
                .selectable_label(self.chosen == Some(brush), label)
                .on_hover_text(format!("{help} ({})", key.name()))
                .clicked()
            {
                self.chosen = Some(brush);
            }
        }
        is_put_down
    }

    pub fn settings(&mut self, ui: &mut Ui, graph: &Graph) {
        let Some(brush) = self.chosen else { return };
        if sculpts(brush) && graph.lock_names().next().is_some() {
            ui.checkbox(&mut self.is_over_locks, "Over locks")
                .on_hover_text("Sculpts on top of the finished land, locked or not.");
        }
        let world = &graph.world;
        let side = world.longer_side();
        let tip = self.tip(world);
        let mut hardness = tip.inner / tip.outer;
        ui.spacing_mut().slider_width = 80.0;
        ui.spacing_mut().interact_size.x = 56.0;
        let mut slider = |label: &str, slider: Slider| {
            ui.add(slider.clamping(egui::SliderClamping::Edits).text(label)).changed()
        };
        if slider("Radius", length(&mut tip.outer, side, 0.0005, 0.5))
            | slider("Hardness", Slider::new(&mut hardness, 0.0..=1.0).fixed_decimals(2))
        {
            tip.inner = three_figures(hardness * tip.outer).min(tip.outer);
        }
        slider("Ramp", Slider::new(&mut tip.ramp, 0.3..=4.0).logarithmic(true));
        slider("Strength", Slider::new(&mut tip.strength, 0.0..=1.0).fixed_decimals(2));
        let is_noise = brush.lays_a_pattern();
        if is_noise || matches!(brush, Brush::Pull | Brush::Push) {
            slider("Height", length(&mut tip.height, side, 0.0001, 0.1));
        }
        if is_noise {
            slider("Scale", length(&mut tip.scale, side, 0.002, 0.5));
            ComboBox::from_id_salt("pattern")
                .selected_text(tip.pattern.to_string())
                .width(64.0)
                .show_ui(ui, |ui| {
                    for pattern in brush.patterns() {
                        ui.selectable_value(&mut tip.pattern, pattern, pattern.to_string());
                    }
                });
        }
    }

    pub fn respond_to_keys(&mut self, context: &egui::Context, world: &World) {
        let pressed = |key| context.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let swapped = match self.chosen {
            Some(brush) if pressed(Key::X) => Some(opposite(brush)),
            _ => None,
        };
        self.chosen = BRUSHES
            .into_iter()
            .find(|(_, key, ..)| pressed(*key))
            .map(|(brush, ..)| brush)
            .or(swapped)
            .or(self.chosen);
        if self.chosen.take_if(|_| pressed(Key::Escape)).is_some() || self.chosen.is_none() {
            return;
        }
        let steps = |less, more| f64::from(pressed(more)) - f64::from(pressed(less));
        let growth = steps(Key::OpenBracket, Key::CloseBracket);
        let strengthening = steps(Key::Minus, Key::Equals) + f64::from(pressed(Key::Plus));
        let tip = self.tip(world);
        if growth != 0.0 {
            let outer = three_figures(tip.outer * 1.2f64.powf(growth)).clamp(0.001, 1e7);
            (tip.inner, tip.outer) =
                (three_figures(tip.inner * outer / tip.outer).min(outer), outer);
        }
        tip.strength = three_figures((tip.strength + 0.1 * strengthening).clamp(0.0, 1.0));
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
                    self.live = self.find_node(brush, session, focus).map(|node| LiveStroke {
                        index: session.graph().nodes[&node].strokes().len(),
                        node,
                        tip: essentials(Tip { brush, ..*self.tip(&session.graph().world) }),
                        points: Vec::new(),
                        head: None,
                        lens: lens.clone(),
                    });
                    has_grown |= self.extend(pos);
                }
                Event::PointerMoved(pos) => has_grown |= self.extend(pos),
                Event::PointerButton {
                    button: egui::PointerButton::Primary,
                    pressed: false,
                    ..
                } => {
                    self.store(session);
                    self.live = None;
                }
                _ => {}
            }
        }
        if has_grown {
            self.store(session);
        }
        self.live.take_if(|_| !ui.input(|input| input.pointer.primary_down()));
    }

    fn extend(&mut self, pointer: Pos2) -> bool {
        let Some((live, place)) = self
            .live
            .as_mut()
            .and_then(|live| live.lens.position(pointer).map(|place| (live, place)))
        else {
            return false;
        };
        // A hundred steps to the radius is finer than any hand, and keeps the numbers short.
        let per_metre = 10f64.powf((100.0 / live.tip.outer).log10().ceil().max(0.0));
        let point = StrokePoint {
            position: (DVec2::from(place) * per_metre).round() / per_metre,
            pressure: self.pressure,
        };
        live.head = Some(point);
        if live.points.last().is_none_or(|last| {
            last.position.distance(point.position) >= POINT_SPACING * live.tip.outer
        }) {
            live.points.extend(live.head.take());
        }
        true
    }

    fn store(&self, session: &mut Session) {
        let Some(live) = self.live.as_ref().filter(|live| !live.points.is_empty()) else { return };
        session.edit(|graph| {
            let head = live.head.filter(|head| {
                live.points.last().is_some_and(|last| last.position != head.position)
            });
            let stroke = Stroke::new(live.tip, live.points.iter().copied().chain(head).collect())?;
            graph.edit_strokes(&live.node, |strokes| {
                strokes.truncate(live.index);
                strokes.push(Arc::new(stroke));
            })
        });
        let places = live.points.iter().map(|point| point.position);
        if let Some(lock) = session.graph().lock_swallowing(&live.node, places) {
            let remedy = match sculpts(live.tip.brush) {
                true => "Tick \"Over locks\" to sculpt on top of it",
                false => "Paint for a node that is over the locks",
            };
            session.notice = Some(Notice::Refused(format!(
                "This stroke does nothing inside the lock {lock:?}. {remedy}, or open the lock in \
                 the World panel."
            )));
        }
    }
}

/// Without the settings that its brush does not use, so that the file leaves them out.
fn essentials(tip: Tip) -> Tip {
    let plain = Tip {
        inner: tip.inner,
        outer: tip.outer,
        ramp: tip.ramp,
        strength: tip.strength,
        ..Tip::new(tip.brush)
    };
    match tip.brush {
        Brush::Noise | Brush::DirectionalNoise if tip.brush.can_use(tip.pattern) => tip,
        Brush::DirectionalNoise => Tip { pattern: plain.pattern, ..tip },
        Brush::Pull | Brush::Push => Tip { height: tip.height, ..plain },
        _ => plain,
    }
}
