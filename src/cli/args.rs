//! The commands and their flags.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::SystemTime;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use polyexpr::{Dialect, Limit, Value};

use crate::documents::kind::Language;
use crate::files::json_text;
use crate::message::one_line;
use crate::output;

/// Runs user-written expressions and templates, within limits.
#[derive(Parser)]
#[command(
    name = "polyexpr",
    version,
    after_help = "Example:\n  polyexpr eval 'age >= 18' --var age=36\n\n\
Exit status: 0, 1 for a fault in a source or in its evaluation, 2 for wrong usage or an unreadable file."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print the value of an expression as JSON
    #[command(after_help = "Examples:\n  polyexpr eval 'size(order.items) > 2' --data order.json\n  \
polyexpr eval --lines 'price * quantity' orders.jsonl")]
    Eval(Eval),
    /// Pass on the records for which a condition holds
    #[command(after_help = "Example:\n  polyexpr filter 'status == \"open\" && total > 100' orders.jsonl")]
    Filter(Filter),
    /// Fill in a template
    #[command(after_help = "Examples:\n  polyexpr render page.htx --data page.json\n  \
polyexpr render -d htx-file list.htx --as rows --data rows.json --layout _layout.htx")]
    Render(Render),
    /// Find the faults in workflow files and templates
    #[command(after_help = "Example:\n  polyexpr check workflows/ page.htx --format json")]
    Check(Check),
    /// Serve what `check` finds, and completion, to an editor on standard input and output
    #[command(after_help = "Example, in Helix's languages.toml:\n  [language-server.polyexpr]\n  \
command = \"polyexpr\"\n  args = [\"lsp\"]")]
    Lsp {
        /// Changes nothing; VS Code's client adds it
        #[arg(long)]
        stdio: bool,
    },
    /// Show the value of each part of an expression
    #[command(
        after_help = "Example:\n  polyexpr explain 'age >= 18 || has_consent' --var age=16 --var has_consent=true"
    )]
    Explain(Explain),
    /// Show the typed IR and the bytecode
    #[command(after_help = "Example:\n  polyexpr disasm 'items.exists(i, i.qty > 40)'")]
    Disasm(Disasm),
    /// Try expressions one after another
    #[command(after_help = "Example:\n  polyexpr repl --data order.json")]
    Repl(Repl),
    /// Answer JSON requests on standard input, one a line
    #[command(
        after_help = "Example:\n  echo '{\"dialect\": \"cel\", \"source\": \"n + 1\", \"data\": {\"n\": 1}}' | polyexpr batch"
    )]
    Batch,
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  polyexpr completions bash > ~/.local/share/bash-completion/completions/polyexpr"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct Eval {
    #[command(flatten)]
    pub(crate) source: SourceArgs,
    /// With --lines: the files of records, in JSON Lines, JSON or YAML [default: --data, or standard input]
    pub(crate) records: Vec<PathBuf>,
    /// Print a string without quotes or escapes
    #[arg(long, short)]
    pub(crate) raw: bool,
    /// Indent lists and maps
    #[arg(long)]
    pub(crate) pretty: bool,
    /// Read records, and print a result for each
    #[arg(long)]
    pub(crate) lines: bool,
    /// With --lines: go on after a bad record, and exit with 1 at the end
    #[arg(long, requires = "lines")]
    pub(crate) keep_going: bool,
    /// With --lines: how many threads evaluate records [default: one for each core]
    #[arg(long, short, value_name = "N", requires = "lines", value_parser = jobs)]
    pub(crate) jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub(crate) data: DataArgs,
    #[command(flatten)]
    pub(crate) options: OptionArgs,
}

