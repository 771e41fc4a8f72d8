//! Works out which parts of the data a program reads.
//!
//! One pass follows each value forward from the data, through bindings, loops and the collections that the program
//! builds, and notes the places that it passes in a flat [`Sketch`]. The tree is made from that only when it is wanted,
//! so that compiling stays quick.

use std::collections::BTreeMap;
use std::ops::Range;

use bumpalo::collections::Vec as ArenaVec;
use smol_str::SmolStr;

use super::{Base, Builder, Node, Op, PathOp, Slot};
use crate::runtime::Looks;
use crate::runtime::operators::lookup::spelled_index;
use crate::runtime::operators::{Arithmetic, Binary, Lookup, Truth};
use crate::value::{Reads, Types, Val};

/// A value that may come from more places than this makes them all read whole.
const MOST_ORIGINS: usize = 8;
/// What lies deeper than this is read whole, which bounds the recursion over the tree.
const DEEPEST: u8 = 64;
/// What has parts that a comparison looks at.
const COMPOUND: Types = Types::COLLECTION.or(Types::OPTIONAL);

/// The places in the data that a program passes, each after its parent. The first is the data itself.
pub(crate) struct Sketch {
    places: Vec<ReadPlace>,
    /// The names of the places' fields, one after another.
    names: String,
    has_qualified_names: bool,
}

struct ReadPlace {
    parent: u32,
    /// Where its name lies in `names`; `None` for every element or entry.
    field: Option<Range<u32>>,
    depth: u8,
    is_whole: bool,
}

/// A place that a value may come from, and how many lists or maps the program has built around it.
/// Optionals do not count, since whatever looks inside one also looks at its content.
#[derive(Clone, Copy, PartialEq)]
struct Provenance {
    place: u32,
    wraps: u32,
}

type Origins<'a> = &'a [Provenance];

const DATA: Origins<'_> = &[Provenance { place: 0, wraps: 0 }];

impl Sketch {
    pub(crate) fn of<'a>(root: &Node<'a>, build: Builder<'a>) -> Self {
        let mut places = Vec::with_capacity(16);
        places.push(ReadPlace { parent: 0, field: None, depth: 0, is_whole: false });
        let sketch = Self { places, names: String::with_capacity(128), has_qualified_names: false };
        let mut flow = Flow { sketch, slots: build.vec(0), build };
        flow.read_whole(root);
        flow.sketch
    }

    /// Roughly the bytes that it holds, with the tree that may be made of it.
    pub(crate) fn weight(&self) -> usize {
        self.places.capacity() * size_of::<ReadPlace>()
            + self.places.len() * size_of::<(SmolStr, Reads)>()
            + 2 * self.names.capacity()
    }

    pub(crate) fn to_reads(&self) -> Reads {
        let mut children = vec![Vec::new(); self.places.len()];
        for (at, place) in self.places.iter().enumerate().skip(1) {
            children[place.parent as usize].push(at);
        }
        let reads = self.merged(&[0], &children);
        if self.has_qualified_names { reads.with_qualified_names() } else { reads }
    }

    /// What is read at a place that all of `same` stand for.
    fn merged(&self, same: &[usize], children: &[Vec<usize>]) -> Reads {
        if same.iter().any(|at| self.places[*at].is_whole) {
            return Reads::whole().clone();
        }
        let below: Vec<usize> = same.iter().flat_map(|at| &children[*at]).copied().collect();
        let mut fields = BTreeMap::<_, Vec<_>>::new();
        for at in &below {
            // Fields merge into "every entry". The other way round, the tree could grow exponentially.
            let Some(name) = &self.places[*at].field else {
                return Reads::new(Some(self.merged(&below, children)), Vec::new());
            };
            fields.entry(&self.names[name.start as usize..name.end as usize]).or_default().push(*at);
        }
        Reads::new(None, fields.into_iter().map(|(name, same)| (name.into(), self.merged(&same, children))).collect())
    }
}

