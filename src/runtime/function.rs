//! One entry of a table of functions, for built-in functions and the host's alike.

use std::borrow::Cow;
use std::sync::Arc;

use super::Context;
use super::operators::Binary;
use crate::error::{Error, Result, error};
use crate::value::{List, Types, Val};

pub(crate) type Native = for<'a> fn(&mut Context<'a>, Args<'_, 'a>) -> Result<Val<'a>>;
/// Makes of a text the value that its function would make of it, and takes in its place. Also gives the bytes
/// that this value holds on the heap.
pub(crate) type Prepare = for<'a> fn(&mut Context<'a>, &'a str) -> Result<(Val<'a>, usize)>;
pub(crate) type HostBody = dyn for<'a> Fn(&mut Context<'a>, Args<'_, 'a>) -> Result<Val<'a>> + Send + Sync;

#[derive(Clone)]
pub(crate) enum Body {
    /// Depends on its arguments alone, so it may run at compile time.
    Pure(Native),
    ReadsClock(Native),
    /// Another spelling of an operator.
    Operator(Binary),
    Host(Arc<HostBody>),
}

/// How a call may be written in a language that has methods. A receiver is the first parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CallForm {
    Global,
    Method,
    Either,
}

/// The steps charged ahead of a call. A function charges for the lists that it walks and the memory it takes itself.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cost {
    /// This many, whatever the arguments.
    Fixed(u16),
    /// This many, and a quick pass over the strings and bytes among the arguments.
    Scan(u16),
    /// This many, and one for each byte of them.
    PerByte(u16),
}

/// What a function gives back of its first argument, so that what a schema says of that carries over.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Passes {
    Value,
    /// The value, unless it is a list or a map.
    Scalar,
    /// A list of some of its elements.
    Elements,
    /// What is in the optional.
    Content,
    /// A map, in which the second argument may name the entry whose key is the third.
    Alias,
}

/// How much a function reads of its first argument, if that is a list or a map. It may read all of the others.
///
/// Data that is built on demand holds no more than that. Unless it is `Inside`, the argument may be a `Val::Object`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Looks {
    Inside,
    AtSize,
    AtType,
    /// As `AtType`, and the result is the argument, perhaps in an optional or taken out of one.
    Through,
}

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) name: Cow<'static, str>,
    pub(crate) form: CallForm,
    pub(crate) params: Cow<'static, [Types]>,
    /// The least and the most arguments. Beyond `params`, the last one repeats.
    pub(crate) arity: (usize, usize),
    pub(crate) result: Types,
    pub(crate) passes: Option<Passes>,
    pub(crate) looks: Looks,
    pub(crate) cost: Cost,
    pub(crate) body: Body,
    /// If this entry only chooses by the type of the first argument, the functions that it chooses among.
    pub(crate) variants: &'static [Function],
    /// The parameter whose text is worth reading ahead where it is a constant, and what reads it.
    pub(crate) prepares: Option<(usize, Prepare)>,
    /// The message and the help for arguments of the wrong types, where the author has written no call.
    pub(crate) refusal: Option<&'static (&'static str, &'static str)>,
    /// How a call is written, and what it gives. They are empty for the host's functions, and for those that only
    /// lowering can name.
    pub(crate) signature: &'static str,
    pub(crate) summary: &'static str,
}

impl Function {
    /// A pure global function, with all of its parameters required.
    pub(crate) const fn new(
        name: &'static str,
        params: &'static [Types],
        result: Types,
        cost: Cost,
        body: Native,
    ) -> Self {
        Self::with_body(name, params, result, cost, Body::Pure(body))
    }

    pub(crate) const fn with_body(
        name: &'static str,
        params: &'static [Types],
        result: Types,
        cost: Cost,
        body: Body,
    ) -> Self {
        let arity = (params.len(), params.len());
        Self {
            name: Cow::Borrowed(name),
            form: CallForm::Global,
            params: Cow::Borrowed(params),
            arity,
            result,
            passes: None,
            looks: Looks::Inside,
            cost,
            body,
            variants: &[],
            prepares: None,
            refusal: None,
            signature: "",
            summary: "",
        }
    }

    /// Gives it its row of the manual.
    pub(crate) const fn doc(mut self, signature: &'static str, summary: &'static str) -> Self {
        (self.signature, self.summary) = (signature, summary);
        self
    }

    pub(crate) const fn form(mut self, form: CallForm) -> Self {
        self.form = form;
        self
    }

    pub(crate) const fn method(self) -> Self {
        self.form(CallForm::Method)
    }

    /// Makes the last `count` parameters optional.
    pub(crate) const fn optional(mut self, count: usize) -> Self {
        self.arity.0 -= count;
        self
    }

    pub(crate) const fn passing(mut self, passes: Passes) -> Self {
        self.passes = Some(passes);
        self
    }

    pub(crate) const fn looking(mut self, looks: Looks) -> Self {
        self.looks = looks;
        self
    }

    pub(crate) const fn refusing(mut self, message_and_help: &'static (&'static str, &'static str)) -> Self {
        self.refusal = Some(message_and_help);
        self
    }

    pub(crate) const fn variadic(mut self) -> Self {
        self.arity.1 = usize::MAX;
        self
    }

    pub(crate) const fn choosing(mut self, variants: &'static [Self]) -> Self {
        self.variants = variants;
        self
    }

    pub(crate) const fn preparing(mut self, at: usize, prepare: Prepare) -> Self {
        self.prepares = Some((at, prepare));
        self
    }

    /// The only variant that takes `count` arguments of which the first has these types, or else the entry itself.
    pub(crate) fn narrowed(&self, first: Types, count: usize) -> &Self {
        let mut fitting =
            self.variants.iter().filter(|variant| variant.takes(count) && variant.param(0).overlaps(first));
        fitting.next().filter(|_| fitting.next().is_none()).unwrap_or(self)
    }

