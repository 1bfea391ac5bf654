//! Typed access to a node's inputs.
//!
//! A [`Key`] comes only from declaring an input, so code cannot ask for one that is misspelt,
//! missing or of another type.

use std::marker::PhantomData;
use std::sync::Arc;

use orogen_base::values::{Choice, Material, Rgb, Shape, Stroke, Value, Waypoint};

/// What an input holds. For a choice, that is its own enum.
pub mod holds {
    pub enum Number {}
    pub enum Count {}
    pub enum Flag {}
    pub enum Color {}
    pub enum Text {}
    pub enum List {}
    pub enum NameList {}
    pub enum Route {}
    pub enum Strokes {}
    pub enum Waypoints {}
    pub enum Materials {}
    pub enum Stack {}
    pub enum Points {}
    pub enum Lines {}
    pub enum Shapes {}
}

/// Marks an input that is part of its preparation's cache key. A preparation can read no other.
pub enum InCacheKey {}

/// An input's place among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct InputId(pub usize);

pub struct Key<T, Mark = ()> {
    pub id: InputId,
    marks: PhantomData<fn() -> (T, Mark)>,
}

/// The key of an input that the node's preparation reads.
pub type JobKey<T> = Key<T, InCacheKey>;

impl<T, Mark> Key<T, Mark> {
    pub fn new(id: InputId) -> Self {
        Self { id, marks: PhantomData }
    }
}

impl<T, Mark> Clone for Key<T, Mark> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, Mark> Copy for Key<T, Mark> {}

/// A node in a graph, or a step in a plan.
pub trait HasInputs {
    /// The input's value or its default; `None` if it is wired.
    fn fixed(&self, input: InputId) -> Option<&Value>;
}

/// What a key reads. Every value was checked against its declaration on the way into the graph.
pub trait Readable {
    type Read<'a>;

    fn read(value: Option<&Value>) -> Self::Read<'_>;
}

impl<T: Readable, Mark> Key<T, Mark> {
    pub fn of<'a>(self, node: &'a (impl HasInputs + ?Sized)) -> T::Read<'a> {
        T::read(node.fixed(self.id))
    }
}

fn mismatch(value: Option<&Value>) -> ! {
    unreachable!("{value:?} was accepted by an input of another type")
}

impl Readable for holds::Number {
    /// `None` if it is wired.
    type Read<'a> = Option<f64>;

    fn read(value: Option<&Value>) -> Option<f64> {
        value?.as_number()
    }
}

impl Readable for holds::Count {
    type Read<'a> = u32;

    fn read(value: Option<&Value>) -> u32 {
        if let Some(Value::Number(count)) = value { *count as u32 } else { mismatch(value) }
    }
}

impl Readable for holds::Flag {
    type Read<'a> = bool;

    fn read(value: Option<&Value>) -> bool {
        if let Some(Value::Flag(flag)) = value { *flag } else { mismatch(value) }
    }
}

impl Readable for holds::Text {
    type Read<'a> = &'a str;

    fn read(value: Option<&Value>) -> &str {
        if let Some(Value::Text(text)) = value { text } else { mismatch(value) }
    }
}

impl Readable for holds::NameList {
    type Read<'a> = &'a [String];

    fn read(value: Option<&Value>) -> &[String] {
        if let Some(Value::Names(names)) = value { names } else { mismatch(value) }
    }
}

impl Readable for holds::Color {
    /// `None` if it is wired.
    type Read<'a> = Option<Rgb>;

    fn read(value: Option<&Value>) -> Option<Rgb> {
        if let Some(Value::Color(color)) = value { Some(*color) } else { None }
    }
}

impl Readable for holds::Route {
    type Read<'a> = &'a [[f64; 2]];

    fn read(value: Option<&Value>) -> &[[f64; 2]] {
        if let Some(Value::Points(points)) = value { points } else { mismatch(value) }
    }
}

impl Readable for holds::Waypoints {
    type Read<'a> = Vec<Waypoint>;

    fn read(value: Option<&Value>) -> Vec<Waypoint> {
        value.map_or_else(|| mismatch(value), Value::waypoints)
    }
}

impl Readable for holds::Materials {
    type Read<'a> = &'a [Material];

    fn read(value: Option<&Value>) -> &[Material] {
        if let Some(Value::Materials(materials)) = value { materials } else { mismatch(value) }
    }
}

impl Readable for holds::Strokes {
    type Read<'a> = &'a [Arc<Stroke>];

    fn read(value: Option<&Value>) -> &[Arc<Stroke>] {
        if let Some(Value::Strokes(strokes)) = value { strokes } else { mismatch(value) }
    }
}

impl Readable for holds::Shapes {
    type Read<'a> = &'a [Arc<Shape>];

    fn read(value: Option<&Value>) -> &[Arc<Shape>] {
        if let Some(Value::Shapes(shapes)) = value { shapes } else { mismatch(value) }
    }
}

impl<C: Choice> Readable for C {
    type Read<'a> = C;

    fn read(value: Option<&Value>) -> C {
        value.and_then(Value::as_text).and_then(C::named).unwrap_or_else(|| mismatch(value))
    }
}
