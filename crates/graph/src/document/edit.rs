//! The basic edits. Each keeps the graph valid, or fails and changes nothing.

use std::fmt::Display;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use orogen_base::error::{Cause, Diagnostic, Error, Result};
use orogen_base::values::{Signal, Value, Wire, World, check_name};
use orogen_base::{files, limits, names};
use orogen_nodes::{Input, Role};

use super::syntax::Syntax;
use super::{ARGUMENT_PREFIX, Graph, Listing, Node, Origin, parse_value, validate};

fn refusal(node: Option<&str>, message: impl Display) -> Error {
    Diagnostic::new(message).of_node(node.map(str::to_owned)).into()
}

impl Graph {
    /// Adds a node of the given kind, such as `"Fbm"`, at revision 1 and with every input at its
    /// default.
    pub fn add_node(&mut self, name: &str, kind: &str) -> Result<()> {
        self.add_node_at_revision(name, kind, 1)
    }

    /// As [`add_node`](Self::add_node), at any revision. `orogen nodes` shows each kind's newest.
    pub fn add_node_at_revision(&mut self, name: &str, kind: &str, revision: u32) -> Result<()> {
        let node = Node::of_kind(kind, revision).map_err(|invalid| refusal(Some(name), invalid))?;
        self.insert_node(name, node)
    }

    /// Removes a node. Inputs that it fed return to their defaults, and outputs that it fed go.
    pub fn remove_node(&mut self, name: &str) -> Result<()> {
        self.node(name)?;
        self.rewire(name, |_| None);
        self.nodes.shift_remove(name);
        self.layout.remove(name);
        self.forget_strays();
        Ok(())
    }

    /// Sets an input from the text that would stand in the file.
    /// A bare word is a wire, unless `is_a_word`.
    pub(crate) fn set_from_text(
        &mut self,
        node: &str,
        input: &str,
        text: &str,
        is_a_word: bool,
    ) -> Result<()> {
        let (_, declared) = self.declared_input(node, input)?;
        let read = |text: &str| -> Result<Value, Cause> {
            let syntax = Syntax::parse(text).map_err(|_| declared.wrong_type())?;
            parse_value::value(&declared, syntax).map_err(|misread| misread.cause)
        };
        let is_literal = Syntax::parse(text)
            .is_ok_and(|syntax| syntax.string().is_some() || syntax.number().is_some());
        let takes_string =
            declared.signal().is_some() || matches!(declared.default, Value::Text(_));
        let value = if takes_string && !is_literal && !is_a_word {
            read(&format!("{text:?}"))
        } else {
            read(text)
        };
        self.set_value(node, input, value.map_err(|message| refusal(Some(node), message))?)
    }

    #[doc(hidden)]
    pub fn unset(&mut self, node: &str, input: &str) -> Result<()> {
        let (key, _) = self.declared_input(node, input)?;
        let declared = self.node(node)?.input_at(&key);
        if declared.takes_color && self.store(node, &key, None).is_err() {
            return self.store(node, &key, Some(Role::Color.nothing()));
        }
        self.store(node, &key, None)
    }

    /// Makes `source`, which is `"node"` or `"node.output"`, the output called `name`.
    pub fn set_output(&mut self, name: &str, source: &str) -> Result<()> {
        let wire = Wire::parse(source);
        check_name(name)
            .and_then(|()| validate::wire(self, &wire, None))
            .map_err(|message| refusal(None, message))?;
        self.outputs.insert(name.into(), wire);
        Ok(())
    }

    /// Sets the seed that every node's own seed is mixed with.
    pub fn set_seed(&mut self, seed: u32) {
        self.world.seed = seed;
    }

    /// Sets the world's extent in metres: west to east, then north to south.
    pub fn set_world_size(&mut self, size: [f64; 2]) -> Result<()> {
        self.set_world(World { size, ..self.world })
    }

    #[doc(hidden)]
    pub fn set_world(&mut self, world: World) -> Result<()> {
        validate::world(&world).map_err(|message| refusal(None, message))?;
        if let Some(georeference) =
            self.georeference.as_mut().filter(|_| world.frame() != self.world.frame())
        {
            // It keeps its scale, and its north-west corner.
            georeference.extent = (georeference.extent / glam::DVec2::from(self.world.frame())
                * glam::DVec2::from(world.frame()))
            .clamp(glam::DVec2::splat(1e-12), glam::DVec2::splat(limits::MAGNITUDE));
        }
        self.world = world;
        Ok(())
    }

