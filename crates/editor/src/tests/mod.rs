//! The real editor, driven through egui_kittest.

mod brushes;
mod builds;
mod canvas;
mod comparing;
mod deleting;
mod drawing;
mod driver;
mod fields;
mod files;
mod fitting;
mod history;
mod importing;
mod knobs;
mod level;
mod locks;
mod materials;
mod presets;
mod revisions;
mod safeguards;
mod scaling;
mod starting;
mod tidying;
mod variations;
mod viewport;
mod wandering;
mod water;
