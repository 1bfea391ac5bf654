//! Evaluating a tile once for all the images that are made of it, each of which is written on a
//! thread of its own.

use std::ops::Range;
use std::sync::{Arc, OnceLock, mpsc};

use orogen_base::error::{Error, Result};
use orogen_base::grid::Window;
use orogen_base::limits;
use orogen_base::progress::Progress;
use orogen_graph::plan::{Arg, Plan};
use orogen_runtime::evaluate::{Evaluator, Program};

use super::weights;
use super::writer::Report;

pub struct SharedPass<'a> {
    program: Program<'a>,
    /// Samples around each band, for normals.
    margin: u32,
}

/// Some rows of every field.
pub struct EvaluatedBand {
    pub rows: Window,
    /// With the margin.
    evaluated: Window,
    values: Vec<f32>,
    /// For each field that is a stack of layers.
    weights: Vec<OnceLock<Vec<u8>>>,
}

/// One image's view of a pass. It ends early if the pass or another image fails.
pub struct BandReceiver<'a> {
    pass: &'a SharedPass<'a>,
    /// From north to south.
    pub bands: Vec<Window>,
    receiver: mpsc::Receiver<Arc<EvaluatedBand>>,
}

impl<'a> SharedPass<'a> {
    /// A field may be listed more than once.
    pub fn new(
        evaluator: &Evaluator,
        plan: &'a Plan,
        listed: &[Arg],
        is_padded: bool,
        progress: &'a Progress,
    ) -> Result<Self> {
        let is_first = |(index, field): &(usize, &Arg)| !listed[..*index].contains(field);
        let fields: Vec<_> =
            listed.iter().enumerate().filter(is_first).map(|(_, field)| field.clone()).collect();
        Ok(Self { program: evaluator.program(plan, &fields, progress)?, margin: is_padded.into() })
    }

    /// Whether the device can run it, and it is far from what any adapter would cut short.
    pub fn is_light(&self) -> bool {
        let corner = Window { size: [1, 1], ..Window::whole([2, 2]) };
        self.program.task.work.most <= limits::SAMPLE_COST
            && self.program.read_unchecked(corner).is_ok()
    }

    /// Calls `write` with each number below `images`, all at once.
    pub fn run<T: Send>(
        &self,
        window: Window,
        images: usize,
        report: Report,
        write: impl Fn(usize, BandReceiver) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let bands: Vec<_> = window.bands(window.band_rows(self.program.channels())).collect();
        std::thread::scope(|scope| {
            let start = |image| {
                let (sender, receiver) = mpsc::sync_channel(1);
                let write = &write;
                let feed = BandReceiver { pass: self, bands: bands.clone(), receiver };
                (sender, scope.spawn(move || write(image, feed)))
            };
            let (senders, threads): (Vec<_>, Vec<_>) = (0..images).map(start).unzip();
            let evaluated = self.evaluate(&bands, senders, report);
            let mut written: Vec<_> =
                threads.into_iter().map(orogen_base::panics::joined).collect();
            evaluated?;
            // An image that only ran out of rows is not the cause.
            if let Some(failed) = written
                .iter()
                .position(|own| own.as_ref().is_err_and(|error| !matches!(error, Error::Cancelled)))
            {
                written.swap(0, failed);
            }
            written.into_iter().collect()
        })
    }

    fn evaluate(
        &self,
        bands: &[Window],
        senders: Vec<mpsc::SyncSender<Arc<EvaluatedBand>>>,
        report: Report,
    ) -> Result<()> {
        let channels = self.program.channels();
        let overlap = 2 * self.margin;
        // The last rows of each channel, which the next band starts with.
        let mut carried: Vec<Vec<f32>> = Vec::new();
        for (index, rows) in bands.iter().enumerate() {
            report(index as f32 / bands.len() as f32)?;
            let evaluated = rows.padded_by(self.margin);
            let [x, y] = evaluated.first;
            let [width, height] = evaluated.size;
            let skipped = if carried.is_empty() { 0 } else { overlap };
            let fresh = Window {
                first: [x, y + skipped as i32],
                size: [width, height - skipped],
                ..evaluated
            };
            let mut values = self.program.read_unchecked(fresh)?;
            if !carried.is_empty() {
                values = carried
                    .iter()
                    .zip(values.chunks(fresh.samples()))
                    .flat_map(|(old, new)| [&old[..], new])
                    .collect::<Vec<_>>()
                    .concat();
            }
            let last_rows =
                |plane: &[f32]| plane[plane.len() - (overlap * width) as usize..].to_vec();
            carried = values
                .chunks(evaluated.samples())
                .map(last_rows)
                .take(channels * self.margin as usize)
                .collect();

            let weights = self.program.task.fields.iter().map(|_| OnceLock::new()).collect();
            let copies = std::iter::repeat_n(
                Arc::new(EvaluatedBand { rows: *rows, evaluated, values, weights }),
                senders.len(),
            );
            if senders.iter().zip(copies).any(|(sender, band)| sender.send(band).is_err()) {
                break;
            }
        }
        Ok(())
    }

    /// A field's place among the pass's, and its channels.
    fn find(&self, field: &Arg) -> (usize, Range<usize>) {
        let plan = self.program.task.plan;
        let fields = &self.program.task.fields;
        let index = fields
            .iter()
            .position(|own| own == field)
            .expect("a pass has every field of its images");
        (index, plan.channels(&fields[..index])..plan.channels(&fields[..=index]))
    }
}

impl BandReceiver<'_> {
    pub fn next(&self) -> Result<Arc<EvaluatedBand>> {
        self.receiver.recv().map_err(|_| Error::Cancelled)
    }

    /// The values of `fields` over `window`, which is the band's rows, with or without their
    /// margin.
    pub fn values(
        &self,
        band: Arc<EvaluatedBand>,
        fields: &[Arg],
        window: Window,
    ) -> Result<Vec<f32>> {
        let program = &self.pass.program;
        let is_all = fields == program.task.fields && window == band.evaluated;
        let values = match if is_all { Arc::try_unwrap(band) } else { Err(band) } {
            Ok(band) => band.values,
            Err(band) => {
                let channels = fields.iter().flat_map(|field| self.pass.find(field).1);
                let samples = band.evaluated.samples();
                let rows = channels.flat_map(|channel| {
                    band.evaluated.part(&band.values[channel * samples..][..samples], window)
                });
                rows.collect::<Vec<_>>().concat()
            }
        };
        program.require_finite(window, &values)?;
        Ok(values)
    }

    /// A stack's weights as a plane of bytes for each material, and the number of those. They are
    /// worked out once for all their images.
    pub fn weights<'b>(
        &self,
        band: &'b Arc<EvaluatedBand>,
        stack: &Arg,
    ) -> Result<(&'b [u8], usize)> {
        let (index, channels) = self.pass.find(stack);
        let mut failure = Ok(());
        let bytes = band.weights[index].get_or_init(|| {
            let values = self.values(band.clone(), std::slice::from_ref(stack), band.rows);
            let bytes = values.map(|values| weights::of_planes(&values, channels.len()));
            bytes.unwrap_or_else(|error| {
                failure = Err(error);
                Vec::new()
            })
        });
        failure.and(if bytes.is_empty() {
            Err(Error::Cancelled)
        } else {
            Ok((&bytes[..], channels.len()))
        })
    }
}
