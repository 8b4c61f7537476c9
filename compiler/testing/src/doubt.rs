//! Values that a test gives without failing, although they say that something is wrong.

use ir::eval::case_of;
use ir::{Ty, TypeKind, Types};
use michelson::Value;

/// What is wrong with the value of a test, and what to write instead.
pub(crate) fn about(types: &Types, ty: Ty, value: &Value) -> Option<(&'static str, &'static str)> {
    let is_mutation = |ty: Ty| matches!(&types[ty], TypeKind::Opaque(name, _) if *name == "mutation");
    let is_survivor =
        |item: Ty| types.row(item).is_some_and(|row| row.fields.iter().any(|field| is_mutation(field.ty)));
    const SURVIVORS: (&str, &str) =
        ("gives a mutant that survives", "fail the test if there is one, or use `ligoc mutate`");
    match (&types[ty], value) {
        (_, Value::Bool(false)) => {
            Some(("gives `false`", "a test fails only by failing: pass the condition to `Assert.assert`"))
        }
        (&TypeKind::List(item), Value::List(items)) if is_survivor(item) && !items.is_empty() => Some(SURVIVORS),
        (&TypeKind::Option(item), Value::Option(Some(_))) if is_survivor(item) => Some(SURVIVORS),
        (TypeKind::Variant(row), _) => {
            let name = |index: usize| row.fields[index].name.map_or("", |name| name.as_str());
            let success = row.fields.iter().find(|field| field.name.is_some_and(|name| name == "Success"))?;
            match (name(case_of(row, value)?.0), success.ty) {
                ("Fail", Ty::UNIT) => {
                    Some(("gives a counter-example of its property", "use `Test.Property.check`, which fails"))
                }
                ("Fail", _) => Some((
                    "gives the `Fail` of an operation",
                    "use `transfer_exn`, or `Test.Expect.failure` if it should fail",
                )),
                _ => None,
            }
        }
        _ => None,
    }
}
