//! Why a program came out as it did.

use std::fmt;

use super::Program;
use crate::bytecode::Probe;
use crate::data::Input;
use crate::error::{Error, Sources};
use crate::value::{Arena, AsVal, Reads, Value};
use crate::vm::{Trace, Traced};

/// The most characters of one sub-expression, and of the whole source, that are shown.
const WIDEST_PART: usize = 60;
const LONGEST_SOURCE: usize = 2_000;

/// The value of each sub-expression in one evaluation; see [`Engine::explain`](crate::Engine::explain).
///
/// It prints as the source, the tree of its parts with their values, and the result. A part in a loop shows its last
/// round. The layout is for people, and may change in any release.
#[derive(Clone, Debug)]
pub struct Explanation {
    source: Option<String>,
    /// Each part's label, indented, and what came of it.
    rows: Vec<(String, String)>,
    result: Result<Value, Error>,
}

impl Explanation {
    pub(crate) fn new(program: &Program, data: Input<'_>) -> Self {
        let (compiled, arena) = (&program.0, Arena::default());
        let chunk = &compiled.chunk;
        let mut machine = compiled.machine(&arena, None, String::new());
        machine.trace = Some(Box::new(Trace::new(chunk.probes.len())));
        let result = compiled.run(&mut machine, data, || Reads::whole(), |cx, answer| compiled.owned(cx, answer));

        let outcomes = machine.trace.take().map(|trace| trace.probes).unwrap_or_default();
        let (mut rows, mut skipped_at) = (Vec::new(), usize::MAX);
        for (probe, (outcome, runs)) in chunk.probes.iter().zip(outcomes) {
            // What is inside a part that was not run goes without saying.
            if probe.depth <= skipped_at {
                skipped_at = if matches!(outcome, Traced::NotRun) { probe.depth } else { usize::MAX };
                rows.push((label(probe, &chunk.sources), describe(&outcome, runs)));
            }
        }
        let whole = chunk.sources.only_text().filter(|text| text.len() <= LONGEST_SOURCE);
        Self { source: whole.map(|text| text.trim().into()), rows, result }
    }

    /// What [`Program::eval`] would give.
    ///
    /// # Errors
    /// The fault that ended the evaluation.
    pub fn result(&self) -> Result<&Value, &Error> {
        self.result.as_ref()
    }
}

fn label(probe: &Probe, sources: &Sources) -> String {
    let text = sources.text_at(probe.span).unwrap_or_default();
    let words = text[..text.floor_char_boundary(8 * WIDEST_PART)].split_whitespace().collect::<Vec<_>>().join(" ");
    let shown =
        words.char_indices().nth(WIDEST_PART).map_or_else(|| words.clone(), |(end, _)| format!("{}...", &words[..end]));
    let place = sources.fragment_at(probe.span).map(|fragment| fragment.place.to_string()).unwrap_or_default();
    // In a structured source, the outermost parts say where they are.
    let is_placed = probe.depth == 0 && !place.is_empty();
    match place {
        _ if !is_placed => format!("{:indent$}{shown}", "", indent = 2 * probe.depth),
        place if place.contains(&shown) => place,
        place => format!("{place}: {shown}"),
    }
}

fn describe(outcome: &Traced<'_>, runs: usize) -> String {
    let text = match outcome {
        Traced::NotRun => "(not run)".into(),
        Traced::Failed(None) => "(failed)".into(),
        Traced::Failed(Some(error)) => format!("(failed: {})", error.message()),
        Traced::Value(value) => value.preview(),
    };
    if runs > 1 { format!("{text}  (last of {runs})") } else { text }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(source) = &self.source {
            writeln!(f, "{source}\n")?;
        }
        let width = self.rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0).min(2 * WIDEST_PART);
        for (label, outcome) in &self.rows {
            writeln!(f, "{label:width$}  => {outcome}")?;
        }
        let gap = if self.rows.is_empty() { "" } else { "\n" };
        match &self.result {
            Ok(value) => write!(f, "{gap}result: {}", value.as_val().preview()),
            Err(error) => write!(f, "{gap}failed: {error}"),
        }
    }
}
