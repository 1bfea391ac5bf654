//! The catalogue: one declaration per node kind. No GPU and no UI.
//!
//! Defaults and formulas are part of the file format: within a format version they never change.

mod analysis;
mod brush;
mod color;
mod erosion;
mod export_settings;
mod input;
mod kind;
mod noise;
mod position;
pub mod reference;
mod reuse;
mod shape;
mod shaping;

use std::sync::LazyLock;

pub use export_settings::EXPORT_SETTINGS;
#[cfg(feature = "editor")]
pub use input::Ranges;
pub use input::{ANY, Input, InputType, Reader, Unit, check_range};
pub use kind::{Category, Form, NodeKind, Output, Preparation, Signal};

use crate::names;

static CATALOGUE: LazyLock<Vec<NodeKind>> = LazyLock::new(|| {
    let groups = [
        noise::kinds(),
        shape::kinds(),
        position::kinds(),
        shaping::kinds(),
        analysis::kinds(),
        color::kinds(),
        brush::kinds(),
        erosion::kinds(),
        reuse::kinds(),
    ];
    groups.into_iter().flatten().collect()
});

pub fn catalogue() -> &'static [NodeKind] {
    &CATALOGUE
}

pub fn find(name: &str) -> Result<&'static NodeKind, String> {
    let found = catalogue().iter().find(|kind| names::same_keyword(kind.name, name));
    found.ok_or_else(|| match name {
        "" => "expected a node, such as Fbm(scale: 2000)".into(),
        _ => {
            let preset = crate::document::PRESETS.iter().find(|preset| names::same_keyword(preset.name, name));
            let hint = preset.map(|preset| format!(" (for the preset, write Preset(path: {:?}))", preset.name));
            names::unknown("node kind", name, catalogue().iter().map(|kind| kind.name)) + &hint.unwrap_or_default()
        }
    })
}
