//! Contracts that grow in one direction.

use crate::process::Compiler;

struct Direction {
    name: &'static str,
    /// The smaller of the two sizes; the other is ten times this.
    size: usize,
    source: fn(usize) -> String,
}

/// A Michelson type has at most 2,001 nodes, which bounds entrypoints, fields and constructors.
const DIRECTIONS: &[Direction] = &[
    Direction { name: "functions", size: 500, source: functions },
    Direction { name: "shared functions", size: 200, source: shared_functions },
    Direction { name: "entrypoints", size: 90, source: entrypoints },
    Direction { name: "record fields", size: 90, source: record_fields },
    Direction { name: "match arms", size: 90, source: match_arms },
    Direction { name: "statements", size: 1000, source: statements },
    Direction { name: "early returns", size: 300, source: early_returns },
];

/// Prints how the time and memory of a command grow, on sizes divided by `divisor`. One that takes Michelson is
/// given the contract's `-O0`.
pub fn show(ligoc: &Compiler, command: &[&str], divisor: usize) {
    println!("\n| `{}`, growing in | From, to | Time (ms) | Times | Memory (MB) | Times |", command.join(" "));
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    for direction in DIRECTIONS {
        let sizes = [1, 10].map(|factor| direction.size / divisor * factor);
        let files = sizes.map(|size| input(ligoc, &(direction.source)(size), size, command[0] == "michelson"));
        let [small, large] = files.each_ref().map(|file| [command, &[file]].concat());
        if !ligoc.succeeds(&small) || !ligoc.succeeds(&large) {
            println!("| {} | {}, {} | The command fails | | | |", direction.name, sizes[0], sizes[1]);
            continue;
        }
        let [small, large] = ligoc.measure_growth(&small, &large);
        let cells = |small: f64, large: f64| format!("{small:.1}, {large:.1} | {:.1}", large / small);
        let (time, memory) = (cells(small.milliseconds, large.milliseconds), cells(small.megabytes, large.megabytes));
        println!("| {} | {}, {} | {time} | {memory} |", direction.name, sizes[0], sizes[1]);
    }
}

/// Writes the file that a command is run on, and gives its name.
fn input(ligoc: &Compiler, source: &str, size: usize, is_michelson: bool) -> String {
    let file = format!("{size}.{}", if source.starts_with("//") { "jsligo" } else { "mligo" });
    std::fs::write(ligoc.folder.join(&file), source).expect("the temporary folder is writable");
    if !is_michelson {
        return file;
    }
    let script = format!("{size}.tz");
    ligoc.output(&["compile-contract", &file, "-O0", "-o", &script]);
    script
}

pub fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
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