    pub(crate) fn takes(&self, count: usize) -> bool {
        (self.arity.0..=self.arity.1).contains(&count)
    }

    pub(crate) fn param(&self, at: usize) -> Types {
        self.params.get(at).or(self.params.last()).copied().unwrap_or(Types::DYN)
    }

    #[inline]
    pub(crate) fn call<'a>(&self, cx: &mut Context<'a>, values: &[Val<'a>]) -> Result<Val<'a>> {
        let bytes = || values.iter().fold(0, |sum: usize, value| sum.saturating_add(value.byte_len()));
        match self.cost {
            Cost::Fixed(steps) => cx.charge(steps.into())?,
            Cost::Scan(steps) => cx.charge(steps.into()).and_then(|()| cx.charge_scan(bytes()))?,
            Cost::PerByte(steps) => cx.charge(bytes().saturating_add(steps.into()))?,
        }
        let has_object = values.iter().any(|value| matches!(value, Val::Object(..)));
        let args = Args { function: self, values: if has_object { self.opened(cx, values)? } else { values } };
        match &self.body {
            Body::Pure(body) | Body::ReadsClock(body) => body(cx, args),
            Body::Operator(operator) => operator.apply(cx, args.get(0), args.get(1)),
            Body::Host(body) => body(cx, args),
        }
    }

    #[inline(never)]
    fn opened<'v, 'a>(&self, cx: &mut Context<'a>, values: &'v [Val<'a>]) -> Result<&'v [Val<'a>]> {
        cx.open_all(values, |at| self.opens(at))
    }

    /// Whether an object is read before it is passed as this argument. What takes any value of the host's gets it as it is.
    fn opens(&self, at: usize) -> bool {
        (at > 0 || self.looks == Looks::Inside) && (!matches!(self.body, Body::Host(_)) || self.param(at) != Types::DYN)
    }

    /// The error for a call with `given` arguments, not counting a `receiver`.
    pub(crate) fn wrong_count(&self, given: usize, receiver: bool) -> Error {
        let (least, most) =
            (self.arity.0.saturating_sub(receiver.into()), self.arity.1.saturating_sub(receiver.into()));
        let count = match (least, most) {
            (1, 1) => "1 argument".into(),
            _ if least == most => format!("{least} arguments"),
            _ if most > usize::MAX / 2 => format!("{least} or more arguments"),
            _ => format!("{least} to {most} arguments"),
        };
        error!(Syntax, "`{}` takes {count}, not {given}", self.name)
    }

    /// The types of the parameters, with the optional ones in brackets.
    pub(crate) fn parameter_list(&self) -> String {
        match self.params.split_at_checked(self.arity.0) {
            Some((required @ [_, ..], optional @ [_, ..])) => format!("{}[, {}]", listed(required), listed(optional)),
            _ => listed(&self.params),
        }
    }

    /// The error for arguments of these types.
    pub(crate) fn mismatch(&self, given: impl Iterator<Item = Types>) -> Error {
        if let Some((message, help)) = self.refusal {
            return error!(Type, "{message}").with_help(*help);
        }
        let given: Vec<Types> = given.take(8).collect();
        let each_fits = given.iter().enumerate().all(|(at, types)| types.is_within(self.param(at)));
        let help = if !each_fits {
            Some(format!("it takes ({})", self.parameter_list()))
        } else if matches!(self.body, Body::Host(_)) && given.contains(&Types::OPAQUE) {
            Some("an opaque value must be of the type that the function is for".into())
        } else if matches!(self.body, Body::Host(_)) {
            Some("an integer parameter needs a whole number within its range".into())
        } else {
            (given.len() > 1).then(|| "it takes each of these types, but not together".into())
        };
        error!(Type, "`{}` cannot take ({})", self.name, listed(&given)).with_optional_help(help.map(Into::into))
    }
}

fn listed(types: &[Types]) -> String {
    types.iter().map(Types::to_string).collect::<Vec<_>>().join(", ")
}

/// The arguments of a call. Lowering has checked their number.
#[derive(Clone, Copy)]
pub(crate) struct Args<'s, 'a> {
    pub(crate) function: &'s Function,
    pub(crate) values: &'s [Val<'a>],
}

impl<'a> Args<'_, 'a> {
    /// Null, for an optional argument that is left out.
    #[inline]
    pub(crate) fn get(&self, at: usize) -> Val<'a> {
        self.values.get(at).copied().unwrap_or(Val::Null)
    }

    #[cold]
    pub(crate) fn mismatch(&self) -> Error {
        self.function.mismatch(self.values.iter().map(|value| Types::of(value.ty())))
    }

    #[inline]
    pub(crate) fn text(&self, at: usize) -> Result<&'a str> {
        self.get(at).as_str().ok_or_else(|| self.mismatch())
    }

    pub(crate) fn int(&self, at: usize) -> Result<i64> {
        if let Val::Int(n) = self.get(at) { Ok(n) } else { Err(self.mismatch()) }
    }

    pub(crate) fn double(&self, at: usize) -> Result<f64> {
        if let Val::Double(x) = self.get(at) { Ok(x) } else { Err(self.mismatch()) }
    }

    pub(crate) fn list(&self, at: usize) -> Result<List<'a>> {
        self.get(at).as_list().ok_or_else(|| self.mismatch())
    }

    /// Reads the argument with `read`, if it is given.
    pub(crate) fn if_given<T>(&self, at: usize, read: fn(&Self, usize) -> Result<T>) -> Result<Option<T>> {
        (at < self.values.len()).then(|| read(self, at)).transpose()
    }
}
