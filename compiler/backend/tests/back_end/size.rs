use crate::compile;
use driver::Part;

const SOURCE: &str = "
module Maths = struct
  let cube (x : int) : int = x * x * x
end
[@entry] let grow (p : int) (s : int) : operation list * int = [], Maths.cube p + s
[@entry] let refuse () (_ : int) : operation list * int = failwith \"a message of some length\"
[@entry] let keep () (s : int) : operation list * int = [], s
[@view] let peek () (s : int) : int = s";

#[test]
fn parts_add_up_and_follow_the_dispatch() {
    for optimise in [true, false] {
        let (session, compiled) = compile(SOURCE, optimise).unwrap();
        let sizes = session.sizes(&compiled);
        let bytes = |wanted: Part| sizes.parts.iter().find(|(part, _)| *part == wanted).unwrap().1;
        let entrypoint = |name: &str| bytes(Part::Entrypoints(vec![name.into()]));
        assert_eq!(sizes.parts.iter().map(|(_, bytes)| bytes).sum::<usize>(), compiled.script.size());
        assert!(entrypoint("keep") < entrypoint("grow") && entrypoint("grow") < entrypoint("refuse"));
        assert_eq!((bytes(Part::StorageType), bytes(Part::Framing)), (2, 11));
        assert!(bytes(Part::View("peek".into())) >= 30);
    }
}

#[test]
fn inlined_code_counts_for_the_function_that_it_came_from() {
    let (session, compiled) = compile(SOURCE, true).unwrap();
    let functions = session.sizes(&compiled).functions;
    let cube = functions.iter().find(|(function, _)| function.as_ref().is_some_and(|found| found.path == "Maths.cube"));
    // Two copies and two products.
    assert_eq!(cube.unwrap().1, 8);
}

#[test]
fn the_dispatch_counts_for_no_function() {
    let (session, compiled) = compile(SOURCE, true).unwrap();
    let functions = session.sizes(&compiled).functions;
    let bytes = |path: Option<&str>| {
        functions.iter().find(|(function, _)| function.as_ref().map(|found| &found.path[..]) == path).unwrap().1
    };
    assert_eq!(bytes(Some("grow")), 2);
    assert!(bytes(None) >= 24);
}
