//! A user's WGSL in, a checked function that is safe to fuse out.
//!
//! The user's text is never pasted into a kernel. naga parses it alone, so it can name nothing of
//! ours; every item is renamed; and naga writes it out again.

use naga::valid::{Capabilities, ShaderStages, ValidationFlags, Validator};
use naga::{Module, Scalar, Span, TypeInner, VectorSize};
use orogen_base::digest::Digest;
use orogen_nodes::{Input, InputType};
use orogen_simd::CUSTOM_PREFIX;

use super::custom_loops;

const MOST_BYTES: usize = 64 << 10;
const MOST_TYPE_BYTES: u32 = 4096;
/// naga's parser recurses once for each operator in an expression.
const MOST_OPERATORS_PER_STATEMENT: usize = 500;

pub const NOISE_FUNCTION: &str = "orogen_noise";
/// Stands in for the library's function while the code is checked. It comes last, so lines keep
/// their numbers.
const NOISE_STUB: &str = "\nfn orogen_noise(q: vec2f, seed: u32) -> f32 { return 0.0; }\n";

#[derive(Debug)]
pub struct CustomFunction {
    pub source: String,
    pub entry: String,
    /// The parameters after the position: numbers, and seeds for those of type `u32`.
    pub parameters: Vec<Input>,
    /// Work per call, in noise octaves.
    pub cost: u32,
}

impl CustomFunction {
    /// What the node's `inputs` map can set.
    pub fn inputs(&self) -> Vec<Input> {
        self.parameters.iter().filter(|input| input.ty == InputType::Number).cloned().collect()
    }
}

/// A problem, at a place in the user's own text.
#[derive(Clone, Debug)]
pub struct CodeFault {
    pub line: usize,
    pub column: usize,
    pub message: String,
}

pub type Refusal = (Span, String);

pub fn compile(code: &str) -> Result<CustomFunction, CodeFault> {
    let checked = orogen_base::stack::with_large_stack(|| check_and_rename(code))
        .unwrap_or_else(|error| Err((Span::UNDEFINED, error.to_string())));
    checked.map_err(|(span, message)| {
        let start = span.to_range().map_or(0, |range| range.start);
        let before = code.get(..start).unwrap_or(code.trim_end());
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        CodeFault { line: before.matches('\n').count() + 1, column, message }
    })
}

fn check_and_rename(code: &str) -> Result<CustomFunction, Refusal> {
    check_size(code)?;
    let text = format!("{code}{NOISE_STUB}");
    let mut module = naga::front::wgsl::parse_str(&text).map_err(|error| {
        (
            error.labels().next().map_or(Span::UNDEFINED, |(span, _)| span),
            error.message().to_owned(),
        )
    })?;
    refuse_outside_state(&module)?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
        .validate(&module)
        .map_err(|error| {
            let innermost =
                std::iter::successors(Some(error.as_inner() as &dyn std::error::Error), |cause| {
                    cause.source()
                })
                .last();
            (
                error.spans().last().map_or(Span::UNDEFINED, |(span, _)| *span),
                innermost.map(ToString::to_string).unwrap_or_default(),
            )
        })?;

    let start =
        |handle| module.functions.get_span(handle).to_range().map_or(0, |range| range.start);
    let own = module.functions.iter().filter(|(handle, _)| start(*handle) < code.len());
    let (entry, function) = own.max_by_key(|(handle, _)| start(*handle)).ok_or((
        Span::UNDEFINED,
        "the code needs a function such as fn height(p: vec2f) -> f32".into(),
    ))?;
    let span = module.functions.get_span(entry);
    if !info[entry].available_stages.contains(ShaderStages::COMPUTE) {
        return Err((
            span,
            "derivatives and discard belong to fragment shaders, and cannot be used here".into(),
        ));
    }
    let parameters = parameters(&module, function).ok_or_else(|| {
        (
            span,
            "the last function must take a vec2f position, then f32 inputs or a u32 seed, and \
             return f32"
                .to_owned(),
        )
    })?;
    let cost = custom_loops::cost(&module, entry)?;

    let prefix = format!("{CUSTOM_PREFIX}{}", &Digest::of(code.as_bytes()).to_string()[..16]);
    rename(&mut module, &prefix);
    let entry_name = format!("{prefix}_main");
    module.functions[entry].name = Some(entry_name.clone());
    let written =
        naga::back::wgsl::write_string(&module, &info, naga::back::wgsl::WriterFlags::empty());
    let source = without_stub(&written.map_err(|error| (span, error.to_string()))?);
    // Writing can nest an expression past what naga will read back.
    naga::front::wgsl::parse_str(&format!("{source}{NOISE_STUB}"))
        .map_err(|error| (span, error.message().to_owned()))?;
    Ok(CustomFunction { source, entry: entry_name, parameters, cost })
}

