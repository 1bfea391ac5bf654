//! Merging locks. Each is taken whole, with the earlier ones that it was joined to as they then
//! were.

use std::collections::HashMap;
use std::sync::Arc;

use indexmap::IndexMap;
use orogen_base::limits;

use super::Side;
use super::merger::{Merger, Three};
use crate::document::lock::retired_name;
use crate::document::{Graph, Lock};

type Locks = IndexMap<String, Arc<Lock>>;

/// A lock, but for the names of those that it was joined to.
fn content(lock: &Lock) -> Lock {
    Lock { after: Vec::new(), is_unlocked: false, ..lock.clone() }
}

fn describe(lock: &Option<&Lock>) -> String {
    let Some(lock) = lock else { return "unlocked".into() };
    let [low, high] = lock.zone.outline_bounds();
    let but = if lock.zone.is_all_but { "all but " } else { "" };
    let (nodes, seed) = (lock.graph.nodes.len(), lock.graph.world.seed);
    format!(
        "{but}({}, {}) to ({}, {}), rim {} m, with {nodes} nodes and seed {seed}",
        low.x, low.y, high.x, high.y, lock.rim
    )
}

/// Whether one would hide land that the other keeps.
fn contend(one: &Lock, other: &Lock, graph: &Graph) -> bool {
    /// Places along each side of what their boxes share.
    const TRIED: u32 = 64;
    let ([low, high], [other_low, other_high]) = (one.zone.bounds(), other.zone.bounds());
    let corner = graph.world.corner();
    let low = low.max(other_low).max(corner);
    let high = high.min(other_high).min(corner + glam::DVec2::from(graph.world.size));
    let place = |index: u32| {
        low + (high - low) * (glam::uvec2(index % TRIED, index / TRIED).as_dvec2() + 0.5)
            / f64::from(TRIED)
    };
    let is_in_both = |place| [one, other].iter().all(|own| own.zone.clearance(place) < 0.0);
    low.cmplt(high).all()
        && !(one.graph.has_same_terrain(&other.graph) && one.presets == other.presets)
        && (0..TRIED * TRIED).map(place).any(is_in_both)
}

impl Merger<'_> {
    pub fn locks(&mut self, all: Three<&Graph>) -> Locks {
        let lists = all.map(|own| Vec::from_iter(&own.locks));
        if let Some(side) = self.settled(&lists) {
            return side.of(all).locks.clone();
        }
        let live = all.map(|graph| {
            IndexMap::<_, _>::from_iter(
                graph.lock_names().map(|own| (own, content(&graph.locks[own]))),
            )
        });
        let mut sides = HashMap::new();
        let mut kept = self.in_order("the locks", live.each_ref(), |merger, name, locks| {
            let side = merger.side(&format!("the lock {name:?}"), &locks, describe);
            sides.insert(*name, side);
            side.of(locks).cloned()
        });
        let is_only_in = |own: usize, name: &str| {
            (0..3).all(|side| live[side].contains_key(name) == (side == own))
        };
        let [ours, theirs] = [1, 2]
            .map(|own| Vec::from_iter(kept.keys().copied().filter(|name| is_only_in(own, name))));
        let mut pairs = ours.iter().flat_map(|one| theirs.iter().map(move |other| [*one, *other]));
        if let Some(pair) = pairs.find(|[one, other]| contend(&kept[one], &kept[other], all[1])) {
            let what = "the land that a new lock of each side keeps";
            let winner = self.ask(what, pair.map(|own| format!("as the lock {own:?} has it")));
            let losers = if winner == Side::Ours { &theirs } else { &ours };
            kept.sort_by_cached_key(|name, _| losers.contains(name));
        }
        let mut joined = Joined { locks: Locks::new(), live: kept.keys().copied().collect(), all };
        for name in kept.keys() {
            let lock = joined.with_its_earlier(sides[name], name);
            joined.locks.insert((*name).into(), lock.into());
        }
        if joined.locks.len() <= limits::LOCKS {
            return joined.locks;
        }
        let counts = [all[1], all[2]].map(|own| format!("{} locks", own.locks.len()));
        self.ask("the locks, which are too many together", counts).of(all).locks.clone()
    }
}

struct Joined<'a> {
    locks: Locks,
    /// The names that the locks in effect will have.
    live: Vec<&'a str>,
    all: Three<&'a Graph>,
}

impl Joined<'_> {
    /// A side's lock. Any that it was joined to, and that has since changed or gone, is added as an
    /// unlocked one.
    fn with_its_earlier(&mut self, side: Side, name: &str) -> Lock {
        let locks = &side.of(self.all).locks;
        let mut needed = vec![name];
        for (own, lock) in locks.iter().rev() {
            if needed.contains(&own.as_str()) {
                needed.extend(lock.after.iter().map(String::as_str));
            }
        }
        let mut names: HashMap<&str, String> = HashMap::new();
        let renamed = |lock: &Lock, names: &HashMap<&str, String>| Lock {
            after: lock.after.iter().map(|own| names[own.as_str()].clone()).collect(),
            ..content(lock)
        };
        for (own, lock) in
            locks.iter().filter(|(own, _)| *own != name && needed.contains(&own.as_str()))
        {
            let wanted = renamed(lock, &names);
            let is_it =
                |other: &Lock| other.after == wanted.after && content(other) == content(&wanted);
            let known =
                self.locks.iter().find(|(_, other)| is_it(other)).map(|(known, _)| known.clone());
            let found = known.unwrap_or_else(|| {
                let is_taken = |own: &str| self.locks.contains_key(own) || self.live.contains(&own);
                let free = if is_taken(own) { retired_name(own, is_taken) } else { own.clone() };
                self.locks.insert(free.clone(), Lock { is_unlocked: true, ..wanted }.into());
                free
            });
            names.insert(own, found);
        }
        renamed(&locks[name], &names)
    }
}
