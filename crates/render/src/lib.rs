//! The terrain as a picture. The editor's viewport and `orogen render` share all of it.
//!
//! A [`PreviewTarget`] is evaluated into a [`Surface`], which is lit into a [`LitSurface`]. A
//! [`Scene`] is a layer for the whole world, any finer ones around the camera, and the [`Props`]
//! that stand on them.

mod batches;
mod bookmark;
mod camera;
mod contact_sheet;
mod draw;
mod grains;
mod ground_cache;
mod ground_mesh;
mod materials;
mod picture;
mod picture_file;
mod pipelines;
mod preview_target;
mod props;
mod rings;
mod scene;
mod shadows;
mod sketch;
mod surface;
mod view_uniform;

pub use camera::{Camera, Eye, Projection};
pub use contact_sheet::{contact_sheet, maps};
pub use draw::{Look, Quality, Renderer, Shading};
pub use picture::Picture;
pub use picture_file::PictureFile;
pub use preview_target::PreviewTarget;
pub use props::Props;
pub use scene::{LitSurface, Scene, Sun};
pub use sketch::Sketch;
pub use surface::{Surface, Surfacer};
pub use view_uniform::{contour_step, round_number};
