//! Having a graph go by the names that its presets' knobs and outputs have now.

use std::sync::Arc;

use orogen_base::names;
use orogen_base::values::Wire;
use orogen_nodes::Form;

use super::Assets;
use crate::document::{ARGUMENT_PREFIX, Graph};

impl Graph {
    /// It changes no terrain. Returns a sentence for each name that it has replaced.
    #[doc(hidden)]
    pub fn follow_renamed(&mut self, assets: &mut Assets) -> Vec<String> {
        let presets = self.nodes.iter().filter(|(_, node)| node.kind.form == Form::Preset);
        let presets = Vec::from_iter(presets.map(|(name, node)| (name.clone(), Arc::clone(node))));
        if presets.is_empty() {
            return Vec::new();
        }
        let all = self.all_ports(assets);
        let mut notes = Vec::new();
        for (name, node) in presets {
            let ports = &all[&name];
            for (old, _) in node.arguments() {
                let Some(knob) = ports.find_argument(old).map(|own| &ports.arguments[own]) else {
                    continue;
                };
                let new = &knob.input.name;
                // If both names are given, that is a fault for its user to mend.
                if !names::same_keyword(new, old) && knob.key == format!("{ARGUMENT_PREFIX}{old}") {
                    self.rename_argument(&name, old, new);
                    notes.push(format!("The knob {old:?} of {name:?} is now called {new:?}."));
                }
            }
            let renamed = |wire: &Wire| {
                let (old, new) = (wire.output.as_ref()?, &ports.output(wire)?.name);
                (wire.node == name && !names::same_keyword(old, new)).then_some(new)
            };
            let read = self.nodes.values().flat_map(|own| own.wires().map(|(_, wire)| wire));
            let note = |wire: &Wire| {
                let (old, new) = (wire.output.as_ref()?, renamed(wire)?);
                Some(format!("The output {old:?} of {name:?} is now called {new:?}."))
            };
            let own = std::collections::BTreeSet::from_iter(
                read.chain(self.outputs.values()).filter_map(note),
            );
            if !own.is_empty() {
                self.rewire(&name, |wire| {
                    Some(Wire {
                        output: renamed(wire).or(wire.output.as_ref()).cloned(),
                        ..wire.clone()
                    })
                });
            }
            notes.extend(own);
        }
        notes
    }
}
