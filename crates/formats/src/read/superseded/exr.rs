//! OpenEXR. The height is the channel called Y or R, or else the first.

use std::path::Path;

use exr::prelude::{ReadChannels, ReadLayers};
use orogen_base::error::Cause;

use super::Header;

const MOST_CHANNELS: usize = 8;

pub fn header(path: &Path) -> Result<Header, Cause> {
    let meta = exr::meta::MetaData::read_from_file(path, false)?;
    let layer = meta.headers.first().ok_or("it holds no image")?;
    if layer.channels.list.len() > MOST_CHANNELS {
        return Err(format!(
            "it has more than {MOST_CHANNELS} channels; save the heights on their own"
        )
        .into());
    }
    Ok(Header {
        size: [layer.layer_size.0, layer.layer_size.1],
        full_scale: None,
        holds_metres: true,
    })
}

pub fn samples(path: &Path) -> Result<Vec<f32>, Cause> {
    let reader = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer()
        .all_attributes();
    let channels = reader.from_file(path)?.layer_data.channel_data.list;
    let named = |name: &str| channels.iter().find(|channel| channel.name == *name);
    Ok(named("Y")
        .or(named("R"))
        .or(channels.first())
        .ok_or("it has no channels")?
        .sample_data
        .values_as_f32()
        .collect())
}
