//! Choosing the variations for a sheet, and checking those that a graph keeps.

use orogen_base::digest::Digest;
use orogen_base::error::{Diagnostic, Result};
use orogen_base::names;
use orogen_base::values::{Value, check_range};
use orogen_nodes::{Form, Growth, Input, InputType};

use crate::document::{ARGUMENT_PREFIX, Assignment, Graph, Listing, Variation};
use crate::plan::{Assets, Plan};

/// On one sheet.
pub const MOST_VARIATIONS: usize = 100;
/// How far to each side of a value its likes lie: of its range, or with none, of the value itself.
const NEARNESS: f64 = 0.2;
/// How many values are varied, when the user has picked none.
const MOST_PICKED: usize = 4;

/// An input that varies.
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub node: String,
    /// Under the name that `--set` takes.
    pub input: Input,
    pub ends: [f64; 2],
}

impl Graph {
    /// What is wrong with each variation or build whose values the graph no longer takes.
    #[doc(hidden)]
    pub fn stale_variations(&self, assets: &mut Assets) -> Vec<Diagnostic> {
        let kept = self.listed(Listing::Variations).iter();
        let kept = kept.map(|(name, own)| ("variation", name.as_str(), own));
        let all = kept.chain(self.builds().map(|(name, own)| ("build", name, own)));
        let (mut known, mut faults) = (None, Vec::new());
        for (noun, name, own) in all.map(|(noun, name, own)| (noun, name, Variation::of(own))) {
            let cause = match own.applied_to(self) {
                Err(error) => Some(error.to_string()),
                Ok(_) if own.values.is_empty() => None,
                Ok(varied) => {
                    let known: &Plan = known.get_or_insert_with(|| Plan::new(self, assets));
                    let is_new = |own: &&Diagnostic| {
                        known.problems().iter().all(|old| old.message != own.message)
                    };
                    Plan::new(&varied, assets)
                        .problems()
                        .iter()
                        .find(is_new)
                        .map(|own| own.message.clone())
                }
            };
            let fault =
                |cause| Diagnostic::new(format!("the {noun} {name:?} cannot be used: {cause}"));
            faults.extend(cause.map(|own| fault(own).at(self.origin.label(), None)));
        }
        faults
    }
}

/// Those of a node that hold a number, each with that number.
pub fn numbers_of(graph: &Graph, plan: &Plan, name: &str) -> Vec<(Input, f64)> {
    let Some(node) = graph.nodes.get(name) else { return Vec::new() };
    if node.kind.form == Form::Parameter {
        let knob = plan.knob(graph, name);
        let key = node.name_of(orogen_kinds::PARAMETER.default);
        let number = node.values.get(key).unwrap_or(&knob.default).as_number();
        return Vec::from_iter(number.map(|own| (Input { name: key.into(), ..knob }, own)));
    }
    let arguments = plan.ports(name).into_iter().flat_map(|own| &own.arguments);
    let declared = node.kind.inputs.iter().map(|own| (&own.name, own));
    let number = |(key, input): (&String, &Input)| {
        let is_hidden = *key != input.name && node.kind.input_named(&input.name).is_some();
        let name = if is_hidden { key } else { &input.name }.clone();
        let Value::Number(number) = node.values.get(key).unwrap_or(&input.default) else {
            return None;
        };
        Some((Input { name, ..input.clone() }, *number))
    };
    arguments.map(|own| (&own.key, &own.input)).chain(declared).filter_map(number).collect()
}

impl Range {
    pub fn new(
        graph: &Graph,
        plan: &Plan,
        [node, input]: [&str; 2],
        ends: [f64; 2],
    ) -> Result<Self> {
        graph.node(node)?;
        let refuse =
            |cause: &dyn std::fmt::Display| Diagnostic::new(cause).of_node(Some(node.into()));
        let mut all = numbers_of(graph, plan, node);
        let known = || all.iter().map(|(own, _)| own.name.as_str());
        let place = names::position(known(), input)
            .or_else(|| names::position(known(), input.strip_prefix(ARGUMENT_PREFIX)?))
            .or_else(|| {
                all.iter().position(|(own, _)| own.former_names.iter().any(|old| old == input))
            })
            .ok_or_else(|| refuse(&names::unknown("number to vary", input, known())))?;
        let (input, _) = all.swap_remove(place);
        for end in ends {
            check_range(&input.name, end, input.ranges.hard).map_err(|cause| refuse(&cause))?;
        }
        Ok(Self { node: node.into(), input, ends })
    }

    /// From half of `number` to half as much again, or failing that over the slider.
    pub fn around(node: &str, input: Input, number: f64) -> Self {
        const SEEDS: [f64; 2] = [0.0, 99_999.0];
        let is_a_word = input.guidance.is_sentinel(number);
        let ends = match input.ty {
            InputType::Seed => SEEDS,
            _ if number == 0.0 || is_a_word => input.ranges.slider.into(),
            _ => [-0.5, 0.5].map(|own| number + own * number.abs()),
        };
        Self { node: node.into(), input, ends }.tidied()
    }

