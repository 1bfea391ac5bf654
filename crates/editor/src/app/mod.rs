//! The window as a whole: what ties the session, the panels and the dialogs together. Nothing else
//! in the editor uses it.
//!
//! `state` has the data. Each other file adds one job to it, and `frame` runs them in turn.

mod bars;
mod commands;
mod dialogs;
mod documents;
mod exporting;
mod frame;
mod panels;
mod questions;
mod sharing;
mod showing;
mod state;
mod status_bar;
mod trail;

pub use state::{Editor, Options};
