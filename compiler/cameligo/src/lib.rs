//! CameLIGO's front end: a lexer, a grammar, the surface tree, its lowering into the core tree, and the formatter.

mod format;
mod lexer;
mod lower;
mod mistakes;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_qualifications)]
    grammar
);

use lexer::Kind;
use lower::Lower;
use source::{Diagnostic, Dialect, Edition, FileId};
use syntax::{
    Arena, At, Bracket, CoreTree, Failure, FrontEnd, Goal, Language, Lowering, Opening, Token, Tokens, Vocabulary,
    layout, scan,
};
use tree::Root;

pub use syntax::Chunk;

pub static FRONT_END: &dyn FrontEnd = &CameLigo;

struct CameLigo;

impl Language for CameLigo {
    type Kind = Kind;
    type Root<'a> = Root<'a>;

    const DIALECT: Dialect = Dialect::CameLigo;
    const INVALID: Kind = Kind::Invalid;
    const COMMENTS: [Kind; 2] = [Kind::LineComment, Kind::BlockComment];
    const BRACKETS: &[Bracket<Kind>] = mistakes::BRACKETS;
    const BLOCK_END: Kind = Kind::End;
    const VOCABULARY: Vocabulary = mistakes::VOCABULARY;

    fn finish_token(opening: &Opening<'_, Kind>) -> (Kind, scan::Rest) {
        lexer::finish(opening)
    }

    fn settle_tokens(tokens: &mut [Token<'_, Kind>], edition: Edition) {
        if edition.has(source::Rule::LaterKeywordsAreNames) {
            lexer::demote_later_keywords(tokens);
            lexer::demote_later_operators(tokens);
        }
    }

    fn parse<'a>(
        arena: &'a Arena,
        tokens: &Tokens<'_, Kind>,
        goal: Goal,
        indices: impl Iterator<Item = At>,
    ) -> Result<Root<'a>, Failure> {
        let input =
            std::iter::once((0, Kind::starting(goal), 0)).chain(indices.map(|at| (at, tokens[at].kind, at + 1)));
        grammar::RootParser::new().parse(arena, tokens, input).map_err(|error| Failure::new(error, tokens))
    }

    fn hints(tokens: &Tokens<'_, Kind>, failure: &Failure) -> Vec<String> {
        mistakes::hints(tokens, failure)
    }

    fn starts_declaration(tokens: &Tokens<'_, Kind>, at: At) -> bool {
        use Kind::*;
        matches!(tokens[at].kind, Let | Type | Module | Include | Import | Val | Attribute)
            && (at == 0 || tokens[at - 1].kind != Attribute)
    }

    fn lower<'t>(root: Root<'_>, tokens: &'t Tokens<'t, Kind>, cx: Lowering<'t>) -> (CoreTree, Lowering<'t>) {
        let mut lower = Lower { tokens, cx };
        (lower.root(root), lower.cx)
    }

    fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
        // Layout changes no meaning, so any edition in which the file parses will do.
        let in_edition = |edition: Edition| layout::format::<CameLigo>(edition, file, text);
        in_edition(Edition::V1).or_else(|errors| in_edition(Edition::V0).map_err(|_| errors))
    }
}

#[cfg(test)]
#[path = "../../syntax/harness/mod.rs"]
mod harness;
#[cfg(test)]
mod tests;