    fn tidied(self) -> Self {
        Self { ends: [0.0, 1.0].map(|own| self.at(own)), ..self }
    }

    fn at(&self, share: f64) -> f64 {
        let [from, to] = self.ends;
        let number = from + share * (to - from);
        let digits = match self.input.ty {
            InputType::Count | InputType::Seed => 0,
            _ if from == to => return self.input.clamp(from),
            // A hundred steps or more, and no long numbers.
            _ => (2.0 - (to - from).abs().log10().floor()).clamp(0.0, 12.0) as usize,
        };
        self.input.clamp(format!("{number:.digits$}").parse::<f64>().unwrap_or(number) + 0.0)
    }

    fn assignment(&self, number: f64) -> Assignment {
        Assignment {
            node: self.node.clone(),
            input: self.input.name.clone(),
            value: number.to_string(),
        }
    }

    fn is_for(&self, assignment: &Assignment) -> bool {
        assignment.node == self.node && assignment.input == self.input.name
    }
}

/// What a sheet varies.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Varying {
    /// What all its variations start from.
    pub centre: Variation,
    pub varies_seed: bool,
    pub ranges: Vec<Range>,
}

impl Varying {
    /// Each `round` gives others. In round 0 the seeds count up from the graph's own, and the first
    /// range is gone through in even steps. Every range is covered evenly, in an order of its own.
    pub fn draw(&self, graph: &Graph, count: usize, round: u32) -> Vec<Variation> {
        let chance = |numbers: [usize; 3]| {
            let digest = Digest(round.into()).with_numbers(numbers.map(|own| own as f64));
            f64::from(digest.0 as u32) / f64::from(u32::MAX)
        };
        let first = self
            .centre
            .seed
            .unwrap_or(graph.seed())
            .wrapping_add(round.wrapping_mul(MOST_VARIATIONS as u32));
        let seed = |place: usize| {
            if self.varies_seed { Some(first.wrapping_add(place as u32)) } else { self.centre.seed }
        };
        let mut all = Vec::from_iter(
            (0..count).map(|own| Variation { seed: seed(own), ..self.centre.clone() }),
        );
        for (number, range) in self.ranges.iter().enumerate() {
            let mut steps = Vec::from_iter(0..count);
            if number > 0 {
                steps.sort_by(|a, b| chance([0, number, *a]).total_cmp(&chance([0, number, *b])));
            }
            for (variation, step) in all.iter_mut().zip(steps) {
                let share = match (round, count) {
                    (0, 2..) => step as f64 / (count - 1) as f64,
                    _ => (step as f64 + chance([1, number, step])) / count as f64,
                };
                variation.set(range.assignment(range.at(share)));
            }
        }
        all
    }

    /// The same seeds as `chosen`, and values near its own. If only seeds were varied, it picks
    /// some values that give the land its character.
    pub fn like(&self, chosen: &Variation, graph: &Graph, plan: &Plan) -> Self {
        let mut ranges = self.ranges.clone();
        ranges.retain(|own| own.input.ty != InputType::Seed);
        for range in &mut ranges {
            let [low, high] = [range.ends[0].min(range.ends[1]), range.ends[0].max(range.ends[1])];
            let own = chosen.values.iter().find(|own| range.is_for(own));
            if let Some(middle) = own.and_then(|own| own.value.parse::<f64>().ok()) {
                range.ends =
                    [-NEARNESS, NEARNESS].map(|own| (middle + own * (high - low)).clamp(low, high));
            }
        }
        if ranges.is_empty() {
            ranges = telling_values(&chosen.applied_to(graph).unwrap_or(graph.clone()), plan);
        }
        Self {
            centre: chosen.clone(),
            varies_seed: false,
            ranges: ranges.into_iter().map(Range::tidied).collect(),
        }
    }
}

/// Ranges about a few values, those that the user has set first. Sizes of features and places are
/// left alone, since they would move the land rather than change it.
fn telling_values(graph: &Graph, plan: &Plan) -> Vec<Range> {
    let used = graph.used_nodes();
    let mut found = Vec::new();
    for (name, node) in
        graph.nodes.iter().filter(|(name, own)| used.contains(name.as_str()) && !own.bypass)
    {
        for (input, number) in numbers_of(graph, plan, name) {
            let moves_it = input.handle.is_some()
                || (input.guidance.growth == Growth::Across && input.ranges.logarithmic);
            let is_a_word = input.guidance.is_sentinel(number);
            let is_left_alone = moves_it
                || is_a_word
                || input.prominent
                || input.guidance.is_rare
                || input.follows_sea;
            if input.ty == InputType::Number && number != 0.0 && !is_left_alone {
                let is_set = node
                    .values
                    .keys()
                    .any(|key| key.trim_start_matches(ARGUMENT_PREFIX) == input.name);
                let ends = [-NEARNESS, NEARNESS].map(|own| number + own * number.abs());
                found.push((!is_set, Range { node: name.clone(), input, ends }));
            }
        }
    }
    found.sort_by_key(|(is_default, _)| *is_default);
    found.into_iter().take(MOST_PICKED).map(|(_, range)| range).collect()
}
