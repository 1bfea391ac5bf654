//! What the nodes that shape a ground know about it, and pass on with no wire.

/// An output gives a cue, and an input that is not set takes it from the nearest node along its own
/// node's ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    Wetness,
    Rock,
    Scree,
    Plain,
    Channel,
    Gravel,
    Beach,
    Snow,
    Road,
    Water,
    Streams,
    Rivers,
    Sea,
    /// Where a map has said what the height must be.
    Fixed,
}
