//! naga's IR in, a dataflow out, by running the function on values instead of numbers.
//!
//! Calls are inlined, and a loop whose length is known is unrolled. Where lanes part ways, both
//! ways are taken and each store is masked.

mod builtins;
mod expressions;
mod loops;
mod operators;
mod private;
mod resources;
mod statements;
mod tree;

use naga::{AddressSpace, FastHashMap, Function, Module};
use orogen_base::limits;

use self::private::PrivateUses;
pub use self::statements::children;
use self::tree::{Root, Tree};
use super::SimdError;
use super::dataflow::{Dataflow, Value};
use super::op::Op;

/// What stands behind a binding. A `source` is a place in the list that the routine is run with.
pub enum Binding<'a> {
    Unused,
    /// A struct, by its numbers in order.
    Numbers(Vec<Value>),
    /// An `array<vec4f>`. With `fixed`, rows whose index is known are read now.
    Rows {
        source: u32,
        fixed: Option<&'a [[f32; 4]]>,
    },
    /// A texture, or an array of them: layer by layer and row by row, with each texel's channels
    /// together.
    Texture {
        source: u32,
        size: [u32; 2],
        channels: u32,
    },
}

type Lowered<T> = Result<T, SimdError>;

/// The numbers that the function or entry point called `name` returns, or else those that it stores
/// in a texture. `arguments` are its arguments' numbers in order, and `bindings` those of group 0.
pub fn lower(
    flow: &mut Dataflow,
    module: &Module,
    name: &str,
    arguments: &[Value],
    bindings: &[Binding],
) -> Lowered<Vec<Value>> {
    let mut functions = module
        .functions
        .iter()
        .map(|(_, function)| function)
        .chain(module.entry_points.iter().map(|entry| &entry.function));
    let function = functions.find(|function| function.name.as_deref() == Some(name));
    let function =
        function.ok_or_else(|| SimdError::Unsupported(format!("{name}, which is no function")))?;
    let mut lowerer = Lowerer {
        flow,
        bindings,
        globals: Vec::new(),
        variables: Vec::new(),
        private_uses: PrivateUses::new(module),
        calls: FastHashMap::default(),
        stored: None,
    };
    for (_, global) in module.global_variables.iter() {
        let number = global.binding.as_ref().map_or(usize::MAX, |binding| binding.binding as usize);
        lowerer.globals.push(match (bindings.get(number), global.space) {
            (
                Some(Binding::Numbers(values)),
                AddressSpace::Uniform | AddressSpace::Storage { .. },
            ) => {
                lowerer.variables.push(Tree::of_type(
                    module,
                    global.ty,
                    &mut values.iter().copied(),
                ));
                Root::Variable(lowerer.variables.len() - 1)
            }
            (_, AddressSpace::Private) if global.init.is_none() => {
                lowerer.variables.push(Tree::of_type(module, global.ty, &mut std::iter::empty()));
                Root::Variable(lowerer.variables.len() - 1)
            }
            _ => Root::Binding(number),
        });
    }
    let mut values = arguments.iter().copied();
    let arguments = function
        .arguments
        .iter()
        .map(|argument| Tree::of_type(module, argument.ty, &mut values))
        .collect();
    let returned = lowerer.call(module, function, arguments, Value::TRUE)?;
    let mut results = Vec::new();
    lowerer.stored.unwrap_or(returned).list_values(&mut results);
    Ok(results)
}

struct Lowerer<'a> {
    flow: &'a mut Dataflow,
    bindings: &'a [Binding<'a>],
    globals: Vec<Root>,
    /// The bound structs and the private variables, then those of each function in hand.
    variables: Vec<Tree>,
    private_uses: PrivateUses,
    /// The results of calls that hold a loop, by function, arguments and lanes. The dataflow itself
    /// shares all other work.
    calls: FastHashMap<(*const Function, Vec<Tree>, Value), Tree>,
    stored: Option<Tree>,
}

/// One call of a function.
struct Activation<'m> {
    module: &'m Module,
    function: &'m Function,
    arguments: Vec<Tree>,
    /// For each expression that has been emitted.
    values: Vec<Option<Tree>>,
    /// The variable for its result. Its own follow.
    result: usize,
    /// The lanes that made the call. The other masks take no account of it, so a function with no
    /// branch needs none.
    called: Value,
    active: Value,
    /// The lanes that have left the innermost loop or switch, and those that have left this round.
    broken: Value,
    continued: Value,
    /// How many `return`s have been met.
    returns: usize,
}

impl Lowerer<'_> {
    fn call(
        &mut self,
        module: &Module,
        function: &Function,
        arguments: Vec<Tree>,
        called: Value,
    ) -> Lowered<Tree> {
        let key = (std::ptr::from_ref(function), arguments, called);
        if let Some(result) = self.calls.get(&key) {
            return Ok(result.clone());
        }
        let result = self.variables.len();
        let loops = self.flow.loops.len();
        let mut activation = Activation {
            module,
            function,
            arguments: key.1,
            values: vec![None; function.expressions.len()],
            result,
            called,
            active: Value::TRUE,
            broken: Value::FALSE,
            continued: Value::FALSE,
            returns: 0,
        };
        let zero = |ty| Tree::of_type(module, ty, &mut std::iter::empty());
        self.variables.push(
            function.result.as_ref().map_or_else(|| Tree::from_iter([]), |result| zero(result.ty)),
        );
        for (_, local) in function.local_variables.iter() {
            let first = local
                .init
                .map_or_else(|| Ok(zero(local.ty)), |first| self.value(&activation, first))?;
            self.variables.push(first);
        }
        self.block(&mut activation, &function.body)?;
        self.variables.truncate(result + 1);
        let result = self.variables.swap_remove(result);
        let can_store = activation
            .arguments
            .iter()
            .any(|argument| matches!(argument, Tree::Pointer(Root::Variable(_), _)));
        let is_pure = !can_store && self.private_uses.of(function).is_empty();
        if self.flow.loops.len() > loops && is_pure {
            self.calls.insert((key.0, activation.arguments, called), result.clone());
        }
        Ok(result)
    }

    /// The active lanes, of those that made the call.
    fn running(&mut self, activation: &Activation) -> Value {
        self.flow.binary(Op::And, activation.called, activation.active)
    }

    fn check_length(&self) -> Lowered<()> {
        if self.flow.defined.len() > limits::CPU_OPERATIONS {
            Err(SimdError::TooLong)
        } else {
            Ok(())
        }
    }
}

fn unsupported<T>(what: impl std::fmt::Debug) -> Lowered<T> {
    Err(SimdError::Unsupported(format!("{what:?}")))
}
