//! The two rules that all the rest is made of: for one value, and for named things in order.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::Hash;

use indexmap::IndexMap;

use super::{Conflict, Side};

/// The base's, ours and theirs.
pub type Three<T> = [T; 3];

pub struct Merger<'a> {
    winner: &'a dyn Fn(&str) -> Side,
    /// While there is none, what stands for the base is not heeded.
    pub has_base: bool,
    pub conflicts: Vec<Conflict>,
    asked: HashSet<String>,
    pub notes: Vec<String>,
}

impl Side {
    pub(super) fn of<T>(self, [_, ours, theirs]: Three<T>) -> T {
        if self == Self::Ours { ours } else { theirs }
    }
}

/// On one line, and short enough for a dialog.
pub fn brief(text: &str) -> String {
    const MOST_CHARS: usize = 160;
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    match line.char_indices().nth(MOST_CHARS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}

/// For what is not worth a question: the side that changed it, or else ours.
pub fn quietly<T: PartialEq>([base, ours, theirs]: Three<T>) -> T {
    if ours == base { theirs } else { ours }
}

/// Every key of the three, with what `each` makes of its values.
pub fn by_key<K: Ord + Clone, V>(
    all: Three<&BTreeMap<K, V>>,
    mut each: impl FnMut(&K, Three<Option<&V>>) -> Option<V>,
) -> BTreeMap<K, V> {
    let keys: BTreeSet<_> = all.iter().flat_map(|own| own.keys()).collect();
    let entry = |key: &K| Some((key.clone(), each(key, all.map(|own| own.get(key)))?));
    keys.into_iter().filter_map(entry).collect()
}

impl<'a> Merger<'a> {
    pub fn new(winner: &'a dyn Fn(&str) -> Side, has_base: bool) -> Self {
        Self { winner, has_base, conflicts: Vec::new(), asked: HashSet::new(), notes: Vec::new() }
    }

    /// Records a conflict, unless it is known.
    pub fn ask(&mut self, what: &str, [ours, theirs]: [String; 2]) -> Side {
        if self.asked.insert(what.into()) {
            let [ours, theirs] = [ours, theirs].map(|own| brief(&own));
            self.conflicts.push(Conflict { what: what.into(), ours, theirs });
        }
        (self.winner)(what)
    }

    /// The side to take, unless both have changed it and differ.
    pub fn settled<T: PartialEq>(&self, [base, ours, theirs]: &Three<T>) -> Option<Side> {
        match self.has_base {
            _ if ours == theirs => Some(Side::Ours),
            true if theirs == base => Some(Side::Ours),
            true if ours == base => Some(Side::Theirs),
            _ => None,
        }
    }

    pub fn side<T: PartialEq>(
        &mut self,
        what: &str,
        all: &Three<T>,
        show: impl Fn(&T) -> String,
    ) -> Side {
        self.settled(all).unwrap_or_else(|| self.ask(what, [&all[1], &all[2]].map(show)))
    }

    pub fn pick<T: PartialEq>(
        &mut self,
        what: &str,
        all: Three<T>,
        show: impl Fn(&T) -> String,
    ) -> T {
        self.side(what, &all, show).of(all)
    }

    /// As [`by_key`], in an order that keeps each side's new entries after what they followed.
    pub fn in_order<K: Hash + Ord + Clone, V>(
        &mut self,
        what: &str,
        all: Three<&IndexMap<K, V>>,
        mut each: impl FnMut(&mut Self, &K, Three<Option<&V>>) -> Option<V>,
    ) -> IndexMap<K, V> {
        let [base, ours, theirs] = all;
        let is_shared = |key: &&K| ours.contains_key(*key) && theirs.contains_key(*key);
        let is_old = |key: &&K| is_shared(key) && base.contains_key(*key);
        let orders = all.map(|own| Vec::from_iter(own.keys().filter(is_old)));
        let leader = self.side(&format!("the order of {what}"), &orders, |order| {
            let places = order.iter().filter_map(|key| base.get_index_of(*key));
            Vec::from_iter(places.map(|place| (place + 1).to_string())).join(", ")
        });
        // What one side alone has, by the shared key that it follows.
        let runs = [ours, theirs].map(|own| {
            let (mut runs, mut last) = (HashMap::<_, Vec<_>>::new(), None);
            for key in own.keys() {
                match is_shared(&key) {
                    true => last = Some(key),
                    false => runs.entry(last).or_default().push(key),
                }
            }
            runs
        });
        let mut merged = IndexMap::new();
        for shared in std::iter::once(None).chain(leader.of(all).keys().filter(is_shared).map(Some))
        {
            let mut after = Vec::from_iter(runs.iter().filter_map(|own| own.get(&shared)));
            // So that it does not matter which side is ours.
            after.sort_by_key(|run| run.iter().find(|key| !base.contains_key(**key)));
            for key in shared.into_iter().chain(after.into_iter().flatten().copied()) {
                let value = each(self, key, all.map(|own| own.get(key)));
                merged.extend(value.map(|value| (key.clone(), value)));
            }
        }
        merged
    }
}
