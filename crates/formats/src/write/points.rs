//! Points as a table, written as they arrive.

use std::fs::File;
use std::io;
use std::io::{BufWriter, Write};
use std::path::Path;

use orogen_mesh::{Instance, Model};

use super::instanced::InstancedScene;
use crate::PointFormat;

pub struct PointFile<'a> {
    out: BufWriter<&'a File>,
    body: Body,
    /// Gives the easting and the northing of a place, in a world that is on the Earth.
    locate: Option<&'a dyn Fn(glam::DVec2) -> [f64; 2]>,
}

/// A table's names are ready to be written.
enum Body {
    Csv(Vec<String>),
    Json { names: Vec<String>, is_empty: bool },
    Glb(InstancedScene),
}

impl<'a> PointFile<'a> {
    /// `kinds` are what [`Instance::kind`] counts in. Temporary files go in `folder`.
    pub fn start(
        file: &'a File,
        format: PointFormat,
        kinds: &[(&str, Model)],
        folder: &Path,
        locate: Option<&'a dyn Fn(glam::DVec2) -> [f64; 2]>,
    ) -> io::Result<Self> {
        let mut out = BufWriter::with_capacity(1 << 20, file);
        let names =
            |written: fn(&str) -> String| kinds.iter().map(|(name, _)| written(name)).collect();
        let (heading, body) = match format {
            PointFormat::Csv if locate.is_some() => {
                ("x,y,height,angle,scale,kind,easting,northing\n", Body::Csv(names(cell)))
            }
            PointFormat::Csv => ("x,y,height,angle,scale,kind\n", Body::Csv(names(cell))),
            PointFormat::Json => (
                "[",
                Body::Json {
                    names: names(|name| serde_json::json!(name).to_string()),
                    is_empty: true,
                },
            ),
            PointFormat::Glb => ("", Body::Glb(InstancedScene::new(kinds, folder)?)),
        };
        out.write_all(heading.as_bytes())?;
        Ok(Self { out, body, locate })
    }

    pub fn add(&mut self, points: &[Instance]) -> io::Result<()> {
        for point @ Instance { position, height, angle, scale, kind } in points {
            let x = position.x;
            let y = position.y;
            let kind = *kind as usize;
            let more = match (
                self.locate.map(|locate| locate(glam::dvec2(x.into(), y.into()))),
                &self.body,
            ) {
                (Some([east, north]), Body::Csv(_)) => format!(",{east},{north}"),
                (Some([east, north]), Body::Json { .. }) => {
                    format!(",\"easting\":{east},\"northing\":{north}")
                }
                _ => String::new(),
            };
            match &mut self.body {
                Body::Csv(names) => writeln!(
                    self.out,
                    "{x},{y},{height:.3},{angle},{scale:.3},{}{more}",
                    names[kind]
                )?,
                Body::Json { names, is_empty } => {
                    let comma = if std::mem::take(is_empty) { "" } else { "," };
                    write!(
                        self.out,
                        "{comma}\n{{\"x\":{x},\"y\":{y},\"height\":{height:.3},\"angle\":{angle},\
                         \"scale\":{scale:.3},\"kind\":{}{more}}}",
                        names[kind]
                    )?;
                }
                Body::Glb(scene) => scene.add(point)?,
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        match self.body {
            Body::Csv(_) => {}
            Body::Json { .. } => self.out.write_all(b"\n]\n")?,
            Body::Glb(scene) => scene.write(&mut self.out)?,
        }
        self.out.flush()
    }
}

/// A name that a spreadsheet keeps as text. One that does not start with a letter could be a
/// formula, a number or a date.
fn cell(name: &str) -> String {
    let name: String = name.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    // Where the list separator is a semicolon, what follows one starts a cell.
    let parts = name.split(';').map(|part| {
        if part.starts_with(char::is_alphabetic) { part.into() } else { format!("'{part}") }
    });
    let name = parts.collect::<Vec<_>>().join(";");
    if name.contains([',', ';', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name }
}
