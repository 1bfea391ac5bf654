//! Why a plan cannot be made into a shader.

use orogen_base::error::Refusal;
use orogen_base::limits;
use orogen_base::values::Signal;

#[derive(Debug, thiserror::Error)]
pub enum ShaderError {
    #[error("a standalone shader gives a number, not {}", .0.noun())]
    NotANumber(Signal),
    #[error("a standalone shader cannot hold the lock {0:?}; unlock it in a copy of the graph")]
    Locked(String),
    #[error("the graph has too many strokes to bake into a standalone shader")]
    TooManyStrokes,
    #[error("the shader could not be translated: {0}")]
    Untranslatable(String),
    #[error(
        "the nodes upstream hold more than {} numbers, which is the most that one kernel can",
        limits::KERNEL_VALUES
    )]
    TooManyValues,
}

impl Refusal for ShaderError {}
