//! Lets a tool see what running code does: for coverage, traces, and the search for inputs that reach new code.
//!
//! A watch belongs to a thread and not to a chain, so that it also sees the calls that fail and are undone.

use crate::Returned;
use micheline::identity::Address;
use michelson::typed::{Action, Step};
use michelson::{Type, Value};
use rustc_hash::FxHashMap;
use source::{Name, Span};
use std::cell::RefCell;

/// A `PUSH` of a string that starts with this asks for the value below it to be noted.
pub const PRINT_MARK: &str = "ligoc print ";

thread_local! {
    static CURRENT: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// What a watch collects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interest {
    pub steps: bool,
    pub branches: bool,
    pub events: bool,
}

/// One side of a conditional instruction. It is valid while that instruction's script is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch(usize, bool);

#[derive(Clone, Debug, Default)]
pub struct Watch {
    pub interest: Interest,
    /// How often each instruction ran, by its place in the source and in memory.
    pub steps: FxHashMap<(Span, usize), u64>,
    pub branches: FxHashMap<Branch, u64>,
    pub events: Vec<Event>,
}

#[derive(Clone, Debug)]
pub enum Event {
    /// A contract ran. It gave nothing if it failed.
    Ran { parameter: Value, storage: Value, returned: Option<Returned>, milligas: u64 },
    /// `CONTRACT` looked for an entrypoint of this type.
    Sought { address: Address, entrypoint: Option<Name>, ty: Type },
    /// The text after [`PRINT_MARK`], and the value.
    Printed(String, Value),
}

impl Branch {
    /// `is_first` chooses the block that is written first.
    pub fn of(step: &Step, is_first: bool) -> Branch {
        Branch(std::ptr::from_ref(step).addr(), is_first)
    }
}

impl Watch {
    pub fn new(interest: Interest) -> Watch {
        Watch { interest, ..Watch::default() }
    }

    /// Watches all the code that `work` runs on this thread.
    pub fn during<T>(&mut self, work: impl FnOnce() -> T) -> T {
        if self.interest == Interest::default() {
            return work();
        }
        let outer = CURRENT.replace(Some(std::mem::take(self)));
        let result = work();
        *self = CURRENT.replace(outer).unwrap_or_default();
        result
    }
}

/// `None` if nothing watches this thread.
pub(crate) fn interest() -> Option<Interest> {
    CURRENT.with_borrow(|watch| watch.as_ref().map(|watch| watch.interest))
}

pub(crate) fn note(event: Event) {
    update(|watch| watch.events.push(event));
}

fn update(change: impl FnOnce(&mut Watch)) {
    CURRENT.with_borrow_mut(|watch| watch.as_mut().map(change));
}

/// Is shown each step before it runs. The stack's top is at its end.
#[inline]
pub(crate) fn before(step: &Step, stack: &[Value], interest: Interest) {
    if interest.steps {
        update(|watch| *watch.steps.entry((step.span, std::ptr::from_ref(step).addr())).or_default() += 1);
    }
    match (&step.action, stack.last()) {
        (Action::If(..) | Action::IfNone(..) | Action::IfLeft(..) | Action::IfCons(..), Some(top))
            if interest.branches =>
        {
            let is_first = match top {
                Value::List(list) => !list.is_empty(),
                _ => matches!(top, Value::Bool(true) | Value::Option(None) | Value::Left(_)),
            };
            update(|watch| *watch.branches.entry(Branch::of(step, is_first)).or_default() += 1);
        }
        (Action::Contract(entrypoint, ty), Some(&Value::Address(address))) if interest.events => {
            note(Event::Sought { address, entrypoint: *entrypoint, ty: ty.clone() });
        }
        (Action::Push(Value::String(text)), Some(value)) if interest.events => {
            if let Some(rest) = text.strip_prefix(PRINT_MARK) {
                note(Event::Printed(rest.to_owned(), value.clone()));
            }
        }
        _ => {}
    }
}