#[derive(Args)]
pub(crate) struct Filter {
    #[command(flatten)]
    pub(crate) source: SourceArgs,
    /// The files of records, in JSON Lines, JSON or YAML [default: --data, or standard input]
    pub(crate) records: Vec<PathBuf>,
    /// Indent the records
    #[arg(long)]
    pub(crate) pretty: bool,
    /// Go on after a bad record, and exit with 1 at the end
    #[arg(long)]
    pub(crate) keep_going: bool,
    /// How many threads evaluate records [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = jobs)]
    pub(crate) jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub(crate) data: DataArgs,
    #[command(flatten)]
    pub(crate) options: OptionArgs,
}

#[derive(Args)]
pub(crate) struct Render {
    /// The template, or - for standard input
    #[arg(value_name = "TEMPLATE_FILE")]
    pub(crate) template: PathBuf,
    /// Refused with advice.
    #[arg(hide = true)]
    pub(crate) strays: Vec<PathBuf>,
    /// The language of the template; htx-file for a whole page, with its <htx> block [default: htx-page]
    #[arg(long, short, value_parser = dialect(), hide_possible_values = true)]
    pub(crate) dialect: Option<Dialect>,
    /// With -d htx-file: wrap the page in this layout; repeat it, innermost first
    #[arg(long = "layout", value_name = "FILE")]
    pub(crate) layouts: Vec<PathBuf>,
    /// With -d htx-file: leave out the layout that has <!doctype html
    #[arg(long)]
    pub(crate) fragment: bool,
    /// Keep the template's CRLF line ends, which are otherwise read as LF
    #[arg(long)]
    pub(crate) keep_crlf: bool,
    #[command(flatten)]
    pub(crate) data: DataArgs,
    #[command(flatten)]
    pub(crate) options: OptionArgs,
}

#[derive(Args)]
pub(crate) struct Check {
    /// Files, and folders to search
    #[arg(required = true, value_name = "FILE|FOLDER")]
    pub(crate) paths: Vec<PathBuf>,
    /// What the files are, in place of telling by content: yamlgraph, maverick, agent, invariant, or any dialect
    #[arg(long, short, value_parser = Language::parse)]
    pub(crate) dialect: Option<Language>,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t)]
    pub(crate) format: Format,
    #[command(flatten)]
    pub(crate) options: OptionArgs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Format {
    /// With the source line, for people
    #[default]
    Text,
    /// One object a line
    Json,
}

#[derive(Args)]
pub(crate) struct Explain {
    #[command(flatten)]
    pub(crate) source: SourceArgs,
    /// Refused with advice.
    #[arg(hide = true)]
    pub(crate) strays: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) data: DataArgs,
    #[command(flatten)]
    pub(crate) options: OptionArgs,
}

#[derive(Args)]
pub(crate) struct Disasm {
    #[command(flatten)]
    pub(crate) source: SourceArgs,
    #[command(flatten)]
    pub(crate) options: OptionArgs,
}

#[derive(Args)]
pub(crate) struct Repl {
    /// The language to start in
    #[arg(long, short, default_value = "cel", value_parser = dialect())]
    pub(crate) dialect: Dialect,
    #[command(flatten)]
    pub(crate) data: DataArgs,
    #[command(flatten)]
    pub(crate) options: OptionArgs,
}

#[derive(Args)]
pub(crate) struct SourceArgs {
    /// The expression; JSON or YAML for a dialect that takes a structure
    #[arg(required_unless_present = "file", allow_hyphen_values = true, value_parser = source)]
    pub(crate) source: Option<String>,
    /// Read the source from a file, or - for standard input
    #[arg(long, short)]
    pub(crate) file: Option<PathBuf>,
    /// The language of the source
    #[arg(long, short, default_value = "cel", value_parser = dialect())]
    pub(crate) dialect: Dialect,
}

