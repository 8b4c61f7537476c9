pub fn knob(name: &str, default: usize) -> usize {
    static KNOBS: std::sync::LazyLock<Vec<(String, usize)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("LIGOC_KNOBS").unwrap_or_default();
        text.split(',').filter_map(|k| k.split_once('=')).map(|(k, v)| (k.to_owned(), v.parse().unwrap())).collect()
    });
    KNOBS.iter().find(|(k, _)| k == name).map_or(default, |k| k.1)
}
