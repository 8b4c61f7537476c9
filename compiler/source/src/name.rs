use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{LazyLock, Mutex, PoisonError};

/// An interned string: one word, compared by address, ordered by its text.
///
/// Its hash differs from run to run, so output must never follow the order of a hash map keyed by names.
#[derive(Clone, Copy)]
pub struct Name(&'static &'static str);

static NAMES: LazyLock<Mutex<FxHashMap<&'static str, Name>>> =
    LazyLock::new(|| Mutex::new(FxHashMap::with_capacity_and_hasher(USUAL_NAMES, Default::default())));
const USUAL_NAMES: usize = 800;

const RECENT_NAMES: usize = 512;

thread_local! {
    /// By the hash of their text. Most names are found here, so threads that parse seldom wait for the lock.
    static RECENT: [Cell<Option<Name>>; RECENT_NAMES] = const { [const { Cell::new(None) }; RECENT_NAMES] };
}

impl Name {
    pub fn new(text: &str) -> Name {
        RECENT.with(|recent| {
            let slot = &recent[FxBuildHasher.hash_one(text) as usize % RECENT_NAMES];
            let name = slot.get().filter(|name| name.as_str() == text).unwrap_or_else(|| Name::intern(text));
            slot.set(Some(name));
            name
        })
    }

    fn intern(text: &str) -> Name {
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&name) = names.get(text) {
            return name;
        }
        let text: &'static str = Box::leak(text.into());
        let name = Name(Box::leak(Box::new(text)));
        names.insert(text, name);
        name
    }

    /// Whether any name has this text. If not, no source that has been parsed so far has it as one.
    pub fn exists(text: &str) -> bool {
        NAMES.lock().unwrap_or_else(PoisonError::into_inner).contains_key(text)
    }

    /// With its first letter in lower case, as a constructor's annotation has it.
    pub fn uncapitalised(self) -> Name {
        let mut letters = self.chars();
        Name::new(
            &letters.next().map(|first| first.to_ascii_lowercase()).into_iter().chain(letters).collect::<String>(),
        )
    }

    pub fn as_str(self) -> &'static str {
        self.0
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.0 == other
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        if self == other { Ordering::Equal } else { self.0.cmp(other.0) }
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.0
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        Name::new(text)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.0, out)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.0, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_equal_by_text_and_ordered_by_text() {
        let (later, earlier) = (Name::new("zebra"), Name::new("aardvark"));
        assert_eq!(later, Name::new(&String::from("zebra")));
        assert!(earlier < later);
    }
}
