//! Contracts that grow in one direction.

pub struct Direction {
    pub name: &'static str,
    /// The smaller of the two sizes; the other is ten times this.
    pub size: usize,
    pub source: fn(usize) -> String,
}

/// A Michelson type has at most 2,001 nodes, which bounds entrypoints, fields and constructors.
pub const DIRECTIONS: &[Direction] = &[
    Direction { name: "functions", size: 500, source: functions },
    Direction { name: "shared functions", size: 200, source: shared_functions },
    Direction { name: "entrypoints", size: 90, source: entrypoints },
    Direction { name: "record fields", size: 90, source: record_fields },
    Direction { name: "match arms", size: 90, source: match_arms },
    Direction { name: "statements", size: 1000, source: statements },
    Direction { name: "early returns", size: 300, source: early_returns },
];

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|number| line(number) + "\n").collect()
}

fn functions(count: usize) -> String {
    format!(
        "{}[@entry] let main (x : int) (_ : int) : operation list * int =\n{}[], x",
        lines(count, |n| format!("let f{n} (x : int) : int = if x > {n} then x - {n} else x * {n}")),
        lines(count, |n| format!("let x = f{n} x in"))
    )
}

fn shared_functions(count: usize) -> String {
    let function = |n| {
        format!("let f{n} (x : int) : int = if x > {n} then x * {n} + x / 7 - x * x else failwith \"too small {n}\"")
    };
    format!(
        "{}[@entry] let main (x : int) (y : int) : operation list * int =\n{}[], x + y",
        lines(count, function),
        lines(count, |n| format!("let x = f{n} x + f{n} y in"))
    )
}

fn entrypoints(count: usize) -> String {
    let entrypoint = |n| {
        format!(
            "[@entry] let e{n} (x : int) (s : storage) : operation list * storage =\n  \
             if x > {n} then [], {{ s with sum = s.sum + x * {n} }} else [], {{ s with calls = s.calls + 1n }}"
        )
    };
    format!("type storage = {{ sum : int; calls : nat; owner : address }}\n{}", lines(count, entrypoint))
}

fn record_fields(count: usize) -> String {
    format!(
        "type storage = {{\n{}}}\n\
         [@entry] let main (x : int) (s : storage) : operation list * storage = [], {{ s with\n{}}}",
        lines(count, |n| format!("f{n} : int;")),
        lines(count, |n| format!("f{n} = s.f{n} + x * {n};"))
    )
}

fn match_arms(count: usize) -> String {
    format!(
        "type choice =\n{}[@entry] let main (c : choice) (s : int) : operation list * int = [], (match c with\n{})",
        lines(count, |n| format!("| C{n} of int")),
        lines(count, |n| format!("| C{n} x -> x * {n} + s"))
    )
}

fn statements(count: usize) -> String {
    format!(
        "[@entry] let main (x : int) (y : int) : operation list * int =\n{}[], x + y",
        lines(count, |n| format!("let x, y = (if x > y then x - {n} else y * {n}), x in"))
    )
}

fn early_returns(count: usize) -> String {
    format!(
        "// @entry\nconst main = (x: int, s: int): [list<operation>, int] => {{\nlet total = s;\n{}\
         return [list([]), total];\n}};",
        lines(count, |n| format!("if (x == {n}) {{ return [list([]), total]; }}\ntotal = total + {n};"))
    )
}
