//! What to tell the user before an export that will take long.

use std::time::Duration;

use orogen_base::time_left::in_words;
use orogen_formats::Format;
use orogen_graph::plan::{Arg, Schedule};
use orogen_nodes::eroded_cell_near;
use orogen_runtime::evaluate::Evaluator;

use super::build::Build;
use super::content::Content;
use super::product::Product;
use super::tiles::Tile;

/// A shorter export is not worth a warning.
const LONG: Duration = Duration::from_secs(3600);
/// Noise octaves that one thread of a recent processor evaluates in a second.
const OCTAVES_PER_SECOND: f64 = 1.3e9;
/// What it takes to write one sample of a file, in noise octaves.
const WRITING_WORK: f64 = 20.0;
/// What a row of samples keeps in memory for each cell of its width: a row of pages, and the land
/// under them on all levels.
const ROW_BYTES_PER_CELL: f64 = 36e3;

/// Where an export's samples are evaluated. Its pages are always made on the CPU.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sampling {
    OnTheCpu,
    /// Their time is then left out.
    OnHardware,
}

impl Build<'_> {
    pub fn forewarnings(&self, evaluator: &Evaluator, sampling: Sampling) -> Vec<String> {
        let evaluator = evaluator.serving(&self.export.request);
        let time = self.expected_time(&evaluator, sampling);
        let remedy = match self.export.tiling {
            Some(_) => "it can be stopped and resumed, or shared among machines as shards",
            None => "in tiles, it could be stopped and resumed, or shared among machines",
        };
        let long = (time >= LONG).then(|| {
            let threads = match rayon::current_num_threads() {
                1 => "1 thread".into(),
                count => format!("{count} threads"),
            };
            format!("this export will take about {} on {threads}; {remedy}", in_words(time))
        });
        long.into_iter().chain(self.too_wide(&evaluator)).collect()
    }

    /// For this shard's tiles, with nothing cached.
    fn expected_time(&self, evaluator: &Evaluator, sampling: Sampling) -> Duration {
        let samples: f64 = self.own_tiles().map(|tile| tile.window.samples() as f64).sum();
        let has_all_levels = self.export.request.has_all_levels;
        let reads_finest = |product: &&Product| match product.format {
            Format::Points(_) => true,
            format => format == Format::GeoJson && has_all_levels,
        };
        let is_sampled = |product: &&Product| product.content != Content::Shapes;
        let fields = |wanted: &dyn Fn(&&Product) -> bool| -> Vec<Arg> {
            self.products.iter().filter(wanted).flat_map(|own| own.fields.clone()).collect()
        };
        let area = samples * self.spacing().powi(2);
        let page_work = |fields: &[Arg], cell: f64| {
            let cell_work: f64 = self.plan.cell_works(fields).into_iter().map(f64::from).sum();
            cell_work * area / (cell * cell)
        };
        let mut work = f64::max(
            page_work(&fields(&is_sampled), self.cell(evaluator)),
            page_work(&fields(&reads_finest), eroded_cell_near(0.0)),
        );
        work += samples * WRITING_WORK * self.products.iter().filter(is_sampled).count() as f64;
        if sampling == Sampling::OnTheCpu {
            let schedule = Schedule::new(self.plan, &fields(&is_sampled));
            work += samples * schedule.map_or(0.0, |schedule| schedule.cost as f64);
        }
        Duration::from_secs_f64(work / (OCTAVES_PER_SECOND * rayon::current_num_threads() as f64))
    }

    /// A file is written row by row, so a whole row of pages must stay at hand.
    fn too_wide(&self, evaluator: &Evaluator) -> Option<String> {
        let main = self.products.first().filter(|main| main.content != Content::Shapes)?;
        let Tile { window, .. } = self.own_tiles().next()?;
        let cells = f64::from(window.size[0]) * self.spacing() / self.cell(evaluator);
        // Each node keeps its own row, and reads a halo of every node before it.
        let rows: usize = (1..=self.plan.cell_works(&main.fields).len()).sum();
        let megabytes = rows as f64 * cells * ROW_BYTES_PER_CELL / 1e6;
        let is_read_again = window.band_rows(1) < window.size[1] as usize;
        let is_lost = !evaluator.tiles.holds(megabytes);
        (is_read_again && is_lost).then(|| {
            format!(
                "a file this wide needs about {megabytes:.0} MB of eroded land at once, and with \
                 less that land is eroded many times over; use more tiles, more tile memory or a \
                 cache folder"
            )
        })
    }

    /// Metres between samples.
    fn spacing(&self) -> f64 {
        self.whole.spacing(self.plan.world.size)
    }

    /// Metres: the cell of the level that the samples read.
    fn cell(&self, evaluator: &Evaluator) -> f64 {
        eroded_cell_near(evaluator.level_choice(&self.plan.world).cell_for(self.spacing()))
    }
}
