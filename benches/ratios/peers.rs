//! Against FastNoise2, given as many threads as we have.

use fastnoise2::SafeNode;
use fastnoise2::generator::prelude::*;
use orogen::{Export, Request, bench};
use rayon::prelude::*;

use crate::{Engines, FBM, Outcome, graph, race, ratio, row};

/// Four octaves of warp, and eight of each fractal.
const WARPED_BLEND: &str = r#""a": Fbm(scale: 2000), "b": Ridge(scale: 2000, seed: 1), "both": Blend(a: "a", b: "b", mask: 0.5),
    "out": Warp(input: "both", scale: 2000, strength: 400, octaves: 4, lacunarity: 1.92)"#;

/// Fills a map that is four of the noise's units wide, and returns its range.
fn fastnoise(node: &SafeNode, heights: &mut [f32], side: usize) -> [f32; 2] {
    const ROWS: usize = 32;
    let band = |(band, rows): (usize, &mut [f32])| {
        let range = node.gen_uniform_grid_2d(
            rows,
            0,
            (band * ROWS) as i32,
            side as i32,
            ROWS as i32,
            4.0 / side as f32,
            0,
        );
        [range.min, range.max]
    };
    heights
        .par_chunks_mut(ROWS * side)
        .enumerate()
        .map(band)
        .reduce(|| [f32::MAX, f32::MIN], |a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

pub fn against_fastnoise(Engines { cpu: engine, .. }: &Engines) -> Outcome {
    let fbm = || perlin().fbm(0.5, 0.0, 8, 1.92);
    let blend = fbm().fade(perlin().ridged(0.5, 0.0, 8, 1.92), 0.5);
    let warped =
        blend.domain_warp_gradient(0.2, 1.0).domain_warp_independant(0.5, 0.0, 4, 1.92).build();
    let terrain = graph(FBM)?;
    let fbm = fbm().build();
    let mut heights = vec![0.0; 2048 * 2048];
    for (what, nodes, node, target) in
        [("Fbm", FBM, &fbm, 0.9), ("A warped blend", WARPED_BLEND, &warped, 1.0)]
    {
        let mut kernel = bench::kernel(engine, &graph(nodes)?, 2048)?;
        let times = race(25, || Ok(kernel()?), || Ok(_ = fastnoise(node, &mut heights, 2048)))?;
        ratio(&format!("{what} on the CPU / FastNoise2"), times, Some(target));
    }

    let folder = tempfile::tempdir()?;
    let [ours, theirs] = ["ours.png", "theirs.png"].map(|name| folder.path().join(name));
    let by_peers = || {
        let mut heights = vec![0.0; 8192 * 8192];
        let [min, max] = fastnoise(&fbm, &mut heights, 8192);
        let levels: Vec<_> = heights
            .par_iter()
            .map(|height| ((height - min) / (max - min) * 65535.0 + 0.5) as u16)
            .collect();
        image::ImageBuffer::<image::Luma<u16>, _>::from_raw(8192, 8192, levels)
            .ok_or("too few samples")?
            .save(&theirs)?;
        // Ours is flushed to the disk too.
        Ok(std::fs::File::options().write(true).open(&theirs)?.sync_all()?)
    };
    let export =
        || Ok(engine.export(&terrain, &Export::new(&ours, Request::new(8192, 8192))).map(drop)?);
    ratio("Graph to 8192² PNG / FastNoise2 and `image`", race(4, export, by_peers)?, Some(0.7));
    let [ours, theirs] =
        [ours.metadata()?.len(), theirs.metadata()?.len()].map(|bytes| bytes as f64 / 1e6);
    row(
        "Size of that PNG / theirs",
        ours / theirs,
        Some(1.1),
        &format!("{ours:.1} / {theirs:.1} MB"),
    );
    Ok(())
}
