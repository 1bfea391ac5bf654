//! Declaring an input. The builder's type says what it holds, and passes that on to its
//! [`Key`](super::Key).

use std::marker::PhantomData;

use orogen_base::limits;
use orogen_base::values::{ANY, Brush, Choice, Rgb, ShapeKind, Value};

use super::holds::{
    Color, Count, Flag, Lines, List, Materials, NameList, Number, Points, Route, Shapes, Stack,
    Strokes, Text, Waypoints,
};
use super::{
    Cue, FileUse, Fit, Growth, Handle, Input, InputType, Ranges, Reader, Role, Sentinel, Unit,
};

#[must_use]
pub struct InputBuilder<T>(Input, PhantomData<T>);

fn builder<T>(name: &str, ty: InputType, default: Value, help: &str) -> InputBuilder<T> {
    let input = Input {
        name: name.into(),
        help: help.into(),
        ty,
        default,
        unit: Unit::None,
        ranges: Ranges { hard: ANY, slider: (-10.0, 10.0), logarithmic: false },
        reader: Reader::Shader,
        prominent: false,
        is_telling: false,
        wants: None,
        is_turn: false,
        bundle: None,
        handle: None,
        guidance: Default::default(),
        follows_sea: false,
        is_on_its_file: false,
        cue: None,
        takes_color: false,
        takes_words: false,
        options: Vec::new(),
        former_names: Vec::new(),
        takes_waypoints: false,
        bytes_per_cell: 0,
        since: 1,
    };
    InputBuilder(input, PhantomData)
}

impl Input {
    pub fn number(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
        builder(name, InputType::Number, Value::Number(default), help)
    }

    /// A number that is usually about as large as a height.
    pub fn bound(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
        Self::number(name, default, help).slider(-1000.0, 3000.0)
    }

    /// A number that is normally another node's output.
    pub fn field(name: &str, help: &str) -> InputBuilder<Number> {
        Self::bound(name, 0.0, help).prominent()
    }

    pub fn height(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
        Self::bound(name, default, help).unit(Unit::Metres)
    }

    /// A distance above zero.
    pub fn length(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
        let input = Self::number(name, default, help).across().range(0.001, 1e8);
        input.slider((default / 40.0).max(0.1), default * 10.0).logarithmic()
    }

    /// A distance that may be zero.
    pub fn distance(name: &str, default: f64, slider_end: f64, help: &str) -> InputBuilder<Number> {
        Self::number(name, default, help).across().range(0.0, 1e8).slider(0.0, slider_end)
    }

    pub fn offset(name: &str, help: &str) -> InputBuilder<Number> {
        Self::number(name, 0.0, help).across().range(-1e8, 1e8).slider(-5000.0, 5000.0)
    }

    pub fn angle(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
        Self::number(name, default, help)
            .unit(Unit::Degrees)
            .range(-3600.0, 3600.0)
            .slider(-180.0, 180.0)
    }

    /// An angle that the shader receives as its cosine and sine.
    pub fn turn(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
        Self::angle(name, default, help).with(|input| input.is_turn = true)
    }

    /// A number from 0 to 1.
    pub fn fraction(name: &str, default: f64, help: &str) -> InputBuilder<Number> {
        Self::number(name, default, help).range(0.0, 1.0)
    }

    /// Where the node acts.
    pub fn mask(help: &str) -> InputBuilder<Number> {
        Self::fraction("mask", 1.0, help).wants(Role::Mask)
    }

    pub fn count(
        name: &str,
        default: u32,
        (least, most): (u32, u32),
        help: &str,
    ) -> InputBuilder<Count> {
        builder(name, InputType::Count, Value::Number(default.into()), help)
            .range(least.into(), most.into())
    }

    pub fn seed() -> InputBuilder<Count> {
        let help = "Picks another pattern of the same character.";
        builder("seed", InputType::Seed, Value::Number(0.0), help).range(0.0, u32::MAX.into())
    }

