//! The catalogue. A kind's declaration, in `kinds`, is the whole truth about it: no code outside it goes by the
//! name of a kind, an input or an output. The other files here are the vocabulary that declarations are written in.
//!
//! A released revision's defaults and formulas never change. A better algorithm is a new revision.

mod bookmark;
mod canvas_items;
mod catalogue;
mod category;
mod cue;
mod export_settings;
mod guidance;
mod input;
mod input_builder;
mod job;
mod key;
mod kind;
mod kinds;
mod output;
mod placement;
mod preparation;

pub use bookmark::{BOOKMARK, Stance};
pub use canvas_items::{GROUP, NOTE, REROUTE};
pub use catalogue::{all_revisions, find, is_newest, newest, newest_kinds, newest_of};
pub use category::Category;
pub use cue::Cue;
pub use export_settings::{EXPORT_SETTINGS, MapChoice, MeshChoice, TargetChoice};
pub use guidance::{Fit, Growth, StandIn, Variety};
pub use input::{FileUse, Handle, Input, InputType, Ranges, Reader, Unit};
use input_builder::InputBuilder;
pub use job::{Host, Job, Probe, Simulation, SimulationSetup};
use key::JobKey;
pub use key::{HasInputs, InputId, Key, holds};
use kind::KindWithKeys;
pub use kind::{Form, NodeKind, Shader};
pub use kinds::{Biome, COLOR_JOIN, COLOR_SPLIT, CONSTANT, CUSTOM, IMPORT, LAYERS, PARAMETER, PRESET};
use output::NOWHERE;
pub use output::{Bypass, DRY, Output, Role};
pub use placement::{Placement, ScatterKeys};
pub use preparation::{Beyond, Imported, Preparation, Prepared, Table, Wanted};

/// The [`Shader`] in `shaders/NAME.wgsl`.
macro_rules! shader {
    ($name:literal) => {
        $crate::nodes::Shader {
            name: $name,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl")),
        }
    };
}
pub(crate) use shader;

/// A struct whose fields are the layers of a node's grid. A shader that has `#import Struct` names them as `Struct_field`.
/// The last layer of a grid may be an `Option<Grid>`.
macro_rules! layers {
    ($(#[$about:meta])* $visibility:vis struct $name:ident { $($(#[$meaning:meta])* $layer:ident: $ty:ty,)+ }) => {
        $(#[$about])*
        $visibility struct $name { $($(#[$meaning])* $layer: $ty,)+ }

        impl $crate::nodes::preparation::Layers for $name {
            fn names() -> Vec<$crate::values::Names> {
                vec![$crate::values::Names { of: stringify!($name), names: &[$(stringify!($layer)),+] }]
            }

            fn into_grids(self) -> Vec<$crate::grid::Grid> {
                [$(Option::<$crate::grid::Grid>::from(self.$layer)),+].into_iter().flatten().collect()
            }
        }
    };
}
use layers;
