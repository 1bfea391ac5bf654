//! What the first revisions of Erode and Rivers run. It must never change.

pub mod fluvial;
pub mod rivers;
