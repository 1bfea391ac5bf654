//! The JSON beside each file.

use std::io;
use std::path::{Path, PathBuf};

use orogen_base::error::{Error, Result};
use orogen_base::files;
use orogen_base::files::PendingFile;
use orogen_formats::sidecar_path;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::ownership::Descriptor;
use super::target::EngineSettings;

/// Lengths are metres. `docs/export.md` describes each field.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sidecar {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
    pub world_size: [f64; 2],
    /// The whole map's north-west corner in the graph's metres, once the world has been extended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corner: Option<[f64; 2]>,
    pub width: u32,
    pub height: u32,
    pub cell_size: [f64; 2],
    pub map_size: [u32; 2],
    pub first_sample: [i32; 2],
    pub south_row_first: bool,
    pub shows: String,
    pub seed: u32,
    pub clipped_samples: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub settings: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub points: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<orogen_formats::SidecarPlace>,
    /// The materials of the output called `layers`, from the base up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub layers: Vec<Value>,
    /// The other files of a target's export that is not tiled.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alongside: Vec<Value>,
    /// For a tile: a digest of all that decides its contents, and one of those contents.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recipe: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checksum: Option<String>,
    /// For a tile: what evaluated it, since devices differ in the last digits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<String>,
}

impl Sidecar {
    pub fn beside(path: &Path) -> Option<Self> {
        serde_json::from_str(&files::read_text(&sidecar_path(path)).ok()?).ok()
    }

    /// Whether the tile at `path`, which this describes, is what `recipe` gives.
    pub fn follows(&self, path: &Path, recipe: &str) -> bool {
        let noted = || files::read_text(&note_path(path)).ok();
        self.recipe.as_deref() == Some(recipe) || noted() == Some(self.note(recipe))
    }

    /// Records that another recipe has given the same tile, without touching what an engine reads.
    pub fn note_recipe(&self, path: &Path, recipe: &str) -> Result<()> {
        files::create_folder_for(&note_path(path))?;
        files::write_atomically(&note_path(path), self.note(recipe).as_bytes())
    }

    fn note(&self, recipe: &str) -> String {
        format!("{:?} {:?} {recipe}\n", self.recipe, self.checksum)
    }

    /// The sidecar of the tile at `path`, if `device` made that by `recipe`, and it is intact.
    pub fn of_finished(path: &Path, recipe: &str, device: &str) -> Option<Self> {
        let sidecar =
            Self::beside(path).filter(|sidecar| sidecar.device.as_deref() == Some(device))?;
        let intact = || {
            files::fingerprint(path, u64::MAX)
                .is_ok_and(|digest| Some(digest.to_string()) == sidecar.checksum)
        };
        (sidecar.follows(path, recipe) && intact()).then_some(sidecar)
    }
}

/// Engines leave a folder alone whose name starts with a dot.
fn note_path(tile: &Path) -> PathBuf {
    files::folder_of(tile).join(".orogen").join(files::name_of(tile) + ".recipe")
}

/// An engine's settings, as a person would type them.
pub fn to_type(settings: &Map<String, Value>) -> Vec<(String, String)> {
    fn typed(value: &Value) -> String {
        match (value, value.as_f64()) {
            (Value::String(text), _) => text.clone(),
            (Value::Array(parts), _) => parts.iter().map(typed).collect::<Vec<_>>().join(", "),
            // Engines hold these as 32-bit numbers, so more digits would only be more to type.
            (_, Some(number)) => (number as f32).to_string(),
            _ => value.to_string(),
        }
    }
    settings.iter().map(|(name, value)| (name.replace('_', " "), typed(value))).collect()
}

pub fn by_name(settings: EngineSettings) -> Map<String, Value> {
    settings.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

pub fn json_file(path: &Path, contents: &impl Serialize) -> Result<PendingFile> {
    let text = serde_json::to_string_pretty(contents)
        .map_err(io::Error::other)
        .map_err(Error::io("write", path))?;
    PendingFile::holding(path, (text + "\n").as_bytes())
}

/// Where Unreal looks for a raw file's size: `land.json` for `land.r16`.
pub fn unreal_size_path(path: &Path) -> PathBuf {
    path.with_extension("json")
}

/// Whether an export wrote a size file for this raw file. A `land.json` could be anyone's, or that
/// of the other raw file with that stem.
pub fn has_unreal_size(path: &Path) -> bool {
    let other = path.with_extension(if files::extension(path) == "raw" { "r16" } else { "raw" });
    let was_for_unreal = || Sidecar::beside(path)?.target.map(|target| target == "unreal");
    Descriptor::UnrealSize.is_at(&unreal_size_path(path))
        && (!other.exists() || was_for_unreal() == Some(true))
}

/// For a file that is no export: removes the sidecar that an export of that name left.
pub fn remove_stale_sidecar(path: &Path) -> Result<()> {
    let sidecar = sidecar_path(path);
    if Descriptor::Sidecar.is_at(&sidecar) {
        std::fs::remove_file(&sidecar).map_err(Error::io("remove", &sidecar))
    } else {
        Ok(())
    }
}
