//! Photos and painted maps, the way up that a viewer shows them.

use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageReader, RgbImage};

use super::{Header, ReadError};
use crate::error::Cause;
use crate::{files, limits};

#[cfg(feature = "editor")]
pub const PICTURE_EXTENSIONS: [&str; 3] = ["jpg", "jpeg", "png"];

/// Goes by the file's contents, since a picture from the web often has the wrong extension.
fn with_decoder<T>(path: &Path, read: impl FnOnce(Box<dyn ImageDecoder>) -> Result<T, Cause>) -> Result<T, ReadError> {
    files::check_size(path, limits::IMAGE_BYTES)?;
    let contents = || {
        let mut reader = ImageReader::new(super::open(path)?).with_guessed_format()?;
        reader.format().filter(|format| format.reading_enabled()).ok_or("it is not a PNG or a JPEG picture")?;
        reader.no_limits();
        let decoder = reader.into_decoder()?;
        let (width, height) = decoder.dimensions();
        if [width, height].iter().any(|side| !(2..=limits::PICTURE_SIDE).contains(side)) {
            return Err(format!(
                "it has {width}×{height} pixels, and the limit is from 2 to {} a side",
                limits::PICTURE_SIDE
            )
            .into());
        }
        read(Box::new(decoder))
    };
    contents().map_err(|cause| ReadError::Contents { path: path.to_owned(), cause })
}

pub(super) fn header(path: &Path) -> Result<Header, ReadError> {
    with_decoder(path, |decoder| {
        let (width, height) = decoder.dimensions();
        Ok(Header { size: [width as usize, height as usize], full_scale: Some(255.0), holds_metres: false })
    })
}

pub fn picture(path: &Path) -> Result<RgbImage, ReadError> {
    with_decoder(path, |mut decoder| {
        let orientation = decoder.orientation()?;
        let mut picture = DynamicImage::from_decoder(decoder)?;
        picture.apply_orientation(orientation);
        Ok(picture.into_rgb8())
    })
}
