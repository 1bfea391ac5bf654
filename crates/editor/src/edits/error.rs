//! Why an edit is refused.

use orogen_base::error::Refusal;
use orogen_base::limits;
use orogen_base::values::Brush;
use orogen_graph::document::Listing;

#[derive(Debug, thiserror::Error)]
pub enum EditError {
    #[error("no kind of node reads {0}")]
    NoReader(String),
    #[error("select the nodes to make a preset of")]
    NothingToPack,
    #[error("a preset's inputs are numbers and colours, so select {source_node:?} too")]
    UnpackableInput { source_node: String },
    #[error("only a preset that is not bypassed can be unpacked")]
    NotAPreset,
    #[error(
        "{0:?} cannot be an option; begin with a letter, and use only letters, digits and spaces"
    )]
    BadOption(String),
    #[error("a choice needs an option")]
    NoOptions,
    #[error("a preset needs a file of its own")]
    PresetInOwnFile,
    #[error("a graph can have at most {} {}", limits::NODES, .0.section())]
    TooMany(Listing),
    #[error("there is no {} called {:?}", .0.noun(), .1)]
    Missing(Listing, String),
    #[error("there is already a {} called {:?}", .0.noun(), .1)]
    NameTaken(Listing, String),
    #[error("there is no wire there")]
    NoWire,
    #[error("{0:?} is already wired")]
    AlreadyWired(String),
    #[error("{0:?} takes no strokes")]
    TakesNoStrokes(String),
    #[error("no kind of node takes {0} strokes")]
    NoKindForBrush(Brush),
    #[error("{0:?} has no mask")]
    NoMask(String),
    #[error("there is nothing to erase; select a mask, or the node to rub out")]
    NothingToErase,
    #[error("{0:?} has no paint to erase; to cover it, paint the base material")]
    Unpainted(String),
    #[error("no kind of node paints a mask")]
    NoKindForMask,
    #[error("that box is less than a cell across")]
    CropTooSmall,
    #[error("no kind of node stamps a file")]
    NoKindForStamp,
    #[error("a stack needs a base")]
    NoBaseMaterial,
    #[error("there is no terrain to give a look")]
    NoTerrain,
    #[error(
        "a lock keeps only its world, its nodes and its outputs; go back to the graph (U) for that"
    )]
    NotInALock,
}

impl Refusal for EditError {}