    /// Follow it with [`InputBuilder::bytes_per_cell`].
    pub fn resolution(default: u32) -> InputBuilder<Count> {
        let help = "Samples along the longer side of this node's own grid, whatever the preview's \
                    or export's size.";
        Self::count("resolution", default, (17, limits::GRID_SIDE), help).logarithmic().rare()
    }

    pub fn choice<C: Choice>(name: &str, help: &str) -> InputBuilder<C> {
        builder(name, InputType::Choice(C::names()), Value::Choice(C::all()[0].name()), help)
    }

    /// A preset's own choice. It must have an option.
    pub fn word(name: &str, options: &[String], help: &str) -> Self {
        let default = Value::Word(options[0].clone());
        Self {
            options: options.into(),
            ..builder::<()>(name, InputType::Word, default, help).build()
        }
    }

    pub fn flag(name: &str, help: &str) -> InputBuilder<Flag> {
        builder(name, InputType::Flag, Value::Flag(false), help)
    }

    pub fn color(name: &str, default: Rgb, help: &str) -> InputBuilder<Color> {
        builder(name, InputType::Color, Value::Color(default), help).prominent()
    }

    pub fn text(name: &str, help: &str) -> InputBuilder<Text> {
        builder(name, InputType::Text, Value::Text(String::new()), help)
    }

    pub fn code(name: &str, default: &str, help: &str) -> InputBuilder<Text> {
        builder(name, InputType::Code, Value::Text(default.into()), help)
    }

    pub fn file(name: &str, leads_to: FileUse, default: &str, help: &str) -> InputBuilder<Text> {
        builder(name, InputType::File(leads_to), Value::Text(default.into()), help).telling()
    }

    pub fn files(name: &str, leads_to: FileUse, help: &str) -> InputBuilder<NameList> {
        builder(name, InputType::Files(leads_to), Value::Names(Vec::new()), help)
    }

    pub fn names(name: &str, help: &str) -> InputBuilder<NameList> {
        builder(name, InputType::Names, Value::Names(Vec::new()), help)
    }

    pub fn heights(name: &str, help: &str) -> InputBuilder<List> {
        builder(name, InputType::Heights, Value::Numbers(Vec::new()), help)
    }

    pub fn curve(name: &str, default: &[[f64; 2]], help: &str) -> InputBuilder<List> {
        builder(name, InputType::Curve, Value::Points(default.into()), help)
    }

    pub fn stops(name: &str, default: &[(f64, Rgb)], help: &str) -> InputBuilder<List> {
        builder(name, InputType::Stops, Value::Stops(default.into()), help)
    }

    /// The viewport shows a handle for each point.
    pub fn route(help: &str) -> InputBuilder<Route> {
        builder("points", InputType::Route, Value::Points(Vec::new()), help)
    }

    pub fn waypoints(help: &str) -> InputBuilder<Waypoints> {
        builder("points", InputType::Route, Value::Points(Vec::new()), help)
            .with(|input| input.takes_waypoints = true)
    }

    pub fn materials(name: &str, help: &str) -> InputBuilder<Materials> {
        builder(name, InputType::Materials, Value::Materials(Vec::new()), help)
    }

    pub fn layers(name: &str, help: &str) -> InputBuilder<Stack> {
        builder(name, InputType::Layers, Role::Layers.nothing(), help).prominent()
    }

    pub fn points(name: &str, help: &str) -> InputBuilder<Points> {
        builder(name, InputType::Points, Role::Points.nothing(), help).prominent()
    }

    pub fn lines(name: &str, help: &str) -> InputBuilder<Lines> {
        builder(name, InputType::Lines, Role::Lines.nothing(), help)
    }

    pub fn shapes(name: &str, kinds: &'static [ShapeKind], help: &str) -> InputBuilder<Shapes> {
        builder(name, InputType::Shapes(kinds), Role::Shapes.nothing(), help)
    }

