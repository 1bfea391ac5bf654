//! Several terrains on one picture, each with a caption.

use ab_glyph::{Font, FontRef, ScaleFont};
use image::{Rgb, RgbImage};
use orogen_base::error::{Error, Result};
use orogen_base::extremes::{greater, lesser};
use orogen_base::progress::Progress;
use orogen_graph::plan::{Plan, Source};
use orogen_runtime::evaluate::Evaluator;

use super::{PreviewTarget, Sketch};

const PAPER: Rgb<u8> = Rgb([28, 30, 34]);
const TITLE_INK: [f32; 3] = [255.0; 3];
const INK: [f32; 3] = [200.0, 204.0, 210.0];
/// Of a picture's width: the height of a line, and the gap around it.
const LINE: f32 = 0.05;
const GAP: f32 = 0.035;
/// Pixels.
const LEAST_LINE: f32 = 14.0;

/// A map of each plan, with all shaded by one range of heights.
pub fn maps(
    evaluator: &Evaluator,
    plans: &[Plan],
    source: &Source,
    side: u32,
    progress: &Progress,
) -> Result<Vec<RgbImage>> {
    let sample = |plan| {
        let (fields, is_height) = PreviewTarget::of(plan, source)?.sketched();
        Ok((Sketch::sample(evaluator, plan, &fields, side, progress)?, is_height))
    };
    let all = plans.iter().map(sample).collect::<Result<Vec<_>>>()?;
    let ranges = all.iter().map(|(planes, _)| planes[0].range());
    let range = ranges.reduce(|a, b| [lesser(a[0], b[0]), greater(a[1], b[1])]);
    let draw = |(plan, (planes, is_height)): (&Plan, &(Vec<_>, bool))| {
        Sketch { relief: planes.first(), color: &planes[1..], is_height: *is_height, range }
            .draw(&plan.world)
    };
    Ok(plans.iter().zip(&all).map(draw).collect())
}

/// In rows, each over its caption. That has a title, and then any lines of detail.
pub fn contact_sheet(pictures: &[RgbImage], captions: &[Vec<String>]) -> Result<RgbImage> {
    let font =
        FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).map_err(Error::internal)?;
    let [width, height] = [RgbImage::width, RgbImage::height]
        .map(|side| pictures.iter().map(side).max().unwrap_or(1));
    let width = width.max(height / 2);
    let line = (LINE * width as f32).max(LEAST_LINE).round();
    let gap = (GAP * width as f32).ceil() as u32;
    let lines = captions.iter().map(Vec::len).max().unwrap_or(0) as u32;
    let cell = [width + gap, height + gap + gap / 3 + lines * line as u32];
    // As near as can be to a screen's shape, with few places left empty.
    let count = pictures.len().max(1) as u32;
    let badness = |columns: &u32| {
        let rows = count.div_ceil(*columns);
        let shape = (columns * cell[0]) as f32 / (rows * cell[1]) as f32 / 1.5;
        (1e3 * (shape.ln().abs() + 2.0 * (rows * columns - count) as f32 / count as f32)) as u32
    };
    let columns = (1..=count).min_by_key(badness).unwrap_or(1);
    let mut sheet = RgbImage::from_pixel(
        columns * cell[0] + gap,
        count.div_ceil(columns) * cell[1] + gap,
        PAPER,
    );
    for (place, (picture, caption)) in (0..).zip(pictures.iter().zip(captions)) {
        let [left, top] = [gap + place % columns * cell[0], gap + place / columns * cell[1]];
        image::imageops::replace(&mut sheet, picture, left.into(), top.into());
        for (number, text) in caption.iter().enumerate() {
            let corner = [left as f32, (top + height + gap / 3) as f32 + number as f32 * line];
            let ink = if number == 0 { TITLE_INK } else { INK };
            write(&mut sheet, &font, text, corner, [width as f32, line], ink);
        }
    }
    Ok(sheet)
}

/// One line within a box, in smaller letters if it would not fit.
fn write(
    sheet: &mut RgbImage,
    font: &FontRef,
    text: &str,
    [left, top]: [f32; 2],
    [width, height]: [f32; 2],
    ink: [f32; 3],
) {
    let glyphs = Vec::from_iter(text.chars().map(|own| font.glyph_id(own)));
    let length: f32 = glyphs.iter().map(|own| font.as_scaled(1.0).h_advance(*own)).sum();
    let scaled = font.as_scaled((0.92 * height).min(width / length));
    let mut pen = ab_glyph::point(left, (top + font.as_scaled(0.92 * height).ascent()).round());
    for glyph in glyphs {
        if let Some(outline) = font.outline_glyph(glyph.with_scale_and_position(scaled.scale, pen))
        {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                let Some(pixel) =
                    sheet.get_pixel_mut_checked(corner.x as u32 + x, corner.y as u32 + y)
                else {
                    return;
                };
                // Thin, light letters need more ink than their area.
                let cover = cover.min(1.0).powf(0.7);
                pixel.0 = [0, 1, 2]
                    .map(|own| (f32::from(pixel[own]) * (1.0 - cover) + ink[own] * cover) as u8);
            });
        }
        pen.x += scaled.h_advance(glyph);
    }
}
