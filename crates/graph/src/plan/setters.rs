//! Setting an input by the name that a user gives. Which entry of an `inputs` map that means is for
//! the preset or the code to say, so these edits live where those are read.

use orogen_base::error::Result;
use orogen_base::names;
use orogen_base::values::{Value, Wire};

use super::{Assets, Plan};
use crate::document::{ARGUMENT_PREFIX, Graph};

impl Graph {
    /// Sets a numeric input, replacing any wire.
    pub fn set(&mut self, node: &str, input: &str, number: f64) -> Result<()> {
        self.set_value(node, &self.spelling(node, input)?, Value::Number(number))
    }

    /// Sets any input from the text that would stand in the file: `Add`, `true`, `[100, 250]`.
    /// A wire, a colour or a path may go without its quotes.
    pub fn set_ron(&mut self, node: &str, input: &str, text: &str) -> Result<()> {
        self.set_from_text(node, &self.spelling(node, input)?, text)
    }

    /// Wires `source`, which is `"node"` or `"node.output"`, into an input of `node`.
    pub fn connect(&mut self, source: &str, node: &str, input: &str) -> Result<()> {
        self.set_value(node, &self.spelling(node, input)?, Value::Wire(Wire::parse(source)))
    }

    /// Returns an input to its default.
    pub fn reset(&mut self, node: &str, input: &str) -> Result<()> {
        self.unset(node, &self.spelling(node, input)?)
    }

    /// `input` as the node already spells it, if its `inputs` map has it in another case.
    fn spelling(&self, name: &str, input: &str) -> Result<String> {
        let node = self.node(name)?;
        let wanted = input.strip_prefix(ARGUMENT_PREFIX).unwrap_or(input);
        let written = || node.arguments().map(|(written, _)| written);
        let is_respelt = written().all(|each| each != wanted)
            && written().any(|each| names::same_keyword(each, wanted));
        if is_respelt && node.kind.input_named(input).is_none() {
            let plan = Plan::new(self, &mut Assets::default());
            if let Some(ports) = plan.ports(name)
                && let Some(index) = ports.find_argument(wanted)
            {
                return Ok(ports.arguments[index].key.clone());
            }
        }
        Ok(input.into())
    }
}
