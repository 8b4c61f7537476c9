//! Which fields of the old record a step's function reads. The others may be gone by the time that it runs.

use ir::eval::Closure;
use ir::{ExprId, ExprKind, Pattern, Program, Row, Ty, TypeKind, Var};
use michelson::Value;
use rustc_hash::FxHashSet;

/// How a function uses its record.
#[derive(Default)]
struct Uses {
    /// The parameter, and the variables that are bound to it.
    names: FxHashSet<Var>,
    /// Every expression that is one of those.
    mentions: Vec<ExprId>,
    selected: FxHashSet<usize>,
    /// The variables of patterns that take it apart, each with its field.
    parts: Vec<(Var, usize)>,
    /// All other variables that are read.
    others: FxHashSet<Var>,
}

/// Retypes `function`, of type `ty`, to take `unit` for each field that it does not read. Gives its new type, and
/// whether each field is read. One that hands the whole record on reads them all.
pub(super) fn narrow(program: &mut Program, function: &Value, ty: Ty) -> (Ty, Vec<bool>) {
    let TypeKind::Lambda(record, result) = program.types[ty] else { return (ty, vec![]) };
    let Some(row) = program.types.row(record).cloned() else { return (ty, vec![]) };
    let found = Closure::of(function).and_then(|closure| Some((closure.lambda, uses(program, closure.lambda)?)));
    let Some((lambda, uses)) = found else { return (ty, vec![true; row.fields.len()]) };

    let is_used = |index: usize| uses.parts.iter().any(|(var, field)| *field == index && uses.others.contains(var));
    let is_read: Vec<bool> =
        (0..row.fields.len()).map(|index| uses.selected.contains(&index) || is_used(index)).collect();
    let field =
        |(field, &is_read): (&ir::Field, &bool)| ir::Field { ty: if is_read { field.ty } else { Ty::UNIT }, ..*field };
    let narrowed = Row { fields: row.fields.iter().zip(&is_read).map(field).collect(), layout: row.layout };
    let record = program.types.intern(TypeKind::Record(narrowed));
    uses.names.iter().for_each(|&var| program[var].ty = record);
    uses.mentions.iter().for_each(|&id| program[id].ty = record);
    uses.parts.iter().filter(|(_, index)| !is_read[*index]).for_each(|&(var, _)| program[var].ty = Ty::UNIT);
    program[lambda].ty = program.types.intern(TypeKind::Lambda(record, result));
    (program[lambda].ty, is_read)
}

/// `None` if the record is used as a whole.
fn uses(program: &Program, lambda: ExprId) -> Option<Uses> {
    let ExprKind::Lambda { itself: None, param, body } = program[lambda].kind else { return None };
    let mut uses = Uses { names: FxHashSet::from_iter([param]), ..Uses::default() };
    let (mut pending, mut seen) = (vec![body], FxHashSet::default());
    while let Some(id) = pending.pop() {
        let is_record =
            |uses: &Uses, id: ExprId| matches!(program[id].kind, ExprKind::Var(var) if uses.names.contains(&var));
        match &program[id].kind {
            _ if !seen.insert(id) => {}
            ExprKind::Var(_) if is_record(&uses, id) => return None,
            ExprKind::Var(var) => drop(uses.others.insert(*var)),
            &ExprKind::Field { record, index } if is_record(&uses, record) => {
                uses.mentions.push(record);
                uses.selected.insert(index as usize);
            }
            ExprKind::Let(bindings, rest) => {
                pending.push(*rest);
                for binding in bindings {
                    match &binding.pattern {
                        _ if !is_record(&uses, binding.value) => {
                            pending.push(binding.value);
                            continue;
                        }
                        Pattern::Var(var) if program[*var].mutable => return None,
                        Pattern::Var(var) => drop(uses.names.insert(*var)),
                        Pattern::Fields(vars) => uses.parts.extend(vars.iter().copied().zip(0..)),
                        Pattern::Ignore => {}
                    }
                    uses.mentions.push(binding.value);
                }
            }
            kind => kind.for_each_child(|child| pending.push(child)),
        }
    }
    Some(uses)
}