fn check_size(code: &str) -> Result<(), Refusal> {
    if code.len() > MOST_BYTES {
        return Err((
            Span::UNDEFINED,
            format!("the code is longer than the limit of {} KiB", MOST_BYTES >> 10),
        ));
    }
    let mut start = 0;
    for statement in code.split_inclusive(';') {
        let code_only = statement.lines().map(|line| line.split("//").next().unwrap_or_default());
        if code_only.flat_map(str::chars).filter(|c| "+-*/%&|^<>!~.[".contains(*c)).count()
            > MOST_OPERATORS_PER_STATEMENT
        {
            return Err((
                Span::new(start, start + 1),
                "this statement is too long; split it with let".into(),
            ));
        }
        start += statement.len() as u32;
    }
    Ok(())
}

fn refuse_outside_state(module: &Module) -> Result<(), Refusal> {
    if let Some((handle, _)) = module.global_variables.iter().next() {
        return Err((
            module.global_variables.get_span(handle),
            "global variables and bindings are not allowed; use parameters".into(),
        ));
    }
    if let Some((handle, _)) = module.overrides.iter().next() {
        return Err((
            module.overrides.get_span(handle),
            "overrides are not allowed; use parameters or const".into(),
        ));
    }
    if let Some(entry) = module.entry_points.first() {
        let span =
            entry.function.body.span_iter().next().map_or(Span::UNDEFINED, |(_, span)| *span);
        return Err((span, "entry points are not allowed; write a plain function".into()));
    }
    let too_large = |ty: &naga::Type| {
        ty.inner.try_size(module.to_ctx()).is_none_or(|size| size > MOST_TYPE_BYTES)
    };
    match module.types.iter().find(|(_, ty)| too_large(ty)) {
        Some((handle, _)) => Err((
            module.types.get_span(handle),
            format!("an array or struct is larger than {MOST_TYPE_BYTES} bytes"),
        )),
        None => Ok(()),
    }
}

fn parameters(module: &Module, function: &naga::Function) -> Option<Vec<Input>> {
    let (position, rest) = function.arguments.split_first()?;
    let fits = module.types[position.ty].inner
        == TypeInner::Vector { size: VectorSize::Bi, scalar: Scalar::F32 }
        && module.types[function.result.as_ref()?.ty].inner == TypeInner::Scalar(Scalar::F32);
    let parameter = |argument: &naga::FunctionArgument| match module.types[argument.ty].inner {
        TypeInner::Scalar(Scalar::F32) => {
            Some(Input::field(argument.name.as_deref()?, "A parameter of the function.").build())
        }
        TypeInner::Scalar(Scalar::U32) => Some(Input::seed().build()),
        _ => None,
    };
    fits.then(|| rest.iter().map(parameter).collect())?
}

/// Gives every item a name that nothing else in a kernel has.
fn rename(module: &mut Module, prefix: &str) {
    let renamed = |name: &Option<String>| {
        name.as_ref().map(|name| format!("{prefix}_own_{}", orogen_base::names::slug(name)))
    };
    for (_, function) in module
        .functions
        .iter_mut()
        .filter(|(_, function)| function.name.as_deref() != Some(NOISE_FUNCTION))
    {
        function.name = renamed(&function.name);
    }
    for (_, constant) in module.constants.iter_mut() {
        constant.name = renamed(&constant.name);
    }
    let predeclared: Vec<_> = module.special_types.predeclared_types.values().copied().collect();
    let structs = module.types.iter().filter(|(handle, ty)| {
        matches!(ty.inner, TypeInner::Struct { .. }) && !predeclared.contains(handle)
    });
    for (handle, ty) in structs.map(|(handle, ty)| (handle, ty.clone())).collect::<Vec<_>>() {
        let name = renamed(&ty.name).map(|name| format!("{name}_{}", handle.index()));
        module.types.replace(handle, naga::Type { name, inner: ty.inner });
    }
}

fn without_stub(source: &str) -> String {
    let (before, stub) =
        source.split_once(&format!("fn {NOISE_FUNCTION}(")).unwrap_or((source, ""));
    format!("{before}{}", stub.split_once("\n}\n").map_or("", |(_, after)| after))
}