#[derive(Args)]
pub(crate) struct DataArgs {
    /// The variables, in JSON or YAML, or the records where those are read; - for standard input
    #[arg(long, value_name = "FILE")]
    pub(crate) data: Option<PathBuf>,
    /// Make the whole data, or each record, the variable NAME; it may then be a list or any other value
    #[arg(long = "as", value_name = "NAME", value_parser = name)]
    pub(crate) name: Option<String>,
    /// Set one variable to the content of a JSON or YAML file
    #[arg(long = "var-file", value_name = "NAME=FILE", value_parser = variable_file)]
    pub(crate) variable_files: Vec<(String, PathBuf)>,
    /// Set one variable; the value is read as JSON if it can be, else as a string
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = variable)]
    pub(crate) variables: Vec<(String, Value)>,
    /// The present for EdgeHTX's date functions, in RFC 3339
    #[arg(long, value_name = "TIME", value_parser = instant)]
    pub(crate) now: Option<SystemTime>,
}

#[derive(Args)]
#[command(next_help_heading = "Compile options")]
pub(crate) struct OptionArgs {
    /// Follow a language's original program where it differs from its document
    #[arg(long)]
    pub(crate) upstream: bool,
    /// Check types and fields against this JSON Schema of the data
    #[arg(long, value_name = "FILE")]
    pub(crate) schema: Option<PathBuf>,
    /// Change a limit, as in iterations=5000
    #[arg(long = "limit", value_name = "NAME=NUMBER", value_parser = limit)]
    pub(crate) limits: Vec<(Limit, usize)>,
    /// CEL: the namespace in which names resolve
    #[arg(long, value_name = "NAME")]
    pub(crate) container: Option<String>,
    /// EdgeHTX: the zone of the date functions [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    pub(crate) time_zone: Option<String>,
    /// EdgeHTX: the fields that placeholders insert unescaped, in place of the usual four
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub(crate) trusted_fields: Option<Vec<String>>,
    /// Maverick: `and` and `or` give the operand that decided, not a bool
    #[arg(long)]
    pub(crate) operands: bool,
    /// Agent Format: allow .[] as in a batch policy
    #[arg(long)]
    pub(crate) batch: bool,
    /// Agent Format: the JSON Schema of a mapping's target
    #[arg(long, value_name = "FILE")]
    pub(crate) input_schema: Option<PathBuf>,
}

fn dialect() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.iter().map(|dialect| dialect.name())).try_map(|name| name.parse::<Dialect>())
}

/// A source may start with `-`, but one that looks like a long flag is a mistyped flag.
fn source(text: &str) -> Result<String, String> {
    let name = text.strip_prefix("--").and_then(|rest| rest.split('=').next()).unwrap_or_default();
    let is_flag = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    if is_flag { Err("there is no such flag".into()) } else { Ok(text.into()) }
}

pub(crate) fn variable(text: &str) -> Result<(String, Value), String> {
    let (name, value) = text.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or("write it as NAME=VALUE")?;
    let (value, rounded) = json_text::parse_value(value).unwrap_or_else(|_| (value.into(), None));
    if let Some(rounded) = rounded {
        output::say(format_args!("warning: in `{name}`, {rounded}"));
    }
    Ok((name.into(), value))
}

fn name(text: &str) -> Result<String, String> {
    let is_name = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
    if is_name { Ok(text.into()) } else { Err("it takes the name of a variable, as in `--as r`".into()) }
}

fn variable_file(text: &str) -> Result<(String, PathBuf), String> {
    let parts = text.split_once('=').filter(|(name, path)| !name.is_empty() && !path.is_empty());
    parts.map(|(name, path)| (name.into(), path.into())).ok_or_else(|| "write it as NAME=FILE".into())
}

fn instant(text: &str) -> Result<SystemTime, String> {
    let time = Value::parse_timestamp(text).ok().and_then(|instant| instant.as_system_time());
    time.ok_or_else(|| "write it like 2026-03-01T09:30:00Z".into())
}

fn limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=NUMBER")?;
    let limit = name.parse().map_err(|error| one_line(&error))?;
    Ok((limit, value.parse().map_err(|_| format!("`{value}` is not a whole number"))?))
}

fn jobs(text: &str) -> Result<NonZeroUsize, String> {
    const MOST: usize = 1_024;
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= MOST);
    count.ok_or_else(|| format!("it must be a whole number from 1 to {MOST}"))
}
