//! The samples that a stencil or a slope takes around its position.

use orogen_nodes::{Form, InputId};

use super::{Emitter, Numbers};
use crate::plan::{Handover, StepId};

impl<V: Numbers> Emitter<'_, V> {
    /// Declares the step's `_taps`: a stencil's weighted sum, or the ground's gradient. They are
    /// taken in a loop, so that the driver builds the ground once for all.
    pub(super) fn taps(&mut self, id: StepId, strayed: &str) -> String {
        let name = self.identifier(id);
        let step = &self.plan[id];
        match (self.shared.get(&id).copied(), step.kind.form) {
            (Some(taker), _) if taker == id => String::new(),
            (Some(taker), _) => format!("let {name}_taps = {}_taps;", self.identifier(taker)),
            (_, Form::Stencil { input, taps, pattern }) => {
                let function = self.function(step);
                let (function, arguments) = match pattern {
                    Some((pattern, distance)) => (pattern, vec![self.input(id, distance)]),
                    None => (function, self.arguments(id)),
                };
                let arguments: String =
                    arguments.iter().map(|argument| format!(", {argument}")).collect();
                let reading = self.read_at(id, &step.args[input.0], "tap.position", strayed);
                format!(
                    "var {name}_taps = vec2f(0.0);\n    for (var i = 0u; i < {taps}u; i++) {{\n        let tap = \
                     {function}_tap(p, i{arguments});\n        {name}_taps += tap.weight * {reading};\n    }}"
                )
            }
            (_, Form::Sloped { ground, distance } | Form::Stack { ground, distance }) => {
                self.function(step);
                let [here, distance] = [ground, distance].map(|input| self.input(id, input));
                let reading = self.read_at(
                    id,
                    &step.args[ground.0],
                    &format!("p + {name}_run * side"),
                    strayed,
                );
                format!(
                    "let {name}_run = gradient_distance({distance});\n    var {name}_taps = \
                     vec2f(0.0);\n    for (var i = 0u; i < 2u; i++) {{\n        let side = \
                     vec2f(f32(1u - i), f32(i));\n        {name}_taps += side * ({reading} - \
                     {here}) / {name}_run;\n    }}"
                )
            }
            _ => String::new(),
        }
    }

    /// Declares the taps that an earlier kernel took, and from now on reads its outputs too.
    pub(super) fn taken_over(&mut self, handover: &Handover) -> String {
        let Handover::Takes(links, taps) = handover else { return String::new() };
        self.given = links.iter().copied().zip(0..).collect();
        let declare = |(id, x): (&StepId, usize)| {
            format!(
                "    let {}_taps = vec2f(given({x}u), given({}u));\n",
                self.identifier(*id),
                x + 1
            )
        };
        taps.iter().zip((links.len()..).step_by(2)).map(declare).collect()
    }

    fn input(&mut self, id: StepId, input: InputId) -> String {
        self.argument(id, input.0, self.plan[id].kind.input(input))
    }
}
