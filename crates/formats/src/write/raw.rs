//! Bare little-endian samples.

use std::fs::File;
use std::io;
use std::io::Write;

use super::Rows;

pub fn write(mut file: &File, bands: &mut dyn Iterator<Item = Rows>) -> io::Result<()> {
    for rows in bands {
        file.write_all(&match rows {
            Rows::U8(samples) => samples,
            Rows::U16(samples) => {
                samples.into_iter().map(u16::to_le_bytes).collect::<Vec<_>>().into_flattened()
            }
            Rows::F32(samples) => {
                samples.into_iter().map(f32::to_le_bytes).collect::<Vec<_>>().into_flattened()
            }
        })?;
    }
    Ok(())
}
