//! Tiling pictures of soil, grass, gravel, rock, sand and ripples, made in code.

use std::f32::consts::TAU;

use glam::{IVec2, Vec2, Vec4};
use orogen_base::extremes::lesser;
use orogen_base::grid::{Grid, smoothstep};
use orogen_gpu::Gpu;
use rayon::prelude::*;
use wgpu::{TextureUsages, TextureView};

const SIDE: usize = 512;

/// A height in tiles, and a lightness from -1 to 1, at a place from 0 to 1.
type Recipe = fn(Vec2) -> [f32; 2];
/// In the order that `view/frame.wgsl` numbers them.
const RECIPES: [Recipe; 6] = [soil, grass, gravel, rock, sand, ripples];

/// Four numbers from 0 to 1 for a cell of a lattice that repeats.
fn randoms(cell: IVec2, period: IVec2, key: u32) -> Vec4 {
    let [x, y] = [cell.x.rem_euclid(period.x) as u32, cell.y.rem_euclid(period.y) as u32];
    let mut bits =
        x.wrapping_mul(0x9E37_79B9) ^ y.wrapping_add(key << 10).wrapping_mul(0x85EB_CA6B);
    bits = (bits ^ (bits >> 16)).wrapping_mul(0x7FEB_352D);
    bits = (bits ^ (bits >> 15)).wrapping_mul(0x846C_A68B);
    let [a, b, c, d] = (bits ^ (bits >> 16)).to_le_bytes();
    Vec4::new(a.into(), b.into(), c.into(), d.into()) / 255.0
}

/// From about -1 to 1.
fn noise(at: Vec2, period: IVec2, key: u32) -> f32 {
    let q = at * period.as_vec2();
    let cell = q.floor().as_ivec2();
    let t = q - q.floor();
    let corner = |x, y| {
        (randoms(cell + IVec2::new(x, y), period, key).truncate().truncate() - 0.5)
            .dot(t - IVec2::new(x, y).as_vec2())
    };
    let [u, v] = [smoothstep(0.0, 1.0, t.x), smoothstep(0.0, 1.0, t.y)];
    3.5 * ((1.0 - v) * ((1.0 - u) * corner(0, 0) + u * corner(1, 0))
        + v * ((1.0 - u) * corner(0, 1) + u * corner(1, 1)))
}

fn fractal(at: Vec2, period: i32, octaves: u32, gain: f32, key: u32) -> f32 {
    (0..octaves).rev().fold(0.0, |finer, octave| {
        noise(at, IVec2::splat(period << octave), key + octave) + gain * finer
    })
}

/// The nearest of one point to each cell: the way from it, in cells; its lots; and how much further
/// the next is.
fn nearest(at: Vec2, period: IVec2, key: u32) -> (Vec2, Vec4, f32) {
    let q = at * period.as_vec2();
    let mut best = (Vec2::MAX, Vec4::ZERO, 9.0);
    let mut second = 9.0f32;
    for step in 0..9 {
        let cell = q.floor().as_ivec2() + IVec2::new(step % 3 - 1, step / 3 - 1);
        let random = randoms(cell, period, key);
        let way = q - cell.as_vec2() - Vec2::new(random.x, random.y);
        second = lesser(second, way.length().max(best.2));
        best = if way.length() < best.2 { (way, random, way.length()) } else { best };
    }
    (best.0, best.1, second - best.2)
}

/// Stones in this fraction of the cells.
fn stones(at: Vec2, period: i32, fraction: f32, key: u32) -> [f32; 2] {
    let (way, random, gap) = nearest(at, IVec2::splat(period), key);
    let body = smoothstep(0.02, 0.3, gap.min(0.25 + 0.5 * random.w - way.length()))
        * f32::from(random.z < fraction);
    [
        body * (0.22 + 0.3 * way.dot(Vec2::new(random.w, random.x) - 0.5)) / period as f32,
        body * (1.1 * (7.0 * random.z).fract() - 0.3),
    ]
}

fn soil(at: Vec2) -> [f32; 2] {
    let [height, light] = stones(at, 60, 0.16, 1);
    [
        0.003 * fractal(at, 8, 6, 0.58, 2) + 0.6 * height,
        0.13 * fractal(at, 5, 7, 0.85, 9) + 0.4 * light,
    ]
}

fn grass(at: Vec2) -> [f32; 2] {
    let tufts = fractal(at, 14, 5, 0.9, 20);
    [0.0012 * tufts, 0.2 * tufts + 0.1 * noise(at, IVec2::splat(4), 26)]
}

