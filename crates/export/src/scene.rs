//! The script that builds a Godot scene from an export, and a scene that runs it.

use std::path::{Path, PathBuf};

use orogen_base::error::Result;
use orogen_base::files;
use orogen_base::files::PendingFile;

use super::product::{Product, with_suffix};
use super::{Export, Target, mesh};

/// It is the same for every export, and finds the rest by its own name.
const SCRIPT: &str = include_str!("../../../integrations/godot/terrain.gd");

/// A map that is tiled, or too large for one mesh, is left to the terrain plugins.
pub fn is_wanted(export: &Export) -> bool {
    export.target == Some(Target::Godot)
        && export.tiling.is_none()
        && mesh::can_hold_a_file_of(export)
}

pub fn script_path(export: &Export, main: &Product) -> Option<PathBuf> {
    let is_a_terrain = main.is_height && !main.is_water_level;
    (is_wanted(export) && is_a_terrain)
        .then(|| with_suffix(&main.path, "_orogen").with_extension("gd"))
}

/// Whether this is a script that a user's scene may still refer to.
pub fn is_script(path: &Path) -> bool {
    files::name_of(path).ends_with("_orogen.gd")
}

pub fn path(script: &Path) -> PathBuf {
    script.with_extension("tscn")
}

pub fn script_file(script: &Path) -> Result<PendingFile> {
    PendingFile::holding(script, SCRIPT.as_bytes())
}

/// A scene that is there already stays, since users keep their textures in it.
pub fn write_if_missing(script: &Path) -> Result<()> {
    // Godot reads the escapes of a JSON string.
    let name = serde_json::Value::from(files::name_of(script));
    let scene = format!(
        "[gd_scene format=3]\n\n[ext_resource type=\"Script\" path={name} id=\"1\"]\n\n[node \
         name=\"Terrain\" type=\"Node3D\"]\nscript = ExtResource(\"1\")\n"
    );
    let path = path(script);
    if path.exists() {
        Ok(())
    } else {
        PendingFile::holding(&path, scene.as_bytes())?.commit_unless_present().map(drop)
    }
}
