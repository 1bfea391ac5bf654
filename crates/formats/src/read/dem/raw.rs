//! Files of bare samples, and guessing their type and their byte order.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use orogen_base::error::Cause;
use strum::{VariantArray, VariantNames};

use super::ReadOptions;
use super::raster::{Raster, SampleKind, check_size};

#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray, VariantNames)]
pub enum RawSample {
    #[default]
    Auto,
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F16,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, VariantArray, VariantNames)]
pub enum ByteOrder {
    #[default]
    Auto,
    Little,
    Big,
}

impl ByteOrder {
    pub const NATIVE: Self = if cfg!(target_endian = "big") { Self::Big } else { Self::Little };
}

impl RawSample {
    /// `format` is as TIFF numbers them: 1 is unsigned, 2 signed and 3 float.
    pub(super) fn of(format: u16, bytes: usize) -> Option<Self> {
        let is_it = |sample: &Self| {
            matches!(
                (sample.numbers(), format),
                (SampleKind::Unsigned(_), 1) | (SampleKind::Signed, 2) | (SampleKind::Float, 3)
            )
        };
        <Self as VariantArray>::VARIANTS[1..]
            .iter()
            .copied()
            .find(|sample| sample.bytes() == bytes && is_it(sample))
    }

    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::Auto | Self::U16 | Self::I16 | Self::F16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    pub(super) fn numbers(self) -> SampleKind {
        match self {
            Self::F16 | Self::F32 | Self::F64 => SampleKind::Float,
            Self::I8 | Self::I16 | Self::I32 | Self::I64 => SampleKind::Signed,
            _ => SampleKind::unsigned(8 * self.bytes() as u16),
        }
    }

    pub(super) fn decode(self, bytes: &[u8], order: ByteOrder) -> impl Iterator<Item = f32> {
        bytes.chunks_exact(self.bytes()).map(move |sample| {
            let join = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
            let bits = match (sample, order == ByteOrder::Big) {
                (&[a, b], false) | (&[b, a], true) => u16::from_le_bytes([a, b]).into(),
                (&[a, b, c, d], false) | (&[d, c, b, a], true) => {
                    u32::from_le_bytes([a, b, c, d]).into()
                }
                (_, true) => sample.iter().fold(0, join),
                (_, false) => sample.iter().rfold(0, join),
            };
            match self {
                Self::I8 => f32::from(bits as i8),
                Self::I16 => f32::from(bits as i16),
                Self::I32 => bits as i32 as f32,
                Self::I64 => bits as i64 as f32,
                Self::F16 => half::f16::from_bits(bits as u16).into(),
                Self::F32 => f32::from_bits(bits as u32),
                Self::F64 => f64::from_bits(bits) as f32,
                _ => bits as f32,
            }
        })
    }
}

/// The size of `length` bytes as whole rows: of `width` samples, or else as many as make a square.
pub fn size_of_rows(
    length: usize,
    sample: RawSample,
    width: Option<usize>,
) -> Result<[usize; 2], Cause> {
    let each = sample.bytes();
    let count = length / sample.bytes();
    match width.map_or([count.isqrt(); 2], |width| [width, count / width.max(1)]) {
        size if size[0] * size[1] * each == length => check_size(size),
        _ if let Some(width) = width => {
            Err(format!("its {length} bytes are not whole rows of {width} samples of {each} bytes")
                .into())
        }
        _ => Err(format!(
            "its {length} bytes are not a square of samples of {each} bytes; give the node the \
             file's width, and its sample if that is another"
        )
        .into()),
    }
}

