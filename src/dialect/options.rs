//! What can be chosen for one program.

use std::sync::OnceLock;

use crate::limits::{Limit, Limits};
use crate::value::{AsVal, Type, Types, Value};

/// Options for compiling one program. A dialect ignores those that are not for it.
///
/// ```
/// use polyexpr::{Dialect, Engine, ErrorKind, Options};
///
/// let options = Options::new().deps(["width"]);
/// let error = Engine::new().compile_with(Dialect::InvariantCel, "widht * 2", &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Config);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) settings: Settings,
    /// The settings as bytes, for the cache. They are worked out once, since a schema may be large.
    fingerprint: OnceLock<Box<[u8]>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) upstream: bool,
    pub(crate) batch: bool,
    pub(crate) fragment: bool,
    pub(crate) operands: bool,
    pub(crate) is_unoptimised: bool,
    pub(crate) allows_unknown_names: bool,
    /// What the result must be able to be.
    pub(crate) result: Option<Types>,
    pub(crate) limits: Limits,
    pub(crate) schema: Option<Value>,
    pub(crate) container: Option<Value>,
    pub(crate) time_zone: Option<Value>,
    /// Sets of names are the keys of maps.
    pub(crate) deps: Option<Value>,
    pub(crate) trusted_fields: Option<Value>,
    pub(crate) input_schema: Option<Value>,
    pub(crate) agent_schemas: Option<Value>,
    pub(crate) layouts: Option<Value>,
}

fn set_of(names: impl IntoIterator<Item = impl AsRef<str>>) -> Option<Value> {
    Some(Value::map(names.into_iter().map(|name| (name, Value::NULL))))
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    fn change(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self.fingerprint.take();
        self
    }

    /// Follows a language's original program where that differs from its document. In `cel-kubernetes` it warns of
    /// the functions that a cluster lacks. Default: no.
    pub fn upstream(self, upstream: bool) -> Self {
        self.change(|settings| settings.upstream = upstream)
    }

    /// Changes limits for this program, on top of the engine's and of earlier calls.
    pub fn limits(self, limits: Limits) -> Self {
        self.change(|settings| settings.limits = settings.limits.then(&limits))
    }

    /// Checks the source against a JSON Schema of the data. Unknown fields, operands that can never fit and
    /// conditions that are not bools then fail at load time.
    pub fn schema(self, schema: Value) -> Self {
        self.change(|settings| settings.schema = Some(schema))
    }

    /// Refuses at load time a source whose result can have none of these types. A [schema](Self::schema) lets it know
    /// more of them. Default: any result.
    pub fn result_types(self, types: impl IntoIterator<Item = Type>) -> Self {
        self.change(|settings| settings.result = Some(types.into_iter().map(Types::of).fold(Types::NONE, Types::or)))
    }

    /// CEL: an unknown function, and a variable that the [schema](Self::schema) lacks, are only warnings. This is for
    /// checking a source that will run in a host with names of its own. Default: no.
    pub fn allow_unknown_names(self, allow: bool) -> Self {
        self.change(|settings| settings.allows_unknown_names = allow)
    }

    /// CEL: the namespace in which names resolve, such as `com.example`.
    pub fn container(self, container: &str) -> Self {
        self.change(|settings| settings.container = Some(container.into()))
    }

    /// Invariant: the declared dependencies. Any other name is refused at load time. Default: names are not checked.
    pub fn deps(self, deps: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.change(|settings| settings.deps = set_of(deps))
    }

    /// EdgeHTX: the zone of the date functions, as an IANA name or `±HH:MM`. Default: UTC.
    pub fn time_zone(self, name: &str) -> Self {
        self.change(|settings| settings.time_zone = Some(name.into()))
    }

    /// EdgeHTX: the top-level fields that placeholders insert unescaped.
    /// Default: `body_html`, `status_options`, `type_options` and `custom_fields_html`.
    pub fn trusted_fields(self, fields: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.change(|settings| settings.trusted_fields = set_of(fields))
    }

    /// EdgeHTX: the texts of the layouts that wrap a [whole page](crate::Dialect::HtxFile), innermost first. The first
    /// with `<!doctype html` is the last to apply. Default: none.
    pub fn layouts(self, layouts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let layouts = Value::list(layouts.into_iter().map(|layout| Value::from(layout.as_ref())));
        self.change(|settings| settings.layouts = Some(layouts))
    }

    /// EdgeHTX: leaves out the layout with `<!doctype html`, as for a request from htmx. Default: no.
    pub fn fragment(self, fragment: bool) -> Self {
        self.change(|settings| settings.fragment = fragment)
    }

    /// Maverick: `and` and `or` give the operand that decided, as in Python, and not a bool. Default: no.
    pub fn operands(self, operands: bool) -> Self {
        self.change(|settings| settings.operands = operands)
    }

    /// Agent Format: the path or mapping stands in a batch policy, so `.[]` is allowed. Default: no.
    pub fn batch(self, batch: bool) -> Self {
        self.change(|settings| settings.batch = batch)
    }

    /// Agent Format: the JSON Schema of a mapping's target, for its types, defaults and required fields.
    pub fn input_schema(self, schema: Value) -> Self {
        self.change(|settings| settings.input_schema = Some(schema))
    }

    /// Agent Format: the schemas of a policy's local agents, as `{alias: {"input": schema, "output": schema}}`.
    pub fn agent_schemas(self, schemas: Value) -> Self {
        self.change(|settings| settings.agent_schemas = Some(schemas))
    }

    /// Leaves out every optimisation. For this project's tests and fuzz targets; not part of the stable interface.
    #[cfg(feature = "internals")]
    #[doc(hidden)]
    pub fn unoptimised(self) -> Self {
        self.change(|settings| settings.is_unoptimised = true)
    }

    /// Bytes that differ whenever the settings do. They are empty for the defaults.
    pub(crate) fn fingerprint(&self) -> &[u8] {
        self.fingerprint.get_or_init(|| {
            let (settings, mut bytes) = (&self.settings, Vec::new());
            let flags = [
                settings.upstream,
                settings.batch,
                settings.fragment,
                settings.operands,
                settings.is_unoptimised,
                settings.allows_unknown_names,
            ]
            .map(|flag| flag.then_some(Value::NULL));
            let limits = Limit::ALL.iter().map(|limit| settings.limits.get(*limit).map(Value::from));
            let result =
                settings.result.map(|types| Value::from(types.iter().map(|ty| 1_i64 << ty as u8).sum::<i64>()));
            for (number, setting) in
                (0..).zip(flags.into_iter().chain(limits).chain([result]).chain(settings.values().map(Clone::clone)))
            {
                if let Some(value) = setting {
                    bytes.push(number);
                    value.as_val().fingerprint(&mut bytes, 0);
                }
            }
            bytes.into()
        })
    }
}

impl Settings {
    fn values(&self) -> impl Iterator<Item = &Option<Value>> {
        let Self { schema, container, time_zone, deps, trusted_fields, input_schema, agent_schemas, layouts, .. } =
            self;
        [schema, container, time_zone, deps, trusted_fields, input_schema, agent_schemas, layouts].into_iter()
    }

    pub(crate) fn container(&self) -> &str {
        self.container.as_ref().and_then(Value::as_str).unwrap_or_default()
    }
}
