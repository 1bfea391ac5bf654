//! Loops: unrolled for as long as all lanes agree, and after that run until no lane is left.

use naga::{Expression, Function, Handle, Statement};

use super::statements::children;
use super::tree::{Root, Tree};
use super::{Activation, Lowered, Lowerer};
use crate::dataflow::Value;
use crate::op::Op;

/// Past this many definitions nothing is unrolled, since the code would no longer fit a processor's
/// cache.
const MOST_UNROLLED: usize = 150_000;
const MOST_UNROLLED_ROUNDS: usize = 1024;

/// A loop with the test at its top moved to its end, so that no round is run for no lane.
struct Rotated<'m> {
    test: &'m [Statement],
    body: &'m [Statement],
    continuing: &'m [Statement],
    break_if: Option<Handle<Expression>>,
}

impl Lowerer<'_> {
    pub(super) fn repeat(
        &mut self,
        at: &mut Activation,
        body: &[Statement],
        continuing: &[Statement],
        break_if: Option<Handle<Expression>>,
    ) -> Lowered<()> {
        let (test, body) = body.split_at(test_length(at.function, body));
        let rotated = Rotated { test, body, continuing, break_if };
        let before = at.active;
        let returns = at.returns;
        let outer = (at.broken, at.continued);
        at.broken = Value::FALSE;
        self.block(at, test)?;
        for _ in 0..MOST_UNROLLED_ROUNDS {
            if at.active != before || self.flow.defined.len() > MOST_UNROLLED {
                break;
            }
            self.round(at, &rotated)?;
        }
        if at.active != Value::FALSE {
            self.rounds_while_any(at, &rotated)?;
        }
        at.active = if at.returns == returns { before } else { at.broken };
        (at.broken, at.continued) = outer;
        Ok(())
    }

    fn round(&mut self, at: &mut Activation, rotated: &Rotated) -> Lowered<()> {
        let before = at.active;
        let departures = (at.returns, at.broken);
        at.continued = Value::FALSE;
        self.block(at, rotated.body)?;
        at.active = if departures == (at.returns, at.broken) {
            before
        } else {
            self.flow.binary(Op::Or, at.active, at.continued)
        };
        self.block(at, rotated.continuing)?;
        if let Some(condition) = rotated.break_if.filter(|_| at.active != Value::FALSE) {
            let condition = self.value(at, condition)?.value();
            let leaving = self.flow.binary(Op::And, at.active, condition);
            let stays = self.flow.not(condition);
            (at.broken, at.active) = (
                self.flow.binary(Op::Or, at.broken, leaving),
                self.flow.binary(Op::And, at.active, stays),
            );
        }
        self.block(at, rotated.test)
    }

    fn rounds_while_any(&mut self, at: &mut Activation, rotated: &Rotated) -> Lowered<()> {
        let mut changed = vec![at.result];
        for part in [rotated.test, rotated.body, rotated.continuing] {
            self.list_stored(at, part, &mut changed)?;
        }
        changed.sort_unstable();
        changed.dedup();

        at.active = self.running(at);
        let (loop_id, phi) = self.flow.open_loop(&self.state(at, &changed));
        self.set_state(at, &changed, &phi);
        let called = std::mem::replace(&mut at.called, Value::TRUE);
        self.round(at, rotated)?;
        at.called = called;
        let exit_values = self.flow.close_loop(loop_id, &self.state(at, &changed));
        self.set_state(at, &changed, &exit_values);
        Ok(())
    }

    /// All that a round hands to the next.
    fn state(&self, at: &Activation, changed: &[usize]) -> Vec<Value> {
        let mut values = vec![at.active, at.broken];
        changed.iter().for_each(|variable| self.variables[*variable].list_values(&mut values));
        values
    }

    fn set_state(&mut self, at: &mut Activation, changed: &[usize], values: &[Value]) {
        (at.active, at.broken) = (values[0], values[1]);
        let mut rest = values[2..].iter();
        for variable in changed {
            self.variables[*variable] = self.variables[*variable]
                .map(&mut |kind, old| Tree::Leaf(kind, *rest.next().unwrap_or(&old)));
        }
    }

    /// The variables that the statements may store to.
    fn list_stored(
        &mut self,
        at: &Activation,
        statements: &[Statement],
        variables: &mut Vec<usize>,
    ) -> Lowered<()> {
        for statement in statements {
            let pointers = match statement {
                Statement::Store { pointer, .. } => std::slice::from_ref(pointer),
                Statement::Call { arguments, .. } => arguments,
                _ => &[],
            };
            for mut pointer in pointers.iter().copied() {
                while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } =
                    at.function.expressions[pointer]
                {
                    pointer = base;
                }
                if let Expression::LocalVariable(_)
                | Expression::FunctionArgument(_)
                | Expression::GlobalVariable(_) = at.function.expressions[pointer]
                    && let Tree::Pointer(Root::Variable(variable), _) = self.value(at, pointer)?
                {
                    variables.push(variable);
                }
            }
            if let Statement::Call { function, .. } = statement {
                for global in self.private_uses.of(&at.module.functions[*function]) {
                    if let Root::Variable(variable) = self.globals[global.index()] {
                        variables.push(variable);
                    }
                }
            }
            children(statement)
                .into_iter()
                .try_for_each(|block| self.list_stored(at, block, variables))?;
        }
        Ok(())
    }
}

/// How many of a loop's first statements are the test of a `for` or a `while`. Nothing after them
/// reads their values.
fn test_length(function: &Function, body: &[Statement]) -> usize {
    let is_exit = |statement: &Statement| matches!(statement, Statement::If { accept, reject, .. } if accept.is_empty() && matches!(reject[..], [Statement::Break]));
    let exit = body.iter().position(is_exit);
    exit.filter(|exit| body[..*exit].iter().all(|statement| is_part_of_a_test(function, statement)))
        .map_or(0, |exit| exit + 1)
}

fn is_part_of_a_test(function: &Function, statement: &Statement) -> bool {
    let is_unnamed = |handle: Handle<Expression>| !function.named_expressions.contains_key(&handle);
    match statement {
        Statement::Emit(range) => range.clone().all(is_unnamed),
        Statement::Call { result, .. } => result.is_none_or(is_unnamed),
        Statement::Store { .. } => true,
        Statement::If { accept, reject, .. } => {
            accept.iter().chain(reject).all(|inner| is_part_of_a_test(function, inner))
        }
        _ => false,
    }
}
