//! Text in, a valid [`Graph`] or every problem out.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::sync::Arc;

use orogen_base::error::{Diagnostic, Error, Position, Result};
use orogen_base::values::{ANY, Invalid, Wire, check_name, check_range};
use orogen_base::{limits, names};
use orogen_nodes::Input;

use super::outline::{is_newer_format, last_node_name};
use super::parse_value::Misread;
use super::syntax::{Lines, Syntax};
use super::{
    ARGUMENT_PREFIX, FORMAT_VERSION, Graph, Listing, Location, Node, Origin, PLAIN_BUILD, comments,
    outline, parse_value, remarks, validate,
};

mod locks;
mod world;

pub use world::WORLD_SETTINGS;

pub const SECTIONS: [&str; 14] = [
    "version",
    "world",
    "nodes",
    "locks",
    "outputs",
    "export",
    "builds",
    "variations",
    "former_names",
    "views",
    "groups",
    "notes",
    "reroutes",
    "layout",
];

pub fn graph(text: &str, origin: Origin) -> Result<Graph> {
    let (code, comments) = comments::extract(text);
    let mut parser = Parser {
        lines: Lines::new(&code, text),
        graph: Graph { origin, ..Graph::default() },
        positions: HashMap::new(),
        problems: Vec::new(),
        unreadable: HashSet::new(),
        node: None,
    };
    if let Some((offset, count)) = outline::overlong_list(&code) {
        parser.node = last_node_name(&code[..offset]);
        let cause = format!(
            "this list has {count} items, and the limit is {} strokes, or fewer of anything else",
            limits::STROKES
        );
        parser.fail(offset, cause);
        return parser.finish();
    }
    let root = Syntax::parse(&code);
    match &root {
        _ if code.trim().is_empty() => {
            parser.fail(0, "the file is empty; a graph starts with Terrain(version: 1, …)")
        }
        Ok(root) => parser.terrain(*root),
        Err(_) if is_newer_format(text) => {
            parser.fail(0, "this file is in a newer format; update Orogen to open it")
        }
        Err(_) if let Some(offset) = super::merge::first_marker(&code) => parser.fail(
            offset,
            "a merge has left a conflict here. Open the file in Orogen's editor to choose, or keep \
             one side and delete the lines of <<<<<<<, ======= and >>>>>>>",
        ),
        Err(error) => parser.syntax_error(&code, error),
    }
    let mut graph = parser.finish()?;
    if let Ok(root) = root {
        remarks::attach(&mut graph, root, &parser.lines, &comments);
    }
    graph.forget_canvas_strays();
    Ok(graph)
}

struct Parser<'a> {
    lines: Lines<'a>,
    graph: Graph,
    positions: HashMap<Location, Position>,
    problems: Vec<Diagnostic>,
    /// Nodes that exist but could not be read; wires to them are no further fault.
    unreadable: HashSet<String>,

    /// The node being read.
    node: Option<String>,
}

impl<'a> Parser<'a> {
    fn finish(&mut self) -> Result<Graph> {
        self.graph.positions = Arc::new(std::mem::take(&mut self.positions));
        self.problems.extend(validate::wiring(&self.graph, &self.unreadable));
        if !self.problems.is_empty() {
            self.problems.sort_by_key(|problem| problem.position);
            self.problems.truncate(limits::DIAGNOSTICS);
            return Err(Error::graph(std::mem::take(&mut self.problems)));
        }
        Ok(std::mem::take(&mut self.graph))
    }

    fn fail(&mut self, offset: usize, message: impl Display) {
        if self.problems.len() < limits::DIAGNOSTICS {
            let file = self.graph.origin.label();
            let position = Some(self.lines.position(offset));
            self.problems
                .push(Diagnostic::new(message).at(file, position).of_node(self.node.clone()));
        }
    }

    fn fail_at(&mut self, syntax: Syntax, message: impl Display) {
        self.fail(self.lines.offset(syntax), message);
    }

