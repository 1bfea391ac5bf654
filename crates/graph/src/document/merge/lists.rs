//! Merging strokes, shapes and the like. They have no names, so each is known by what it is, or
//! else by what it is still like.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use glam::DVec2;
use indexmap::IndexMap;
use orogen_base::digest::Digest;
use orogen_base::values::{Material, Shape, Stroke, StrokePoint, Tip, Value};

use super::merger::{Merger, Three};
use crate::document::value_text;

/// How many deleted items in a row are passed over in search of the one that an item was.
const LOOK_AHEAD: usize = 64;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Identity {
    /// Its place in the base.
    Old(usize),
    /// Its digest, and how many of the same were added before it.
    New(u128, usize),
}

pub trait Item: Clone + PartialEq {
    const NOUN: &str;

    fn identity(&self) -> Digest;

    /// Whether it may be `earlier`, changed.
    fn comes_from(&self, earlier: &Self) -> bool;

    /// As a list of one.
    fn alone(&self) -> Value;

    /// Both changes, if they are to different parts of it.
    fn joined(_: Three<&Self>) -> Option<Self> {
        None
    }
}

/// The one change among them, if there is but one.
fn part<T, Part: PartialEq>(all: Three<T>, of: impl Fn(T) -> Part) -> Option<Part> {
    let [base, ours, theirs] = all.map(of);
    if ours == base { Some(theirs) } else { (theirs == base || theirs == ours).then_some(ours) }
}

fn identified<'a, T: Item>(base: &[T], list: &'a [T]) -> IndexMap<Identity, &'a T> {
    let mut unclaimed = HashMap::<_, VecDeque<_>>::new();
    for (place, item) in base.iter().enumerate() {
        unclaimed.entry(item.identity()).or_default().push_back(place);
    }
    let claim = |item: &T| unclaimed.get_mut(&item.identity())?.pop_front();
    let mut places = Vec::from_iter(list.iter().map(claim));
    let mut is_claimed = vec![false; base.len()];
    places.iter().flatten().for_each(|place| is_claimed[*place] = true);

    // A changed item is one of those that went from the same gap between unchanged ones.
    let mut next = 0;
    for (item, place) in list.iter().zip(&mut places) {
        if place.is_none() {
            let mut gap = (next..base.len()).take(LOOK_AHEAD).take_while(|own| !is_claimed[*own]);
            *place = gap.find(|own| item.comes_from(&base[*own]));
        }
        if let Some(place) = *place {
            (is_claimed[place], next) = (true, place + 1);
        }
    }
    let mut counts = HashMap::new();
    let mut new = |item: &T| {
        let count = counts.entry(item.identity()).and_modify(|count| *count += 1).or_insert(0);
        Identity::New(item.identity().0, *count)
    };
    let identity = |(item, place): (&'a T, Option<usize>)| {
        (place.map_or_else(|| new(item), Identity::Old), item)
    };
    list.iter().zip(places).map(identity).collect()
}

impl Merger<'_> {
    pub fn list<T: Item>(&mut self, what: &str, all: Three<&[T]>) -> Vec<T> {
        if let Some(side) = self.settled(&all) {
            return side.of(all).to_vec();
        }
        let keyed = all.map(|own| identified(all[0], own));
        let mut merged = Vec::new();
        self.in_order(what, keyed.each_ref(), |merger, identity, items| {
            let items = items.map(Option::<&&T>::copied);
            let mut picked = || {
                let number = match identity {
                    Identity::Old(place) => (place + 1).to_string(),
                    Identity::New(digest, _) => format!("{:x}", *digest as u16),
                };
                let show = |own: &Option<&T>| {
                    let text = own.map_or("deleted".into(), |own| value_text(&own.alone()));
                    text.trim_matches(['[', ']', ',', ' ', '\n']).to_owned()
                };
                merger.pick(&format!("{} {number} of {what}", T::NOUN), items, show).cloned()
            };
            merged.extend(match items {
                [Some(base), Some(ours), Some(theirs)] if ours != base && theirs != base => {
                    T::joined([base, ours, theirs]).or_else(picked)
                }
                _ => picked(),
            });
            None
        });
        merged
    }
}

impl Item for Arc<Stroke> {
    const NOUN: &str = "stroke";

    fn identity(&self) -> Digest {
        self.digest()
    }

