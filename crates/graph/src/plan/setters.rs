//! Setting an input by the name that a user gives. Which entry of an `inputs` map that means is for
//! the preset or the code to say, so these edits live where those are read.

use orogen_base::error::Result;
use orogen_base::names;
use orogen_base::values::{Value, Wire};
use orogen_nodes::{Form, InputType};

use super::{Assets, Ports};
use crate::document::{ARGUMENT_PREFIX, Graph};

impl Graph {
    /// Sets a numeric input, replacing any wire.
    pub fn set(&mut self, node: &str, input: &str, number: f64) -> Result<()> {
        self.set_value(node, &self.spelling(node, input)?, Value::Number(number))
    }

    /// Sets any input from the text that would stand in the file: `Add`, `true`, `[100, 250]`.
    /// A wire, a colour or a path may go without its quotes.
    pub fn set_ron(&mut self, node: &str, input: &str, text: &str) -> Result<()> {
        let key = self.spelling(node, input)?;
        let is_a_word = !self.nodes.contains_key(text)
            && text.starts_with(char::is_alphabetic)
            && self.takes_a_word(node, &key);
        self.set_from_text(node, &key, text, is_a_word)
    }

    /// Wires `source`, which is `"node"` or `"node.output"`, into an input of `node`.
    pub fn connect(&mut self, source: &str, node: &str, input: &str) -> Result<()> {
        self.set_value(node, &self.spelling(node, input)?, Value::Wire(Wire::parse(source)))
    }

    /// Returns an input to its default.
    pub fn reset(&mut self, node: &str, input: &str) -> Result<()> {
        self.unset(node, &self.spelling(node, input)?)
    }

    fn ports_of(&self, name: &str) -> Option<Ports> {
        self.all_ports(&mut Assets::default()).remove(name)
    }

    /// Whether it is a preset's checkbox or choice, or the default of one.
    fn takes_a_word(&self, name: &str, key: &str) -> bool {
        let node = &self.nodes[name];
        if let Some(input) = node.kind.input_named(key) {
            return input.takes_words
                && matches!(node.value(input), Value::Flag(_) | Value::Word(_));
        }
        let knob = |ports: Ports| {
            let place = ports.find_argument(key.strip_prefix(ARGUMENT_PREFIX).unwrap_or(key))?;
            Some(ports.arguments[place].input.ty)
        };
        matches!(self.ports_of(name).and_then(knob), Some(InputType::Flag | InputType::Word))
    }

    /// `input` as the node already spells it, if its `inputs` map has it in another case or under
    /// another of its names.
    fn spelling(&self, name: &str, input: &str) -> Result<String> {
        let node = self.node(name)?;
        let wanted = input.strip_prefix(ARGUMENT_PREFIX).unwrap_or(input);
        let written = || node.arguments().map(|(written, _)| written);
        let is_respelt = written().all(|each| each != wanted)
            && written()
                .any(|each| names::same_keyword(each, wanted) || node.kind.form == Form::Preset);
        if is_respelt
            && node.kind.input_named(input).is_none()
            && let Some(ports) = self.ports_of(name)
            && let Some(index) = ports.find_argument(wanted)
        {
            return Ok(ports.arguments[index].key.clone());
        }
        Ok(input.into())
    }
}
