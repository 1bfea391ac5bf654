//! Files of bare samples: r16, r32 and SRTM's hgt.

use std::path::Path;

use orogen_base::error::Cause;

use super::Header;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sample {
    U16,
    F32,
    /// Big-endian `i16` metres, with the lowest value for a void.
    Srtm,
}

pub fn header(path: &Path, sample: Sample, width: Option<usize>) -> Result<Header, Cause> {
    let bytes = path.metadata()?.len() as usize;
    let each = if sample == Sample::F32 { 4 } else { 2 };
    let count = bytes / each;
    let size = match width {
        Some(width) => [width, count / width.max(1)],
        None => [count.isqrt(); 2],
    };
    if size[0] * size[1] * each != bytes {
        return Err(match width {
            Some(width) => {
                format!("its {bytes} bytes are not whole rows of {width} samples of {each} bytes")
            }
            None => {
                format!(
                    "its {bytes} bytes are not a square of samples of {each} bytes; give the node \
                     the file's width"
                )
            }
        }
        .into());
    }
    Ok(Header {
        size,
        full_scale: (sample == Sample::U16).then_some(65535.0),
        holds_metres: sample != Sample::U16,
    })
}

pub fn samples(path: &Path, sample: Sample) -> Result<Vec<f32>, Cause> {
    let bytes = std::fs::read(path)?;
    let pairs = bytes.as_chunks().0.iter().copied();
    Ok(match sample {
        Sample::U16 => pairs.map(|pair| u16::from_le_bytes(pair).into()).collect(),
        Sample::Srtm => pairs
            .map(i16::from_be_bytes)
            .map(|metres| if metres == i16::MIN { f32::NAN } else { metres.into() })
            .collect(),
        Sample::F32 => bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect(),
    })
}
