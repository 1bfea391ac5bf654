//! The edits that only the editor makes. Like the basic ones they keep the graph valid; they know
//! nothing of the UI.

mod adding;
mod arranging;
mod brushes;
mod builds;
mod changes;
mod clipboard;
mod drawing;
mod enclosure;
mod error;
mod favourites;
mod fitting;
mod history;
mod importing;
mod knobs;
mod layout;
mod locking;
mod materials;
pub mod prelude;
mod presets;
mod revisions;
mod sockets;
mod strokes;
mod tidying;
mod wiring;

pub use adding::{Attachment, NewNode};
pub use drawing::shapes_of;
pub use enclosure::Enclosure;
pub use error::EditError;
pub use fitting::{Viewed, three_figures};
pub use history::History;
pub use knobs::{KnobType, in_groups};
pub use layout::{
    CARD_WIDTH, COLUMN_SPACING, COMMENT_LINE, GROUP_MARGIN, GROUP_TITLE, MOST_COMMENT_LINES,
    MOST_UNFOLDED_OUTPUTS, card_height, comment_lines,
};
pub use sockets::{all_inputs, arguments, wireable_inputs};
pub use tidying::GROUP_COLORS;
