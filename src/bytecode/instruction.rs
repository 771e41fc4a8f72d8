//! The instruction set. Each opcode is described once, with what it pops and pushes.

use crate::ir::{Collection, LoopInfo, Over};
use crate::runtime::operators::{Arithmetic, Binary, Comparison, Truth};
use crate::runtime::print::Style;

macro_rules! instructions {
    ($($(#[$doc:meta])+ $name:ident $({ $($field:ident: $kind:ty),+ })? => ($pops:expr, $pushes:expr);)+) => {
        /// `target` is a position in the code, `slot` one in the frame, and other numbers index the chunk's tables.
        /// A conditional jump is taken if its condition equals `when`.
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum Instruction {
            $($(#[$doc])+ $name $({ $($field: $kind),+ })?,)+
        }

        impl Instruction {
            /// How many operands it pops and then pushes, on the way to the next instruction.
            #[inline]
            #[allow(unused_variables, reason = "most effects do not depend on the fields")]
            pub(crate) fn effect(self) -> (u32, u32) {
                match self {
                    $(Self::$name $({ $($field),+ })? => ($pops, $pushes),)+
                }
            }
        }
    };
}

instructions! {
    /// Pushes a constant.
    Const { constant: u32 } => (0, 1);
    /// Pushes a small int.
    Int { value: i32 } => (0, 1);
    /// Pushes a bool.
    Bool { value: bool } => (0, 1);
    /// Raises a fault, in place of a value.
    Fail { fault: u32 } => (0, 1);
    /// Pushes a slot.
    Load { slot: u16 } => (0, 1);
    /// Raises the fault that was put off when the slot was bound, if the next slot says that there is one.
    Raise { slot: u16 } => (0, 0);
    /// Pops into a slot.
    Store { slot: u16 } => (1, 0);
    /// Pops into a slot, and notes in the next that there was no fault.
    Bind { slot: u16 } => (1, 0);
    /// Pushes what a whole path leads to.
    Path { path: u32 } => (0, 1);
    /// Follows a path from the operand.
    Select { path: u32 } => (1, 1);

    /// Changes a number's sign.
    Negate => (1, 1);
    /// Applies any operator.
    Binary { operator: Binary } => (2, 1);
    /// Checked arithmetic, quick for ints.
    Arithmetic { operation: Arithmetic } => (2, 1);
    /// Fuses `Path` and `Arithmetic`.
    PathArithmetic { operation: Arithmetic, path: u32 } => (1, 1);
    /// Fuses `Int` and `Arithmetic`.
    IntArithmetic { operation: Arithmetic, value: i32 } => (1, 1);
    /// Fuses `Const` and `Arithmetic`.
    ConstArithmetic { operation: Arithmetic, constant: u32 } => (1, 1);
    /// Adds up its operands.
    Sum { count: u32 } => (count, 1);
    /// Calls a function.
    Call { function: u16, count: u32 } => (count, 1);
    /// Makes a list.
    List { count: u32 } => (count, 1);
    /// Makes a map of keys and values in turn.
    Map { count: u32 } => (count, 1);

    /// Jumps.
    Jump { target: u32 } => (0, 0);
    /// Jumps on the operand's truth.
    JumpIf { truth: Truth, when: bool, target: u32 } => (1, 0);
    /// Jumps and keeps the operand, unless it is null.
    JumpUnlessNull { target: u32 } => (1, 0);
    /// Fuses a comparison and `JumpIf`.
    JumpIfCompare { comparison: Comparison, when: bool, target: u32 } => (2, 0);
    /// Jumps on a prepared test of a path.
    JumpIfTest { test: u16, when: bool, target: u32 } => (0, 0);
    /// Jumps on a prepared test of a slot or a constant.
    JumpIfSlot { test: u16, when: bool, target: u32 } => (0, 0);
    /// Jumps on a prepared test of the operand.
    JumpIfOperand { test: u16, when: bool, target: u32 } => (1, 0);
    /// If an optional path leads to something, pushes that and jumps.
    JumpIfFound { path: u16, target: u32 } => (0, 0);

    /// Starts a loop over the operand. Jumps to its `LoopNext`.
    /// Its slots hold the element, the list, the rounds begun, and the keys.
    LoopStart { slot: u16, over: Over, target: u32 } => (1, 0);
    /// If there is another element, charges `steps`, stores the element and jumps.
    LoopNext { slot: u16, steps: u8, target: u32 } => (0, 0);
    /// `LoopNext`, for a body that starts with a test of the element: does at once the rounds that tests decide.
    LoopSeek { slot: u16, steps: u8, target: u32 } => (0, 0);
    /// Empties two slots, in which the loop that follows keeps a list and its index.
    Forget { slot: u16, is_outermost: bool } => (0, 0);
    /// Jumps if the slot keeps a list already.
    JumpIfKept { slot: u16, target: u32 } => (0, 0);
    /// Replaces the operand with whether it is in that list.
    Member { slot: u16 } => (1, 1);
    /// Pushes a fact about the current round.
    LoopInfo { slot: u16, info: LoopInfo } => (0, 1);
    /// Charges for a loop body too long for `LoopNext`.
    Charge { steps: u32 } => (0, 0);
    /// Starts a list or a map. Its slots hold where its items start and end.
    CollectStart { slot: u16 } => (0, 0);
    /// Adds an item.
    Append { slot: u16 } => (1, 0);
    /// Fuses `Load` and `Append`.
    AppendSlot { slot: u16, item: u16 } => (0, 0);
    /// Counts an item without keeping it.
    Tally { slot: u16 } => (0, 0);
    /// Pushes the list, the map or the count.
    CollectEnd { slot: u16, collection: Collection } => (0, 1);

    /// Pushes the length of the output.
    TextStart => (0, 1);
    /// Replaces that length with the string written since, which it takes out of the output.
    TextEnd => (1, 1);
    /// Writes the operand.
    Write { style: Style } => (1, 0);
    /// Writes literal text.
    WriteLiteral { literal: u32 } => (0, 0);
    /// Fuses `WriteLiteral`, `Path` and `Write`.
    WritePath { style: Style, literal: u16, path: u32 } => (0, 0);
    /// Fuses `WriteLiteral`, `Load` and `Write`.
    WriteSlot { style: Style, literal: u16, slot: u16 } => (0, 0);

    /// Notes for `explain` that a sub-expression starts.
    Enter { probe: u32 } => (0, 0);
    /// Notes its value.
    Leave { probe: u32 } => (1, 1);

    /// Ends with the operand.
    Return => (1, 0);
    /// Fuses `Path` and `Return`.
    ReturnPath { path: u32 } => (0, 0);
    /// Fuses `Const` and `Return`.
    ReturnConst { constant: u32 } => (0, 0);
    /// Ends with a bool.
    ReturnBool { value: bool } => (0, 0);
    /// Ends with the output.
    ReturnOutput => (0, 0);
}

const _: () = assert!(size_of::<Instruction>() == 8);

impl Instruction {
    pub(crate) fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Jump { target }
            | Self::JumpIf { target, .. }
            | Self::JumpUnlessNull { target }
            | Self::JumpIfCompare { target, .. }
            | Self::JumpIfTest { target, .. }
            | Self::JumpIfSlot { target, .. }
            | Self::JumpIfOperand { target, .. }
            | Self::JumpIfFound { target, .. }
            | Self::JumpIfKept { target, .. }
            | Self::LoopStart { target, .. }
            | Self::LoopSeek { target, .. }
            | Self::LoopNext { target, .. } => Some(target),
            _ => None,
        }
    }
}
