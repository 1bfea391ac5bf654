//! Each engine's formats, sizes, tiling and import settings.

mod blender;
mod godot;
mod unity;
mod unreal;

use orogen_base::error::Result;
use orogen_base::grid::Window;
use orogen_base::limits;
use orogen_base::values::World;
use orogen_formats::Format;
use serde_json::Value;

use super::{Edges, Export, NormalConvention, Tiling};
use crate::TargetError;

/// An engine whose conventions an export follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// 16-bit RAW, south row first.
    Unity,
    /// 16-bit PNG, at a landscape size.
    Unreal,
    /// RGB EXR in metres, for Terrain3D or HTerrain, and a script that builds a scene with neither.
    Godot,
    /// A glTF mesh, or EXR in metres.
    Blender,
}

/// What to type into an engine, by name.
pub type EngineSettings = Vec<(&'static str, Value)>;

/// Some samples of a world, as an engine is to place them.
#[derive(Clone, Copy)]
pub struct Footprint {
    pub window: Window,
    pub world: World,
    pub range: [f64; 2],
}

impl Footprint {
    fn cell(&self) -> [f64; 2] {
        self.window.cell(self.world.size)
    }

    /// In the graph's metres east and south.
    fn corner(&self) -> [f64; 2] {
        (self.world.corner() + glam::DVec2::from(self.window.corner(self.world.size))).into()
    }

    fn extent(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.cell()[axis] * f64::from(self.window.size[axis] - 1))
    }

    /// Metres in one step of a 16-bit file.
    fn step(&self) -> f64 {
        (self.range[1] - self.range[0]) / 65535.0
    }
}

