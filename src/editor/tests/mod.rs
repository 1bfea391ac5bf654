//! The real editor, driven through egui_kittest.

mod canvas;
mod deleting;
mod driver;
mod files;
mod history;
mod level;
mod materials;
mod revisions;
mod viewport;
mod water;
