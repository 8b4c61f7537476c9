//! From text to the core tree, in the same steps for every dialect: lex, parse, lower.

use crate::recover::Parser;
use crate::{Arena, Chunk, CoreTree, Goal, Language, Lowered, Lowering, lexer, mentions, unfinished};
use source::{Code, Diagnostic, Edition, FileId, Span};

/// Each method adds what it finds to `diagnostics`. If any of that is an error, the tree that it gives lacks the broken
/// parts, and is good only for an editor.
pub trait FrontEnd: Sync {
    fn parse_file(&self, chunks: &[Chunk], edition: Edition, diagnostics: &mut Vec<Diagnostic>) -> ast::File;

    fn parse_expression(
        &self,
        chunks: &[Chunk],
        edition: Edition,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Lowered<ast::Expr>>;

    fn parse_type(&self, chunks: &[Chunk], edition: Edition, diagnostics: &mut Vec<Diagnostic>) -> Option<ast::Type>;

    /// Where each token is. Comments are left out.
    fn token_spans(&self, chunks: &[Chunk], edition: Edition) -> Vec<Span>;

    /// What to append to a file that stops in the middle of a declaration, so that it parses.
    fn ending(&self, text: &str, edition: Edition) -> String;

    /// The formatted text of a file of any edition, or why it does not parse.
    fn format(&self, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>>;
}

impl<L: Language> FrontEnd for L {
    fn parse_file(&self, chunks: &[Chunk], edition: Edition, diagnostics: &mut Vec<Diagnostic>) -> ast::File {
        let before = diagnostics.len();
        let mut file = ast::File::empty(L::DIALECT);
        if let Some(CoreTree::File(declarations)) = read::<L>(chunks, Goal::File, edition, diagnostics, &mut file) {
            file.declarations = declarations;
        }
        // What recovery leaves of a line such as `var x = 1` reads as a statement.
        if diagnostics[before..].iter().any(|found| found.code == Code::SyntaxError) {
            let own = diagnostics.split_off(before);
            diagnostics.extend(own.into_iter().filter(|found| found.code != Code::TopLevelStatement));
        }
        file
    }

    fn parse_expression(
        &self,
        chunks: &[Chunk],
        edition: Edition,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Lowered<ast::Expr>> {
        let mut file = ast::File::empty(L::DIALECT);
        let CoreTree::Expression(tree) = read::<L>(chunks, Goal::Expression, edition, diagnostics, &mut file)? else {
            return None;
        };
        Some(Lowered { tree, insertions: file.insertions })
    }

    fn parse_type(&self, chunks: &[Chunk], edition: Edition, diagnostics: &mut Vec<Diagnostic>) -> Option<ast::Type> {
        let tree = read::<L>(chunks, Goal::Type, edition, diagnostics, &mut ast::File::empty(L::DIALECT))?;
        if let CoreTree::Type(ty) = tree { Some(ty) } else { None }
    }

    fn token_spans(&self, chunks: &[Chunk], edition: Edition) -> Vec<Span> {
        lexer::lex::<L>(chunks, edition, &mut Vec::new()).list.iter().map(|token| token.span).collect()
    }

    fn ending(&self, text: &str, edition: Edition) -> String {
        unfinished::ending(text, L::DIALECT, |code| {
            let chunks = [Chunk::whole(FileId::NONE, code.into())];
            let tokens = lexer::lex::<L>(&chunks, edition, &mut Vec::new());
            let arena = Arena::for_tokens(tokens.list.len());
            unfinished::wanted_at_end(&Parser::<L> { arena: &arena, tokens: &tokens, goal: Goal::File })
        })
    }

    fn format(&self, file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
        <L as Language>::format(file, text)
    }
}

/// Notes in `file` what the text imports, inserts and mentions.
fn read<L: Language>(
    chunks: &[Chunk],
    goal: Goal,
    edition: Edition,
    diagnostics: &mut Vec<Diagnostic>,
    file: &mut ast::File,
) -> Option<CoreTree> {
    let tokens = lexer::lex::<L>(chunks, edition, diagnostics);
    let arena = Arena::for_tokens(tokens.list.len());
    let parser = Parser::<L> { arena: &arena, tokens: &tokens, goal };
    let root =
        if goal == Goal::File { parser.parse_recovering(diagnostics)? } else { parser.parse_all(diagnostics)? };
    let (tree, cx) = L::lower(root, &tokens, Lowering::new(edition, diagnostics));
    (file.imports, file.insertions, file.mentions) = (cx.imports, cx.insertions, mentions(&tokens));
    Some(tree)
}
