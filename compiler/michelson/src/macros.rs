//! Macros. They expand to the very tree that Octez builds, because `PACK` of a lambda shows it.

use crate::{Error, ErrorKind};
use micheline::{Kind, Node, Prim};
use source::{Name, Span, recurse};

/// Expands every macro. Other unknown words are left for the type checker to report.
pub fn expand_macros(mut node: Node) -> Result<Node, Error> {
    expand_within(&mut node)?;
    Ok(node)
}

fn expand_within(node: &mut Node) -> Result<(), Error> {
    recurse(|| node.children_mut().iter_mut().try_for_each(expand_within))?;
    if let Kind::Prim(prim @ (Prim::Other(_) | Prim::Car | Prim::Cdr), args, annots) = &mut node.kind {
        let mut call = Call { name: prim.name(), args, annots, span: node.span };
        if let Some(expansion) = call.expand()? {
            *node = expansion;
        }
    }
    Ok(())
}

struct Call<'a> {
    name: &'static str,
    args: &'a mut Vec<Node>,
    annots: &'a [Name],
    span: Span,
}

impl Call<'_> {
    fn expand(&mut self) -> Result<Option<Node>, Error> {
        let name = self.name;
        let between = |prefix: &str, letters: &str, suffix: &str| {
            let middle = name.strip_prefix(prefix)?.strip_suffix(suffix)?;
            (!middle.is_empty() && middle.len() < 2048 && middle.chars().all(|c| letters.contains(c))).then_some(middle)
        };
        let items = if let ("CAR" | "CDR", [index]) = (name, self.args.as_slice()) {
            let Some(index) = index.as_int() else { return Ok(None) };
            vec![self.op(Prim::Get, [Node::int(index * 2 + u8::from(name == "CAR"))], self.annots)]
        } else if let Some(path) = between("C", "AD", "R").filter(|path| path.len() > 1) {
            self.access(path)?
        } else if let Some(path) = between("SET_C", "AD", "R") {
            return self.rebuild(path, None).map(Some);
        } else if let Some(path) = between("MAP_C", "AD", "R") {
            let [code] = self.blocks()?;
            return self.rebuild(path, Some(code)).map(Some);
        } else if let Some(numeral) = between("D", "IVXLCDM", "P").filter(|numeral| numeral.len() > 1) {
            let [code] = self.blocks()?;
            return Ok(Some(self.op(Prim::Dip, [Node::int(roman(numeral)), code], self.annots)));
        } else if let Some(count) = between("D", "U", "P").map(str::len) {
            let [] = self.blocks()?;
            return Ok(Some(self.op(Prim::Dup, [Node::int(count)], self.annots)));
        } else if let Some(pairs) = between("", "PAI", "R").and_then(|tree| pair_tree(tree, &self.fields().0)) {
            self.pairs(pairs)?
        } else if let Some(pairs) = between("UN", "PAI", "R").and_then(|tree| pair_tree(tree, &[])) {
            let [] = self.blocks()?;
            pairs.iter().map(|pair| self.under(pair.depth, self.bare(Prim::Unpair))).collect()
        } else if let Some(items) = self.conditional()? {
            items
        } else {
            return Ok(None);
        };
        Ok(Some(self.seq(items)))
    }

    fn access(&mut self, path: &str) -> Result<Vec<Node>, Error> {
        let [] = self.blocks()?;
        let inherited: Vec<Name> = self.annots.iter().copied().filter(|annot| annot.starts_with("@%")).collect();
        let step = |(index, letter): (usize, u8)| {
            self.op(projection(letter), [], if index + 1 == path.len() { self.annots } else { &inherited })
        };
        Ok(path.bytes().enumerate().map(step).collect())
    }

    /// `SET_C…R`, or with `code` `MAP_C…R`.
    fn rebuild(&mut self, path: &str, code: Option<Node>) -> Result<Node, Error> {
        let [] = self.blocks()?;
        let (fields, others) = self.fields();
        if fields.len() > 1 {
            return Err(self.fault("takes one field annotation at most"));
        }
        let (outer, last) = (&path.as_bytes()[..path.len() - 1], path.as_bytes()[path.len() - 1]);
        let (inherit, any) = ([Name::new("@%%")], Name::new("%@"));
        let field = fields.first().copied().unwrap_or(Name::new("%"));
        let variable: Vec<Name> = fields.iter().map(|field| Name::new(&field.replacen('%', "@", 1))).collect();
        let (car, cdr) = (|| self.op(Prim::Car, [], &inherit), || self.op(Prim::Cdr, [], &inherit));
        let (dup, swap) = (|| self.bare(Prim::Dup), || self.bare(Prim::Swap));
        let dip = |first, second| self.op(Prim::Dip, [self.seq(vec![first, second])], &[]);
        let check =
            || fields.iter().flat_map(|&field| [dup(), self.op(projection(last), [], &[field]), self.bare(Prim::Drop)]);
        let mut items: Vec<Node> = match (code, last) {
            (None, b'A') => check().chain([cdr(), swap()]).collect(),
            (None, _) => check().chain([car()]).collect(),
            (Some(code), b'A') => vec![dup(), cdr(), dip(self.op(Prim::Car, [], &variable), code), swap()],
            (Some(code), _) => vec![dup(), self.op(Prim::Cdr, [], &variable), code, swap(), car()],
        };
        items.push(self.op(Prim::Pair, [], &if last == b'A' { [field, any] } else { [any, field] }));
        for (index, &letter) in outer.iter().enumerate().rev() {
            let inner = self.seq(items);
            items = match letter {
                b'A' => vec![dup(), dip(car(), inner), cdr(), swap()],
                _ => vec![dup(), dip(cdr(), inner), car()],
            };
            let annots = if index == 0 { &others[..] } else { &[] };
            items.push(self.op(Prim::Pair, [], &[any, any]).annotated(annots.iter().copied()));
        }
        Ok(self.seq(items))
    }

    fn pairs(&mut self, pairs: Vec<PairNode>) -> Result<Vec<Node>, Error> {
        let [] = self.blocks()?;
        let others = self.fields().1;
        let build = |(index, pair): (usize, &PairNode)| {
            let left = pair.left.or(pair.right.map(|_| Name::new("%")));
            let outermost = if index == 0 { &others[..] } else { &[] };
            let annots = left.into_iter().chain(pair.right).chain(outermost.iter().copied());
            self.under(pair.depth, self.bare(Prim::Pair).annotated(annots))
        };
        Ok(pairs.iter().enumerate().rev().map(build).collect())
    }

    /// `FAIL`, `CMP…`, `IF…` and `ASSERT…`.
    fn conditional(&mut self) -> Result<Option<Vec<Node>>, Error> {
        let span = self.span;
        let test = |name: &str| {
            let (compare, relation) = name.strip_prefix("CMP").map_or((None, name), |rest| (Some(Prim::Compare), rest));
            let prims = compare
                .into_iter()
                .chain(["EQ", "NEQ", "LT", "GT", "LE", "GE"].contains(&relation).then(|| Prim::from_name(relation)));
            let nodes: Vec<Node> = prims.map(|prim| Node::leaf(prim).at(span)).collect();
            (nodes.len() > usize::from(compare.is_some())).then_some(nodes)
        };
        if let Some(mut items) = self.name.strip_prefix("IF").and_then(test) {
            let branches = self.blocks::<2>()?;
            items.push(self.op(Prim::If, branches, self.annots));
            return Ok(Some(items));
        }
        if let "IF_SOME" | "IF_RIGHT" = self.name {
            let [first, second] = self.blocks()?;
            let prim = if self.name == "IF_SOME" { Prim::IfNone } else { Prim::IfLeft };
            return Ok(Some(vec![self.op(prim, [second, first], self.annots)]));
        }
        let abort = || vec![self.bare(Prim::Unit), self.bare(Prim::Failwith)];
        let fail = || self.seq(vec![self.seq(abort())]);
        let pass =
            || self.seq(Vec::from_iter((!self.annots.is_empty()).then(|| self.op(Prim::Rename, [], self.annots))));
        let assert = |prim| self.op(prim, [pass(), fail()], &[]);
        let refute = |prim| self.op(prim, [fail(), pass()], &[]);
        let (items, takes_annotations) =
            match (self.name, test(self.name), self.name.strip_prefix("ASSERT_").and_then(test)) {
                ("FAIL", ..) => (abort(), false),
                ("ASSERT", ..) => (vec![assert(Prim::If)], false),
                ("ASSERT_NONE", ..) => (vec![assert(Prim::IfNone)], false),
                ("ASSERT_SOME", ..) => (vec![refute(Prim::IfNone)], true),
                ("ASSERT_LEFT", ..) => (vec![assert(Prim::IfLeft)], true),
                ("ASSERT_RIGHT", ..) => (vec![refute(Prim::IfLeft)], true),
                (_, Some(mut items), _) => {
                    let last = items.pop().map(|relation| relation.annotated(self.annots.iter().copied()));
                    (items.into_iter().chain(last).collect(), true)
                }
                (_, _, Some(mut items)) => {
                    let test = if items.len() == 1 { items.remove(0) } else { self.seq(items) };
                    (vec![test, assert(Prim::If)], false)
                }
                _ => return Ok(None),
            };
        let [] = self.blocks()?;
        if !takes_annotations && !self.annots.is_empty() {
            return Err(self.fault("takes no annotation"));
        }
        Ok(Some(items))
    }

    /// Takes the arguments, which must be `N` sequences.
    fn blocks<const N: usize>(&mut self) -> Result<[Node; N], Error> {
        let blocks = <[Node; N]>::try_from(std::mem::take(self.args)).ok();
        let blocks = blocks.filter(|blocks| blocks.iter().all(|block| block.as_seq().is_some()));
        blocks.ok_or_else(|| self.fault(["takes no argument", "takes one block", "takes two blocks"][N]))
    }

    /// The field annotations, and the others.
    fn fields(&self) -> (Vec<Name>, Vec<Name>) {
        self.annots.iter().partition(|annot| annot.starts_with('%'))
    }

    fn fault(&self, cause: &str) -> Error {
        ErrorKind::Malformed.at(self.span, format!("the macro `{}` {cause}", self.name))
    }

    fn op<const N: usize>(&self, prim: Prim, args: [Node; N], annots: &[Name]) -> Node {
        Node::prim(prim, args).annotated(annots.iter().copied()).at(self.span)
    }

    fn bare(&self, prim: Prim) -> Node {
        self.op(prim, [], &[])
    }

    fn seq(&self, items: Vec<Node>) -> Node {
        Node::seq(items).at(self.span)
    }

    fn under(&self, depth: usize, instruction: Node) -> Node {
        match depth {
            0 => instruction,
            1 => self.op(Prim::Dip, [self.seq(vec![instruction])], &[]),
            _ => self.op(Prim::Dip, [Node::int(depth), self.seq(vec![instruction])], &[]),
        }
    }
}

