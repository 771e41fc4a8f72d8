//! Finds the steps that paths into the data have in common, so that the VM takes them once.

use crate::bytecode::{Chunk, Instruction as I, Path, Place, Prefix, Shortcut};
use crate::ir::{Base, Builder};

/// How many paths before it each is compared with, which keeps the work linear.
const WINDOW: usize = 8;
/// Looking a prefix up takes about as long as one step.
const FEWEST_STEPS: usize = 2;

/// For a finished chunk. A path in a loop comes with all but its last step as its prefix, and no id.
pub(super) fn find(chunk: &mut Chunk, build: Builder<'_>) {
    follow_on(chunk, build);
    share(chunk, build);
}

/// Lets a path go on from what a test of presence has just found, if nothing else leads to its instruction.
fn follow_on(chunk: &mut Chunk, build: Builder<'_>) {
    if !chunk.tests.iter().any(|test| matches!(test.shortcut, Shortcut::Present)) {
        return;
    }
    let is_target = build.arena.alloc_slice_fill_copy(chunk.code.len() + 1, false);
    chunk.code.iter_mut().filter_map(I::target_mut).for_each(|target| is_target[*target as usize] = true);
    for (pair, _) in chunk.code.windows(2).zip(&is_target[1..]).filter(|(_, is_target)| !**is_target) {
        let I::JumpIfTest { test: first, .. } = pair[0] else { continue };
        let (earlier, later) = chunk.tests.split_at_mut(usize::from(first) + 1);
        let next = match pair[1] {
            I::JumpIfTest { test, .. }
                if test == first.wrapping_add(1)
                    && let Some(Place::Path(path)) = later.first_mut().map(|test| &mut test.subject) =>
            {
                path
            }
            I::Path { path } | I::LoopPath { path } | I::ReturnPath { path } => &mut chunk.paths[path as usize],
            _ => continue,
        };
        if let Some(tested) =
            earlier.last().filter(|test| matches!(test.shortcut, Shortcut::Present)).and_then(|test| test.path())
            && tested.slot == next.slot
            && tested.rest.len() <= next.rest.len()
            && tested.keys().zip(next.keys()).all(|(a, b)| a.name == b.name)
            && let Ok(steps) = (1 + tested.rest.len()).try_into()
        {
            next.prefix = Prefix { steps, id: Prefix::JUST_TESTED };
        }
    }
}

fn share(chunk: &mut Chunk, build: Builder<'_>) {
    let may_share = |path: &&mut Path| {
        matches!(path.base, Base::Data | Base::Qualified { .. })
            && path.rest.len() >= FEWEST_STEPS
            && path.prefix.id == 0
    };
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
    let mut ids = 1..Prefix::JUST_TESTED;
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
