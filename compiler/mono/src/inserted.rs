//! Hand-written Michelson.

use crate::Lowering;
use ir::{ExprId, ExprKind, Script, Ty};
use micheline::Node;
use source::{Code, Diagnostic, FileId, Rule, Span};
use std::sync::Arc;
use typer::tree::{self, Expr, Inserted};

/// An overflow stops the call as a negative amount did, with no failure value.
const SUBTRACT_OR_TRAP: &str = "{ SUB_MUTEZ ; IF_NONE { PUSH mutez 9223372036854775807 ; DUP ; ADD ; FAILWITH } {} }";

/// In `[%michelson ({| … (codestr $0) … |} text : t)]`, a place that takes an argument at compile time.
struct Hole {
    /// `codestr` takes the text as Michelson, and `litstr` as a string.
    is_code: bool,
    argument: usize,
    /// Where it starts in the inserted text.
    offset: usize,
}

impl<'p> Lowering<'p> {
    pub(crate) fn text_of(&self, file: FileId) -> Arc<str> {
        self.files.get(file).map_or_else(|| "".into(), |file| file.text.clone())
    }

    pub(crate) fn michelson(
        &mut self,
        code: &Inserted,
        is_function: bool,
        arguments: &'p [Expr],
        ty: Ty,
        span: Span,
    ) -> ExprId {
        let (code, arguments) = match self.with_holes_filled(code, arguments) {
            Ok(filled) => filled,
            Err(fault) => return self.fail(fault, ty),
        };
        let args: Vec<ExprId> = arguments.iter().map(|argument| self.expr(argument)).collect();
        let (inputs, output) = match is_function {
            true => (vec![self.signature(ty).0], self.signature(ty).1),
            false => (args.iter().map(|&arg| self.type_of(arg)).collect(), ty),
        };
        let code = match self.accepted(code, |code| self.check_insertion(code, &inputs, output, span)) {
            Ok(code) => code,
            Err(fault) => return self.fail(fault, ty),
        };
        self.program.add(
            if is_function { ExprKind::MichelsonLambda(code) } else { ExprKind::Michelson { code, args } },
            ty,
            span,
        )
    }

    /// The code, and the arguments that are left for the stack.
    fn with_holes_filled(
        &mut self,
        code: &Inserted,
        arguments: &'p [Expr],
    ) -> Result<(Arc<Node>, Vec<&'p Expr>), Diagnostic> {
        let (Inserted::Text(text, span), false) = (code, arguments.is_empty()) else {
            return Ok((self.parse(code)?, arguments.iter().collect()));
        };
        let (text, holes) = without_holes(text);
        let mut node = self.parse(&Inserted::Text(text, *span))?;
        for hole in &holes {
            let start = span.start + hole.offset as u32;
            let Some(argument) = arguments.get(hole.argument) else {
                let message = format!("there is no argument `${}`; they count from 0", hole.argument);
                return Err(Diagnostic::error(
                    Code::InvalidInsertion,
                    Span { start, end: start + 1, ..*span },
                    message,
                ));
            };
            let filling = self.filling(hole, argument)?;
            let is_hole =
                |node: &Node| node.as_str().is_some() && (node.span.file, node.span.start) == (span.file, start);
            replace(Arc::make_mut(&mut node), &is_hole, &filling);
        }
        let is_free = |(index, _): &(usize, &Expr)| holes.iter().all(|hole| hole.argument != *index);
        Ok((node, arguments.iter().enumerate().filter(is_free).map(|(_, argument)| argument).collect()))
    }

    fn filling(&mut self, hole: &Hole, argument: &'p Expr) -> Result<Node, Diagnostic> {
        if let (tree::ExprKind::FileText(file), true) = (&argument.kind, hole.is_code) {
            return self.parse(&Inserted::File(*file)).map(Arc::unwrap_or_clone);
        }
        let value = self.expr(argument);
        let text = self.static_text(value, "the text for a `$`")?;
        if !hole.is_code {
            return Ok(Node::string(&*text).at(argument.span));
        }
        // The text may come from elsewhere, so its faults are shown at the argument.
        let at_argument = |fault: Diagnostic| Diagnostic { span: argument.span, ..fault };
        let code = micheline::parse(&text, FileId::NONE, 0).map_err(|fault| at_argument(*fault))?;
        michelson::expand_macros(code).map_err(|fault| at_argument(fault.into()))
    }

    /// The code, if it passes `check`. In an old source, each `SUB` on mutez, which the protocol has dropped, gives way to
    /// instructions that do the same.
    fn accepted(
        &self,
        mut code: Arc<Node>,
        check: impl Fn(&Node) -> Result<(), Diagnostic>,
    ) -> Result<Arc<Node>, Diagnostic> {
        while let Err(fault) = check(&code) {
            let is_subtraction =
                |node: &Node| node.span == fault.span && matches!(node.as_prim(), Some((micheline::Prim::Sub, _)));
            let may_mend =
                fault.code == Code::DeprecatedMichelson && self.typed.types.edition().has(Rule::OptionalOrPlainResults);
            if !may_mend || !code.descendants().any(is_subtraction) {
                return Err(fault);
            }
            let same = micheline::parse(SUBTRACT_OR_TRAP, FileId::NONE, 0).map_err(|fault| *fault)?;
            replace(Arc::make_mut(&mut code), &is_subtraction, &same);
        }
        Ok(code)
    }