struct Flow<'a> {
    sketch: Sketch,
    /// Where the value of each local variable may come from.
    slots: ArenaVec<'a, Origins<'a>>,
    build: Builder<'a>,
}

impl<'a> Flow<'a> {
    /// Where the node's value may come from. The caller notes how much of that it reads.
    fn of(&mut self, node: &Node<'a>) -> Origins<'a> {
        match (node.op, &*node.args) {
            (Op::Const(_), _) => &[],
            (Op::Path(path), operand) => self.path(path, operand.first()),
            (Op::Chain(links), [first, rest @ ..]) => {
                let (mut left, mut is_sum) = ((self.of(first), first.ty), false);
                for (link, right) in links.iter().zip(rest) {
                    left = (self.link(link.operator, left, is_sum, right), link.operator.result(left.1, right.ty));
                    is_sum = link.operator == Binary::Checked(Arithmetic::Add);
                }
                left.0
            }
            (Op::Truth(truth), [value]) if truth != Truth::Strict => self.call(Looks::AtSize, value, &[]),
            (Op::Call(function), [first, rest @ ..]) => self.call(function.looks, first, rest),
            (Op::List | Op::Map, items) => {
                let items = self.any_of(items.iter());
                self.wrapped(items)
            }
            (Op::If | Op::OrElse | Op::Bound(_), choices) => {
                let mut all: Origins<'a> = &[];
                for (at, choice) in choices.iter().enumerate() {
                    let origins = self.of(choice);
                    let is_condition = matches!(node.op, Op::If) && at % 2 == 0 && at + 1 < choices.len();
                    all = self.union(all, if is_condition { &[] } else { origins });
                }
                all
            }
            (Op::Let(slot) | Op::Bind(slot), [value, body]) => {
                *self.slot(slot) = self.of(value);
                self.of(body)
            }
            (Op::Quantify(slot, ..) | Op::Each(slot, _), [source, body]) => {
                let source = self.of(source);
                *self.slot(slot) = self.step(source, None);
                self.of(body);
                &[]
            }
            (Op::Collect(slot, _), [body]) => {
                *self.slot(slot) = &[];
                self.of(body);
                let items = *self.slot(slot);
                self.wrapped(items)
            }
            (Op::Append(slot), [item]) => {
                let (item, earlier) = (self.of(item), *self.slot(slot));
                *self.slot(slot) = self.union(earlier, item);
                &[]
            }
            (Op::Not | Op::Negate | Op::Truth(_) | Op::Logic(..), operands) => {
                operands.iter().for_each(|operand| _ = self.of(operand));
                &[]
            }
            (_, args) => {
                args.iter().for_each(|arg| self.read_whole(arg));
                &[]
            }
        }
    }

    fn read_whole(&mut self, node: &Node<'a>) {
        let origins = self.of(node);
        self.mark_whole(origins);
    }

    fn mark_whole(&mut self, origins: Origins<'_>) {
        origins.iter().for_each(|origin| self.sketch.places[origin.place as usize].is_whole = true);
    }

    fn slot(&mut self, slot: Slot) -> &mut Origins<'a> {
        self.slots.resize(self.slots.len().max(usize::from(slot) + 1), &[]);
        &mut self.slots[usize::from(slot)]
    }

