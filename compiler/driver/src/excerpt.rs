//! Cuts the standard library down to the declarations that a program may name, before any of it is parsed.
//!
//! If a program uses a module only through paths such as `Map.find`, the members on those paths are kept. For the prelude,
//! and for a module that is aliased, included or opened, a declaration is kept if its name is anywhere in the program.

use ast::Mention;
use source::Edition;
use std::ops::Range;
use stdlib::{PIECES, PRELUDE, SOURCES};

/// For each of [`SOURCES`], the stretches of its text to keep.
pub(crate) fn excerpt(
    edition: Edition,
    mentions: impl Iterator<Item = Mention> + Clone,
    is_word: impl Fn(&str) -> bool,
) -> Vec<Vec<Range<usize>>> {
    let (mut pending, mut index) = (Vec::new(), 0);
    for pieces in PIECES.chunk_by(|a, b| a.source == b.source) {
        let module = SOURCES[pieces[0].source].module;
        if module == PRELUDE || is_word(module) {
            let own = mentions.clone().filter(|mention| mention.module == module);
            let members: Option<Vec<&str>> = own.map(|mention| Some(mention.member?.as_str())).collect();
            let members = members.filter(|members| !members.is_empty());
            let is_named = |name: &&str| members.as_ref().map_or_else(|| is_word(name), |named| named.contains(name));
            let is_kept = |piece: &stdlib::Piece| piece.names.is_empty() || piece.names.iter().any(is_named);
            pending.extend((index..).zip(pieces).filter(|(_, piece)| is_kept(piece)).map(|(index, _)| index));
        }
        index += pieces.len();
    }
    let mut is_kept = vec![false; PIECES.len()];
    while let Some(index) = pending.pop() {
        if SOURCES[PIECES[index].source].is_in(edition) && !std::mem::replace(&mut is_kept[index], true) {
            pending.extend(PIECES[index].needs.iter().map(|&need| usize::from(need)));
        }
    }
    stretches(&is_kept)
}

fn stretches(is_kept: &[bool]) -> Vec<Vec<Range<usize>>> {
    let mut files: Vec<Vec<Range<usize>>> = vec![Vec::new(); SOURCES.len()];
    for (piece, _) in PIECES.iter().zip(is_kept).filter(|&(_, &is_kept)| is_kept) {
        match files[piece.source].last_mut() {
            Some(last) if last.end == piece.range.start => last.end = piece.range.end,
            _ => files[piece.source].push(piece.range.clone()),
        }
    }
    files
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::library::Library;
    use std::sync::Arc;

    fn text_for(program: &str) -> String {
        let chunk = preprocess::Chunk::whole(source::FileId::NONE, program.into());
        let mentions = cameligo::FRONT_END.parse_file(&[chunk], Edition::V1, &mut vec![]).mentions;
        let is_word = |word: &str| program.split([' ', '.', '(', ')']).any(|own| own == word);
        let files = SOURCES.iter().zip(excerpt(Edition::V1, mentions.into_iter(), is_word));
        files.flat_map(|(source, ranges)| ranges.into_iter().map(|range| &source.text[range])).collect()
    }

    #[test]
    fn it_keeps_what_a_name_needs_and_little_else() {
        let text = text_for("let remove = Map.find");
        assert!(["let find ", "let find_opt ", "let failwith "].iter().all(|part| text.contains(part)), "{text}");
        assert!(
            ["let remove ", "get_sender", "type test_exec_error "].iter().all(|part| !text.contains(part)),
            "{text}"
        );
    }

    #[test]
    fn a_module_that_is_used_whole_keeps_every_word_of_the_program() {
        for program in ["module M = Map let a = Map.find , M.remove", "let a = Map.find , Map.(remove)"] {
            assert!(text_for(program).contains("let remove "), "{program}");
        }
        assert!(text_for("let a = Tezos.Next.get_level , Tezos.get_now").contains("let get_level "));
    }

    #[test]
    fn a_type_of_the_prelude_is_kept_for_a_constructor_or_a_field() {
        assert!(text_for("let a = By_round 1").contains("type test_baker_policy"));
        assert!(text_for("let f x = x.ticketer").contains("type 's unforged_ticket"));
    }

    #[test]
    fn the_excerpt_for_any_one_name_type_checks() {
        for edition in [Edition::V0, Edition::V1] {
            for piece in PIECES.iter().filter(|piece| SOURCES[piece.source].is_in(edition)) {
                let (module, name) = (SOURCES[piece.source].module, piece.names.first().unwrap_or(&"t"));
                let mut files = source::Files::default();
                let kept = excerpt(edition, std::iter::empty(), |word| word == module || word == *name);
                let mut checker = typer::Checker::new(Arc::new(Library::new(&mut files).excerpted(kept)), edition);
                let text = if module.is_empty() { String::new() } else { format!("module M = {module}") };
                let chunk = preprocess::Chunk::whole(files.add("user.mligo", text.as_str()), text.into());
                checker.check_file(
                    &cameligo::FRONT_END.parse_file(&[chunk], edition, &mut vec![]),
                    typer::Links::default(),
                );
                assert_eq!(checker.take_diagnostics(), [], "{name} in {module}");
            }
        }
    }
}