impl Target {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Unity => "Unity",
            Self::Unreal => "Unreal",
            Self::Godot => "Godot",
            Self::Blender => "Blender",
        }
    }

    /// The extensions that the engine takes, the usual one first.
    #[doc(hidden)]
    pub fn extensions(self) -> &'static [&'static str] {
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

    /// The sides that the engine recommends for one file, ascending. Empty if any will do.
    #[doc(hidden)]
    pub fn sides(self) -> Vec<u32> {
        match self {
            Self::Unity => unity::sides(),
            Self::Unreal => unreal::RECOMMENDED.into(),
            Self::Godot => godot::sides(),
            Self::Blender => Vec::new(),
        }
    }

    /// The side of a map whose files have about this side.
    #[doc(hidden)]
    pub fn map_side(self, file_side: u32, tiling: Option<Tiling>) -> u32 {
        // A count that is out of range is refused when the map is cut.
        let Some(tiling) =
            tiling.filter(|tiling| (1..=limits::TILES_PER_SIDE).contains(&tiling.per_side))
        else {
            return file_side;
        };
        let abutting = file_side.saturating_mul(tiling.per_side);
        match self {
            Self::Unreal if tiling.edges != Edges::Shared => {
                unreal::nearest([abutting; 2], tiling.per_side)[0]
            }
            Self::Godot if tiling.edges == Edges::Default && file_side.is_power_of_two() => {
                abutting
            }
            _ => tiling.map_side(file_side),
        }
    }

    /// The samples along the longer side of one file when the user names no size.
    #[doc(hidden)]
    pub fn default_side(self) -> u32 {
        match self {
            Self::Unity => 1025,
            Self::Unreal => 1009,
            Self::Godot => 1024,
            Self::Blender => 513,
        }
    }

    /// The map for a size given as one number. Unity and Unreal stretch a square one over any
    /// world.
    #[doc(hidden)]
    pub fn map_size(target: Option<Self>, world: &World, side: u32) -> [u32; 2] {
        match target {
            Some(Self::Unity | Self::Unreal) => [side; 2],
            _ if side < 3 => [side; 2],
            _ => world.grid_size(side),
        }
    }

    /// `export` with the engine's own tiling, and a warning if that has changed its size.
    pub(super) fn fitted(self, export: &Export) -> Result<(Export, Option<String>)> {
        let whole = export.request.window()?;
        let mut fitted = export.clone();
        let Some(tiling) = fitted.tiling.as_mut().filter(|tiling| tiling.edges != Edges::Shared)
        else {
            return Ok((fitted, None));
        };
        let count = tiling.per_side;
        // A size is not refused if the engine would take its tiles one by one.
        let tiles_suit = |size: [u32; 2]| self.check_file(size, whole, None).is_ok();
        let suits_one_by_one =
            tiling.cut(whole, false)?.iter().all(|tile| tiles_suit(tile.window.size));
        let abutting = match self {
            Self::Unreal if unreal::takes(whole.size, count) => Some(whole.size),
            Self::Unreal if suits_one_by_one => Some(unreal::nearest(whole.size, count)),
            Self::Unreal => return Err(unreal::refusal(whole.size, count)),
            Self::Godot => godot::abutting_size(whole.size, count),
            Self::Unity | Self::Blender => None,
        };
        let warning = match abutting {
            Some(size) if size == whole.size => None,
            Some([width, height])
                if export.request.region.is_none() && tiling.edges == Edges::Default =>
            {
                fitted.request.size = [width, height];
                Some(format!(
                    "{} lays tiles side by side with no shared edge, so the map is \
                     {width}×{height} samples rather than {}×{}; --shared-edges, or \
                     `shared_edges` in a build, keeps that size, with each tile a terrain of its \
                     own",
                    self.name(),
                    whole.size[0],
                    whole.size[1]
                ))
            }
            Some(_) => {
                tiling.edges =
                    if tiling.edges == Edges::Default { Edges::Shared } else { tiling.edges };
                let warning =
                    format!("{} cannot join these tiles; import each by itself", self.name());
                return Ok((fitted, Some(warning)));
            }
            None => return Ok((fitted, None)),
        };
        tiling.edges = Edges::Separate;
        Ok((fitted, warning))
    }

    /// Says why the engine would refuse a file of this size, which is a tile of `whole` or all of
    /// it.
    pub(super) fn check_file(
        self,
        size: [u32; 2],
        whole: Window,
        tiling: Option<Tiling>,
    ) -> Result<()> {
        if self == Self::Unreal {
            let is_joined = tiling.is_some_and(|tiling| unreal::joins(whole.size, tiling));
            let is_taken = is_joined
                || size.iter().all(|side| unreal::RECOMMENDED.contains(side))
                || unreal::takes(size, 1);
            return if is_taken { Ok(()) } else { Err(unreal::refusal(size, 1)) };
        }
        let valid = self.sides();
        let [width, height] = size;
        let checked = if self == Self::Godot { [width.max(height); 2] } else { size };
        if let Some(side) =
            checked.into_iter().find(|side| !valid.is_empty() && !valid.contains(side))
        {
            let nearest =
                either_side(valid.iter().copied(), side, |side| self.map_side(side, tiling));
            return Err(TargetError::Side { target: self, side, nearest }.into());
        }
        if self == Self::Unity && width != height {
            return Err(TargetError::UnityNotSquare { width, height }.into());
        }
        Ok(())
    }

    /// Says why the engine cannot space samples like this.
    pub(super) fn check_cell(self, cell: [f64; 2]) -> Result<()> {
        if self == Self::Godot && (cell[0] / cell[1] - 1.0).abs() > 0.01 {
            return Err(TargetError::GodotCellsNotSquare.into());
        }
        Ok(())
    }

    /// What the engine will take, but make less of than was meant. `first` is the first tile of
    /// `whole`, or all of it.
    pub(super) fn warnings(
        self,
        first: Window,
        whole: &Footprint,
        tiling: Option<Tiling>,
    ) -> Vec<String> {
        match self {
            Self::Unity => tiling.map_or_else(Vec::new, |tiling| unity::warnings(whole, tiling)),
            Self::Unreal
                if tiling.is_some_and(|tiling| unreal::joins(whole.window.size, tiling)) =>
            {
                unreal::warnings(whole.window.size)
            }
            Self::Unreal => unreal::warnings(first.size),
            Self::Godot => godot::warnings(first, whole),
            Self::Blender => Vec::new(),
        }
    }

    /// For one file, which is a tile of `whole` or all of it.
    pub(super) fn settings(
        self,
        format: Format,
        own: &Footprint,
        whole: Window,
        tiling: Option<Tiling>,
    ) -> EngineSettings {
        match self {
            Self::Unity => unity::settings(own),
            Self::Unreal if tiling.is_some_and(|tiling| unreal::joins(whole.size, tiling)) => {
                unreal::settings(&Footprint { window: whole, ..*own })
            }
            Self::Unreal => unreal::settings(own),
            Self::Godot => godot::settings(own, whole),
            Self::Blender => blender::settings(format, own),
        }
    }

    /// For all the tiles, if the engine imports them at once.
    pub(super) fn settings_for_tiles(
        self,
        whole: &Footprint,
        tiling: Tiling,
    ) -> Option<EngineSettings> {
        match self {
            Self::Unity if tiling.shares_edges() => Some(unity::batch_settings(whole, tiling)),
            Self::Unreal if unreal::joins(whole.window.size, tiling) => {
                Some(unreal::settings(whole))
            }
            _ => None,
        }
    }
}

/// The nearest of the ascending `valid` below and above `side`, each as `shown` has it.
fn either_side(
    valid: impl Iterator<Item = u32> + Clone,
    side: u32,
    shown: impl Fn(u32) -> u32,
) -> String {
    let below = valid.clone().take_while(|valid| *valid < side).last();
    let both = below.into_iter().chain(valid.filter(|valid| *valid >= side).take(1));
    both.map(|side| shown(side).to_string()).collect::<Vec<_>>().join(" or ")
}
