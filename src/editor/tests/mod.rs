//! The real editor, driven through egui_kittest.

mod canvas;
mod driver;
mod files;
mod history;
mod viewport;
