//! Renaming a node or an output, and all that names it.

use std::sync::Arc;

use orogen_base::error::{Refusal, Result};
use orogen_base::values::{Value, Wire, check_name};
use orogen_nodes::{EXPORT_SETTINGS, Form};

use super::{ARGUMENT_PREFIX, Face, Graph, Listing, socket_name};

#[derive(Debug, thiserror::Error)]
#[error("there is already an output called {0:?}")]
struct OutputNameTaken(String);

impl Refusal for OutputNameTaken {}

impl Graph {
    /// `wanted`, or if that is taken, the same with the first number that is free.
    #[doc(hidden)]
    pub fn free_name(&self, wanted: &str) -> String {
        free_name(wanted, |name| self.nodes.contains_key(name))
    }

    #[doc(hidden)]
    pub fn rename(&mut self, old: &str, new: &str) -> Result<()> {
        self.check_new_name(new)?;
        self.node(old)?;
        self.relabel(old, new);
        if self.nodes[new].kind.form == Form::Parameter {
            self.set_former_name(Face::Knob, old, new);
        }
        // An output of points that is named after its node follows it, since that name goes into
        // the names of files.
        let is_own_points = self.nodes[new].kind.placement.is_some()
            && self.outputs.get(old).is_some_and(|wire| wire.node == new);
        if is_own_points && self.output(new).is_none() {
            self.rename_output(old, new)?;
        }
        Ok(())
    }

    /// Does nothing unless `old` is a node and `new` is free.
    pub(super) fn relabel(&mut self, old: &str, new: &str) {
        let Some(index) = self.nodes.get_index_of(old) else { return };
        if self.nodes.replace_index(index, new.into()).is_err() {
            return;
        }
        self.rewire(old, |wire| Some(Wire { node: new.into(), ..wire.clone() }));
        self.edit_members(Listing::Groups, |_, members| {
            members.iter_mut().filter(|own| *own == old).for_each(|own| *own = new.into())
        });
        self.edit_members(Listing::Reroutes, |_, sockets| {
            for socket in sockets {
                if let Some((_, input)) = socket.split_once('.').filter(|(node, _)| *node == old) {
                    *socket = socket_name(new, input);
                }
            }
        });
        if let Some(position) = self.layout.remove(old) {
            self.layout.insert(new.into(), position);
        }
        self.remarks.layout.rename(old, new);
        self.redirect_former_names(Face::Knob, old, new);
        self.edit_assignments(|own| {
            own.node = if own.node == old { new } else { &own.node }.into()
        });
    }

    /// Stores an entry of a node's `inputs` map under another name.
    pub(crate) fn rename_argument(&mut self, name: &str, old: &str, new: &str) {
        let [old_key, new_key] = [old, new].map(|own| format!("{ARGUMENT_PREFIX}{own}"));
        let node = Arc::make_mut(&mut self.nodes[name]);
        if let Some(value) = node.values.remove(&old_key) {
            node.values.insert(new_key.clone(), value);
        }
        node.argument_remarks.rename(old, new);
        self.edit_assignments(|own| {
            if own.node == name && [old, &old_key].contains(&own.input.as_str()) {
                own.input = new.into();
            }
        });
        let [old, new] = [old_key, new_key].map(|key| socket_name(name, &key));
        self.edit_members(Listing::Reroutes, |_, sockets| {
            sockets.iter_mut().filter(|own| **own == old).for_each(|own| own.clone_from(&new))
        });
    }

    #[doc(hidden)]
    pub fn rename_output(&mut self, old: &str, new: &str) -> Result<()> {
        self.relabel_output(old, new)?;
        self.set_former_name(Face::Output, old, new);
        Ok(())
    }

    pub(super) fn relabel_output(&mut self, old: &str, new: &str) -> Result<()> {
        check_name(new)?;
        let Some(index) = self.outputs.get_index_of(old) else { return Ok(()) };
        self.outputs.replace_index(index, new.into()).map_err(|_| OutputNameTaken(new.into()))?;
        self.remarks.outputs.rename(old, new);
        self.redirect_former_names(Face::Output, old, new);
        for build in self.builds_mut() {
            for key in [EXPORT_SETTINGS.output, EXPORT_SETTINGS.masks] {
                let names = Vec::from_iter(key.of(&**build).split(',').map(str::trim));
                if names.contains(&old) {
                    let names = Vec::from_iter(
                        names.into_iter().map(|own| if own == old { new } else { own }),
                    );
                    let text = names.join(", ");
                    Arc::make_mut(build).store(key, Value::Text(text));
                }
            }
        }
        // Otherwise the old name would live on in the locks, and the new one would not be locked.
        for lock in self.locks.values_mut().filter(|lock| lock.graph.outputs.contains_key(old)) {
            Arc::make_mut(lock).graph.relabel_output(old, new)?;
        }
        Ok(())
    }
}

pub(super) fn free_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let wanted: String = wanted
        .trim_start_matches('#')
        .chars()
        .map(|c| if c == '.' { '_' } else { c })
        .take(orogen_base::limits::NAME_CHARS - 8)
        .collect();
    let stem = Some(without_number(&wanted)).filter(|stem| !stem.trim().is_empty());
    let numbered = (2..).map(|number| format!("{}{number}", stem.unwrap_or("node")));
    let mut names = std::iter::once(wanted.clone()).chain(numbered);
    names.find(|name| !name.trim().is_empty() && !is_taken(name)).unwrap_or_default()
}

pub(super) fn without_number(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit())
}
