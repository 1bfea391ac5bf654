//! OpenEXR: 32-bit float scan lines, ZIP compressed.

use std::fs::File;
use std::io;
use std::io::{BufWriter, Write};

use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType};
use exr::meta::header::Header;
use exr::prelude::{Compression, Vec2};
use rayon::prelude::*;

use super::{Rows, Shape};

/// Fixed by the compression method.
const BLOCK_ROWS: usize = 16;

pub fn write(file: &File, shape: Shape, bands: &mut dyn Iterator<Item = Rows>) -> io::Result<()> {
    // The format keeps channels in alphabetical order, which is the reverse of ours.
    let names =
        if shape.channels == 1 { &["Y"][..] } else { &["A", "B", "G", "R"][4 - shape.channels..] };
    let channels =
        names.iter().map(|name| ChannelDescription::named(*name, SampleType::F32)).collect();
    let [width, height] = shape.size.map(|side| side as usize);
    let mut header = Header::new("terrain".into(), (width, height), channels).with_encoding(
        Compression::ZIP16,
        BlockDescription::ScanLines,
        LineOrder::Increasing,
    );
    header.own_attributes.layer_name = None;

    let mut out = BufWriter::new(file);
    let written =
        exr::block::write(&mut out, std::iter::once(header).collect(), true, |meta, writer| {
            let block_samples = BLOCK_ROWS * shape.row_samples();
            let mut waiting = Vec::new();
            let mut blocks_done = 0;
            for rows in bands {
                let Rows::F32(samples) = rows else { return Err(super::wrong_samples().into()) };
                waiting.extend(samples);
                let is_last =
                    blocks_done * block_samples + waiting.len() == height * shape.row_samples();
                let ready = if is_last {
                    waiting.len()
                } else {
                    waiting.len() - waiting.len() % block_samples
                };
                let compress = |(index, samples)| {
                    block(shape, blocks_done + index, samples).compress_to_chunk(&meta.headers)
                };
                let chunks: Vec<_> =
                    waiting[..ready].par_chunks(block_samples).enumerate().map(compress).collect();
                waiting.drain(..ready);
                for chunk in chunks {
                    writer.write_chunk(blocks_done, chunk?)?;
                    blocks_done += 1;
                }
            }
            Ok(())
        });
    written.map_err(|error| match error {
        exr::error::Error::Io(error) => error,
        other => io::Error::other(other),
    })?;
    out.flush()
}

fn block(shape: Shape, index: usize, samples: &[f32]) -> UncompressedBlock {
    let mut data = Vec::with_capacity(size_of_val(samples));
    for row in samples.chunks(shape.row_samples()) {
        for channel in (0..shape.channels).rev() {
            data.extend(
                row[channel..]
                    .iter()
                    .step_by(shape.channels)
                    .flat_map(|sample| sample.to_ne_bytes()),
            );
        }
    }
    let pixel_size = Vec2(shape.size[0] as usize, samples.len() / shape.row_samples());
    UncompressedBlock {
        index: BlockIndex {
            layer: 0,
            pixel_position: Vec2(0, index * BLOCK_ROWS),
            pixel_size,
            level: Vec2(0, 0),
        },
        data,
    }
}
