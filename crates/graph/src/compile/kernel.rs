//! A plan's fields in, one compute shader and the values that it reads out.

use indexmap::IndexMap;
use orogen_base::digest::Digest;
use orogen_base::error::{Error, Result};
use orogen_base::limits;
use orogen_nodes::Shader;

use super::ShaderError;
use super::emit::{Emitter, Numbers};
use super::link::{link, pruned};
use crate::plan::{Arg, Plan, Schedule, StepId};

const FRAME: &str = include_str!("../../../../shaders/kernel.wgsl");
const VALUES_HEADING: &str =
    "\n// The graph's numbers. Changing one compiles nothing.\nstruct Values {\n";

/// One 32-bit member of a kernel's `values`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    Number(f32),
    Whole(u32),
    /// The table row where the list in this input of the step starts.
    List(StepId, usize),
    /// The table row where the step's prepared rows start.
    PreparedTable(StepId),
}

/// The source holds no number from the graph, so changing one changes only `slots`.
pub struct Kernel {
    /// The graph's own functions, and the frame around them.
    source: String,
    shaders: Vec<Shader>,
    pub slots: Vec<Slot>,
    /// The steps whose grids are bound, from [`Kernel::FIRST_GRID_BINDING`] on.
    pub grids: Vec<StepId>,
    /// The steps whose pages are read. If there are any, the atlas, the page table and the misses
    /// are bound after the grids.
    pub paged: Vec<StepId>,
    /// Numbers written per sample.
    pub channels: usize,
}

impl Numbers for IndexMap<String, Slot> {
    fn expression(&mut self, name: String, slot: Slot) -> String {
        let expression = format!("values.{name}");
        self.insert(name, slot);
        expression
    }
}

impl Kernel {
    /// The function of a position that gives the channels.
    pub const FUNCTION: &str = "terrain";
    /// In a kernel that reads pages: the same, and then `first_miss` of `atlas.wgsl`.
    pub const CHECKED_FUNCTION: &str = "checked_terrain";
    pub const FIRST_GRID_BINDING: u32 = 4;
    /// As declared in `kernel.wgsl`, and in all our other compute shaders.
    pub const WORKGROUP: [u32; 2] = [32, 8];

    pub fn new(plan: &Plan, fields: &[Arg], schedule: &Schedule) -> Result<Self> {
        let world = ["world_width", "world_length"].into_iter().zip(plan.world.size);
        let slots: IndexMap<_, _> =
            world.map(|(name, side)| (name.to_owned(), Slot::Number(side as f32))).collect();
        let mut emitter = Emitter::new(plan, slots);
        let functions = emitter.functions(schedule, Self::FUNCTION, fields);
        if emitter.values.len() - emitter.turns.len() > limits::KERNEL_VALUES {
            let cause = ShaderError::TooManyValues;
            return Err(match schedule.main.last() {
                Some(last) => plan[*last].error(cause),
                None => cause.into(),
            });
        }

        let live = Vec::from_iter(fields.iter().map(|field| field.live().clone()));
        let channels = plan.channels(&live) + 2 * schedule.handover.further_taps().len();
        let mut source = functions;
        source += VALUES_HEADING;
        for (name, slot) in &emitter.values {
            source += &format!(
                "    {name}: {},\n",
                if matches!(slot, Slot::Number(_)) { "f32" } else { "u32" }
            );
        }
        source += "}\n\n";
        for ((_, variable), binding) in emitter.grids.iter().zip(Self::FIRST_GRID_BINDING..) {
            source +=
                &format!("@group(0) @binding({binding}) var {variable}: texture_2d_array<f32>;\n");
        }
        source += &emitter.world_functions("vec2f(values.world_width, values.world_length)");
        let is_paged = !emitter.paged.is_empty();
        if is_paged {
            source += &paging(Self::FIRST_GRID_BINDING + emitter.grids.len() as u32, channels);
        }
        source += &format!("{FRAME}\n{}", store_function(channels, is_paged));

        Ok(Self {
            source,
            shaders: emitter.shaders,
            slots: emitter.values.into_values().collect(),
            grids: emitter.grids.into_iter().map(|(step, _)| step).collect(),
            paged: emitter.paged.into_iter().collect(),
            channels,
        })
    }

    /// Equal for kernels with the same code.
    pub fn digest(&self) -> Digest {
        Digest::of(self.source.as_bytes())
    }

    /// The whole shader.
    pub fn wgsl(&self) -> String {
        link(&self.source, &self.shaders)
    }

    /// The same without the functions that it never calls, for people to read.
    pub fn readable_wgsl(&self) -> Result<String> {
        let internal = |cause: &dyn std::fmt::Display| Error::internal(cause);
        orogen_base::stack::with_large_stack(|| pruned(&self.wgsl(), ""))
            .map_err(|error| internal(&error))?
            .map_err(|cause| internal(&cause))
    }

    /// The part of the source that is the graph's own.
    pub fn functions(&self) -> &str {
        self.source.split_once(VALUES_HEADING).map_or(&self.source, |(functions, _)| functions)
    }
}

fn result_type(channels: usize) -> String {
    if channels == 1 { "f32".into() } else { format!("array<f32, {channels}>") }
}

/// What `atlas.wgsl` expects of a kernel, and the function that the CPU runs.
fn paging(first_binding: u32, channels: usize) -> String {
    let [atlas, page_table, misses] = [0, 1, 2].map(|index| first_binding + index);
    format!(
        "@group(0) @binding({atlas}) var<storage, read> atlas_rows: array<vec4f>;
@group(0) @binding({page_table}) var<storage, read> page_table: array<vec4f>;
@group(0) @binding({misses}) var<storage, read_write> misses: array<atomic<u32>>;

struct Checked {{
    result: {ty},
    miss: u32,
}}

fn {checked}(p: vec2f) -> Checked {{
    let result = {function}(p);
    return Checked(result, first_miss);
}}

",
        ty = result_type(channels),
        checked = Kernel::CHECKED_FUNCTION,
        function = Kernel::FUNCTION,
    )
}

fn store_function(channels: usize, is_paged: bool) -> String {
    let ty = result_type(channels);
    let first = if channels == 1 { "result" } else { "result[0]" };
    let mut stores = format!(
        "    output[slot] = select({first}, bitcast<f32>(tile.cut_short_mark), is_cut_short);\n"
    );
    for channel in 1..channels {
        stores +=
            &format!("    output[slot + {channel}u * tile.channel_stride] = result[{channel}];\n");
    }
    if is_paged {
        stores += "    record_miss();\n";
    }
    format!("fn store(slot: u32, result: {ty}, is_cut_short: bool) {{\n{stores}}}\n")
}