fn projection(letter: u8) -> Prim {
    if letter == b'A' { Prim::Car } else { Prim::Cdr }
}

fn roman(numeral: &str) -> i64 {
    let digits: Vec<i64> =
        numeral.chars().filter_map(|c| Some([1, 5, 10, 50, 100, 500, 1000]["IVXLCDM".find(c)?])).collect();
    digits
        .iter()
        .enumerate()
        .map(|(at, &d)| if digits.get(at + 1).is_some_and(|&next| d < next) { -d } else { d })
        .sum()
}

/// A `P` of a pair macro: how many leaves come before it, and the annotations of the leaves directly under it.
struct PairNode {
    depth: usize,
    left: Option<Name>,
    right: Option<Name>,
}

/// Reads a tree in prefix notation, where `A` is a leaf on the left and `I` one on the right.
fn pair_tree(letters: &str, fields: &[Name]) -> Option<Vec<PairNode>> {
    let (mut pairs, mut leaves) = (Vec::<PairNode>::new(), 0);
    let mut holes = vec![(usize::MAX, b'P')];
    for letter in letters.bytes() {
        let (parent, side) = holes.pop()?;
        if letter == b'P' {
            holes.extend([(pairs.len(), b'I'), (pairs.len(), b'A')]);
            pairs.push(PairNode { depth: leaves, left: None, right: None });
            continue;
        }
        if letter != side {
            return None;
        }
        let pair = pairs.get_mut(parent)?;
        *(if side == b'A' { &mut pair.left } else { &mut pair.right }) = fields.get(leaves).copied();
        leaves += 1;
    }
    holes.is_empty().then_some(pairs)
}
