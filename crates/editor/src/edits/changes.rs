//! What an undo step did, in a few words.

use std::collections::BTreeSet;

use orogen_base::values::Value;
use orogen_graph::document::{Graph, Listing, Node};
use strum::VariantArray;

fn few(names: &[&String]) -> String {
    match names {
        [] | [_, _, _, ..] => format!("{} nodes", names.len()),
        _ => names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(" and "),
    }
}

fn missing_from<'a>(
    names: impl Iterator<Item = &'a String>,
    has: impl Fn(&str) -> bool,
) -> Vec<&'a String> {
    names.filter(|name| !has(name)).collect()
}

pub fn describe(before: &Graph, after: &Graph) -> String {
    let added = missing_from(after.nodes.keys(), |name| before.nodes.contains_key(name));
    let removed = missing_from(before.nodes.keys(), |name| after.nodes.contains_key(name));
    match (&removed[..], &added[..]) {
        ([], []) => {}
        ([old], [new]) if before.nodes[*old] == after.nodes[*new] => {
            return format!("Rename {old} to {new}");
        }
        ([], _) => return format!("Add {}", few(&added)),
        (_, []) => return format!("Delete {}", few(&removed)),
        _ => return format!("Replace {} with {}", few(&removed), few(&added)),
    }
    let changed: Vec<_> =
        after.nodes.keys().filter(|name| before.nodes[*name] != after.nodes[*name]).collect();
    let moved: Vec<_> = after
        .nodes
        .keys()
        .filter(|name| before.layout.get(*name) != after.layout.get(*name))
        .collect();
    match &changed[..] {
        _ if before.world != after.world => "Change the world".into(),
        _ if let Some(text) = of_locks(before, after) => text,
        [name] => of_node(name, &before.nodes[*name], &after.nodes[*name]),
        [_, ..] => format!("Change {}", few(&changed)),
        [] if !before.outputs.iter().eq(&after.outputs) => "Change the outputs".into(),
        [] if !moved.is_empty() => format!("Move {}", few(&moved)),
        [] if before.export != after.export => "Change a build".into(),
        [] => Listing::VARIANTS
            .iter()
            .find_map(|listing| of_listing(*listing, before, after))
            .unwrap_or("Change a comment".into()),
    }
}

fn of_locks(before: &Graph, after: &Graph) -> Option<String> {
    let only_in = |own: &Graph, other: &Graph| {
        own.lock_names().find(|name| other.lock_names().all(|own| own != *name)).map(str::to_owned)
    };
    Some(match (only_in(before, after), only_in(after, before)) {
        (Some(old), Some(new)) => format!("Rename {old} to {new}"),
        (Some(old), None) => format!("Unlock {old}"),
        (None, Some(new)) => format!("Lock {new}"),
        (None, None) => {
            let mut names = after.lock_names();
            format!(
                "Change the lock {}",
                names.find(|own| before.locks[*own] != after.locks[*own])?
            )
        }
    })
}

pub(super) fn of_node(name: &str, before: &Node, after: &Node) -> String {
    let keys: BTreeSet<_> = before.values.keys().chain(after.values.keys()).collect();
    match keys.into_iter().find(|key| before.values.get(*key) != after.values.get(*key)) {
        _ if before.revision != after.revision => format!("Upgrade {name}"),
        None if before.bypass != after.bypass => {
            format!("Switch {name} {}", if after.bypass { "off" } else { "on" })
        }
        None if before.is_wireless != after.is_wireless => {
            format!("{} the wires of {name}", if after.is_wireless { "Hide" } else { "Show" })
        }
        None if before.is_over_locks != after.is_over_locks => {
            format!("Put {name} {} the locks", if after.is_over_locks { "over" } else { "under" })
        }
        None => format!("Comment on {name}"),
        Some(key) => {
            let input = after.input_at(key);
            let label = input.label();
            match after.values.get(key) {
                None => format!("Reset {label} of {name}"),
                Some(Value::Wire(wire)) => format!("Wire {wire} to {label} of {name}"),
                Some(Value::Number(number)) => {
                    format!("Set {label} of {name} to {}{}", *number as f32, input.unit.suffix())
                }
                Some(Value::Choice(choice)) => format!("Set {label} of {name} to {choice}"),
                Some(_) => format!("Change {label} of {name}"),
            }
        }
    }
}

fn of_listing(listing: Listing, before: &Graph, after: &Graph) -> Option<String> {
    let (before, after) = (before.listed(listing), after.listed(listing));
    let verb = match after.len().cmp(&before.len()) {
        std::cmp::Ordering::Greater => "Add",
        std::cmp::Ordering::Less => "Remove",
        std::cmp::Ordering::Equal if before.iter().eq(after) => return None,
        std::cmp::Ordering::Equal => "Change",
    };
    Some(format!("{verb} a {}", listing.noun()))
}
