//! Photos and painted maps, the way up that a viewer shows them.

use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageDecoder, ImageReader, RgbImage};
use orogen_base::digest::Digest;
use orogen_base::error::Cause;
use orogen_base::grid::Grid;
use orogen_base::{files, limits};

use super::{ReadError, require_unchanged};

pub const PICTURE_EXTENSIONS: [&str; 5] = ["jpg", "jpeg", "png", "bmp", "webp"];

/// Goes by the file's contents, since a picture from the web often has the wrong extension.
fn with_decoder<T>(
    path: &Path,
    read: impl FnOnce(Box<dyn ImageDecoder>) -> Result<T, Cause>,
) -> Result<T, ReadError> {
    files::check_size(path, limits::IMAGE_BYTES)?;
    let contents = || {
        let mut reader = ImageReader::new(super::open(path)?).with_guessed_format()?;
        reader
            .format()
            .filter(|format| format.reading_enabled())
            .ok_or("it is not a PNG or a JPEG picture, nor a BMP or a WebP")?;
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

#[derive(Debug)]
pub struct PictureFile {
    pub path: PathBuf,
    pub digest: Digest,
}

impl PictureFile {
    pub fn inspect(path: &Path) -> Result<Self, ReadError> {
        with_decoder(path, |_| Ok(()))?;
        Ok(Self { path: path.to_owned(), digest: files::fingerprint(path, limits::IMAGE_BYTES)? })
    }

    /// Its red, green and blue, from 0 to 1.
    pub fn colors(&self) -> Result<[Grid; 3], ReadError> {
        let picture = picture(&self.path)?;
        require_unchanged(&self.path, self.digest)?;
        let size = [picture.width(), picture.height()].map(|side| side as usize);
        Ok([0, 1, 2].map(|channel| {
            Grid::from_fn(size, |x, y| f32::from(picture[(x as u32, y as u32)][channel]) / 255.0)
        }))
    }
}

pub fn picture(path: &Path) -> Result<RgbImage, ReadError> {
    with_decoder(path, |mut decoder| {
        let orientation = decoder.orientation()?;
        let mut picture = DynamicImage::from_decoder(decoder)?;
        picture.apply_orientation(orientation);
        Ok(picture.into_rgb8())
    })
}
