//! Writing a picture as a PNG or a JPEG.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::codecs::jpeg::JpegEncoder;
use orogen_base::error::{Error, Refusal, Result};
use orogen_base::files::{self, PendingFile};

const JPEG_QUALITY: u8 = 86;

#[derive(Debug, thiserror::Error)]
#[error("{}: a picture is a png or jpg file", .0.display())]
struct OtherFormat(PathBuf);

impl Refusal for OtherFormat {}

/// It is opened before the work, so that a folder that cannot be written is found out at once.
pub struct PictureFile(PendingFile);

impl PictureFile {
    pub const EXTENSIONS: [&str; 3] = ["png", "jpg", "jpeg"];

    pub fn check(path: &Path) -> Result<()> {
        match Self::EXTENSIONS.contains(&files::extension(path).as_str()) {
            true => Ok(()),
            false => Err(OtherFormat(path.to_owned()).into()),
        }
    }

    pub fn create(path: &Path) -> Result<Self> {
        Self::check(path)?;
        files::create_folder_for(path)?;
        PendingFile::create(path).map(Self)
    }

    /// Returns its path.
    pub fn write(self, picture: &image::RgbImage) -> Result<PathBuf> {
        let path = self.0.name().to_owned();
        let mut bytes = Cursor::new(Vec::new());
        let encoded = match files::extension(&path).as_str() {
            "png" => picture.write_to(&mut bytes, image::ImageFormat::Png),
            _ => {
                picture.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY))
            }
        };
        encoded
            .map_err(std::io::Error::other)
            .and_then(|()| std::io::Write::write_all(&mut self.0.file(), bytes.get_ref()))
            .map_err(Error::io("write", &path))?;
        self.0.commit()?;
        orogen_export::remove_stale_sidecar(&path)?;
        Ok(path)
    }
}
