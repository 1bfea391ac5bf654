//! What comes out of a level, and its form as a tile.

use glam::IVec2;
use orogen_base::digest::Digest;
use orogen_base::extremes::{greater, lesser};
use orogen_base::tiles::Tile;

use crate::plane::Plane;
use crate::streams::{Streams, Vertex};
use crate::window::{Point, Window};

const PLANES: usize = 5;

/// A window of one level, once it is eroded.
#[derive(Clone, Debug, PartialEq)]
pub struct Land {
    /// Metres. It runs on under the alluvium, so that the two meet at a sharp edge.
    pub bedrock: Plane,
    /// Metres: the surface of plains, valley floors and fans. Elsewhere it is under the bedrock.
    pub alluvium: Plane,
    /// Metres: the input, as far as this level and those above have taken it in.
    pub form: Plane,
    /// From 0 to 1: how much of the input's relief the great rivers have worn away.
    pub lowland: Plane,
    /// Cells that drain through each cell, since the last stream. It is 0 in the sea.
    pub catchment: Plane,
    pub streams: Streams,
}

impl Land {
    pub fn window(&self) -> Window {
        self.bedrock.window
    }

    /// Metres.
    pub fn surface(&self) -> Plane {
        self.bedrock.higher(&self.alluvium)
    }

    /// Whether there is only sea for a few cells around a point. It is not for the top level.
    pub(crate) fn is_offshore(&self, point: Point) -> bool {
        const RADIUS_CELLS: i32 = 2;
        let middle = point.cell(self.window().level);
        let span = -RADIUS_CELLS..=RADIUS_CELLS;
        let is_sea = |x, y| self.catchment.nearest(middle + IVec2::new(x, y)) == 0.0;
        span.clone().all(|y| span.clone().all(|x| is_sea(x, y)))
    }

    pub(crate) fn bytes(&self) -> usize {
        PLANES * size_of_val(&self.bedrock.values[..]) + size_of_val(self.streams.vertices())
    }

    fn planes(&self) -> [&Plane; PLANES] {
        [&self.bedrock, &self.alluvium, &self.form, &self.lowland, &self.catchment]
    }

    fn of_parts(planes: [Plane; PLANES], vertices: Vec<Vertex>) -> Self {
        let [bedrock, alluvium, form, lowland, catchment] = planes;
        Self { bedrock, alluvium, form, lowland, catchment, streams: Streams::new(vertices) }
    }

    pub(crate) fn cropped(&self, window: Window) -> Self {
        let planes = self.planes().map(|plane| plane.cropped(window));
        Self::of_parts(planes, self.streams.inside(window).collect())
    }

    pub(crate) fn digest(&self) -> Digest {
        let vertices: Vec<_> =
            self.streams.vertices().iter().copied().map(Vertex::to_words).collect();
        Plane::digest_of(&self.planes()).with(bytemuck::cast_slice(&vertices))
    }

    /// Its part in `tile`: each plane in turn, and then the vertices.
    pub(crate) fn to_words(&self, tile: Window) -> Vec<u32> {
        let vertices: Vec<_> = self.streams.inside(tile).map(Vertex::to_words).collect();
        let mut words = Vec::with_capacity(PLANES * tile.cells() + vertices.as_flattened().len());
        for plane in self.planes() {
            words.extend_from_slice(bytemuck::cast_slice(&plane.cropped(tile).values));
        }
        words.extend_from_slice(vertices.as_flattened());
        words
    }

    /// Joins tiles from [`Self::to_words`], which cover `window`.
    pub(crate) fn joined<'a>(
        window: Window,
        tiles: impl IntoIterator<Item = (Window, &'a Tile)>,
    ) -> Self {
        let mut planes = [(); PLANES].map(|()| Plane::unwritten(window));
        let mut vertices = Vec::new();
        for (place, tile) in tiles {
            let (numbers, rest) = tile.words.split_at(PLANES * place.cells());
            for (plane, own) in planes.iter_mut().zip(numbers.chunks(place.cells())) {
                plane.paste(place, bytemuck::cast_slice(own));
            }
            let own = rest.as_chunks().0.iter().map(Vertex::from_words);
            vertices
                .extend(own.filter(|vertex| window.contains(vertex.position.cell(window.level))));
        }
        Self::of_parts(planes, vertices)
    }
}

/// `ground`, with the coast and the sea floor where `form` has them.
pub fn with_coast(ground: &Plane, form: &Plane, sea_level: &Plane) -> Plane {
    /// The least and the most that land is above the sea, over the input's height above it.
    const HEIGHTS: [f32; 2] = [0.01, 3.0];
    Plane::combine([ground, form, sea_level], |[ground, form, sea]| {
        let [least, most] = HEIGHTS.map(|times| form + (times - 1.0) * (form - sea));
        if form < sea { form } else { lesser(most, greater(least, ground)) }
    })
}

/// 1 where `form` is land, and 0 in the sea.
pub fn is_land(form: &Plane, sea_level: &Plane) -> Plane {
    Plane::combine([form, sea_level], |[form, sea]| f32::from(form >= sea))
}

/// `cells`, as a [`Land`] holds them: only the sea has none, even where it never rains.
pub fn catchment_on(is_land: &Plane, cells: &Plane) -> Plane {
    Plane::combine([cells, is_land], |[cells, is_land]| is_land * greater(f32::MIN_POSITIVE, cells))
}

/// `alluvium`, kept out of the sea.
pub fn ashore(alluvium: &Plane, form: &Plane, sea_level: &Plane) -> Plane {
    let highest = with_coast(alluvium, form, sea_level);
    Plane::combine([alluvium, &highest], |[alluvium, highest]| lesser(alluvium, highest))
}
