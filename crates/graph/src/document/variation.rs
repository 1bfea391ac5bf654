//! A seed and some values to try in place of a graph's own.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use orogen_base::error::{Refusal, Result};
use orogen_base::names;
use orogen_base::values::Value;
use orogen_nodes::{EXPORT_SETTINGS, VARIATION, VariationKeys};

use super::{ARGUMENT_PREFIX, Graph, Listing, Node};

/// `NODE.INPUT=VALUE`.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub node: String,
    pub input: String,
    /// As it would stand in the file.
    pub value: String,
}

#[derive(Debug, thiserror::Error)]
#[error("expected NODE.INPUT=VALUE, as in hills.amplitude=300, and not {0:?}")]
pub struct NoAssignment(String);

impl Refusal for NoAssignment {}

impl FromStr for Assignment {
    type Err = NoAssignment;

    fn from_str(text: &str) -> Result<Self, NoAssignment> {
        let parts =
            text.split_once('.').and_then(|(node, rest)| Some((node, rest.split_once('=')?)));
        let (node, (input, value)) = parts.ok_or_else(|| NoAssignment(text.into()))?;
        Ok(Self { node: node.into(), input: input.trim().into(), value: value.trim().into() })
    }
}

impl Assignment {
    /// What the graph has for its input, if that is set.
    pub(crate) fn value_in<'a>(&self, graph: &'a Graph) -> Option<&'a Value> {
        let wanted = self.input.trim_start_matches(ARGUMENT_PREFIX);
        let values = &graph.nodes.get(&self.node)?.values;
        let is_it =
            |key: &str| names::same_keyword(key.trim_start_matches(ARGUMENT_PREFIX), wanted);
        values.get(&self.input).or(values.iter().find(|(key, _)| is_it(key)).map(|own| own.1))
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}={}", self.node, self.input, self.value)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Variation {
    pub seed: Option<u32>,
    pub values: Vec<Assignment>,
}

fn keys_of(entry: &Node) -> VariationKeys {
    if *entry.kind == VARIATION.kind { VARIATION.keys } else { EXPORT_SETTINGS.variation }
}

impl Variation {
    /// That of a build, or of an entry of the `variations` section.
    pub fn of(entry: &Node) -> Self {
        let VariationKeys { seed, set } = keys_of(entry);
        Self {
            seed: entry.values.contains_key(entry.name_of(seed)).then(|| seed.of(entry)),
            values: set.of(entry).iter().filter_map(|own| own.parse().ok()).collect(),
        }
    }

    /// Any other kind of entry passes.
    pub fn check(entry: &Node) -> Result<(), NoAssignment> {
        let has_one = [&VARIATION.kind, &EXPORT_SETTINGS.kind].contains(&entry.kind);
        let mut lines = has_one.then(|| keys_of(entry).set.of(entry)).into_iter().flatten();
        lines.try_for_each(|own| own.parse::<Assignment>().map(drop))
    }

    pub fn store_in(&self, entry: &mut Node) {
        let VariationKeys { seed, set } = keys_of(entry);
        let values = Value::Names(self.values.iter().map(Assignment::to_string).collect());
        for (key, value) in [
            (entry.name_of(seed), self.seed.map(|own| Value::Number(own.into()))),
            (entry.name_of(set), (!self.values.is_empty()).then_some(values)),
        ] {
            entry.values.remove(key);
            entry.values.extend(value.map(|own| (key.into(), own)));
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// In place of any value that it has for that input.
    pub fn set(&mut self, assignment: Assignment) {
        self.values.retain(|own| (&own.node, &own.input) != (&assignment.node, &assignment.input));
        self.values.push(assignment);
    }

    pub fn applied_to(&self, graph: &Graph) -> Result<Graph> {
        let mut varied = graph.clone();
        varied.set_seed(self.seed.unwrap_or(graph.seed()));
        for Assignment { node, input, value } in &self.values {
            varied.set_ron(node, input, value)?;
        }
        Ok(varied)
    }

    /// A line for the title and the seed, and one for each value.
    pub fn caption(&self, title: &str) -> Vec<String> {
        let first = self.seed.map_or(title.into(), |own| format!("{title}: seed {own}"));
        let values =
            self.values.iter().map(|own| format!("{}.{} = {}", own.node, own.input, own.value));
        std::iter::once(first).chain(values).collect()
    }
}

#[doc(hidden)]
impl Graph {
    /// The one that its `variations` section has under this name.
    pub fn variation(&self, name: &str) -> Result<Variation> {
        let kept = self.listed(Listing::Variations);
        let known = || kept.keys().map(String::as_str);
        let place = names::position(known(), name)
            .ok_or_else(|| names::unknown("variation", name, known()))?;
        Ok(Variation::of(&kept[place]))
    }

    /// Changes each value that a variation or a build sets.
    pub(crate) fn edit_assignments(&mut self, change: impl Fn(&mut Assignment)) {
        self.edit_variations(|own| own.values.iter_mut().for_each(&change));
    }

    pub(crate) fn edit_variations(&mut self, mut change: impl FnMut(&mut Variation)) {
        let mut edit = |entry: &mut Arc<Node>| {
            let before = Variation::of(entry);
            let mut after = before.clone();
            change(&mut after);
            if after != before {
                after.store_in(Arc::make_mut(entry));
            }
        };
        self.listed_mut(Listing::Variations).values_mut().for_each(&mut edit);
        self.builds_mut().for_each(edit);
    }
}
