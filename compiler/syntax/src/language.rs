//! What a dialect must supply to get a [`FrontEnd`](crate::FrontEnd).

use crate::{Arena, At, Failure, Lowering, Token, Tokens, Vocabulary, scan};
use source::{Dialect, Edition, Span};

/// What a text is to be read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    File,
    Expression,
    Type,
}

/// The core tree for each [`Goal`].
pub enum CoreTree {
    File(Vec<ast::Declaration>),
    Expression(ast::Expr),
    Type(ast::Type),
}

/// The kinds that open a bracket, the kind that closes it, and that one's terminal in the grammar.
pub type Bracket<K> = (&'static [K], K, &'static str);

/// A token whose opening the lexer has matched.
pub struct Opening<'s, K> {
    /// `None` for a character that starts no token.
    pub kind: Option<K>,
    pub text: &'s str,
    pub span: Span,
    /// All the text after it.
    pub rest: &'s str,
    pub previous: Option<K>,
}

pub trait Language: Sync {
    type Kind: for<'s> logos::Logos<'s, Source = str, Extras = (), Error = ()> + Copy + PartialEq + 'static;
    /// The surface tree.
    type Root<'a>: Copy;

    const DIALECT: Dialect;
    /// Stands for something that the lexer has reported.
    const INVALID: Self::Kind;
    const COMMENTS: [Self::Kind; 2];
    const BRACKETS: &'static [Bracket<Self::Kind>];
    /// Closes a list of declarations.
    const BLOCK_END: Self::Kind;
    const VOCABULARY: Vocabulary;

    /// A token's kind, and how much of the text after its opening belongs to it.
    fn finish_token(opening: &Opening<'_, Self::Kind>) -> (Self::Kind, scan::Rest);

    /// Settles what the tokens around a word decide, such as whether it is a keyword.
    fn settle_tokens(tokens: &mut [Token<'_, Self::Kind>], edition: Edition);

    /// Runs the grammar on the tokens at these indices.
    fn parse<'a>(
        arena: &'a Arena,
        tokens: &Tokens<'_, Self::Kind>,
        goal: Goal,
        indices: impl Iterator<Item = At>,
    ) -> Result<Self::Root<'a>, Failure>;

    /// What to write instead, for a syntax error.
    fn hints(tokens: &Tokens<'_, Self::Kind>, failure: &Failure) -> Vec<String>;

    fn starts_declaration(tokens: &Tokens<'_, Self::Kind>, at: At) -> bool;

    /// Gives `cx` back, with the files that the tree names.
    fn lower<'t>(
        root: Self::Root<'_>,
        tokens: &'t Tokens<'t, Self::Kind>,
        cx: Lowering<'t>,
    ) -> (CoreTree, Lowering<'t>);

    /// The formatted text of a file, or why it does not parse.
    fn format(file: source::FileId, text: &str) -> Result<String, Vec<source::Diagnostic>>;
}
