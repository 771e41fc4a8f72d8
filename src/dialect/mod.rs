//! The front ends. Each turns a source into the shared IR, and nothing after that knows which one it was.

pub(crate) mod agent;
mod cel;
mod functions;
mod htx;
pub mod invariant;
mod kubernetes;
mod lowering;
mod maverick;
mod options;
mod syntax;
mod yamlgraph;

use std::fmt;
use std::str::FromStr;

pub use functions::FunctionDoc;
pub(crate) use lowering::Lowering;
pub use options::Options;

use crate::error::{Error, Result, one_of};
use crate::ir::Node;
use crate::limits::Bounds;
use crate::runtime::operators::Truth;
use crate::value::{Val, Value};

/// What the engine needs of a dialect.
pub(crate) struct FrontEnd {
    /// The source is a string, or any structure.
    pub(crate) lower: for<'a> fn(&mut Lowering<'a>, Val<'a>) -> Result<Node<'a>>,
    pub(crate) bounds: Bounds,
    /// How [`Program::test`](crate::Program::test) reads the result.
    pub(crate) truth: Truth,
}

/// What a source tells its host, apart from the program. Both are maps.
pub(crate) struct Declarations {
    pub(crate) directives: Value,
    pub(crate) responses: Value,
}

impl Declarations {
    /// Roughly the bytes that it holds.
    pub(crate) fn weight(&self) -> usize {
        let own = |value: &Value| 4 * size_of::<Value>() + value.as_str().map_or(0, str::len);
        let entries = [&self.directives, &self.responses].into_iter().filter_map(Value::entries).flatten();
        let parts =
            entries.flat_map(|(key, value)| [key, value].into_iter().chain(value.as_list().unwrap_or_default()));
        parts.map(own).sum()
    }
}

macro_rules! dialects {
    ($($(#[$doc:meta])+ $variant:ident = $name:literal, $lower:path, $bounds:expr, $truth:ident;)+) => {
        /// A language, or one kind of source in a language. It prints and parses as the name given with each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Dialect {
            $(#[doc = concat!("`", $name, "`:")] $(#[$doc])+ $variant,)+
        }

        impl Dialect {
            /// Every dialect.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name used on the command line and in `batch` requests, such as `htx-page`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            pub(crate) fn front_end(self) -> &'static FrontEnd {
                match self {
                    $(Self::$variant => &FrontEnd { lower: $lower, bounds: $bounds, truth: Truth::$truth },)+
                }
            }
        }
    };
}

const USUAL: Bounds = Bounds::DEFAULT;

dialects! {
    /// a CEL expression.
    Cel = "cel", cel::lower, USUAL, Strict;
    /// an Invariant parameter tree, with markers and `${...}`; see [`invariant`].
    Invariant = "invariant", invariant::tree::lower, USUAL, Strict;
    /// an Invariant expression: CEL with decimals.
    InvariantCel = "invariant-cel", invariant::tree::lower_expression, USUAL, Strict;
    /// an EdgeHTX template with `{{ }}` tags.
    Htx = "htx", htx::lower_tags, htx::BOUNDS, Strict;
    /// an EdgeHTX template with `__field__` placeholders.
    HtxHydrate = "htx-hydrate", htx::lower_placeholders, htx::BOUNDS, Strict;
    /// an EdgeHTX template with both.
    HtxPage = "htx-page", htx::lower_page, htx::BOUNDS, Strict;
    /// a YAMLGraph value, such as `{state.count + 1}`. Anything but a string passes through.
    YamlGraphValue = "yamlgraph-value", yamlgraph::lower_value, USUAL, NonEmpty;
    /// the `over:` of a YAMLGraph map node.
    YamlGraphPath = "yamlgraph-path", yamlgraph::lower_path, USUAL, NonEmpty;
    /// the condition of a YAMLGraph edge.
    YamlGraphCondition = "yamlgraph-condition", yamlgraph::lower_condition, USUAL, NonEmpty;
    /// the `variables:` map of a YAMLGraph node, or null.
    YamlGraphVariables = "yamlgraph-variables", yamlgraph::lower_variables, USUAL, NonEmpty;
    /// one Maverick expression, with or without `${{ }}`.
    Maverick = "maverick", maverick::lower_expression, USUAL, NonEmpty;
    /// text with Maverick expressions in `${{ }}`.
    MaverickTemplate = "maverick-template", maverick::lower_template, USUAL, NonEmpty;
    /// an Agent Format path.
    AgentPath = "agent-path", agent::lower_path, USUAL, Strict;
    /// an Agent Format `input_mapping`.
    AgentMapping = "agent-mapping", agent::lower_mapping, USUAL, Strict;
    /// an Agent Format condition group, or a list of them.
    AgentCondition = "agent-condition", agent::lower_condition, USUAL, Strict;
    /// a whole Agent Format definition, which gives `true` if it is valid; see
    /// [`Engine::agent_policy`](crate::Engine::agent_policy).
    AgentPolicy = "agent-policy", agent::lower_policy, USUAL, Strict;
    /// a CEL expression as a Kubernetes cluster reads it, with the cluster's libraries.
    CelKubernetes = "cel-kubernetes", kubernetes::lower, USUAL, Strict;
    /// a whole EdgeHTX page, with its block, elements and [directives](crate::Program::directives).
    HtxFile = "htx-file", htx::file::lower, htx::file::BOUNDS, Strict;
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        one_of("dialect", name, Self::ALL, Self::name)
    }
}
