//! What the editor remembers from one start to the next.

use std::path::Path;

use orogen_base::files;
use orogen_runtime::evaluate::TileBudgets;
use serde::{Deserialize, Serialize};

const FILE: &str = "preferences.json";

/// Sizes are in points.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub window_size: [f32; 2],
    pub is_maximized: bool,
    /// Of the whole interface.
    pub zoom: f32,
    pub inspector_width: f32,
    /// Of the height that the canvas and the viewport share.
    pub canvas_share: f32,
    pub shows_minimap: bool,
    pub shows_side_map: bool,
    pub shows_rare_inputs: bool,
    pub shading: String,
    /// The side of the world that templates open at, in metres; with none, each has its own.
    pub template_side: Option<u32>,
    /// Megabytes of eroded land to keep.
    pub tile_memory: u32,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            window_size: [1500.0, 900.0],
            is_maximized: false,
            zoom: 1.0,
            inspector_width: 344.0,
            canvas_share: 0.37,
            shows_minimap: true,
            shows_side_map: false,
            shows_rare_inputs: false,
            shading: String::new(),
            template_side: None,
            tile_memory: TileBudgets::USUAL.memory_megabytes,
        }
    }
}

impl Preferences {
    /// They are a convenience, so a file that cannot be read or written interrupts no one.
    pub fn load(home: Option<&Path>) -> Self {
        let text = home.and_then(|home| files::read_text(&home.join(FILE)).ok());
        let read: Self = text.and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default();
        Self {
            window_size: read.window_size.map(|side| side.clamp(540.0, 8000.0)),
            zoom: read.zoom.clamp(0.5, 3.0),
            canvas_share: read.canvas_share.clamp(0.0, 1.0),
            ..read
        }
    }

    pub fn save(&self, home: &Path) {
        if let Ok(text) = serde_json::to_string_pretty(self) {
            _ = files::write_atomically(&home.join(FILE), text.as_bytes());
        }
    }
}