    /// An edit moves a stroke and scales it, but does not bend it.
    fn comes_from(&self, earlier: &Self) -> bool {
        /// Of its size, for the rounding of its points.
        const SLACK: f64 = 0.05;
        let form = |points: &[StrokePoint]| {
            let offsets = points.iter().map(|own| own.position - points[0].position);
            let size = offsets.clone().map(DVec2::length).sum::<f64>() / points.len() as f64;
            Vec::from_iter(offsets.map(|own| own / (size + f64::MIN_POSITIVE)))
        };
        let [own, other] = [self, earlier].map(|own| own.points());
        own == other
            || (self.tip().brush == earlier.tip().brush
                && own.len() == other.len()
                && form(own).into_iter().zip(form(other)).all(|(a, b)| a.distance(b) < SLACK))
    }

    fn alone(&self) -> Value {
        Value::Strokes(vec![self.clone()].into())
    }

    fn joined(all: Three<&Self>) -> Option<Self> {
        let tips = all.map(|own| *own.tip());
        let mut tip = Tip {
            brush: part(tips, |own| own.brush)?,
            pattern: part(tips, |own| own.pattern)?,
            is_soft: part(tips, |own| own.is_soft)?,
            is_filled: part(tips, |own| own.is_filled)?,
            ..tips[0]
        };
        for (index, (_, number)) in tip.numbers_mut().into_iter().enumerate() {
            *number = part(tips, |own| own.numbers()[index].1)?;
        }
        Stroke::new(tip, part(all, |own| own.points())?.to_vec()).ok().map(Arc::new)
    }
}

impl Item for Arc<Shape> {
    const NOUN: &str = "shape";

    fn identity(&self) -> Digest {
        self.digest()
    }

    fn comes_from(&self, earlier: &Self) -> bool {
        self.kind == earlier.kind && (self.name == earlier.name || self.points == earlier.points)
    }

    fn alone(&self) -> Value {
        Value::Shapes(vec![self.clone()].into())
    }

    fn joined(all: Three<&Self>) -> Option<Self> {
        let mut shape = Shape {
            kind: all[0].kind,
            name: part(all, |own| &own.name)?.clone(),
            points: part(all, |own| own.points.clone()).or_else(|| {
                let count = all[0].points.len();
                all.iter().all(|own| own.points.len() == count).then_some(())?;
                (0..count).map(|index| part(all, |own| own.points[index])).collect()
            })?,
            holes: part(all, |own| &own.holes)?.clone(),
            is_straight: part(all, |own| own.is_straight)?,
            settings: Default::default(),
            biome: part(all, |own| own.biome)?,
            model: part(all, |own| &own.model)?.clone(),
        };
        for setting in shape.kind.settings() {
            let number = part(all, |own| own.settings.get(setting))?;
            shape.settings.extend(number.map(|number| (*setting, *number)));
        }
        Some(shape.into())
    }
}

impl Item for Material {
    const NOUN: &str = "material";

    fn identity(&self) -> Digest {
        Digest::of(self.name.as_bytes())
    }

    fn comes_from(&self, earlier: &Self) -> bool {
        *earlier == Self { name: earlier.name.clone(), ..self.clone() }
    }

    fn alone(&self) -> Value {
        Value::Materials(vec![self.clone()])
    }

    fn joined(all: Three<&Self>) -> Option<Self> {
        Some(Self {
            name: part(all, |own| &own.name)?.clone(),
            grain: part(all, |own| own.grain)?,
            color: part(all, |own| own.color)?,
            mottle: part(all, |own| own.mottle)?,
            on: part(all, |own| own.on)?,
            slope: part(all, |own| own.slope)?,
            height: part(all, |own| own.height)?,
            wetness: part(all, |own| own.wetness)?,
            amount: part(all, |own| own.amount)?,
            hidden: part(all, |own| own.hidden)?,
        })
    }
}

impl Item for [f64; 2] {
    const NOUN: &str = "point";

    fn identity(&self) -> Digest {
        Digest::default().with_numbers(*self)
    }

    fn comes_from(&self, _: &Self) -> bool {
        true
    }

    fn alone(&self) -> Value {
        Value::Points(vec![*self])
    }
}

/// A name, or a line of comment. If both sides reword it, both wordings stay.
impl Item for String {
    const NOUN: &str = "line";

    fn identity(&self) -> Digest {
        Digest::of(self.as_bytes())
    }

    fn comes_from(&self, _: &Self) -> bool {
        false
    }

    fn alone(&self) -> Value {
        Value::Names(vec![self.clone()])
    }
}