    #[doc(hidden)]
    pub fn node(&self, name: &str) -> Result<&Node> {
        let unknown = || refusal(None, names::unknown("node", name, self.node_names()));
        self.nodes.get(name).map(Arc::as_ref).ok_or_else(unknown)
    }

    #[doc(hidden)]
    pub fn node_mut(&mut self, name: &str) -> Result<&mut Node> {
        self.node(name)?;
        Ok(Arc::make_mut(&mut self.nodes[name]))
    }

    #[doc(hidden)]
    pub fn check_new_name(&self, name: &str) -> Result<()> {
        check_name(name).map_err(|message| refusal(None, message))?;
        if self.nodes.contains_key(name) {
            return Err(refusal(None, format!("there is already a node called {name:?}")));
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn insert_node(&mut self, name: &str, node: Node) -> Result<()> {
        self.check_new_name(name)?;
        if self.nodes.len() >= limits::NODES {
            return Err(refusal(None, format!("a graph can have at most {} nodes", limits::NODES)));
        }
        self.nodes.insert(name.into(), Arc::new(node));
        Ok(())
    }

    #[doc(hidden)]
    pub fn set_value(&mut self, node: &str, input: &str, value: Value) -> Result<()> {
        let (key, declared) = self.declared_input(node, input)?;
        let checked = declared.check(&value).and_then(|()| match &value {
            Value::Wire(wire) => validate::wire(self, wire, Some(&declared))
                .and_then(|()| validate::no_cycle(self, &wire.node, node)),
            _ => Ok(()),
        });
        checked.map_err(|message| refusal(Some(node), message))?;
        self.store(node, &key, Some(value))
    }

    /// Sets or unsets an input. Colour may start or stop passing through the node, and its readers
    /// must take that.
    fn store(&mut self, name: &str, key: &str, value: Option<Value>) -> Result<()> {
        let before = self.node(name)?.input_at(key).takes_color.then(|| self.clone());
        let values = &mut self.node_mut(name)?.values;
        match value {
            Some(value) => values.insert(key.into(), value),
            None => values.remove(key),
        };
        let gives = |graph: &Self| validate::signal(graph, &Wire::to(name));
        if let Some(before) = before.filter(|before| gives(before) != gives(self))
            && let Some(broken) = validate::wiring(self, &Default::default()).into_iter().next()
        {
            *self = before;
            return Err(refusal(
                Some(name),
                format!(
                    "that would change what it gives to {:?}: {}",
                    broken.node.unwrap_or_default(),
                    broken.message
                ),
            ));
        }
        Ok(())
    }

    /// The key that `input` is stored under, and its declaration.
    fn declared_input(&self, node: &str, input: &str) -> Result<(String, Input)> {
        let kind = self.node(node)?.kind;
        if let Some(declared) = kind.input_named(input) {
            return Ok((declared.name.clone(), declared.clone()));
        }
        let argument = input.strip_prefix(ARGUMENT_PREFIX).unwrap_or(input);
        if kind.takes_arguments() && check_name(argument).is_ok() {
            return Ok((format!("{ARGUMENT_PREFIX}{argument}"), Input::argument(argument)));
        }
        let known = kind.inputs.iter().map(|input| input.name.as_str());
        let what = format!("{} input", kind.name);
        let unknown = Input::labelled(&kind.inputs, input).map_or_else(
            || names::unknown(&what, input, known),
            |meant| meant.named_by_label(&what, input),
        );
        Err(refusal(Some(node), unknown))
    }

    /// The inputs where a colour passes into `node` by a wire that is to be lost. Each must be left
    /// a colour, or the node's readers would be given a number.
    #[doc(hidden)]
    pub fn colors_passing(&self, node: &Node, is_lost: impl Fn(&Wire) -> bool) -> Vec<String> {
        let passes = |key: &str| node.kind.input_named(key).is_some_and(|input| input.takes_color);
        let lost = node.wires().filter(|(key, wire)| {
            is_lost(wire) && passes(key) && validate::signal(self, wire) == Some(Signal::Color)
        });
        lost.map(|(key, _)| key.to_owned()).collect()
    }

    /// Replaces every wire that leaves `source`. `None` removes it.
    #[doc(hidden)]
    pub fn rewire(&mut self, source: &str, replacement: impl Fn(&Wire) -> Option<Wire>) {
        let is_lost = |wire: &Wire| wire.node == source && replacement(wire).is_none();
        let greyed = self.nodes.iter().flat_map(|(name, node)| {
            self.colors_passing(node, is_lost).into_iter().map(move |key| (name.clone(), key))
        });
        for (name, key) in greyed.collect::<Vec<_>>() {
            Arc::make_mut(&mut self.nodes[&name]).values.insert(key, Role::Color.nothing());
        }

        let keep = |wire: &mut Wire| {
            wire.node != source || replacement(wire).map(|new| *wire = new).is_some()
        };
        for node in
            self.nodes.values_mut().filter(|node| node.wires().any(|(_, wire)| wire.node == source))
        {
            Arc::make_mut(node).values.retain(|_, value| match value {
                Value::Wire(wire) => keep(wire),
                _ => true,
            });
        }
        self.outputs.retain(|_, wire| keep(wire));
    }

    /// The graph as it must read at `path`: its relative paths still lead to the same files.
    #[doc(hidden)]
    pub fn moved_to(&self, path: &Path) -> Self {
        self.rehomed(Origin::File(path.to_owned()))
    }

    #[doc(hidden)]
    pub fn rehomed(&self, origin: Origin) -> Self {
        let folder = files::folder_of(origin.path().unwrap_or(Path::new(""))).to_owned();
        let rewrite = |written: &str| {
            let target = self.origin.resolve(written);
            let leads_elsewhere =
                || files::resolved(&origin.resolve(written)) != files::resolved(&target);
            (self.origin != origin && Path::new(written).is_relative() && leads_elsewhere())
                .then(|| relative_path(&target, &folder))
        };
        Self { origin: origin.clone(), ..self.with_paths(rewrite) }
    }

    /// The graph with each path to a file replaced, where `rewrite` gives a replacement.
    #[doc(hidden)]
    pub fn with_paths(&self, rewrite: impl Fn(&str) -> Option<String>) -> Self {
        self.with_paths_by(&rewrite)
    }

    pub(super) fn with_paths_by(&self, rewrite: &dyn Fn(&str) -> Option<String>) -> Self {
        let mut graph = self.clone();
        for lock in graph.locks.values_mut().filter(|lock| !lock.files.is_empty()) {
            *lock = lock.with_paths(rewrite).into();
        }
        let builds = graph.listings[Listing::Builds as usize].entries.values_mut();
        for node in graph.nodes.values_mut().chain(&mut graph.export).chain(builds) {
            let changes: Vec<_> = node
                .paths()
                .filter_map(|(input, _, written)| {
                    Some((input, written.to_owned(), rewrite(written)?))
                })
                .collect();
            for (input, old, new) in changes {
                match Arc::make_mut(node).values.get_mut(&input.name) {
                    Some(Value::Names(paths)) => paths
                        .iter_mut()
                        .filter(|path| **path == old)
                        .take(1)
                        .for_each(|path| path.clone_from(&new)),
                    Some(path) => *path = Value::Text(new),
                    None => {}
                }
            }
        }
        graph
    }
}

/// `target` as seen from `folder`, with forward slashes; absolute if they share no root.
pub fn relative_path(target: &Path, folder: &Path) -> String {
    let real = |path: &Path| {
        files::resolved(files::folder_of(path)).join(path.file_name().unwrap_or_default())
    };
    let as_spelt = steps_between(&files::absolute(folder), &files::absolute(target));
    // A link that the user went through is kept, so that the project can move with it.
    let stays_inside =
        |steps: &PathBuf| steps.components().all(|step| step != Component::ParentDir);
    let steps = as_spelt
        .filter(stays_inside)
        .or_else(|| steps_between(&files::resolved(folder), &real(target)));
    steps
        .unwrap_or_else(|| files::absolute(target))
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

fn steps_between(folder: &Path, target: &Path) -> Option<PathBuf> {
    let shared = target.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    (shared > 0).then(|| up.chain(target.components().skip(shared)).collect())
}