    /// Checks code against its annotation alone: spliced into a script, code that reaches too deep might still pass.
    /// What depends on the contract's parameter or on global constants is left to the check of the whole script.
    fn check_insertion(&self, code: &Node, inputs: &[Ty], output: Ty, span: Span) -> Result<(), Diagnostic> {
        let types = &self.program.types;
        let names_constant =
            code.descendants().any(|node| matches!(node.as_prim(), Some((micheline::Prim::HConstant, _))));
        let is_open = names_constant || names_self(code);
        let inputs: Option<Vec<michelson::Type>> = inputs.iter().map(|&ty| types.michelson(ty)).collect();
        let (Some(inputs), Some(output), false) = (inputs, types.michelson(output), is_open) else { return Ok(()) };
        match michelson::check_code(code, &inputs, None).map_err(|fault| fault.within(span))? {
            Some(stack) if stack != std::slice::from_ref(&output) => {
                let left: Vec<String> = stack.iter().map(|ty| ty.to_node().to_string()).collect();
                let message = format!(
                    "this code leaves [ {} ], but its annotation promises [ {} ]",
                    left.join(" : "),
                    output.to_node()
                );
                Err(Diagnostic::error(Code::IllTypedMichelson, span, message))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn originator(&mut self, code: &Inserted, ty: Ty, span: Span) -> ExprId {
        let storage = self.signature(self.signature(self.signature(ty).1).1).0;
        let script = match self
            .parse(code)
            .and_then(|script| self.accepted(script, |script| self.check_child(script, storage, span)))
        {
            Ok(script) => Script::Ready(script),
            Err(fault) => return self.fail(fault, ty),
        };
        self.originating(script, ty, span)
    }

    /// `fun delegate amount storage -> CREATE_CONTRACT script`
    pub(crate) fn originating(&mut self, script: Script, mut ty: Ty, span: Span) -> ExprId {
        let params = [(); 3].map(|()| {
            let from;
            (from, ty) = self.signature(ty);
            self.program.var(None, from, span)
        });
        let args = params.map(|param| self.program.read(param, span));
        let body = self.program.add(ExprKind::CreateContract { script, args }, ty, span);
        params.into_iter().rfold(body, |body, param| self.lambda(None, param, body, span))
    }

    /// A script that names global constants is left to the check of the whole.
    fn check_child(&self, script: &Node, storage: Ty, span: Span) -> Result<(), Diagnostic> {
        let names_constant =
            script.descendants().any(|node| matches!(node.as_prim(), Some((micheline::Prim::HConstant, _))));
        let (Some(given), false) = (self.program.types.michelson(storage), names_constant) else { return Ok(()) };
        let wanted = michelson::check_script(script).map_err(|fault| fault.within(span))?.storage;
        if wanted == given {
            return Ok(());
        }
        let message =
            format!("the script's storage is `{}`, but this gives it a `{}`", wanted.to_node(), given.to_node());
        Err(Diagnostic::error(Code::StorageMismatch, span, message)
            .hint("if the script is built from a source, build it again"))
    }

    /// A sequence, with its macros expanded.
    fn parse(&self, code: &Inserted) -> Result<Arc<Node>, Diagnostic> {
        let parsed = match code {
            Inserted::Text(text, span) => micheline::parse(text, span.file, span.start as _),
            Inserted::File(file) => {
                micheline::parse_toplevel(self.files.get(*file).map_or("", |file| &file.text), *file, 0)
            }
        };
        let node = parsed.map_err(|fault| *fault)?;
        if node.as_seq().is_none() {
            return Err(Diagnostic::error(Code::MalformedMichelson, node.span, "Michelson code must be a sequence")
                .hint("put it in braces"));
        }
        let expanded = michelson::expand_macros(node)
            .map_err(|fault| Diagnostic::error(Code::MalformedMichelson, fault.span, fault.message))?;
        Ok(Arc::new(expanded))
    }
}

/// The holes of a text, and the text with an empty string of the same length in place of each.
fn without_holes(text: &str) -> (String, Vec<Hole>) {
    let (mut plain, mut holes) = (text.to_owned(), Vec::new());
    for (dollar, _) in text.match_indices('$') {
        let (Some(open), Some(length)) = (text[..dollar].rfind('('), text[dollar..].find(')')) else { continue };
        let keyword = text[open + 1..dollar].trim();
        let Ok(argument) = text[dollar + 1..dollar + length].trim().parse() else { continue };
        let is_in_string = text[..open].rsplit('\n').next().is_some_and(|line| line.matches('"').count() % 2 == 1);
        if matches!(keyword, "codestr" | "litstr") && !is_in_string {
            let end = dollar + length + 1;
            plain.replace_range(open..end, &format!("{:1$}", "\"\"", end - open));
            holes.push(Hole { is_code: keyword == "codestr", argument, offset: open });
        }
    }
    (plain, holes)
}

/// A `SELF` in a script that the code creates is that script's own.
fn names_self(code: &Node) -> bool {
    match code.as_prim() {
        Some((micheline::Prim::SelfContract, _)) => true,
        Some((micheline::Prim::CreateContract, _)) => false,
        _ => code.children().iter().any(|child| source::recurse(|| names_self(child))),
    }
}

fn replace(node: &mut Node, is_it: &impl Fn(&Node) -> bool, new: &Node) {
    if is_it(node) {
        *node = new.clone();
    } else {
        node.children_mut().iter_mut().for_each(|child| source::recurse(|| replace(child, is_it, new)));
    }
}
