//! An entry of the graph's `views` section.

use std::sync::LazyLock;

use strum::{VariantArray, VariantNames};

use super::holds::Number;
use super::{Category, Input, Key, KindWithKeys, NodeKind};

/// How a camera is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray, VariantNames)]
pub enum Stance {
    Walk,
    Fly,
    Orbit,
    Map,
}

pub struct BookmarkKeys {
    pub camera: Key<Stance>,
    pub x: Key<Number>,
    pub y: Key<Number>,
    pub eye_height: Key<Number>,
    pub bearing: Key<Number>,
    pub pitch: Key<Number>,
    pub field_of_view: Key<Number>,
    pub zoom: Key<Number>,
    pub sun_bearing: Key<Number>,
    pub sun_height: Key<Number>,
}

pub static BOOKMARK: LazyLock<KindWithKeys<BookmarkKeys>> = LazyLock::new(|| {
    let mut kind = NodeKind::new("view", Category::Reuse, "").revised(1, 2);
    let keys = BookmarkKeys {
        camera: kind.planned(Input::choice("camera", "")),
        x: kind.planned(Input::offset("x", "")),
        y: kind.planned(Input::offset("y", "")),
        eye_height: kind.planned(Input::length("eye_height", 1.7, "")),
        bearing: kind.planned(Input::angle("bearing", 0.0, "")),
        pitch: kind.planned(Input::angle("pitch", 0.0, "").range(-89.0, 89.0)),
        field_of_view: kind.planned(Input::angle("field_of_view", 75.0, "").range(10.0, 130.0)),
        zoom: kind.planned(Input::number("zoom", 1.0, "").range(0.25, 6400.0)),
        sun_bearing: kind.planned(Input::angle("sun_bearing", 290.0, "")),
        sun_height: kind.planned(Input::angle("sun_height", 28.0, "").range(1.0, 90.0)),
    };
    KindWithKeys { kind, keys }
});