fn gravel(at: Vec2) -> [f32; 2] {
    let bent =
        at + 0.004 * Vec2::new(noise(at, IVec2::splat(30), 30), noise(at, IVec2::splat(30), 31));
    let layers = [stones(bent, 13, 0.2, 32), stones(bent, 31, 0.55, 33), stones(bent, 77, 1.0, 34)];
    let [height, light] =
        layers.into_iter().fold([0.0; 2], |top, stone| if stone[0] > top[0] { stone } else { top });
    [
        height,
        0.65 * light + 0.3 * smoothstep(0.0, 0.002, height) - 0.3
            + 0.06 * fractal(at, 64, 3, 0.9, 35),
    ]
}

/// Blocks that are longer than they are high, as beds are, each with a face of its own.
fn rock(at: Vec2) -> [f32; 2] {
    let bent = at + 0.014 * Vec2::new(fractal(at, 5, 4, 0.55, 40), fractal(at, 5, 4, 0.55, 45));
    let mut height = 0.002 * fractal(at, 12, 5, 0.6, 50);
    let mut light = 0.12 * fractal(at, 6, 7, 0.8, 56);
    for (period, key) in [(3, 64), (8, 65), (19, 66)] {
        let (way, random, gap) = nearest(bent, IVec2::new(period, 2 * period), key);
        let crack = (1.0 - smoothstep(0.0, 0.012 * (period as f32).sqrt() + 0.02, gap))
            * smoothstep(-0.1, 0.5, noise(at, IVec2::splat(period + 2), key));
        height += (0.3
            * way.dot(Vec2::new(random.z - 0.5, 0.6 * random.w - 0.3))
            * smoothstep(0.0, 0.15, gap)
            - 0.015 * crack)
            / period as f32;
        light += 0.16 * (random.z - 0.5) - 0.3 * crack;
    }
    [height, light + 0.06]
}

fn sand(at: Vec2) -> [f32; 2] {
    let waves = (TAU * (17.0 * at.x + 6.0 * at.y + 0.9 * fractal(at, 5, 2, 0.4, 70))).sin();
    [
        0.0006 * waves * (0.6 + noise(at, IVec2::splat(3), 73))
            + 0.001 * fractal(at, 6, 6, 0.55, 74),
        0.04 * fractal(at, 32, 4, 1.0, 80),
    ]
}

fn ripples(at: Vec2) -> [f32; 2] {
    [0.011 * fractal(at, 9, 4, 0.42, 90), 0.0]
}

/// Slope east and south, lightness, and a broad noise.
fn picture(recipe: Recipe, key: u32) -> [Grid; 4] {
    let at = |x: usize, y: usize| Vec2::new(x as f32, y as f32) / SIDE as f32;
    let made: Vec<_> = (0..SIDE * SIDE)
        .into_par_iter()
        .map(|index| recipe(at(index % SIDE, index / SIDE)))
        .collect();
    let height = |x: usize, y: usize| made[y % SIDE * SIDE + x % SIDE][0] * 0.5 * SIDE as f32;
    [
        Grid::from_fn([SIDE; 2], |x, y| height(x + 1, y) - height(x + SIDE - 1, y)),
        Grid::from_fn([SIDE; 2], |x, y| height(x, y + 1) - height(x, y + SIDE - 1)),
        Grid::from_fn([SIDE; 2], |x, y| made[y * SIDE + x][1]),
        Grid::from_fn([SIDE; 2], |x, y| 0.55 * fractal(at(x, y), 5, 6, 0.55, 100 + 8 * key)),
    ]
}

/// With all of its smaller copies. Unless `is_wanted`, it is one blank texel.
pub fn texture(gpu: &Gpu, is_wanted: bool) -> TextureView {
    let side = if is_wanted { SIDE as u32 } else { 1 };
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d {
            width: side,
            height: side,
            depth_or_array_layers: RECIPES.len() as u32,
        },
        mip_level_count: side.ilog2() + 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        view_formats: &[],
    });
    for (recipe, layer) in RECIPES.into_iter().zip(0..).filter(|_| is_wanted) {
        let mut channels = picture(recipe, layer);
        for mip_level in 0..texture.mip_level_count() {
            let width = side >> mip_level;
            let texel = |index: usize| {
                channels.each_ref().map(|channel| (128.0 + 127.5 * channel[index]) as u8)
            };
            let position = wgpu::TexelCopyTextureInfo {
                mip_level,
                origin: wgpu::Origin3d { x: 0, y: 0, z: layer },
                ..texture.as_image_copy()
            };
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(4 * width),
                rows_per_image: None,
            };
            let texels: Vec<_> = (0..(width * width) as usize).map(texel).collect();
            gpu.queue.write_texture(
                position,
                texels.as_flattened(),
                layout,
                wgpu::Extent3d { width, height: width, depth_or_array_layers: 1 },
            );
            if width > 1 {
                channels = channels.map(|grid| {
                    Grid::from_fn([width as usize / 2; 2], |x, y| {
                        grid.linear(2.0 * x as f32 + 0.5, 2.0 * y as f32 + 0.5)
                    })
                });
            }
        }
    }
    texture.create_view(&Default::default())
}
