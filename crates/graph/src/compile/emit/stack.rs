//! A stack of materials, written out one by one: an array that a loop indexes would be slow.

use orogen_base::values::{Material, Value};
use orogen_kinds::LAYERS;
use orogen_nodes::{Input, InputId};

use super::{Emitter, Numbers};
use crate::plan::{Arg, Link, StepId};

impl<V: Numbers> Emitter<'_, V> {
    /// Declares the step's `_weightN` and its `_color`, from its site. Each material takes its
    /// cover of what those above it leave.
    pub(super) fn stack(&mut self, id: StepId) -> String {
        let name = self.identifier(id);
        let step = &self.plan[id];
        let count = LAYERS.stack.of(step).len();
        let mut cover = |index: usize| {
            let input = Input::fraction(&format!("mask{index}"), 0.0, "").build();
            format!(
                "material_cover({name}, {index}u, {})",
                self.argument(id, step.kind.inputs.len() + index, &input)
            )
        };
        let mut code = format!(
            "\n    let {name}_restored = {};\n    var {name}_left = 1.0 - {name}_restored;",
            cover(0)
        );
        for index in (1..count).rev() {
            code += &format!(
                "\n    let {name}_weight{index} = {name}_left * {};\n    {name}_left -= \
                 {name}_weight{index};",
                cover(index)
            );
        }
        let colors: Vec<_> = (0..count)
            .map(|index| format!("{name}_weight{index} * material_color({name}, {index}u)"))
            .collect();
        code + &format!(
            "\n    let {name}_weight0 = {name}_left + {name}_restored;\n    let {name}_color = \
             saturate({});",
            colors.join("\n        + ")
        )
    }

    /// As [`Self::stack`], from the two stacks that the step blends and its share of the second.
    pub(super) fn blended(&mut self, id: StepId, stacks: [InputId; 2]) -> String {
        let plan = self.plan;
        let name = self.identifier(id);
        let stacks = stacks.map(|stack| &plan[id].args[stack.0]);
        let names = stacks.map(|stack| stack.link().map(|link| self.identifier(link.step)));
        let mut code = String::new();
        let all = Arg::Link(Link { step: id, output: 0 });
        for (index, material) in plan.materials(&all).iter().enumerate() {
            let [a, b] = [0, 1].map(|side| {
                match (
                    Material::position(plan.materials(stacks[side]), &material.name),
                    &names[side],
                ) {
                    (Some(own), Some(stack)) => format!("{stack}_weight{own}"),
                    (Some(_), None) => "1.0".into(),
                    (None, _) => "0.0".into(),
                }
            });
            code += &format!("\n    let {name}_weight{index} = lerp({a}, {b}, {name});");
        }
        let [a, b] = [0, 1].map(|side| match &names[side] {
            Some(stack) => format!("{stack}_color"),
            None => {
                let [red, green, blue] = plan.materials(stacks[side])[0].color.channels();
                format!("vec3f({red:?}, {green:?}, {blue:?})")
            }
        });
        code + &format!("\n    let {name}_color = mix({a}, {b}, {name});")
    }

    /// The weight of the material that the step names, in the stack that it reads.
    pub(super) fn weight(&mut self, id: StepId, stack: InputId, name: InputId) -> String {
        let step = &self.plan[id];
        let stack = &step.args[stack.0];
        let wanted = step.args[name.0].fixed().and_then(Value::as_text).unwrap_or("");
        match stack.link().zip(Material::position(self.plan.materials(stack), wanted)) {
            Some((link, index)) => format!("{}_weight{index}", self.identifier(link.step)),
            None => "0.0".into(),
        }
    }
}