    fn path(&mut self, path: PathOp<'a>, operand: Option<&Node<'a>>) -> Origins<'a> {
        self.sketch.has_qualified_names |= matches!(path.base, Base::Qualified { .. });
        let mut origins = match path.base {
            Base::Data | Base::Qualified { .. } => DATA,
            Base::Local(slot, _) => *self.slot(slot),
            Base::Operand => self.any_of(operand.into_iter()),
        };
        for step in path.steps {
            let may_be_index = path.lookup == Lookup::Subscript && spelled_index(step.name).is_some();
            origins = self.step(origins, Some(step.name).filter(|_| !may_be_index));
        }
        if matches!(path.lookup, Lookup::Exists | Lookup::Has(_)) { &[] } else { origins }
    }

    /// Where the entry `field` of a value, or with `None` any element or entry, may come from.
    fn step(&mut self, from: Origins<'_>, field: Option<&str>) -> Origins<'a> {
        let Sketch { places, names, .. } = &mut self.sketch;
        let field = field.filter(|_| !from.is_empty()).map(|name| {
            names.push_str(name);
            (names.len() - name.len()) as u32..names.len() as u32
        });
        self.build.arena.alloc_slice_fill_iter(from.iter().map(|&Provenance { place, wraps }| {
            let parent = &mut places[place as usize];
            if wraps > 0 || parent.depth == DEEPEST {
                parent.is_whole |= wraps == 0;
                return Provenance { place, wraps: wraps.saturating_sub(1) };
            }
            let depth = parent.depth + 1;
            places.push(ReadPlace { parent: place, field: field.clone(), depth, is_whole: false });
            Provenance { place: places.len() as u32 - 1, wraps: 0 }
        }))
    }

    /// If `left` is a sum, its elements have been noted already.
    fn link(
        &mut self,
        operator: Binary,
        (left, left_type): (Origins<'a>, Types),
        left_is_sum: bool,
        right: &Node<'a>,
    ) -> Origins<'a> {
        let (name, others) = (right.constant().as_ref().and_then(Val::as_str), self.of(right));
        match operator {
            Binary::Index | Binary::OptionalIndex | Binary::LenientIndex => self.step(left, name),
            Binary::HasField | Binary::LenientHasField => {
                self.step(left, name);
                &[]
            }
            Binary::Checked(Arithmetic::Add) if left_type.and(right.ty).overlaps(Types::LIST) => {
                self.step(if left_is_sum { &[] } else { left }, None);
                self.step(others, None);
                self.union(left, others)
            }
            // A list or a map is refused, or differs, by its type alone.
            Binary::Checked(_) | Binary::Text(_) => &[],
            Binary::Compare(_) if !left_type.overlaps(COMPOUND) || !right.ty.overlaps(COMPOUND) => &[],
            Binary::In(_) => {
                let elements = self.step(others, None);
                let are_scalars = |list: Val<'_>| {
                    list.as_list().is_some_and(|list| list.iter().all(|item| !COMPOUND.overlaps(Types::of(item.ty()))))
                };
                if left_type.overlaps(COMPOUND) && !right.constant().is_some_and(are_scalars) {
                    self.mark_whole(left);
                    self.mark_whole(elements);
                }
                &[]
            }
            Binary::Compare(_) | Binary::Loose(_) => {
                self.mark_whole(left);
                self.mark_whole(others);
                &[]
            }
        }
    }

    fn call(&mut self, looks: Looks, first: &Node<'a>, rest: &[Node<'a>]) -> Origins<'a> {
        let origins = self.of(first);
        rest.iter().for_each(|arg| self.read_whole(arg));
        match looks {
            Looks::Inside => self.mark_whole(origins),
            Looks::AtSize => _ = self.step(origins, None),
            Looks::AtType => {}
            Looks::Through => return origins,
        }
        &[]
    }

    fn any_of<'n>(&mut self, nodes: impl Iterator<Item = &'n Node<'a>>) -> Origins<'a>
    where
        'a: 'n,
    {
        nodes.fold(&[], |all, node| {
            let origins = self.of(node);
            self.union(all, origins)
        })
    }

    fn union(&mut self, a: Origins<'a>, b: Origins<'a>) -> Origins<'a> {
        if a.is_empty() || b.is_empty() {
            return if a.is_empty() { b } else { a };
        }
        if a.len() + b.len() > MOST_ORIGINS {
            self.mark_whole(a);
            self.mark_whole(b);
            return &[];
        }
        let mut both = self.build.vec(a.len() + b.len());
        both.extend(a.iter().chain(b.iter().filter(|origin| !a.contains(origin))));
        both.into_bump_slice()
    }

    fn wrapped(&self, items: Origins<'_>) -> Origins<'a> {
        self.build.arena.alloc_slice_fill_iter(items.iter().map(|item| Provenance { wraps: item.wraps + 1, ..*item }))
    }
}