    /// An entry of an `inputs` map, before its preset or its code has said what it takes.
    pub fn argument(name: &str) -> Self {
        Self::number(name, 0.0, "").or_color().or_word().build()
    }

    /// A click in the viewport adds one.
    pub fn spots(help: &str) -> InputBuilder<Route> {
        builder("points", InputType::Spots, Value::Points(Vec::new()), help)
    }

    pub fn strokes(brushes: &'static [Brush], help: &str) -> InputBuilder<Strokes> {
        builder("strokes", InputType::Strokes(brushes), Value::Strokes(Default::default()), help)
    }
}

impl<T> InputBuilder<T> {
    pub fn build(self) -> Input {
        self.0
    }

    fn with(mut self, change: impl FnOnce(&mut Input)) -> Self {
        change(&mut self.0);
        self
    }

    /// Metres are taken to be a height.
    pub fn unit(self, unit: Unit) -> Self {
        self.with(|input| input.unit = unit).growing(if unit == Unit::Metres {
            Growth::Up
        } else {
            Growth::None
        })
    }

    fn across(self) -> Self {
        self.unit(Unit::Metres).growing(Growth::Across)
    }

    pub fn growing(self, growth: Growth) -> Self {
        self.with(|input| input.guidance.growth = growth)
    }

    /// It is the size of a tree or a road, whatever the size of the world.
    pub fn life_size(self) -> Self {
        self.growing(Growth::None)
    }

    pub fn labelled(self, label: &'static str) -> Self {
        self.with(|input| input.guidance.label = Some(label.into()))
    }

    /// The growth of a run's peak memory with its grid, as measured.
    pub fn bytes_per_cell(mut self, bytes: u32) -> Self {
        self.0.bytes_per_cell = bytes;
        self
    }

    pub fn rare(self) -> Self {
        self.with(|input| input.guidance.is_rare = true)
    }

    pub fn sentinel(self, number: f64, word: &'static str) -> Self {
        self.with(|input| input.guidance.sentinel = Some(Sentinel { number, word }))
    }

    /// At 0, the node chooses.
    pub fn or_auto(self) -> Self {
        self.sentinel(0.0, "auto")
    }

    /// Sets the hard range, and the slider to match.
    pub fn range(self, least: f64, most: f64) -> Self {
        self.with(|input| input.ranges.hard = (least, most)).slider(least, most)
    }

    pub fn slider(self, least: f64, most: f64) -> Self {
        self.with(|input| input.ranges.slider = (least, most))
    }

    pub fn logarithmic(self) -> Self {
        self.with(|input| input.ranges.logarithmic = true)
    }

    pub fn prominent(self) -> Self {
        self.with(|input| input.prominent = true)
    }

    pub fn telling(self) -> Self {
        self.with(|input| input.is_telling = true)
    }

    pub fn wants(self, role: Role) -> Self {
        self.with(|input| input.wants = Some(role))
    }

    pub fn bundled(self, bundle: &'static str) -> Self {
        self.with(|input| input.bundle = Some(bundle))
    }

    pub fn handle(self, handle: Handle) -> Self {
        self.with(|input| input.handle = Some(handle))
    }

    pub fn since(self, version: u32) -> Self {
        self.with(|input| input.since = version)
    }

    pub fn or_color(self) -> Self {
        self.with(|input| input.takes_color = true)
    }

    pub fn or_word(self) -> Self {
        self.with(|input| input.takes_words = true)
    }

    pub fn cued(self, cue: Cue) -> Self {
        self.with(|input| input.cue = Some(cue)).rare()
    }

    pub fn on_its_file(self, name: &str) -> Self {
        self.with(|input| (input.name, input.is_on_its_file) = (name.into(), true))
    }

    pub fn following_sea(self) -> Self {
        self.with(|input| input.follows_sea = true)
    }

    pub fn fitted(self, fit: Fit) -> Self {
        self.with(|input| input.guidance.fit = Some(fit))
    }
}
