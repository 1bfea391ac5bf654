//! A schedule in, WGSL functions out.
//!
//! A node's name reaches the code only as a slug inside a numbered identifier, or escaped in a comment.

use std::collections::HashMap;

use super::schedule::{Schedule, moved_input};
use super::{Arg, Link, Plan, Slot, Step, StepId};
use crate::document::Value;
use crate::names;
use crate::nodes::{ANY, Form, Input, InputType, Signal};

/// Decides how a number reaches the code: from a buffer, or as a literal.
pub trait Values {
    /// An expression for `slot`. Asking again for the same `name` means the same slot.
    fn expression(&mut self, name: String, slot: Slot) -> String;
}

pub struct Emitter<'a, V> {
    plan: &'a Plan,
    pub values: V,
    /// Numbered as they are met, so that nodes outside the kernel cannot change its text.
    identifiers: HashMap<StepId, String>,
    /// The steps whose grids are read, with the variable for each.
    pub grids: Vec<(StepId, String)>,
    /// The Custom functions that are called, each once.
    customs: Vec<&'a str>,
}

impl<'a, V: Values> Emitter<'a, V> {
    pub fn new(plan: &'a Plan, values: V) -> Self {
        Self { plan, values, identifiers: HashMap::new(), grids: Vec::new(), customs: Vec::new() }
    }

