//! The integration tests, in one binary so that they link once and share one GPU device.

mod catalogue;
mod command_line;
mod compiler;
mod custom;
mod document;
mod meaning;
mod noise;
mod reference_noise;
mod support;
