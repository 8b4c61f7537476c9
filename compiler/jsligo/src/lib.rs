//! JsLIGO's front end: a lexer, a token pass, a grammar, the surface tree, its lowering into the core tree, and the formatter.

mod feed;
mod format;
mod keywords;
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

pub use keywords::is_decorator;

pub static FRONT_END: &dyn FrontEnd = &JsLigo;

struct JsLigo;

impl Language for JsLigo {
    type Kind = Kind;
    type Root<'a> = Root<'a>;

    const DIALECT: Dialect = Dialect::JsLigo;
    const INVALID: Kind = Kind::Invalid;
    const COMMENTS: [Kind; 2] = [Kind::LineComment, Kind::BlockComment];
    const BRACKETS: &[Bracket<Kind>] = mistakes::BRACKETS;
    const BLOCK_END: Kind = Kind::CloseBrace;
    const VOCABULARY: Vocabulary = mistakes::VOCABULARY;

    fn finish_token(opening: &Opening<'_, Kind>) -> (Kind, scan::Rest) {
        lexer::finish(opening)
    }

    fn settle_tokens(tokens: &mut [Token<'_, Kind>], _: Edition) {
        keywords::settle(tokens);
    }

    fn parse<'a>(
        arena: &'a Arena,
        tokens: &Tokens<'_, Kind>,
        goal: Goal,
        indices: impl Iterator<Item = At>,
    ) -> Result<Root<'a>, Failure> {
        let open_angles = std::cell::Cell::new(0);
        let feed = feed::Feed::new(tokens, indices.collect(), Kind::starting(goal), &open_angles);
        let input = std::iter::once((0, Kind::starting(goal), 0)).chain(feed);
        grammar::RootParser::new()
            .parse(arena, tokens, &open_angles, input)
            .map_err(|error| Failure::new(error, tokens))
    }

    fn hints(tokens: &Tokens<'_, Kind>, failure: &Failure) -> Vec<String> {
        mistakes::hint(tokens, failure).into_iter().collect()
    }

    fn starts_declaration(tokens: &Tokens<'_, Kind>, at: At) -> bool {
        tokens[at].kind.starts_declaration() && (at == 0 || tokens[at - 1].kind != Kind::Decorator)
    }

    fn lower<'t>(root: Root<'_>, tokens: &'t Tokens<'t, Kind>, cx: Lowering<'t>) -> (CoreTree, Lowering<'t>) {
        let mut lower = Lower::new(tokens, cx);
        (lower.root(root), lower.cx)
    }

    fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
        layout::format::<JsLigo>(Edition::V0, file, text)
    }
}

#[cfg(test)]
#[path = "../../syntax/harness/mod.rs"]
mod harness;
#[cfg(test)]
mod tests;