    /// All the functions. The last is `name(p)`, which returns `fields`: one number, or an array.
    pub fn functions(&mut self, schedule: &Schedule, name: &str, fields: &[Arg]) -> String {
        let mut text = String::new();
        for (link, body) in &schedule.helpers {
            let statements = self.statements(body);
            let (name, result) = (self.helper_name(*link), self.link(*link));
            let label = &self.plan[link.step].label;
            text += &format!(
                "// {label:?} at any position.\nfn {name}(p: vec2f) -> f32 {{\n{statements}    return {result};\n}}\n\n"
            );
        }
        let statements = self.statements(&schedule.main);
        let mut channels = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let result = match field {
                Arg::Link(link) => self.link(*link),
                Arg::Fixed(value) => self.constant(format!("result{index}"), value),
            };
            match self.plan.signal(field) {
                Signal::Number => channels.push(result),
                Signal::Color => channels.extend(["x", "y", "z"].map(|channel| format!("{result}.{channel}"))),
            }
        }
        let (ty, result) = match &channels[..] {
            [only] => ("f32".into(), only.clone()),
            all => (format!("array<f32, {}>", all.len()), format!("array({})", all.join(", "))),
        };
        text += &format!("fn {name}(p: vec2f) -> {ty} {{\n{statements}    return {result};\n}}\n");
        self.customs.iter().fold(text, |text, custom| format!("{text}\n{custom}"))
    }

    fn statements(&mut self, body: &[StepId]) -> String {
        body.iter().map(|id| self.statement(*id)).collect()
    }

    fn statement(&mut self, id: StepId) -> String {
        let step = &self.plan[id];
        let name = self.identifier(id);
        let arguments: String = self.arguments(id).iter().map(|argument| format!(", {argument}")).collect();
        let function = step.kind.function;
        let code = match (step.kind.form, &step.custom) {
            (Form::Moved, _) => format!("let {name} = {};", self.read_at(id, &format!("{function}(p{arguments})"))),
            (Form::Stencil { taps }, _) => {
                let reading = self.read_at(id, "tap.position");
                format!(
                    "var {name}_sum = vec2f(0.0);\n    for (var i = 0u; i < {taps}u; i++) {{\n        \
                     let tap = {function}_tap(p, i{arguments});\n        {name}_sum += tap.weight * {reading};\n    }}\n    \
                     let {name} = {function}({name}_sum{arguments});"
                )
            }
            (_, Some(custom)) => {
                if !self.customs.contains(&custom.source.as_str()) {
                    self.customs.push(&custom.source);
                }
                format!("let {name} = {}(p{arguments});", custom.entry)
            }
            _ => format!("let {name} = {function}(p{arguments});"),
        };
        format!("    // {:?}: {}\n    {code}\n", step.label, step.kind.name)
    }

    /// The step's moved input, evaluated at `position`.
    fn read_at(&mut self, id: StepId, position: &str) -> String {
        match moved_input(&self.plan[id]) {
            Some(Arg::Link(link)) => format!("{}({position})", self.helper_name(*link)),
            Some(Arg::Fixed(value)) => {
                let name = format!("{}_input", self.identifier(id));
                self.constant(name, value)
            }
            None => unreachable!("a node that moves its input declares one"),
        }
    }

    fn arguments(&mut self, id: StepId) -> Vec<String> {
        let step = &self.plan[id];
        let name = self.identifier(id);
        let mut arguments = Vec::new();
        if step.kind.owns_grid() {
            let variable = format!("{name}_grid");
            if !self.grids.iter().any(|(known, _)| *known == id) {
                self.grids.push((id, variable.clone()));
            }
            arguments.push(variable);
            if step.file.is_some() {
                arguments.push(self.values.expression(format!("{name}_layers"), Slot::GridLayers(id)));
            }
        } else if step.kind.preparation.is_some() {
            arguments.push(self.values.expression(format!("{name}_table"), Slot::PreparedTable(id)));
        }
        if step.custom.is_some() {
            return self.custom_arguments(id, step);
        }
        let passed: Vec<_> =
            step.kind.inputs.iter().enumerate().filter(|(_, input)| input.reader.is_argument()).collect();
        for group in passed.chunk_by(|a, b| a.1.bundle == b.1.bundle) {
            let members = group.iter().map(|(index, input)| self.argument(id, *index, input));
            match group[0].1.bundle {
                Some(bundle) => arguments.push(format!("{bundle}({})", members.collect::<Vec<_>>().join(", "))),
                None => arguments.extend(members),
            }
        }
        arguments
    }

    fn custom_arguments(&mut self, id: StepId, step: &Step) -> Vec<String> {
        let mut numbers = step.kind.inputs.len()..;
        let seed = step.kind.inputs.iter().position(|input| input.ty == InputType::Seed).unwrap_or_default();
        let parameters = step.custom.iter().flat_map(|custom| &custom.parameters);
        let argument = |input: &Input| match input.ty {
            InputType::Seed => self.argument(id, seed, input),
            _ => {
                let index = numbers.next().unwrap_or_default();
                self.argument(id, index, &Input::number(&format!("in{index}_{}", names::slug(&input.name)), 0.0, ""))
            }
        };
        parameters.map(argument).collect()
    }

    fn argument(&mut self, id: StepId, index: usize, input: &Input) -> String {
        let value = match &self.plan[id].args[index] {
            Arg::Fixed(value) => value,
            Arg::Link(link) if input.ranges.hard == ANY => return self.link(*link),
            Arg::Link(link) => {
                return format!("clamp({}, {:?}, {:?})", self.link(*link), input.ranges.hard.0, input.ranges.hard.1);
            }
        };
        let name = format!("{}_{}", self.identifier(id), input.name);
        match (input.ty, value) {
            (InputType::Count | InputType::Seed, Value::Number(count)) => {
                self.values.expression(name, Slot::Whole(*count as u32))
            }
            // Choices and flags are constants, so that the driver drops the branches not taken.
            (InputType::Choice(options), Value::Choice(choice)) => {
                format!("{}u /* {choice} */", options.iter().position(|option| option == choice).unwrap_or_default())
            }
            (_, Value::Flag(flag)) => flag.to_string(),
            (_, Value::Number(_) | Value::Color(_)) => self.constant(name, value),
            _ => self.values.expression(name, Slot::List(id, index)),
        }
    }

    fn constant(&mut self, name: String, value: &Value) -> String {
        let Value::Color(color) = value else {
            return self.values.expression(name, Slot::Number(value.as_number().unwrap_or_default() as f32));
        };
        let channel = |(letter, level)| self.values.expression(format!("{name}_{letter}"), Slot::Number(level));
        format!("vec3f({})", "rgb".chars().zip(color.channels()).map(channel).collect::<Vec<_>>().join(", "))
    }

    fn link(&mut self, link: Link) -> String {
        let name = self.identifier(link.step);
        match self.plan[link.step].kind.outputs.len() {
            1 => name,
            _ => format!("{name}.{}", ["x", "y", "z", "w"][link.output]),
        }
    }

    fn helper_name(&mut self, link: Link) -> String {
        format!("{}_{}_at", self.identifier(link.step), self.plan[link.step].kind.outputs[link.output].name)
    }

    fn identifier(&mut self, id: StepId) -> String {
        let number = self.identifiers.len();
        let fresh = || format!("n{number}_{}", names::slug(&self.plan[id].label)).trim_end_matches('_').to_owned();
        self.identifiers.entry(id).or_insert_with(fresh).clone()
    }
}
