//! One node of a graph.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use orogen_base::names;
use orogen_base::values::{Invalid, Shape, Value, Wire};
use orogen_kinds::{LAYERS, MAP};
use orogen_nodes::{FileUse, Form, HasInputs, Input, InputId, InputType, Key, NodeKind};

use super::PRESETS;
use super::remarks::Remarks;
use crate::catalogue;

/// Marks the keys of [`Node::values`] that belong to an `inputs` map.
pub const ARGUMENT_PREFIX: &str = "inputs.";
/// The format version that brought revisions.
const REVISIONS_SINCE: u32 = 2;
/// The one that let colour into inputs that took only numbers before.
pub(super) const COLOR_PASSES_SINCE: u32 = 2;
const WIRELESS_SINCE: u32 = 2;
/// The one that let an Input node set a whole number.
const WHOLE_KNOBS_SINCE: u32 = 2;
/// The one that let it be a checkbox or a choice, and set one.
const WORD_KNOBS_SINCE: u32 = 3;
/// Also lassos, and Smooth on a mask.
const SOFT_STROKES_SINCE: u32 = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub kind: &'static NodeKind,
    /// Its kind's revision, or for a Preset that of the built-in preset.
    pub revision: u32,
    /// The inputs that are set, by their declared names. The rest have their defaults.
    pub values: BTreeMap<String, Value>,
    /// A bypassed node gives what each of its outputs declares.
    pub bypass: bool,
    /// The canvas shows its long wires as labels at their ends.
    pub is_wireless: bool,
    /// It acts on locked land too.
    pub is_over_locks: bool,
    /// Lines of comment, each without its `//`.
    pub comment: Vec<String>,
    /// The comments within its brackets, and within those of its `inputs` map.
    pub input_remarks: Remarks,
    pub argument_remarks: Remarks,
}

impl Node {
    pub fn new(kind: &'static NodeKind) -> Self {
        Self {
            kind,
            revision: kind.revision,
            values: BTreeMap::new(),
            bypass: false,
            is_wireless: false,
            is_over_locks: false,
            comment: Vec::new(),
            input_remarks: Remarks::default(),
            argument_remarks: Remarks::default(),
        }
    }

    /// A node of the kind that a user's text names.
    pub fn of_kind(name: &str, revision: u32) -> Result<Self, Invalid> {
        let kind = catalogue::newest(name).map_err(|invalid| with_preset_hint(invalid, name))?;
        let kind = if kind.form == Form::Preset { kind } else { catalogue::find(name, revision)? };
        Ok(Self { revision, ..Self::new(kind) })
    }

