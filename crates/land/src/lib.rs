//! What shapes the land, as plain algorithms on the CPU that know nothing of graphs.

pub mod brush;
pub mod landscape;
