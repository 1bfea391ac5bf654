//! Expressions.

use naga::{
    BinaryOperator, Expression, Handle, MathFunction, Module, RelationalFunction, Type, TypeInner,
};

use super::tree::{Root, Tree, truth};
use super::{Activation, Lowered, Lowerer, unsupported};
use crate::CUSTOM_PREFIX;
use crate::dataflow::Value;
use crate::op::Op;

impl Lowerer<'_> {
    /// An expression as it was when it was emitted. Constants, arguments and variables never are.
    pub(super) fn value(&mut self, at: &Activation, handle: Handle<Expression>) -> Lowered<Tree> {
        at.values[handle.index()].clone().map_or_else(|| self.expression(at, handle), Ok)
    }

    pub(super) fn expression(
        &mut self,
        at: &Activation,
        handle: Handle<Expression>,
    ) -> Lowered<Tree> {
        let expression = &at.function.expressions[handle];
        let mut value = |handle| self.value(at, handle);
        Ok(match *expression {
            Expression::FunctionArgument(index) => at.arguments[index as usize].clone(),
            Expression::GlobalVariable(global) => {
                Tree::Pointer(self.globals[global.index()], Vec::new())
            }
            Expression::LocalVariable(local) => {
                Tree::Pointer(Root::Variable(at.result + 1 + local.index()), Vec::new())
            }
            Expression::Access { base, index } => {
                let base = value(base)?;
                let index = value(index)?;
                self.access(base, index.value())
            }
            Expression::AccessIndex { base, index } => {
                let base = value(base)?;
                self.access(base, Value::Known(index))
            }
            Expression::Swizzle { size, vector, pattern } => {
                let vector = value(vector)?;
                pattern[..size as usize]
                    .iter()
                    .map(|component| vector.item(*component as usize).clone())
                    .collect()
            }
            Expression::Load { pointer } => match value(pointer)? {
                Tree::Pointer(Root::Variable(variable), path) => self.load(at, variable, &path),
                Tree::Pointer(Root::Binding(binding), path) => self.row(binding, &path)?,
                other => return unsupported(other),
            },
            Expression::ImageLoad { image, coordinate, array_index, .. } => {
                let texture = value(image)?;
                let position = value(coordinate)?;
                let layer = array_index.map(value).transpose()?;
                self.texel(
                    &texture,
                    &position,
                    layer.map_or(Value::Known(0), |layer| layer.value()),
                )?
            }
            Expression::ImageQuery { image, query: naga::ImageQuery::Size { .. } } => {
                let texture = value(image)?;
                self.texture_size(&texture)?
            }
            Expression::Unary { op, expr } => value(expr)?
                .map(&mut |kind, term| Tree::Leaf(kind, self.flow.negation(op, kind, term))),
            Expression::Binary { op, left, right } => {
                let (left, right) = (value(left)?, value(right)?);
                self.operator(op, &left, &right)?
            }
            Expression::Select { condition, accept, reject } => {
                let condition = value(condition)?;
                let yes = value(accept)?;
                let no = value(reject)?;
                self.flow.select_tree(&condition, &yes, &no)
            }
            Expression::Relational {
                fun: fun @ (RelationalFunction::All | RelationalFunction::Any),
                argument,
            } => {
                let (op, none) = if fun == RelationalFunction::All {
                    (Op::And, Value::TRUE)
                } else {
                    (Op::Or, Value::FALSE)
                };
                truth(
                    value(argument)?
                        .items()
                        .iter()
                        .fold(none, |so_far, item| self.flow.binary(op, so_far, item.value())),
                )
            }
            Expression::Math { fun, arg, arg1, arg2, arg3 } => {
                let arguments = [Some(arg), arg1, arg2, arg3]
                    .into_iter()
                    .flatten()
                    .map(value)
                    .collect::<Lowered<Vec<_>>>()?;
                let result = self.builtin(fun, &arguments)?;
                let is_custom =
                    at.function.name.as_ref().is_some_and(|name| name.starts_with(CUSTOM_PREFIX));
                if !is_custom || !matches!(fun, MathFunction::Min | MathFunction::Max) {
                    return Ok(result);
                }
                let is_a_number =
                    self.operator(BinaryOperator::Equal, &arguments[1], &arguments[1])?;
                self.flow.select_tree(&is_a_number, &result, &arguments[0])
            }
            Expression::As { expr, kind, convert } => value(expr)?.map(&mut |from, term| {
                Tree::Leaf(
                    kind,
                    if convert.is_some() { self.flow.conversion(from, kind, term) } else { term },
                )
            }),
            _ => construct(at.module, expression, &mut value)?,
        })
    }

    fn access(&mut self, base: Tree, index: Value) -> Tree {
        match base {
            Tree::Pointer(root, path) => Tree::Pointer(root, [&path[..], &[index]].concat()),
            list => self.flow.pick(&list, index),
        }
    }

    fn load(&mut self, at: &Activation, variable: usize, path: &[Value]) -> Tree {
        let part = path
            .iter()
            .fold(self.variables[variable].clone(), |whole, index| self.flow.pick(&whole, *index));
        match at.active {
            Value::TRUE => part,
            // What the other lanes hold does not matter, so a counter in a branch stays known.
            active => part.map(&mut |kind, value| Tree::Leaf(kind, self.flow.given(active, value))),
        }
    }
}

/// The expressions that a module's constants are made of too.
fn construct(
    module: &Module,
    expression: &Expression,
    value: &mut dyn FnMut(Handle<Expression>) -> Lowered<Tree>,
) -> Lowered<Tree> {
    Ok(match *expression {
        Expression::Literal(literal) => {
            Tree::of_literal(literal).map_or_else(|| unsupported(literal), Ok)?
        }
        Expression::Constant(constant) => global(module, module.constants[constant].init)?,
        Expression::ZeroValue(ty) => Tree::of_type(module, ty, &mut std::iter::empty()),
        Expression::Splat { size, value: scalar } => {
            std::iter::repeat_n(value(scalar)?, size as usize).collect()
        }
        Expression::Compose { ty, ref components } => {
            composed(module, ty, components.iter().copied().map(value).collect::<Lowered<_>>()?)
        }
        _ => return unsupported(expression),
    })
}

fn global(module: &Module, handle: Handle<Expression>) -> Lowered<Tree> {
    construct(module, &module.global_expressions[handle], &mut |part| global(module, part))
}

fn composed(module: &Module, ty: Handle<Type>, parts: Tree) -> Tree {
    match module.types[ty].inner {
        TypeInner::Vector { .. } => parts.items().iter().flat_map(Tree::items).cloned().collect(),
        _ => parts,
    }
}
