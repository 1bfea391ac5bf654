//! The vocabulary for declaring a kind of node: its inputs, its outputs, its shader and its
//! preparation.
//!
//! A declaration is the whole truth about its kind: no other code goes by the name of a kind, an
//! input or an output.

mod bookmark;
mod canvas_items;
mod category;
mod caution;
mod change;
mod cue;
mod dimension;
mod export_settings;
mod former_name;
mod guidance;
mod input;
mod input_builder;
mod job;
mod key;
mod kind;
mod knob;
mod locked_land;
mod output;
mod paged;
mod placement;
mod preparation;
pub mod simulated;
mod variation;

pub use bookmark::{BOOKMARK, Stance};
pub use canvas_items::{GROUP, NOTE, REROUTE};
pub use category::Category;
pub use caution::{Cautions, WidestCell};
pub use change::{Change, Values};
pub use cue::Cue;
pub use dimension::{Dimension, Socket};
pub use export_settings::{EXPORT_SETTINGS, MapChoice, MeshChoice, TargetChoice};
pub use former_name::FORMER_NAME;
pub use guidance::{Fit, Growth, Sentinel, Variety};
pub use input::{FileUse, Handle, Input, InputType, Ranges, Reader, Unit};
pub use input_builder::InputBuilder;
pub use job::{Host, Job, Probe, Simulation, SimulationSetup};
pub use key::{HasInputs, InputId, JobKey, Key, holds};
pub use kind::{Form, KindWithKeys, NodeKind, Shader};
pub use knob::knob_number;
pub use locked_land::LockedLand;
pub use orogen_formats::read::ImportedFile;
pub use orogen_levels::water::Network;
pub use output::{Bypass, DRY, NOWHERE, Output, Role};
pub use paged::{
    Cells, Coverage, Fineness, GivenStreams, LastingInput, LineSource, Paged, eroded_cell_near,
};
pub use placement::{ObjectKeys, Placement, ScatterKeys};
pub use preparation::{BorderMode, Channels, Imported, Preparation, Prepared, Table, Wanted};
pub use variation::{VARIATION, VariationKeys};

/// The [`Shader`] in `shaders/NAME.wgsl`.
#[macro_export]
macro_rules! shader {
    ($name:literal) => {
        $crate::Shader {
            name: $name,
            text: include_str!(concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/../../shaders/",
                $name,
                ".wgsl"
            )),
        }
    };
}

/// A struct whose fields are the channels of a node's grid. A shader that has `#import Struct`
/// names them as `Struct_field`. The last channel of a grid may be an `Option<Grid>`.
#[macro_export]
macro_rules! channels {
    ($(#[$about:meta])* $visibility:vis struct $name:ident { $($(#[$meaning:meta])* $channel:ident: $ty:ty,)+ }) => {
        $(#[$about])*
        $visibility struct $name { $($(#[$meaning])* $channel: $ty,)+ }

        impl $crate::Channels for $name {
            fn names() -> Vec<orogen_base::values::Names> {
                vec![orogen_base::values::Names { of: stringify!($name), names: &[$(stringify!($channel)),+] }]
            }

            fn into_grids(self) -> Vec<orogen_base::grid::Grid> {
                [$(Option::<orogen_base::grid::Grid>::from(self.$channel)),+].into_iter().flatten().collect()
            }
        }
    };
}
