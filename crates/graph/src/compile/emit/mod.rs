//! A schedule in, WGSL functions out.
//!
//! A node's name reaches the code only as a slug inside a numbered identifier, or escaped in a
//! comment.

mod margins;
mod stack;
mod taps;

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;
use orogen_base::names;
use orogen_base::values::{ANY, Signal, Value};
use orogen_kinds::CUSTOM;
use orogen_nodes::{BorderMode, Bypass, Form, Input, InputType, Reader, Role, Shader};

use super::Slot;
use super::turn::cosine_and_sine;
use crate::plan::{Arg, Link, Plan, Schedule, Step, StepId, Taps};

/// Beyond the map a simulation holds for one rim, so that a small Warp changes nothing at the edge,
/// and fades over a second. As a fraction of the map's longer side.
const RIM: f32 = 1.0 / 32.0;

/// Where a function is called.
#[derive(Clone, Copy, PartialEq)]
enum CallSite {
    /// At the sample's own position, or anywhere in a kernel that has no grid to keep to.
    Own,
    /// Where another node says. `strayed` holds the metres by which moves took the sample beyond
    /// the map. It leaves out the margins that normals, simulations and stencils take, where a grid
    /// node's effect must go on.
    Moved,
}

/// Decides how a number reaches the code: from a buffer, or as a literal.
pub trait Numbers {
    /// An expression for `slot`. Asking again for the same `name` means the same slot.
    fn expression(&mut self, name: String, slot: Slot) -> String;
}

pub struct Emitter<'a, V> {
    plan: &'a Plan,
    pub values: V,
    /// Whether the last function takes the graph's own metres, rather than those from the map's
    /// north-west corner.
    pub takes_graph_metres: bool,
    /// Numbered as they are met, so that nodes outside the kernel cannot change its text.
    identifiers: HashMap<StepId, String>,
    /// The steps whose grids are read, with the variable for each.
    pub grids: Vec<(StepId, String)>,
    /// The steps whose pages are read. A shader knows each by its place here.
    pub paged: IndexSet<StepId>,
    /// The Custom functions that are called, each once.
    customs: Vec<&'a str>,
    /// The files that hold the functions that are called.
    pub shaders: Vec<Shader>,
    /// The constant angles that were worked out here.
    pub turns: HashSet<String>,
    /// Whether a grid is read at other positions, so that functions take `strayed`.
    follows_straying: bool,
    /// Every output that the kernel reads.
    read: HashSet<Link>,
    /// The channel of each output that an earlier kernel hands to the function in hand.
    given: HashMap<Link, usize>,
    /// In the function in hand, whose taps each step uses if it takes none.
    shared: HashMap<StepId, StepId>,
}

impl<'a, V: Numbers> Emitter<'a, V> {
    pub fn new(plan: &'a Plan, values: V) -> Self {
        Self {
            plan,
            values,
            takes_graph_metres: false,
            identifiers: HashMap::new(),
            grids: Vec::new(),
            paged: IndexSet::new(),
            customs: Vec::new(),
            shaders: Vec::new(),
            turns: HashSet::new(),
            follows_straying: false,
            read: HashSet::new(),
            given: HashMap::new(),
            shared: HashMap::new(),
        }
    }

