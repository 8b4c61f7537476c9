use crate::Chunk;
use source::{FileId, Files};
use std::fmt::Write;

/// The preprocessed text, with a line marker wherever it enters a file (flag 1) or returns to one (flag 2).
/// Lines that were left out are blank.
pub fn render(chunks: &[Chunk], files: &Files) -> String {
    let mut out = String::new();
    let mut open: Vec<FileId> = Vec::new();
    let mut line = 1;
    for chunk in chunks {
        let Some(file) = files.get(chunk.span.file) else { continue };
        let mut text = chunk.as_str();
        let start = file.position(chunk.span.start).line;
        if chunk.span.start > 0 && open.last() == Some(&chunk.span.file) {
            out.extend((line..start).map(|_| '\n'));
        } else {
            let (mut marked, mut flag) = (start, if open.is_empty() { "" } else { " 1" });
            if chunk.span.start == 0 {
                open.push(chunk.span.file);
            } else {
                open.truncate(open.iter().rposition(|&file| file == chunk.span.file).map_or(0, |at| at + 1));
                flag = " 2";
                if let Some(rest) = text.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n') {
                    (text, marked) = (rest, start + 1);
                }
            }
            let separator = if out.is_empty() { "" } else { "\n" };
            let _ = writeln!(out, "{separator}# {marked} \"{}\"{flag}", file.path.display());
        }
        out.push_str(text);
        line = file.position(chunk.span.end).line;
    }
    out
}
