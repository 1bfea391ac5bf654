//! The library of colour ramps, and a ramp picked from a photo.

use super::Rgb;

/// A file may name a ramp, so a released one never changes.
pub struct Ramp {
    pub name: &'static str,
    /// Evenly spaced.
    colors: &'static [u32],
}

pub const RAMPS: &[Ramp] = &[
    Ramp { name: "meadow", colors: &[0x2f4a22, 0x46632b, 0x647a35, 0x8a9248, 0xb0a866] },
    Ramp { name: "moorland", colors: &[0x3a3d24, 0x57512e, 0x6b4f43, 0x7d6a55, 0x9c9278] },
    Ramp { name: "conifer", colors: &[0x16261a, 0x223a22, 0x34502c, 0x4f6339, 0x77805a] },
    Ramp { name: "autumn", colors: &[0x3b3a1c, 0x6b5a20, 0x9a6a22, 0xa8491f, 0xc99a48] },
    Ramp { name: "heather", colors: &[0x34382a, 0x4d4438, 0x674a5a, 0x86607a, 0xa8909a] },
    Ramp { name: "marsh", colors: &[0x22302a, 0x38482c, 0x5a6636, 0x847e48, 0xa89c6c] },
    Ramp { name: "savanna", colors: &[0x5d5a2a, 0x85773a, 0xa8914c, 0xc4aa68, 0xd9c48e] },
    Ramp { name: "steppe", colors: &[0x5c6040, 0x7c7a50, 0x9c9464, 0xb5a97c, 0xcbc2a0] },
    Ramp { name: "jungle", colors: &[0x0f2a16, 0x1a4220, 0x2c5c26, 0x4c7a2e, 0x7c9a40] },
    Ramp { name: "tundra", colors: &[0x3e4434, 0x5e5c3e, 0x7e6844, 0x948870, 0xc8c8c0] },
    Ramp { name: "alpine", colors: &[0x38522a, 0x5c6a38, 0x7d7852, 0x807a72, 0xa9a7a4, 0xf2f4f8] },
    Ramp { name: "highlands", colors: &[0x31462c, 0x566038, 0x7c6c42, 0x74665a, 0x9a9690] },
    Ramp { name: "lowlands", colors: &[0x3d6032, 0x6a8440, 0xa09e58, 0xb08c58, 0x8a6a4c] },
    Ramp { name: "dunes", colors: &[0x9a6c3c, 0xb8864c, 0xd0a464, 0xe2c088, 0xf0dcb0] },
    Ramp { name: "red_desert", colors: &[0x5c2a1c, 0x8a4024, 0xb45e30, 0xd08848, 0xe4b478] },
    Ramp { name: "salt_flat", colors: &[0x8c8474, 0xaca494, 0xccc6b8, 0xe4e0d8, 0xf6f4f0] },
    Ramp {
        name: "badlands",
        colors: &[0x6a5648, 0x9c7c5c, 0xc4a880, 0xa86c50, 0xd4c4a4, 0x8c8478],
    },
    Ramp {
        name: "sandstone",
        colors: &[0x7c3c24, 0xb06438, 0xd09860, 0x9c4c2c, 0xdcb484, 0xb87848],
    },
    Ramp {
        name: "painted_hills",
        colors: &[0x5a4038, 0x9c3c2c, 0xc89848, 0x3c3430, 0xb85838, 0xd8bc80],
    },
    Ramp { name: "granite", colors: &[0x4a4644, 0x6c6664, 0x8e8682, 0xaca29a, 0xccc4bc] },
    Ramp { name: "limestone", colors: &[0x62625e, 0x86857e, 0xa8a69c, 0xc6c2b6, 0xe0dcd0] },
    Ramp { name: "basalt", colors: &[0x17181a, 0x26272a, 0x3a3a3c, 0x524e4c, 0x6e6660] },
    Ramp { name: "slate", colors: &[0x262c34, 0x3a444e, 0x546068, 0x728084, 0x98a2a2] },
    Ramp { name: "clay", colors: &[0x4c3426, 0x704830, 0x94643e, 0xb48658, 0xd0ac80] },
    Ramp { name: "peat", colors: &[0x1c1610, 0x30241a, 0x483624, 0x644c30, 0x806a48] },
    Ramp { name: "chalk", colors: &[0x7c8458, 0xa0a078, 0xc8c4a8, 0xe4e0d0, 0xf8f6ee] },
    Ramp { name: "lichen", colors: &[0x4c4c48, 0x70746a, 0x8c9670, 0xb0ac60, 0xc88c3c] },
    Ramp { name: "lava", colors: &[0x121012, 0x2c1c1a, 0x6c2014, 0xc44410, 0xf8a028] },
    Ramp { name: "ash", colors: &[0x1e1e20, 0x3c3a3a, 0x605c5a, 0x88827e, 0xb4b0aa] },
    Ramp { name: "sulphur", colors: &[0x5a4a30, 0x96702c, 0xc8a030, 0xe0cc58, 0xf0ecc0] },
    Ramp { name: "glacier", colors: &[0x3c6c88, 0x68a0b8, 0xa0ccdc, 0xd4eaf0, 0xfafcff] },
    Ramp { name: "snowfield", colors: &[0x8894a8, 0xb0bcd0, 0xd4dcea, 0xeef2f8, 0xffffff] },
    Ramp { name: "beach", colors: &[0x5c5440, 0x94845c, 0xc4b080, 0xe0d0a4, 0xf0e8cc] },
    Ramp { name: "lagoon", colors: &[0x0a2c48, 0x10587c, 0x2494a0, 0x68c8bc, 0xd8e4c0] },
    Ramp { name: "mars", colors: &[0x3c2018, 0x6c3820, 0x9c5830, 0xc08050, 0xdcb088] },
    Ramp { name: "moon", colors: &[0x242426, 0x48484a, 0x727274, 0xa0a0a0, 0xd0d0ce] },
];

impl Ramp {
    pub fn stops(&self) -> Vec<(f64, Rgb)> {
        spaced(self.colors.iter().copied().map(Rgb::hex).collect())
    }
}

fn spaced(colors: Vec<Rgb>) -> Vec<(f64, Rgb)> {
    let last = (colors.len() - 1).max(1) as f64;
    colors
        .into_iter()
        .zip(0..)
        .map(|(color, index)| ((1000.0 * f64::from(index) / last).round() / 1000.0, color))
        .collect()
}

/// A photo's colours from dark to light, each stop standing for as many pixels. `pixels` is not
/// empty.
pub fn ramp_of_photo(mut pixels: Vec<[u8; 3]>) -> Vec<(f64, Rgb)> {
    const STOPS: usize = 9;
    // Ground is never the blue of the sky, unless the whole picture is.
    let is_sky = |[red, green, blue]: &[u8; 3]| blue.saturating_sub(*red) > 24 && blue > green;
    if 5 * pixels.iter().filter(|pixel| is_sky(pixel)).count() < 4 * pixels.len() {
        pixels.retain(|pixel| !is_sky(pixel));
    }
    pixels.sort_by_key(|[red, green, blue]| {
        2 * u32::from(*red) + 7 * u32::from(*green) + u32::from(*blue)
    });
    let median = |part: &[[u8; 3]]| {
        Rgb([0, 1, 2].map(|channel| {
            let mut levels: Vec<_> = part.iter().map(|pixel| pixel[channel]).collect();
            *levels.select_nth_unstable(part.len() / 2).1
        }))
    };
    spaced(pixels.chunks(pixels.len().div_ceil(STOPS)).map(median).collect())
}
