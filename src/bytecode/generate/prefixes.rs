//! Finds the steps that paths into the data have in common, so that the VM takes them once.

use crate::bytecode::{Chunk, Path, Prefix};
use crate::ir::{Base, Builder};

/// How many paths before it each is compared with, which keeps the work linear.
const WINDOW: usize = 8;
/// Looking a prefix up takes about as long as one step.
const FEWEST_STEPS: usize = 2;

/// A path in a loop comes with all but its last step as its prefix, and no id.
pub(super) fn share(chunk: &mut Chunk, build: Builder<'_>) {
    let may_share =
        |path: &&mut Path| matches!(path.base, Base::Data | Base::Qualified { .. }) && path.rest.len() >= FEWEST_STEPS;
    let mut paths = build.vec(0);
    paths.extend(chunk.all_paths_mut().filter(may_share));
    paths.sort_unstable_by_key(|path| path.first.span.start);
    let window = |at: usize| at.saturating_sub(WINDOW)..at;
    for at in 0..paths.len() {
        for earlier in window(at) {
            let steps = common_steps(paths[at], paths[earlier]);
            for path in [at, earlier] {
                paths[path].prefix.steps = paths[path].prefix.steps.max(steps);
            }
        }
    }
    let mut ids = 1..=u16::MAX;
    for at in 0..paths.len() {
        let steps = paths[at].prefix.steps;
        let is_twin = |path: &&&mut Path| path.prefix.steps == steps && common_steps(path, paths[at]) >= steps;
        paths[at].prefix = match paths[window(at)].iter().find(is_twin) {
            _ if usize::from(steps) < FEWEST_STEPS => Prefix::default(),
            Some(twin) => twin.prefix,
            None => ids.next().map_or_else(Prefix::default, |id| Prefix { steps, id }),
        };
    }
}

/// The last step of a path is never part of its prefix.
fn common_steps(a: &Path, b: &Path) -> u16 {
    let same = a.keys().zip(b.keys()).take_while(|(a, b)| a.name == b.name).count();
    if a.slot == b.slot { same.min(a.rest.len()).min(b.rest.len()).try_into().unwrap_or(0) } else { 0 }
}
