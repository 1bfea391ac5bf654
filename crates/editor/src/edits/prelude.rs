//! Brings every edit into scope, as a method of the graph, node or input that it is for.

pub use orogen_export::BuildSettings as _;

pub use super::adding::GraphAdding as _;
pub use super::arranging::GraphArranging as _;
pub use super::brushes::{GraphBrushes as _, NodeBrushes as _, NodeKindBrushes as _};
pub use super::builds::{GraphBuilds as _, SettingsEdits as _};
pub use super::clipboard::GraphClipboard as _;
pub use super::drawing::{GraphDrawing as _, ShapeTitle as _};
pub use super::favourites::GraphFavourites as _;
pub use super::fitting::GraphFitting as _;
pub use super::importing::GraphImporting as _;
pub use super::knobs::{GraphKnobs as _, InputKnobs as _};
pub use super::layout::{GraphLayout as _, NodeLayout as _};
pub use super::locking::GraphLocking as _;
pub use super::materials::{GraphMaterials as _, NodeMaterials as _};
pub use super::presets::GraphPresets as _;
pub use super::revisions::NodeRevisions as _;
pub use super::sockets::NodeKindSockets as _;
pub use super::strokes::{GraphStrokes as _, StrokeEdits as _, TipEdits as _};
pub use super::tidying::GraphTidying as _;
pub use super::wiring::GraphWiring as _;
