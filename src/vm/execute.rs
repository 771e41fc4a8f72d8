//! The dispatch loop.
//!
//! Each arm holds only its commonest case, and reads operands in place: copying a whole value that was just written
//! field by field stalls the processor. Everything else is a call.

use super::quick::{Reach, Reader, follow_from, jump_if};
use super::tree::Scalars;
use super::{DataTree, Exit, Machine, Stop, loops, seek};
use crate::bytecode::{Instruction as I, Literal, Path};
use crate::error::Result;
use crate::runtime::Context;
use crate::runtime::operators::{Arithmetic, Binary, arithmetic};
use crate::runtime::print::{Style, write_int};
use crate::value::{AsVal, Val};

impl<'a> Machine<'a> {
    /// Runs from `self.pc` until the program ends, has a fault, or gets to `end` or beyond.
    /// After a fault `self.pc` is just past the instruction that raised it.
    #[inline(never)]
    pub(super) fn execute<S: DataTree + 'a>(&mut self, frame: &mut [Val<'a>], end: usize) -> Result<Exit, Stop> {
        let (chunk, mut pc) = (self.chunk, self.pc);
        let (code, mut reader) = (&chunk.code[..end.min(chunk.code.len())], Reader::<S>::new());

        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(error) => {
                        self.pc = pc;
                        return Err(Stop::from(error));
                    }
                }
            };
        }
        macro_rules! push {
            ($value:expr) => {{
                frame[self.sp] = $value;
                self.sp += 1;
            }};
        }
        /// Replaces the top `count` operands with what `make` makes of them.
        macro_rules! reduce {
            ($count:expr, $make:expr) => {{
                let start = self.sp - $count as usize;
                match $make(&mut self.cx, &frame[start..self.sp]) {
                    Ok(ref made) => made.store_in(&mut frame[start]),
                    Err(error) => attempt!(Err(error)),
                }
                self.sp = start + 1;
            }};
        }

        /// Starts the next round of a loop, if there is one.
        macro_rules! next_round {
            ($slot:expr, $steps:expr, $target:expr) => {{
                if self.cx.memory_left() < self.low_water {
                    self.pc = pc - 1;
                    return Ok(Exit::Crowded);
                }
                let slots = &mut frame[usize::from($slot)..];
                if !loops::advance::<S>(slots) && (loops::is_exhausted::<S>(slots) || !attempt!(self.put_other(slots)))
                {
                    continue;
                }
                attempt!(self.charge_rounds(1, $steps));
                pc = $target as usize;
            }};
        }

        while let Some(instruction) = code.get(pc) {
            pc += 1;
            match *instruction {
                I::Const { constant } => {
                    chunk.constants[constant as usize].put(&mut frame[self.sp]);
                    self.sp += 1;
                }
                I::Int { value } => push!(Val::Int(value.into())),
                I::Bool { value } => push!(Val::Bool(value)),
                I::Fail { fault } => attempt!(Err(chunk.faults[fault as usize].clone())),
                I::Load { slot } => {
                    copy(frame, slot.into(), self.sp);
                    self.sp += 1;
                }
                I::Raise { slot } => {
                    if let Val::Bool(true) = frame[usize::from(slot) + 1] {
                        // Recovery has the fault, and puts it in place of this one.
                        attempt!(Err(Stop::Missed));
                    }
                }
                I::Store { slot } => {
                    self.sp -= 1;
                    copy(frame, self.sp, slot.into());
                }
                I::Bind { slot } => {
                    self.sp -= 1;
                    copy(frame, self.sp, slot.into());
                    frame[usize::from(slot) + 1] = Val::Bool(false);
                }
                I::Path { path } => {
                    let path = &chunk.paths[path as usize];
                    match reader.follow(path, &*frame) {
                        Reach::Found(value) if path.lookup.gives_entry() => value.put(&mut frame[self.sp]),
                        _ => attempt!(self.read_into(path, frame, self.sp)),
                    }
                    self.sp += 1;
                }
                I::Select { path } => {
                    let (path, operand) = (&chunk.paths[path as usize], &mut frame[self.sp - 1]);
                    match S::map_in(operand).map(|map| follow_from::<S>(map, path, &path.first, &path.rest)) {
                        Some(Reach::Found(value)) if path.lookup.gives_entry() => value.put(operand),
                        _ => attempt!(self.select(path, operand)),
                    }
                }

                I::Negate => frame[self.sp - 1] = attempt!(arithmetic::negate(frame[self.sp - 1])),
                I::Binary { operator } => {
                    self.sp -= 1;
                    if let (Binary::Index, [.., list, Val::Int(at)]) = (operator, &mut frame[..=self.sp])
                        && let Some(element) = S::list_in(list).and_then(|items| items.get(usize::try_from(*at).ok()?))
                    {
                        element.put(list);
                    } else {
                        attempt!(self.apply(operator, frame, self.sp));
                    }
                }
                I::Arithmetic { operation } => {
                    self.sp -= 1;
                    let (below, top) = frame.split_at_mut(self.sp);
                    if !update(&mut below[self.sp - 1], operation, &top[0]) {
                        attempt!(self.calculate(operation, frame, self.sp));
                    }
                }
                I::PathArithmetic { operation, path } => {
                    let path = &chunk.paths[path as usize];
                    match reader.follow(path, &*frame) {
                        Reach::Found(right) if update(&mut frame[self.sp - 1], operation, right) => continue,
                        Reach::Found(right) => right.put(&mut frame[self.sp]),
                        _ => attempt!(self.read_into(path, frame, self.sp)),
                    }
                    attempt!(self.calculate(operation, frame, self.sp));
                }
                I::IntArithmetic { operation, value } => {
                    if !update(&mut frame[self.sp - 1], operation, &Val::Int(value.into())) {
                        frame[self.sp] = Val::Int(value.into());
                        attempt!(self.calculate(operation, frame, self.sp));
                    }
                }
                I::ConstArithmetic { operation, constant } => {
                    let right = &chunk.constants[constant as usize];
                    if !update(&mut frame[self.sp - 1], operation, right) {
                        frame[self.sp] = right.as_val();
                        attempt!(self.calculate(operation, frame, self.sp));
                    }
                }
                I::Sum { count } => reduce!(count, arithmetic::sum),
                I::Call { function, count } => {
                    reduce!(count, |cx, args| chunk.functions[usize::from(function)].call(cx, args))
                }
                I::List { count } => reduce!(count, Context::list_from),
                I::Map { count } => reduce!(count, Context::map_from),

                I::Jump { target } => pc = target as usize,
                I::JumpIf { truth, when, target } => {
                    self.sp -= 1;
                    pc = jump_if(attempt!(truth.holds(&mut self.cx, &frame[self.sp])) == when, target, pc);
                }
                I::JumpUnlessNull { target } => match frame[self.sp - 1] {
                    Val::Null => self.sp -= 1,
                    _ => pc = target as usize,
                },
                I::JumpIfCompare { comparison, when, target } => {
                    self.sp -= 2;
                    let holds = match comparison.quickly(&frame[self.sp], &frame[self.sp + 1]) {
                        Some(holds) => holds,
                        None => attempt!(comparison.holds(&mut self.cx, frame[self.sp], frame[self.sp + 1])),
                    };
                    pc = jump_if(holds == when, target, pc);
                }
                I::JumpIfTest { test, when, target } => {
                    let test = &chunk.tests[usize::from(test)];
                    let holds = match reader.answer(test, &*frame) {
                        Some(holds) => holds,
                        None if let Some(value) = reader.tested() => attempt!(self.check_found(test, value, frame)),
                        None => attempt!(self.test(test, frame)),
                    };
                    pc = jump_if(holds == when, target, pc);
                }
                I::JumpIfSlot { test, when, target } => {
                    let test = &chunk.tests[usize::from(test)];
                    let holds = match reader.answer_in_place(test, &*frame) {
                        Some(holds) => holds,
                        None => attempt!(self.test(test, frame)),
                    };
                    pc = jump_if(holds == when, target, pc);
                }
                I::JumpIfOperand { test, when, target } => {
                    self.sp -= 1;
                    let test = &chunk.tests[usize::from(test)];
                    let holds = match reader.passes(&frame[self.sp], test, &*frame) {
                        Some(holds) => holds,
                        None => attempt!(self.check(test, &frame[self.sp], frame)),
                    };
                    pc = jump_if(holds == when, target, pc);
                }
                I::JumpIfFound { path, target } => {
                    let path = &chunk.paths[usize::from(path)];
                    match reader.follow(path, &*frame) {
                        Reach::Found(value) => value.put(&mut frame[self.sp]),
                        Reach::Absent => continue,
                        _ if let Some(value) = attempt!(self.find(path, frame)) => frame[self.sp] = value,
                        _ => continue,
                    }
                    (pc, self.sp) = (target as usize, self.sp + 1);
                }

                I::LoopPath { path } => {
                    let path = &chunk.paths[path as usize];
                    if let Reach::Found(value) = reader.follow(path, &*frame)
                        && let (Some(list), I::LoopStart { slot, target, .. }) = (value.list_as_val(), code[pc])
                    {
                        loops::start(&mut frame[usize::from(slot)..], list, Val::Null);
                        pc = target as usize;
                    } else {
                        attempt!(self.read_into(path, frame, self.sp));
                        self.sp += 1;
                    }
                }
                I::LoopStart { slot, over, target } => {
                    self.sp -= 1;
                    match frame[self.sp] {
                        Val::List(items) => loops::start(&mut frame[usize::from(slot)..], Val::List(items), Val::Null),
                        Val::BuiltList(items) => {
                            loops::start(&mut frame[usize::from(slot)..], Val::BuiltList(items), Val::Null)
                        }
                        _ => attempt!(self.start_loop(frame, slot.into(), self.sp, over)),
                    }
                    pc = target as usize;
                }
                I::LoopNext { slot, steps, target } => next_round!(slot, steps, target),
                I::LoopSeek { slot, steps, target } => {
                    if seek::pays::<S>(&frame[usize::from(slot)..])
                        && self.cx.memory_left() >= self.low_water
                        && let Some(next) =
                            attempt!(self.seek(&mut reader, frame, (slot, steps), target as usize..pc - 1))
                    {
                        pc = next;
                    } else {
                        next_round!(slot, steps, target);
                    }
                }
                I::Forget { slot, is_outermost } => self.forget(&mut frame[usize::from(slot)..], is_outermost),
                I::JumpIfKept { slot, target } => {
                    pc = jump_if(!matches!(frame[usize::from(slot)], Val::Null), target, pc)
                }
                I::Member { slot } => {
                    frame[self.sp - 1] =
                        Val::Bool(attempt!(self.is_member(frame[self.sp - 1], &mut frame[usize::from(slot)..])))
                }
                I::LoopInfo { slot, info } => push!(attempt!(self.loop_info(&frame[usize::from(slot)..], info))),
                I::Charge { steps } => attempt!(self.cx.charge(steps as usize)),
                I::CollectStart { slot } => self.start_collecting(&mut frame[usize::from(slot)..]),
                I::Append { slot } => {
                    self.sp -= 1;
                    attempt!(self.append(frame, slot.into(), self.sp));
                }
                I::AppendSlot { slot, item } => attempt!(self.append(frame, slot.into(), item.into())),
                I::Tally { slot } => loops::tally(&mut frame[usize::from(slot)..], 1),
                I::CollectEnd { slot, collection } => {
                    push!(attempt!(self.collected(&frame[usize::from(slot)..], collection)))
                }

                I::TextStart => push!(loops::mark(self.cx.out.len())),
                I::TextEnd => {
                    frame[self.sp - 1] = Val::Str(attempt!(self.cx.take_output(loops::marked(&frame[self.sp - 1]))))
                }
                I::Write { style } => {
                    self.sp -= 1;
                    attempt!(self.write(style, &frame[self.sp]));
                }
                I::WriteLiteral { literal } => attempt!(self.write_literal(&chunk.literals[literal as usize])),
                I::WritePath { style, literal, path } => {
                    attempt!(self.write_literal(&chunk.literals[usize::from(literal)]));
                    let path = &chunk.paths[path as usize];
                    match reader.follow(path, &*frame) {
                        Reach::Found(value) if let Some(text) = value.text() => {
                            attempt!(style.write_text(&mut self.cx, text))
                        }
                        Reach::Found(value) if let Some(n) = value.int() => attempt!(write_int(&mut self.cx, n)),
                        _ => attempt!(self.write_path(style, path, frame)),
                    }
                }
                I::WriteSlot { style, literal, slot } => {
                    attempt!(self.write_literal(&chunk.literals[usize::from(literal)]));
                    attempt!(match &frame[usize::from(slot)] {
                        Val::Int(n) => write_int(&mut self.cx, *n),
                        value => self.write(style, value),
                    });
                }

                I::Enter { probe } => self.note(probe, None),
                I::Leave { probe } => self.note(probe, Some(&frame[self.sp - 1])),

                I::Return => return Ok(Exit::Value),
                I::ReturnPath { path } => {
                    attempt!(self.read_into(&chunk.paths[path as usize], frame, self.sp));
                    return Ok(Exit::Value);
                }
                I::ReturnConst { constant } => {
                    frame[self.sp] = chunk.constants[constant as usize].as_val();
                    return Ok(Exit::Value);
                }
                I::ReturnBool { value } => return Ok(if value { Exit::True } else { Exit::False }),
                I::ReturnOutput => return Ok(Exit::Output),
            }
        }
        self.pc = pc;
        Ok(Exit::Paused)
    }

    /// Replaces the operand below `right` with the result.
    #[inline(never)]
    fn apply(&mut self, operator: Binary, frame: &mut [Val<'a>], right: usize) -> Result<()> {
        if let (Binary::Index, [.., list, Val::Int(at)]) = (operator, &mut frame[..=right])
            && let Some(element) = list.as_list().and_then(|list| list.get(usize::try_from(*at).ok()?))
        {
            element.store_in(list);
            return Ok(());
        }
        match operator.apply(&mut self.cx, frame[right - 1], frame[right]) {
            Ok(ref result) => result.store_in(&mut frame[right - 1]),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// As `apply`, with lists joined and short decimals done in place.
    #[inline(never)]
    fn calculate(&mut self, operation: Arithmetic, frame: &mut [Val<'a>], right: usize) -> Result<()> {
        if let [.., left, right] = &mut frame[..=right]
            && operation.update(left, right)
        {
            return Ok(());
        }
        if let (Arithmetic::Add, [.., a, b]) = (operation, &frame[..=right])
            && a.as_list().is_some()
            && b.as_list().is_some()
        {
            match self.cx.join_lists(&frame[right - 1..=right]) {
                Ok(ref joined) => joined.store_in(&mut frame[right - 1]),
                Err(error) => return Err(error),
            }
            return Ok(());
        }
        self.apply(Binary::Checked(operation), frame, right)
    }

    #[inline(never)]
    fn write_path(&mut self, style: Style, path: &'a Path, frame: &[Val<'a>]) -> Result<(), Stop> {
        if let Some(start) = self.object_at(path, frame) {
            let mut value = Val::Null;
            return self.read_object(path, start, &mut value).and_then(|()| Ok(self.write(style, &value)?));
        }
        self.read(path, frame).and_then(|value| Ok(self.write(style, &value)?))
    }

    #[inline(never)]
    fn write(&mut self, style: Style, value: &Val<'a>) -> Result<()> {
        style.write(&mut self.cx, value)
    }

    #[inline(always)]
    fn write_literal(&mut self, literal: &Literal) -> Result<()> {
        self.cx.write_padded::<{ Literal::BLOCK }>(&literal.padded, literal.len)
    }
}

#[inline(never)]
fn copy(frame: &mut [Val<'_>], from: usize, to: usize) {
    if let Ok([from, to]) = frame.get_disjoint_mut([from, to]) {
        from.store_in(to);
    }
}

/// Applies `operation` in place, if both are ints or both are doubles, and nothing goes wrong.
#[inline(always)]
fn update(left: &mut Val<'_>, operation: Arithmetic, right: &impl Scalars) -> bool {
    match left {
        Val::Int(a) => right.int().and_then(|b| operation.on_ints(*a, b)).map(|result| *a = result),
        Val::Double(a) => right.double().and_then(|b| operation.on_doubles(*a, b)).map(|result| *a = result),
        _ => None,
    }
    .is_some()
}
