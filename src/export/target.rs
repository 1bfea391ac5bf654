//! Each engine's formats, sizes and import settings.

use serde_json::{Value, json};

use super::NormalConvention;
use crate::error::{Error, Result};
use crate::formats::{Format, RasterFormat};
use crate::values::World;

/// An engine whose conventions an export follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// 16-bit RAW, south row first.
    Unity,
    /// 16-bit PNG, at a landscape size.
    Unreal,
    /// RGB EXR in metres, for Terrain3D or HTerrain.
    Godot,
    /// A glTF mesh, or EXR in metres.
    Blender,
}

/// Where one exported heightmap or mesh lies, in metres from the world's north-west corner.
pub struct Footprint {
    pub samples: [u32; 2],
    pub corner: [f64; 2],
    pub cell: [f64; 2],
    pub world: [f64; 2],
    pub range: [f64; 2],
}

impl Target {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Unity => "Unity",
            Self::Unreal => "Unreal",
            Self::Godot => "Godot",
            Self::Blender => "Blender",
        }
    }

    /// The extensions that the engine takes, the usual one first.
    pub(crate) fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Unity => &["raw", "r16"],
            Self::Unreal => &["png", "r16", "raw"],
            Self::Godot => &["exr"],
            Self::Blender => &["glb", "exr", "obj"],
        }
    }

    pub(crate) fn normal_convention(self) -> NormalConvention {
        if self == Self::Unreal { NormalConvention::DirectX } else { NormalConvention::OpenGl }
    }

    /// The valid numbers of samples along a side, ascending. Empty if any will do.
    pub(crate) fn sides(self) -> Vec<u32> {
        match self {
            Self::Unity => (5..=12).map(|power| (1 << power) + 1).collect(),
            Self::Unreal => vec![127, 253, 505, 1009, 2017, 4033, 8129],
            Self::Godot => (6..=14).flat_map(|power| [1 << power, (1 << power) + 1]).collect(),
            Self::Blender => Vec::new(),
        }
    }

    /// The samples along the longer side of one file when the user names no size.
    pub(crate) fn usual_side(self) -> u32 {
        match self {
            Self::Unity => 1025,
            Self::Unreal => 1009,
            Self::Godot => 1024,
            Self::Blender => 513,
        }
    }

    /// The map for a size given as one number. Unity and Unreal stretch a square one over any world.
    pub(crate) fn map_size(target: Option<Self>, world: &World, side: u32) -> [u32; 2] {
        match target {
            Some(Self::Unity | Self::Unreal) => [side; 2],
            _ if side < 3 => [side; 2],
            _ => world.grid_size(side),
        }
    }

    /// Says why the engine would refuse a file of this size. `map_side` gives the map that has files of a given side.
    pub(crate) fn check_size(
        self,
        [width, height]: [u32; 2],
        cell: [f64; 2],
        map_side: impl Fn(u32) -> u32,
    ) -> Result<()> {
        let (name, valid) = (self.name(), self.sides());
        let checked = if self == Self::Godot { [width.max(height); 2] } else { [width, height] };
        if let Some(side) = checked.into_iter().find(|side| !valid.is_empty() && !valid.contains(side)) {
            let above = valid.partition_point(|valid| *valid < side);
            let nearest: Vec<_> = valid[above.saturating_sub(1)..valid.len().min(above + 1)]
                .iter()
                .map(|side| map_side(*side).to_string())
                .collect();
            return Err(Error::Request(format!(
                "{name} does not take a heightmap of {side} samples a side; the nearest valid size is {}",
                nearest.join(" or ")
            )));
        }
        match self {
            Self::Unity if width != height => {
                Err(Error::Request(format!("Unity takes only square heightmaps, not {width}×{height}")))
            }
            Self::Godot if (cell[0] / cell[1] - 1.0).abs() > 0.01 => {
                Err(Error::request("Godot has one vertex spacing, so the map must have the world's proportions"))
            }
            _ => Ok(()),
        }
    }

    /// What to type into the engine. A 16-bit step is range / 65535, and the scales allow for that.
    pub(crate) fn settings(self, format: Format, placement: &Footprint) -> Vec<(&'static str, Value)> {
        let Footprint { samples, corner, cell, world, range: [min, max] } = *placement;
        let extent = [0, 1].map(|axis| cell[axis] * f64::from(samples[axis] - 1));
        let step = (max - min) / 65535.0;
        match self {
            Self::Unity => vec![
                ("depth", json!("Bit 16")),
                ("resolution", json!(samples[0])),
                ("byte_order", json!("Windows")),
                ("flip_vertically", json!(false)),
                ("terrain_width", json!(extent[0])),
                ("terrain_height", json!(step * 65536.0)),
                ("terrain_length", json!(extent[1])),
                ("position_x", json!(corner[0])),
                ("position_y", json!(min)),
                ("position_z", json!((world[1] - corner[1] - extent[1]).max(0.0))),
            ],
            Self::Unreal => vec![
                ("scale_x", json!(cell[0] * 100.0)),
                ("scale_y", json!(cell[1] * 100.0)),
                ("scale_z", json!(step * 128.0 * 100.0)),
                ("location_x", json!(corner[0] * 100.0)),
                ("location_y", json!(corner[1] * 100.0)),
                ("location_z", json!((min + 32768.0 * step) * 100.0)),
            ],
            Self::Godot => vec![
                ("vertex_spacing", json!(cell[usize::from(samples[1] > samples[0])])),
                ("import_scale", json!(1)),
                ("height_offset", json!(0)),
                ("import_position_x", json!((corner[0] / cell[0]).round())),
                ("import_position_z", json!((corner[1] / cell[1]).round())),
            ],
            Self::Blender if format == Format::Raster(RasterFormat::Exr) => vec![
                ("plane_size_x", json!(extent[0])),
                ("plane_size_y", json!(extent[1])),
                ("displace_midlevel", json!(0)),
                ("displace_strength", json!(1)),
                ("color_space", json!("Non-Color")),
            ],
            Self::Blender => {
                vec![("import_scale", json!(1)), ("view_clip_end", json!((4.0 * world[0].max(world[1])).ceil()))]
            }
        }
    }
}
