//! The edits that only the editor makes. Like the basic ones they keep the graph valid; they know nothing of the UI.

mod adding;
mod brushes;
mod clipboard;
mod history;
mod layout;
mod materials;
mod presets;
mod revisions;
mod sockets;
mod wiring;

pub use adding::{Attachment, NewNode};
pub use sockets::{arguments, wireable_inputs};

pub use history::History;
pub use layout::{CARD_WIDTH, COLUMN_SPACING, card_height};
