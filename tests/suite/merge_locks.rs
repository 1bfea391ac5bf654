//! Locks through `orogen merge`.

use orogen::Graph;

use crate::merge::{choices, merge_texts};
use crate::support::*;

const WEST: [f64; 4] = [100.0, 100.0, 200.0, 200.0];
const BESIDE_IT: [f64; 4] = [320.0, 100.0, 200.0, 200.0];
const EAST: [f64; 4] = [700.0, 600.0, 200.0, 200.0];

fn land(graph: &Graph, area: [f64; 4]) -> Vec<f32> {
    samples_in(graph, spaced(graph, 10.0), 10.0, area)
}

/// With another seed, and then that place locked.
fn revised(graph: &Graph, seed: u32, name: &str, area: [f64; 4]) -> Graph {
    let mut graph = graph.clone();
    graph.set("out", "seed", seed.into()).unwrap();
    graph.lock(name, area).unwrap();
    graph.set("out", "seed", 0.0).unwrap();
    graph
}

fn merged([base, ours, theirs]: [&Graph; 3]) -> (i32, [Graph; 2]) {
    let (status, text, _) = merge_texts(&base.to_ron(), &ours.to_ron(), &theirs.to_ron());
    (status, choices(&text).map(|own| Graph::parse(&own).unwrap()))
}

fn hills() -> Graph {
    graph(r#""out": Fbm(scale: 300, amplitude: 30, octaves: 2, seed: 0)"#)
}

#[test]
fn each_sides_new_lock_keeps_its_land_even_under_one_name() {
    let base = hills();
    let [ours, theirs] =
        [(1, WEST), (2, EAST)].map(|(seed, area)| revised(&base, seed, "lock 1", area));
    let (status, [result, _]) = merged([&base, &ours, &theirs]);
    assert!(status == 0 && result.lock_names().count() == 2);
    assert!(land(&result, WEST) == land(&ours, WEST) && land(&result, EAST) == land(&theirs, EAST));
    assert!(land(&result, WEST) != land(&base, WEST));
}

#[test]
fn a_new_lock_keeps_its_land_when_the_other_side_unlocks_its_neighbour() {
    let base = revised(&hills(), 1, "town", WEST);
    let mut unlocked = base.clone();
    unlocked.unlock("town").unwrap();
    let farm = revised(&base, 2, "farm", BESIDE_IT);
    for [ours, theirs] in [[&unlocked, &farm], [&farm, &unlocked]] {
        let (status, [result, _]) = merged([&base, ours, theirs]);
        assert!(status == 0 && result.lock_names().eq(["farm"]));
        assert_eq!(land(&result, BESIDE_IT), land(&farm, BESIDE_IT));
    }
}

#[test]
fn two_new_locks_of_different_land_in_one_place_are_a_conflict() {
    let base = hills();
    let sides = [(1, "a"), (2, "b")].map(|(seed, name)| revised(&base, seed, name, WEST));
    let (status, results) = merged([&base, &sides[0], &sides[1]]);
    assert_eq!(
        (status, results.map(|own| land(&own, WEST))),
        (1, sides.map(|own| land(&own, WEST)))
    );
}
