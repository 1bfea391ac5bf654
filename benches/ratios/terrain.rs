//! Brushes and erosion.

use orogen::bench::{self, Stage};
use orogen::{Device, Engine, Export, Graph, Request};

use crate::{Engines, FBM, Outcome, graph, race, ratio};

pub const STARTER: &str = include_str!("../../graphs/starter.ron");
/// What a new graph was in the first release.
const FIRST_STARTER: &str = r#""a": Fbm(scale: 3600, amplitude: 750, gain: 0.45), "b": Warp(input: "a", strength: 250), "out": Erode(input: "b")"#;
/// And in the second.
const SECOND_STARTER: &str = r#"Terrain(version: 2, world: (size: 8000), nodes: {
    "mountains": Fbm(scale: 4000, amplitude: 600, gain: 0.42),
    "bent": Warp(input: "mountains", strength: 250),
    "eroded": Erode(revision: 2, input: "bent", resolution: 769),
    "rivers": Rivers(revision: 2, input: "eroded"),
}, outputs: {"height": "rivers", "water_level": "rivers.water_level"})"#;

/// Strokes of radius 40 m and length 150 m, spread evenly over the 8 km world, on Fbm.
/// `shift` moves them all east.
fn painted(kind: &str, count: usize, shift: f64) -> orogen::Result<Graph> {
    let brushes = if kind == "Sculpt" {
        &["Smooth", "Pull", "Noise", "Level", "Push"][..]
    } else {
        &["Paint", "Paint", "Erase"]
    };
    let stroke = |index: usize| {
        let [x, y, turn] = [0.754_877_666, 0.569_840_291, 0.618_033_989]
            .map(|step| (0.5 + step * index as f64).fract());
        let point = |along: f64| {
            let angle = std::f64::consts::TAU * turn + 0.002 * along;
            format!(
                "({:.1}, {:.1})",
                8000.0 * x + shift + along * angle.cos(),
                8000.0 * y + along * angle.sin()
            )
        };
        format!(
            "(brush: {}, outer: 40, height: 10, points: [{}]),",
            brushes[(index + 2) % brushes.len()],
            [0.0, 75.0, 150.0].map(point).join(",")
        )
    };
    let strokes: String = (0..count).map(stroke).collect();
    graph(&match kind {
        "Sculpt" => format!(
            r#""ground": Fbm(), "brush": Sculpt(input: "ground", strokes: [{strokes}]), "out": Level(input: "brush", mask: 0)"#
        ),
        _ => format!(
            r#""ground": Fbm(), "brush": BrushMask(strokes: [{strokes}]), "out": Level(input: "ground", mask: "brush")"#
        ),
    })
}

pub fn brushes(Engines { gpu: engine, .. }: &Engines) -> Outcome {
    let show = bench::previewer(engine, 257, Stage::Lit)?;
    let folder = tempfile::tempdir()?;
    for kind in ["BrushMask", "Sculpt"] {
        let mut many = painted(kind, 2000, 0.0)?;
        let mut few = painted(kind, 10, 0.0)?;
        let dab = |terrain: &mut Graph| {
            Ok(bench::add_dab(terrain, "brush", [8.0, 3.0]).and_then(|()| show(terrain))?)
        };
        ratio(
            &format!("{kind}, a dab to its new 257² preview: 2,000 strokes / 10"),
            race(20, || dab(&mut many), || dab(&mut few))?,
            Some(2.0),
        );

        // Other strokes each time, so that nothing that is made of them comes from the cache.
        let fresh = |count| {
            (1..=3)
                .map(|round| painted(kind, count, round.into()))
                .collect::<orogen::Result<Vec<_>>>()
        };
        let mut many = fresh(2000)?;
        let mut few = fresh(10)?;
        let export = |unused: &mut Vec<Graph>| {
            let terrain = unused.pop().ok_or("no graph is left")?;
            let prepared = engine.statistics().nodes_prepared;
            engine.export(
                &terrain,
                &Export::new(folder.path().join("a.png"), Request::new(2049, 2049)),
            )?;
            if engine.statistics().nodes_prepared > prepared {
                Ok(())
            } else {
                Err("the strokes came from the cache".into())
            }
        };
        ratio(
            &format!("{kind}, 2049² PNG export: 2,000 strokes / 10"),
            race(3, || export(&mut many), || export(&mut few))?,
            Some(3.0),
        );
    }
    Ok(())
}

pub fn erosion(Engines { gpu: engine, .. }: &Engines) -> Outcome {
    let seed = std::cell::Cell::new(0);
    let erode = |side: u32| {
        let mut terrain = graph(&format!(
            r#""ground": Fbm(), "out": Erode(input: "ground", resolution: {side})"#
        ))?;
        terrain.set_seed(seed.replace(seed.get() + 1));
        Ok(engine.evaluate(&terrain, &Request::new(side, side)).map(drop)?)
    };
    let mut fbm = bench::kernel(engine, &graph(FBM)?, 2048)?;
    ratio(
        "Erode revision 1 on a 513 grid / 2048² Fbm",
        race(5, || erode(513), || Ok(fbm()?))?,
        Some(15.0),
    );
    ratio("Erode revision 1: 2049 grid / 513", race(2, || erode(2049), || erode(513))?, Some(20.0));

    let show = bench::previewer(engine, 1025, Stage::Lit)?;
    let first_preview = |mut terrain: Graph| {
        terrain.set_seed(seed.replace(seed.get() + 1));
        Ok(show(&terrain)?)
    };
    let new = Graph::parse(STARTER)?;
    let earlier = [(1, graph(FIRST_STARTER)?, 3.0), (2, Graph::parse(SECOND_STARTER)?, 1.0)];
    for (revision, old, target) in earlier {
        ratio(
            &format!("A new graph to its first 1025² preview / the same with revision {revision}"),
            race(4, || first_preview(new.clone()), || first_preview(old.clone()))?,
            Some(target),
        );
    }
    Ok(())
}

/// The longer chain's grids come to twice what the cache holds.
pub fn chain(_: &Engines) -> Outcome {
    let run = |length: u32| {
        let blur =
            |n| format!(r#""n{n}": Blur(input: "n{}", radius: {n}, resolution: 4097),"#, n - 1);
        let blurs: String = (1..=length).map(blur).collect();
        let graph =
            graph(&format!(r#""n0": Perlin(), {blurs} "out": Constant(value: "n{length}")"#))?;
        Engine::on(Device::Cpu)?.evaluate(&graph, &Request::new(257, 257))?;
        Ok(())
    };
    ratio("A chain of 16 Blurs at 4097, to one of 8", race(2, || run(16), || run(8))?, Some(2.8));
    Ok(())
}
