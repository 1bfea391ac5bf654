//! Why a command is refused, where its arguments alone do not show it.

use std::path::PathBuf;

use glam::Vec2;
use orogen_base::error::Refusal;
use orogen_graph::varying::MOST_VARIATIONS;
use orogen_render::Picture;

#[derive(Debug, thiserror::Error)]
pub enum CommandError {
    #[error("--watch needs a graph file, and there is none at {}", .0.display())]
    NothingToWatch(PathBuf),
    #[error(
        "{} has {} saved variations, and a sheet shows from 1 to {MOST_VARIATIONS}; star some in \
         the editor's Variations window",
        .0.display(), .1
    )]
    Favourites(PathBuf, usize),
    #[error("a picture has at most {} pixels a side", Picture::MOST_PIXELS_A_SIDE)]
    PictureTooLarge,
    #[error(
        "the eye at {x},{y} is outside the world, which runs from {},{} to {},{}",
        .low.x, .low.y, .high.x, .high.y
    )]
    EyeOutside { x: f32, y: f32, low: Vec2, high: Vec2 },
    #[error("--fov is for --eye, or for a view that walks or flies")]
    FovWithoutEye,
    #[error("{} already exists", .0.display())]
    Exists(PathBuf),
    #[error("this build has no editor; see orogen --help for the commands that it has")]
    #[cfg(not(feature = "editor"))]
    NoEditor,
}

impl Refusal for CommandError {}
