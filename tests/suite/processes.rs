//! Glacier and Coast, and the second revisions of Thermal and Snow, on shapes whose outcome is
//! known.

use orogen::{Graph, Request};

use crate::support::*;

fn custom(body: &str) -> String {
    format!(r#""ground": Custom(code: "fn f(p: vec2f) -> f32 {{ return {body}; }}")"#)
}

/// West to east through the middle, a sample to each `step` metres.
fn section(graph: &Graph, node: &str, step: f64) -> Vec<f32> {
    let side = (graph.world_size()[0] / step) as u32 + 1;
    evaluate(graph, &Request::new(side, 3).region(0, 1, side, 1).node(node)).values().to_vec()
}

#[test]
fn ice_turns_a_v_into_a_u() {
    let valley = custom("0.6 * abs(p.x - 2000.0) + 0.12 * (4000.0 - p.y)");
    let graph = graph_sized(
        4000.0,
        &format!(
            r#"{valley}, "out": Glacier(input: "ground", extent: 1, width: 700, depth: 120, resolution: 129)"#
        ),
    );
    let after = section(&graph, "out", 10.0);
    let scoured = section(&graph, "out.scoured", 10.0);
    // Height above the floor grows as the distance to this power: 1 for a V, and 2 for a parabola.
    let rise = |out: usize| 0.5 * (after[200 - out] + after[200 + out]) - after[200];
    let exponent = (rise(40) / rise(20)).log2();
    assert!((1.5..2.6).contains(&exponent), "{exponent}");
    assert!(after[200] < 240.0 - 60.0 && scoured[200] == 1.0);
    assert_eq!(
        section(
            &graph_sized(
                4000.0,
                &format!(r#"{valley}, "out": Glacier(input: "ground", extent: 0, resolution: 65)"#)
            ),
            "out.scoured",
            100.0
        ),
        [0.0; 41]
    );
}

#[test]
fn a_cliff_sheds_scree_that_rests_at_its_angle_and_meets_the_rock_in_a_line() {
    let graph = graph(&format!(
        r#"{}, "out": Thermal(revision: 2, input: "ground", duration: 1, resolution: 257)"#,
        custom("clamp(3.0 * (p.x - 500.0), 0.0, 200.0)")
    ));
    let before = section(&graph, "ground", 0.5);
    let after = section(&graph, "out", 0.5);
    let scree = section(&graph, "out.deposit", 0.5);
    let apron: Vec<_> = (0..scree.len()).filter(|at| scree[*at] > 0.99).collect();
    let middle = apron[apron.len() / 2];
    let top = apron[apron.len() - 1];
    let slope = |from: usize, to: usize| (after[to] - after[from]) / (0.5 * (to - from) as f32);
    assert!(
        (28.0..37.0).contains(&slope(middle, top - 8).atan().to_degrees()),
        "{}",
        slope(middle, top - 8)
    );
    assert!(
        slope(top - 3, top - 1) < 1.2 && slope(top + 1, top + 3) > 1.8,
        "the contact should be within a metre"
    );
    let volume = |sign: f32| {
        before
            .iter()
            .zip(&after)
            .map(|(before, after)| (sign * (after - before)).max(0.0))
            .sum::<f32>()
    };
    assert!(
        volume(-1.0) > 500.0 && (volume(1.0) / volume(-1.0) - 1.0).abs() < 0.25,
        "{} and {}",
        volume(1.0),
        volume(-1.0)
    );
}

#[test]
fn snow_lies_high_up_and_buries_small_crags_but_not_cliffs() {
    let slope = custom("0.3 * p.x + 0.6 * sin(p.x) + clamp(3.0 * (p.x - 800.0), 0.0, 150.0)");
    let graph = graph(&format!(
        r#"{slope}, "out": Snow(revision: 2, input: "ground", snow_line: 100, transition: 50, wind: 0, resolution: 101)"#
    ));
    let [before, after, mask, depth] =
        ["ground", "out", "out.mask", "out.depth"].map(|node| section(&graph, node, 1.0));
    let roughness = |heights: &[f32]| {
        mean(heights[500..700].windows(3).map(|three| (three[0] + three[2] - 2.0 * three[1]).abs()))
    };
    assert!(before[..200] == after[..200] && roughness(&after) < 0.05 * roughness(&before));
    assert!(
        (mean(depth[500..700].iter().copied()) - 4.0).abs() < 0.4
            && mask[600] == 1.0
            && mask[825] == 0.0
    );
}

#[test]
fn waves_cut_a_cliff_or_lay_a_beach() {
    let shore = |more: &str| {
        let graph = graph_sized(
            4000.0,
            &format!(
                r#"{}, "out": Coast(input: "ground", retreat: 150, resolution: 257, {more})"#,
                custom("0.3 * (p.x - 2000.0)")
            ),
        );
        ["ground", "out", "out.beach", "out.rock", "out.water_level"]
            .map(|node| section(&graph, node, 2.0))
    };
    let steepest = |heights: &[f32]| {
        heights.windows(3).map(|three| (three[2] - three[0]) / 4.0).fold(0.0, f32::max)
    };
    let [before, cliffed, beach, rock, level] = shore("beaches: 0");
    assert!(
        steepest(&cliffed) > 1.7
            && rock[1010] > 0.9
            && before[1200..] == cliffed[1200..]
            && level.iter().all(|level| *level == 0.0)
    );
    assert!(cliffed.iter().zip(&beach).all(|(height, sand)| *height < 0.0 || *sand < 0.5));
    // 80 m offshore the sea was 24 m deep.
    assert!(cliffed[960] > -15.0);

    let [_, sandy, beach, ..] = shore("beaches: 1");
    let dry_sand: Vec<_> = sandy
        .iter()
        .zip(&beach)
        .filter(|(height, sand)| **height > 0.0 && **sand > 0.9)
        .map(|(height, _)| *height)
        .collect();
    assert!(dry_sand.len() > 12 && steepest(&dry_sand) < 0.12, "{dry_sand:?}");
}
