//! OpenEXR. Every channel of every layer is a band.

use std::path::Path;

use exr::prelude::{ReadChannels, ReadLayers};
use orogen_base::error::Cause;
use orogen_base::limits;

use super::raster::{Raster, SampleKind, check_size};

/// The last part of a channel's name, the likeliest height first.
const LIKELY: [&str; 6] = ["height", "elevation", "y", "v", "r", "z"];

pub fn open(path: &Path) -> Result<Raster, Cause> {
    let meta = exr::meta::MetaData::read_from_file(path, false)?;
    let window = meta.headers.first().ok_or("it holds no image")?.shared_attributes.display_window;
    let size @ [width, height] = check_size([window.size.0, window.size.1])?;
    let mut names = Vec::new();
    let mut places = Vec::new();
    let mut bytes = 0u64;
    for (layer, header) in meta.headers.iter().enumerate() {
        check_size([header.layer_size.0, header.layer_size.1].map(|side| side.max(2)))?;
        bytes += (4 * header.layer_size.area() * header.channels.list.len()) as u64;
        let prefix = header
            .own_attributes
            .layer_name
            .as_ref()
            .map_or(String::new(), |name| format!("{name}."));
        names
            .extend(header.channels.list.iter().map(|channel| format!("{prefix}{}", channel.name)));
        places.extend((0..header.channels.list.len()).map(|channel| (layer, channel)));
    }
    if bytes > limits::IMAGE_BYTES {
        return Err("its channels are too large together; save the heights on their own: \
                    oiiotool IN --ch R -o OUT.exr"
            .into());
    }
    let ends = |name: &str, end: &str| {
        name.rsplit('.').next().is_some_and(|own| own.eq_ignore_ascii_case(end))
    };
    // Of a render's passes, the picture itself is meant.
    let likeliest = |end: &str| {
        (0..names.len())
            .filter(|index| ends(&names[*index], end))
            .min_by_key(|index| (!names[*index].contains("Combined"), names[*index].len()))
    };
    let is_render = |index: &usize| {
        names.iter().all(|name| !name.contains("Combined")) || names[*index].contains("Combined")
    };
    let default_band = LIKELY.iter().filter_map(|end| likeliest(end)).find(is_render);
    let layer_of =
        |name: &str| name.rsplit_once('.').map_or(String::new(), |(layer, _)| layer.into());
    let mask = names.iter().position(|name| {
        ends(name, "a") && default_band.is_some_and(|band| layer_of(name) == layer_of(&names[band]))
    });

    let path = path.to_owned();
    let count = names.len();
    let read = move |band: usize| {
        let image = exr::prelude::read()
            .no_deep_data()
            .largest_resolution_level()
            .all_channels()
            .all_layers()
            .all_attributes()
            .from_file(&path)?;
        let layer = image.layer_data.get(places[band].0).ok_or("a layer is missing")?;
        let channel = layer.channel_data.list.get(places[band].1).ok_or("a channel is missing")?;
        // The data may fill only a part of the picture, or reach beyond it.
        let [left, top] = [0, 1].map(|axis| {
            let along = |position: exr::math::Vec2<i32>| {
                i64::from(if axis == 0 { position.0 } else { position.1 })
            };
            along(layer.attributes.layer_position) - along(window.position)
        });
        let mut values = vec![f32::NAN; width * height];
        for (index, value) in channel.sample_data.values_as_f32().enumerate() {
            let [x, y] =
                [left + (index % layer.size.0) as i64, top + (index / layer.size.0) as i64];
            if (0..width as i64).contains(&x) && (0..height as i64).contains(&y) {
                values[y as usize * width + x as usize] = value;
            }
        }
        Ok(values)
    };
    Ok(Raster {
        band_names: names,
        default_band,
        mask,
        ..Raster::new(size, SampleKind::Float, count, read)?
    })
}
