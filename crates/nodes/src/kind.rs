//! The declaration of one kind of node, at one revision.

use orogen_base::names;

use super::dimension::Scaling;
use super::holds::{Count, Number, Points, Text};
use super::preparation::{GridDeclaration, Import, Imported, Wanted};
use super::{
    BorderMode, Category, Cautions, Change, HasInputs, Input, InputBuilder, InputId, InputType,
    JobKey, Key, Output, Placement, Preparation, Reader, Role, Variety,
};

/// A file in `shaders`. See [`shader!`](super::shader).
#[derive(Clone, Copy, Debug)]
pub struct Shader {
    pub name: &'static str,
    pub text: &'static str,
}

/// How the compiler turns a node into code. `f` is the node's WGSL function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `f(p, inputs…)` is the result; with up to four outputs, a vector of them, and with more, an
    /// array.
    Point,
    /// `f(p, inputs…)` is a position, and the result is the moved input evaluated there.
    Moved { input: InputId },
    /// `f_tap(p, i, inputs…)` gives each tap's position and weight. `f(sum, inputs…)` turns the
    /// weighted sum of the moved input over the taps into the result. With a `pattern`, the taps
    /// are `pattern_tap(p, i, distance)` instead, and nodes that agree in both share one sum.
    Stencil { input: InputId, taps: u32, pattern: Option<(&'static str, InputId)> },
    /// `f(p, gradient, inputs…)` is the result. `gradient` is that of the ground, in metres per
    /// metre over `gradient_distance(distance)`.
    Sloped { ground: InputId, distance: InputId },
    /// As `Sloped`, but `f` only describes the place, for each material of the stack to be laid on.
    Stack { ground: InputId, distance: InputId },
    /// One weight of a stack, by its material's name.
    Weight { stack: InputId, name: InputId },
    /// Two stacks as one, which has the materials of both. `f(p, mask)` is the share of the second.
    Blended { stacks: [InputId; 2], mask: InputId },
    /// Stands for the shapes that it holds or imports.
    Map,
    /// Stands for another graph, which is inlined.
    Preset,
    /// A preset's declared input: stands for the value that it is given.
    Parameter,
    /// Calls the user's own function.
    Custom,
}

impl Form {
    pub fn reads_slope(self) -> bool {
        matches!(self, Self::Sloped { .. } | Self::Stack { .. })
    }

    /// If its taps are of a sort that other nodes take too: their name, and the input for their
    /// distance.
    pub fn pattern(self) -> Option<(&'static str, InputId)> {
        match self {
            Self::Stencil { pattern, .. } => pattern,
            Self::Sloped { distance, .. } | Self::Stack { distance, .. } => {
                Some(("gradient", distance))
            }
            _ => None,
        }
    }

    /// The input that is read at other positions, and how many times for each sample.
    pub fn moved_input(self) -> Option<(InputId, u32)> {
        match self {
            Self::Moved { input } => Some((input, 1)),
            Self::Stencil { input, taps, .. } => Some((input, taps)),
            Self::Sloped { ground, .. } | Self::Stack { ground, .. } => Some((ground, 2)),
            _ => None,
        }
    }
}

type CostRule = dyn Fn(&dyn HasInputs) -> u32 + Send + Sync;

/// All that the rest of Orogen knows about a kind.
pub struct NodeKind {
    pub name: &'static str,
    pub revision: u32,
    /// The file format version that first had it.
    pub since: u32,
    /// From the revision before.
    pub change: Option<Change>,
    pub category: Category,
    pub help: &'static str,
    /// Other words that people search for it by.
    pub search_words: &'static [&'static str],
    pub varieties: &'static [Variety],
    /// What to try when it turns out to do nothing.
    pub when_no_effect: &'static str,
    /// Its WGSL function, and the file that holds it.
    pub function: Option<(&'static str, Shader)>,
    pub form: Form,
    /// Whether it brings every position back onto the map, however far outside it is read.
    pub wraps: bool,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    pub preparation: Option<Preparation>,
    pub import: Option<Import>,
    pub placement: Option<Placement>,
    pub cautions: Cautions,
    cost: Box<CostRule>,
    pub(super) scaling: Scaling,
}

/// A kind whose inputs other code reads, with their keys.
pub struct KindWithKeys<Keys> {
    pub kind: NodeKind,
    pub keys: Keys,
}

impl<Keys> std::ops::Deref for KindWithKeys<Keys> {
    type Target = Keys;

    fn deref(&self) -> &Keys {
        &self.keys
    }
}

/// Its closures hold only keys. This keeps the public `Graph` usable across `catch_unwind`.
impl std::panic::RefUnwindSafe for NodeKind {}

impl PartialEq for NodeKind {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for NodeKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} (revision {})", self.name, self.revision)
    }
}

/// Declaring. Inputs reach the WGSL function, and outputs leave it, in the order that they are
/// declared.
impl NodeKind {
    pub fn new(name: &'static str, category: Category, help: &'static str) -> Self {
        Self {
            name,
            revision: 1,
            since: 1,
            change: None,
            category,
            help,
            search_words: &[],
            varieties: &[],
            when_no_effect: "",
            function: None,
            form: Form::Point,
            wraps: false,
            inputs: Vec::new(),
            outputs: Vec::new(),
            preparation: None,
            import: None,
            placement: None,
            cautions: Cautions::default(),
            cost: Box::new(|_| 1),
            scaling: Scaling::default(),
        }
    }

