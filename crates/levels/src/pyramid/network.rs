//! The streams of the levels, for rivers to follow and for export.

use orogen_base::error::Result;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use rayon::prelude::*;

use super::{Layout, Pyramid};
use crate::polylines::{self, Traced};
use crate::source::Source;
use crate::streams::{Streams, Vertex};
use crate::tracing;
use crate::water::Network;
use crate::window::Window;

impl<S: Source + Send> Network for Pyramid<S> {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn streams(
        &self,
        windows: &[Window],
        _: &[Streams],
        least_area: f32,
        progress: &Progress,
    ) -> Result<Vec<Streams>> {
        let tiles = self.land_under(windows.iter().copied(), progress)?;
        let within = |window: &Window| {
            let large = |streams: &Streams| -> Vec<_> {
                streams.inside(*window).filter(|vertex| vertex.area >= least_area).collect()
            };
            if window.level == self.layout.top {
                return Streams::new(large(&self.top.streams));
            }
            let land = self.joined(*window, &tiles);
            let mut vertices = match tracing::may_find(&land, least_area, &self.tuning) {
                true => large(&tracing::with_tributaries(&land, &self.tuning)),
                false => large(&land.streams),
            };
            // Streams run on into the sea, in case a finer level finds the coast further out.
            vertices.retain(|vertex| !land.is_offshore(vertex.position));
            Streams::new(vertices)
        };
        Ok(windows.par_iter().map(within).collect())
    }
}

impl<S: Source + Send> Pyramid<S> {
    /// The streams that always have a bed of their own.
    pub fn polylines(&self, progress: &Progress) -> Result<Vec<Polyline>> {
        let channels = &self.tuning.channels;
        let traced = |vertex: &Vertex| Traced {
            vertex: *vertex,
            width: 2.0 * channels.half_width(vertex.area),
            is_at_sea: false,
        };
        polylines::of_map(self.layout, |tiles| {
            let streams = self.streams(tiles, &[], channels.lasting_areas[1], progress)?;
            Ok(streams.iter().flat_map(Streams::vertices).map(traced).collect())
        })
    }
}
