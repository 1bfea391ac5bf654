//! Gives a kernel the pages that it reads, wherever it turns out to read them.
//!
//! A block of samples runs with the pages that are likely. A sample that needs another names it,
//! and the block runs again. A block whose pages do not fit the atlas is halved.

mod atlas;
mod blocks;
mod page_table;
mod pager;

pub use atlas::{ATLAS_BYTES, Atlas};
pub use blocks::Scattered;
pub use page_table::{Miss, PageSet};
pub use pager::{LevelChoice, Pager};
