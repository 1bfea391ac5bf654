//! The integration tests, in one binary so that they link once and share one GPU device.

mod any_size;
mod architecture;
mod beyond;
mod brushes;
mod builds;
mod bypass;
mod catalogue;
mod cautions;
mod colors;
mod command_line;
mod compiler;
mod custom;
mod devices;
mod diff;
mod differential;
mod document;
#[cfg(target_os = "linux")]
mod drivers;
mod engines;
mod erosion;
mod export;
mod extend;
mod eye;
mod frozen;
mod frozen_dense;
mod frozen_v2;
mod ground;
mod heavy;
mod imitate;
mod import;
mod knobs;
mod landforms;
mod layers;
mod life_size;
mod limits;
#[cfg(unix)]
mod links;
mod locked_isle;
mod locks;
mod manual;
mod maps;
mod meaning;
mod merge;
mod merge_locks;
mod meshes;
mod misreadings;
mod neighbours;
mod networks;
mod noise;
mod one_pass;
mod overwriting;
mod pack;
mod placed;
mod points;
mod presets;
mod processes;
mod query;
mod random_graphs;
mod realism;
mod rebuilds;
mod reference_noise;
mod released_api;
mod released_flags;
mod resize;
mod rivers;
mod roads;
mod rough_arithmetic;
mod saved_forms;
#[cfg(target_os = "linux")]
mod scripts;
mod specimen;
mod standalone;
mod support;
mod surveys;
mod texture;
mod tile_caches;
mod tiles;
mod upgrade;
mod valley;
mod variations;
mod watch;
#[cfg(unix)]
mod watch_sequences;
mod water;
mod water_level;
#[cfg(all(target_os = "linux", feature = "editor"))]
mod window;

// For `specimen`, which two crates share.
use orogen::{Field, Graph, Request};
