//! The terrain as a picture. The editor's viewport and `orogen render` share all of it.
//!
//! A [`Subject`] is evaluated into a [`Surface`], which is lit into a [`LitSurface`]. A [`Scene`] is a
//! layer for the whole world, and perhaps a finer one around the camera's target.

mod camera;
mod draw;
mod picture;
mod scene;
mod subject;
mod surface;

pub use camera::Camera;
#[cfg(feature = "editor")]
pub use camera::Projection;
pub use draw::{Look, Quality, Renderer, Shading};
#[cfg(feature = "editor")]
pub use draw::{contour_step, round_number};
pub use picture::Picture;
pub use scene::{LitSurface, Scene, Sun};
pub use subject::Subject;
pub use surface::{Surface, Surfacer};
