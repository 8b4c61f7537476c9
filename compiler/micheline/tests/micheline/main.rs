mod forms;
mod hostile;
mod round_trips;

fn parse(text: &str) -> ligoc_micheline::Node {
    ligoc_micheline::parse(text, source::FileId(0), 0).unwrap()
}