    /// Passes a value on, or records why there is none.
    fn accept<T>(&mut self, syntax: Syntax, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|message| self.fail_at(syntax, message)).ok()
    }

    fn syntax_error(&mut self, code: &str, error: &ron::error::SpannedError) {
        let offset = self.lines.offset_of(Position::new(error.span.end.line, error.span.end.col));
        let (before, after) = code.split_at(offset);
        self.node = last_node_name(before);
        let digit = |c: char| c.is_ascii_digit();
        let after_decimal_comma = before
            .trim_end_matches(digit)
            .strip_suffix(',')
            .is_some_and(|rest| rest.ends_with(digit));
        let message = match &error.code {
            _ if after_decimal_comma && (after.starts_with(digit) || before.ends_with(digit)) => {
                "a number has a comma in it; write 0.5 for a half and 8000 for eight thousand"
                    .into()
            }
            _ if after.starts_with(['“', '”', '„']) => {
                "curly quotes; use straight ones (\")".into()
            }
            _ if after.starts_with('=') || before.ends_with('=') => {
                "write a colon between a name and its value, as in scale: 2000".into()
            }
            _ if before.ends_with(digit)
                && after.starts_with(|c: char| c.is_alphabetic() || c == '°' || c == '%') =>
            {
                "a number takes no unit; lengths are in metres and angles in degrees".into()
            }
            ron::Error::InvalidEscape(_) => {
                "a backslash starts an escape in a string; in a path, write / or \\\\".into()
            }
            ron::Error::Eof => "the file ends too soon; a closing bracket is missing".into(),
            ron::Error::ExceededRecursionLimit => "brackets are nested too deeply".into(),
            other => format!("syntax error: {other}"),
        };
        self.fail(offset, message);
    }

    /// The fields of a struct under their `known` spellings. Reports unknown and repeated ones.
    fn fields(
        &mut self,
        syntax: Syntax<'a>,
        what: &str,
        known: &[&'a str],
        inputs: &[Input],
    ) -> Vec<(&'a str, Syntax<'a>)> {
        let expected = format!("expected each {what} with its name, as in ({}: …)", known[0]);
        let mut fields: Vec<(&str, Syntax)> = Vec::new();
        for (name, value) in
            self.accept(syntax, syntax.fields().ok_or(expected)).unwrap_or_default()
        {
            let offset = self.lines.key_offset(value);
            match known.iter().find(|known| names::same_keyword(known, &name)) {
                None if let Some(input) = Input::labelled(inputs, &name) => {
                    self.fail(offset, input.named_by_label(what, &name))
                }
                None => {
                    let hint = if known.contains(&"inputs") {
                        format!(". Its own inputs go in inputs: {{{name:?}: …}}")
                    } else {
                        String::new()
                    };
                    self.fail(
                        offset,
                        names::unknown(what, &name, known.iter().copied()).with_hint(&hint),
                    )
                }
                Some(known) if fields.iter().any(|(seen, _)| seen == known) => {
                    self.fail(offset, Invalid::Repeated((*known).into()))
                }
                Some(known) => fields.push((known, value)),
            }
        }
        fields
    }

    /// The entries of a map as (name, key, value). Reports bad and repeated names.
    fn entries(&mut self, syntax: Syntax<'a>, what: &str) -> Vec<(String, Syntax<'a>, Syntax<'a>)> {
        let expected =
            || format!("expected a map with each {what}'s name in quotes, as in {{\"name\": …}}");
        let raw = self.accept(syntax, syntax.entries().ok_or_else(expected)).unwrap_or_default();
        let counted = check_range(
            &format!("the number of {what}s"),
            raw.len() as f64,
            (0.0, limits::NODES as f64),
        );
        if self.accept(syntax, counted).is_none() {
            return Vec::new();
        }
        let mut first_uses = HashMap::new();
        let mut entries = Vec::new();
        for (key, value) in raw {
            let Some(name) = self.accept(key, key.string().ok_or_else(expected)) else { continue };
            if self.accept(key, check_name(&name)).is_none() {
                continue;
            }
            if let Some(first) = first_uses.get(&name) {
                let line = self.lines.position(*first).line;
                self.fail_at(
                    key,
                    format!("duplicate {what} name {name:?}; it is first used on line {line}"),
                );
            } else {
                first_uses.insert(name.clone(), self.lines.offset(key));
                entries.push((name, key, value));
            }
        }
        entries
    }

    fn mark(&mut self, location: Location, syntax: Syntax) {
        self.positions.insert(location, self.lines.position(self.lines.offset(syntax)));
    }

    fn terrain(&mut self, root: Syntax<'a>) {
        let named_right = root.name().is_empty() || names::same_keyword(root.name(), "Terrain");
        let (Some(raw), true) = (root.fields(), named_right) else {
            return self.fail_at(
                root,
                "this is not a terrain graph; one starts with Terrain(version: 1, …)",
            );
        };
        // The version comes first: in a newer file, anything else may mean something new.
        let written = raw
            .iter()
            .find(|(name, _)| names::same_keyword(name, "version"))
            .map(|(_, value)| (*value, value.number()));
        let version = written.and_then(|(_, number)| number).unwrap_or(0.0) as u32;
        match written {
            None => self.fail_at(root, "the version is missing; add version: 1"),
            Some((_, Some(version)))
                if (1..=FORMAT_VERSION).map(f64::from).any(|known| known == version) => {}
            Some((value, Some(version))) if version > f64::from(FORMAT_VERSION) => {
                let message = format!(
                    "this file has format version {version}, and this Orogen reads up to version \
                     {FORMAT_VERSION}; update Orogen to open it"
                );
                return self.fail_at(value, message);
            }
            Some((value, _)) => self.fail_at(
                value,
                format!("the version must be a whole number from 1 to {FORMAT_VERSION}"),
            ),
        }

        for (name, value) in self.fields(root, "section", &SECTIONS, &[]) {
            match name {
                "world" => self.world(value, version),
                "nodes" => self.nodes(value),
                "locks" => self.locks(value),
                "outputs" => self.outputs(value),
                "export" => {
                    self.graph.export = Some(Arc::new(self.node_inputs(
                        "",
                        Node::new(&orogen_nodes::EXPORT_SETTINGS.kind),
                        value,
                    )))
                }
                _ if let Some(listing) = Listing::of_section(name) => self.listing(listing, value),
                "layout" => self.layout(value),
                _ => {}
            }
        }
        self.graph.layout.retain(|name, _| self.graph.nodes.contains_key(name));
        if self.graph.export.is_some()
            && self.graph.listed(Listing::Builds).contains_key(PLAIN_BUILD)
        {
            self.fail_at(
                root,
                format!(
                    "a build is called {PLAIN_BUILD:?}, and so is the export section; rename it"
                ),
            );
        }
    }

    fn nodes(&mut self, syntax: Syntax<'a>) {
        for (name, key, value) in self.entries(syntax, "node") {
            self.named_node(name, key, value);
        }
    }

    fn named_node(&mut self, name: String, key: Syntax<'a>, value: Syntax<'a>) {
        self.node = Some(name.clone());
        self.mark(Location::Node(name.clone()), key);
        if let Some(node) = self.bare_node(value) {
            let node = self.node_inputs(&name, node, value);
            self.graph.nodes.insert(name, Arc::new(node));
        } else {
            self.unreadable.insert(name);
        }
        self.node = None;
    }

    /// The revision is read before the inputs, since it decides which there are.
    fn bare_node(&mut self, syntax: Syntax<'a>) -> Option<Node> {
        let written = syntax
            .fields()
            .into_iter()
            .flatten()
            .find(|(name, _)| names::same_keyword(name, "revision"));
        let Some((_, written)) = written else {
            return self.accept(syntax, Node::of_kind(syntax.name(), 1));
        };
        let input = Input {
            reader: orogen_nodes::Reader::Planner,
            ..Input::count("revision", 1, (1, u32::MAX), "").build()
        };
        let revision = self.accept(
            written,
            parse_value::value(&input, written).map_err(|misread| misread.cause),
        )?;
        self.accept(syntax, Node::of_kind(syntax.name(), revision.as_number()? as u32))
    }

    fn node_inputs(&mut self, name: &str, mut node: Node, syntax: Syntax<'a>) -> Node {
        let kind = node.kind;

        for (field, value) in
            self.fields(syntax, &format!("{} input", kind.name), &node.field_names(), &kind.inputs)
        {
            if let Some(input) = kind.input_named(field) {
                self.input(name, &mut node, field.into(), input, value);
            } else if let Some(own) = match field {
                "bypass" => Some(&mut node.bypass),
                "wireless" => Some(&mut node.is_wireless),
                "over_locks" => Some(&mut node.is_over_locks),
                _ => None,
            } {
                let flag = parse_value::flag(value).ok_or(format!("{field} takes true or false"));
                *own = self.accept(value, flag) == Some(true);
            } else if field == "revision" {
                self.mark(Location::input(name, field), value);
            } else if field == "inputs" {
                for (argument, _, value) in self.entries(value, "input") {
                    let takes_words = kind.form == orogen_nodes::Form::Preset;
                    let input = Input { takes_words, ..Input::argument(&argument) };
                    self.input(
                        name,
                        &mut node,
                        format!("{ARGUMENT_PREFIX}{argument}"),
                        &input,
                        value,
                    );
                }
            }
        }
        self.accept(syntax, super::Variation::check(&node).map_err(|cause| cause.to_string()));
        node
    }

    fn input(
        &mut self,
        name: &str,
        node: &mut Node,
        key: String,
        input: &Input,
        syntax: Syntax<'a>,
    ) {
        self.mark(Location::input(name, &key), syntax);
        match parse_value::value(input, syntax) {
            Ok(value) => drop(node.values.insert(key, value)),
            Err(Misread { at, cause }) => self.fail_at(at, cause),
        }
    }

    fn outputs(&mut self, syntax: Syntax<'a>) {
        for (name, _, value) in self.entries(syntax, "output") {
            self.mark(Location::Output(name.clone()), value);
            let expected = format!("output {name:?} takes a node's name in quotes");
            if let Some(wire) = self.accept(value, value.string().ok_or(expected)) {
                self.graph.outputs.insert(name, Wire::parse(&wire));
            }
        }
    }

    fn listing(&mut self, listing: Listing, syntax: Syntax<'a>) {
        for (name, _, value) in self.entries(syntax, listing.noun()) {
            let entry = self.node_inputs("", Node::new(listing.kind()), value);
            self.graph.listed_mut(listing).insert(name, Arc::new(entry));
        }
    }

    fn layout(&mut self, syntax: Syntax<'a>) {
        for (name, _, value) in self.entries(syntax, "layout position") {
            let position = parse_value::pair(value).ok_or("a layout position looks like (120, 40)");
            let Some(position) = self.accept(value, position) else { continue };
            let in_range = position
                .into_iter()
                .try_for_each(|coordinate| check_range("a layout position", coordinate, ANY));
            if self.accept(value, in_range).is_some() {
                self.graph
                    .layout
                    .insert(name, position.map(|coordinate| coordinate.round() as i32));
            }
        }
    }
}
