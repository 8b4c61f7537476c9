//! ReasonLIGO's front end: a lexer and a grammar. The surface tree and its lowering are in `retired`.

mod lexer;
mod mistakes;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_qualifications)]
    grammar
);

use lexer::Kind;
use retired::tree::Root;
use source::{Diagnostic, Dialect, Edition, FileId};
use syntax::{
    Arena, At, Bracket, CoreTree, Failure, FrontEnd, Goal, Language, Lowering, Opening, Token, Tokens, Vocabulary, scan,
};

pub static FRONT_END: &dyn FrontEnd = &ReasonLigo;

struct ReasonLigo;

impl Language for ReasonLigo {
    type Kind = Kind;
    type Root<'a> = Root<'a>;

    const DIALECT: Dialect = Dialect::ReasonLigo;
    const INVALID: Kind = Kind::Invalid;
    const COMMENTS: [Kind; 2] = [Kind::LineComment, Kind::BlockComment];
    const BRACKETS: &[Bracket<Kind>] = mistakes::BRACKETS;
    const BLOCK_END: Kind = Kind::CloseBrace;
    const VOCABULARY: Vocabulary = mistakes::VOCABULARY;

    fn finish_token(opening: &Opening<'_, Kind>) -> (Kind, scan::Rest) {
        lexer::finish(opening)
    }

    fn settle_tokens(tokens: &mut [Token<'_, Kind>], _: Edition) {
        lexer::mark_parameters(tokens);
        lexer::mark_first_fields(tokens);
    }

    fn parse<'a>(
        arena: &'a Arena,
        tokens: &Tokens<'_, Kind>,
        goal: Goal,
        indices: impl Iterator<Item = At>,
    ) -> Result<Root<'a>, Failure> {
        // A `;` may end a block or a case, and one token of lookahead cannot tell it from one between expressions.
        let counts = |&at: &At| {
            tokens[at].kind != Kind::Semicolon || !matches!(tokens.kind(at + 1), Some(Kind::Bar | Kind::CloseBrace))
        };
        let rest = indices.filter(counts).map(|at| (at, tokens[at].kind, at + 1));
        let input = std::iter::once((0, Kind::starting(goal), 0)).chain(rest);
        grammar::RootParser::new().parse(arena, tokens, input).map_err(|error| Failure::new(error, tokens))
    }

    fn hints(tokens: &Tokens<'_, Kind>, failure: &Failure) -> Vec<String> {
        Vec::from_iter(mistakes::hint(tokens, failure).map(str::to_owned))
    }

    fn starts_declaration(tokens: &Tokens<'_, Kind>, at: At) -> bool {
        use Kind::*;
        matches!(tokens[at].kind, Let | Type | Module | Directive | Attribute)
            && (at == 0 || tokens[at - 1].kind != Attribute)
    }

    fn lower<'t>(root: Root<'_>, tokens: &'t Tokens<'t, Kind>, cx: Lowering<'t>) -> (CoreTree, Lowering<'t>) {
        retired::lower(Self::DIALECT, root, tokens, cx)
    }

    fn format(file: FileId, _: &str) -> Result<String, Vec<Diagnostic>> {
        Err(retired::no_formatter(Self::DIALECT, file))
    }
}
