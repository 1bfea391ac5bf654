//! ESRI ASCII grids.

use std::io::Read;
use std::path::Path;

use orogen_base::error::Cause;
use orogen_base::files;

use super::open;

const KEYWORDS: [&str; 10] = [
    "ncols",
    "nrows",
    "nodata_value",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
];
const HEADER_BYTES: u64 = 16 << 10;

struct Preamble {
    size: [usize; 2],
    no_data: Option<f32>,
    /// Lines before the first sample.
    lines: usize,
}

/// The start of the file, with its header in it.
pub fn start(path: &Path) -> Result<String, Cause> {
    let mut start = Vec::new();
    open(path)?.take(HEADER_BYTES).read_to_end(&mut start)?;
    Ok(files::decode(&start))
}

pub fn size(path: &Path) -> Result<[usize; 2], Cause> {
    Ok(preamble(&start(path)?)?.size)
}

pub fn samples(path: &Path) -> Result<Vec<f32>, Cause> {
    parse(&files::decode(&std::fs::read(path)?))
}

fn parse(text: &str) -> Result<Vec<f32>, Cause> {
    let Preamble { size: [width, height], no_data, lines } = preamble(text)?;
    let mut values = Vec::new();
    for (line, number) in text.lines().zip(1..).skip(lines) {
        for word in words(line) {
            let value = read_number(word, number)? as f32;
            values.push(if Some(value) == no_data { f32::NAN } else { value });
        }
        if values.len() > width.saturating_mul(height) {
            return Err(format!(
                "line {number}: there are more than the {width}×{height} samples that the header \
                 declares"
            )
            .into());
        }
    }
    Ok(values)
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    // Old DOS tools end a file with Ctrl-Z.
    line.split(|c: char| c.is_whitespace() || c == '\u{1a}').filter(|word| !word.is_empty())
}

fn preamble(text: &str) -> Result<Preamble, Cause> {
    let mut values = [None; KEYWORDS.len()];
    let mut lines = 0;
    for line in text.lines() {
        let mut words = words(line);
        if let Some(keyword) = words.next() {
            let Some(index) = KEYWORDS.iter().position(|known| known.eq_ignore_ascii_case(keyword))
            else {
                break;
            };
            let word = words.next().unwrap_or("");
            // The grid's place on the Earth is read elsewhere, so how it is spelt does not matter
            // here.
            let value = if index < 3 { read_number(word, lines + 1)? } else { 0.0 };
            if values[index].replace(value).is_some() {
                return Err(
                    format!("line {}: {} is given twice", lines + 1, KEYWORDS[index]).into()
                );
            }
        }
        lines += 1;
    }
    let count = |index: usize| match values[index] {
        Some(count) if count >= 0.0 && count.fract() == 0.0 => Ok(count as usize),
        Some(count) => Err(format!("{} must be a whole number, not {count}", KEYWORDS[index])),
        None => Err(format!(
            "line {}: expected {} in the header of an ESRI ASCII grid",
            lines + 1,
            KEYWORDS[index]
        )),
    };
    Ok(Preamble {
        size: [count(0)?, count(1)?],
        no_data: values[2].map(|value| value as f32),
        lines,
    })
}

fn read_number(word: &str, line: usize) -> Result<f64, Cause> {
    word.parse().map_err(|_| {
        let shown: String = word.chars().take(40).collect();
        let advice = if word.contains(',') {
            "; write a decimal point, not a comma, and put spaces between samples"
        } else {
            ""
        };
        format!("line {line}: {shown:?} is not a number{advice}").into()
    })
}