    /// All that may stand within its brackets.
    pub(super) fn field_names(&self) -> Vec<&'static str> {
        let inputs = self.kind.inputs.iter().map(|input| input.name.as_str());
        inputs
            .chain(self.kind.takes_arguments().then_some("inputs"))
            .chain(["bypass", "wireless", "over_locks", "revision"])
            .collect()
    }

    /// The input's value, or its default.
    pub fn value<'a>(&'a self, input: &'a Input) -> &'a Value {
        self.values.get(&input.name).unwrap_or(&input.default)
    }

    /// The name that a key's value is stored under.
    pub fn name_of<T, Mark>(&self, key: Key<T, Mark>) -> &'static str {
        &self.kind.input(key.id).name
    }

    /// Sets an input, with no check.
    pub fn store<T, Mark>(&mut self, key: Key<T, Mark>, value: Value) {
        self.values.insert(self.name_of(key).into(), value);
    }

    /// The wire into the input that is stored under `key`.
    pub fn wire(&self, key: &str) -> Option<&Wire> {
        self.values.get(key)?.as_wire()
    }

    pub fn wires(&self) -> impl Iterator<Item = (&str, &Wire)> {
        self.values.iter().filter_map(|(input, value)| Some((input.as_str(), value.as_wire()?)))
    }

    /// The declaration of what is stored under `key`. An entry of the `inputs` map has one that
    /// takes whatever it may.
    pub fn input_at(&self, key: &str) -> Cow<'static, Input> {
        self.kind.input_named(key).map_or_else(
            || Cow::Owned(Input::argument(key.strip_prefix(ARGUMENT_PREFIX).unwrap_or(key))),
            Cow::Borrowed,
        )
    }

    /// The entries of the `inputs` map.
    pub fn arguments(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.values
            .iter()
            .filter_map(|(key, value)| Some((key.strip_prefix(ARGUMENT_PREFIX)?, value)))
    }

    /// Each input that holds the path of a file, with what the file is for and the path as it is
    /// written.
    pub fn paths(&self) -> impl Iterator<Item = (&'static Input, FileUse, &str)> {
        self.kind.inputs.iter().flat_map(|input| {
            let (leads_to, paths) = match (input.ty, self.value(input)) {
                (InputType::File(leads_to), Value::Text(written)) => {
                    (leads_to, std::slice::from_ref(written))
                }
                (InputType::Files(leads_to), Value::Names(paths)) => (leads_to, &paths[..]),
                _ => (FileUse::Export, &[][..]),
            };
            paths
                .iter()
                .filter(move |written| leads_to.is_path(written))
                .map(move |written| (input, leads_to, written.as_str()))
        })
    }

    /// Has a Map hold the shapes of its file, and let go of that file.
    pub(crate) fn take_in_shapes(&mut self, mut shapes: Vec<Arc<Shape>>) {
        shapes.extend(MAP.shapes.of(self).iter().cloned());
        self.store(MAP.shapes, Value::Shapes(shapes.into()));
        self.values.remove(self.name_of(MAP.path));
    }

    /// Whether it gives materials or points, which follow their ground when that is reworked.
    pub(super) fn stands_on_its_ground(&self) -> bool {
        matches!(self.kind.form, Form::Stack { .. }) || self.kind.placement.is_some()
    }

    /// The oldest file format that can hold it.
    pub fn format_version(&self) -> u32 {
        let holds_color = |(key, value): (&String, &Value)| {
            matches!(value, Value::Color(_))
                && self.kind.input_named(key).is_none_or(|input| input.takes_color)
        };
        let has_wired_count = self
            .wires()
            .any(|(key, _)| self.kind.input_named(key).is_some_and(Input::takes_only_a_knob));
        let has_word_knob = self.values.iter().any(|(key, value)| {
            let input = self.input_at(key);
            match value {
                Value::Wire(_) => matches!(input.ty, InputType::Choice(_) | InputType::Flag),
                Value::Flag(_) | Value::Word(_) => input.takes_words,
                _ => false,
            }
        });
        let has_newer_stroke =
            |(key, value): (&String, &Value)| match (self.input_at(key).ty, value) {
                (InputType::Strokes(brushes), Value::Strokes(strokes)) => {
                    let mut tips = strokes.iter().map(|own| own.tip());
                    tips.any(|own| {
                        own.is_soft || own.is_filled || own.brush.paints() != brushes[0].paints()
                    })
                }
                _ => false,
            };
        let needs = [
            (self.values.iter().any(has_newer_stroke), SOFT_STROKES_SINCE),
            (has_word_knob, WORD_KNOBS_SINCE),
            (self.revision > 1, REVISIONS_SINCE),
            (self.values.iter().any(holds_color), COLOR_PASSES_SINCE),
            (self.is_wireless, WIRELESS_SINCE),
            (self.is_over_locks, super::lock::LOCKS_SINCE),
            (has_wired_count, WHOLE_KNOBS_SINCE),
        ];
        let inputs = self
            .kind
            .inputs
            .iter()
            .filter(|input| self.values.contains_key(&input.name))
            .map(|input| input.since);
        needs
            .into_iter()
            .filter_map(|(applies, version)| applies.then_some(version))
            .chain(inputs)
            .chain(
                matches!(self.kind.form, Form::Stack { .. }).then(|| LAYERS.biome.of(self).since()),
            )
            .fold(self.kind.since, u32::max)
    }
}

impl HasInputs for Node {
    fn fixed(&self, input: InputId) -> Option<&Value> {
        let input = self.kind.input(input);
        match self.value(input) {
            // Only a plan knows what the knob gives.
            Value::Wire(_) => input.takes_only_a_knob().then_some(&input.default),
            value => Some(value),
        }
    }
}

fn with_preset_hint(invalid: Invalid, name: &str) -> Invalid {
    match (invalid, PRESETS.iter().find(|preset| names::same_keyword(preset.name, name))) {
        (Invalid::Unknown(unknown), Some(preset)) => unknown
            .with_hint(&format!(" (for the preset, write Preset(path: {:?}))", preset.name))
            .into(),
        (invalid, _) => invalid,
    }
}