    /// It is this revision of its kind, which came with this version of the file format.
    pub fn revised(self, revision: u32, since: u32) -> Self {
        Self { revision, since, ..self }
    }

    pub fn calls(self, function: &'static str, shader: Shader) -> Self {
        Self { function: Some((function, shader)), ..self }
    }

    pub fn also_called(self, search_words: &'static [&'static str]) -> Self {
        Self { search_words, ..self }
    }

    pub fn offered_as(self, varieties: &'static [Variety]) -> Self {
        Self { varieties, ..self }
    }

    pub fn when_no_effect(self, when_no_effect: &'static str) -> Self {
        Self { when_no_effect, ..self }
    }

    /// Work per sample, in noise octaves. What depends on a prepared table is counted by the table.
    pub fn costs(self, octaves: u32) -> Self {
        Self { cost: Box::new(move |_| octaves), ..self }
    }

    pub fn costs_for_each(&mut self, count: Key<Count>, octaves: u32) {
        self.cost = Box::new(move |node| octaves * count.of(node));
    }

    fn declare<T, Mark>(&mut self, input: InputBuilder<T>, reader: Reader) -> Key<T, Mark> {
        self.inputs.push(Input { reader, ..input.build() });
        Key::new(InputId(self.inputs.len() - 1))
    }

    /// An input that the WGSL function reads. Changing it prepares nothing again.
    pub fn sampled<T>(&mut self, input: InputBuilder<T>) -> Key<T> {
        self.declare(input, Reader::Shader)
    }

    pub fn prepared<T>(&mut self, input: InputBuilder<T>) -> JobKey<T> {
        self.declare(input, Reader::Preparation)
    }

    pub fn prepared_and_sampled<T>(&mut self, input: InputBuilder<T>) -> JobKey<T> {
        self.declare(input, Reader::Both)
    }

    pub fn planned<T>(&mut self, input: InputBuilder<T>) -> Key<T> {
        self.declare(input, Reader::Planner)
    }

    pub fn placed(&mut self, input: InputBuilder<Points>) -> Key<Points> {
        self.declare(input, Reader::Placer)
    }

    /// The input that is read where the WGSL function says.
    pub fn moved(&mut self, input: InputBuilder<Number>) -> Key<Number> {
        let key = self.declare(input, Reader::Elsewhere);
        self.form = Form::Moved { input: key.id };
        key
    }

    /// The input that is read at `taps` positions, and summed.
    pub fn tapped(&mut self, input: InputBuilder<Number>, taps: u32) -> Key<Number> {
        let key = self.declare(input, Reader::Elsewhere);
        self.form = Form::Stencil { input: key.id, taps, pattern: None };
        key
    }

    pub fn output(&mut self, output: Output) {
        self.outputs.push(output);
    }

    /// The node reads what it has `wanted`, and a fault is blamed on `path`. `settle` sees what the
    /// file is, before anything is evaluated.
    pub fn imports(
        &mut self,
        path: Key<Text>,
        wanted: impl Fn(&dyn HasInputs) -> Wanted + Send + Sync + 'static,
        settle: impl Fn(&mut Imported) + Send + Sync + 'static,
    ) {
        self.import = Some(Import { path, wanted: Box::new(wanted), settle: Box::new(settle) });
    }
}

impl NodeKind {
    pub fn input(&self, id: InputId) -> &Input {
        &self.inputs[id.0]
    }

    /// The input that a user's text names.
    pub fn input_named(&self, name: &str) -> Option<&Input> {
        self.inputs.iter().find(|input| names::same_keyword(&input.name, name))
    }

    pub fn input_of_type(&self, ty: InputType) -> Option<&Input> {
        self.inputs.iter().find(|input| input.ty == ty)
    }

    /// The input that takes the wire when a node is inserted, and along which cues are found.
    pub fn main_input(&self) -> Option<&Input> {
        self.inputs.first().filter(|input| input.prominent)
    }

    /// The input that says where the node acts.
    pub fn mask_input(&self) -> Option<&Input> {
        self.inputs.iter().skip(1).find(|input| input.wants == Some(Role::Mask))
    }

    /// Whether the node has an `inputs: {…}` map, whose entries its file, its code or its stack
    /// declares.
    pub fn takes_arguments(&self) -> bool {
        matches!(self.form, Form::Preset | Form::Custom | Form::Stack { .. })
    }

    pub fn grid(&self) -> Option<&GridDeclaration> {
        self.preparation.as_ref()?.grid.as_ref()
    }

    pub fn is_paged(&self) -> bool {
        self.preparation.as_ref().is_some_and(|preparation| preparation.is_paged)
    }

    /// Whether it works in metres from the map's north-west corner, rather than in the graph's own.
    pub fn is_on_the_map(&self) -> bool {
        let is_only_a_file = self.import.is_some() && !self.is_paged();
        self.preparation.is_some() && !is_only_a_file && self.form == Form::Point
    }

    /// None for a node that is the same on the map and off it.
    pub fn border_mode(&self) -> Option<BorderMode> {
        let of_pages = self.is_paged().then_some(BorderMode::FadesOut);
        self.grid().map(|grid| grid.border_mode).or(of_pages)
    }

    /// Who reads the input at `index`. Past the declared inputs come those of the `inputs` map.
    pub fn reader(&self, index: usize) -> Reader {
        self.inputs.get(index).map_or(Reader::Shader, |input| input.reader)
    }

    pub fn cost(&self, node: &dyn HasInputs) -> u32 {
        (self.cost)(node)
    }
}