    /// All the functions. The last is `name(p)`, which returns `fields`: one number, or an array.
    pub fn functions(&mut self, schedule: &Schedule, name: &str, fields: &[Arg]) -> String {
        let mut text = String::new();
        let inputs = schedule.calls(self.plan).into_keys().flat_map(|id| {
            self.plan[id].args_read_by(|reader| reader.is_argument() || reader == Reader::Elsewhere)
        });
        self.read = inputs.chain(fields).filter_map(Arg::link).collect();
        let mut moved = schedule.helpers.iter().flat_map(|(_, body)| body);
        self.follows_straying = moved.any(|id| self.plan[*id].kind.border_mode().is_some());
        let (site, more) = if self.follows_straying {
            (CallSite::Moved, ", strayed: f32")
        } else {
            (CallSite::Own, "")
        };
        for (link, body) in &schedule.helpers {
            self.shared = Taps::shared(self.plan, &[], body);
            let statements = self.statements(body, site);
            let name = self.helper_name(*link);
            let result = self.link(*link);
            let ty =
                if self.plan.signal(&Arg::Link(*link)) == Signal::Color { "vec3f" } else { "f32" };
            let label = &self.plan[link.step].label;
            text += &format!(
                "// {label:?} at any position.\nfn {name}(p: vec2f{more}) -> {ty} \
                 {{\n{statements}    return {result};\n}}\n\n"
            );
        }
        let further = schedule.handover.further_taps();
        self.shared = Taps::shared(
            self.plan,
            schedule.handover.given_taps(),
            &[&schedule.main, further].concat(),
        );
        let mut statements =
            self.taken_over(&schedule.handover) + &self.statements(&schedule.main, CallSite::Own);
        let mut channels = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let field = field.live();
            let result = self.field(format!("result{index}"), field);
            match self.plan.signal(field) {
                Signal::Layers if field.link().is_some() => channels.extend(
                    (0..self.plan.materials(field).len())
                        .map(|index| format!("{result}_weight{index}")),
                ),
                Signal::Number
                | Signal::Points
                | Signal::Lines
                | Signal::Layers
                | Signal::Shapes => channels.push(result),
                Signal::Color => {
                    channels.extend(["x", "y", "z"].map(|channel| format!("{result}.{channel}")))
                }
            }
        }
        for id in further {
            statements += &format!("    {}\n", self.taps(*id, "0.0"));
            channels.extend(["x", "y"].map(|axis| format!("{}_taps.{axis}", self.identifier(*id))));
        }
        let (ty, result) = match &channels[..] {
            [only] => ("f32".into(), only.clone()),
            all => (format!("array<f32, {}>", all.len()), format!("array({})", all.join(", "))),
        };
        let (place, start) = self.entry();
        text += &format!(
            "fn {name}({place}: vec2f) -> {ty} {{\n{start}{statements}    return {result};\n}}\n"
        );
        self.customs
            .iter()
            .fold(text, |text, custom| format!("{text}\n#import shared/noise\n{custom}"))
    }

    fn statements(&mut self, body: &[StepId], site: CallSite) -> String {
        body.iter().map(|id| self.statement(*id, site)).collect()
    }

    fn statement(&mut self, id: StepId, site: CallSite) -> String {
        let step = &self.plan[id];
        let name = self.identifier(id);
        let arguments: String =
            self.arguments(id).iter().map(|argument| format!(", {argument}")).collect();
        let function = self.function(step);
        let place = self.place_for(step);
        let call = format!("{function}({place}{arguments})");
        let strayed = if site == CallSite::Moved && !step.kind.wraps { "strayed" } else { "0.0" };
        let code = match (step.kind.form, step.kind.border_mode()) {
            (Form::Moved { input }, _) => {
                let beyond = self.beyond_the_map();
                let further = format!("{strayed} + {beyond}({name}_to) - {beyond}(p)");
                let reading =
                    self.read_at(id, &step.args[input.0], &format!("{name}_to"), &further);
                format!("let {name}_to = {call};\n    let {name} = {reading};")
            }
            (Form::Stencil { .. }, _) => {
                format!(
                    "{}\n    let {name} = {function}({name}_taps{arguments});",
                    self.taps(id, strayed)
                )
            }
            (Form::Sloped { .. }, _) => {
                format!(
                    "{}\n    let {name} = {function}(p, {name}_taps{arguments});",
                    self.taps(id, strayed)
                )
            }
            (Form::Stack { .. }, _) => format!(
                "{}\n    let {name} = {function}(p, {name}_taps{arguments});{}",
                self.taps(id, strayed),
                self.stack(id)
            ),
            (Form::Weight { stack, name: material }, _) => {
                format!("let {name} = {function}(p, {});", self.weight(id, stack, material))
            }
            (Form::Blended { stacks, mask }, _) => {
                let mask = self.argument(id, mask.0, step.kind.input(mask));
                format!("let {name} = {function}(p, {mask});{}", self.blended(id, stacks))
            }
            (_, Some(BorderMode::FadesOut)) if site == CallSite::Moved => {
                self.held_to_the_map(id, &call, RIM)
            }
            (_, Some(BorderMode::Stops)) if site == CallSite::Moved => {
                self.held_to_the_map(id, &call, 0.0)
            }
            _ => format!("let {name} = {call};"),
        };
        let code = self.measuring_for(step, code);
        format!("    // {:?}: {}\n    {code}\n", step.label, step.kind.name)
    }

    /// The name of the step's WGSL function, whose source this notes for linking.
    fn function(&mut self, step: &'a Step) -> &'a str {
        match (&step.custom, step.kind.function) {
            (Some(custom), _) => {
                if !self.customs.contains(&custom.source.as_str()) {
                    self.customs.push(&custom.source);
                }
                &custom.entry
            }
            (None, Some((function, shader))) => {
                if self.shaders.iter().all(|known| known.name != shader.name) {
                    self.shaders.push(shader);
                }
                function
            }
            (None, None) => {
                unreachable!("{} becomes a step, so it declares a function", step.kind.name)
            }
        }
    }

    /// A grid node that gives way to its bypassed values beyond the map.
    fn held_to_the_map(&mut self, id: StepId, call: &str, rim: f32) -> String {
        let name = self.identifier(id);
        let kind = self.plan[id].kind;
        let mut bypassed = Vec::new();
        for output in &kind.outputs {
            bypassed.push(match &output.bypass {
                Bypass::Passes(input) => self.argument(id, input.0, kind.input(*input)),
                Bypass::Gives(value) => format!("{:?}", value.as_number().unwrap_or(0.0) as f32),
            });
        }
        let p = self.place_for(&self.plan[id]);
        let hold = match self.paged.get_index_of(&id) {
            Some(number) => format!("pages_hold({number}u, {p}, strayed, {rim:?})"),
            None => format!("grid_hold({name}_grid, {p}, strayed, {rim:?})"),
        };
        let start = format!("let {name}_on = {call};\n    let {name}_hold = {hold};");
        let count = bypassed.len();
        let ty = match count {
            1 => "f32".to_owned(),
            2..=4 => format!("vec{count}f"),
            _ => "array".to_owned(),
        };
        let is_level = |index: usize| kind.outputs[index].default_role() == Role::WaterLevel;
        if count <= 4 && !(0..count).any(is_level) {
            return format!(
                "{start}\n    let {name}_off = {ty}({});\n    let {name} = select({name}_off + \
                 {name}_hold * ({name}_on - {name}_off), {name}_on, {name}_hold == 1.0);",
                bypassed.join(", ")
            );
        }
        let seas = kind.inputs.iter().enumerate().filter(|(_, input)| input.follows_sea);
        let seas: Vec<_> = seas.map(|(index, input)| self.argument(id, index, input)).collect();
        let held = bypassed.into_iter().enumerate().map(|(index, off)| {
            let on = if count == 1 { format!("{name}_on") } else { format!("{name}_on[{index}]") };
            if !is_level(index) {
                return format!("lerp({off}, {on}, {name}_hold)");
            }
            // A level of water that faded would sink through the ground, so all but the sea stops
            // instead.
            let sea = seas.iter().fold(off, |level, sea| format!("max({level}, {sea})"));
            format!("select({sea}, {on}, {name}_hold == 1.0)")
        });
        format!("{start}\n    let {name} = {ty}({});", held.collect::<Vec<_>>().join(", "))
    }

    /// The step's moved input, evaluated at `position`.
    fn read_at(&mut self, id: StepId, input: &Arg, position: &str, strayed: &str) -> String {
        match input {
            Arg::Link(link) if self.follows_straying => {
                format!("{}({position}, {strayed})", self.helper_name(*link))
            }
            Arg::Link(link) => format!("{}({position})", self.helper_name(*link)),
            fixed => {
                let name = format!("{}_input", self.identifier(id));
                self.field(name, fixed)
            }
        }
    }

    /// `name` is for its number, if it is a constant.
    fn field(&mut self, name: String, field: &Arg) -> String {
        match field {
            Arg::Link(link) => self.link(*link),
            Arg::Fixed(value) => self.constant(name, value),
            Arg::Locked(own) => self.field(name, &own.live),
        }
    }

    fn arguments(&mut self, id: StepId) -> Vec<String> {
        let step = &self.plan[id];
        let name = self.identifier(id);
        let mut arguments = Vec::new();
        if step.kind.grid().is_some() {
            let variable = format!("{name}_grid");
            if !self.grids.iter().any(|(known, _)| *known == id) {
                self.grids.push((id, variable.clone()));
            }
            arguments.push(variable);
        }
        if step.kind.is_paged() {
            arguments.push(format!("{}u", self.paged.insert_full(id).0));
        }
        if step.kind.preparation.as_ref().is_some_and(|preparation| preparation.has_table) {
            arguments
                .push(self.values.expression(format!("{name}_table"), Slot::PreparedTable(id)));
        }
        if step.custom.is_some() {
            return self.custom_arguments(id, step);
        }
        let passed: Vec<_> = step
            .kind
            .inputs
            .iter()
            .enumerate()
            .filter(|(_, input)| input.reader.is_argument())
            .collect();
        for group in passed.chunk_by(|a, b| a.1.bundle == b.1.bundle) {
            let members = group.iter().map(|(index, input)| self.argument(id, *index, input));
            match group[0].1.bundle {
                Some(bundle) => {
                    arguments.push(format!("{bundle}({})", members.collect::<Vec<_>>().join(", ")))
                }
                None => arguments.extend(members),
            }
        }
        let mut costly =
            step.kind.outputs.iter().enumerate().filter(|(_, output)| output.is_costly).peekable();
        if costly.peek().is_some() {
            arguments.push(
                costly
                    .any(|(output, _)| self.read.contains(&Link { step: id, output }))
                    .to_string(),
            );
        }
        arguments
    }

    fn custom_arguments(&mut self, id: StepId, step: &Step) -> Vec<String> {
        let mut index = step.kind.inputs.len();
        let mut arguments = Vec::new();
        for parameter in step.custom.iter().flat_map(|custom| &custom.parameters) {
            if parameter.ty == InputType::Seed {
                arguments.push(self.argument(id, CUSTOM.seed.id.0, parameter));
            } else {
                let input =
                    Input::number(&format!("in{index}_{}", names::slug(&parameter.name)), 0.0, "")
                        .build();
                arguments.push(self.argument(id, index, &input));
                index += 1;
            }
        }
        arguments
    }

    fn argument(&mut self, id: StepId, index: usize, input: &Input) -> String {
        let value = match &self.plan[id].args[index] {
            Arg::Fixed(value) => value,
            Arg::Link(link) => return self.wired(id, *link, input),
            Arg::Locked(_) => unreachable!("only outputs are locked"),
        };
        let name = format!("{}_{}", self.identifier(id), input.name);
        match (input.ty, value) {
            (InputType::Count | InputType::Seed, Value::Number(count)) => {
                self.values.expression(name, Slot::Whole(*count as u32))
            }
            // Choices and flags are constants, so that the driver drops the branches not taken.
            (InputType::Choice(options), Value::Choice(choice)) => {
                format!("{}_{choice}", options.of)
            }
            (_, Value::Flag(flag)) => flag.to_string(),
            (_, Value::Number(degrees)) if input.is_turn => self.turn(name, *degrees as f32),
            (InputType::Layers | InputType::Points, _)
            | (_, Value::Number(_) | Value::Color(_)) => self.constant(name, value),
            _ => self.values.expression(name, Slot::List(id, index)),
        }
    }

    fn wired(&mut self, reader: StepId, link: Link, input: &Input) -> String {
        // Unpacking a preset turns its typed angle into a Constant, and must change no bit.
        if input.is_turn
            && let Some(degrees) = self.plan[link.step].constant()
        {
            let name = format!("{}_{}", self.identifier(reader), input.name);
            return self.turn(name, degrees.clamp(input.ranges.hard.0, input.ranges.hard.1) as f32);
        }
        let mut code = self.link(link);
        if input.ranges.hard != ANY {
            code = format!("clamp({code}, {:?}, {:?})", input.ranges.hard.0, input.ranges.hard.1);
        }
        if input.is_turn { format!("turn_of({code})") } else { code }
    }

    fn turn(&mut self, name: String, degrees: f32) -> String {
        let [cosine, sine] = cosine_and_sine(degrees);
        let [cosine, sine] = [("cos", cosine), ("sin", sine)].map(|(part, number)| {
            self.values.expression(format!("{name}_{part}"), Slot::Number(number))
        });
        self.turns.insert(name);
        format!("vec2f({cosine}, {sine})")
    }

    fn constant(&mut self, name: String, value: &Value) -> String {
        let Value::Color(color) = value else {
            // A stack that stands alone has one material, which has all the weight.
            let number = value.as_number().unwrap_or(f64::from(value.signal() == Signal::Layers));
            return self.values.expression(name, Slot::Number(number as f32));
        };
        let channel = |(letter, level)| {
            self.values.expression(format!("{name}_{letter}"), Slot::Number(level))
        };
        format!(
            "vec3f({})",
            "rgb".chars().zip(color.channels()).map(channel).collect::<Vec<_>>().join(", ")
        )
    }

    fn link(&mut self, link: Link) -> String {
        if let Some(channel) = self.given.get(&link) {
            return format!("given({channel}u)");
        }
        let name = self.identifier(link.step);
        let form = self.plan[link.step].kind.form;
        let is_stack = matches!(form, Form::Stack { .. } | Form::Blended { .. });
        match self.plan[link.step].kind.outputs.len() {
            _ if is_stack && self.plan.signal(&Arg::Link(link)) == Signal::Color => {
                format!("{name}_color")
            }
            _ if is_stack => name,
            1 => name,
            2..=4 => format!("{name}.{}", ["x", "y", "z", "w"][link.output]),
            _ => format!("{name}[{}]", link.output),
        }
    }

    fn helper_name(&mut self, link: Link) -> String {
        format!(
            "{}_{}_at",
            self.identifier(link.step),
            self.plan[link.step].kind.outputs[link.output].name
        )
    }

    fn identifier(&mut self, id: StepId) -> String {
        let number = self.identifiers.len();
        let fresh = || {
            format!("n{number}_{}", names::slug(&self.plan[id].label))
                .trim_end_matches('_')
                .to_owned()
        };
        self.identifiers.entry(id).or_insert_with(fresh).clone()
    }
}