/// How unlike land the rows are: about 1 for noise, and near 0 for land. Flat ground lies between.
pub fn roughness(values: &[f32], width: usize) -> f64 {
    const USUAL: std::ops::Range<f32> = 1e-9..1e6;
    // The rest mark cells with no data, or else show that these are no floats.
    let is_sane = |value: &f32| *value == 0.0 || USUAL.contains(&value.abs());
    let sane = values.iter().filter(|value| is_sane(value)).map(|value| f64::from(*value));
    let count = sane.clone().count();
    if 5 * count < values.len()
        || values
            .iter()
            .filter(|value| value.is_infinite() || (!is_sane(value) && value.abs() < 1e30))
            .count()
            * 20
            > values.len()
    {
        return f64::MAX;
    }
    let mean = sane.clone().sum::<f64>() / count as f64;
    let spread = sane.map(|value| (value - mean).abs()).sum::<f64>();
    let steps = |stride: usize| {
        values
            .iter()
            .zip(&values[stride.min(values.len())..])
            .filter(|(a, b)| is_sane(a) && is_sane(b))
            .map(|(a, b)| f64::from(a - b).abs())
            .sum::<f64>()
    };
    if spread == 0.0 { 0.5 } else { steps(1).max(steps(width)) / spread / 1.4 }
}

/// `recorded_width` is from a sidecar of ours, and then nothing needs guessing.
pub fn open(
    path: &Path,
    extension: &str,
    options: &ReadOptions,
    recorded_width: Option<usize>,
) -> Result<Raster, Cause> {
    use RawSample::{F32, F64, I16, U8, U16};
    /// With fewer bytes than this, land and noise look alike.
    const LEAST_TO_JUDGE: usize = 512;
    const JUDGED: usize = 1 << 18;
    let default: &[_] = match extension {
        "r8" => &[U8],
        "r16" => &[U16, I16],
        "r32" => &[F32],
        _ => &[U16, I16, F32, U8, F64],
    };
    let samples = if options.sample == RawSample::Auto {
        default
    } else {
        std::slice::from_ref(&options.sample)
    };
    let orders = if options.byte_order == ByteOrder::Auto {
        &[ByteOrder::Little, ByteOrder::Big][..]
    } else {
        std::slice::from_ref(&options.byte_order)
    };
    let length = path.metadata()?.len() as usize;
    let width = options.width.or(recorded_width);
    let mut file = std::fs::File::open(path)?;
    let mut layouts = Vec::new();
    for (sample, order) in
        samples.iter().flat_map(|sample| orders.iter().map(move |order| (*sample, *order)))
    {
        let Ok(size @ [width, height]) = size_of_rows(length, sample, width) else { continue };
        let rows = (JUDGED / width).clamp(2, height);
        let mut bytes = vec![0; rows * width * sample.bytes()];
        file.seek(SeekFrom::Start(((height - rows) / 2 * width * sample.bytes()) as u64))?;
        file.read_exact(&mut bytes)?;
        let can_judge = recorded_width.is_none() && length >= LEAST_TO_JUDGE;
        layouts.push((
            if can_judge {
                roughness(&sample.decode(&bytes, order).collect::<Vec<_>>(), width)
            } else {
                0.0
            },
            sample,
            order,
            size,
        ));
    }
    // A later layout must be clearly smoother to be likelier than an earlier one.
    let Some((roughness, sample, order, size)) =
        layouts.into_iter().reduce(|best, next| if next.0 < 0.6 * best.0 { next } else { best })
    else {
        return Err(size_of_rows(length, samples[0], width)
            .err()
            .unwrap_or("its size is not known".into()));
    };
    let own = path.to_owned();
    let [width, height] = size;
    let mut raster = Raster::new(size, sample.numbers(), 1, move |_| {
        Ok(sample.decode(&std::fs::read(&own)?, order).collect())
    })?;
    let read_as = format!(
        "{width}×{height} samples of {sample:?}{}",
        if sample.bytes() == 1 {
            ""
        } else if order == ByteOrder::Big {
            ", high byte first"
        } else {
            ", low byte first"
        }
    );
    if roughness > 0.6
        && (options.sample == RawSample::Auto || options.byte_order == ByteOrder::Auto)
    {
        raster.notes.push(format!(
            "looks like noise when read as {read_as}; set width, sample and byte_order"
        ));
    } else if (sample, order) != (samples[0], orders[0]) {
        raster.notes.push(format!(
            "is read as {read_as}, which looks most like land; sample and byte_order settle it"
        ));
    }
    Ok(raster)
}
