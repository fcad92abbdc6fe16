//! The kernel language: typed operations on single values, in which all of a script's own arithmetic
//! is written, be it a vector expression, a function, a process or the body of a loop.
//!
//! As in Rust, a statement is an expression with no value, so a kernel is one uniform tree. `check`
//! puts these operations among its table-aware ones; `plan` leaves nothing else.

mod aggregators;
mod argument;

use std::rc::Rc;

use envision_runtime::value::Text;

pub use aggregators::{Aggregator, Empty, Shape};
pub use argument::Argument;

use crate::constant::Constant;
use crate::library::Builtin;
use crate::source::Span;
use crate::types::Type;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

/// A result of a step of the plan: a column or an index.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u32);

#[derive(Debug, Clone)]
pub struct Local {
    pub name: String,
    pub ty: Type,
    /// The local holds a state of this process, and `ty` is what that emits.
    pub process: Option<Process>,
}

/// A `def pure` or a `def process`, with expressions of either stage.
#[derive(Debug, Clone)]
pub struct Function<E> {
    pub name: String,
    pub span: Span,
    pub parameters: Vec<LocalId>,
    pub result: Type,
    pub body: E,
    pub state: Option<ProcessState<E>>,
    /// It runs a loop, or calls a function that does.
    pub repeats: bool,
}

#[derive(Debug, Clone)]
pub struct ProcessState<E> {
    pub group_parameters: Vec<LocalId>,
    /// What lasts from line to line, the group parameters included.
    pub fields: Vec<LocalId>,
    pub start: E,
}

/// Something that is fed the lines of a group and emits a value.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Process {
    /// With the types of those parameters that take several.
    Builtin(&'static Aggregator, Vec<Type>),
    Defined(FunctionId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// An operation. Its operands, shown in brackets, are evaluated from left to right.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(Constant),
    /// Zero, the empty text, the empty array, a state that has not been fed.
    Blank,

    // On numbers, where a result that is not finite fails, and on line numbers.
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Of line numbers only.
    Remainder,
    Negate,
    /// [line]: its number, from 1.
    LineNumber,
    Compare(Comparison),
    Not,
    // These three evaluate only the operands that they need.
    And,
    Or,
    If,

    Tuple,
    Component(usize),
    Builtin(&'static Builtin),
    /// [key, line]: the key of one branch under the key of a random draw.
    Branch,
    Concat,
    /// [hours]
    Today,
    /// A field of the form, by its position.
    Field(usize),
    /// [line]: a label of an inline enum.
    Label(Rc<[Text]>),
    /// [text]: the line of that label, or none.
    FindLabel(Rc<[Text]>),
    Array(ArrayOp),
    Call(FunctionId),

    /// [message]
    Fail,
    /// [value]: the value and 0, or a blank and the ticket of the fault that was set aside.
    Catch,
    /// [ticket, value]: the value, unless the ticket is that of a fault.
    Raise,

    Local(LocalId),
    /// [value]: declares a local for the rest of the enclosing `Sequence`.
    Let(LocalId),
    /// [place, value]
    Assign,
    /// [place]: its value, leaving a blank behind.
    Take,
    /// The value of its last operand.
    Sequence,
    /// [body]: runs it until a `Break`.
    Loop,
    Break,
    /// [body]: the value with which the body leaves.
    Routine,
    /// [value]: ends the nearest `Routine`.
    Leave,

    /// [state, this many group arguments, line arguments]
    Feed(Process, usize),
    /// [state]: whether it has been fed.
    Fed,
    /// [state]
    Emit(Process),

    // Only `plan` writes those below, but for the loop over a window of `over`.
    /// The line that the kernel is on.
    Here,
    /// [line]
    Load(Slot),
    /// [keys]: the line that an index gives them, or none.
    Find(Slot),
    /// [position]: the line that a scan visits there.
    Visited(Slot),
    /// [value] or [value, position]: writes this output of the step.
    Store(usize),
    /// [line]: the line for a failure to name from now on.
    Locate,
    /// [first, end, body]
    For(LocalId),
    /// [length]: fills a buffer with blanks. A buffer keeps its storage from one use to the next.
    Resize(LocalId),
    /// [position]: a place in a buffer.
    Element(LocalId),
    Swap(LocalId, LocalId),
    /// [group]: a place among the states of a fold.
    GroupState,
    /// [state]: the place of the ticket of its first fault.
    Ticket,
    /// [fill, body]: `fill` enters lines in this sorter, then the body runs with each in the local.
    ForSorted(LocalId, LocalId),
    /// [line, keys]: with whether each key descends.
    Enter(LocalId, Vec<bool>),
    /// [value] or [value, mask]: in lanes, gives the block up unless the value is true or finite.
    Require,
}

/// The array comes last, so that the other operands have read it before it is moved.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum ArrayOp {
    /// [low, elements]
    New,
    /// [low, high, value]
    Fill,
    /// [index, array]
    Get,
    /// [index, value, array]
    Set,
    Size,
    LowerBound,
    UpperBound,
    AddHigh,
    AddLow,
    RemoveHigh,
    RemoveLow,
    SetLow,
    Adjust,
    Catenate,
    /// [array of texts]
    Text,
    /// [new element, array]: the first operand reads the old element from the local.
    Map(LocalId),
}

impl ArrayOp {
    pub fn only_reads(&self) -> bool {
        use ArrayOp::{Get, LowerBound, Map, Size, Text, UpperBound};
        matches!(self, Get | Size | LowerBound | UpperBound | Text | Map(_))
    }
}

impl Op {
    /// The local that this operation brings into being.
    pub fn declares(&self) -> Option<LocalId> {
        match self {
            Op::Let(local) | Op::For(local) | Op::ForSorted(_, local) | Op::Array(ArrayOp::Map(local)) => {
                Some(*local)
            }
            _ => None,
        }
    }

    pub fn repeats(&self) -> bool {
        matches!(self, Op::Loop | Op::For(_) | Op::ForSorted(..))
    }

    /// Whether it may end the run, given the type of its result.
    pub fn can_fail(&self, ty: &Type) -> bool {
        match self {
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide => *ty == Type::Number,
            Op::Builtin(builtin) => builtin.fallible,
            Op::Array(op) => {
                !matches!(op, ArrayOp::Size | ArrayOp::LowerBound | ArrayOp::UpperBound | ArrayOp::Map(_))
            }
            Op::Feed(process, _) => matches!(process, Process::Defined(_)),
            Op::Emit(process) => matches!(process, Process::Builtin(..)),
            Op::Concat | Op::Call(_) | Op::Fail | Op::Raise => true,
            _ => false,
        }
    }
}
