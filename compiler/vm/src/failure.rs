use michelson::Value;
use source::Span;
use std::fmt;

/// A run that did not end well.
#[derive(Clone, Debug)]
pub struct Failure {
    pub cause: Cause,
    /// The instruction that failed.
    pub span: Span,
    /// The `EXEC`s and `VIEW`s that led to it, the innermost first.
    pub calls: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// `FAILWITH`.
    Failed(Value),
    MutezOverflow,
    /// Only the old `SUB` on mutez.
    MutezUnderflow(i64, i64),
    ShiftOverflow,
    OutOfGas,
    /// More calls inside each other than this interpreter holds.
    TooDeep,
    /// Valid Michelson that this interpreter cannot run, or that the protocol refuses at run time.
    Refused(&'static str),
    /// The stack is not what the type checker promised.
    IllTyped,
}

impl From<Cause> for Box<Failure> {
    fn from(cause: Cause) -> Box<Failure> {
        Box::new(Failure { cause, span: Span::NONE, calls: vec![] })
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::Failed(value) => write!(out, "failed with {value}"),
            Cause::MutezOverflow => out.write_str("an amount overflowed the largest number of mutez"),
            Cause::MutezUnderflow(from, taken) => write!(out, "cannot take {taken} mutez from {from}"),
            Cause::ShiftOverflow => out.write_str("a shift is too long: the most is 256 on a nat and 64000 on bytes"),
            Cause::OutOfGas => out.write_str("ran out of gas"),
            Cause::TooDeep => write!(out, "more than {} calls are nested", crate::machine::MAX_CALLS),
            Cause::Refused(cause) => out.write_str(cause),
            Cause::IllTyped => out.write_str("the stack does not hold what the code expects"),
        }
    }
}
