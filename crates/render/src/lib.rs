//! The terrain as a picture. The editor's viewport and `orogen render` share all of it.
//!
//! A [`Subject`] is evaluated into a [`Surface`], which is lit into a [`LitSurface`]. A [`Scene`] is a
//! layer for the whole world, any finer ones around the camera, and the [`Things`] that stand on them.

mod bookmark;
mod camera;
mod draw;
mod dressing;
mod flocks;
mod grains;
mod ground_cache;
mod ground_mesh;
mod picture;
mod pipelines;
mod rings;
mod scene;
mod shadows;
mod subject;
mod surface;
mod things;
mod view_uniform;

pub use camera::{Camera, Eye, Projection};
pub use draw::{Look, Quality, Renderer, Shading};
pub use picture::Picture;
pub use scene::{LitSurface, Scene, Sun};
pub use subject::Subject;
pub use surface::{Surface, Surfacer};
pub use things::Things;
pub use view_uniform::{contour_step, round_number};
