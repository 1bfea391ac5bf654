//! Writes the locks. What an earlier lock has already is written as that lock's name.

use super::remarks::Remarks;
use super::write::{self, Keyed, field, named, spread, string};
use super::{Graph, Lock};

pub fn locks(graph: &Graph) -> String {
    let entry = |(place, (name, lock)): (usize, (_, &std::sync::Arc<Lock>))| {
        let earlier =
            Vec::from_iter(graph.locks.iter().take(place).map(|(name, own)| (name, &**own)));
        named(String::as_str(name), &indented(&one(lock, &earlier), 2))
    };
    let entries = Vec::from_iter(graph.locks.iter().enumerate().map(entry));
    spread(["{", "}"], &entries, &graph.remarks.locks, 1)
}

/// As if it began at the left edge.
fn one(lock: &Lock, earlier: &[(&String, &Lock)]) -> String {
    let pair = |corner: &glam::DVec2| format!("({}, {})", corner.x, corner.y);
    let mut fields = vec![match lock.zone.as_box() {
        Some([x, y, width, length]) => field("box", &format!("({x}, {y}, {width}, {length})")),
        None => field(
            "outline",
            &format!("[{}]", Vec::from_iter(lock.zone.corners().iter().map(pair)).join(", ")),
        ),
    }];
    fields.extend(lock.zone.is_all_but.then(|| field("all_but", "true")));
    fields.push(field("rim", &lock.rim.to_string()));
    fields.extend(lock.is_unlocked.then(|| field("unlocked", "true")));
    let after = Vec::from_iter(lock.after.iter().map(|name| string(name))).join(", ");
    fields.extend((!after.is_empty()).then(|| field("after", &format!("[{after}]"))));
    let holder = |has: &dyn Fn(&Lock) -> bool| {
        earlier.iter().find(|(_, other)| has(other)).map(|(name, _)| string(name))
    };
    fields.extend(terrain(&lock.graph, &|name| {
        holder(&|other| other.graph.nodes.get(name) == lock.graph.nodes.get(name))
    }));
    let preset = |(name, preset): (_, &std::sync::Arc<Graph>)| {
        let shared = holder(&|other| other.presets.get(name) == Some(preset));
        let own = || {
            indented(&spread(["(", ")"], &terrain(preset, &|_| None), &Remarks::default(), 0), 2)
        };
        named(String::as_str(name), &shared.unwrap_or_else(own))
    };
    let presets = Vec::from_iter(lock.presets.iter().map(preset));
    let imported = lock.files.iter().filter(|(path, _)| lock.imports().any(|own| own == *path));
    let files = Vec::from_iter(imported.map(|(path, own)| named(path, &string(own))));
    for (name, entries) in [("presets", presets), ("files", files)] {
        fields.extend((!entries.is_empty()).then(|| field(name, &map(&entries))));
    }
    spread(["(", ")"], &fields, &Remarks::default(), 0)
}

/// `shared` gives what stands for a node that another lock has.
fn terrain(graph: &Graph, shared: &dyn Fn(&str) -> Option<String>) -> [Keyed<'static>; 3] {
    let node = |(name, node): (_, &std::sync::Arc<_>)| {
        named(String::as_str(name), &shared(name).unwrap_or_else(|| write::node(name, node)))
    };
    [
        field("world", &write::world(graph)),
        field("nodes", &map(&Vec::from_iter(graph.nodes.iter().map(node)))),
        field("outputs", &write::outputs(graph)),
    ]
}

fn map(entries: &[Keyed]) -> String {
    spread(["{", "}"], entries, &Remarks::default(), 1)
}

/// With each line after the first moved in by so many steps, but for those of a raw string.
fn indented(text: &str, steps: usize) -> String {
    let mut is_raw = false;
    let line = |(index, line): (usize, &str)| {
        let indent = write::INDENT.repeat(if index == 0 || is_raw { 0 } else { steps });
        let opened = line.rfind(": r#\"").map(|start| &line[start + ": r#\"".len()..]);
        is_raw = opened.or(is_raw.then_some(line)).is_some_and(|rest| !rest.contains("\"#"));
        indent + line
    };
    text.split_inclusive('\n').enumerate().map(line).collect()
}
