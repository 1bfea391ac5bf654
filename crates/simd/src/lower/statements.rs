//! Statements, and which lanes they act on.

use naga::{Block, Expression, Handle, Statement, SwitchCase, SwitchValue};

use super::tree::{Root, Tree};
use super::{Activation, Lowered, Lowerer, unsupported};
use crate::dataflow::Value;
use crate::op::Op;

/// A function that does nothing on a GPU.
const SKIPPING_HINT: &str = "unread_if";

impl Lowerer<'_> {
    pub(super) fn block(&mut self, at: &mut Activation, statements: &[Statement]) -> Lowered<()> {
        for statement in statements {
            if at.active == Value::FALSE {
                break;
            }
            self.statement(at, statement)?;
            self.check_length()?;
        }
        Ok(())
    }

    fn statement(&mut self, at: &mut Activation, statement: &Statement) -> Lowered<()> {
        match statement {
            Statement::Emit(range) => {
                for handle in range.clone() {
                    at.values[handle.index()] = Some(self.expression(at, handle)?);
                    self.check_length()?;
                }
            }
            Statement::Block(block) => self.block(at, block)?,
            Statement::If { condition, accept, reject } => {
                self.branch(at, *condition, [accept, reject])?
            }
            Statement::Switch { selector, cases } => self.switch(at, *selector, cases)?,
            Statement::Loop { body, continuing, break_if } => {
                self.repeat(at, body, continuing, *break_if)?
            }
            Statement::Break => {
                at.broken = self.flow.binary(
                    Op::Or,
                    at.broken,
                    std::mem::replace(&mut at.active, Value::FALSE),
                )
            }
            Statement::Continue => {
                at.continued = self.flow.binary(
                    Op::Or,
                    at.continued,
                    std::mem::replace(&mut at.active, Value::FALSE),
                );
            }
            Statement::Return { value } => {
                if let Some(value) = value {
                    let value = self.value(at, *value)?;
                    self.store(at, at.result, &[], &value);
                }
                (at.active, at.returns) = (Value::FALSE, at.returns + 1);
            }
            Statement::Store { pointer, value } => {
                match (self.value(at, *pointer)?, self.value(at, *value)?) {
                    (Tree::Pointer(Root::Variable(variable), path), value) => {
                        self.store(at, variable, &path, &value)
                    }
                    _ => return unsupported(statement),
                }
            }
            Statement::ImageStore { value, .. } => self.stored = Some(self.value(at, *value)?),
            Statement::Call { function, arguments, result } => {
                let arguments: Vec<_> = arguments
                    .iter()
                    .map(|argument| self.value(at, *argument))
                    .collect::<Lowered<_>>()?;
                let function = &at.module.functions[*function];
                let called = self.running(at);
                let returned = match function.name.as_deref() {
                    Some(name @ SKIPPING_HINT) => self.library_call(name, &arguments)?,
                    _ => self.call(at.module, function, arguments, called)?,
                };
                if let Some(result) = result {
                    at.values[result.index()] = Some(returned);
                }
            }
            _ => return unsupported(statement),
        }
        Ok(())
    }

    fn store(&mut self, at: &Activation, variable: usize, path: &[Value], value: &Tree) {
        let is_a_callers = variable < at.result;
        let mask = if is_a_callers { self.running(at) } else { at.active };
        self.variables[variable] = self.flow.replace(&self.variables[variable], path, value, mask);
    }

    fn branch(
        &mut self,
        at: &mut Activation,
        condition: Handle<Expression>,
        ways: [&Block; 2],
    ) -> Lowered<()> {
        let condition = self.value(at, condition)?.value();
        let before = at.active;
        let mut after = Value::FALSE;
        let mut has_lost_lanes = false;
        for (way, condition) in ways.into_iter().zip([condition, self.flow.not(condition)]) {
            let entering = self.flow.binary(Op::And, before, condition);
            at.active = entering;
            self.block(at, way)?;
            has_lost_lanes |= at.active != entering;
            after = self.flow.binary(Op::Or, after, at.active);
        }
        at.active = if has_lost_lanes { after } else { before };
        Ok(())
    }

    fn switch(
        &mut self,
        at: &mut Activation,
        selector: Handle<Expression>,
        cases: &[SwitchCase],
    ) -> Lowered<()> {
        let selector = self.value(at, selector)?.value();
        let mut matches = |case: &SwitchCase| match case.value {
            SwitchValue::I32(value) => {
                Some(self.flow.binary(Op::IntEqual, selector, Value::Known(value.cast_unsigned())))
            }
            SwitchValue::U32(value) => {
                Some(self.flow.binary(Op::IntEqual, selector, Value::Known(value)))
            }
            SwitchValue::Default => None,
        };
        let conditions: Vec<_> = cases.iter().map(&mut matches).collect();
        let any = conditions
            .iter()
            .flatten()
            .fold(Value::FALSE, |any, own| self.flow.binary(Op::Or, any, *own));
        let none = self.flow.not(any);

        let before = at.active;
        let departures = (at.returns, at.continued);
        let outer_broken = std::mem::replace(&mut at.broken, Value::FALSE);
        at.active = Value::FALSE;
        for (case, condition) in cases.iter().zip(conditions) {
            let entering = self.flow.binary(Op::And, before, condition.unwrap_or(none));
            at.active = self.flow.binary(Op::Or, at.active, entering);
            self.block(at, &case.body)?;
            if !case.fall_through {
                self.statement(at, &Statement::Break)?;
            }
        }
        let broken = std::mem::replace(&mut at.broken, outer_broken);
        at.active = if departures == (at.returns, at.continued) { before } else { broken };
        Ok(())
    }
}

/// The blocks within a statement.
pub fn children(statement: &Statement) -> Vec<&Block> {
    match statement {
        Statement::Block(block) => vec![block],
        Statement::If { accept, reject, .. } => vec![accept, reject],
        Statement::Switch { cases, .. } => cases.iter().map(|case| &case.body).collect(),
        Statement::Loop { body, continuing, .. } => vec![body, continuing],
        _ => Vec::new(),
    }
}
